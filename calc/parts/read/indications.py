"""Single readings, with what is needed to doubt one."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import places_of


@dataclass(frozen=True, slots=True)
class Indication:
    key: str
    text: str  # as entered: its decimals carry the resolution
    value: Fraction
    typed: bool  # on the keypad, where a digit can be dropped
    earlier: tuple[Fraction, ...] = ()  # the values that were replaced after the weighing

    def as_of(self, version: int | None) -> Fraction:
        """The value before that many corrections had been made; the present one for None."""
        return self.earlier[version] if version is not None and version < len(self.earlier) else self.value

    @property
    def places(self) -> int:
        return places_of(self.text)


def read_indications(ws: Worksheet, keys: Iterable[str]) -> tuple[Indication, ...]:
    """Of those keys that have a value."""
    return tuple(_indication(ws, key) for key in keys if key in ws)


def _indication(ws: Worksheet, key: str) -> Indication:
    typed = ws.record is not None and ws.record.latest[key].source == "keypad"
    earlier = tuple(map(Fraction, ws.replaced_readings.get(key, ())))
    return Indication(key, ws.text(key), ws.kind(key).number(ws.text(key)), typed, earlier)
