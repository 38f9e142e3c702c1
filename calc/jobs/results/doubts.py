"""What a reviewer should know of a job, though it blocks nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from masslab.calc.evaluation.common_keys import is_redated
from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import fault_words
from masslab.calc.forms.fields import hours_between
from masslab.calc.forms.record import ENTERED
from masslab.calc.forms.rounding import plain, significant
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.plan.history import left_behind, measurement_of
from masslab.calc.jobs.plan.stops import scatter_failures
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.results.soak import last_immersion, weighed_at
from masslab.calc.jobs.results.verdicts import Judged, change_since_last_mg
from masslab.calc.parts.read.series import read_rejections

_ASKED_LAST = ("air.temperature", "air.pressure", "air.humidity", "air.dry_bulb", "air.wet_bulb", "water.", "rejected.")


def job_doubts(intake: Intake, tasks: Sequence[Task], weights: Sequence[Judged]) -> list[Words]:
    """Only of measurements that every verifier has finished, since a doubt may give a figure away."""
    unfinished = {task.measurement.key for task in tasks if not task.done}
    finished = [task for task in tasks if task.measurement.key not in unfinished]
    found: list[Words] = [joined([task.label, doubt], ": ") for task in finished for doubt in _of_task(intake, task)]
    planned = {task.measurement.key: task.measurement.label for task in tasks}
    for key, sheet in left_behind(intake, tasks).items():
        if measurement_of(key) not in unfinished and (sheet.complete or sheet.ws.first_readings):
            label = planned.get(measurement_of(key)) or sheet.procedure.subject(sheet.ws)
            said = (
                sheet.headline
                if sheet.complete
                else ", ".join(sheet.ws.text(each.key) for each in sheet.ws.first_readings)
            )
            found.append(joined([label, tr("an earlier sheet was set aside: {result}", result=said)], ": "))
    found += [
        tr(
            "{mark}: the two results lie further apart than the known s explains. U allows for that.",
            mark=weight.member.mark,
        )
        for weight in weights
        if weight.budget and any(term.name == "verifiers" for term in weight.budget.terms)
    ]
    return [*found, *(doubt for weight in weights for doubt in _far_from_last(intake, weight))]


def _of_task(intake: Intake, task: Task) -> Iterator[Words]:
    assert task.sheet is not None
    ws, result = task.sheet.ws, task.sheet.result
    yield from (fault_words(ws.schema, key, doubt) for key, doubt in result.doubts.items())
    yield from _afterthoughts(task.sheet)
    if is_redated(ws) and ws.record:
        entry = ws.record.latest["date"]
        yield tr("the date was corrected to {date}: {reason}", date=entry.value, reason=entry.reason)
    if ws.withdrawn_readings:
        yield tr("readings were deleted: {values}", values=", ".join(ws.withdrawn_readings.values()))
    for rejection in read_rejections(ws):
        yield tr("cycle {number} was rejected: {reason}", number=rejection.cycle, reason=rejection.reason)
    if scatter_failures(task.sheet):
        yield tr("it failed the scatter test before it was changed")
    if "air.density" in ws:
        yield tr("the air density was typed, and is not that of the room's values")
    limits, at = intake.judging.weight_class, weighed_at(task)
    immersed = last_immersion(intake, task, at) if at else ""
    if immersed and limits and limits.wait_water_h and hours_between(immersed, at) < limits.wait_water_h:
        yield tr("weighed less than {hours} h after its immersion", hours=plain(limits.wait_water_h))


def _afterthoughts(sheet: Evaluation) -> Iterator[Words]:
    """What was typed once the readings were in, and the fail that this did away with."""
    ws, record = sheet.ws, sheet.ws.record
    if record is None or not ws.first_readings:
        return
    end = next(place for place, entry in enumerate(record.entries) if entry is ws.first_readings[-1]) + 1
    values, changes, first = {entry.key: entry.value for entry in record.entries[:end]}, dict[str, list[str]](), 0
    for place, entry in enumerate(record.entries[end:], end):
        before, values[entry.key] = values.get(entry.key, ""), entry.value
        still_asked = not before and entry.key.startswith(_ASKED_LAST)
        if entry.source in ENTERED and entry.value != before and not still_asked and entry.key not in ("note", "date"):
            changes.setdefault(entry.key, [before or "—"]).append(entry.value or "—")
            first = first or place
    for key, texts in changes.items():
        yield fault_words(ws.schema, key, tr("changed after the weighing: {values}", values=" → ".join(texts)))
    if first:
        then = evaluate_record(replace(record, entries=record.entries[:first]), ws.rulebooks)
        if then.result.verdict == "fail" and sheet.result.verdict != "fail":
            yield tr("before that change it gave: {result}", result=then.headline)


def _far_from_last(intake: Intake, weight: Judged) -> Iterator[Words]:
    """The only sign of a slip on a sheet with no redundancy. A repair changes the mass on purpose."""
    limit_mg, change_mg = intake.judging.limit_mg([weight.member.nominal_mg]), change_since_last_mg(intake, weight)
    if change_mg is None or limit_mg is None or intake.judging.verification == "after-repair":
        return
    if change_mg > max(limit_mg / 3, 2 * (weight.budget.U or 0) if weight.budget else 0):
        mass = significant(change_mg, 2)
        yield tr("{mark}: {mass} mg from its last result. Was a reading mistyped?", mark=weight.member.mark, mass=mass)
