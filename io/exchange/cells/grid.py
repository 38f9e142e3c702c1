"""One sheet as rows of text, before anything is known of what they mean."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from masslab.calc.forms.words import InputError, Words, tr

MOST_ROWS, MOST_COLUMNS, MOST_SHEETS = 20_000, 200, 100
DAY_ZERO_1900, DAY_ZERO_1904 = date(1899, 12, 30), date(1904, 1, 1)
NO_SAVED_VALUE = tr("the formula has no saved value: open the file in Excel and save it")
PARTLY_STRUCK = tr("part of the cell is struck out: keep only the value that holds")
_MOST_MERGED_CELLS = 1_000_000
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u202d\u2060"), "") | {0xA0: " "}
_RAISED = str.maketrans("0123456789+-()", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾")
_TOTAL = re.compile(
    r"(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|STDEV[.A-Z]*|MAX|MIN|COUNTA?)\((?:\d+[,;])?([A-Z]+)(\d+):\1(\d+)\)"
)


def column_letters(column: int) -> str:
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


class Place(NamedTuple):
    """A cell, or with one part missing a whole row or column. Rows count from 1, and columns from 0."""

    row: int | None
    column: int | None

    def __str__(self) -> str:
        return ("" if self.column is None else column_letters(self.column)) + str(self.row or "")

    def covers(self, other: "Place") -> bool:
        return self.row in (None, other.row) and self.column in (None, other.column)


@dataclass(frozen=True)
class Content:
    text: str  # a number has every digit that it holds
    shown: str = ""  # where its format shows something else
    fault: Words = ""  # why it cannot be read as a figure
    struck: bool = False
    is_total: bool = False  # a formula that sums up the cells above it


@dataclass
class Grid:
    sheet: str = ""  # empty for a CSV file
    rows: dict[int, list[str]] = field(default_factory=dict)  # those that hold anything, in order
    contents: dict[Place, Content] = field(default_factory=dict)  # of the cells that are more than their text
    anchors: dict[Place, Place] = field(default_factory=dict)  # for each merged cell, the one that holds the value
    comments: dict[Place, str] = field(default_factory=dict)  # and text boxes
    hidden_lines: set[Place] = field(default_factory=set)
    day_zero: date = DAY_ZERO_1900
    hidden: bool = False
    refusal: Words = ""  # why the sheet could not be read
    notes: list[Words] = field(default_factory=list)

    def text(self, row: int, column: int) -> str:
        cells = self.rows.get(row, ())
        return cells[column] if 0 <= column < len(cells) else ""

    def put(self, row: int, column: int, content: Content) -> None:
        text = tidied(content.text)
        if not text:
            return
        if column >= MOST_COLUMNS:
            raise InputError(tr("more than {limit} columns", limit=MOST_COLUMNS))
        cells = self.rows.setdefault(row, [])
        if len(self.rows) > MOST_ROWS:
            raise InputError(tr("more than {limit} rows", limit=MOST_ROWS))
        cells += [""] * (column + 1 - len(cells))
        cells[column] = text
        if content.shown or content.fault or content.struck or content.is_total:
            self.contents[Place(row, column)] = content

    def clear(self, row: int, column: int) -> None:
        if not self.text(row, column):
            return
        cells = self.rows[row]
        cells[column] = ""
        self.contents.pop(Place(row, column), None)
        while cells and not cells[-1]:
            cells.pop()
        if not cells:
            del self.rows[row]

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        """Once the cells are in. A value that the merging covers up counts as a comment."""
        rows = range(top, min(bottom, top + MOST_ROWS) + 1)
        columns = range(left, min(right + 1, MOST_COLUMNS))
        if not (text := self.text(top, left)):
            rows = rows[:2]
        if len(self.anchors) + len(rows) * len(columns) > _MOST_MERGED_CELLS:
            raise InputError(tr("more than {limit} merged cells", limit=_MOST_MERGED_CELLS))
        for row, column in ((row, column) for row in rows for column in columns if (row, column) != (top, left)):
            self.anchors[Place(row, column)] = Place(top, left)
            if (covered := self.text(row, column)) not in ("", text):
                self.comments[Place(row, column)] = covered
            self.clear(row, column)

    def filled_by(self, fill: Callable[["Grid"], None]) -> "Grid":
        """A sheet that is over a limit does not keep the workbook's other sheets from being read."""
        try:
            fill(self)
        except InputError as error:
            self.rows, self.refusal = {}, tr("sheet “{name}”: {cause}", name=self.sheet, cause=error.cause)
        self.rows = dict(sorted(self.rows.items()))
        return self


def tidied(text: str) -> str:
    return text.translate(_INVISIBLE).strip()


def raised(text: str) -> str:
    """A superscript, so that a footnote's ¹ cannot pass for one more digit."""
    return text.translate(_RAISED)


def error_content(error: str) -> Content:
    return Content(error or "#", fault=tr("the cell holds the error {error}", error=error))


def is_total(formula: str, row: int, column: int) -> bool:
    match = _TOTAL.search(re.sub(r"[$ \[\]]|(?<![A-Z])\.", "", formula.upper()))
    return match is not None and match[1] == column_letters(column) and int(match[2]) < int(match[3]) < row


def check_sheet_count(count: int) -> None:
    if count > MOST_SHEETS:
        raise InputError(tr("more than {limit} sheets", limit=MOST_SHEETS))
