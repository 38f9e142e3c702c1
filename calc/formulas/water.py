"""The density of distilled water."""


def water_density_g_cm3(temperature_c: float) -> float:
    """ρ = 0.99997495·[1 − (t − 3.983035)²(t + 301.797)/(522528.9(t + 69.34881))].

    Source: Tanaka and others, Metrologia 38 (2001), for air-free water.
    Units: °C; gives g/cm³.
    Range: 0 to 40 °C.
    Example: 998.207 kg/m³ at 20 °C, as IAPWS-95 has it.

    >>> round(water_density_g_cm3(20), 6)
    0.998207
    """
    t = temperature_c
    return 0.99997495 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881)))


def water_density_slope_g_cm3_k(temperature_c: float) -> float:
    """dρ/dt = ρ(t + 0.5 K) − ρ(t − 0.5 K), per K.

    Source: a central difference of `water_density_g_cm3`.
    Units: °C; gives g/cm³ per K.
    Range: 0 to 40 °C.
    Example: water expands by 2.07e-4 per K at 20 °C (IAPWS-95), which is −2.06e-4 g/cm³ per K.

    >>> round(water_density_slope_g_cm3_k(20), 6)
    -0.000206
    """
    return water_density_g_cm3(temperature_c + 0.5) - water_density_g_cm3(temperature_c - 0.5)
