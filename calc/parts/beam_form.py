"""The table of rest-point readings on a form, and the boxes that say how the balance is read."""

from collections.abc import Sequence

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Heading, Need, Slot, Table
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.words import Phrase, Words, joined, symbols, tr
from masslab.calc.parts.beam import PER_ROW, Beam, Loading


def indication_pairs(ws: Worksheet, beam: Beam, *, two_pans: bool = False) -> list[tuple[Words, Cell]]:
    """How the balance is read. Naming a unit makes it an electronic one."""
    pairs: list[tuple[Words, Cell]] = []
    if not two_pans or "unit" in ws:
        need = Need.OPTIONAL if "per_row" in ws or ws.count("readings") else Need.ASKED
        prompt = tr("Unit that an electronic balance shows (Enter for a mechanical balance)")
        pairs.append(labelled(ws.slot("unit", need, prompt=prompt, assumed=tr("divisions"))))
    if not beam.electronic or "per_row" in ws:
        need = Need.OPTIONAL if ws.count("readings") else Need.ASKED
        prompt, usual = tr("Readings for each loading"), str(beam.per_row)
        pairs.append(labelled(ws.slot("per_row", need, prompt=prompt, default=usual, assumed=PER_ROW[usual])))
    needs_r = not beam.electronic or ws.count(f"readings.{len(beam.rest_points) - 1}.l")
    prompt = tr("Actual mass of the sensitivity weight r")
    return [*pairs, labelled(ws.slot("sensitivity_weight", Need.REQUIRED if needs_r else Need.OPTIONAL, prompt=prompt))]


def _advice(ws: Worksheet, row: int, loading: Loading) -> Phrase:
    parts: list[Words] = [loading.advice]
    if ws.number(f"readings.{row}.left"):
        parts.append(tr("+ {mass} left", mass=ws.shown(f"readings.{row}.left")))
    if ws.number(f"readings.{row}.right"):
        parts.append(tr("+ {mass} right", mass=ws.shown(f"readings.{row}.right")))
    return joined(parts, "  ")


def _reading_slot(ws: Worksheet, beam: Beam, row: int, i: int, loading: Loading) -> Slot:
    need = Need.REQUIRED if i < max(beam.per_row, ws.count(f"readings.{row}.l")) else Need.OPTIONAL
    load_mg = None if loading.load_mg is None else loading.load_mg + beam.small_mg[row]
    if row == len(beam.rest_points) - 1:
        load_mg = None if load_mg is None else load_mg + (ws.number("sensitivity_weight") or 0)
        if beam.electronic and not ws.count(f"readings.{row}.l"):
            need = Need.ASKED if "sensitivity_weight" in ws and i == 0 else Need.OPTIONAL
    prompt = symbols(f"{row + 1}. {{advice}}" + f"  → l_{i + 1}" * (beam.per_row > 1), advice=_advice(ws, row, loading))
    return ws.slot(f"readings.{row}.l.{i}", need, unit=ws.text("unit"), prompt=prompt, load_mg=load_mg)


def beam_form(ws: Worksheet, beam: Beam, loadings: Sequence[Loading]) -> list[Block]:
    """The form's table of rest-point readings."""
    width = min(4, max(beam.per_row, *(ws.count(f"readings.{row}.l") for row in range(len(loadings)))))
    unit = pretty_unit(ws.text("unit"))
    head: list[Words] = ["", *([] if beam.electronic else [tr("Left")]), tr("Pan") if beam.electronic else tr("Right")]
    head += [symbols(f"l_{i + 1}") for i in range(width)] + ["L"] if width > 1 else [f"L {unit}".strip()]
    head += ["ΔL", tr("+left mg"), tr("+right mg")]
    rows: list[list[Cell]] = []
    for row, loading in enumerate(loadings):
        if row == len(loadings) - 1 and beam.electronic and not ("sensitivity_weight" in ws or beam.has_sensitivity):
            continue
        cells: list[Cell] = [str(row + 1), *([] if beam.electronic else [loading.left]), loading.right]
        cells += [_reading_slot(ws, beam, row, i, loading) for i in range(width)]
        cells += [beam.point_text(beam.rest_points[row])] if width > 1 else []
        first, second = (beam.rest_points[i] for i in loading.against) if loading.against else (None, None)
        cells.append("" if first is None or second is None else beam.point_text(first - second, signed=True))
        for pan in ("left", "right"):
            key = f"readings.{row}.{pan}"
            prompt = tr("Row {row}: {what} (all of them, r aside)", row=row + 1, what=ws.kind(key).label)
            cells.append(ws.slot(key, Need.OPTIONAL, bare=True, prompt=prompt))
        rows.append(cells)
    pans = 2 if beam.electronic else 3
    return [Heading(tr("Readings")), Table(head, rows, "l" * pans + "r" * (len(head) - pans))]
