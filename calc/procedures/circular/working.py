"""The working of a circular weighing, and its answer in one line."""

from masslab.calc.forms.rounding import fixed, significant
from masslab.calc.forms.steps import Step, step
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.working.air import air_steps
from masslab.calc.parts.working.outcome import outcome_steps, weighing_headline
from masslab.calc.procedures.circular.compute import CircularResult
from masslab.calc.procedures.circular.read import ORDERS

_SOURCE = "MSL"


def headline(result: CircularResult) -> Words:
    if result.fit is None:
        return ""
    if result.inputs.of_weights:
        return weighing_headline(result)
    state = {True: tr("accepted"), False: tr("SENT BACK"), None: None}[result.accepted]
    return joined(filter(None, [ORDERS[result.order], f"s = {significant(result.fit.s, 2)} mg", state]), "  ")


def working(result: CircularResult) -> list[Step]:
    fit, steps = result.fit, air_steps(result.air) if result.inputs.of_weights else []
    if fit is None:
        return steps
    x, places = "t" if result.inputs.by_time else "i", result.places + 1
    powers = [f" + d_{power}·{x}{' ²³'[power - 1].strip()}" for power in range(1, result.order + 1)]
    found = [f"b{j} = {fixed(value, places)}" for j, value in enumerate(fit.groups, 1)]
    found += [f"d{power} = {significant(value, 4)}" for power, value in enumerate(fit.drift, 1)]
    scatter = f"√({significant(fit.squares, 4)}/{fit.dof}) = {significant(fit.s, 3)} mg"
    steps += [
        step(tr("Least squares"), f"I_i − I_0 = b_j{''.join(powers)}", f"{', '.join(found)} mg", _SOURCE),
        step(tr("Scatter of the residuals"), "s = √(Σr²/ν)", scatter, _SOURCE),
    ]
    return [*steps, *(each for o in result.outcomes for each in outcome_steps(result.weighing, o, _SOURCE, "BA"))]
