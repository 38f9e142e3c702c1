"""A sheet's tables and margins, put together as one table."""

from collections.abc import Iterator, Sequence
from itertools import islice, pairwise

from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.words import InputError, tr
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.cells.grid import MOST_COLUMNS, Grid, Place
from masslab.io.exchange.headings import Heading
from masslab.io.exchange.spreadsheets import figures, sentences
from masslab.io.exchange.spreadsheets.bands import Band, side_by_side
from masslab.io.exchange.spreadsheets.body import read_body
from masslab.io.exchange.spreadsheets.lines import Block
from masslab.io.exchange.spreadsheets.margins import MarginReader
from masslab.io.exchange.spreadsheets.model import REMARK, ROW_NUMBER, UNIT, UNKNOWN, Cell, Gap, Layout, Row, Table
from masslab.io.exchange.spreadsheets.questions import Account, QuestionError, place_words
from masslab.io.exchange.spreadsheets.roles import Role
from masslab.io.exchange.spreadsheets.sentences import UnitSaid
from masslab.io.exchange.spreadsheets.units import Statement, own_unit, with_statements, with_unit_columns
from masslab.io.exchange.spreadsheets.unread import CHANGES_NOTHING
from masslab.io.exchange.spreadsheets.view import View

MOST_TABLES = 200
_COVER_ROWS = 60
_ANSWER = Place(None, None)


def assembled(view: View, bands: Sequence[Band], layout: Layout, account: Account, covers: Sequence[Grid]) -> Table:
    """`covers` are the workbook's sheets without a table, which may say something of this one."""
    if len(bands) > MOST_TABLES:
        raise InputError(tr("more than {limit} tables on one sheet", limit=MOST_TABLES))
    table, parts = Table(account), list[tuple[Block, list[Row]]]()
    for band, end in zip(bands, [*(band.top for band in bands[1:]), max(view.rows) + 1], strict=True):
        known = len(table.headings)
        for block in _blocks(view, band, end, layout, account):
            if table.rows and layout.ordered:
                table.gaps.append(Gap(len(table.rows), view.place(band.top, None), is_blank=True))
            parts.append((block, read_body(block, table)))
            table.rows += parts[-1][1]
        _take_heading(view, band, table.headings[known:], account)
    if not table.rows:
        raise InputError(tr("there is nothing under the heading"))
    data_rows = [cell.row for row in table.rows for cell in row]
    first_row = min(data_rows) if view.turned else bands[0].top
    margins = MarginReader(view.grid, layout, table, first_row, max(data_rows))
    margins.read()
    _take_answers(layout, table, margins)
    for cover in (*covers, Grid(view.grid.sheet, {1: [view.grid.sheet]})):  # a sheet's name may say something too
        _add_hints(cover, layout, table)
    _finish(parts, margins, table)
    return table


def _blocks(view: View, band: Band, end: int, layout: Layout, account: Account) -> Iterator[Block]:
    groups = side_by_side(band, layout)
    for left, right in pairwise(groups):
        keys = [[each.column.key for each in group.values() if layout.reads(each.column)] for group in (left, right)]
        first = right[min(right)]
        differ = keys[0] != keys[1] or (len(keys[0]) == 1 and first.text != left[min(left)].text)
        if differ and left[max(left)].text and first.place and first.column is not ROW_NUMBER:
            cause = tr("another table seems to begin here, with other columns: put an empty column between the two")
            account.ask(Cell("", first.place, first).error(cause, tr("the second table begins here")))
    edges = [0, *(min(group) for group in groups[1:]), max(MOST_COLUMNS, max(band.headings) + 1)]
    for group, (start, stop) in zip(groups, pairwise(edges), strict=True):
        yield Block(view, layout, account, group, range(band.bottom + 1, end), range(start, stop))


def _take_heading(view: View, band: Band, headings: Sequence[Heading], account: Account) -> None:
    """A heading that names no column may be a note, such as a unit, and so is left for the margins."""
    for (column, as_read), heading in zip(band.headings.items(), headings, strict=True):
        is_note = as_read.column is UNKNOWN and not view.text(band.bottom + 1, column)
        is_aside = heading.column in (UNKNOWN, REMARK, ROW_NUMBER) or heading.column.key == "load"
        if not heading.told and (is_note or (is_aside and vocabulary.could_change_a_figure(heading.text))):
            continue
        for row in range(band.top, band.bottom + 1):
            account.taken.add(place := view.place(row, column))
            if view.content(row, column).struck and not heading.told:
                account.ask(Cell("", place, heading).error(tr("is struck out"), tr("it is read all the same")))
        if heading.told:
            where, role = place_words(view.place(None, column), heading.text), Role(heading.column, heading.basis)
            account.note(
                tr("As you said for these headings, {column} is: {role}", column=where, role=role.words(heading.unit))
            )


def _take_answers(layout: Layout, table: Table, margins: MarginReader) -> None:
    """What the user states outranks what the margins say."""
    columns = {column.key: column for column in (*layout.above, UNIT)}
    for key, value in table.account.answers.values.items():
        if key not in columns:
            raise InputError(tr("“{text}” is not one of: {options}", text=key, options=", ".join(columns)))
        cell = Cell(value, _ANSWER, Heading(columns[key], ""))
        table.account.note(tr("As you said, {name}: {value}", name=columns[key].title, value=value))
        if key != UNIT.key:
            table.above = [cell, *(each for each in table.above if each.key != key)]
        elif unit := vocabulary.any_unit(value):
            margins.units = [(cell, UnitSaid(unit, frozenset()))]
        else:
            layout.columns[0].unit_in(value)  # which names the units that there are


def _add_hints(cover: Grid, layout: Layout, table: Table) -> None:
    columns = {column.key: column for column in (*layout.above, UNIT)}
    for row, cells in islice(cover.rows.items(), _COVER_ROWS):
        words = vocabulary.plain(" ".join(cells))
        keys = ["basis"] if "vacuum" in sentences.bases_said(words) else []
        keys += ["k"] if set(sentences.coverages_said(words)) - {"2"} else []
        keys += [f"unit {said.unit}" for said in sentences.units_said(words, layout) if said.is_clear]
        for key in keys:
            cause = tr(
                "on the sheet “{name}”, “{text}” could change a figure",
                name=vocabulary.printable(cover.sheet),
                text=vocabulary.printable(words),
            )
            question = QuestionError(
                Place(row, None), cause, accept=CHANGES_NOTHING, states=columns.get(key.split()[0])
            )
            table.hints.setdefault(key, question)


def _finish(parts: Sequence[tuple[Block, list[Row]]], margins: MarginReader, table: Table) -> None:
    account, total = table.account, len(table.rows)
    placed = [(cell, said, table.rows_above(cell)) for cell, said in margins.units]
    finished: list[list[Row]] = []
    for block, rows in parts:
        statements = []
        for cell, said, rows_above in placed:
            around = next((other for other, own in parts if _is_among(cell, other, own)), None)
            # 克组 over one table says nothing of the next.
            is_remote = said.is_group and any(cell.row < other.rows.start < block.rows.start for other, _ in parts)
            is_remote = is_remote or _is_over_another(cell, block, [each for each, _, _ in placed])
            if around is block or (around is None and not is_remote):
                statements.append(Statement(cell, said, rows_above, is_inside=around is block))
        finished.append(with_statements(with_unit_columns(rows, account), statements, total, account))
    *table.rows, above = figures.with_decimal_points([*(row for rows in finished for row in rows), table.above])
    _ask_about_remembered_units(table)
    _ask_about_loose_units(table, margins)
    _note_outranked_units(table)
    table.above, remaining = list(above), iter(table.rows)
    for (block, _), rows in zip(parts, finished, strict=True):
        check = figures.check_for_means if block.layout.ordered else figures.check_for_sums
        if own := list(islice(remaining, len(rows))):
            check(own, _unlabelled(block, own), account)


def _unlabelled(block: Block, rows: Sequence[Row]) -> list[bool]:
    """Whether each row lacks the number or the name that all those above it have."""
    first, view = min(block.headings), block.view
    numbers = [(row[0].place.column or 0) + 1 if view.turned else row[0].row for row in rows]
    labelled = [bool(view.text(*view.anchor(number, first))) for number in numbers]
    first_without = labelled.index(False) if False in labelled else -1
    return [position == first_without > 0 for position in range(len(rows))]


def _is_over_another(cell: Cell, block: Block, statements: Sequence[Cell]) -> bool:
    """Tables side by side may each have a unit stated over them."""
    own = (each for each in statements if each.row == cell.row and each.place.column in block.columns)
    return not block.view.turned and cell.place.column not in block.columns and any(own)


def _ask_about_loose_units(table: Table, margins: MarginReader) -> None:
    """A title's unit is harmless if a heading or a figure has it too."""
    cells = [cell for row in table.rows for cell in row if cell.text and cell.heading.column.has_unit]
    used = {own_unit(cell) or cell.heading.unit for cell in cells}
    for unit, question in margins.loose_units.items():
        if unit not in used and any(unit in cell.heading.column.units and not own_unit(cell) for cell in cells):
            table.account.ask(question)


def _is_among(cell: Cell, block: Block, rows: Sequence[Row]) -> bool:
    is_within = cell.row in block.rows and cell.place.column in block.columns and not block.view.turned
    return is_within and bool(rows) and cell.row < rows[-1][0].row


def _note_outranked_units(table: Table) -> None:
    remembered = {heading.place: heading.unit for heading in table.headings if heading.unit_remembered}
    for heading in (cell.heading for row in table.rows for cell in row if cell.text):
        if heading.place and remembered.get(heading.place, heading.unit) != heading.unit:
            name, unit = vocabulary.printable(heading.text), pretty_unit(heading.unit)
            table.account.note(tr("This file gives “{name}” in {unit}, so that unit is used.", name=name, unit=unit))


def _ask_about_remembered_units(table: Table) -> None:
    """Another file's unit does not hold unasked where this one speaks of a different one."""
    for heading in {cell.heading.place: cell.heading for row in table.rows for cell in row}.values():
        others = {f"unit {unit}" for unit in heading.column.units if unit != heading.unit}
        for key in sorted(others & table.hints.keys()) if heading.unit_remembered else ():
            table.account.ask(table.hints[key])
