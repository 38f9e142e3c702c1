"""A CSV or xlsx file as rows of text, before anything is known of what they mean."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any

from masslab.calc.forms.words import InputError, Words, tr
from masslab.io.files.text_files import decode, read_bytes

MOST_ROWS, MOST_COLUMNS, MOST_SHEETS = 20_000, 200, 100
LARGEST_UNPACKED_BYTES = 30_000_000
_LAST_EXCEL_ROW = 1_048_576
_MOST_CELLS = MOST_ROWS * MOST_COLUMNS  # empty ones included
_DELIMITERS = (",", ";", "\t", "，", "|")
_OLD_OR_LOCKED_WORKBOOK = b"\xd0\xcf\x11\xe0"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u202d\u2060"), "") | {0xA0: " "}
_KEPT_AS_TEXT = re.compile(r"""'([=+\-@].*)|="([^"]*)\"""", re.DOTALL)
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]{1,3})([0-9]{1,7}):[A-Z]{1,3}([0-9]{1,7})"')


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, by the number that a spreadsheet shows for them."""

    rows: Mapping[int, Sequence[str]]
    sheet: str = ""  # empty for a CSV file
    faults: Mapping[tuple[int, int], Words] = field(default_factory=dict)  # cells without a value, by row and column


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def read_grids(path: Path) -> list[Grid]:
    """A workbook's visible sheets, or a text file split at each delimiter that it may have. The content decides."""
    data = read_bytes(path)
    if data.startswith(_OLD_OR_LOCKED_WORKBOOK):
        raise InputError(tr("an old .xls file, or one with a password: save it as .xlsx or CSV"))
    return _workbook_grids(data) if data.startswith(b"PK\x03\x04") else _text_grids(decode(data))


def _tidied(text: str) -> str:
    return text.translate(_INVISIBLE).strip()


def _filled(rows: Iterable[tuple[int, list[str]]]) -> dict[int, list[str]]:
    kept: dict[int, list[str]] = {}
    for number, cells in rows:
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MOST_COLUMNS:
            raise InputError(tr("more than {limit} columns", limit=MOST_COLUMNS))
        if cells:
            kept[number] = cells
        if len(kept) > MOST_ROWS:
            raise InputError(tr("more than {limit} rows", limit=MOST_ROWS))
    return kept


def _text_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    # Spaces after a closing quote would trip the strict reader, which is needed to notice a quote left open.
    text = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    number = 0
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
        for number, row in enumerate(reader, 1):
            cells = map(_tidied, row)
            yield number, [m[m.lastindex or 0] if (m := _KEPT_AS_TEXT.fullmatch(cell)) else cell for cell in cells]
    except csv.Error:
        raise InputError(tr("row {row}: a quotation mark is not closed where its cell ends", row=number + 1)) from None


def _text_grids(text: str) -> list[Grid]:
    delimiters: Sequence[str] = [delimiter for delimiter in _DELIMITERS if delimiter in text]
    if declared := re.match(r'"?sep=([^\n"])"?\n', text, re.IGNORECASE):  # Excel reads this line, and hides it
        text, delimiters = text[declared.end() :], [declared[1]]
    grids, refusals = [], []
    for delimiter in dict.fromkeys([*delimiters, "\t"]):  # a tab that is not there gives a single column
        try:
            grids.append(Grid(_filled(_text_rows(text, delimiter))))
        except InputError as error:
            refusals.append((text.count(delimiter), error))
    most = max((text.count(delimiter) for delimiter in delimiters), default=0)
    if refusals and (not grids or all(len(row) < 2 for grid in grids for row in grid.rows.values())):
        count, refusal = max(refusals, key=lambda pair: pair[0])
        if count == most:
            raise refusal
    return grids


def _workbook_grids(data: bytes) -> list[Grid]:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            if sum(member.file_size for member in archive.infolist()) > LARGEST_UNPACKED_BYTES:
                raise InputError(tr("larger than {size} MB when unpacked", size=LARGEST_UNPACKED_BYTES // 1_000_000))
            values, formulas = (
                load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False).worksheets
                for data_only in (True, False)
            )
            if len(values) > MOST_SHEETS:
                raise InputError(tr("more than {limit} sheets", limit=MOST_SHEETS))
            return [
                _sheet_grid(*pair) for pair in zip(values, formulas, strict=True) if pair[0].sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever its zip and XML readers raise
        raise InputError(tr("not an .xlsx workbook, or a damaged one")) from None


def _sheet_grid(values: Any, formulas: Any) -> Grid:
    faults: dict[tuple[int, int], Words] = {}

    def text_of(number: int, column: int, cell: Any, source: Any) -> str:
        if cell.data_type == "e":
            faults[number, column] = tr("the cell holds the error {error}", error=str(cell.value))
        elif cell.value is None and source.data_type == "f" and cell.data_type != "str":
            faults[number, column] = tr("the formula has no saved value: open the file in Excel and save it")
            return "="
        return "" if cell.value is None else _tidied(_cell_text(cell.value, cell.number_format or ""))

    def rows() -> Iterator[tuple[int, list[str]]]:
        walked = 0
        for number, (cells, sources) in enumerate(islice(zip(values, formulas, strict=True), _LAST_EXCEL_ROW), 1):
            if (walked := walked + len(cells)) > _MOST_CELLS:
                raise InputError(tr("more than {limit} columns", limit=MOST_COLUMNS))
            if cells:
                pairs = enumerate(zip(cells, sources, strict=True))
                yield number, [text_of(number, column, cell, source) for column, (cell, source) in pairs]

    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some programs state a size that leaves rows out
    filled = _filled(rows())
    with values._get_source() as source:  # a read-only sheet has no other way to its merged cells
        _fill_down(filled, _MERGED.findall(source.read())[:MOST_ROWS])
    return Grid(filled, values.title, faults)


def _fill_down(rows: dict[int, list[str]], merged: Iterable[tuple[bytes, bytes, bytes]]) -> None:
    """A cell that is merged with those below it holds for each of their rows."""
    from openpyxl.utils import column_index_from_string

    for letters, first, last in merged:
        column, top = column_index_from_string(letters.decode()) - 1, rows.get(int(first), [])
        for number in range(int(first) + 1, min(int(last), int(first) + MOST_ROWS) + 1) if column < len(top) else ():
            if (cells := rows.get(number)) is not None:
                cells += [""] * (column + 1 - len(cells))
                cells[column] = top[column]


def _cell_text(value: object, number_format: str) -> str:
    """A number keeps every digit that it has, and gains the zeros and the unit that its format shows."""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "minutes")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    number = f"{Decimal(f'{value:.15g}' if isinstance(value, float) else value):f}"  # Excel's own precision
    shown = re.sub(r"\[[^]]*]|[_*].", "", number_format.partition(";")[0])
    unit = re.search(r'(?:[0#?]|General)((?:"[^"]*"|\\.| )+)$', shown)
    zeros = re.fullmatch(r"[+\\#,]*(0*)(?:\.(0*)#*)?", shown[: unit.start(1)] if unit else shown)
    if zeros:
        whole, _, decimals = number.partition(".")
        decimals = decimals.ljust(len(zeros[2] or ""), "0")
        number = (whole.zfill(len(zeros[1])) if value >= 0 else whole) + (f".{decimals}" if decimals else "")
    return number + (re.sub(r'["\\]', "", unit[1]) if unit else "")
