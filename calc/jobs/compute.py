"""A job evaluated: its plan, how far that has come, and each weight's result."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from masslab.calc.evaluation.budget_table import budget_statement
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.checks import Check
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.combining import combine, combined_findings, difference_of, discord
from masslab.calc.jobs.conditions import (
    inspection_checks,
    longest_validity_months,
    plan_checks,
    room_conditions,
    sheet_checks,
    valid_until,
)
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.tasks import Task
from masslab.calc.jobs.verdicts import Judged, judge
from masslab.calc.jobs.volumes import Volume, plan_volumes, volume_checks
from masslab.calc.jobs.weighings import Finding, agreement, disagree, finding_of, plan_weighings
from masslab.calc.rules.judging import overall


@dataclass(frozen=True, kw_only=True)
class JobResult(Result):
    intake: Intake
    tasks: Sequence[Task] = ()  # in the order of work
    weights: Sequence[Judged] = ()
    combinations: Sequence[Evaluation] = ()  # one for each verifier

    @property
    def verified_on(self) -> str:
        return max((task.weighed.weighing.date for task in self.tasks if task.weighed), default="")

    @property
    def valid_until(self) -> str:
        longest = longest_validity_months(self.intake, [weight.downgraded_to for weight in self.weights])
        months = min(filter(None, (longest, self.intake.valid_months)), default=0)
        if not months or not self.verified_on or self.verdict != "pass":
            return ""
        return valid_until(self.verified_on, months)

    def figures(self) -> dict[str, object]:
        return {
            "basis": self.intake.basis,
            "rules": self.intake.entered["rules"] or None,
            "verdict": self.verdict,
            "valid_until": self.valid_until or None,
            "results": [weight.figures() for weight in self.weights],
            "tasks": [
                {"key": task.key, "procedure": task.measurement.procedure, "done": task.done} for task in self.tasks
            ],
        }


def job_result(job: Evaluation) -> JobResult:
    assert isinstance(job.result, JobResult)
    return job.result


@dataclass(frozen=True)
class _Found:
    """What the finished weighings give."""

    findings: Mapping[str, Sequence[Finding]] = field(default_factory=dict)  # by weight, one for each verifier
    combinations: Sequence[Evaluation] = ()
    checks: Sequence[Check] = ()
    pending: Sequence[Words] = ()


def compute(intake: Intake, remarks: Remarks) -> JobResult:
    longest = longest_validity_months(intake)
    if longest and intake.valid_months and intake.valid_months > longest:
        remarks.refuse("valid_months", tr("may be shortened, but not beyond {months} months", months=longest))
    if remarks.problems or not (intake.members and intake.judging.weight_class and intake.method and intake.scheme):
        return JobResult(remarks=remarks, intake=intake)

    volumes = plan_volumes(intake)
    planned = plan_weighings(intake, volumes)
    tasks = [*_by_turn(volume.tasks for volume in volumes.values()), *_by_turn(planned)]
    found = _combined(intake, volumes, planned, remarks) if intake.combined else _one_to_one(intake, planned)
    weights = [judge(intake, each, volumes[key], found.findings.get(key, ())) for key, each in intake.members.items()]

    inspection = inspection_checks(intake)
    checks = [*found.checks, *inspection, *room_conditions(intake, tasks), *plan_checks(intake, tasks)]
    checks += [*volume_checks(intake, volumes), *sheet_checks(tasks)]
    for weight in weights:
        checks += [*agreement(intake, weight.member, weight.findings), *weight.checks]
    checks.sort(key=lambda check: {False: 0, None: 1, True: 2}[check.passed])

    pending = [*found.pending, *(_why_no_verdict(each) for each in weights if each.findings and not each.verdict)]
    pending += [tr("Still to do: {task}", task=task.label) for task in tasks if not task.done]
    verdict = None if pending else overall([weight.verdict for weight in weights])
    if any(check.passed is False for check in inspection):  # a set that fails its inspection need not be weighed
        verdict, pending = "fail", []
    return JobResult(
        remarks=remarks,
        pending=pending,
        checks=checks,
        budgets=[each.budget for each in weights if each.budget],
        verdict=verdict,
        intake=intake,
        tasks=tasks,
        weights=weights,
        combinations=found.combinations,
    )


def _by_turn(measurements: Iterable[Sequence[Task]]) -> list[Task]:
    """One verifier does all of a stage, and then the other."""
    return sorted((task for tasks in measurements for task in tasks), key=lambda task: task.turn)


def _one_to_one(intake: Intake, planned: Sequence[Sequence[Task]]) -> _Found:
    finished = (tasks for tasks in planned if all(task.done for task in tasks))
    return _Found(
        {
            member.key: [finding_of(task, place, intake.basis) for task in tasks]
            for tasks in finished
            for place, member in enumerate(tasks[0].measurement.tests)
        }
    )


def _combined(
    intake: Intake, volumes: Mapping[str, Volume], planned: Sequence[Sequence[Task]], remarks: Remarks
) -> _Found:
    if not planned or not all(difference_of(task) for tasks in planned for task in tasks):
        return _Found()
    turns = list(zip(*planned, strict=True))
    combinations, checks = [combine(intake, volumes, tasks) for tasks in turns], list[Check]()
    for combination, tasks in zip(combinations, turns, strict=True):
        if fault := combination.first_fault():
            return _Found({}, combinations, checks, [fault.message])
        checks += [check for check in combination.result.checks if check.name != "uncertainty"]
        for key, doubt in combination.result.doubts.items():
            remarks.notes.append(joined([tasks[positions_in(key)[0]].label, doubt], ": "))
    each = [combined_findings(intake, combination) for combination in combinations]
    findings = {key: [found[key] for found in each] for key in intake.members}
    apart = [member.mark for key, member in intake.members.items() if disagree(intake, member, findings[key])]
    if not apart:
        return _Found(findings, combinations, checks)
    advice = tr(
        "The two results for {marks} disagree. Repeat comparisons, first of all {label}.",
        marks=", ".join(apart),
        label=max(planned, key=discord)[0].measurement.label,
    )
    return _Found(findings, combinations, checks, [advice])


def _why_no_verdict(weight: Judged) -> Words:
    why: Words = budget_statement(weight.budget) if weight.budget else ""
    if weight.remarks:
        why = joined(weight.remarks, "; ")
    return tr(
        "{mark} has no verdict. {why}. The job takes what you add to the registers.", mark=weight.member.mark, why=why
    )
