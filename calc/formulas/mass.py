"""Vacuum mass, conventional mass and air buoyancy. A `basis` is "vacuum" or "conventional"."""

from fractions import Fraction

from masslab.calc.formulas.kinds import N, V

RHO_0 = Fraction("1.2")  # conventional air, mg/cm³
RHO_C = Fraction(8000)  # conventional density of weights, mg/cm³
_CONVENTION = 1 - RHO_0 / RHO_C  # 0.99985


def conventional_mass_mg(vacuum_mg: V, volume_cm3: V) -> V:
    """m* = (m − 1.2·V)/0.99985.

    Source: JJG 99-1990, clause 2, eq. 1.
    Units: mg and cm³; gives mg.
    Range: any body.
    Example: by definition, the two masses are equal at 8000 kg/m³.

    >>> conventional_mass_mg(Fraction(1_000_000), Fraction(125))
    Fraction(1000000, 1)
    """
    return (vacuum_mg - RHO_0 * volume_cm3) / _CONVENTION


def vacuum_mass_mg(conventional_mg: V, volume_cm3: V) -> V:
    """m = 0.99985·m* + 1.2·V.

    Source: JJG 99-1990, clause 2, eq. 2.
    Units: mg and cm³; gives mg.
    Range: any body.
    Example: by hand, 999 850 + 1.2 × 119.

    >>> round(vacuum_mass_mg(1_000_000.0, 119.0), 3)
    999992.8
    """
    return conventional_mg * _CONVENTION + RHO_0 * volume_cm3


def rebased_correction_mg(
    correction_mg: V, nominal_mg: V, volume_cm3: V, basis: str, to: str, *, measured: bool = True
) -> V:
    """K on the basis `to`, from K on `basis`: eq. 1 or 2 for m_0 + K, less m_0.

    A volume that was not `measured` is m_0/ρ, and follows the actual mass: m* = m(1 − 1.2/ρ)/0.99985.

    Source: JJG 99-1990, clause 2, eq. 1 and 2.
    Units: mg and cm³; gives mg.
    Range: any weight.
    Example: the simulated weight of the reference case table4, whose true K* is −0.12582 mg.

    >>> round(rebased_correction_mg(-0.482948, 50_000.0, 5.95238, "vacuum", "conventional"), 5)
    -0.12582
    """
    if basis == to:
        return correction_mg
    mass_mg = nominal_mg + correction_mg
    if measured and to == "vacuum":
        return vacuum_mass_mg(mass_mg, volume_cm3) - nominal_mg
    if measured:
        return conventional_mass_mg(mass_mg, volume_cm3) - nominal_mg
    conventional_per_vacuum = (1 - RHO_0 * volume_cm3 / nominal_mg) / _CONVENTION
    if to == "vacuum":
        return mass_mg / conventional_per_vacuum - nominal_mg
    return mass_mg * conventional_per_vacuum - nominal_mg


def buoyant_air_mg_cm3(air_mg_cm3: V, basis: str) -> V:
    """The density that multiplies a difference in volume: ρ_a for vacuum mass, ρ_a − 1.2 for conventional mass.

    Source: JJG 99-1990, clause 22: ρ_K on tables 4 and 5, Δρ_K on tables 6 to 8.
    Units: mg/cm³.
    Range: any air.
    Example: by hand.

    >>> round(buoyant_air_mg_cm3(1.15, "conventional"), 6)
    -0.05
    """
    return air_mg_cm3 if basis == "vacuum" else air_mg_cm3 - RHO_0


def buoyancy_mg(test_cm3: V, standard_cm3: V, air_mg_cm3: V, basis: str) -> V:
    """C = (V_test − V_standard)·ρ, with ρ from `buoyant_air_mg_cm3`. It is added to the indicated difference.

    Source: JJG 99-1990, clauses 22 and 26; OIML R 111-1, C.5.
    Units: cm³ and mg/cm³; gives mg.
    Range: two loads of one nominal value.
    Example: by hand, (127 − 125) × 1.15.

    >>> buoyancy_mg(127.0, 125.0, 1.15, "vacuum")
    2.3
    """
    return (test_cm3 - standard_cm3) * buoyant_air_mg_cm3(air_mg_cm3, basis)


def gravity_gradient_mg(mass_mg: N, height_mm: N) -> N:
    """3×10⁻⁷/m · m·z: by how much a weight reads too light whose centre of mass lies z above the pan.

    Source: the free-air gradient of gravity, as MSL New Zealand applies it. Known second-hand.
    Units: mg and mm; gives mg.
    Range: near the ground.
    Example: by hand, 0.3 µg for each kg and mm.

    >>> gravity_gradient_mg(Fraction(1_000_000), Fraction(30))
    Fraction(9, 1000)
    """
    return mass_mg * height_mm * 3 / 10**10


def object_mass_mg(standard_mg: V, standard_cm3: V, difference_mg: V, air_mg_cm3: V, density_mg_cm3: V) -> V:
    """m = (m_B − ρ_a·V_B + Δ)/(1 − ρ_a/ρ), in vacuum mass, for an object that is known by its density.

    Source: the balance of forces in air, as the handbook's Mendeleev method uses it.
    Units: mg, cm³ and mg/cm³; gives mg.
    Range: ρ well above that of air.
    Example: by hand, water against 1 kg of steel: 999 850/0.9988.

    >>> round(object_mass_mg(1_000_000.0, 125.0, 0.0, 1.2, 1000.0), 1)
    1001051.3
    """
    return (standard_mg - air_mg_cm3 * standard_cm3 + difference_mg) / (1 - air_mg_cm3 / density_mg_cm3)


def filler_limit_mg(nominal_mg: N) -> N:
    """The most that an adjusting cavity may hold: 1/15 of the nominal value up to 20 g, and 1/20 above.

    Source: the handbook's example 10. It has 1/20 from 50 g, and nothing between: there the stricter share holds.
    Units: mg.
    Range: a weight with an adjusting cavity.
    Example: by hand, for 15 g and for 1 kg.

    >>> filler_limit_mg(15_000.0), filler_limit_mg(1e6)
    (1000.0, 50000.0)
    """
    return nominal_mg / (15 if nominal_mg <= 20_000 else 20)
