"""The keys of a weighing by Mendeleev's method, and its inputs."""

from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Quantity, Schema
from masslab.calc.forms.quantities import DENSITY
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.beam import Readings, read_readings
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.weighing import BEAM_SCHEMA, Weighing, read_weighing, refuse_second_test_weight
from masslab.calc.parts.read.weights import check_sum, read_weight, read_weights
from masslab.calc.parts.weights import nominal_sum

SCHEMA: Schema = {
    **BEAM_SCHEMA,
    "test.*.density": Quantity(tr("Density"), DENSITY, "g/cm3", low="0.05 g/cm3", high="25 g/cm3"),
    "load": Quantity(tr("Constant load"), unit="g", positive=True),
    "removed": Quantity(tr("Standards taken off"), unit="g", positive=True),
}


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """An object is read as if its nominal value were that of the standards taken off."""

    weighing: Weighing
    readings: Readings
    load_mg: Fraction | None
    own_nominal_mg: Fraction | None
    is_weight: bool  # those standards make up its own nominal value, so it has a correction and can be judged


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    judging, basis = read_judging(ws, remarks), ws.text("basis", "conventional")
    standards = read_weights(ws, "standard", basis, judging.rules, remarks)
    removed_mg, own_nominal_mg, load_mg = nominal_sum(standards), ws.number("test.0.nominal"), ws.number("load")
    refuse_second_test_weight(ws, remarks)
    check_sum(standards, ws.number("removed"), remarks)
    if load_mg and removed_mg and load_mg < removed_mg:
        remarks.refuse("load", tr("less than the standards taken off"))
    is_weight = own_nominal_mg is not None and removed_mg in (None, own_nominal_mg)
    test = read_weight(ws, "test.0", basis, judging.rules, remarks, nominal_mg=removed_mg)
    if removed_mg and not is_weight:
        if judging.weight_class:
            remarks.notes.append(
                tr("No verdict: the standards taken off do not make up a nominal value of the object.")
            )
        test, judging = replace(test, id=test.id or "Q"), replace(judging, weight_class=None)
    return Inputs(
        weighing=read_weighing(ws, judging, basis, remarks, tests=[test], standards=standards),
        readings=read_readings(ws, 3, remarks),
        load_mg=load_mg,
        own_nominal_mg=own_nominal_mg,
        is_weight=is_weight,
    )
