"""What evaluating a worksheet gives, whatever the procedure."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from masslab.calc.evaluation.budget import Budget
from masslab.calc.forms.checks import Check
from masslab.calc.forms.words import InputError, Phrase, Words


@dataclass(frozen=True)
class Remarks:
    """What reading and computing found to say about a record. Neither raises: a draft is often contradictory."""

    problems: list[InputError] = field(default_factory=list)  # values that contradict each other
    doubts: dict[str, Words] = field(default_factory=dict)  # implausible but accepted values, by key
    notes: list[Words] = field(default_factory=list)

    def refuse(self, key: str, cause: Words) -> None:
        self.problems.append(InputError(cause, key))

    def under(self, prefix: str) -> "Remarks":
        """Of a part of a record that was read as a worksheet of its own."""
        problems = [InputError(each.cause, f"{prefix}.{each.key}") for each in self.problems]
        return Remarks(problems, {f"{prefix}.{key}": doubt for key, doubt in self.doubts.items()}, self.notes)

    def take_in(self, other: "Remarks") -> None:
        """A value keeps the first doubt that was raised about it."""
        self.problems.extend(other.problems)
        for key, doubt in other.doubts.items():
            self.doubts.setdefault(key, doubt)
        self.notes.extend(other.notes)


@dataclass(frozen=True, kw_only=True)
class Result:
    """As much as the values so far allow. Procedures subclass it and add their own figures."""

    remarks: Remarks
    pending: Sequence[Words] = ()  # work that is still to be done elsewhere
    checks: Sequence[Check] = ()
    budgets: Sequence[Budget] = ()
    verdict: str | None = None  # "pass" or "fail", for the record as a whole
    withheld: Words = ""  # why a finished weighing has no verdict

    @property
    def problems(self) -> Sequence[InputError]:
        return self.remarks.problems

    @property
    def doubts(self) -> Mapping[str, Words]:
        return self.remarks.doubts

    @property
    def notes(self) -> Sequence[Words]:
        return self.remarks.notes

    def figures(self) -> dict[str, object]:
        """The procedure's public result keys."""
        return {}

    def to_json(self) -> dict[str, Any]:
        checks = [
            {
                key: getattr(check, key)
                for key in ("name", "clause", "subject", "rule", "value", "limit", "passed", "essential")
            }
            for check in self.checks
        ]
        warnings = [*(f"{key}: {doubt}" for key, doubt in self.doubts.items()), *self.notes]
        common: dict[str, object] = {
            "checks": checks,
            "budgets": [budget.figures() for budget in self.budgets],
            "warnings": warnings,
        }
        common["no_verdict"] = self.withheld or None
        return {key: _jsonable(value) for key, value in (self.figures() | common).items()}


def _jsonable(value: object) -> object:
    if isinstance(value, Fraction | float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Phrase):
        return str(value)
    if isinstance(value, Mapping):
        return {key: _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    return value
