"""Where the equipment on a job's sheets is not what the registers say now. A sheet keeps its copy."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Number
from masslab.calc.forms.quantities import PRESSURE, parse_quantity
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.jobs.equipment.registered import Registers
from masslab.calc.parts.read.balance import POOLED
from masslab.calc.parts.read.members import mark_of
from masslab.calc.parts.read.weights import read_weight
from masslab.calc.registers.balance import balance_values
from masslab.calc.registers.standard_set import present_values

_OF_A_STANDARD = (
    "certificate",
    "class",
    "due",
    "basis",
    "correction",
    "U",
    "k",
    "instability",
    "volume",
    "working_primary",
)
_OF_A_BALANCE = ("d", "repeatability", "between_run", "eccentricity_difference", "due")
_WEATHER_PA = 5000


def standards_used(job: Worksheet, result: JobResult) -> Iterator[tuple[Worksheet, str, str]]:
    """Each with its record, its key there, and the day of its use."""
    yield from (
        (job, key, result.verified_on)
        for key, each in result.intake.standards.items()
        if not each.borrowed and each.weight.id
    )
    for ws in (task.sheet.ws for task in result.tasks if task.sheet and task.done and not task.measurement.standards):
        yield from ((ws, f"standard.{i}", ws.text("date")) for i in range(ws.count("standard")))


def _differences(ws: Worksheet, name: str, registered: Mapping[str, str]) -> Iterator[Words]:
    """`registered` are by the record's keys."""
    for key, text in registered.items():
        kind, own = ws.kind(key), ws.text(key)
        if own != text and not (own and text and isinstance(kind, Number) and kind.number(own) == kind.number(text)):
            yield tr(
                "{name}, {what}: {used} was used, and the register now has {registered}",
                name=name,
                what=kind.label,
                used=ws.shown(key) or "—",
                registered=kind.shown(text) if text else "—",
            )


def discrepancies(job: Worksheet, result: JobResult, registers: Registers) -> list[Words]:
    found: list[Words] = []
    for ws, key, _ in standards_used(job, result):
        name, values = (
            f"{ws.text(f'{key}.set')} {mark_of(ws, key)}".strip(),
            present_values(ws, key, registers.standard_sets),
        )
        if not values:
            found.append(tr("{name} is not in the registers", name=name))
        elif "" != ws.text(f"{key}.certificate") != values.get("certificate", ""):  # so all its figures differ
            found += _differences(ws, ws.text(f"{key}.set"), {f"{key}.certificate": values.get("certificate", "")})
        else:
            found += _differences(ws, name, {f"{key}.{each}": values.get(each, "") for each in _OF_A_STANDARD})
    for task in result.tasks:
        if task.sheet and task.done and (name := task.sheet.ws.text("balance.name")):
            entries = [entry for entry in registers.balances if entry.text("name") == name]
            values = balance_values(entries[0], task.measurement.load_mg) if entries else {}
            keys = [f"balance.{each}" for each in _OF_A_BALANCE if entries]
            keys = [key for key in keys if key != "balance.repeatability" or POOLED not in task.sheet.ws]
            found += _differences(task.sheet.ws, name, {key: values[key] for key in keys})
            found += [] if entries else [tr("{name} is not in the registers", name=name)]
    return list(dict.fromkeys([*found, *_odd_papers(job, result, registers), *_unusual_pressure(result, registers)]))


def _odd_papers(job: Worksheet, result: JobResult, registers: Registers) -> Iterator[Words]:
    calibrated = {entry.text("name"): entry.text("calibrated") for entry in registers.standard_sets}
    for ws, key, used_on in standards_used(job, result):
        name, weight = (
            ws.text(f"{key}.set") or mark_of(ws, key),
            read_weight(ws, key, result.intake.basis, None, Remarks()),
        )
        if f"{key}.certificate" not in ws:
            yield tr("{name} has no certificate number", name=name)
        if calibrated.get(name, "") > used_on > "":
            yield tr("{name} was calibrated after it was used", name=name)
        own = weight.weight_class
        if own and not own.is_grade and weight.nominal_mg and weight.nominal_mg in own.tolerance_mg:
            correction_mg = weight.rebased_mg(weight.stated_correction_mg, weight.certified_basis, own.basis)
            if abs(correction_mg or Fraction(0)) > own.tolerance_mg[weight.nominal_mg]:
                yield tr("{name} {mark}: its correction lies outside its own class", name=name, mark=weight.name)


def _unusual_pressure(result: JobResult, registers: Registers) -> Iterator[Words]:
    usual_pa = parse_quantity(text, PRESSURE) if (text := registers.lab.get("usual_pressure")) else None
    for task in result.tasks if usual_pa else ():
        if (
            task.weighed
            and usual_pa
            and any(abs(pa - usual_pa) > _WEATHER_PA for pa in task.weighed.air.room.pressures_pa)
        ):
            yield joined([task.label, tr("the air pressure is far from the lab's usual one")], ": ")
