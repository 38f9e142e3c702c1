"""The working of a go/no-go check, and its answer in one line."""

from masslab.calc.forms.rounding import plain
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.weights import correction_sum
from masslab.calc.parts.working.air import air_steps
from masslab.calc.parts.working.beam import beam_steps
from masslab.calc.procedures.go_no_go.compute import GoNoGoResult
from masslab.calc.procedures.go_no_go.read import SIDES
from masslab.calc.rules.judging import verdict_words


def headline(result: GoNoGoResult) -> Words:
    if result.verdict is None:
        return ""
    limits = tr("limit {band} mg", band=result.band.band_text(2))
    return joined([result.inputs.subject, limits, verdict_words(result.verdict)], "  ")


def working(result: GoNoGoResult) -> list[Step]:
    steps, band, correction_mg = air_steps(result.air), result.band, correction_sum(result.weighing.standards)
    written = {
        "test": ("w = K_B − K_min", correction_mg, band.low_mg),
        "tare": ("w = K_max − K_B", band.high_mg, correction_mg),
    }
    for side, allowed_mg in result.allowed_mg.items():
        formula, first, second = written[side]
        numbers = f"{bracket(first, 4)} − {bracket(second, 4)} = {plain(allowed_mg, 4)} mg"
        name = tr("Tolerance weight for {side}", side=SIDES[side])
        steps.append(step(name, formula, numbers, result.weighing.judging.clause("go-no-go", "JJG 99-1990 23")))
    return [*steps, *beam_steps(result.beam)] if result.beam else steps
