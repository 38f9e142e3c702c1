"""The weighings that a job needs, and what each verifier found."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from masslab.calc.evaluation.budget import Budget
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import mass_text, plain, with_unit
from masslab.calc.forms.words import joined, tr
from masslab.calc.formulas.kinds import Varying
from masslab.calc.formulas.least_squares import Pairing
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.keys import REPAIRS
from masslab.calc.jobs.plan.groups import Group, begun_groups, new_groups
from masslab.calc.jobs.plan.history import History, is_unconfirmed
from masslab.calc.jobs.plan.tasks import Measurement, Task, key_for, tasks_of
from masslab.calc.jobs.plan.volumes import Volume
from masslab.calc.parts.read import judging
from masslab.calc.parts.read.weights import WEIGHT
from masslab.calc.procedures.go_no_go.compute import GoNoGoResult
from masslab.calc.rules.judging import verdict_words
from masslab.calc.rules.rulebook import KILOGRAM_MG


@dataclass(frozen=True)
class Finding:
    """One verifier's result for one weight. A go/no-go check has only a verdict."""

    correction_mg: Fraction | None  # on the job's basis
    budget: Budget | None = None
    verdict: str | None = None
    varied_on: Callable[[str], Varying] | None = None  # the correction on a basis, to first order
    checks: Sequence[Check] = ()  # the essential ones that it rests on
    shown_mg: Fraction | None = None  # by a go/no-go check on an electronic balance


def finding_of(task: Task, place: int, basis: str) -> Finding:
    """For the test weight at that place on a finished sheet."""
    result = task.weighed
    assert result is not None
    if not result.outcomes:
        verdict, shown_mg = (
            (result.found, result.rough_correction_mg) if isinstance(result, GoNoGoResult) else (None, None)
        )
        return Finding(
            None, verdict=verdict, checks=[check for check in result.checks if check.essential], shown_mg=shown_mg
        )
    found = result.outcomes[min(place, len(result.outcomes) - 1)]
    checks = [check for check in result.checks_on(found) if check.essential]
    return Finding(found.comparison.correction_on(basis), found.budget, None, found.comparison.varied_on, checks)


def agreement(intake: Intake, member: Member, findings: Sequence[Finding]) -> list[Check]:
    """JJG 99-1990, 25: within a share of the limit."""
    limits, limit_mg = intake.judging.weight_class, intake.judging.limit_mg([member.nominal_mg])
    either = (finding.shown_mg if finding.correction_mg is None else finding.correction_mg for finding in findings)
    corrections = [correction_mg for correction_mg in either if correction_mg is not None]
    if len(findings) < 2 or not limits or limit_mg is None:
        return []
    clause, rule = intake.judging.clause("repeats"), tr("The two results agree")
    if len(corrections) < 2 or findings[0].verdict != findings[1].verdict:
        words = joined((verdict_words(finding.verdict) for finding in findings), " / ")
        check = Check("agreement", clause, rule, words, "=", findings[0].verdict == findings[1].verdict, member.mark)
    else:
        allowed_mg, apart_mg = (
            limit_mg * limits.agreement_share,
            abs(corrections[0] - corrections[1]),
        )
        check = within("agreement", clause, rule, apart_mg, "mg", high=allowed_mg, subject=member.mark)
    return [replace(check, essential=True, advice=tr("Repeat the weighing."))]


def disagree(intake: Intake, member: Member, findings: Sequence[Finding]) -> bool:
    return any(not check.passed for check in agreement(intake, member, findings))


def outside_tolerance(intake: Intake, member: Member, findings: Sequence[Finding]) -> list[bool]:
    """25 also wants each result of a class weight within the tolerance."""
    limits, limit_mg = intake.judging.weight_class, intake.judging.limit_mg([member.nominal_mg])
    if len(findings) < 2 or not limits or not limits.each_within_tolerance or limit_mg is None:
        return []
    return [abs(finding.correction_mg) > limit_mg for finding in findings if finding.correction_mg is not None]


def sheet_values(intake: Intake, volumes: Mapping[str, Volume], measurement: Measurement) -> dict[str, str] | None:
    values = {name: intake.entered[name] for name in judging.SCHEMA} | {"basis": intake.basis}
    if not intake.combined:
        values["verification"] = intake.judging_of(measurement.tests[0]).verification
    values["comparison"] = "true" if measurement.standards else ""
    for key, member in measurement.on_sheet.items():
        own = volumes[member.key].values if member.key in volumes else member.entered
        if own is None:
            return None
        values |= {f"{key}.{name}": text for name, text in own.items() if key.startswith("standard") or name in WEIGHT}
        if not intake.uses_heights:
            values[f"{key}.height"] = ""
        if intake.decades and key.startswith("test") and member.key in intake.standards:
            values[f"{key}.accepted"] = with_unit(plain(member.weight.correction_mg), "mg")
    return values


def _plus_is_known_first(intake: Intake, pairing: Pairing) -> bool:
    """That side is B on the sheet, as on the regulation's forms."""
    if any(key in intake.standards and not intake.standards[key].borrowed for key in pairing.plus):
        return True
    head = intake.members.get(pairing.plus[0])
    upward = len(pairing.plus) == 1 and head is not None and head.nominal_mg >= KILOGRAM_MG
    return intake.design is not None and pairing in intake.design.pairings and not upward


def _comparisons(intake: Intake) -> list[Measurement]:
    found: list[Measurement] = []
    rows = [f"{i}.{j + 1}: " for i, each in enumerate(intake.decades, 1) for j in range(len(each.layout.rows))]
    for place, pairing in enumerate(intake.pairings):
        plus, minus = ([intake.member(key) for key in side] for side in (pairing.plus, pairing.minus))
        label = "".join(rows[place : place + 1]) + " = ".join(
            " + ".join(member.mark for member in side) for side in (plus, minus)
        )
        tests, standards = (minus, plus) if _plus_is_known_first(intake, pairing) else (plus, minus)
        key = key_for("c", tests, standards)
        while any(earlier.key == key for earlier in found):  # a comparison may be listed twice
            key += "r"
        found.append(Measurement(key, intake.method, label, tests, standards, intake.turns, intake.two_people))
    return found


def _of_group(intake: Intake, group: Group) -> Measurement:
    marks, label = f"{group[0].mark} … {group[-1].mark}", group[0].label
    if len(group) > 1:
        numbered = intake.several_in_a_cycle and all(member.mark.isdigit() for member in group)
        label = tr("{nominal} no. {marks}", nominal=mass_text(group[0].nominal_mg), marks=marks) if numbered else marks
    if group[0].repairs:
        label = joined([label, REPAIRS[group[0].repairs[-1].kind]])
    key, turns = key_for("w", group), intake.turns
    return Measurement(key, intake.method, label, group, (), turns, intake.two_people, intake.several_in_a_cycle)


def counts_for(intake: Intake, member: Member) -> bool:
    """Whether a sheet that has the weight in this state still tells of it."""
    present = intake.members[member.key]
    return not present.rejected and len(present.repairs) == len(member.repairs)


def _one_to_one(intake: Intake, plan: Callable[[Measurement], list[Task]]) -> list[list[Task]]:
    """In the order of the list. A group that has lost a weight holds only if it is finished."""
    planned, placed = [], set[str]()
    for group in begun_groups(intake):
        counting, tasks = {member.key for member in group if counts_for(intake, member)}, plan(_of_group(intake, group))
        if counting and not counting & placed and (len(counting) == len(group) or all(task.done for task in tasks)):
            planned.append(tasks)
            placed |= counting
    rest = [member for key, member in intake.members.items() if key not in placed and not member.rejected]
    planned += [plan(_of_group(intake, group)) for group in new_groups(intake, rest)]
    places = {key: place for place, key in enumerate(intake.members)}
    return sorted(planned, key=lambda tasks: places[tasks[0].measurement.tests[0].key])


def one_in_one_out(intake: Intake, member: Member, findings: Sequence[Finding]) -> bool:
    """That is weighed again, once. After that, or with both out, the weight has failed."""
    return len(set(outside_tolerance(intake, member, findings))) > 1


def _repeated(tasks: Sequence[Task]) -> bool:
    """By both verifiers, to the end."""
    return all(any(sheet.complete for sheet in task.set_aside) for task in tasks)


def _must_repeat(intake: Intake, again: str, history: History, tasks: Sequence[Task]) -> bool:
    if intake.combined:
        unknowns = len(intake.members) + sum(standard.borrowed for standard in intake.standards.values())
        unchecked = len(tasks) == 1 and len(intake.pairings) <= unknowns  # by a second verifier or by residuals
        return tasks[0].key == again or (unchecked and is_unconfirmed(tasks[0], history))
    if len(tasks) == 1:
        return is_unconfirmed(tasks[0], history)
    for place, member in enumerate(tasks[0].measurement.tests):
        if not counts_for(intake, member):
            continue
        findings = [finding_of(task, place, intake.basis) for task in tasks]
        if disagree(intake, member, findings) or (one_in_one_out(intake, member, findings) and not _repeated(tasks)):
            return True
    return False


def plan_weighings(
    intake: Intake, volumes: Mapping[str, Volume], history: History, again: str = ""
) -> list[list[Task]]:
    """Each measurement's tasks. `again` is the first task of a comparison that its combination wants repeated."""

    def plan(measurement: Measurement) -> list[Task]:
        values = sheet_values(intake, volumes, measurement)
        return tasks_of(intake, measurement, values, partial(_must_repeat, intake, again, history))

    return list(map(plan, _comparisons(intake))) if intake.combined else _one_to_one(intake, plan)
