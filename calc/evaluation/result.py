"""What evaluating a worksheet gives, whatever the procedure."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from masslab.calc.evaluation.budget import Budget
from masslab.calc.forms.rounding import Real, exact, places_for, plain, with_unit
from masslab.calc.forms.words import InputError, Phrase, Words, symbols


@dataclass(frozen=True)
class Check:
    """One rule. `passed` is None where its input is missing. A failed check blocks issuing."""

    name: str  # stable, for scripts and for recorded deviations
    clause: str
    rule: Words
    value: Words
    limit: Words
    passed: bool | None
    subject: str = ""  # the weight or load, where a record has several
    decides: bool = False  # a demand on the item itself: failing it fails the item, and no deviation helps


def within(
    name: str,
    clause: str,
    rule: Words,
    value: Real | None,
    unit: str,
    *,
    low: Real | None = None,
    high: Real | None = None,
    subject: str = "",
) -> Check:
    """A value exactly on a limit passes. It is shown with enough digits to tell it from the limits."""
    limits = [exact(limit) for limit in (low, high) if limit is not None]
    places = max(0, *(places_for(limit, 3) for limit in limits))
    passed = None
    if value is not None:
        value = exact(value)
        passed = (low is None or value >= exact(low)) and (high is None or value <= exact(high))
        while places < 12 and any(value != x and plain(value, places) == plain(x, places) for x in limits):
            places += 1
    bounds = " … ".join(plain(limit, places) for limit in limits)
    sign = "" if len(limits) == 2 else "≥ " if high is None else "≤ "
    shown = with_unit(plain(value, places), unit)
    return Check(name, clause, rule, shown, sign + with_unit(bounds, unit), passed, subject)


@dataclass(frozen=True)
class Step:
    """One line of the working: a formula, the same with this record's numbers, and where it comes from."""

    name: Words
    formula: Words
    numbers: Words
    clause: Words


def step(name: Words, formula: str, numbers: str, clause: Words) -> Step:
    return Step(name, symbols(formula), numbers, clause)


@dataclass
class Result:
    """As much as the values so far allow. Procedures subclass it and add their own figures."""

    problems: list[InputError] = field(default_factory=list)  # values that contradict each other
    doubts: dict[str, Words] = field(default_factory=dict)  # implausible but accepted values, by key
    pending: list[Words] = field(default_factory=list)  # work that is still to be done elsewhere
    notes: list[Words] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    working: list[Step] = field(default_factory=list)
    budgets: list[Budget] = field(default_factory=list)
    headline: Words = ""  # the answer in one line
    verdict: str | None = None  # "pass" or "fail", for the record as a whole

    def figures(self) -> dict[str, object]:
        """The procedure's public result keys."""
        return {}

    def to_json(self) -> dict[str, Any]:
        checks = [
            {key: getattr(check, key) for key in ("name", "clause", "subject", "rule", "value", "limit", "passed")}
            for check in self.checks
        ]
        warnings = [*(f"{key}: {doubt}" for key, doubt in self.doubts.items()), *self.notes]
        common = {"checks": checks, "budgets": [budget.figures() for budget in self.budgets], "warnings": warnings}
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
