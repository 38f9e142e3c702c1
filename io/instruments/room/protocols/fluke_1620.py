"""Fluke 1620A, with its two sensors as channels. A reply with no time stamp names no unit, and is taken as °C."""

import re
import time

from masslab.calc.forms.words import tr
from masslab.io.instruments.room.answer import NUMBER, Answer, NoValueError, garbled, value_text
from masslab.io.instruments.room.protocol import Climate, Model, RoomProtocol
from masslab.io.instruments.room.talk import Talk

_BARE = re.compile(rf"({NUMBER}),({NUMBER})")
_STAMPED = re.compile(rf"([01]),([12]),({NUMBER}),([CF]),({NUMBER}),%(?:,[0-9]{{1,4}}){{6}}")
_AGAIN_S = 0.3


def _answer(temperature: str, unit: str, humidity: str, raw: str) -> Answer:
    if not float(temperature) and not float(humidity):
        raise NoValueError(tr("It reports no sensor on this channel."))
    texts = {
        "temperature": value_text("temperature", temperature, unit),
        "humidity": value_text("humidity", humidity, "%"),
    }
    return Answer({name: text for name, text in texts.items() if text}, raw=raw)


def _read(talk: Talk, model: Model) -> Answer:
    """A measurement that has been read before may be of any age, so the next one is waited for."""
    deadline = time.monotonic() + talk.timeout_s
    while True:
        raw = talk.line(f"MEAS? {model.address}").strip()
        tokens = re.sub(" *, *", ",", raw)
        if bare := _BARE.fullmatch(tokens):
            return _answer(bare[1], "C", bare[2], raw)
        stamped = _STAMPED.fullmatch(tokens)
        if not stamped or int(stamped[2]) != model.address:
            raise garbled(raw)
        if stamped[1] == "1":
            return _answer(stamped[3], stamped[4], stamped[5], raw)
        if time.monotonic() + _AGAIN_S > deadline:
            raise NoValueError(
                tr("Its value is stale: it has been read before. Make the time-out longer than its sampling period.")
            )
        time.sleep(_AGAIN_S)


def _simulate(request: bytes, now: Climate, model: Model) -> bytes | None:
    if not request.endswith(b"\r"):
        return None
    values = f"{now.temperature_c:.3f},C,{now.humidity_percent:.2f},%"
    line = f"{int(not now.stale)},{model.address},{values},{time.strftime('%Y,%m,%d,%H,%M,%S')}\r\n"
    return line.encode() if request.strip() == f"MEAS? {model.address}".encode() else b""


PROTOCOL = RoomProtocol(name="fluke-1620", makes="Fluke 1620A", read=_read, simulate=_simulate, addresses=2)
