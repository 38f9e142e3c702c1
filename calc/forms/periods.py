"""A run of days, as people name one: a month, a year, a day, or from one of those to another."""

import calendar
import re
from datetime import date
from typing import NamedTuple

from masslab.calc.forms.fields import Date
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, tr

_UNTIL = re.compile(r" *(?:\.\.+|…|~|至|到|\bto\b|\+| [-–] ) *")
_YEAR_OR_MONTH = re.compile(r"([12][0-9]{3})(?: *[-/.年] *([0-9]{1,2}) *月?|([0-9]{2})| *年)?")


class Period(NamedTuple):
    first: str  # ISO days, both included
    last: str

    def holds(self, moment: str) -> bool:
        return self.first <= moment[:10] <= self.last

    @property
    def name(self) -> str:
        """The shortest text that `read_period` takes for it."""
        whole = (name for name in (self.first, self.first[:7], self.first[:4]) if _days_of(name) == self)
        return next(whole, f"{self.first}..{self.last}")

    def month_after(self, months: int) -> "Period":
        """Counted from the month in which it begins."""
        year, month = divmod(int(self.first[:4]) * 12 + int(self.first[5:7]) - 1 + months, 12)
        return _days_of(f"{year}-{month + 1}")


def _days_of(text: str) -> Period:
    match = _YEAR_OR_MONTH.fullmatch(text)
    if match is None:
        day = Date("").clean(text)
        return Period(day, day)
    year, month = int(match[1]), match[2] or match[3]
    first, last = (int(month), int(month)) if month else (1, 12)
    return Period(date(year, first, 1).isoformat(), date(year, last, calendar.monthrange(year, last)[1]).isoformat())


def read_period(text: str) -> Period:
    try:
        ends = [_days_of(end) for end in _UNTIL.split(narrow(text).strip(), maxsplit=1)]
    except ValueError:
        raise InputError(
            tr("“{text}” is not a period such as 2026-03, 2026 or 2026-03-01..2026-03-15", text=text)
        ) from None
    if ends[0].first > ends[-1].last:
        raise InputError(tr("the period ends before it begins"))
    return Period(ends[0].first, ends[-1].last)
