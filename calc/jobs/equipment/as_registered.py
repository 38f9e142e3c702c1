"""The essential conditions once more, with the registers' own figures: typing over one excuses nothing."""

from collections.abc import Iterable
from dataclasses import replace

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check
from masslab.calc.forms.words import tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.equipment.discrepancies import standards_used
from masslab.calc.jobs.equipment.registered import Registers
from masslab.calc.jobs.settling import settled
from masslab.calc.parts.compute.evidence import class_checks, dues_of, standard_validity_checks, unmet
from masslab.calc.parts.read.members import load_of
from masslab.calc.parts.read.weights import weights_from
from masslab.calc.registers.balance import balance_values
from masslab.calc.registers.standard_set import present_values

_GIVEN = ("keypad", "file")
_OF_A_STANDARD = ("U", "k", "u", "instability")
_OF_A_BALANCE = ("max", "d", "repeatability", "repeatability_cycle", "dof", "between_run", "eccentricity_difference")


def unsupported_by_registers(job: Evaluation, registers: Registers) -> list[Check]:
    result, checks = job_result(job), []
    for ws, key, used_on in standards_used(job.ws, result):
        present = present_values(ws, key, registers.standard_sets)
        if any(present.get(name, "") != ws.text(f"{key}.{name}") for name in ("class", "due", "working_primary")):
            values = {f"standard.0.{name}": text for name, text in present.items()}
            weights = weights_from(values, "standard", result.intake.basis, ws.rulebooks)
            checks += standard_validity_checks(used_on, dues_of(weights), needed=False)
            checks += class_checks(result.intake.judging, weights, None) if ws.procedure != "volume" else []
    own = job.with_values(_of_standards(job.ws, registers))
    sheets = {
        key: sheet.with_values(_of_standards(sheet.ws, registers) | _of_balance(job.ws, sheet.ws, registers))
        for key, sheet in job.sheets.items()
    }
    changed = [sheet for key, sheet in sheets.items() if sheet is not job.sheets[key]]
    if result.verdict and (changed or own is not job):
        advice = tr("That is with the register's figures. Put them right there, and weigh again.")
        counted = (sheets[task.key] for task in result.tasks if task.key in sheets)
        found = [check for sheet in counted for check in sheet.result.checks if check.name == "scatter"]
        found += settled(replace(own, sheets=sheets)).result.checks
        checks += [replace(check, advice=advice) for check in found]
    return unmet(checks, strict=False)


def _was_given(ws: Worksheet, keys: Iterable[str]) -> bool:
    latest = ws.record.latest if ws.record else {}
    return any(key in latest and latest[key].source in _GIVEN for key in keys)


def _of_standards(ws: Worksheet, registers: Registers) -> dict[str, str]:
    values: dict[str, str] = {}
    for key in (f"standard.{i}" for i in range(ws.count("standard"))):
        keys = {f"{key}.{name}": name for name in _OF_A_STANDARD}
        if _was_given(ws, keys) and (present := present_values(ws, key, registers.standard_sets)).get("U"):
            values |= {own: present.get(name, "") for own, name in keys.items()}
    return values


def _of_balance(job: Worksheet, sheet: Worksheet, registers: Registers) -> dict[str, str]:
    """A figure that the register lacks stays as it was typed."""
    keys, name = [f"balance.{each}" for each in _OF_A_BALANCE], sheet.text("balance.name")
    given = _was_given(sheet, keys) or (job.text("balance.name") == name and _was_given(job, keys))
    for entry in registers.balances if given else ():
        if entry.text("name") == name:
            values = balance_values(entry, load_of(sheet))
            return {
                key: values[key]
                for key in keys
                if values[key] or (key == "balance.dof" and values["balance.repeatability"])
            }
    return {}
