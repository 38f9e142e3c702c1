"""The working of a result, line by line."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import Words, symbols


@dataclass(frozen=True)
class Step:
    """One line of the working: a formula, the same with this record's numbers, and where it comes from."""

    name: Words
    formula: Words
    numbers: Words
    clause: Words


def step(name: Words, formula: str, numbers: str, clause: Words) -> Step:
    return Step(name, symbols(formula), numbers, clause)


def bracket(value: Fraction | None, places: int = 6) -> str:
    """A term of a written-out sum."""
    text = plain(value, places)
    return f"({text})" if text.startswith("-") else text
