"""Tables written as CSV or xlsx, so that Excel shows Chinese intact and never takes text for a formula."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from rich.cells import cell_len

from masslab.calc.forms.words import InputError, Phrase, Words, tr
from masslab.io.documents.language import Language
from masslab.io.store.disk import write_output

SUFFIXES = (".xlsx", ".csv")
Value = Words | Decimal | float | int | None
"""A Decimal keeps its trailing zeros."""

_EXCEL_DIGITS = 15
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Tab:
    """One sheet of a workbook, or the whole of a CSV file."""

    title: Words
    head: Sequence[Words]
    rows: Sequence[Sequence[Value]]
    above: Sequence[Words] = ()  # labels with an empty cell beside them
    text_columns: Sequence[int] = ()  # where 007 is to stay 007 when it is typed in
    spare_rows: int = 0


def _said(value: Value, language: Language) -> str | Decimal | float | int | None:
    return _NOT_IN_XML.sub("\ufffd", language.say(value)) if isinstance(value, str | Phrase) else value


def _lines(tab: Tab, language: Language) -> list[list[str | Decimal | float | int | None]]:
    above: list[Sequence[Value]] = [*([label, None] for label in tab.above), *([[]] if tab.above else [])]
    return [[_said(value, language) for value in row] for row in (*above, tab.head, *tab.rows)]


def csv_bytes(tab: Tab, language: Language) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs. An apostrophe keeps a would-be formula as text."""

    def text(value: object) -> object:
        if isinstance(value, str):
            return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
        return f"{value:f}" if isinstance(value, Decimal) else value

    out = io.StringIO()
    csv.writer(out).writerows([text(value) for value in line] for line in _lines(tab, language))
    return out.getvalue().encode("utf-8-sig")


def _fill(cell: Any, value: object) -> None:
    if isinstance(value, Decimal) and len(value.as_tuple().digits) > _EXCEL_DIGITS:
        value = f"{value:f}"  # Excel would drop the last digits
    cell.value = None if value == "" else value
    if isinstance(value, str) and value:
        cell.data_type, cell.number_format = "s", "@"
        cell.quotePrefix = value.startswith(("=", "+", "-", "@"))  # so that it stays text when it is edited
    elif isinstance(value, Decimal):
        cell.number_format = f"0.{'0' * len(f'{value:f}'.partition('.')[2])}".rstrip(".")


def xlsx_bytes(tabs: Sequence[Tab], language: Language) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for tab in tabs:
        sheet, lines = (
            book.create_sheet(re.sub(r"[][:*?/\\]", " ", language.say(tab.title))[:31]),
            _lines(tab, language),
        )
        head_row = len(lines) - len(tab.rows)
        for row, line in enumerate(lines, 1):
            for column, value in enumerate(line, 1):
                _fill(sheet.cell(row, column), value)
        for row in range(1, len(tab.above) + 1):
            sheet.cell(row, 2).number_format = "@"
        for column in range(len(tab.head)):
            sheet.cell(head_row, column + 1).font = Font(bold=True)
            widest = max(cell_len(str(line[column] or "")) for line in lines[:200] if column < len(line))
            sheet.column_dimensions[get_column_letter(column + 1)].width = min(max(widest + 2, 10), 50)
            for row in range(len(lines), len(lines) + tab.spare_rows) if column in tab.text_columns else ():
                sheet.cell(row + 1, column + 1).number_format = "@"
        sheet.freeze_panes = None if tab.above else "A2"
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def check_suffix(path: Path, suffixes: Sequence[str]) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(tr("{path}: the name must end in {endings}", path=str(path), endings=" / ".join(suffixes)))


def write_tabs(path: Path, tabs: Sequence[Tab], language: Language) -> None:
    """The name's ending chooses the format. A CSV file holds the first table only."""
    check_suffix(path, SUFFIXES)
    language = Language(language.code)  # a plain terminal is no reason to lose Chinese names in a file
    write_output(path, csv_bytes(tabs[0], language) if path.suffix.lower() == ".csv" else xlsx_bytes(tabs, language))
