"""A comparison judged and rounded: one entry of a result's `results`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.model import Model
from masslab.calc.evaluation.remembering import remembering_last
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import fixed, mass_text, significant
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.formulas.scatter import variance_ratio_limit
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.compute.comparison import Comparison
from masslab.calc.parts.compute.conditions import buoyancy_check, capacity_check, closing_checks, density_checks
from masslab.calc.parts.compute.evidence import equipment_checks, uncertainty_check, unmet
from masslab.calc.parts.compute.scatter import Scatter
from masslab.calc.parts.read.balance import KnownS
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import Weight, names_of, nominal_sum, note_lacking_heights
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
    sent_back: bool  # its readings scatter too much for a verdict

    @property
    def failures(self) -> int:
        """Of the scatter test, with those that a correction or a rejected cycle has since put right."""
        tested = self.comparison.indicated.tested
        earlier = tested[0].earlier_failures(tested[1]) if tested else 0
        return earlier + 1 if self.sent_back else earlier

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
            **({} if comparison.gradient_mg is None else {"centre_of_mass_mg": comparison.gradient_mg}),
            "difference_mg": comparison.difference_mg,
            "correction_mg": comparison.correction_mg,
            "vacuum_correction_mg": comparison.correction_on("vacuum"),
            "conventional_correction_mg": comparison.correction_on("conventional"),
            "u_mg": self.budget.u_c,
            "k": self.budget.k,
            "U_mg": self.budget.U,
            "U_basis": self.judged_basis,
            "mpe_mg": self.verdict.mpe_mg,
            "lower_limit_mg": self.verdict.low_mg,
            "upper_limit_mg": self.verdict.high_mg,
            "verdict": None if self.sent_back else self.verdict.word,
            "sent_back": self.sent_back,
        }


@dataclass(frozen=True, kw_only=True)
class WeighingResult(Result):
    """The result of any method that compares weights."""

    weighing: Weighing
    air: Air
    outcomes: Sequence[Outcome] = ()

    @property
    def sent_back(self) -> bool:
        return any(outcome.sent_back for outcome in self.outcomes)

    def verdict_on(self, outcome: Outcome) -> str | None:
        """What the form may say of it."""
        return None if unmet(self.checks_on(outcome), strict=self.weighing.in_job) else outcome.verdict.word

    def checks_on(self, outcome: Outcome) -> list[Check]:
        """Its own, and those of the sheet as a whole."""
        of_others = {id(check) for other in self.outcomes if other is not outcome for check in other.checks}
        of_others -= set(map(id, outcome.checks))  # two outcomes may share one
        return [check for check in self.checks if id(check) not in of_others]

    def figures(self) -> dict[str, object]:
        rules = self.weighing.judging.rules
        results = [outcome.figures() for outcome in self.outcomes]
        named = {"basis": self.weighing.basis, "rules": rules.name if rules else None}
        return {**named, **self.air.figures(), "results": results}


def was_sent_back(result: Result) -> bool:
    return isinstance(result, WeighingResult) and result.sent_back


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
    """U is on the basis that the class is judged on. `fine_places` is what the balance resolves."""
    comparison, budget, verdict, judged_basis, checks, sent_back, found = _judged(weighing, comparison)
    remarks.take_in(found)
    nominals = [weight.nominal_mg for weight in comparison.tests if weight.nominal_mg]
    places = budget.stated[1] if budget.stated else weighing.judging.places(nominals)
    places = verdict.telling_places(comparison.correction_on(judged_basis), fine_places if places is None else places)
    return Outcome(comparison, budget, verdict, places, max(fine_places, places + 1), judged_basis, checks, sent_back)


class _Judged(NamedTuple):
    """An outcome before it is rounded. It stays the same until the reading that completes a difference."""

    comparison: Comparison
    budget: Budget
    verdict: Verdict
    basis: str
    checks: Sequence[Check]
    sent_back: bool
    remarks: Remarks


@remembering_last
def _judged(weighing: Weighing, comparison: Comparison) -> _Judged:
    judging, tests, remarks = weighing.judging, comparison.tests, Remarks()
    judged_basis = judging.weight_class.basis if judging.weight_class else comparison.basis
    nominals = [weight.nominal_mg for weight in tests if weight.nominal_mg]
    budget = comparison.difference_budget() if weighing.difference_only else comparison.budget(judged_basis)
    judged_mg, verdict = comparison.correction_on(judged_basis), Verdict()
    checks = _checks(weighing, comparison)
    note_lacking_heights([*tests, *comparison.standards], remarks)
    if nominals and not weighing.difference_only:
        try:
            verdict = judging.judge(nominals, judged_mg, budget.U)
            checks += uncertainty_check(judging, nominals, budget, names_of(tests))
        except InputError as error:
            remarks.refuse(f"{tests[0].key}.nominal", error.cause)
    sent_back = comparison.indicated.scatters and not _survives(weighing, checks, verdict, judged_mg, budget)
    checks += _scatter_check(comparison, remarks, sent_back=sent_back)
    return _Judged(comparison, budget, verdict, judged_basis, checks, sent_back, remarks)


def _checks(weighing: Weighing, comparison: Comparison) -> list[Check]:
    judging, tests, name = weighing.judging, comparison.tests, names_of(comparison.tests)
    checks = capacity_check(nominal_sum(tests), weighing.balance, name)
    if not weighing.difference_only:  # a combination shares these out itself
        checks += equipment_checks(judging, tests, comparison.standards, comparison.indicated)
        checks += density_checks(judging, tests, known=all(weight.described for weight in tests))
    return [*checks, *buoyancy_check(judging, tests, comparison.buoyancy_mg, name)]


def _survives(
    weighing: Weighing, checks: Sequence[Check], verdict: Verdict, judged_mg: Fraction | None, budget: Budget
) -> bool:
    """Whether a verdict stands even with the scatter that was observed. A comparison cannot know that by itself."""
    if not weighing.difference_only and not weighing.judging.weight_class:
        return True  # none is asked for
    if weighing.difference_only or judged_mg is None or budget.U is None or verdict.word is None:
        return False
    too_wide = any(check.passed is False for check in checks if check.name in ("balance", "uncertainty"))
    return not too_wide and not weighing.judging.leaves_open(verdict, judged_mg, budget.U)


def _scatter_check(comparison: Comparison, remarks: Remarks, *, sent_back: bool) -> list[Check]:
    """It applies where there is redundancy. It fails only where the wider U that follows will not do."""
    tested = comparison.indicated.tested
    if tested is None or not tested[0].dof:
        return []
    scatter, known = tested
    check = replace(scatter_check(scatter, known), subject=names_of(comparison.tests))
    if not comparison.indicated.scatters:
        return [replace(check, passed=True)]
    doubt_scatter(scatter, known, remarks, sent_back=sent_back)
    if sent_back:
        return [replace(check, passed=False)]
    return [replace(check, rule=tr("Scatter beyond the known s, and allowed for in U"), limit="", passed=True)]


def scatter_check(scatter: Scatter, known: KnownS) -> Check:
    limit = variance_ratio_limit(scatter.dof, known.dof)
    check = within("scatter", "F, 99.9 %", tr("Scatter agrees with the known s"), scatter.ratio(known), "", high=limit)
    return replace(check, essential=True, advice=tr("Correct a mistyped reading, or weigh it again."))


def doubt_scatter(scatter: Scatter, known: KnownS, remarks: Remarks, *, sent_back: bool) -> None:
    times, suspects = significant(math.sqrt(scatter.ratio(known)), 2), scatter.suspects(known)
    found = tr("the readings scatter {times} times the known s", times=times)
    if len(suspects) == 1:
        found = joined([found, tr("this one is the likeliest")], "; ")
    elif suspects:
        found = joined([found, tr("the likeliest are marked")], "; ")
    then = tr("Correct it or weigh again.") if sent_back else tr("U allows for that.")
    if not suspects:
        remarks.notes.append(tr("No one reading stands out, but {found}. {then}", found=found, then=then))
    for key in suspects:
        remarks.doubts[key] = tr("{state}. {advice}", state=found, advice=then)


def all_measured(outcomes: Sequence[Outcome], remarks: Remarks) -> bool:
    known = all(outcome.comparison.difference_mg is not None for outcome in outcomes)
    return bool(outcomes) and known and not remarks.problems


def withheld_words(weighing: Weighing, checks: Sequence[Check]) -> Words:
    """Why a finished weighing that gives no verdict gives none."""
    if weighing.difference_only:
        return ""
    if not weighing.judging.weight_class or not weighing.judging.verification:
        return tr("No verdict: it needs rules, a grade or class, and the kind of verification.")
    failed_first = sorted(unmet(checks), key=lambda check: (check.passed is None, check.name != "uncertainty"))
    return tr("No verdict, {why}", why=unmet_words(failed_first[0])) if failed_first else ""


def conclusion(weighing: Weighing, word: str | None, checks: Sequence[Check]) -> tuple[str | None, Words]:
    """The verdict that a finished weighing supports, or else why there is none."""
    if word and not unmet(checks, strict=weighing.in_job):
        return word, ""
    return None, withheld_words(weighing, checks)


def weighing_conclusion(
    weighing: Weighing, outcomes: Sequence[Outcome], checks: Sequence[Check], remarks: Remarks
) -> tuple[str | None, Words]:
    if not all_measured(outcomes, remarks):
        return None, ""
    if weighing.in_job and weighing.balance.repeatability_mg is None and outcomes[0].comparison.indicated.scatter:
        return None, tr("The balance has no known s, so the job pools one from its sheets and gives the verdict.")
    return conclusion(weighing, overall([outcome.verdict.word for outcome in outcomes]), checks)


def weighing_checks(weighing: Weighing, air: Air, outcomes: Sequence[Outcome], own: Sequence[Check]) -> list[Check]:
    """Those of each outcome, then the method's `own`, then the room and the validities."""
    return [*(check for outcome in outcomes for check in outcome.checks), *own, *closing_checks(weighing, air)]


def model_of(weighing: Weighing, outcome: Outcome) -> Model:
    """The one that its budget comes from."""
    if weighing.difference_only:
        return outcome.comparison.exact_volumes_difference
    return partial(outcome.comparison.correction, basis=outcome.judged_basis)
