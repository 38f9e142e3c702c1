"""How long a verification holds (JJG 99-1990, 30)."""

from datetime import date, timedelta
from fractions import Fraction

from masslab.calc.jobs.intake import Intake
from masslab.calc.rules.rulebook import KILOGRAM_MG


def longest_validity_months(intake: Intake, nominal_mg: Fraction, downgraded_to: str = "") -> int | None:
    """None where the rules set no period. A longer one that only solid weights get needs that answer."""
    rules, limits = intake.judging.rules, intake.judging.weight_class
    if rules is None or limits is None or limits.years is None:
        return None
    limits = rules.classes[downgraded_to] if downgraded_to else limits
    longer = nominal_mg >= KILOGRAM_MG and (intake.solid or not limits.longer_only_if_solid)
    years = (limits.kilogram_set_years if longer else None) or limits.years
    return int(12 * years) if years else None


def valid_until(verified_on: str, months: int) -> str:
    """The day before the same date that many months on."""
    start = date.fromisoformat(verified_on)
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    first = date(year, month + 1, 1)
    last_day = (first + timedelta(31)).replace(day=1) - timedelta(1)
    return min(first + timedelta(start.day - 2), last_day).isoformat()
