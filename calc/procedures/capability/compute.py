"""The budget at each point, and what they say together: the range of U, the best class, and what limits it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.result import Remarks, Result
from masslab.calc.forms.checks import Check, within
from masslab.calc.forms.rounding import exact, mass_text
from masslab.calc.forms.words import tr
from masslab.calc.formulas.balances import permitted_uncertainty_mg
from masslab.calc.parts.compute.air import Air, air_of, u_density_mg_cm3
from masslab.calc.parts.compute.comparison import Comparison
from masslab.calc.parts.compute.conditions import capacity_check, validity_checks
from masslab.calc.parts.compute.evidence import dues_of
from masslab.calc.parts.compute.indicated import Indicated
from masslab.calc.parts.compute.terms import sensitivity_test_term
from masslab.calc.parts.read.air import Room
from masslab.calc.parts.read.balance import SIGMAS
from masslab.calc.procedures.balance_error import no_verdict_words
from masslab.calc.procedures.capability.read import Inputs, RoutineWeighing
from masslab.calc.rules.judging import Judging, overall, verdict_of
from masslab.calc.rules.rulebook import WeightClass

PARTS = {
    "standard": ("standard", "instability"),
    "buoyancy": ("air", "test-volume", "standard-volume"),
    "balance": ("process", "between-run", "resolution", "eccentricity", "sensitivity"),
}
"""The terms of a budget, as the summary groups them."""


@dataclass(frozen=True)
class Point:
    weighing: RoutineWeighing
    budget: Budget
    overloads: bool  # the balance
    expired: bool  # its standard, or the balance
    cycle: str
    cycles: int | None

    @property
    def nominal_mg(self) -> Fraction:
        return self.weighing.nominal_mg

    @property
    def permitted_U_mg(self) -> Fraction | None:
        """For the class that the record names."""
        return permitted_uncertainty_mg(self.weighing.mpe_mg) if self.weighing.mpe_mg else None

    @property
    def largest_term(self) -> str | None:
        return self.budget.largest.name if self.budget.largest else None

    def u_mg(self, *names: str) -> float | None:
        """Of some terms together; negative where they lower the variance."""
        terms = [term for term in self.budget.terms if term.name in names]
        if not terms or any(term.contribution is None for term in terms):
            return None
        variance = sum(term.variance for term in terms)
        return math.copysign(math.sqrt(abs(variance)), variance)

    def used(self, weight_class: WeightClass) -> Fraction | None:
        """U as a fraction of what the class allows."""
        mpe_mg = weight_class.limit_of(self.nominal_mg)
        if not mpe_mg or self.budget.U is None:
            return None
        return exact(self.budget.U) / permitted_uncertainty_mg(mpe_mg)

    def capable(self, weight_class: WeightClass | None) -> bool | None:
        """A small U shows nothing with expired equipment, or with fewer cycles than that class needs."""
        suffices = self.suffices(weight_class)
        if not suffices or weight_class is None:
            return suffices
        too_few = self.cycles is not None and self.cycles < weight_class.least_cycles.get(self.cycle, 0)
        return None if self.expired or too_few else True

    def suffices(self, weight_class: WeightClass | None) -> bool | None:
        """By its U and its load alone."""
        if weight_class is None:
            return None
        if self.overloads:
            return False
        used = self.used(weight_class)
        return None if used is None else used <= 1


@dataclass(frozen=True, kw_only=True)
class CapabilityResult(Result):
    inputs: Inputs
    air: Air
    points: Sequence[Point]

    @property
    def weight_class(self) -> WeightClass | None:
        return self.inputs.judging.weight_class

    @property
    def known(self) -> bool:
        return bool(self.points) and all(point.budget.U is not None for point in self.points)

    @property
    def ladder(self) -> list[WeightClass]:
        """The classes, best first; or the grades, if the record is about a grade."""
        rules = self.inputs.judging.rules
        if rules is None:
            return []
        of_grades = self.weight_class is not None and self.weight_class.is_grade
        return [each for each in rules.classes.values() if each.is_grade == of_grades]

    def best_class(self, points: Sequence[Point]) -> str | None:
        for weight_class in self.ladder:
            if points and all(point.capable(weight_class) for point in points):
                return weight_class.name
        return None

    @property
    def limiting(self) -> Point | None:
        """The point that is furthest from the next better class, or with no such class the one with the largest U."""
        if not self.known:
            return None
        aim = self._next_better_class()
        if aim is None:
            return max(self.points, key=lambda point: point.budget.U or 0)
        return max(self.points, key=lambda point: point.used(aim) or 0)

    def _next_better_class(self) -> WeightClass | None:
        """Of the classes that have every nominal value: the lowest that the lab misses, or else the best."""
        whole = [each for each in self.ladder if all(point.used(each) is not None for point in self.points)]
        missed = [each for each in whole if not all(point.suffices(each) for point in self.points)]
        if missed:
            return missed[-1]
        return whole[0] if whole else None

    @property
    def extremes(self) -> tuple[Budget, Budget] | None:
        """The budgets with the smallest and the largest U."""
        if not self.known:
            return None
        ordered = sorted(self.budgets, key=lambda budget: budget.U or 0)
        return ordered[0], ordered[-1]

    def _point_figures(self, point: Point) -> dict[str, object]:
        return {
            "nominal_mg": point.nominal_mg,
            **{f"u_{part}_mg": point.u_mg(*names) for part, names in PARTS.items()},
            "u_sensitivity_mg": point.u_mg("sensitivity"),
            "u_c_mg": point.budget.u_c,
            "k": point.budget.k,
            "U_mg": point.budget.U,
            "mpe_mg": point.weighing.mpe_mg,
            "capable": point.capable(self.weight_class),
            "best_class": self.best_class([point]),
            "limiting_term": point.largest_term,
        }

    def figures(self) -> dict[str, object]:
        extremes, limiting = self.extremes, self.limiting
        return {
            "points": [self._point_figures(point) for point in self.points],
            "U_min_mg": extremes[0].U if extremes else None,
            "U_max_mg": extremes[1].U if extremes else None,
            "capable": self.verdict == "pass" if self.verdict else None,
            "best_class": self.best_class(self.points),
            "limiting_term": limiting.largest_term if limiting else None,
            "limiting_nominal_mg": limiting.nominal_mg if limiting else None,
        }


def compute(inputs: Inputs, remarks: Remarks) -> CapabilityResult:
    air = _usual_air(inputs.room, remarks)
    points = [_point(inputs, weighing, air) for weighing in inputs.weighings]
    verdicts = [verdict_of(point.capable(inputs.judging.weight_class)) for point in points]
    checks = _checks(inputs, points)
    verdict = None if remarks.problems else overall(verdicts)
    return CapabilityResult(
        remarks=remarks,
        checks=checks,
        budgets=[point.budget for point in points],
        verdict=verdict,
        withheld="" if verdict else no_verdict_words(checks),
        inputs=inputs,
        air=air,
        points=points,
    )


def _usual_air(room: Room, remarks: Remarks) -> Air:
    """A typed density stands for the room's usual air, which the lab's own instruments will measure."""
    air = air_of(room, remarks)
    if air.density_mg_cm3 is None:
        return air
    return replace(air, u_density_mg_cm3=u_density_mg_cm3(room, air.density_mg_cm3))


def _point(inputs: Inputs, weighing: RoutineWeighing, air: Air) -> Point:
    balance = inputs.balance
    comparison = Comparison(
        tests=[weighing.test],
        standards=[weighing.standard],
        basis="conventional",
        air=air,
        indicated=_indicated(inputs, weighing),
        style=inputs.style,
    )
    budget = replace(comparison.budget("conventional"), title=mass_text(weighing.nominal_mg), value=None)
    validities = validity_checks(inputs.date, dues_of([weighing.standard]), balance)
    return Point(
        weighing,
        budget,
        overloads=balance.max_mg is not None and weighing.nominal_mg > balance.max_mg,
        expired=any(check.passed is False for check in validities),
        cycle=inputs.cycle,
        cycles=inputs.cycles,
    )


def _indicated(inputs: Inputs, weighing: RoutineWeighing) -> Indicated:
    """Without a usual difference, the test weight is taken to be a whole MPE off."""
    balance, kind, sensitivity = inputs.balance, "ABBA" if inputs.cycle == "ABBA" else "ABA", None
    difference_mg = weighing.mpe_mg if weighing.usual_difference_mg is None else weighing.usual_difference_mg
    if inputs.sensitivity:
        sensitivity = sensitivity_test_term(inputs.sensitivity, balance.difference_s_mg)
        if difference_mg is None:
            sensitivity = replace(sensitivity, needs=tr("Usual difference"))
    return Indicated(
        balance=balance,
        on_scale_mg=difference_mg,
        known=balance.known_s(kind),
        sensitivity=sensitivity,
        sigmas=SIGMAS[kind] / math.sqrt(inputs.cycles) if inputs.cycles else None,
    )


def _checks(inputs: Inputs, points: Sequence[Point]) -> list[Check]:
    checks = []
    for point in points:
        checks += capacity_check(point.nominal_mg, inputs.balance, mass_text(point.nominal_mg))
        checks += _uncertainty_check(inputs.judging, point)
    if inputs.least_cycles:
        clause = inputs.judging.clause("cycles")
        checks.append(within("cycles", clause, tr("Cycles averaged"), inputs.cycles, "", low=inputs.least_cycles))
    standards = [weighing.standard for weighing in inputs.weighings]
    return [*checks, *validity_checks(inputs.date, dues_of(standards), inputs.balance)]


def _uncertainty_check(judging: Judging, point: Point) -> list[Check]:
    """Rules that know no uncertainty borrow this demand from OIML R 111."""
    if point.permitted_U_mg is None:
        return []
    clause = judging.clause("capability", "OIML R 111-1 5.2")
    rule = tr("U is at most a third of the MPE")
    subject = mass_text(point.nominal_mg)
    return [within("uncertainty", clause, rule, point.budget.U, "mg", high=point.permitted_U_mg, subject=subject)]
