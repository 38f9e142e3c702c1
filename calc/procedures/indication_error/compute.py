"""The mean error of a series of indications, and its uncertainty."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.rounding import exact, mass_text
from masslab.calc.forms.words import tr
from masslab.calc.formulas.balances import class_standard_u_mg, grade_standard_u_mg, indication_error_mg
from masslab.calc.formulas.statistics import mean, pooled_standard_deviation, standard_deviation
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS
from masslab.calc.parts.compute.conditions import capacity_check, validity_checks
from masslab.calc.parts.compute.doubts import doubt_strays, plausible_gap_mg
from masslab.calc.parts.compute.evidence import dues_of
from masslab.calc.parts.compute.terms import resolution_term
from masslab.calc.parts.weights import Weight, correction_sum, known_mass_mg, nominal_sum
from masslab.calc.procedures.balance_error import is_within, supported_verdict
from masslab.calc.procedures.indication_error.conditions import (
    FIRST_READINGS,
    division_checks,
    first_readings_check,
    room_checks,
)
from masslab.calc.procedures.indication_error.read import Inputs

_ROUTINE_READINGS = 6  # as in the published examples
_K = 2  # they use it whatever the degrees of freedom
_ROOT_3 = HALF_WIDTH_DIVISORS["rectangular"]
_PLAUSIBLE_INTERVALS = 100  # a coarse balance may be this many d off without a doubt


@dataclass(frozen=True, kw_only=True)
class IndicationResult(Result):
    inputs: Inputs
    errors_mg: Sequence[Fraction]
    mean_mg: Fraction | None
    s_mg: float | None  # of this series
    s_pooled_mg: float | None  # of the earlier series, or else of this one
    repeats: int
    finished: bool

    @property
    def budget(self) -> Budget:
        return self.budgets[0]

    @property
    def load_mg(self) -> Fraction | None:
        """Nominal."""
        return nominal_sum(self.inputs.standards)

    def figures(self) -> dict[str, object]:
        contributions_mg = {term.name: term.contribution for term in self.budget.terms}
        return {
            "load_mg": self.load_mg,
            "errors_mg": self.errors_mg,
            "mean_mg": self.mean_mg,
            "s_mg": self.s_mg,
            "s_pooled_mg": self.s_pooled_mg,
            "repeats": self.repeats,
            "u_repeatability_mg": contributions_mg["repeatability"],
            "u_standard_mg": contributions_mg["standard"],
            "u_c_mg": self.budget.u_c,
            "k": self.budget.k,
            "U_mg": self.budget.U,
            "division_errors": self.inputs.conditions.division_errors(self.inputs.balance.d_mg),
            "verdict": self.verdict,
        }


def compute(inputs: Inputs, remarks: Remarks) -> IndicationResult:
    errors_mg = _errors_mg(inputs, remarks)
    count = len(errors_mg)
    mean_mg = mean(errors_mg) if errors_mg else None
    s_mg = standard_deviation(errors_mg)
    s_pooled_mg = pooled_standard_deviation(inputs.earlier_s_mg) if inputs.earlier_s_mg else s_mg
    usual = FIRST_READINGS if inputs.conditions.first_verification else _ROUTINE_READINGS
    repeats = inputs.repeats or min(usual, count or usual)
    dof = math.inf if inputs.earlier_s_mg else max(1, count - 1)
    repeatability = Term("repeatability", tr("Repeatability"), s_pooled_mg, divisor=math.sqrt(repeats), dof=dof)
    budget = _budget(inputs, repeatability, mean_mg, remarks)
    uncovered = [weight for weight in inputs.standards if weight.at_nominal and not _counts_its_mpe(inputs, weight)]
    if inputs.are_indications and uncovered:
        remarks.notes.append(tr("A standard is used at its nominal value: U does not cover its own deviation."))

    finished = count >= inputs.wanted_readings and not remarks.problems
    checks = [
        *capacity_check(nominal_sum(inputs.standards), inputs.balance),
        *validity_checks(inputs.date, dues_of(inputs.standards), inputs.balance),
        *room_checks(inputs.conditions),
    ]
    if finished:
        rule = tr("As many readings as the budget assumes")
        checks.append(within("repeats", "u = s/√n", rule, Fraction(count), "", low=repeats))
        checks += first_readings_check(inputs.conditions, count)
    division = division_checks(inputs.conditions, inputs.balance.d_mg)
    passed = _passes(is_within(mean_mg, inputs.limit_mg), division) if finished else None
    return IndicationResult(
        remarks=remarks,
        checks=[*checks, *division],
        budgets=[budget],
        verdict=supported_verdict(passed, checks, remarks),
        inputs=inputs,
        errors_mg=errors_mg,
        mean_mg=mean_mg,
        s_mg=s_mg,
        s_pooled_mg=s_pooled_mg,
        repeats=repeats,
        finished=finished,
    )


def _passes(error_within: bool | None, division: Sequence[Check]) -> bool | None:
    """Either test can fail the balance. A test of the division that was begun must be finished."""
    answers = [error_within, *(check.passed for check in division)]
    if False in answers:
        return False
    return None if None in answers else True


def _errors_mg(inputs: Inputs, remarks: Remarks) -> list[Fraction]:
    """One for each reading; none until the unit and the load are known."""
    load_mg = known_mass_mg(inputs.standards)
    if not inputs.unit_mg or not load_mg:
        return []
    if inputs.are_indications and correction_sum(inputs.standards) is None:
        return []
    values_mg = [reading.value * inputs.unit_mg for reading in inputs.readings]
    errors_mg = [indication_error_mg(each, load_mg) for each in values_mg] if inputs.are_indications else values_mg
    _doubt_readings(inputs, errors_mg, load_mg, remarks)
    return errors_mg


def _doubt_readings(inputs: Inputs, errors_mg: Sequence[Fraction], load_mg: Fraction, remarks: Remarks) -> None:
    d_mg = inputs.balance.d_mg or Fraction(0)
    gap_mg = max(plausible_gap_mg(load_mg, inputs.limit_mg), _PLAUSIBLE_INTERVALS * d_mg)
    if inputs.are_indications:
        doubt_strays(inputs.readings, inputs.unit_mg, gap_mg, remarks)
    for reading, error_mg in zip(inputs.readings, errors_mg, strict=True):
        if abs(error_mg) > max(gap_mg, load_mg / 10):
            remarks.doubts[reading.key] = tr("an error of {mass}: wrong load or unit?", mass=mass_text(error_mg))


def _budget(inputs: Inputs, repeatability: Term, mean_mg: Fraction | None, remarks: Remarks) -> Budget:
    terms = [repeatability, _standard_term(inputs)]
    resolution = resolution_term(inputs.balance.d_mg)
    if inputs.with_resolution:
        terms.append(resolution)
    elif repeatability.value is not None and resolution.variance > sum(term.variance for term in terms):
        remarks.notes.append(tr("The resolution would be the largest term, but it is not in the budget."))
    title = tr("Indication error at {load}", load=mass_text(nominal_sum(inputs.standards)))
    return Budget(title, terms, value=mean_mg, fixed_k=_K, style=inputs.style)


def _counts_its_mpe(inputs: Inputs, weight: Weight) -> bool:
    """Where errors are typed no correction is asked for, so a U says that the certified mass was used."""
    if inputs.u_at_nominal != "rectangular" or not weight.at_nominal:
        return False
    return inputs.are_indications or weight.U_mg is None


def _standard_term(inputs: Inputs) -> Term:
    """Standards that are on the pan together are fully correlated, so their uncertainties add linearly."""
    standards, needs = inputs.standards, tr("U or class of the standard")
    if standards and all(_counts_its_mpe(inputs, weight) for weight in standards):
        mpe_mg = known_sum([weight.class_error_mg for weight in standards])
        return Term("standard", tr("Standard"), mpe_mg, "mg", "rectangular", _ROOT_3, sensitivity=-1, needs=needs)
    u_mg = known_sum([_standard_u_mg(inputs, weight) for weight in standards])
    U_mg = None if u_mg is None else _K * u_mg
    return Term("standard", tr("Standard"), U_mg, divisor=_K, sensitivity=-1, needs=needs)


def _standard_u_mg(inputs: Inputs, weight: Weight) -> Fraction | None:
    if weight.class_error_mg is not None and _counts_its_mpe(inputs, weight):
        return exact(weight.class_error_mg / _ROOT_3)
    if weight.U_mg is not None:
        return weight.U_mg / weight.k
    if weight.weight_class is None or weight.class_error_mg is None:
        return None
    if weight.weight_class.is_grade:
        return grade_standard_u_mg(weight.class_error_mg)
    return class_standard_u_mg(weight.class_error_mg)
