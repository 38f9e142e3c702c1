"""One verifier's finished comparisons, as the combination record that solves them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.common_keys import STYLE
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check
from masslab.calc.forms.rounding import mass_text, plain
from masslab.calc.forms.words import tr
from masslab.calc.formulas.least_squares import Pairing
from masslab.calc.formulas.scatter import CONFIDENCE
from masslab.calc.formulas.statistics import mean
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.plan.volumes import Volume
from masslab.calc.jobs.plan.weighings import Finding
from masslab.calc.parts.compute.evidence import dues_of, standard_validity_checks
from masslab.calc.parts.compute.outcome import Outcome
from masslab.calc.parts.compute.terms import certificate_term, whole_u_mg
from masslab.calc.parts.read import judging
from masslab.calc.parts.read.pairings import pairing_values
from masslab.calc.parts.read.weights import WEIGHT
from masslab.calc.procedures.combination import COMBINATION
from masslab.calc.procedures.combination.compute import CombinationResult
from masslab.calc.procedures.combination.read import Inputs


def difference_of(task: Task) -> Outcome | None:
    """A − B of a finished comparison."""
    result = task.weighed if task.done else None
    if result is None or not result.outcomes or result.outcomes[0].comparison.difference_mg is None:
        return None
    return result.outcomes[0]


def combine(intake: Intake, volumes: Mapping[str, Volume], tasks: Sequence[Task]) -> Evaluation:
    values = {name: intake.entered[name] for name in (*judging.SCHEMA, *STYLE, "customer")} | {"basis": intake.basis}
    values["operator"] = ", ".join(sorted({person for task in tasks for person in task.people}))
    values["date"] = max(task.weighed.weighing.date for task in tasks if task.weighed)
    values |= _weights_values(intake, volumes)
    airs, outcomes = [], [task.weighed.outcomes[0] for task in tasks if task.weighed]
    for i, (task, pairing) in enumerate(zip(tasks, intake.pairings, strict=True)):
        found = outcomes[i]
        assert found.comparison.difference_mg is not None
        sign = 1 if tuple(member.key for member in task.measurement.tests) == pairing.plus else -1
        marked = Pairing(*(tuple(map(intake.mark, side)) for side in (pairing.plus, pairing.minus)))
        values |= pairing_values(f"comparison.{i}", marked)
        values[f"comparison.{i}.difference"] = f"{plain(sign * found.comparison.difference_mg, 7)} mg"
        values[f"comparison.{i}.u"] = f"{plain(found.budget.u_c, 9)} mg" if found.budget.u_c else ""
        airs.append(found.comparison.air.density_mg_cm3 or Fraction(0))
    values["air.density"] = f"{plain(mean(airs), 5)} mg/cm3"
    filled = {key: value for key, value in values.items() if value}
    procedure = replace(COMBINATION, with_sheets=lambda inputs, _: _as_weighed(inputs, outcomes))
    return Evaluation(procedure, Worksheet(COMBINATION.name, COMBINATION.schema, filled, intake.rulebooks))


def _as_weighed(inputs: Inputs, outcomes: Sequence[Outcome]) -> Inputs:
    """Each comparison brings its own model. Its tests send sheets back, and so are as wide as the scatter test."""
    weighed = [
        replace(each, weighed=outcome.comparison) for each, outcome in zip(inputs.comparisons, outcomes, strict=True)
    ]
    dof = min(outcome.budget.dof or math.inf for outcome in outcomes)
    return replace(inputs, comparisons=weighed, confidence=CONFIDENCE, balance=replace(inputs.balance, dof=dof))


def _weights_values(intake: Intake, volumes: Mapping[str, Volume]) -> dict[str, str]:
    tests = [volumes[key].values or {} for key in intake.members]
    tests += [_borrowed_values(each) for each in intake.standards.values() if each.borrowed]
    standards = [each.entered for each in intake.standards.values() if not each.borrowed]
    return {
        f"{side}.{place}.{name}": text
        for side, listed in (("test", tests), ("standard", standards))
        for place, weight in enumerate(listed)
        for name, text in weight.items()
    }


def _borrowed_values(member: Member) -> dict[str, str]:
    """A borrowed weight with a certificate of its own serves as a check standard."""
    values = {name: member.entered[name] for name in WEIGHT} | {"borrowed": "true"}
    u_mg = whole_u_mg(member.weight) or certificate_term(member.weight).contribution
    if member.weight.correction_mg is None or not u_mg:
        return values
    return values | {"accepted": mass_text(member.weight.correction_mg, "mg"), "u_accepted": f"{plain(u_mg, 7)} mg"}


def _solved(combination: Evaluation) -> CombinationResult:
    assert isinstance(combination.result, CombinationResult)
    return combination.result


def combined_findings(intake: Intake, combination: Evaluation, tasks: Sequence[Task]) -> dict[str, Finding]:
    """Every weight rests on every comparison, and on the standards being valid on the last day of them."""
    result, standards = _solved(combination), [each.weight for each in intake.standards.values() if not each.borrowed]
    own = {id(check) for each in result.solved for check in each.checks}
    shared = [as_in_job(check) for check in result.checks if id(check) not in own]
    used_on, clause = combination.ws.text("date"), intake.judging.clause("validity")
    shared += standard_validity_checks(used_on, dues_of(standards), needed=True, clause=clause)
    shared += [check for task in tasks if task.sheet for check in task.sheet.result.checks]
    shared = [check for check in shared if check.essential]
    return {
        key: Finding(each.correction_mg, each.budget, None, each.varied_on, [*each.checks, *shared])
        for key, each in zip(intake.members, result.solved, strict=False)
    }


def as_in_job(check: Check) -> Check:
    """The residuals of a redundant design, and a borrowed weight's known correction, are redundancy like any other."""
    advice = {
        "f-test": tr("Repeat the doubted comparisons, or question the balance's known s."),
        "t-test": tr("Repeat the comparisons that lead to it, or question its certificate."),
    }
    return replace(check, essential=True, advice=advice[check.name]) if check.name in advice else check


def other_checks(combination: Evaluation) -> list[Check]:
    """Those that no finding rests on."""
    return [check for check in combination.result.checks if not as_in_job(check).essential]


def suspect(combination: Evaluation, planned: Sequence[Sequence[Task]]) -> Task | None:
    """A comparison that the residuals point to, and that has not been repeated yet."""
    result = _solved(combination)
    if not any(check.name == "f-test" and check.passed is False for check in result.checks):
        return None
    return next((planned[place][0] for place in result.suspects if planned[place][0].round == 1), None)


def most_discordant(combination: Evaluation, member: Member, planned: Sequence[Sequence[Task]]) -> Task:
    """The comparison that does most to set two verifiers' results for that weight apart."""
    solution = _solved(combination).solution
    assert solution is not None

    def effect_mg(place: int) -> float:
        first, second = (
            task.weighed.outcomes[0].comparison.difference_mg or 0 for task in planned[place] if task.weighed
        )
        return abs(float(first - second) * solution.gains[member.mark][place])

    return planned[max(range(len(planned)), key=effect_mg)][0]
