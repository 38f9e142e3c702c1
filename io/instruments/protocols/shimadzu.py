"""Shimadzu: the sign, the value, and a unit of two columns that touches it. Only D07 and D03 add S or U in front."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import DIGITS, UNIT, WIDE, Frame, Kind, reading, sign_apart
from masslab.io.instruments.protocol import Protocol, status_of

_READING = re.compile(rf"(?P<mark>[SU]?)(?P<value>[ -] *{DIGITS} ?)(?=.{{2}}$){UNIT} ?")
_MARKS = {"S": Kind.STABLE, "U": Kind.UNSTABLE, "": Kind.UNMARKED}
_STATUSES = {"[SU]? *[Oo]L": Kind.OVERLOAD, "[SU]?- *[Oo]L": Kind.UNDERLOAD, "NG": Kind.ERROR}


def _parse(line: str) -> Frame | None:
    match = _READING.fullmatch(line)
    if match and (len(match["value"]) - 2 * ("[" in line) in (9, 10) or re.match(rf"[SU][ -]{WIDE}", line)):
        return reading(_MARKS[match["mark"]], match["value"], match["unit"], could_be_tail=not match["mark"])
    return status_of(line, _STATUSES)


def _write(stable: bool, value: str, unit: str) -> str:
    sign, digits = sign_apart(value)
    return f"{'S' if stable else 'U'}{sign}{digits:>9}{unit:<2.2}"


PROTOCOL = Protocol(
    "shimadzu",
    tr("Shimadzu, and Kern ABS, ABJ and ABT"),
    _parse,
    _write,
    overload="     OL     ",
    error="NG",
    request="D07",
    baud=1200,
    handshake="rtscts",
    line_end="cr",
    marks_stable=True,
)
