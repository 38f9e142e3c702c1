"""Ohaus: a value of 9 to 12 columns, the unit, `?` while unstable, and perhaps a legend."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import SIGNED, UNIT, Frame, Kind, Role, reading
from masslab.io.instruments.labels import role_of
from masslab.io.instruments.protocol import Protocol, Query, status_of

_READING = re.compile(rf"(?P<field> *{SIGNED}) +{UNIT}(?P<legends>[ ?].*)?")
# The stability mark, a verdict of checkweighing and a time, none of which changes what the value is.
_REMARKS = re.compile(r"\?|\b(?i:accept|under|over)\b|\b[0-9]{2}:[0-9]{2}:[0-9]{2}\b")
# No manual gave the overload line, so this only names what cannot be a reading anyway.
_STATUSES = {"(?i)over ?load": Kind.OVERLOAD, "(?i)under ?load": Kind.UNDERLOAD, "ES|(?i:err).*": Kind.ERROR}


def _parse(line: str) -> Frame | None:
    match = _READING.fullmatch(line)
    if not match or not 9 <= len(match["field"]) <= 14:
        return status_of(line, _STATUSES)
    legend = _REMARKS.sub("", match["legends"] or "").strip()
    role = role_of(legend) if legend else Role.PLAIN
    if role is None:  # such as TOTAL, which is not the present load
        return None
    kind = Kind.UNSTABLE if "?" in line else Kind.STABLE
    return reading(kind, match["value"], match["unit"], could_be_tail=True, role=role)


PROTOCOL = Protocol(
    "ohaus",
    tr("Ohaus"),
    _parse,
    lambda stable, value, unit: f"{value:>11} {unit:<5}{' ' if stable else '?'}",
    overload="Overload",
    error="ES",
    request="IP",
    stable_request="SP",
    labelled=Kind.STABLE,
    columns=11,
    serial=Query("PSN", r"(?:(?:SNR?|S/N|Serial No\.?):? *)?([A-Z]*[0-9]{5}[0-9A-Z]*) *", "{}"),
)
