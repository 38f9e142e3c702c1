"""What the methods that compare weights in rows of readings have in common: tables 4 to 8 and their kin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.comparison import Comparison, Process, sensitivity_term, small_weights_term
from masslab.calc.evaluation.budget import Term
from masslab.calc.evaluation.procedure import COMMON
from masslab.calc.evaluation.result import step
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Fields, Heading
from masslab.calc.forms.fields import Schema
from masslab.calc.forms.rounding import places_for, plain, significant
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts import balance, beam, judging, outcome, room, weights
from masslab.calc.parts.beam import Beam, Loading, bracket
from masslab.calc.parts.beam_form import beam_form, indication_pairs
from masslab.calc.parts.outcome import WeighingResult
from masslab.calc.parts.weights import Weight

SCHEMA: Schema = {
    **COMMON, **judging.SCHEMA, **outcome.SCHEMA, **beam.SCHEMA, **room.SCHEMA, **balance.SCHEMA, **weights.SCHEMA,
}  # fmt: skip
CARRIED = ("rules", "class", "verification", "first_verification_band", "basis", "balance.", *beam.INDICATION)
PRESETS = {"rules": "jjg99-1990", "air.formula": "jjg99-1990"}


@dataclass
class BeamResult(WeighingResult):
    beam: Beam | None = None

    def figures(self) -> dict[str, object]:
        return super().figures() | (self.beam.figures() if self.beam else {})


def read_sides(ws: Worksheet, result: WeighingResult, usual_basis: str) -> None:
    """The rules, the air and both sides' weights."""
    result.judging = judging.read_judging(ws, result)
    result.basis = ws.text("basis", usual_basis)
    result.air = room.read_air(ws, result)
    result.tests = weights.read_weights(ws, "test", result.basis, result.judging.rules, result)
    result.standards = weights.read_weights(ws, "standard", result.basis, result.judging.rules, result)


def add_beam_outcome(
    ws: Worksheet,
    result: BeamResult,
    sides: tuple[Sequence[Weight], Sequence[Weight]],
    factors: Mapping[int, Fraction],
    clause: Words,
    *,
    differences: int = 1,
) -> None:
    """Δ = Σ factor·y over the rows, which averages `differences` differences."""
    rows, known = result.beam, balance.read_balance(ws)
    assert rows is not None
    indicated_mg, small_mg = rows.combine_mg(factors), rows.small_weights_mg(factors)
    terms: list[Term] = []
    if rows.has_sensitivity or not rows.electronic:
        r_mg, scale_mg = ws.number("sensitivity_weight") or 1, None if indicated_mg is None else indicated_mg + small_mg
        terms.append(sensitivity_term(scale_mg, r_mg, ws.number("u_sensitivity_weight"), r_mg, known.repeatability_mg))
    if small_mg:
        terms.append(small_weights_term(ws.number("u_small_weights")))
    process = Process(known.repeatability_mg, differences, known.dof)
    comparison = Comparison(*sides, result.basis, result.air, known, indicated_mg, process, terms, outcome.style_of(ws))
    step_mg = abs(rows.division_mg or Fraction(1, 10)) / 10 ** min(rows.places, 9 if rows.electronic else 1)
    fine_places = max(1, places_for(step_mg, 2))
    if indicated_mg is not None:
        _add_difference_working(result, rows, factors, weights.names_of(sides[0]), fine_places + 1, clause)
    outcome.add_outcome(ws, result, comparison, fine_places, clause)


def _add_difference_working(
    result: BeamResult, rows: Beam, factors: Mapping[int, Fraction], name: str, places: int, clause: Words
) -> None:
    divisor = 1 / max(abs(factor) for factor in factors.values())

    def written(term: Mapping[int, str]) -> str:
        text = "".join(f" {'+' if factor > 0 else '−'} {term[row]}" for row, factor in factors.items())
        return f"({text.removeprefix(' + ').strip()})" + (f"/{divisor}" if divisor != 1 else "")

    formula = f"Δ = {written({row: f'L_{row + 1}' for row in factors})}·d"
    numbers = f"{written({row: bracket(rows.rest_points[row], 12) for row in factors})}"
    numbers += f" × ({significant(rows.division_mg, 6, signed=True)})"
    if any(rows.small_mg[row] for row in factors):
        formula += f" − {written({row: f'n_{row + 1}' for row in factors})}"
        numbers += f" − {written({row: bracket(rows.small_mg[row]) for row in factors})}"
    numbers += f" = {plain(rows.combine_mg(factors), places, signed=True)} mg"
    result.working.append(step(tr("From the balance: {name}", name=name), formula, numbers, clause))


def known_mass_mg(side: Sequence[Weight]) -> Fraction | None:
    nominal_mg = weights.nominal_sum(side)
    return None if nominal_mg is None else nominal_mg + sum(weight.correction_mg or 0 for weight in side)


def beam_weighing_form(
    ws: Worksheet,
    result: BeamResult,
    weights_blocks: Sequence[Block],
    loadings: Sequence[Loading],
    *,
    two_pans: bool = False,
    more_setup: Sequence[tuple[Words, Cell]] = (),
) -> list[Block]:
    """Setup, room, weights, readings and results, in the order of the paper form."""
    rows = result.beam
    assert rows is not None
    setup = [*judging.judging_pairs(ws, result.judging), balance.balance_pair(ws, weights.nominal_sum(result.tests))]
    setup += [*indication_pairs(ws, rows, two_pans=two_pans), *more_setup, *outcome.setup_pairs(ws, result)]
    return [
        Fields(setup),
        *room.air_form(ws, result.air),
        Heading(tr("Test weights A and standards B")),
        *weights_blocks,
        *beam_form(ws, rows, loadings),
        Fields(rows.division_pairs),
        *outcome.results_form(ws, result),
        *outcome.uncertainty_form(ws, result, "u_sensitivity_weight", "u_small_weights"),
    ]


def follow_single_weighing(ws: Worksheet, key: str) -> dict[str, str]:
    """For a form of three rows, whose last is the second with r added."""
    return beam.follow_readings(ws, key, [[0], [1, 2]]) | outcome.follow_class(ws, key)
