"""What an instrument answered: a value for each quantity that it has, or why there is none."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction

from masslab.calc.forms.rounding import fixed, places_of
from masslab.calc.forms.words import InputError, MasslabError, Words, joined, tr
from masslab.calc.parts.read.instruments import ROLES

NUMBER = r"[+-]?[0-9]{1,6}(?:\.[0-9]{1,6})?"
_HPA = {"inhg": "33.86389", "torr": "1.3332237", "bar": "1000", "psi": "68.94757", "psia": "68.94757"}
_HPA |= {"mmh2o": "0.0980665", "inh2o": "2.490889"}
_PRESSURE_UNITS = {"hpa": "hPa", "mbar": "hPa", "mb": "hPa", "kpa": "kPa", "pa": "Pa", "mmhg": "mmHg"}


class NoValueError(MasslabError):
    """The instrument gave nothing that can be used, and why."""


def garbled(text: str) -> NoValueError:
    shown = text.encode("unicode_escape").decode()[:60]
    return NoValueError(
        tr("Its answer makes no sense: “{text}”. Check the protocol, the baud rate and the parity.", text=shown)
    )


@dataclass(frozen=True)
class Answer:
    values: Mapping[str, str] = field(default_factory=dict)  # by quantity, as a worksheet writes them
    faults: Mapping[str, Words] = field(default_factory=dict)  # of the quantities that it has, but did not give
    serial: str = ""
    raw: str = ""
    simulated: bool = False

    def number(self, quantity: str) -> Fraction | None:
        """In °C, Pa or %."""
        return ROLES[quantity].value.number(self.values[quantity]) if quantity in self.values else None

    @property
    def fault_words(self) -> Words:
        return joined((joined([ROLES[name].value.label, cause], ": ") for name, cause in self.faults.items()), "; ")

    def possible(self) -> "Answer":
        """Without the values that no room has."""
        values, faults = {}, dict(self.faults)
        for name, text in self.values.items():
            try:
                values[name] = ROLES[name].value.clean(text)
            except InputError as error:
                faults[name] = error.cause
        return replace(self, values=values, faults=faults)


def value_text(quantity: str, number: str, unit: str) -> str | None:
    """In a unit that a worksheet knows, and with no digit lost. None if the unit is not one of that quantity."""
    if not re.fullmatch(NUMBER, number):
        return None
    number, unit = f"{Decimal(number):f}", re.sub("[ '°º\xc2]|deg", "", unit.casefold().replace("â", ""))
    value, places = Fraction(number), places_of(number)
    if quantity == "humidity":
        return f"{number} %" if unit in ("%", "%rh", "rh", "rh%") else None
    if quantity == "pressure" and unit in _HPA:
        return f"{fixed(value * Fraction(_HPA[unit]), 3)} hPa"
    if quantity == "pressure":
        return f"{number} {_PRESSURE_UNITS[unit]}" if unit in _PRESSURE_UNITS else None
    if unit in ("f", "℉"):
        return f"{fixed((value - 32) * 5 / 9, max(3, places + 1))} °C"
    if unit == "k":
        return f"{fixed(value - Fraction('273.15'), max(2, places))} °C"
    return f"{number} °C" if unit in ("c", "℃") else None
