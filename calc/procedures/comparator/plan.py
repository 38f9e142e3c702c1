"""The instrument, and what JJF 1326-2011 proposes for it: test loads, small weight, standards and soak time."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from masslab.calc.forms.rounding import mass_text
from masslab.calc.formulas.comparator import interval_count

LEAST_CYCLES = 6  # 7.2.3.1
NEAR = Fraction(1, 4)  # 3.1.7 does not say how near Max/2 or Max a test load must be
FINEST_INTERVALS = 500_000
CLASSES = {"E1": FINEST_INTERVALS, "E2": 100_000, "F1": 50_000, "F2": 10_000, "M1": 0}
"""Table 2: the Max/d from which each class is needed."""

_NOMINALS_MG = [Fraction(digit * 10**power) for power in range(10) for digit in (1, 2, 5)]
_HEAVIEST_SINGLE_MG = 20_000_000
_MOST_WEIGHTS = 10

# Table 3, in hours. A column is a temperature difference in K and a relative uncertainty U* in ppm.
_SOAK_COLUMNS = [(20, U) for U in (1, 2, 5, 10, 20)] + [(10, U) for U in (1, 2, 5, 10)] + [(5, U) for U in (1, 2, 5)]
_SOAK_H_BY_G = {
    20: "0.75 0.7 0.5 0.35 0.35 0.7 0.5 0.35 0.35 0.5 0.5 0.35",
    50: "1.2 1 0.75 0.7 0.5 1 0.75 0.7 0.5 0.85 0.7 0.5",
    100: "1.75 1.5 1.2 0.85 0.7 1.5 1.25 0.85 0.7 1.25 1 0.7",
    200: "2.5 2.2 1.7 1.25 0.85 2.2 1.75 1.25 0.85 1.75 1.35 0.85",
    500: "4 3.5 2.5 1.85 1.2 3.5 2.75 1.85 1.2 2.75 2 1.2",
    1000: "6 4.75 3.5 2.5 1.35 4.75 3.75 2.5 1.35 3.75 2.75 1.3",
    2000: "8 6.5 4.5 3 1.5 6.5 5 3 1.5 5 3.5 1.5",
    5000: "12.25 9.75 6.25 3.75 1.6 9.75 7.25 3.75 1.6 7.25 4.75 1.6",
    10_000: "16.5 12.75 8 4.25 1.7 12.75 9 4.25 1.7 9 5.5 1.7",
}
HEAVIEST_SOAKED_MG = 1000 * max(_SOAK_H_BY_G)


class Range(NamedTuple):
    max_mg: Fraction
    d_mg: Fraction


class Proposal(NamedTuple):
    target_mg: Fraction
    weight_mg: Fraction
    pieces: int = 1

    @property
    def load_mg(self) -> Fraction:
        return self.weight_mg * self.pieces

    @property
    def text(self) -> str:
        weight = mass_text(self.weight_mg)
        return f"{self.pieces} × {weight}" if self.pieces > 1 else weight

    @property
    def off_target_mg(self) -> Fraction:
        return abs(self.load_mg - self.target_mg)

    def allows(self, load_mg: Fraction) -> bool:
        """Whether that load is near the target, or at least as near as this one."""
        return abs(load_mg - self.target_mg) <= max(self.off_target_mg, NEAR * self.target_mg)


@dataclass(frozen=True)
class Instrument:
    max_mg: Fraction | None = None
    d_mg: Fraction | None = None  # at Max
    ranges: tuple[Range, ...] = ()  # lightest first
    multi_interval: bool = False
    counterweights_mg: tuple[Fraction, ...] = ()
    electronic_range_mg: Fraction | None = None

    def needs_counterweights(self, load_mg: Fraction | None) -> bool:
        """Beyond the electronic range; or where that is not given, on an instrument that has any."""
        if self.electronic_range_mg and load_mg:
            return load_mg > self.electronic_range_mg
        return bool(self.counterweights_mg)

    def d_at(self, load_mg: Fraction | None) -> Fraction | None:
        if load_mg is None:
            return self.d_mg
        return next((each.d_mg for each in self.ranges if load_mg <= each.max_mg), self.d_mg)

    @property
    def intervals(self) -> Fraction | None:
        """3.1.6, for the range that has most."""
        return max((interval_count(each.max_mg, each.d_mg) for each in self.ranges), default=None)

    @property
    def standard_class(self) -> str | None:
        intervals = self.intervals
        if intervals is None:
            return None
        return next(name for name, least in CLASSES.items() if intervals >= least)

    @cached_property
    def test_loads(self) -> tuple[Proposal, ...]:
        """3.1.7. Where one weight is nearest to both Max/2 and Max, the next lighter one serves for Max/2."""
        if self.max_mg is None:
            return ()
        full = self._nearest(self.max_mg, [weight for weight in _NOMINALS_MG if weight <= self.max_mg], self.max_mg)
        lighter = [weight for weight in _NOMINALS_MG if weight < full.load_mg]
        return self._nearest(self.max_mg / 2, lighter, full.load_mg * Fraction(99, 100)), full

    @property
    def small_weights_mg(self) -> list[Fraction | None]:
        """One for each of the proposed test loads."""
        return [proposed_small_weight_mg(self.d_at(each.load_mg)) for each in self.test_loads]

    def _nearest(self, target_mg: Fraction, weights_mg: Sequence[Fraction], most_mg: Fraction) -> Proposal:
        """A counterweight point if one is near; else above 20 kg the fewest equal weights; else a single weight."""
        choices = [[Proposal(target_mg, point_mg) for point_mg in self.counterweights_mg]]
        if target_mg > _HEAVIEST_SINGLE_MG:
            for pieces in range(1, _MOST_WEIGHTS + 1):
                choices.append([Proposal(target_mg, weight_mg, pieces) for weight_mg in weights_mg])
        for choice in choices:
            near = [each for each in choice if each.off_target_mg < NEAR * target_mg and each.load_mg <= most_mg]
            if near:
                return min(near, key=lambda each: each.off_target_mg)
        singles = [Proposal(target_mg, weight_mg) for weight_mg in weights_mg]
        return min(singles, key=lambda each: each.off_target_mg, default=Proposal(target_mg, target_mg))


def class_suffices(name: str, needed: str) -> bool:
    finest_first = list(CLASSES)
    return name in finest_first[: finest_first.index(needed) + 1]


def small_weight_limits_mg(d_mg: Fraction) -> tuple[Fraction, Fraction]:
    """7.2.5: 1000d to 5000d, but 1 mg where d is below 1 µg."""
    if d_mg < Fraction(1, 1000):
        return Fraction(1), Fraction(1)
    return 1000 * d_mg, 5000 * d_mg


def proposed_small_weight_mg(d_mg: Fraction | None) -> Fraction | None:
    """The single weight nearest to 2000d that is allowed."""
    if d_mg is None:
        return None
    low_mg, high_mg = small_weight_limits_mg(d_mg)
    allowed_mg = [weight_mg for weight_mg in _NOMINALS_MG if low_mg <= weight_mg <= high_mg]
    return min(allowed_mg, key=lambda weight_mg: abs(weight_mg - 2000 * d_mg), default=None)


def soak_hours(load_mg: Fraction, difference_k: Fraction | None, U_ppm: Fraction | None) -> Fraction:
    """Table 3. Between its entries, and for an unknown input, the longer time. Above 10 kg, the time for 10 kg."""
    if difference_k is None:
        difference_k = Fraction(20)
    if U_ppm is None:
        U_ppm = Fraction(1)
    row_g = next((grams for grams in _SOAK_H_BY_G if load_mg <= 1000 * grams), max(_SOAK_H_BY_G))
    column_k = min(k for k, _ in _SOAK_COLUMNS if k >= difference_k)
    column_ppm = max(ppm for k, ppm in _SOAK_COLUMNS if k == column_k and ppm <= U_ppm)
    hours = _SOAK_H_BY_G[row_g].split()
    return Fraction(hours[_SOAK_COLUMNS.index((column_k, column_ppm))])
