"""The rest that weights need before they are weighed (JJG 99-1990, 20; OIML R 111-1, table B.1)."""

from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.evaluation.common_keys import is_redated
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.fields import hours_between, hours_later
from masslab.calc.forms.words import tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.plan.tasks import Task, key_for


def _wait_h(intake: Intake) -> Fraction | None:
    limits = intake.judging.weight_class
    if limits is None:
        return None
    after_cleaning_h = {"water": limits.wait_water_h, "dry": None}.get(intake.cleaned_with, limits.wait_alcohol_h)
    return max(filter(None, (limits.soak_h, after_cleaning_h if intake.cleaned else None)), default=None)


def _reading_times(intake: Intake, sheet: Evaluation) -> list[str]:
    """Where the date was corrected, the clock's time of day says nothing either."""
    ws, times = sheet.ws, [entry.at for entry in sheet.ws.first_readings]
    return [max(ws.text("date"), intake.arrived)] if times and is_redated(ws) else times


def last_immersion(intake: Intake, task: Task, before: str) -> str:
    """Of any weight on that task's sheet, in whichever round."""
    members = (member for member in task.measurement.on_sheet.values() if member.key in intake.members)
    starts = tuple(f"{key}-" for member in members if (key := key_for("v", [member])) in intake.rounds)
    sheets = (sheet for key, sheet in intake.sheets.items() if key.startswith(starts)) if starts else ()
    return max(
        (at for sheet in sheets for at in _reading_times(intake, sheet) if hours_between(at, before) >= 0), default=""
    )


def _rested_h(intake: Intake, task: Task, at: str) -> Fraction | None:
    """The soak starts again after an immersion or a cleaning."""
    limits, starts = intake.judging.weight_class, [intake.cleaned]
    if limits and limits.soak_h:
        if not intake.arrived:
            return None
        starts += [intake.arrived, last_immersion(intake, task, at)]
    return min((hours_between(start, at) for start in starts if start), default=None)


def rested_at(intake: Intake, task: Task, now: str) -> str:
    """When that sheet may be weighed. Empty if it may be now."""
    wait_h, rested_h = _wait_h(intake), _rested_h(intake, task, now)
    if task.measurement.is_volume or wait_h is None or rested_h is None or rested_h >= wait_h:
        return ""
    return hours_later(now, wait_h - rested_h)


def weighed_at(intake: Intake, task: Task) -> str:
    return min(_reading_times(intake, task.sheet), default="") if task.sheet and not task.measurement.is_volume else ""


def soak_check(intake: Intake, tasks: Sequence[Task]) -> list[Check]:
    wait_h = _wait_h(intake)
    times = [(task, at) for task in tasks if (at := weighed_at(intake, task))]
    rests_h = [_rested_h(intake, task, at) for task, at in times]
    if early_h := [hours for _, at in times if intake.arrived and (hours := hours_between(intake.arrived, at)) < 0]:
        rests_h, wait_h = [*rests_h, *early_h], wait_h or Fraction(0)  # under any rules, they must be there
    if wait_h is None:
        return []
    least_h = min((rest_h for rest_h in rests_h if rest_h is not None), default=None)
    clause = intake.judging.clause("soak")
    return [within("soak", clause, tr("Time in the room before weighing"), least_h, "h", low=wait_h)]
