"""What a reviewer should know of a job, though it blocks nothing."""

from collections.abc import Iterator, Sequence

from masslab.calc.evaluation.common_keys import is_redated
from masslab.calc.evaluation.report import fault_words
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import hours_between
from masslab.calc.forms.rounding import plain, significant
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.results.soak import last_immersion, weighed_at
from masslab.calc.jobs.results.verdicts import Judged, change_since_last_mg


def job_doubts(intake: Intake, tasks: Sequence[Task], weights: Sequence[Judged]) -> list[Words]:
    """Only of measurements that every verifier has finished, since a doubt may give a figure away."""
    unfinished = {task.measurement.key for task in tasks if not task.done}
    finished = [task for task in tasks if task.measurement.key not in unfinished]
    found: list[Words] = [joined([task.label, doubt], ": ") for task in finished for doubt in _of_task(intake, task)]
    return [*found, *(doubt for weight in weights for doubt in _far_from_last(intake, weight))]


def _of_task(intake: Intake, task: Task) -> Iterator[Words]:
    assert task.sheet is not None
    ws, result = task.sheet.ws, task.sheet.result
    yield from (fault_words(ws.schema, key, doubt) for key, doubt in result.doubts.items())
    yield from (
        fault_words(ws.schema, key, _changed(ws, key, earlier)) for key, earlier in ws.replaced_readings.items()
    )
    if is_redated(ws) and ws.record:
        entry = ws.record.latest["date"]
        yield tr("the date was corrected to {date}: {reason}", date=entry.value, reason=entry.reason)
    for sheet in task.set_aside:
        if sheet.complete:
            yield tr("an earlier sheet was set aside: {result}", result=sheet.headline)
    limits, at = intake.judging.weight_class, weighed_at(task)
    immersed = last_immersion(intake, task, at) if at else ""
    if immersed and limits and limits.wait_water_h and hours_between(immersed, at) < limits.wait_water_h:
        yield tr("weighed less than {hours} h after its immersion", hours=plain(limits.wait_water_h))


def _changed(ws: Worksheet, key: str, earlier: Sequence[str]) -> Words:
    return tr("changed after the weighing: {values}", values=" → ".join((*earlier, ws.text(key))))


def _far_from_last(intake: Intake, weight: Judged) -> Iterator[Words]:
    """The only sign of a slip on a sheet with no redundancy. A repair changes the mass on purpose."""
    limit_mg, change_mg = intake.judging.limit_mg([weight.member.nominal_mg]), change_since_last_mg(intake, weight)
    if change_mg is None or limit_mg is None or intake.judging.verification == "after-repair":
        return
    if change_mg > max(limit_mg / 3, 2 * (weight.budget.U or 0) if weight.budget else 0):
        mass = significant(change_mg, 2)
        yield tr("{mark}: {mass} mg from its last result. Was a reading mistyped?", mark=weight.member.mark, mass=mass)
