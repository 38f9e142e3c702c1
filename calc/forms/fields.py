"""The kinds of value that a worksheet key can hold. Each turns what was typed into the text that is stored."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from masslab.calc.forms import quantities
from masslab.calc.forms.quantities import MASS, Dimension, decimal_text, narrow, pretty_unit
from masslab.calc.forms.words import InputError, Words, tr

LONGEST_TEXT = 500
_exact = lru_cache(maxsize=4096)(Fraction)  # every Enter reads all of a sheet's numbers again


def fold(text: str) -> str:
    """For comparing names whatever their case, width and spacing."""
    return re.sub(r"[\s_-]", "", unicodedata.normalize("NFKC", text).casefold())


def is_among(name: str, people: Iterable[str]) -> bool:
    """A person stays the same whatever punctuation or invisible marks are typed with their name."""

    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, fold(text))) or fold(text)

    return letters(name) in map(letters, people)


@dataclass(frozen=True)
class Field:
    """Free text, and the base of the other kinds."""

    label: Words

    def clean(self, text: str, unit: str = "") -> str:
        """The text to store. `unit` is the one that the prompt showed; files have none."""
        if "\ufffd" in text or any(unicodedata.category(char) == "Cs" for char in text):
            raise InputError(tr("some characters did not arrive as UTF-8: check the terminal's encoding"))
        text = re.sub(r"[\t\r\n]+", " ", text).strip()
        if any(unicodedata.category(char) == "Cc" for char in text):
            raise InputError(tr("control characters are not allowed"))
        if len(text) > LONGEST_TEXT:
            raise InputError(tr("longer than {limit} characters", limit=LONGEST_TEXT))
        return text

    def number(self, stored: str) -> Fraction:
        raise TypeError(f"{self.label} holds no number")

    def shown(self, stored: str, unit: str = "") -> Words:
        """For a form, without `unit` where the column already names it."""
        return stored

    def exported(self, stored: str) -> object:
        return stored


@dataclass(frozen=True)
class Number(Field):
    """A bare number. The bounds are written as the value is."""

    _: KW_ONLY
    low: str = ""
    high: str = ""
    positive: bool = False
    whole: bool = False

    def clean(self, text: str, unit: str = "") -> str:
        return self._bounded(decimal_text(text))

    def _bounded(self, stored: str) -> str:
        value = self.number(stored)
        if self.whole and value.denominator != 1:
            raise InputError(tr("{value} is not a whole number", value=stored))
        if self.positive and value <= 0:
            raise InputError(tr("{value} must be greater than zero", value=stored))
        if self.low and self.high and not self.number(self.low) <= value <= self.number(self.high):
            raise InputError(
                tr("{value} is outside the possible range, {low} to {high}", value=stored, low=self.low, high=self.high)
            )
        if self.low and value < self.number(self.low):
            raise InputError(tr("{value} must be at least {low}", value=stored, low=self.low))
        return stored

    def number(self, stored: str) -> Fraction:
        return _exact(stored)

    def exported(self, stored: str) -> object:
        return Decimal(stored) if "." in stored else int(stored)


@dataclass(frozen=True)
class Reading(Number):
    """What a balance shows: a bare number in the sheet's unit, or in scale divisions where it has none."""

    def clean(self, text: str, unit: str = "") -> str:
        number, typed_unit = quantities.split_quantity(text)
        if not typed_unit:
            return number
        if not unit:
            raise InputError(tr("“{text}” must be a bare number here, with no unit", text=text))
        return quantities.convert_mass_text(number, quantities.unit_name(typed_unit, MASS), unit)


@dataclass(frozen=True)
class Quantity(Number):
    """A number with its unit. `unit` is the one that a prompt offers."""

    dimension: Dimension = MASS
    unit: str = "mg"

    def clean(self, text: str, unit: str = "") -> str:
        return self._bounded(quantities.quantity_text(text, self.dimension, unit))

    def number(self, stored: str) -> Fraction:
        return quantities.parse_quantity(stored, self.dimension)

    def shown(self, stored: str, unit: str = "") -> Words:
        number, _, own_unit = stored.partition(" ")
        return number if own_unit == unit else f"{number} {pretty_unit(own_unit)}"

    def exported(self, stored: str) -> object:
        return stored


@dataclass(frozen=True)
class Choice(Field):
    options: Mapping[str, Words] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)

    def clean(self, text: str, unit: str = "") -> str:
        for spelling, name in (*((name, name) for name in self.options), *self.aliases.items()):
            if fold(spelling) == fold(text):
                return name
        raise InputError(tr("“{text}” is not one of: {options}", text=text, options=", ".join(self.options)))

    def shown(self, stored: str, unit: str = "") -> Words:
        return self.options.get(stored, stored)


@dataclass(frozen=True)
class Flag(Choice):
    options: Mapping[str, Words] = field(default_factory=lambda: {"true": tr("yes"), "false": tr("no")})
    aliases: Mapping[str, str] = field(
        default_factory=lambda: dict.fromkeys(("yes", "y", "是"), "true") | dict.fromkeys(("no", "n", "否"), "false")
    )

    def exported(self, stored: str) -> object:
        return stored == "true"


@dataclass(frozen=True)
class MassUnit(Choice):
    options: Mapping[str, Words] = field(default_factory=lambda: {u: pretty_unit(u) for u in ("g", "mg", "kg", "ug")})

    def clean(self, text: str, unit: str = "") -> str:
        return quantities.unit_name(text, MASS)


_YEAR_FIRST = re.compile(r"(\d{4})(?: *[-/.年] *(\d{1,2}) *[-/.月] *(\d{1,2}) *日?|(\d\d)(\d\d))", re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})[-/.](\d{1,2})[-/.](\d{4})", re.ASCII)
_CLOCK = re.compile(r"(.*?)[ T+]*(?<!\d)(\d{1,2}):(\d\d)(?::\d\d(?:\.\d+)?)?", re.ASCII)


@dataclass(frozen=True)
class Date(Field):
    def clean(self, text: str, unit: str = "") -> str:
        plain = narrow(text)
        if clock := _CLOCK.fullmatch(plain):
            plain = clock[1]
        if match := _YEAR_FIRST.fullmatch(plain):
            year, month, day = (int(part) for part in match.groups() if part)
        elif match := _YEAR_LAST.fullmatch(plain):
            month, day = sorted((int(match[1]), int(match[2])))
            year = int(match[3])
            if month != day <= 12:
                raise InputError(tr("“{text}” could be day/month or month/day: write the year first", text=text))
        else:
            year = month = day = 0
        try:
            if not 1900 <= year <= 2999:
                raise ValueError(year)
            return date(year, month, day).isoformat()
        except ValueError:
            raise InputError(tr("“{text}” is not a date such as 2026-03-05", text=text)) from None


@dataclass(frozen=True)
class Moment(Date):
    """A local date and time of day."""

    def clean(self, text: str, unit: str = "") -> str:
        clock = _CLOCK.fullmatch(narrow(text))
        if not clock or int(clock[2]) > 23 or int(clock[3]) > 59:
            raise InputError(tr("“{text}” is not a date and time such as 2026-03-05 08:30", text=text))
        return f"{super().clean(clock[1])} {int(clock[2]):02}:{clock[3]}"


def wall_clock(moment: str) -> datetime:
    """A moment or an entry time, as the lab's clock showed it."""
    return datetime.fromisoformat(moment).replace(tzinfo=None)


def hours_between(start: str, end: str) -> Fraction:
    return Fraction(round((wall_clock(end) - wall_clock(start)).total_seconds()), 3600)


def hours_later(moment: str, hours: Fraction) -> str:
    return (datetime.fromisoformat(moment) + timedelta(hours=float(hours))).strftime("%Y-%m-%d %H:%M")


Schema = Mapping[str, Field]
"""Fields by worksheet key, with `*` for a list position: `test.*.nominal`."""


def under(prefix: str, schema: Schema) -> dict[str, Field]:
    return {f"{prefix}.{key}": kind for key, kind in schema.items()}
