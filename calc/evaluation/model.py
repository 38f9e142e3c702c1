"""From a measurement model to its budget. The model is a function of `vary`, which gives it each of its inputs."""

import math
from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.formulas.kinds import Linear, Varying
from masslab.calc.formulas.uncertainty import effective_dof

_NEGLIGIBLE = 1e-9  # a slope that is left of two which cancel

ROWS = (
    *("standard", "instability", "restraint", "ratio", "comparisons", "process", "between-run", "resolution"),
    *("eccentricity", "sensitivity", "drift"),
    *("small-weights", "air", "air-volume", "test-volume", "standard-volume", "water", "water-temperature"),
)


@dataclass(frozen=True, eq=False)
class Source:
    """One input's error. It is the same input wherever its term's name and value, and its `item`, are the same."""

    term: Term
    item: Hashable = ""
    cause: Hashable = ""  # sources of one name and cause are fully correlated
    estimate: Hashable = ""  # sources whose u is one and the same estimate share its degrees of freedom
    from_density: bool = False  # a volume, whose reciprocal is what has the distribution
    u_through_volume: float = 0.0  # the part of a certificate's u that the model also carries through the volume
    row: Term | None = None  # in the budget, where that is not its own

    @cached_property
    def _identity(self) -> Hashable:
        return self.term.name, self.item, None if self.term.value is None else float(self.term.value)

    def __hash__(self) -> int:
        return hash(self._identity)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Source) and self._identity == other._identity

    @property
    def u(self) -> float:
        return float(self.term.value or 0) / self.term.divisor


Vary = Callable[[Source, Fraction], Varying]
"""Gives an input from its source and its estimate: to first order for a budget, or as samples for Monte Carlo."""
Model = Callable[[Vary], Varying]
_Slopes = Sequence[tuple[Source, float]]


def first_order(source: Source, estimate: Fraction) -> Varying:
    return Linear(estimate, {source: 1.0})


def constant(like: Varying, value: Fraction) -> Varying:
    """An exact number of the same kind as another."""
    return Linear(value, {}) if isinstance(like, Linear) else like * 0 + value


def linear(result: Varying) -> Linear:
    assert isinstance(result, Linear)
    return result


def terms_of(result: Varying, only: Collection[str] = ROWS) -> list[Term]:
    """A row for each name, from the sources whose own name is in `only`."""
    rows: dict[str, list[tuple[Source, float]]] = {}
    for source, slope in linear(result).slopes.items():
        if isinstance(source, Source) and source.term.name in only:
            rows.setdefault((source.row or source.term).name, []).append((source, slope))
    terms = {name: _row(rows[name]) for name in ROWS if name in rows}
    counted_twice = sum(slope * source.u_through_volume for source, slope in rows.get("standard", ()))
    if counted_twice and "standard-volume" in terms:
        terms["standard-volume"] = _less(terms["standard-volume"], counted_twice)
    return list(terms.values())


def u_of(result: Varying, only: Collection[str]) -> float | None:
    return Budget("", terms_of(result, only)).u_c


def covariances_of(results: Sequence[Varying]) -> list[list[float]] | None:
    """From the variances of their sums, so that it agrees with their budgets. None while an input is missing."""
    sums = {(i, j): u_of(a + b, ROWS) for i, a in enumerate(results) for j, b in enumerate(results) if i <= j}
    if None in sums.values():
        return None
    variances, places = {pair: (u or 0.0) ** 2 for pair, u in sums.items()}, range(len(results))
    return [
        [(variances[min(i, j), max(i, j)] - (variances[i, i] + variances[j, j]) / 4) / 2 for j in places]
        for i in places
    ]


def _row(slopes: _Slopes) -> Term:
    slopes = [(source, slope) for source, slope in slopes if abs(slope) > _NEGLIGIBLE] or [(slopes[0][0], 0.0)]
    first, first_slope = next((each for each in slopes if each[0].term.value is None), slopes[0])
    if first.row is None and (len(slopes) == 1 or first.term.value is None):
        return replace(first.term, sensitivity=first_slope)
    if first.row and first.term.value is None:
        return replace(first.row, value=None, needs=first.term.needs)
    contributions: dict[Hashable, float] = {}
    sources: dict[Hashable, Source] = {}
    for source, slope in slopes:
        cause = source.term.name, source.cause
        contributions[cause], sources[cause] = contributions.get(cause, 0.0) + slope * source.u, source
    if len(contributions) == 1 and first.row is None:
        return _correlated_row([source for source, _ in slopes], *contributions.values())
    return _independent_row(first.row or first.term, [(sources[cause], each) for cause, each in contributions.items()])


def _correlated_row(sources: Sequence[Source], contribution: float) -> Term:
    """Their uncertainties add up, and the row has the sensitivity that gives their signed sum."""
    u, term = sum(source.u for source in sources), sources[0].term
    if any((each.term.distribution, each.term.divisor) != (term.distribution, term.divisor) for each in sources):
        term = replace(term, distribution="normal", divisor=1.0)
    assumed = any(source.term.assumed for source in sources)
    return replace(term, value=u * term.divisor, sensitivity=contribution / u if u else 1.0, assumed=assumed)


def _independent_row(term: Term, contributions: _Slopes) -> Term:
    variances: dict[tuple[Hashable, float], float] = {}  # by estimate
    for source, contribution in contributions:
        estimate = source.estimate or id(source), source.term.dof
        variances[estimate] = variances.get(estimate, 0.0) + contribution**2
    total = sum(variances.values())
    dof = effective_dof(list(variances.values()), [dof for _, dof in variances]) if total else math.inf
    return replace(
        term, value=math.sqrt(total), unit="mg", distribution="normal", divisor=1.0, sensitivity=1.0, dof=dof
    )


def _less(term: Term, counted_twice: float) -> Term:
    """OIML R 111-1, C.6.3.1: the certificate's U already holds this much of the volume's; the row may be negative."""
    if not term.value:
        return term
    factor = term.sensitivity**2 - (counted_twice * term.divisor / float(term.value)) ** 2
    return replace(term, sensitivity=math.copysign(math.sqrt(abs(factor)), term.sensitivity), subtracts=factor < 0)
