"""What the budgets of a capability record say together: the range of U, the best class, and what limits it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.result import Result
from masslab.calc.forms.rounding import exact
from masslab.calc.parts import room
from masslab.calc.parts.judging import Judging
from masslab.calc.rules.rulebook import WeightClass

PARTS = {
    "standard": ("standard", "instability"),
    "buoyancy": ("air", "test-volume", "standard-volume"),
    "balance": ("process", "resolution", "eccentricity", "sensitivity"),
}


@dataclass(frozen=True)
class Point:
    nominal_mg: Fraction
    budget: Budget
    overloads: bool  # the balance

    def u_mg(self, *names: str) -> float | None:
        """Of some terms together; negative where they lower the variance."""
        terms = [term for term in self.budget.terms if term.name in names]
        if not terms or any(term.contribution is None for term in terms):
            return None
        variance = sum(term.variance for term in terms)
        return math.copysign(math.sqrt(abs(variance)), variance)

    def used(self, weight_class: WeightClass | None) -> Fraction | None:
        """U as a fraction of what the class allows: a third of its MPE (OIML R 111-1, 5.2)."""
        limit_mg = weight_class.limit_of(self.nominal_mg) if weight_class else None
        return None if not limit_mg or self.budget.U is None else exact(self.budget.U) / (limit_mg / 3)

    def capable(self, weight_class: WeightClass | None) -> bool | None:
        used = self.used(weight_class)
        return False if self.overloads else None if used is None else used <= 1


@dataclass
class CapabilityResult(Result):
    judging: Judging = field(default_factory=Judging)
    air: room.Air = field(default_factory=room.Air)
    points: list[Point] = field(default_factory=list)

    @property
    def known(self) -> bool:
        return bool(self.points) and all(point.budget.U is not None for point in self.points)

    @property
    def ladder(self) -> list[WeightClass]:
        """The classes, best first; or the grades, if the record is about a grade."""
        rules, named = self.judging.rules, self.judging.weight_class
        return (
            [each for each in rules.classes.values() if each.is_grade == bool(named and named.is_grade)]
            if rules
            else []
        )

    def best_class(self, points: Sequence[Point]) -> str | None:
        return next((each.name for each in self.ladder if points and all(p.capable(each) for p in points)), None)

    @property
    def limiting(self) -> Point | None:
        """The point that is furthest from the next better class, or with no rules the one with the largest U."""
        if not self.known:
            return None
        whole = [each for each in self.ladder if all(point.used(each) is not None for point in self.points)]
        missed = [each for each in whole if not all(point.capable(each) for point in self.points)]
        aim = next(iter(missed[-1:] or whole), None)
        return max(self.points, key=lambda point: point.used(aim) or point.budget.U or 0)

    def extremes(self) -> tuple[Budget, Budget] | None:
        ordered = sorted((point.budget for point in self.points), key=lambda budget: budget.U or 0)
        return (ordered[0], ordered[-1]) if self.known else None

    def _point_figures(self, point: Point) -> dict[str, object]:
        named, budget = self.judging.weight_class, point.budget
        return {
            "nominal_mg": point.nominal_mg,
            **{f"u_{part}_mg": point.u_mg(*names) for part, names in PARTS.items()},
            "u_sensitivity_mg": point.u_mg("sensitivity"),
            "u_c_mg": budget.u_c,
            "k": budget.k,
            "U_mg": budget.U,
            "mpe_mg": self.judging.limit_mg([point.nominal_mg]),
            "capable": point.capable(named) if named else None,
            "best_class": self.best_class([point]),
            "limiting_term": budget.largest.name if budget.largest else None,
        }

    def figures(self) -> dict[str, object]:
        extremes, limiting = self.extremes(), self.limiting
        return {
            "points": [self._point_figures(point) for point in self.points],
            "U_min_mg": extremes[0].U if extremes else None,
            "U_max_mg": extremes[1].U if extremes else None,
            "capable": self.verdict == "pass" if self.verdict else None,
            "best_class": self.best_class(self.points),
            "limiting_term": limiting.budget.largest.name if limiting and limiting.budget.largest else None,
            "limiting_nominal_mg": limiting.nominal_mg if limiting else None,
        }
