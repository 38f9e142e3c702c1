"""Circular weighing, as the Measurement Standards Laboratory of New Zealand evaluates it. It is known second-hand."""

import math
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class CircularFit:
    """The values are about the first reading."""

    groups: Sequence[float]  # b_j
    drift: Sequence[float]  # d_1 to d_h, for each power of the time
    residuals: Sequence[float]  # observed less fitted
    dof: int
    factors: Sequence[Sequence[float]]  # the covariance of `differences`, for readings whose s is 1

    @property
    def differences(self) -> list[float]:
        """b_j − b_(j+1), and last b_q − b_1."""
        return [value - self.groups[(j + 1) % len(self.groups)] for j, value in enumerate(self.groups)]

    @property
    def squares(self) -> float:
        return math.fsum(each**2 for each in self.residuals)

    @property
    def s(self) -> float:
        return math.sqrt(self.squares / self.dof)

    def drift_at(self, time: float) -> float:
        return sum(factor * time**power for power, factor in enumerate(self.drift, 1))


def usual_cycles(groups: int) -> int:
    """Five cycles for two groups, four for three, and three for more.

    Source: MSL's practice.
    Units: none.
    Range: two to seven groups.
    Example: the same.

    >>> [usual_cycles(groups) for groups in (2, 3, 4, 7)]
    [5, 4, 3, 3]
    """
    return max(3, 7 - groups)


def fit_circular(readings: Sequence[float], groups: int, order: int, times: Sequence[float]) -> CircularFit | None:
    """y_i = b_(i mod q) + d_1·t_i + … + d_h·t_i^h by least squares, with ν = readings − q − h.

    None where that leaves no degree of freedom, or the times cannot tell the drift from the groups.

    Source: MSL's circular weighing.
    Units: those of the readings. `times` count from 0: the places of the readings, or their elapsed time.
    Range: the readings should be given less the first, so that no digit is lost.
    Example: by hand, two groups 5 apart under a drift of 1 a reading.

    >>> fit = fit_circular([0, 6, 2, 8, 4, 10], 2, 1, range(6))
    >>> [round(each, 9) for each in (*fit.differences, *fit.drift, fit.s)]
    [-5.0, 5.0, 1.0, 0.0]
    """
    import numpy as np

    count, span = len(readings), max(times, default=0) or 1
    if count <= groups + order:
        return None
    powers = np.arange(1, order + 1)
    design = np.hstack([np.eye(groups)[np.arange(count) % groups], (np.array(times)[:, None] / span) ** powers])
    if np.linalg.matrix_rank(design) < groups + order:
        return None
    gain, observed = np.linalg.pinv(design), np.array(readings, dtype=float)
    fitted = gain @ observed
    apart = gain[:groups] - np.roll(gain[:groups], -1, axis=0)
    return CircularFit(
        groups=fitted[:groups].tolist(),
        drift=(fitted[groups:] / float(span) ** powers).tolist(),
        residuals=(observed - design @ fitted).tolist(),
        dof=count - groups - order,
        factors=(apart @ apart.T).tolist(),
    )
