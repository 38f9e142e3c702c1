"""A comparison judged and rounded: one entry of a result's `results`."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.checks import Check
from masslab.calc.forms.rounding import fixed, mass_text
from masslab.calc.forms.words import InputError, tr
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.compute.comparison import Comparison
from masslab.calc.parts.compute.conditions import buoyancy_check, closing_checks, density_checks, equipment_checks
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import Weight, names_of, nominal_sum
from masslab.calc.rules.judging import Verdict, overall


@dataclass(frozen=True)
class Outcome:
    comparison: Comparison
    budget: Budget
    verdict: Verdict
    places: int  # of the correction
    fine_places: int  # of the figures that lead to it
    judged_basis: str
    checks: Sequence[Check]

    @property
    def name(self) -> str:
        return names_of(self.comparison.tests)

    def correction_text(self, basis: str = "") -> str:
        return fixed(self.comparison.correction_on(basis or self.comparison.basis), self.places, signed=True)

    def fine(self, mass_mg: Fraction | None) -> str:
        return fixed(mass_mg, self.fine_places, signed=True)

    def figures(self) -> dict[str, object]:
        comparison = self.comparison
        return {
            "id": " + ".join(weight.id for weight in comparison.tests),
            "nominal_mg": nominal_sum(comparison.tests),
            "indicated_difference_mg": comparison.indicated_mg,
            "buoyancy_mg": comparison.buoyancy_mg,
            "difference_mg": comparison.difference_mg,
            "correction_mg": comparison.correction_mg,
            "vacuum_correction_mg": comparison.correction_on("vacuum"),
            "conventional_correction_mg": comparison.correction_on("conventional"),
            "u_mg": self.budget.u_c,
            "k": self.budget.k,
            "U_mg": self.budget.U,
            "mpe_mg": self.verdict.mpe_mg,
            "lower_limit_mg": self.verdict.low_mg,
            "upper_limit_mg": self.verdict.high_mg,
            "verdict": self.verdict.word,
        }


@dataclass(frozen=True, kw_only=True)
class WeighingResult(Result):
    """The result of any method that compares weights."""

    weighing: Weighing
    air: Air
    outcomes: Sequence[Outcome] = ()

    def figures(self) -> dict[str, object]:
        rules = self.weighing.judging.rules
        results = [outcome.figures() for outcome in self.outcomes]
        named = {"basis": self.weighing.basis, "rules": rules.name if rules else None}
        return {**named, **self.air.figures(), "results": results}


def nominals_agree(tests: Sequence[Weight], standards: Sequence[Weight], remarks: Remarks) -> bool:
    """False also while either sum is unknown."""
    test_mg, standard_mg = nominal_sum(tests), nominal_sum(standards)
    if test_mg is None or standard_mg is None:
        return False
    if test_mg != standard_mg:
        cause = tr(
            "the nominal sums differ: {standard} of standards against {test} under test",
            standard=mass_text(standard_mg),
            test=mass_text(test_mg),
        )
        remarks.refuse(f"{standards[-1].key}.nominal", cause)
    return test_mg == standard_mg


def judge_comparison(weighing: Weighing, comparison: Comparison, fine_places: int, remarks: Remarks) -> Outcome:
    """`fine_places` is what the balance resolves."""
    judging, tests = weighing.judging, comparison.tests
    budget = comparison.difference_budget() if weighing.difference_only else comparison.budget()
    nominals = [weight.nominal_mg for weight in tests if weight.nominal_mg]
    judged_basis = judging.weight_class.basis if judging.weight_class else comparison.basis
    judged_mg, verdict = comparison.correction_on(judged_basis), Verdict()
    if nominals and not weighing.difference_only:
        try:
            verdict = judging.judge(nominals, judged_mg, budget.U)
        except InputError as error:
            remarks.refuse(f"{tests[0].key}.nominal", error.cause)
    places = budget.stated[1] if budget.stated else judging.places(nominals)
    places = verdict.telling_places(judged_mg, fine_places if places is None else places)
    checks = [*_checks(weighing, comparison), *judging.uncertainty_check(verdict, budget.U, names_of(tests))]
    return Outcome(comparison, budget, verdict, places, max(fine_places, places + 1), judged_basis, checks)


def _checks(weighing: Weighing, comparison: Comparison) -> list[Check]:
    judging, tests, name = weighing.judging, comparison.tests, names_of(comparison.tests)
    buoyancy = buoyancy_check(judging, tests, comparison.buoyancy_mg, name)
    if weighing.difference_only:
        return [*equipment_checks(judging, tests, (), weighing.balance, name), *buoyancy]
    return [
        *equipment_checks(judging, tests, comparison.standards, weighing.balance, name),
        *density_checks(judging, tests, known=all(weight.described for weight in tests)),
        *buoyancy,
    ]


def all_measured(outcomes: Sequence[Outcome], remarks: Remarks) -> bool:
    known = all(outcome.comparison.difference_mg is not None for outcome in outcomes)
    return bool(outcomes) and known and not remarks.problems


def weighing_verdict(outcomes: Sequence[Outcome], remarks: Remarks) -> str | None:
    return overall([outcome.verdict.word for outcome in outcomes]) if all_measured(outcomes, remarks) else None


def weighing_checks(weighing: Weighing, air: Air, outcomes: Sequence[Outcome], own: Sequence[Check]) -> list[Check]:
    """Those of each outcome, then the method's `own`, then the room and the validities."""
    return [*(check for outcome in outcomes for check in outcome.checks), *own, *closing_checks(weighing, air)]
