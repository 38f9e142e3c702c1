"""Whether a set of correlation coefficients is possible."""

from collections.abc import Mapping
from fractions import Fraction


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
