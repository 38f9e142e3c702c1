"""Omega iTHX and iBTHX, which answer each command with a bare number. Only the second has a barometer."""

import re
from contextlib import suppress

from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.room.answer import NUMBER, Answer, NoValueError, garbled, value_text
from masslab.io.instruments.room.protocol import Climate, Model, RoomProtocol
from masslab.io.instruments.room.talk import Talk

_ERROR, _WHOLE = "ERROR!", r" *(?:[+-]?[0-9]+\.[0-9]+|ERROR!) *"
_TEMPERATURE, _PRESSURE = "*SRTC", "*SRHb"
_HUMIDITY = {"ithx": "*SRH", "ibthx": "*SRH2"}
_UNITS = {"temperature": "C", "pressure": "hPa", "humidity": "%"}
_PROBE_S = 1.0


def _pressure_if_any(talk: Talk) -> str:
    """No humidity is as high as a pressure in hPa, whatever an iTHX makes of that command."""
    with suppress(NoValueError):
        reply = talk.line(_PRESSURE, timeout_s=min(_PROBE_S, talk.timeout_s), unended=_WHOLE).strip()
        return reply if re.fullmatch(NUMBER, reply) and float(reply) > 100 else ""
    return ""


def _read(talk: Talk, model: Model) -> Answer:
    replies = {"temperature": talk.line(_TEMPERATURE, unended=_WHOLE).strip()}
    if model.map == "ibthx":
        replies["pressure"] = talk.line(_PRESSURE, unended=_WHOLE).strip()
    elif not model.map and (pressure := _pressure_if_any(talk)):
        replies["pressure"] = pressure
    replies["humidity"] = talk.line(_HUMIDITY["ibthx" if "pressure" in replies else "ithx"], unended=_WHOLE).strip()
    values, faults = dict[str, str](), dict[str, Words]()
    for name, reply in replies.items():
        if reply == _ERROR:
            faults[name] = tr("the instrument has no value for it just now")
        elif text := value_text(name, reply, _UNITS[name]):
            values[name] = text
        else:
            raise garbled(reply)
    return Answer(values, faults, raw="; ".join(replies.values()))


def _simulate(request: bytes, now: Climate, model: Model) -> bytes | None:
    if not request.endswith(b"\r"):
        return None
    values = {_TEMPERATURE: now.temperature_c, _HUMIDITY[model.map or "ibthx"]: now.humidity_percent}
    values |= {} if model.map == "ithx" else {_PRESSURE: now.pressure_hpa}
    value = None if now.stale else values.get(request.strip().decode("latin-1"))
    return f"{_ERROR if value is None else format(value, '05.1f')}\r".encode()


PROTOCOL = RoomProtocol(
    name="omega-ithx",
    makes="Omega iTHX, iBTHX",
    read=_read,
    simulate=_simulate,
    maps={"ithx": "iTHX", "ibthx": "iBTHX"},
)
