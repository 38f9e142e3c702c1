"""A series of weighing cycles: which readings make up each, their differences, and the cycles that were rejected.

A rejected cycle keeps its readings and its number. Its replacement is taken at the end of the series.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from statistics import median

from masslab.calc.evaluation.budget import mean, standard_deviation
from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Field, Number, Quantity, Schema, hours_between
from masslab.calc.forms.quantities import DURATION, MASS
from masslab.calc.forms.rounding import fixed, places_for, places_of
from masslab.calc.forms.words import InputError, Words, tr

SCHEMA: Schema = {
    "pace": Quantity(tr("Time between readings"), DURATION, "s", low="1 s", high="1 h"),
    "rejected.*.cycle": Number(tr("Rejected cycle"), low="1", whole=True),
    "rejected.*.reason": Field(tr("Reason")),
}
ONLY_SERIES = "readings"
"""What a rejection that names no series refers to."""


@dataclass(frozen=True)
class Pattern:
    """The loads of one cycle. The first and the last are the reference."""

    loads: tuple[Words, ...]
    compared: tuple[tuple[int, ...], ...]  # the places of each load that is compared with the reference
    chained: bool = False  # a cycle's last reading is the first of the next
    interpolated: bool = False  # the reference is taken at each load's own place, rather than midway

    def differences(self, readings: Sequence[Fraction]) -> tuple[Fraction, ...]:
        """OIML R 111-1, C.4; JJF 1326-2011, eq. 1 to 4, 7 and 8."""
        first, drift = readings[0], readings[-1] - readings[0]
        return tuple(
            mean([readings[place] for place in places])
            - (first + drift * (self.moment(places) if self.interpolated else Fraction(1, 2)))
            for places in self.compared
        )

    def moment(self, places: Sequence[int]) -> Fraction:
        """When a load is read, as a fraction of an evenly paced cycle."""
        return Fraction(sum(places), len(places) * (len(self.loads) - 1))


def pair_pattern(reference: Words, other: Words, length: int, *, chained: bool = False) -> Pattern:
    """ABA for a length of 3, ABBA for 4."""
    return Pattern((reference, *[other] * (length - 2), reference), (tuple(range(1, length - 1)),), chained)


@dataclass(frozen=True)
class Cycle:
    number: int  # from 1
    keys: tuple[str, ...]
    own_keys: tuple[str, ...]  # without one that it shares with the cycle before
    begun: bool
    differences_mg: tuple[Fraction, ...]  # empty while a reading is missing
    drift_mg: Fraction  # of the reference
    rejection: str  # "rejected.0", or empty


@dataclass(frozen=True)
class Series:
    key: str
    title: Words  # empty where a record has only one series
    pattern: Pattern
    unit: str
    places: int  # of a difference in mg: one more than the readings have
    cycles: tuple[Cycle, ...]
    count_key: str  # holds how many cycles to take; empty where that is fixed

    @cached_property
    def standing(self) -> list[Cycle]:
        """Those not rejected, read or still to be read."""
        return [cycle for cycle in self.cycles if not cycle.rejection]

    @cached_property
    def accepted(self) -> list[Cycle]:
        return [cycle for cycle in self.standing if cycle.differences_mg]

    @property
    def begun(self) -> bool:
        return any(cycle.begun for cycle in self.cycles)

    @property
    def finished(self) -> bool:
        return len(self.accepted) == len(self.standing)

    @property
    def keys(self) -> list[str]:
        """Of the readings that count."""
        return list(dict.fromkeys(key for cycle in self.standing for key in cycle.keys))

    def differences_mg(self, load: int = 0) -> list[Fraction]:
        return [cycle.differences_mg[load] for cycle in self.accepted]

    def mean_mg(self, load: int = 0) -> Fraction | None:
        return mean(self.differences_mg(load)) if self.accepted else None

    def s_mg(self, load: int = 0) -> float | None:
        return standard_deviation(self.differences_mg(load))

    def text(self, difference_mg: Fraction | None) -> str:
        return fixed(difference_mg, self.places, signed=True)

    def cycle_of(self, key: str) -> Cycle | None:
        return next((cycle for cycle in self.cycles if key in cycle.own_keys), None)


def rejections_of(ws: Worksheet) -> list[tuple[str, str, int]]:
    """The key, series and cycle number of each rejection."""
    keys = (f"rejected.{i}" for i in range(ws.count("rejected")))
    return [
        (key, ws.text(f"{key}.series", ONLY_SERIES), ws.integer(f"{key}.cycle", 0))
        for key in keys
        if f"{key}.cycle" in ws or f"{key}.reason" in ws
    ]


def read_series(
    ws: Worksheet,
    key: str,
    pattern: Pattern,
    unit: str,
    wanted: int,
    result: Result,
    *,
    title: Words = "",
    count_key: str = "",
    nested: bool = False,
) -> Series:
    """The cycles that were begun, and as many more as make `wanted`. `nested` readings are a list for each cycle."""
    length, overlap = len(pattern.loads), int(pattern.chained)
    begun = ws.count(key) if nested else math.ceil(max(0, ws.count(key) - overlap) / (length - overlap))
    rejected: dict[int, str] = {}
    for rejection, series, number in rejections_of(ws):
        if series == key and 0 < number <= begun + overlap and number not in rejected:
            rejected[number] = rejection
        elif series == key and number:
            cause = tr("given twice") if number in rejected else tr("there is no cycle {number}", number=number)
            result.problems.append(InputError(cause, f"{rejection}.cycle"))
    cycles, unit_mg, places, total = [], MASS.units.get(unit), 0, max(begun, wanted + len(rejected), *rejected)
    for i in range(total):
        if nested and ws.count(f"{key}.{i}") > length:
            cause = tr("cycle {number} has more than its {length} readings", number=i + 1, length=length)
            result.problems.append(InputError(cause, f"{key}.{i}.{length}"))
        keys = tuple(f"{key}.{i}.{n}" if nested else f"{key}.{i * (length - overlap) + n}" for n in range(length))
        texts = [ws.text(each) for each in keys]
        readings = [Fraction(text) * unit_mg for text in texts] if unit_mg and all(texts) else []
        places = max(places, *map(places_of, texts))
        own = keys[overlap:] if i and i not in rejected else keys
        if overlap and i + 1 in rejected and i + 1 < total:
            own = own[:-1]  # the next cycle still needs that reading
        differences = pattern.differences(readings) if readings else ()
        drift_mg = readings[-1] - readings[0] if readings else Fraction(0)
        started = any(each in ws for each in own)
        cycles.append(Cycle(i + 1, keys, own, started, differences, drift_mg, rejected.get(i + 1, "")))
    places_mg = max(0, places_for((unit_mg or Fraction(1)) / 10**places, 2))
    return Series(key, title, pattern, unit, places_mg, tuple(cycles), count_key)


def check_rejections(ws: Worksheet, known: Sequence[Series], result: Result) -> None:
    names = [series.key for series in known]
    for key, series, number in rejections_of(ws):
        if not number:
            result.problems.append(InputError(tr("missing"), f"{key}.cycle"))
        elif series not in names:
            cause = tr("“{text}” is not one of: {options}", text=ws.text(f"{key}.series"), options=", ".join(names))
            result.problems.append(InputError(cause, f"{key}.series"))


def rejected_figures(ws: Worksheet) -> list[dict[str, object]]:
    return [
        {"series": series, "cycle": number, "reason": ws.text(f"{key}.reason")}
        for key, series, number in rejections_of(ws)
    ]


def rejection_values(ws: Worksheet, series: Series, cycle: Cycle, reason: str) -> dict[str, str]:
    """What to store to reject a cycle and have it taken again."""
    numbers, later = [cycle.number], series.cycles[cycle.number :]
    if series.pattern.chained and cycle.keys[-1] in ws and not any(each.begun or each.rejection for each in later):
        numbers.append(cycle.number + 1)  # it would begin with a reading of the bad cycle
    values = {series.count_key: str(len(series.standing))} if series.count_key else {}
    for place, number in enumerate(numbers, ws.count("rejected")):
        values |= {f"rejected.{place}.cycle": str(number), f"rejected.{place}.reason": reason}
        if series.key != ONLY_SERIES:
            values[f"rejected.{place}.series"] = series.key
    return values


def restoring_values(ws: Worksheet, cycle: Cycle) -> dict[str, str]:
    return {key: "" for key in ws.values if key.startswith(f"{cycle.rejection}.")}


def seconds_between(ws: Worksheet, earlier_key: str, later_key: str) -> int | None:
    """None where a time is unknown, or the earlier reading was entered again afterwards."""
    start, end = ws.time_of(earlier_key), ws.time_of(later_key)
    seconds = int(hours_between(start, end) * 3600) if start and end else -1
    return seconds if seconds >= 0 else None


def doubt_outliers(series: Series, s_mg: Fraction, d_mg: Fraction, result: Result) -> None:
    """Flag a cycle whose difference lies further from the others than a balance of that s explains."""
    for load, places in enumerate(series.pattern.compared if len(series.accepted) > 2 else ()):
        centre_mg = median(series.differences_mg(load))
        for cycle in series.accepted:
            if abs(cycle.differences_mg[load] - centre_mg) > 5 * s_mg + d_mg:
                doubt = tr("cycle {number} is far from the others: repeat it?", number=cycle.number)
                result.doubts.setdefault(cycle.keys[places[-1]], doubt)
