"""The working of Mendeleev's method. An object has a mass where a weight has a correction."""

from fractions import Fraction

from masslab.calc.forms.rounding import actual_mass_text, plain
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.weights import nominal_sum
from masslab.calc.parts.working.beam import beam_weighing_steps
from masslab.calc.parts.working.outcome import star_of, weighing_headline
from masslab.calc.procedures.mendeleev.compute import METHOD, MendeleevResult


def object_mass_text(result: MendeleevResult, basis: str) -> str:
    first, removed_mg = result.outcomes[0], nominal_sum(result.weighing.standards) or Fraction(0)
    return actual_mass_text(removed_mg, first.comparison.correction_on(basis), first.places)


def _states_a_mass(result: MendeleevResult) -> bool:
    return not result.inputs.is_weight and not result.problems and result.mass_mg(result.weighing.basis) is not None


def headline(result: MendeleevResult) -> Words:
    if not _states_a_mass(result):
        return weighing_headline(result)
    basis, U_text = result.weighing.basis, result.budgets[0].U_text
    mass = f"Q{star_of(basis)} = {object_mass_text(result, basis)}"
    return joined([mass, f"U = {U_text} mg"], "  ") if U_text else mass


def working(result: MendeleevResult) -> list[Step]:
    return [*beam_weighing_steps(result, METHOD), *object_steps(result, METHOD)]


def object_steps(result: MendeleevResult, method: Words) -> list[Step]:
    if not _states_a_mass(result):
        return []
    first, basis = result.outcomes[0], result.weighing.basis
    star, places = star_of(basis), first.fine_places
    numbers = f"{plain(nominal_sum(result.weighing.standards))} + {bracket(first.comparison.correction_mg, places)}"
    numbers += f" = {plain(result.mass_mg(basis), places)} mg"
    return [step(tr("Mass of the object"), f"Q{star} = ΣB + K{star}", numbers, method)]
