"""The working of a combination, and its answer in one line."""

from masslab.calc.forms.rounding import fixed, places_for, plain
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.procedures.combination.checks import CLOSURE_CLAUSE, Closure
from masslab.calc.procedures.combination.compute import CombinationResult
from masslab.calc.rules.judging import verdict_words


def headline(result: CombinationResult) -> Words:
    if result.solution is None:
        return ""
    return joined([tr("{count} weights", count=len(result.budgets)), verdict_words(result.verdict)], "  ")


def working(result: CombinationResult) -> list[Step]:
    solution = result.solution
    if solution is None:
        return []
    sizes = tr(
        "{n} comparisons, {p} unknowns, {dof} degrees of freedom",
        n=len(result.inputs.comparisons),
        p=len(result.inputs.unknowns),
        dof=solution.dof,
    )
    steps = [Step(tr("Least squares"), "K = (X'WX)^-1·X'W·b, W = diag(1/u²)", sizes, "JJG 99-1990 24")]
    steps += map(_closure, result.closures)
    if solution.dof:
        numbers = f"{fixed(solution.s_mg, max(0, places_for(solution.s_mg or 1, 2)))} mg"
        steps.append(step(tr("Scatter of the residuals"), "s = √(Σr²/ν)", numbers, f"ν = {solution.dof}"))
    return steps


def _closure(closure: Closure) -> Step:
    pairing, places = closure.observation.pairing, closure.places
    formula = " + ".join(f"K[{name}]" for name in pairing.minus) + f" + b = K[{pairing.plus[0]}]"
    numbers = " + ".join(bracket(mg, places) for mg in (*closure.parts_mg, closure.observation.difference_mg))
    numbers += f" = {plain(closure.total_mg, places)}; K[{pairing.plus[0]}] = {plain(closure.head_mg, places)} mg"
    return Step(tr("Closure"), formula, numbers, CLOSURE_CLAUSE)
