"""What the redundant readings of a weighing say about the balance's scatter. σ is the s of one reading."""

import math
from collections.abc import Iterable, Sequence

from masslab.calc.formulas.distributions import f_quantile

CONFIDENCE = 0.999  # so that one sound sheet in a thousand is questioned


def sigmas_of(factors: Iterable[float], cycles: int = 1) -> float:
    """s/σ = √(Σf²/n), for the mean of n results that are each Σf·reading.

    Source: JCGM 100, eq. 10, for independent readings.
    Units: none.
    Range: n ≥ 1.
    Example: by hand, for one ABBA cycle, one ABA cycle and a single difference: 1, √1.5 and √2.

    >>> [round(sigmas_of(f), 4) for f in ((-0.5, 0.5, 0.5, -0.5), (-0.5, 1, -0.5), (-1, 1))]
    [1.0, 1.2247, 1.4142]
    """
    return math.sqrt(sum(factor**2 for factor in factors) / cycles)


def _without_line(values: Sequence[float]) -> float:
    """The sum of squares about the straight line through evenly spaced values."""
    centre, middle = sum(values) / len(values), (len(values) - 1) / 2
    times = [place - middle for place in range(len(values))]
    slope = sum(t * value for t, value in zip(times, values, strict=True)) / sum(t * t for t in times)
    return sum((value - centre - slope * t) ** 2 for t, value in zip(times, values, strict=True))


def residual_squares(cycles: Sequence[Sequence[float]], *, abba: bool) -> tuple[float, int]:
    """Σ residual² and its degrees of freedom, with a value for each load and an offset and a drift for each cycle.

    The cycles' departures from their mean cycle leave L − 2 residuals each, for L readings. The mean cycle of ABBA
    leaves one more, (A1 − 3·B1 + 3·B2 − A2)/√20. So n cycles of ABBA leave 2n − 1, and of ABA n − 1.

    Source: least squares. Tables 4 and 5 of JJG 99-1990 are one ABBA cycle.
    Units: those of the readings, squared.
    Range: one or more whole, evenly paced cycles of one kind.
    Example: by hand, a slip of 1 in B2 leaves 3/√20; and two ABA differences of 2 and 3 leave 0.5/1.5.

    >>> squares, dof = residual_squares([[10, 12, 13, 10]], abba=True)
    >>> round(squares, 6), dof
    (0.45, 1)
    >>> squares, dof = residual_squares([[10, 12, 10], [20, 24, 22]], abba=False)
    >>> round(squares, 6), dof
    (0.333333, 1)
    """
    usual = [sum(place) / len(cycles) for place in zip(*cycles, strict=True)]
    squares = sum(_without_line([x - mean for x, mean in zip(cycle, usual, strict=True)]) for cycle in cycles)
    dof = (len(cycles) - 1) * (len(usual) - 2)
    if not abba:
        return squares, dof
    a1, b1, b2, a2 = usual
    return squares + len(cycles) * (a1 - 3 * b1 + 3 * b2 - a2) ** 2 / 20, dof + 1


def variance_ratio(squares_mg2: float, dof: int, sigma_mg: float, d_mg: float) -> float:
    """F = Σ residual²/ν/(σ² + d²/12): the scatter that was seen, over the one that the balance should have.

    Source: the F test, with the variance of rounding to d (JCGM 100, F.2.2.1).
    Units: mg² and mg; gives a ratio.
    Range: σ or d above zero.
    Example: by hand, 0.0008/2/(0.0001 + 0.0001).

    >>> round(variance_ratio(0.0008, 2, 0.01, math.sqrt(0.0012)), 6)
    2.0
    """
    return squares_mg2 / dof / (sigma_mg**2 + d_mg**2 / 12)


def variance_ratio_limit(dof: float, known_dof: float = math.inf) -> float:
    """The F that chance stays below 999 times in 1000: χ²/ν, or Fisher's F where σ is itself an estimate.

    Source: the F test.
    Units: none.
    Range: degrees of freedom from 1.
    Example: SciPy's chi2.ppf(0.999, 1).

    >>> round(variance_ratio_limit(1), 2)
    10.83
    """
    return f_quantile(CONFIDENCE, dof, known_dof)
