"""The list of rule sets."""

from collections.abc import Sequence

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.rules.review.wording import state_words
from masslab.io.documents.wrapping import wrapped
from masslab.io.station import rules as operations
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import CURRENT, STRONG, WARNING, Line, Span, paragraph_lines
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Desk
from masslab.screens.rules.opened import OpenSet
from masslab.screens.rules.rule_set import SetScreen, set_actions

_MOST_REMARK_LINES = 6


class RuleSets(Listing):
    help = tr("Enter shows a rule set, with its values and their standing. The commands act on the marked one.")

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.resumed()
        self.cursor = self._usual or 0

    def title(self) -> Words:
        return tr("Rules and their values")

    def resumed(self) -> None:
        station = self.desk.station
        self._sets = [station.rulebooks.kept(name) for name in station.rulebooks]
        usual = (position for position, name in enumerate(station.rulebooks) if operations.is_usual(station, name))
        self._usual, self._remarks = next(usual, None), operations.file_remarks(station)

    def count(self) -> int:
        return len(self._sets)

    def _opened(self) -> OpenSet:
        return OpenSet(self.desk, self._sets[min(self.cursor, self.count() - 1)].rules.name)

    def choose(self, position: int) -> None:
        self.cursor = position
        self.desk.open(SetScreen(self._opened()))

    def actions(self) -> list[Action]:
        return set_actions(self.desk, self._opened)

    def handle(self, key: Key) -> None:
        digits = keys.DIGITS[: self.count()]
        if key.is_character and narrow(key.name) in list(digits):
            self.choose(digits.index(narrow(key.name)))
        else:
            super().handle(key)

    def _lines(self, position: int, width: int) -> list[Line]:
        kept, current = self._sets[position], position == self.cursor
        name = joined([kept.rules.title, *([tr("Usual rules")] if position == self._usual else [])], "  ·  ")
        first, *rest = wrapped(self.say(name), width - 5)
        number = Span(f"{'>' if current else ' '} {keys.DIGITS[position : position + 1]:1}  ")
        about = self.say(joined([kept.rules.name, operations.origin_words(kept), state_words(kept)], "; "))
        style = WARNING if kept.rules.awaits_confirmation else ""
        return [
            [number, Span(first, CURRENT if current else STRONG)],
            *paragraph_lines("\n".join(" " * 5 + text for text in (*rest, about)), width, style),
            [],
        ]

    def body(self, width: int, height: int) -> Sequence[Line]:
        """From as far up as leaves the marked set in view."""
        self.cursor = min(self.cursor, self.count() - 1)
        drawn = [self._lines(position, width) for position in range(self.count())]
        first = 0
        while first < self.cursor and sum(map(len, drawn[first : self.cursor + 1])) > height:
            first += 1
        return [line for lines in drawn[first:] for line in lines]

    def panel(self, width: int) -> Sequence[Line]:
        lines = [line for words in self._remarks for line in paragraph_lines("? " + self.say(words), width, WARNING)]
        return lines[:_MOST_REMARK_LINES]


def open_rules(desk: Desk) -> None:
    desk.open(RuleSets(desk))
