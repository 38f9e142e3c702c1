"""Figures of a series of values."""

import math
from collections.abc import Sequence

from masslab.calc.formulas.kinds import N


def mean(values: Sequence[N]) -> N:
    """x = Σx_i/n.

    Source: JCGM 100, eq. 3.
    Units: those of the values.
    Range: at least one value.
    Example: by hand.

    >>> mean([1.0, 2.0, 6.0])
    3.0
    """
    return sum(values[1:], values[0]) / len(values)


def standard_deviation(values: Sequence[N]) -> float | None:
    """s = √(Σ(x_i − x)²/(n − 1)), that of one value.

    Source: JCGM 100, eq. 4.
    Units: those of the values.
    Range: None for fewer than two values.
    Example: by hand, √((4 + 0 + 4)/2).

    >>> standard_deviation([1.0, 3.0, 5.0])
    2.0
    """
    if len(values) < 2:
        return None
    centre = mean(values)
    squares = [(value - centre) * (value - centre) for value in values]
    return math.sqrt(sum(squares[1:], squares[0]) / (len(values) - 1))


def pooled_standard_deviation(deviations: Sequence[N]) -> float:
    """s_p = √(Σs_i²/M), from the s of M series.

    Source: the published uncertainty examples for balances.
    Units: those of the values.
    Range: at least one series, and all of one length.
    Example: by hand, √((1 + 49)/2).

    >>> pooled_standard_deviation([1.0, 7.0])
    5.0
    """
    return math.sqrt(mean([s * s for s in deviations]))


def spread(values: Sequence[N]) -> N | None:
    """The largest value less the smallest.

    Source: the range of a sample.
    Units: those of the values.
    Range: None for fewer than two values.
    Example: by hand.

    >>> spread([20.25, 20.0, 20.75])
    0.75
    """
    return max(values) - min(values) if len(values) > 1 else None


def weighted_standard_deviation(deviations: Sequence[tuple[float, float]]) -> float:
    """s_p = √(Σν_i·s_i²/Σν_i), from the s and the degrees of freedom of each series.

    Source: the NIST/SEMATECH e-Handbook, 2.3.5, known second-hand.
    Units: those of the values.
    Range: at least one degree of freedom.
    Example: by hand, √((3 × 1 + 1 × 13)/4).

    >>> round(weighted_standard_deviation([(1.0, 3), (math.sqrt(13), 1)]), 9)
    2.0
    """
    return math.sqrt(sum(dof * s * s for s, dof in deviations) / sum(dof for _, dof in deviations))


def between_run_deviation(chart_s: float, within_s: float, k1: float, k2: float = 1.0) -> float:
    """σ_b = √(s_C² − K1²·σ_w²)/K2, or zero: the part of a check standard's scatter that no one run shows.

    Source: the NIST/SEMATECH e-Handbook, 2.3.5, known second-hand.
    Units: those of the values. K1·σ_w is the s that the scatter within a run gives one check.
    Range: K2 above zero.
    Example: by hand, for the mean of four cycles, √(25 − 36/4).

    >>> between_run_deviation(5.0, 6.0, 0.5), between_run_deviation(2.0, 6.0, 0.5)
    (4.0, 0.0)
    """
    return math.sqrt(max(0.0, chart_s**2 - (k1 * within_s) ** 2)) / k2


def normalised_error(found: float, certified: float, U: float, U_certified: float) -> float:
    """E_n = (x − x_ref)/√(U² + U_ref²). Two results agree where it lies within ±1.

    Source: ISO 13528, known second-hand.
    Units: one for all four; gives a ratio.
    Range: one of the expanded uncertainties above zero.
    Example: by hand, 2.5/√(9 + 16).

    >>> normalised_error(12.5, 10.0, 3.0, 4.0)
    0.5
    """
    return (found - certified) / math.hypot(U, U_certified)
