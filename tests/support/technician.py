"""The screens driven by keystrokes, without a terminal. An internal error fails the test."""

import queue
import re
import threading
import time

from rich.cells import cell_len

from masslab.io.documents.language import Language
from masslab.io.station.station import Station
from masslab.screens.kit.keys import Key
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import open_draft
from masslab.screens.station.front import Front
from masslab.screens.station.home import Home

_NAMES = {"\r": "enter", "\n": "linefeed", "\t": "tab", "\b": "backspace"}


class StrictDesk(Desk):
    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.errors = []

    def unexpected(self, error):
        self.errors.append(error)
        return super().unexpected(error)


class Technician:
    def __init__(self, folder, name="Tester A", language="en", size=(80, 24)):
        self.calls = queue.SimpleQueue()
        self.station, self.size = Station(folder, name), size
        self.desk = StrictDesk(self.station, Language(language), self.calls.put)
        self.front = Front(self.desk)
        self.desk.open(Home(self.desk))
        self.keys = 0

    def type(self, text, *, burst=False):
        """`\\r` is Enter, `\\b` Backspace and `<down>` a named key. Every key is drawn, unless they come in a burst."""
        for name, char in re.findall(r"<([a-z0-9+]+)>|(.)", text, re.DOTALL):
            self.keys += 1
            self.front.press(Key(name or _NAMES.get(char, char), 1.0 if burst else 0.0))
            if not burst and (name or char in _NAMES):
                self.text()
        return self.settle()

    def enter(self, *values):
        return self.type("".join(f"{value}\r" for value in values))

    def open(self, procedure, values):
        """A sheet with these values already stored."""
        open_draft(self.desk, self.station.add(procedure, values))
        return self

    def settle(self):
        """Let background work finish, a balance's aside."""
        while working := [thread for thread in threading.enumerate() if thread.name == "masslab-work"]:
            working[0].join(0.02)
            self._run_calls()
        self._run_calls()
        return self

    def _run_calls(self):
        while not self.calls.empty():
            self.calls.get()()
        if self.desk.errors:
            raise self.desk.errors.pop()

    def wait_for(self, wanted, timeout_s=20):
        """Text on the screen, or a condition."""
        deadline = time.monotonic() + timeout_s
        while not (wanted() if callable(wanted) else wanted in self.text()):
            assert time.monotonic() < deadline, f"waited for {wanted!r} on:\n{self.text()}"
            time.sleep(0.005)
            self._run_calls()
        return self

    def text(self):
        """The screen, which must fit its terminal."""
        lines = ["".join(span.text for span in line).rstrip() for line in self.front.frame(*self.size)]
        if self.desk.errors:
            raise self.desk.errors.pop()
        shown = "\n".join(lines)
        assert len(lines) <= self.size[1] and all(cell_len(line) <= self.size[0] for line in lines), shown
        return shown

    def sees(self, *parts):
        shown = self.text()
        for part in parts:
            assert re.sub(r"\s+", "", part) in re.sub(r"\s+", "", shown), f"{part!r} is not on:\n{shown}"
        return self

    @property
    def screen(self):
        return self.desk.top

    def printed(self):
        """The newest PDF."""
        return max((self.station.store.root / "printed").glob("*.pdf"), key=lambda path: path.stat().st_mtime_ns)
