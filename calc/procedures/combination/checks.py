"""What a combination can say of its own soundness: closure, residuals and check standards."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.checks import Check, confidence_clause, within
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import tr
from masslab.calc.formulas.balances import agreement_limit_mg
from masslab.calc.formulas.distributions import f_quantile, t_quantile
from masslab.calc.formulas.least_squares import Observation, Solution, is_outlier
from masslab.calc.procedures.combination.read import Inputs, Unknown

_OUTLYING = 3.0  # standard deviations of a residual
CLOSURE_CLAUSE = "JJG 99-1990 24.1.1 (7)"


@dataclass(frozen=True)
class Closure:
    """Eq. 7: a decade's weights and b add up to the weight above them, with the corrections as they are stated."""

    observation: Observation
    parts_mg: Sequence[Fraction]
    head_mg: Fraction
    places: int

    @property
    def total_mg(self) -> Fraction:
        return sum((round(part_mg, self.places) for part_mg in self.parts_mg), self.observation.difference_mg)

    @property
    def gap_mg(self) -> Fraction:
        return self.total_mg - round(self.head_mg, self.places)


def closures_of(
    observations: Sequence[Observation],
    nominals_mg: Mapping[str, Fraction | None],
    corrections_mg: Mapping[str, Fraction],
    places: int,
) -> list[Closure]:
    closures = []
    for observation in observations:
        plus, minus = observation.pairing.plus, observation.pairing.minus
        heads_a_decade = len(plus) == 1 and plain(nominals_mg[plus[0]]).strip("0.") == "1"
        if heads_a_decade:
            closures.append(
                Closure(observation, [corrections_mg[name] for name in minus], corrections_mg[plus[0]], places)
            )
    return closures


def closure_check(closures: Sequence[Closure], observations: Sequence[Observation]) -> list[Check]:
    """Within 3 in the last digit, or half a digit for each term where there are more."""
    if not closures:
        return []
    terms = max(len(each.pairing.minus) for each in observations)
    allowed_mg = Fraction(max(3, terms // 2 + 1), 10 ** closures[0].places)
    worst_mg = max(abs(closure.gap_mg) for closure in closures)
    return [within("closure", CLOSURE_CLAUSE, tr("Closure"), worst_mg, "mg", high=allowed_mg)]


def agreement_check(
    first_mg: Fraction, second_mg: Fraction, d_mg: Fraction, max_mg: Fraction | None, subject: str
) -> Check:
    """The handbook's example 9, after JJG 99-1972: two people's a of one comparison."""
    rule, limit_mg = tr("The two differences agree"), agreement_limit_mg(d_mg, max_mg)
    check = within("agreement", "JJG 99-1972", rule, abs(first_mg - second_mg), "mg", high=limit_mg, subject=subject)
    return replace(check, essential=True, advice=tr("Both weigh this comparison again."))


def agreement_checks(inputs: Inputs) -> list[Check]:
    checks = []
    for number, twice in enumerate((each.twice for each in inputs.comparisons), 1):
        if twice and twice.first_mg is not None and twice.second_mg is not None and twice.d_mg:
            checks.append(agreement_check(twice.first_mg, twice.second_mg, twice.d_mg, twice.max_mg, f"b{number}"))
    return checks


def residuals_check(solution: Solution, inputs: Inputs) -> Check:
    limit, rule = (
        f_quantile(inputs.confidence, solution.dof, inputs.balance.dof),
        tr("Residuals agree with the known s"),
    )
    return within("f-test", confidence_clause("F", inputs.confidence), rule, solution.variance_ratio, "", high=limit)


def doubt_comparisons(inputs: Inputs, solution: Solution, f_test: Check, remarks: Remarks) -> list[int]:
    """The places of those with the worst residual, if that is too large."""
    sizes = [abs(size or 0.0) for size in solution.normalised]
    worst = max(sizes)
    if solution.variance_ratio is None:
        too_large = is_outlier(worst, solution.dof, len(sizes), inputs.confidence)
    else:
        too_large = worst > _OUTLYING or not f_test.passed
    if not too_large:
        return []
    suspects = [place for place, size in enumerate(sizes) if math.isclose(size, worst, rel_tol=1e-6)]
    doubt = tr("one of the marked comparisons is wrong")
    if len(suspects) == 1:
        doubt = tr("this comparison disagrees with the others")
    for place in suspects:
        remarks.doubts[f"{inputs.comparisons[place].key}.difference"] = doubt
    return suspects


def check_standard_check(
    unknown: Unknown, budget: Budget, correction_mg: Fraction, u_mg: float | None, confidence: float
) -> list[Check]:
    if unknown.accepted_mg is None:
        return []
    u_apart_mg = math.hypot(budget.u_c or u_mg or 0.0, unknown.u_accepted_mg or 0)
    t = None if u_mg is None or not u_apart_mg else abs(float(correction_mg - unknown.accepted_mg)) / u_apart_mg
    limit = t_quantile(confidence, budget.dof or min(term.dof for term in budget.terms))
    rule = tr("Check standard agrees with its accepted value")
    return [within("t-test", confidence_clause("t", confidence), rule, t, "", high=limit, subject=unknown.weight.name)]
