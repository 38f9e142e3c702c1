"""The front of the desk: keys go in, in the order they came, and a whole terminal's frame comes out."""

from collections.abc import Sequence

from rich.cells import cell_len

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import tr
from masslab.io.documents.language import Language
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import CURRENT, ERROR, WARNING, Line, Span, fitted, paragraph_lines, width_of
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import open_help

LEAST_WIDTH, LEAST_HEIGHT = 80, 24
_MESSAGE_MARKS = {ERROR: "! ", WARNING: "? "}


class Front:
    """What surrounds every screen, and no screen sees: the title bar, the footer and the commands they all have."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._after_return = False

    def actions(self) -> list[Action]:
        desk = self._desk
        back = tr("Quit") if len(desk.screens) == 1 else tr("Back")
        return [
            Action(keys.HELP, tr("Help"), lambda: open_help(desk, self.actions())),
            *desk.top.actions(),
            Action(keys.LANGUAGE, "English" if desk.language.code == "zh" else tr("Chinese"), self._switch_language),
            Action(keys.BACK, back, desk.close),
        ]

    def _switch_language(self) -> None:
        self._desk.language = Language("en" if self._desk.language.code == "zh" else "zh")

    def _open_commands(self) -> None:
        items = [Item(each.label, each.run, each.command.plain, each.command.names) for each in self.actions()]
        self._desk.open(Menu(self._desk, tr("Commands"), items))

    def press(self, key: Key) -> None:
        # CR LF is one Enter, and a lone LF is one too.
        after_return, self._after_return = self._after_return, key.name == "enter"
        if not (key.name == "linefeed" and after_return):
            self._desk.guarded(lambda: self._dispatch(key._replace(name="enter") if key.name == "linefeed" else key))

    def _dispatch(self, key: Key) -> None:
        if key.name in ("ctrl+q", "ctrl+c"):
            return self._desk.quit()
        if key.name == "\ufffd":
            self._desk.top.handle(key)  # it stays in what is typed, so that the damaged entry is refused
            return self._desk.top.fail(tr("some characters did not arrive as UTF-8: check the terminal's encoding"))
        name = narrow(key.name) if key.is_character else key.name
        if name and (not key.is_character or not self._desk.top.takes_as_text(name)):
            if name == keys.MENU.plain:
                return self._open_commands()
            for action in self.actions():
                if name in action.command:
                    self._desk.top.tell("")
                    action.run()
                    return None
        return self._desk.top.handle(key)

    def frame(self, width: int, height: int) -> list[Line]:
        """The whole terminal."""
        if not self._desk.screens:
            return []
        if width < LEAST_WIDTH or height < LEAST_HEIGHT:
            notice = tr(
                "The window is {width}×{height}; masslab needs 80×24. Nothing is lost.", width=width, height=height
            )
            return paragraph_lines(self._desk.language.say(notice), max(width, 2))
        screen = self._desk.top
        words, style = screen.message
        message = paragraph_lines(_MESSAGE_MARKS.get(style, "") * bool(words) + screen.say(words), width, style)[:5]
        bottom = [*screen.panel(width), *message, self._footer(width)]
        room = max(1, height - 1 - len(bottom))
        try:
            body = list(screen.body(width, room))[:room]
        except Exception as error:
            body = paragraph_lines(screen.say(self._desk.as_known(error).message), width, ERROR)
        return [self._title_bar(width), *body, *([[]] * (room - len(body))), *bottom]

    def _title_bar(self, width: int) -> Line:
        status = self._desk.top.say(self._desk.top.status())
        status = fitted(status, min(cell_len(status), width // 2))
        title = fitted(self._desk.top.say(self._desk.top.title()), width - cell_len(status) - 3)
        return [Span(f" {title} {status} ", CURRENT)]

    def _footer(self, width: int) -> Line:
        def item(name: str, label: str) -> Sequence[Span]:
            return [Span(name, CURRENT), Span(f" {label} ")]

        def named(action: Action) -> Sequence[Span]:
            plain = "" if self._desk.top.wants_words and action.command.plain.isalpha() else action.command.plain
            name = " ".join(part for part in (action.command.function_key.upper(), plain) if part)
            return item(name or f"*{action.command.plain}", self._desk.top.say(action.label))

        *actions, back = self.actions()
        tail = [
            *item("*", self._desk.top.say(tr("More"))),
            *item("Esc" if self._desk.screens[1:] else "q", self._desk.top.say(back.label)),
        ]
        line: list[Span] = []
        for spans in map(named, actions):
            if width_of([*line, *spans, *tail]) > width + 1:
                break
            line += spans
        return [*line, *tail]
