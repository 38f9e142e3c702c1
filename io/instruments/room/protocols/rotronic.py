"""Rotronic HygroClip 2. A reply is a row of fields with a checksum, and says when a value is only simulated."""

import re

from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.room.answer import Answer, NoValueError, garbled, value_text
from masslab.io.instruments.room.protocol import Climate, Model, RoomProtocol
from masslab.io.instruments.room.talk import Talk

_REQUEST = "{ 99RDD}"
_VALUES = {"humidity": (1, 1 << 6), "temperature": (5, 1 << 7)}  # its field, and its bit in the alarm byte
_SERIAL, _ALARM = 16, 18


def _checksum(body: str) -> str:
    return chr((sum(body.encode("latin-1")) & 0x3F) + 0x20)


def _read(talk: Talk, _: Model) -> Answer:
    raw = talk.line(_REQUEST)
    fields = [field.strip() for field in raw[:-1].split(";")]
    if not re.match(r"\{.[0-9]{2}rdd", raw) or len(fields) <= _ALARM or not re.fullmatch("[0-9]{1,3}", fields[_ALARM]):
        raise garbled(raw)
    if raw[-1] != _checksum(raw[:-1]):
        raise NoValueError(tr("Its answer is damaged: the checksum is wrong. Check the cable."))
    values, faults = dict[str, str](), dict[str, Words]()
    for name, (place, bit) in _VALUES.items():
        if int(fields[_ALARM]) & bit:
            faults[name] = tr("the probe is set to simulate this value, and does not measure it")
        elif text := value_text(name, fields[place], fields[place + 1]):
            values[name] = text
        else:
            faults[name] = tr("the instrument has no value for it just now")
    return Answer(values, faults, fields[_SERIAL], raw)


def _simulate(request: bytes, now: Climate, _: Model) -> bytes | None:
    if not request.endswith(b"\r"):
        return None
    body = f"{{F00rdd 001;{now.humidity_percent:6.2f};%RH;000;=;{now.temperature_c:6.2f};°C;000;=;nc;---.--;°C;000; ;"
    body += f"001;V1.0;0000000000;Simulator   ;{192 * now.stale:03};"
    return f"{body}{_checksum(body)}\r".encode("latin-1") if request.strip() == _REQUEST.encode() else b""


PROTOCOL = RoomProtocol(name="rotronic", makes="Rotronic HygroClip 2", read=_read, simulate=_simulate, baud=19200)
