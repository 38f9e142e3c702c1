"""Numbers and quantities as people type them, read exactly.

Values are fractions in base units: mg, mm, cm³, mg/cm³, Pa, °C, K, % and h.
"""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal, localcontext
from fractions import Fraction
from functools import lru_cache

from masslab.calc.forms.words import InputError, Phrase, tr


@dataclass(frozen=True, eq=False)
class Dimension:
    name: Phrase
    units: Mapping[str, Fraction]


def _dimension(name: Phrase, units: Mapping[str, str]) -> Dimension:
    return Dimension(name, {unit: Fraction(factor) for unit, factor in units.items()})


MASS = _dimension(
    tr("mass"),
    {"ug": "1e-3", "mg": "1", "cg": "10", "dg": "100", "g": "1e3", "dag": "1e4", "hg": "1e5", "kg": "1e6"}
    | {"q": "1e8", "t": "1e9", "ct": "200", "lb": "453592.37", "oz": "28349.523125"},
)
LENGTH = _dimension(tr("length"), {"mm": "1", "cm": "10", "m": "1e3"})
VOLUME = _dimension(tr("volume"), {"cm3": "1", "mL": "1", "mm3": "1e-3", "dm3": "1e3", "L": "1e3", "m3": "1e6"})
DENSITY = _dimension(tr("density"), {"mg/cm3": "1", "kg/m3": "1", "g/cm3": "1e3", "g/mL": "1e3"})
PRESSURE = _dimension(tr("pressure"), {"Pa": "1", "hPa": "100", "kPa": "1e3", "mbar": "100", "mmHg": "133.322387415"})
TEMPERATURE = _dimension(tr("temperature"), {"°C": "1"})
TEMPERATURE_CHANGE = _dimension(tr("temperature change"), {"K": "1", "°C": "1"})
HUMIDITY = _dimension(tr("relative humidity"), {"%": "1"})
DURATION = _dimension(tr("time"), {"h": "1", "min": "1/60", "s": "1/3600"})

_SPELLINGS = {
    "μg": "ug",
    "微克": "ug",
    "毫克": "mg",
    "克": "g",
    "千克": "kg",
    "公斤": "kg",
    "吨": "t",
    "克拉": "ct",
    "磅": "lb",
    "lbs": "lb",
    "盎司": "oz",
    "毫米": "mm",
    "厘米": "cm",
    "立方厘米": "cm3",
    "毫升": "ml",
    "cc": "cm3",
    "帕": "pa",
    "百帕": "hpa",
    "千帕": "kpa",
    "毫巴": "mbar",
    "c": "°c",
    "degc": "°c",
    "oc": "°c",
    "摄氏度": "°c",
    "度": "°c",
    "%rh": "%",
    "小时": "h",
    "分钟": "min",
    "秒": "s",
}
# Not NFKC, which would read 10³ as 103.
_NARROW = {0xFF01 + i: 0x21 + i for i in range(94)} | dict.fromkeys(map(ord, "。｡"), 0x2E)
_NARROW |= dict.fromkeys(map(ord, "−–‐"), 0x2D) | dict.fromkeys(map(ord, "\u3000\u00a0\u202f\u2009"), 0x20)
_NUMBER = re.compile(r"([+-]?) *([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
_QUANTITY = re.compile(r"([+-]? *[0-9.,]+(?:[eE][+-]?[0-9]+)?) *([^0-9.,+\- ].*)?")
_THOUSANDS = re.compile(r"[+-]? *[1-9][0-9]{0,2},[0-9]{3}")
_LONGEST_NUMBER = 40


def narrow(text: str) -> str:
    """Full-width forms from a Chinese input method, and typographic minus signs, as ASCII."""
    return text.translate(_NARROW).strip()


def decimal_text(text: str) -> str:
    """A number in plain notation with its trailing zeros, which carry the resolution."""
    plain = narrow(text)
    if _THOUSANDS.fullmatch(plain):
        point, whole = plain.replace(",", "."), plain.replace(",", "")
        raise InputError(tr("“{text}” is ambiguous: write {point} or {whole}", text=text, point=point, whole=whole))
    match = _NUMBER.fullmatch(plain.replace(",", ".")) if len(plain) <= _LONGEST_NUMBER else None
    if not match:
        raise InputError(tr("“{text}” is not a number", text=text[:_LONGEST_NUMBER]))
    return f"{Decimal(match[1] + match[2] + (match[3] or '')):f}"


def unit_name(text: str, dimension: Dimension) -> str:
    """The worksheet spelling of a unit."""
    spelt = unicodedata.normalize("NFKC", text).replace(" ", "").replace("^", "")
    folded = _SPELLINGS.get(spelt.casefold(), spelt.casefold())
    for unit in dimension.units:
        if unit.casefold() == folded and spelt != "Mg":  # a megagram is not a milligram
            return unit
    units = ", ".join(dimension.units)
    raise InputError(tr("“{unit}” is not a unit of {what}: use {units}", unit=text, what=dimension.name, units=units))


def split_quantity(text: str) -> tuple[str, str]:
    """The number and the unit as written; the unit is empty for a bare number."""
    match = _QUANTITY.fullmatch(narrow(text))
    if not match:
        raise InputError(tr("“{text}” is not a number", text=text[:_LONGEST_NUMBER]))
    return decimal_text(match[1]), match[2] or ""


def quantity_text(text: str, dimension: Dimension, bare_unit: str = "") -> str:
    """`200克` as `200 g`. A bare number takes `bare_unit`, and is refused without one."""
    number, unit = split_quantity(text)
    if not (unit or bare_unit):
        raise InputError(tr("“{text}” needs a unit: {units}", text=text, units=", ".join(dimension.units)))
    return f"{number} {unit_name(unit or bare_unit, dimension)}"


@lru_cache(maxsize=4096)
def parse_quantity(text: str, dimension: Dimension) -> Fraction:
    """The exact value in the dimension's base unit."""
    number, unit = quantity_text(text, dimension).split(" ")
    return Fraction(number) * dimension.units[unit]


def convert_mass_text(number: str, unit: str, to_unit: str) -> str:
    """A mass in another unit, exactly and with the same resolution. Pounds and ounces get two digits more."""
    ratio = MASS.units[unit] / MASS.units[to_unit]
    with localcontext(prec=100):
        if unit != to_unit and {unit, to_unit} & {"lb", "oz"}:
            factor, last = Decimal(ratio.numerator) / ratio.denominator, int(Decimal(number).as_tuple().exponent)
            return f"{(Decimal(number) * factor).quantize(Decimal(1).scaleb(min(0, last + factor.adjusted() - 2))):f}"
        return f"{Decimal(number) * (Decimal(ratio.numerator) / ratio.denominator).normalize():f}"


def pretty_unit(unit: str) -> str:
    return "µg" if unit == "ug" else unit.replace("m3", "m³")


def known_sum(values: Sequence[Fraction | None]) -> Fraction | None:
    """None if there are no values or any is unknown."""
    known = [value for value in values if value is not None]
    return sum(known[1:], known[0]) if values and len(known) == len(values) else None
