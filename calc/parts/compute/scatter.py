"""The test of a sheet's redundant readings against the balance's known s."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from masslab.calc.formulas.rest_points import pan_excess_mg, rest_point
from masslab.calc.formulas.scatter import residual_squares, variance_ratio, variance_ratio_limit
from masslab.calc.parts.compute.beam import Beam
from masslab.calc.parts.read.balance import Balance, KnownS
from masslab.calc.parts.read.indications import Indication
from masslab.calc.parts.series import Series

Cycles = Sequence[Sequence[float]]
_STANDS_OUT = 4.0  # in σ²: by how much one reading must explain the scatter better than another does


@dataclass(frozen=True, kw_only=True)
class Scatter:
    cycles_mg: Cycles
    keys: Sequence[Sequence[str]]  # of each reading
    abba: bool
    d_mg: float
    earlier: Sequence[
        Cycles
    ] = ()  # as they stood before a correction, or with a cycle that was since rejected or deleted

    @cached_property
    def _residuals(self) -> tuple[float, int]:
        return self.fitted(self.cycles_mg)

    def fitted(self, cycles_mg: Cycles) -> tuple[float, int]:
        """The sum of the squared residuals, and its degrees of freedom."""
        return residual_squares(cycles_mg, abba=self.abba)

    @property
    def squares_mg2(self) -> float:
        return self._residuals[0]

    @property
    def dof(self) -> int:
        return self._residuals[1]

    @property
    def observed(self) -> KnownS:
        return KnownS(math.sqrt(self.squares_mg2 / self.dof), 1.0, self.dof, "observed")

    def ratio(self, known: KnownS) -> float:
        return variance_ratio(self.squares_mg2, self.dof, known.sigma_mg, self.d_mg)

    def fails(self, known: KnownS) -> bool:
        return self.dof > 0 and self.ratio(known) > variance_ratio_limit(self.dof, known.dof)

    def earlier_failures(self, known: KnownS) -> int:
        return len([cycles for cycles in self.earlier if replace(self, cycles_mg=cycles).fails(known)])

    def suspects(self, known: KnownS) -> list[str]:
        """The readings of which any one, if it were wrong, would explain it all. Empty if that says nothing."""
        left = {key: self._squares_without(i, j) for i, keys in enumerate(self.keys) for j, key in enumerate(keys)}
        variance, least = known.sigma_mg**2 + self.d_mg**2 / 12, min(left.values())
        if self.dof < 2 or least / (self.dof - 1) > variance * variance_ratio_limit(self.dof - 1, known.dof):
            return []
        likeliest = [key for key, squares in left.items() if squares - least < _STANDS_OUT * variance]
        return likeliest if len(likeliest) < len(left) else []

    def _squares_without(self, cycle: int, place: int) -> float:
        """With that reading free to take any value: the sum of squares is a parabola in it."""

        def shifted(by_mg: float) -> float:
            cycles = [list(readings) for readings in self.cycles_mg]
            cycles[cycle][place] += by_mg
            return self.fitted(cycles)[0]

        step_mg = math.sqrt(self.squares_mg2)
        up, down = shifted(step_mg), shifted(-step_mg)
        curvature = up + down - 2 * self.squares_mg2
        if curvature < 1e-9 * self.squares_mg2:
            return self.squares_mg2
        return self.squares_mg2 - (up - down) ** 2 / (8 * curvature)


def _about_first(readings_mg: Sequence[Fraction]) -> list[float]:
    return [float(reading_mg - readings_mg[0]) for reading_mg in readings_mg]


def _versions(readings: Iterable[Indication]) -> range:
    """One for each time that the readings were gone over again."""
    return range(max((len(reading.earlier) for reading in readings), default=0))


def series_scatter(series: Series, balance: Balance) -> Scatter | None:
    """None until a cycle is complete."""
    if not series.accepted or series.unit_mg is None:
        return None
    unit_mg, now = series.unit_mg, [_about_first(cycle.readings_mg) for cycle in series.accepted]
    earlier = [
        [_about_first([each.as_of(version) * unit_mg for each in cycle.readings]) for cycle in series.accepted]
        for version in _versions(series.readings)
    ]
    earlier += [
        [*now, _about_first(cycle.readings_mg)] for cycle in series.cycles if cycle.rejection and cycle.readings_mg
    ]
    earlier += [[*now, _about_first([value * unit_mg for value in cycle])] for cycle in series.withdrawn]
    last_digit_mg = unit_mg / 10 ** max(reading.places for reading in series.readings)
    return Scatter(
        cycles_mg=now,
        keys=[cycle.keys for cycle in series.accepted],
        abba=len(series.pattern.compared[0]) == 2,
        d_mg=float(balance.d_mg or last_digit_mg),
        earlier=earlier,
    )


def beam_scatter(beam: Beam, balance: Balance) -> Scatter | None:
    """Of the four rows of table 4 or 5."""
    rows, division_mg = beam.readings.rows[:4], beam.division_mg
    if division_mg is None or None in beam.rest_points[:4]:
        return None

    def excesses_mg(version: int | None) -> Cycles:
        points = [rest_point([reading.as_of(version) for reading in row.readings]) for row in rows]
        return [_about_first([pan_excess_mg(point, division_mg, beam.small_mg[i]) for i, point in enumerate(points)])]

    versions = _versions(reading for row in rows for reading in row.readings)
    return Scatter(
        cycles_mg=excesses_mg(None),
        keys=[[row.key_of(0) for row in rows]],
        abba=True,
        d_mg=float(balance.d_mg or abs(division_mg) / 10**beam.places),
        earlier=[excesses_mg(each) for each in versions],
    )
