"""The working of a design, and its answer in one line."""

from masslab.calc.evaluation.model import linear, u_of
from masslab.calc.forms.rounding import fixed, plain, significant
from masslab.calc.forms.steps import Step, step
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.working.air import air_steps
from masslab.calc.procedures.design.compute import DesignResult, Found, effective_weight_mg, temperature_c
from masslab.calc.procedures.design.report import places_of, scatter_words
from masslab.calc.procedures.design.series import TYPE_A, Series

_SOURCE = "NIST Mass Code"


def headline(result: DesignResult) -> Words:
    solved = [each.series for each in result.found if each.series]
    if not solved:
        return ""
    failed = [
        f"{check.clause[0]} {check.subject}"
        for check in result.checks
        if check.passed is False and "-test" in check.name
    ]
    words = joined([solved[-1].title, scatter_words(solved[-1])], ": ")
    return joined([words, tr("not met: {rule}", rule=", ".join(failed))], "  ") if failed else words


def series_steps(series: Series) -> list[Step]:
    places, solution = places_of(series) + 1, series.solution
    restraint = f"R = {plain(linear(series.restraint).value, places)} mg"
    steps = [step(joined([series.title, tr("Least squares")], ": "), "K = Q·X'·y + h·R", restraint, _SOURCE)]
    if solution.dof:
        numbers = f"{significant(solution.s_mg, 4)} mg, ν = {solution.dof}"
        steps.append(step(tr("Scatter of the residuals"), "s = √(Σr²/ν)", numbers, _SOURCE))
    if series.t is not None:
        apart = f"{plain(linear(series.check).value, places)} − {plain(series.accepted_mg, places)}".replace(
            "− -", "+ "
        )
        numbers = f"({apart})/{significant(u_of(series.check, TYPE_A), 4)} = {fixed(series.t, 2)}"
        steps.append(step(tr("Check standard"), "t = (K_c − K_0)/u_A", numbers, _SOURCE))
    return steps


def _raw_steps(found: Found) -> list[Step]:
    measured, steps = found.measured, air_steps(found.air)
    if weight_mg := effective_weight_mg(measured, found.air):
        steps.append(step(tr("Sensitivity weight"), "S* = S − ρ_K·V_S", f"{plain(weight_mg, 6)} mg", _SOURCE))
    formula = "Δ = I·d" if measured.division_mg else "Δ = S*·(I_1 − I_2 − I_3 + I_4)/mean(I_1 − 3I_2 + 3I_3 − I_4)"
    if found.series:
        indicated = ", ".join(plain(mg, places_of(found.series)) for mg in found.series.indicated_mg)
        volumes = ", ".join(significant(linear(each).value, 7) for each in found.volumes)
        name = tr("Volumes at {t} °C", t=plain(temperature_c(found.air), 3))
        steps.append(step(tr("Difference"), formula, f"{indicated} mg", _SOURCE))
        steps.append(step(name, "V = (m_0 + K)/ρ·(1 + β(t − 20))", f"{volumes} cm³", _SOURCE))
    return steps


def working(result: DesignResult) -> list[Step]:
    return [
        each
        for found in result.found
        for each in (*_raw_steps(found), *(series_steps(found.series) if found.series else ()))
    ]
