"""The density of the room's air, on its own."""

from dataclasses import dataclass

from masslab.calc.evaluation.common_keys import COMMON
from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Fields, Need, slots_of
from masslab.calc.forms.rounding import fixed, significant, with_unit
from masslab.calc.forms.steps import Step, step
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.formulas.mass import buoyant_air_mg_cm3
from masslab.calc.parts.compute.air import Air, air_of
from masslab.calc.parts.form.air import air_form
from masslab.calc.parts.read.air import SCHEMA, SETTINGS, Room, read_room
from masslab.calc.parts.working.air import air_steps


@dataclass(frozen=True, kw_only=True)
class AirResult(Result):
    air: Air

    def figures(self) -> dict[str, object]:
        return self.air.figures() | {"vapour_pressure_pa": self.air.vapour_pressure_pa}


def _compute(room: Room, remarks: Remarks) -> AirResult:
    return AirResult(remarks=remarks, air=air_of(room, remarks))


def _headline(result: AirResult) -> Words:
    density = result.air.density_mg_cm3
    return "" if density is None else symbols("ρ_K = {value} mg/cm³", value=fixed(density, 5))


def _working(result: AirResult) -> list[Step]:
    density = result.air.density_mg_cm3
    if density is None:
        return []
    numbers = f"{fixed(density, 5)} − 1.2 = {fixed(buoyant_air_mg_cm3(density, 'conventional'), 5)} mg/cm³"
    departure = step(tr("Departure from conventional air"), "Δρ_K = ρ_K − 1.2", numbers, "JJG 99-1990 22")
    return [*air_steps(result.air), departure]


def _form(ws: Worksheet, result: AirResult) -> list[Block]:
    room = air_form(ws, result.air)
    offered = {
        "air.formula",
        "air.latitude_deg",
        "air.height_m",
        "air.gravity_m_s2",
        *(slot.key for slot in slots_of(room)),
    }
    settings = [ws.pair(key, Need.OPTIONAL) for key in SETTINGS if key not in offered]
    u_density = with_unit(significant(result.air.u_density_mg_cm3, 2), "mg/cm3")
    return [*room, Fields([*settings, (tr("u of air density"), u_density)])]


def _subject(ws: Worksheet) -> str:
    return " ".join(ws.text(f"air.{name}.0") for name in ("temperature", "pressure")).strip()


_HELP = tr("Works out the air density from temperature, pressure and a hygrometer or psychrometer.")
PROCEDURES = (
    Procedure(
        name="air-density",
        help=_HELP,
        schema={**COMMON, **SCHEMA},
        read=read_room,
        compute=_compute,
        form=_form,
        headline=_headline,
        working=_working,
        subject=_subject,
    ),
)
