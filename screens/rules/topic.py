"""The settings of one topic, each beside its standing."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest

from rich.cells import cell_len

from masslab.calc.forms.words import tr
from masslab.calc.rules.review.rows import Row, rows_of
from masslab.calc.rules.review.topics import Topic
from masslab.calc.rules.rulebook import Rules, Standing
from masslab.calc.rules.values import CLASSES, OF_A_CLASS
from masslab.io.documents.wrapping import wrapped
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import CURRENT, GOOD, LABEL, STRONG, WARNING, Line, Span, fitted, paragraph_lines
from masslab.screens.rules import editing
from masslab.screens.rules.opened import OpenSet
from masslab.screens.rules.pages import Pages, Step

_WIDEST_SCOPE, _WIDEST_STANDING, _MARGINS = 24, 32, 8


def standing_style(standing: Standing | None) -> str:
    return {"own": GOOD, "weak": WARNING, "not-found": WARNING}.get(standing.kind if standing else "", "")


class TopicScreen(Pages):
    help = tr(
        "Classes that agree share a line, and Enter changes the value for all of them. To change it for other "
        "classes, press e. A dash means that nothing is demanded."
    )

    def __init__(self, opened: OpenSet, topic: Topic, step: Step | None = None) -> None:
        super().__init__(opened, topic.title, topic.note, step)
        self._topic, self.cursor = topic, 0
        self._shown: Rules | None = None
        self.rows: list[Row] = []
        self._firsts = [0]  # the first row of each page
        self.resumed()

    def resumed(self) -> None:
        """The cursor stays on its setting and class, though the lines may now be grouped otherwise."""
        self.opened.refresh()
        if self._shown is self.opened.rules:
            return
        place = self.rows[self.cursor].places[0] if self.rows else None
        self._shown, self.rows = self.opened.rules, rows_of(self.opened.rules, self._topic)
        found = (position for position, row in enumerate(self.rows) if place in row.places)
        self.cursor = next(found, min(self.cursor, len(self.rows) - 1))

    def actions(self) -> list[Action]:
        row, opened = self.rows[self.cursor], self.opened
        by_class = partial(opened.before_change, partial(editing.ask_classes, opened, row))
        new_term = partial(opened.before_change, partial(editing.ask_term, opened))
        return [
            *([Action(keys.EDIT, tr("Choose the classes"), by_class)] if row.key in OF_A_CLASS else []),
            *([Action(keys.NEW, tr("New term"), new_term)] if "terms" in self._topic.labels else []),
        ]

    def move(self, key_name: str) -> bool:
        steps = {"up": -1, "down": 1, "home": -len(self.rows), "end": len(self.rows)}
        self.cursor = max(0, min(len(self.rows) - 1, self.cursor + steps.get(key_name, 0)))
        return key_name in steps

    def edit(self) -> None:
        if (row := self.rows[self.cursor]).key == CLASSES.key:
            self.opened.before_change(partial(editing.open_classes, self.opened))
        else:
            self.opened.before_change(partial(editing.ask_value, self.opened, row))

    def turn_to(self, page: int) -> None:
        self.cursor = self._firsts[min(page, len(self._firsts) - 1)]

    def _row_lines(self, width: int) -> list[list[Line]]:
        """Cells wrap, so that nothing is cut off."""
        cells = [[self.say(cell) for cell in row.cells(self.opened.rules)] for row in self.rows]
        scope, value, standing = (max(map(cell_len, column)) for column in zip(*cells, strict=True))
        scope, standing = min(scope, _WIDEST_SCOPE), min(standing, _WIDEST_STANDING)
        widths = (scope, max(8, min(value, width - _MARGINS - scope - standing)), standing)
        drawn = []
        for position, (row, texts) in enumerate(zip(self.rows, cells, strict=True)):
            current = position == self.cursor
            lines: list[Line] = []
            styles = ("", CURRENT if current else STRONG, standing_style(row.standing))
            for parts in zip_longest(*map(wrapped, texts, widths), fillvalue=""):
                line = [Span("> " if current and not lines else "  ")]
                for part, room, style in zip(parts, widths, styles, strict=True):
                    line += [Span("  "), Span(fitted(part, room), style)]
                lines.append(line)
            drawn.append(lines)
        return drawn

    def page_lines(self, width: int, height: int) -> Sequence[Line]:
        """A setting's lines stay together on a page where they can."""
        drawn = self._row_lines(width)
        pages: list[list[Line]] = [[]]
        self._firsts = [0]
        for position, row in enumerate(self.rows):
            heading = paragraph_lines(self.say(row.heading), width, LABEL)
            begins = position == 0 or self.rows[position - 1].key != row.key
            together = sum(len(lines) for lines, each in zip(drawn, self.rows, strict=True) if each.key == row.key)
            needed = len(drawn[position])
            if begins:
                needed = len(heading) + (together if together < height // 2 else needed)
            if pages[-1] and len(pages[-1]) + needed > height:
                pages.append([])
                self._firsts.append(position)
            pages[-1] += [*(heading if begins or not pages[-1] else []), *drawn[position]]
        page = sum(first <= self.cursor for first in self._firsts) - 1
        self.drawn(page, len(pages))
        return pages[page]
