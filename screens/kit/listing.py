"""A list with a cursor."""

from collections.abc import Sequence

from rich.cells import cell_len

from masslab.calc.forms.words import Words
from masslab.io.documents.columns import row_lines
from masslab.io.documents.wrapping import wrapped
from masslab.screens.kit.keys import Key
from masslab.screens.kit.lines import CURRENT, LABEL, Line, Span, fitted, paragraph_lines
from masslab.screens.kit.screen import Desk, Screen

_LEAST_TEXT = 10


class Listing(Screen):
    head: Sequence[Words] = ()
    align = ""  # as a document table's; left where it is too short
    wraps = False  # all rows are shown whole where there is room, and not only the one at the cursor
    empty: Words = ""  # says what to do next

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.cursor = 0
        self._page = 10

    def count(self) -> int:
        raise NotImplementedError

    def cells(self, position: int) -> Sequence[Words]:
        raise NotImplementedError

    def choose(self, position: int) -> None:
        raise NotImplementedError

    def handle(self, key: Key) -> None:
        steps = {
            "up": -1,
            "down": 1,
            "pageup": -self._page,
            "pagedown": self._page,
            "home": -self.count(),
            "end": self.count(),
        }
        if key.name in steps:
            self.cursor = max(0, min(self.count() - 1, self.cursor + steps[key.name]))
        elif key.name == "enter":
            if self.count():
                self.tell("")
                self.choose(min(self.cursor, self.count() - 1))
        else:
            super().handle(key)

    def body(self, width: int, height: int) -> Sequence[Line]:
        if not self.count():
            return [[], *paragraph_lines(self.say(self.empty), width)]
        # Whole pages, so that a row keeps its place on the screen.
        self._page = max(1, height - bool(self.head))
        self.cursor = min(self.cursor, self.count() - 1)
        first = self.cursor - self.cursor % self._page
        positions = range(first, min(self.count(), first + self._page))
        rows = [[self.say(cell) for cell in self.cells(position)] for position in positions]
        head = [[self.say(cell) for cell in self.head]] if self.head else []
        align = self.align.ljust(len(rows[0]), "l")
        widths, gap = _widths(head, rows, align, width - 2)
        here = self.cursor - first

        def whole(row: Sequence[str]) -> list[str]:
            return ["".join(cells) for cells in row_lines(row, dict(enumerate(widths)), align, gap)]

        def cut(row: Sequence[str]) -> list[str]:
            cells = (cell.replace("\n", " ") for cell in row)
            return [(" " * gap).join(fitted(*cell) for cell in zip(cells, widths, align, strict=True))]

        top: list[Line] = [[Span(f"  {text}", LABEL)] for row in head for text in whole(row)]
        if self.wraps and len(lines := _row_lines(list(map(whole, rows)), here)) <= height - len(top):
            return [*top, *lines]
        too_long = [cell for cell, room in zip(rows[here], widths, strict=True) if cell_len(cell) > room]
        rest: list[Line] = [[Span("  | ", LABEL), Span(text)] for cell in too_long for text in wrapped(cell, width - 4)]
        lines = _row_lines(list(map(cut, rows)), here)
        lines[here + 1 : here + 1] = rest
        hidden = min(here, max(0, len(top) + here + 1 + len(rest) - height))
        return [*top, *lines[hidden:]]


def _row_lines(rows: Sequence[Sequence[str]], here: int) -> list[Line]:
    return [
        [Span("> " if place == here and not depth else "  "), Span(text, CURRENT if place == here else "")]
        for place, texts in enumerate(rows)
        for depth, text in enumerate(texts)
    ]


def _widths(
    head: Sequence[Sequence[str]], rows: Sequence[Sequence[str]], align: str, width: int
) -> tuple[list[int], int]:
    """And the gap between the columns. The widest text gives way first, and numbers last."""
    widths = [max(map(cell_len, column)) for column in zip(*head, *rows, strict=True)]
    gap = 2 if sum(widths) + 2 * (len(widths) - 1) <= width else 1
    while sum(widths) + gap * (len(widths) - 1) > width:
        texts = [
            place for place, side in enumerate(align[: len(widths)]) if side != "r" and widths[place] > _LEAST_TEXT
        ]
        widths[max(texts or range(len(widths)), key=widths.__getitem__)] -= 1
    return widths, gap
