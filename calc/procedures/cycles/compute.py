"""The corrections that a series of cycles gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.report import unmet_words
from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import significant
from masslab.calc.forms.words import tr
from masslab.calc.parts.compute.air import Air, air_of
from masslab.calc.parts.compute.comparison import Comparison
from masslab.calc.parts.compute.conditions import double_weighing_check
from masslab.calc.parts.compute.doubts import doubt_strays, plausible_gap_mg
from masslab.calc.parts.compute.indicated import Indicated, loads_of, shown_mass_factor
from masslab.calc.parts.compute.outcome import (
    Outcome,
    WeighingResult,
    judge_comparison,
    nominals_agree,
    weighing_checks,
    weighing_conclusion,
)
from masslab.calc.parts.compute.scatter import Scatter, series_scatter
from masslab.calc.parts.compute.terms import sensitivity_test_term, small_weights_term
from masslab.calc.parts.read.balance import SIGMAS, KnownS
from masslab.calc.parts.series import Series
from masslab.calc.parts.weights import Weight, nominal_sum
from masslab.calc.procedures.cycles.drift import drift_check, drift_term, left_by_drift_mg
from masslab.calc.procedures.cycles.read import MOST_IN_A_CYCLE, SEVERAL, Inputs


@dataclass(frozen=True, kw_only=True)
class CyclesResult(WeighingResult):
    inputs: Inputs
    loads: Sequence[int]  # each outcome's place among the loads of a cycle

    @property
    def series(self) -> Series:
        return self.inputs.series

    def figures(self) -> dict[str, object]:
        series, sensitivity = self.series, self.inputs.sensitivity
        results = [
            outcome.figures()
            | {
                "differences_mg": series.differences_mg(load),
                "mean_mg": series.mean_mg(load),
                "s_mg": series.s_mg(load),
            }
            for outcome, load in zip(self.outcomes, self.loads, strict=True)
        ]
        return super().figures() | {
            "cycle": self.inputs.cycle,
            "cycles": len(series.accepted),
            "sensitivity_factor": sensitivity.factor if sensitivity else None,
            "rejected": [rejection.figures() for rejection in self.inputs.rejections],
            "results": results,
        }


def added_mg(side: Sequence[Weight]) -> Fraction:
    return sum((weight.added_mg for weight in side), Fraction(0))


def compute(inputs: Inputs, remarks: Remarks) -> CyclesResult:
    weighing = inputs.weighing
    air = air_of(weighing.room, remarks)
    loads = [load for load, tests in enumerate(inputs.groups) if nominals_agree(tests, weighing.standards, remarks)]
    scatter = series_scatter(inputs.series, weighing.balance)
    comparisons = [_comparison(inputs, air, scatter, load) for load in loads]
    outcomes = [judge_comparison(weighing, comparison, inputs.series.places, remarks) for comparison in comparisons]
    steady = drift_check(inputs, outcomes)
    if any(not check.passed for check in steady):
        outcomes = [replace(outcome, sent_back=True) for outcome in outcomes]
        remarks.notes.append(unmet_words(steady[0]))
    _doubt_readings(inputs, outcomes, remarks)
    _note_drift(inputs.series, outcomes, remarks)
    checks = weighing_checks(weighing, air, outcomes, [*_checks(inputs), *steady])
    verdict, withheld = weighing_conclusion(weighing, outcomes if inputs.series.finished else (), checks, remarks)
    return CyclesResult(
        remarks=remarks,
        checks=checks,
        budgets=[outcome.budget for outcome in outcomes],
        verdict=verdict,
        withheld=withheld,
        weighing=weighing,
        air=air,
        outcomes=outcomes,
        inputs=inputs,
        loads=loads,
    )


def _comparison(inputs: Inputs, air: Air, scatter: Scatter | None, load: int) -> Comparison:
    weighing, tests, sensitivity, series = inputs.weighing, inputs.groups[load], inputs.sensitivity, inputs.series
    factor, mean_mg = sensitivity.factor if sensitivity else Fraction(1), series.mean_mg(load)
    with_standard_mg, with_test_mg = added_mg(weighing.standards), added_mg(tests)
    kind, balance = "ABBA" if inputs.cycle == "ABBA" else "ABA", weighing.balance
    indicated = Indicated(
        balance=balance,
        on_scale_mg=None if factor is None or mean_mg is None else mean_mg * factor,
        small_mg=with_standard_mg - with_test_mg,
        factor=Fraction(1) if sensitivity else shown_mass_factor(weighing.basis),
        sigmas=SIGMAS[kind] / math.sqrt(max(1, len(series.accepted))),
        known=balance.known_s(kind) or _own_s(series, load, kind, factor or Fraction(1)),
        scatter=scatter,
        sensitivity=sensitivity_test_term(sensitivity, balance.difference_s_mg) if sensitivity else None,
        small_weights=small_weights_term(inputs.u_small_weights_mg) if with_standard_mg or with_test_mg else None,
        drift=drift_term(inputs, load),
        sheet=weighing.sheet,
        loads=loads_of(tests, weighing.standards),
    )
    return Comparison(
        tests=tests,
        standards=weighing.standards,
        basis=weighing.basis,
        air=air,
        indicated=indicated,
        style=weighing.style,
    )


def _own_s(series: Series, load: int, kind: str, factor: Fraction) -> KnownS | None:
    s_mg = series.s_mg(load)
    return None if s_mg is None else KnownS(s_mg * float(factor), SIGMAS[kind], len(series.accepted) - 1, "own")


def _checks(inputs: Inputs) -> list[Check]:
    judging, series, least, checks = inputs.weighing.judging, inputs.series, inputs.least_cycles, []
    if least is not None:
        still_coming = len(series.accepted) < least <= len(series.standing)
        count = None if still_coming else Fraction(len(series.accepted))
        checks.append(within("cycles", judging.clause("cycles"), tr("Number of cycles"), count, "", low=least))
    if inputs.cycle == SEVERAL:
        rule, count = tr("Test weights in one cycle"), Fraction(len(inputs.weighing.tests))
        checks.append(within("weights-in-cycle", "OIML R 111-1 C.4.2", rule, count, "", high=MOST_IN_A_CYCLE))
    return [*checks, *double_weighing_check(judging, inputs.cycle, "ABBA", double=inputs.cycle == "ABBA")]


def _doubt_readings(inputs: Inputs, outcomes: Sequence[Outcome], remarks: Remarks) -> None:
    weighing, series, nominal_mg = inputs.weighing, inputs.series, nominal_sum(inputs.groups[0])
    gap_mg = plausible_gap_mg(nominal_mg, outcomes[0].verdict.mpe_mg if outcomes else None)
    gap_mg += added_mg([*weighing.tests, *weighing.standards])
    doubt_strays(series.readings, series.unit_mg, gap_mg, remarks, nominal_mg=nominal_mg)
    limit_mg = weighing.judging.limit_mg([weight.nominal_mg for weight in inputs.groups[0]])
    if limit_mg and len(series.standing) == len(series.accepted) == 1 and inputs.cycle != "ABBA":
        # One such cycle has no redundancy, and a slip in either A looks like drift.
        cycle = series.accepted[0]
        if (drift_mg := abs(cycle.readings_mg[-1] - cycle.readings_mg[0])) > limit_mg / 3:
            doubt = tr(
                "{mass} mg from the first A, over a third of the limit: a slip, or drift?",
                mass=significant(drift_mg, 2),
            )
            remarks.doubts.setdefault(cycle.keys[-1], doubt)


def _note_drift(series: Series, outcomes: Sequence[Outcome], remarks: Remarks) -> None:
    """Against the mean of its two A, only the middle of a cycle is free of drift."""
    left_mg = left_by_drift_mg(series, 0)
    if any(outcome.comparison.indicated.drift for outcome in outcomes):
        return  # U allows for it
    U_mg = min((outcome.budget.U for outcome in outcomes if outcome.budget.U), default=None)
    if left_mg > (U_mg / 3 if U_mg else Fraction(10) ** (1 - series.places)):
        note = tr(
            "The balance's drift leaves up to {mass} mg in these results; interpolating the drift removes it.",
            mass=significant(left_mg, 2),
        )
        remarks.notes.append(note)
