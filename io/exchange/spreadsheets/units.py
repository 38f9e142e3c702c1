"""The unit of each figure: from its cell, a Unit column, its heading, or what is said above or under the table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from masslab.calc.forms.fields import Reading
from masslab.calc.forms.quantities import narrow, pretty_unit, split_quantity
from masslab.calc.forms.words import InputError, Words, tr
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.spreadsheets.model import UNIT, Cell, Row, cell_of
from masslab.io.exchange.spreadsheets.questions import Account
from masslab.io.exchange.spreadsheets.sentences import UnitSaid


def own_unit(cell: Cell) -> str:
    """As the cell itself writes it; empty for a bare number."""
    try:
        unit = split_quantity(cell.figure.lstrip("±").rstrip("*·•"))[1]
    except InputError:
        amounts = " ".join(vocabulary.AMOUNT.findall(vocabulary.plain(cell.text)))
        unit = "".join(vocabulary.UNIT_WORD.findall(amounts)[-1:])
    return vocabulary.any_unit(re.split(r"[(,*×]", unit)[0])


def _in_unit(cell: Cell, unit: str) -> Cell:
    return replace(cell, heading=replace(cell.heading, unit=unit, unit_remembered=False))


def _stated_unit(cell: Cell) -> str:
    return "" if cell.heading.unit_remembered else cell.heading.unit


def it_is_in(unit: str) -> Words:
    return tr("it is in {unit}", unit=pretty_unit(unit))


def with_unit_columns(rows: Sequence[Row], account: Account) -> list[Row]:
    """The rows of one table, each with its Unit cells worked into the figures that they belong to."""
    last: dict[int, str] = {}
    done = []
    for row in rows:
        cells = list(row)
        for position, given in enumerate(row):
            if given.heading.column is not UNIT or _counts_pieces(given, cells):
                continue
            if given.text or cell_of(row, "key"):
                last[position] = given.text
            for owner in _owners(row, position, last[position]) if last.get(position) else ():
                cells[owner] = _by_unit_cell(cells[owner], given, last[position], account)
        done.append([cell for cell in cells if cell.heading.column is not UNIT])
    return list(done)


def _counts_pieces(given: Cell, cells: list[Cell]) -> bool:
    """`个` or `套` belongs to the quantity."""
    if not re.fullmatch(f"{vocabulary.PIECES}|{vocabulary.BOXES}", given.text, re.IGNORECASE):
        return False
    for position, cell in enumerate(cells):
        if cell.key == "quantity" and narrow(cell.text).isdecimal():
            cells[position] = replace(cell, text=cell.text + given.text)
    return True


def _owners(row: Row, position: int, text: str) -> list[int]:
    if readings := [place for place, cell in enumerate(row) if isinstance(cell.heading.column.kind, Reading)]:
        return readings
    given, masses = row[position], [place for place, cell in enumerate(row) if "g" in cell.heading.column.units]
    follows_quantity = position > 0 and row[position - 1].key == "quantity" and _touches(row[position - 1], given)
    if vocabulary.group_unit(text) or (follows_quantity and len(masses) == 1):
        return [place for place in masses if row[place].key == "nominal"]
    sides = [place for place in (position - 1, position + 1) if 0 <= place < len(row) and _touches(row[place], given)]
    sides = [place for place in sides if row[place].heading.column.has_unit]
    if not sides or (len(sides) > 1 and row[sides[0]].heading.unit and not row[sides[1]].heading.unit):
        raise given.error(tr("it is not clear which column this unit belongs to: put it into that column's heading"))
    return sides[:1]


def _touches(cell: Cell, other: Cell) -> bool:
    return abs(cell.row - other.row) + abs((cell.place.column or 0) - (other.place.column or 0)) == 1


def _by_unit_cell(cell: Cell, given: Cell, text: str, account: Account) -> Cell:
    """`text` is the Unit cell's, or else the last one above it."""
    try:
        unit = cell.heading.column.unit_in(vocabulary.group_unit(text) or text)
    except InputError as error:
        raise given.error(error.cause) from None
    if not cell.text or (own_unit(cell) and not given.text):
        return cell
    other = own_unit(cell) or _stated_unit(cell)
    if other not in ("", unit) and not given.text:
        cause = tr(
            "has no unit: the one above is {unit}, but the heading says {other}",
            unit=pretty_unit(unit),
            other=pretty_unit(other),
        )
        account.ask(given.error(cause, it_is_in(unit)))
    elif other not in ("", unit) and (cell.key != "nominal" or own_unit(cell) or vocabulary.group_unit(text)):
        cause = tr(
            "says {unit}, but the figure's own cell or heading says {other}",
            unit=pretty_unit(unit),
            other=pretty_unit(other),
        )
        account.ask(given.error(cause, it_is_in(own_unit(cell) or unit)))
    return _in_unit(cell, unit)


@dataclass(frozen=True)
class Statement:
    cell: Cell
    said: UnitSaid
    rows_above: int  # of data, so that statements with the same number stand together
    is_inside: bool  # among the rows of this table

    def is_of(self, cell: Cell) -> bool:
        key = "reading" if isinstance(cell.heading.column.kind, Reading) else cell.key
        return self.said.unit in cell.heading.column.units and (not self.said.keys or key in self.said.keys)


def with_statements(rows: Sequence[Row], statements: Sequence[Statement], total: int, account: Account) -> list[Row]:
    """The nearest statement above a figure holds for it, and so does any under the last of the `total` rows."""
    done = [[_by_statements(cell, statements, total, account) if cell.text else cell for cell in row] for row in rows]
    for column in zip(*done, strict=False):
        _check_bare_after_own(column, account)
    return list(done)


def _by_statements(cell: Cell, statements: Sequence[Statement], total: int, account: Account) -> Cell:
    fitting = [each for each in statements if each.is_of(cell)]
    if not fitting or own_unit(cell):
        return cell
    above = [each for each in fitting if each.cell.row <= cell.row and each.rows_above < total]
    holding = [each for each in above if each.rows_above == above[-1].rows_above]
    holding += [each for each in fitting if each.rows_above == total]
    holding = [each for each in holding if each.said.keys] or holding
    unit = _stated_unit(cell) or (holding[0].said.unit if holding else cell.heading.unit)
    for each in holding:
        binds = each.said.keys or each.is_inside or isinstance(cell.heading.column.kind, Reading)
        if each.said.unit != unit and (binds or not _stated_unit(cell)):
            cause = tr(
                "“{text}” gives another unit than {unit}, which the figures have otherwise",
                text=vocabulary.printable(each.cell.text),
                unit=pretty_unit(unit),
            )
            account.ask(each.cell.error(cause, tr("the figures are in {unit}", unit=pretty_unit(unit))))
    return _in_unit(cell, unit) if holding else cell


def _check_bare_after_own(column: Sequence[Cell], account: Account) -> None:
    """Under `500 mg`, a bare `200` may well be in mg, whatever the heading says."""
    last, doubtful = "", list[Cell]()
    for cell in (cell for cell in column if cell.text and cell.heading.column.has_unit):
        if unit := own_unit(cell):
            last = "" if unit == cell.heading.unit else unit
        elif last and cell.heading.unit not in ("", last):
            doubtful.append(cell)
    if doubtful:
        first, *others = doubtful
        cause = tr("has no unit, and follows a figure that is not in the heading's unit")
        account.ask(first.error(cause, it_is_in(first.heading.unit), others))
