"""The conditions that one weighing must meet: its room, its method, its standards and its balance."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.remembering import remembering_last
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import exact, significant, with_unit
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.statistics import spread
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.compute.evidence import dues_of, standard_validity_checks
from masslab.calc.parts.read.balance import Balance
from masslab.calc.parts.read.instruments import Instrument
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.judging import Judging
from masslab.calc.rules.rulebook import class_words, stepped_limit

_MATERIAL_SIGMAS = 3  # a material that lies further than this outside the limits cannot be within them


def _range_check(
    name: str, clause: str, values: Sequence[Fraction], low: Fraction | None, high: Fraction | None
) -> Check:
    rule, unit = (tr("Relative humidity"), "%") if name == "humidity" else (tr("Air temperature"), "°C")
    too_low = [value for value in values if low is not None and value < low]
    worst = min(too_low) if too_low else max(values, default=None)
    return within(name, clause, rule, worst, unit, low=low, high=high)


def room_checks(
    judging: Judging,
    temperatures_c: Sequence[Fraction],
    humidities_percent: Sequence[Fraction],
    change_k: Fraction | None,
    humidity_change_percent: Fraction | None,
) -> list[Check]:
    """JJG 99-1990, 17 and 18; OIML R 111-1, table C.1."""
    rules, limits = judging.rules, judging.weight_class
    if not rules or not limits:
        return []
    clause = judging.clause("room")
    checks = []
    if limits.temperature_change_k is not None:
        rule = tr("Temperature change in {hours} h", hours=rules.change_window_h)
        checks.append(within("temperature-change", clause, rule, change_k, "K", high=limits.temperature_change_k))
    if limits.temperature_low_c is not None or limits.temperature_high_c is not None:
        low, high = limits.temperature_low_c, limits.temperature_high_c
        checks.append(_range_check("temperature", clause, temperatures_c, low, high))
    if limits.humidity_low_percent is not None or limits.humidity_high_percent is not None:
        low, high = limits.humidity_low_percent, limits.humidity_high_percent
        checks.append(_range_check("humidity", clause, humidities_percent, low, high))
    if limits.humidity_change_percent is not None:
        rule, high = tr("Humidity change in 4 h"), limits.humidity_change_percent
        checks.append(within("humidity-change", clause, rule, humidity_change_percent, "%", high=high))
    return checks


def capacity_check(load_mg: Fraction | None, balance: Balance, subject: str = "") -> list[Check]:
    """Shown only where it fails."""
    if not load_mg or not balance.max_mg or load_mg <= balance.max_mg:
        return []
    rule = tr("Load within the balance's capacity")
    check = within("capacity", "Max", rule, load_mg / 1000, "g", high=balance.max_mg / 1000, subject=subject)
    return [replace(check, essential=True, advice=tr("Use a larger balance."))]


@remembering_last
def density_checks(judging: Judging, tests: Sequence[Weight], *, known: bool) -> Sequence[Check]:
    """OIML R 111-1, table 5. A material's usual density says little about one weight, so only a `known` one passes."""
    limits, checks = judging.weight_class, []
    for weight in tests:
        if limits and weight.nominal_mg and weight.volume_cm3:
            columns = (limits.density_low_kg_m3, limits.density_high_kg_m3)
            low, high = (stepped_limit(column, weight.nominal_mg) for column in columns)
            if low is not None or high is not None:
                density, rule = weight.nominal_mg / weight.volume_cm3, tr("Density within its limits")
                check = within(
                    "density",
                    judging.clause("density"),
                    rule,
                    density,
                    "kg/m3",
                    low=low,
                    high=high,
                    subject=weight.name,
                )
                reach = _MATERIAL_SIGMAS * density * exact(weight.u_volume_cm3 or 0) / weight.volume_cm3
                ruled_out = (low is not None and density + reach < low) or (high is not None and density - reach > high)
                checks.append(check if known or (ruled_out and reach) else replace(check, passed=None))
    return checks


def balance_validity_check(used_on: str, balance: Balance, clause: str = "") -> list[Check]:
    if not balance.due:
        return []
    rule, passed = tr("Balance within its validity"), used_on <= balance.due if used_on else None
    return [Check("balance-valid", clause, rule, used_on, f"≤ {balance.due}", passed, balance.name)]


def instrument_validity_checks(used_on: str, instruments: Sequence[Instrument], clause: str = "") -> list[Check]:
    """One that is named without its due date has no data."""
    rule = tr("Room instrument within its validity")
    dues = dict.fromkeys((each.name, each.due) for each in instruments if each.name)
    return [
        Check(
            "instrument-valid",
            clause,
            rule,
            used_on,
            due and f"≤ {due}",
            used_on <= due if used_on and due else None,
            name,
        )
        for name, due in dues
    ]


def validity_checks(used_on: str, dues: Iterable[tuple[str, str]], balance: Balance) -> list[Check]:
    """For a record that gives no verdict on a weight, so that a due date may be left out."""
    return [*standard_validity_checks(used_on, dues, needed=False), *balance_validity_check(used_on, balance)]


@remembering_last
def buoyancy_check(
    judging: Judging, tests: Sequence[Weight], buoyancy_mg: Fraction | None, subject: str
) -> Sequence[Check]:
    """JJG 99-1990, 26. Buoyancy is always corrected, so this passes; it says whether that was required."""
    limit = judging.limit_mg([weight.nominal_mg for weight in tests])
    share = judging.weight_class.buoyancy_share if judging.weight_class else None
    if share is None or limit is None or buoyancy_mg is None:
        return []
    required = abs(buoyancy_mg) > limit * share
    rule = tr("Buoyancy corrected, as required") if required else tr("Buoyancy corrected, though not required")
    value, bound = (with_unit(significant(mass_mg, 2), "mg") for mass_mg in (abs(buoyancy_mg), limit * share))
    return [
        Check("buoyancy", judging.clause("buoyancy"), rule, value, f"{'>' if required else '≤'} {bound}", True, subject)
    ]


def double_weighing_check(judging: Judging, used: Words, wanted: Words, *, double: bool) -> list[Check]:
    """JJG 99-1990, 21, for the classes that need it."""
    if not judging.weight_class or not judging.weight_class.double_weighing:
        return []
    return [Check("method", judging.clause("method"), tr("Double substitution or transposition"), used, wanted, double)]


def coarse_method_check(judging: Judging, clause: str, rule: Words) -> list[Check]:
    """Whether the class may be verified by go/no-go or on a ratio beam. Where U decides, it also rules out a method."""
    rules, weight_class = judging.rules, judging.weight_class
    if not rules or not weight_class or weight_class.guard_band:
        return []
    allowed = ", ".join(name for name, each in rules.classes.items() if each.go_no_go)
    used = class_words(weight_class.name)
    return [Check("method", judging.clause(clause), rule, used, allowed, weight_class.go_no_go)]


@remembering_last
def closing_checks(weighing: Weighing, air: Air) -> Sequence[Check]:
    """The room during this one weighing, and the validity of what was used."""
    standards = () if weighing.difference_only else weighing.standards  # a combination's job checks its own
    temperatures, humidities = air.room.temperatures_c, air.humidities_percent
    needed, clause = weighing.judging.weight_class is not None, weighing.judging.clause("validity")
    return [
        *room_checks(weighing.judging, temperatures, humidities, spread(temperatures), spread(humidities)),
        *standard_validity_checks(weighing.date, dues_of(standards), needed=needed, clause=clause),
        *balance_validity_check(weighing.date, weighing.balance, clause),
        *instrument_validity_checks(weighing.date, air.room.instruments, clause),
    ]
