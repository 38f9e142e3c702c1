"""Where a Modbus instrument keeps its values. There is no common map, so there are presets and a typed form."""

import math
import re
import struct
from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from masslab.calc.forms.fields import fold
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, tr

PRESETS = {
    "xy-md02": "temperature 4 1 int16 0.1; humidity 4 2 uint16 0.1",
    "humidity-first": "humidity 3 0 uint16 0.1; temperature 3 1 int16 0.1",
    "sensecap-s4": "temperature 3/4 0 int16 0.01; humidity 3/4 1 uint16 0.01; pressure 3/4 2 uint32 high-first 1",
    "vaisala-hmp": "humidity 3/4 0 float32 low-first 1",
}
EXAMPLE = "temperature 4 1 int16 0.1; pressure 4 2 uint32 high-first 1"
_CODES = {"int16": "h", "uint16": "H", "int32": "i", "uint32": "I", "float32": "f"}
_UNITS = {"temperature": "°C", "pressure": "Pa", "humidity": "%"}
_SHORT = {"t": "temperature", "p": "pressure", "rh": "humidity"}
_ITEM = re.compile(
    rf"({'|'.join([*_UNITS, *_SHORT])}) (0?[34]|3/4) ([0-9]{{1,5}}|0x[0-9a-f]{{1,4}}) ({'|'.join(_CODES)})"
    r"(?: (high|low)-first)?(?: ([0-9]{1,4}(?:\.[0-9]{1,6})?))?"
)
_FLOAT_PLACES = Decimal("0.001")


class Register(NamedTuple):
    quantity: str
    functions: tuple[int, ...]  # tried in turn, where the maker's is not known
    address: int
    code: str  # of `struct`
    low_first: bool
    scale: Decimal  # to °C, Pa or %

    @property
    def words(self) -> int:
        return struct.calcsize(self.code) // 2

    def text(self, words: Sequence[int]) -> str:
        """Empty for a float that is no number, which is how a sensor says that it has failed."""
        ordered = words[::-1] if self.low_first else words
        (number,) = struct.unpack(f">{self.code}", struct.pack(f">{self.words}H", *ordered))
        if not math.isfinite(number) or abs(number) > 1e12:
            return ""
        value = Decimal(number) * self.scale
        return f"{value.quantize(_FLOAT_PLACES) if self.code == 'f' else value:f} {_UNITS[self.quantity]}"

    def holding(self, value: float) -> list[int]:
        """The simulator's words for a value."""
        scaled = value / float(self.scale)
        data = struct.pack(f">{self.code}", scaled if self.code == "f" else round(scaled))
        return list(struct.unpack(f">{self.words}H", data))[:: -1 if self.low_first else 1]


def _register(item: str) -> Register:
    match = _ITEM.fullmatch(" ".join(re.split(r"[\s,:=]+", item.strip().casefold())))
    address = int(match[3], 16 if "x" in match[3] else 10) if match else 0
    if not match or address > 0xFFFE or not Decimal(match[6] or 1):
        cause = tr(
            "“{text}” is not a map. Name one of {presets}, or give each quantity with its function, address, type "
            "({types}), word order and scale to °C, Pa or %: {example}",
            text=item.strip(),
            presets=", ".join(PRESETS),
            types=", ".join(_CODES),
            example=EXAMPLE,
        )
        raise InputError(cause, "port.map")
    if "32" in match[4] and not match[5]:
        raise InputError(tr("{kind} needs its word order: high-first or low-first", kind=match[4]), "port.map")
    functions = tuple(map(int, match[2].split("/")))
    quantity, scale = _SHORT.get(match[1], match[1]), Decimal(match[6] or 1)
    return Register(quantity, functions, address, _CODES[match[4]], match[5] == "low", scale)


def registers_of(text: str) -> list[Register]:
    preset = next((own for name, own in PRESETS.items() if fold(name) == fold(text)), narrow(text))
    registers = [_register(item) for item in preset.strip("; ").split(";")]
    if len({each.quantity for each in registers}) < len(registers):
        raise InputError(tr("given twice"), "port.map")
    return registers


def requests_of(registers: Sequence[Register]) -> list[list[Register]]:
    """Neighbours are read together, so that their values are of one moment."""
    runs: list[list[Register]] = []
    for each in sorted(registers, key=lambda each: (each.functions, each.address)):
        last = runs[-1][-1] if runs else None
        if last and (last.functions, last.address + last.words) == (each.functions, each.address):
            runs[-1].append(each)
        else:
            runs.append([each])
    return runs
