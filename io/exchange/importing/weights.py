"""The weights that a table's rows stand for: one each, or several by a quantity or a range."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.forms.fields import fold
from masslab.calc.forms.quantities import MASS, narrow, parse_quantity
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.sets import MOST_WEIGHTS, SetRange, has_lots, numbered_marks, set_members, too_many_weights
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.importing.columns import TOTAL_MASS
from masslab.io.exchange.importing.given import Given, ListedWeight
from masslab.io.exchange.importing.marks import are_several, marks_in, may_be_several
from masslab.io.exchange.spreadsheets.model import Cell, Row, Table, cell_of
from masslab.io.exchange.spreadsheets.questions import Account

_DUPLICATE_SIGN = re.compile(r"(.*?) *([*·•]+)")
_SEVERAL = re.compile(
    rf".*(?:[~～至到]|\bto\b|[×✕x*] *[0-9]|[0-9] *{vocabulary.PIECES}|[-—] *[0-9.]+ *[^0-9. ]).*", re.IGNORECASE
)
_COUNT = re.compile(rf"([0-9]{{1,6}})(?:\.0+)? *(?:{vocabulary.PIECES}|({vocabulary.BOXES}))?", re.IGNORECASE)
_OF_ONE_WEIGHT = ("correction", "mass", "nominal-less-mass")


class _Listing:
    def __init__(self, rows: Sequence[Row], account: Account) -> None:
        self.weights: dict[str, ListedWeight] = {}
        self._account, self._rows, self._seen = account, rows, Counter[Fraction]()
        self._taken = {cell.text for row in rows for cell in row if cell.key == "id"}

    def add_row(self, row: Row, own: Sequence[Cell]) -> None:
        """`own` are the cells that speak of this row's weights alone."""
        nominal = next(cell for cell in own if cell.key == "nominal")
        if not nominal.text:
            raise nominal.error(tr("missing"))
        nominal = replace(nominal, text=nominal.text.removesuffix("砝码"))
        others = [cell for cell in own if cell.key not in ("nominal", "quantity", TOTAL_MASS.key)]
        count, in_boxes = self._quantity(row)
        stored = _several(nominal)
        if stored and not has_lots(stored):
            members = self._set(nominal, stored, row, others, None if in_boxes and count == 1 else count)
        else:
            if stored:
                nominal, count = self._lot(nominal, stored, row, count)
            elif in_boxes and (quantity := cell_of(row, "quantity")):
                self._account.ask(
                    quantity.error(tr("counts sets, but the row has one nominal value"), tr("each set is one weight"))
                )
            members = [(nominal, mark) for mark in self._marks(row, 1 if count is None else count)]
        if len(members) > 1 and (single := next((c for c in others if c.key in _OF_ONE_WEIGHT and c.text), None)):
            raise single.error(
                tr("is given for {count} weights at once: give each a row of its own", count=len(members))
            )
        if len(self.weights) + len(members) > MOST_WEIGHTS:
            raise nominal.error(too_many_weights().cause)
        for cell, mark in members:
            self._add(cell, mark, others, row)
        if (total := cell_of(row, TOTAL_MASS.key)) and total.text:
            self._check_total(total, list(self.weights.values())[-len(members) :])

    def _check_total(self, total: Cell, weights: Sequence[ListedWeight]) -> None:
        mass_mg = sum((weight.nominal_mg for weight in weights), Fraction(0))
        if parse_quantity(total.value(), MASS) != mass_mg:
            cause = tr("differs from the sum of the row's weights, which is {mass}", mass=mass_text(mass_mg))
            self._account.ask(total.error(cause, tr("the table is right")))

    def _quantity(self, row: Row) -> tuple[int | None, bool]:
        """None where it is not given; and whether it counts sets."""
        cell = cell_of(row, "quantity")
        if cell is None:
            return None, False
        if not cell.text:
            empty = [each for other in self._rows if (each := cell_of(other, "quantity")) and not each.text]
            if len(empty) < len(self._rows):
                self._account.ask(
                    empty[0].error(tr("is empty, while other rows have a quantity"), tr("it is one"), empty[1:])
                )
            return None, False
        match = _COUNT.fullmatch(narrow(cell.text))
        is_mass = any(vocabulary.UNIT_WORD.search(vocabulary.plain(part)) for part in cell.heading.parts)
        if cell.fault or is_mass or not match or not int(match[1]):
            raise cell.error(
                cell.fault or tr("“{text}” is not a number of weights", text=vocabulary.printable(cell.text))
            )
        if int(match[1]) > MOST_WEIGHTS:
            raise cell.error(too_many_weights().cause)
        return int(match[1]), bool(match[2] or re.search(vocabulary.BOXES, cell.heading.text))

    def _lot(self, nominal: Cell, stored: str, row: Row, count: int | None) -> tuple[Cell, int]:
        """Of `20 kg × 200`."""
        match = re.fullmatch(r"([^;]+) × ([0-9]+)", stored)
        if not match:
            raise nominal.error(tr("give each nominal value a row of its own"))
        if count not in (None, int(match[2])) and (quantity := cell_of(row, "quantity")):
            raise quantity.error(
                tr("is not the number of weights in “{text}”, which is {count}", text=nominal.text, count=match[2])
            )
        return replace(nominal, text=match[1]), int(match[2])

    def _set(
        self, nominal: Cell, stored: str, row: Row, others: Sequence[Cell], count: int | None
    ) -> list[tuple[Cell, str]]:
        members, mark = set_members(stored), cell_of(others, "id")
        if count not in (None, 1, len(members)) and (quantity := cell_of(row, "quantity")):
            cause = tr("is not the number of weights in “{text}”, which is {count}", text=stored, count=len(members))
            raise quantity.error(cause)
        if own := next((cell for cell in others if cell.key == "volume" and cell.text), None):
            raise own.error(tr("is given for {count} weights at once: give each a row of its own", count=len(members)))
        if any(other[0].heading.place != row[0].heading.place for other in self._rows):
            cause = tr("is a range, and another table lists weights too: are they the same ones?")
            self._account.ask(nominal.error(cause, tr("they are further weights")))
        self._account.note(
            tr("Row {row} is taken as {count} weights: {range}", row=nominal.row, count=len(members), range=stored)
        )
        stem = mark.text if mark else ""
        return [(replace(nominal, text=name.rstrip("*")), f"{stem}-{name}" if stem else "") for name, _ in members]

    def _marks(self, row: Row, count: int) -> list[str]:
        """Empty for a single weight, which keeps the row's own mark or gets one from its nominal value."""
        cell = cell_of(row, "id")
        text = narrow(cell.text) if cell else ""
        if count > 1 and (listed := marks_in(text, count)):
            return listed
        is_counted = any(each.text and each.key in ("quantity", *_OF_ONE_WEIGHT) for each in row)
        if cell and (are_several(text) or (not is_counted and may_be_several(text, self._taken))):
            cause = tr("looks like several marks, but the row's quantity is {count}", count=count)
            self._account.ask(cell.error(cause, tr("it is one mark")))
        if count == 1:
            return [""]
        marks = numbered_marks(count, self._taken | self.weights.keys(), cell.value() if cell and text else "")
        self._account.note(
            tr(
                "Row {row} is taken as {count} weights: {range}",
                row=row[0].row,
                count=count,
                range=f"{marks[0]} … {marks[-1]}",
            )
        )
        return marks

    def _add(self, nominal: Cell, made_mark: str, others: Sequence[Cell], row: Row) -> None:
        weight, starred = ListedWeight(row=row), _DUPLICATE_SIGN.fullmatch(narrow(nominal.text))
        weight.take([replace(nominal, text=starred[1]) if starred else nominal, *others])
        if "nominal" not in weight.values:
            raise nominal.error(tr("missing"))
        mark = made_mark or weight.values.get("id", "")
        sign = _DUPLICATE_SIGN.fullmatch(narrow(mark))
        weight.own_mark = bool(mark) and not (sign and not sign[1])
        if not weight.own_mark:  # as a typed range marks them: 200 g, 200 g*
            stars = len(sign[2]) if sign else len(starred[2]) if starred else self._seen[weight.nominal_mg]
            self._seen[weight.nominal_mg] += not (sign or starred)
            mark = mass_text(weight.nominal_mg) + "*" * stars
        weight.values["id"] = mark
        weight.cells.setdefault("id", nominal)
        if self.weights.setdefault(mark, weight) is not weight:
            raise weight.cells["id"].error(tr("two weights are marked “{mark}”", mark=mark))


def _several(nominal: Cell) -> str:
    """The range or the batch that the cell gives, as the intake stores it; empty for one nominal value."""
    text = re.sub(rf"\(共?([0-9]+ *{vocabulary.PIECES})\)$", r" \1", narrow(nominal.text))
    if nominal.fault or not _SEVERAL.fullmatch(text) or re.search(r"[0-9][eE]-", text):
        return ""
    try:
        return SetRange("").clean(re.sub(r"^\((.*)\) *(\S+)$", r"\1 \2", text), nominal.heading.unit)
    except InputError as error:
        raise nominal.error(error.cause) from None


def read_weights(
    rows: Sequence[Row], shared: Given, shared_names: Iterable[str], account: Account
) -> list[ListedWeight]:
    """The columns in `shared_names` speak of the whole list, and go into `shared`."""
    names, listing = set(shared_names), _Listing(rows, account)
    for row in rows:
        shared.take(cell for cell in row if cell.key in names)
        listing.add_row(row, [cell for cell in row if cell.key not in names])
    weights = list(listing.weights.values())
    if "density" in shared.values:
        density, cell = shared.values.pop("density"), shared.cells.pop("density")
        for weight in (weight for weight in weights if not {"density", "volume"} & weight.values.keys()):
            weight.add("density", density, cell)
    materials = {weight.values.get("material") for weight in weights}
    if len(materials) == 1 and None not in materials and "material" not in shared.values:
        for weight in weights:
            shared.add("material", weight.values.pop("material"), weight.cells.pop("material"))
    return weights


def check_counts(table: Table, weights: Sequence[ListedWeight]) -> None:
    """A number of pieces that the sheet states is that of all its weights, or of one table's."""
    by_table = Counter(weight.row[0].heading.place for weight in weights)
    quantities = (_COUNT.fullmatch(narrow(cell.text)) for row in table.rows for cell in row if cell.key == "quantity")
    items = sum(int(match[1]) for match in quantities if match)  # a set may count as one
    for cell in table.counts:
        if int(cell.text[:9]) not in (len(weights), items, *by_table.values()):
            cause = tr("counts {stated} weights, but the table gives {count}", stated=cell.text, count=len(weights))
            table.account.ask(cell.error(cause, tr("the table is right")))


def check_said_midway(table: Table, rows: Sequence[Row], above: Sequence[Cell]) -> None:
    """What is first said among the rows may be meant only for those under it, yet holds for the whole list."""
    first, last = rows[0][0].row, rows[-1][0].row
    said = {cell.key for cell in above if not first < cell.row < last}
    for cell in (cell for cell in above if cell.key not in said):
        cause = tr(
            "“{text}” stands among the rows: does it hold for those above it too?",
            text=cell.heading.column.kind.shown(cell.value()),
        )
        table.account.ask(cell.error(cause, tr("it holds for all")))


def is_no_name(cell: Cell) -> bool:
    """`名称: 砝码` says what they are. As a set's name it would join different sets."""
    kind = re.fullmatch(
        rf"(?:{vocabulary.AMOUNT.pattern})?(?:铸铁|不锈钢|标准)?砝码|(?:standard)?weights?", fold(cell.text)
    )
    return cell.key == "name" and fold(cell.heading.text) in ("名称", "name") and kind is not None
