"""Mettler AE, AT and PM: a tag of two columns, a space, a value of nine columns, a space and the unit."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import SIGNED, UNIT, Frame, Kind, reading
from masslab.io.instruments.protocol import Protocol, status_of

_READING = re.compile(rf"(?P<tag>S |SD|  ) (?P<field> *{SIGNED} ?) {UNIT} *")
_TAGS = {"S ": Kind.STABLE, "SD": Kind.UNSTABLE, "  ": Kind.UNMARKED}  # blank from the key or pedal
_STATUSES = {r"SI\+": Kind.OVERLOAD, "SI-": Kind.UNDERLOAD, "SI": Kind.BUSY, "E[STL]": Kind.ERROR}


def _parse(line: str) -> Frame | None:
    match = _READING.fullmatch(line)
    if match and len(match["field"]) >= 9:
        return reading(_TAGS[match["tag"]], match["value"], match["unit"], could_be_tail=match["tag"] == "  ")
    return status_of(line, _STATUSES)


PROTOCOL = Protocol(
    "mettler-legacy",
    tr("Mettler AE, AT and PM"),
    _parse,
    lambda stable, value, unit: f"{'S ' if stable else 'SD'} {value:>9} {unit}",
    overload="SI+",
    error="EL",
    request="SI",
    stable_request="S",
    baud=2400,
    framing="7E1",
    marks_stable=True,
    columns=10,
)
