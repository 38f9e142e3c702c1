"""The calibration of a mass comparator (JJF 1326-2011). The differences ΔI of its cycles are in `cycles`.

Appendix A squares each term of uncertainty; here each is a standard uncertainty in mg. Its eq. A.1 to A.3 are the
usual U = 2√(Σu²) of those terms. The worked example of A.2 has U_R = 0.18 µg and U_S = 3.01 µg:

>>> shared_mg = temperature_u_mg(0.1, 3e-9, 1e6), single_resolution_u_mg(0.0001)
>>> round(2000 * math.hypot(*shared_mg), 2)
0.18
>>> round(2000 * math.hypot(0.0001, *shared_mg, certified_weight_u_mg(0.003)), 2)
3.01
"""

import math
from collections.abc import Sequence

from masslab.calc.formulas.kinds import N

FULL_WIDTH_DIVISOR = math.sqrt(12)
"""Of a rectangular distribution that is given by its whole width, such as d or ΔT."""
DIFFERENCE_DIVISOR = math.sqrt(6)
"""Of the difference of two readings, each rounded to d."""
MPE_DIVISOR = math.sqrt(3)
CERTIFICATE_K = 2

_SAFETY_FACTORS = {2: 7.0, 3: 2.3, 4: 1.7, 5: 1.4, 6: 1.3, 7: 1.3, 8: 1.2, 9: 1.2}


def interval_count(max_mg: N, d_mg: N) -> N:
    """Max/d, the number of actual intervals of one range.

    Source: JJF 1326-2011, 3.1.6.
    Units: mg; gives a plain number.
    Range: d > 0.
    Example: by hand, 200 g read to 0.5 mg.

    >>> interval_count(200_000.0, 0.5)
    400000.0
    """
    return max_mg / d_mg


def chained_s_mg(s_mg: float, n: int) -> float:
    """s' = √((3n − 1)/(2n))·s, where s is the plain standard deviation of the n differences of a chain.

    Source: JJF 1326-2011, 7.2.3.3, eq. 6, as printed there and in appendix C.
    Units: mg.
    Range: n ≥ 2 cycles of ABABA or A1A2A3, in which neighbours share a reading.
    Example: by hand, 0.003 × √(8/6) = 0.002√3.

    >>> round(chained_s_mg(0.003, 3), 6)
    0.003464
    """
    return s_mg * math.sqrt((3 * n - 1) / (2 * n))


def safety_factor(n: int) -> float:
    """h, which widens an s that comes from fewer than ten differences. From ten on, h = 1.

    Source: JJF 1326-2011, 7.2.3.3, table 5.
    Units: a plain factor.
    Range: n ≥ 2.
    Example: the regulation's table 5.

    >>> [safety_factor(n) for n in range(2, 11)]
    [7.0, 2.3, 1.7, 1.4, 1.3, 1.3, 1.2, 1.2, 1.0]
    """
    return _SAFETY_FACTORS.get(n, 1.0)


def repeatability_mg(s_mg: float, n: int) -> float:
    """u = h·s, with h for the n differences that gave s.

    Source: JJF 1326-2011, 7.2.3.3.
    Units: mg.
    Range: n ≥ 2; a calibration needs n ≥ 6 (7.2.3.1).
    Example: by hand, 1.3 × 0.002.

    >>> round(repeatability_mg(0.002, 6), 6)
    0.0026
    """
    return safety_factor(n) * s_mg


def eccentricity_error_mg(off_centre_mg: Sequence[N]) -> N:
    """E = max|ΔI|, where each ΔI is the indication at one position less the mean of those at the centre.

    Source: JJF 1326-2011, 5.2; ΔI by 7.2.4.2.
    Units: mg.
    Range: at least one position; a calibration has front, back, left and right.
    Example: by hand.

    >>> eccentricity_error_mg([0.002, -0.005, 0.0, 0.004])
    0.005
    """
    return max(abs(difference_mg) for difference_mg in off_centre_mg)


def partial_indication_error_mg(mean_change_mg: N, small_weight_mg: N) -> N:
    """S = mean ΔI − m_s: the change of indication that a small weight causes, less its conventional mass.

    Source: JJF 1326-2011, 3.1.8 and 5.3; ΔI by 7.2.5.2. The form of appendix C has the opposite sign.
    Units: mg.
    Range: 1 to 3 cycles, with m_s from 1000d to 5000d (7.2.5).
    Example: by hand, a weight of 2.001 mg that reads 2.004 mg.

    >>> round(partial_indication_error_mg(2.004, 2.001), 6)
    0.003
    """
    return mean_change_mg - small_weight_mg


def temperature_sensitivity_mg_per_k(coefficient_per_k: N, load_mg: N) -> N:
    """c = TK·P, by which the indication of the load P follows the temperature.

    Source: JJF 1326-2011, A.1.1 and A.2.1.
    Units: 1/K and mg; gives mg/K.
    Range: TK is the comparator's mean temperature coefficient.
    Example: by hand, the TK of A.1.1 at 1 kg.

    >>> round(temperature_sensitivity_mg_per_k(3e-9, 1e6), 9)
    0.003
    """
    return coefficient_per_k * load_mg


def temperature_u_mg(range_k: N, coefficient_per_k: N, load_mg: N) -> float:
    """u_T = √(α_T·P²) = TK·P·ΔT/√12, where α_T = (ΔT·TK)²/12.

    Source: JJF 1326-2011, A.1.1 and A.2.1.
    Units: K, 1/K and mg; gives mg.
    Range: ΔT is the room's highest temperature less its lowest, during the calibration.
    Example: the worked example of A.1.1, which has α_T = 7.5e-21.

    >>> f"{(temperature_u_mg(0.1, 3e-9, 1e6) / 1e6) ** 2:.2e}"
    '7.50e-21'
    """
    return float(temperature_sensitivity_mg_per_k(coefficient_per_k, load_mg)) * float(range_k) / FULL_WIDTH_DIVISOR


def single_resolution_u_mg(d_mg: N) -> float:
    """u_d = d/(2√3), for one reading.

    Source: JJF 1326-2011, A.1.3.
    Units: mg.
    Range: a digital indication. The worked example uses this form for its differences too.
    Example: the worked example of A.1.3, which has 0.029 µg for d = 0.1 µg.

    >>> round(1000 * single_resolution_u_mg(0.0001), 3)
    0.029
    """
    return float(d_mg) / FULL_WIDTH_DIVISOR


def difference_resolution_u_mg(d_mg: N) -> float:
    """u_d = d/√6, for the difference of two readings under load.

    Source: JJF 1326-2011, A.1.3.
    Units: mg.
    Range: repeatability with two equal weights, eccentricity, and the partial indication error.
    Example: by hand, √(2 × 0.01²/12).

    >>> round(difference_resolution_u_mg(0.01), 6)
    0.004082
    """
    return float(d_mg) / DIFFERENCE_DIVISOR


def empty_pan_interval_mg(empty_d_mg: N, loaded_d_mg: N) -> float:
    """√(d(0)² + d(I)²): the intervals of the empty and the loaded pan, combined.

    Source: JJF 1326-2011, A.1.3.
    Units: mg.
    Range: the two are equal unless the comparator changes its interval with the load.
    Example: by hand, √(1 + 100)/1000.

    >>> round(empty_pan_interval_mg(0.001, 0.01), 6)
    0.01005
    """
    return math.hypot(loaded_d_mg, empty_d_mg)


def empty_pan_resolution_u_mg(empty_d_mg: N, loaded_d_mg: N) -> float:
    """u_d = √(d(0)² + d(I)²)/(2√3), for a load that is read against the empty pan.

    Source: JJF 1326-2011, A.1.3.
    Units: mg.
    Range: repeatability only.
    Example: by hand, √((0.001² + 0.01²)/12).

    >>> round(empty_pan_resolution_u_mg(0.001, 0.01), 6)
    0.002901
    """
    return empty_pan_interval_mg(empty_d_mg, loaded_d_mg) / FULL_WIDTH_DIVISOR


def certified_weight_u_mg(U_mg: N) -> float:
    """u_s = √(α_s·m_s²) = U_s/2, where α_s = (U_s/(2·m_s))².

    Source: JJF 1326-2011, A.1.2.
    Units: mg.
    Range: a small weight that is used at its conventional mass, with U_s for k = 2.
    Example: the worked example of A.1.2, which has α_s = 2.25e-12. It omits U_s; 0.003 mg is what that implies.

    >>> f"{(certified_weight_u_mg(0.003) / 999.989) ** 2:.2e}"
    '2.25e-12'
    """
    return float(U_mg) / CERTIFICATE_K


def nominal_weight_u_mg(mpe_mg: N) -> float:
    """u_s = √(α_s·m_s²) = MPE/√3, where α_s = (MPE/(√3·m_s))².

    Source: JJF 1326-2011, A.1.2.
    Units: mg.
    Range: a small weight that is used at its nominal value.
    Example: by hand, 0.003/√3 = 0.001√3.

    >>> round(nominal_weight_u_mg(0.003), 6)
    0.001732
    """
    return float(mpe_mg) / MPE_DIVISOR
