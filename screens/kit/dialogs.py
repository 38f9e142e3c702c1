"""Small screens that any other can open: a menu, a question, a viewer and a progress bar."""

import threading
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import MasslabError, Words, joined, tr
from masslab.io.documents.wrapping import wrapped
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import LABEL, STRONG, Line, Span, fitted, flowed, paragraph_lines, rule_line
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Screen

if TYPE_CHECKING:
    from masslab.calc.forms.document import Block
    from masslab.screens.kit.desk import Desk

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

    def __init__(self, desk: "Desk", title: Words, items: Sequence[Item]) -> None:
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


def _key_names(action: Action) -> str:
    return f"{action.command.plain}  {action.command.function_key.upper()}"


def open_commands(desk: "Desk") -> None:
    items = [Item(action.label, action.run, action.command.plain, _key_names(action)) for action in desk.actions()]
    desk.open(Menu(desk, tr("Commands"), items))


def option_lines(labels: Sequence[tuple[int, str]], width: int, most: int = 6) -> list[Line]:
    """Options under the numbers that choose them."""
    items: list[Line] = []
    for position, label in labels:
        number = f"{position + 1} "
        first, *rest = wrapped(label, width - len(number))
        items.append([Span(number, LABEL), Span(fitted(first, width - len(number)) if rest else first)])
        items += [[Span(fitted(" " * len(number) + line, width))] for line in rest]
    lines = flowed(items, width)
    return lines if len(lines) <= most else [*lines[: most - 1], [Span("...")]]


class Ask(Screen):
    """One question. If `answer` raises MasslabError, the question stays, with what was typed."""

    help = tr("Type the answer, or the number of an option, and press Enter. Esc goes back.")

    def __init__(
        self,
        desk: "Desk",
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

    def title(self) -> Words:
        return self._title

    @property
    def wants_words(self) -> bool:
        return True

    def body(self, width: int, height: int) -> Sequence[Line]:
        return [[], *paragraph_lines(self.say(self._explanation), width)]

    def panel(self, width: int) -> Sequence[Line]:
        default = self.say(tr("Enter: {value}", value=self._default)) if self._default else ""
        return [
            rule_line("", width, self.desk.dash),
            *option_lines(list(enumerate(map(self.say, self._options))), width),
            *paragraph_lines(self.say(self._question), width, STRONG),
            self.prompt.line(self.say(self.prompt.text), width, default[-48:]),
        ]

    def handle(self, key: Key) -> None:
        if key.name == "enter":
            self._submit()
        elif key.name == "escape" and self.prompt.text:
            self.prompt.clear()
        elif not self.prompt.edit(key):
            super().handle(key)

    def _submit(self) -> None:
        from masslab.calc.forms.fields import Field

        position, self.prompt.refused = self.prompt.number_in(len(self._options)), True  # unless it is taken
        text = Field("").clean(self.prompt.text) or self._default if position is None else self._options[position]
        if not text:
            return self.fail(tr("An answer is needed; Esc goes back."))
        self.desk.screens.pop()
        try:
            self._answer(text)
        except MasslabError:
            self.desk.open(self)
            raise
        return None


class Viewer(Screen):
    """A document to read."""

    help = tr("The arrow keys, PgUp and PgDn scroll. Esc or Enter goes back.")

    def __init__(self, desk: "Desk", title: Words, blocks: Sequence["Block"], actions: Sequence[Action] = ()) -> None:
        super().__init__(desk)
        self._title, self.blocks, self._actions = title, blocks, list(actions)
        self._top, self._page = 0, 20
        self._drawn: tuple[object, list[Line]] = (None, [])

    def title(self) -> Words:
        return self._title

    def status(self) -> Words:
        total = len(self._drawn[1])
        return f"{min(total, self._top + self._page)}/{total}" if total > self._page else ""

    def actions(self) -> list[Action]:
        return self._actions

    def _lines(self, width: int) -> list[Line]:
        from rich.console import Console, Group

        from masslab.io.documents.terminal import renderables

        state = (width, self.desk.language, id(self.blocks))
        if self._drawn[0] != state:
            console = Console(width=width, legacy_windows=False)
            drawn = console.render_lines(Group(*renderables(self.blocks, self.desk.language)), pad=False)
            self._drawn = state, [[Span(part.text, str(part.style or "")) for part in line] for line in drawn]
        return self._drawn[1]

    def body(self, width: int, height: int) -> Sequence[Line]:
        lines = self._lines(width)
        self._page, self._top = height, max(0, min(self._top, len(lines) - height))
        return lines[self._top :]

    def handle(self, key: Key) -> None:
        page = self._page - 1
        steps = {"up": -3, "down": 3, "pageup": -page, "pagedown": page, " ": page, "home": -(10**9), "end": 10**9}
        if key.name in steps:
            self._top = max(0, self._top + steps[key.name])
        elif key.name in ("enter", "escape"):
            self.desk.close()


_EVERYWHERE = tr(
    "Where letters are input, use the function key, or * and then the letter. * also numbers every command for "
    "the keypad. Esc cancels or goes back; Ctrl+Q quits. Everything accepted is already saved."
)


def open_help(desk: "Desk") -> None:
    from masslab.calc.forms.document import Fields, Heading, Paragraph

    commands = [(_key_names(action), action.label) for action in desk.actions()]
    commands.append((keys.MENU.plain, tr("Commands")))
    blocks = [Paragraph(desk.top.help), Heading(tr("Keys")), Fields(commands, 3), Paragraph(_EVERYWHERE)]
    desk.open(Viewer(desk, joined([tr("Help"), desk.top.title()], ": "), blocks))


class CancelledError(MasslabError):
    def __init__(self) -> None:
        super().__init__(tr("Cancelled."))


class Progress(Screen, Generic[T]):
    """Long work on a thread. `work` gets a function to call with (done, total), which raises once Esc is pressed."""

    help = tr("Esc cancels the work.")

    def __init__(
        self, desk: "Desk", title: Words, work: Callable[[Callable[[int, int], None]], T], done: Callable[[T], object]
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
