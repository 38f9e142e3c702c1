"""The room's conditions and the air density that follows from them: a worksheet's `[air]`."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import HALF_WIDTH_DIVISORS, mean
from masslab.calc.evaluation.result import Result, Step, step
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Medium, Need, Slot, Table
from masslab.calc.forms.fields import Choice, Flag, Number, Quantity, Schema, under
from masslab.calc.forms.quantities import DENSITY, HUMIDITY, PRESSURE, TEMPERATURE, TEMPERATURE_CHANGE, pretty_unit
from masslab.calc.forms.rounding import exact, fixed, plain, with_unit
from masslab.calc.forms.words import InputError, Words, symbols, tr
from masslab.calc.formulas import air as formulas
from masslab.calc.rules.materials import RHO_0

FORMULAS: dict[str, Words] = {
    "jjg99-1990": "JJG 99-1990 (10)",
    "approximate": tr("R 111 approximation"),
    "cipm-2007": "CIPM-2007",
}


def temperature_field(label: Words) -> Quantity:
    return Quantity(label, TEMPERATURE, "°C", low="-30 °C", high="60 °C")


def humidity_field(label: Words) -> Quantity:
    return Quantity(label, HUMIDITY, "%", low="0 %", high="100 %")


def air_density_field(label: Words) -> Quantity:
    return Quantity(label, DENSITY, "mg/cm3", low="0.4 mg/cm3", high="1.7 mg/cm3")


MEASURED = {
    "temperature": temperature_field(tr("Air temperature")),
    "pressure": Quantity(tr("Air pressure"), PRESSURE, "hPa", low="400 hPa", high="1200 hPa"),
    "humidity": humidity_field(tr("Relative humidity")),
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
    },
)
SCHEMA: Schema = {
    **SETTINGS,
    "air.density": air_density_field(tr("Air density")),
    "air.u_density": Quantity(tr("u of air density"), DENSITY, "mg/cm3", low="0 mg/cm3"),
    "air.density_half_width": Quantity(
        tr("Half-width of air density"), DENSITY, "mg/cm3", low="0 mg/cm3", high="0.4 mg/cm3"
    ),
    "air.ask_end": Flag(tr("Ask for the end values")),
    "air.co2_fraction": Number(tr("CO2 fraction"), low="0", high="0.01"),
    **{f"air.{name}.*": kind for name, kind in MEASURED.items()},
}
ONE_SPREAD = tr("give a standard uncertainty or a half-width, not both")
_SYMBOLS: dict[str, Words] = {"temperature": "t", "pressure": "p", "humidity": "RH", "vapour_pressure": "h"}
_MOISTURE = ("humidity", "wet_bulb", "vapour_pressure")


@dataclass(frozen=True)
class Air:
    density_mg_cm3: Fraction | None = None
    u_density_mg_cm3: float | None = None
    temperatures_c: tuple[Fraction, ...] = ()
    humidities_percent: tuple[Fraction, ...] = ()
    pressure_pa: Fraction | None = None
    vapour_pressure_pa: float | None = None
    distribution: str = "normal"  # of the density

    def figures(self) -> dict[str, object]:
        return {"air_density_mg_cm3": self.density_mg_cm3, "u_air_density_mg_cm3": self.u_density_mg_cm3}


def _formula(ws: Worksheet) -> str:
    return ws.text("air.formula", "cipm-2007")


def read_air(ws: Worksheet, result: Result) -> Air:
    """From the means of the start and end values, as the forms do."""
    measured = {name: ws.numbers(f"air.{name}") for name in MEASURED}
    moisture = [name for name in _MOISTURE if measured[name]]
    for name in MEASURED:
        if ws.count(f"air.{name}") > 2:
            result.problems.append(InputError(tr("give one value, or two: start and end"), f"air.{name}.2"))
    if len(moisture) > 1:
        cause = tr("give only one of humidity, wet_bulb and vapour_pressure")
        result.problems.append(InputError(cause, f"air.{moisture[1]}.0"))
        return Air()
    u_density, distribution = _stated_uncertainty(ws, result)
    temperatures, density = tuple(measured["temperature"]), ws.number("air.density")
    if not (temperatures and measured["pressure"] and moisture):
        return Air(density, u_density, temperatures, tuple(measured["humidity"]), distribution=distribution)

    means = {name: float(mean(values)) for name, values in measured.items() if values}
    t, p = means["temperature"], means["pressure"]
    h = _vapour_pressure_pa(ws, means, result)
    humidity = means.get("humidity", 100 * h / formulas.saturation_pressure_pa(t))
    if not 0 <= humidity <= 100 + 1e-9:
        cause = tr("gives an impossible relative humidity of {value} %", value=fixed(humidity, 0))
        result.problems.append(InputError(cause, f"air.{moisture[0]}.0"))
        return Air(temperatures_c=temperatures)
    if density is None:
        density = exact(_density_mg_cm3(ws, t, p, h, humidity, result))
    instruments = [ws.number(f"air.u_{name}") for name in ("temperature", "pressure", "humidity")]
    if u_density is None and None not in instruments:
        u_t, u_p, u_rh = (float(u or 0) for u in instruments)
        u_density = formulas.air_density_uncertainty(float(density), _formula(ws), u_t, u_p, u_rh)
    humidities = tuple(measured["humidity"]) or (exact(humidity),)
    return Air(density, u_density, temperatures, humidities, mean(measured["pressure"]), h, distribution)


def _stated_uncertainty(ws: Worksheet, result: Result) -> tuple[float | None, str]:
    u, half_width = ws.number("air.u_density"), ws.number("air.density_half_width")
    if half_width is None:
        return None if u is None else float(u), "normal"
    if u is not None:
        result.problems.append(InputError(ONE_SPREAD, "air.density_half_width"))
    return half_width / HALF_WIDTH_DIVISORS["rectangular"], "rectangular"


def _vapour_pressure_pa(ws: Worksheet, means: dict[str, float], result: Result) -> float:
    if "vapour_pressure" in means:
        return means["vapour_pressure"]
    if "humidity" in means:
        saturated = formulas.saturation_pressure_pa(means["temperature"])
        h = means["humidity"] / 100 * saturated
        formula, numbers = "h = RH·p_sv(t)", f"{plain(means['humidity'], 2)} % × {fixed(saturated, 1)}"
    else:
        dry, wet, p = means.get("dry_bulb", means["temperature"]), means["wet_bulb"], means["pressure"]
        coefficient = float(ws.number("air.psychrometer_coefficient") or formulas.DEFAULT_PSYCHROMETER_COEFFICIENT)
        h = formulas.psychrometer_vapour_pressure_pa(dry, wet, p, coefficient)
        formula = "h = p_sv(t_w) − A·p·(t_d − t_w)"
        numbers = f"{fixed(formulas.saturation_pressure_pa(wet), 1)} − {plain(coefficient)} × {plain(p, 1)}"
        numbers += f" × ({plain(dry, 3)} − {plain(wet, 3)})"
    result.working.append(step(tr("Vapour pressure"), formula, f"{numbers} = {fixed(h, 1)} Pa", "CIPM-2007"))
    return h


def _density_mg_cm3(ws: Worksheet, t: float, p: float, h: float, humidity: float, result: Result) -> float:
    t_text, p_text, rh_text = plain(t, 3), plain(p, 1), plain(humidity, 2)
    if _formula(ws) == "jjg99-1990":
        density, clause = formulas.air_density_jjg99(t, p, h), "JJG 99-1990 26 (10)"
        formula = "ρ_K = 1.29305/(1 + 0.00367t)·(p − 0.3779h)/101325"
        numbers = f"1.29305/(1 + 0.00367 × {t_text}) × ({p_text} − 0.3779 × {fixed(h, 1)})/101325"
    elif _formula(ws) == "approximate":
        density, clause = formulas.air_density_approximate(t, p, humidity), "OIML R 111-1 E.3"
        formula = "ρ_K = (0.34848p − 0.009·RH·exp(0.061t))/(273.15 + t)"
        numbers = f"(0.34848 × {plain(p / 100, 3)} − 0.009 × {rh_text} × exp(0.061 × {t_text}))/(273.15 + {t_text})"
    else:
        co2 = ws.number("air.co2_fraction")
        density, clause = (
            formulas.air_density_cipm2007(t, p, humidity, 0.0004 if co2 is None else float(co2)),
            "CIPM-2007",
        )
        formula = "ρ_K = p·M_a/(Z·R·T)·[1 − x_v(1 − M_v/M_a)]"
        numbers = f"ρ({t_text} °C, {p_text} Pa, {rh_text} %)"
    if _formula(ws) != "jjg99-1990" and not (60_000 <= p <= 110_000 and 15 <= t <= 27):
        result.notes.append(tr("The air formula is meant for 600–1100 hPa and 15–27 °C."))
    result.working.append(step(tr("Air density"), formula, f"{numbers} = {fixed(density, 5)} mg/cm³", clause))
    return density


def air_working(air: Air) -> Step:
    numbers = f"{fixed(air.density_mg_cm3, 5)} − 1.2 = {fixed((air.density_mg_cm3 or 0) - RHO_0, 5)} mg/cm³"
    return step(tr("Departure from conventional air"), "Δρ_K = ρ_K − 1.2", numbers, "JJG 99-1990 22")


def _slots(ws: Worksheet, name: str, ask_end: bool) -> tuple[Slot, Slot]:
    start, end, kind = f"air.{name}.0", f"air.{name}.1", MEASURED[name]
    other_moisture = any(ws.count(f"air.{other}") for other in _MOISTURE if other != name)
    prompt: Words = tr("{what} at the start", what=kind.label)
    if "air.density" in ws or end in ws or (name in ("humidity", "wet_bulb") and other_moisture):
        need = Need.OPTIONAL
    elif name == "humidity":
        need, prompt = Need.ASKED, tr("Relative humidity at the start (Enter if you read a psychrometer)")
    elif name == "dry_bulb":
        need = Need.OPTIONAL if any(ws.count(f"air.{other}") for other in _MOISTURE) else Need.ASKED
    else:
        need = Need.REQUIRED
        if name == "wet_bulb":
            prompt = tr("Wet bulb at the start, or else the relative humidity")
    unit = ws.text(start).partition(" ")[2] or kind.unit
    end_need = Need.ASKED if ask_end and start in ws else Need.OPTIONAL
    return (
        ws.slot(start, need, unit=unit, bare=True, prompt=prompt),
        ws.slot(end, end_need, unit=unit, bare=True, prompt=tr("{what} at the end", what=kind.label), turn=9),
    )


def _mean_text(ws: Worksheet, slot: Slot, name: str) -> str:
    values = ws.numbers(f"air.{name}")
    return plain(mean(values) / MEASURED[name].dimension.units[slot.unit], 3) if values else ""


def air_form(ws: Worksheet, air: Air) -> list[Block]:
    """The form's meteorological table. The end values are asked last, and in a job only where it wants them."""
    blocks: list[Block] = [Heading(tr("Room conditions"))]
    if "air.density" not in ws or any(ws.count(f"air.{name}") for name in MEASURED):
        names = [name for name in MEASURED if name != "vapour_pressure" or ws.count("air.vapour_pressure")]
        slots = {name: _slots(ws, name, ask_end="job" not in ws or ws.flag("air.ask_end")) for name in names}
        head: list[Words] = [""]
        head += [symbols("{x} {u}", x=_SYMBOLS.get(n, MEASURED[n].label), u=slots[n][0].unit) for n in names]
        moments = (tr("Start"), tr("End"))
        start: list[Cell] = [moments[0], *(slots[name][0] for name in names)]
        blocks.append(Table(head, [start], "l" + "r" * len(names), medium=Medium.SHEET))
        if read := [place for place, name in enumerate(names) if ws.count(f"air.{name}")]:
            end: list[Cell] = [tr("Room at the end"), *(slots[names[place]][1] for place in read)]
            end_head = [head[0], *(head[place + 1] for place in read)]
            blocks.append(Table(end_head, [end], "l" + "r" * len(read), medium=Medium.SHEET, after_readings=True))
        paper: list[list[Cell]] = [
            [MEASURED[name].label, pretty_unit(first.unit), first.shown, last.shown, _mean_text(ws, first, name)]
            for name, (first, last) in slots.items()
            if first.value or last.value
        ]
        if air.vapour_pressure_pa is not None and "vapour_pressure" not in names:
            paper.append([tr("Vapour pressure"), "Pa", "", "", fixed(air.vapour_pressure_pa, 0)])
        times = [ws.time_of(slot.key)[11:16] for slot in slots["temperature"]]
        if any(times):
            paper.insert(0, [tr("Time"), "", *times, ""])
        blocks.append(Table([tr("Item"), tr("Unit"), *moments, tr("Mean")], paper, "lcrrr", medium=Medium.PAPER))
    computed = with_unit(fixed(air.density_mg_cm3, 4), "mg/cm3")
    density = ws.slot("air.density", Need.OPTIONAL, assumed=computed, prompt=tr("Air density, instead of computing it"))
    pairs: list[tuple[Words, Cell]] = [(tr("Air density ρ_K"), density)]
    if "air.density" not in ws:
        pairs.append(labelled(ws.slot("air.formula", Need.OPTIONAL, assumed=FORMULAS[_formula(ws)])))
    else:
        prompt = tr("Half-width of the range that the air density lies in, instead of its u")
        pairs.append((tr("Half-width"), ws.slot("air.density_half_width", Need.OPTIONAL, prompt=prompt)))
    return [*blocks, Fields(pairs)]
