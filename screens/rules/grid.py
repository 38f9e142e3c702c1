"""A table of limits: a row for each nominal value, and a column for each class."""

from collections.abc import Sequence
from functools import partial

from rich.cells import cell_len

from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.rules.review.printout import cell_mark
from masslab.calc.rules.review.rows import Row
from masslab.calc.rules.review.topics import TABLE_NOTES, TABLE_TITLES
from masslab.calc.rules.review.wording import NONE, class_name, standing_words
from masslab.calc.rules.values import Place, standing_of
from masslab.calc.rules.writing import table_cells
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import CURRENT, GOOD, LABEL, Line, Span, fitted, paragraph_lines
from masslab.screens.rules import editing
from masslab.screens.rules.opened import OpenSet
from masslab.screens.rules.pages import Pages, Step
from masslab.screens.rules.topic import standing_style


class GridScreen(Pages):
    help = tr(
        "The arrow keys move from cell to cell, and Enter changes one. n adds a nominal value, and a row goes when "
        "all its cells are empty. * marks the lab's own values."
    )

    def __init__(self, opened: OpenSet, key: str, step: Step | None = None) -> None:
        super().__init__(opened, TABLE_TITLES[key], TABLE_NOTES.get(key, ""), step)
        self._key, self.row, self.column = key, 0, 0
        self._wanted = ""  # the nominal value of a row that is being added
        self._corners = [(0, 0)]  # the first row and column of each page
        self.resumed()

    def resumed(self) -> None:
        self.opened.refresh()
        names, cells = table_cells(self.opened.rules, self._key)
        self._classes, self._nominals = list(self.opened.rules.classes), list(cells)
        self._cells = {nominal: dict(zip(names, row, strict=True)) for nominal, row in cells.items()}
        self.row = self._nominals.index(self._wanted) if self._wanted in cells else min(self.row, len(cells) - 1)
        self.row, self.column, self._wanted = max(self.row, 0), min(self.column, len(self._classes) - 1), ""

    def _cell(self, nominal: str) -> Row:
        name = self._classes[self.column]
        standing = standing_of(self.opened.rules, Place(self._key, name, nominal))
        return Row(self._key, (name,), nominal, self._cells.get(nominal, {}).get(name, ""), standing)

    def _add_row(self) -> None:
        def ask_value(nominal: str) -> None:
            self._wanted = nominal
            editing.ask_classes(self.opened, Row(self._key, (), nominal, "", None))

        self.opened.before_change(partial(editing.ask_nominal, self.opened, self._key, ask_value))

    def actions(self) -> list[Action]:
        return [Action(keys.NEW, tr("New row"), self._add_row)]

    def move(self, key_name: str) -> bool:
        rows = {"up": -1, "down": 1, "home": -len(self._nominals), "end": len(self._nominals)}
        columns = {"left": -1, "right": 1}
        self.row = max(0, min(len(self._nominals) - 1, self.row + rows.get(key_name, 0)))
        self.column = max(0, min(len(self._classes) - 1, self.column + columns.get(key_name, 0)))
        return key_name in rows | columns

    def edit(self) -> None:
        if self._nominals:
            self.opened.before_change(partial(editing.ask_value, self.opened, self._cell(self._nominals[self.row])))

    def turn_to(self, page: int) -> None:
        self.row, self.column = self._corners[min(page, len(self._corners) - 1)]

    def panel(self, width: int) -> Sequence[Line]:
        if not self._nominals:
            return []
        cell = self._cell(self._nominals[self.row])
        parts: list[Words] = [cell.item, class_name(self.opened.rules, cell.classes[0]), cell.text or NONE]
        said = self.say(joined([*parts, standing_words(cell.standing)], "  "))
        return [*paragraph_lines(said, width, standing_style(cell.standing)), *super().panel(width)]

    def _texts(self) -> list[list[str]]:
        """The head, and then the rows."""
        rules = self.opened.rules
        rows = [[self.say(tr("Nominal")), *(self.say(class_name(rules, name)) for name in self._classes)]]
        for nominal, cells in self._cells.items():
            marked = (cell_mark(rules, Place(self._key, name, nominal)) + cells.get(name, "") for name in self._classes)
            rows.append([self.say(nominal), *marked])
        return rows

    def page_lines(self, width: int, height: int) -> Sequence[Line]:
        if not self._nominals:
            self.drawn(0, 1)
            return [[], *paragraph_lines(self.say(tr("These rules have no such table. Press n to add a row.")), width)]
        head, *rows = self._texts()
        first, *widths = (max(5, *map(cell_len, column)) for column in zip(head, *rows, strict=True))
        lefts, used = [0], first
        for column, room in enumerate(widths):
            if column and used + room + 2 > width:
                lefts.append(column)
                used = first
            used += room + 2
        deep = max(1, height - 1)
        self._corners = [(top, left) for left in lefts for top in range(0, len(rows), deep)]
        top, left = self.row - self.row % deep, max(each for each in lefts if each <= self.column)
        self.drawn(self._corners.index((top, left)), len(self._corners))
        columns = range(left, next((each for each in lefts if each > left), len(widths)))

        def line(texts: Sequence[str], style: str, current: int | None = None) -> Line:
            spans = [Span(fitted(texts[0], first, "r"), LABEL)]
            for column in columns:
                own = GOOD if texts[column + 1].startswith("*") else style
                text = fitted(texts[column + 1], widths[column], "r")
                spans.append(Span(f"[{text}]", CURRENT) if column == current else Span(f" {text} ", own))
            return spans

        shown = range(top, min(len(rows), top + deep))
        return [line(head, LABEL), *(line(rows[row], "", self.column if row == self.row else None) for row in shown)]
