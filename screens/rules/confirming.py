"""Going through a rule set topic by topic, to a name and one explicit confirmation."""

from collections.abc import Callable, Sequence
from functools import partial

from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.rules.review.printout import change_lines, heading_of
from masslab.calc.rules.review.topics import GENERAL, TABLE_TITLES, TOPICS
from masslab.io.station import rules as operations
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.lines import GOOD, Line, paragraph_lines
from masslab.screens.kit.screen import Desk
from masslab.screens.rules.grid import GridScreen
from masslab.screens.rules.opened import OpenSet
from masslab.screens.rules.pages import Pages, Step
from masslab.screens.rules.topic import TopicScreen

_SHOWN_CHANGES = 5


class Question(Menu):
    """A menu under what has to be read first."""

    def __init__(self, desk: Desk, title: Words, text: Sequence[Words], items: Sequence[Item]) -> None:
        super().__init__(desk, title, items)
        self._text = text

    def body(self, width: int, height: int) -> Sequence[Line]:
        text = [line for words in self._text for line in paragraph_lines(self.say(words), width)]
        return [[], *text[: height - self.count() - 2], [], *super().body(width, self.count())]


class Confirming:
    def __init__(self, opened: OpenSet) -> None:
        opened.refresh()
        self._opened, self._desk, self._changes_elsewhere = opened, opened.desk, opened.changes_elsewhere
        tables = [key for key in TABLE_TITLES if any(getattr(each, key) for each in opened.rules.classes.values())]
        topics = [partial(TopicScreen, opened, topic) for topic in TOPICS if topic is not GENERAL]
        grids = [partial(GridScreen, opened, key) for key in tables]
        self._steps: list[Callable[[Step], Pages]] = [partial(TopicScreen, opened, GENERAL), *topics, *grids]

    def begin(self) -> None:
        kept = self._opened.kept
        text: list[Words] = [
            tr(
                "Have the lab's own copy of {title} at hand. Its values come in {count} steps: change what differs, "
                "and press Space when a page agrees. Esc leaves off, and keeps your changes.",
                title=kept.rules.title,
                count=len(self._steps),
            )
        ]
        if changes := change_lines(kept.rules, kept.since_confirmed):
            more = [tr("The history lists the rest.")] if changes[_SHOWN_CHANGES:] else []
            text += ["", tr("Changed since the last confirmation"), *changes[:_SHOWN_CHANGES], *more]
        items = [Item(tr("Go through the values"), partial(self._show, 0))]
        self._desk.open(Question(self._desk, tr("Confirm the rules"), text, items))

    def _show(self, position: int) -> None:
        if position < len(self._steps):
            self._desk.open(
                self._steps[position](Step(position + 1, len(self._steps), lambda: self._show(position + 1)))
            )
            return
        station, question = self._desk.station, tr("Who has gone through the values?")
        people, explanation = station.names("person"), tr("The name is kept in the data of every certificate.")
        title = tr("Confirm the rules")
        self._desk.open(
            Ask(
                self._desk,
                title,
                question,
                self._ask,
                options=people,
                default=station.operator,
                explanation=explanation,
            )
        )

    def _ask(self, name: str) -> None:
        name = operations.person_named(name, "by")
        statement = tr(
            "{name} has held every value against the lab's own copy of {title}, and finds that they agree.",
            name=name,
            title=heading_of(self._opened.rules),
        )
        then = tr("Certificates can then be issued under these rules, until any value changes.")
        items = [Item(tr("No, go back"), partial(self._show, len(self._steps)))]
        items.append(Item(tr("Yes, confirm the rules"), partial(self._confirm, name)))
        self._desk.open(Question(self._desk, tr("Confirm the rules"), (statement, "", then), items))

    def _confirm(self, name: str) -> None:
        opened = self._opened
        opened.refresh()
        self._desk.top.resumed()
        if opened.changes_elsewhere != self._changes_elsewhere:
            raise InputError(tr("The rules were changed elsewhere meanwhile, and are not confirmed: begin again."))
        opened.kept = operations.confirm_rules(self._desk.station, opened.name, name, seen=opened.kept.digest)
        self._desk.top.resumed()
        hints = [tr("Confirmed. Press p for a copy to sign and file.")]
        hints += [] if operations.is_usual(self._desk.station, opened.name) else [tr("s makes these the usual rules.")]
        self._desk.top.tell(joined(hints, "\n"), GOOD)
