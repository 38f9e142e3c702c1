"""Values that no regulation could mean."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from masslab.calc.forms.words import Words, tr
from masslab.calc.rules.rulebook import Rules, WeightClass
from masslab.calc.rules.values import CLASSES, OF_A_CLASS, TABLES, Place, number_text, row_name

CYCLES = ("ABBA", "ABA", "AB1BnA")
_BANDS = (("initial_low", "initial_high"), ("repaired_low", "repaired_high"), ("later_low", "later_high"))
SHARES = (
    *(key for band in _BANDS for key in band),
    *("requested_low", "requested_high"),
    *(key for key in OF_A_CLASS if key.endswith("_share")),
)
_MAY_BE_ZERO = (
    *(key for band in _BANDS for key in band),  # a tolerance on one side only
    *("soak_h", "wait_alcohol_h", "wait_water_h", "infer_volume_up_to_g", "humidity_low_percent"),
)
_RANGES = {
    **dict.fromkeys(SHARES, (0, 1)),
    **dict.fromkeys(("temperature_low_c", "temperature_high_c"), (-30, 60)),
    **dict.fromkeys(("humidity_low_percent", "humidity_high_percent", "humidity_change_percent"), (0, 100)),
    **dict.fromkeys(("soak_h", "wait_alcohol_h", "wait_water_h", "change_window_h"), (0, 8760)),
    **dict.fromkeys(("years", "kilogram_set_years"), (0, 50)),
    **dict.fromkeys(("material_density_kg_m3", "density_low_kg_m3"), (500, 25_000)),
    "least_cycles": (1, 50),
}
_PAIRS = (("temperature_low_c", "temperature_high_c"), ("humidity_low_percent", "humidity_high_percent"))


class Fault(NamedTuple):
    place: Place
    cause: Words


def faults_of(rules: Rules) -> Iterator[Fault]:
    for key in ("title", "source"):
        if not getattr(rules, key).strip():
            yield Fault(Place(key), tr("missing"))
    if not rules.classes or "" in rules.classes:
        yield Fault(CLASSES, tr("missing"))
    if "" in rules.terms:
        yield Fault(Place("terms"), tr("missing"))
    yield from _number(Place("change_window_h"), rules.change_window_h)
    for material, density in rules.material_density_kg_m3.items():
        yield from _number(Place("material_density_kg_m3", item=material), density)
    for weight_class in rules.classes.values():
        yield from _numbers(weight_class)
        yield from _contradictions(weight_class, rules)
        yield from _columns(weight_class, rules)


def _number(place: Place, number: Fraction) -> Iterator[Fault]:
    low, high = _RANGES.get(place.key, (0, None))
    if low == 0 and number <= 0 and place.key not in _MAY_BE_ZERO:
        yield Fault(place, tr("{value} must be greater than zero", value=number_text(number)))
    elif high is None and number < low:
        yield Fault(place, tr("{value} must be at least {low}", value=number_text(number), low=low))
    elif high is not None and not low <= number <= high:
        bounds = {"value": number_text(number), "low": low, "high": high}
        yield Fault(place, tr("{value} is outside the possible range, {low} to {high}", **bounds))
    elif place.key == "least_cycles" and number.denominator != 1:
        yield Fault(place, tr("{value} is not a whole number", value=number_text(number)))
    elif place.key.endswith("years") and (12 * number).denominator != 1:
        yield Fault(place, tr("{value} years is not a whole number of months", value=number_text(number)))


def _numbers(limits: WeightClass) -> Iterator[Fault]:
    for key in OF_A_CLASS:
        if isinstance(number := getattr(limits, key), Fraction):
            yield from _number(Place(key, limits.name), number)
    for cycle, count in limits.least_cycles.items():
        place = Place("least_cycles", limits.name, cycle)
        if cycle not in CYCLES:
            yield Fault(place, tr("“{text}” is not one of: {options}", text=cycle, options=", ".join(CYCLES)))
        yield from _number(place, count)
    for key in TABLES:
        for nominal_mg, limit in getattr(limits, key).items():
            place = Place(key, limits.name, row_name(nominal_mg))
            if nominal_mg <= 0:
                yield Fault(place, tr("{value} must be greater than zero", value=place.item))
            yield from _number(place, limit)


def _crossed(place: Place, low: Fraction | None, high: Fraction | None) -> Iterator[Fault]:
    if low is not None and high is not None and low >= high:
        bounds = {"low": number_text(low), "high": number_text(high)}
        yield Fault(place, tr("the lower limit, {low}, must be below the upper one, {high}", **bounds))


def _contradictions(limits: WeightClass, rules: Rules) -> Iterator[Fault]:
    name = limits.name
    if not limits.tolerance_mg:
        yield Fault(Place("tolerance_mg", name), tr("a class needs a tolerance for one nominal value at least"))
    if limits.made_to and limits.made_to not in rules.classes:
        options = ", ".join(rules.classes)
        cause = tr("“{text}” is not one of: {options}", text=limits.made_to, options=options)
        yield Fault(Place("made_to", name), cause)
    for low, high in _PAIRS:
        yield from _crossed(Place(low, name), getattr(limits, low), getattr(limits, high))
    for low, high in _BANDS:
        yield from _crossed(Place(low, name), -getattr(limits, low), getattr(limits, high))
    for nominal_mg, least in limits.density_low_kg_m3.items():
        place = Place("density_low_kg_m3", name, row_name(nominal_mg))
        yield from _crossed(place, least, limits.density_high_kg_m3.get(nominal_mg))


def _columns(limits: WeightClass, rules: Rules) -> Iterator[Fault]:
    """A calibration states results with their U, and a verdict only beside the limit that decided it."""
    place, columns = Place("columns", limits.name), set(limits.columns)
    if not columns:
        yield Fault(place, tr("missing"))
    for key in ("columns", "plain_columns"):
        if len(set(getattr(limits, key))) < len(getattr(limits, key)):
            yield Fault(Place(key, limits.name), tr("given twice"))
    if not rules.is_calibration:
        return
    if "U" not in columns or not columns & {"correction", "mass"}:
        yield Fault(place, tr("a calibration states the correction or the mass, and U: add those columns first"))
    elif "verdict" in columns and "mpe" not in columns:
        yield Fault(place, tr("a calibration gives a verdict only beside its tolerance: add that column first"))
    if limits.plain_columns:
        cause = tr("a calibration has no certificate without results: clear these columns first")
        yield Fault(Place("plain_columns", limits.name), cause)
