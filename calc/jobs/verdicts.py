"""What becomes of each weight of a job (JJG 99-1990, 6, 7, 9.1.1, 25 and 29)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.rounding import fixed, places_for
from masslab.calc.forms.words import Words, tr
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.volumes import Volume, weight_of
from masslab.calc.jobs.weighings import Finding, outside_tolerance
from masslab.calc.parts.compute.conditions import density_checks
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.judging import Judging, Verdict, overall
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
    remarks: Sequence[Words] = ()
    checks: Sequence[Check] = ()

    @property
    def U_text(self) -> str:
        return self.budget.U_text if self.budget else ""

    @property
    def density_g_cm3(self) -> Fraction | None:
        if not self.weight.volume_cm3:
            return None
        correction_mg = self.correction_on("vacuum") if self.weight.volume_given else None
        return (self.member.nominal_mg + (correction_mg or 0)) / self.weight.volume_cm3 / 1000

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
        }


def judge(intake: Intake, member: Member, volume: Volume, findings: Sequence[Finding]) -> Judged:
    judged = _measured(intake, member, volume, findings)
    if findings and judged.correction_mg is None:  # go/no-go
        return replace(judged, verdict=overall([finding.verdict for finding in findings]))
    if not judged.limits.word:
        return judged
    checks = intake.judging.uncertainty_check(judged.limits, judged.budget.U if judged.budget else None, member.mark)
    judged = replace(judged, checks=checks)
    if not all(check.passed for check in checks):  # the decision rule itself needs it, so no deviation can help
        return replace(
            judged, remarks=[tr("U exceeds MPE/3: use better standards or a better balance, or a lower class")]
        )
    return _decided(intake, judged)


def _measured(intake: Intake, member: Member, volume: Volume, findings: Sequence[Finding]) -> Judged:
    total_mg, budget = known_sum([finding.correction_mg for finding in findings]), None
    correction_mg = None if total_mg is None else total_mg / len(findings)
    if budgets := [finding.budget for finding in findings if finding.budget]:
        # Both verifiers use the same standards, so the mean keeps the larger uncertainty.
        worst = max(budgets, key=lambda budget: math.inf if budget.U is None else budget.U)
        budget = replace(worst, value=correction_mg)
    limits = intake.judging.judge([member.nominal_mg], correction_mg, budget.U if budget else None)
    places = budget.stated[1] if budget and budget.stated else intake.judging.places([member.nominal_mg])
    if places is None:
        places = places_for(limits.mpe_mg or Fraction(1), 3)
    return Judged(
        member=member,
        weight=weight_of(intake, member, volume),
        volume=volume,
        basis=intake.basis,
        findings=findings,
        correction_mg=correction_mg,
        budget=budget,
        limits=limits,
        places=limits.telling_places(correction_mg, places),
    )


def _decided(intake: Intake, judged: Judged) -> Judged:
    judged, tolerance = _against_tolerance(intake, judged)
    others = [
        *_stability(intake, judged),
        *density_checks(intake.judging, [judged.weight], known=judged.volume.origin != "material"),
        *_each_result(intake, judged),
    ]
    unmet = [tr("not met: {rule}", rule=check.rule) for check in others if check.passed is False]
    return replace(
        judged,
        verdict="fail" if unmet or tolerance.passed is False else "pass",
        remarks=[*judged.remarks, *unmet],
        checks=[*judged.checks, *(replace(check, decides=True) for check in (tolerance, *others))],
    )


def _tolerance_check(judged: Judged, correction_mg: Fraction | None, clause: str, rule: Words) -> Check:
    low, high = judged.limits.low_mg, judged.limits.high_mg
    return within("tolerance", clause, rule, correction_mg, "mg", low=low, high=high, subject=judged.member.mark)


def _against_tolerance(intake: Intake, judged: Judged) -> tuple[Judged, Check]:
    """29: a grade weight in service may exceed it, and a repaired weight may be downgraded."""
    judging, failed = intake.judging, judged.limits.word == "fail"
    assert judging.weight_class is not None
    check = _tolerance_check(judged, judged.correction_mg, judged.limits.clause, tr("Correction within its limits"))
    in_service_grade = judging.weight_class.is_grade and judging.verification == "subsequent"
    if failed and in_service_grade and judged.member.nominal_mg >= GRAM_MG:
        rule = tr("Beyond tolerance, used at its actual mass")
        return replace(judged, remarks=[rule]), replace(check, clause=judging.clause("29"), rule=rule, passed=True)
    if failed and judging.verification == "after-repair" and not intake.by_uncertainty:
        return _downgraded(judging, judged) or (judged, check)
    return judged, check


def _downgraded(judging: Judging, judged: Judged) -> tuple[Judged, Check] | None:
    """To the best lower grade or class that it now meets."""
    assert judging.rules is not None and judging.weight_class is not None
    classes, nominal_mg = list(judging.rules.classes.values()), judged.member.nominal_mg
    for lower in classes[classes.index(judging.weight_class) + 1 :]:
        if lower.tolerance_mg.get(nominal_mg, 0) <= (judged.limits.mpe_mg or 0):
            continue
        correction_mg = judged.correction_on(lower.basis)
        limits = replace(judging, weight_class=lower).judge([nominal_mg], correction_mg, None)
        if limits.word == "pass":
            rule = tr("Downgraded to {name}", name=class_words(lower.name))
            lowered = replace(judged, downgraded_to=lower.name, limits=limits, remarks=[rule])
            return lowered, _tolerance_check(lowered, correction_mg, judging.clause("29"), rule)
    return None


def _stability(intake: Intake, judged: Judged) -> list[Check]:
    """9.1.1. A repair changes the mass on purpose."""
    member, judging = judged.member, intake.judging
    if judging.verification != "subsequent" or intake.by_uncertainty:
        return []
    limit_mg = judging.limit_mg([member.nominal_mg])
    previous_mg = judged.weight.rebased_mg(member.previous_mg, intake.previous_basis or intake.basis, intake.basis)
    if previous_mg is None or judged.correction_mg is None or limit_mg is None:
        return []
    rule, change_mg = tr("Change since the last verification"), abs(judged.correction_mg - previous_mg)
    return [within("stability", judging.clause("9.1.1"), rule, change_mg, "mg", high=limit_mg, subject=member.mark)]


def _each_result(intake: Intake, judged: Judged) -> list[Check]:
    if judged.downgraded_to or not any(outside_tolerance(intake, judged.member, judged.findings)):
        return []
    worst_mg = max(abs(finding.correction_mg or Fraction(0)) for finding in judged.findings)
    clause, rule = intake.judging.clause("25"), tr("Each result within the tolerance")
    return [within("each-result", clause, rule, worst_mg, "mg", high=judged.limits.mpe_mg, subject=judged.member.mark)]
