"""The corrections that a series of cycles gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import significant
from masslab.calc.forms.words import tr
from masslab.calc.formulas.cycles import cycles_difference_mg
from masslab.calc.formulas.statistics import mean
from masslab.calc.parts.compute.air import Air, air_of
from masslab.calc.parts.compute.comparison import Comparison, Process, sensitivity_test_term, small_weights_term
from masslab.calc.parts.compute.conditions import double_weighing_check
from masslab.calc.parts.compute.doubts import doubt_outliers, doubt_strays, plausible_gap_mg
from masslab.calc.parts.compute.outcome import (
    Outcome,
    WeighingResult,
    judge_comparison,
    nominals_agree,
    weighing_checks,
    weighing_verdict,
)
from masslab.calc.parts.read.balance import Balance
from masslab.calc.parts.series import Series
from masslab.calc.parts.weights import Weight, nominal_sum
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
    outcomes = [
        judge_comparison(weighing, _comparison(inputs, air, load), inputs.series.places, remarks) for load in loads
    ]
    _doubt_readings(inputs, outcomes, remarks)
    _note_drift(inputs.series, outcomes, remarks)
    return CyclesResult(
        remarks=remarks,
        checks=weighing_checks(weighing, air, outcomes, _checks(inputs)),
        budgets=[outcome.budget for outcome in outcomes],
        verdict=weighing_verdict(outcomes, remarks) if inputs.series.finished else None,
        weighing=weighing,
        air=air,
        outcomes=outcomes,
        inputs=inputs,
        loads=loads,
    )


def _comparison(inputs: Inputs, air: Air, load: int) -> Comparison:
    weighing, tests, sensitivity = inputs.weighing, inputs.groups[load], inputs.sensitivity
    factor, mean_mg = sensitivity.factor if sensitivity else Fraction(1), inputs.series.mean_mg(load)
    small_mg = added_mg(weighing.standards), added_mg(tests)
    indicated_mg = on_scale_mg = None
    if factor is not None and mean_mg is not None:
        indicated_mg, on_scale_mg = cycles_difference_mg(mean_mg, factor, *small_mg), mean_mg * factor
    terms = [sensitivity_test_term(sensitivity, on_scale_mg, weighing.balance.repeatability_mg)] if sensitivity else []
    if any(small_mg):
        terms.append(small_weights_term(inputs.u_small_weights_mg))
    process = _process(inputs.series, load, weighing.balance, factor)
    return Comparison(
        tests, weighing.standards, weighing.basis, air, weighing.balance, indicated_mg, process, terms, weighing.style
    )


def _process(series: Series, load: int, balance: Balance, factor: Fraction | None) -> Process:
    """The balance's known s, or else that of these cycles."""
    count, s_mg = len(series.accepted), series.s_mg(load)
    if balance.repeatability_mg is None and s_mg is not None:
        return Process(s_mg * float(factor or 1), count, count - 1)
    return Process(balance.repeatability_mg, max(count, 1), balance.dof)


def _checks(inputs: Inputs) -> list[Check]:
    judging, series, least, checks = inputs.weighing.judging, inputs.series, inputs.least_cycles, []
    if least is not None:
        still_coming = len(series.accepted) < least <= len(series.standing)
        count = None if still_coming else Fraction(len(series.accepted))
        checks.append(within("cycles", judging.clause("C.4.3"), tr("Number of cycles"), count, "", low=least))
    if inputs.cycle == SEVERAL:
        rule, count = tr("Test weights in one cycle"), Fraction(len(inputs.weighing.tests))
        checks.append(within("weights-in-cycle", "OIML R 111-1 C.4.2", rule, count, "", high=MOST_IN_A_CYCLE))
    return [*checks, *double_weighing_check(judging, inputs.cycle, "ABBA", double=inputs.cycle == "ABBA")]


def _doubt_readings(inputs: Inputs, outcomes: Sequence[Outcome], remarks: Remarks) -> None:
    weighing, series, nominal_mg = inputs.weighing, inputs.series, nominal_sum(inputs.groups[0])
    gap_mg = plausible_gap_mg(nominal_mg, outcomes[0].verdict.mpe_mg if outcomes else None)
    gap_mg += added_mg([*weighing.tests, *weighing.standards])
    doubt_strays(series.readings, series.unit_mg, gap_mg, remarks, nominal_mg=nominal_mg)
    if s_mg := weighing.balance.repeatability_mg:
        doubt_outliers(series, s_mg, weighing.balance.d_mg or Fraction(0), remarks)


def _note_drift(series: Series, outcomes: Sequence[Outcome], remarks: Remarks) -> None:
    """Against the mean of its two A, only the middle of a cycle is free of drift."""
    if not series.accepted or series.pattern.interpolated:
        return
    drift_mg = mean([cycle.readings_mg[-1] - cycle.readings_mg[0] for cycle in series.accepted])
    left_mg = abs(drift_mg * (series.pattern.moment(series.pattern.compared[0]) - Fraction(1, 2)))
    U_mg = min((outcome.budget.U for outcome in outcomes if outcome.budget.U), default=None)
    if left_mg > (U_mg / 3 if U_mg else Fraction(10) ** (1 - series.places)):
        note = tr(
            "The balance's drift leaves up to {mass} mg in these results; interpolating the drift removes it.",
            mass=significant(left_mg, 2),
        )
        remarks.notes.append(note)
