"""Student's t and Fisher's F, which would otherwise need SciPy."""

import math
from collections.abc import Callable
from functools import lru_cache

COVERAGE = 0.9545  # what k = 2 covers of a normal distribution
_AS_INFINITE = 1e7  # degrees of freedom


def _beta_fraction(x: float, a: float, b: float) -> float:
    """The continued fraction of the incomplete beta function (DLMF 8.17.22), deepened until it settles."""
    depth, previous = 8, math.nan
    while True:
        tail = 1.0
        for m in range(depth, -1, -1):
            even = (m + 1) * (b - m - 1) * x / ((a + 2 * m + 1) * (a + 2 * m + 2))
            odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
            tail = 1 + odd / (1 + even / tail)
        if math.isclose(tail, previous, rel_tol=1e-11) or depth > 4000:
            return 1 / tail
        depth, previous = 2 * depth, tail


def _regularised_beta(x: float, a: float, b: float) -> float:
    if x <= 0:
        return 0.0
    if x >= 1:
        return 1.0
    front = math.exp(math.lgamma(a + b) - math.lgamma(a) - math.lgamma(b) + a * math.log(x) + b * math.log1p(-x))
    if x < (a + 1) / (a + b + 2):
        return front * _beta_fraction(x, a, b) / a
    return 1 - front * _beta_fraction(1 - x, b, a) / b


def _solve(rising: Callable[[float], float], target: float) -> float:
    low, high = 1e-12, 1e12
    for _ in range(48):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if rising(middle) < target else (low, middle)
    return high


@lru_cache(maxsize=256)
def f_quantile(probability: float, dof: float, reference_dof: float = math.inf) -> float:
    """The F for which I_x(ν1/2, ν2/2) = P, with x = ν1·F/(ν1·F + ν2). For an infinite ν2 it is χ²/ν1.

    It is the ratio of two variances that chance stays below with that probability.

    Source: the incomplete beta function, DLMF 8.17.
    Units: none.
    Range: 0 < P < 1, and degrees of freedom from 1; beyond 1e7 they count as infinite.
    Example: SciPy's f.ppf(0.95, 5, 10).

    >>> round(f_quantile(0.95, 5, 10), 4)
    3.3258
    """
    dof, reference_dof = min(dof, _AS_INFINITE), min(reference_dof, _AS_INFINITE)
    return _solve(
        lambda f: _regularised_beta(dof * f / (dof * f + reference_dof), dof / 2, reference_dof / 2), probability
    )


def t_quantile(coverage: float, dof: float) -> float:
    """t = √F(1, ν): the interval ±t holds `coverage` of Student's distribution.

    Source: JCGM 100, G.3.
    Units: none.
    Range: 0 < coverage < 1, and ν from 1.
    Example: JCGM 100, table G.2, for 95 % and 9 degrees of freedom.

    >>> round(t_quantile(0.95, 9), 2)
    2.26
    """
    return math.sqrt(f_quantile(coverage, 1, dof))
