"""A logger's file as rows of text. They are read one by one, since a year has half a million."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from masslab.calc.forms.words import InputError, tr
from masslab.io.exchange.grids import read_grids
from masslab.io.files.text_files import decode, read_bytes

_LARGEST_BYTES, _LARGEST_UNPACKED_BYTES = 100_000_000, 400_000_000
_DELIMITERS = ("\t", ";", "|", ",", "，")
_COMPOUND_FILE, _ZIP_FILE = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"

Row = tuple[int, list[str]]
"""Its number, from 1, and its cells."""


class Table(NamedTuple):
    sheet: str  # empty for a text file
    rows: Callable[[], Iterator[Row]]


def _delimited(text: str, delimiter: str) -> Iterator[Row]:
    """Each line by itself, so that one stray quotation mark cannot swallow the rest."""
    for number, line in enumerate(re.finditer(".*\n?", text), 1):
        cells = line[0].rstrip("\n")
        try:
            yield (
                number,
                next(csv.reader([cells], delimiter=delimiter, skipinitialspace=True))
                if '"' in cells
                else cells.split(delimiter),
            )
        except csv.Error:
            yield number, [cells]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        return (value + timedelta(microseconds=500_000)).isoformat(" ", "seconds")
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, float | int) and not isinstance(value, bool):
        number, plain_format = Decimal(f"{value:.10g}"), re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
        unit = "°F" if re.search("°F|℉", cell.number_format or "") else ""
        return f"{100 * number:f}%" if "%" in plain_format else f"{number:f}{unit}"
    return "" if value is None else str(value)


def _damaged() -> InputError:
    return InputError(tr("not an .xlsx, .xls or .ods workbook, or a damaged one"))


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    try:
        sheet.reset_dimensions()  # many programs state them wrongly
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield number, list(map(_cell_text, cells))
    except Exception:  # openpyxl lets through whatever its zip and XML readers raise
        raise _damaged() from None


def _xlsx_tables(data: bytes) -> list[Table] | None:
    """None for another kind of zip file."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked, is_ods = sum(each.file_size for each in archive.infolist()), "content.xml" in archive.namelist()
        if is_ods:
            return None
        if unpacked <= _LARGEST_UNPACKED_BYTES:
            with warnings.catch_warnings(action="ignore"):
                book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return [Table(sheet.title, partial(_sheet_rows, sheet)) for sheet in book.worksheets]
    except Exception:
        raise _damaged() from None
    raise InputError(tr("larger than {size} MB when unpacked", size=_LARGEST_UNPACKED_BYTES // 1_000_000))


def tables_in(path: Path) -> list[Table]:
    """A workbook's sheets, or a text file split at each delimiter that it may have."""
    data = read_bytes(path, _LARGEST_BYTES)
    if not data.startswith((_COMPOUND_FILE, _ZIP_FILE)):
        text = decode(data)
        return [Table("", partial(_delimited, text, each)) for each in _DELIMITERS if each in text[:100_000]]
    if data.startswith(_ZIP_FILE) and (tables := _xlsx_tables(data)) is not None:
        return tables
    grids = read_grids(path)
    if refusal := next((grid.refusal for grid in grids if grid.refusal), ""):
        raise InputError(refusal)
    return [Table(grid.sheet, partial(iter, grid.rows.items())) for grid in grids]
