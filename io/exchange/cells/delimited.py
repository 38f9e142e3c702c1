"""CSV files, and other text with a delimiter."""

import csv
import io
import re
from collections.abc import Sequence

from masslab.calc.forms.words import InputError, tr
from masslab.io.exchange.cells.grid import Content, Grid, tidied
from masslab.io.files.text_files import decode

_DELIMITERS = (",", ";", "\t", "，", "|")
_KEPT_AS_TEXT = re.compile(r"""'([=+\-@].*)|="([^"]*)\"""", re.DOTALL)
_GUESSED = tr("The file does not say its encoding, and GBK is only a guess: check that the names read right.")


def _grid(text: str, delimiter: str) -> Grid:
    # Spaces after a closing quote would trip the strict reader, which is needed to notice a quote left open.
    text = re.sub(f'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
    grid, number = Grid(), 0
    try:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
        for number, row in enumerate(reader, 1):
            for column, cell in enumerate(map(tidied, row)):
                kept = _KEPT_AS_TEXT.fullmatch(cell)
                grid.put(number, column, Content(kept[kept.lastindex or 0] if kept else cell))
    except csv.Error:
        raise InputError(tr("row {row}: a quotation mark is not closed where its cell ends", row=number + 1)) from None
    return grid


def _was_gbk(data: bytes, text: str) -> bool:
    beyond_ascii = re.search(r"[^\x00-\x7f]+", text)
    if beyond_ascii is None or b"\0" in data:
        return False
    return beyond_ascii[0].encode("gb18030") in data and beyond_ascii[0].encode() not in data


def delimited_grids(data: bytes) -> list[Grid]:
    """The text split at each delimiter that it may have."""
    text = decode(data)
    if re.match(r"\s*(<\?xml|<!doctype|<html|<table|<meta|MIME-Version|%PDF)", text, re.IGNORECASE):
        raise InputError(tr("a web page or another document, not a workbook: open it in Excel and save it as .xlsx"))
    notes = [_GUESSED] if _was_gbk(data, text) else []
    delimiters: Sequence[str] = [delimiter for delimiter in _DELIMITERS if delimiter in text]
    if declared := re.match(r'"?sep=([^\n"])"?\n', text, re.IGNORECASE):  # Excel reads this line, and hides it
        text, delimiters = text[declared.end() :], [declared[1]]
    grids, refusals = [], []
    for delimiter in dict.fromkeys([*delimiters, "\t"]):  # a tab that is not there gives a single column
        try:
            grids.append(_grid(text, delimiter))
            grids[-1].notes += notes
        except InputError as error:
            refusals.append((text.count(delimiter), error))
    most = max((text.count(delimiter) for delimiter in delimiters), default=0)
    if refusals and (not grids or all(len(row) < 2 for grid in grids for row in grid.rows.values())):
        count, refusal = max(refusals, key=lambda pair: pair[0])
        if count == most or not grids:
            raise refusal
    return grids
