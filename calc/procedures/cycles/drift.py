"""Drift within a job's AB1…BnA cycle. Against the mean of its two A, only the middle weight is free of it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Term
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import exact
from masslab.calc.forms.words import tr
from masslab.calc.formulas.statistics import mean
from masslab.calc.parts.compute.outcome import Outcome
from masslab.calc.parts.series import Series
from masslab.calc.procedures.cycles.read import Inputs

_BY_CHANCE = 3.3 * math.sqrt(2)  # the most by which two A differ, in σ of one reading, at 99.9 %


def _drifts_mg(series: Series) -> list[Fraction]:
    return [cycle.readings_mg[-1] - cycle.readings_mg[0] for cycle in series.accepted]


def left_by_drift_mg(series: Series, load: int) -> Fraction:
    """In the difference of that load, if the drift is steady."""
    if not series.accepted or series.pattern.interpolated:
        return Fraction(0)
    return abs(mean(_drifts_mg(series)) * (series.pattern.moment(series.pattern.compared[load]) - Fraction(1, 2)))


def _by_chance_mg(inputs: Inputs) -> float:
    balance = inputs.weighing.balance
    known = balance.known_s("ABA")
    return _BY_CHANCE * (known.sigma_mg if known else 0) + float(balance.d_mg or 0)


def _applies(inputs: Inputs) -> bool:
    return inputs.weighing.in_job and len(inputs.groups) > 1 and bool(inputs.series.accepted)


def drift_term(inputs: Inputs, load: int) -> Term | None:
    """A bias that is known and not corrected counts whole, as a standard uncertainty. Scatter is counted already."""
    left_mg = left_by_drift_mg(inputs.series, load)
    if not (_applies(inputs) and left_mg and abs(mean(_drifts_mg(inputs.series))) > _by_chance_mg(inputs)):
        return None
    return Term("drift", tr("Drift within the cycle"), left_mg)


def _hangs_on_drift(inputs: Inputs, outcome: Outcome) -> bool:
    correction_mg, U_mg = outcome.comparison.correction_on(outcome.judged_basis), outcome.budget.U
    if not outcome.comparison.indicated.drift or correction_mg is None or U_mg is None or not outcome.verdict.word:
        return False
    return inputs.weighing.judging.leaves_open(outcome.verdict, correction_mg, U_mg)


def drift_check(inputs: Inputs, outcomes: Sequence[Outcome]) -> list[Check]:
    """A slip in either A looks like drift, and would spoil every weight. No verdict may hang on a drift either."""
    limit_mg = inputs.weighing.judging.limit_mg([weight.nominal_mg for weight in inputs.groups[0]])
    if not (_applies(inputs) and limit_mg):
        return []
    drift_mg, most_mg = max(map(abs, _drifts_mg(inputs.series))), exact(_by_chance_mg(inputs))
    if not any(_hangs_on_drift(inputs, outcome) for outcome in outcomes):
        most_mg = max(most_mg, limit_mg / 3)
    check = within("drift", "", tr("The two A of a cycle agree"), drift_mg, "mg", high=most_mg)
    return [replace(check, essential=True, advice=tr("Correct a mistyped reading, or weigh it again."))]
