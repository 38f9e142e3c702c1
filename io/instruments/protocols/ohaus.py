"""Ohaus: a value of 9 to 12 columns, the unit, `?` while unstable, and perhaps a legend."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import SIGNED, UNIT, Frame, Kind, reading
from masslab.io.instruments.protocol import Protocol, Query, status_of

# Any other legend (TOTAL, T, PT) marks a number that is not the present load.
_LEGEND = r"(?: +(?:G|N|NET))?(?: +[0-9]{2}:[0-9]{2}:[0-9]{2})?"
_READING = re.compile(rf"(?P<field> *{SIGNED}) +{UNIT}(?P<unstable> *\?)?{_LEGEND} *")
# No manual gave the overload line, so this only names what cannot be a reading anyway.
_STATUSES = {"(?i)over ?load": Kind.OVERLOAD, "(?i)under ?load": Kind.UNDERLOAD, "ES|(?i:err).*": Kind.ERROR}


def _parse(line: str) -> Frame | None:
    match = _READING.fullmatch(line)
    if match and 9 <= len(match["field"]) <= 14:
        kind = Kind.UNSTABLE if match["unstable"] else Kind.STABLE
        return reading(kind, match["value"], match["unit"], could_be_tail=True)
    return status_of(line, _STATUSES)


PROTOCOL = Protocol(
    "ohaus",
    tr("Ohaus"),
    _parse,
    lambda stable, value, unit: f"{value:>11} {unit:<5}{' ' if stable else '?'}",
    overload="Overload",
    error="ES",
    request="IP",
    stable_request="SP",
    columns=11,
    serial=Query("PSN", r"(?:(?:SNR?|S/N|Serial No\.?):? *)?([A-Z]*[0-9]{5}[0-9A-Z]*) *", "{}"),
)
