"""The lines of a job's board."""

from collections.abc import Sequence
from typing import NamedTuple

from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.equipment.forecast import Forecast
from masslab.calc.jobs.keys import DISPOSALS
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.plan.volumes import ORIGINS
from masslab.calc.jobs.plan.weighings import counts_for
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.rules.judging import verdict_words


class Row(NamedTuple):
    label: Words
    volumes: Sequence[Task]
    weighings: Sequence[Task]
    weight: Judged | None = None

    @property
    def tasks(self) -> list[Task]:
        return [*self.volumes, *self.weighings]

    def cells(self, forecast: Forecast) -> list[Words]:
        weight = self.weight
        if weight is None:
            return [self.label, "", _marks(self.weighings), "", "", ""]
        said = tr("no verdict") if weight.withheld else verdict_words(weight.verdict)
        disposal = DISPOSALS.get(weight.member.disposal, "") if weight.verdict == "fail" else ""
        U_text, verdict = weight.U_text, [said, *weight.remarks, disposal]
        if expected := forecast.weights.get(weight.member.key):
            U_text, verdict = expected.U_text, [*weight.remarks, expected.words]
        volume = _marks(self.volumes) or ORIGINS[weight.volume.origin]
        figures = [_marks(self.weighings), weight.correction_text(), U_text]
        return [self.label, volume, *figures, joined(filter(None, verdict), "; ")]


def rows_of(result: JobResult) -> list[Row]:
    by_measurement: dict[str, list[Task]] = {}
    for task in (task for task in result.tasks if not task.measurement.is_volume):
        by_measurement.setdefault(task.measurement.key, []).append(task)
    if result.intake.combined:
        weights = [Row(weight.member.label, weight.volume.tasks, (), weight) for weight in result.weights]
        return [*weights, *(Row(tasks[0].measurement.label, (), tasks) for tasks in by_measurement.values())]
    own = {
        member.key: tasks
        for tasks in by_measurement.values()
        for member in tasks[0].measurement.tests
        if counts_for(result.intake, member)
    }
    return [Row(each.member.label, each.volume.tasks, own.get(each.member.key, ()), each) for each in result.weights]


def _mark(task: Task) -> str:
    if task.done:
        return "[x]"
    return "[~]" if task.sheet else "[ ]"


def _marks(tasks: Sequence[Task]) -> str:
    marks = "".join(map(_mark, tasks))
    return f"{marks} #{tasks[0].round}" if tasks and tasks[0].round > 1 else marks
