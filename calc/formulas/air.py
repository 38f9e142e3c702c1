"""The density of air, in mg/cm³, and of water."""

import math

DEFAULT_PSYCHROMETER_COEFFICIENT = 6.62e-4  # per K, for a ventilated psychrometer
ZERO_CELSIUS_K = 273.15

# The formula's own relative standard uncertainty. JJG 99-1990 states none: it gets that of the R 111 approximation.
FORMULA_UNCERTAINTY = {"jjg99-1990": 2e-4, "approximate": 2e-4, "cipm-2007": 2.2e-5}


def saturation_pressure_pa(temperature_c: float) -> float:
    """Of water vapour (CIPM-2007, eq. A1.1)."""
    t_k = temperature_c + ZERO_CELSIUS_K
    return math.exp(1.2378847e-5 * t_k**2 - 1.9121316e-2 * t_k + 33.93711047 - 6343.1645 / t_k)


def psychrometer_vapour_pressure_pa(
    dry_bulb_c: float, wet_bulb_c: float, pressure_pa: float, coefficient: float = DEFAULT_PSYCHROMETER_COEFFICIENT
) -> float:
    return saturation_pressure_pa(wet_bulb_c) - coefficient * pressure_pa * (dry_bulb_c - wet_bulb_c)


def air_density_jjg99(temperature_c: float, pressure_pa: float, vapour_pressure_pa: float) -> float:
    """JJG 99-1990, clause 26, eq. 10, where the text misprints p as ρ."""
    return 1.29305 / (1 + 0.00367 * temperature_c) * (pressure_pa - 0.3779 * vapour_pressure_pa) / 101325


def air_density_approximate(temperature_c: float, pressure_pa: float, humidity_percent: float) -> float:
    """OIML R 111-1, annex E.3."""
    moist = 0.009 * humidity_percent * math.exp(0.061 * temperature_c)
    return (0.34848 * pressure_pa / 100 - moist) / (ZERO_CELSIUS_K + temperature_c)


def air_density_cipm2007(
    temperature_c: float, pressure_pa: float, humidity_percent: float, co2_fraction: float = 0.0004
) -> float:
    """CIPM-2007, meant for 600–1100 hPa and 15–27 °C."""
    t, p, t_k = temperature_c, pressure_pa, temperature_c + ZERO_CELSIUS_K
    enhancement = 1.00062 + 3.14e-8 * p + 5.6e-7 * t**2
    x_v = humidity_percent / 100 * enhancement * saturation_pressure_pa(t) / p
    virial = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2
    virial += (5.707e-6 - 2.051e-8 * t) * x_v + (1.9898e-4 - 2.376e-6 * t) * x_v**2
    compressibility = 1 - p / t_k * virial + (p / t_k) ** 2 * (1.83e-11 - 0.765e-8 * x_v**2)
    dry_molar_mass = 0.02896546 + 0.012011 * (co2_fraction - 0.0004)
    return p * dry_molar_mass / (compressibility * 8.314472 * t_k) * (1 - x_v * (1 - 0.01801528 / dry_molar_mass))


def air_density_uncertainty(
    density_mg_cm3: float, formula: str, u_temperature_k: float, u_pressure_pa: float, u_humidity_percent: float
) -> float:
    """OIML R 111-1, C.6.3.6."""
    relative = (FORMULA_UNCERTAINTY[formula], 1e-5 * u_pressure_pa, 3.4e-3 * u_temperature_k, 1e-4 * u_humidity_percent)
    return density_mg_cm3 * math.hypot(*relative)


def water_density_g_cm3(temperature_c: float) -> float:
    """Air-free water from 0 to 40 °C (Tanaka 2001)."""
    t = temperature_c
    return 0.99997495 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))
