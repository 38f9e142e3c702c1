"""The comparator's sheet, which is also its raw record (JJF 1326-2011, appendix C)."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Medium, Need, Paragraph, Table
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.rounding import fixed, mass_text, plain
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.form.series import Loading, cycle_rows, cycles_table, rejections_form
from masslab.calc.parts.series import Cycle, Series
from masslab.calc.procedures.comparator.certificate import DEFINITION, results_table
from masslab.calc.procedures.comparator.compute import ComparatorResult
from masslab.calc.procedures.comparator.form.instrument import instrument_form
from masslab.calc.procedures.comparator.form.particulars import particulars_form
from masslab.calc.procedures.comparator.form.setup import setup_form
from masslab.calc.procedures.comparator.inputs import Inputs, Load
from masslab.calc.procedures.comparator.loads import LoadResult
from masslab.calc.procedures.comparator.names import CENTRE, ECCENTRICITY, ONE_WEIGHT, POSITIONS
from masslab.calc.procedures.comparator.read import read_eccentricity_cycle
from masslab.calc.procedures.comparator.working import (
    Stated,
    stated_eccentricity,
    stated_partial_error,
    stated_repeatability,
)


def form(ws: Worksheet, result: ComparatorResult) -> list[Block]:
    blocks = [*instrument_form(ws, result.inputs.instrument), *setup_form(ws, result)]
    blocks += particulars_form(ws, result.inputs, Medium.PAPER)
    for measured in result.measured:
        blocks += _repeatability(ws, result.inputs, measured)
        blocks += _eccentricity(ws, measured)
        blocks += _partial(ws, measured)
    blocks += rejections_form(ws, result.series)
    if result.budgets and not result.problems:
        blocks += [RESULTS, results_table(result), Paragraph(DEFINITION)]
    return [*blocks, Fields([ws.pair("note", Need.OPTIONAL)], 1), *particulars_form(ws, result.inputs, Medium.SHEET)]


def subject(ws: Worksheet) -> str:
    parts = (ws.text(f"balance.{name}") for name in ("name", "model", "serial"))
    return " ".join(dict.fromkeys(filter(None, parts))) or ws.text("balance.max")


def follow(ws: Worksheet, key: str) -> Mapping[str, str]:
    if ".eccentricity." in key:
        # The first reading fixes the cycle, or three readings out of four would pass for a whole one.
        before = replace(ws, values={other: value for other, value in ws.values.items() if other != key})
        return {"eccentricity_cycle": read_eccentricity_cycle(before)}
    if key.endswith("small_weight.mass"):
        # A mass that is typed over one from the register is another weight's.
        return {key.removesuffix("mass") + "nominal": ""}
    if ws.record and key.endswith((".load", "weight_a.id", "weight_b.id")):
        # So is what the register gave for a load that is typed over, or for its weight.
        stale = key.removesuffix("id") if key.endswith("id") else key.removesuffix("load") + "weight_"
        picked = (other for other, entry in ws.record.latest.items() if entry.source == "register")
        return {other: "" for other in picked if other.startswith(stale)}
    return {}


def _repeatability(ws: Worksheet, inputs: Inputs, measured: LoadResult) -> list[Block]:
    load = measured.load
    series = load.repeatability
    rows = cycle_rows(ws, series, _repeatability_loadings(inputs, load))
    if not rows:
        return []
    blocks = [Heading(series.title), *_tables(ws, load, [series], rows)]
    if measured.s_mg is not None:
        stated = stated_repeatability(measured)
        scatter = f"n = {load.n}   s = {fixed(measured.s_mg, series.places + 1)} mg   h = {measured.h}"
        blocks.append(_summary([scatter, symbols("h·s = {value} mg", value=stated.value)], "U_R", stated))
    if measured.certified_difference_mg is not None and (mean_mg := series.mean_mg()) is not None:
        found, certified = (
            fixed(mg, series.places + 1, signed=True) for mg in (mean_mg, measured.certified_difference_mg)
        )
        compared = tr(
            "mean ΔI = {found} mg; K_B − K_A = {certified} mg, buoyancy aside", found=found, certified=certified
        )
        blocks.append(Paragraph(compared))
    return blocks


def _repeatability_loadings(inputs: Inputs, load: Load) -> list[Loading]:
    series, mass = load.repeatability, mass_text(load.load_mg)
    if inputs.cycle in ONE_WEIGHT:
        again = Loading(tr("lift the weight ({mass}) and set it down again", mass=mass), load.load_mg)
        return _loadings(series, again, again)

    def weight(letter: str) -> Loading:
        return Loading(tr("weight {letter} ({mass})", letter=letter, mass=mass), load.load_mg)

    if inputs.resolution == "empty-pan":
        return _loadings(series, Loading(tr("empty pan"), Fraction(0)), weight("B"))
    return _loadings(series, weight("A"), weight("B"))


def _eccentricity(ws: Worksheet, measured: LoadResult) -> list[Block]:
    load = measured.load

    def placed(where: Words) -> Loading:
        return Loading(tr("{mass} at the {where}", mass=mass_text(load.load_mg), where=where), load.load_mg)

    rows = []
    for position, series in load.eccentricity.items():
        where = POSITIONS[position]
        rows += cycle_rows(ws, series, _loadings(series, placed(CENTRE), placed(where)), where)
    if not rows:
        return []
    blocks = [Heading(joined([load.name, ECCENTRICITY])), *_tables(ws, load, list(load.eccentricity.values()), rows)]
    if measured.worst_position:
        stated = stated_eccentricity(measured)
        worst = tr("largest |ΔI| = {value} mg, {where}", value=stated.value, where=POSITIONS[measured.worst_position])
        blocks.append(_summary([worst], "U_E", stated))
    return blocks


def _partial(ws: Worksheet, measured: LoadResult) -> list[Block]:
    load = measured.load
    series, mass = load.partial, mass_text(load.load_mg)
    alone = Loading(tr("{mass} alone", mass=mass), load.load_mg)
    advice = tr("{mass} with the small weight {small}", mass=mass, small=mass_text(load.small.nominal_mg))
    with_small = Loading(advice, known_sum([load.load_mg, load.small.mass_mg]))
    rows = cycle_rows(ws, series, _loadings(series, alone, with_small))
    if not rows:
        return []
    blocks = [Heading(series.title), *_tables(ws, load, [series], rows)]
    if measured.partial_error_mg is not None:
        stated = stated_partial_error(measured)
        small = symbols("m_s = {mass}", mass=mass_text(load.small.mass_mg, "mg"))
        blocks.append(_summary([small, tr("mean ΔI − m_s = {value} mg", value=stated.value)], "U_S", stated))
    return blocks


def _loadings(series: Series, reference: Loading, other: Loading) -> list[Loading]:
    """A cycle begins and ends with its reference."""
    middle = [other for _ in series.pattern.loads[1:-1]]
    return [reference, *middle, reference]


def _tables(ws: Worksheet, load: Load, all_series: Sequence[Series], rows: Sequence[Sequence[Cell]]) -> list[Block]:
    """One for the screen, and one for paper that also gives each difference in scale intervals, as appendix C does."""
    table = cycles_table(ws, all_series[0], rows)
    cycles = [cycle for series in all_series for cycle in series.cycles]
    column = 1 + len(all_series[0].pattern.loads)  # after the label and the readings
    head = [*table.head[:column], "ΔI/d", *table.head[column:]]
    wider = [
        [*row[:column], _in_intervals(cycle, load.d_mg), *row[column:]]
        for row, cycle in zip(table.rows, cycles, strict=True)
    ]
    return [replace(table, medium=Medium.SCREEN), Table(head, wider, table.align + "r", medium=Medium.PDF)]


def _in_intervals(cycle: Cycle, d_mg: Fraction | None) -> str:
    if cycle.rejection or not cycle.differences_mg or not d_mg:
        return ""
    return plain(cycle.differences_mg[0] / d_mg, 2, signed=True)


def _summary(figures: Sequence[Words], U_symbol: str, stated: Stated) -> Paragraph:
    """The line under a table. It ends with U, once that is known."""
    parts = list(figures)
    if stated.U:
        parts.append(symbols(f"{U_symbol} = {{U}} mg", U=stated.U))
    return Paragraph(joined(parts, "   "))
