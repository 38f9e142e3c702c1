"""The difference B − A in one weighing cycle. Here A is the standard and B the test weight."""

from masslab.calc.formulas.kinds import N


def abba_difference(a1: N, b1: N, b2: N, a2: N) -> N:
    """ΔI = (B1 + B2 − A1 − A2)/2.

    Source: OIML R 111-1, C.4.1; JJF 1326-2011, 7.2.3.
    Units: those of the readings.
    Range: evenly paced readings, for a linear drift to cancel.
    Example: B is 2 heavier, and the balance drifts by 0.25 a reading.

    >>> abba_difference(10.0, 12.25, 12.5, 10.75)
    2.0
    """
    return (b1 + b2 - a1 - a2) / 2


def aba_difference(a1: N, b: N, a2: N) -> N:
    """ΔI = B − (A1 + A2)/2. AB1…BnA applies it to each B.

    Source: OIML R 111-1, C.4.1 and C.4.2; JJF 1326-2011, 7.2.3.
    Units: those of the readings.
    Range: a linear drift cancels only for a B that is read midway.
    Example: B is 2 heavier, and the balance drifts by 0.25 a reading.

    >>> aba_difference(10.0, 12.25, 10.5)
    2.0
    """
    return b - (a1 + a2) / 2


def interpolated_difference(a1: N, b: N, a2: N, moment: N) -> N:
    """ΔI = B − A1 − (A2 − A1)·τ, where B is read at the fraction τ of the cycle.

    Source: masslab's own; linear interpolation of the standard, for AB1…BnA.
    Units: those of the readings.
    Range: 0 < τ < 1.
    Example: B1 of three is 2 heavier, and the balance drifts by 0.25 a reading.

    >>> interpolated_difference(10.0, 12.25, 11.0, 0.25)
    2.0
    """
    return b - a1 - (a2 - a1) * moment


def sensitivity_factor(weight_mg: N, change_mg: N) -> N:
    """f = m_s/ΔI_s, which turns a difference of indications into one of mass.

    Source: OIML R 111-1, C.6.4.2.
    Units: mg; gives a plain factor.
    Range: near 1 on an electronic balance.
    Example: by hand.

    >>> round(sensitivity_factor(10.002, 10.0), 6)
    1.0002
    """
    return weight_mg / change_mg


def cycles_difference_mg(mean_difference_mg: N, factor: N, with_standard_mg: N, with_test_mg: N) -> N:
    """Δ = mean ΔI·f + m_A − m_B, where m_A and m_B are small weights that were on the pan with A and with B.

    Source: OIML R 111-1, C.5, before buoyancy.
    Units: mg.
    Range: any number of cycles.
    Example: by hand, B reads 0.5 mg heavy with 2 mg added to it.

    >>> cycles_difference_mg(0.5, 1.0, 0.0, 2.0)
    -1.5
    """
    return mean_difference_mg * factor + with_standard_mg - with_test_mg
