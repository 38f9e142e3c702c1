"""The sheet that is due, as a script is told of it."""

from typing import Any

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Pans, Slot
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.parts.read.members import mark_of
from masslab.io.station.jobs import Job
from masslab.io.station.offers import offers_for


def due_sheet(job: Job, task: Task, sheet: Evaluation) -> dict[str, Any]:
    assert sheet.ws.record is not None
    others = [slot for slot in sheet.missing if not slot.is_reading]
    return {
        "id": sheet.ws.record.id,
        "procedure": sheet.procedure.name,
        "task": str(task.label),
        "unit": sheet.ws.text("unit") or None,
        "balance": sheet.ws.text("balance.name") or None,
        "other_person": not job.turns.is_mine(task),
        "readings": [_reading(job, task, sheet.ws, slot) for slot in sheet.missing if slot.is_reading],
        "missing": [_box(job, sheet, slot) for slot in others],
        "problems": [{"key": problem.key, "cause": str(problem.cause)} for problem in sheet.result.problems],
    }


def _reading(job: Job, task: Task, ws: Worksheet, slot: Slot) -> dict[str, Any]:
    pans = slot.pans or Pans()
    return {
        "key": slot.key,
        "load": [_weight(job, task, ws, key) for key in pans.load],
        "left": [_weight(job, task, ws, key) for key in pans.left],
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


def _box(job: Job, sheet: Evaluation, slot: Slot) -> dict[str, Any]:
    # A hygrometer is the usual instrument, and either one satisfies the form.
    if slot.key == "air.wet_bulb.0" and not sheet.ws.count("air.dry_bulb"):
        slot = sheet.ws.slot("air.humidity.0")
    offers = [str(offer.label) for offer in offers_for(job.station, sheet, slot)]
    prompt = str(slot.prompt or slot.kind.label)
    return {"key": slot.key, "prompt": prompt, "unit": slot.unit or None, "options": offers or list(slot.options)}
