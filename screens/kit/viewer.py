"""A document on the screen."""

from collections.abc import Sequence

from rich.console import Console, Group

from masslab.calc.forms.document import Block
from masslab.calc.forms.words import Words, tr
from masslab.io.documents.terminal import renderables
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import Line, Span
from masslab.screens.kit.screen import Desk, Screen


class Viewer(Screen):
    """A document to read."""

    help = tr("The arrow keys, PgUp and PgDn scroll. Esc or Enter goes back.")

    def __init__(self, desk: Desk, title: Words, blocks: Sequence[Block], actions: Sequence[Action] = ()) -> None:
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
