"""The air density that follows from a room's conditions."""

from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.rounding import exact, fixed
from masslab.calc.forms.words import tr
from masslab.calc.formulas import air as formulas
from masslab.calc.formulas.statistics import mean
from masslab.calc.parts.read.air import Room


@dataclass(frozen=True)
class MeanConditions:
    """The forms work from the means of the start and end values."""

    temperature_c: float
    pressure_pa: float
    vapour_pressure_pa: float
    humidity_percent: float


@dataclass(frozen=True)
class Air:
    room: Room = field(default_factory=Room)
    density_mg_cm3: Fraction | None = None
    u_density_mg_cm3: float | None = None
    means: MeanConditions | None = None

    @property
    def humidities_percent(self) -> tuple[Fraction, ...]:
        """As read, or else as the psychrometer gives it."""
        return self.room.humidities_percent or ((exact(self.means.humidity_percent),) if self.means else ())

    @property
    def vapour_pressure_pa(self) -> float | None:
        return self.means.vapour_pressure_pa if self.means else None

    def figures(self) -> dict[str, object]:
        figures: dict[str, object] = {
            "air_density_mg_cm3": self.density_mg_cm3,
            "u_air_density_mg_cm3": self.u_density_mg_cm3,
        }
        if self.room.barometer:
            figures["corrected_pressures_pa"] = self.room.pressures_pa
        corrected = {instrument.role.quantity for instrument, _ in self.room.as_read}
        if "temperature" in corrected:
            figures["corrected_temperatures_c"] = self.room.temperatures_c
        if "humidity" in corrected:
            figures["corrected_humidities_percent"] = self.room.humidities_percent
        return figures


def air_of(room: Room, remarks: Remarks) -> Air:
    if not (room.temperatures_c and room.pressures_pa and room.moisture_key):
        return Air(room, room.density_mg_cm3, room.u_density_mg_cm3)
    means = _means(room)
    if not 0 <= means.humidity_percent <= 100 + 1e-9:
        cause = tr("gives an impossible relative humidity of {value} %", value=fixed(means.humidity_percent, 0))
        remarks.refuse(room.moisture_key, cause)
        return Air(room)
    density = room.density_mg_cm3
    if density is None:
        density = exact(_density_mg_cm3(room, means))
        in_range = 60_000 <= means.pressure_pa <= 110_000 and 15 <= means.temperature_c <= 27
        if room.formula != "jjg99-1990" and not in_range:
            remarks.notes.append(tr("The air formula is meant for 600–1100 hPa and 15–27 °C."))
    return Air(room, density, u_density_mg_cm3(room, density), means)


def u_density_mg_cm3(room: Room, density_mg_cm3: Fraction) -> float | None:
    """As stated, or else from the room's instruments."""
    if room.u_density_mg_cm3 is not None or room.u_instruments is None:
        return room.u_density_mg_cm3
    pressure_pa = float(mean(room.pressures_pa)) if room.pressures_pa else 101_325
    return formulas.air_density_uncertainty(
        float(density_mg_cm3), room.formula, *room.u_instruments, pressure_pa, by_pressure=room.in_job
    )


def bulbs_c(room: Room) -> tuple[float, float]:
    """Dry and wet. The air's own temperature stands in for a dry bulb that was not read."""
    return float(mean(room.dry_bulbs_c or room.temperatures_c)), float(mean(room.wet_bulbs_c))


def _means(room: Room) -> MeanConditions:
    t, p = float(mean(room.temperatures_c)), float(mean(room.pressures_pa))
    if room.humidities_percent:
        humidity = float(mean(room.humidities_percent))
        return MeanConditions(t, p, formulas.hygrometer_vapour_pressure_pa(t, humidity), humidity)
    if room.vapour_pressures_pa:
        h = float(mean(room.vapour_pressures_pa))
    else:
        h = formulas.psychrometer_vapour_pressure_pa(*bulbs_c(room), p, room.psychrometer_coefficient)
    return MeanConditions(t, p, h, formulas.relative_humidity_percent(t, h))


def _density_mg_cm3(room: Room, means: MeanConditions) -> float:
    t, p = means.temperature_c, means.pressure_pa
    if room.formula == "jjg99-1990":
        return formulas.air_density_jjg99(t, p, means.vapour_pressure_pa)
    if room.formula == "approximate":
        return formulas.air_density_approximate(t, p, means.humidity_percent)
    return formulas.air_density_cipm2007(t, p, means.humidity_percent, room.co2_fraction)
