"""What every method that compares weights is given, beside its readings."""

from collections.abc import Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.budget import Style
from masslab.calc.evaluation.common_keys import COMMON, JOB, STYLE, read_style
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Flag, Schema
from masslab.calc.forms.words import tr
from masslab.calc.parts.read import air, balance, beam, judging, weights
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.judging import Judging

SCHEMA: Schema = {
    **COMMON,
    **judging.SCHEMA,
    **STYLE,
    "job": JOB,
    "comparison": Flag(tr("Difference only")),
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
    room = air.read_room(ws, remarks)
    if tests is None:
        tests = weights.read_weights(ws, "test", basis, rules.rules, remarks)
    if standards is None:
        standards = weights.read_weights(ws, "standard", basis, rules.rules, remarks)
    return Weighing(
        judging=rules,
        basis=basis,
        room=room,
        tests=tests,
        standards=standards,
        balance=balance.read_balance(ws),
        style=read_style(ws),
        date=ws.text("date"),
        difference_only=ws.flag("comparison"),
    )


def refuse_second_test_weight(ws: Worksheet, remarks: Remarks) -> None:
    if ws.count("test") > 1:
        remarks.refuse("test.1.nominal", tr("this method takes one test weight"))
