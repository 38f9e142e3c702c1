"""The room's conditions: a worksheet's `[air]`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Flag, Number, Quantity, Schema, under
from masslab.calc.forms.quantities import DENSITY, HUMIDITY, PRESSURE, TEMPERATURE_CHANGE
from masslab.calc.forms.rounding import exact
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.air import DEFAULT_CO2_FRACTION, DEFAULT_PSYCHROMETER_COEFFICIENT
from masslab.calc.formulas.mass import RHO_0
from masslab.calc.formulas.statistics import spread
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS
from masslab.calc.parts.read import barometer, instruments
from masslab.calc.parts.read.barometer import ATTACHED, Barometer, read_barometer
from masslab.calc.parts.read.instruments import BAROMETER, HYGROMETER, ROLES, THERMOMETER, Instrument, read_instrument

FORMULAS: dict[str, Words] = {
    "jjg99-1990": "JJG 99-1990 (10)",
    "approximate": tr("R 111 approximation"),
    "cipm-2007": "CIPM-2007",
}


def temperature_field(label: Words) -> Quantity:
    return replace(THERMOMETER.value, label=label)


def humidity_field(label: Words) -> Quantity:
    return replace(HYGROMETER.value, label=label)


def air_density_field(label: Words) -> Quantity:
    return Quantity(label, DENSITY, "mg/cm3", low="0.4 mg/cm3", high="1.7 mg/cm3")


MEASURED = {
    "temperature": THERMOMETER.value,
    "pressure": BAROMETER.value,
    ATTACHED: temperature_field(tr("Attached thermometer")),
    "humidity": HYGROMETER.value,
    "dry_bulb": temperature_field(tr("Dry bulb")),
    "wet_bulb": temperature_field(tr("Wet bulb")),
    "vapour_pressure": Quantity(tr("Vapour pressure"), PRESSURE, "Pa", low="0 Pa", high="20000 Pa"),
}
SETTINGS: Schema = under(
    "air",
    {
        "formula": Choice(tr("Air formula"), FORMULAS),
        "psychrometer_coefficient": Number(tr("Psychrometer coefficient, 1/K"), low="0.0004", high="0.0015"),
        "u_temperature": Quantity(tr("u of temperature"), TEMPERATURE_CHANGE, "K", low="0 K"),
        "u_pressure": Quantity(tr("u of pressure"), PRESSURE, "Pa", low="0 Pa"),
        "u_humidity": Quantity(tr("u of humidity"), HUMIDITY, "%", low="0 %"),
        "not_measured": Flag(tr("Air not measured")),
        **barometer.SETTINGS,
    },
)
SCHEMA: Schema = {
    **SETTINGS,
    "air.density": air_density_field(tr("Air density")),
    "air.u_density": Quantity(tr("u of air density"), DENSITY, "mg/cm3", low="0 mg/cm3"),
    "air.density_half_width": Quantity(
        tr("Half-width of air density"), DENSITY, "mg/cm3", low="0 mg/cm3", high="0.4 mg/cm3"
    ),
    **instruments.SCHEMA,
    "air.ask_end": Flag(tr("Ask for the end values")),
    "air.co2_fraction": Number(tr("CO2 fraction"), low="0", high="0.01"),
    **{f"air.{name}.*": kind for name, kind in MEASURED.items()},
}
CAUTIOUS_U = {"air.u_temperature": "0.58 K", "air.u_pressure": "580 Pa", "air.u_humidity": "5.8 %"}
"""For instruments of unknown quality: ±1 K, ±10 hPa and ±10 %, over √3. A budget marks these as assumed."""
ONE_SPREAD = tr("give a standard uncertainty or a half-width, not both")
_MOST_PRESSURE_CHANGE_PA = 2000  # during one weighing
_UNMEASURED_AIR_MG_CM3 = 0.12  # the half-width about 1.2
MOISTURE = ("humidity", "wet_bulb", "vapour_pressure")


Timed = tuple[str, Fraction]
"""A value, after the time at which it was measured."""


@dataclass(frozen=True)
class Room:
    """What was measured has one value, or one at the start and one at the end, with its instrument's correction."""

    formula: str = "cipm-2007"
    temperatures_c: tuple[Fraction, ...] = ()
    pressures_pa: tuple[Fraction, ...] = ()
    barometer: Barometer | None = None  # where it has any corrections
    instruments: tuple[Instrument, ...] = ()  # those whose values it has
    as_read: tuple[tuple[Instrument, Fraction], ...] = ()  # each temperature and humidity that was corrected
    humidities_percent: tuple[Fraction, ...] = ()
    dry_bulbs_c: tuple[Fraction, ...] = ()
    wet_bulbs_c: tuple[Fraction, ...] = ()
    vapour_pressures_pa: tuple[Fraction, ...] = ()
    timed_temperatures_c: tuple[Timed, ...] = ()  # those that were measured for this very sheet
    timed_humidities_percent: tuple[Timed, ...] = ()
    moisture_key: str = ""  # the box that says how moist the air is
    psychrometer_coefficient: float = DEFAULT_PSYCHROMETER_COEFFICIENT
    co2_fraction: float = DEFAULT_CO2_FRACTION
    u_instruments: tuple[float, float, float] | None = None  # of temperature in K, pressure in Pa and humidity in %
    density_mg_cm3: Fraction | None = None  # as typed, which outranks the formula
    u_density_mg_cm3: float | None = None
    distribution: str = "normal"  # of the density
    assumed: bool = False  # its uncertainty is a cautious stand-in
    not_measured: bool = False  # and so is the density
    in_job: bool = False  # a worksheet of its own keeps to the published u(ρa)


def read_room(ws: Worksheet, remarks: Remarks) -> Room:
    measured = {name: tuple(ws.numbers(f"air.{name}")) for name in MEASURED}
    for name in MEASURED:
        if ws.count(f"air.{name}") > 2:
            remarks.refuse(f"air.{name}.2", tr("give one value, or two: start and end"))
    formula, moisture = ws.text("air.formula", Room.formula), [name for name in MOISTURE if measured[name]]
    if len(moisture) > 1:
        remarks.refuse(f"air.{moisture[1]}.0", tr("give only one of humidity, wet_bulb and vapour_pressure"))
        return Room(formula)
    for key in ("air.humidity.0", "air.humidity.1"):
        if (humidity := ws.number(key)) is not None and humidity < 1:
            remarks.doubts[key] = tr("under 1 %: is it a fraction, such as 0.45 for 45 %?")
    if (spread(measured["pressure"]) or 0) > _MOST_PRESSURE_CHANGE_PA:
        remarks.doubts["air.pressure.1"] = tr("far from the pressure at the start")
    u_density, distribution = _stated_uncertainty(ws, remarks)
    co2_fraction = ws.number("air.co2_fraction")
    named = {name: each for name, role in ROLES.items() if (each := read_instrument(ws, role, remarks))}
    if moisture and not measured["humidity"]:  # a psychrometer was read instead
        named.pop("humidity", None)
    as_read = [(each, x) for name, each in named.items() if each.points and name != "pressure" for x in measured[name]]
    measured |= {name: each.corrected(measured[name]) for name, each in named.items() if name != "pressure"}
    certified_u = {f"air.u_{name}": each.u for name, each in named.items() if each.u is not None}
    cautious = (ws.text(key) == text for key, text in CAUTIOUS_U.items() if key not in certified_u)
    corrected = read_barometer(ws, named.get("pressure"), remarks)
    if corrected:
        measured["pressure"] = tuple(exact(each.pressure_pa) for each in corrected.readings)
    room = Room(
        formula=formula,
        temperatures_c=measured["temperature"],
        pressures_pa=measured["pressure"],
        barometer=corrected,
        instruments=tuple(each for name, each in named.items() if ws.count(f"air.{name}")),
        as_read=tuple(as_read),
        humidities_percent=measured["humidity"],
        dry_bulbs_c=measured["dry_bulb"],
        wet_bulbs_c=measured["wet_bulb"],
        vapour_pressures_pa=measured["vapour_pressure"],
        timed_temperatures_c=_timed(ws, "temperature", named.get("temperature")),
        timed_humidities_percent=_timed(ws, "humidity", named.get("humidity")),
        moisture_key=f"air.{moisture[0]}.0" if moisture else "",
        psychrometer_coefficient=float(ws.number("air.psychrometer_coefficient") or DEFAULT_PSYCHROMETER_COEFFICIENT),
        co2_fraction=DEFAULT_CO2_FRACTION if co2_fraction is None else float(co2_fraction),
        u_instruments=_u_instruments(ws, certified_u),
        density_mg_cm3=ws.number("air.density"),
        u_density_mg_cm3=u_density,
        distribution=distribution,
        in_job="job" in ws,
        assumed=u_density is None and any(cautious),
    )
    measured_in_full = room.temperatures_c and ws.count("air.pressure") and moisture
    if not ws.flag("air.not_measured") or measured_in_full or room.density_mg_cm3 is not None:
        return room
    # OIML R 111-1, C.6.3.4, for a lab below 330 m.
    u_density = _UNMEASURED_AIR_MG_CM3 / HALF_WIDTH_DIVISORS["rectangular"]
    return replace(
        room,
        density_mg_cm3=RHO_0,
        u_density_mg_cm3=u_density,
        distribution="rectangular",
        assumed=True,
        not_measured=True,
    )


def _timed(ws: Worksheet, name: str, instrument: Instrument | None) -> tuple[Timed, ...]:
    timed = []
    for key in (f"air.{name}.0", f"air.{name}.1"):
        at, value = ws.time_of(key), ws.number(key)
        if at and value is not None and ws.record and ws.record.latest[key].source != "carried":
            timed.append((at, instrument.corrected([value])[0] if instrument else value))
    return tuple(timed)


def _u_instruments(ws: Worksheet, certified: Mapping[str, float]) -> tuple[float, float, float] | None:
    """An instrument's own certificate outranks the lab's setting."""
    u_t, u_p, u_rh = (certified.get(key, ws.number(key)) for key in CAUTIOUS_U)
    return None if u_t is None or u_p is None or u_rh is None else (float(u_t), float(u_p), float(u_rh))


def _stated_uncertainty(ws: Worksheet, remarks: Remarks) -> tuple[float | None, str]:
    u, half_width = ws.number("air.u_density"), ws.number("air.density_half_width")
    if half_width is None:
        return None if u is None else float(u), "normal"
    if u is not None:
        remarks.refuse("air.density_half_width", ONE_SPREAD)
    return half_width / HALF_WIDTH_DIVISORS["rectangular"], "rectangular"


def is_room_key(key: str) -> bool:
    """Whether it holds something that was measured in the room."""
    return key == "air.density" or (key.startswith("air.") and key.split(".")[1] in MEASURED)


def last_room_keys(ws: Worksheet) -> dict[str, str]:
    """For each start value of a following sheet, the key of the latest value on this one."""
    keys = {}
    for name in (name for name in MEASURED if ws.count(f"air.{name}")):
        start, end = f"air.{name}.0", f"air.{name}.1"
        keys[start] = end if end in ws else start
    return keys | {"air.density": "air.density"} if "air.density" in ws else keys
