"""The working of a general budget, and its answer in one line."""

from masslab.calc.evaluation.budget_table import budget_statement
from masslab.calc.forms.rounding import plain, significant
from masslab.calc.forms.steps import Step, step
from masslab.calc.forms.words import Words
from masslab.calc.formulas.statistics import mean, standard_deviation
from masslab.calc.procedures.budget.compute import BudgetResult
from masslab.calc.procedures.budget.read import TYPE_A, Component


def headline(result: BudgetResult) -> Words:
    if result.budget.U is None or result.problems:
        return ""
    return budget_statement(result.budget)


def working(result: BudgetResult) -> list[Step]:
    measured = [each for each in result.inputs.components if each.kind == TYPE_A and len(each.readings) > 1]
    return [_scatter(component) for component in measured]


def _scatter(component: Component) -> Step:
    readings = component.readings
    numbers = f"{significant(standard_deviation(readings), 4)} (N = {len(readings)}, x = {plain(mean(readings))})"
    return step(component.source, "s = √(Σ(x_i − x)²/(N − 1))", numbers, "JCGM 100 4.2")
