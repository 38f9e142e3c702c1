"""Weight sets made from a range and a pattern (JJG 99-1990, clauses 4 and 15.3)."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.forms.fields import Field
from masslab.calc.forms.quantities import MASS, narrow, parse_quantity, quantity_text, split_quantity
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, tr

PATTERNS = ("5-2-2-1", "5-2-1-1", "5-2-1-1-1", "5-2-2-1-1", "5-3-2-1")
_DECADES = [Fraction(10) ** power for power in range(9, -3, -1)]  # 1 t down to 0.01 mg
_NOT_DECIMAL = [unit for unit, factor in MASS.units.items() if not re.fullmatch(r"10*(/10*)?", str(factor))]
"""Units such as the carat, which are no power of ten of the gram. A set in one has decades of its own."""
_PATTERN = re.compile(r"[ ,;、+]+([1235](?:[-、]?[1235]){3,4})$")
_BETWEEN = re.compile(r" *(?:\bto\b|至|到|~|—|\.\.+|-) *")


@dataclass(frozen=True)
class SetRange(Field):
    """`500 g to 1 g, 5-2-2-1`. From the keypad, `500-1` is in grams and has the usual pattern."""

    def clean(self, text: str, unit: str = "") -> str:
        ends, pattern = narrow(super().clean(text)), PATTERNS[0]
        if (match := _PATTERN.search(ends)) and _BETWEEN.search(
            ends[: match.start()].rstrip("-~ ").removesuffix(" to")
        ):
            ends, pattern = ends[: match.start()], "-".join(sorted(re.findall(r"\d", match[1]), reverse=True))
        parts = _BETWEEN.split(ends)
        if pattern not in PATTERNS or len(parts) > 2:
            patterns = ", ".join(PATTERNS)
            raise InputError(tr("write it as “500 g to 1 g, 5-2-2-1”; the patterns are {patterns}", patterns=patterns))
        bare_unit = split_quantity(parts[-1])[1] or split_quantity(parts[0])[1] or unit
        stated = [quantity_text(part, MASS, bare_unit) for part in parts]
        own_unit = _own_unit(stated)
        masses = sorted((parse_quantity(end, MASS) for end in stated), reverse=True)
        texts = [mass_text(mass_mg, own_unit) for mass_mg in masses]
        if len(masses) == 1 and masses[0] > 0:
            return texts[0]
        for mass_mg, nominal in zip(masses, texts, strict=True):
            if mass_mg not in _nominals(pattern, own_unit):
                raise InputError(tr("{nominal} is not in a {pattern} set", nominal=nominal, pattern=pattern))
        return f"{texts[0]} to {texts[1]}, {pattern}"

    def shown(self, stored: str, unit: str = "") -> str:
        return stored.replace(" to ", " – ")


def _own_unit(ends: Sequence[str]) -> str:
    """The unit that the set is made in; empty for the gram and its decimal multiples."""
    units = {split_quantity(end)[1] for end in ends}
    own_unit = next((unit for unit in _NOT_DECIMAL if unit in units), "")
    if own_unit and len(units) > 1:
        raise InputError(tr("write both ends in {unit}, or neither; add any other weight to the list", unit=own_unit))
    return own_unit


def _nominals(pattern: str, own_unit: str) -> list[Fraction]:
    unit_mg = MASS.units[own_unit or "mg"]
    return [int(digit) * decade * unit_mg for decade in _DECADES for digit in pattern.split("-")]


def set_members(stored_range: str) -> list[tuple[str, Fraction]]:
    """Each weight's mark and nominal mass in mg, heaviest first. Duplicates are marked `*` and `**`."""
    span, _, pattern = stored_range.partition(", ")
    ends = span.split(" to ")
    own_unit = _own_unit(ends)
    limits = [parse_quantity(end, MASS) for end in ends]
    nominals = [n for n in _nominals(pattern, own_unit) if limits[-1] <= n <= limits[0]] if pattern else limits
    seen: Counter[Fraction] = Counter()
    members = []
    for nominal_mg in nominals:
        members.append((mass_text(nominal_mg, own_unit) + "*" * seen[nominal_mg], nominal_mg))
        seen[nominal_mg] += 1
    return members


def range_text(nominals_mg: list[Fraction]) -> str:
    return " – ".join(map(mass_text, sorted({min(nominals_mg), max(nominals_mg)}))) if nominals_mg else ""
