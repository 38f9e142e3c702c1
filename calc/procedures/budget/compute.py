"""The budget that the user's sources and correlations make."""

import math
from dataclasses import dataclass, replace

from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.words import tr
from masslab.calc.formulas.statistics import standard_deviation
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS, can_coexist
from masslab.calc.procedures.budget.read import TYPE_A, Component, Inputs


@dataclass(frozen=True, kw_only=True)
class BudgetResult(Result):
    inputs: Inputs

    @property
    def budget(self) -> Budget:
        """It has one term for each component, in their order."""
        return self.budgets[0]

    def figures(self) -> dict[str, object]:
        budget = self.budget
        return {
            "unit": budget.unit,
            "u_c": budget.u_c,
            "dof": budget.dof,
            "k": budget.k,
            "U": budget.U,
            "estimate": budget.value,
            "U_stated": budget.U_text or None,
        }


def compute(inputs: Inputs, remarks: Remarks) -> BudgetResult:
    if not can_coexist(inputs.correlations):
        cause = tr("no quantities can have these correlations together: is a pair missing?")
        remarks.refuse(inputs.last_r_key, cause)
    budget = Budget(
        title=inputs.title or tr("Result"),
        terms=[_term(component, inputs.unit) for component in inputs.components],
        unit=inputs.unit,
        value=inputs.estimate,
        fixed_k=float(inputs.fixed_k) if inputs.fixed_k else None,
        correlations={pair: float(r) for pair, r in inputs.correlations.items()},
        style=inputs.style,
        signed=False,
    )
    if any(len(group) > 1 and math.isfinite(budget.group_dof(group)) for group in budget.groups):
        remarks.notes.append(tr("Correlated sources count as one, with the fewest of their degrees of freedom."))
    return BudgetResult(remarks=remarks, budgets=[budget], inputs=inputs)


def _term(component: Component, result_unit: str) -> Term:
    term = _type_a_term(component) if component.kind == TYPE_A else _type_b_term(component)
    if component.sensitivity is not None:
        return replace(term, sensitivity=float(component.sensitivity))
    if component.unit != result_unit:
        return replace(term, value=None)  # a unit of its own needs its c, which the form then asks for
    return term


def _type_a_term(component: Component) -> Term:
    """JCGM 100, 4.2. The result is the mean of these readings, unless the user gives another n."""
    count = len(component.readings)
    return Term(
        component.name.removeprefix("@"),
        component.source,
        standard_deviation(component.readings),
        component.unit,
        divisor=math.sqrt(component.averaged or count or 1),
        dof=max(1, count - 1),
    )


def _type_b_term(component: Component) -> Term:
    """JCGM 100, 4.3. A normal source is given as u, as U with its k, or as a known s with n."""
    if component.kind == "normal":
        divisor = float(component.k or 1) * math.sqrt(component.averaged or 1)
    else:
        divisor = HALF_WIDTH_DIVISORS[component.kind]
    return Term(
        component.name.removeprefix("@"),
        component.source,
        component.value,
        component.unit,
        distribution=component.kind,
        divisor=divisor,
        dof=component.dof,
    )
