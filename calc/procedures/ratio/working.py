"""The working of a ratio weighing."""

from masslab.calc.forms.rounding import plain
from masslab.calc.forms.steps import Step, step
from masslab.calc.forms.words import tr
from masslab.calc.parts.weights import correction_sum, known_mass_mg, nominal_sum
from masslab.calc.parts.working.beam import beam_weighing_steps
from masslab.calc.procedures.ratio.compute import RatioResult

_CLAUSE = "JJG 99-1990 21"


def working(result: RatioResult) -> list[Step]:
    felt = result.outcomes[0].comparison.standards if result.outcomes else ()
    steps = []
    if (correction_mg := correction_sum(felt)) is not None:
        own_mg, ratio = known_mass_mg(result.weighing.standards), plain(result.inputs.ratio)
        numbers = f"{ratio} × {plain(own_mg, 6)} − {plain(nominal_sum(felt))} = {plain(correction_mg, 6)} mg"
        steps.append(step(tr("The standards through the beam"), "K_std = n·m_B − m_0", numbers, _CLAUSE))
    return beam_weighing_steps(result, _CLAUSE, steps)
