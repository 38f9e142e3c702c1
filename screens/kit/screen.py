"""A screen, which takes keys one at a time and draws itself as lines, and the desk on which screens lie.

Keys are handled at once and in order, never through bindings or focus. With Textual's own inputs, keys that
arrive in one burst (slow SSH, a keyboard-wedge balance) overtake Enter and land in the wrong reading.
"""

import contextlib
import threading
import traceback
from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, TypeVar

from rich.cells import cell_len

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, MasslabError, Words, tr
from masslab.io.documents.language import Language, terms_under
from masslab.io.station.station import Station
from masslab.io.store.disk import share
from masslab.io.store.folder import LAB_ID
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import CURRENT, ERROR, STRONG, Line, Span

if TYPE_CHECKING:  # it brings the whole evaluation with it
    from masslab.calc.evaluation.worksheet import Worksheet

T = TypeVar("T")
_LEAST_ROOM = 24  # for typing
_LONGEST_ENTRY = 600


class Screen:
    help: Words = ""

    def __init__(self, desk: "Desk") -> None:
        self.desk = desk
        self.message: tuple[Words, str] = ("", "")
        self.prompt = Prompt()

    def say(self, words: Words) -> str:
        return self.desk.language.say(words)

    def tell(self, words: Words, style: str = "") -> None:
        self.message = (words, style)

    def fail(self, words: Words) -> None:
        self.tell(words, ERROR)
        self.desk.ringing = True

    def title(self) -> Words:
        raise NotImplementedError

    def status(self) -> Words:
        """For the right of the title bar."""
        return self.desk.station.operator

    @property
    def open_worksheet(self) -> "Worksheet | None":
        """Of the record that it holds open, if it has a `draft`."""
        draft = getattr(self, "draft", None)
        return draft.evaluation.ws if draft else None

    def terms(self) -> Mapping[str, str] | None:
        """The rules' own words for the program's, here and on the screens above. None leaves it to the one below."""
        rules = self.open_worksheet.rules if self.open_worksheet else None
        return terms_under(rules) if rules else None

    def header(self, width: int) -> Sequence[Line]:
        """Lines that stay under the title bar."""
        return []

    def body(self, width: int, height: int) -> Sequence[Line]:
        raise NotImplementedError

    def panel(self, width: int) -> Sequence[Line]:
        """Lines that stay at the bottom, above the message."""
        return []

    def actions(self) -> list[Action]:
        """The most used first: the footer shows the first few."""
        return []

    @property
    def wants_words(self) -> bool:
        """Whether letters are input here, which leaves commands to function keys and the `*` menu."""
        return False

    def takes_as_text(self, character: str) -> bool:
        """Whether this plain key is input just now, rather than a command."""
        return bool(self.prompt.text and not self.prompt.refused) or (self.wants_words and character not in "*?")

    def handle(self, key: Key) -> None:
        """A key that is not a command."""
        if key.name == "escape":
            self.desk.close()

    def resumed(self) -> None:
        """The screen above this one has closed."""

    def closed(self) -> None:
        """Release what the screen holds."""


class Desk:
    """The stack of open screens, and the way from background work back to them."""

    def __init__(self, station: Station, language: Language, post: Callable[[Callable[[], object]], object]) -> None:
        """`post` may be called from any thread: it runs a call on the UI thread, and then redraws."""
        self.station, self._language = station, language
        self._usual_terms: Mapping[str, str] | None = None
        self._spoken: tuple[object, Language] = (None, language)
        self.screens: list[Screen] = []
        self.ringing = False  # an entry was refused, and the technician may be looking at the pan
        self._post = post

    @property
    def language(self) -> Language:
        """In the terms of the open record's rules, or else of the lab's usual ones."""
        own = (terms for screen in reversed(self.screens) if (terms := screen.terms()) is not None)
        terms = next(own, None)
        if terms is None:  # the home screen has no such word, and must not wait for the rule files
            terms = self.usual_terms if self.screens[1:] else {}
        if self._spoken[0] != terms:
            self._spoken = terms, self._language.with_terms(terms)
        return self._spoken[1]

    @language.setter
    def language(self, language: Language) -> None:
        self._language, self._spoken = language, (None, language)

    @property
    def usual_terms(self) -> Mapping[str, str]:
        if self._usual_terms is None:
            self._usual_terms = {}
            with contextlib.suppress(MasslabError):
                name = self.station.store.load(LAB_ID).values.get("rules")
                rules = self.station.rulebooks.get(name) if name else None
                self._usual_terms = rules.terms if rules else {}
        return self._usual_terms

    @property
    def top(self) -> Screen:
        return self.screens[-1]

    @property
    def dash(self) -> str:
        return "-" if self.language.ascii else "─"

    def open(self, screen: Screen) -> None:
        self.screens.append(screen)

    def close(self) -> None:
        self.screens.pop().closed()
        self._usual_terms = None  # that screen may have changed the lab's rules
        if self.screens:
            self.top.resumed()

    def quit(self) -> None:
        while self.screens:
            self.screens.pop().closed()

    def post(self, call: Callable[[], object]) -> None:
        self._post(lambda: self.guarded(call))

    def background(
        self, work: Callable[[], T], done: Callable[[T], object], failed: Callable[[MasslabError], object] | None = None
    ) -> None:
        """Run `work` on a thread, and then `done` or `failed` on the UI thread."""

        def run() -> None:
            try:
                outcome = work()
            except Exception as error:
                known = self.as_known(error)
                self.post(lambda: failed(known) if failed else self.top.fail(known.message))
            else:
                self.post(lambda: done(outcome))

        threading.Thread(target=run, name="masslab-work", daemon=True).start()

    def guarded(self, call: Callable[[], object]) -> None:
        try:
            if self.screens:
                call()
        except Exception as error:
            known = self.as_known(error)
            if self.screens:
                self.top.fail(self._without_key(known))

    def _without_key(self, error: MasslabError) -> Words:
        """A script is told the key of a refused value, and a person the name of its box."""
        if not isinstance(error, InputError) or not error.key:
            return error.message
        from masslab.calc.evaluation.report import fault_words  # the whole evaluation comes with it

        schema = next((ws.schema for screen in reversed(self.screens) if (ws := screen.open_worksheet)), {})
        if any(error.key.partition(".")[0] == key.partition(".")[0] for key in schema):
            return fault_words(schema, error.key, error.cause)
        return error.cause if error.key.isidentifier() else error.message

    def as_known(self, error: Exception) -> MasslabError:
        return error if isinstance(error, MasslabError) else self.unexpected(error)

    def unexpected(self, error: Exception) -> MasslabError:
        """A fault of the program must not take the sheet away from under the technician."""
        log = self.station.store.root / "errors.log"
        with contextlib.suppress(OSError), log.open("a", encoding="utf-8") as file:
            file.write(f"{self.station.now()}\n{''.join(traceback.format_exception(error))}\n")
            share(log)
        return MasslabError(tr("Internal error; saved readings are safe. Details are in {path}", path=str(log)))


class Prompt:
    """One line of typing."""

    def __init__(self) -> None:
        self.text = ""
        self.refused = False  # the text stays in view: typing replaces it, Backspace mends it

    def clear(self) -> None:
        self.text, self.refused = "", False

    def edit(self, key: Key) -> bool:
        """False for a key that does not edit."""
        if key.is_character:
            self.text = (key.name if self.refused else self.text + key.name)[:_LONGEST_ENTRY]
        elif key.name == "backspace":
            self.text = self.text[:-1]
        elif key.name == "ctrl+u":
            self.text = ""
        else:
            return False
        self.refused = False
        return True

    def number_in(self, count: int) -> int | None:
        """The position of the listed option whose number was typed."""
        digits = narrow(self.text)
        return int(digits) - 1 if digits.isascii() and digits.isdigit() and 0 < int(digits) <= count else None

    def line(self, shown_text: str, width: int, after: str = "") -> Line:
        """The end of the text stays in view. `after` keeps its place, or wraps where it is long."""
        room = max(_LEAST_ROOM, width - 4 - cell_len(after))
        while cell_len(shown_text) > room:
            shown_text = shown_text[1:]
        gap = " " * max(1, _LEAST_ROOM - cell_len(shown_text))
        return [Span("> "), Span(shown_text, ERROR if self.refused else STRONG), Span(" ", CURRENT), Span(gap + after)]
