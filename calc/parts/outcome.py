"""A comparison judged and rounded: one entry of a result's `results`, its working, and its part of the form."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.comparison import Comparison
from masslab.calc.evaluation.budget import Budget, Style
from masslab.calc.evaluation.result import Result, Step, step
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Medium, Need, Table
from masslab.calc.forms.fields import Choice, Field, Flag, Schema
from masslab.calc.forms.rounding import actual_mass_text, fixed, plain, with_unit
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.parts import conditions
from masslab.calc.parts.balance import balance_uncertainty_pairs
from masslab.calc.parts.beam import bracket
from masslab.calc.parts.judging import Judging, Verdict, overall, verdict_words
from masslab.calc.parts.room import Air
from masslab.calc.parts.weights import (
    Weight,
    correction_sum,
    names_of,
    nominal_sum,
    volume_sum,
)
from masslab.calc.parts.weights_form import weights_uncertainty_form
from masslab.calc.rules.materials import BASES

STYLE: Schema = {
    "uncertainty_digits": Choice(tr("Digits of U"), {"1": "1", "2": "2"}),
    "uncertainty_rounding": Choice(tr("Rounding of U"), {"up": tr("upward"), "half-even": tr("half to even")}),
}
SCHEMA: Schema = {**STYLE, "job": Field(tr("Job")), "comparison": Flag(tr("Difference only"))}


def style_of(ws: Worksheet) -> Style:
    return Style(int(ws.text("uncertainty_digits", "2")), ws.text("uncertainty_rounding") != "half-even")


@dataclass(frozen=True)
class Outcome:
    comparison: Comparison
    budget: Budget
    verdict: Verdict
    places: int  # of the correction
    fine_places: int  # of the figures that lead to it
    judged_basis: str

    @property
    def name(self) -> str:
        return names_of(self.comparison.tests)

    def correction_text(self, basis: str = "") -> str:
        return fixed(self.comparison.correction_on(basis or self.comparison.basis), self.places, signed=True)

    def fine(self, mass_mg: Fraction | None) -> str:
        return fixed(mass_mg, self.fine_places, signed=True)

    def figures(self) -> dict[str, object]:
        comparison = self.comparison
        return {
            "id": " + ".join(weight.id for weight in comparison.tests),
            "nominal_mg": nominal_sum(comparison.tests),
            "indicated_difference_mg": comparison.indicated_mg,
            "buoyancy_mg": comparison.buoyancy_mg,
            "difference_mg": comparison.difference_mg,
            "correction_mg": comparison.correction_mg,
            "vacuum_correction_mg": comparison.correction_on("vacuum"),
            "conventional_correction_mg": comparison.correction_on("conventional"),
            "u_mg": self.budget.u_c,
            "k": self.budget.k,
            "U_mg": self.budget.U,
            "mpe_mg": self.verdict.mpe_mg,
            "lower_limit_mg": self.verdict.low_mg,
            "upper_limit_mg": self.verdict.high_mg,
            "verdict": self.verdict.word,
        }


@dataclass
class WeighingResult(Result):
    """The result of any method that compares weights."""

    judging: Judging = field(default_factory=Judging)
    basis: str = "conventional"
    air: Air = field(default_factory=Air)
    tests: Sequence[Weight] = ()
    standards: Sequence[Weight] = ()
    outcomes: list[Outcome] = field(default_factory=list)

    def figures(self) -> dict[str, object]:
        rules = self.judging.rules.name if self.judging.rules else None
        results = [outcome.figures() for outcome in self.outcomes]
        return {"basis": self.basis, "rules": rules, **self.air.figures(), "results": results}


def add_outcome(ws: Worksheet, result: WeighingResult, comparison: Comparison, fine_places: int, clause: Words) -> None:
    """Judge a comparison, and add its working, checks and budget. `fine_places` is what the balance resolves."""
    judging, tests, difference_only = result.judging, comparison.tests, ws.flag("comparison")
    budget = comparison.difference_budget() if difference_only else comparison.budget()
    nominals = [weight.nominal_mg for weight in tests if weight.nominal_mg]
    judged_basis = judging.weight_class.basis if judging.weight_class else comparison.basis
    verdict = Verdict()
    if nominals and not difference_only:
        try:
            verdict = judging.judge(nominals, comparison.correction_on(judged_basis), budget.U)
        except InputError as error:
            result.problems.append(InputError(error.cause, f"{tests[0].key}.nominal"))
    places = budget.stated[1] if budget.stated else judging.places(nominals)
    places = verdict.telling_places(comparison.correction_on(judged_basis), fine_places if places is None else places)
    outcome = Outcome(comparison, budget, verdict, places, max(fine_places, places + 1), judged_basis)
    result.outcomes.append(outcome)
    result.budgets.append(budget)
    for standard in () if difference_only else comparison.standards:
        if (
            standard.correction_mg is not None
            and ws.text(f"{standard.key}.basis", comparison.basis) != comparison.basis
        ):
            given = f"{ws.text(f'{standard.key}.correction', '0 mg')}, V = {plain(standard.volume_cm3, 6)} cm³"
            name = joined([standard.name, tr("As {basis}", basis=BASES[comparison.basis])], ": ")
            numbers = f"{given} → {plain(standard.correction_mg, 6)} mg"
            result.working.append(step(name, "m=0.99985m*+1.2V", numbers, "JJG 99-1990 2"))
    result.working += _working(outcome, clause, "BA" if ws.procedure == "cycles" else "AB")
    standards = () if difference_only else comparison.standards
    result.checks += conditions.equipment_checks(judging, tests, standards, comparison.balance, outcome.name)
    described = all(f"{weight.key}.volume" in ws or f"{weight.key}.density" in ws for weight in tests)
    result.checks += conditions.density_checks(judging, () if difference_only else tests, known=described)
    result.checks += conditions.buoyancy_check(judging, tests, comparison.buoyancy_mg, outcome.name)
    result.checks += judging.uncertainty_check(verdict, budget.U, outcome.name)


def conclude(ws: Worksheet, result: WeighingResult) -> None:
    """Once the outcomes are in: the room's checks, the verdict and the headline."""
    temperatures, humidities = result.air.temperatures_c, result.air.humidities_percent
    changes = conditions.spread(temperatures), conditions.spread(humidities)
    result.checks += conditions.room_checks(result.judging, temperatures, humidities, *changes)
    result.checks += conditions.validity_checks(ws, [weight.key for weight in result.standards])
    if result.problems or not result.outcomes or any(o.comparison.difference_mg is None for o in result.outcomes):
        return
    result.verdict = overall([outcome.verdict.word for outcome in result.outcomes])
    first = result.outcomes[0]
    parts: list[Words]
    if len(result.outcomes) > 1:
        parts = [tr("{count} weights", count=len(result.outcomes))]
    elif first.comparison.correction_mg is None:
        parts = [f"a = {first.fine(first.comparison.difference_mg)} mg"]
    else:
        parts = [f"K{'*' * (first.judged_basis != 'vacuum')} = {first.correction_text(first.judged_basis)} mg"]
        parts += [f"U = {first.budget.U_text} mg"] if first.budget.U_text else []
        parts += [tr("limit {band} mg", band=first.verdict.band_text(first.places + 1))] if first.verdict.word else []
    result.headline = joined([*parts, verdict_words(result.verdict)] if result.verdict else parts, "  ")


def _working(outcome: Outcome, clause: Words, letters: str) -> list[Step]:
    comparison, fine, places = outcome.comparison, outcome.fine, outcome.fine_places + 1
    if comparison.difference_mg is None:
        return []
    star, air = ("", "ρ_K") if comparison.basis == "vacuum" else ("*", "(ρ_K − 1.2)")
    volumes = f"({plain(volume_sum(comparison.tests), 6)} − {plain(volume_sum(comparison.standards), 6)})"
    buoyancy = f"{volumes} × {bracket(comparison.buoyant_air_mg_cm3)} = {fine(comparison.buoyancy_mg)} mg"
    difference = f"{plain(comparison.indicated_mg, places)} + {bracket(comparison.buoyancy_mg, places)}"
    steps = [
        step(tr("Buoyancy"), f"C = (V_{letters[0]} − V_{letters[1]})·{air}", buoyancy, clause),
        step(tr("Difference"), f"a{star} = Δ + C", f"{difference} = {fine(comparison.difference_mg)} mg", clause),
    ]
    if comparison.correction_mg is None:
        return steps
    total = f"{plain(correction_sum(comparison.standards), 6)} + {bracket(comparison.difference_mg, places)}"
    numbers = f"{total} = {fine(comparison.correction_mg)} mg"
    steps.append(step(tr("Correction"), f"K_{letters[0]}{star} = K_{letters[1]}{star} + a{star}", numbers, clause))
    nominal, volume = nominal_sum(comparison.tests) or 0, plain(volume_sum(comparison.tests), 6)
    mass, other = plain(nominal + comparison.correction_mg, places), "vacuum" if star else "conventional"
    formula, numbers, equation = "K* = (m − 1.2V)/0.99985 − m_0", f"({mass} − 1.2 × {volume})/0.99985", "(1)"
    if star:
        formula, numbers, equation = "K = 0.99985m* + 1.2V − m_0", f"0.99985 × {mass} + 1.2 × {volume}", "(2)"
    numbers += f" − {plain(nominal)} = {fine(comparison.correction_on(other))} mg"
    steps.append(step(tr("As {basis}", basis=BASES[other]), formula, numbers, f"JJG 99-1990 2 {equation}"))
    verdict = outcome.verdict
    if verdict.word:
        judged = plain(comparison.correction_on(outcome.judged_basis), places + 2, signed=True)
        bounds = f"{plain(verdict.low_mg, places + 2)} ≤ {judged} ≤ {plain(verdict.high_mg, places + 2)} mg"
        rule = tr("limits for an MPE of {mpe} mg", mpe=plain(verdict.mpe_mg))
        steps.append(Step(tr("Verdict"), rule, joined([bounds, verdict.words], ": "), verdict.clause))
    return steps


def setup_pairs(ws: Worksheet, result: WeighingResult) -> list[tuple[Words, Cell]]:
    return [
        labelled(ws.slot("customer", Need.OPTIONAL, register="customer")),
        labelled(ws.slot("basis", Need.OPTIONAL, assumed=BASES[result.basis])),
    ]


def follow_class(ws: Worksheet, key: str) -> dict[str, str]:
    """A class brings its own basis, unless a correction has already been typed on another."""
    rules = ws.rulebooks.get(ws.text("rules"))
    if key != "class" or not rules or ws.text("class") not in rules.classes:
        return {}
    typed = [f"standard.{i}" for i in range(ws.count("standard")) if f"standard.{i}.basis" not in ws]
    if any(f"{standard}.correction" in ws for standard in typed):
        return {}
    return {"basis": rules.classes[ws.text("class")].basis}


def results_form(ws: Worksheet, result: WeighingResult) -> list[Block]:
    star = "" if result.basis == "vacuum" else "*"
    outcomes = () if result.problems else result.outcomes
    head: list[Words] = [tr("Weight"), "Δ mg", tr("Buoyancy mg"), f"a{star} mg", f"K{star} mg", tr("Limits mg")]
    rows: list[list[Cell]] = [
        [
            outcome.name,
            outcome.fine(outcome.comparison.indicated_mg),
            outcome.fine(outcome.comparison.buoyancy_mg),
            outcome.fine(outcome.comparison.difference_mg),
            outcome.correction_text(),
            outcome.verdict.band_text(outcome.places + 1),
            outcome.verdict.words,
        ]
        for outcome in outcomes
    ]
    masses: list[list[Cell]] = [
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
    mass_head: list[Words] = [tr("Weight"), f"b{star} = −a{star} mg", tr("Vacuum K mg"), tr("Conventional K* mg")]
    mass_head += [tr("Actual {basis}", basis=BASES[result.basis]), "U mg"]
    return [
        RESULTS,
        Table([*head, tr("Verdict")], rows, "lrrrrrl"),
        Table(mass_head, masses, "lrrrrr", medium=Medium.PAPER),
    ]


def uncertainty_form(ws: Worksheet, result: WeighingResult, *more_keys: str) -> list[Block]:
    """The inputs that only the budget needs. They are never asked for: the registers bring them."""
    computed = with_unit(plain(result.air.u_density_mg_cm3, 5), "mg/cm3")
    pairs = [*balance_uncertainty_pairs(ws), labelled(ws.slot("air.u_density", Need.OPTIONAL, assumed=computed))]
    pairs += [ws.pair(key, Need.OPTIONAL) for key in more_keys]
    return [
        Heading(tr("For the uncertainty budget (optional)"), medium=Medium.SHEET),
        Fields(pairs, medium=Medium.SHEET),
        weights_uncertainty_form(ws, result.tests, result.standards),
        Fields([ws.pair("note", Need.OPTIONAL)], 1),
    ]
