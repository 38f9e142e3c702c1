"""How long a verification holds (JJG 99-1990, 30). OIML R 111 sets no period."""

from datetime import date, timedelta
from fractions import Fraction

from masslab.calc.jobs.intake import Intake
from masslab.calc.rules.rulebook import KILOGRAM_MG


def longest_validity_months(intake: Intake, nominal_mg: Fraction, downgraded_to: str = "") -> int | None:
    """Two years for kilogram weights of the finer classes, otherwise one."""
    rules, limits = intake.judging.rules, intake.judging.weight_class
    if rules is None or limits is None or intake.by_uncertainty:
        return None
    years = (rules.classes[downgraded_to] if downgraded_to else limits).kilogram_set_years
    return int(12 * years) if years and nominal_mg >= KILOGRAM_MG else 12


def valid_until(verified_on: str, months: int) -> str:
    """The day before the same date that many months on."""
    start = date.fromisoformat(verified_on)
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    first = date(year, month + 1, 1)
    last_day = (first + timedelta(31)).replace(day=1) - timedelta(1)
    return min(first + timedelta(start.day - 2), last_day).isoformat()
