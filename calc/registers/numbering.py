"""How the lab numbers what it issues: a prefix, or a pattern such as 青计检字第{年}{0000}号."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Fields, Need
from masslab.calc.forms.fields import Field, Number, Schema, fold
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.registers.entry import question

HIGHEST_SERIAL = 999_999
COMMON_SERIES = "certificate"
"""Of every kind of document that has no pattern of its own."""
KIND_NAMES: Mapping[str, Words] = {
    "certificate": tr("Certificate"),
    "notice": tr("Notice of results"),
    "calibration": tr("Calibration Certificate"),
    "stamp": tr("Record of a stamp"),
}
_KEYS = {
    "certificate": "certificate_prefix",
    "notice": "notice_pattern",
    "calibration": "calibration_pattern",
    "stamp": "stamp_pattern",
}
_YEAR_DIGITS = {"年": 4, "年份": 4, "year": 4, "yyyy": 4, "yy": 2, "年2": 2}
_PLACEHOLDER = re.compile(r"[{｛]([^{}｛｝]*)[}｝]")
_BRACE = re.compile("[{}｛｝]")
_USUAL_DIGITS, _LONGEST_PATTERN = 4, 60


@dataclass(frozen=True)
class _Part:
    what: str  # "text", "year" or "serial"
    text: str = ""
    digits: int = 0


def _after_prefix(prefix: str) -> list[_Part]:
    return [_Part("text", prefix), _Part("year", digits=4), _Part("text", "-"), _Part("serial", digits=_USUAL_DIGITS)]


def _placeholder(typed: str) -> _Part:
    name = fold(typed)
    if name in _YEAR_DIGITS:
        return _Part("year", digits=_YEAR_DIGITS[name])
    if name in ("序号", "serial"):
        return _Part("serial", digits=_USUAL_DIGITS)
    if re.fullmatch("0{1,9}", name):
        return _Part("serial", digits=len(name))
    raise InputError(tr("“{text}” is not one of: {options}", text=typed, options="{year}, {年}, {yy}, {0000}"))


def _parts(pattern: str) -> list[_Part]:
    if not _BRACE.search(pattern):
        return _after_prefix(pattern)
    pieces = _PLACEHOLDER.split(pattern)
    if any(_BRACE.search(text) for text in pieces[::2]):
        raise InputError(tr("a brace has no partner"))
    parts = [_placeholder(piece) if place % 2 else _Part("text", piece) for place, piece in enumerate(pieces)]
    kinds = [part.what for part in parts]
    if kinds.count("serial") != 1 or kinds.count("year") > 1:
        raise InputError(tr("a pattern has one serial, such as {serial}, and at most one year", serial="{0000}"))
    return parts


@dataclass(frozen=True)
class Series:
    """Numbers that count up together. Its serials go on when its pattern is changed."""

    name: str  # the first kind of document that it numbers
    parts: Sequence[_Part]

    def period(self, year: str) -> str:
        """Serials start again each year, if the year is part of the number."""
        return year if any(part.what == "year" for part in self.parts) else ""

    def number(self, year: str, serial: int) -> str:
        def text(part: _Part) -> str:
            return {"text": part.text, "year": year[-part.digits :], "serial": f"{serial:0{part.digits}}"}[part.what]

        return "".join(map(text, self.parts))

    @cached_property
    def _expression(self) -> re.Pattern[str]:
        def piece(part: _Part) -> str:
            if part.what == "text":
                return re.escape(fold(part.text))
            return f"(?P<{part.what}>[0-9]{{{part.digits}{'' if part.what == 'year' else ',9'}}})"

        return re.compile("".join(map(piece, self.parts)))

    def read(self, number: str) -> tuple[str, int] | None:
        """The period and the serial of a number of this form, whatever its case, width, spaces and dashes."""
        match = self._expression.fullmatch(fold(number))
        if match is None:
            return None
        year = match.groupdict().get("year", "")
        return f"20{year}" if len(year) == 2 else year, int(match["serial"])


def _stored_parts(pattern: str) -> list[_Part]:
    try:
        return _parts(pattern)
    except InputError:  # a prefix from a release that gave braces no meaning
        return _after_prefix(pattern)


def series_by_kind(lab: Mapping[str, str]) -> dict[str, Series]:
    """Kinds with one pattern share one series."""
    found: dict[str, Series] = {}
    for kind, key in _KEYS.items():
        own = Series(kind, _stored_parts(lab.get(key) or lab.get(_KEYS[COMMON_SERIES], "")))
        alike = (other for other in found.values() if fold(other.number("2026", 1)) == fold(own.number("2026", 1)))
        found[kind] = next(alike, own)
    return found


def all_series(lab: Mapping[str, str]) -> list[Series]:
    return [series for kind, series in series_by_kind(lab).items() if series.name == kind]


@dataclass(frozen=True)
class _Pattern(Field):
    def clean(self, text: str, unit: str = "") -> str:
        text = super().clean(text)
        _parts(text)
        if len(text) > _LONGEST_PATTERN:
            raise InputError(tr("longer than {limit} characters", limit=_LONGEST_PATTERN))
        if "," in narrow(text) and _BRACE.search(text):
            raise InputError(tr("a number cannot hold a comma"))
        return text


SCHEMA: Schema = {
    "certificate_prefix": _Pattern(tr("Certificate numbers")),
    "notice_pattern": _Pattern(tr("Numbers of notices")),
    "calibration_pattern": _Pattern(tr("Numbers of calibration certificates")),
    "stamp_pattern": _Pattern(tr("Numbers of stamp records")),
    "first_serial": Number(tr("Lowest certificate serial"), low="1", high=str(HIGHEST_SERIAL), whole=True),
}


def check(ws: Worksheet, remarks: Remarks) -> None:
    """Issuing would pass over a number that is taken, but nobody could tell a number's series."""
    series = all_series(ws.values)
    for place, own in enumerate(series):
        for other in series[:place]:
            if shared := _shared_number(own, other) or _shared_number(other, own):
                remarks.refuse(_KEYS[own.name], tr("another kind of document could also get {number}", number=shared))


def _shared_number(own: Series, other: Series) -> str:
    def fits(number: str) -> bool:
        read = other.read(number)
        return read is not None and read[1] <= HIGHEST_SERIAL

    return next(filter(fits, (own.number("2026", serial) for serial in (1, 1111))), "")


def form(ws: Worksheet) -> list[Block]:
    common = tr("Certificate numbers: a prefix, or a pattern such as QJ/{{year}}/{{0000}}")
    own = tr("A prefix or a pattern gives this kind a series of its own. With none, it is numbered with certificates")
    lowest = tr("The lowest serial that a certificate gets this year")
    first, *others = _KEYS.values()
    pairs = [question(ws, first, Need.ASKED, common), *(question(ws, key, Need.OPTIONAL, own) for key in others)]
    return [Fields([*pairs, question(ws, "first_serial", Need.OPTIONAL, lowest)], 1)]
