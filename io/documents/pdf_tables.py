"""Tables and labelled fields as strips."""

import re
from collections.abc import Sequence
from itertools import accumulate

from masslab.calc.forms.document import NOT_GIVEN, Fields, Table, cell_words
from masslab.io.documents.pdf_marks import (
    HEAVY_MM,
    MID_GREY,
    Mark,
    Pen,
    Shade,
    Spacing,
    Strip,
    Stroke,
    frame,
    leading,
    rule,
)
from masslab.io.documents.pdf_text import MM_PER_PT, on_one_line, stacked

_NUMBER = re.compile(r"(\(?[-+±]?\d+)((?:\.\d+)?\)?)")
_SMALLEST_PT = 5.5
_UNWRAPPED_WITHIN_PT = 1.0  # type may be this much smaller, if then nothing has to wrap
_SHORT_EMS, _LONGEST_WORD_EMS = 7.5, 13.0  # a cell this short is not wrapped, and a word this long may be broken
_ROWS_KEPT_WHOLE = 9

Lines = Sequence[str]


def _side_padding(size_pt: float) -> float:
    return max(0.6, (size_pt - 5) * 0.36)


def _row_height(cells: Sequence[Lines], size_pt: float, spacing: Spacing) -> float:
    return max(map(len, cells)) * leading(size_pt) + spacing.padding_mm


def _uprights(widths: Sequence[float], height: float) -> list[Mark]:
    return [Stroke(((x, 0), (x, height))) for x in accumulate(widths, initial=0.0)]


def field_strips(pen: Pen, fields: Fields, spacing: Spacing) -> list[Strip]:
    size_pt, share, strips = spacing.table_pt, pen.width / fields.columns, list[Strip]()
    pad = _side_padding(size_pt)
    widest = max(pen.text.width_mm(on_one_line(pen.text.say(label)), size_pt) for label, _ in fields.pairs)
    label_width = min(max(widest + 2 * pad, 22.0), share * 0.4)
    for start in range(0, len(fields.pairs), fields.columns):
        row = [cell for pair in fields.pairs[start : start + fields.columns] for cell in pair]
        widths = [label_width, share - label_width] * (len(row) // 2)
        widths[-1] += pen.width - sum(widths)
        cells = [pen.lines(cell, size_pt, width - 2 * pad) for cell, width in zip(row, widths, strict=True)]
        height = _row_height(cells, size_pt, spacing)
        marks = [*_uprights(widths, height), rule(0, 0, pen.width), rule(0, height, pen.width)]
        for place, (lines, x) in enumerate(zip(cells, accumulate(widths, initial=0.0), strict=False)):
            marks += [] if place % 2 else [Shade(x, 0, label_width, height)]
            marks += pen.put(lines, x + pad, (height - len(lines) * leading(size_pt)) / 2, 0, size_pt)
        strips.append(Strip(height, marks, gap=0 if strips else spacing.gap_mm))
    return strips


class _Grid:
    """A table in the largest type that lets it fit with no number or word broken."""

    def __init__(self, pen: Pen, table: Table, spacing: Spacing) -> None:
        self.pen, self.table, self.spacing = pen, table, spacing
        self.head = [stacked(pen.text.say(words)) for words in table.head]
        self.rows = [[pen.text.say(cell_words(cell)) for cell in row] for row in table.rows]
        columns = [{row[column] for row in self.rows} for column in range(len(self.head))]
        needs = [self._needs_ems(*each) for each in zip(self.head, columns, table.align, strict=True)]
        self.size_pt = spacing.table_pt
        if sum(self._mm(most, _UNWRAPPED_WITHIN_PT) for _, most in needs) <= pen.width:
            needs = [(most, most) for _, most in needs]
        while self.size_pt > _SMALLEST_PT and sum(self._mm(least) for least, _ in needs) > pen.width:
            self.size_pt -= 0.25
        self.pad = _side_padding(self.size_pt)
        self.widths = self._shared_out([self._mm(least) for least, _ in needs], [self._mm(most) for _, most in needs])
        self.lefts = list(accumulate(self.widths, initial=0.0))
        self.points = [self._point_mm(column, cells) for column, cells in enumerate(columns)]

    def _ems(self, text: str) -> float:
        return self.pen.text.width_mm(text, 1) / MM_PER_PT

    def _mm(self, ems: float, smaller_pt: float = 0.0) -> float:
        size_pt = self.size_pt - smaller_pt
        return ems * size_pt * MM_PER_PT + 2 * _side_padding(size_pt)

    def _needs_ems(self, head: str, cells: set[str], align: str) -> tuple[float, float]:
        """The least width of a column, and that at which nothing wraps."""
        widest = max(self._ems(on_one_line(cell)) for cell in cells)
        if parts := self._number_parts(cells) if align == "r" else []:
            widest = max(widest, sum(max(self._ems(part[side]) for part in parts) for side in (0, 1)))
        unwrapped = widest <= (2 * _SHORT_EMS if align == "r" else _SHORT_EMS)
        texts = [head] if unwrapped else [head, *cells]
        word = max(self.pen.text.longest_word_mm(text, 1) for text in texts) / MM_PER_PT
        least = max(min(word, _LONGEST_WORD_EMS), widest if unwrapped else _SHORT_EMS, min(self._ems(head), 2.0))
        if len(self.head) < 7:  # there is room to keep a short heading on one line
            least = max(least, min(self._ems(head), 6.0))
        return least, max(least, widest, self._ems(head))

    @staticmethod
    def _number_parts(cells: set[str]) -> list[tuple[str, str]]:
        return [(match[1], match[2]) for cell in cells if (match := _NUMBER.fullmatch(cell))]

    def _shared_out(self, least: Sequence[float], most: Sequence[float]) -> list[float]:
        room = self.pen.width
        if sum(most) <= room:
            return [width + (room - sum(most)) / len(most) for width in most]
        if sum(least) >= room:
            return [width * room / sum(least) for width in least]
        stretch = (room - sum(least)) / (sum(most) - sum(least))
        return [low + (high - low) * stretch for low, high in zip(least, most, strict=True)]

    def _point_mm(self, column: int, cells: set[str]) -> float | None:
        """Where the decimal points of a column of numbers line up, so that they stand in its middle."""
        parts = self._number_parts(cells) if self.table.align[column] == "r" else []
        if not parts:
            return None
        whole, rest = (max(self.pen.text.width_mm(part[side], self.size_pt) for part in parts) for side in (0, 1))
        slack = self.widths[column] - whole - rest
        return self.lefts[column] + slack / 2 + whole if slack >= 2 * self.pad - 0.01 else None

    def _wrapped(self, row: Sequence[str]) -> list[Lines]:
        inner = (width - 2 * self.pad for width in self.widths)
        return [self.pen.text.wrap(text, self.size_pt, width) for text, width in zip(row, inner, strict=True)]

    def _cell(self, column: int, lines: Lines, height: float, align: str, *, bold: bool = False) -> list[Mark]:
        top, point = (height - len(lines) * leading(self.size_pt)) / 2, self.points[column]
        if align == "r" and point is not None and len(lines) == 1 and (number := _NUMBER.fullmatch(lines[0])):
            x = point - self.pen.text.width_mm(number[1], self.size_pt)
            return self.pen.put(lines, x, top, 0, self.size_pt, bold=bold)
        if (align == "r" and point is not None) or list(lines) == [NOT_GIVEN]:
            align = "c"
        x, width = self.lefts[column] + self.pad, self.widths[column] - 2 * self.pad
        return self.pen.put(lines, x, top, width, self.size_pt, align, bold=bold)

    def _evenly_wrapped(self, text: str, width: float) -> Lines:
        """Into lines of like length, so that no character is left alone."""
        lines: list[str] = []
        for part in text.split("\n"):
            own, word = self.pen.text.wrap(part, self.size_pt, width), self.pen.text.longest_word_mm(part, self.size_pt)
            even = self.pen.text.width_mm(part, self.size_pt) / len(own) + self.size_pt * MM_PER_PT * 0.6
            narrower = self.pen.text.wrap(part, self.size_pt, min(width, max(even, word)))
            lines += narrower if len(narrower) == len(own) else own
        return lines

    def head_strip(self) -> Strip:
        cells = [
            self._evenly_wrapped(text, own - 2 * self.pad) for text, own in zip(self.head, self.widths, strict=True)
        ]
        width = self.pen.width
        height = _row_height(cells, self.size_pt, self.spacing)
        marks = [Shade(0, 0, width, height), *_uprights(self.widths, height), rule(0, 0, width), rule(0, height, width)]
        marks += [mark for column, lines in enumerate(cells) for mark in self._cell(column, lines, height, "c")]
        return Strip(height, marks, keep=True)

    def caption_strip(self) -> Strip:
        size_pt, width = self.spacing.table_pt, self.pen.width
        lines = self.pen.lines(self.table.caption, size_pt, width)
        return Strip(len(lines) * leading(size_pt) + 0.8, self.pen.put(lines, 0, 0, width, size_pt), keep=True)

    def row_strip(self, number: int) -> Strip:
        """A flagged row is bold, grey and framed, so that it stands out on any copy."""
        cells, flagged = self._wrapped(self.rows[number]), number in self.table.flagged
        height, width = _row_height(cells, self.size_pt, self.spacing), self.pen.width
        marks = _uprights(self.widths, height)
        if number + 1 in self.table.continued:
            below = zip(self.rows[number + 1], self.lefts, self.widths, strict=False)
            marks += [rule(x, height, own) for text, x, own in below if text]
        else:
            marks.append(rule(0, height, width))
        if flagged:
            marks += [Shade(0, 0, width, height, MID_GREY), *self._heavy_frame(number, height)]
        for column, (lines, align) in enumerate(zip(cells, self.table.align, strict=True)):
            marks += self._cell(column, lines, height, align, bold=flagged)
        return Strip(height, marks)

    def _heavy_frame(self, number: int, height: float) -> list[Mark]:
        """Open towards the other rows of the same entry."""
        width, continued = self.pen.width, self.table.continued
        if number not in continued and number + 1 not in continued:
            return [frame(0, 0, width, height, HEAVY_MM)]
        marks: list[Mark] = [Stroke(((x, 0), (x, height)), HEAVY_MM) for x in (0, width)]
        ends = ((0.0, number), (height, number + 1))
        return marks + [rule(0, y, width, HEAVY_MM) for y, row in ends if row not in continued]


def table_strips(pen: Pen, table: Table, spacing: Spacing) -> list[Strip]:
    grid, count = _Grid(pen, table, spacing), len(table.rows)
    head, rows = grid.head_strip(), [grid.row_strip(number) for number in range(count)]
    opening = [grid.caption_strip(), head] if table.caption else [head]
    if table.caption:
        head = Strip(head.height, head.marks, head=opening[0])
    opening[0].gap = spacing.gap_mm
    for number, row in enumerate(rows):
        row.head = head
        ends = count <= _ROWS_KEPT_WHOLE or number in (0, count - 2)  # no row is left alone on a page
        row.keep = number < count - 1 and (ends or number + 1 in table.continued)
    return [*opening, *rows]
