"""Mettler Toledo's MT-SICS: `S S     100.00 g`. Field widths vary, so a frame is split on spaces."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import SIGNED, UNIT, Frame, Kind, reading
from masslab.io.instruments.protocol import Protocol, Query, status_of

_READING = re.compile(rf"S (?P<status>[SD]) +{SIGNED} +{UNIT} *")
_STATUSES = {
    r"S \+": Kind.OVERLOAD,
    r"S -": Kind.UNDERLOAD,
    r"[A-Z]+ I": Kind.BUSY,
    r"E[STL]|[A-Z]+ [L+-]|S [SD] +Error.*": Kind.ERROR,
}


def _parse(line: str) -> Frame | None:
    if match := _READING.fullmatch(line):
        return reading(Kind.STABLE if match["status"] == "S" else Kind.UNSTABLE, match["value"], match["unit"])
    return status_of(line, _STATUSES)


PROTOCOL = Protocol(
    "mt-sics",
    tr("Mettler Toledo, and others set to MT-SICS"),
    _parse,
    lambda stable, value, unit: f"S {'S' if stable else 'D'} {value:>10} {unit}",
    overload="S +",
    error="S S  Error 10b",
    request="SI",
    stable_request="S",
    line_end="any",
    one_line_answers=True,
    marks_stable=True,
    rank=0,
    columns=20,
    model=Query("I2", r'I2 A "(.*)"', 'I2 A "{}"'),
    serial=Query("I4", r'I4 A "(.*)"', 'I4 A "{}"'),
)
