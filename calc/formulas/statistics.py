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
