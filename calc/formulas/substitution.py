"""The difference A − B that a balance indicates, by the methods of JJG 99-1990.

A is the test weight, B the standard and T a tare. Each y is a row's `rest_points.pan_excess_mg`; a row is written
(left pan, right pan).
"""

from masslab.calc.formulas.kinds import N


def double_substitution_mg(y1: N, y2: N, y3: N, y4: N) -> N:
    """Δ = [(y2 − y1) + (y3 − y4)]/2, for the rows (T,B) (T,A) (T,A) (T,B).

    Source: JJG 99-1990, clause 22, table 4.
    Units: mg.
    Range: a drift that is linear over the rows cancels.
    Example: A is 2 mg heavier, and the balance drifts by 0.25 mg a row.

    >>> double_substitution_mg(10.0, 12.25, 12.5, 10.75)
    2.0
    """
    return ((y2 - y1) + (y3 - y4)) / 2


def double_transposition_mg(y1: N, y2: N, y3: N, y4: N) -> N:
    """Δ = [(y1 − y2) + (y4 − y3)]/4, for the rows (B,A) (A,B) (A,B) (B,A).

    Source: JJG 99-1990, clause 22, table 5.
    Units: mg.
    Range: a balance with two pans. Unequal arms and a linear drift cancel.
    Example: A is 2 mg heavier, the arms add 10 mg, and the balance drifts by 0.25 mg a row.

    >>> double_transposition_mg(12.0, 8.25, 8.5, 12.75)
    2.0
    """
    return ((y1 - y2) + (y4 - y3)) / 4


def single_substitution_mg(y1: N, y2: N) -> N:
    """Δ = y2 − y1, for the rows (T,B) (T,A). Table 8 applies it to each row and the one before.

    Source: JJG 99-1990, clause 22, tables 6 and 8; the handbook's Borda and Mendeleev methods.
    Units: mg.
    Range: a drift goes fully into the result.
    Example: A is 2 mg heavier.

    >>> single_substitution_mg(10.0, 12.0)
    2.0
    """
    return y2 - y1


def single_transposition_mg(y1: N, y2: N) -> N:
    """Δ = (y1 − y2)/2, for the rows (B,A) (A,B).

    Source: JJG 99-1990, clause 22, table 7; the handbook's Gauss method.
    Units: mg.
    Range: a balance with two pans. Unequal arms cancel.
    Example: A is 2 mg heavier, and the arms add 10 mg.

    >>> single_transposition_mg(12.0, 8.0)
    2.0
    """
    return (y1 - y2) / 2


def levered_correction_mg(nominal_mg: N, correction_mg: N, nominal_ratio: N, ratio: N) -> N:
    """K = n·(m_0 + K_B) − n_0·m_0: a standard's correction as the far end of a ratio beam feels it.

    Source: JJG 99-1990, clause 21.
    Units: mg; n and n_0 are the actual and the nominal arm ratio.
    Range: classes M1 and lower.
    Example: by hand, 10.0001 × 2 000 003 − 20 000 000.

    >>> round(levered_correction_mg(2_000_000.0, 3.0, 10.0, 10.0001), 4)
    230.0003
    """
    return ratio * (nominal_mg + correction_mg) - nominal_ratio * nominal_mg


def tolerance_weights_mg(standard_correction_mg: N, low_mg: N, high_mg: N) -> tuple[N, N]:
    """K_B − K_min, which may go with a light test weight, and K_max − K_B, which may go with the tare.

    Source: JJG 99-1990, clause 23, with the standard's own correction allowed for.
    Units: mg.
    Range: K_min < K_B < K_max.
    Example: by hand, a tolerance of ±50 mg and a standard that is 4 mg heavy.

    >>> tolerance_weights_mg(4.0, -50.0, 50.0)
    (54.0, 46.0)
    """
    return standard_correction_mg - low_mg, high_mg - standard_correction_mg
