"""What the screens of a topic and of a table share: whole pages, and their part in a confirmation."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import Words, joined, tr
from masslab.screens.kit.keys import Key
from masslab.screens.kit.lines import LABEL, WARNING, Line, paragraph_lines, rule_line
from masslab.screens.kit.screen import Screen
from masslab.screens.rules.opened import OpenSet

_SPACES = (" ", "\u3000")  # the second from a Chinese input method


class Step(NamedTuple):
    """Of a confirmation."""

    number: int
    total: int
    go_on: Callable[[], object]


class Pages(Screen):
    """During a confirmation, Space leaves it only when every page has been drawn."""

    def __init__(self, opened: OpenSet, heading: Words, note: Words, step: Step | None) -> None:
        super().__init__(opened.desk)
        self.opened, self._heading, self._note, self._step = opened, heading, note, step
        self._page, self._pages = 0, 1
        self._unseen: set[int] | None = None  # None until it is drawn

    def title(self) -> Words:
        return joined([self.opened.rules.title, self._heading], ": ")

    def say(self, words: Words) -> str:
        return self.desk.language.with_terms(self.opened.rules.terms).say(words)

    def status(self) -> Words:
        if self._step is None:
            return super().status()
        return tr("step {number} of {count}", number=self._step.number, count=self._step.total)

    def page_lines(self, width: int, height: int) -> Sequence[Line]:
        """Of the page that the cursor is on, which it reports to `drawn`."""
        raise NotImplementedError

    def body(self, width: int, height: int) -> Sequence[Line]:
        lines = self.page_lines(width, height - 1)[: height - 1]
        page = tr("page {page} of {pages}", page=self._page + 1, pages=self._pages) if self._pages > 1 else ""
        return [*lines, *[[]] * (height - 1 - len(lines)), rule_line(self.say(page), width, self.desk.dash)]

    def panel(self, width: int) -> Sequence[Line]:
        """A message takes the hint's place, so that the pages stay as they are."""
        note = paragraph_lines(self.say(self._note), width) if self._note else []
        if self.message[0]:
            return note
        if self._step:
            hint = tr("Space: this page agrees with the lab's copy. Enter: change the value.")
            return [*note, *paragraph_lines(self.say(hint), width, WARNING)]
        return [*note, *paragraph_lines(self.say(tr("Enter: change the value. Space: next page.")), width, LABEL)]

    def drawn(self, page: int, pages: int) -> None:
        if self._unseen is None:
            self._unseen = set(range(pages))
        self._unseen = {each for each in self._unseen | set(range(self._pages, pages)) if each < pages} - {page}
        self._page, self._pages = page, pages

    def turn_to(self, page: int) -> None:
        raise NotImplementedError

    def move(self, key_name: str) -> bool:
        """False for a key that does not move the cursor."""
        raise NotImplementedError

    def edit(self) -> None:
        raise NotImplementedError

    def handle(self, key: Key) -> None:
        self.tell("")
        if self.move(key.name):
            return
        if key.name == "enter":
            self.edit()
        elif key.is_character and narrow(key.name).isdigit() and self.desk.station.operator:
            self.edit()
            if self.desk.top.wants_words:  # the digit begins the new value
                self.desk.top.handle(key)
        elif key.name in _SPACES and self._step:
            self._agree(self._step)
        elif key.name in _SPACES:
            self.turn_to((self._page + 1) % self._pages)
        elif key.name in ("pageup", "pagedown"):
            self.turn_to(max(0, min(self._pages - 1, self._page + (1 if key.name == "pagedown" else -1))))
        else:
            super().handle(key)

    def _agree(self, step: Step) -> None:
        if self._unseen:
            self.turn_to(min(self._unseen))
        elif self._unseen is not None:
            self.desk.screens.pop()
            step.go_on()
