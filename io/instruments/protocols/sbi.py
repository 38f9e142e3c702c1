"""Sartorius SBI: 14 columns before the line end, 20 with a label in front, or unpadded. A blank unit means unstable."""

import re

from masslab.calc.forms.words import tr
from masslab.io.instruments.frames import DIGITS, UNIT, WIDE, Frame, Kind, Role, reading, sign_apart
from masslab.io.instruments.labels import role_of
from masslab.io.instruments.protocol import Protocol, Query, status_of

_LABEL = r"(?P<label>[A-Za-z][^+-]{0,5}?)?"
_FIXED = re.compile(
    rf"(?=.{{14}}$|.{{20}}$){_LABEL} *(?=.{{14}}$)"
    rf"(?P<value>[+ -] *{DIGITS}(?:  ?|(?<=\])))(?=.{{3}}$){UNIT}? *"  # the last digit may be blanked
)
# No padded line turns into one of these by losing a character.
_UNPADDED = re.compile(rf"(?:{_LABEL}(?<=[^ ]) *)?(?P<value>(?:[+-]|(?<=[^ ]) ) *{DIGITS})(?: *{UNIT}| ?)")
_WIDE = re.compile(rf"(?:{_LABEL}(?<=[^ ]) +)?(?P<value>[+-]? *{WIDE}{DIGITS}) *{UNIT}? *")
_STATUSES = {
    "H|High": Kind.OVERLOAD,
    "L|Low": Kind.UNDERLOAD,
    r"|C|Cal\.(Int|Ext)\.": Kind.BUSY,
    r"(Err|ERR) *[0-9]+|(APP|DIS|PRT)\.ERR|OFF": Kind.ERROR,
}


def _parse(line: str) -> Frame | None:
    match = _FIXED.fullmatch(line) or _UNPADDED.fullmatch(line) or _WIDE.fullmatch(line)
    status = status_of(line.removeprefix("Stat"), _STATUSES)
    if status or not match:
        return status
    label, unit, fixed_width = (match["label"] or "").rstrip(), match["unit"] or "", match.re is _FIXED
    role = role_of(label) if label else Role.PLAIN
    kind = Kind.STABLE if unit else Kind.UNSTABLE
    frame = reading(
        kind, match["value"], unit, could_be_tail=not label, fixed_width=fixed_width, role=role or Role.PLAIN
    )
    if role is None:  # a mean, a count, a limit ...
        return frame if frame.kind is Kind.NOT_MASS and fixed_width else None
    return frame


def _write(stable: bool, value: str, unit: str) -> str:
    sign, digits = sign_apart(value, "+")
    return f"N     {sign}{digits:>9} {unit * stable:<3}"


PROTOCOL = Protocol(
    "sbi",
    tr("Sartorius (16 or 22 characters)"),
    _parse,
    _write,
    overload="Stat        H       ",
    error="Stat     ERR 101    ",
    request="\x1bP",
    framing="8O1",
    handshake="rtscts",
    merges_requests=True,
    decimal_comma=True,
    labelled=None,
    model=Query("\x1bx1_", r"(?!Stat|Ser)(?:Model +)?([A-Z]{2}[A-Za-z0-9 .-]+)", "{:<20}"),
    serial=Query("\x1bx2_", r"(?i:Ser\.? ?No\.?) *(\S+) *", "SerNo.    {}"),
)
