"""Rounding for display: half to even, on the decimal value (GB/T 8170)."""

import math
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from masslab.calc.forms.quantities import MASS, pretty_unit

Real = Fraction | float


def exact(value: Real) -> Fraction:
    """A float as the decimal that it stands for, so that binary noise never decides a tie or a limit."""
    if isinstance(value, float):
        return _decimal_of(value)
    return value if isinstance(value, Fraction) else Fraction(value)


@lru_cache(maxsize=1024)
def _decimal_of(value: float) -> Fraction:
    return Fraction(f"{value:.13g}")


def _steps(value: Real, places: int) -> int:
    """In units of the last place. Whole numbers do this several times faster than fractions."""
    numerator, denominator = exact(value).as_integer_ratio()
    if places >= 0:
        numerator *= 10**places
    else:
        denominator *= 10**-places
    steps, rest = divmod(numerator, denominator)
    return steps + (2 * rest > denominator or (2 * rest == denominator and steps % 2 == 1))


def fixed(value: Real | None, places: int, *, signed: bool = False) -> str:
    """`places` digits after the point (negative: before it). An unknown value is blank."""
    if value is None:
        return ""
    steps = _steps(value, places)
    return f"{'+' if signed and steps > 0 else ''}{Decimal(f'{steps}e{-places}'):f}"


def places_for(value: Real, digits: int) -> int:
    """The decimal places that show `digits` significant digits of the value."""
    return digits - 1 - Decimal(f"{float(value):.12e}").adjusted() if value else digits - 1


def significant(value: Real | None, digits: int, *, signed: bool = False) -> str:
    if not value:
        return "" if value is None else "0"
    places = places_for(value, digits)
    if places > digits + 4:
        return f"{Decimal(fixed(value, places)):{'+' if signed else ''}.{digits - 1}e}"
    return fixed(value, max(places, 0), signed=signed)


def plain(value: Real | None, most_places: int = 9, *, signed: bool = False) -> str:
    """Without trailing zeros."""
    text = fixed(value, most_places, signed=signed)
    return text.rstrip("0").rstrip(".") if "." in text else text


def places_of(number_text: str) -> int:
    return len(number_text.partition(".")[2])


def round_uncertainty(value: Real, digits: int = 2, *, upward: bool = True) -> tuple[Fraction, int]:
    """An expanded uncertainty as stated, and the decimal place at which its result ends."""
    places = places_for(value, digits)
    scaled = exact(value) * Fraction(10) ** places
    stated = (math.ceil(scaled) if upward else round(scaled)) / Fraction(10) ** places
    return stated, places_for(stated, digits)  # 0.0996 becomes 0.10, not 0.100


def natural_unit(mass_mg: Real) -> str:
    whole_mg = abs(int(exact(mass_mg)))
    return next((unit for unit in ("t", "kg", "g") if whole_mg >= MASS.units[unit].numerator), "mg")


def _avoirdupois_unit(mass_mg: Fraction) -> str:
    """Only a mass that was stated in pounds or ounces has all the digits of a pound."""
    if not mass_mg or mass_mg.numerator % MASS.units["lb"].numerator:
        return ""
    pounds = mass_mg / MASS.units["lb"]
    if 10**9 % pounds.denominator:
        return ""
    return "oz" if pounds < 1 and pounds.denominator % 5 else "lb"


@lru_cache(maxsize=256, typed=True)
def mass_text(mass_mg: Real | None, unit: str = "") -> str:
    """A nominal mass or a load: `200 g`, `50 mg`."""
    if mass_mg is None:
        return ""
    unit = unit or _avoirdupois_unit(exact(mass_mg)) or natural_unit(mass_mg)
    return f"{plain(exact(mass_mg) / MASS.units[unit], 12)} {pretty_unit(unit)}"


def actual_mass_text(nominal_mg: Fraction, correction_mg: Real | None, places_mg: int) -> str:
    """Nominal plus correction, in the nominal value's unit and to the correction's last digit."""
    if correction_mg is None:
        return ""
    unit = natural_unit(nominal_mg)
    factor = MASS.units[unit]
    return f"{fixed((nominal_mg + exact(correction_mg)) / factor, places_mg + round(math.log10(factor)))} {unit}"


def with_unit(number_text: str, unit: str) -> str:
    return f"{number_text} {pretty_unit(unit)}".rstrip() if number_text else ""
