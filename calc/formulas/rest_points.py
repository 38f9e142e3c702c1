"""From the readings of a beam to a mass.

The regulation's forms leave every ± to the technician. One model gives them all: with n the small weights on the
right pan less those on the left, y = L·d − n is the excess of the right pan's own load, whichever way the scale runs.
"""

from collections.abc import Sequence

from masslab.calc.formulas.kinds import N

REST_POINT_WEIGHTS = {1: (1,), 2: (1, 1), 3: (1, 2, 1), 4: (1, 3, 3, 1)}
"""By the number of readings."""


def rest_point(readings: Sequence[N]) -> N:
    """L = (l1 + l2)/2, (l1 + 2·l2 + l3)/4 or (l1 + 3·l2 + 3·l3 + l4)/8. One reading is L itself.

    Source: JJG 99-1990, clause 21, eq. 4 and 5.
    Units: scale divisions.
    Range: two damped readings, or three or four successive turning points.
    Example: a swing about 50 that dies away evenly.

    >>> rest_point([55.0, 45.5, 54.0, 46.5])
    50.0
    """
    weights = REST_POINT_WEIGHTS[len(readings)]
    return sum((readings[i] * weights[i] for i in range(1, len(readings))), readings[0] * weights[0]) / sum(weights)


def signed_division_mg(added_mg: N, rest_point_before: N, rest_point_after: N) -> N:
    """d = m/(L_after − L_before), where m is the sensitivity weight r with any change of n.

    Source: JJG 99-1990, clause 22. Table 7 misprints the divisor as |L_AB − L_BA|.
    Units: mg and divisions; gives mg per division, negative where the scale falls with the right pan.
    Range: the rest point must move.
    Example: by hand, 2 mg moves a falling scale by 20 divisions.

    >>> signed_division_mg(2.0, 64.0, 44.0)
    -0.1
    """
    return added_mg / (rest_point_after - rest_point_before)


def pan_excess_mg(rest_point: N, division_mg: N, small_weights_mg: N) -> N:
    """y = L·d − n. Only differences of y mean anything.

    Source: JJG 99-1990, clause 22, rules a and b after table 8, as one equation.
    Units: divisions, mg per division and mg; gives mg.
    Range: within the linear part of the scale.
    Example: by hand, 44 × 0.125 − 1.

    >>> pan_excess_mg(44.0, 0.125, 1.0)
    4.5
    """
    return rest_point * division_mg - small_weights_mg
