"""Kern 470, EW, PES and PNJ: `+0123.456 G S`. Verified models put a slash before the last digit."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import CAPITALS, Frame, Kind, Role, reading, sign_apart
from masslab.io.instruments.protocol import Protocol, status_of

_NUMBER = r"[0-9]+(?:[.,][0-9]*)?(?:/[0-9]|(?<=[0-9]) ?)"  # a whole number may end in a space
_READING = re.compile(
    rf"(?=.{{12,14}}$)(?P<value>[+ -] *{_NUMBER})(?P<unit>[ A-Za-z][A-Za-z%])(?P<note>[ -~])(?P<status>[SU ])"
)
_STABILITY = {"S": Kind.STABLE, "U": Kind.UNSTABLE, " ": Kind.UNMARKED}
# L, G, H and 1 to 5 are verdicts of checkweighing. Any other note marks a total, a unit weight or the like.
_NOTES = dict.fromkeys(" LGH12345", Role.PLAIN) | {"d": Role.GROSS, "e": Role.NET, "f": Role.TARE, "P": Role.TARE}


def _parse(line: str) -> Frame | None:
    if re.fullmatch(r"[+ -].{10,12}E", line):  # out of range, and every other column is void
        return Frame(Kind.ERROR, passing=True)
    match = _READING.fullmatch(line)
    if not match or match["note"] not in _NOTES:
        return status_of(line, {"E0[0-9]": Kind.ERROR})
    unit, kind = match["unit"].strip(), _STABILITY[match["status"]]
    if kind is Kind.UNMARKED and unit.islower():  # another make's, with its unit padded
        return None
    role = _NOTES[match["note"]]
    return reading(kind, match["value"], CAPITALS.get(unit, unit), could_be_tail=line[0] == " ", role=role)


def _write(stable: bool, value: str, unit: str) -> str:
    sign, digits = sign_apart(value, "+")
    return f"{sign}{digits:0>8}{unit if unit == 'ug' else unit.upper():>2} {'S' if stable else 'U'}"


PROTOCOL = Protocol(
    "kern-ew",
    tr("Kern 470, EW, PES and PNJ"),
    _parse,
    _write,
    overload="+9999.999 G E",
    error="E01",
    request="O8",
    baud=1200,
    framing="8N2",
    rank=3,
    columns=8,
    marks_stable=True,
)
