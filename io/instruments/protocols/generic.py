"""Any other make. The user may give the request, the line end, a pattern and the unit."""

import re
from dataclasses import replace
from functools import partial

from masslab.calc.forms.quantities import decimal_text
from masslab.calc.forms.words import InputError, tr
from masslab.io.instruments.frames import UNIT, Frame, Kind, reading, sign_apart
from masslab.io.instruments.protocol import Protocol, status_of

_VALUE = r"(?P<value>[+-]? *[0-9]+(?:[.,][0-9]+)?)"
_USUAL = re.compile(rf"(?:(?P<header>ST|US),?(?:(?:GS|NT),?)?|W:)? *{_VALUE} *{UNIT}? *(?P<unstable>\?)? *")
_STATUSES = {
    r"OL,.*-.*|- *(OL|~+).*": Kind.UNDERLOAD,
    r"(?i).*(~~|\bOL\b|over ?load).*": Kind.OVERLOAD,
    r"(?i)ES|.*\berr.*": Kind.ERROR,
}
_CAPITALS = {"G": "g", "KG": "kg", "Kg": "kg", "CT": "ct"}
_PARTS = {"{value}": _VALUE, "{unit}": UNIT, "{skip}": r"[^ +-]*"}


def _compiled(pattern: str) -> re.Pattern[str]:
    """`ST,{value} {unit}`: other text stands for itself, and spaces are free between the parts."""
    parts = re.findall(r"\{[^{}]*\}|[^ {]+|\{", pattern)
    unknown = [part for part in parts if "{" in part and part not in _PARTS]
    if unknown or parts.count("{value}") != 1 or parts.count("{unit}") > 1 or parts.count("{skip}") > 3:
        cause = tr("write the line with {value} for the number; {unit} and {skip} may be added", **_NAMES)
        raise InputError(cause, "port.pattern")
    # Neither {skip} nor literal text may take digits from the number.
    whole = _PARTS | {"{value}": rf"(?<![0-9.+-]){_VALUE}(?![0-9.])", "{unit}": rf"{UNIT}(?![A-Za-z])"}
    return re.compile(" *+".join(["", *(whole.get(part) or re.escape(part) for part in parts), ""]))


_NAMES = {part.strip("{}"): part for part in _PARTS}


def _parse(grammar: re.Pattern[str], unit: str, line: str) -> Frame | None:
    match = grammar.fullmatch(line)
    if status := status_of(line, _STATUSES):
        return status
    if not match:
        return None
    found = match.groupdict("")
    try:
        value = decimal_text(found["value"])
    except InputError:  # 1,005 could be either
        return None
    unit = found.get("unit") or unit
    kind = Kind.STABLE if found.get("header") == "ST" else Kind.UNMARKED
    if found.get("header") == "US" or found.get("unstable") or not unit:
        kind = Kind.UNSTABLE
    return reading(kind, value, _CAPITALS.get(unit, unit), could_be_tail=not found.get("header"))


def _write(_: bool, value: str, unit: str) -> str:
    sign, digits = sign_apart(value, "+")
    return f"{sign}{digits:>10} {unit:<3}"


def set_up(pattern: str, unit: str) -> Protocol:
    """`unit` is for lines that have none."""
    return replace(PROTOCOL, parse=partial(_parse, _compiled(pattern) if pattern else _USUAL, unit))


PROTOCOL = Protocol(
    "generic",
    tr("any other make"),
    partial(_parse, _USUAL, ""),
    _write,
    overload="+ ~~~~~~~~ g  ",
    error="Err 1",
    request="",
    line_end="any",
    columns=20,
)
