"""The keys of a go/no-go check, and its inputs."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Flag, Quantity, Schema
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read.beam import Readings, read_readings
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.weighing import BEAM_SCHEMA, Weighing, read_weighing, refuse_second_test_weight
from masslab.calc.parts.read.weights import read_plain_standards, subject_of

SIDES: dict[str, Words] = {
    "neither": tr("neither: balanced"),
    "test": tr("the test weight's pan"),
    "tare": tr("the tare's pan"),
}
SCHEMA: Schema = {
    **BEAM_SCHEMA,
    "lighter": Choice(tr("Lighter side"), SIDES),
    "tolerance_weight": Quantity(tr("Tolerance weight"), positive=True),
    "reached": Flag(tr("Balance reached")),
}


@dataclass(frozen=True)
class Trial:
    """What was seen on a beam."""

    lighter: str  # one of SIDES, or empty
    tolerance_weight_mg: Fraction | None
    reached: bool | None


@dataclass(frozen=True)
class Inputs:
    weighing: Weighing
    subject: str
    observed: Trial | Readings  # an electronic balance shows the difference, so no tolerance weight has to go on


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    judging = read_judging(ws, remarks)
    standards = read_plain_standards(ws, judging.rules, remarks)
    weighing = read_weighing(ws, judging, "conventional", remarks, standards=standards)
    if judging.guard_band:
        remarks.refuse("rules", tr("these rules need a U, which a go/no-go check cannot give"))
    if ws.text("basis", weighing.basis) != weighing.basis:
        remarks.refuse("basis", tr("a go/no-go check is on conventional mass"))
    refuse_second_test_weight(ws, remarks)
    if "unit" in ws:
        return Inputs(weighing, subject_of(ws), read_readings(ws, 3, remarks))
    reached = ws.flag("reached") if "reached" in ws else None
    return Inputs(weighing, subject_of(ws), Trial(ws.text("lighter"), ws.number("tolerance_weight"), reached))
