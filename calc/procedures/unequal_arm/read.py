"""The keys of an unequal-arm check, and its inputs."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import Style
from masslab.calc.evaluation.common_keys import STYLE, read_style
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Number, Schema
from masslab.calc.forms.words import tr
from masslab.calc.parts.read import beam
from masslab.calc.parts.read.balance import Balance, read_balance
from masslab.calc.parts.read.beam import Readings, read_readings, refuse_unit
from masslab.calc.procedures.balance_error import BEAM_CHECK_SCHEMA

SCHEMA: Schema = {
    **BEAM_CHECK_SCHEMA,
    **beam.SCHEMA,
    **STYLE,
    "arm_length_mm": Number(tr("Arm length a, mm"), low="1", high="10000"),
    "arm_difference_mm": Number(tr("Known Δa, mm"), low="-10", high="10"),
}
_ROWS = 4  # empty, loaded, exchanged, and with r


@dataclass(frozen=True, kw_only=True)
class Inputs:
    balance: Balance
    load_mg: Fraction | None
    limit_mg: Fraction | None
    arm_length_mm: Fraction | None
    known_difference_mm: Fraction | None  # the right arm less the left; it takes the place of the readings
    readings: Readings | None
    style: Style
    date: str


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    known_difference_mm = ws.number("arm_difference_mm")
    readings = None
    if known_difference_mm is None:
        refuse_unit(ws, remarks)
        readings = read_readings(ws, _ROWS, remarks)
    elif ws.count("readings"):
        remarks.refuse("arm_difference_mm", tr("give a known Δa or readings, not both"))
        known_difference_mm = None  # neither counts until one is removed
    return Inputs(
        balance=read_balance(ws),
        load_mg=ws.number("load"),
        limit_mg=ws.number("limit"),
        arm_length_mm=ws.number("arm_length_mm"),
        known_difference_mm=known_difference_mm,
        readings=readings,
        style=read_style(ws),
        date=ws.text("date"),
    )
