"""What becomes of each weight of a job (JJG 99-1990, 6, 7, 9.1.1, 25 and 29)."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget, known_sum
from masslab.calc.evaluation.result import Check, Result, within
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import fixed, places_for
from masslab.calc.forms.words import Words, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.volumes import Volume
from masslab.calc.jobs.weighings import Finding, outside_tolerance
from masslab.calc.parts.conditions import density_checks
from masslab.calc.parts.judging import Verdict, overall
from masslab.calc.parts.weights import SCHEMA, Weight, read_weight
from masslab.calc.rules.materials import rebased_correction_mg
from masslab.calc.rules.rulebook import GRAM_MG, class_words


@dataclass
class Judged:
    """One weight. Until every verifier has finished, it has no findings and no verdict."""

    key: str
    weight: Weight
    volume: Volume
    basis: str
    findings: Sequence[Finding] = ()
    correction_mg: Fraction | None = None  # the mean
    budget: Budget | None = None
    limits: Verdict = field(default_factory=Verdict)
    verdict: str | None = None
    downgraded_to: str = ""
    remarks: list[Words] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    places: int = 3

    @property
    def U_text(self) -> str:
        return self.budget.U_text if self.budget else ""

    @property
    def density_g_cm3(self) -> Fraction | None:
        nominal_mg, volume_cm3 = self.weight.nominal_mg, self.weight.volume_cm3
        if not nominal_mg or not volume_cm3:
            return None
        return (
            (nominal_mg + (self.on("vacuum", self.correction_mg) or 0 if self.weight.volume_given else 0))
            / volume_cm3
            / 1000
        )

    def on(self, basis: str, correction_mg: Fraction | None, given_on: str = "") -> Fraction | None:
        nominal_mg, volume_cm3, given_on = self.weight.nominal_mg, self.weight.volume_cm3, given_on or self.basis
        if correction_mg is None or not nominal_mg or not volume_cm3:
            return None
        return rebased_correction_mg(
            correction_mg, nominal_mg, volume_cm3, given_on, basis, measured=self.weight.volume_given
        )

    def correction_text(self, basis: str = "") -> str:
        return fixed(self.on(basis or self.basis, self.correction_mg), self.places, signed=True)

    def figures(self) -> dict[str, object]:
        return {
            "id": self.weight.id,
            "nominal_mg": self.weight.nominal_mg,
            "volume_cm3": self.weight.volume_cm3,
            "u_volume_cm3": self.weight.u_volume_cm3,
            "volume_origin": self.volume.origin,
            "corrections_mg": [finding.correction_mg for finding in self.findings],
            "correction_mg": self.correction_mg,
            "vacuum_correction_mg": self.on("vacuum", self.correction_mg),
            "conventional_correction_mg": self.on("conventional", self.correction_mg),
            "k": self.budget.k if self.budget else None,
            "U_mg": self.budget.U if self.budget else None,
            "mpe_mg": self.limits.mpe_mg,
            "verdict": self.verdict,
            "downgraded_to": self.downgraded_to or None,
        }


def judge(intake: Intake, key: str, volume: Volume, findings: Sequence[Finding]) -> Judged:
    values = volume.values or {"id": intake.mark(key), "nominal": intake.ws.text(f"{key}.nominal")}
    described = Worksheet("", SCHEMA, {f"test.0.{name}": value for name, value in values.items() if value})
    judged = Judged(key, read_weight(described, "test.0", intake.basis, None, Result()), volume, intake.basis, findings)
    nominals, total = [intake.members[key]], known_sum([finding.correction_mg for finding in findings])
    judged.correction_mg = None if total is None else total / len(findings)
    if budgets := [finding.budget for finding in findings if finding.budget]:
        # Both verifiers use the same standards, so the mean keeps the larger uncertainty.
        worst = max(budgets, key=lambda budget: (budget.U is None, budget.U or 0))
        judged.budget = replace(worst, value=judged.correction_mg)
    U_mg = judged.budget.U if judged.budget else None
    judged.limits = intake.judging.judge(nominals, judged.correction_mg, U_mg)
    stated = judged.budget.stated if judged.budget else None
    places = stated[1] if stated else intake.judging.places(nominals)
    judged.places = places_for(judged.limits.mpe_mg or Fraction(1), 3) if places is None else places
    judged.places = judged.limits.telling_places(judged.correction_mg, judged.places)
    if findings and judged.correction_mg is None:
        judged.verdict = overall([finding.verdict for finding in findings])
    elif judged.limits.word:
        judged.checks += intake.judging.uncertainty_check(judged.limits, U_mg, judged.weight.name)
        if all(check.passed for check in judged.checks):
            _decide(intake, judged)
        else:  # the decision rule itself needs it, so no deviation can help
            judged.remarks.append(tr("U exceeds MPE/3: use better standards or a better balance, or a lower class"))
    return judged


def _decide(intake: Intake, judged: Judged) -> None:
    limits, weight_class, mark = judged.limits, intake.judging.weight_class, judged.weight.name
    assert weight_class is not None
    rule, nominal_mg = tr("Correction within its limits"), intake.members[judged.key]
    tolerance = within(
        "tolerance",
        limits.clause,
        rule,
        judged.correction_mg,
        "mg",
        low=limits.low_mg,
        high=limits.high_mg,
        subject=mark,
    )
    verification = intake.judging.verification
    if limits.word == "fail" and weight_class.is_grade and verification == "subsequent" and nominal_mg >= GRAM_MG:
        rule = tr("Beyond tolerance, used at its actual mass")
        tolerance = replace(tolerance, clause=intake.judging.clause("29"), rule=rule, passed=True)
        judged.remarks.append(rule)
    elif limits.word == "fail" and verification == "after-repair" and not intake.by_uncertainty:
        tolerance = _downgrade(intake, judged) or tolerance
    checks = [
        tolerance,
        *_stability(intake, judged),
        *density_checks(intake.judging, [judged.weight], known=judged.volume.origin != "material"),
    ]
    if not judged.downgraded_to and any(outside_tolerance(intake, judged.key, judged.findings)):
        worst = max(abs(finding.correction_mg or Fraction(0)) for finding in judged.findings)
        rule = tr("Each result within the tolerance")
        checks.append(
            within("each-result", intake.judging.clause("25"), rule, worst, "mg", high=limits.mpe_mg, subject=mark)
        )
    judged.checks += [replace(check, decides=True) for check in checks]
    failed = [check for check in checks if check.passed is False]
    judged.verdict = "fail" if failed else "pass"
    judged.remarks += [tr("not met: {rule}", rule=check.rule) for check in failed if check.name != "tolerance"]


def _downgrade(intake: Intake, judged: Judged) -> Check | None:
    """29: a repaired weight is certified at the best lower grade or class that it now meets."""
    rules, nominal_mg = intake.judging.rules, intake.members[judged.key]
    assert rules is not None and intake.judging.weight_class is not None
    names = list(rules.classes)
    for name in names[names.index(intake.judging.weight_class.name) + 1 :]:
        lower = rules.classes[name]
        if lower.tolerance_mg.get(nominal_mg, 0) <= (judged.limits.mpe_mg or 0):
            continue
        correction_mg = judged.on(lower.basis, judged.correction_mg)
        limits = replace(intake.judging, weight_class=lower).judge([nominal_mg], correction_mg, None)
        if limits.word == "pass":
            rule = tr("Downgraded to {name}", name=class_words(name))
            judged.downgraded_to, judged.limits = name, limits
            judged.remarks.append(rule)
            clause, low, high = intake.judging.clause("29"), limits.low_mg, limits.high_mg
            return within(
                "tolerance", clause, rule, correction_mg, "mg", low=low, high=high, subject=judged.weight.name
            )
    return None


def _stability(intake: Intake, judged: Judged) -> list[Check]:
    """9.1.1. A repair changes the mass on purpose."""
    ws, limit_mg = intake.ws, intake.judging.limit_mg([intake.members[judged.key]])
    previous_mg = judged.on(intake.basis, ws.number(f"{judged.key}.previous"), ws.text("previous_basis"))
    if previous_mg is None or judged.correction_mg is None or limit_mg is None:
        return []
    if intake.judging.verification != "subsequent" or intake.by_uncertainty:
        return []
    rule, change_mg = tr("Change since the last verification"), abs(judged.correction_mg - previous_mg)
    return [
        within(
            "stability",
            intake.judging.clause("9.1.1"),
            rule,
            change_mg,
            "mg",
            high=limit_mg,
            subject=judged.weight.name,
        )
    ]
