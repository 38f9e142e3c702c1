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

    @property
    def places(self) -> int:
        return places_of(self.text)


def read_indications(ws: Worksheet, keys: Iterable[str]) -> tuple[Indication, ...]:
    """Of those keys that have a value."""
    return tuple(
        Indication(key, text, Fraction(text), ws.record is not None and ws.record.latest[key].source == "keypad")
        for key in keys
        if (text := ws.text(key))
    )
