"""The Textual shell: it hands keys to the desk in the order they came, and shows the desk's frame."""

import gc
import os
import sys
from collections.abc import Callable, Iterator
from typing import ClassVar

from textual import events
from textual.app import App, ComposeResult
from textual.binding import BindingType
from textual.driver import Driver
from textual.geometry import Offset
from textual.message import Message

from masslab.io.documents.language import Language
from masslab.io.station.station import Station
from masslab.screens.kit.keys import Key
from masslab.screens.kit.lines import Span, width_of
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import ask_operator, open_record
from masslab.screens.station.front import Front
from masslab.screens.station.home import Home
from masslab.tui.display import Display
from masslab.tui.painting import move_to

_OBJECTS_BETWEEN_SWEEPS = 10_000  # more than one Enter makes, so that it is seldom held up by a sweep
_NAMES = {"ctrl+j": "linefeed", "ctrl+h": "backspace", "\n": "linefeed", "\r": "enter", "\t": "tab"}


class Call(Message):
    """Something for the UI thread to do."""

    def __init__(self, call: Callable[[], object]) -> None:
        super().__init__()
        self.call = call


def keys_of(event: events.Key | events.Paste) -> Iterator[Key]:
    if isinstance(event, events.Paste):
        text = event.text
        if text.strip().count("\n") + text.strip().count("\r") and not text.endswith(("\n", "\r")):
            text += "\n"  # the last line of a pasted column counts like the others
        lines = text.replace("\r", "\n").split("\n")
        # An empty line would be Enter alone, which reads the balance or skips a box.
        text = "\r".join([*(line for line in lines[:-1] if line.strip()), lines[-1]])
        yield from (Key(_NAMES.get(char, char), event.time) for char in text if char.isprintable() or char in _NAMES)
        return
    if event.key.startswith("alt+"):  # Esc and the next key came in one burst
        yield Key("escape", event.time)
    name = event.character if event.is_printable and event.character else event.key.removeprefix("alt+")
    yield Key(_NAMES.get(name, name), event.time)


class MasslabApp(App[None], inherit_bindings=False):
    CSS = "Screen { overflow: hidden; } Display { width: 100%; height: 100%; }"
    BINDINGS: ClassVar[list[BindingType]] = []
    ENABLE_COMMAND_PALETTE = False
    ALLOW_SELECT = False

    def __init__(self, station: Station, language: Language, record_id: str = "") -> None:
        super().__init__(ansi_color=True)
        if "ansi-dark" in self.available_themes:
            self.theme = "ansi-dark"  # the terminal's own colours, which cost the fewest bytes
        self.desk = Desk(station, language, lambda call: self.post_message(Call(call)))
        self._front = Front(self.desk)
        self._record_id, self._display_widget = record_id, Display()
        self._redraw_queued = False

    def get_driver_class(self) -> type[Driver]:
        if sys.platform == "win32" or os.environ.get("TEXTUAL_DRIVER"):
            return super().get_driver_class()
        try:
            from masslab.tui.driver import HardyDriver  # it needs termios
        except ImportError:  # and Textual's private parser, which may move
            return super().get_driver_class()
        return HardyDriver

    def compose(self) -> ComposeResult:
        yield self._display_widget

    def on_mount(self) -> None:
        if self.desk.station.operator:
            self._start()
        else:
            ask_operator(self.desk, self._start)
        gc.freeze()  # sweeping Textual's own objects again would stall a key now and then
        gc.set_threshold(_OBJECTS_BETWEEN_SWEEPS)
        self._redraw()

    def _start(self) -> None:
        self.desk.open(Home(self.desk))
        if self._record_id:
            self.desk.guarded(lambda: open_record(self.desk, self._record_id))

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key | events.Paste):
            for key in keys_of(event):
                self._front.press(key)
            self._redraw_soon()
        else:
            await super().on_event(event)

    def on_call(self, message: Call) -> None:
        message.call()
        self._redraw_soon()

    def on_resize(self) -> None:
        self._redraw_soon()

    def _redraw_soon(self) -> None:
        """Behind the keys that are already waiting, so that a burst is drawn once."""
        if not self._redraw_queued:
            self._redraw_queued = True
            self.call_later(self._redraw)

    def _redraw(self) -> None:
        self._redraw_queued = False
        if not self.desk.screens:
            return self.exit()
        if self.desk.ringing:
            self.desk.ringing = False
            self.bell()
        width, height = self.size
        frame = self._front.frame(width, height)
        for y, line in enumerate(frame):
            if line[:1] == [Span("> ")] and len(line) > 2:  # an input method opens its window at the cursor
                self.cursor_position = Offset(width_of(line[:2]), y)
        if (changes := self._display_widget.show(frame, width, height)) and self._driver:
            self._driver.write(changes + move_to(*self.cursor_position))
        return None

    def on_unmount(self) -> None:
        self.desk.quit()
