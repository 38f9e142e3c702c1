"""The working of a capability record, and its answer in one line."""

from masslab.calc.forms.steps import Step
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.working.air import air_steps
from masslab.calc.parts.working.sensitivity import sensitivity_steps
from masslab.calc.procedures.capability.compute import CapabilityResult
from masslab.calc.rules.rulebook import class_words


def headline(result: CapabilityResult) -> Words:
    if not result.known or result.problems:
        return ""
    parts: list[Words] = [range_of_U(result)]
    if result.weight_class:
        name = class_words(result.weight_class.name)
        if result.verdict == "pass":
            parts.append(tr("capable of {name}", name=name))
        elif result.verdict == "fail":
            parts.append(tr("NOT capable of {name}", name=name))
        else:
            parts.append(tr("{name} NOT shown: a check is not met", name=name))
    return joined(parts, "  ")


def range_of_U(result: CapabilityResult) -> str:
    if result.extremes is None:
        return ""
    smallest, largest = result.extremes
    factors = sorted((budget.k_text for budget in result.budgets), key=float)
    return f"U = {_span(smallest.U_text, largest.U_text)} mg (k = {_span(factors[0], factors[-1])})"


def _span(low: str, high: str) -> str:
    return low if low == high else f"{low} … {high}"


def working(result: CapabilityResult) -> list[Step]:
    return [*air_steps(result.air), *sensitivity_steps(result.inputs.sensitivity)]
