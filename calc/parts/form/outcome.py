"""The results of a weighing on its form, and the boxes that only its budget needs."""

from collections.abc import Sequence

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.deferred import Deferred
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Medium, Need, Paragraph, Table
from masslab.calc.forms.rounding import actual_mass_text, plain, with_unit
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.compute.outcome import Outcome, WeighingResult
from masslab.calc.parts.form.weights import heights_form, weights_uncertainty_form
from masslab.calc.parts.weights import Weight, nominal_sum
from masslab.calc.parts.working.adjusting import adjustment_advice
from masslab.calc.parts.working.outcome import star_of
from masslab.calc.rules.judging import verdict_words
from masslab.calc.rules.materials import BASES


def results_form(result: WeighingResult) -> list[Block]:
    outcomes, basis = () if result.problems else result.outcomes, result.weighing.basis
    advice = (_adjustment(result, outcome) for outcome in outcomes if result.verdict_on(outcome) == "fail")
    notes = [Paragraph(words, True, medium=Medium.SHEET) for words in advice if words]
    notes += [
        Paragraph(tr("{name}: a includes {mass} mg for the centres of mass.", name=each.name, mass=each.fine(mg)))
        for each in outcomes
        if (mg := each.comparison.gradient_mg)
    ]
    return [RESULTS, _differences_table(result, outcomes), *notes, _masses_table(outcomes, basis)]


def _adjustment(result: WeighingResult, outcome: Outcome) -> Words:
    """Of one weight, since nobody can say which of a group is at fault."""
    (weight, *others), correction_mg = outcome.comparison.tests, outcome.comparison.correction_on(outcome.judged_basis)
    if others or not weight.nominal_mg:
        return ""
    name = tr("no. {mark}", mark=outcome.name) if outcome.name.isdigit() else outcome.name
    return adjustment_advice(result.weighing.judging, name, weight.nominal_mg, correction_mg, outcome.budget.U)


def _differences_table(result: WeighingResult, outcomes: Sequence[Outcome]) -> Table:
    star = star_of(result.weighing.basis)
    head: list[Words] = [tr("Weight"), "Δ mg", tr("Buoyancy mg"), f"a{star} mg", f"K{star} mg", tr("Limits mg")]
    rows: list[list[Cell]] = [
        [
            outcome.name,
            outcome.fine(outcome.comparison.indicated_mg),
            outcome.fine(outcome.comparison.buoyancy_mg),
            outcome.fine(outcome.comparison.difference_mg),
            outcome.correction_text(),
            outcome.verdict.band_text(outcome.places + 1),
            verdict_words(result.verdict_on(outcome)),
        ]
        for outcome in outcomes
    ]
    return Table([*head, tr("Verdict")], rows, "lrrrrrl")


def _masses_table(outcomes: Sequence[Outcome], basis: str) -> Table:
    star = star_of(basis)
    judged_basis = outcomes[0].judged_basis if outcomes else basis
    head: list[Words] = [tr("Weight"), f"b{star} = −a{star} mg", tr("Vacuum K mg"), tr("Conventional K* mg")]
    head.append(tr("Actual {basis}", basis=BASES[basis]))
    head.append(f"U(K{star_of(judged_basis)}) mg" if judged_basis != basis else "U mg")
    return Table(head, Deferred(lambda: _masses_rows(outcomes)), "lrrrrr", medium=Medium.PAPER)


def _masses_rows(outcomes: Sequence[Outcome]) -> list[list[Cell]]:
    return [
        [
            outcome.name,
            outcome.fine(-outcome.comparison.difference_mg),
            outcome.correction_text("vacuum"),
            outcome.correction_text("conventional"),
            actual_mass_text(nominal, outcome.comparison.correction_mg, outcome.places),
            outcome.budget.U_text,
        ]
        for outcome in outcomes
        if outcome.comparison.difference_mg is not None and (nominal := nominal_sum(outcome.comparison.tests))
    ]


def uncertainty_form(
    ws: Worksheet, air: Air, tests: Sequence[Weight], standards: Sequence[Weight], *more_keys: str
) -> list[Block]:
    """These are never asked for: the registers bring them."""
    computed = with_unit(plain(air.u_density_mg_cm3, 5), "mg/cm3")
    pairs = [
        ws.pair(f"balance.{name}", Need.OPTIONAL)
        for name in ("d", "repeatability", "repeatability_cycle", "eccentricity_difference")
    ]
    pairs.append(labelled(ws.slot("air.u_density", Need.OPTIONAL, assumed=computed)))
    pairs += [ws.pair(key, Need.OPTIONAL) for key in more_keys]
    return [
        Heading(tr("For the uncertainty budget (optional)"), medium=Medium.SHEET),
        Fields(pairs, medium=Medium.SHEET),
        weights_uncertainty_form(ws, tests, standards),
        *heights_form(ws, [*tests, *standards]),
        Fields([ws.pair("note", Need.OPTIONAL)], 1),
    ]
