"""Kern's older models, which answer the letters s, w and t: 16 columns, with no unit while unstable."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import DIGITS, UNIT, Frame, Kind, reading, sign_apart
from masslab.io.instruments.protocol import Protocol, status_of

# The first column is % on an FKT that tracks its zero.
_READING = re.compile(rf"(?=.{{13}}$|.{{16}}$)[M% ](?P<value>[ -] *{DIGITS}) (?<=^.{{13}}){UNIT}? *")
_STATUSES = {"Error": Kind.ERROR, "=*Overload=*": Kind.OVERLOAD}


def _parse(line: str) -> Frame | None:
    if match := _READING.fullmatch(line):
        return reading(Kind.STABLE if match["unit"] else Kind.UNSTABLE, match["value"], match["unit"] or "")
    return status_of(line, _STATUSES)


def _write(stable: bool, value: str, unit: str) -> str:
    sign, digits = sign_apart(value)
    return f" {sign}{digits:>10} {unit * stable:<3}"


PROTOCOL = Protocol(
    "kern-swt",
    tr("Kern 440, 572, FKB, FKT and older PCB"),
    _parse,
    _write,
    overload="=Overload=",
    error="           Error",
    request="w",
    stable_request="s",
    ends_commands=False,
    may_need_end=True,
    columns=10,
)
