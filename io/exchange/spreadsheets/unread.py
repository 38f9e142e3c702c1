"""The columns that are not read: each is harmless, or stops the import."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from masslab.calc.forms.words import tr
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.cells.grid import column_letters
from masslab.io.exchange.cells.harmless import FAILED, is_harmless
from masslab.io.exchange.headings import Column, Heading
from masslab.io.exchange.spreadsheets.lines import Block
from masslab.io.exchange.spreadsheets.model import LEFT_OUT, REMARK, ROW_NUMBER, UNIT, UNKNOWN, Cell

CHANGES_NOTHING = tr("it changes no figure")
NONE_IS_MISSING = tr("no reading is missing here")
_NO_WEIGHT = re.compile(r"(天平|秤|衡器|balance|scale)$", re.IGNORECASE)


def inferred_headings(block: Block, data: Sequence[int]) -> dict[int, Heading]:
    """A column of row numbers, of units or of loads tells what it is by its cells."""
    headings = dict(block.headings)
    for column, heading in block.headings.items():
        texts = [text for row in data if (text := block.view.text(row, column))]
        if texts and not heading.told and (inferred := _inferred(block, column, texts)):
            headings[column] = replace(heading, column=inferred, fault="")
    return headings


def _inferred(block: Block, column: int, texts: Sequence[str]) -> Column | None:
    heading, layout = block.headings[column], block.layout
    is_unnamed = heading.column is UNKNOWN and not heading.text
    if column == min(block.headings) and all(vocabulary.split_ordinal(text)[0] for text in texts):
        counts = [text for text in texts if text.isdecimal()] in ([], [str(n + 1) for n in range(len(texts))])
        lettered = any(each.column.key in layout.loads for each in block.headings.values())
        is_corner = block.view.turned and layout.ordered and lettered and heading.column.key in ("", "load", "reading")
        if counts and (is_unnamed or is_corner or (block.view.turned and heading.column is UNIT)):
            return ROW_NUMBER
    if is_unnamed and all(map(vocabulary.any_unit, texts)):
        return UNIT
    if heading.column is UNKNOWN and not layout.ordered and all(map(vocabulary.group_unit, texts)):
        return UNIT
    loads = [layout.heading(text) for text in texts if not vocabulary.DITTO.fullmatch(text)]
    if loads and not layout.reads(heading.column) and all(load and load.column.key in layout.loads for load in loads):
        return next(each for each in layout.columns if each.key == "load")
    return None


def check_unread(block: Block, rows: Sequence[int]) -> None:
    view, left_out = block.view, []
    for column in sorted({column for row in rows for column in block.texts(row)}):
        heading = block.heading(column)
        texts = {row: view.text(row, column) for row in rows if not vocabulary.is_nothing(view.text(row, column))}
        cells = {
            row: Cell(text, view.place(row, column), heading, line=view.place(row, None)) for row, text in texts.items()
        }
        if block.layout.reads(heading.column) or not (cells or _holds_signs(block, rows, column)):
            continue
        if heading.column is ROW_NUMBER:
            _check_numbering(block, cells)
            cells = {row: cell for row, cell in cells.items() if not vocabulary.split_ordinal(cell.text)[0]}
        if heading.column is UNKNOWN:
            _check_unknown(block, rows, column, list(cells.values()))
        elif not heading.told:
            _check_remarks(block, column, list(cells.values()))
        if cells and heading.column.key != "box":
            left_out.append(vocabulary.printable(heading.text) or column_letters(column))
    if left_out:
        block.account.note(tr("Columns left out: {names}", names=", ".join(left_out)))


def _holds_signs(block: Block, rows: Sequence[int], column: int) -> bool:
    """Dashes in an unknown column just before figures may be their minus signs."""
    is_before = block.heading(column).column is UNKNOWN and block.heading(column + 1).column.has_unit
    return is_before and any(vocabulary.plain(block.view.text(row, column)) == "-" for row in rows)


def _check_unknown(block: Block, rows: Sequence[int], column: int, cells: Sequence[Cell]) -> None:
    """Beside readings, even words may matter: they may say which weight is on the pan."""
    heading = block.heading(column)
    telling = [cell for cell in cells if block.layout.ordered or vocabulary.could_change_a_figure(cell.text)]
    telling += [cell for cell in cells if cell.place in block.view.grid.contents and cell.text in ("=", "#")]
    if len({block.view.text(block.source(row, column), column) for row in rows}) > 1:  # it tells the rows apart
        is_idle = vocabulary.is_other_label(heading.text) or heading.text.lower() in ("description", "描述")
        telling += [cell for cell in cells if not (is_idle or is_harmless(cell.text))]
    if not telling and not _holds_signs(block, rows, column):
        return
    cell = telling[0] if telling else Cell("-", block.view.place(rows[0], column), heading)
    error = cell.error(tr("“{text}” stands in a column that is not recognised", text=vocabulary.printable(cell.text)))
    error.leave_out = [[block.view.place(None, column)]]
    raise error


def _check_remarks(block: Block, column: int, cells: Sequence[Cell]) -> None:
    telling: dict[str, list[Cell]] = {}
    for cell in cells:
        if _could_matter(block, cell):
            telling.setdefault(cell.text, []).append(cell)
    for text, (first, *others) in telling.items():
        cause = tr("the remark “{text}” could change a figure", text=vocabulary.printable(text))
        question = first.error(cause, CHANGES_NOTHING, others)
        question.leave_out = [[cell.line for cell in (first, *others) if cell.line]]
        question.leave_out += [[block.view.place(None, column)]] if len(telling) > 1 else []
        block.account.ask(question)


def _could_matter(block: Block, cell: Cell) -> bool:
    column, words = cell.heading.column, vocabulary.plain(cell.text)
    if block.layout.ordered and FAILED.fullmatch(words):  # of a weight it is a verdict, of a reading a doubt
        return True
    if column in (REMARK, ROW_NUMBER):
        is_load = block.layout.ordered and block.layout.heading(words) is not None
        is_code = column is ROW_NUMBER and re.fullmatch(r"[A-Za-z]{1,2}-?[0-9]*", words) is not None
        return is_load or vocabulary.could_change_a_figure(cell.text) or not (is_code or is_harmless(words))
    if column.key == "description":
        return any(each.search(words) for each in (vocabulary.VOID, vocabulary.COUNT, vocabulary.FACTOR, _NO_WEIGHT))
    return column is LEFT_OUT and vocabulary.VOID.search(words) is not None


def _check_numbering(block: Block, cells: dict[int, Cell]) -> None:
    """A jump may be a lost reading. Beside weights, numbers that do not count the rows are marks or quantities."""
    numbered = [(row, int(cell.text)) for row, cell in cells.items() if cell.text.isdecimal() and len(cell.text) < 10]
    ignores, view = block.account.answers.ignores, block.view
    steps = list(pairwise(numbered))
    if not block.layout.ordered and numbered:
        if cells[numbered[0][0]].heading.told or "序" in cells[numbered[0][0]].heading.text:
            return
        steps.insert(0, ((block.rows.start - 1, 0 if block.columns.start == 0 else numbered[0][1] - 1), numbered[0]))
    for (last, before), (row, number) in steps:
        left_out = any(ignores(view.place(between, None)) for between in range(last + 1, row))
        repeats = number == before and block.layout.ordered
        if number == before + 1 or repeats or (number == 1 and numbered[0][1] == 1) or left_out:
            continue
        if block.layout.ordered:
            cause = tr("the numbering goes from {before} to {number}", before=before, number=number)
            block.account.ask(cells[row].error(cause, NONE_IS_MISSING))
        else:
            error = cells[row].error(tr("“{text}” is not the row's number: is it a mark or a quantity?", text=number))
            error.leave_out = [[cells[row].place._replace(row=None)]]
            raise error
