"""A&D's standard format, `ST,+012.3456  g`, and its CSV and DP variants."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import UNIT, Frame, Kind, reading, sign_apart
from masslab.io.instruments.protocol import Protocol, Query, status_of

_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_STANDARD = re.compile(rf"(?P<header>ST|US|QT)[,;](?P<value>(?=.{{9}})[+-] *{_NUMBER})[,;]?(?=.{{3}}$) *{UNIT}")
_DUMP_PRINT = re.compile(rf"(?=.{{16}}$)(?P<header>WT|US|QT) *(?P<value>[+-] *{_NUMBER}| 0[.,]0+)(?=.{{3}}$) *{UNIT}")
_STATUSES = {
    r"OL[,;]\+.*": Kind.OVERLOAD,  # its value parses as a number
    r"OL[,;]-.*": Kind.UNDERLOAD,
    "EC,E02": Kind.BUSY,
    "EC,E[0-9]+": Kind.ERROR,
}


def _parse(line: str) -> Frame | None:
    standard = _STANDARD.fullmatch(line)
    match = standard if standard and len(standard["value"]) in (9, 10) else _DUMP_PRINT.fullmatch(line)
    if line == "EC,E11":  # not stable in time
        return Frame(Kind.ERROR, passing=True)
    if not match:
        return status_of(line, _STATUSES)
    kind = {"US": Kind.UNSTABLE, "QT": Kind.NOT_MASS}.get(match["header"], Kind.STABLE)
    return reading(kind, match["value"], match["unit"])


def _write(stable: bool, value: str, unit: str) -> str:
    sign, digits = sign_apart(value, "+")
    return f"{'ST' if stable else 'US'},{sign}{digits:0>8}{unit:>3}"


PROTOCOL = Protocol(
    "and",
    tr("A&D (standard, CSV or DP format)"),
    _parse,
    _write,
    overload="OL,+9999999E+19",
    error="EC,E01",
    request="Q",
    stable_request="S",
    baud=2400,
    framing="7E1",
    line_end="any",
    marks_stable=True,
    decimal_comma=True,
    serial=Query("?SN", "SN,(.*)", "SN,{}"),
)
