"""Headings, fields and tables: what the screen, the command line and the PDF all draw."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, Flag, auto
from fractions import Fraction
from typing import NamedTuple

from masslab.calc.forms.fields import Field, Reading
from masslab.calc.forms.words import Words, tr


class Need(Enum):
    REQUIRED = auto()
    ASKED = auto()  # the sheet stops here, and Enter skips it
    OPTIONAL = auto()  # reached with the arrow keys only


class Medium(Flag):
    """Where a block appears."""

    SHEET = auto()  # the entry sheet
    TERMINAL = auto()  # a document drawn by rich
    PDF = auto()
    SCREEN = SHEET | TERMINAL
    PAPER = TERMINAL | PDF
    ALL = SHEET | TERMINAL | PDF


@dataclass(frozen=True)
class Pans:
    """What is on the balance for a reading, by the keys of the record's entries, such as `test.0`."""

    load: Sequence[str] = ()  # on the only pan, or the right one
    left: Sequence[str] = ()
    added_mg: Fraction = Fraction(0)  # small weights and r with the load, less those on the left
    in_water: bool = False  # the first of the load hangs there


@dataclass(frozen=True)
class Slot:
    """A box on a form. On a sheet it takes a value; on paper it prints `shown`."""

    key: str
    kind: Field
    value: str
    shown: Words
    need: Need = Need.REQUIRED
    unit: str = ""  # of a bare number typed here
    prompt: Words = ""  # what to do or load; the field's label if empty
    default: str = ""  # what Enter takes
    options: Mapping[str, Words] = field(default_factory=dict)
    register: str = ""  # offers that register's entries
    load_mg: Fraction | None = None  # what should be on the pan, for the simulator and for choosing standards
    pans: Pans | None = None
    turn: int = 0  # slots are asked by turn, then in the order of the form

    @property
    def is_reading(self) -> bool:
        return isinstance(self.kind, Reading)


Cell = Words | Slot


@dataclass(frozen=True, kw_only=True)
class Block:
    medium: Medium = Medium.ALL
    after_readings: bool = False  # a sheet shows it just above the results, so that it need not scroll back


@dataclass(frozen=True)
class Heading(Block):
    text: Words


@dataclass(frozen=True)
class Paragraph(Block):
    text: Words
    strong: bool = False


@dataclass(frozen=True)
class Fields(Block):
    """Labelled values, `columns` to a line."""

    pairs: Sequence[tuple[Words, Cell]]
    columns: int = 2


@dataclass(frozen=True)
class Table(Block):
    """`align` has one of `l`, `c`, `r` for each column; numbers (`r`) are never wrapped if text can be."""

    head: Sequence[Words]
    rows: Sequence[Sequence[Cell]]
    align: str
    flagged: frozenset[int] = frozenset()  # rows that must stand out on paper
    continued: frozenset[int] = frozenset()  # rows whose empty cells belong to the row above
    caption: Words = ""  # on paper, above the head, and repeated with it


@dataclass(frozen=True)
class Drawing(Block):
    """Fixed-width art, for terminals only."""

    lines: Sequence[Words]


class Dot(NamedTuple):
    x: float
    y: float
    alarm: int = 0  # 1 for a warning, 2 for an action


class Level(NamedTuple):
    """A line across a chart."""

    y: float
    name: Words
    alarm: int = 0


@dataclass(frozen=True, kw_only=True)
class Chart(Block):
    """Characters on a terminal, and strokes on paper."""

    title: Words
    extent: tuple[float, float]  # of x
    ticks: Sequence[tuple[float, str]]
    places: int  # of y
    traces: Sequence[Sequence[tuple[float, float]]] = ()  # each is one unbroken line
    dots: Sequence[Dot] = ()
    levels: Sequence[Level] = ()
    spans: Sequence[tuple[float, float]] = ()  # stretches of x that are marked
    rows: int = 7  # its height on a terminal, to which that on paper is in proportion

    @property
    def bounds(self) -> tuple[float, float]:
        """Of y, and at least two last digits apart."""
        values = [*(y for trace in self.traces for _, y in trace), *(each.y for each in self.dots)]
        values += [each.y for each in self.levels]
        low, high = min(values, default=0.0), max(values, default=0.0)
        margin = max(0.0, 2 * 10.0**-self.places - (high - low)) / 2
        return low - margin, high + margin

    def share_of(self, x: float) -> float:
        """From 0 at its left to 1 at its right."""
        left, right = self.extent
        return min(1.0, max(0.0, (x - left) / (right - left))) if right > left else 0.5


@dataclass(frozen=True)
class Wires(Block):
    """Sketches of wire weights, on paper only: the name of each, its segments and its hooks."""

    weights: Sequence[tuple[Words, int, int]]


@dataclass(frozen=True)
class EndMark(Block):
    """Nothing may be added below it."""


@dataclass(frozen=True)
class Signatures(Block):
    """A line to sign for each role, with the printed name where it is known."""

    roles: Sequence[tuple[Words, str]]


@dataclass(frozen=True)
class Cover(Block):
    """A certificate's first page."""

    lab: Sequence[str]
    pairs: Sequence[tuple[Words, Words]]
    signatures: Signatures
    dates: Sequence[tuple[Words, Words]]
    footer: Sequence[Sequence[Words]]  # the entries of each line
    seal: Words
    remarks: Sequence[Words] = ()  # in a frame, under the number
    logo: str = ""  # a PNG in base64


@dataclass(frozen=True)
class Part(Block):
    """Starts a new page under its own title."""

    title: Words


@dataclass(frozen=True)
class Document:
    title: Words
    blocks: Sequence[Block]
    number: str = ""  # on every page
    lab: str = ""
    watermarks: Sequence[Words] = ()
    landscape: bool = False
    dense: bool = False  # a form of many figures, in small print
    numbered_as: Words = ""  # how a page's head says the number, if not bare
    terms: Mapping[str, str] = field(default_factory=dict)  # its own words for the program's


NOT_GIVEN = "/"
"""In a box of a document that has nothing to state, so that nothing can be written in later."""
DATE = tr("{year}-{month:02}-{day:02}")


def date_words(day: str) -> Words:
    """An ISO date as each language writes it on a document. Anything else stays as it is."""
    match = re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", day)
    if match is None:
        return day
    return replace(DATE, values=tuple(zip(("year", "month", "day"), map(int, match.groups()), strict=True)))


RESULTS = Heading(tr("Results"))
"""A finished sheet brings this section into view."""


def slots_of(blocks: Sequence[Block]) -> Iterator[Slot]:
    """In the order of the form."""
    for block in blocks:
        if Medium.SHEET not in block.medium:
            continue
        if isinstance(block, Fields):
            yield from (cell for _, cell in block.pairs if isinstance(cell, Slot))
        elif isinstance(block, Table):
            yield from (cell for row in block.rows for cell in row if isinstance(cell, Slot))


def cell_words(cell: Cell) -> Words:
    return cell.shown if isinstance(cell, Slot) else cell


def _unused(cells: Sequence[Cell]) -> bool:
    slots = [cell for cell in cells if isinstance(cell, Slot)]
    return bool(slots) and all(slot.shown == "" and slot.need is not Need.REQUIRED for slot in slots)


def for_reading(blocks: Sequence[Block], medium: Medium) -> Iterator[Block]:
    """That medium's blocks, without the optional boxes and rows that were left empty."""
    for block in blocks:
        if medium not in block.medium:
            continue
        if isinstance(block, Fields):
            pairs = [pair for pair in block.pairs if pair[1] != "" and not _unused(pair)]
            if pairs:
                yield Fields(pairs, block.columns)
        elif isinstance(block, Table):
            rows = [row for row in block.rows if not _unused(row)]
            if rows:
                yield replace(block, rows=rows)
        else:
            yield block
