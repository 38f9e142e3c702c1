"""A job evaluated: its plan, how far that has come, and each weight's result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import budget_statement
from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import InputError, joined, tr
from masslab.calc.jobs import conditions, weighings
from masslab.calc.jobs.intake import Intake, read_intake
from masslab.calc.jobs.tasks import Task
from masslab.calc.jobs.verdicts import Judged, judge
from masslab.calc.jobs.volumes import Volume, plan_volumes, volume_checks
from masslab.calc.jobs.weighings import Finding
from masslab.calc.parts.judging import overall, verdict_words


@dataclass
class JobResult(Result):
    intake: Intake = field(init=False)
    tasks: list[Task] = field(default_factory=list)  # in the order of work
    weights: list[Judged] = field(default_factory=list)
    combinations: list[Evaluation] = field(default_factory=list)  # one for each verifier

    @property
    def verified_on(self) -> str:
        return max((task.sheet.ws.text("date") for task in self.tasks if task.sheet), default="")

    @property
    def valid_until(self) -> str:
        longest = conditions.longest_validity_months(self.intake, [weight.downgraded_to for weight in self.weights])
        months = min(filter(None, (longest, self.intake.ws.integer("valid_months", 0))), default=0)
        return (
            conditions.valid_until(self.verified_on, months)
            if months and self.verified_on and self.verdict == "pass"
            else ""
        )

    def figures(self) -> dict[str, object]:
        return {
            "basis": self.intake.basis,
            "rules": self.intake.ws.text("rules") or None,
            "verdict": self.verdict,
            "valid_until": self.valid_until or None,
            "results": [weight.figures() for weight in self.weights],
            "tasks": [
                {"key": task.key, "procedure": task.measurement.procedure, "done": task.done} for task in self.tasks
            ],
        }


def evaluate(ws: Worksheet) -> JobResult:
    result = JobResult()
    result.intake = intake = read_intake(ws, result)
    longest = conditions.longest_validity_months(intake)
    if longest and ws.integer("valid_months", 0) > longest:
        cause = tr("may be shortened, but not beyond {months} months", months=longest)
        result.problems.append(InputError(cause, "valid_months"))
    if result.problems or not (intake.members and intake.judging.weight_class and "method" in ws and "scheme" in ws):
        return result
    volumes = plan_volumes(intake)
    planned = weighings.plan_weighings(intake, volumes)
    stages = (
        [task for volume in volumes.values() for task in volume.tasks],
        [task for tasks in planned for task in tasks],
    )
    result.tasks = [task for stage in stages for task in sorted(stage, key=lambda task: task.turn)]
    findings = _combined(result, volumes, planned) if intake.combined else _one_to_one(intake, planned)
    result.weights = [judge(intake, key, volumes[key], findings.get(key, ())) for key in intake.members]
    _conclude(result, volumes)
    return result


def _one_to_one(intake: Intake, planned: Sequence[Sequence[Task]]) -> dict[str, list[Finding]]:
    finished = (tasks for tasks in planned if all(task.done for task in tasks))
    return {
        key: [weighings.findings_of(task, key, intake.basis) for task in tasks]
        for tasks in finished
        for key in tasks[0].measurement.tests
    }


def _combined(
    result: JobResult, volumes: Mapping[str, Volume], planned: Sequence[Sequence[Task]]
) -> dict[str, list[Finding]]:
    intake = result.intake
    if not planned or not all(weighings.difference_of(task) for tasks in planned for task in tasks):
        return {}
    turns = list(zip(*planned, strict=True))
    result.combinations = [weighings.combine(intake, volumes, tasks) for tasks in turns]
    for combination, tasks in zip(result.combinations, turns, strict=True):
        if fault := combination.first_fault():
            result.pending.append(fault.message)
            return {}
        result.checks += [check for check in combination.result.checks if check.name != "uncertainty"]
        result.working += combination.result.working
        for key, doubt in combination.result.doubts.items():
            result.notes.append(joined([tasks[int(key.split(".")[1])].label, doubt], ": "))
    each = [weighings.combined_findings(intake, combination) for combination in result.combinations]
    findings = {key: [found[key] for found in each] for key in intake.members}
    apart = [
        key for key in findings if any(not check.passed for check in weighings.agreement(intake, key, findings[key]))
    ]
    if apart:
        marks, label = ", ".join(map(intake.mark, apart)), max(planned, key=_discord)[0].measurement.label
        result.pending.append(
            tr(
                "The two results for {marks} disagree. Repeat comparisons, first of all {label}.",
                marks=marks,
                label=label,
            )
        )
    return findings


def _discord(tasks: Sequence[Task]) -> Fraction:
    """How far two verifiers' differences lie apart, in units of their uncertainty where that is known."""
    first, second = (weighings.difference_of(task) for task in tasks)
    assert first and second
    return abs(first[0] - second[0]) / (Fraction(plain(first[1].u_c or 0.0, 12)) or 1)


def _conclude(result: JobResult, volumes: Mapping[str, Volume]) -> None:
    intake, tasks = result.intake, result.tasks
    inspection = conditions.inspection_checks(intake)
    result.checks += [*inspection, *conditions.room_conditions(intake, tasks), *conditions.plan_checks(intake, tasks)]
    result.checks += [*volume_checks(intake, volumes), *conditions.sheet_checks(tasks)]
    for weight in result.weights:
        result.checks += [*weighings.agreement(intake, weight.key, weight.findings), *weight.checks]
        result.budgets += [weight.budget] if weight.budget else []
        if weight.findings and weight.verdict is None:
            why = (
                joined(weight.remarks, "; ")
                if weight.remarks
                else budget_statement(weight.budget)
                if weight.budget
                else ""
            )
            result.pending.append(
                tr(
                    "{mark} has no verdict. {why}. The job takes what you add to the registers.",
                    mark=weight.weight.name,
                    why=why,
                )
            )
    result.checks.sort(key=lambda check: {False: 0, None: 1, True: 2}[check.passed])
    done = sum(task.done for task in tasks)
    if any(check.passed is False for check in inspection):  # a set that fails its inspection need not be weighed
        result.verdict, result.pending = "fail", []
    else:
        result.pending += [tr("Still to do: {task}", task=task.label) for task in tasks if not task.done]
        result.verdict = None if result.pending else overall([weight.verdict for weight in result.weights])
    progress = tr("{done} of {total} sheets done", done=done, total=len(tasks))
    result.headline = joined([progress, verdict_words(result.verdict)], "  ") if result.verdict else progress
