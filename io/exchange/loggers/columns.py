"""Which column of a logger's table holds what, and in which unit."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from masslab.calc.forms.words import InputError, joined, tr
from masslab.calc.parts.read.instruments import ROLES
from masslab.io.exchange.cells.grid import column_letters
from masslab.io.exchange.loggers.moments import moment_in
from masslab.io.exchange.loggers.rows import Row
from masslab.io.instruments.room.answer import value_text

NONE = "-"
"""In place of a column, for a quantity that is not to be imported."""
_NAMES = {
    "temperature": r"temp|温度|室温|气温|celsius|fahrenheit|(?<![a-z])t(?![a-z])",
    "pressure": r"press|baro|气压|压力|压强|(?<![a-z])p(?![a-z])",
    "humidity": r"hum|湿度|(?<![a-z])r\.?h(?![a-z])",
}
_UNITS = {
    "temperature": r"(?:°|deg\.? ?|[(\[/_ ])([cfk])(?![a-z])|(f)ahrenheit|(c)elsius",
    "pressure": r"(?<![a-z])(hpa|kpa|mbar|mb|mmhg|inhg|torr|psia?|bar|pa)(?![a-z])",
    "humidity": "(%)",
}
_SPELT = {
    "摄氏度": "°c",
    "华氏度": "°f",
    "华氏": "°f",
    "百帕": "hpa",
    "千帕": "kpa",
    "毫米汞柱": "mmhg",
    "毫巴": "mbar",
}
_OF_SOMETHING_ELSE = re.compile(
    r"dew|frost|wet|water|alarm|limit|abs|diff|sea.?level|qnh|batt|(?<![a-z])(max|min|td|dp|set)|"
    r"露点|霜点|湿球|水温|报警|上限|下限|最大|最小|最高|最低|绝对湿度|差|海平面|电|设定"
)
_OF_TIME = "time|date|时间|日期|时刻"
_GROUPED = r"[0-9]{1,3}(?:(?:[, '][0-9]{3})+\.[0-9]+|(?:[. '][0-9]{3})+,[0-9]+|(?:[ '][0-9]{3})+)"
_CELL = re.compile(rf"([+-]?) *({_GROUPED}|[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(e[+-]?[0-9]{{1,2}})? *([^0-9]{{0,8}})")


class Column(NamedTuple):
    place: int
    heading: str
    unit: str  # of a bare number
    stated: bool  # rather than told from the size of its values


@dataclass(frozen=True)
class Layout:
    date_place: int
    clock_place: int
    body_row: int  # the first after the headings
    headings: Sequence[str]
    samples: Sequence[Sequence[str]]  # the first rows that have a time

    def name(self, place: int) -> str:
        return f"{column_letters(place)} {self.headings[place]}".strip()

    @property
    def numeric(self) -> list[int]:
        others = (place for place in range(len(self.headings)) if place not in (self.date_place, self.clock_place))
        return [place for place in others if any(map(number_in, self.cells(place)))]

    def cells(self, place: int) -> list[str]:
        return [row[place] for row in self.samples if place < len(row)]


class ColumnError(InputError):
    """Someone must say which column it is, or its unit. The key is the quantity."""


def folded(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°")).casefold().strip()
    return re.sub("|".join(_SPELT), lambda word: f" {_SPELT[word[0]]}", text).replace("−", "-")


def number_in(cell: str) -> tuple[str, str] | None:
    """With the unit that stands beside it."""
    match = _CELL.fullmatch(folded(cell).strip("'=\""))
    if not match:
        return None
    digits = re.sub(r"[ ']|[.,](?=.*[.,])", "", match[2]).replace(",", ".")  # the last mark is the decimal one
    whole, _, decimals = (f"{Decimal(digits + match[3]):f}" if match[3] else digits).partition(".")
    return f"{match[1]}{whole or 0}.{decimals[:6]}".rstrip("."), match[4].strip()


def _time_places(cells: Sequence[str]) -> tuple[int, int] | None:
    """A time of day in a cell of its own outranks the midnight that a workbook gives a date."""
    moments = list(enumerate(map(moment_in, cells[:40])))
    dated = next((place for place, (day, _) in moments if day), None)
    alone = (place for place, (day, clock) in moments if clock and not day)
    if dated is None:
        return None
    own = moments[dated][1][1]
    clock_place = dated if own and own.text != "00:00:00" else next(alone, dated if own else None)
    return None if clock_place is None else (dated, clock_place)


def _is_heading(cells: Sequence[str]) -> bool:
    words = [folded(cell) for cell in cells if cell.strip()]
    named = any(re.search(pattern, word) for word in words for pattern in (*_NAMES.values(), _OF_TIME))
    return len(words) > 1 and named and not any(any(moment_in(word)) for word in words)


def layout_of(rows: Sequence[Row]) -> Layout | None:
    """From the top of a table. None if no rows there have a date, a time and a number."""
    timed = [(number, cells, places) for number, cells in rows if (places := _time_places(cells))]
    timed = [each for each in timed if any(number_in(x) for place, x in enumerate(each[1]) if place not in each[2])]
    if not timed:
        return None
    usual = Counter(places for _, _, places in timed).most_common(1)[0][0]
    body = [(number, cells) for number, cells, places in timed if places == usual]
    tops = [
        place for place, (number, cells) in enumerate(rows) if number < body[len(body) // 2][0] and _is_heading(cells)
    ]
    before = [place for place in tops if rows[place][0] < body[0][0]][-1:] or tops[:1]
    heads, body_row = list[Sequence[str]](), body[0][0]
    if before:
        top = before[0]
        worded = (row for row in rows[top + 1 : top + 2] if not any(number_in(x) or any(moment_in(x)) for x in row[1]))
        above = (row for row in rows[max(0, top - 1) : top] if _is_heading(row[1]) and len(row[1]) == len(rows[top][1]))
        own = [*above, rows[top], *worded]
        heads, body_row = [cells for _, cells in own], own[-1][0] + 1
    samples = [cells for number, cells in body if number >= body_row]
    width = max(map(len, [*heads, *samples]))
    headings = [" ".join(row[place].strip() for row in heads if place < len(row)).strip() for place in range(width)]
    return Layout(*usual, body_row, headings, samples)


def _unit_in(quantity: str, text: str) -> str:
    match = re.search(_UNITS[quantity], f" {folded(text)}")
    return next(filter(None, match.groups())) if match else ""


def _candidates(layout: Layout, quantity: str) -> list[int]:
    """By name, or failing that by a unit."""
    words = {place: folded(layout.headings[place]) for place in layout.numeric}
    own = {place: text for place, text in words.items() if not _OF_SOMETHING_ELSE.search(text)}
    others = "|".join(pattern for name, pattern in _NAMES.items() if name != quantity)
    units = {
        place: f"{text} {next(filter(None, map(number_in, layout.cells(place))))[1]}" for place, text in own.items()
    }
    by_unit = [
        place
        for place, text in units.items()
        if re.search("°[cf]" if quantity == "temperature" else _UNITS[quantity], text)
    ]
    named = [place for place, text in own.items() if re.search(_NAMES[quantity], text)]
    if quantity == "temperature":  # as in 温湿度, or "Temp/RH sensor 1, %"
        named = [place for place in named if "%" not in units[place]]
    elif quantity == "humidity":
        named = [place for place in named if not re.search("°[cf]", units[place])]
    return named or [place for place in by_unit if not re.search(others, own[place])]


def _unreadable(layout: Layout, quantity: str) -> str:
    """The name of a column that is headed as that quantity, and whose digits make no number."""
    for place in set(range(len(layout.headings))) - {*layout.numeric, layout.date_place, layout.clock_place}:
        heading = folded(layout.headings[place])
        named = re.search(_NAMES[quantity], heading) and not _OF_SOMETHING_ELSE.search(heading)
        if named and any(re.search("[0-9]", cell) for cell in layout.cells(place)):
            return layout.name(place)
    return ""


def _told_unit(layout: Layout, quantity: str, place: int) -> str:
    """Only where the size of the values leaves no doubt: 750 may be hPa or mmHg."""
    if quantity != "pressure":
        return ROLES[quantity].value.unit
    values = sorted(float(number[0]) for cell in layout.cells(place) if (number := number_in(cell)))
    middle = values[len(values) // 2] if values else 0
    for unit, low, high in (("kPa", 40, 120), ("hPa", 830, 1200), ("Pa", 40_000, 120_000)):
        if low <= middle <= high:
            return unit
    cause = tr(
        "column {name} names no unit: give it, such as “{letter} hPa”",
        name=layout.name(place),
        letter=column_letters(place),
    )
    raise ColumnError(cause, quantity)


def _chosen(layout: Layout, quantity: str, choice: str) -> tuple[int, str]:
    letter, unit = [*re.split("[ :,]+", folded(choice), maxsplit=1), ""][:2]
    places = [place for place in layout.numeric if column_letters(place).casefold() == letter]
    if not places:
        options = "; ".join(map(layout.name, layout.numeric))
        raise ColumnError(tr("“{text}” is not one of: {options}", text=choice, options=options), quantity)
    if unit and value_text(quantity, "0", unit) is None:
        raise ColumnError(tr("“{unit}” is no unit of: {what}", unit=unit, what=ROLES[quantity].value.label), quantity)
    return places[0], unit


def columns_of(layout: Layout, quantities: Collection[str], choices: Mapping[str, str]) -> dict[str, Column]:
    """`choices` are by quantity: a column's letter, perhaps with a unit, or NONE."""
    columns: dict[str, Column] = {}
    for quantity in (quantity for quantity in quantities if choices.get(quantity) != NONE):
        places, unit = _candidates(layout, quantity), ""
        if quantity in choices:
            place, unit = _chosen(layout, quantity, choices[quantity])
        elif len(places) == 1:
            place = places[0]
        elif places or not any(_candidates(layout, other) or choices.get(other, NONE) != NONE for other in quantities):
            options = "; ".join(map(layout.name, places or layout.numeric))
            raise ColumnError(tr("say which column it is, by its letter: {options}", options=options), quantity)
        elif unread := _unreadable(layout, quantity):
            cause = tr("column {name} has no number that can be read. Mend it, or leave it out with “-”", name=unread)
            raise ColumnError(cause, quantity)
        else:
            continue
        beside = next((number[1] for cell in layout.cells(place) if (number := number_in(cell))), "")
        unit = unit or _unit_in(quantity, layout.headings[place]) or _unit_in(quantity, beside)
        if twice := [name for name, other in columns.items() if other.place == place]:
            what = joined(ROLES[name].value.label for name in (*twice, quantity))
            raise ColumnError(tr("column {name} cannot be both: {what}", name=layout.name(place), what=what), quantity)
        columns[quantity] = Column(
            place, layout.headings[place], unit or _told_unit(layout, quantity, place), bool(unit)
        )
    return columns
