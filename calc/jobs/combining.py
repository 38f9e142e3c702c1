"""One verifier's finished comparisons, as the combination record that solves them."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from masslab.calc.evaluation.common_keys import STYLE
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import exact, mass_text, plain
from masslab.calc.formulas.least_squares import Pairing
from masslab.calc.formulas.statistics import mean
from masslab.calc.jobs.intake import Intake, Member
from masslab.calc.jobs.tasks import Task
from masslab.calc.jobs.volumes import Volume
from masslab.calc.jobs.weighings import Finding
from masslab.calc.parts.compute.comparison import standard_terms
from masslab.calc.parts.compute.outcome import Outcome
from masslab.calc.parts.read import judging
from masslab.calc.parts.read.pairings import pairing_values
from masslab.calc.parts.read.weights import WEIGHT
from masslab.calc.procedures.combination import COMBINATION
from masslab.calc.procedures.combination.compute import CombinationResult


def difference_of(task: Task) -> Outcome | None:
    """A − B of a finished comparison."""
    result = task.weighed if task.done else None
    if result is None or not result.outcomes or result.outcomes[0].comparison.difference_mg is None:
        return None
    return result.outcomes[0]


def combine(intake: Intake, volumes: Mapping[str, Volume], tasks: Sequence[Task]) -> Evaluation:
    values = {name: intake.entered[name] for name in (*judging.SCHEMA, *STYLE, "customer")} | {"basis": intake.basis}
    values["operator"] = ", ".join(sorted({person for task in tasks for person in task.people}))
    values["date"] = max(task.weighed.weighing.date for task in tasks if task.weighed)
    values |= _weights_values(intake, volumes)
    airs = []
    for i, (task, pairing) in enumerate(zip(tasks, intake.pairings, strict=True)):
        found = difference_of(task)
        assert found is not None and found.comparison.difference_mg is not None
        sign = 1 if tuple(member.key for member in task.measurement.tests) == pairing.plus else -1
        marked = Pairing(*(tuple(map(intake.mark, side)) for side in (pairing.plus, pairing.minus)))
        values |= pairing_values(f"comparison.{i}", marked)
        values[f"comparison.{i}.difference"] = f"{plain(sign * found.comparison.difference_mg, 7)} mg"
        values[f"comparison.{i}.u"] = f"{plain(found.budget.u_c, 7)} mg" if found.budget.u_c else ""
        airs.append(found.comparison.air.density_mg_cm3 or Fraction(0))
    values["air.density"] = f"{plain(mean(airs), 5)} mg/cm3"
    filled = {key: value for key, value in values.items() if value}
    return Evaluation(COMBINATION, Worksheet(COMBINATION.name, COMBINATION.schema, filled, intake.rulebooks))


def _weights_values(intake: Intake, volumes: Mapping[str, Volume]) -> dict[str, str]:
    tests = [volumes[key].values or {} for key in intake.members]
    tests += [_borrowed_values(each) for each in intake.standards.values() if each.borrowed]
    standards = [each.entered for each in intake.standards.values() if not each.borrowed]
    return {
        f"{side}.{place}.{name}": text
        for side, listed in (("test", tests), ("standard", standards))
        for place, weight in enumerate(listed)
        for name, text in weight.items()
    }


def _borrowed_values(member: Member) -> dict[str, str]:
    """A borrowed weight with a certificate of its own serves as a check standard."""
    values = {name: member.entered[name] for name in WEIGHT} | {"borrowed": "true"}
    u_mg = math.sqrt(sum(term.variance for term in standard_terms([member.weight])))
    if member.weight.correction_mg is None or not u_mg:
        return values
    return values | {"accepted": mass_text(member.weight.correction_mg, "mg"), "u_accepted": f"{plain(u_mg, 7)} mg"}


def combined_findings(intake: Intake, combination: Evaluation) -> dict[str, Finding]:
    assert isinstance(combination.result, CombinationResult)
    solved = zip(intake.members, combination.result.solved, strict=False)
    return {key: Finding(each.correction_mg, each.budget) for key, each in solved}


def discord(tasks: Sequence[Task]) -> Fraction:
    """How far two verifiers' differences lie apart, in units of their uncertainty where that is known."""
    first, second = (difference_of(task) for task in tasks)
    assert first and second
    apart_mg = (first.comparison.difference_mg or Fraction(0)) - (second.comparison.difference_mg or 0)
    return abs(apart_mg) / (exact(first.budget.u_c or 0.0) or 1)
