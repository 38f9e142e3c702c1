"""A comparator's worksheet as the inputs of its calibration."""

from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.common_keys import read_style
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.formulas.statistics import spread
from masslab.calc.parts.read.instruments import HYGROMETER, THERMOMETER, read_instrument
from masslab.calc.parts.read.series import check_rejections, read_rejections, read_series
from masslab.calc.parts.series import Pattern, Series, pair_pattern
from masslab.calc.procedures.comparator.inputs import Inputs, Load, Preparation, Room, Soak, StandardSet
from masslab.calc.procedures.comparator.names import (
    CENTRE,
    CHAINED,
    ECCENTRICITY,
    LAYOUTS,
    ONE_WEIGHT,
    PARTIAL,
    POSITIONS,
    REPEATABILITY,
)
from masslab.calc.procedures.comparator.particulars import Particulars, read_particulars
from masslab.calc.procedures.comparator.plan import LEAST_CYCLES, Instrument, Range
from masslab.calc.procedures.comparator.weights import load_weights_of, small_weight_of


def read(ws: Worksheet, remarks: Remarks) -> Inputs:
    cycle = ws.text("cycle", "ABBA")
    resolution = ws.text("resolution", "difference")
    instrument = _read_instrument(ws, remarks)
    room = _read_room(ws, remarks)
    loads = tuple(_read_load(ws, place, cycle, instrument, remarks) for place in _load_places(ws))
    rejections = read_rejections(ws)
    # There is no default series here, so a message quotes only what was typed.
    as_typed = [replace(rejection, series=ws.text(f"{rejection.key}.series")) for rejection in rejections]
    check_rejections(as_typed, [series for load in loads for series in load.series], remarks)
    if cycle in ONE_WEIGHT and resolution == "empty-pan":
        remarks.refuse("resolution", tr("a load is read against the empty pan in ABBA or ABABA cycles"))
    particulars = read_particulars(ws, remarks)
    return Inputs(
        instrument=instrument,
        temperature_coefficient_per_k=ws.number("balance.temperature_coefficient"),
        pan_mounting=ws.text("balance.pan_mounting"),
        cycle=cycle,
        resolution=resolution,
        eccentricity_cycle=read_eccentricity_cycle(ws),
        eccentricity_cycle_stated="eccentricity_cycle" in ws,
        eccentricity_positions=_read_layout(ws),
        eccentricity_omitted="eccentricity_omitted" in ws,
        loads=loads,
        rejections=rejections,
        standards=_read_standards(ws),
        room=room,
        preparation=_read_preparation(ws, particulars),
        particulars=particulars,
        soak=Soak(
            difference_k=ws.number("soak.temperature_difference"),
            U_ppm=ws.number("soak.uncertainty"),
            time_h=ws.number("soak.time"),
        ),
        date=ws.text("date"),
        style=read_style(ws),
        on_a_sheet=ws.record is not None,
    )


def _read_instrument(ws: Worksheet, remarks: Remarks) -> Instrument:
    max_mg, d_mg = ws.number("balance.max"), ws.number("balance.d")
    ranges = []
    for i in range(ws.count("balance.ranges")):
        key = f"balance.ranges.{i}"
        top_mg, own_d_mg = ws.number(f"{key}.max"), ws.number(f"{key}.d")
        if top_mg and max_mg and top_mg > max_mg:
            remarks.refuse(f"{key}.max", tr("is above the maximum capacity"))
        elif top_mg and own_d_mg:
            ranges.append(Range(top_mg, own_d_mg))
    if max_mg and d_mg:
        if d_mg >= max_mg:
            remarks.refuse("balance.d", tr("is above the maximum capacity"))
        if all(each.max_mg != max_mg for each in ranges):
            ranges.append(Range(max_mg, d_mg))
    return Instrument(
        max_mg=max_mg,
        d_mg=d_mg,
        ranges=tuple(sorted(ranges)),
        multi_interval=ws.text("balance.range_kind") == "multi-interval",
        counterweights_mg=tuple(ws.numbers("balance.counterweights")),
        electronic_range_mg=ws.number("balance.electronic_range"),
    )


def _read_room(ws: Worksheet, remarks: Remarks) -> Room:
    values, used = {}, []
    for role in (THERMOMETER, HYGROMETER):
        read_values, instrument = tuple(ws.numbers(f"air.{role.quantity}")), read_instrument(ws, role, remarks)
        values[role] = instrument.corrected(read_values) if instrument else read_values
        used += [instrument] if instrument and read_values else []
    return Room(
        temperatures_c=values[THERMOMETER],
        humidities_percent=values[HYGROMETER],
        temperature_range_k=_read_whole_range(ws, "temperature", remarks),
        humidity_range_percent=_read_whole_range(ws, "humidity", remarks),
        instruments=used,
    )


def _read_whole_range(ws: Worksheet, quantity: str, remarks: Remarks) -> Fraction | None:
    """Of "temperature" or "humidity": as stated, or else between the values read. It cannot be less than that."""
    stated = ws.number(f"{quantity}_range")
    seen = spread(ws.numbers(f"air.{quantity}"))
    if stated is None:
        return seen
    if seen is not None and stated < seen:
        remarks.refuse(f"{quantity}_range", tr("is less than the change between the values read"))
    return stated


def _read_standards(ws: Worksheet) -> tuple[StandardSet, ...]:
    """The rows that are not empty."""
    keys = [f"standard.{i}" for i in range(ws.count("standard"))]
    return tuple(
        StandardSet(key=key, name=ws.text(f"{key}.set"), class_name=ws.text(f"{key}.class"), due=ws.text(f"{key}.due"))
        for key in keys
        if any(f"{key}.{name}" in ws for name in ("set", "class", "certificate", "due"))
    )


def _read_preparation(ws: Worksheet, particulars: Particulars) -> Preparation:
    return Preparation(
        appearance=particulars.answers["appearance"].in_order,
        clean=ws.answer("preparation.clean"),
        level=ws.answer("preparation.level"),
        zero_tracking_off=ws.answer("preparation.zero_tracking_off"),
        moved=ws.flag("preparation.moved"),
        powered_h=ws.number("preparation.powered"),
        switched_on_h=ws.number("preparation.switched_on"),
    )


def read_eccentricity_cycle(ws: Worksheet) -> str:
    """As stated; or else as the readings show; or else like the other cycles."""
    if stated := ws.text("eccentricity_cycle"):
        return stated
    counts = [ws.count(f"load.{i}.eccentricity.{position}") for i in range(ws.count("load")) for position in POSITIONS]
    longest = max(counts, default=0)
    if longest == 3:
        return "CPC"
    if longest == 4:
        return "CPPC"
    return "CPC" if ws.text("cycle") in CHAINED else "CPPC"


def _read_layout(ws: Worksheet) -> str:
    """As stated, or else as the readings show."""
    keys = (f"load.{i}.eccentricity.{position}" for i in range(ws.count("load")) for position in LAYOUTS["quadrants"])
    return ws.text("eccentricity_positions") or ("quadrants" if any(map(ws.count, keys)) else "sides")


def _load_places(ws: Worksheet) -> list[int]:
    """The test loads that have a value or a reading."""
    items = ("repeatability", "partial", *(f"eccentricity.{position}" for position in POSITIONS))
    return [
        place
        for place in range(ws.count("load"))
        if f"load.{place}.load" in ws or any(ws.count(f"load.{place}.{item}") for item in items)
    ]


def _read_load(ws: Worksheet, place: int, cycle: str, instrument: Instrument, remarks: Remarks) -> Load:
    key = f"load.{place}"
    load_mg = ws.number(f"{key}.load")
    unit = ws.text(f"{key}.unit") or ws.text("unit")
    name = symbols(f"P_{place + 1} = {{load}}", load=mass_text(load_mg))

    def series(item: str, title: Words, pattern: Pattern, usual: int, count_key: str = "") -> Series:
        # A sheet asks for every planned cycle; a file is computed from those that it has.
        wanted = ws.integer(count_key, usual) if ws.record else 0
        title = joined([name, title])
        return read_series(
            ws,
            f"{key}.{item}",
            pattern,
            unit,
            wanted,
            remarks,
            title=title,
            count_key=count_key,
            nested=item == "partial",
        )

    repeatability = series("repeatability", REPEATABILITY, _repeatability_pattern(cycle), LEAST_CYCLES, f"{key}.cycles")

    off_centre = pair_pattern(CENTRE, tr("side"), len(read_eccentricity_cycle(ws)))
    per_position = 0 if "eccentricity_omitted" in ws else 1
    positions, eccentricity = LAYOUTS[_read_layout(ws)], {}
    for position, words in POSITIONS.items():
        item = f"eccentricity.{position}"
        if position in positions:
            eccentricity[position] = series(item, joined([ECCENTRICITY, words]), off_centre, per_position)
        elif ws.count(f"{key}.{item}"):
            remarks.refuse(f"{key}.{item}.0", tr("the positions are the four sides or the four quadrants, not both"))

    with_small = pair_pattern("A", symbols("A+m_s"), _readings_per_cycle(cycle))
    partial = series("partial", PARTIAL, with_small, 1, f"{key}.partial_cycles")

    return Load(
        key=key,
        name=name,
        load_mg=load_mg,
        d_mg=ws.number(f"{key}.d") or instrument.d_at(load_mg),
        weights=load_weights_of(ws, key, remarks),
        small=small_weight_of(ws, key, remarks),
        repeatability=repeatability,
        eccentricity=eccentricity,
        partial=partial,
    )


def _readings_per_cycle(cycle: str) -> int:
    return 3 if cycle in CHAINED else 4


def _repeatability_pattern(cycle: str) -> Pattern:
    length = _readings_per_cycle(cycle)
    pattern = pair_pattern("A", "B", length, chained=cycle in CHAINED)
    if cycle in ONE_WEIGHT:
        return replace(pattern, loads=("A1", "A2", "A3", "A4")[:length])
    return pattern
