"""A form's blocks as lines, with the place of every box so that the arrow keys can find it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from rich.cells import cell_len

from masslab.calc.forms import document
from masslab.calc.forms.document import Block, Cell, Medium, Need, Slot
from masslab.calc.forms.plots import chart_lines
from masslab.calc.forms.words import Words
from masslab.io.documents.wrapping import wrapped
from masslab.screens.kit.lines import CURRENT, ERROR, LABEL, STRONG, WARNING, Line, Span, fitted, folded, heading_line

_READING_WIDTH = {False: 6, True: 11}  # by whether it has a unit; so that columns do not jump as values come in
_MARK_STYLES = {"!": ERROR, "?": WARNING}


class Place(NamedTuple):
    line: int
    column: int  # of its middle
    section_line: int  # the heading above it


class _Box(NamedTuple):
    text: str
    style: str = ""
    key: str = ""
    least: int = 0


_Row = tuple[_Box, ...]
_Laid = tuple[Sequence[Line], Mapping[str, tuple[int, int]]]


class _Piece(NamedTuple):
    """One block, laid out."""

    block: Block
    lines: Sequence[Line]
    places: Mapping[str, tuple[int, int]]  # a line of the piece, and a column
    marked: Sequence[tuple[bool, str]]  # for each of its boxes, whether it is the current one, and its mark


def _widths(heads: Sequence[_Row], rows: Sequence[_Row], align: str, width: int) -> tuple[tuple[int, ...], int]:
    """And the gap between columns. Spare room goes first, then text wraps, and numbers last of all."""
    columns = range(len(align))
    values = [max(cell_len(row[column].text) for row in rows) for column in columns]
    needed = [max([values[column], *(cell_len(head[column].text) for head in heads)]) for column in columns]
    widths = [max(needed[column], *(row[column].least for row in rows)) for column in columns]
    # A table of readings keeps its gap as they come in, or all of it would be painted again.
    gap = 2 if sum(widths if heads else needed) + 2 * len(needed) <= width else 1
    kept = [values[column] if align[column] == "r" else min(values[column], 10) for column in columns]
    for floor in (needed, [max(least, 4) for least in kept], [2] * len(align)):
        while sum(widths) + gap * len(widths) > width:
            spare = [column for column in columns if widths[column] > floor[column]]
            if not spare:
                break
            widths[max(spare, key=lambda column: widths[column])] -= 1
    return tuple(widths), gap


@lru_cache(maxsize=512)
def _row_lines(row: _Row, widths: tuple[int, ...], gap: int, align: str) -> tuple[list[Line], dict[str, int]]:
    """With the middle column of each box."""
    parts = [wrapped(box.text, width) for box, width in zip(row, widths, strict=True)]
    lines: list[Line] = []
    columns: dict[str, int] = {}
    for depth in range(max(map(len, parts))):
        line: list[Span] = []
        x = 0
        for column, (box, texts, width) in enumerate(zip(row, parts, widths, strict=True)):
            lead = gap if column else 1
            if box.key:
                columns[box.key] = x + lead + width // 2
            line.append(Span((">" if box.style == CURRENT and not depth else "").rjust(lead)))
            line.append(Span(fitted(texts[depth] if depth < len(texts) else "", width, align[column]), box.style))
            x += lead + width
        lines.append(line)
    return lines, columns


class FormLayout:
    def __init__(
        self,
        blocks: Sequence[Block],
        width: int,
        say: Callable[[Words], str],
        current: str,
        marks: Mapping[str, str],
        earlier: "FormLayout | None" = None,
    ) -> None:
        """`marks` holds `!` for a key in error and `?` for a doubted one.

        An `earlier` layout, of the same width and language, gives the blocks that have not changed.
        """
        self.lines: list[Line] = []
        self.places: dict[str, Place] = {}
        self.results: tuple[int, int] | None = None  # the first and last line of the section that holds them
        self._width, self._say, self._current, self._marks = width, say, current, marks
        self._pieces: list[_Piece] = []
        known, section = earlier._pieces if earlier else [], 0
        end = blocks.index(document.RESULTS) if document.RESULTS in blocks else 0
        ordered = (*sorted(blocks[:end], key=lambda block: block.after_readings), *blocks[end:])
        for number, block in enumerate(block for block in ordered if Medium.SHEET in block.medium):
            piece = known[number] if number < len(known) else None
            if piece is None or piece.marked != self._marked(piece.places) or piece.block != block:
                lines, places = self._laid_out(block)
                piece = _Piece(block, lines, places, self._marked(places))
            start = len(self.lines)
            section = start if isinstance(block, document.Heading) else section
            self.places |= {key: Place(start + line, column, section) for key, (line, column) in piece.places.items()}
            self.lines += piece.lines
            self._pieces.append(piece)
            if block == document.RESULTS or (self.results and self.results[0] == section):
                self.results = section, len(self.lines) - 1

    def _marked(self, keys: Iterable[str]) -> list[tuple[bool, str]]:
        return [(key == self._current, self._marks.get(key, "")) for key in keys]

    def _laid_out(self, block: Block) -> _Laid:
        match block:
            case document.Heading(text):
                return folded([heading_line(self._say(text), self._say("─"))], self._width), {}
            case document.Paragraph(text, strong):
                return [[Span(f" {line}", STRONG * strong)] for line in wrapped(self._say(text), self._width - 1)], {}
            case document.Drawing(lines):
                return folded(([Span(f" {self._say(line)}")] for line in lines), self._width), {}
            case document.Chart():
                drawn = [block.title, *chart_lines(block, self._width - 1)]
                return folded(([Span(f" {self._say(line)}")] for line in drawn), self._width), {}
            case document.Fields(pairs, columns) if pairs:
                return self._fields(pairs, columns)
            case document.Table(rows=rows) if rows:
                return self._table(block)
        return [], {}

    def _box(self, cell: Cell, least: int = 0) -> _Box:
        """`least` is the room for a cell that is no box."""
        if not isinstance(cell, Slot):
            return _Box(self._say(cell), least=least)
        mark = self._marks.get(cell.key, "")
        text = self._say(cell.shown) or ("." if cell.need is Need.OPTIONAL else "___")
        style = CURRENT if cell.key == self._current else _MARK_STYLES.get(mark, "")
        return _Box(text + mark, style, cell.key, _READING_WIDTH[bool(cell.unit)] if cell.is_reading else 3)

    def _table(self, table: document.Table) -> _Laid:
        least = 0
        if reading := next((cell for cell in table.rows[0] if isinstance(cell, Slot) and cell.is_reading), None):
            # What is worked out from the readings gets its room before it is known.
            least = _READING_WIDTH[bool(reading.unit)] + (-2 if reading.unit else 2)
        rooms = [least if side == "r" else 0 for side in table.align]
        rows = [tuple(self._box(*each) for each in zip(row, rooms, strict=True)) for row in table.rows]
        heads = [tuple(_Box(self._say(cell), LABEL) for cell in table.head)] if any(table.head) else []
        return self._grid(heads, rows, table.align)

    def _fields(self, pairs: Sequence[tuple[Words, Cell]], columns: int) -> _Laid:
        columns += columns > 1 and self._width >= 130
        share = 20 if columns > 1 else 30  # fixed, so that the next column stays put
        boxes: list[_Box] = []
        for label, cell in (*pairs, *[("", "")] * (-len(pairs) % columns)):
            boxes += [_Box(self._say(label), LABEL), self._box(cell)._replace(least=share)]
        rows = [tuple(boxes[start : start + 2 * columns]) for start in range(0, len(boxes), 2 * columns)]
        return self._grid([], rows, "l" * 2 * columns)

    def _grid(self, heads: Sequence[_Row], rows: Sequence[_Row], align: str) -> _Laid:
        widths, gap = _widths(heads, rows, align, self._width)
        lines: list[Line] = []
        places: dict[str, tuple[int, int]] = {}
        for row in (*heads, *rows):
            own, columns = _row_lines(row, widths, gap, align)
            places |= {key: (len(lines), column) for key, column in columns.items()}
            lines += own
        return lines, places

    @property
    def first_after_results(self) -> str | None:
        return next((key for key, place in self.places.items() if self.results and place.line > self.results[0]), None)

    def neighbour(self, key: str, direction: str) -> str | None:
        """The box that an arrow key leads to."""
        order = list(self.places)
        if key not in self.places:
            return None
        if direction in ("left", "right"):
            position = order.index(key) + (1 if direction == "right" else -1)
            return order[position] if 0 <= position < len(order) else None
        here, sign = self.places[key], 1 if direction == "down" else -1
        beyond = [other for other, place in self.places.items() if (place.line - here.line) * sign > 0]
        return min(
            beyond,
            key=lambda other: (abs(self.places[other].line - here.line), abs(self.places[other].column - here.column)),
            default=None,
        )
