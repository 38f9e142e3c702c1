"""What a page is drawn with. Lengths are in mm, from the left margin and from the top of a strip."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from masslab.calc.forms.document import Cell, cell_words
from masslab.io.documents.pdf_text import MM_PER_PT, Typesetter

THIN_MM, HEAVY_MM = 0.15, 0.5
LIGHT_GREY, MID_GREY = 243, 222


class Line(NamedTuple):
    x: float
    baseline: float
    text: str
    size_pt: float
    bold: bool = False


class Stroke(NamedTuple):
    points: Sequence[tuple[float, float]]
    weight_mm: float = THIN_MM


class Shade(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    grey: int = LIGHT_GREY


class Picture(NamedTuple):
    """As large as fits the box, in its middle."""

    x: float
    y: float
    width: float
    height: float
    png_base64: str


Mark = Line | Stroke | Shade | Picture


@dataclass
class Strip:
    """A slice across the page, which is never broken."""

    height: float
    marks: Sequence[Mark]
    gap: float = 0.0  # above it, except at the top of a page
    keep: bool = False  # with the next one
    opens: bool = False  # a section, and so is a good place for a new page
    head: "Strip | None" = None  # repeated above it at the top of a page


class Spacing(NamedTuple):
    body_pt: float
    table_pt: float
    padding_mm: float  # that a table's row has beside its text, in height
    gap_mm: float  # between blocks


def leading(size_pt: float) -> float:
    return size_pt * MM_PER_PT * 1.3


def rule(x: float, y: float, width: float, weight_mm: float = THIN_MM) -> Stroke:
    return Stroke(((x, y), (x + width, y)), weight_mm)


def frame(x: float, y: float, width: float, height: float, weight_mm: float = THIN_MM) -> Stroke:
    return Stroke(((x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)), weight_mm)


@dataclass(frozen=True)
class Pen:
    """Sets text between the margins."""

    text: Typesetter
    width: float

    def lines(self, cell: Cell, size_pt: float, width: float) -> Sequence[str]:
        return self.text.wrap(self.text.say(cell_words(cell)), size_pt, width)

    def put(
        self,
        lines: Sequence[str],
        x: float,
        y: float,
        width: float,
        size_pt: float,
        align: str = "l",
        *,
        bold: bool = False,
    ) -> list[Mark]:
        marks: list[Mark] = []
        for number, line in enumerate(lines):
            slack = 0 if align == "l" else width - self.text.width_mm(line, size_pt)
            baseline = y + (number + 0.78) * leading(size_pt)
            if line:
                marks.append(Line(x + slack / (2 if align == "c" else 1), baseline, line, size_pt, bold))
        return marks
