"""A comparator calibration evaluated: its test loads, and the conditions of JJF 1326-2011 that it must meet."""

from dataclasses import dataclass, field, replace
from fractions import Fraction

from masslab.calc.evaluation.result import Check, Result, within
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text, significant
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.calc.parts import conditions, series, series_form
from masslab.calc.parts.series import Series
from masslab.calc.procedures import comparator_plan as plan
from masslab.calc.procedures.comparator_keys import ONE_WEIGHT, POSITIONS, PREPARED, clause
from masslab.calc.procedures.comparator_loads import LEAST_CYCLES, Load, add_budgets, read_load
from masslab.calc.procedures.comparator_plan import Instrument
from masslab.calc.rules.rulebook import class_words

_PREPARED_CLAUSES = {"appearance": "4.3", "clean": "6.5", "level": "7.2.1", "zero_tracking_off": "7.2.1"}


@dataclass
class ComparatorResult(Result):
    cycle: str = ""
    instrument: Instrument = field(default_factory=Instrument)
    loads: list[Load] = field(default_factory=list)
    temperature_range_k: Fraction | None = None
    soak_h: Fraction | None = None  # proposed
    rejected: list[dict[str, object]] = field(default_factory=list)

    @property
    def series(self) -> list[Series]:
        return [each for load in self.loads for each in load.series]

    @property
    def begun(self) -> bool:
        return any(each.begun for each in self.series)

    @property
    def heaviest_mg(self) -> Fraction | None:
        chosen = [load.load_mg for load in self.loads if load.load_mg]
        return max(chosen or [each.weight_mg for each in self.instrument.test_loads], default=None)

    @property
    def proposed_small_weights_mg(self) -> list[Fraction | None]:
        instrument = self.instrument
        return [plan.proposed_small_weight_mg(instrument.d_at(each.load_mg)) for each in instrument.test_loads]

    def figures(self) -> dict[str, object]:
        proposed = {
            "loads_mg": [each.load_mg for each in self.instrument.test_loads],
            "small_weights_mg": self.proposed_small_weights_mg,
            "class": self.instrument.standard_class,
            "soak_h": self.soak_h,
        }
        return {
            "cycle": self.cycle,
            "intervals": self.instrument.intervals,
            "temperature_range_k": self.temperature_range_k,
            "proposed": proposed,
            "loads": [load.figures() for load in self.loads],
            "rejected": self.rejected,
        }


def load_places(ws: Worksheet) -> list[int]:
    """The test loads that have a value or a reading."""
    items = ("repeatability", "partial", *(f"eccentricity.{name}" for name in POSITIONS))
    places = range(ws.count("load"))
    return [i for i in places if f"load.{i}.load" in ws or any(ws.count(f"load.{i}.{item}") for item in items)]


def evaluate(ws: Worksheet) -> ComparatorResult:
    result = ComparatorResult(cycle=ws.text("cycle", "ABBA"), rejected=series.rejected_figures(ws))
    result.instrument = plan.read_instrument(ws, result)
    result.temperature_range_k = _range_of(ws, "temperature", result)
    result.loads = [read_load(ws, place, result.instrument, result) for place in load_places(ws)]
    series.check_rejections(ws, result.series, result)
    if result.cycle in ONE_WEIGHT and ws.text("resolution") == "empty-pan":
        cause = tr("a load is read against the empty pan in ABBA or ABABA cycles")
        result.problems.append(InputError(cause, "resolution"))
    for load in result.loads:
        add_budgets(ws, load, result.instrument, result.temperature_range_k, result)
    if result.heaviest_mg:
        difference_k, U_ppm = ws.number("soak.temperature_difference"), ws.number("soak.uncertainty")
        result.soak_h = plan.soak_hours(result.heaviest_mg, difference_k, U_ppm)
    result.checks += _test_load_checks(ws, result)
    for load in result.loads:
        result.checks += _reading_checks(ws, load)
    result.checks += [*_standards_checks(ws, result), *_room_checks(ws, result), *_preparation_checks(ws)]
    result.checks += _uncertainty_check(ws, result)
    result.headline = _headline(result) if result.begun and not result.problems else ""
    return result


def _range_of(ws: Worksheet, name: str, result: Result) -> Fraction | None:
    """As stated, or else between the values read. The whole range cannot be less than that."""
    stated, seen = ws.number(f"{name}_range"), conditions.spread(ws.numbers(f"air.{name}"))
    if stated is not None and seen is not None and stated < seen:
        result.problems.append(InputError(tr("is less than the change between the values read"), f"{name}_range"))
    return seen if stated is None else stated


def _headline(result: ComparatorResult) -> Words:
    if unfinished := next((each for each in result.series if not each.finished), None):
        return joined([unfinished.title, series_form.running_words(unfinished)], "   ")
    worst = max((load for load in result.loads if load.s_mg is not None), key=_repeatability_mg, default=None)
    if worst is None:
        return ""
    return tr("Repeatability {value} mg at {load}", value=worst.stated("R")[0], load=mass_text(worst.load_mg))


def _repeatability_mg(load: Load) -> float:
    return load.repeatability_mg or 0.0


def _test_load_checks(ws: Worksheet, result: ComparatorResult) -> list[Check]:
    """3.1.7. Each of Max and Max/2 needs a load of its own."""
    loads_mg, max_mg = {load.load_mg for load in result.loads if load.load_mg}, result.instrument.max_mg
    # A sheet is not at fault for a load that it has yet to ask for.
    judged = not ws.record or len(loads_mg) > 1 or result.begun
    if max_mg is None:
        count = Fraction(len(loads_mg)) if judged else None
        return [within("test-loads", clause("3.1.7"), tr("Test loads"), count, "", low=Fraction(2))]
    checks: list[Check] = []
    for subject, proposal in zip(("Max", "Max/2"), reversed(result.instrument.test_loads), strict=True):
        used_mg = max((each for each in loads_mg if proposal.allows(each) and each <= max_mg), default=None)
        loads_mg.discard(used_mg or Fraction(0))
        passed, rule = True if used_mg else False if judged else None, tr("Test load")
        value = mass_text(used_mg) or tr("missing")
        checks.insert(0, Check("test-loads", clause("3.1.7"), rule, value, f"≈ {proposal.text}", passed, subject))
    for load_mg in (each for each in sorted(loads_mg) if each > max_mg):
        rule = tr("Load within the balance's capacity")
        checks.append(within("capacity", clause("3.1.1"), rule, load_mg / 1000, "g", high=max_mg / 1000))
    return checks


def _reading_checks(ws: Worksheet, load: Load) -> list[Check]:
    subject = mass_text(load.load_mg)

    def count_check(name: str, number: str, rule: Words, taken: int, planned: int, low: int, high: int = 0) -> Check:
        count = None if taken < low <= planned else Fraction(taken)  # what is still to be read is no fault yet
        return within(name, clause(number), rule, count, "", low=low, high=high or None, subject=subject)

    rule, planned = tr("Cycles for repeatability"), len(load.repeatability.standing)
    checks = [count_check("cycles", "7.2.3.1", rule, load.n, planned, LEAST_CYCLES)]
    if "eccentricity_omitted" in ws and not load.off_centre_mg:
        rule, mounting = tr("Eccentricity omitted for safety"), ws.shown("balance.pan_mounting")
        excused = ws.text("balance.pan_mounting") in ("hanging", "self-centring")
        limit = joined([tr("hanging"), tr("self-centring")])
        checks.append(Check("eccentricity", clause("7.2.4"), rule, mounting or tr("missing"), limit, excused, subject))
    else:
        rule, planned = tr("Positions for eccentricity"), sum(bool(s.standing) for s in load.eccentricity.values())
        checks.append(count_check("eccentricity", "7.2.4", rule, len(load.off_centre_mg), planned, len(POSITIONS)))
    rule, partial = tr("Cycles with the small weight"), load.partial
    checks.append(count_check("partial-cycles", "7.2.5.1", rule, len(partial.accepted), len(partial.standing), 1, 3))
    if load.d_mg:
        low, high = plan.small_weight_limits_mg(load.d_mg)
        rule, nominal_mg = tr("Size of the small weight"), load.small.nominal_mg
        size = within("small-weight", clause("7.2.5"), rule, nominal_mg, "mg", low=low, high=high, subject=subject)
        checks.append(replace(size, limit=mass_text(low)) if low == high else size)
    return checks


def standard_keys(ws: Worksheet) -> list[str]:
    keys = (f"standard.{i}" for i in range(ws.count("standard")))
    return [key for key in keys if any(f"{key}.{name}" in ws for name in ("set", "class", "certificate", "due"))]


def class_suffices(name: str, needed: str) -> bool:
    order = list(plan.CLASSES)
    return name in order[: order.index(needed) + 1]


def _standards_checks(ws: Worksheet, result: ComparatorResult) -> list[Check]:
    """6.1, tables 2 and 3."""
    checks, needed, used = [], result.instrument.standard_class, standard_keys(ws)
    for key in (used or ["standard.0"]) if needed else ():
        name, rule = ws.text(f"{key}.class"), tr("Class of the standards")
        passed = class_suffices(name, needed) if name and needed else None
        limit = symbols("≥ {name}", name=needed)
        checks.append(Check("class", clause("6.1"), rule, class_words(name), limit, passed, ws.text(f"{key}.set")))
    checks += [replace(check, clause=clause("6.1")) for check in conditions.validity_checks(ws, used)]
    if result.soak_h is not None:
        checks.append(within("soak", clause("6.1"), tr("Soak time"), ws.number("soak.time"), "h", low=result.soak_h))
    return checks


def _room_checks(ws: Worksheet, result: ComparatorResult) -> list[Check]:
    """6.3.1. The changes are those over the whole calibration, however long it took."""
    humidity_range, intervals = _range_of(ws, "humidity", result), result.instrument.intervals
    if intervals is None:
        return []
    fine, where, checks = intervals >= plan.FINEST_INTERVALS, clause("6.3.1"), []
    for name, unit, low, high in [("temperature", "°C", 18, 23)] * fine + [("humidity", "%", 30, 70)]:
        values, rule = ws.numbers(f"air.{name}"), ws.kind(f"air.{name}.0").label
        worst = max(values, key=lambda value: abs(2 * value - low - high), default=None)
        checks.append(within(name, where, rule, worst, unit, low=low, high=high))
    rule, range_k = tr("Temperature change in {hours} h", hours=4), result.temperature_range_k
    checks.append(within("temperature-change", where, rule, range_k, "K", high=1 if fine else 2))
    rule = tr("Humidity change in 4 h")
    return [*checks, within("humidity-change", where, rule, humidity_range, "%", high=10 if fine else 15)]


def _preparation_checks(ws: Worksheet) -> list[Check]:
    checks = []
    for name, kind in PREPARED.items():
        key, where = f"preparation.{name}", clause(_PREPARED_CLAUSES[name])
        passed = ws.flag(key) if key in ws else None
        checks.append(Check(name.replace("_", "-"), where, kind.label, ws.shown(key), tr("yes"), passed))
    least_h, on_h = 48 if ws.flag("preparation.moved") else 24, ws.number("preparation.switched_on")
    return [
        *checks,
        within("powered", clause("6.6"), tr("Time on the mains"), ws.number("preparation.powered"), "h", low=least_h),
        within("switched-on", clause("6.6"), tr("Time switched on"), on_h and on_h * 60, "min", low=30),
    ]


def _uncertainty_check(ws: Worksheet, result: ComparatorResult) -> list[Check]:
    """7.1: every result has its uncertainty. A sheet first asks for all its readings and the last temperature."""
    asking = ws.record and (result.temperature_range_k is None or not all(each.finished for each in result.series))
    if asking or not result.budgets:
        return []
    missing = list(dict.fromkeys(needed for budget in result.budgets for needed in budget.missing))
    if any(load.partial.accepted and load.small.mass_mg is None for load in result.loads):
        missing.append(tr("Small weight m_s"))
    value = tr("missing: {what}", what=joined(missing, "; ")) if missing else tr("yes")
    return [Check("uncertainty", clause("7.1"), tr("Every result has its U"), value, tr("yes"), not missing)]


def register_values(result: ComparatorResult) -> dict[str, str]:
    """For the balance's register entry: the worst figure of any load. Below ten cycles h·s already allows for n."""
    measured = [load for load in result.loads if load.s_mg is not None]
    if not measured:
        return {}
    worst = max(measured, key=_repeatability_mg)
    values = {"repeatability": f"{significant(worst.repeatability_mg, 3)} mg"}
    values["dof"] = str(worst.n - 1) if worst.h == 1 else ""
    if off_centre := [load.eccentricity_mg for load in result.loads if load.eccentricity_mg is not None]:
        values["eccentricity_difference"] = f"{significant(max(off_centre), 3)} mg"
    return values
