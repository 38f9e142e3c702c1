"""The front of the desk: keys go in, in the order they came, and a whole terminal's frame comes out."""

from rich.cells import cell_len

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import Words, tr
from masslab.io.documents.columns import padded
from masslab.io.documents.language import Language
from masslab.io.documents.wrapping import wrapped
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action, Command, Key
from masslab.screens.kit.lines import CURRENT, ERROR, KEY, LABEL, WARNING, Line, Span, folded, paragraph_lines, width_of
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import open_help

LEAST_WIDTH, LEAST_HEIGHT = 80, 24
_LEAST_BODY, _IN_FOOTER = 4, 4  # lines, and commands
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
                    if action.command is not keys.HELP:  # which shows the message in full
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
        top = [*self._title_bar(width), *folded(screen.header(width), width)]
        panel = folded(screen.panel(width), width)
        message = self._message(width, max(2, height - len(top) - len(panel) - 1 - _LEAST_BODY))
        bottom = [*panel, *message, self._footer(width)]
        room = max(1, height - len(top) - len(bottom))
        try:
            body = folded(screen.body(width, room)[:room], width)[:room]
        except Exception as error:
            body = paragraph_lines(screen.say(self._desk.as_known(error).message), width, ERROR)[:room]
        upper = [*top, *body, *([[]] * (room - len(body)))]
        return [*upper[: max(1, height - len(bottom))], *bottom[1 - height :]]  # the prompt stays, whatever else goes

    def _message(self, width: int, most: int) -> list[Line]:
        screen = self._desk.top
        words, style = screen.message
        lines = paragraph_lines(_MESSAGE_MARKS.get(style, "") * bool(words) + screen.say(words), width, style)
        if len(lines) <= most:
            return lines
        return [*lines[: most - 1], [Span(screen.say(tr("F1 shows the whole message.")), LABEL)]]

    def _title_bar(self, width: int) -> list[Line]:
        """On more lines than one, if it must be."""
        title, status = (self._desk.top.say(words) for words in (self._desk.top.title(), self._desk.top.status()))
        *lines, last = wrapped(title.rstrip(), width - 2)
        if cell_len(last) + cell_len(status) + 4 <= width:
            lines.append(padded(last, width - 2 - cell_len(status)) + status)
        else:
            lines += [last, *(padded(line, width - 2, "r") for line in wrapped(status, width - 2) if line)]
        return [[Span(padded(f" {line}", width), CURRENT)] for line in lines]

    def _footer(self, width: int) -> Line:
        """The screen's first commands, each under the one key that works just now."""
        screen = self._desk.top

        def item(name: str, label: Words) -> Line:
            return [Span(f"[{name}]", KEY), Span(f" {screen.say(label)}  ")]

        def key_name(command: Command) -> str:
            if screen.wants_words and command.plain not in "*?":
                return command.function_key.upper() or f"*{command.plain}"
            return command.plain

        help_action, *own, _, back = self.actions()
        tail = [*item("*", tr("More")), *item("?", help_action.label)]
        tail += item("Esc" if self._desk.screens[1:] else key_name(back.command), back.label)
        line: list[Span] = []
        for action in own[:_IN_FOOTER]:
            spans = item(key_name(action.command), action.label)
            if width_of([*line, *spans, *tail]) > width + 2:
                break
            line += spans
        return [*line, *tail[:-1], Span(tail[-1].text.rstrip())]
