"""The volume of a weight from its weighing in air and in water."""

from masslab.calc.formulas.kinds import V
from masslab.calc.formulas.mass import RHO_C


def indicated_force_mg(indication_mg: V, air_mg_cm3: V) -> V:
    """F/g = I·(1 − ρ_a/8000): an electronic balance is adjusted with weights of 8000 kg/m³, in air.

    Source: the definition of conventional mass, JJG 99-1990, clause 2.
    Units: mg and mg/cm³; gives mg.
    Range: an electronic balance.
    Example: by hand, 25 000 × 0.99985.

    >>> round(indicated_force_mg(25_000.0, 1.2), 6)
    24996.25
    """
    return indication_mg * (1 - air_mg_cm3 / RHO_C)


def hydrostatic_volume_cm3(added_mg: V, added_cm3: V, loss_mg: V, water_mg_cm3: V, air_mg_cm3: V) -> V:
    """V_t = (m_B − V_B·ρ_a + Δ)/(ρ_water − ρ_a).

    The standards B, of vacuum mass m_B, join the pan while the weight hangs in water. Δ is y in air less y in water.

    Source: JJG 99-1990, appendix 2, eq. 2. The text misprints the factor from mg to g.
    Units: mg, cm³ and mg/cm³; gives cm³ at the water's temperature.
    Range: a solid weight.
    Example: by hand, 25 cm³ lose 25 × (998.2 − 1.2) = 24 925 mg, of which B makes up 24 996.25.

    >>> round(hydrostatic_volume_cm3(25_000.0, 3.125, -71.25, 998.2, 1.2), 9)
    25.0
    """
    return (added_mg - added_cm3 * air_mg_cm3 + loss_mg) / (water_mg_cm3 - air_mg_cm3)


def volume_at_20_cm3(volume_cm3: V, expansion_per_k: V, temperature_c: V) -> V:
    """V_20 = V_t·[1 + β(20 − t)].

    Source: JJG 99-1990, appendix 2, eq. 3.
    Units: cm³, 1/K by volume, and °C; gives cm³.
    Range: within a few K of 20 °C.
    Example: the simulated weight of the reference case volume, whose true V_20 is 25.073429 cm³.

    >>> round(volume_at_20_cm3(25.07380468, 50e-6, 20.3), 6)
    25.073429
    """
    return volume_cm3 * (1 + expansion_per_k * (20 - temperature_c))


def volume_limit_cm3(density_limit_mg_cm3: V, mass_mg: V, volume_cm3: V) -> V:
    """δV = δρ·V²/m: the limit on a volume that is the same fraction as a limit on its density.

    Source: ρ = m/V to first order, for JJG 99-1990, table 3.
    Units: mg/cm³, mg and cm³; gives cm³.
    Range: δρ much smaller than ρ.
    Example: by hand, 20 in 8000 of 1.25 cm³.

    >>> volume_limit_cm3(20.0, 10_000.0, 1.25)
    0.003125
    """
    return density_limit_mg_cm3 * volume_cm3 * volume_cm3 / mass_mg
