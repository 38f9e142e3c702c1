"""The working of a weighing by cycles, and its answer in one line."""

from fractions import Fraction

from masslab.calc.forms.rounding import plain, significant
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.compute.outcome import Outcome
from masslab.calc.parts.form.series import running_words
from masslab.calc.parts.working.air import air_steps
from masslab.calc.parts.working.outcome import outcome_steps, weighing_headline
from masslab.calc.parts.working.sensitivity import sensitivity_steps
from masslab.calc.procedures.cycles.compute import CyclesResult, added_mg

_CLAUSE = "OIML R 111-1 C.4"


def headline(result: CyclesResult) -> Words:
    series = result.series
    if series.finished:
        return weighing_headline(result)
    if not any(cycle.readings for cycle in series.cycles):
        return ""
    if len(series.pattern.compared) > 1:
        return f"n = {len(series.accepted)}/{len(series.standing)}"
    return running_words(series)


def working(result: CyclesResult) -> list[Step]:
    steps = [*air_steps(result.air), *sensitivity_steps(result.inputs.sensitivity)]
    for outcome, load in zip(result.outcomes, result.loads, strict=True):
        if outcome.comparison.indicated_mg is not None:
            steps += [*_differences(result, outcome.name, load), _indicated(result, outcome, load)]
        steps += outcome_steps(result.weighing, outcome, "OIML R 111-1 C.5", "BA")
    return steps


def _differences(result: CyclesResult, name: str, load: int) -> list[Step]:
    series = result.series
    formula = "ΔI_i = (B_1 + B_2 − A_1 − A_2)/2" if result.inputs.cycle == "ABBA" else "ΔI_i = B − (A_1 + A_2)/2"
    if series.pattern.interpolated:
        formula = f"ΔI_i = B − A_1 − (A_2 − A_1)·{series.pattern.moment(series.pattern.compared[load])}"
    each = ", ".join(plain(difference, series.places + 2, signed=True) for difference in series.differences_mg(load))
    steps = [step(tr("Differences: {name}", name=name), formula, f"{each} mg", _CLAUSE)]
    if len(series.accepted) > 1:
        formula, numbers = "s = √[Σ(ΔI_i − ΔI)²/(n − 1)]", f"{significant(series.s_mg(load), 3)} mg"
        steps.append(step(tr("Standard deviation"), formula, numbers, "OIML R 111-1 C.6.1"))
    return steps


def _indicated(result: CyclesResult, outcome: Outcome, load: int) -> Step:
    series, comparison, places = result.series, outcome.comparison, result.series.places + 2
    total_mg = sum(series.differences_mg(load), Fraction(0))
    formula, numbers = "Δ = ΣΔI_i/n", f"{bracket(total_mg, places)}/{len(series.accepted)}"
    if result.inputs.sensitivity:
        formula, numbers = f"{formula}·f", f"{numbers} × {plain(result.inputs.sensitivity.factor)}"
    if comparison.indicated.factor != 1:
        formula, numbers = f"{formula}·(1 − 1.2/8000)", f"{numbers} × {plain(comparison.indicated.factor)}"
    with_standard_mg, with_test_mg = added_mg(comparison.standards), added_mg(comparison.tests)
    if with_standard_mg or with_test_mg:
        formula, numbers = f"{formula} + m_A − m_B", f"{numbers} + {plain(with_standard_mg)} − {plain(with_test_mg)}"
    numbers += f" = {plain(comparison.indicated_mg, places, signed=True)} mg"
    return step(tr("From the balance: {name}", name=outcome.name), formula, numbers, _CLAUSE)
