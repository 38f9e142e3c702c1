"""What the connection screen watches: the live reading, the raw bytes, and who the balance says it is."""

import re
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from masslab.calc.forms.fields import fold
from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.blocks import next_results
from masslab.io.instruments.complaints import complaint
from masslab.io.instruments.connection import Connection
from masslab.io.instruments.frames import Frame, Kind, Role, spelt
from masslab.io.instruments.protocol import Query, all_protocols, protocols_reading
from masslab.io.instruments.taking import Settling

_REFRESH_S = 0.25
_SILENCE_S = 3.0
_IDENTITY_S = 1.5


@dataclass(frozen=True)
class Sight:
    frame: Frame | None = None  # the present reading
    stable: bool = False
    moving: bool = False  # though its frames pass for stable
    trouble: Words = ""
    raw: tuple[str, ...] = ()  # the last lines, spelt out with their ends
    model: str = ""
    serial: str | None = None  # None until it has been asked for
    suggested: tuple[str, ...] = ()  # protocols that fit what was heard
    unmarked: bool = False  # another would fit too, once an unstable mark had been heard
    simulated: bool = False


def same_serial(reported: str, registered: str) -> bool:
    """Balances pad their number with zeros that the nameplate lacks."""
    return fold(reported).lstrip("0") == fold(registered).lstrip("0")


def _ask(connection: Connection, query: Query | None) -> str:
    if query is None:
        return ""
    connection.send(query.command)
    deadline = time.monotonic() + _IDENTITY_S
    while time.monotonic() < deadline:
        for frame in connection.frames():
            if frame.kind is Kind.OTHER and (answer := query.answer_in(frame.raw)):
                return answer
    return ""


def _passes_for_stable(lines: Sequence[str]) -> bool:
    own = (protocol for protocol in all_protocols().values() if not protocol.marks_stable)
    return any(protocol.frame(line).kind is Kind.STABLE for protocol in own for line in lines)


def watch(connection: Connection, show: Callable[[Sight], object], *, chosen: bool) -> None:
    """Until it is stopped. With no protocol `chosen` it only listens. `show` is called when something changes."""
    connection.begin()
    settling, sight, shown = Settling(connection), Sight(), None
    marked: list[str] = []  # the last line with an unstable mark, which may be long past
    last: Frame | None = None
    answered = refreshed = time.monotonic()
    while True:
        frames, now = next_results(connection) if chosen else connection.frames(), time.monotonic()
        settling.hear(frames)
        marked = [frame.raw for frame in frames if frame.kind is Kind.UNSTABLE][-1:] or marked
        for frame in frames if chosen else ():
            if frame.kind is not Kind.OTHER or now - answered > _SILENCE_S or not (last and last.is_reading):
                last, answered = frame, now
                sight = replace(sight, stable=settling.steady and not settling.moving, moving=settling.moving)
        if now - refreshed < _REFRESH_S:
            continue
        refreshed, lines = now, re.findall(r"[^\r\n]*[\r\n]+|[^\r\n]+", connection.heard.decode("latin-1"))
        silent = chosen and now - answered > _SILENCE_S
        last = None if silent else last
        reading = last if last and last.is_reading else None
        whole = [line.rstrip("\r\n") for line in lines if line.endswith(("\r", "\n"))]
        fitting = () if reading else tuple(protocols_reading([*marked, *whole]))
        if silent:  # the cable may come back from another balance
            sight = replace(sight, model="", serial=None)
        sight = replace(
            sight,
            frame=reading,
            trouble="" if reading else complaint(last, connection) if last or silent else connection.line_trouble(),
            raw=tuple(map(spelt, lines[-4:])),
            suggested=() if chosen and connection.protocol.name in fitting else fitting,
            unmarked=not chosen and fitting == ("generic",) and _passes_for_stable(whole),
            simulated=connection.simulated,
        )
        if sight != shown:
            show(shown := sight)
        if reading and sight.serial is None:  # only once the balance has shown that it speaks this protocol
            model, serial = _ask(connection, connection.protocol.model), _ask(connection, connection.protocol.serial)
            sight, answered = replace(sight, model=model, serial=serial), time.monotonic()


def stability_words(sight: Sight) -> Words:
    if sight.frame and sight.frame.kind is Kind.UNMARKED:
        words = tr("steady (judged from successive readings)") if sight.stable else tr("not yet steady")
    elif sight.moving:
        words = tr("not stable, but not marked so. If the balance has no such mark, choose the protocol generic.")
    else:
        words = tr("stable") if sight.stable else tr("not stable")
    return tr("(gross) {state}", state=words) if sight.frame and sight.frame.role is Role.GROSS else words
