"""Uncertainty budgets to first order (JCGM 100, clause 5 and annex G)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from masslab.calc.forms.rounding import Real, fixed, round_uncertainty
from masslab.calc.forms.words import Phrase, Words, tr
from masslab.calc.formulas.uncertainty import covariance_sum, coverage_factor, effective_dof

DISTRIBUTIONS: dict[str, Phrase] = {
    "normal": tr("normal"),
    "rectangular": tr("rectangular"),
    "triangular": tr("triangular"),
    "u-shaped": tr("U-shaped"),
}


@dataclass(frozen=True)
class Term:
    """One source of uncertainty. With no `value` the budget is incomplete, and `needs` says what to supply."""

    name: str  # stable, for scripts
    source: Words
    value: Real | None
    unit: str = "mg"
    distribution: str = "normal"
    divisor: float = 1.0
    sensitivity: float = 1.0
    dof: float = math.inf
    needs: Words = ""
    subtracts: bool = False  # a covariance that lowers the variance
    assumed: bool = False  # a cautious value stands in for one that the lab does not have

    @property
    def contribution(self) -> float | None:
        """|c|·u. An unknown input whose sensitivity is exactly zero cannot matter."""
        if self.value is None:
            return None if self.sensitivity else 0.0
        return abs(self.sensitivity * float(self.value) / self.divisor)

    @property
    def variance(self) -> float:
        square = (self.contribution or 0.0) ** 2
        return -square if self.subtracts else square


@dataclass(frozen=True)
class Style:
    """How a lab states U."""

    digits: int = 2
    upward: bool = True


@dataclass(frozen=True)
class Budget:
    title: Words
    terms: Sequence[Term]
    unit: str = "mg"
    value: Real | None = None  # the result that U belongs to
    fixed_k: float | None = None
    correlations: Mapping[tuple[int, int], float] = field(default_factory=dict)  # r by pair of term positions
    style: Style = field(default_factory=Style)
    signed: bool = True  # the value is a correction or an error, and is stated with its sign

    @cached_property
    def missing(self) -> list[Words]:
        return [term.needs or term.source for term in self.terms if term.contribution is None]

    @cached_property
    def groups(self) -> list[list[int]]:
        """The terms' positions, with those that are correlated in one group."""
        group_of = [[place] for place in range(len(self.terms))]
        for (i, j), r in self.correlations.items():
            smaller, larger = sorted((group_of[i], group_of[j]), key=len)
            if r and smaller is not larger:
                larger += smaller
                for place in smaller:
                    group_of[place] = larger
        return sorted(sorted(group) for place, group in enumerate(group_of) if group[0] == place)

    @cached_property
    def _pairs_from(self) -> dict[int, list[tuple[int, tuple[int, int]]]]:
        """By their first term, each with its place among the correlations, so that sums keep one order."""
        pairs: dict[int, list[tuple[int, tuple[int, int]]]] = {}
        for place, pair in enumerate(self.correlations):
            pairs.setdefault(pair[0], []).append((place, pair))
        return pairs

    def group_variance(self, group: Sequence[int]) -> float:
        if len(group) == 1:
            return self._variances[group[0]]
        members = set(group)
        pairs = sorted(each for i in members for each in self._pairs_from.get(i, ()))
        inside = {pair: self.correlations[pair] for _, pair in pairs if pair[1] in members}
        return sum(self._variances[i] for i in group) + covariance_sum(self._signed_contributions, inside)

    @cached_property
    def _variances(self) -> list[float]:
        return [term.variance for term in self.terms]

    @cached_property
    def _signed_contributions(self) -> list[float]:
        return [math.copysign(term.contribution or 0.0, term.sensitivity) for term in self.terms]

    @cached_property
    def _summed_variances(self) -> float:
        return sum(map(abs, self._variances))

    @cached_property
    def u_c(self) -> float | None:
        """JCGM 100, eq. 16. None while an input is missing, or if the covariances outweigh the variances."""
        if self.missing or not self.terms:
            return None
        variance = sum(map(self.group_variance, self.groups))
        rounding_noise = 1e-14 * self._summed_variances
        if variance < -rounding_noise:
            return None
        return math.sqrt(variance) if variance > rounding_noise else 0.0

    def group_dof(self, group: Sequence[int]) -> float:
        return min(self.terms[i].dof for i in group)

    @cached_property
    def dof(self) -> float | None:
        """Welch–Satterthwaite (JCGM 100, eq. G.2b). It needs independent terms, so a correlated group is one."""
        if not self.u_c:
            return None if self.u_c is None else math.inf
        variances = [self.group_variance(group) for group in self.groups]
        return effective_dof(variances, [self.group_dof(group) for group in self.groups])

    @cached_property
    def k(self) -> float | None:
        """2, or Student's t where a term with finite degrees of freedom exceeds u_c/2 (OIML R 111, C.6.5)."""
        if self.u_c is None or self.dof is None:
            return None
        if self.fixed_k is not None:
            return self.fixed_k
        finite = ([i for i in group if math.isfinite(self.terms[i].dof)] for group in self.groups)
        estimated = math.sqrt(max([0.0, *map(self.group_variance, filter(None, finite))])) if self.u_c else 0.0
        return coverage_factor(self.u_c, estimated, self.dof)

    @cached_property
    def U(self) -> float | None:
        return None if self.u_c is None or self.k is None else self.k * self.u_c

    @cached_property
    def stated(self) -> tuple[Fraction, int] | None:
        """U as it is printed, and the decimal place at which the result ends."""
        return round_uncertainty(self.U, self.style.digits, upward=self.style.upward) if self.U else None

    @property
    def U_text(self) -> str:
        if self.stated:
            return fixed(*self.stated)
        return "0" if self.U == 0 else ""

    @property
    def k_text(self) -> str:
        return "2" if self.k == 2 else fixed(self.k, 2)

    def share(self, term: Term) -> float:
        """Of the summed variances, covariances aside."""
        return abs(term.variance) / self._summed_variances if self._summed_variances else 0.0

    @property
    def largest(self) -> Term | None:
        return None if self.U is None else max(self.terms, key=lambda term: term.variance)

    def figures(self) -> dict[str, object]:
        keys = ("name", "source", "value", "unit", "distribution", "divisor", "sensitivity", "contribution", "dof")
        terms = [{key: getattr(term, key) for key in (*keys, "subtracts", "assumed")} for term in self.terms]
        pairs = [{"terms": pair, "r": r} for pair, r in self.correlations.items()]
        totals = {key: getattr(self, key) for key in ("title", "unit", "u_c", "dof", "k", "U", "missing")}
        return totals | {"terms": terms, "correlations": pairs}
