"""The sheet that is due, as a script is told of it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Pans, Slot
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.parts.read.members import mark_of
from masslab.io.station.jobs import Job
from masslab.io.station.offers import offers_for
from masslab.io.station.room.taking import START, wanted_by
from masslab.io.station.workplace import Workplace

_Naming = Callable[[str], dict[str, str]]


def due_sheet(job: Job, task: Task, sheet: Evaluation) -> dict[str, Any]:
    named = _sheet(job.station, sheet, task.label, partial(_weight, job, task, sheet.ws))
    return named | {"other_person": not job.turns.is_mine(task)}


def due_check(station: Workplace, name: str, check: Evaluation) -> dict[str, Any]:
    """The check weight's `set` is the check standard's name."""

    def weight(key: str) -> dict[str, str]:
        return {"set": check.ws.text(f"{key}.set", name), "id": mark_of(check.ws, key)}

    return _sheet(station, check, joined([tr("Check standard"), name], " "), weight) | {"check_standard": name}


def _sheet(station: Workplace, sheet: Evaluation, label: Words, weight: _Naming) -> dict[str, Any]:
    """A connected instrument's values are missing only if they did not come with the readings."""
    assert sheet.ws.record is not None
    coming = {} if sheet.ws.first_readings else {key for each in wanted_by(sheet, START) for key in each.keys.values()}
    others = [slot for slot in sheet.missing if not slot.is_reading and slot.key not in coming]
    return {
        "id": sheet.ws.record.id,
        "procedure": sheet.procedure.name,
        "task": str(label),
        "unit": sheet.ws.text("unit") or None,
        "balance": sheet.ws.text("balance.name") or None,
        "other_person": False,
        "readings": [_reading(slot, weight) for slot in sheet.missing if slot.is_reading],
        "missing": [_box(station, sheet, slot) for slot in others],
        "problems": [{"key": problem.key, "cause": str(problem.cause)} for problem in sheet.result.problems],
    }


def _reading(slot: Slot, weight: _Naming) -> dict[str, Any]:
    pans = slot.pans or Pans()
    return {
        "key": slot.key,
        "load": list(map(weight, pans.load)),
        "left": list(map(weight, pans.left)),
        "added_mg": float(pans.added_mg),
        "in_water": pans.in_water,
        "prompt": str(slot.prompt),
    }


def _weight(job: Job, task: Task, sheet: Worksheet, key: str) -> dict[str, str]:
    """By the set that it is kept in and its own mark, whichever side of the sheet it is on."""
    member, intake = task.measurement.on_sheet.get(key), job.evaluation.ws
    if member is None:
        return {"set": sheet.text(f"{key}.set"), "id": mark_of(sheet, key)}
    box = intake.text("serial") if member.key in job.result.intake.members else member.weight.set_name
    return {"set": box, "id": mark_of(intake, member.key)}


def _box(station: Workplace, sheet: Evaluation, slot: Slot) -> dict[str, Any]:
    # A hygrometer is the usual instrument, and either one satisfies the form.
    if slot.key == "air.wet_bulb.0" and not sheet.ws.count("air.dry_bulb"):
        slot = sheet.ws.slot("air.humidity.0")
    offers = [str(offer.label) for offer in offers_for(station, sheet, slot)]
    prompt = str(slot.prompt or slot.kind.label)
    return {"key": slot.key, "prompt": prompt, "unit": slot.unit or None, "options": offers or list(slot.options)}
