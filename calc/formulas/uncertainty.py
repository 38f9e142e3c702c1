"""The propagation of uncertainty to first order, and the terms that weighings share."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from masslab.calc.formulas.distributions import COVERAGE, t_quantile

HALF_WIDTH_DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "u-shaped": math.sqrt(2)}
"""u = half-width/divisor (JCGM 100, 4.3.7 and 4.3.9)."""


def covariance_sum(contributions: Sequence[float], correlations: Mapping[tuple[int, int], float]) -> float:
    """2·Σ r_ij·c_i·u_i·c_j·u_j: what correlations add to Σ(c·u)². Each pair of positions is given once.

    Source: JCGM 100, eq. 16.
    Units: each contribution is a signed c·u; gives their unit squared.
    Range: −1 ≤ r ≤ 1.
    Example: by hand, fully correlated terms add linearly: (3 + 4)² − 3² − 4².

    >>> covariance_sum([3.0, 4.0], {(0, 1): 1.0})
    24.0
    """
    return sum(2 * r * contributions[i] * contributions[j] for (i, j), r in correlations.items())


def effective_dof(variances: Sequence[float], dofs: Sequence[float]) -> float:
    """ν_eff = u_c⁴/Σ(u_i⁴/ν_i), and at least 1.

    Source: Welch–Satterthwaite; JCGM 100, eq. G.2b.
    Units: any; each variance is a (c·u)².
    Range: independent terms whose variances add up to more than zero.
    Example: JCGM 100, G.4.1, which has 19.0.

    >>> round(effective_dof([0.25**2, 0.57**2, 0.82**2], [9, 4, 14]), 1)
    19.0
    """
    total = sum(variances)
    inverse = sum((variance / total) ** 2 / dof for variance, dof in zip(variances, dofs, strict=True))
    return max(1.0, 1 / inverse) if inverse else math.inf


def coverage_factor(u_c: float, u_estimated: float, dof: float) -> float:
    """k = 2, or Student's t for 95.45 % where u_estimated exceeds u_c/2.

    `u_estimated` is the largest contribution that has finite degrees of freedom, and `dof` is ν_eff.

    Source: OIML R 111-1, C.6.5, known second-hand.
    Units: any.
    Range: ν_eff ≥ 1.
    Example: JCGM 100, table G.2, for 4 degrees of freedom.

    >>> coverage_factor(1.0, 0.4, 150), round(coverage_factor(1.0, 1.0, 4), 2)
    (2.0, 2.87)
    """
    return t_quantile(COVERAGE, dof) if u_estimated > u_c / 2 else 2.0


def sensitivity_relative_u(weight_mg: float, u_weight_mg: float, change_mg: float, u_change_mg: float) -> float:
    """u_s/|Δm| = √((u(m_s)/m_s)² + (u(ΔI_s)/ΔI_s)²).

    Source: OIML R 111-1, C.6.4.2, known second-hand.
    Units: mg; gives a fraction.
    Range: u(ΔI_s) is the s of the changes, not s/√n.
    Example: by hand, 0.03 % and 0.04 %.

    >>> round(sensitivity_relative_u(10, 0.003, 10, 0.004), 9)
    0.0005
    """
    return math.hypot(u_weight_mg / weight_mg, u_change_mg / change_mg)


def can_coexist(correlations: Mapping[tuple[int, int], Fraction]) -> bool:
    """Σ r_ij·x_i·x_j ≥ 0 for every x: the matrix is positive semidefinite, so that no variance can be negative.

    Each pair of positions is given once, and a pair that is left out has r = 0.

    Source: JCGM 100, eq. 16, which must not be negative; tested by Gaussian elimination.
    Units: none.
    Range: −1 ≤ r ≤ 1, as fractions, so that rounding never decides a set on the edge of the possible.
    Example: by hand, the sum of three quantities with one r has the variance 3 + 6r, so r is at least −1/2.

    >>> pairs = [(0, 1), (0, 2), (1, 2)]
    >>> can_coexist(dict.fromkeys(pairs, Fraction("-0.5"))), can_coexist(dict.fromkeys(pairs, Fraction("-0.51")))
    (True, False)
    """
    matrix = _matrix(correlations)
    for i, row in enumerate(matrix):
        pivot = row[i]
        if pivot < 0:
            return False
        if pivot == 0:
            if any(row[i + 1 :]):  # a quantity with no variance left can have no covariance either
                return False
            continue
        for below in matrix[i + 1 :]:
            factor = below[i] / pivot
            for j in range(i, len(matrix)):
                below[j] -= factor * row[j]
    return True


def _matrix(correlations: Mapping[tuple[int, int], Fraction]) -> list[list[Fraction]]:
    """Of only those quantities that are in a pair."""
    places = sorted({place for pair in correlations for place in pair})
    entries = {(place, place): Fraction(1) for place in places}
    for (i, j), r in correlations.items():
        entries[i, j] = entries[j, i] = r
    return [[entries.get((i, j), Fraction(0)) for j in places] for i in places]
