"""The form's meteorological table."""

from collections.abc import Mapping
from statistics import fmean

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Medium, Need, Slot, Table
from masslab.calc.forms.quantities import PRESSURE, pretty_unit
from masslab.calc.forms.rounding import fixed, places_for, plain, with_unit
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.formulas.statistics import mean
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.form.instruments import instrument_pair
from masslab.calc.parts.read.air import FORMULAS, MEASURED, MOISTURE
from masslab.calc.parts.read.barometer import ATTACHED
from masslab.calc.parts.read.instruments import CORRECTED, ROLES, is_connected

_SYMBOLS: dict[str, Words] = {
    "temperature": "t",
    "pressure": "p",
    "humidity": "RH",
    "vapour_pressure": "h",
    ATTACHED: "t(Hg)",
}


def _as_shown(ws: Worksheet, name: str, prompt: Words) -> Words:
    """Its corrections are added, so it must be that instrument, and its own figure."""
    instrument = ws.text(f"air.{ROLES[name].name}.name") if name in ROLES else ""
    return tr("{prompt}, as {name} shows it", prompt=prompt, name=instrument) if instrument else prompt


def _start_box(ws: Worksheet, name: str) -> tuple[Need, Words]:
    """The moisture is asked for as a humidity, and failing that as a psychrometer's two bulbs."""
    prompt = _as_shown(ws, name, tr("{what} at the start", what=MEASURED[name].label))
    moisture = [other for other in MOISTURE if ws.count(f"air.{other}")]
    if name == ATTACHED:
        need = Need.ASKED if ws.flag("air.mercury_barometer") and "air.barometer.name" in ws else Need.OPTIONAL
        return need, tr("Thermometer on the barometer, if it differs from the air's temperature")
    if "air.density" in ws or f"air.{name}.1" in ws or ws.flag("air.not_measured"):
        return Need.OPTIONAL, prompt
    if name in ("humidity", "wet_bulb") and any(other != name for other in moisture):
        return Need.OPTIONAL, prompt
    if "air.hygrometer.name" in ws and name in ("humidity", "dry_bulb", "wet_bulb"):
        awaited = "wet_bulb" if ws.count("air.dry_bulb") else "humidity"
        return Need.REQUIRED if name == awaited else Need.OPTIONAL, prompt
    if name == "humidity":
        return Need.ASKED, tr("Relative humidity at the start (Enter if you read a psychrometer)")
    if name == "dry_bulb":
        return Need.OPTIONAL if moisture else Need.ASKED, prompt
    if name == "wet_bulb":
        return Need.REQUIRED, tr("Wet bulb at the start, or else the relative humidity")
    return Need.REQUIRED, prompt


def _slots(ws: Worksheet, name: str) -> tuple[Slot, Slot]:
    """The end value is asked last, and in a job only where the job wants it.

    What a connected instrument is to give is asked for only after the readings, if it has not come by then.
    """
    start, end, kind = f"air.{name}.0", f"air.{name}.1", MEASURED[name]
    need, prompt = _start_box(ws, name)
    unit = ws.text(start).partition(" ")[2] or kind.unit
    ask_end = start in ws and ("job" not in ws or ws.flag("air.ask_end"))
    connected = is_connected(ws, name)
    typed = ws.record is not None and start in ws and ws.record.latest[start].source == "keypad"
    end_need = Need.ASKED if ask_end and (typed or not connected) else Need.OPTIONAL
    end_prompt = _as_shown(ws, name, tr("{what} at the end", what=kind.label))
    return (
        ws.slot(start, need, unit=unit, bare=True, prompt=prompt, turn=8 if connected else 0),
        ws.slot(end, end_need, unit=unit, bare=True, prompt=end_prompt, turn=9),
    )


def _mean_text(ws: Worksheet, slot: Slot, name: str) -> str:
    values = ws.numbers(f"air.{name}")
    return plain(mean(values) / MEASURED[name].dimension.units[slot.unit], 3) if values else ""


def _sheet_tables(ws: Worksheet, slots: Mapping[str, tuple[Slot, Slot]]) -> list[Block]:
    heads = {
        name: symbols("{x} {u}", x=_SYMBOLS.get(name, MEASURED[name].label), u=start.unit)
        for name, (start, _) in slots.items()
    }
    starts: list[Cell] = [tr("Start"), *(start for start, _ in slots.values())]
    tables: list[Block] = [Table(["", *heads.values()], [starts], "l" + "r" * len(slots), medium=Medium.SHEET)]
    if read := [name for name in slots if ws.count(f"air.{name}")]:
        ends: list[Cell] = [tr("Room at the end"), *(slots[name][1] for name in read)]
        head: list[Words] = ["", *(heads[name] for name in read)]
        tables.append(Table(head, [ends], "l" + "r" * len(read), medium=Medium.SHEET, after_readings=True))
    return tables


def _correction_rows(air: Air, start: Slot, end: Slot) -> list[list[Cell]]:
    """In the unit that the barometer was read in."""
    barometer = air.room.barometer
    if barometer is None or not barometer.readings:
        return []
    by_row: dict[Words, list[float]] = {
        tr("Barometer's correction"): [each.instrument_pa for each in barometer.readings]
    }
    if barometer.mercury:
        by_row[tr("Correction to 0 °C")] = [each.temperature_pa for each in barometer.readings]
        by_row[tr("Correction for gravity")] = [each.gravity_pa for each in barometer.readings]
    by_row[tr("Corrected pressure")] = [each.pressure_pa for each in barometer.readings]
    unit_pa, rows = float(PRESSURE.units[start.unit]), list[list[Cell]]()
    places = places_for(1 / unit_pa, 1)  # to 1 Pa
    for label, values_pa in by_row.items():
        if any(values_pa):
            texts = iter([fixed(pa / unit_pa, places) for pa in values_pa])
            cells = [next(texts) if slot.value else "" for slot in (start, end)]
            rows.append([label, pretty_unit(start.unit), *cells, fixed(fmean(values_pa) / unit_pa, places)])
    return rows


def _corrected_rows(air: Air, slots: Mapping[str, tuple[Slot, Slot]]) -> list[list[Cell]]:
    """Of the temperature and the humidity."""
    rows: list[list[Cell]] = []
    for instrument in dict.fromkeys(instrument for instrument, _ in air.room.as_read):
        name = instrument.role.quantity
        values = instrument.corrected([read for each, read in air.room.as_read if each == instrument])
        texts = iter([plain(value, 3) for value in values])
        cells = [next(texts) if slot.value else "" for slot in slots[name]]
        rows.append([CORRECTED[name], instrument.role.value.unit, *cells, plain(mean(values), 3)])
    return rows


def barometer_pairs(ws: Worksheet, air: Air) -> list[tuple[Words, Cell]]:
    """One box, and the others once the barometer is a mercury one. A job's sheets all follow the lab's register."""
    mercury, barometer = ws.flag("air.mercury_barometer"), air.room.barometer
    if "air.barometer.name" in ws and not mercury and "air.barometer_correction" not in ws:
        return []
    placed = "air.gravity_m_s2" in ws or "air.density" in ws
    place_need = Need.REQUIRED if mercury and not placed else Need.OPTIONAL
    prompt = tr("Is the pressure read on a mercury barometer, and still to be corrected?")
    gravity = fixed(barometer.gravity_m_s2, 5) if barometer else ""
    others = [
        ws.slot("air.barometer_correction", Need.OPTIONAL, assumed=tr("not recorded")),
        ws.slot("air.latitude_deg", place_need),
        ws.slot("air.height_m", place_need),
        ws.slot("air.gravity_m_s2", Need.OPTIONAL, assumed=gravity),
    ]
    slots = [ws.slot("air.mercury_barometer", Need.OPTIONAL, prompt=prompt)]
    slots += [slot for slot in others if mercury or slot.value]
    pairs: list[tuple[Words, Cell]] = [labelled(slot) for slot in slots]
    if "job" in ws:  # its readings are carried from sheet to sheet, and must mean the same on each
        return [(slots[0].kind.label, slots[0].shown), *pairs[1:]] if barometer else []
    return pairs


def instrument_pairs(ws: Worksheet) -> list[tuple[Words, Cell]]:
    """Once the record has one instrument from the register, each of them can be chosen."""
    named = any(f"air.{role.name}.name" in ws for role in ROLES.values())
    constants = (f"air.{name}_correction" for name in ROLES)
    pairs = [instrument_pair(ws, role) for role in ROLES.values() if named]
    return [*pairs, *(ws.pair(key, Need.OPTIONAL) for key in constants if key in ws)]


def _paper_table(ws: Worksheet, air: Air, slots: Mapping[str, tuple[Slot, Slot]]) -> Table:
    times = [ws.time_of(slot.key)[11:16] for slot in slots["temperature"]]
    rows: list[list[Cell]] = [[tr("Time"), "", *times, ""]] if any(times) else []
    rows += [
        [MEASURED[name].label, pretty_unit(start.unit), start.shown, end.shown, _mean_text(ws, start, name)]
        for name, (start, end) in slots.items()
        if start.value or end.value
    ]
    rows += [*_corrected_rows(air, slots), *_correction_rows(air, *slots["pressure"])]
    if air.vapour_pressure_pa is not None and "vapour_pressure" not in slots:
        rows.append([tr("Vapour pressure"), "Pa", "", "", fixed(air.vapour_pressure_pa, 0)])
    return Table([tr("Item"), tr("Unit"), tr("Start"), tr("End"), tr("Mean")], rows, "lcrrr", medium=Medium.PAPER)


def air_form(ws: Worksheet, air: Air) -> list[Block]:
    blocks: list[Block] = [Heading(tr("Room conditions"))]
    if "air.density" not in ws or any(ws.count(f"air.{name}") for name in MEASURED):
        rare = ["vapour_pressure"] if ws.flag("air.mercury_barometer") else ["vapour_pressure", ATTACHED]
        names = [name for name in MEASURED if name not in rare or ws.count(f"air.{name}")]
        slots = {name: _slots(ws, name) for name in names}
        blocks += [*_sheet_tables(ws, slots), _paper_table(ws, air, slots)]
    computed = with_unit(fixed(air.density_mg_cm3, 4), "mg/cm3")
    density = ws.slot("air.density", Need.OPTIONAL, assumed=computed, prompt=tr("Air density, instead of computing it"))
    pairs: list[tuple[Words, Cell]] = [(tr("Air density ρ_K"), density)]
    if "air.density" not in ws:
        pairs.append(labelled(ws.slot("air.formula", Need.OPTIONAL, assumed=FORMULAS[air.room.formula])))
    else:
        prompt = tr("Half-width of the range that the air density lies in, instead of its u")
        pairs.append((tr("Half-width"), ws.slot("air.density_half_width", Need.OPTIONAL, prompt=prompt)))
    if "air.density" not in ws or ws.count("air.pressure"):
        pairs += [*instrument_pairs(ws), *barometer_pairs(ws, air)]
    return [*blocks, Fields(pairs)]
