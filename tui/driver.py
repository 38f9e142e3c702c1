"""Textual's terminal driver, made to survive bytes that are not UTF-8 and to end when the terminal goes."""

import os
import select
from codecs import getincrementaldecoder

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver

HUNG_UP = 129  # the status of a process that SIGHUP ended


class HardyDriver(LinuxDriver):
    def run_input_thread(self) -> None:
        try:
            parser = XTermParser(self._debug)
            feed, tick = parser.feed, parser.tick
        except (AttributeError, TypeError):  # Textual's private parser has changed
            super().run_input_thread()
            return
        decoder = getincrementaldecoder("utf-8")(errors="replace")
        while not self.exit_event.is_set():
            if select.select([self.fileno], [], [], 0.05)[0]:
                try:
                    data = os.read(self.fileno, 4096)
                except OSError:
                    data = b""
                if not data:
                    # Where SIGHUP is ignored this would spin. All is saved, and there is no screen to restore.
                    os._exit(HUNG_UP)
                if text := decoder.decode(data):
                    for event in feed(text):
                        self.process_message(event)
            for event in tick():
                self.process_message(event)
