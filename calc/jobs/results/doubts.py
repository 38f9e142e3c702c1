"""What a reviewer should know of a job, though it blocks nothing."""

from collections import Counter
from collections.abc import Iterator, Sequence

from masslab.calc.evaluation.common_keys import is_redated
from masslab.calc.evaluation.report import fault_words
from masslab.calc.forms.fields import hours_between
from masslab.calc.forms.rounding import plain, significant
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.plan.history import fails_undone, left_behind, measurement_of
from masslab.calc.jobs.plan.stops import scatter_failures
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.results.afterthoughts import afterthoughts
from masslab.calc.jobs.results.soak import last_immersion, weighed_at
from masslab.calc.jobs.results.verdicts import Judged, change_since_last_mg
from masslab.calc.parts.compute.beam_weighing import BeamResult
from masslab.calc.parts.read.air import last_room_keys
from masslab.calc.procedures.cycles.compute import CyclesResult
from masslab.calc.procedures.volume.compute import volume_accuracy_cm3

_ROOM_STALE_H = 4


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
    for key, sheet in intake.sheets.items():
        states = fails_undone(sheet) if measurement_of(key) not in unfinished else []
        label = planned.get(measurement_of(key)) or sheet.procedure.subject(sheet.ws)
        found += [
            joined([label, tr("before that change it gave: {result}", result=each.headline)], ": ") for each in states
        ]
    found += [
        tr(
            "{mark}: the two results lie further apart than the known s explains. U allows for that.",
            mark=weight.member.mark,
        )
        for weight in weights
        if weight.budget and any(term.name == "verifiers" for term in weight.budget.terms)
    ]
    for weight in weights:
        found += [*_far_from_last(intake, weight), *_typed_volume(intake, weight)]
    return list(dict.fromkeys([*found, *_of_intake(intake), *_of_instruments(finished)]))


def _of_instruments(tasks: Sequence[Task]) -> Iterator[Words]:
    used = (each for task in tasks if task.weighed for each in task.weighed.air.room.instruments if each.name)
    versions = Counter((name, role) for name, role, _ in {(x.name, x.role.quantity, tuple(x.points)) for x in used})
    for name in sorted({name for (name, _), count in versions.items() if count > 1}):
        yield tr("{name}: its corrections were changed in the register between these sheets", name=name)


def _of_task(intake: Intake, task: Task) -> Iterator[Words]:
    assert task.sheet is not None
    ws, result = task.sheet.ws, task.sheet.result
    yield from (fault_words(ws.schema, key, doubt) for key, doubt in result.doubts.items())
    yield from result.notes
    yield from afterthoughts(task.sheet)
    if is_redated(ws) and ws.record:
        entry = ws.record.latest["date"]
        yield tr("the date was corrected to {date}: {reason}", date=entry.value, reason=entry.reason)
    if ws.withdrawn_readings:
        yield tr("readings were deleted: {values}", values=", ".join(ws.withdrawn_readings.values()))
    if isinstance(result, CyclesResult):
        for cycle in (cycle for cycle in result.series.cycles if cycle.rejection):
            reason, differences = (
                ws.text(f"{cycle.rejection}.reason"),
                " ".join(map(result.series.text, cycle.differences_mg)),
            )
            yield tr(
                "cycle {number} was rejected: {reason}",
                number=cycle.number,
                reason=f"{reason} (ΔI {differences or '—'} mg)",
            )
    measured = [at for key in last_room_keys(ws).values() if (at := ws.time_of(key))]
    if measured and ws.first_readings and hours_between(max(measured), ws.first_readings[0].at) > _ROOM_STALE_H:
        yield tr("the room was measured more than {hours} h before the readings", hours=_ROOM_STALE_H)
    if scatter_failures(task.sheet):
        yield tr("with the readings that were changed or left out, it fails the scatter test")
    least = intake.judging.weight_class.least_cycles if intake.judging.weight_class else {}
    is_table = isinstance(result, BeamResult) and not task.measurement.is_volume
    if least and is_table and not (ws.procedure.startswith("double") and least.get("ABBA") == 1):
        yield tr("this method has fewer cycles than the rules ask")
    if "air.density" in ws:
        yield tr("the air density was typed, and is not that of the room's values")
    limits, at = intake.judging.weight_class, weighed_at(intake, task)
    immersed = last_immersion(intake, task, at) if at else ""
    if immersed and limits and limits.wait_water_h and hours_between(immersed, at) < limits.wait_water_h:
        yield tr("weighed less than {hours} h after its immersion", hours=plain(limits.wait_water_h))


def _of_intake(intake: Intake) -> Iterator[Words]:
    readings = (entry for sheet in intake.sheets.values() for entry in sheet.ws.first_readings[:1])
    first = min((entry.at for entry in readings), default="")
    yield from (words for at, words in intake.corrections if first and hours_between(first, at) >= 0)
    yield from intake.reopenings
    if not intake.uses_heights and any(each.weight.height_mm is not None for each in intake.members.values()):
        members = (*intake.members.values(), *intake.standards.values())
        lacking = ", ".join(each.mark for each in members if each.weight.height_mm is None)
        yield tr("The centres of mass are not corrected for: these have no height: {marks}", marks=lacking)


def _typed_volume(intake: Intake, weight: Judged) -> Iterator[Words]:
    volume_cm3, u_cm3 = weight.weight.volume_cm3, weight.weight.u_volume_cm3
    if weight.volume.origin == "given" and volume_cm3 and u_cm3:
        accuracy_cm3 = volume_accuracy_cm3(intake.judging, weight.member.nominal_mg, volume_cm3)
        if accuracy_cm3 and 2 * u_cm3 > accuracy_cm3:
            yield tr("{mark}: its typed volume or density is less accurate than table 3 asks", mark=weight.member.mark)


def _far_from_last(intake: Intake, weight: Judged) -> Iterator[Words]:
    """The only sign of a slip on a sheet with no redundancy. A repair changes the mass on purpose."""
    limit_mg, change_mg = intake.judging.limit_mg([weight.member.nominal_mg]), change_since_last_mg(intake, weight)
    if change_mg is None or limit_mg is None or weight.member.repairs or intake.judging.verification == "after-repair":
        return
    if change_mg > max(limit_mg / 3, 2 * (weight.budget.U or 0) if weight.budget else 0):
        mass = significant(change_mg, 2)
        yield tr("{mark}: {mass} mg from its last result. Was a reading mistyped?", mark=weight.member.mark, mass=mass)
