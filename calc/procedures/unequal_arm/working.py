"""The working of an unequal-arm check, and its answer in one line."""

from fractions import Fraction

from masslab.calc.forms.rounding import fixed, plain, significant
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.compute.beam import Beam
from masslab.calc.parts.working.beam import beam_steps
from masslab.calc.procedures.balance_error import error_headline
from masslab.calc.procedures.unequal_arm.compute import ARM_ERROR, ArmResult

_SOURCE = tr("handbook")


def headline(result: ArmResult) -> Words:
    if result.error_mg is None or result.problems:
        return ""
    budget = result.budget
    if budget and budget.stated:
        error = fixed(result.error_mg, budget.stated[1], signed=True)
    else:
        error = significant(result.error_mg, 3, signed=True)
    return error_headline(f"y = {error} mg", budget.U_text if budget else "", result.inputs.limit_mg, result.verdict)


def working(result: ArmResult) -> list[Step]:
    if result.beam is None:
        return [] if result.error_mg is None else [_from_arm_lengths(result)]
    steps = beam_steps(result.beam)
    if result.error_mg is not None:
        steps.append(_from_rest_points(result.beam, result.error_mg))
    if result.relative_difference is not None:
        steps.append(_arm_difference(result))
    return steps


def _from_arm_lengths(result: ArmResult) -> Step:
    inputs = result.inputs
    numbers = f"{plain(inputs.load_mg)} × {bracket(inputs.known_difference_mm, 9)}/{plain(inputs.arm_length_mm)}"
    numbers += f" = {significant(result.error_mg, 4)} mg"
    return step(tr("Unequal-arm error"), "y = Q·Δa/a", numbers, _SOURCE)


def _from_rest_points(beam: Beam, error_mg: Fraction) -> Step:
    empty, loaded, exchanged = (bracket(point) for point in beam.rest_points[:3])
    numbers = f"(({loaded} + {exchanged})/2 − {empty}) × ({significant(beam.division_mg, 6, signed=True)})"
    numbers += f" − {bracket(ARM_ERROR.of(beam.small_mg))} = {significant(error_mg, 4, signed=True)} mg"
    return step(tr("Unequal-arm error"), "y = ((L_2 + L_3)/2 − L_1)·d − ((n_2 + n_3)/2 − n_1)", numbers, _SOURCE)


def _arm_difference(result: ArmResult) -> Step:
    numbers = f"{significant(result.error_mg, 4)}/{plain(result.inputs.load_mg)}"
    numbers += f" = {significant(result.relative_difference, 3)}"
    return step(tr("Arm difference"), "Δa/a = y/Q", numbers, _SOURCE)
