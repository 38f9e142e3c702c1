"""The list of check standards, each of which is weighed with one key."""

from collections.abc import Sequence
from functools import partial

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import Words, tr
from masslab.io.station.control.watches import watches
from masslab.screens.control.chart import ChartView, weigh_check
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import WARNING, Line, paragraph_lines, rule_line
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import open_register


class Checks(Listing):
    help = tr(
        "A check standard's number weighs it, and Enter shows its chart. From 7 checks a chart warns, and from 25 its "
        "limits are frozen and it can hold results."
    )
    head = ("", tr("Check standard"), tr("Balance"), tr("Load"), tr("Last check"), tr("Status"))
    empty = tr("There is no check standard yet. Press r to name one for a balance and a load.")

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.resumed()

    def resumed(self) -> None:
        self._watches = watches(self.desk.station)

    def title(self) -> Words:
        return tr("Control charts")

    def count(self) -> int:
        return len(self._watches)

    def cells(self, position: int) -> Sequence[Words]:
        watch = self._watches[position]
        entry, last = watch.entry, watch.chart.last
        named = [keys.DIGITS[position : position + 1], watch.name, entry.text("balance.name")]
        return [*named, entry.shown("test.0.nominal"), last.point.at[:10] if last else "", watch.state_words]

    def choose(self, position: int) -> None:
        self.desk.open(ChartView(self.desk, self._watches[position].id))

    def _weigh(self, position: int) -> None:
        self.cursor = min(position, self.count() - 1)
        weigh_check(self.desk, self._watches[self.cursor].id, "", None)

    def handle(self, key: Key) -> None:
        position = keys.DIGITS.find(narrow(key.name) or " ") if key.is_character else -1
        return self._weigh(position) if 0 <= position < self.count() else super().handle(key)

    def actions(self) -> list[Action]:
        weigh = [Action(keys.NEW, tr("Weigh it"), partial(self._weigh, self.cursor))] if self._watches else []
        return [
            *weigh,
            Action(keys.REGISTERS, tr("Check standards"), partial(open_register, self.desk, "check-standard")),
        ]

    def panel(self, width: int) -> Sequence[Line]:
        if not self._watches:
            return []
        watch = self._watches[min(self.cursor, self.count() - 1)]
        advice = paragraph_lines(self.say(watch.advice), width, WARNING if watch.state not in ("good", "early") else "")
        return [
            rule_line(self.say(tr("Its number weighs it; Enter shows its chart.")), width, self.desk.dash, ""),
            *advice,
        ]


def open_control(desk: Desk) -> None:
    desk.open(Checks(desk))
