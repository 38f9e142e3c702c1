"""The table in a spreadsheet: its heading, the labelled values above it, and cells that know where they are."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from itertools import islice
from pathlib import Path

from masslab.calc.forms.fields import Date, Number, Quantity, fold
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.io.exchange.grids import Grid, column_letters, read_grids
from masslab.io.exchange.headings import Column, Heading, read_heading

MOST_TITLE_ROWS = 50
_EXCEL_DAY_0 = date(1899, 12, 30)
_EXCEL_DAYS = re.compile(r"[2-7][0-9]{4}")  # 1954 to 2119
_NOTHING = re.compile(r"[-—–/\\]{1,3}|n/?a|无", re.IGNORECASE)  # how a form marks an empty box
_LEADING_NUMBER = re.compile(r"[+-]? *[0-9.,]*[0-9]")
_GROUPED = re.compile(r"[+-]? *[1-9][0-9]{0,2}[.,][0-9]{3}")
_TOTALS = frozenset(("total", "subtotal", "sum", "mean", "average", "合计", "总计", "小计", "平均", "平均值"))
_ROW_NUMBERS = frozenset(("序号", "次数", "行", "no", "no.", "#", "n", "row", "cycle", "循环", "box", "位置"))


@dataclass(frozen=True)
class Layout:
    """The columns that a kind of file may have. A heading row needs one of the `required`."""

    columns: Sequence[Column]
    required: Sequence[str]
    above: Sequence[Column] = ()  # may stand above the heading, as a label and its value
    doubtful: Mapping[str, Words] = field(default_factory=dict)
    repeats: bool = False  # a heading may come twice, as in A B B A


@dataclass(frozen=True)
class Cell:
    text: str
    row: int
    position: int
    heading: Heading
    fault: Words = ""

    def error(self, cause: Words) -> InputError:
        letters, heading = column_letters(self.position), _printable(self.heading.text)
        column = symbols("{letters} ({heading})", letters=letters, heading=heading) if heading else letters
        return InputError(tr("row {row}, column {column}: {cause}", row=self.row, column=column, cause=cause))

    def value(self) -> str:
        """The text to store. A unit in the cell outranks the one in the heading."""
        kind, text = self.heading.column.kind, self.text
        if isinstance(kind, Date) and _EXCEL_DAYS.fullmatch(text):
            text = (_EXCEL_DAY_0 + timedelta(int(text))).isoformat()
        try:
            if self.fault:
                raise InputError(self.fault)
            return cleaned(kind, text, "", self.heading.unit if isinstance(kind, Quantity) else "")
        except InputError as error:
            raise self.error(error.cause) from None


@dataclass(frozen=True)
class Table:
    headings: Mapping[int, Heading]  # by position
    rows: Sequence[Sequence[Cell]]  # a cell for each heading, empty or not
    above: Sequence[Cell]
    notes: Sequence[Words]  # what was left out


class SeveralSheetsError(InputError):
    def __init__(self, names: Sequence[str]) -> None:
        super().__init__(tr("several sheets hold such a table: choose one of {names}", names=", ".join(names)))
        self.names = names


@dataclass(frozen=True)
class _Found:
    grid: Grid
    row: int  # of the heading
    headings: Mapping[int, Heading]

    @property
    def rank(self) -> tuple[int, bool]:
        """The right delimiter shows the most headings, and no row that is wider than they are."""
        width = len(self.grid.rows.get(self.row, [""]))
        return len(self.headings), all(len(cells) <= width for n, cells in self.grid.rows.items() if n > self.row)


def _starts_with_number(text: str) -> bool:
    return _LEADING_NUMBER.match(narrow(text)) is not None


def _find_heading(grid: Grid, layout: Layout) -> _Found | None:
    best, previous = None, 0
    for number, cells in islice(grid.rows.items(), MOST_TITLE_ROWS + 1):
        read = (
            None if _starts_with_number(cell) else read_heading(cell, layout.columns, layout.doubtful) for cell in cells
        )
        headings = {position: heading for position, heading in enumerate(read) if heading}
        if any(heading.column.key in layout.required for heading in headings.values()):
            # A title such as "Readings" gives way to the heading just below it.
            under_title = best is not None and best.row == previous and len(grid.rows[previous]) == 1
            if best is None or len(headings) + under_title > len(best.headings):
                best = _Found(grid, number, headings)
        previous = number
    return best


def _bare_column(grid: Grid, column: Column) -> _Found | None:
    """`50,52` with no heading could be one number or two, so commas are not taken here."""
    bare = all(
        len(cells) == 1 and _starts_with_number(cells[0]) and "," not in narrow(cells[0])
        for cells in grid.rows.values()
    )
    return _Found(grid, 0, {0: Heading(column, "")}) if bare and grid.rows else None


def read_table(path: Path, layout: Layout, sheet: str = "", *, bare: Column | None = None) -> Table:
    """`bare` is what a single column of numbers with no heading holds."""
    grids = read_grids(path)
    if sheet and any(names := [grid.sheet for grid in grids]):
        grids = [grid for grid in grids if fold(grid.sheet) == fold(sheet)]
        if not grids:
            raise InputError(
                tr("there is no sheet “{name}”; the sheets are {names}", name=sheet, names=", ".join(names))
            )
    found = [each for grid in grids if (each := _find_heading(grid, layout))]
    if not found and bare and (grids[0].sheet or len(grids) == 1 if grids else False):
        found = [each for grid in grids if (each := _bare_column(grid, bare))]
    if not found:
        wanted = next(column.title for column in layout.columns if column.key in layout.required)
        raise InputError(tr("no heading row with a column “{name}” was found; see the template", name=wanted))
    if len(found) > 1 and found[0].grid.sheet:
        raise SeveralSheetsError([each.grid.sheet for each in found])
    return _table(max(found, key=lambda each: each.rank), layout)


def _checked_headings(found: _Found, layout: Layout) -> dict[int, Heading]:
    seen: dict[str, int] = {}
    for position, heading in found.headings.items():
        cell, first = Cell("", found.row, position, heading), seen.setdefault(heading.column.key, position)
        if heading.fault:
            raise cell.error(heading.fault)
        if first != position and not layout.repeats:
            raise cell.error(tr("means the same as column {column}", column=column_letters(first)))
    return dict(found.headings)


def _units_under(headings: Mapping[int, Heading], cells: Sequence[str]) -> dict[int, Heading]:
    """The headings that take a unit from this row; none if it is not a row of units."""
    given = {p: cells[p].strip(" ()[]（）/") for p in headings if p < len(cells) and headings[p].column.has_unit}
    try:
        return {
            p: replace(headings[p], unit=headings[p].column.unit_in(text))
            for p, text in given.items()
            if text and not _NOTHING.fullmatch(text)
        }
    except InputError:
        return {}


def _printable(text: str) -> str:
    """A piece of the file for a message."""
    return " ".join("".join(char if char.isprintable() else " " for char in text).split())[:60]


def _footers(body: Mapping[int, Sequence[str]], width: int) -> list[int]:
    """The rows of totals and means, and the remarks and signatures under the table."""
    found = {
        number for number, cells in body.items() if fold(narrow(next(filter(None, cells), ""))).rstrip(":") in _TOTALS
    }
    for number in (number for number in reversed(list(body)) if number not in found and width > 1):
        texts = [narrow(text) for text in body[number] if text]
        if any(map(_starts_with_number, texts)) or (len(texts) > 1 and not all(":" in text for text in texts)):
            break
        found.add(number)
    return sorted(found)


def _table(found: _Found, layout: Layout) -> Table:
    grid, headings = found.grid, _checked_headings(found, layout)
    head = grid.rows.get(found.row, [""])
    body = {number: cells for number, cells in grid.rows.items() if number > found.row and cells != head}
    if body and (units := _units_under(headings, body[min(body)])):
        headings |= units
        del body[min(body)]
    footers = _footers(body, len(head))
    notes: list[Words] = [
        tr("Row {row} is left out: {text}", row=number, text=_printable(" ".join(body.pop(number))))
        for number in footers
    ]
    for number, cells in body.items():
        if len(cells) > len(head) and not grid.sheet:  # a comma inside a cell has moved the cells after it
            raise InputError(tr("row {row} has more cells than the heading: is a comma not in quotes?", row=number))
    unit_columns = {p - 1: p for p, title in enumerate(head) if _gives_units(p, title, headings)}
    used = {position for cells in body.values() for position, text in enumerate(cells) if text} - set(headings)
    used -= set(unit_columns.values())
    titles = (head[p] if p < len(head) and head[p] else column_letters(p) for p in sorted(used))
    if left_out := [_printable(title) for title in titles if fold(title) not in _ROW_NUMBERS]:
        notes.append(tr("Columns left out: {names}", names=joined(left_out)))
    rows = [[_cell(grid, number, position, headings[position]) for position in headings] for number in body]
    rows = [[_with_own_unit(grid, cell) if cell.position in unit_columns else cell for cell in row] for row in rows]
    while rows and not any(cell.text for cell in rows[-1]):  # a form's spare rows, which hold only their numbers
        rows.pop()
    if not rows:
        raise InputError(tr("there is nothing under the heading"))
    above = [cell for number in grid.rows if number < found.row for cell in _labelled(grid, number, layout)]
    *rows, above = _with_decimal_points([*rows, above])
    return Table(headings, rows, above, notes)


def _gives_units(position: int, title: str, headings: Mapping[int, Heading]) -> bool:
    """A column headed "Unit" belongs to the quantity on its left."""
    left = headings.get(position - 1)
    is_free = position not in headings and fold(title) in ("unit", "units", "单位")
    return is_free and left is not None and isinstance(left.column.kind, Quantity)


def _with_own_unit(grid: Grid, cell: Cell) -> Cell:
    unit = _cell(grid, cell.row, cell.position + 1, cell.heading).text
    try:
        return replace(cell, heading=replace(cell.heading, unit=cell.heading.column.unit_in(unit))) if unit else cell
    except InputError as error:
        raise cell.error(error.cause) from None


def _cell(grid: Grid, number: int, position: int, heading: Heading) -> Cell:
    text = "".join(grid.rows[number][position : position + 1])
    return Cell(
        "" if _NOTHING.fullmatch(narrow(text)) else text,
        number,
        position,
        heading,
        grid.faults.get((number, position), ""),
    )


def _labelled(grid: Grid, number: int, layout: Layout) -> Iterator[Cell]:
    """`Class | E2` in two cells, or `Class: E2` in one, any number of them to a row."""
    cells, taken = grid.rows[number], -1
    for position, text in enumerate(cells):
        label, *own = re.split(r"[:：]", text, maxsplit=1)
        heading = read_heading(label, layout.above, {}) if text and position > taken else None
        if heading and own and own[0].strip():
            yield Cell(own[0].strip(), number, position, heading)
        elif heading:
            following = next((p for p in range(position + 1, len(cells)) if cells[p]), None)  # past a merged label
            if following and not read_heading(re.split(r"[:：]", cells[following])[0], layout.above, {}):
                taken = following
                if (cell := _cell(grid, number, following, heading)).text:
                    yield cell


def _with_decimal_points(rows: Sequence[Sequence[Cell]]) -> list[list[Cell]]:
    """`6,250` is a decimal only if the file's other numbers have decimal commas, and none has a point."""

    def number_in(cell: Cell) -> str:
        match = _LEADING_NUMBER.match(narrow(cell.text)) if isinstance(cell.heading.column.kind, Number) else None
        return match[0] if match else ""

    telling = "".join(n for row in rows for cell in row if not _GROUPED.fullmatch(n := number_in(cell)))
    commas = "," in telling and "." not in telling

    def settled(cell: Cell) -> Cell:
        if not (commas and _GROUPED.fullmatch(number := number_in(cell))):
            return cell
        if "," in number:
            return replace(cell, text=narrow(cell.text).replace(",", ".", 1))
        cause = tr("“{text}” is ambiguous among numbers with decimal commas: use one style", text=cell.text)
        return replace(cell, fault=cause)

    return [[settled(cell) for cell in row] for row in rows]
