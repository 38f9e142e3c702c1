"""A form's blocks as lines, with the place of every box so that the arrow keys can find it."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from rich.cells import cell_len

from masslab.calc.forms import document
from masslab.calc.forms.document import Block, Cell, Medium, Need, Slot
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


_broken = lru_cache(maxsize=2048)(wrapped)


class FormLayout:
    def __init__(
        self,
        blocks: Sequence[Block],
        width: int,
        say: Callable[[Words], str],
        current: str,
        marks: Mapping[str, str],
    ) -> None:
        """`marks` holds `!` for a key in error and `?` for a doubted one."""
        self.lines: list[Line] = []
        self.places: dict[str, Place] = {}
        self._width, self._say, self._current, self._marks, self._section = width, say, current, marks, 0
        self.results: tuple[int, int] | None = None  # the first and last line of the section that holds them
        end = blocks.index(document.RESULTS) if document.RESULTS in blocks else 0
        for block in (*sorted(blocks[:end], key=lambda block: block.after_readings), *blocks[end:]):
            if Medium.SHEET in block.medium:
                self._block(block)
                if block == document.RESULTS or (self.results and self.results[0] == self._section):
                    self.results = self._section, len(self.lines) - 1

    def _block(self, block: Block) -> None:
        match block:
            case document.Heading(text):
                self._section = len(self.lines)
                self.lines += folded([heading_line(self._say(text), self._say("─"))], self._width)
            case document.Paragraph(text, strong):
                self.lines += [
                    [Span(f" {line}", STRONG * strong)] for line in wrapped(self._say(text), self._width - 1)
                ]
            case document.Drawing(lines):
                self.lines += folded(([Span(f" {self._say(line)}")] for line in lines), self._width)
            case document.Fields(pairs, columns):
                self._fields(pairs, columns)
            case document.Table(head, rows, align) if rows:
                boxes = [[self._box(cell) for cell in row] for row in rows]
                if reading := next((cell for cell in rows[0] if isinstance(cell, Slot) and cell.is_reading), None):
                    # What is worked out from the readings gets its room before it is known.
                    least = _READING_WIDTH[bool(reading.unit)] + (-2 if reading.unit else 2)
                    boxes = [
                        [
                            box._replace(least=box.least or least * (side == "r"))
                            for box, side in zip(row, align, strict=True)
                        ]
                        for row in boxes
                    ]
                heads = [[_Box(self._say(cell), LABEL) for cell in head]] if any(head) else []
                self._grid(heads, boxes, align)

    def _box(self, cell: Cell) -> _Box:
        if not isinstance(cell, Slot):
            return _Box(self._say(cell))
        mark = self._marks.get(cell.key, "")
        text = self._say(cell.shown) or ("." if cell.need is Need.OPTIONAL else "___")
        style = CURRENT if cell.key == self._current else _MARK_STYLES.get(mark, "")
        return _Box(text + mark, style, cell.key, _READING_WIDTH[bool(cell.unit)] if cell.is_reading else 3)

    def _fields(self, pairs: Sequence[tuple[Words, Cell]], columns: int) -> None:
        boxes = [box for label, cell in pairs for box in (_Box(self._say(label), LABEL), self._box(cell))]
        columns += columns > 1 and self._width >= 130
        boxes += [_Box("")] * (-len(boxes) % (2 * columns))
        rows = [boxes[start : start + 2 * columns] for start in range(0, len(boxes), 2 * columns)]
        for row in rows:  # values get a fixed share, so that the next column stays put
            for place in range(1, len(row), 2):
                row[place] = row[place]._replace(least=20 if columns > 1 else 30)
        if rows:
            self._grid([], rows, "l" * 2 * columns)

    def _widths(
        self, heads: Sequence[Sequence[_Box]], rows: Sequence[Sequence[_Box]], align: str
    ) -> tuple[list[int], int]:
        """Spare room goes first, then text wraps, and numbers last of all."""
        columns = range(len(align))
        values = [max(cell_len(row[column].text) for row in rows) for column in columns]
        needed = [max([values[column], *(cell_len(head[column].text) for head in heads)]) for column in columns]
        widths = [max(needed[column], *(row[column].least for row in rows)) for column in columns]
        # A table of readings keeps its gap as they come in, or all of it would be painted again.
        gap = 2 if sum(widths if heads else needed) + 2 * len(needed) <= self._width else 1
        kept = [values[column] if align[column] == "r" else min(values[column], 10) for column in columns]
        for floor in (needed, [max(least, 4) for least in kept], [2] * len(align)):
            while sum(widths) + gap * len(widths) > self._width:
                spare = [column for column in columns if widths[column] > floor[column]]
                if not spare:
                    break
                widths[max(spare, key=lambda column: widths[column])] -= 1
        return widths, gap

    def _grid(self, heads: Sequence[Sequence[_Box]], rows: Sequence[Sequence[_Box]], align: str) -> None:
        widths, gap = self._widths(heads, rows, align)
        for row in (*heads, *rows):
            parts = [_broken(box.text, width) for box, width in zip(row, widths, strict=True)]
            for depth in range(max(map(len, parts))):
                line: list[Span] = []
                x = 0
                for column, (box, lines, width) in enumerate(zip(row, parts, widths, strict=True)):
                    lead = gap if column else 1
                    if box.key and not depth:
                        self.places[box.key] = Place(len(self.lines), x + lead + width // 2, self._section)
                    line.append(Span((">" if box.style == CURRENT and not depth else "").rjust(lead)))
                    line.append(
                        Span(fitted(lines[depth] if depth < len(lines) else "", width, align[column]), box.style)
                    )
                    x += lead + width
                self.lines.append(line)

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
