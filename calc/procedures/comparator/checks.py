"""The conditions of JJF 1326-2011 that a calibration must meet."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.compute.evidence import standard_validity_checks
from masslab.calc.procedures.comparator import names
from masslab.calc.procedures.comparator.inputs import Inputs, Load, Preparation
from masslab.calc.procedures.comparator.loads import LoadResult
from masslab.calc.procedures.comparator.names import MOUNTINGS, ONE_WEIGHT, SWINGING_PANS, clause
from masslab.calc.procedures.comparator.particulars import answers_check, particular_checks
from masslab.calc.procedures.comparator.plan import (
    FINEST_INTERVALS,
    LEAST_CYCLES,
    Proposal,
    class_suffices,
    small_weight_limits_mg,
)
from masslab.calc.rules.rulebook import class_words

_MOST_PARTIAL_CYCLES = 3  # 7.2.5.1


def calibration_checks(inputs: Inputs, measured: Sequence[LoadResult], soak_h: Fraction | None) -> list[Check]:
    checks = _test_load_checks(inputs)
    for each in measured:
        checks += [
            _repeatability_check(each.load),
            *_one_weight_check(inputs, each.load),
            _eccentricity_check(inputs, each),
            _partial_check(each.load),
            *_small_weight_check(each.load),
        ]
    return [
        *checks,
        *_class_checks(inputs),
        *_validity_checks(inputs),
        *_soak_check(inputs, soak_h),
        *_room_checks(inputs),
        answers_check("appearance", inputs.particulars.answers["appearance"]),
        *_preparation_checks(inputs.preparation),
        *particular_checks(inputs.particulars, inputs.date),
        *_uncertainty_check(inputs, measured),
    ]


def _test_load_checks(inputs: Inputs) -> list[Check]:
    """3.1.7. Each of Max and Max/2 needs a load of its own."""
    loads_mg = {load.load_mg for load in inputs.loads if load.load_mg}
    max_mg = inputs.instrument.max_mg
    # A sheet is not at fault for a load that it has yet to ask for.
    still_asking = inputs.on_a_sheet and len(loads_mg) < 2 and not inputs.begun
    if max_mg is None:
        count = None if still_asking else Fraction(len(loads_mg))
        return [within("test-loads", clause("3.1.7"), tr("Test loads"), count, "", low=Fraction(2))]

    def check(subject: str, proposal: Proposal, used_mg: Fraction | None) -> Check:
        passed: bool | None = used_mg is not None
        if used_mg is None and still_asking:
            passed = None
        value = mass_text(used_mg) or tr("missing")
        return Check("test-loads", clause("3.1.7"), tr("Test load"), value, f"≈ {proposal.text}", passed, subject)

    half, full = inputs.instrument.test_loads
    borne_mg = [load_mg for load_mg in loads_mg if load_mg <= max_mg]
    full_mg = max((load_mg for load_mg in borne_mg if full.allows(load_mg)), default=None)
    half_mg = max((load_mg for load_mg in borne_mg if load_mg != full_mg and half.allows(load_mg)), default=None)
    checks = [check("Max/2", half, half_mg), check("Max", full, full_mg)]
    for load_mg in sorted(loads_mg):
        if load_mg > max_mg:
            rule = tr("Load within the balance's capacity")
            checks.append(within("capacity", clause("3.1.1"), rule, load_mg / 1000, "g", high=max_mg / 1000))
    return checks


def _judged_count(taken: int, planned: int, least: int) -> Fraction | None:
    """None while enough are still to be read: that is no fault yet."""
    return None if taken < least <= planned else Fraction(taken)


def _repeatability_check(load: Load) -> Check:
    count = _judged_count(load.n, len(load.repeatability.standing), LEAST_CYCLES)
    rule = tr("Cycles for repeatability")
    return within("cycles", clause("7.2.3.1"), rule, count, "", low=LEAST_CYCLES, subject=mass_text(load.load_mg))


def _one_weight_check(inputs: Inputs, load: Load) -> list[Check]:
    """7.2.3.2: where counterweights balance the load, one weight is lifted and set down again."""
    if not inputs.instrument.needs_counterweights(load.load_mg):
        return []
    rule, subject = tr("One weight where counterweights are used"), mass_text(load.load_mg)
    passed = inputs.cycle in ONE_WEIGHT
    return [Check("one-weight", clause("7.2.3.2"), rule, inputs.cycle, ", ".join(ONE_WEIGHT), passed, subject)]


def _eccentricity_check(inputs: Inputs, measured: LoadResult) -> Check:
    subject = mass_text(measured.load.load_mg)
    if inputs.eccentricity_omitted and not measured.off_centre_mg:
        rule = tr("Eccentricity omitted for safety")
        mounting = MOUNTINGS.get(inputs.pan_mounting, tr("missing"))
        allowed = joined(MOUNTINGS[name] for name in SWINGING_PANS)
        excused = inputs.pan_mounting in SWINGING_PANS
        return Check("eccentricity", clause("7.2.4"), rule, mounting, allowed, excused, subject)
    planned = [series for series in measured.load.eccentricity.values() if series.standing]
    count = _judged_count(len(measured.off_centre_mg), len(planned), len(measured.load.eccentricity))
    rule = tr("Positions for eccentricity")
    return within(
        "eccentricity", clause("7.2.4"), rule, count, "", low=len(measured.load.eccentricity), subject=subject
    )


def _partial_check(load: Load) -> Check:
    count = _judged_count(len(load.partial.accepted), len(load.partial.standing), 1)
    rule, subject = tr("Cycles with the small weight"), mass_text(load.load_mg)
    return within(
        "partial-cycles", clause("7.2.5.1"), rule, count, "", low=1, high=_MOST_PARTIAL_CYCLES, subject=subject
    )


def _small_weight_check(load: Load) -> list[Check]:
    if not load.d_mg:
        return []
    low_mg, high_mg = small_weight_limits_mg(load.d_mg)
    rule, subject = tr("Size of the small weight"), mass_text(load.load_mg)
    size_mg = load.small.nominal_mg
    check = within("small-weight", clause("7.2.5"), rule, size_mg, "mg", low=low_mg, high=high_mg, subject=subject)
    if low_mg == high_mg:
        check = replace(check, limit=mass_text(low_mg))
    return [check]


def _class_checks(inputs: Inputs) -> list[Check]:
    """6.1, table 2. The class that is needed is shown even before a set is listed."""
    needed = inputs.instrument.standard_class
    if needed is None:
        return []

    def check(class_name: str, set_name: str) -> Check:
        passed = class_suffices(class_name, needed) if class_name else None
        rule, limit = tr("Class of the standards"), symbols("≥ {name}", name=needed)
        return Check("class", clause("6.1"), rule, class_words(class_name), limit, passed, set_name)

    if not inputs.standards:
        return [check("", "")]
    return [check(standard.class_name, standard.name) for standard in inputs.standards]


def _validity_checks(inputs: Inputs) -> list[Check]:
    """Of the standards only: the comparator may be overdue, for this calibration is what renews it.

    It gives no verdict, so a standard with no due date is printed as not checked. An expired one blocks.
    """
    dues = [(standard.name, standard.due) for standard in inputs.standards]
    checks = standard_validity_checks(inputs.date, dues, needed=True)
    return [replace(check, clause=clause("6.1"), essential=check.passed is not None) for check in checks]


def _soak_check(inputs: Inputs, soak_h: Fraction | None) -> list[Check]:
    """6.1, table 3."""
    if soak_h is None:
        return []
    return [within("soak", clause("6.1"), tr("Soak time"), inputs.soak.time_h, "h", low=soak_h)]


def _room_checks(inputs: Inputs) -> list[Check]:
    """6.3.1. The changes are those over the whole calibration, however long it took."""
    room, intervals = inputs.room, inputs.instrument.intervals
    if intervals is None:
        return []
    fine = intervals >= FINEST_INTERVALS
    checks = []
    if fine:
        checks.append(_band_check("temperature", tr("Air temperature"), room.temperatures_c, "°C", 18, 23))
    checks.append(_band_check("humidity", tr("Relative humidity"), room.humidities_percent, "%", 30, 70))

    rule = tr("Temperature change in {hours} h", hours=4)
    most_k = 1 if fine else 2
    checks.append(within("temperature-change", clause("6.3.1"), rule, room.temperature_range_k, "K", high=most_k))

    rule = tr("Humidity change in 4 h")
    most_percent = 10 if fine else 15
    checks.append(within("humidity-change", clause("6.3.1"), rule, room.humidity_range_percent, "%", high=most_percent))
    return checks


def _band_check(name: str, rule: Words, values: Sequence[Fraction], unit: str, low: int, high: int) -> Check:
    middle = Fraction(low + high, 2)
    worst = max(values, key=lambda value: abs(value - middle), default=None)
    return within(name, clause("6.3.1"), rule, worst, unit, low=low, high=high)


def _preparation_checks(preparation: Preparation) -> list[Check]:
    least_powered_h = 48 if preparation.moved else 24
    switched_on_min = None if preparation.switched_on_h is None else 60 * preparation.switched_on_h
    return [
        _done_check("clean", "6.5", names.CLEANED, preparation.clean),
        _done_check("level", "7.2.1", names.LEVELLED, preparation.level),
        _done_check("zero-tracking-off", "7.2.1", names.ZERO_TRACKING_OFF, preparation.zero_tracking_off),
        within("powered", clause("6.6"), tr("Time on the mains"), preparation.powered_h, "h", low=least_powered_h),
        within("switched-on", clause("6.6"), tr("Time switched on"), switched_on_min, "min", low=30),
    ]


def _done_check(name: str, clause_number: str, rule: Words, done: bool | None) -> Check:
    answers: dict[bool | None, Words] = {True: tr("yes"), False: tr("no"), None: ""}
    return Check(name, clause(clause_number), rule, answers[done], tr("yes"), done)


def _uncertainty_check(inputs: Inputs, measured: Sequence[LoadResult]) -> list[Check]:
    """7.1: every result has its uncertainty. A sheet first asks for all its readings and the last temperature."""
    all_read = inputs.room.temperature_range_k is not None and all(series.finished for series in inputs.series)
    still_asking = inputs.on_a_sheet and not all_read
    budgets = [budget for each in measured for budget in each.budgets]
    if still_asking or not budgets:
        return []
    missing = list(dict.fromkeys(needed for budget in budgets for needed in budget.missing))
    if any(load.partial.accepted and load.small.mass_mg is None for load in inputs.loads):
        missing.append(tr("Small weight m_s"))
    value = tr("missing: {what}", what=joined(missing, "; ")) if missing else tr("yes")
    return [
        Check("uncertainty", clause("7.1"), tr("Every result has its U"), value, tr("yes"), not missing, essential=True)
    ]
