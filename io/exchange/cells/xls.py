"""Workbooks of Excel 97 to 2003, and the .et files of WPS."""

import io
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any

import xlrd  # type: ignore[import-untyped]

from masslab.calc.forms.words import InputError, tr
from masslab.io.exchange.cells import grid as grids
from masslab.io.exchange.cells.grid import Content, Grid, Place
from masslab.io.exchange.cells.number_formats import EAST_ASIAN_FORMATS, number_content

_SUPERSCRIPT = 1
_ENCRYPTED_PART = "EncryptedPackage".encode("utf-16-le")


def _string(sheet: Any, row: int, column: int, font_index: int) -> Content:
    whole = sheet.cell_value(row, column)
    runs = [(0, font_index), *sheet.rich_text_runlist_map.get((row, column), ()), (len(whole), 0)]
    text, struck = "", set()
    for (start, index), (end, _) in pairwise(runs):
        font, part = sheet.book.font_list[index], whole[start:end]
        text += grids.raised(part) if font.escapement == _SUPERSCRIPT else part
        if part.strip():
            struck.add(bool(font.struck_out))
    return Content(text, fault=grids.PARTLY_STRUCK if len(struck) > 1 else "", struck=struck == {True})


def _content(sheet: Any, row: int, column: int, grid: Grid) -> Content:
    book, cell = sheet.book, sheet.cell(row, column)
    style = book.xf_list[cell.xf_index]
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return _string(sheet, row, column, style.font_index)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return grids.error_content(xlrd.error_text_from_code.get(cell.value, "#"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return Content(str(bool(cell.value)))
    known = book.format_map.get(style.format_key)
    number_format = (known and known.format_str) or EAST_ASIAN_FORMATS.get(style.format_key, "")
    content = number_content(cell.value, number_format, grid.day_zero)
    return replace(content, struck=bool(book.font_list[style.font_index].struck_out))


def _fill(sheet: Any, grid: Grid) -> None:
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                grid.put(row + 1, column, _content(sheet, row, column, grid))
    for top, bottom, left, right in sheet.merged_cells:
        grid.merge(top + 1, left, bottom, right - 1)
    grid.hidden_lines |= {Place(row + 1, None) for row, info in sheet.rowinfo_map.items() if info.hidden}
    grid.hidden_lines |= {Place(None, column) for column, info in sheet.colinfo_map.items() if info.hidden}
    grid.comments |= {Place(row + 1, column): note.text for (row, column), note in sheet.cell_note_map.items()}


def xls_grids(data: bytes) -> list[Grid]:
    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except xlrd.XLRDError as error:
        if _ENCRYPTED_PART in data or "encrypted" in str(error):
            raise InputError(tr("the workbook has a password: save a copy without one")) from None
        raise
    grids.check_sheet_count(book.nsheets)
    day_zero = grids.DAY_ZERO_1904 if book.datemode else grids.DAY_ZERO_1900
    return [
        Grid(sheet.name, day_zero=day_zero, hidden=bool(sheet.visibility)).filled_by(partial(_fill, sheet))
        for sheet in book.sheets()
    ]
