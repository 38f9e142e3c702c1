"""The density of the room's air, on its own."""

from dataclasses import dataclass, field

from masslab.calc.evaluation.procedure import COMMON, Procedure
from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Fields, Need
from masslab.calc.forms.rounding import fixed, significant, with_unit
from masslab.calc.forms.words import symbols, tr
from masslab.calc.parts import room


@dataclass
class AirResult(Result):
    air: room.Air = field(default_factory=room.Air)

    def figures(self) -> dict[str, object]:
        return self.air.figures() | {"vapour_pressure_pa": self.air.vapour_pressure_pa}


def _evaluate(ws: Worksheet) -> AirResult:
    result = AirResult()
    result.air = room.read_air(ws, result)
    if result.air.density_mg_cm3 is not None:
        result.working.append(room.air_working(result.air))
        result.headline = symbols("ρ_K = {value} mg/cm³", value=fixed(result.air.density_mg_cm3, 5))
    return result


def _form(ws: Worksheet, result: AirResult) -> list[Block]:
    settings = [ws.pair(key, Need.OPTIONAL) for key in room.SETTINGS if key != "air.formula"]
    u_density = with_unit(significant(result.air.u_density_mg_cm3, 2), "mg/cm3")
    return [*room.air_form(ws, result.air), Fields([*settings, (tr("u of air density"), u_density)])]


def _subject(ws: Worksheet) -> str:
    return " ".join(ws.text(f"air.{name}.0") for name in ("temperature", "pressure")).strip()


_HELP = tr("Works out the air density from temperature, pressure and a hygrometer or psychrometer.")
PROCEDURES = (Procedure("air-density", _HELP, {**COMMON, **room.SCHEMA}, _evaluate, _form, _subject),)
