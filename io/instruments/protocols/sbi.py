"""Sartorius SBI: 14 columns before the line end, or 20 with a label in front. A blank unit means unstable."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import DIGITS, UNIT, Frame, Kind, reading, sign_apart
from masslab.io.instruments.protocol import Protocol, Query, status_of

_VALUE = re.compile(rf"[+ -] *{DIGITS}(?:  ?|(?<=\]))")  # columns 1 to 11; the last digit may be blanked
_UNIT = re.compile(rf"{UNIT}? *")
_PRESENT_LOAD = ("", "N", "N1", "G", "G#")  # other labels carry a tare, a mean, a count ...
_STATUSES = {
    "H|High": Kind.OVERLOAD,
    "L|Low": Kind.UNDERLOAD,
    r"|C|Cal\.(Int|Ext)\.": Kind.BUSY,
    r"(Err|ERR) *[0-9]+|(APP|DIS|PRT)\.ERR|OFF": Kind.ERROR,
}


def _parse(line: str) -> Frame | None:
    label, value, unit = line[:-14].rstrip(" "), line[-14:-3], _UNIT.fullmatch(line[-3:])
    if len(line) in (14, 20) and unit and _VALUE.fullmatch(value):
        frame = reading(
            Kind.STABLE if unit["unit"] else Kind.UNSTABLE, value, unit["unit"] or "", could_be_tail=len(line) == 14
        )
        return frame if label in _PRESENT_LOAD or frame.kind is Kind.NOT_MASS else None
    return status_of(line.removeprefix("Stat"), _STATUSES)


def _write(stable: bool, value: str, unit: str) -> str:
    sign, digits = sign_apart(value, "+")
    return f"N     {sign}{digits:>9} {unit * stable:<3}"


PROTOCOL = Protocol(
    "sbi",
    tr("Sartorius (16 or 22 characters)"),
    _parse,
    _write,
    overload="Stat        H       ",
    error="Stat     ERR 101    ",
    request="\x1bP",
    framing="8O1",
    handshake="rtscts",
    model=Query("\x1bx1_", r"(?!Stat|Ser)(?:Model +)?([A-Z]{2}[A-Za-z0-9 .-]+)", "{:<20}"),
    serial=Query("\x1bx2_", r"(?i:Ser\.? ?No\.?) *(\S+) *", "SerNo.    {}"),
)
