"""The working of an indication error, and its answer in one line."""

from fractions import Fraction

from masslab.calc.forms.rounding import fixed, places_for, plain, significant, with_unit
from masslab.calc.forms.steps import Step, step
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.procedures.balance_error import error_headline
from masslab.calc.procedures.indication_error.compute import IndicationResult

_SOURCE = tr("published examples")
_USUAL_PLACES = 4


def headline(result: IndicationResult) -> Words:
    if not result.finished:
        return ""
    line = error_headline(f"Δm = {error_text(result)}", result.budget.U_text, result.inputs.limit_mg, result.verdict)
    if any(check.decides and check.passed is False for check in result.checks):
        return joined([line, tr("the division is OUT of its limits")], "  ")
    return line


def error_text(result: IndicationResult) -> str:
    return with_unit(fixed(result.mean_mg, _places(result), signed=True), "mg")


def _places(result: IndicationResult) -> int:
    """The error ends at the digit of U, or else at the second digit of its scatter."""
    if result.budget.stated:
        return result.budget.stated[1]
    scatter_mg = result.s_pooled_mg or result.inputs.balance.d_mg
    return max(0, places_for(scatter_mg, 2)) if scatter_mg else _USUAL_PLACES


def working(result: IndicationResult) -> list[Step]:
    if not result.finished:
        return []
    count = len(result.errors_mg)
    total_mg = sum(result.errors_mg, Fraction(0))
    places = max(0, _places(result)) + 2
    numbers = f"{plain(total_mg)}/{count} = {fixed(result.mean_mg, places, signed=True)} mg"
    steps = [step(tr("Indication error"), "Δm = Σ(I − m)/N", numbers, _SOURCE)]
    if result.s_mg is not None:
        numbers = f"{significant(result.s_mg, 3)} mg (N = {count})"
        steps.append(step(tr("Repeatability"), "s = √(Σ(I − m − Δm)²/(N − 1))", numbers, _SOURCE))
    if result.inputs.earlier_s_mg:
        numbers = f"{significant(result.s_pooled_mg, 3)} mg (M = {len(result.inputs.earlier_s_mg)})"
        steps.append(step(tr("Pooled s"), "s_p = √(Σs_i²/M)", numbers, _SOURCE))
    return steps
