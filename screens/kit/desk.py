"""The stack of screens, the frame around them, and the way from background work back to them."""

import contextlib
import threading
import traceback
from collections.abc import Callable, Sequence
from typing import TypeVar

from rich.cells import cell_len

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import MasslabError, tr
from masslab.io.documents.language import Language
from masslab.io.station.workplace import Station
from masslab.io.store.disk import share
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import CURRENT, ERROR, WARNING, Line, Span, fitted, paragraph_lines, width_of
from masslab.screens.kit.screen import Screen

T = TypeVar("T")
LEAST_WIDTH, LEAST_HEIGHT = 80, 24
_MESSAGE_MARKS = {ERROR: "! ", WARNING: "? "}


class Desk:
    def __init__(self, station: Station, language: Language, post: Callable[[Callable[[], object]], object]) -> None:
        """`post` may be called from any thread: it runs a call on the UI thread, and then redraws."""
        self.station, self.language = station, language
        self.screens: list[Screen] = []
        self.ringing = False  # an entry was refused, and the technician may be looking at the pan
        self._post = post
        self._after_return = False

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
            message = self.as_known(error).message
            if self.screens:
                self.top.fail(message)

    def as_known(self, error: Exception) -> MasslabError:
        return error if isinstance(error, MasslabError) else self.unexpected(error)

    def unexpected(self, error: Exception) -> MasslabError:
        """A fault of the program must not take the sheet away from under the technician."""
        log = self.station.store.root / "errors.log"
        with contextlib.suppress(OSError), log.open("a", encoding="utf-8") as file:
            file.write(f"{self.station.now()}\n{''.join(traceback.format_exception(error))}\n")
            share(log)
        return MasslabError(tr("Internal error; saved readings are safe. Details are in {path}", path=str(log)))

    def actions(self) -> list[Action]:
        from masslab.screens.kit.dialogs import open_help

        screen = self.top
        back = tr("Quit") if len(self.screens) == 1 else tr("Back")
        return [
            Action(keys.HELP, tr("Help"), lambda: open_help(self)),
            *screen.actions(),
            Action(keys.LANGUAGE, "English" if self.language.code == "zh" else tr("Chinese"), self._switch_language),
            Action(keys.BACK, back, self.close),
        ]

    def _switch_language(self) -> None:
        self.language = Language("en" if self.language.code == "zh" else "zh")

    def press(self, key: Key) -> None:
        # CR LF is one Enter, and a lone LF is one too.
        after_return, self._after_return = self._after_return, key.name == "enter"
        if not (key.name == "linefeed" and after_return):
            self.guarded(lambda: self._dispatch(key._replace(name="enter") if key.name == "linefeed" else key))

    def _dispatch(self, key: Key) -> None:
        if key.name in ("ctrl+q", "ctrl+c"):
            return self.quit()
        if key.name == "\ufffd":
            self.top.handle(key)  # it stays in what is typed, so that the damaged entry is refused
            return self.top.fail(tr("some characters did not arrive as UTF-8: check the terminal's encoding"))
        name = narrow(key.name) if key.is_character else key.name
        if name and (not key.is_character or not self.top.takes_as_text(name)):
            if name == keys.MENU.plain:
                from masslab.screens.kit.dialogs import open_commands

                return open_commands(self)
            for action in self.actions():
                if name in action.command:
                    self.top.tell("")
                    action.run()
                    return None
        return self.top.handle(key)

    def frame(self, width: int, height: int) -> list[Line]:
        """The whole terminal."""
        if not self.screens:
            return []
        if width < LEAST_WIDTH or height < LEAST_HEIGHT:
            notice = tr(
                "The window is {width}×{height}; masslab needs 80×24. Nothing is lost.", width=width, height=height
            )
            return paragraph_lines(self.language.say(notice), max(width, 2))
        screen = self.top
        words, style = screen.message
        message = paragraph_lines(_MESSAGE_MARKS.get(style, "") * bool(words) + screen.say(words), width, style)[:5]
        bottom = [*screen.panel(width), *message, self._footer(width)]
        room = max(1, height - 1 - len(bottom))
        try:
            body = list(screen.body(width, room))[:room]
        except Exception as error:
            body = paragraph_lines(screen.say(self.as_known(error).message), width, ERROR)
        return [self._title_bar(width), *body, *([[]] * (room - len(body))), *bottom]

    def _title_bar(self, width: int) -> Line:
        status = self.top.say(self.top.status())
        status = fitted(status, min(cell_len(status), width // 2))
        title = fitted(self.top.say(self.top.title()), width - cell_len(status) - 3)
        return [Span(f" {title} {status} ", CURRENT)]

    def _footer(self, width: int) -> Line:
        def item(name: str, label: str) -> Sequence[Span]:
            return [Span(name, CURRENT), Span(f" {label} ")]

        def named(action: Action) -> Sequence[Span]:
            plain = "" if self.top.wants_words and action.command.plain.isalpha() else action.command.plain
            name = " ".join(part for part in (action.command.function_key.upper(), plain) if part)
            return item(name or f"*{action.command.plain}", self.top.say(action.label))

        *actions, back = self.actions()
        tail = [
            *item("*", self.top.say(tr("More"))),
            *item("Esc" if self.screens[1:] else "q", self.top.say(back.label)),
        ]
        line: list[Span] = []
        for spans in map(named, actions):
            if width_of([*line, *spans, *tail]) > width + 1:
                break
            line += spans
        return [*line, *tail]
