"""The propagation of uncertainty to first order, and the terms that weighings share."""

import heapq
import math
import sys
from collections.abc import Mapping, Sequence
from fractions import Fraction

from masslab.calc.formulas.distributions import COVERAGE, t_quantile
from masslab.calc.formulas.kinds import N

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
    # Floats settle a set that is clear of the edge by far more than they can be wrong (about n² roundings).
    size = len({place for pair in correlations for place in pair})
    margin = 100 * size**2 * sys.float_info.epsilon
    rounded = {pair: float(r) for pair, r in correlations.items()}
    if _is_semidefinite(rounded, 1 - margin):
        return True
    return _is_semidefinite(rounded, 1 + margin) and _is_semidefinite(correlations, Fraction(1))


def _is_semidefinite(correlations: Mapping[tuple[int, int], N], diagonal: N) -> bool:
    """Only entries that are not zero are kept, and the shortest row goes first, so a sparse matrix stays sparse."""
    rows: dict[int, dict[int, N]] = {}
    for (i, j), r in correlations.items():
        rows.setdefault(i, {})[j] = rows.setdefault(j, {})[i] = r
    pivots = dict.fromkeys(rows, diagonal)
    shortest = sorted((len(row), i) for i, row in rows.items())
    while shortest:
        length, i = heapq.heappop(shortest)
        if i not in rows or length != len(rows[i]):
            continue
        row, pivot = rows.pop(i), pivots[i]
        entries = [(j, entry) for j, entry in row.items() if entry]
        if pivot < 0 or (pivot == 0 and entries):  # a quantity with no variance left can have no covariance either
            return False
        for place, (j, entry) in enumerate(entries):
            factor, below = entry / pivot, rows[j]
            pivots[j] -= factor * entry
            for k, other in entries[:place]:
                below[k] = rows[k][j] = below.get(k, 0) - factor * other
        for j in row:
            del rows[j][i]
            heapq.heappush(shortest, (len(rows[j]), j))
    return True
