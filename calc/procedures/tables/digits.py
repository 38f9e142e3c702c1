"""A beam's figures with the digits of the handbook's example 12. Results still come from unrounded values."""

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Need
from masslab.calc.forms.fields import Flag, Schema
from masslab.calc.forms.rounding import fixed, places_for, plain, significant, with_unit
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.parts.compute.beam import Beam
from masslab.calc.procedures.tables.compute import TableResult

SCHEMA: Schema = {"handbook_digits": Flag(tr("Handbook's digits"))}
_ESTIMATED_PLACES = 1  # of a division


def digits_form(ws: Worksheet, result: TableResult) -> list[Block]:
    if result.beam.electronic or ("job" in ws and "handbook_digits" not in ws):
        return [Fields([ws.pair("handbook_digits", Need.OPTIONAL)], 1)] if "handbook_digits" in ws else []
    prompt = tr("Also show the rest points, d and a with the digits that the handbook keeps?")
    pairs: list[tuple[Words, Cell]] = [labelled(ws.slot("handbook_digits", Need.OPTIONAL, prompt=prompt))]
    if ws.flag("handbook_digits") and not result.problems:
        pairs += _rounded_pairs(result)
    return [Fields(pairs, 1)]


def _rounded_pairs(result: TableResult) -> list[tuple[Words, Cell]]:
    """A rest point ends where its readings do, and a has one decimal more than the balance's nominal d."""
    beam, nominal_d_mg = result.beam, result.weighing.balance.d_mg
    places = min(beam.places, _ESTIMATED_PLACES)
    pairs: list[tuple[Words, Cell]] = [
        ("L", "; ".join(fixed(point, places) for point in beam.rest_points if point is not None)),
        (tr("Division d"), with_unit(_division_text(beam, places), "mg")),
    ]
    if nominal_d_mg:
        a_places = len(plain(nominal_d_mg).partition(".")[2]) + 1
        differences = (fixed(each.comparison.difference_mg, a_places, signed=True) for each in result.outcomes)
        pairs.append((symbols("a"), with_unit("; ".join(filter(None, differences)), "mg")))
    return pairs


def _division_text(beam: Beam, places: int) -> str:
    """As many significant digits as the change of the rest point under r has."""
    before, after = beam.rest_points[-2:]
    if before is None or after is None or beam.division_mg is None:
        return ""
    change = round(after, places) - round(before, places)
    digits = places - places_for(change, 1) + 1 if change else 1
    return significant(abs(beam.division_mg), digits)
