"""An open port as a supply of frames, none of them older than the present wait."""

import contextlib
import time
from collections import defaultdict, deque
from collections.abc import Callable
from dataclasses import replace

from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.frames import PADDING, Frame, Kind, Role
from masslab.io.instruments.labels import under_heading
from masslab.io.instruments.lines import Line, Splitter, setting_advice
from masslab.io.instruments.port import PortError, close_port, may_send, open_port
from masslab.io.instruments.settings import Settings
from masslab.io.instruments.simulator.wires import BANNER, is_marked

POLL_S = 0.2  # from an answer to the next request; a faster stream is never asked at all
_FIRST_PATIENCE_S, _PATIENCE_S = 1.5, 5.0  # before an unanswered request is repeated
_LINE_END_PATIENCE_S = 0.7  # before it is repeated with a line end
_FORGOTTEN_S = 60.0  # after which it is taken as lost
_BETWEEN_LINES_S = 1.5  # no frame pauses for this long
_BACKLOG_BYTES = 1200
_KEPT_BYTES = 400
_KEPT_FRAMES = 200
_STREAM_FRAMES = 8  # more readings than any block has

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
        self.last_byte = self._last_input = self._opened = time.monotonic()  # only the second counts padding
        self._splitter = Splitter(self.protocol.line_end)
        self._owed = _unanswered[settings.port]
        self.stale = 0  # answers still to come that were asked for before this wait
        self._next_request = 0.0
        self._requests = deque(self.protocol.requests())
        self._readings = 0  # since the last request
        self._answered_at = self._answer_gap_s = 0.0
        self._owed_until: float | None = None  # requests that are left over from a reading are lost after this
        self._ignored = False  # the last request has had no answer, or was not understood
        self.proven = False  # a reading has been taken, so nothing is left over from before the port was opened
        self.recent: deque[Frame] = deque(maxlen=_KEPT_FRAMES)  # old ones too
        self.prints_blocks = False  # it has sent a gross or a tare line
        self.marks_trusted = self.protocol.marks_stable  # or else it has been heard to mark a frame as unstable
        self.held_back = False  # by the handshake

    @property
    def streaming(self) -> bool:
        return self._readings > _STREAM_FRAMES

    def quiet_s(self) -> float:
        """For how long nothing has come. The rest of a line is waited for, within reason."""
        quiet_s = time.monotonic() - self.last_byte
        return 0.0 if self._splitter.in_mid_line and quiet_s < _BETWEEN_LINES_S else quiet_s

    def note_taken(self) -> None:
        """Requests that are still open were lost, unless their answers go on coming at the same pace."""
        self.proven = True
        if self._owed and self._owed[-1] > self._answered_at:
            self._owed.clear()
        self._owed_until = self._next_answer_due() if self._owed else None

    def _next_answer_due(self) -> float:
        return self._answered_at + min(1.5 * self._answer_gap_s, _PATIENCE_S)

    def close(self) -> None:
        """An answer that is just on its way is let in first, so that the next screen need not reckon with it."""
        self._check = lambda: None
        with contextlib.suppress(PortError):
            while self._owed and time.monotonic() - self._owed[-1] < 2 * POLL_S:
                self.frames()
        if self._owed_until is not None:
            self._owed.clear()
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
            self.heard, self._last_input = (self.heard + data)[-_KEPT_BYTES:], time.monotonic()
            if data.strip(PADDING.encode()):
                self.last_byte = self._last_input
            self._puzzling += len(data)
        elif not self._splitter.in_mid_line and time.monotonic() - self._last_input > _BETWEEN_LINES_S:
            self._splitter.drop_padding()
            self._splitter.start_seen = True
        return self._splitter.feed(data)

    def send(self, command: str) -> None:
        self._write(self.protocol.command(command))

    def _write(self, data: bytes) -> bool:
        self.held_back = not may_send(self._port, self.protocol)
        try:
            if not self.held_back:
                self._port.write(data)
        except Exception:
            raise self._lost() from None
        return not self.held_back

    def frames(self) -> list[Frame]:
        """What has come within a moment."""
        self._forget_lost_requests()
        frames = []
        for line in self._lines():
            if line.text == BANNER:
                continue
            frame, stale = self._noted(line), line.old
            if frame.kind is Kind.OTHER:  # perhaps a heading, with the answer still to come
                self._next_request, self._ignored = min(self._next_request, frame.at + 3 * POLL_S), False
            elif not (frame.not_understood and self._readings):
                self._count_answer(frame)
                stale, self.stale = stale or self.stale > 0, max(0, self.stale - 1)
            if not stale:
                frames.append(frame)
        return frames

    def _forget_lost_requests(self) -> None:
        now = time.monotonic()
        if self._owed_until is not None and (now > self._owed_until or not self._owed):
            self._owed.clear()
            self._owed_until = None
        while self._owed and now - self._owed[0] > _FORGOTTEN_S:
            self._owed.popleft()
        self.stale = min(self.stale, len(self._owed))

    def _noted(self, line: Line) -> Frame:
        frame = replace(self.protocol.frame(line.text, line.start_seen), at=time.monotonic())
        if self.recent and frame.at - self.recent[-1].at < _BETWEEN_LINES_S:
            frame = under_heading(frame, self.recent[-1])
        if frame.kind not in (Kind.OTHER, Kind.DAMAGED) or frame.role is not Role.PLAIN:
            self._puzzling = len(self._splitter.partial) * self._splitter.in_mid_line
        self.prints_blocks |= frame.role in (Role.GROSS, Role.TARE)
        self.marks_trusted |= frame.kind is Kind.UNSTABLE
        self.recent.append(frame)
        return frame

    def _count_answer(self, frame: Frame) -> None:
        self._next_request, self._ignored = frame.at + POLL_S, frame.not_understood
        self._readings += bool(frame.value)
        self._answered_at, self._answer_gap_s = frame.at, frame.at - self._answered_at
        if self._owed:
            self._owed.popleft()
        if self._owed_until is not None:
            self._owed_until = self._next_answer_due()

    def polled(self) -> list[Frame]:
        """The same, asking again whenever the last request has had its answer."""
        now = time.monotonic()
        if self._requests and now >= self._next_request and now - self.last_byte > 0.03:
            self._check()
            self._ask(now)
        return self.frames()

    def _ask(self, now: float) -> None:
        if self._ignored:  # some interfaces know only one form of the request
            self._requests.rotate(-1)
        if now - self._last_input > POLL_S / 2:
            self._splitter.drop_padding()
        if not self._write(self._requests[0]):
            self._next_request, self._ignored = now + POLL_S, False
            return
        if self.protocol.merges_requests:
            self._owed.clear()
        self._owed.append(now)
        patience_s = _PATIENCE_S if self._ignored else _FIRST_PATIENCE_S
        if self.protocol.may_need_end and not self._answered_at:
            patience_s = _LINE_END_PATIENCE_S if len(self._owed) < 3 else patience_s
        self._next_request, self._ignored = now + min(patience_s, self.settings.timeout_s / 3), True
        self._readings = 0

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
        while self._owed_until is not None:
            self.frames()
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
