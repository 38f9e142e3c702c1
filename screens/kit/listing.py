"""A list with a cursor."""

from collections.abc import Sequence

from rich.cells import cell_len

from masslab.calc.forms.words import Words
from masslab.screens.kit.keys import Key
from masslab.screens.kit.lines import CURRENT, LABEL, Line, Span, fitted, paragraph_lines
from masslab.screens.kit.screen import Desk, Screen


class Listing(Screen):
    head: Sequence[Words] = ()
    align = ""  # as a document table's; left where it is too short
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
        # Whole pages, since scrolling by a line repaints everything.
        self._page = max(1, height - bool(self.head))
        self.cursor = min(self.cursor, self.count() - 1)
        first = self.cursor - self.cursor % self._page
        positions = range(first, min(self.count(), first + self._page))
        rows = [[self.say(cell) for cell in self.cells(position)] for position in positions]
        head = [[self.say(cell) for cell in self.head]] if self.head else []
        widths = [max(cell_len(row[column]) for row in head + rows) for column in range(len(rows[0]))]
        gap = 2 if sum(widths) + 2 * len(widths) <= width else 1
        while sum(widths) + gap * (len(widths) - 1) > width - 2:
            widths[widths.index(max(widths))] -= 1

        def text(row: Sequence[str]) -> str:
            sides = self.align.ljust(len(widths), "l")
            return (" " * gap).join(fitted(*cell) for cell in zip(row, widths, sides, strict=True))

        lines: list[Line] = [[Span(f"  {text(row)}", LABEL)] for row in head]
        for position, row in zip(positions, rows, strict=True):
            current = position == self.cursor
            lines.append([Span("> " if current else "  "), Span(text(row), CURRENT if current else "")])
        return lines
