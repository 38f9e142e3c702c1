"""Small screens that any other can open: a menu, a question and a progress bar."""

import threading
from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, MasslabError, Words, tr
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Key
from masslab.screens.kit.lines import LABEL, STRONG, Line, Span, paragraph_lines, rule_line
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.options import OptionPages
from masslab.screens.kit.screen import Desk, Screen

T = TypeVar("T")


class Item(NamedTuple):
    label: Words
    run: Callable[[], object]
    letter: str = ""
    remark: Words = ""


class Menu(Listing):
    """One key chooses: an item's digit, or its letter. Unless it `stays`, it closes before the item runs."""

    help = tr("Press an item's number, or move with the arrow keys and press Enter.")

    stays = False
    wraps = True

    def __init__(self, desk: Desk, title: Words, items: Sequence[Item]) -> None:
        super().__init__(desk)
        self._title, self._items = title, items

    def title(self) -> Words:
        return self._title

    def count(self) -> int:
        return len(self._items)

    def cells(self, position: int) -> Sequence[Words]:
        item = self._items[position]
        return [keys.DIGITS[position : position + 1], item.label, item.remark]

    def choose(self, position: int) -> None:
        if not self.stays:
            self.desk.screens.pop()
        self._items[position].run()

    def takes_as_text(self, character: str) -> bool:
        return any(item.letter == character for item in self._items)

    def handle(self, key: Key) -> None:
        for position, item in enumerate(self._items):
            if key.is_character and narrow(key.name) in filter(None, (item.letter, self.cells(position)[0])):
                return self.choose(position)
        return super().handle(key)


class Ask(Screen):
    """One question. If `answer` raises MasslabError, the question stays, with what was typed."""

    help = tr("Type the answer, or the number of an option, and press Enter. Esc goes back.")

    def __init__(
        self,
        desk: Desk,
        title: Words,
        question: Words,
        answer: Callable[[str], object],
        *,
        options: Sequence[str] = (),
        default: str = "",
        explanation: Words = "",
    ) -> None:
        super().__init__(desk)
        self._title, self._question, self._answer = title, question, answer
        self._options, self._default, self._explanation = options, default, explanation
        self._pages, self._top = OptionPages(self.say), 0

    def title(self) -> Words:
        return self._title

    @property
    def wants_words(self) -> bool:
        return True

    def body(self, width: int, height: int) -> Sequence[Line]:
        lines = [[], *paragraph_lines(self.say(self._explanation), width)]
        if len(lines) <= height:
            return lines
        self._top = min(self._top, len(lines) - height + 1)
        return [*lines[self._top : self._top + height - 1], [Span(self.say(tr("↑ ↓ scroll this text")), LABEL)]]

    def panel(self, width: int) -> Sequence[Line]:
        default = self.say(tr("Enter: {value}", value=self._default)) if self._default else ""
        return [
            rule_line("", width, self.desk.dash),
            *self._pages.lines(list(enumerate(map(self.say, self._options))), width, 8),
            *paragraph_lines(self.say(self._question), width, STRONG),
            self.prompt.line(self.say(self.prompt.text), width, default),
        ]

    def handle(self, key: Key) -> None:
        if key.name == "enter":
            self._submit()
        elif key.name == "escape" and self.prompt.text:
            self.prompt.clear()
        elif key.name in ("up", "down"):
            self._top = max(0, self._top + (3 if key.name == "down" else -3))
        elif not (self.prompt.edit(key) or self._pages.turned_by(key)):
            super().handle(key)

    def _submit(self) -> None:
        from masslab.calc.forms.fields import Field  # every kind of field comes with it: too much for the start

        position, self.prompt.refused = self.prompt.number_in(len(self._options)), True  # unless it is taken
        text = Field("").clean(self.prompt.text) or self._default if position is None else self._options[position]
        if not text:
            return self.fail(tr("An answer is needed; Esc goes back."))
        self.desk.screens.pop()
        try:
            self._answer(text)
        except MasslabError as error:
            self.desk.open(self)
            if isinstance(error, InputError):  # the question says what the key would
                raise InputError(error.cause) from None
            raise
        return None


class CancelledError(MasslabError):
    def __init__(self) -> None:
        super().__init__(tr("Cancelled."))


class Progress(Screen, Generic[T]):
    """Long work on a thread. `work` gets a function to call with (done, total), which raises once Esc is pressed."""

    help = tr("Esc cancels the work.")

    def __init__(
        self, desk: Desk, title: Words, work: Callable[[Callable[[int, int], None]], T], done: Callable[[T], object]
    ) -> None:
        super().__init__(desk)
        self._title, self._percent, self._cancelled = title, 0, threading.Event()

        def finish(then: Callable[[], object]) -> None:
            if self in desk.screens:
                desk.screens.remove(self)
            desk.top.resumed()
            then()

        desk.background(
            lambda: work(self._report),
            lambda outcome: finish(lambda: done(outcome)),
            lambda error: finish(lambda: desk.top.fail(error.message)),
        )

    def _report(self, done: int, total: int) -> None:
        if self._cancelled.is_set():
            raise CancelledError
        if (percent := 100 * done // max(total, 1)) != self._percent:
            self._percent = percent
            self.desk.post(lambda: None)

    def title(self) -> Words:
        return self._title

    def body(self, width: int, height: int) -> Sequence[Line]:
        bar = self.say("█" * (self._percent // 2))
        return [[], [Span(f"  [{bar:<50}] {self._percent:3} %")], [], [Span("  " + self.say(self.help))]]

    def closed(self) -> None:
        self._cancelled.set()
