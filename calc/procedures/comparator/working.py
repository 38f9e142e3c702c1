"""The working of a comparator calibration, its results as they are stated, and its answer in one line."""

from typing import NamedTuple

from masslab.calc.evaluation.budget import Budget
from masslab.calc.forms.rounding import fixed, mass_text, places_for, plain, significant
from masslab.calc.forms.steps import Step, step
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.form.series import running_words
from masslab.calc.procedures.comparator.compute import ComparatorResult
from masslab.calc.procedures.comparator.inputs import Load
from masslab.calc.procedures.comparator.loads import LoadResult
from masslab.calc.procedures.comparator.names import ECCENTRICITY, PARTIAL, REPEATABILITY, clause


class Stated(NamedTuple):
    """A result and its U, in mg, as a certificate prints them. What is not known is empty."""

    value: str = ""
    U: str = ""


def stated_repeatability(measured: LoadResult) -> Stated:
    return _stated(measured.load, measured.repeatability_budget, also_show_mg=measured.repeatability_mg)


def stated_eccentricity(measured: LoadResult) -> Stated:
    return _stated(measured.load, measured.eccentricity_budget)


def stated_partial_error(measured: LoadResult) -> Stated:
    return _stated(measured.load, measured.partial_budget, signed=True)


def _stated(load: Load, budget: Budget | None, *, also_show_mg: float | None = None, signed: bool = False) -> Stated:
    """To U's last digit, but never coarser than d or the first digit of `also_show_mg`.

    U may be mostly the room's temperature, and must not round what was measured away.
    """
    if budget is None:
        return Stated()
    places = budget.stated[1] if budget.stated else load.repeatability.places
    for finest_mg in (load.d_mg, also_show_mg):
        if finest_mg:
            places = max(places, places_for(finest_mg, 1))
    return Stated(fixed(budget.value, max(places, 0), signed=signed), budget.U_text)


def headline(result: ComparatorResult) -> Words:
    if result.problems or not result.inputs.begun:
        return ""
    for series in result.series:
        if not series.finished:
            return joined([series.title, running_words(series)], "   ")
    worst = result.least_repeatable
    if worst is None:
        return ""
    value = stated_repeatability(worst).value
    return tr("Repeatability {value} mg at {load}", value=value, load=mass_text(worst.load.load_mg))


def working(result: ComparatorResult) -> list[Step]:
    steps = []
    for measured in result.measured:
        steps += _repeatability_steps(measured)
        steps += _eccentricity_steps(measured)
        steps += _partial_steps(measured)
        steps += _uncertainty_steps(measured)
    return steps


def _step(load: Load, name: Words, formula: str, numbers: str, clause_number: str) -> Step:
    return step(joined([load.name, name]), formula, f"{numbers} mg", clause(clause_number))


def _places(load: Load) -> int:
    return load.repeatability.places + 2


def _repeatability_steps(measured: LoadResult) -> list[Step]:
    if measured.s_mg is None:
        return []
    load, s_text = measured.load, significant(measured.s_mg, 4)
    if load.repeatability.pattern.chained:
        formula = "s = √[(3n − 1)/(2n)·Σ(ΔI_i − ΔI)²/(n − 1)]"
        numbers = f"√({3 * load.n - 1}/{2 * load.n}) × {significant(load.repeatability.s_mg(), 4)} = {s_text}"
    else:
        formula = "s = √[Σ(ΔI_i − ΔI)²/(n − 1)]"
        numbers = s_text
    widened = f"{measured.h} × {s_text} = {significant(measured.repeatability_mg, 4)}"
    return [
        _step(load, tr("Standard deviation"), formula, numbers, "7.2.3.3"),
        _step(load, REPEATABILITY, "u = h·s", widened, "7.2.3.3"),
    ]


def _eccentricity_steps(measured: LoadResult) -> list[Step]:
    if measured.eccentricity_mg is None:
        return []
    places = _places(measured.load)
    each = ", ".join(f"|{plain(mg, places, signed=True)}|" for mg in measured.off_centre_mg.values())
    numbers = f"max({each}) = {plain(measured.eccentricity_mg, places)}"
    return [_step(measured.load, ECCENTRICITY, "E = max|ΔI|", numbers, "7.2.4.2")]


def _partial_steps(measured: LoadResult) -> list[Step]:
    if measured.partial_error_mg is None:
        return []
    load, places = measured.load, _places(measured.load)
    error = plain(measured.partial_error_mg, places, signed=True)
    numbers = f"{plain(load.partial.mean_mg(), places)} − {plain(load.small.mass_mg)} = {error}"
    return [_step(load, PARTIAL, "S = ΣΔI_i/n − m_s", numbers, "3.1.8")]


def _uncertainty_steps(measured: LoadResult) -> list[Step]:
    steps = []
    for budget, formula, clause_number in (
        (measured.repeatability_budget, "U_R = 2√(α_T·P² + u_d²)", "A.2.1"),
        (measured.eccentricity_budget, "U_E = 2√((h·s)² + α_T·P² + u_d²)", "A.2.2"),
        (measured.partial_budget, "U_S = 2√((h·s)² + α_T·P² + u_d² + α_s·m_s²)", "A.2.3"),
    ):
        if budget and budget.U is not None:
            squares = " + ".join(f"{significant(term.contribution, 3)}²" for term in budget.terms)
            numbers = f"2√({squares}) = {significant(budget.U, 4)}"
            steps.append(_step(measured.load, tr("Expanded uncertainty U"), formula, numbers, clause_number))
    return steps
