"""A combination solved, with each weight's budget and verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import places_of, plain
from masslab.calc.forms.words import InputError, tr
from masslab.calc.formulas.least_squares import Known, Observation, Solution, left_open, solve
from masslab.calc.formulas.mass import buoyant_air_mg_cm3
from masslab.calc.parts.compute.comparison import standard_terms, standard_volume_term, test_volume_term
from masslab.calc.parts.weights import Weight, correction_sum
from masslab.calc.procedures.combination.checks import (
    Closure,
    check_standard_check,
    closure_check,
    closures_of,
    doubt_comparisons,
    residuals_check,
)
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
        return CombinationResult(remarks=remarks, inputs=inputs)
    standards = {weight.name: _known(weight) for weight in inputs.standards}
    solution = solve(observations, [each.weight.name for each in inputs.unknowns], standards)
    places = 1 + max(places_of(plain(observation.difference_mg, 6)) for observation in observations)
    solved = [_judged(inputs, solution, place, places, remarks) for place in range(len(inputs.unknowns))]
    own = [each for each in solved if not each.unknown.borrowed]

    corrections_mg = {name: known.correction_mg for name, known in standards.items()} | dict(solution.corrections_mg)
    closures = closures_of(observations, inputs.nominals_mg, corrections_mg, places)
    checks = [check for each in solved for check in each.checks]
    suspects = []
    if solution.dof:
        checks.append(f_test := residuals_check(solution, inputs.balance))
        suspects = doubt_comparisons(inputs.comparisons, solution, f_test, remarks)
    else:
        checks += closure_check(closures, observations)
    for each in solved:
        checks += check_standard_check(each.unknown, each.budget, each.correction_mg, each.u_mg)
    return CombinationResult(
        remarks=remarks,
        checks=checks,
        budgets=[each.budget for each in own],
        verdict=overall([each.verdict.word for each in own]),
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
        if each.pairing is None or each.difference_mg is None:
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


def _standard_terms(weight: Weight) -> list[Term]:
    terms = standard_terms([weight])
    return terms[:1] if weight.u_is_whole else terms


def _known(standard: Weight) -> Known:
    u_mg = math.hypot(*(term.contribution or 0.0 for term in _standard_terms(standard)))
    return Known(standard.correction_mg or Fraction(0), u_mg or None)


def _budget(inputs: Inputs, solution: Solution, weight: Weight) -> Budget:
    shares, terms = solution.shares[weight.name], []
    for standard in inputs.standards:
        terms += [replace(term, sensitivity=shares[standard.name]) for term in _standard_terms(standard)]
    # Standards calibrated together are correlated.
    certified = [place for place, term in enumerate(terms) if term.name == "standard"]
    correlations = {(i, j): 1.0 for i in certified for j in certified if i < j}
    u_mg = None if solution.u_weighings_mg is None else solution.u_weighings_mg[weight.name]
    dof = math.inf if solution.variance_ratio is not None or not solution.dof else solution.dof
    terms.append(Term("comparisons", tr("Comparisons"), u_mg, dof=dof, needs=tr("u of each comparison")))
    if inputs.air_mg_cm3:  # a volume's error is the same in every comparison, so it is added once
        buoyant = buoyant_air_mg_cm3(inputs.air_mg_cm3, inputs.basis)
        terms.append(test_volume_term([weight], buoyant))
        for standard in inputs.standards:
            term = standard_volume_term([standard], buoyant, inputs.basis)
            terms.append(replace(term, sensitivity=term.sensitivity * shares[standard.name]))
    correction_mg = solution.corrections_mg[weight.name]
    return Budget(weight.name, terms, value=correction_mg, correlations=correlations, style=inputs.style)


def _judged(inputs: Inputs, solution: Solution, place: int, fine_places: int, remarks: Remarks) -> Solved:
    judging, unknown = inputs.judging, inputs.unknowns[place]
    weight, verdict, checks = unknown.weight, Verdict(), []
    correction_mg, budget = solution.corrections_mg[weight.name], _budget(inputs, solution, weight)
    if judging.weight_class and weight.nominal_mg and not unknown.borrowed:
        judged_mg = weight.rebased_mg(correction_mg, inputs.basis, judging.weight_class.basis)
        try:
            verdict = judging.judge([weight.nominal_mg], judged_mg, budget.U)
        except InputError as error:
            remarks.refuse(f"{weight.key}.nominal", error.cause)
        checks = [
            *judging.uncertainty_check(verdict, budget.U, weight.name),
            *_standards_check(inputs, solution, weight),
        ]
    places = budget.stated[1] if budget.stated else judging.places([weight.nominal_mg])
    places = verdict.telling_places(correction_mg, fine_places if places is None else places)
    u_mg = None if solution.covariance_mg2 is None else math.sqrt(solution.covariance_mg2[place][place])
    return Solved(unknown, correction_mg, u_mg, budget, verdict, places, checks)


def _standards_check(inputs: Inputs, solution: Solution, weight: Weight) -> list[Check]:
    """JJG 99-1990, 16: the standards' limit error, as far as it reaches this weight."""
    judging, shares = inputs.judging, solution.shares[weight.name]
    limit_mg = judging.limit_mg([weight.nominal_mg])
    if not limit_mg or not judging.rules or judging.rules.uses_uncertainty:
        return []
    error_mg = None
    if all(standard.limit_error_mg is not None for standard in inputs.standards):
        error_mg = sum(abs(shares[each.name]) * float(each.limit_error_mg or 0) for each in inputs.standards)
    rule = tr("Limit error of the standards")
    return [within("standards", judging.clause("16"), rule, error_mg, "mg", high=limit_mg / 3, subject=weight.name)]
