"""What a comparator's calibration certificate states (JJF 1326-2011, appendix B)."""

from masslab.calc.evaluation.procedure import Findings, Standard
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Fields, Paragraph, Table
from masslab.calc.forms.rounding import mass_text, plain, with_unit
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.procedures.comparator_keys import ECCENTRICITY, PARTIAL, POSITIONS, REPEATABILITY
from masslab.calc.procedures.comparator_loads import Load
from masslab.calc.procedures.comparator_result import ComparatorResult, standard_keys

DEFINITION = tr(
    "Partial indication error = change of indication − conventional mass of the small weight. "
    "Repeatability is the standard deviation of one difference, times h below ten cycles. U has k = 2."
)


def _cells(ws: Worksheet, load: Load, item: str) -> list[Cell]:
    value, U_text = load.stated(item)
    if item == "E" and load.worst_position:
        return [joined([f"{value} mg", POSITIONS[load.worst_position]]), with_unit(U_text, "mg")]
    omitted = tr("not measured") if item == "E" and "eccentricity_omitted" in ws else ""
    return [with_unit(value, "mg") or omitted, with_unit(U_text, "mg")]


def results_table(ws: Worksheet, result: ComparatorResult) -> Table:
    head: list[Words] = [tr("Calibration item"), *(words for load in result.loads for words in (load.name, "U"))]
    rows = [
        [name, *(cell for load in result.loads for cell in _cells(ws, load, item))]
        for item, name in zip("RES", (REPEATABILITY, ECCENTRICITY, PARTIAL), strict=True)
    ]
    return Table(head, rows, "l" + "rr" * len(result.loads))


def _span(ws: Worksheet, name: str, unit: str) -> str:
    values = ws.numbers(f"air.{name}")
    ends = dict.fromkeys(plain(value) for value in (min(values), max(values))) if values else ()
    return with_unit(" – ".join(ends), unit)


def _notes(ws: Worksheet, result: ComparatorResult) -> list[Block]:
    ranges = result.instrument.ranges
    d_text = "; ".join(f"{mass_text(each.d_mg)} (≤ {mass_text(each.max_mg)})" for each in ranges)
    appearance = {"true": tr("met"), "false": tr("NOT MET")}.get(ws.text("preparation.appearance"), "")
    whole_range = "" if result.instrument.counterweights_mg else ws.shown("balance.max")
    small = dict.fromkeys(mass_text(load.small.mass_mg) for load in result.loads if load.partial.accepted)
    pairs: list[tuple[Words, Cell]] = [
        (tr("Maximum capacity"), ws.shown("balance.max")),
        (tr("Electronic range"), ws.shown("balance.electronic_range") or whole_range),
        (tr("Scale interval d"), d_text if len(ranges) > 1 else ws.shown("balance.d")),
        (tr("Appearance check"), appearance),
        (tr("Test loads"), joined([load.name for load in result.loads], "; ") if result.loads else ""),
        (tr("Small weight m_s"), "; ".join(small)),
        (tr("Cycle"), f"{result.cycle}, n = {'; '.join(dict.fromkeys(str(load.n) for load in result.loads))}"),
        (tr("Eccentricity omitted because"), ws.text("eccentricity_omitted")),
    ]
    return [Fields(pairs, 1), Paragraph(DEFINITION)]


def findings(ws: Worksheet, result: ComparatorResult) -> Findings:
    """There is no validity: the customer sets the interval (9)."""
    item: list[tuple[Words, Words]] = [(tr("Instrument"), ws.text("balance.name") or tr("Mass comparator"))]
    item += [(ws.kind(key).label, ws.text(key)) for key in ("balance.model", "balance.serial", "balance.maker")]
    standards = [
        Standard(ws.text(f"{key}.set"), ws.shown(f"{key}.class"), ws.text(f"{key}.certificate"), ws.text(f"{key}.due"))
        for key in standard_keys(ws)
    ]
    conditions: list[tuple[Words, Words]] = [
        (tr("Air temperature"), _span(ws, "temperature", "°C")),
        (tr("Relative humidity"), _span(ws, "humidity", "%")),
    ]
    return Findings(
        tr("Calibration certificate"),
        [pair for pair in item if pair[1]],
        tr("JJF 1326-2011, Calibration Specification for Mass Comparators"),
        standards,
        [pair for pair in conditions if pair[1]],
        [results_table(ws, result), *_notes(ws, result)],
        ws.text("date"),
        calibration=True,
    )
