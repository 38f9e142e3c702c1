"""What the registers know of the equipment on a record."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.keys import pattern_of
from masslab.calc.parts.read import balance
from masslab.calc.parts.read.beam import INDICATION
from masslab.calc.parts.read.members import mark_of, members_of
from masslab.calc.registers.balance import balance_values
from masslab.calc.registers.standard_set import standard_values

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
            values = balance_values(entry, sum(members_of(ws, "test").values(), Fraction(0)))
            if "balance.repeatability" in ws:  # its kind and its degrees of freedom belong to it
                values = {key: text for key, text in values.items() if not key.endswith((".dof", "_cycle"))}
            known |= {key: value for key, value in values.items() if key.startswith(("balance.", "u_"))}
    for key in (f"standard.{i}" for i in range(ws.count("standard"))):
        values = registered_values(ws, key, registers.standard_sets)
        if f"{key}.instability" in ws or ws.count(f"{key}.history") > 1:
            values = {name: text for name, text in values.items() if not name.startswith(("instability", "history"))}
        known |= {f"{key}.{name}": text for name, text in values.items() if name.startswith(_OF_A_VERDICT)}
    return {key: value for key, value in known.items() if value and key not in ws and pattern_of(key) in ws.schema}


def registered_values(ws: Worksheet, key: str, standard_sets: Sequence[Worksheet]) -> dict[str, str]:
    """What the register now says of a record's standard, under the same certificate."""
    for entry in standard_sets:
        if (entry.text("name"), entry.text("certificate")) == (ws.text(f"{key}.set"), ws.text(f"{key}.certificate")):
            for member in members_of(entry, "weight"):
                if mark_of(entry, member) == ws.text(f"{key}.id"):
                    return standard_values(entry, member)
    return {}
