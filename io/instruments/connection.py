"""An open port as a supply of frames, none of them older than the present wait."""

import contextlib
import time
from collections import defaultdict, deque
from collections.abc import Callable

from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.frames import Frame, Kind
from masslab.io.instruments.lines import Line, Splitter, setting_advice
from masslab.io.instruments.port import PortError, close_port, open_port
from masslab.io.instruments.settings import Settings
from masslab.io.instruments.simulator.wires import BANNER, is_marked

POLL_S = 0.2  # from an answer to the next request; a faster stream is never asked at all
_FIRST_PATIENCE_S, _PATIENCE_S = 1.5, 5.0  # before an unanswered request is repeated
_UNKNOWN_COMMAND = ("ES", "EC,E01")
_FORGOTTEN_S = 60.0  # after which it is taken as lost
_BETWEEN_LINES_S = 1.5  # no frame pauses for this long
_BACKLOG_BYTES = 1200
_KEPT_BYTES = 400

_unanswered: defaultdict[str, deque[float]] = defaultdict(deque)
"""When each request that still has no answer was sent, by port: its answer may reach the next sheet."""


class Connection:
    def __init__(self, settings: Settings, check: Callable[[], None] = lambda: None) -> None:
        """`check` is called many times a second, and raises to end a wait."""
        self.settings, self.protocol, self._check = settings, settings.protocol, check
        self._port = open_port(settings.port, settings.protocol)
        self.simulated = is_marked(self._port)
        self.heard = b""  # the last bytes of this wait
        self._puzzling = 0  # how many of them came after the last frame that made sense
        self.last_byte = self._opened = time.monotonic()
        self._splitter = Splitter(self.protocol.line_end)
        self._owed = _unanswered[settings.port]
        self.stale = 0  # answers still to come that were asked for before this wait
        self._next_request = 0.0
        self._requests = [request for request in (self.protocol.request, self.protocol.stable_request) if request]
        self._ignored = False  # the last request has had no answer, or was not understood
        self.proven = False  # a reading has been taken, so nothing is left over from before the port was opened

    def close(self) -> None:
        """An answer that is just on its way is let in first, so that the next screen need not reckon with it."""
        self._check = lambda: None
        with contextlib.suppress(PortError):
            while self._owed and time.monotonic() - self._owed[-1] < 2 * POLL_S:
                self.frames()
        close_port(self._port)

    def _lost(self) -> PortError:
        return PortError(tr("The connection to {port} is lost. Check the cable.", port=self.settings.port))

    def _lines(self) -> list[Line]:
        self._check()
        try:
            data = self._port.read(4096)
        except Exception:
            raise self._lost() from None
        if data:
            self.simulated |= BANNER.encode() in self.heard[-len(BANNER) :] + data
            self.heard, self.last_byte = (self.heard + data)[-_KEPT_BYTES:], time.monotonic()
            self._puzzling += len(data)
        elif not self._splitter.partial and time.monotonic() - self.last_byte > _BETWEEN_LINES_S:
            self._splitter.start_seen = True
        return self._splitter.feed(data)

    def send(self, command: str) -> None:
        try:
            self._port.write(self.protocol.command(command))
        except Exception:
            raise self._lost() from None

    def frames(self) -> list[Frame]:
        """What has come within a moment."""
        frames = []
        while self._owed and time.monotonic() - self._owed[0] > _FORGOTTEN_S:
            self._owed.popleft()
            self.stale = max(0, self.stale - 1)
        for line in self._lines():
            frame, now = self.protocol.frame(line.text, line.start_seen), time.monotonic()
            stale = line.old
            if frame.kind not in (Kind.OTHER, Kind.DAMAGED):
                self._puzzling = len(self._splitter.partial)
            if frame.kind is Kind.OTHER:  # perhaps a heading, with the answer still to come
                self._next_request, self._ignored = min(self._next_request, now + 3 * POLL_S), False
            else:
                self._next_request, self._ignored = now + POLL_S, line.text.strip() in _UNKNOWN_COMMAND
                if self._owed:
                    self._owed.popleft()
                stale, self.stale = stale or self.stale > 0, max(0, self.stale - 1)
            if not stale and line.text != BANNER:
                frames.append(frame)
        return frames

    def polled(self) -> list[Frame]:
        """The same, asking again whenever the last request has had its answer."""
        now = time.monotonic()
        if self.protocol.request and now >= self._next_request and now - self.last_byte > 0.03:
            self._check()
            if self._ignored:  # some interfaces know only one of the two commands
                self._requests.reverse()
            self.send(self._requests[0])
            self._owed.append(now)
            patience_s = _PATIENCE_S if self._ignored else _FIRST_PATIENCE_S
            self._next_request, self._ignored = now + min(patience_s, self.settings.timeout_s / 3), True
        return self.frames()

    def begin(self, quiet_s: float = 0.05) -> None:
        """Start a wait: whatever is queued, on its way, or owed to an earlier request is not of the present load."""
        # An adapter or a serial server may hand over its backlog at the pace of the wire, after the port opens.
        backlog_s = min(3.0, max(1.5, self.protocol.wire_s(_BACKLOG_BYTES)))
        limit = max(self._opened + backlog_s, time.monotonic() + 2 * quiet_s)
        while True:
            self.frames()
            now = time.monotonic()
            if (now - self.last_byte >= quiet_s and now - self._opened >= 0.2) or now > limit:
                break
        self._splitter.disown()
        self.stale, self.heard, self._ignored = len(self._owed), b"", False
        self._next_request = min(self._next_request, now + (POLL_S if self._owed else 0.05))

    def line_trouble(self) -> Words:
        """What the bytes themselves say is wrong, if anything."""
        if advice := setting_advice(self.heard[max(0, len(self.heard) - self._puzzling) :]):
            return advice
        if self._splitter.overflowed:
            return tr("Bytes keep coming with no line end. Check the protocol, the line end and the baud rate.")
        return ""
