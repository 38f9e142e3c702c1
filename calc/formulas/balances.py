"""The errors of a balance itself: from its arms, from uneven warming, and of its indication; and its stability.

An error of a beam is positive where the right pan seems the heavier. Each y is a row's `rest_points.pan_excess_mg`.
"""

import math
from collections.abc import Iterable
from fractions import Fraction

from masslab.calc.formulas.kinds import N


def measured_arm_error_mg(y1: N, y2: N, y3: N) -> N:
    """y = (y2 + y3)/2 − y1, for the rows (empty) (P1,P2) (P2,P1).

    Source: the handbook's unequal-arm error, measured by transposing two weights.
    Units: mg.
    Range: two weights of one nominal value, whose own difference cancels.
    Example: the empty beam shows 10 mg, the arms add 0.5 mg, and P2 is 2 mg heavier than P1.

    >>> measured_arm_error_mg(10.0, 12.5, 8.5)
    0.5
    """
    return (y2 + y3) / 2 - y1


def arm_error_mg(load_mg: N, relative_difference: N) -> N:
    """y = Q·Δa/a, where Δa is the right arm less the left.

    Source: the handbook's unequal-arm error.
    Units: mg, and Δa/a as a fraction; gives mg.
    Range: Δa much smaller than a.
    Example: by hand, 200 g on arms of 70 mm that differ by 0.07 µm.

    >>> round(arm_error_mg(200_000.0, 0.00007 / 70), 6)
    0.2
    """
    return load_mg * relative_difference


def relative_arm_difference(error_mg: N, load_mg: N) -> N:
    """Δa/a = y/Q.

    Source: the handbook's unequal-arm error, solved for the arms.
    Units: mg; gives a fraction.
    Range: a load above zero.
    Example: by hand, 0.5 mg in 100 g.

    >>> relative_arm_difference(0.5, 100_000.0)
    5e-06
    """
    return error_mg / load_mg


def scatter_ratio(factors: Iterable[Fraction | float]) -> float:
    """u(Σc_i·y_i)/u(y2 − y1) = √(Σc_i²/2): the scatter of a sum of rows, against that of one difference.

    Source: JCGM 100, eq. 10.
    Units: none.
    Range: independent rows that scatter alike.
    Example: by hand, the rows of the unequal-arm error give √3/2.

    >>> round(scatter_ratio([-1, 0.5, 0.5]), 4)
    0.866
    """
    return math.sqrt(sum(factor * factor for factor in factors) / 2)


def warming_error_mg(beam_mg: N, load_mg: N, expansion_per_k: N, warmer_k: N) -> N:
    """P = (R/4 + Q)·α·Δt, which the left pan needs when the right arm is warmer by Δt.

    Each arm has half of the beam's mass R, which acts at half the arm's length.

    Source: the handbook's uneven warming.
    Units: mg, 1/K and K; gives mg.
    Range: a beam of uniform section.
    Example: the handbook's brass beam of 128 g, with 100 g on each pan and 0.2 K, for which it has 0.5 mg.

    >>> round(warming_error_mg(128_000.0, 100_000.0, 19e-6, 0.2), 1)
    0.5
    """
    return (beam_mg / 4 + load_mg) * expansion_per_k * warmer_k


def allowed_warming_k(beam_mg: N, load_mg: N, expansion_per_k: N, limit_mg: N) -> N:
    """Δt = P/((R/4 + Q)·α): the difference between the arms that uses up a permitted error P.

    Source: the handbook's uneven warming, solved for Δt.
    Units: mg, 1/K and mg; gives K.
    Range: α above zero.
    Example: the handbook's, backwards: 0.5 mg comes from 0.2 K.

    >>> round(allowed_warming_k(128_000.0, 100_000.0, 19e-6, 0.5), 2)
    0.2
    """
    return limit_mg / ((beam_mg / 4 + load_mg) * expansion_per_k)


def direct_ratio(relative_difference: N) -> N:
    """n = 1/(1 + Δa/a): how many times a mass on the left pan counts against one on the right.

    Source: the handbook's example 4, Q·b = P·a, which is all that a direct weighing rests on.
    Units: none. Δa is the right arm less the left.
    Range: a beam with two pans.
    Example: by hand, a right arm that is a quarter longer.

    >>> direct_ratio(0.25)
    0.8
    """
    return 1 / (1 + relative_difference)


def restoring_moment_mg_mm(
    hung_mg: N, edge_drop_mm: N, beam_mg: N, centre_drop_mm: N, rider_mg: N, rider_drop_mm: N
) -> N:
    """M = (Q + P)·m + R·s + G·n. The beam is stable where M > 0, neutral at 0 and unstable below.

    Q + P is all that hangs on the two end knife-edges. m, s and n are how far the line of those edges, the beam's
    centre of gravity and the rider lie below the fulcrum.

    Source: the handbook's stability condition, example 1 on balances.
    Units: mg and mm; gives mg·mm.
    Range: small swings of a rigid beam.
    Example: by hand, −50 000 × 0.001 + 128 000 × 0.01 + 10 × 2.

    >>> restoring_moment_mg_mm(50_000.0, -0.001, 128_000.0, 0.01, 10.0, 2.0)
    1250.0
    """
    return hung_mg * edge_drop_mm + beam_mg * centre_drop_mm + rider_mg * rider_drop_mm


def agreement_limit_mg(d_mg: N, max_mg: N | None) -> N:
    """How far two people's a of one comparison may differ: one division, or five on a balance of 2 g.

    Source: the handbook's example 9, for the combination of grade 1 weights.
    Units: mg.
    Range: a Max of 2 g or less counts as that balance, and an unknown one does not.
    Example: by hand, on balances of 200 g and 2 g.

    >>> agreement_limit_mg(0.1, 200_000.0), agreement_limit_mg(0.001, 2000.0)
    (0.1, 0.005)
    """
    return 5 * d_mg if max_mg is not None and max_mg <= 2000 else d_mg


def division_error(moved_divisions: N, weight_mg: N, d_mg: N) -> N:
    """e = n − m/d: the divisions by which a small weight moves the scale, less those by which it should.

    Source: the published uncertainty examples for balances, which give the test and its limits but not its sign.
    Units: divisions, mg and mg; gives divisions.
    Range: a weight that stays within the scale.
    Example: by hand, the TG328A's 10 mg moves a scale of 0.1 mg by 99 divisions.

    >>> division_error(99.0, 10.0, 0.1)
    -1.0
    """
    return moved_divisions - weight_mg / d_mg


def indication_error_mg(indication_mg: N, load_mg: N) -> N:
    """Δm = I − m.

    Source: the published uncertainty examples for balances, after JJG 98-2006.
    Units: mg; m is the conventional mass of the load.
    Range: a balance that was zeroed before it was loaded.
    Example: by hand, a 200 g weight that is 0.25 mg heavy reads 200.001 g.

    >>> indication_error_mg(200_001.0, 200_000.25)
    0.75
    """
    return indication_mg - load_mg


def permitted_uncertainty_mg(mpe_mg: N) -> N:
    """U = MPE/3, the most that the verification of a class weight allows.

    Source: OIML R 111-1, 5.2, known second-hand.
    Units: mg; U is for k = 2.
    Range: any class.
    Example: by hand, for an MPE of 1.5 mg.

    >>> permitted_uncertainty_mg(1.5)
    0.5
    """
    return mpe_mg / 3


def class_standard_u_mg(mpe_mg: N) -> N:
    """u = (MPE/3)/2, for a standard of which only the class is known.

    Source: the published uncertainty examples for balances.
    Units: mg.
    Range: it covers the standard's correction, and not the use of its nominal value.
    Example: that of the TG328A, 200 g of class E2. Its table 3 has 0.05 mg; its text misprints 0.15.

    >>> round(class_standard_u_mg(0.3), 6)
    0.05
    """
    return permitted_uncertainty_mg(mpe_mg) / 2


def grade_standard_u_mg(accuracy_mg: N) -> N:
    """u = δ/2, for a standard of which only the grade is known. δ is the grade's verification accuracy.

    Source: masslab's own; the accuracy of JJG 99-1990 is taken as a U with k = 2.
    Units: mg.
    Range: grades 1 and 2.
    Example: by hand, 100 g of grade 2, whose accuracy is 0.3 mg.

    >>> grade_standard_u_mg(0.3)
    0.15
    """
    return accuracy_mg / 2
