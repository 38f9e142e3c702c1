"""The working of a sensitivity test."""

from masslab.calc.forms.rounding import plain
from masslab.calc.forms.steps import Step, step
from masslab.calc.forms.words import tr
from masslab.calc.formulas.statistics import mean
from masslab.calc.parts.read.sensitivity import Sensitivity


def sensitivity_steps(test: Sensitivity | None) -> list[Step]:
    if test is None or test.factor is None:
        return []
    numbers = f"{plain(test.weight_mg)}/{plain(mean(test.changes_mg))} = {plain(test.factor)}"
    return [step(tr("Sensitivity"), "f = m_s/ΔI_s", numbers, "OIML R 111-1 C.6.4.2")]
