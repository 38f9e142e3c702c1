"""Dates and times as loggers write them. Whether the day or the month comes first is settled for the whole file."""

import re
from collections.abc import Collection
from datetime import date, datetime, timedelta, timezone
from functools import lru_cache
from typing import NamedTuple

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, Words, tr

ORDERS: dict[str, Words] = {"dmy": tr("day, month, year"), "mdy": tr("month, day, year"), "ymd": tr("year, month, day")}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PART = rf"(\d{{1,4}}|(?:{'|'.join(_MONTHS)})[a-z]*\.?)"
_DATE = re.compile(
    rf"(?:(20\d\d)(\d\d)(\d\d)|{_PART}(?: *[-/.年] *| +){_PART}(?: *[-/.月] *|,? +)(\d{{1,4}})(?: *日)?)(?![\d:])",
    re.ASCII,
)
_HALF = "(am|pm|a\\.m\\.|p\\.m\\.|上午|下午)"
_CLOCK = re.compile(
    rf"{_HALF}? *(\d{{1,2}})[:时](\d\d)分?(?::?(\d\d)(?:[.,]\d+)?秒?)? *{_HALF}? *"
    r"(z|utc|gmt|(?:utc|gmt)?[+-]\d\d:?\d\d)?",
    re.ASCII,
)

Day = tuple[str, str, str]
"""Its three parts, as they stand."""


class Clock(NamedTuple):
    text: str  # HH:MM:SS
    offset: timedelta | None  # from UTC, where the file states it


class AmbiguousDatesError(InputError):
    def __init__(self, example: Day, orders: Collection[str]) -> None:
        cause = tr(
            "“{text}” can be read in several ways: say which of {orders}",
            text="/".join(example),
            orders=", ".join(orders),
        )
        super().__init__(cause, "dates")
        self.orders = orders


@lru_cache(maxsize=4096)
def clock_in(text: str) -> Clock | None:
    match = _CLOCK.fullmatch(text)
    if not match:
        return None
    hour, minute, second, half, zone = int(match[2]), int(match[3]), int(match[4] or 0), match[1] or match[5], match[6]
    if hour > (12 if half else 23) or minute > 59 or second > 59:
        return None
    hour = hour % 12 + 12 * (half[0] in "p下") if half else hour
    offset = None
    if zone:
        sign, digits = -1 if "-" in zone else 1, re.sub(r"\D", "", zone) or "0000"
        if int(digits[:2]) > 14 or int(digits[2:]) > 59:
            return None
        offset = sign * timedelta(hours=int(digits[:2]), minutes=int(digits[2:]))
    return Clock(f"{hour:02}:{minute:02}:{second:02}", offset)


def moment_in(cell: str) -> tuple[Day | None, Clock | None]:
    """Either, or both. A cell with anything else in it has neither."""
    text = (cell if cell.isascii() else narrow(cell).lstrip("\ufeff")).strip(" '=\"").casefold()
    match = _DATE.match(text)
    if not match:
        return None, clock_in(text)
    first, second, third = (part for part in match.groups() if part)
    rest = text[match.end() :].lstrip(" ,t_")
    clock = clock_in(rest)
    return ((first, second, third), clock) if clock or not rest else (None, None)


def day_of(day: Day, order: str) -> date | None:
    """A year of four digits and a month's name speak for themselves."""
    if len(day[0]) == 4 and day[0].isdigit():
        order = "ymd"
    elif not day[0].isdigit():
        order = "mdy"
    elif not day[1].isdigit() and (order == "mdy" or len(day[2]) == 4):
        order = "dmy"
    year, month, number = (day[order.index(letter)] for letter in "ymd")
    try:
        month_number = int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1
        found = date(int(year) + 2000 * (len(year) == 2), month_number, int(number))
    except ValueError:
        return None
    return found if found.year >= 1990 and len(number) <= 2 else None


def order_of(days: Collection[Day], today: date) -> str:
    """The one that makes the most of them days that have been."""
    read = {order: [day_of(day, order) for day in days] for order in ORDERS}
    counts = {
        order: sum(each is not None and each <= today + timedelta(1) for each in own) for order, own in read.items()
    }
    best = [order for order in ORDERS if counts[order] == max(counts.values())]
    for place, day in enumerate(days):
        if len({read[order][place] for order in best} - {None}) > 1:
            raise AmbiguousDatesError(day, best)
    return max(best, key=lambda order: sum(each is not None for each in read[order]))


def local_time(day: date, clock: Clock) -> tuple[date, str]:
    if clock.offset is None:
        return day, clock.text
    moment = datetime.fromisoformat(f"{day} {clock.text}").replace(tzinfo=timezone(clock.offset)).astimezone()
    return moment.date(), f"{moment:%H:%M:%S}"
