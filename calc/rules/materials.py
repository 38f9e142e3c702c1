"""Vacuum and conventional mass, and the materials of weights."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.forms.words import Phrase, tr

RHO_0 = Fraction("1.2")  # conventional air, mg/cm³
RHO_C = Fraction(8000)  # conventional density of weights, mg/cm³
_CONVENTION = 1 - RHO_0 / RHO_C  # 0.99985

BASES: dict[str, Phrase] = {"conventional": tr("conventional mass"), "vacuum": tr("vacuum mass")}


@dataclass(frozen=True)
class Material:
    name: Phrase
    density_mg_cm3: int  # JJG 99-1990, 10.5
    u_density_mg_cm3: int  # half the U of the nearest alloy in OIML R 111-1, table B7
    expansion_per_k: str = ""  # by volume; JJG 99-1990, appendix 2


MATERIALS = {
    "stainless steel": Material(tr("stainless steel"), 7850, 70, "0.000050"),
    "copper alloy": Material(tr("copper alloy"), 8400, 85, "0.000057"),
    "cast steel": Material(tr("cast steel"), 7800, 100),
    "cast iron": Material(tr("cast iron"), 7200, 300),
    "aluminium": Material(tr("aluminium"), 2700, 65),
}
MATERIAL_ALIASES = {
    "不锈钢": "stainless steel",
    "stainless": "stainless steel",
    "1Cr18Ni9Ti": "stainless steel",
    "铜合金": "copper alloy",
    "黄铜": "copper alloy",
    "brass": "copper alloy",
    "铸钢": "cast steel",
    "铸铁": "cast iron",
    "铝": "aluminium",
    "aluminum": "aluminium",
}


def conventional_mass_mg(vacuum_mg: Fraction, volume_cm3: Fraction) -> Fraction:
    """JJG 99-1990, eq. 1."""
    return (vacuum_mg - RHO_0 * volume_cm3) / _CONVENTION


def vacuum_mass_mg(conventional_mg: Fraction, volume_cm3: Fraction) -> Fraction:
    """JJG 99-1990, eq. 2."""
    return conventional_mg * _CONVENTION + RHO_0 * volume_cm3


def rebased_correction_mg(
    correction_mg: Fraction, nominal_mg: Fraction, volume_cm3: Fraction, basis: str, to: str, *, measured: bool = True
) -> Fraction:
    """A correction on the other basis. A volume not `measured` is nominal/density, and follows the actual mass."""
    if basis == to:
        return correction_mg
    mass_mg = nominal_mg + correction_mg
    if measured:
        return (vacuum_mass_mg if to == "vacuum" else conventional_mass_mg)(mass_mg, volume_cm3) - nominal_mg
    ratio = (1 - RHO_0 * volume_cm3 / nominal_mg) / _CONVENTION
    return (mass_mg / ratio if to == "vacuum" else mass_mg * ratio) - nominal_mg


def buoyant_air_mg_cm3(air_mg_cm3: Fraction, basis: str) -> Fraction:
    """The density that multiplies a difference in volume: ρ_K on tables 4 and 5, Δρ_K on tables 6 to 8."""
    return air_mg_cm3 if basis == "vacuum" else air_mg_cm3 - RHO_0
