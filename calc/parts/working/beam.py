"""The working of rest points, the division, and a difference from rows of readings."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from masslab.calc.forms.rounding import plain, significant
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.rest_points import REST_POINT_WEIGHTS
from masslab.calc.parts.compute.beam import Beam, RowFormula
from masslab.calc.parts.compute.beam_weighing import BeamResult, resolved_places
from masslab.calc.parts.compute.outcome import Outcome
from masslab.calc.parts.read.beam import Row
from masslab.calc.parts.working.air import air_steps
from masslab.calc.parts.working.outcome import outcome_steps


def beam_steps(beam: Beam) -> list[Step]:
    rows = zip(beam.readings.rows, beam.rest_points, strict=True)
    steps = [
        _rest_point(number, row, point)
        for number, (row, point) in enumerate(rows, 1)
        if point is not None and row.boxes > 1
    ]
    return [*steps, _division(beam)] if beam.has_sensitivity and beam.division_mg is not None else steps


def _rest_point(number: int, row: Row, point: Fraction) -> Step:
    weights = REST_POINT_WEIGHTS[row.boxes]
    factors = ["" if weight == 1 else f"{weight}×" for weight in weights]
    formula = " + ".join(f"{factor}l_{place}" for place, factor in enumerate(factors, 1))
    numbers = " + ".join(factor + reading.text for factor, reading in zip(factors, row.readings, strict=True))
    return step(
        tr("Rest point {row}", row=number),
        f"L_{number} = ({formula})/{sum(weights)}",
        f"({numbers})/{sum(weights)} = {plain(point)}",
        "JJG 99-1990 21",
    )


def _division(beam: Beam) -> Step:
    last, (before, after) = len(beam.rest_points), (plain(point) for point in beam.rest_points[-2:])
    formula = f"d = (m_r + n_{last} − n_{last - 1})/(L_{last} − L_{last - 1})"
    added = f"{plain(beam.readings.sensitivity_weight_mg)} + {bracket(beam.small_mg[-1])}"
    added += f" − {bracket(beam.small_mg[-2])}"
    numbers = f"({added})/({after} − {before}) = {significant(beam.division_mg, 6, signed=True)} mg"
    return step(tr("Signed division (n: small weights, right less left)"), formula, numbers, "JJG 99-1990 22")


def _written_out(formula: RowFormula, term_of: Callable[[int], str]) -> str:
    """As the forms have it: each row that is added, with the one that is taken from it."""
    added = [row for row, factor in formula.factors.items() if factor > 0]
    taken = [row for row, factor in formula.factors.items() if factor < 0]
    pairs = " + ".join(f"{term_of(plus)} − {term_of(minus)}" for plus, minus in zip(added, taken, strict=True))
    divisor = 1 / formula.factors[added[0]]
    return f"({pairs})" if divisor == 1 else f"({pairs})/{divisor}"


def _difference(beam: Beam, rows: RowFormula, outcome: Outcome, clause: Words) -> Step:
    indicated = outcome.comparison.indicated
    formula = f"Δ = {_written_out(rows, lambda row: f'L_{row + 1}')}·d"
    numbers = _written_out(rows, lambda row: bracket(beam.rest_points[row], 12))
    numbers += f" × ({significant(beam.division_mg, 6, signed=True)})"
    if indicated.factor != 1:
        formula, numbers = f"{formula}·(1 − 1.2/8000)", f"{numbers} × {plain(indicated.factor)}"
    if any(beam.small_mg[row] for row in rows.rows):
        formula += f" − {_written_out(rows, lambda row: f'n_{row + 1}')}"
        numbers += f" − {_written_out(rows, lambda row: bracket(beam.small_mg[row]))}"
    numbers += f" = {plain(indicated.value_mg, resolved_places(beam) + 1, signed=True)} mg"
    return step(tr("From the balance: {name}", name=outcome.name), formula, numbers, clause)


def beam_weighing_steps(result: BeamResult, clause: Words, before_outcomes: Sequence[Step] = ()) -> list[Step]:
    steps = [*air_steps(result.air), *beam_steps(result.beam), *before_outcomes]
    for outcome, formula in zip(result.outcomes, result.formulas, strict=True):
        if outcome.comparison.indicated_mg is not None:
            steps.append(_difference(result.beam, formula, outcome, clause))
        steps += outcome_steps(result.weighing, outcome, clause)
    return steps
