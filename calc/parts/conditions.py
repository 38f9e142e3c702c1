"""The conditions that one weighing must meet: its room, its standards and its balance."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.budget import known_sum
from masslab.calc.evaluation.result import Check, within
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import significant, with_unit
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.balance import Balance
from masslab.calc.parts.judging import Judging
from masslab.calc.parts.weights import Weight, nominal_sum
from masslab.calc.rules.rulebook import stepped_limit


def spread(values: Sequence[Fraction]) -> Fraction | None:
    return max(values) - min(values) if len(values) > 1 else None


def _range_check(
    name: str, clause: str, values: Sequence[Fraction], low: Fraction | None, high: Fraction | None
) -> Check:
    rule, unit = (tr("Relative humidity"), "%") if name == "humidity" else (tr("Air temperature"), "°C")
    worst = None if not values else min(values) if low is not None and min(values) < low else max(values)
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
    clause = judging.clause("C.1" if rules.uses_uncertainty else "17" if limits.temperature_change_k else "18")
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


def equipment_checks(
    judging: Judging, tests: Sequence[Weight], standards: Sequence[Weight], balance: Balance, subject: str = ""
) -> list[Check]:
    """JJG 99-1990, 16, which does not define a limit error: here it is the standards' summed U, and 3s."""
    checks = []
    limit = judging.limit_mg([weight.nominal_mg for weight in tests])
    if judging.rules and not judging.rules.uses_uncertainty and limit is not None:
        clause, s_mg = judging.clause("16"), balance.repeatability_mg
        if standards:
            errors_mg = known_sum([weight.limit_error_mg for weight in standards])
            rule = tr("Limit error of the standards")
            checks.append(within("standards", clause, rule, errors_mg, "mg", high=limit / 3, subject=subject))
        rule, error_mg = tr("Limit error of the balance (3s)"), None if s_mg is None else 3 * s_mg
        checks.append(within("balance", clause, rule, error_mg, "mg", high=limit / 3, subject=subject))
    load_mg = nominal_sum(tests)
    if load_mg and balance.max_mg and load_mg > balance.max_mg:
        rule = tr("Load within the balance's capacity")
        checks.append(within("capacity", "Max", rule, load_mg / 1000, "g", high=balance.max_mg / 1000, subject=subject))
    return checks


def density_checks(judging: Judging, tests: Sequence[Weight], *, known: bool) -> list[Check]:
    """OIML R 111-1, table 5. A material's usual density says little about one weight: only a `known` one can fail."""
    limits, checks = judging.weight_class, []
    for weight in tests:
        if limits and weight.nominal_mg and weight.volume_cm3:
            columns = (limits.density_low_kg_m3, limits.density_high_kg_m3)
            low, high = (stepped_limit(column, weight.nominal_mg) for column in columns)
            if low is not None or high is not None:
                density, rule = weight.nominal_mg / weight.volume_cm3, tr("Density within its limits")
                check = within(
                    "density", judging.clause("10"), rule, density, "kg/m3", low=low, high=high, subject=weight.name
                )
                checks.append(check if known or check.passed else replace(check, passed=None))
    return checks


def validity_checks(ws: Worksheet, standard_keys: Sequence[str]) -> list[Check]:
    """A standard or a balance may be used up to and on its due date (JJG 99-1990, appendix 1, 6)."""
    dues = {ws.text(f"{key}.set") or ws.text(f"{key}.id"): ws.text(f"{key}.due") for key in standard_keys}
    used_on = ws.text("date")

    def check(name: str, rule: Words, due: str, subject: str) -> Check:
        return Check(name, "JJG 99-1990 30", rule, used_on, f"≤ {due}", used_on <= due if used_on else None, subject)

    checks = [
        check("standard-valid", tr("Standard within its validity"), due, name) for name, due in dues.items() if due
    ]
    if "balance.due" in ws and ws.procedure != "comparator":  # whose calibration is what renews it
        checks.append(
            check("balance-valid", tr("Balance within its validity"), ws.text("balance.due"), ws.text("balance.name"))
        )
    return checks


def buoyancy_check(
    judging: Judging, tests: Sequence[Weight], buoyancy_mg: Fraction | None, subject: str
) -> list[Check]:
    """JJG 99-1990, 26. Buoyancy is always corrected, so this passes; it says whether that was required."""
    limit = judging.limit_mg([weight.nominal_mg for weight in tests])
    if not judging.rules or judging.rules.uses_uncertainty or limit is None or buoyancy_mg is None:
        return []
    required = abs(buoyancy_mg) > limit / 5
    rule = tr("Buoyancy corrected, as required") if required else tr("Buoyancy corrected, though not required")
    value, bound = (with_unit(significant(mass_mg, 2), "mg") for mass_mg in (abs(buoyancy_mg), limit / 5))
    return [Check("buoyancy", judging.clause("26"), rule, value, f"{'>' if required else '≤'} {bound}", True, subject)]
