"""Vaisala PTU300, PTB330 and HMT330. The layout and the units of the reply are the owner's settings."""

import re
from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.forms.rounding import fixed
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.statistics import mean
from masslab.io.instruments.room.answer import NUMBER, Answer, garbled, value_text
from masslab.io.instruments.room.protocol import Climate, Model, RoomProtocol
from masslab.io.instruments.room.talk import Talk

_REQUEST, _QUIET_S = "SEND", 0.3
_LABEL = re.compile(r"(?<![A-Za-z0-9])([A-Za-z][A-Za-z0-9]*) *=")
_VALUE = re.compile(rf"\s*({NUMBER}|[*.]*\*[*.]*)\s*([^\s,;0-9.*][^\s,;]*)?(?:[\s,;].*)?")
_STRAY = re.compile("[^\x02\x03\t -~\xb0\xc2]")
_TRANSDUCERS = ("P1", "P2", "P3")
_QUANTITIES = {"T": "temperature", "RH": "humidity", **dict.fromkeys(("P", *_TRANSDUCERS), "pressure")}


def _items(line: str) -> dict[str, str]:
    """What follows each label."""
    parts = _LABEL.split(line)
    return {label.upper(): rest for label, rest in zip(parts[1::2], parts[2::2], strict=True)}


def _one_reply(lines: Sequence[str]) -> tuple[dict[str, str], bool]:
    """And whether the next has begun, as it does where the instrument sends by itself."""
    items: dict[str, str] = {}
    for line in lines:
        if _STRAY.search(line):
            raise garbled(line)
        if items.keys() & (own := _items(line)).keys():
            return items, True
        items |= own
    return items, False


def _answer(items: dict[str, str], raw: str) -> Answer:
    found: dict[str, str | None] = {}
    for label in items.keys() & _QUANTITIES.keys():
        match = _VALUE.fullmatch(items[label])
        found[label] = value_text(_QUANTITIES[label], match[1], match[2] or "") if match else None
        if found[label] is None and not (match and "*" in match[1]):
            raise garbled(raw)
    if not found:
        raise garbled(raw)
    transducers = [found.pop(label) for label in _TRANSDUCERS if label in found]
    if "P" not in found and transducers:
        found["P"] = transducers[0] if len(transducers) == 1 else _mean_pressure(transducers)
    missing: Words = tr("the instrument has no value for it just now")
    values = {_QUANTITIES[label]: text for label, text in found.items() if text}
    return Answer(values, {_QUANTITIES[label]: missing for label, text in found.items() if not text}, raw=raw)


def _mean_pressure(texts: Sequence[str | None]) -> str | None:
    known = [text.split(" ") for text in texts if text]
    if len(known) < len(texts) or len({unit for _, unit in known}) > 1:
        return None
    return f"{fixed(mean([Fraction(number) for number, _ in known]), 3)} {known[0][1]}"


def _read(talk: Talk, _: Model) -> Answer:
    talk.ask(f"{_REQUEST}\r".encode())
    for quiet in talk.growing(_QUIET_S):
        lines, rest = talk.lines(_REQUEST)
        prompted = rest.rstrip().endswith(">")
        lines += [rest.rstrip("> ")] if prompted and "=" in rest else []
        items, repeats = _one_reply(lines)
        if items and (prompted or repeats or (quiet and not rest.strip())):
            return _answer(items, " ".join(lines[:1] if repeats and items == _items(lines[0]) else lines).strip("> "))
    raise talk.unanswered(_REQUEST)


def _simulate(request: bytes, now: Climate, _: Model) -> bytes | None:
    if not request.endswith(b"\r"):
        return None
    line = f"P= {now.pressure_hpa:7.2f} hPa T= {now.temperature_c:5.2f} 'C RH= {now.humidity_percent:4.1f} %RH"
    line = re.sub(r"(?<== )[ 0-9.]+(?= )", "***.*", line) if now.stale else line
    return f"{line}\r\n>".encode() if request.strip() == _REQUEST.encode() else b">"


PROTOCOL = RoomProtocol(
    name="vaisala", makes="Vaisala PTU300, PTB330, HMT330", read=_read, simulate=_simulate, baud=4800, framing="7E1"
)
