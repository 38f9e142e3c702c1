"""The cells under a heading, as rows of the table."""

import re
from dataclasses import replace
from itertools import pairwise

from masslab.calc.forms.fields import Field, Reading
from masslab.calc.forms.words import Words, tr
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.cells.grid import PARTLY_STRUCK, column_letters
from masslab.io.exchange.headings import Heading
from masslab.io.exchange.spreadsheets.lines import Block, Kind, kind_of
from masslab.io.exchange.spreadsheets.model import LEFT_OUT, ROW_NUMBER, UNIT, UNKNOWN, Cell, Gap, Row, Table
from masslab.io.exchange.spreadsheets.questions import QuestionError, place_words
from masslab.io.exchange.spreadsheets.unread import check_unread, inferred_headings

_READ_ALL_THE_SAME = tr("it is read all the same")


def read_body(block: Block, table: Table) -> list[Row]:
    """Takes the block's data and totals, and leaves its other text for the margins. Gaps go into `table`."""
    view = block.view
    kinds = {row: kind_of(block, row) for row in view.rows if row in block.rows and block.texts(row)}
    data = [row for row, kind in kinds.items() if kind is Kind.DATA]
    block = replace(block, headings=inferred_headings(block, data))
    table.headings += block.headings.values()
    _check_headings(block, data)
    _check_looks(block, data)
    for row, kind in kinds.items():
        if kind is Kind.TOTAL:
            _take_total(block, row, table)
        elif kind is not Kind.TEXT:
            block.account.taken |= {view.place(row, column) for column in block.texts(row)}
    check_unread(block, [row for row, kind in kinds.items() if kind in (Kind.DATA, Kind.SEQUEL)])
    if block.layout.ordered:
        table.gaps += _gaps(block, kinds, data, len(table.rows))
    rows: list[Row] = []
    read = [column for column, heading in block.headings.items() if block.layout.reads(heading.column)]
    for row in data:
        cells = [_cell(block, row, column) for column in read]
        above = rows[-1] if rows else [None] * len(cells)
        rows.append([*map(_without_ditto, cells, above), *_unit_in_row_number(block, row)])
    return rows


def _check_headings(block: Block, data: list[int]) -> None:
    seen: dict[tuple[str, str], Heading] = {}
    for column, heading in block.headings.items():
        is_used = any(block.view.text(row, column) for row in data)
        if not (heading.place and (is_used or block.layout.requires(heading))):
            continue
        cell = Cell("", heading.place, heading)
        if heading.fault and (block.layout.reads(heading.column) or heading.column is LEFT_OUT):
            raise cell.error(heading.fault)
        if not block.layout.reads(heading.column) or heading.column is UNIT:
            continue
        first = seen.setdefault((heading.column.key, ""), heading)
        if first is not heading and not (block.layout.ordered and isinstance(heading.column.kind, Reading)):
            assert first.place is not None
            error = cell.error(tr("means the same as column {column}", column=column_letters(first.place.column or 0)))
            error.columns.append(first)
            raise error
    width = max(column for column, heading in block.headings.items() if heading.text or heading.told or not column) + 1
    for row in data if not block.view.grid.sheet and not block.view.turned else ():
        if max(block.texts(row)) >= width:  # a comma inside a cell has moved the cells after it
            cause = tr("row {row} has more cells than the heading: is a comma not in quotes?", row=row)
            extra, line = block.view.place(None, max(block.texts(row))), block.view.place(row, None)
            raise QuestionError(line, cause, leave_out=[[line], [extra]], names_place=True)


def _check_looks(block: Block, data: list[int]) -> None:
    """Whoever struck a row out or hid it may have meant it to go, or only to be out of the way."""
    view, hidden = block.view, block.view.grid.hidden_lines
    read = [column for column, heading in block.headings.items() if block.layout.reads(heading.column)]
    struck = {row: [column for column in block.texts(row) if view.content(row, column).struck] for row in data}
    struck = {row: columns for row, columns in struck.items() if columns and (columns[0] <= max(read))}
    if struck:
        first, *others = (view.place(row, columns[0]) for row, columns in struck.items())
        cause = _and_others(tr("is struck out"), len(others))
        whole_rows = block.columns == range(block.columns.stop) and len(block.headings) >= len(view.rows[data[0]])
        rows = [view.place(row, None) for row in struck]
        own = [view.place(row, column) for row in struck for column in block.texts(row)]
        ways = [rows if whole_rows else own]
        block.account.ask(QuestionError(first, cause, accept=_READ_ALL_THE_SAME, leave_out=ways, alike=others))
    rows = [view.place(row, None) for row in data]
    columns = [view.place(None, column) for column in read if any(view.text(row, column) for row in data)]
    for lines in (rows, columns):
        if unseen := [line for line in lines if line in hidden]:
            cause = _and_others(tr("is hidden"), len(unseen) - 1)
            block.account.ask(
                QuestionError(unseen[0], cause, accept=_READ_ALL_THE_SAME, leave_out=[unseen], alike=unseen[1:])
            )


def _and_others(cause: Words, count: int) -> Words:
    return tr("{cause}, and so are {count} more", cause=cause, count=count) if count else cause


def _take_total(block: Block, row: int, table: Table) -> None:
    view, texts = block.view, block.texts(row)
    texts = {c: text for c, text in texts.items() if view.is_figure(row, c) or vocabulary.is_total(text)}
    block.account.taken |= {view.place(row, column) for column in texts}
    shown = vocabulary.printable(" ".join(texts.values()))
    block.account.note(
        tr("Left out as a total or a mean, {place}: {text}", place=place_words(view.place(row, None)), text=shown)
    )
    if re.search("小计|sub", shown.lower()):
        return
    for column, text in texts.items():
        counted = vocabulary.COUNT.search(vocabulary.plain(text))
        if counted or (block.heading(column).column.key == "quantity" and text.isdecimal()):
            number = counted[counted.lastindex or 0] if counted else text
            table.counts.append(Cell(number, view.place(row, column), Heading(UNKNOWN, "")))


def _gaps(block: Block, kinds: dict[int, Kind], data: list[int], offset: int) -> list[Gap]:
    view, gaps = block.view, []
    first = next(column for column, heading in block.headings.items() if block.layout.requires(heading))
    for position, (last, following) in enumerate(pairwise([block.rows.start - 1, *data])):
        for row in range(last + 1, following):
            texts, place = block.texts(row).values(), view.place(row, first)
            is_caption = kinds.get(row) is Kind.TEXT and all(map(vocabulary.is_ordinal, texts))
            is_merged = not texts and view.anchor(row, first)[0] < row
            ignored = block.account.answers.ignores(view.place(row, None))
            if not (is_caption or is_merged or ignored or kinds.get(row) is Kind.TOTAL):
                gaps.append(Gap(offset + position, place, is_blank=not texts))
                if not texts and row + 1 < following and row + 1 not in view.rows:  # one stands for a long stretch
                    gaps[-1] = replace(gaps[-1], is_blank=False)
                    break
    return gaps


def _cell(block: Block, row: int, column: int) -> Cell:
    view, heading = block.view, block.headings[column]
    is_own = isinstance(heading.column.kind, Reading)  # one reading never stands for two
    source = row if is_own else block.source(row, column)
    text, content = view.text(source, column), view.content(source, column)
    fault = content.fault
    if type(heading.column.kind) is Field and content.shown and fault != PARTLY_STRUCK:
        text, fault = content.shown, ""
    elif content.shown and heading.column.has_unit and len(content.shown) < len(text) and not fault:
        block.account.note(
            tr(
                "{column} holds more digits than it shows; all are read.",
                column=place_words(view.place(None, column), heading.text),
            )
        )
    if source != row and heading.column.key == "quantity":
        fault = tr("one quantity stands for several rows: give each row its own")
    empty = vocabulary.is_nothing(text)
    place, line = view.place(row, column), view.place(row, None)
    return Cell("" if empty else text, place, heading, fault, line, view.grid.day_zero, empty and bool(text))


def _without_ditto(cell: Cell, above: Cell | None) -> Cell:
    if not vocabulary.DITTO.fullmatch(cell.text):
        return cell
    if above is None or not above.text:
        raise cell.error(tr("a ditto mark with nothing above it"))
    return replace(cell, text=above.text, fault=above.fault)


def _unit_in_row_number(block: Block, row: int) -> list[Cell]:
    """Of `Cycle 1 (mg)`."""
    numbers = (column for column, heading in block.headings.items() if heading.column is ROW_NUMBER)
    units = {column: vocabulary.split_ordinal(block.view.text(row, column))[1] for column in numbers}
    return [
        Cell(unit, block.view.place(row, column), Heading(UNIT, ""))
        for column, unit in units.items()
        if unit and block.layout.ordered
    ]
