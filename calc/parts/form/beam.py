"""The table of rest-point readings on a form, and the boxes that say how the balance is read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Need, Pans, Slot, Table
from masslab.calc.forms.quantities import known_sum, pretty_unit
from masslab.calc.forms.rounding import fixed, plain, significant
from masslab.calc.forms.words import Phrase, Words, joined, symbols, tr
from masslab.calc.parts.compute.beam import Beam
from masslab.calc.parts.compute.beam_weighing import BeamResult
from masslab.calc.parts.form.air import air_form
from masslab.calc.parts.form.outcome import results_form, uncertainty_form
from masslab.calc.parts.form.setup import balance_pair, basis_pair, customer_pair, judging_pairs, unit_pair
from masslab.calc.parts.read.beam import PER_ROW
from masslab.calc.parts.weights import nominal_sum


@dataclass(frozen=True)
class Loading:
    """One row of a form: the letters on each pan, and what they stand for."""

    left: str
    right: str
    advice: Words
    load_mg: Fraction | None = None  # on the right pan, as far as it is known
    against: tuple[int, int] | None = None  # the row shows L[first] − L[second]
    pans: Pans | None = None


def indication_pairs(ws: Worksheet, beam: Beam, *, two_pans: bool = False) -> list[tuple[Words, Cell]]:
    pairs: list[tuple[Words, Cell]] = []
    if not two_pans or "unit" in ws:
        pairs.append(unit_pair(ws, Need.OPTIONAL if "per_row" in ws or ws.count("readings") else Need.ASKED))
    if not beam.electronic or "per_row" in ws:
        need = Need.OPTIONAL if ws.count("readings") else Need.ASKED
        prompt, usual = tr("Readings for each loading"), str(beam.per_row)
        pairs.append(labelled(ws.slot("per_row", need, prompt=prompt, default=usual, assumed=PER_ROW[usual])))
    needs_r = not beam.electronic or beam.readings.rows[-1].boxes
    prompt = tr("Actual mass of the sensitivity weight r")
    return [*pairs, labelled(ws.slot("sensitivity_weight", Need.REQUIRED if needs_r else Need.OPTIONAL, prompt=prompt))]


def division_pairs(beam: Beam) -> list[tuple[Words, Words]]:
    """An electronic balance has only the factor that its r row gives."""
    if beam.electronic:
        return [(tr("Sensitivity factor"), plain(beam.division, 6))] if beam.division and beam.has_sensitivity else []
    if beam.division_mg is None:
        return [(tr("Division d"), ""), (tr("Scale"), "")]
    direction = tr("rises with the right pan (+)") if beam.division_mg > 0 else tr("falls with the right pan (−)")
    return [
        (tr("Division d"), tr("{value} mg/div", value=significant(abs(beam.division_mg), 4))),
        (tr("Scale"), direction),
    ]


def _point_text(beam: Beam, value: Fraction | None, *, signed: bool = False) -> str:
    """A mean of several readings has one more digit than they have."""
    return fixed(value, beam.places + 1 if beam.per_row > 1 else beam.places, signed=signed)


def _advice(ws: Worksheet, row: int, loading: Loading) -> Phrase:
    parts: list[Words] = [loading.advice]
    if ws.number(f"readings.{row}.left"):
        parts.append(tr("+ {mass} left", mass=ws.shown(f"readings.{row}.left")))
    if ws.number(f"readings.{row}.right"):
        parts.append(tr("+ {mass} right", mass=ws.shown(f"readings.{row}.right")))
    return joined(parts, "  ")


def _reading_slot(ws: Worksheet, beam: Beam, row: int, place: int, loading: Loading) -> Slot:
    own, r_mg = beam.readings.rows[row], beam.readings.sensitivity_weight_mg
    with_r = own is beam.readings.rows[-1]
    need = Need.REQUIRED if place < max(beam.per_row, own.boxes) else Need.OPTIONAL
    if with_r and beam.electronic and not own.boxes:
        need = Need.ASKED if r_mg and place == 0 else Need.OPTIONAL
    added_mg = beam.small_mg[row] + r_mg if with_r and r_mg else beam.small_mg[row]
    load_mg = known_sum([loading.load_mg, added_mg])
    pans = replace(loading.pans, added_mg=added_mg) if loading.pans else None
    which = f"  → l_{place + 1}" if beam.per_row > 1 else ""
    prompt = symbols(f"{row + 1}. {{advice}}{which}", advice=_advice(ws, row, loading))
    return ws.slot(own.key_of(place), need, unit=ws.text("unit"), prompt=prompt, load_mg=load_mg, pans=pans)


def _row_cells(ws: Worksheet, beam: Beam, row: int, loading: Loading, width: int) -> list[Cell]:
    cells: list[Cell] = [str(row + 1), *([] if beam.electronic else [loading.left]), loading.right]
    cells += [_reading_slot(ws, beam, row, place, loading) for place in range(width)]
    cells += [_point_text(beam, beam.rest_points[row])] if width > 1 else []
    first, second = (beam.rest_points[i] for i in loading.against) if loading.against else (None, None)
    cells.append("" if first is None or second is None else _point_text(beam, first - second, signed=True))
    for pan in ("left", "right"):
        key = f"readings.{row}.{pan}"
        prompt = tr("Row {row}: {what} (all of them, r aside)", row=row + 1, what=ws.kind(key).label)
        cells.append(ws.slot(key, Need.OPTIONAL, bare=True, prompt=prompt))
    return cells


def beam_form(ws: Worksheet, beam: Beam, loadings: Sequence[Loading]) -> list[Block]:
    """The form's table of rest-point readings."""
    width = min(4, max(beam.per_row, *(row.boxes for row in beam.readings.rows)))
    pans: list[Words] = ["", tr("Pan")] if beam.electronic else ["", tr("Left"), tr("Right")]
    figures: list[Words] = [f"L {pretty_unit(ws.text('unit'))}".strip()]
    if width > 1:
        figures = [*(symbols(f"l_{i + 1}") for i in range(width)), "L"]
    figures += ["ΔL", tr("+left mg"), tr("+right mg")]
    if beam.electronic and not (beam.readings.sensitivity_weight_mg or beam.has_sensitivity):
        loadings = loadings[:-1]
    rows = [_row_cells(ws, beam, row, loading, width) for row, loading in enumerate(loadings)]
    return [Heading(tr("Readings")), Table([*pans, *figures], rows, "l" * len(pans) + "r" * len(figures))]


def beam_weighing_form(
    ws: Worksheet,
    result: BeamResult,
    weights_blocks: Sequence[Block],
    loadings: Sequence[Loading],
    *,
    two_pans: bool = False,
    more_setup: Sequence[tuple[Words, Cell]] = (),
    results: Sequence[Block] = (),
) -> list[Block]:
    """Setup, room, weights, readings and results, in the order of the paper form."""
    weighing = result.weighing
    setup = [*ws.kept(judging_pairs, weighing.judging), balance_pair(ws, nominal_sum(weighing.tests))]
    setup += [*indication_pairs(ws, result.beam, two_pans=two_pans), *more_setup]
    return [
        Fields([*setup, customer_pair(ws), basis_pair(ws, weighing.basis)]),
        *ws.kept(air_form, result.air),
        Heading(tr("Test weights A and standards B")),
        *weights_blocks,
        *beam_form(ws, result.beam, loadings),
        Fields(division_pairs(result.beam)),
        *(results or results_form(result)),
        *ws.kept(
            uncertainty_form, result.air, weighing.tests, weighing.standards, "u_sensitivity_weight", "u_small_weights"
        ),
    ]
