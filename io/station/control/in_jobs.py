"""What the check standards mean for a job: the checks that close it, and the holds on what it has weighed."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from masslab.calc.certificates.obstacles import Obstacle
from masslab.calc.control.chart import Plotted
from masslab.calc.control.checks import is_on
from masslab.calc.control.in_designs import METHOD as IN_DESIGNS
from masslab.calc.control.watch import Watch, deviation_text
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import time_text
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.results.steadiness import stretch_of
from masslab.io.station.control.in_designs import design_doubts
from masslab.io.station.control.watches import check_standards, watch_of
from masslab.io.station.workplace import Workplace

_NAMED = 4


class _Weighed(NamedTuple):
    task: Task
    first: str
    last: str


class _Concerned(NamedTuple):
    """A check standard of a balance that the job has used."""

    watch: Watch
    weighed: Sequence[_Weighed]

    @property
    def last(self) -> str:
        return max(each.last for each in self.weighed)

    @property
    def distance(self) -> float:
        """Of its load from the job's loads on that balance. None within their range."""
        loads_mg = [each.task.measurement.load_mg for each in self.weighed]
        own_mg = self.watch.entry.number("test.0.nominal") or 1
        return max(0.0, math.log(own_mg / max(loads_mg)), math.log(min(loads_mg) / own_mg))

    def closing(self, job_id: str) -> Plotted | None:
        """The first check after the job's last reading there, or the repeat that it called for."""
        chart, last = self.watch.chart, self.last
        later = [
            each
            for each in (*chart.former, *chart.plotted)
            if each.point.at > last or (each.point.at == last and each.point.job == job_id)
        ]
        later = later[1:] if later and later[0].point.scatters else later  # it says nothing, so one more is asked for
        return next(iter(later[1:] if later[1:] and later[0].state == "out" else later), None)


def _concerned(station: Workplace, job: Evaluation) -> list[_Concerned]:
    entries = [entry for entry in check_standards(station) if entry.text("method") != IN_DESIGNS]
    timed = ((task, stretch_of(task.sheet)) for task in job_result(job).tasks if task.sheet and entries)
    weighed = [_Weighed(task, *(moment.isoformat() for moment in stretch)) for task, stretch in timed if stretch]
    on_balance = (
        (entry, [each for each in weighed if each.task.sheet and is_on(each.task.sheet.ws, entry)]) for entry in entries
    )
    return [_Concerned(watch_of(station, entry), own) for entry, own in on_balance if own]


def _closers(concerned: Sequence[_Concerned]) -> Iterator[_Concerned]:
    """Of a balance's check standards, those among the job's loads, or else the nearest."""
    asked = [each for each in concerned if each.watch.entry.flag("in_jobs") and not each.watch.entry.flag("retired")]
    for each in asked:
        if each.distance <= min(other.distance for other in asked if is_on(other.watch.entry, each.watch.entry)):
            yield each


def _is_weighed(job: Evaluation) -> bool:
    tasks = job_result(job).tasks
    return bool(tasks) and all(task.done for task in tasks)


def _id(job: Evaluation) -> str:
    return job.ws.record.id if job.ws.record else ""


def _unclosed(concerned: Sequence[_Concerned], job: Evaluation) -> list[Watch]:
    """A revision is not closed again for what was weighed before its certificate."""
    issued = job.ws.record.latest.get("issued") if job.ws.record else None
    open_ones = (each for each in _closers(concerned) if not issued or each.last > issued.at[:19])
    return [each.watch for each in open_ones if _is_weighed(job) and not each.closing(_id(job))]


def due_checks(station: Workplace, job: Evaluation) -> list[Watch]:
    """Those to weigh now: a repeat that is owed, and then those that close the job."""
    concerned = _concerned(station, job)
    owed = [each.watch for each in concerned if each.watch.state == "repeat" and not each.watch.entry.flag("retired")]
    return list({watch.id: watch for watch in (*owed, *_unclosed(concerned, job))}.values())


def _held(each: _Concerned) -> Iterator[Obstacle]:
    watch, alarm = each.watch, each.watch.chart.alarm
    if alarm and each.last >= alarm.since:
        yield Obstacle("check-held" if alarm.held else "check-repeat", watch.advice)
    if labels := [own.task.label for own in each.weighed if watch.condemns(own.first, own.last)]:
        text = tr(
            "{balance} was out of control when these were weighed. Repeat them (x on their lines): {tasks}",
            balance=watch.entry.text("balance.name"),
            tasks=joined([*labels[:_NAMED], *["…"] * (len(labels) > _NAMED)]),
        )
        yield Obstacle("check-reweigh", text)
    for check_id in (check_id for check_id in watch.damaged if check_id[1:9] >= each.last[:10].replace("-", "")):
        yield Obstacle("damaged", tr("The check {id} is damaged: restore it from a backup.", id=check_id))


def control_obstacles(station: Workplace, job: Evaluation) -> list[Obstacle]:
    concerned = _concerned(station, job)
    due = (
        tr("The check standard {name} closes this job: weigh it (n on the job's screen).", name=watch.name)
        for watch in _unclosed(concerned, job)
    )
    return [*(obstacle for each in concerned for obstacle in _held(each)), *(Obstacle("check-due", x) for x in due)]


def control_doubts(station: Workplace, job: Evaluation) -> list[Words]:
    """For the reviewer."""
    doubted = (each.watch for each in _concerned(station, job) if each.watch.state in ("warning", "out", "resolved"))
    return [*(watch.advice for watch in doubted), *design_doubts(station, job)]


def control_values(station: Workplace, job: Evaluation) -> dict[str, str]:
    """The closing checks, for the raw record of a job that has been weighed."""
    values: dict[str, str] = {}
    closed = ((each.watch, each.closing(_id(job))) for each in _concerned(station, job)) if _is_weighed(job) else ()
    for place, (watch, check) in enumerate((watch, check) for watch, check in closed if check):
        own = {"name": watch.name, "record": check.point.id, "balance": watch.entry.text("balance.name")}
        own |= {
            "at": time_text(check.point.at)[:16],
            "deviation": deviation_text(check.deviation),
            "state": check.state,
        }
        values |= {f"control.{place}.{name}": text for name, text in own.items()}
    stale = {key: "" for key in job.ws.values if key.startswith("control.")}
    return stale | values if values or (stale and check_standards(station) and _is_weighed(job)) else {}
