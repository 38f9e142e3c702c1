"""What a comparator's calibration certificate states (JJF 1326-2011, appendix B)."""

from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.evaluation.findings import NOT_RECORDED, Findings, Item, Standard
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Fields, Paragraph, Table
from masslab.calc.forms.rounding import mass_text, plain, with_unit
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.form.instruments import instrument_standards
from masslab.calc.procedures.comparator.compute import ComparatorResult
from masslab.calc.procedures.comparator.inputs import Inputs
from masslab.calc.procedures.comparator.loads import LoadResult
from masslab.calc.procedures.comparator.names import ECCENTRICITY, PARTIAL, POSITIONS, REPEATABILITY
from masslab.calc.procedures.comparator.plan import Instrument
from masslab.calc.procedures.comparator.working import (
    Stated,
    stated_eccentricity,
    stated_partial_error,
    stated_repeatability,
)

DEFINITION = tr(
    "Partial indication error = change of indication − conventional mass of the small weight. "
    "Repeatability is the standard deviation of one difference, times h below ten cycles. U has k = 2."
)


def _cells(stated: Stated) -> list[Cell]:
    return [with_unit(stated.value, "mg"), with_unit(stated.U, "mg")]


def _eccentricity_cells(inputs: Inputs, measured: LoadResult) -> list[Cell]:
    if measured.worst_position is None:
        return [tr("not measured") if inputs.eccentricity_omitted else "", ""]
    stated = stated_eccentricity(measured)
    return [joined([f"{stated.value} mg", POSITIONS[measured.worst_position]]), with_unit(stated.U, "mg")]


def results_table(result: ComparatorResult) -> Table:
    """A row for each item, and two columns for each test load."""
    head: list[Words] = [tr("Calibration item")]
    repeatability: list[Cell] = [REPEATABILITY]
    eccentricity: list[Cell] = [ECCENTRICITY]
    partial: list[Cell] = [PARTIAL]
    for measured in result.measured:
        head += [measured.load.name, "U"]
        repeatability += _cells(stated_repeatability(measured))
        eccentricity += _eccentricity_cells(result.inputs, measured)
        partial += _cells(stated_partial_error(measured))
    return Table(head, [repeatability, eccentricity, partial], "l" + "rr" * len(result.measured))


def _span(values: Sequence[Fraction], unit: str) -> str:
    if not values:
        return ""
    low, high = plain(min(values), 3), plain(max(values), 3)
    return with_unit(low if low == high else f"{low} – {high}", unit)


def _scale_interval(ws: Worksheet, instrument: Instrument) -> Words:
    if len(instrument.ranges) > 1:
        return "; ".join(f"{mass_text(each.d_mg)} (≤ {mass_text(each.max_mg)})" for each in instrument.ranges)
    return ws.shown("balance.d")


def _notes(ws: Worksheet, inputs: Inputs) -> list[Block]:
    loads = inputs.loads
    appearances: dict[bool | None, Words] = {True: tr("met"), False: tr("NOT MET"), None: ""}
    whole_range = "" if inputs.instrument.counterweights_mg else ws.shown("balance.max")
    small_weights = dict.fromkeys(mass_text(load.small.mass_mg) for load in loads if load.partial.accepted)
    counts = dict.fromkeys(str(load.n) for load in loads)
    pairs: list[tuple[Words, Cell]] = [
        (tr("Maximum capacity"), ws.shown("balance.max")),
        (tr("Electronic range"), ws.shown("balance.electronic_range") or whole_range),
        (tr("Scale interval d"), _scale_interval(ws, inputs.instrument)),
        (tr("Appearance check"), appearances[inputs.preparation.appearance]),
        (tr("Test loads"), joined([load.name for load in loads], "; ") if loads else ""),
        (tr("Small weight m_s"), "; ".join(small_weights)),
        (tr("Cycle"), f"{inputs.cycle}, n = {'; '.join(counts)}"),
        (tr("Eccentricity omitted because"), ws.text("eccentricity_omitted")),
    ]
    return [Fields(pairs, 1), Paragraph(DEFINITION)]


def _standard(ws: Worksheet, key: str, name: Words, due: str) -> Standard:
    grade = tr("class {name}", name=ws.shown(f"{key}.class")) if f"{key}.class" in ws else ""
    number, extent, issuer = (ws.text(f"{key}.{detail}") for detail in ("certificate", "range", "certified_by"))
    return Standard(name, grade, number, due, extent, issuer)


def findings(ws: Worksheet, result: ComparatorResult) -> list[Findings]:
    """There is no validity: the customer sets the interval (9)."""
    inputs = result.inputs
    details = (ws.text(f"balance.{key}") for key in ("model", "serial", "maker"))
    conditions: list[tuple[Words, Words]] = [
        (tr("Air temperature"), _span(inputs.room.temperatures_c, "°C") or NOT_RECORDED),
        (tr("Relative humidity"), _span(inputs.room.humidities_percent, "%") or NOT_RECORDED),
    ]
    standards = [_standard(ws, each.key, each.name, each.due) for each in inputs.standards]
    found = Findings(
        kind="calibration",
        item=Item(ws.text("balance.name") or tr("Mass comparator"), *details),
        rules=tr("JJF 1326-2011, Calibration Specification for Mass Comparators"),
        standards=[*standards, *instrument_standards(inputs.room.instruments if standards else ())],
        serving="comparator",
        place=ws.text("site.place"),
        conditions=conditions,
        results=[results_table(result), *_notes(ws, inputs)],
        received_on=ws.text("received"),
        measured_on=inputs.date,
    )
    return [found]
