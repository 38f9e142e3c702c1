"""A series of weighing cycles: which readings make up each, and their differences.

A rejected cycle keeps its readings and its number. Its replacement is taken at the end of the series.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from masslab.calc.forms.quantities import MASS
from masslab.calc.forms.rounding import fixed, places_for
from masslab.calc.forms.words import Words
from masslab.calc.formulas.cycles import aba_difference, abba_difference, interpolated_difference
from masslab.calc.formulas.statistics import mean, standard_deviation
from masslab.calc.parts.read.indications import Indication


@dataclass(frozen=True)
class Pattern:
    """The loads of one cycle. The first and the last are the reference."""

    loads: tuple[Words, ...]
    compared: tuple[tuple[int, ...], ...]  # the places of each load that is compared with the reference
    chained: bool = False  # a cycle's last reading is the first of the next
    interpolated: bool = False  # the reference is taken at each load's own place, rather than midway

    def differences(self, readings: Sequence[Fraction]) -> tuple[Fraction, ...]:
        return tuple(self._difference(readings, places) for places in self.compared)

    def _difference(self, readings: Sequence[Fraction], places: Sequence[int]) -> Fraction:
        first, last = readings[0], readings[-1]
        if len(places) == 2:
            return abba_difference(first, readings[places[0]], readings[places[1]], last)
        if self.interpolated:
            return interpolated_difference(first, readings[places[0]], last, self.moment(places))
        return aba_difference(first, readings[places[0]], last)

    def moment(self, places: Sequence[int]) -> Fraction:
        """When a load is read, as a fraction of an evenly paced cycle."""
        return Fraction(sum(places), len(places) * (len(self.loads) - 1))


def pair_pattern(reference: Words, other: Words, length: int, *, chained: bool = False) -> Pattern:
    """ABA for a length of 3, ABBA for 4."""
    return Pattern((reference, *[other] * (length - 2), reference), (tuple(range(1, length - 1)),), chained)


@dataclass(frozen=True)
class Cycle:
    number: int  # from 1
    pattern: Pattern
    keys: tuple[str, ...]
    own_keys: tuple[str, ...]  # without one that it shares with the cycle before
    readings: tuple[Indication, ...]  # those taken so far
    unit_mg: Fraction | None
    rejection: str  # "rejected.0", or empty

    @property
    def begun(self) -> bool:
        return any(reading.key in self.own_keys for reading in self.readings)

    @cached_property
    def readings_mg(self) -> tuple[Fraction, ...]:
        """Empty while one is missing."""
        if not self.unit_mg or len(self.readings) < len(self.keys):
            return ()
        return tuple(reading.value * self.unit_mg for reading in self.readings)

    @cached_property
    def differences_mg(self) -> tuple[Fraction, ...]:
        return self.pattern.differences(self.readings_mg) if self.readings_mg else ()


@dataclass(frozen=True)
class Series:
    key: str
    title: Words  # empty where a record has only one series
    pattern: Pattern
    unit: str
    cycles: tuple[Cycle, ...]
    count_key: str  # holds how many cycles to take; empty where that is fixed
    withdrawn: Sequence[Sequence[Fraction]] = ()  # the readings of whole cycles that were deleted

    @property
    def unit_mg(self) -> Fraction | None:
        return MASS.units.get(self.unit)

    @cached_property
    def places(self) -> int:
        """Of a difference in mg: one more than the readings have."""
        read = max((reading.places for cycle in self.cycles for reading in cycle.readings), default=0)
        return max(0, places_for((self.unit_mg or Fraction(1)) / 10**read, 2))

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
    def readings(self) -> list[Indication]:
        """Those that count, each once."""
        return list({reading.key: reading for cycle in self.standing for reading in cycle.readings}.values())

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
