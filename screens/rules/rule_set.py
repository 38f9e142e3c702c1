"""One rule set: its state, its topics, and what can be done with it."""

from collections.abc import Callable, Sequence
from functools import partial

from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.rules.review.printout import heading_of, history_blocks, rules_document, table_standings
from masslab.calc.rules.review.topics import TABLE_TITLES, TOPICS, Topic
from masslab.calc.rules.review.wording import place_words, standing_words, state_words
from masslab.calc.rules.soundness import faults_of
from masslab.calc.rules.values import OWN
from masslab.io.documents.language import Language
from masslab.io.station import rules as operations
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD, WARNING, Line, paragraph_lines, rule_line
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.rules.confirming import Confirming
from masslab.screens.rules.grid import GridScreen
from masslab.screens.rules.opened import OpenSet, named
from masslab.screens.rules.topic import TopicScreen
from masslab.screens.sheets.printing import choose_language, print_in_background


def _copy(opened: OpenSet) -> None:
    desk, title = opened.desk, tr("Copy the rules")

    def save(name: str, number: str) -> None:
        operations.copy_rules(desk.station, opened.name, name, number)
        if isinstance(desk.top, SetScreen):
            desk.close()
        desk.open(SetScreen(OpenSet(desk, name)))
        desk.top.tell(tr("This is the copy. Choose a topic to change it."), GOOD)

    def ask_number(name: str) -> None:
        operations.check_new_name(desk.station, name)
        question = tr("Number of the regulation, as certificates will cite it")
        desk.open(Ask(desk, title, question, partial(save, name), default=opened.rules.title))

    explanation = tr("Jobs and files know the copy by this name, such as house-2026. It cannot be changed later.")
    desk.open(Ask(desk, title, tr("Short name of the copy"), ask_number, explanation=explanation))


def _print(opened: OpenSet) -> None:
    opened.refresh()
    whole = rules_document(opened.kept, operations.origin_words(opened.kept))

    def print_in(language: Language) -> None:
        print_in_background(opened.desk, whole, f"rules-{whole.number}", language.with_terms(opened.rules.terms))

    choose_language(opened.desk, print_in)


def _make_usual(opened: OpenSet) -> None:
    operations.make_usual(opened.desk.station, opened.name)
    opened.desk.top.resumed()
    opened.desk.top.tell(tr("New jobs now start with {title}.", title=opened.rules.title), GOOD)


def _history(opened: OpenSet) -> None:
    opened.refresh()
    opened.desk.open(
        Viewer(opened.desk, joined([opened.rules.title, tr("History")], ": "), history_blocks(opened.kept))
    )


def set_actions(desk: Desk, opened: Callable[[], OpenSet]) -> list[Action]:
    return [
        Action(keys.ISSUE, tr("Confirm"), lambda: Confirming(opened()).begin()),
        Action(keys.NEW, tr("Copy"), lambda: named(desk, lambda: _copy(opened()))),
        Action(keys.SAVE_TO_REGISTER, tr("Make usual"), lambda: _make_usual(opened())),
        Action(keys.PRINT, tr("Print"), lambda: _print(opened())),
        Action(keys.HISTORY, tr("History"), lambda: _history(opened())),
    ]


class Tables(Menu):
    stays = True

    def __init__(self, opened: OpenSet) -> None:
        desk, self._opened = opened.desk, opened
        items = [Item(title, partial(self._open, key)) for key, title in TABLE_TITLES.items()]
        super().__init__(desk, joined([opened.rules.title, tr("Tables by nominal value")], ": "), items)

    def _open(self, key: str) -> None:
        self.desk.open(GridScreen(self._opened, key))

    def cells(self, position: int) -> Sequence[Words]:
        key, rules = list(TABLE_TITLES)[position], self._opened.rules
        used = any(getattr(each, key) for each in rules.classes.values())
        standing = min(table_standings(rules, key), key=lambda each: each == OWN, default=None)
        return [*super().cells(position)[:2], standing_words(standing) if used else tr("not used")]


class SetScreen(Menu):
    stays = True
    help = tr(
        "A topic shows its values, each with its standing: how well it is known. i goes through all of them and "
        "confirms the rules. n makes a copy to change, and s makes these the rules that new jobs start with."
    )

    def __init__(self, opened: OpenSet) -> None:
        self._opened = opened
        items = [Item(topic.title, partial(self._open, topic)) for topic in TOPICS]
        items.append(Item(tr("Tables by nominal value"), lambda: opened.desk.open(Tables(opened))))
        super().__init__(opened.desk, "", items)
        self.resumed()

    def _open(self, topic: Topic) -> None:
        self.desk.open(TopicScreen(self._opened, topic))

    def title(self) -> Words:
        return heading_of(self._opened.rules)

    def resumed(self) -> None:
        self._opened.refresh()
        rules = self._opened.rules
        self._usual = operations.is_usual(self.desk.station, rules.name)
        self._faults = [joined([place_words(rules, each.place), each.cause], ": ") for each in faults_of(rules)]

    def actions(self) -> list[Action]:
        return set_actions(self.desk, lambda: self._opened)

    def body(self, width: int, height: int) -> Sequence[Line]:
        kept = self._opened.kept
        about = [self._opened.name, operations.origin_words(kept), *([tr("Usual rules")] if self._usual else [])]
        waits = kept.rules.awaits_confirmation
        lines = [
            *paragraph_lines(self.say(joined(about, "; ")), width),
            *paragraph_lines(self.say(state_words(kept)), width, WARNING if waits else GOOD),
        ]
        if waits:
            advice = tr("Jobs are computed, but nothing is issued. Press i to hold the values against the lab's copy.")
            lines += paragraph_lines(self.say(advice), width)
        faults = [line for fault in self._faults for line in paragraph_lines("? " + self.say(fault), width, WARNING)]
        lines += [*faults[:4], rule_line("", width, self.desk.dash)]
        return [*lines, *super().body(width, height - len(lines))]
