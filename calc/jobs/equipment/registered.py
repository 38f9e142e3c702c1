"""What the registers know of the equipment on a record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.record import ENTERED
from masslab.calc.parts.read import balance
from masslab.calc.parts.read.beam import INDICATION
from masslab.calc.parts.read.members import load_of
from masslab.calc.registers.balance import balance_values
from masslab.calc.registers.standard_set import present_values

BALANCE_KEYS = (*balance.SCHEMA, *INDICATION)
_OF_A_VERDICT = ("U", "u_", "instability", "history", "class", "due", "working_primary")


@dataclass(frozen=True)
class Registers:
    balances: Sequence[Worksheet]
    standard_sets: Sequence[Worksheet]
    lab: Mapping[str, str]
    today: str


def budget_gaps(ws: Worksheet, registers: Registers) -> dict[str, str]:
    """What a verdict needs and the record lacks, if the registers now have it for the same equipment."""
    known = {key: value for key, value in registers.lab.items() if key.startswith("air.u_")}
    # A job's own balance serves many loads, so each sheet takes the s for its own.
    for entry in registers.balances if ws.procedure != "job" else ():
        if entry.record and entry.record.id == ws.text("balance.ref"):
            values = balance_values(entry, load_of(ws))
            if "balance.repeatability" in ws:  # its kind and its degrees of freedom belong to it
                values = {key: text for key, text in values.items() if not key.endswith((".dof", "_cycle"))}
            known |= {key: value for key, value in values.items() if key.startswith(("balance.", "u_"))}
    for key in (f"standard.{i}" for i in range(ws.count("standard"))):
        values = registered_values(ws, key, registers.standard_sets)
        if f"{key}.instability" in ws or ws.count(f"{key}.history") > 1:
            values = {name: text for name, text in values.items() if not name.startswith(("instability", "history"))}
        known |= {f"{key}.{name}": text for name, text in values.items() if name.startswith(_OF_A_VERDICT)}
    # Under one certificate, another class or due date is a slip that has been put right.
    mended = {
        key
        for key in known
        if key.endswith((".class", ".due")) and key.startswith("standard.") and _was_picked(ws, key)
    }
    return {
        key: value
        for key, value in known.items()
        if value and (key not in ws or (key in mended and value != ws.text(key))) and pattern_of(key) in ws.schema
    }


def _was_picked(ws: Worksheet, key: str) -> bool:
    entry = ws.record.latest.get(key) if ws.record else None
    return entry is not None and entry.source == "register"


def registered_values(ws: Worksheet, key: str, standard_sets: Sequence[Worksheet]) -> dict[str, str]:
    """The same, under the same certificate."""
    alike = [entry for entry in standard_sets if entry.text("certificate") == ws.text(f"{key}.certificate")]
    return present_values(ws, key, alike)


def renewed_standards(job: Worksheet, registers: Registers) -> dict[str, str]:
    """For a combination that is not begun: a set may be recalibrated between the intake and the weighing."""
    latest, values = job.record.latest if job.record else {}, dict[str, str]()
    for key in (f"standard.{i}" for i in range(job.count("standard"))):
        own = {name: latest[f"{key}.{name}"].source for name in job.table(key) if name != "nominal"}
        present = present_values(job, key, registers.standard_sets)
        if present and not any(source in ENTERED for source in own.values()):
            values |= {f"{key}.{name}": text for name, text in (dict.fromkeys(own, "") | present).items()}
    return {key: text for key, text in values.items() if pattern_of(key) in job.schema and text != job.text(key)}
