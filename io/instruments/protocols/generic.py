"""Any other make. The user may give the request, the line end, a pattern and the unit."""

import re
from dataclasses import replace
from functools import partial

from masslab.calc.forms.words import InputError, tr
from masslab.io.instruments.frames import CAPITALS, MASS_UNITS, UNIT, Frame, Kind, reading, sign_apart
from masslab.io.instruments.labels import labelled_reading, role_in
from masslab.io.instruments.protocol import Protocol, status_of

# A verified balance sets its last digit apart, with a slash or in brackets.
_VALUE = r"(?P<value>[+-]? *(?>[0-9]+(?:[.,]?[0-9]*(?:/[0-9](?![0-9])|\[[0-9]{1,2}\])|[.,][0-9]+)?))"
_HEADER = r"(?:(?P<status>ST|US)[, ]?(?:(?:GS|NT|TR|TW|PT|[GNT]) ?,?)?|W:)?"
_USUAL = re.compile(rf"{_HEADER} *{_VALUE}(?:,(?= *[A-Za-z]))? *{UNIT}? *(?P<skip0>\?)? *")
_STATUSES = {
    r"OL,.*-.*|- *(OL|~+).*": Kind.UNDERLOAD,
    r"(?i).*(~~|\bOL\b|over ?load).*": Kind.OVERLOAD,
    r"(?i)ES|.*\berr.*": Kind.ERROR,
}
_MARKS = {
    "": Kind.UNMARKED,
    **dict.fromkeys(("S", "ST", "STABLE"), Kind.STABLE),
    **dict.fromkeys(("U", "US", "D", "SD", "M", "?", "UNSTABLE"), Kind.UNSTABLE),
    "E": Kind.ERROR,
}
_WARNINGS = ("E", "U", "US", "?", "UNSTABLE")  # heeded even where the pattern skips them
_PARTS = {
    "{value}": rf"(?<![0-9.+-]){_VALUE}(?![0-9.])",
    "{unit}": rf"(?<![A-Za-z]){UNIT}(?![A-Za-z])",
    "{status}": r"(?P<status>[A-Za-z?]*)",
    "{skip}": r"(?P<skip>[^ +-]*?)",
}
_NAMES = {part.strip("{}"): part for part in _PARTS}
# What would belong to the number: more digits, a group of three, an exponent, or a last digit that is set apart.
_NUMBER_BEFORE = re.compile(r"[0-9][^ A-DF-Za-df-z:;=]\|[0-9]|(?<![^ ])[0-9]{1,3} \|[0-9]{3}(?![0-9])")
_NUMBER_AFTER = re.compile(r"(?:[^ A-Za-z;]{1,2}|[eE][+-]?| ?[/\[(<])[0-9]| [0-9]{1,3}(?![^ A-Za-z])")


def _compiled(pattern: str) -> re.Pattern[str]:
    """`ST,{value} {unit}`: other text stands for itself, and spaces are free between the parts."""
    parts = re.findall(r"\{[^{}]*\}|[^ {]+|\{", pattern)
    unknown = [part for part in parts if "{" in part and part not in _PARTS]
    repeated = parts.count("{unit}") > 1 or parts.count("{status}") > 1 or parts.count("{skip}") > 3
    if unknown or repeated or parts.count("{value}") != 1:
        cause = tr("write the line with {value} for the number; {unit}, {status} and {skip} may be added", **_NAMES)
        raise InputError(cause, "port.pattern")
    pieces = [_PARTS.get(part, re.escape(part)).replace("<skip>", f"<skip{i}>") for i, part in enumerate(parts)]
    return re.compile(" *+".join(["", *pieces, ""]))


def _skips_digits(match: re.Match[str]) -> bool:
    """Whether a skipped word next to the value may be part of it."""
    line, (start, end) = match.string, match.span("value")
    for name in (name for name, text in match.groupdict().items() if name.startswith("skip") and text):
        first, last = match.span(name)
        if last <= start and not line[last:start].strip():
            if _NUMBER_BEFORE.search(f"{line[:start]}|{line[start:end]}"):
                return True
        elif first >= end and not line[end:first].strip() and _NUMBER_AFTER.match(line, end):
            return True
    return False


def _parse(grammar: re.Pattern[str], unit: str, line: str) -> Frame | None:
    if status := status_of(line, _STATUSES):
        return status
    match = grammar.fullmatch(line)
    if not match:
        return labelled_reading(line, Kind.UNMARKED, unit) if grammar is _USUAL else None
    found = match.groupdict("")
    skipped = [text for name, text in found.items() if name.startswith("skip")]
    mark = next((word for word in _WARNINGS if word in skipped), found.get("status", "").upper())
    if mark not in _MARKS or _skips_digits(match):
        return None
    if _MARKS[mark] is Kind.ERROR:
        return Frame(Kind.ERROR, passing=True)
    unit = found.get("unit") or next((word for word in skipped if word in MASS_UNITS), unit)
    value_end = match.end("unit") if found.get("unit") else match.end("value")
    role = role_in(f"{line[: match.start('value')]} {line[value_end:]}")
    first = len(line) - len(line.lstrip(" "))
    has_header = line[first].isalpha() and all(match.start(name) != first for name in found if name != "status")
    kind = _MARKS[mark] if unit else Kind.UNSTABLE
    return reading(kind, found["value"], CAPITALS.get(unit, unit), could_be_tail=not has_header, role=role)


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
    marks_stable=True,
    labelled=None,
    rank=2,
    columns=20,
)
