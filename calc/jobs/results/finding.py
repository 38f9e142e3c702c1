"""What a job's finished weighings give under its scheme, and which comparison they send back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.checks import Check
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.plan.stops import Stop
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.plan.volumes import Volume
from masslab.calc.jobs.plan.weighings import Finding, counts_for, disagree, finding_of, one_in_one_out
from masslab.calc.jobs.results import by_designs
from masslab.calc.jobs.results.by_designs import Run
from masslab.calc.jobs.results.combining import (
    combine,
    combined_findings,
    difference_of,
    most_discordant,
    other_checks,
    suspect,
)


@dataclass(frozen=True)
class Found:
    """What the finished weighings give."""

    findings: Mapping[str, Sequence[Finding]] = field(default_factory=dict)  # by weight, one for each verifier
    combinations: Sequence[Evaluation] = ()
    checks: Sequence[Check] = ()
    pending: Sequence[Words] = ()
    again: Task | None = None  # a comparison that must be repeated first
    why_again: Words = ""
    runs: Sequence[Sequence[Run]] = ()
    stops: Sequence[Stop] = ()


def found_in(
    intake: Intake, volumes: Mapping[str, Volume], planned: Sequence[Sequence[Task]], remarks: Remarks
) -> Found:
    if intake.decades:
        return _designed(intake, volumes, planned)
    return _combined(intake, volumes, planned, remarks) if intake.combined else _one_to_one(intake, planned)


def _one_to_one(intake: Intake, planned: Sequence[Sequence[Task]]) -> Found:
    finished = (tasks for tasks in planned if all(task.done for task in tasks))
    return Found(
        {
            member.key: [finding_of(task, place, intake.basis) for task in tasks]
            for tasks in finished
            for place, member in enumerate(tasks[0].measurement.tests)
            if counts_for(intake, member)
        }
    )


def _combined(
    intake: Intake, volumes: Mapping[str, Volume], planned: Sequence[Sequence[Task]], remarks: Remarks
) -> Found:
    if not planned or not all(difference_of(task) for tasks in planned for task in tasks):
        return Found()
    turns = list(zip(*planned, strict=True))
    combinations, checks = [combine(intake, volumes, tasks) for tasks in turns], list[Check]()
    for combination, tasks in zip(combinations, turns, strict=True):
        if fault := combination.first_fault():
            return Found({}, combinations, checks, [fault.message])
        if doubted := suspect(combination, planned):
            return Found(
                why_again=repeat_words(tr("The comparisons disagree with each other."), doubted), again=doubted
            )
        checks += other_checks(combination)
        for key, doubt in combination.result.doubts.items():
            remarks.notes.append(joined([tasks[positions_in(key)[0]].label, doubt], ": "))
    each = [combined_findings(intake, *pair) for pair in zip(combinations, turns, strict=True)]
    findings = {key: [found[key] for found in each] for key in intake.members}
    discord = _discord(intake, findings, lambda member: most_discordant(combinations[0], member, planned))
    return discord or Found(findings, combinations, checks)


def _discord(
    intake: Intake, findings: Mapping[str, Sequence[Finding]], worst_of: Callable[[Member], Task]
) -> Found | None:
    """JJG 99-1990, 25."""
    for key, member in intake.members.items():
        apart = disagree(intake, member, findings[key])
        if apart or one_in_one_out(intake, member, findings[key]):
            worst = worst_of(member)
            if apart or worst.round == 1:
                why = tr("The two results for {mark} disagree.", mark=member.mark)
                return Found(why_again=repeat_words(why, worst), again=worst)
    return None


def _designed(intake: Intake, volumes: Mapping[str, Volume], planned: Sequence[Sequence[Task]]) -> Found:
    """A series is tested as soon as it is finished, and before any that rests on it."""
    runs = by_designs.runs_of(intake, volumes, list(zip(*planned, strict=True)))
    for run in (run for same in zip(*runs, strict=True) for run in same if run.failed):
        shown = [own[: run.series.number] for own in runs]
        if run.stop.holds(intake):
            return Found(checks=run.tests, runs=shown, stops=[run.stop])
        doubted = min(run.suspects, key=lambda task: task.round).measurement
        again = next(tasks[0] for tasks in planned if tasks[0].measurement is doubted)
        return Found(runs=shown, again=again, why_again=repeat_words(run.why_again, again))
    if len(runs[0]) < len(intake.decades):
        return Found(runs=runs)
    each = [by_designs.designed_findings(intake, own) for own in runs]
    findings = {key: [found[key] for found in each] for key in intake.members}
    discord = _discord(intake, findings, lambda member: by_designs.most_discordant(runs, member.key))
    return discord or Found(findings, runs=runs)


def repeat_words(why: Words, task: Task) -> Words:
    return tr("{why} {label} is weighed again.", why=why, label=task.measurement.label)
