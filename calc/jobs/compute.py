"""A job evaluated: its plan, how far that has come, and each weight's result."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.checks import Check
from masslab.calc.forms.words import Words, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.plan.history import weights_history
from masslab.calc.jobs.plan.stops import Stop, stops_of
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.plan.volumes import plan_volumes, volume_checks
from masslab.calc.jobs.plan.weighings import plan_weighings
from masslab.calc.jobs.results.as_found import found_again
from masslab.calc.jobs.results.by_designs import Run
from masslab.calc.jobs.results.conditions import (
    dropped_checks,
    inspection_checks,
    plan_checks,
    room_conditions,
    sheet_checks,
    small_weights_check,
    without_repeats,
)
from masslab.calc.jobs.results.doubts import job_doubts
from masslab.calc.jobs.results.finding import found_in, repeat_words
from masslab.calc.jobs.results.parting import Share, shares_of
from masslab.calc.jobs.results.validity import longest_validity_months, valid_until
from masslab.calc.jobs.results.verdicts import Judged, judge
from masslab.calc.parts.compute.evidence import unmet
from masslab.calc.procedures.design.layouts import signs_text
from masslab.calc.rules.judging import overall


@dataclass(frozen=True, kw_only=True)
class JobResult(Result):
    intake: Intake
    tasks: Sequence[Task] = ()  # in the order of work
    weights: Sequence[Judged] = ()
    combinations: Sequence[Evaluation] = ()  # one for each verifier
    runs: Sequence[Sequence[Run]] = ()  # for each verifier, the finished series of a job by designs
    stops: Sequence[Stop] = ()
    why_again: Words = ""  # of a repeat that the job has planned, and that is not begun
    shares: Sequence[Share] = ()  # once there is a verdict

    @cached_property
    def verified_on(self) -> str:
        return max((task.weighed.weighing.date for task in self.tasks if task.weighed), default="")

    @property
    def comparisons_begun(self) -> bool:
        """Those of a combination or of designs."""
        return any(task.begun and task.measurement.standards for task in self.tasks)

    @cached_property
    def _documents(self) -> dict[str, str]:
        return {weight.member.key: share.kind for share in self.shares for weight in share.weights}

    def valid_until_of(self, weight: Judged) -> str:
        longest = longest_validity_months(self.intake, weight.member.nominal_mg, weight.downgraded_to)
        months = min(filter(None, (longest, self.intake.valid_months)), default=0)
        certified = weight.verdict == "pass" and self._documents.get(weight.member.key, "notice") != "notice"
        return valid_until(self.verified_on, months) if months and self.verified_on and certified else ""

    @property
    def valid_until(self) -> str:
        """Of the weights that are due first."""
        return min(filter(None, map(self.valid_until_of, self.weights)), default="")

    @property
    def _series_figures(self) -> list[dict[str, object]]:
        return [
            {"design": decade.layout.name or None, "check": self.intake.mark(decade.check)}
            | {"weights": [list(map(self.intake.mark, item)) for item in decade.items]}
            | {"rows": list(map(signs_text, decade.layout.rows)), "restraint": signs_text(decade.layout.restraint)}
            | {"runs": [own[place].series.figures() for own in self.runs if own[place:]]}
            for place, decade in enumerate(self.intake.decades)
        ]

    def figures(self) -> dict[str, object]:
        return {
            "basis": self.intake.basis,
            "rules": self.intake.entered["rules"] or None,
            "verdict": self.verdict,
            "valid_until": self.valid_until or None,
            "results": [
                weight.figures()
                | {
                    "valid_until": self.valid_until_of(weight) or None,
                    "document": self._documents.get(weight.member.key),
                }
                for weight in self.weights
            ],
            "documents": [share.kind for share in self.shares],
            **({"series": self._series_figures} if self.intake.decades else {}),
            "tasks": [
                {"key": task.key, "procedure": task.measurement.procedure, "done": task.done} for task in self.tasks
            ],
        }


def job_result(job: Evaluation) -> JobResult:
    assert isinstance(job.result, JobResult)
    return job.result


def compute(intake: Intake, remarks: Remarks) -> JobResult:
    longest = longest_validity_months(intake, max(intake.nominals_mg, default=Fraction(0)))
    if longest and intake.valid_months and intake.valid_months > longest:
        remarks.refuse("valid_months", tr("may be shortened, but not beyond {months} months", months=longest))
    if remarks.problems or not (intake.members and intake.judging.weight_class and intake.method and intake.scheme):
        return JobResult(remarks=remarks, intake=intake)

    volumes, history = plan_volumes(intake), weights_history(intake)
    planned = plan_weighings(intake, volumes, history)
    found = found_in(intake, volumes, planned, remarks)
    if found.again:
        planned = plan_weighings(intake, volumes, history, found.again.key)
    tasks = [*_by_turn(volume.tasks for volume in volumes.values()), *_by_turn(planned)]
    members = {**intake.members, **found_again(intake, volumes, planned)}
    weights = [judge(intake, each, volumes[key], found.findings.get(key, ())) for key, each in members.items()]
    remarks.notes.extend(job_doubts(intake, tasks, weights))

    inspection, stops = inspection_checks(intake), [*stops_of(intake, tasks, history), *found.stops]
    stopped = {mark: unmet_words(stop.check) for stop in stops for mark in stop.marks}
    weights = [
        replace(each, verdict=None, withheld=stopped[each.member.mark])
        if each.member.mark in stopped and not each.member.rejected
        else each
        for each in weights
    ]
    checks = [*(stop.check for stop in stops), *found.checks, *inspection, *room_conditions(intake, tasks)]
    checks += [
        *plan_checks(intake, tasks),
        *small_weights_check(intake, tasks),
        *volume_checks(intake, volumes),
        *sheet_checks(tasks),
        *dropped_checks(intake, tasks),
    ]
    checks = without_repeats([*checks, *(check for weight in weights for check in weight.checks)])

    to_do = [tr("Still to do: {task}", task=task.label) for task in tasks if not task.done]
    withheld = _withheld(weights, checks, stops)
    why_again = found.why_again or next(filter(None, (_why_repeated(task, tasks) for task in tasks)), "")
    pending = [*filter(None, [withheld, why_again]), *found.pending, *to_do]
    verdict = None if pending else overall([weight.verdict for weight in weights])
    inspected = not any(check.passed is False for check in inspection)
    if not inspected:  # a set that fails its inspection need not be weighed
        verdict, pending, withheld = "fail", [], ""
    return JobResult(
        remarks=remarks,
        pending=pending,
        checks=checks,
        budgets=[each.budget for each in weights if each.budget],
        verdict=verdict,
        withheld=withheld,
        stops=stops,
        why_again=why_again,
        shares=shares_of(intake, weights, verdict, inspected=inspected),
        intake=intake,
        tasks=tasks,
        weights=weights,
        combinations=found.combinations,
        runs=found.runs,
    )


def _by_turn(measurements: Iterable[Sequence[Task]]) -> list[Task]:
    """One verifier does all of a stage, and then the other."""
    return sorted((task for tasks in measurements for task in tasks), key=lambda task: task.turn)


def _why_repeated(task: Task, tasks: Sequence[Task]) -> Words:
    """Nothing of what was found, which must not steer the repeat."""
    own = (
        [other for other in tasks if other.measurement is task.measurement] if task.round > 1 and not task.turn else []
    )
    if not own or any(other.begun for other in own):
        return ""
    if any(other.instead_of for other in own):
        return repeat_words(tr("The readings scattered too much."), task)
    if not all(other.set_aside and other.set_aside[-1].complete for other in own):
        return ""
    return repeat_words(
        tr("The two results disagree.") if own[1:] else tr("It contradicts an earlier sheet, and must be confirmed."),
        task,
    )


def _withheld(weights: Sequence[Judged], checks: Sequence[Check], stops: Sequence[Stop]) -> Words:
    """Why what has been weighed gives no verdict."""
    if stops:
        return unmet_words(stops[0].check)
    if unjudged := [weight for weight in weights if weight.findings and not weight.verdict]:
        marks = ", ".join(weight.member.mark for weight in unjudged[:3]) + (", …" if unjudged[3:] else "")
        return tr("No verdict on {marks}: {why}", marks=marks, why=unjudged[0].withheld)
    failed = unmet(checks)
    return tr("No verdict, {why}", why=unmet_words(failed[0])) if failed else ""
