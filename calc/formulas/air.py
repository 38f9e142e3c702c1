"""The density of moist air, the vapour pressure that it needs, and the corrections of the room's instruments."""

import math
from collections.abc import Sequence
from itertools import pairwise

from masslab.calc.formulas.kinds import N

DEFAULT_PSYCHROMETER_COEFFICIENT = 6.62e-4  # per K, for a ventilated psychrometer
DEFAULT_CO2_FRACTION = 0.0004
ZERO_CELSIUS_K = 273.15
STANDARD_GRAVITY_M_S2 = 9.80665
_MERCURY_PER_K = 1.818e-4  # by volume
_BRASS_SCALE_PER_K = 1.84e-5  # by length

# The formula's own relative standard uncertainty. JJG 99-1990 states none: it gets that of the R 111 approximation.
FORMULA_UNCERTAINTY = {"jjg99-1990": 2e-4, "approximate": 2e-4, "cipm-2007": 2.2e-5}


def saturation_pressure_pa(temperature_c: float) -> float:
    """p_sv = exp(1.2378847e-5·T² − 1.9121316e-2·T + 33.93711047 − 6343.1645/T), with T in K.

    Source: CIPM-2007, eq. A1.1.
    Units: °C; gives Pa.
    Range: 0 to 27 °C.
    Example: 2339.2 Pa at 20 °C, as IAPWS-IF97 has it.

    >>> round(saturation_pressure_pa(20), 1)
    2339.2
    """
    t_k = temperature_c + ZERO_CELSIUS_K
    return math.exp(1.2378847e-5 * t_k**2 - 1.9121316e-2 * t_k + 33.93711047 - 6343.1645 / t_k)


def hygrometer_vapour_pressure_pa(temperature_c: float, humidity_percent: float) -> float:
    """h = RH·p_sv(t).

    Source: the definition of relative humidity.
    Units: °C and %; gives Pa.
    Range: 0 to 100 %.
    Example: by hand, half of 2339.2 Pa.

    >>> round(hygrometer_vapour_pressure_pa(20, 50), 1)
    1169.6
    """
    return humidity_percent / 100 * saturation_pressure_pa(temperature_c)


def relative_humidity_percent(temperature_c: float, vapour_pressure_pa: float) -> float:
    """RH = h/p_sv(t).

    Source: the definition of relative humidity.
    Units: °C and Pa; gives %.
    Range: h from 0 to p_sv(t).
    Example: by hand, 1169.6/2339.2.

    >>> round(relative_humidity_percent(20, 1169.6), 1)
    50.0
    """
    return 100 * vapour_pressure_pa / saturation_pressure_pa(temperature_c)


def psychrometer_vapour_pressure_pa(
    dry_bulb_c: float, wet_bulb_c: float, pressure_pa: float, coefficient: float = DEFAULT_PSYCHROMETER_COEFFICIENT
) -> float:
    """h = p_sv(t_wet) − A·p·(t_dry − t_wet).

    Source: the psychrometer equation, known second-hand.
    Units: °C, Pa, and A in 1/K; gives Pa.
    Range: a ventilated psychrometer whose wet bulb is not frozen.
    Example: by hand, 2339.2 − 6.62e-4 × 100 000 × 5.

    >>> round(psychrometer_vapour_pressure_pa(25, 20, 100_000), 1)
    2008.2
    """
    return saturation_pressure_pa(wet_bulb_c) - coefficient * pressure_pa * (dry_bulb_c - wet_bulb_c)


def air_density_jjg99(temperature_c: float, pressure_pa: float, vapour_pressure_pa: float) -> float:
    """ρ = 1.29305/(1 + 0.00367t)·(p − 0.3779h)/101325.

    Source: JJG 99-1990, clause 26, eq. 10, where the text misprints p as ρ.
    Units: °C and Pa; gives mg/cm³.
    Range: a weighing room; the regulation states none.
    Example: by hand, 1.29305/1.0734 × 100 883.0/101 325.

    >>> round(air_density_jjg99(20, 101_325, 1169.6), 5)
    1.19938
    """
    return 1.29305 / (1 + 0.00367 * temperature_c) * (pressure_pa - 0.3779 * vapour_pressure_pa) / 101325


def air_density_approximate(temperature_c: float, pressure_pa: float, humidity_percent: float) -> float:
    """ρ = (0.34848p − 0.009·RH·exp(0.061t))/(273.15 + t), with p in hPa.

    Source: OIML R 111-1, annex E.3, known second-hand.
    Units: °C, Pa and %; gives mg/cm³.
    Range: 900 to 1100 hPa, 10 to 30 °C and up to 80 %, for a relative u of 2e-4.
    Example: the reference case air-approximate.

    >>> round(air_density_approximate(20, 101_070, 50), 6)
    1.196263
    """
    moist = 0.009 * humidity_percent * math.exp(0.061 * temperature_c)
    return (0.34848 * pressure_pa / 100 - moist) / (ZERO_CELSIUS_K + temperature_c)


def air_density_cipm2007(
    temperature_c: float, pressure_pa: float, humidity_percent: float, co2_fraction: float = DEFAULT_CO2_FRACTION
) -> float:
    """ρ = p·M_a/(Z·R·T)·[1 − x_v(1 − M_v/M_a)], with x_v = RH·f·p_sv/p.

    Source: CIPM-2007, eq. 1 and appendix A.
    Units: °C, Pa, % and mol/mol; gives mg/cm³.
    Range: 600 to 1100 hPa and 15 to 27 °C.
    Example: the reference case air-cipm-2007.

    >>> round(air_density_cipm2007(20, 101_325, 50), 6)
    1.199314
    """
    t, p, t_k = temperature_c, pressure_pa, temperature_c + ZERO_CELSIUS_K
    enhancement = 1.00062 + 3.14e-8 * p + 5.6e-7 * t**2
    x_v = humidity_percent / 100 * enhancement * saturation_pressure_pa(t) / p
    virial = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2
    virial += (5.707e-6 - 2.051e-8 * t) * x_v + (1.9898e-4 - 2.376e-6 * t) * x_v**2
    compressibility = 1 - p / t_k * virial + (p / t_k) ** 2 * (1.83e-11 - 0.765e-8 * x_v**2)
    dry_molar_mass = 0.02896546 + 0.012011 * (co2_fraction - 0.0004)
    return p * dry_molar_mass / (compressibility * 8.314472 * t_k) * (1 - x_v * (1 - 0.01801528 / dry_molar_mass))


def air_density_uncertainty(
    density_mg_cm3: float,
    formula: str,
    u_temperature_k: float,
    u_pressure_pa: float,
    u_humidity_percent: float,
    pressure_pa: float = 101_325,
    *,
    by_pressure: bool = False,
) -> float:
    """u(ρ) = ρ·√(u_F² + (1e-5·u_p)² + (3.4e-3·u_t)² + (1e-4·u_RH)²). `formula` is a key of FORMULA_UNCERTAINTY.

    Outside 900 to 1100 hPa, the u_F of the two approximations is 2.4e-4. The source's 1e-5 is 1/p at 1000 hPa, and
    too small below that; `by_pressure` then takes 1/p.

    Source: OIML R 111-1, C.6.3.6, known second-hand.
    Units: mg/cm³, K, Pa and %; gives mg/cm³.
    Range: near 20 °C, 1013 hPa and 50 %.
    Example: a published capability budget, with U = 0.3 K, 14 Pa and 0.9 % at k = 2.

    >>> round(air_density_uncertainty(1.2, "approximate", 0.15, 7, 0.45), 5)
    0.00066

    By hand, a barometer that is off by 1 % at 700 hPa:

    >>> round(air_density_uncertainty(0.83, "cipm-2007", 0, 700, 0, 70_000, by_pressure=True), 5)
    0.0083
    """
    u_formula = FORMULA_UNCERTAINTY[formula]
    if formula != "cipm-2007" and not 90_000 <= pressure_pa <= 110_000:
        u_formula = 2.4e-4
    per_pa = max(1e-5, 1 / pressure_pa) if by_pressure else 1e-5
    relative = (u_formula, per_pa * u_pressure_pa, 3.4e-3 * u_temperature_k, 1e-4 * u_humidity_percent)
    return density_mg_cm3 * math.hypot(*relative)


def barometer_temperature_correction_pa(reading_pa: float, temperature_c: float) -> float:
    """C_t = −p·(γ − α)·t/(1 + γ·t), with γ = 1.818e-4 for the mercury and α = 1.84e-5 for its scale.

    Source: the handbook's example 8 asks for it, and leaves it to meteorological tables. The equation is second-hand.
    Units: Pa, and °C on the attached thermometer; gives Pa.
    Range: a Fortin barometer whose brass scale is true at 0 °C.
    Example: by hand, 760 × 1.634e-4 × 20/1.003636 = 2.47 mmHg, to be taken off.

    >>> round(barometer_temperature_correction_pa(101_325, 20) / 133.322, 2)
    -2.47
    """
    return -reading_pa * (_MERCURY_PER_K - _BRASS_SCALE_PER_K) * temperature_c / (1 + _MERCURY_PER_K * temperature_c)


def local_gravity_m_s2(latitude_deg: float, height_m: float) -> float:
    """g = 9.780327·(1 + 0.0053024·sin²φ − 0.0000058·sin²2φ) − 3.086e-6·H.

    Source: the international gravity formula of 1980 with the free-air gradient, known second-hand.
    Units: degrees, and m above sea level; gives m/s².
    Range: on land. Terrain is left out, which on a high plateau may be some parts in 10⁴.
    Example: the normal gravity at 45° and sea level, 9.80620 m/s².

    >>> round(local_gravity_m_s2(45, 0), 5)
    9.8062
    """
    latitude = math.radians(latitude_deg)
    at_sea_level = 9.780327 * (1 + 0.0053024 * math.sin(latitude) ** 2 - 0.0000058 * math.sin(2 * latitude) ** 2)
    return at_sea_level - 3.086e-6 * height_m


def barometer_gravity_correction_pa(reading_pa: float, gravity_m_s2: float) -> float:
    """C_g = p·(g/9.80665 − 1), which holds the corrections for both latitude and height.

    Source: the handbook's example 8 asks for it; the equation is p = ρ·g·h.
    Units: Pa and m/s²; gives Pa.
    Range: a reading that is already reduced to 0 °C, on a scale made for standard gravity.
    Example: by hand, gravity that is weaker by one part in a thousand.

    >>> round(barometer_gravity_correction_pa(100_000, 9.80665 * 0.999), 6)
    -100.0
    """
    return reading_pa * (gravity_m_s2 / STANDARD_GRAVITY_M_S2 - 1)


def certificate_correction(points: Sequence[tuple[N, N]], indication: N) -> N:
    """C = C_1 + (C_2 − C_1)·(x − x_1)/(x_2 − x_1), between the certificate's two points on either side of x.

    Beyond its points, the correction of the nearest one holds.

    Source: linear interpolation.
    Units: those of the instrument. A point is an indication and its correction.
    Range: at least one point, in rising order.
    Example: by hand, a quarter of the way from +0.5 to −0.5, and then beyond the last point.

    >>> [certificate_correction([(15.0, 0.5), (25.0, -0.5)], t) for t in (17.5, 30.0)]
    [0.25, -0.5]
    """
    for (left, at_left), (right, at_right) in pairwise(points):
        if left <= indication <= right:
            return at_left + (at_right - at_left) * (indication - left) / (right - left)
    return points[0 if indication < points[0][0] else -1][1]


def instrument_uncertainty(expanded: float, k: float, resolution: float, drift: float) -> float:
    """u = √((U/k)² + d²/12 + δ²/3), for a resolution d and a drift within ±δ between calibrations.

    Source: JCGM 100, 4.3.3, 4.3.7 and F.2.2.1.
    Units: those of the instrument.
    Range: k above zero.
    Example: by hand, √(0.0025 + 0.01/12 + 0.0025/3).

    >>> round(instrument_uncertainty(0.1, 2, 0.1, 0.05), 5)
    0.06455
    """
    return math.sqrt((expanded / k) ** 2 + resolution**2 / 12 + drift**2 / 3)
