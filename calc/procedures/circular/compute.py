"""The differences that a circular weighing gives, for each order of the drift."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import exact, places_for
from masslab.calc.forms.words import tr
from masslab.calc.formulas.redundant.circular import CircularFit, fit_circular
from masslab.calc.parts.compute.air import Air, air_of
from masslab.calc.parts.compute.comparison import Comparison
from masslab.calc.parts.compute.conditions import balance_validity_check, double_weighing_check
from masslab.calc.parts.compute.doubts import doubt_strays, plausible_gap_mg
from masslab.calc.parts.compute.indicated import Indicated, loads_of, shown_mass_factor
from masslab.calc.parts.compute.outcome import (
    WeighingResult,
    doubt_scatter,
    judge_comparison,
    nominals_agree,
    scatter_check,
    weighing_checks,
    weighing_conclusion,
)
from masslab.calc.parts.compute.scatter import Cycles, Scatter
from masslab.calc.parts.read.balance import KnownS
from masslab.calc.parts.weights import nominal_sum
from masslab.calc.procedures.circular.read import ORDERS, Inputs


@dataclass(frozen=True, kw_only=True)
class _CircularScatter(Scatter):
    """All its readings are one cycle."""

    groups: int
    order: int
    times: Sequence[float]

    def fitted(self, cycles_mg: Cycles) -> tuple[float, int]:
        fit = fit_circular(cycles_mg[0], self.groups, self.order, self.times)
        assert fit is not None
        return fit.squares, fit.dof


@dataclass(frozen=True, kw_only=True)
class CircularResult(WeighingResult):
    inputs: Inputs
    fits: Sequence[CircularFit | None] = ()  # by order, in mg
    order: int = 0
    places: int = 0

    @property
    def fit(self) -> CircularFit | None:
        return self.fits[self.order] if self.fits else None

    @property
    def sd_differences_mg(self) -> list[float]:
        return [self.fit.s * math.sqrt(row[j]) for j, row in enumerate(self.fit.factors)] if self.fit else []

    @property
    def accepted(self) -> bool | None:
        """None where there is nothing to hold its s against."""
        tests = [check.passed for check in self.checks if check.name in ("scatter", "s-limit")]
        return all(tests) if tests and self.fit else None

    def figures(self) -> dict[str, object]:
        fit = self.fit
        return super().figures() | {
            "groups": self.inputs.groups,
            "drift_by": "time" if self.inputs.by_time else "reading",
            "drift_order": self.order if fit else None,
            "s_by_order_mg": [each and each.s for each in self.fits],
            "s_mg": fit and fit.s,
            "dof": fit and fit.dof,
            "differences_mg": fit and fit.differences,
            "sd_differences_mg": fit and self.sd_differences_mg,
            "covariance_mg2": fit and [[fit.s**2 * factor for factor in row] for row in fit.factors],
            "drift_mg": fit and fit.drift,
            "residuals_mg": fit and fit.residuals,
            "accepted": self.accepted,
        }


def _readings_mg(inputs: Inputs, version: int | None = None) -> list[float]:
    values = [reading.as_of(version) for reading in inputs.readings]
    return [float((value - values[0]) * (inputs.unit_mg or 1)) for value in values]


def _fits(inputs: Inputs, remarks: Remarks) -> tuple[list[CircularFit | None], int]:
    """With the order that counts. There are none until every reading is in."""
    if remarks.problems or len(inputs.readings) < inputs.count or not inputs.unit_mg or inputs.times is None:
        return [], inputs.order or 0
    fits = [fit_circular(_readings_mg(inputs), len(inputs.groups), h, inputs.times) for h in range(len(ORDERS))]
    s_mg = {order: round(fit.s, 12) for order, fit in enumerate(fits) if fit}
    order = min(s_mg, key=s_mg.__getitem__) if inputs.order is None else inputs.order
    if order not in s_mg:
        remarks.refuse("drift_order", tr("these times cannot tell such a drift from the groups"))
    return fits, order


def _scatter(inputs: Inputs, order: int, digit_mg: Fraction) -> Scatter:
    versions = range(max(len(reading.earlier) for reading in inputs.readings))
    return _CircularScatter(
        cycles_mg=[_readings_mg(inputs)],
        keys=[[reading.key for reading in inputs.readings]],
        abba=False,
        d_mg=float(inputs.weighing.balance.d_mg or digit_mg),
        earlier=[[_readings_mg(inputs, version)] for version in versions],
        groups=len(inputs.groups),
        order=order,
        times=inputs.times or (),
    )


def compute(inputs: Inputs, remarks: Remarks) -> CircularResult:
    weighing, (fits, order) = inputs.weighing, _fits(inputs, remarks)
    air, fit = air_of(weighing.room, remarks), fits[order] if fits else None
    digit_mg = (inputs.unit_mg or Fraction(1)) / 10 ** max((each.places for each in inputs.readings), default=0)
    places, scatter = max(0, places_for(digit_mg, 2)), _scatter(inputs, order, digit_mg) if fit else None
    result = CircularResult(remarks=remarks, weighing=weighing, air=air, inputs=inputs, fits=fits, order=order)
    checks = _limit_check(inputs, fit)
    if not inputs.of_weights:
        if scatter and (known := weighing.balance.known_s("ABBA")):
            checks.append(scatter_check(scatter, known))
            if scatter.fails(known):
                doubt_scatter(scatter, known, remarks, sent_back=True)
        return replace(
            result, places=places, checks=[*checks, *balance_validity_check(weighing.date, weighing.balance)]
        )
    outcomes, nominal_mg = [], nominal_sum(weighing.tests)
    if nominals_agree(weighing.tests, weighing.standards, remarks):
        outcomes.append(judge_comparison(weighing, _comparison(inputs, air, fit, scatter), places, remarks))
    gap_mg = plausible_gap_mg(nominal_mg, outcomes[0].verdict.mpe_mg if outcomes else None)
    doubt_strays(inputs.readings, inputs.unit_mg, gap_mg, remarks, nominal_mg=nominal_mg)
    checks = weighing_checks(weighing, air, outcomes, [*checks, *_method_checks(inputs)])
    verdict, withheld = weighing_conclusion(weighing, outcomes, checks, remarks)
    budgets = [outcome.budget for outcome in outcomes]
    return replace(
        result, places=places, outcomes=outcomes, checks=checks, budgets=budgets, verdict=verdict, withheld=withheld
    )


def _comparison(inputs: Inputs, air: Air, fit: CircularFit | None, scatter: Scatter | None) -> Comparison:
    weighing = inputs.weighing
    own = KnownS(fit.s, 1.0, fit.dof, "own") if fit else None
    indicated = Indicated(
        balance=weighing.balance,
        on_scale_mg=exact(round(fit.differences[1], 10)) if fit else None,
        factor=shown_mass_factor(weighing.basis),
        sigmas=math.sqrt(fit.factors[1][1] if fit else 2 / inputs.cycles),
        known=weighing.balance.known_s("ABBA") or own,
        scatter=scatter,
        sheet=weighing.sheet,
        loads=loads_of(weighing.tests, weighing.standards),
    )
    return Comparison(
        tests=weighing.tests,
        standards=weighing.standards,
        basis=weighing.basis,
        air=air,
        indicated=indicated,
        style=weighing.style,
    )


def _limit_check(inputs: Inputs, fit: CircularFit | None) -> list[Check]:
    if inputs.s_limit_mg is None:
        return []
    check = within(
        "s-limit", "", tr("s within the balance's limit"), fit.s if fit else None, "mg", high=inputs.s_limit_mg
    )
    return [replace(check, essential=True, advice=tr("Correct a mistyped reading, or weigh it again."))]


def _method_checks(inputs: Inputs) -> list[Check]:
    judging = inputs.weighing.judging
    checks = double_weighing_check(judging, tr("Circular weighing"), "ABBA", double=False)
    if inputs.least_cycles:
        count, clause = Fraction(inputs.cycles), judging.clause("cycles")
        checks.append(within("cycles", clause, tr("Number of cycles"), count, "", low=inputs.least_cycles))
    return checks
