"""The three ways to take a reading. Each blocks until it has a stable one, so none runs on the UI thread."""

import time
from collections.abc import Callable

from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.connection import Connection
from masslab.io.instruments.frames import Frame, Kind, spelt
from masslab.io.instruments.hands_free import LoadChange
from masslab.io.instruments.port import BalanceError
from masslab.io.instruments.simulator.wires import BANNER
from masslab.io.instruments.source import Taken

Notify = Callable[[Words], object]

_LASTING = (Kind.OVERLOAD, Kind.UNDERLOAD, Kind.ERROR, Kind.NOT_MASS)
_GRACE_S = 1.0  # a weight that lands may overload the pan for a moment
_BURST_S = 0.06  # lines this close together left the balance together
_KEY_GAP_S = 0.7  # longer than the gaps of the slowest stream
_LINGER_S = 0.5
STEADY_S = 1.0


class Steadiness:
    """Whether successive readings have stayed the same for long enough."""

    def __init__(self, least: int = 3) -> None:
        self._least, self._count, self._since = least, 0, 0.0
        self._shown: tuple[str, str] | None = None

    def is_stable(self, frame: Frame, now: float) -> bool:
        shown = (frame.value, frame.unit) if frame.kind is Kind.UNMARKED else None
        if shown != self._shown:
            self._shown, self._count, self._since = shown, 0, now
        self._count += 1
        judged = shown is not None and self._count >= self._least and now - self._since >= STEADY_S
        return judged or frame.kind is Kind.STABLE


def complaint(frame: Frame | None, connection: Connection) -> Words:
    """Why this, the last frame, gave no reading."""
    if (frame is None or frame.kind in (Kind.DAMAGED, Kind.OTHER)) and (trouble := connection.line_trouble()):
        return trouble
    if frame is None:
        return _silence(connection)
    line = spelt(frame.raw.strip(" "))[:40]
    if frame.kind is Kind.UNSTABLE and not frame.unit and connection.protocol.name == "generic":
        return tr("“{line}” has no unit, so it counts as not stable. If the balance sends none, set one.", line=line)
    unsteady = tr("The reading is not stable. Close the draught shield, wait, and try again.")
    return {
        Kind.UNMARKED: tr("The reading is not stable, or came too seldom to tell: three in a row must agree."),
        Kind.OVERLOAD: tr("The balance reports an overload."),
        Kind.UNDERLOAD: tr("The balance reports an underload: is the pan in place?"),
        Kind.ERROR: tr("The balance reports an error: {line}", line=line),
        Kind.BUSY: tr("The balance is busy, or not stable: {line}", line=line),
        Kind.NOT_MASS: tr("The balance shows “{unit}”, which is refused. Set it to g, mg or kg.", unit=frame.unit),
        Kind.DAMAGED: tr("A damaged line was rejected: {line}. Check the cable and the line settings.", line=line),
        Kind.OTHER: tr("“{line}” is not a reading in {name}.", line=line, name=connection.protocol.name),
    }.get(frame.kind, unsteady)


def _silence(connection: Connection) -> Words:
    protocol = connection.protocol
    if connection.heard.replace(BANNER.encode(), b"").strip():
        return tr("Timed out with no whole, fresh line. Check the protocol and the line end.")
    if not protocol.request:
        return tr("Timed out: nothing came, and no request is set. Set one, or make the balance send by itself.")
    return tr(
        "Timed out: no reply on {port}. Check the power, the cable, the handshake, and that the balance is set to "
        "{name}, {baud} baud, {framing}.",
        port=connection.settings.port,
        name=protocol.name,
        baud=protocol.baud,
        framing=protocol.framing,
    )


def _taken(frame: Frame, connection: Connection) -> Taken:
    connection.proven = True
    source = "simulated" if connection.simulated else "balance"
    return Taken(frame.value, frame.unit, source, spelt(frame.raw), "judged" * (frame.kind is Kind.UNMARKED))


def _with_followers(frames: list[Frame], connection: Connection) -> list[Frame]:
    """Of frames that come together, only the last can be the present load."""
    limit = time.monotonic() + 4 * _BURST_S + connection.protocol.wire_s(44)  # a tare line and a net line
    while frames and time.monotonic() < min(limit, connection.last_byte + _BURST_S):
        frames += connection.frames()
    # On a port just opened this may be the answer to an earlier run, with ours behind it; and a net line may
    # follow a gross one at the pace of a printer.
    if frames and frames[-1].kind is Kind.STABLE and (not connection.proven or frames[-1].raw.startswith("G")):
        limit = time.monotonic() + _LINGER_S
        while time.monotonic() < limit:
            frames += connection.frames()
    return frames


def _await_stable(connection: Connection, steadiness: Steadiness) -> Taken:
    deadline = time.monotonic() + connection.settings.timeout_s
    last: Frame | None = None
    troubled_since: float | None = None
    while (now := time.monotonic()) < deadline:
        stable = None
        for frame in _with_followers(connection.polled(), connection):
            if frame.kind is not Kind.OTHER:
                stable = frame if steadiness.is_stable(frame, now) else None
            if frame.kind is not Kind.OTHER or last is None or last.kind is Kind.OTHER:
                last = frame
        if stable:
            return _taken(stable, connection)
        if (last and last.kind in _LASTING) or (not (last and last.is_reading) and connection.line_trouble()):
            troubled_since = troubled_since or now
            if now - troubled_since > _GRACE_S:
                break
        else:
            troubled_since = None
    raise BalanceError(complaint(last, connection))


def on_request(connection: Connection) -> Taken:
    connection.begin()
    return _await_stable(connection, Steadiness())


def on_print_key(connection: Connection, notify: Notify) -> Taken:
    """A frame that comes alone, or as the last of a gross and net pair. A stream is not a key."""
    connection.begin(quiet_s=0)
    pressed: list[Frame] = []
    last_time, streaming = 0.0, False
    while True:
        stale = connection.stale
        if frames := [frame for frame in connection.frames() if frame.kind is not Kind.OTHER]:
            pressed, last_time = [*pressed, *frames][-3:], time.monotonic()
        if connection.stale < stale and connection.heard:
            notify(tr("That may have been the late answer to a request, so it was not taken. Press the key again."))
        if len(pressed) > 2 and not streaming:
            streaming = True
            notify(tr("The balance sends all the time, so its print key cannot be told. Enter takes a reading."))
        if not pressed or time.monotonic() - last_time < _KEY_GAP_S:
            continue
        frame, was_stream, pressed, streaming = pressed[-1], streaming, [], False
        if was_stream:
            continue
        if frame.kind is Kind.STABLE:
            return _taken(frame, connection)
        if frame.kind is not Kind.UNMARKED:
            notify(complaint(frame, connection))
            continue
        steadiness = Steadiness(3 if connection.protocol.request else 2)
        steadiness.is_stable(frame, last_time)
        if not connection.protocol.request:
            notify(tr("This balance does not report stability: press its print key again to confirm."))
        return _await_stable(connection, steadiness)


def hands_free(connection: Connection, change: LoadChange, notify: Notify) -> Taken:
    """The load that is due, once it has been put on and has stayed stable."""
    connection.begin()
    steadiness, answered = Steadiness(), time.monotonic()
    last: Frame | None = None
    while True:
        frames = [frame for frame in connection.polled() if frame.kind is not Kind.OTHER]
        now = time.monotonic()
        for last in frames:
            if change.is_ready(last, steadiness.is_stable(last, now), now) and last is frames[-1]:
                return _taken(last, connection)
            if last.is_reading:
                answered = now
                notify(change.advice)
        if now - answered > (_GRACE_S if last and not last.is_reading else connection.settings.timeout_s):
            notify(complaint(last if last and not last.is_reading else None, connection))
