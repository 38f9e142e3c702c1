"""A barometer whose readings need correcting (the handbook's example 8). The readings stay as they were entered."""

from dataclasses import dataclass

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Flag, Number, Quantity, Schema
from masslab.calc.forms.quantities import PRESSURE
from masslab.calc.forms.words import tr
from masslab.calc.formulas.air import (
    barometer_gravity_correction_pa,
    barometer_temperature_correction_pa,
    local_gravity_m_s2,
)
from masslab.calc.parts.read.instruments import Instrument

ATTACHED = "temperature_at_barometer"
SETTINGS: Schema = {
    "mercury_barometer": Flag(tr("Mercury barometer")),
    "barometer_correction": Quantity(tr("Barometer's correction"), PRESSURE, "hPa", low="-20 hPa", high="20 hPa"),
    "latitude_deg": Number(tr("Latitude, °"), low="-90", high="90"),
    "height_m": Number(tr("Above sea level, m"), low="-500", high="6000"),
    "gravity_m_s2": Number(tr("Local g, m/s²"), low="9.75", high="9.84"),
}
"""Under `air`."""
_OF_MERCURY = ("air.latitude_deg", "air.height_m", "air.gravity_m_s2", f"air.{ATTACHED}.0", f"air.{ATTACHED}.1")


@dataclass(frozen=True)
class Corrected:
    """One reading, and what is added to it."""

    read_pa: float
    instrument_pa: float
    temperature_pa: float = 0.0
    gravity_pa: float = 0.0

    @property
    def pressure_pa(self) -> float:
        return self.read_pa + self.instrument_pa + self.temperature_pa + self.gravity_pa


@dataclass(frozen=True)
class Barometer:
    mercury: bool
    gravity_m_s2: float | None
    readings: tuple[Corrected, ...]  # none while a correction is unknown


def read_barometer(ws: Worksheet, instrument: Instrument | None, remarks: Remarks) -> Barometer | None:
    """None where the pressure is as it was read."""
    constant_pa = ws.number("air.barometer_correction") or 0
    read_pa = {
        i: (float(read), float(constant_pa + (instrument.correction(read) if instrument else 0)))
        for i in range(ws.count("air.pressure"))
        if (read := ws.number(f"air.pressure.{i}"))
    }
    if not ws.flag("air.mercury_barometer"):
        for key in _OF_MERCURY if "air.mercury_barometer" not in ws else ():
            if key in ws:
                remarks.doubts[key] = tr("not used: say whether the barometer is a mercury one")
        if not constant_pa and not (instrument and instrument.points):
            return None
        return Barometer(False, None, tuple(Corrected(*each) for each in read_pa.values()))
    gravity_m_s2, readings = _gravity_m_s2(ws), []
    for place, (pa, instrument_pa) in read_pa.items():
        temperature_c = _mercury_temperature_c(ws, place)
        if gravity_m_s2 is None or temperature_c is None:
            return Barometer(True, gravity_m_s2, ())
        temperature_pa = barometer_temperature_correction_pa(pa + instrument_pa, temperature_c)
        gravity_pa = barometer_gravity_correction_pa(pa + instrument_pa + temperature_pa, gravity_m_s2)
        readings.append(Corrected(pa, instrument_pa, temperature_pa, gravity_pa))
    return Barometer(True, gravity_m_s2, tuple(readings))


def _gravity_m_s2(ws: Worksheet) -> float | None:
    """A known g outranks the place."""
    if known := ws.number("air.gravity_m_s2"):
        return float(known)
    latitude_deg, height_m = ws.number("air.latitude_deg"), ws.number("air.height_m")
    if latitude_deg is None or height_m is None:
        return None
    return local_gravity_m_s2(float(latitude_deg), float(height_m))


def _mercury_temperature_c(ws: Worksheet, place: int) -> float | None:
    """The air's temperature stands in for an attached thermometer that was not read."""
    keys = (f"air.{name}.{at}" for name in (ATTACHED, "temperature") for at in (place, 0, 1))
    found = (ws.number(key) for key in keys)
    return next((float(value) for value in found if value is not None), None)
