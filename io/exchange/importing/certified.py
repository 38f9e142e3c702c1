"""A standard's correction and U, from the other ways in which certificates state them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_UP, Context, Decimal
from fractions import Fraction

from masslab.calc.forms.quantities import MASS, convert_mass_text, narrow, quantity_text
from masslab.calc.forms.words import InputError, joined, tr
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.headings import Heading
from masslab.io.exchange.importing.columns import COVERAGE, EXPANDED, PER_WEIGHT
from masslab.io.exchange.importing.given import Given, ListedWeight
from masslab.io.exchange.spreadsheets.model import Cell, Row, Table, cell_of
from masslab.io.exchange.spreadsheets.questions import Account
from masslab.io.exchange.spreadsheets.stacks import WITH_ITS_U
from masslab.io.exchange.spreadsheets.units import own_unit

_NOMINAL_AND_REST = re.compile(r"([0-9.]+ *[^0-9.+\- ]+) *([+-] *[0-9.]+ *[^0-9.+\- ]+)")
_EXACT, _RESTATED = Context(prec=100), Context(prec=5, rounding=ROUND_UP)
_FARTHEST_MASS = Fraction(1, 4)  # from its nominal value, as a fraction of that: a 1 mg weight may be 20 % off


def _in_mg(stored: str) -> Decimal:
    number, unit = stored.split(" ")
    return Decimal(convert_mass_text(number, unit, "mg"))


def _value_and_its_u(cell: Cell) -> list[Cell]:
    """Of `0.12 ± 0.10` under `Correction ± U`."""
    value, _, U = (part.strip() for part in narrow(cell.text).partition("±"))
    if not (value and U and WITH_ITS_U.fullmatch(vocabulary.plain(cell.heading.text))):
        return [cell]
    heading = replace(cell.heading, unit=own_unit(cell) or cell.heading.unit)
    return [
        replace(cell, text=value, heading=heading),
        replace(cell, text=U, heading=replace(heading, column=EXPANDED)),
    ]


def as_plain_figures(row: Row) -> Row:
    """`±0.05 (k=2)` as a U and its k, and `200 g + 0.12 mg` as one mass."""
    cells = []
    for cell in (part for whole in row for part in _value_and_its_u(whole)):
        text = narrow(cell.text)
        if cell.key == "U":
            if coverage := vocabulary.COVERAGE.search(text):
                text = re.sub(r"\( *\)", "", text.replace(coverage[0], "")).strip(" ,;")
                cell = replace(cell, heading=replace(cell.heading, k=coverage[1]))
            text = re.sub(r"^(U *= *)?(±|\+/?-)? *", "", text)
            cell = replace(cell, text=text) if text and text != narrow(cell.text) else cell
        elif cell.key == "mass" and (parts := _NOMINAL_AND_REST.fullmatch(text)):
            try:
                nominal_mg, rest_mg = (_in_mg(quantity_text(part, MASS)) for part in parts.groups())
            except InputError as error:
                raise cell.error(error.cause) from None
            cell = replace(cell, text=f"{_EXACT.add(nominal_mg, rest_mg):f} mg")
        cells.append(cell)
    return cells


def settle_corrections(weights: Sequence[ListedWeight], shared: Given, account: Account) -> None:
    for weight in weights:
        for cell in weight.row:
            if cell.heading.basis:
                shared.add("basis", cell.heading.basis, replace(cell, text=cell.heading.text))
        nominal_mg = _in_mg(weight.values["nominal"])
        if "correction" in weight.values and abs(_in_mg(weight.values["correction"])) * 2 > nominal_mg:
            raise weight.cells["correction"].error(
                tr("is too large for a correction: is it a mass, or in another unit?")
            )
        if "mass" in weight.values:
            correction_mg, cell = (
                _EXACT.subtract(_in_mg(weight.values.pop("mass")), nominal_mg),
                weight.cells.pop("mass"),
            )
            if abs(Fraction(correction_mg)) > weight.nominal_mg * _FARTHEST_MASS:
                raise cell.error(tr("is far from the nominal value: is it a correction, or in another unit?"))
            _derived(weight, correction_mg, cell, account)
        if "nominal-less-mass" in weight.values:
            error_mg = _in_mg(weight.values.pop("nominal-less-mass"))
            _derived(weight, _EXACT.minus(error_mg), weight.cells.pop("nominal-less-mass"), account)
        if "correction" in weight.cells and re.search(
            "偏差|deviation", weight.cells["correction"].heading.text.lower()
        ):
            account.note(tr("A deviation is taken as the mass less the nominal value, like a correction."))


def _derived(weight: ListedWeight, correction_mg: Decimal, cell: Cell, account: Account) -> None:
    if "correction" not in weight.values:
        weight.values["correction"], weight.cells["correction"] = f"{correction_mg:f} mg", cell
        account.note(
            tr("The corrections are worked out from the column “{name}”.", name=vocabulary.printable(cell.heading.text))
        )
        return
    stated_mg = _in_mg(weight.values["correction"])
    coarsest = max(int(figure.as_tuple().exponent) for figure in (stated_mg, correction_mg))
    if abs(stated_mg - correction_mg) * 2 > Decimal(1).scaleb(coarsest):
        error = cell.error(
            tr("gives a correction of {value} mg, but the row states another", value=f"{correction_mg:f}")
        )
        error.columns.append(weight.cells["correction"].heading)
        raise error


def settle_coverage(weights: Sequence[ListedWeight], shared: Given, account: Account) -> None:
    """The register keeps one k for a set, so a U with another is restated, and its u = U/k stays what it was."""
    own = {id(weight): given for weight in weights if (given := _own_coverage(weight))}
    factors = Counter(Fraction(given.values["k"]) for given in own.values())
    if len(factors) < 2:
        for given in own.values():
            shared.add("k", given.values["k"], given.cells["k"])
        return
    if "k" not in shared.values:
        if lacking := next((w for w in weights if "U" in w.values and id(w) not in own), None):
            raise lacking.cells["U"].error(tr("has no k, while the other weights have different ones"))
        usual = Fraction(2) if 2 in factors else factors.most_common(1)[0][0]
        given = next(given for given in own.values() if Fraction(given.values["k"]) == usual)
        shared.add("k", given.values["k"], given.cells["k"])
    restated = []
    for weight in (weight for weight in weights if id(weight) in own and "U" in weight.values):
        k, (number, unit) = Decimal(own[id(weight)].values["k"]), weight.values["U"].split(" ")
        if k != Decimal(shared.values["k"]):
            U = _RESTATED.divide(_EXACT.multiply(Decimal(number), Decimal(shared.values["k"])), k)
            weight.values["U"] = f"{U:f} {unit}"
            restated.append(f"{weight.values['id']}: {number} (k = {k}) → {U:f}")
    if restated:
        account.note(
            tr(
                "A set has one k, so U is restated for k = {k}: {weights}",
                k=shared.values["k"],
                weights=joined(restated, "; "),
            )
        )


def _own_coverage(weight: ListedWeight) -> Given | None:
    given, expanded = Given(), cell_of(weight.row, "U")
    if "k" in weight.values:
        given.add("k", weight.values.pop("k"), weight.cells.pop("k"))
    if expanded and expanded.heading.k:
        heading = Heading(COVERAGE, expanded.heading.text)
        given.take([replace(expanded, text=expanded.heading.k, heading=heading, fault="")])
    return given if given.values else None


def is_own_form(table: Table) -> bool:
    """A template or an export, in which an empty box plainly means that nothing is known."""
    return {column.key for column in PER_WEIGHT} <= {heading.column.key for heading in table.headings}


def check_gaps(weights: Sequence[ListedWeight], table: Table) -> None:
    """A class weight without a correction is used at its nominal value, so a lost one would not show."""
    bare = [weight for weight in weights if "correction" not in weight.values]
    if len(bare) == len(weights) or is_own_form(table):
        return
    boxes = [
        cell_of(weight.row, "correction") or cell_of(weight.row, "mass") or weight.cells["nominal"] for weight in bare
    ]
    if gaps := [cell for cell in boxes if not cell.marked_empty]:
        cause = tr("has no correction, while other weights have one")
        table.account.ask(gaps[0].error(cause, tr("such a weight is used at its nominal value"), gaps[1:]))


def check_twins(weights: Sequence[ListedWeight], table: Table) -> None:
    """A set has two of some nominal values, but one that comes again in another table may be the same weight."""
    last: dict[Fraction, tuple[int, Cell]] = {}
    for position, weight in enumerate(weights):
        cell = weight.cells["nominal"]
        before, twin = last.get(weight.nominal_mg, (position, cell))
        last[weight.nominal_mg] = position, cell
        is_elsewhere = twin.heading.place != cell.heading.place and position - before > 1
        is_parted = any(twin.row < remark.row < cell.row for remark in table.remarks)
        is_below = (cell.heading.place or cell.place).row != (twin.heading.place or twin.place).row
        is_starred = any(each.text.endswith("*") for each in weight.row)
        if not weight.own_mark and not is_starred and (is_elsewhere or is_parted or is_below):
            cause = tr("has the nominal value of row {row}, in another part of the sheet, and no mark", row=twin.row)
            table.account.ask(cell.error(cause, tr("it is another weight")))
