"""What becomes of each weight of a job (JJG 99-1990, 6, 7, 9.1.1, 25 and 29)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import takewhile

from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.model import linear, terms_of
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.rounding import fixed, places_for
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.formulas.distributions import t_quantile
from masslab.calc.formulas.kinds import Varying
from masslab.calc.formulas.scatter import CONFIDENCE
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.keys import DEFECTS, REPAIRS
from masslab.calc.jobs.plan.volumes import Volume, weight_of
from masslab.calc.jobs.plan.weighings import Finding, agreement, outside_tolerance
from masslab.calc.parts.compute.comparison import total
from masslab.calc.parts.compute.conditions import density_checks
from masslab.calc.parts.compute.evidence import uncertainty_check, unmet
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.judging import Verdict, overall
from masslab.calc.rules.rulebook import GRAM_MG, class_words


@dataclass(frozen=True, kw_only=True)
class Judged:
    """One weight. Until every verifier has finished, it has no findings and no verdict."""

    member: Member
    weight: Weight  # with the volume that was used
    volume: Volume
    basis: str
    findings: Sequence[Finding]
    correction_mg: Fraction | None  # the mean
    budget: Budget | None
    limits: Verdict
    places: int
    verdict: str | None = None
    downgraded_to: str = ""
    lowered: "Judged | None" = None  # by the grade or class that it was downgraded to
    withheld: Words = ""  # why its findings give no verdict
    remarks: Sequence[Words] = ()
    checks: Sequence[Check] = ()

    @property
    def certified(self) -> "Judged":
        """As its certificate states it."""
        return replace(self.lowered, verdict=self.verdict, remarks=self.remarks) if self.lowered else self

    @property
    def U_text(self) -> str:
        return self.budget.U_text if self.budget else ""

    @property
    def density_g_cm3(self) -> Fraction | None:
        if not self.weight.volume_cm3:
            return None
        correction_mg = self.correction_on("vacuum") if self.weight.volume_given else None
        return (self.member.nominal_mg + (correction_mg or 0)) / self.weight.volume_cm3 / 1000

    @property
    def as_found_mg(self) -> Fraction | None:
        """Before its first adjustment. That of a weight that was replaced is another weight's, and is not given."""
        since = list(takewhile(lambda repair: repair.kind == "adjusted", reversed(self.member.repairs)))
        return self.weight.rebased_mg(since[-1].as_found_mg, since[-1].basis, self.basis) if since else None

    def correction_on(self, basis: str) -> Fraction | None:
        return self.weight.rebased_mg(self.correction_mg, self.basis, basis)

    def correction_text(self, basis: str = "") -> str:
        return fixed(self.correction_on(basis or self.basis), self.places, signed=True)

    def figures(self) -> dict[str, object]:
        return {
            "id": self.weight.id,
            "nominal_mg": self.weight.nominal_mg,
            "volume_cm3": self.weight.volume_cm3,
            "u_volume_cm3": self.weight.u_volume_cm3,
            "volume_origin": self.volume.origin,
            "corrections_mg": [finding.correction_mg for finding in self.findings],
            "correction_mg": self.correction_mg,
            "vacuum_correction_mg": self.correction_on("vacuum"),
            "conventional_correction_mg": self.correction_on("conventional"),
            "k": self.budget.k if self.budget else None,
            "U_mg": self.budget.U if self.budget else None,
            "mpe_mg": self.limits.mpe_mg,
            "verdict": self.verdict,
            "downgraded_to": self.downgraded_to or None,
            "rejected": self.member.rejected or None,
            "adjust_by_mg": -self.correction_mg
            if self.correction_mg and self.limits.word == "fail" == self.verdict
            else None,
            "as_found_mg": self.as_found_mg,
            "repairs": [
                {name: getattr(repair, name) for name in ("kind", "note", "as_found_mg", "basis", "U_mg", "verdict")}
                for repair in self.member.repairs
            ],
        }


def judge(intake: Intake, member: Member, volume: Volume, findings: Sequence[Finding]) -> Judged:
    if member.rejected:
        return _rejected(intake, _measured(intake, member, volume, ()))
    if not member.repairs:
        return _weighed(intake, member, volume, findings)
    judged = _weighed(replace(intake, judging=intake.judging_of(member)), member, volume, findings)
    return replace(judged, remarks=[*dict.fromkeys(REPAIRS[repair.kind] for repair in member.repairs), *judged.remarks])


def _rejected(intake: Intake, judged: Judged) -> Judged:
    member = judged.member
    rule = tr("Inspection: {what}", what=DEFECTS[member.defect]) if member.defect else tr("Inspection")
    clause = intake.judging.clause(member.defect)
    check = Check("rejected", clause, rule, member.rejected, tr("acceptable"), False, member.mark, decides=True)
    return replace(judged, verdict="fail", remarks=[joined([rule, member.rejected], ": ")], checks=[check])


def _weighed(intake: Intake, member: Member, volume: Volume, findings: Sequence[Finding]) -> Judged:
    judged = _measured(intake, member, volume, findings)
    if not findings:
        return judged
    # Each finding has checked its own U. It is that of their mean that counts.
    checks = [
        check for finding in findings for check in finding.checks if check.name != "uncertainty" or not judged.budget
    ]
    checks += agreement(intake, member, findings)
    if judged.budget:
        checks = [*uncertainty_check(intake.judging, [member.nominal_mg], judged.budget, member.mark), *checks]
    judged = replace(judged, checks=checks)
    if failed := sorted(unmet(checks), key=lambda check: check.passed is None):
        return replace(judged, withheld=unmet_words(failed[0]))
    if judged.budget is None:  # go/no-go
        return replace(
            judged,
            verdict=overall([finding.verdict for finding in findings]),
            checks=[*checks, *_stability(intake, judged)],
        )
    return _decided(intake, judged) if judged.limits.word else judged


def _mean_budget(findings: Sequence[Finding], basis: str, correction_mg: Fraction | None) -> Budget | None:
    """The verifiers share their standards, volumes and air, so only their scatter averages out."""
    models = [finding.varied_on(basis) for finding in findings if finding.varied_on]
    if not models or findings[0].budget is None:
        return None
    terms = terms_of(total(models, models[0]) * Fraction(1, len(models)))
    return replace(findings[0].budget, terms=[*terms, *_between_verifiers(models)], value=correction_mg)


def _between_verifiers(models: Sequence[Varying]) -> list[Term]:
    """Two results that 25 lets agree may still differ by more than their scatter. U then covers both."""
    rows = ("process", "between-run", "resolution")
    scatter = Budget("", [term for model in models for term in terms_of(model, rows)])
    if len(models) < 2 or scatter.u_c is None:
        return []
    apart_mg = abs(linear(models[0]).value - linear(models[1]).value)
    if apart_mg <= t_quantile(CONFIDENCE, scatter.dof or math.inf) * scatter.u_c:
        return []
    return [
        Term(
            "verifiers", tr("Between verifiers"), apart_mg / 2, "mg", "rectangular", HALF_WIDTH_DIVISORS["rectangular"]
        )
    ]


def _measured(
    intake: Intake, member: Member, volume: Volume, findings: Sequence[Finding], found_on: str = ""
) -> Judged:
    """`found_on` is the basis of the findings, where that is not the intake's."""
    weight, total_mg = weight_of(intake, member, volume), known_sum([finding.correction_mg for finding in findings])
    correction_mg = None if total_mg is None else total_mg / len(findings)
    correction_mg = weight.rebased_mg(correction_mg, found_on or intake.basis, intake.basis)
    alone = len(findings) == 1 and not found_on  # its sheet has the budget already
    budget = findings[0].budget if alone else _mean_budget(findings, intake.basis, correction_mg)
    limits = intake.judging.judge([member.nominal_mg], correction_mg, budget.U if budget else None)
    places = budget.stated[1] if budget and budget.stated else intake.judging.places([member.nominal_mg])
    if places is None:
        places = places_for(limits.mpe_mg or Fraction(1), 3)
    return Judged(
        member=member,
        weight=weight,
        volume=volume,
        basis=intake.basis,
        findings=findings,
        correction_mg=correction_mg,
        budget=budget,
        limits=limits,
        places=limits.telling_places(correction_mg, places),
    )


def _decided(intake: Intake, judged: Judged) -> Judged:
    if _may_exceed(intake, judged) and intake.solid is None:
        return replace(
            judged,
            withheld=tr("it is beyond its tolerance, which only a solid weight may be. Answer that in the intake."),
        )
    judged, tolerance = _against_tolerance(intake, judged)
    others = [
        *_stability(intake, judged),
        *density_checks(intake.judging, [judged.weight], known=judged.volume.origin != "material"),
        *_each_result(intake, judged),
    ]
    missed = [tr("not met: {rule}", rule=check.rule) for check in others if check.passed is False]
    return replace(
        judged,
        verdict="fail" if missed or tolerance.passed is False else "pass",
        remarks=[*judged.remarks, *missed],
        checks=[*judged.checks, *(replace(check, decides=True) for check in (tolerance, *others))],
    )


def _tolerance_check(judged: Judged, correction_mg: Fraction | None, clause: str, rule: Words) -> Check:
    low, high = judged.limits.low_mg, judged.limits.high_mg
    return within("tolerance", clause, rule, correction_mg, "mg", low=low, high=high, subject=judged.member.mark)


def _may_exceed(intake: Intake, judged: Judged) -> bool:
    """29: a gram or kilogram weight of a grade, in service, that is beyond its tolerance."""
    limits, in_service = intake.judging.weight_class, intake.judging.verification == "subsequent"
    beyond = judged.limits.word == "fail" and judged.member.nominal_mg >= GRAM_MG
    return beyond and in_service and limits is not None and limits.solid_may_exceed


def _against_tolerance(intake: Intake, judged: Judged) -> tuple[Judged, Check]:
    """29: a solid one may be used all the same, and a repaired weight may be downgraded."""
    judging = intake.judging
    check = _tolerance_check(judged, judged.correction_mg, judged.limits.clause, tr("Correction within its limits"))
    if _may_exceed(intake, judged) and intake.solid:
        rule = tr("Beyond tolerance, used at its actual mass")
        return replace(judged, remarks=[rule]), replace(
            check, clause=judging.clause("failures"), rule=rule, passed=True
        )
    may_downgrade = judging.weight_class is not None and judging.weight_class.downgrade
    if judged.limits.word == "fail" and judging.verification == "after-repair" and may_downgrade:
        return _downgraded(intake, judged) or (judged, check)
    return judged, check


def _downgraded(intake: Intake, judged: Judged) -> tuple[Judged, Check] | None:
    """To the best lower grade or class that it now meets, with a U that will do on that one's basis."""
    judging, member = intake.judging, judged.member
    assert judging.rules is not None and judging.weight_class is not None
    classes = list(judging.rules.classes.values())
    for lower in classes[classes.index(judging.weight_class) + 1 :]:
        if lower.tolerance_mg.get(member.nominal_mg, 0) <= (judged.limits.mpe_mg or 0):
            continue
        as_lower = replace(intake, judging=replace(judging, weight_class=lower))
        lowered = _measured(as_lower, member, judged.volume, judged.findings, intake.basis)
        too_wide = unmet(uncertainty_check(as_lower.judging, [member.nominal_mg], lowered.budget, member.mark))
        if lowered.limits.word == "pass" and not too_wide:
            rule = tr("Downgraded to {name}", name=class_words(lower.name))
            found = replace(judged, downgraded_to=lower.name, lowered=lowered, limits=lowered.limits, remarks=[rule])
            return found, _tolerance_check(lowered, lowered.correction_mg, judging.clause("failures"), rule)
    return None


def change_since_last_mg(intake: Intake, judged: Judged) -> Fraction | None:
    previous_mg = judged.weight.rebased_mg(
        judged.member.previous_mg, intake.previous_basis or intake.basis, intake.basis
    )
    return None if previous_mg is None or judged.correction_mg is None else abs(judged.correction_mg - previous_mg)


def _stability(intake: Intake, judged: Judged) -> list[Check]:
    """9.1.1. With no previous value it is not checked. A repair changes the mass on purpose."""
    member, judging = judged.member, intake.judging
    limit_mg = judging.limit_mg([member.nominal_mg])
    share = judging.weight_class.stability_share if judging.weight_class else None
    if judging.verification != "subsequent" or share is None or limit_mg is None:
        return []
    rule, change_mg = tr("Stability since the last verification"), change_since_last_mg(intake, judged)
    check = within(
        "stability", judging.clause("stability"), rule, change_mg, "mg", high=limit_mg * share, subject=member.mark
    )
    return [replace(check, decides=True)]


def _each_result(intake: Intake, judged: Judged) -> list[Check]:
    if judged.downgraded_to or not any(outside_tolerance(intake, judged.member, judged.findings)):
        return []
    worst_mg = max(abs(finding.correction_mg or Fraction(0)) for finding in judged.findings)
    clause, rule = intake.judging.clause("repeats"), tr("Each result within the tolerance")
    return [within("each-result", clause, rule, worst_mg, "mg", high=judged.limits.mpe_mg, subject=judged.member.mark)]
