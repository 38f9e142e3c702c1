"""A combination solved, with each weight's budget and verdict."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.model import terms_of, u_of
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.checks import Check
from masslab.calc.forms.rounding import places_of, plain
from masslab.calc.forms.words import InputError, tr
from masslab.calc.formulas.kinds import Varying
from masslab.calc.formulas.least_squares import Known, Observation, Solution, left_open, solve
from masslab.calc.parts.compute.evidence import (
    class_checks,
    limit_error_checks,
    limit_error_mg,
    summed_error_mg,
    uncertainty_check,
    unmet,
)
from masslab.calc.parts.compute.indicated import BALANCE_ROWS
from masslab.calc.parts.compute.terms import certificate_term, whole_u_mg
from masslab.calc.parts.weights import Weight, correction_sum
from masslab.calc.procedures.combination.checks import (
    Closure,
    agreement_checks,
    check_standard_check,
    closure_check,
    closures_of,
    doubt_comparisons,
    residuals_check,
)
from masslab.calc.procedures.combination.model import CombinationModel
from masslab.calc.procedures.combination.read import Inputs, Unknown
from masslab.calc.rules.judging import Verdict, overall


@dataclass(frozen=True)
class Solved:
    unknown: Unknown
    correction_mg: Fraction
    u_mg: float | None
    budget: Budget
    verdict: Verdict
    places: int
    checks: Sequence[Check]
    varied_on: Callable[[str], Varying]  # the correction on a basis, to first order

    def figures(self) -> dict[str, object]:
        return {
            "id": self.unknown.weight.name,
            "nominal_mg": self.unknown.weight.nominal_mg,
            "correction_mg": self.correction_mg,
            "u_mg": self.u_mg,
            "k": self.budget.k,
            "U_mg": self.budget.U,
            "mpe_mg": self.verdict.mpe_mg,
            "verdict": self.verdict.word,
        }


@dataclass(frozen=True, kw_only=True)
class CombinationResult(Result):
    inputs: Inputs
    solution: Solution | None = None
    solved: Sequence[Solved] = ()
    closures: Sequence[Closure] = ()
    suspects: Sequence[int] = ()  # the comparisons that may be wrong
    fine_places: int = 4

    def figures(self) -> dict[str, object]:
        keys = ("covariance_mg2", "residuals_mg", "dof", "s_mg", "variance_ratio")
        return {
            "basis": self.inputs.basis,
            "results": [each.figures() for each in self.solved],
            **{key: getattr(self.solution, key, None) for key in keys},
            "closures_mg": [closure.gap_mg for closure in self.closures],
            "outlier": self.suspects[0] if len(self.suspects) == 1 else None,
        }


def compute(inputs: Inputs, remarks: Remarks) -> CombinationResult:
    observations = _observations(inputs, remarks)
    if not observations:
        return CombinationResult(remarks=remarks, checks=agreement_checks(inputs), inputs=inputs)
    standards = {weight.name: _known(weight) for weight in inputs.standards}
    solution = solve(observations, [each.weight.name for each in inputs.unknowns], standards)
    places = 1 + max(places_of(plain(observation.difference_mg, 6)) for observation in observations)
    model = CombinationModel(inputs, solution)
    solved = [_judged(inputs, solution, model, place, places, remarks) for place in range(len(inputs.unknowns))]
    agreement = agreement_checks(inputs)
    if unmet(agreement):  # every weight may rest on the comparison that is to be repeated
        solved = [replace(each, verdict=replace(each.verdict, word=None)) for each in solved]
    own = [each for each in solved if not each.unknown.borrowed]

    corrections_mg = {name: known.correction_mg for name, known in standards.items()} | dict(solution.corrections_mg)
    closures = closures_of(observations, inputs.nominals_mg, corrections_mg, places)
    checks = [check for each in solved for check in each.checks]
    checks += class_checks(inputs.judging, inputs.standards, None)
    checks += agreement
    suspects = []
    if solution.dof:
        checks.append(f_test := residuals_check(solution, inputs))
        suspects = doubt_comparisons(inputs, solution, f_test, remarks)
    else:
        checks += closure_check(closures, observations)
    for each in solved:
        checks += check_standard_check(each.unknown, each.budget, each.correction_mg, each.u_mg, inputs.confidence)
    failed = unmet(checks, strict=False)
    return CombinationResult(
        remarks=remarks,
        checks=checks,
        budgets=[each.budget for each in own],
        verdict=None if failed else overall([each.verdict.word for each in own]),
        withheld=tr("No verdict, {why}", why=unmet_words(failed[0])) if failed else "",
        inputs=inputs,
        solution=solution,
        solved=solved,
        closures=closures,
        suspects=suspects,
        fine_places=places,
    )


def _observations(inputs: Inputs, remarks: Remarks) -> list[Observation]:
    """Empty until the design can be solved."""
    weights_known = None not in inputs.nominals_mg.values() and correction_sum(inputs.standards) is not None
    if remarks.problems or not inputs.unknowns or not inputs.comparisons or not weights_known:
        return []
    observations = []
    for each in inputs.comparisons:
        if each.pairing is None or each.difference_mg is None or (each.twice and not each.twice.d_mg):
            return []
        u_mg = each.u_mg or inputs.balance.repeatability_mg
        observations.append(Observation(each.pairing, each.difference_mg, float(u_mg) if u_mg else None))
    names = [each.weight.name for each in inputs.unknowns]
    if still_open := left_open([observation.pairing for observation in observations], names):
        remarks.refuse(
            inputs.spare_key, tr("the comparisons leave these weights open: {marks}", marks=", ".join(still_open))
        )
        return []
    return observations


def _known(standard: Weight) -> Known:
    u_mg = whole_u_mg(standard) or certificate_term(standard).contribution
    return Known(standard.correction_mg or Fraction(0), u_mg or None)


def _judged(
    inputs: Inputs, solution: Solution, model: CombinationModel, place: int, fine_places: int, remarks: Remarks
) -> Solved:
    judging, unknown = inputs.judging, inputs.unknowns[place]
    weight, verdict, checks = unknown.weight, Verdict(), []
    correction_mg, judged = solution.corrections_mg[weight.name], judging.weight_class and not unknown.borrowed
    basis = judging.weight_class.basis if judging.weight_class and judged and weight.volume_cm3 else inputs.basis
    varied, stated_mg = model.correction(weight, basis), weight.rebased_mg(correction_mg, inputs.basis, basis)
    budget = Budget(weight.name, terms_of(varied), value=stated_mg, style=inputs.style)
    if judging.weight_class and judged and weight.nominal_mg:
        try:
            verdict = judging.judge(
                [weight.nominal_mg], stated_mg if basis == judging.weight_class.basis else None, budget.U
            )
            checks += uncertainty_check(judging, [weight.nominal_mg], budget, weight.name)
        except InputError as error:
            remarks.refuse(f"{weight.key}.nominal", error.cause)
        checks += _shares_of_clause_16(inputs, solution, weight, varied)
    places = budget.stated[1] if budget.stated else judging.places([weight.nominal_mg])
    places = verdict.telling_places(correction_mg, fine_places if places is None else places)
    u_mg = None if solution.covariance_mg2 is None else math.sqrt(solution.covariance_mg2[place][place])
    return Solved(unknown, correction_mg, u_mg, budget, verdict, places, checks, partial(model.correction, weight))


def _shares_of_clause_16(inputs: Inputs, solution: Solution, weight: Weight, varied: Varying) -> Sequence[Check]:
    """As far as the standards and the balance reach this weight, against its own limit."""
    errors = [(solution.shares[weight.name][each.name], limit_error_mg(each)) for each in inputs.standards]
    for gain, measured in zip(solution.gains[weight.name], inputs.comparisons, strict=True):
        if measured.weighed and (small := measured.weighed.indicated.small_weights):
            errors.append((2 * gain, small.contribution))
    return limit_error_checks(
        inputs.judging, [weight], summed_error_mg(errors), u_of(varied, (*BALANCE_ROWS, "comparisons"))
    )
