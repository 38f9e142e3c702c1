"""The three ways to take a reading. Each blocks until it has a stable one, so none runs on the UI thread."""

import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.blocks import BLOCK_S, PRINTER_S, lines_around, next_results, results
from masslab.io.instruments.complaints import UNSETTLED, complaint, timed_out
from masslab.io.instruments.connection import Connection
from masslab.io.instruments.frames import Frame, Kind, Role, spelt
from masslab.io.instruments.hands_free import LoadChange
from masslab.io.instruments.port import BalanceError
from masslab.io.instruments.source import Taken

Notify = Callable[[Words], object]

_GRACE_S = 1.0  # an error may pass
_KEY_GAP_S = 0.7  # longer than the gaps of the slowest stream
_LONGEST_BLOCK = 60  # lines
_LINGER_S = PRINTER_S  # on a port just opened, an answer may be to an earlier run, with ours behind it
_ALONE_S = 2.5  # a stable frame that nothing follows for this long needs no second one
_FEW_DIGITS, _FEW_DIGITS_IF_MARKED = 5, 20  # by which a stable reading may wander in STEADY_S
STEADY_S = 1.0
_SLOWEST_DISPLAY_S = 1.2  # a display that is renewed once a second repeats a moving value until then


class Steadiness:
    """Whether successive readings have stayed the same for long enough."""

    def __init__(self, least: int = 3) -> None:
        self._least, self._count, self._since = least, 0, 0.0
        self._shown: tuple[str, str] | None = None

    def is_stable(self, frame: Frame, now: float) -> bool:
        shown = frame.shown if frame.kind is Kind.UNMARKED else None
        if shown != self._shown:
            self._shown, self._count, self._since = shown, 0, now
        self._count += 1
        judged = shown is not None and self._count >= self._least and now - self._since >= STEADY_S
        return judged or frame.kind is Kind.STABLE


class Settling:
    """Whether the load is at rest. A frame that passes for stable must be borne out by the next answer."""

    def __init__(self, connection: Connection, least: int = 3) -> None:
        self._connection, self._steadiness = connection, Steadiness(least)
        self.last: Frame | None = None  # MOVING, if it is too far from those before
        self.steady = False  # as far as the last frame can tell
        self._run: list[Frame] = []  # the latest stable frames, all close together
        self._blocks = 0  # in how many answers they came
        self._moved = False
        self._role_since = 0.0

    def hear(self, frames: Sequence[Frame]) -> None:
        """The results of one block."""
        frames = [frame for frame in frames if frame.kind is not Kind.OTHER]
        for frame in frames:
            if not (self.last and self.last.role is frame.role and self.last.kind is not Kind.NO_NET):
                self._run, self._role_since = [], frame.at
            self.last, self.steady = frame, self._steadiness.is_stable(frame, frame.at)
            if frame.kind is Kind.STABLE:
                self._extend_run(frame)
            else:
                self._run, self._moved = [], self._moved and frame.kind is not Kind.UNSTABLE
        self._blocks += bool(frames)

    @property
    def _steady_s(self) -> float:
        return STEADY_S if self._connection.marks_trusted else _SLOWEST_DISPLAY_S

    def _extend_run(self, frame: Frame) -> None:
        while len(self._run) > 2 and frame.at - self._run[1].at >= self._steady_s:
            del self._run[0]
        band_mg = frame.digit_mg * (_FEW_DIGITS_IF_MARKED if self._connection.marks_trusted else _FEW_DIGITS)
        shown_mg = frame.mass_mg or Fraction(0)
        if any(abs(shown_mg - (each.mass_mg or 0)) > band_mg for each in self._run):
            self._run, self._moved = [], True
            self.last, self.steady = replace(frame, kind=Kind.MOVING), False
        if not self._run:
            self._blocks = 0
        self._run.append(frame)

    @property
    def promising(self) -> bool:
        """Only its confirmation is lacking."""
        return self.steady and not self._moved

    @property
    def moving(self) -> bool:
        """Its frames pass for stable, but have not stayed together since they last jumped."""
        return self._moved and bool(self._run) and self._run[-1].at - self._run[0].at < self._steady_s

    def at_rest(self, now: float) -> Frame | None:
        last, run = self.last, self._run
        if not (last and self.steady) or (last.role is Role.GROSS and now - self._role_since < BLOCK_S):
            return None
        if last.kind is Kind.UNMARKED:
            return last
        span_s = last.at - run[0].at
        if self._moved or len({frame.mass_mg for frame in run}) > 1:
            confirmed = len(run) >= 3 and span_s >= self._steady_s
        else:  # a stream may repeat each value of the display
            confirmed = span_s >= (0.1 if self._connection.marks_trusted else _SLOWEST_DISPLAY_S)
        alone = not self._moved and now - last.at >= _ALONE_S * (2 if last.role is Role.GROSS else 1)
        return last if alone or (confirmed and self._blocks > 1) else None

    def doubt(self) -> Frame | None:
        """The frame that explains why the load is not at rest."""
        return replace(self.last, kind=Kind.MOVING) if self.last and self.last.kind is Kind.STABLE else self.last


def _taken(frame: Frame, connection: Connection) -> Taken:
    connection.note_taken()
    source = "simulated" if connection.simulated else "balance"
    return Taken(frame.value, frame.unit, source, spelt(frame.raw), "judged" * (frame.kind is Kind.UNMARKED))


def _is_lasting(frame: Frame | None, connection: Connection) -> bool:
    """Waiting will not help. It may with an overload or an underload, which a comparator shows as it is loaded."""
    if frame and frame.kind in (Kind.ERROR, Kind.NOT_MASS) and not frame.passing:
        return True
    return (frame is None or frame.kind is Kind.DAMAGED) and bool(connection.line_trouble())


def _await_stable(connection: Connection, settling: Settling, notify: Notify) -> Taken:
    settings, began = connection.settings, time.monotonic()
    other: Frame | None = None
    troubled_since: float | None = None
    while True:
        frames = next_results(connection, 0 if connection.proven else _LINGER_S)
        settling.hear(frames)
        now, last, other = time.monotonic(), settling.last, frames[-1] if frames else other
        if frame := settling.at_rest(now):
            return _taken(frame, connection)
        troubled_since = (troubled_since or now) if _is_lasting(last, connection) else None
        if troubled_since and now - troubled_since > _GRACE_S:
            raise BalanceError(complaint(last or other, connection))
        limit_s = settings.settling_s if last and (last.is_reading or last.kind in UNSETTLED) else settings.timeout_s
        if now - began >= limit_s + 2 * _ALONE_S * settling.promising:
            raise BalanceError(timed_out(settling.doubt() or other, connection, limit_s))
        if frames and last and now - began > _GRACE_S and not (last.is_reading or last.kind is Kind.MOVING):
            notify(tr("{cause} Still waiting.", cause=complaint(last, connection)))


def on_request(connection: Connection, notify: Notify = lambda _: None) -> Taken:
    connection.begin()
    return _await_stable(connection, Settling(connection), notify)


def _is_stream(frames: Sequence[Frame]) -> bool:
    ignored = (Kind.OTHER, Kind.DAMAGED, Kind.ERROR)
    counts = Counter(frame.role for frame in frames if frame.raw.strip() and frame.kind not in ignored)
    return len(frames) >= _LONGEST_BLOCK or any(count > 2 for count in counts.values())


def _next_print(connection: Connection, notify: Notify) -> list[Frame]:
    """The lines of one press of the key: none if they were a stream, or may have been a late answer."""
    block: list[Frame] = []
    refused = False
    while True:
        stale = connection.stale
        block = [*block, *connection.frames()][-_LONGEST_BLOCK:]
        if connection.stale < stale and connection.heard:
            refused = True
            notify(tr("That may have been the late answer to a request, so it was not taken. Press the key again."))
        if not refused and _is_stream(block):
            refused = True
            notify(tr("The balance sends all the time, so its print key cannot be told. Enter takes a reading."))
        roles = {frame.role for frame in block if frame.is_reading}
        if (block or refused) and connection.quiet_s() >= (BLOCK_S if roles == {Role.GROSS} else _KEY_GAP_S):
            return [] if refused else block


def _printed_result(block: Sequence[Frame], connection: Connection) -> Frame | None:
    around = lines_around(block, connection)
    frames = [frame for frame in results(block, around) if frame.kind is not Kind.OTHER]
    own = [frame for frame in block if frame.value]
    if not frames:
        return replace(own[-1], kind=Kind.NO_NET if own[-1].is_reading else Kind.OTHER) if own else None
    last = frames[-1]
    follows_plain = any(each.is_reading and each.role is Role.PLAIN for each in around if each not in block)
    if follows_plain and {each.role for each in own if each.is_reading} == {Role.NET}:
        return None  # the end of a slow block, whose result has been dealt with
    return next((frame for frame in frames if frame.kind not in (Kind.STABLE, Kind.UNMARKED)), last)


def on_print_key(connection: Connection, notify: Notify) -> Taken:
    """A frame that comes alone, or the result of a printed block. A stream is not a key."""
    connection.begin(quiet_s=0)
    while True:
        frame = _printed_result(_next_print(connection, notify), connection)
        if frame is None:
            continue
        if frame.kind is Kind.STABLE:
            return _taken(frame, connection)
        if frame.kind is not Kind.UNMARKED:
            notify(complaint(frame, connection))
            continue
        settling = Settling(connection, 3 if connection.protocol.request else 2)
        settling.hear([frame])
        if not connection.protocol.request:
            notify(tr("This balance does not report stability: press its print key again to confirm."))
        return _await_stable(connection, settling, notify)


def hands_free(connection: Connection, change: LoadChange, notify: Notify) -> Taken:
    """The load that is due, once it has been put on and has stayed stable."""
    connection.begin()
    settling, answered = Settling(connection), time.monotonic()
    while True:
        frames = [frame for frame in next_results(connection) if frame.kind is not Kind.OTHER]
        settling.hear(frames)
        now, last = time.monotonic(), settling.last
        ready = [change.is_ready(each, settling.steady and each.kind is frames[-1].kind, each.at) for each in frames]
        if ready and ready[-1] and (frame := settling.at_rest(now)):
            return _taken(frame, connection)
        if any(each.is_reading for each in frames):
            answered = now
            notify(change.advice)
        fault = last if last and not (last.is_reading or last.kind is Kind.MOVING) else None
        if now - answered > (_GRACE_S if fault else connection.settings.timeout_s):
            notify(complaint(fault, connection))
