"""The kinds of table that can be asked for, and the cells that come back, each knowing where it is."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

from masslab.calc.forms.fields import Date, Field, Number, Quantity
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, Words, tr
from masslab.io.exchange.cells.grid import DAY_ZERO_1900, Place
from masslab.io.exchange.headings import Column, Heading, read_heading
from masslab.io.exchange.spreadsheets.questions import Account, QuestionError

_DAY_NUMBER = re.compile(r"[2-7][0-9]{4}")  # 1954 to 2119
_GROUPED_DIGITS = re.compile(
    r"[+±-]? *(?:(?:[0-9]{1,3}(?: [0-9]{3})+|[0-9]+)\.[0-9]{3}(?: [0-9]{3})* [0-9]{1,3}|[0-9]{1,3}(?: 000)+)(?![0-9])"
)

UNIT = Column("unit", Field(tr("Unit")), "units|reading unit|读数单位|计量单位")
ROW_NUMBER = Column(
    "row", Field(tr("Row number")), "序号|次数|行|no|#|n|cycle|run|item|循环|循环次数|测量次数|组次|次序|顺序"
)
REMARK = Column("remark", Field(tr("Remarks")), "remarks|note|notes|comment|comments|status|备注|说明|注|状态|外观")
UNKNOWN = Column("", Field(tr("not recognised")))
LEFT_OUT = Column(
    "ignore",
    Field(tr("left out")),
    "mpe|tolerance|verdict|result|time|temperature|temp|humidity|rh|pressure|operator|price|phone|shape|"
    "最大允许误差|允许误差|允差|质量允差|结论|检定结论|时间|温度|湿度|相对湿度|气压|大气压|检定员|单价|金额|费用|电话|形状",
)
NOT_READ = (ROW_NUMBER, REMARK, UNKNOWN, LEFT_OUT)


@dataclass(frozen=True, eq=False)
class Layout:
    """The columns that a kind of file may have. A heading row needs one of the `required`."""

    name: str
    columns: Sequence[Column]
    required: Sequence[str]
    above: Sequence[Column] = ()  # may stand outside the table, as a label and its value
    doubtful: Mapping[str, Words] = field(default_factory=dict)
    unused: Sequence[Column] = ()  # known to have no bearing on what is stored
    ordered: bool = False  # a value's meaning comes from its position, and a heading may come twice, as in A B B A
    loads: Sequence[str] = ()  # the columns whose headings name a load, as the cells of a Load column do
    turns_at: Sequence[str] = ()  # a row that begins with one of these headings may run across
    fallback: "Layout | None" = None  # with vaguer headings, for a file that has none of the `required`

    @cached_property
    def _known(self) -> dict[str, Heading | None]:
        return {}

    @cached_property
    def names_in_prose(self) -> list[tuple[str, Column]]:
        """Of the columns with a unit, longest first, without those that a sentence could hold by chance."""
        columns = (column for column in self.columns if column.has_unit and column.key not in self.loads)
        names = [(name, column) for column in columns for name in column.names]
        telling = (pair for pair in names if len(pair[0]) > (3 if pair[0].isascii() else 1))
        return sorted(telling, key=lambda pair: (-len(pair[0]), pair[0]))

    def heading(self, text: str) -> Heading | None:
        if text not in self._known:
            columns = (*self.columns, UNIT, ROW_NUMBER, REMARK, *self.unused, LEFT_OUT)
            self._known[text] = read_heading(text, columns, self.doubtful)
        return self._known[text]

    def label(self, text: str) -> Heading | None:
        return read_heading(re.split(r"[:：]", text)[0], self.above, {})

    def reads(self, column: Column) -> bool:
        return column in self.columns or column is UNIT

    def requires(self, heading: Heading | None) -> bool:
        return heading is not None and heading.column in self.columns and heading.column.key in self.required


@dataclass(frozen=True)
class Cell:
    text: str
    place: Place
    heading: Heading
    fault: Words = ""
    line: Place | None = None  # its row of the table, which is a column of the sheet if the table runs across
    day_zero: date = DAY_ZERO_1900
    marked_empty: bool = False  # by a dash or the like

    @property
    def row(self) -> int:
        return self.place.row or 0

    @property
    def key(self) -> str:
        return self.heading.column.key

    def error(self, cause: Words, accept: Words = "", alike: Sequence["Cell"] = ()) -> QuestionError:
        ways = [[self.place]] if self.text and self.heading.column.key != "nominal" and self.row else []
        return QuestionError(
            self.place,
            cause,
            heading=self.heading.text,
            accept=accept,
            leave_out=[*ways, *([[self.line]] if self.line else [])],
            columns=[self.heading],
            alike=[cell.place for cell in alike],
        )

    @property
    def figure(self) -> str:
        """Its text without the spaces of `200.000 12`."""
        text = narrow(self.text)
        grouped = _GROUPED_DIGITS.match(text)
        return grouped[0].replace(" ", "") + text[grouped.end() :] if grouped else self.text

    def value(self) -> str:
        """The text to store. A unit in the cell outranks the one in the heading."""
        kind = self.heading.column.kind
        text = self.figure if isinstance(kind, Number) else self.text
        if isinstance(kind, Date) and _DAY_NUMBER.fullmatch(text):
            text = (self.day_zero + timedelta(int(text))).isoformat()
        try:
            if self.fault:
                raise InputError(self.fault)
            return cleaned(kind, text, "", self.heading.unit if isinstance(kind, Quantity) else "")
        except InputError as error:
            raise self.error(error.cause) from None


Row = Sequence[Cell]
"""A cell for each column that is read, empty or not."""


def cell_of(row: Row, key: str) -> Cell | None:
    return next((cell for cell in row if cell.key == key), None)


@dataclass(frozen=True)
class Gap:
    before: int  # the position among the rows of the one that follows it
    place: Place
    is_blank: bool  # a wholly empty row


@dataclass
class Table:
    """The rows of all of a sheet's tables: from the top down, and those side by side from left to right."""

    account: Account
    rows: list[Row] = field(default_factory=list)
    headings: list[Heading] = field(default_factory=list)  # read or not
    above: list[Cell] = field(default_factory=list)  # values that stand outside the tables
    counts: list[Cell] = field(default_factory=list)  # how many weights the sheet says that it lists
    hints: dict[str, QuestionError] = field(default_factory=dict)  # to be asked if that value is not given
    remarks: list[Cell] = field(default_factory=list)  # the text that was left out
    gaps: list[Gap] = field(default_factory=list)
    learnt: dict[str, dict[str, str]] = field(default_factory=dict)  # what the user said of these headings

    def rows_above(self, cell: Cell) -> int:
        return sum(row[0].row < cell.row for row in self.rows)
