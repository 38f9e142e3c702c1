"""Radwag: the command's name (none from the print key), a stability mark, the sign, the value and the unit."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import DIGITS, UNIT, WIDE, Frame, Kind, reading, sign_apart
from masslab.io.instruments.protocol import Protocol, Query, status_of

_START = r"(?:(?P<command>S  |SI |SU |SUI) ?(?=.{16}$)|(?=.{16}$|.{18}$))"
_READING = re.compile(rf"{_START}(?P<mark>[ ?^v]) (?P<value>[ -] *{DIGITS}) (?=.{{3}}$){UNIT} *")
_WIDE = re.compile(rf"(?P<command>SU?I?)? *(?P<mark>[ ?^v]) *(?P<value>-? *{WIDE}{DIGITS}) {UNIT} *")
_MARKS = {" ": Kind.STABLE, "?": Kind.UNSTABLE, "^": Kind.OVERLOAD, "v": Kind.UNDERLOAD}
_STATUSES = {
    r"SU?I? +\^.*": Kind.OVERLOAD,
    "SU?I? +v.*": Kind.UNDERLOAD,
    "SU?I? E": Kind.UNSTABLE,
    "[A-Z]+ I": Kind.BUSY,
    "ES|[A-Z]+ [E^v]": Kind.ERROR,
}


def _parse(line: str) -> Frame | None:
    match = _READING.fullmatch(line) or _WIDE.fullmatch(line)
    if not match:
        return status_of(line, _STATUSES)
    if match["mark"] in "^v":
        return Frame(_MARKS[match["mark"]])
    kind, fixed_width = _MARKS[match["mark"]], match.re is _READING
    return reading(kind, match["value"], match["unit"], could_be_tail=not match["command"], fixed_width=fixed_width)


def _write(stable: bool, value: str, unit: str) -> str:
    sign, digits = sign_apart(value)
    return f"SI {' ' if stable else '?'} {sign}{digits:>9} {unit:<3}"


PROTOCOL = Protocol(
    "radwag",
    tr("Radwag, and Kern KET-TM"),
    _parse,
    _write,
    overload="SI ^      0.000 g  ",
    error="ES",
    request="SI",
    stable_request="S",
    model=Query("BN", r'BN A "(.*)"', 'BN A "{}"'),
    serial=Query("NB", r'NB A "(.*)"', 'NB A "{}"'),
)
