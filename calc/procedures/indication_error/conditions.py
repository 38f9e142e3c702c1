"""What the published examples ask beside the series: the room, ten readings at first, and the scale's division."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.fields import Number, Quantity, Schema
from masslab.calc.forms.quantities import TEMPERATURE_CHANGE
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.balances import division_error
from masslab.calc.parts.read.air import humidity_field, temperature_field

FIRST_READINGS = 10
STATES: dict[str, Words] = {"empty": tr("no load"), "loaded": tr("full load")}
USUAL_LIMITS = {
    "limits.temperature_low": "18 °C",
    "limits.temperature_high": "26 °C",
    "limits.temperature_change": "0.5 K",
    "limits.humidity": "75 %",
    "limits.empty_above": "1",
    "limits.empty_below": "2",
    "limits.loaded": "2",
}
"""The examples' own. Those of the division, in divisions, are the TG328A's."""
SCHEMA: Schema = {
    "temperature_change": Quantity(tr("Change of t in 1 h"), TEMPERATURE_CHANGE, "K", low="0 K", high="50 K"),
    "division.weight": Quantity(tr("Weight for the division"), positive=True),
    "division.empty": Number(tr("Divisions moved, no load"), positive=True),
    "division.loaded": Number(tr("Divisions moved, full load"), positive=True),
    "limits.temperature_low": temperature_field(tr("Lowest temperature")),
    "limits.temperature_high": temperature_field(tr("Highest temperature")),
    "limits.temperature_change": Quantity(tr("Largest change in 1 h"), TEMPERATURE_CHANGE, "K", positive=True),
    "limits.humidity": humidity_field(tr("Highest humidity")),
    "limits.empty_above": Number(tr("No load: divisions over"), low="0"),
    "limits.empty_below": Number(tr("No load: divisions under"), low="0"),
    "limits.loaded": Number(tr("Full load: ± divisions"), low="0"),
}
_SOURCE = "JJG 98-2006"  # as the examples apply it


@dataclass(frozen=True, kw_only=True)
class Conditions:
    first_verification: bool  # or the first after a repair
    temperatures_c: Sequence[Fraction]
    humidities_percent: Sequence[Fraction]
    hourly_change_k: Fraction | None
    division_weight_mg: Fraction | None
    moved_divisions: Mapping[str, Fraction | None]  # by state; empty where the test was not begun
    limits: Mapping[str, Fraction]

    def division_errors(self, d_mg: Fraction | None) -> dict[str, Fraction | None]:
        weight_mg = self.division_weight_mg
        return {
            state: division_error(moved, weight_mg, d_mg) if moved and weight_mg and d_mg else None
            for state, moved in self.moved_divisions.items()
        }


def read_conditions(ws: Worksheet) -> Conditions:
    limits = {key: ws.kind(key).number(ws.text(key, usual)) for key, usual in USUAL_LIMITS.items()}
    return Conditions(
        first_verification=ws.text("verification", "subsequent") != "subsequent",
        temperatures_c=ws.numbers("air.temperature"),
        humidities_percent=ws.numbers("air.humidity"),
        hourly_change_k=ws.number("temperature_change"),
        division_weight_mg=ws.number("division.weight"),
        moved_divisions={state: ws.number(f"division.{state}") for state in STATES if ws.table("division")},
        limits={key.removeprefix("limits."): limit for key, limit in limits.items()},
    )


def room_checks(conditions: Conditions) -> list[Check]:
    """Of what was recorded."""
    limits, checks = conditions.limits, []
    if conditions.temperatures_c:
        low_c, high_c = limits["temperature_low"], limits["temperature_high"]
        worst_c = max(conditions.temperatures_c, key=lambda value: abs(2 * value - low_c - high_c))
        checks.append(within("temperature", _SOURCE, tr("Air temperature"), worst_c, "°C", low=low_c, high=high_c))
    if conditions.hourly_change_k is not None:
        rule, most_k = tr("Temperature change in {hours} h", hours=1), limits["temperature_change"]
        checks.append(within("temperature-change", _SOURCE, rule, conditions.hourly_change_k, "K", high=most_k))
    if conditions.humidities_percent:
        worst = max(conditions.humidities_percent)
        checks.append(within("humidity", _SOURCE, tr("Relative humidity"), worst, "%", high=limits["humidity"]))
    return checks


def first_readings_check(conditions: Conditions, count: int) -> list[Check]:
    if not conditions.first_verification:
        return []
    rule = tr("Readings at a first verification")
    return [within("first-readings", _SOURCE, rule, Fraction(count), "", low=FIRST_READINGS)]


def division_checks(conditions: Conditions, d_mg: Fraction | None) -> list[Check]:
    """Demands on the balance itself."""
    limits, checks = conditions.limits, []
    bands = {"empty": (limits["empty_below"], limits["empty_above"]), "loaded": (limits["loaded"], limits["loaded"])}
    for state, error in conditions.division_errors(d_mg).items():
        below, above = bands[state]
        rule = tr("Error of the division at {state}, in divisions", state=STATES[state])
        checks.append(
            replace(within(f"division-{state}", _SOURCE, rule, error, "", low=-below, high=above), decides=True)
        )
    return checks
