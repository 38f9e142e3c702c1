"""The working from an indicated difference to a verdict, and the answer in one line."""

from fractions import Fraction

from masslab.calc.forms.rounding import plain
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.compute.comparison import Comparison
from masslab.calc.parts.compute.evidence import unmet
from masslab.calc.parts.compute.outcome import Outcome, WeighingResult, all_measured
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import correction_sum, nominal_sum, volume_sum
from masslab.calc.rules.judging import verdict_words
from masslab.calc.rules.materials import BASES


def star_of(basis: str) -> str:
    """The regulation marks a conventional mass with *."""
    return "" if basis == "vacuum" else "*"


def outcome_steps(weighing: Weighing, outcome: Outcome, clause: Words, letters: str = "AB") -> list[Step]:
    """`letters` name the test weight and the standard."""
    comparison = outcome.comparison
    steps = [] if weighing.difference_only else _converted_standards(comparison)
    if comparison.difference_mg is not None:
        steps += _difference(outcome, clause, letters)
    if comparison.correction_mg is not None:
        steps += [_correction(outcome, clause, letters), _on_other_basis(outcome, comparison.correction_mg)]
        steps += (
            [_verdict(outcome)] if outcome.verdict.word and not unmet(outcome.checks, strict=weighing.in_job) else []
        )
    return steps


def _converted_standards(comparison: Comparison) -> list[Step]:
    steps = []
    for standard in comparison.standards:
        if standard.correction_mg is not None and standard.certified_basis != comparison.basis:
            name = joined([standard.name, tr("As {basis}", basis=BASES[comparison.basis])], ": ")
            given = f"{plain(standard.stated_correction_mg)} mg, V = {plain(standard.volume_cm3, 6)} cm³"
            numbers = f"{given} → {plain(standard.correction_mg, 6)} mg"
            steps.append(step(name, "m=0.99985m*+1.2V", numbers, "JJG 99-1990 2"))
    return steps


def _difference(outcome: Outcome, clause: Words, letters: str) -> list[Step]:
    comparison, fine, places = outcome.comparison, outcome.fine, outcome.fine_places + 1
    air = "ρ_K" if comparison.basis == "vacuum" else "(ρ_K − 1.2)"
    volumes = f"({plain(volume_sum(comparison.tests), 6)} − {plain(volume_sum(comparison.standards), 6)})"
    buoyancy = f"{volumes} × {bracket(comparison.buoyant_air_mg_cm3)} = {fine(comparison.buoyancy_mg)} mg"
    total = f"{plain(comparison.indicated_mg, places)} + {bracket(comparison.buoyancy_mg, places)}"
    steps, formula = [step(tr("Buoyancy"), f"C = (V_{letters[0]} − V_{letters[1]})·{air}", buoyancy, clause)], "Δ + C"
    if comparison.gradient_mg is not None:
        gradient = f"G = 0.0003 mg/(kg·mm)·(Σm_{letters[0]}·z_{letters[0]} − Σm_{letters[1]}·z_{letters[1]})"
        steps.append(step(tr("Centres of mass"), gradient, f"{plain(comparison.gradient_mg, signed=True)} mg", ""))
        formula, total = f"{formula} + G", f"{total} + {bracket(comparison.gradient_mg, places)}"
    total += f" = {fine(comparison.difference_mg)} mg"
    return [*steps, step(tr("Difference"), f"a{star_of(comparison.basis)} = {formula}", total, clause)]


def _correction(outcome: Outcome, clause: Words, letters: str) -> Step:
    comparison, star = outcome.comparison, star_of(outcome.comparison.basis)
    numbers = f"{plain(correction_sum(comparison.standards), 6)}"
    numbers += f" + {bracket(comparison.difference_mg, outcome.fine_places + 1)}"
    numbers += f" = {outcome.fine(comparison.correction_mg)} mg"
    return step(tr("Correction"), f"K_{letters[0]}{star} = K_{letters[1]}{star} + a{star}", numbers, clause)


def _on_other_basis(outcome: Outcome, correction_mg: Fraction) -> Step:
    comparison = outcome.comparison
    nominal_mg, volume = nominal_sum(comparison.tests) or Fraction(0), plain(volume_sum(comparison.tests), 6)
    mass = plain(nominal_mg + correction_mg, outcome.fine_places + 1)
    if comparison.basis == "vacuum":
        other, equation, formula = "conventional", "(1)", "K* = (m − 1.2V)/0.99985 − m_0"
        numbers = f"({mass} − 1.2 × {volume})/0.99985"
    else:
        other, equation, formula = "vacuum", "(2)", "K = 0.99985m* + 1.2V − m_0"
        numbers = f"0.99985 × {mass} + 1.2 × {volume}"
    numbers += f" − {plain(nominal_mg)} = {outcome.fine(comparison.correction_on(other))} mg"
    return step(tr("As {basis}", basis=BASES[other]), formula, numbers, f"JJG 99-1990 2 {equation}")


def _verdict(outcome: Outcome) -> Step:
    verdict, places = outcome.verdict, outcome.fine_places + 3
    judged = plain(outcome.comparison.correction_on(outcome.judged_basis), places, signed=True)
    bounds = f"{plain(verdict.low_mg, places)} ≤ {judged} ≤ {plain(verdict.high_mg, places)} mg"
    rule = tr("limits for an MPE of {mpe} mg", mpe=plain(verdict.mpe_mg))
    return Step(tr("Verdict"), rule, joined([bounds, verdict.words], ": "), verdict.clause)


def weighing_headline(result: WeighingResult) -> Words:
    if not all_measured(result.outcomes, result.remarks):
        return ""
    first = result.outcomes[0]
    parts: list[Words]
    if len(result.outcomes) > 1:
        parts = [tr("{count} weights", count=len(result.outcomes))]
    elif first.comparison.correction_mg is None or result.weighing.difference_only:
        parts = [f"a = {first.fine(first.comparison.difference_mg)} mg"]
    else:
        parts = [f"K{star_of(first.judged_basis)} = {first.correction_text(first.judged_basis)} mg"]
        parts += [f"U = {first.budget.U_text} mg"] if first.budget.U_text else []
        parts += (
            [tr("limit {band} mg", band=first.verdict.band_text(first.places + 1))]
            if first.verdict.word and not first.sent_back
            else []
        )
    if result.sent_back:
        parts.append(tr("SENT BACK"))
    elif result.verdict:
        parts.append(verdict_words(result.verdict))
    elif result.withheld and result.weighing.judging.weight_class:
        parts.append(tr("no verdict"))
    return joined(parts, "  ")
