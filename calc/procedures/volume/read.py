"""The keys of a volume measurement, and its inputs."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.common_keys import COMMON, JOB, STYLE
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Number, Quantity, Schema, under
from masslab.calc.forms.quantities import DENSITY, TEMPERATURE, TEMPERATURE_CHANGE
from masslab.calc.forms.words import tr
from masslab.calc.parts.read import air, balance, beam, judging, weights
from masslab.calc.parts.read.beam import Readings, read_readings
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.weighing import Weighing, read_weighing
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.materials import MATERIALS

EXPANSION = Number(tr("Volume expansion β, 1/K"), low="0", high="0.0002")
SCHEMA: Schema = {
    **COMMON,
    **judging.SCHEMA,
    **STYLE,
    **beam.SCHEMA,
    **air.SCHEMA,
    **balance.SCHEMA,
    "job": JOB,
    **under("test.*", {key: weights.STANDARD[key] for key in ("id", "nominal", "material", "correction")}),
    "test.*.expansion": EXPANSION,
    "counterpoise": Quantity(tr("Standards added, in all"), unit="g", positive=True),
    **under("standard.*", weights.STANDARD),
    "water.temperature": Quantity(tr("Water temperature"), TEMPERATURE, "°C", low="0 °C", high="40 °C"),
    "water.u_temperature": Quantity(tr("u of water temperature"), TEMPERATURE_CHANGE, "K", low="0 K"),
    "water.density": Quantity(tr("Water density"), DENSITY, "g/cm3", low="0.6 g/cm3", high="2 g/cm3"),
    "water.u_density": Quantity(tr("u of water density"), DENSITY, "g/cm3", low="0 g/cm3"),
}


@dataclass(frozen=True)
class Water:
    temperature_c: Fraction | None
    u_temperature_k: Fraction | None
    density_mg_cm3: Fraction | None  # as typed, which outranks the formula
    u_density_mg_cm3: Fraction | None


@dataclass(frozen=True)
class Inputs:
    weighing: Weighing  # on the vacuum basis; its standards are those added on the pan
    readings: Readings
    water: Water
    expansion_per_k: Fraction | None

    @property
    def weight(self) -> Weight | None:
        return self.weighing.tests[0] if self.weighing.tests else None


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    weighing = read_weighing(ws, read_judging(ws, remarks), "vacuum", remarks)
    readings = read_readings(ws, 3, remarks)
    if len(weighing.tests) > 1:
        remarks.refuse("test.1.nominal", tr("a volume record holds one weight"))
    water = Water(*(ws.number(f"water.{name}") for name in ("temperature", "u_temperature", "density", "u_density")))
    expansion_per_k, material = ws.number("test.0.expansion"), MATERIALS.get(ws.text("test.0.material"))
    if expansion_per_k is None and material and material.expansion_per_k:
        expansion_per_k = Fraction(material.expansion_per_k)
    return Inputs(weighing, readings, water, expansion_per_k)
