"""A rule, the value that it was held against, and whether that met it."""

from dataclasses import dataclass

from masslab.calc.forms.rounding import Real, exact, places_for, plain, with_unit
from masslab.calc.forms.words import Words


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
    essential: bool = False  # it blocks with no data too, and no deviation helps
    advice: Words = ""  # the way out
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
    bounds = with_unit(" … ".join(plain(limit, places) for limit in limits), unit)
    if high is None:
        bounds = f"≥ {bounds}"
    elif low is None:
        bounds = f"≤ {bounds}"
    return Check(name, clause, rule, with_unit(plain(value, places), unit), bounds, passed, subject)


def confidence_clause(test: str, confidence: float) -> str:
    """What a statistical test cites in place of a clause."""
    return f"{test}, {plain(100 * confidence, 1)} %"
