"""The question before something that cannot be taken back."""

import time
from collections.abc import Callable, Sequence

from masslab.calc.forms.document import Fields
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import Words, tr
from masslab.screens.kit.keys import Key
from masslab.screens.kit.lines import STRONG, WARNING, Line, paragraph_lines, rule_line
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer

_PAUSE_S = 0.4  # a key that comes sooner was sent before the screen could be read


class Confirmation(Viewer):
    """Only y gives it, and only by itself: neither Enter nor a key in a burst does."""

    help = tr("Read it, and press y to confirm. Enter does nothing here. Esc goes back, and nothing is stored.")

    def __init__(
        self, desk: Desk, title: Words, pairs: Sequence[tuple[Words, Words]], outcome: Words, run: Callable[[], object]
    ) -> None:
        super().__init__(desk, title, [Fields(pairs, 1)])
        self._outcome, self._run = outcome, run
        self._quiet_since = time.monotonic()  # the clock of a key's time

    def panel(self, width: int) -> list[Line]:
        return [
            rule_line("", width, self.desk.dash),
            *paragraph_lines(self.say(self._outcome), width),
            *paragraph_lines(self.say(tr("Press y to confirm, or Esc to go back.")), width, STRONG),
        ]

    def takes_as_text(self, character: str) -> bool:
        return character not in "*?"

    def handle(self, key: Key) -> None:
        hurried = 0 < key.time < self._quiet_since + _PAUSE_S
        self._quiet_since = max(self._quiet_since, key.time)
        if narrow(key.name).lower() == "y" and not hurried:
            self.desk.screens.pop()
            self._run()
        elif key.name == "enter" or key.is_character:
            self.tell(tr("Not confirmed. Press y by itself."), WARNING)
        else:
            super().handle(key)
