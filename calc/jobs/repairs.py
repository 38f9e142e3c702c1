"""What to store when one weight is rejected on inspection, adjusted or replaced (JJG 99-1990, 19 and 29)."""

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import fold
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.jobs.compute import JobResult, job_result
from masslab.calc.jobs.intake import Member
from masslab.calc.jobs.plan.weighings import counts_for
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.jobs.settling import settled
from masslab.calc.parts.compute.outcome import WeighingResult
from masslab.calc.parts.working.adjusting import adjustment_advice

_OF_THE_OLD_WEIGHT: tuple[str, ...] = ("volume", "u_volume", "density", "u_density", "density_half_width", "height")
_OF_THE_OLD_WEIGHT += ("previous", "national_number", "rejected", "defect", "disposal")
_MARKS_NAMED = 12


def weight_marked(result: JobResult, mark: str) -> Judged:
    """By its very mark, or by one that only it has when case and spaces are ignored."""
    exactly = [weight for weight in result.weights if weight.member.mark == mark]
    alike = exactly or [weight for weight in result.weights if fold(weight.member.mark) == fold(mark)]
    if len(alike) != 1:
        marks = [weight.member.mark for weight in result.weights]
        shown = marks if len(marks) <= _MARKS_NAMED else [*marks[: _MARKS_NAMED - 2], "…", marks[-1]]
        raise InputError(tr("“{text}” is not one of: {options}", text=mark, options=", ".join(shown)), "weight_id")
    return alike[0]


def inspection_values(job: Evaluation, mark: str, reason: str, defect: str = "") -> dict[str, str]:
    key = weight_marked(job_result(job), mark).member.key
    if not reason:
        raise InputError(tr("missing"), "reason")
    return {f"{key}.rejected": reason, f"{key}.defect": defect}


def _as_last_found(job: Evaluation, mark: str) -> Judged:
    """In a combination one repair undoes every result, so the others are those from before it."""
    result = job_result(job)
    weight = weight_marked(result, mark)
    if weight.verdict or not result.intake.combined or not _is_weighed_since_repair(result, weight.member):
        return weight
    waiting = (each for each in result.intake.members.values() if not _is_weighed_since_repair(result, each))
    undone = {key: "" for member in waiting for key in _keys_of_last_repair(job.ws, member)}
    return weight_marked(job_result(settled(job.with_values(undone))), mark)


def weight_to_repair(job: Evaluation, mark: str, kind: str) -> Judged:
    """As found. An adjustment is no way around a weighing that has not given its result."""
    weight = _as_last_found(job, mark)
    mark = weight.member.mark
    if weight.member.rejected:
        if kind == "adjusted":
            raise InputError(tr("{mark} was rejected on inspection: take that back first, or replace it.", mark=mark))
    elif weight.verdict is None and weight.withheld:
        raise InputError(tr("No verdict on {marks}: {why}", marks=mark, why=weight.withheld))
    elif weight.verdict is None:
        raise InputError(tr("Weigh {mark} first, so that its value as found is on record.", mark=mark))
    return weight


def advice_on(result: JobResult, weight: Judged) -> Words:
    """How much to add or take off, if that would help."""
    member, U_mg = weight.member, weight.budget.U if weight.budget else None
    if weight.verdict != "fail":
        return ""
    return adjustment_advice(
        result.intake.judging_of(member), member.label, member.nominal_mg, weight.correction_mg, U_mg
    )


def _is_weighed_since_repair(result: JobResult, member: Member) -> bool:
    """Or begun to be. True too if it has had none."""
    begun = (task.measurement for task in result.tasks if task.begun and not task.measurement.is_volume)
    states = (each for measurement in begun for each in measurement.on_sheet.values() if each.key == member.key)
    return not member.repairs or any(counts_for(result.intake, each) for each in states)


def _keys_of_last_repair(ws: Worksheet, member: Member) -> list[str]:
    *_, last = (f"repair.{i}" for i in range(ws.count("repair")) if ws.text(f"repair.{i}.weight") == member.key)
    return [f"{last}.{name}" for name in ws.table(last)]


def may_take_back(result: JobResult, member: Member) -> bool:
    """An adjustment that was recorded by mistake, as long as the weight has not been weighed since."""
    return not _is_weighed_since_repair(result, member) and member.repairs[-1].kind == "adjusted"


def withdrawal_values(job: Evaluation, mark: str) -> dict[str, str]:
    result = job_result(job)
    member = weight_marked(result, mark).member
    if not may_take_back(result, member):
        raise InputError(tr("Only an adjustment that has not been weighed yet can be taken back."))
    return dict.fromkeys(_keys_of_last_repair(job.ws, member), "")


def repair_values(job: Evaluation, mark: str, kind: str, note: str) -> dict[str, str]:
    """The result so far is kept as it is, and the weight is planned again."""
    result, weight = job_result(job), weight_to_repair(job, mark, kind)
    own = {"weight": weight.member.key, "kind": kind, "note": note, "verdict": weight.verdict or ""}
    if weight.correction_mg is not None:
        own |= {"as_found": f"{plain(weight.correction_mg, 12)} mg", "basis": weight.basis}
    if weight.budget and weight.budget.U:
        own["U"] = f"{plain(weight.budget.U, 12)} mg"
    own |= {f"sheet.{place}": key for place, key in enumerate(_sheets_with(result, weight, volumes=kind == "replaced"))}
    values = {f"repair.{job.ws.count('repair')}.{name}": text for name, text in own.items()}
    return values | {f"{weight.member.key}.{name}": "" for name in _OF_THE_OLD_WEIGHT if kind == "replaced"}


def _sheets_with(result: JobResult, weight: Judged, *, volumes: bool) -> list[str]:
    """All that it has been on since its last repair, whether they count or not."""
    mark, earlier = weight.member.mark, {key for repair in weight.member.repairs for key in repair.sheets}
    found = []
    for key, sheet in result.intake.sheets.items():
        if key not in earlier and isinstance(sheet.result, WeighingResult):
            sides = sheet.result.weighing
            on_it = (*sides.tests, *(sides.standards if sides.difference_only else ()))
            if mark in (each.name for each in on_it) and (volumes or sheet.procedure.name != "volume"):
                found.append(key)
    return found
