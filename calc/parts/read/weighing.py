"""What every method that compares weights is given, beside its readings."""

from collections.abc import Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.budget import Style
from masslab.calc.evaluation.common_keys import COMMON, JOB, STYLE, read_style
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Field, Flag, Schema
from masslab.calc.forms.words import tr
from masslab.calc.parts.read import air, balance, beam, judging, weights
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.judging import Judging

SCHEMA: Schema = {
    **COMMON,
    **judging.SCHEMA,
    **STYLE,
    "job": JOB,
    "members": Field(tr("Weights of the job")),  # their keys there, where several share the sheet
    "comparison": Flag(tr("Difference only")),
    "check_standard": Field(tr("Check standard")),  # the ID of its entry, on the record of a check
    "for_job": JOB,
    "test.*.accepted": weights.ACCEPTED,  # on a sheet of a design, for the load that is expected
}
BEAM_SCHEMA: Schema = {**SCHEMA, **beam.SCHEMA, **air.SCHEMA, **balance.SCHEMA, **weights.SCHEMA}
"""For the methods with rows of readings: tables 4 to 8 and their kin."""
CARRIED = ("rules", "class", "verification", "first_verification_band", "basis", "balance.", *beam.INDICATION)
PRESETS = {"rules": "jjg99-1990", "air.formula": "jjg99-1990"}


@dataclass(frozen=True, kw_only=True)
class Weighing:
    judging: Judging
    basis: str
    room: air.Room
    tests: Sequence[Weight]
    standards: Sequence[Weight]
    balance: balance.Balance
    style: Style
    date: str
    sheet: str  # the record's ID
    in_job: bool
    difference_only: bool  # a comparison of a combination, whose side B needs no correction


def read_weighing(
    ws: Worksheet,
    rules: Judging,
    basis: str,
    remarks: Remarks,
    *,
    tests: Sequence[Weight] | None = None,
    standards: Sequence[Weight] | None = None,
) -> Weighing:
    """A method that reads a side in its own way passes that side in."""
    weighing, found = ws.kept(_read_weighing, rules, basis, tests, standards)
    remarks.take_in(found)
    return weighing


def _read_weighing(
    ws: Worksheet, rules: Judging, basis: str, tests: Sequence[Weight] | None, standards: Sequence[Weight] | None
) -> tuple[Weighing, Remarks]:
    remarks = Remarks()
    room = air.read_room(ws, remarks)
    doubt_typed_over(ws, remarks)
    if tests is None:
        tests = weights.read_weights(ws, "test", basis, rules.rules, remarks)
    if standards is None:
        standards = weights.read_weights(ws, "standard", basis, rules.rules, remarks)
    weighing = Weighing(
        judging=rules,
        basis=basis,
        room=room,
        tests=tests,
        standards=standards,
        balance=balance.read_balance(ws),
        style=read_style(ws),
        date=ws.text("date"),
        sheet=ws.record.id if ws.record else "",
        in_job="job" in ws,
        difference_only=ws.flag("comparison"),
    )
    return weighing, remarks


def doubt_typed_over(ws: Worksheet, remarks: Remarks) -> None:
    """A value that was typed for a balance or a standard from the register is no longer the register's."""
    if ws.record is None:
        return
    registered = {f"standard.{i}" for i in range(ws.count("standard")) if f"standard.{i}.set" in ws}
    if "balance.ref" in ws:
        registered.add("balance")
    replaced = {new.key: old.value for old, new in ws.record.corrections() if old.source == "register"}
    for key, entry in {entry.key: entry for entry in ws.record.entries}.items():
        owner = ".".join(key.split(".")[: 2 if key.startswith("standard.") else 1])
        of_balance = key in beam.INDICATION and key in replaced and "balance" in registered
        if entry.source != "keypad" or key.endswith(".added") or not (owner in registered or of_balance):
            continue
        if key not in replaced:
            remarks.doubts[key] = tr("typed here; the register has no such value")
        elif replaced[key] != entry.value:
            remarks.doubts[key] = tr("typed over the register's {value}", value=replaced[key])


def refuse_second_test_weight(ws: Worksheet, remarks: Remarks) -> None:
    if ws.count("test") > 1:
        remarks.refuse("test.1.nominal", tr("this method takes one test weight"))
