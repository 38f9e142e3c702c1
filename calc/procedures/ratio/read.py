"""The keys of a ratio weighing, and its inputs."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Number, Quantity, Schema
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.beam import Readings, read_readings, refuse_unit
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.weighing import BEAM_SCHEMA, Weighing, read_weighing

SCHEMA: Schema = {
    **BEAM_SCHEMA,
    "ratio": Number(tr("Nominal ratio n"), low="1", high="100000"),
    "actual_ratio": Number(tr("Actual ratio"), low="0.9", high="110000"),
    "readings.*.left": Quantity(tr("Small weights, left pan"), low="0 mg", high="1 t"),
    "u_ratio": Number(tr("u of the ratio"), low="0", high="1000"),
}
_FURTHEST_RATIO = Fraction(1, 100)  # no beam in use is further than this from its nominal ratio


@dataclass(frozen=True)
class Inputs:
    weighing: Weighing
    readings: Readings
    nominal_ratio: Fraction | None
    ratio: Fraction | None  # the actual one, where it is known
    u_ratio: Fraction | None


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    weighing = read_weighing(ws, read_judging(ws, remarks), ws.text("basis", "conventional"), remarks)
    refuse_unit(ws, remarks)
    nominal_ratio = ws.number("ratio")
    ratio = ws.number("actual_ratio") or nominal_ratio
    if ratio and nominal_ratio and abs(ratio / nominal_ratio - 1) > _FURTHEST_RATIO:
        remarks.refuse("actual_ratio", tr("more than 1 % from the nominal ratio"))
    return Inputs(weighing, read_readings(ws, 3, remarks), nominal_ratio, ratio, ws.number("u_ratio"))
