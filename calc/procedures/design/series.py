"""One series solved under its restraint, with its model and its tests. A worksheet and a job both come here."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.budget import Budget, Style, Term
from masslab.calc.evaluation.model import Source, covariances_of, first_order, linear, terms_of, u_of
from masslab.calc.forms.checks import Check, confidence_clause, within
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.distributions import f_quantile, t_quantile
from masslab.calc.formulas.kinds import Linear, Varying
from masslab.calc.formulas.least_squares import RESTRAINT, Observation, Solution, solve_restrained
from masslab.calc.parts.compute.adjusted import adjusted
from masslab.calc.procedures.design.layouts import Layout, Signs, pairing_of

TYPE_A = ("restraint", "process", "between-run", "resolution")
REPORTED = 0.95  # the confidence of the Mass Code's tests
_NO_MASS: Varying = Linear(Fraction(0), {})


def combined(signs: Signs, models: Sequence[Varying]) -> Varying:
    return sum((model * sign for sign, model in zip(signs, models, strict=True) if sign), _NO_MASS)


def fit(
    layout: Layout, differences_mg: Sequence[Fraction], u_rows_mg: Sequence[float | None], restraint_mg: Fraction
) -> Solution:
    """The weights are named by their places."""
    rows = zip(layout.rows, differences_mg, u_rows_mg, strict=True)
    observations = [Observation(pairing_of(row), mg, u_mg) for row, mg, u_mg in rows]
    places = [str(place) for place in range(len(layout.restraint))]
    return solve_restrained(observations, places, pairing_of(layout.restraint), restraint_mg)


@dataclass(frozen=True, kw_only=True)
class Series:
    """Each model is of a correction or a difference, to first order, and all are on one basis."""

    number: int  # from 1
    run: Hashable  # tells its errors from those of any other series
    layout: Layout
    names: Sequence[str]
    indicated_mg: Sequence[Fraction]  # of each comparison, before buoyancy
    differences: Sequence[Varying]  # with all that can be wrong with them, but for the shifts between runs
    u_rows_mg: Sequence[float | None]  # what is accepted for each within a run
    dof: float = math.inf  # of that
    between: Term  # by which each weight shifts from run to run, and stays so during one
    restraint: Varying
    accepted_mg: Fraction | None  # of the check standard
    stated: Callable[[int, Varying], Varying] = lambda _, model: model  # a weight's, on the basis of the report
    style: Style = field(default_factory=Style)

    @cached_property
    def solution(self) -> Solution:
        values_mg = [linear(each).value for each in self.differences]
        return fit(self.layout, values_mg, self.u_rows_mg, linear(self.restraint).value)

    @cached_property
    def corrections(self) -> list[Varying]:
        """Through the gains, the shifts give u² = ‖XᵀX·Q·v‖²·σ_b², and the comparisons vᵀQv·σ_w²."""
        items, estimate = [(self.run, place) for place in range(len(self.names))], self.between.value
        shifts = [first_order(Source(self.between, item, item, estimate), Fraction(0)) for item in items]
        rows = [each + combined(row, shifts) for each, row in zip(self.differences, self.layout.rows, strict=True)]
        return [adjusted(self.solution, name, rows, {RESTRAINT: self.restraint}) for name in self.solution.gains]

    @cached_property
    def models(self) -> list[Varying]:
        return [self.stated(place, model) for place, model in enumerate(self.corrections)]

    @cached_property
    def budgets(self) -> list[Budget]:
        named = zip(self.names, self.models, strict=True)
        return [Budget(name, terms_of(model), value=linear(model).value, style=self.style) for name, model in named]

    @cached_property
    def covariance_mg2(self) -> list[list[float]] | None:
        return covariances_of(self.models)

    @cached_property
    def check(self) -> Varying:
        return combined(self.layout.check or (0,) * len(self.names), self.models)

    @cached_property
    def check_error_mg(self) -> float | None:
        known = self.layout.check and self.accepted_mg is not None
        return float(linear(self.check).value - (self.accepted_mg or 0)) if known else None

    @cached_property
    def t(self) -> float | None:
        """Neither type B nor the accepted value's u is in it."""
        u_mg = u_of(self.check, TYPE_A)
        return self.check_error_mg / u_mg if self.check_error_mg is not None and u_mg else None

    @property
    def title(self) -> Words:
        return tr("Series {number}", number=self.number)

    def f_test(self, confidence: float = REPORTED) -> list[Check]:
        if not self.solution.dof:
            return []
        limit, rule = f_quantile(confidence, self.solution.dof, self.dof), tr("Residuals agree with the known s")
        clause, ratio = confidence_clause("F", confidence), self.solution.variance_ratio
        return [within("f-test", clause, rule, ratio, "", high=limit, subject=f"#{self.number}")]

    def t_test(self, confidence: float = REPORTED, u_more_mg: float = 0.0) -> list[Check]:
        """`u_more_mg` widens it by what else may lie between the result and the accepted value."""
        if not self.layout.check:
            return []
        of_type_a = Budget("", terms_of(self.check, TYPE_A))
        u_mg = None if of_type_a.u_c is None else math.hypot(of_type_a.u_c, u_more_mg)
        t = self.check_error_mg / u_mg if u_mg and self.check_error_mg is not None else None
        limit, rule = (
            t_quantile(confidence, of_type_a.dof or math.inf),
            tr("Check standard agrees with its accepted value"),
        )
        return [
            within(
                "t-test",
                confidence_clause("t", confidence),
                rule,
                t,
                "",
                low=-limit,
                high=limit,
                subject=f"#{self.number}",
            )
        ]

    @cached_property
    def suspects(self) -> list[int]:
        """The comparisons whose error would best explain the residuals. A design may not tell some of them apart."""
        sizes = [abs(size or 0.0) for size in self.solution.normalised]
        return [place for place, size in enumerate(sizes) if size and math.isclose(size, max(sizes), rel_tol=1e-6)]

    def figures(self) -> dict[str, object]:
        solution, f_test, t_test = self.solution, self.f_test(), self.t_test()
        f_passed = f_test[0].passed if f_test else None
        return {
            "design": self.layout.name or None,
            "indicated_mg": self.indicated_mg,
            "differences_mg": [linear(each).value for each in self.differences],
            **{key: getattr(solution, key) for key in ("residuals_mg", "s_mg", "dof", "variance_ratio")},
            "f_passed": f_passed,
            "t": self.t,
            "t_passed": t_test[0].passed if t_test else None,
            "suspects": self.suspects if f_passed is False else [],
            "covariance_mg2": self.covariance_mg2,
            "results": self.results(),
        }

    def results(self) -> list[dict[str, object]]:
        return [
            {"id": name, "correction_mg": budget.value, "u_a_mg": u_of(model, TYPE_A)}
            | {"u_mg": budget.u_c, "k": budget.k, "U_mg": budget.U}
            for name, model, budget in zip(self.names, self.models, self.budgets, strict=True)
        ]
