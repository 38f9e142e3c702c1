"""What the self-test expected, and what it found."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from masslab.calc.forms.words import Words


@dataclass(frozen=True)
class Figure:
    key: str  # stable, for scripts
    name: Words
    expected: object
    found: object
    tolerance: float | None = None  # None for a word, which must be the very same

    @property
    def passed(self) -> bool:
        if self.tolerance is None:
            return type(self.found) is type(self.expected) and self.found == self.expected
        numbers = [x for x in (self.found, self.expected) if isinstance(x, int | float) and not isinstance(x, bool)]
        return len(numbers) == 2 and math.isfinite(numbers[0]) and abs(numbers[0] - numbers[1]) <= self.tolerance


@dataclass(frozen=True)
class Case:
    name: str
    title: Words
    source: Words
    figures: Sequence[Figure] = ()
    fault: Words = ""  # why it could not be run

    @property
    def passed(self) -> bool:
        return not self.fault and bool(self.figures) and all(figure.passed for figure in self.figures)

    def to_json(self) -> dict[str, object]:
        keys = ("key", "expected", "found", "tolerance", "passed")
        figures = [{key: getattr(figure, key) for key in keys} for figure in self.figures]
        named = {"name": self.name, "source": str(self.source), "passed": self.passed}
        return named | {"fault": str(self.fault) or None, "figures": figures}
