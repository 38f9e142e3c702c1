"""An open port, for one exchange with an instrument. Whatever it sent before the request is never an answer."""

import re
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

from masslab.calc.forms.words import tr
from masslab.io.instruments.port import PortError
from masslab.io.instruments.room.answer import NoValueError, garbled
from masslab.io.instruments.simulator.wires import BANNER, is_marked

if TYPE_CHECKING:
    from serial import Serial

_SETTLING_S, _LONGEST_BACKLOG_S = 0.1, 1.0
_MOST_BYTES = 4000
_MARK = f"{BANNER}\r\n".encode()


class Talk:
    def __init__(self, port: "Serial", name: str, timeout_s: float) -> None:
        self._port, self._name, self.timeout_s = port, name, timeout_s
        self.simulated = is_marked(port)
        self.heard = b""  # since the port was opened
        self.reply = b""  # since the last request
        self._mid_line = False  # a line was on its way when that was sent
        self._deadline = 0.0

    def _lost(self) -> PortError:
        return PortError(tr("The connection to {port} is lost. Check the cable.", port=self._name))

    def _read(self) -> bytes:
        """A byte at a time: a server that hangs up after its answer would take a longer read's bytes with it."""
        data = b""
        try:
            while len(data) < _MOST_BYTES and (byte := self._port.read(1)):
                data += byte
        except Exception:
            if not data:
                raise self._lost() from None
        self.heard = (self.heard + data)[-_MOST_BYTES:]
        return data

    def ask(self, request: bytes, timeout_s: float | None = None) -> None:
        start = last = time.monotonic()
        backlog = b""
        while time.monotonic() - last < _SETTLING_S and time.monotonic() - start < _LONGEST_BACKLOG_S:
            if data := self._read():
                backlog, last = data, time.monotonic()
        self._mid_line = time.monotonic() - last < _SETTLING_S and not backlog.endswith((b"\r", b"\n"))
        try:
            self._port.write(request)
        except Exception:
            raise self._lost() from None
        self.reply, self._deadline = b"", time.monotonic() + (timeout_s or self.timeout_s)

    def growing(self, quiet_s: float | None = None) -> Iterator[bool]:
        """After each look at the port, whether the reply has paused for that long. It ends when the time is up."""
        last = time.monotonic()
        while time.monotonic() < self._deadline and len(self.reply) < _MOST_BYTES:
            if data := self._read():
                self.simulated |= _MARK in self.reply + data
                self.reply, last = (self.reply + data).replace(_MARK, b""), time.monotonic()
            yield bool(self.reply) and quiet_s is not None and time.monotonic() - last >= quiet_s

    def lines(self, request: str) -> tuple[list[str], str]:
        """The whole lines of the reply without an echo, and what has come of the next one."""
        *ended, rest = re.split("[\r\n]", self.reply.decode("latin-1"))
        whole = ended[1:] if self._mid_line else ended
        return [line for line in whole if line.strip("> ").casefold() not in ("", request.casefold())], rest

    def line(self, request: str, *, timeout_s: float | None = None, unended: str = "") -> str:
        """The answer to a command. One that matches `unended` needs no line end."""
        self.ask(f"{request}\r".encode(), timeout_s)
        for quiet in self.growing(0.5):
            lines, rest = self.lines(request)
            if lines or (quiet and unended and re.fullmatch(unended, rest)):
                return [*lines, rest][0]
        raise self.unanswered(request)

    def unanswered(self, request: str = "") -> NoValueError:
        if said := self.reply.decode("latin-1").replace(request, "").strip("\r\n> "):
            return garbled(said)
        return NoValueError(tr("It does not answer. Check its power, its cable, the protocol and the baud rate."))
