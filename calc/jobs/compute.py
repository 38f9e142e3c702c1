"""A job evaluated: its plan, how far that has come, and each weight's result."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.checks import Check
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.plan.history import weights_history
from masslab.calc.jobs.plan.stops import Stop, stops_of
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.plan.volumes import Volume, plan_volumes, volume_checks
from masslab.calc.jobs.plan.weighings import Finding, counts_for, disagree, finding_of, one_in_one_out, plan_weighings
from masslab.calc.jobs.results import by_designs
from masslab.calc.jobs.results.as_found import found_again
from masslab.calc.jobs.results.by_designs import Run
from masslab.calc.jobs.results.combining import (
    combine,
    combined_findings,
    difference_of,
    most_discordant,
    other_checks,
    suspect,
)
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


@dataclass(frozen=True)
class _Found:
    """What the finished weighings give."""

    findings: Mapping[str, Sequence[Finding]] = field(default_factory=dict)  # by weight, one for each verifier
    combinations: Sequence[Evaluation] = ()
    checks: Sequence[Check] = ()
    pending: Sequence[Words] = ()
    again: Task | None = None  # a comparison that must be repeated first
    why_again: Words = ""
    runs: Sequence[Sequence[Run]] = ()
    stops: Sequence[Stop] = ()


def compute(intake: Intake, remarks: Remarks) -> JobResult:
    longest = longest_validity_months(intake, max(intake.nominals_mg, default=Fraction(0)))
    if longest and intake.valid_months and intake.valid_months > longest:
        remarks.refuse("valid_months", tr("may be shortened, but not beyond {months} months", months=longest))
    if remarks.problems or not (intake.members and intake.judging.weight_class and intake.method and intake.scheme):
        return JobResult(remarks=remarks, intake=intake)

    volumes, history = plan_volumes(intake), weights_history(intake)
    planned = plan_weighings(intake, volumes, history)
    if intake.decades:
        found = _designed(intake, volumes, planned)
    else:
        found = _combined(intake, volumes, planned, remarks) if intake.combined else _one_to_one(intake, planned)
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


def _one_to_one(intake: Intake, planned: Sequence[Sequence[Task]]) -> _Found:
    finished = (tasks for tasks in planned if all(task.done for task in tasks))
    return _Found(
        {
            member.key: [finding_of(task, place, intake.basis) for task in tasks]
            for tasks in finished
            for place, member in enumerate(tasks[0].measurement.tests)
            if counts_for(intake, member)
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
        if doubted := suspect(combination, planned):
            return _Found(
                why_again=_repeat_words(tr("The comparisons disagree with each other."), doubted), again=doubted
            )
        checks += other_checks(combination)
        for key, doubt in combination.result.doubts.items():
            remarks.notes.append(joined([tasks[positions_in(key)[0]].label, doubt], ": "))
    each = [combined_findings(intake, *pair) for pair in zip(combinations, turns, strict=True)]
    findings = {key: [found[key] for found in each] for key in intake.members}
    discord = _discord(intake, findings, lambda member: most_discordant(combinations[0], member, planned))
    return discord or _Found(findings, combinations, checks)


def _discord(
    intake: Intake, findings: Mapping[str, Sequence[Finding]], worst_of: Callable[[Member], Task]
) -> _Found | None:
    """JJG 99-1990, 25."""
    for key, member in intake.members.items():
        apart = disagree(intake, member, findings[key])
        if apart or one_in_one_out(intake, member, findings[key]):
            worst = worst_of(member)
            if apart or worst.round == 1:
                why = tr("The two results for {mark} disagree.", mark=member.mark)
                return _Found(why_again=_repeat_words(why, worst), again=worst)
    return None


def _designed(intake: Intake, volumes: Mapping[str, Volume], planned: Sequence[Sequence[Task]]) -> _Found:
    """A series is tested as soon as it is finished, and before any that rests on it."""
    runs = by_designs.runs_of(intake, volumes, list(zip(*planned, strict=True)))
    for run in (run for same in zip(*runs, strict=True) for run in same if run.failed):
        shown = [own[: run.series.number] for own in runs]
        if run.stop.holds(intake):
            return _Found(checks=run.tests, runs=shown, stops=[run.stop])
        doubted = min(run.suspects, key=lambda task: task.round).measurement
        again = next(tasks[0] for tasks in planned if tasks[0].measurement is doubted)
        return _Found(runs=shown, again=again, why_again=_repeat_words(run.why_again, again))
    if len(runs[0]) < len(intake.decades):
        return _Found(runs=runs)
    each = [by_designs.designed_findings(intake, own) for own in runs]
    findings = {key: [found[key] for found in each] for key in intake.members}
    discord = _discord(intake, findings, lambda member: by_designs.most_discordant(runs, member.key))
    return discord or _Found(findings, runs=runs)


def _repeat_words(why: Words, task: Task) -> Words:
    return tr("{why} {label} is weighed again.", why=why, label=task.measurement.label)


def _why_repeated(task: Task, tasks: Sequence[Task]) -> Words:
    """Nothing of what was found, which must not steer the repeat."""
    own = (
        [other for other in tasks if other.measurement is task.measurement] if task.round > 1 and not task.turn else []
    )
    if not own or any(other.begun for other in own):
        return ""
    if any(other.instead_of for other in own):
        return _repeat_words(tr("The readings scattered too much."), task)
    if not all(other.set_aside and other.set_aside[-1].complete for other in own):
        return ""
    return _repeat_words(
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
