"""Results, budgets and registers as tables. Figures are unrounded, as in `masslab calc --json`."""

import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from masslab.calc.evaluation.budget import DISTRIBUTIONS
from masslab.calc.evaluation.catalogue import CATALOGUE, procedure_named
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import (
    CHECK_STATES,
    CHECKS_HEAD,
    SIMULATED,
    check_words,
    key_words,
    source_words,
    time_text,
)
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Field, Number, Quantity
from masslab.calc.forms.keys import pattern_of, positions_in
from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.read.members import heaviest_first, mark_of, members_of
from masslab.calc.registers.standard_certificates import certificates_of
from masslab.calc.rules.materials import BASES
from masslab.io.exchange.headings import heading_words
from masslab.io.exchange.imports import Report, unreported
from masslab.io.exchange.standard_sets import PER_WEIGHT, SHARED
from masslab.io.exchange.templates import usual_unit
from masslab.io.exchange.workbooks import Tab, Value
from masslab.io.station.station import Station
from masslab.io.store.disk import StoreError


def _in_mg(name: Words) -> Words:
    return symbols("{name} (mg)", name=name)


_HEADINGS: Mapping[str, Words] = {
    "id": tr("Mark"),
    "nominal_mg": _in_mg(tr("Nominal")),
    "indicated_difference_mg": _in_mg(tr("Indicated difference")),
    "buoyancy_mg": _in_mg(tr("Buoyancy")),
    "difference_mg": _in_mg(tr("Difference")),
    "correction_mg": _in_mg(tr("Correction")),
    "vacuum_correction_mg": _in_mg(tr("Vacuum correction")),
    "conventional_correction_mg": _in_mg(tr("Conventional correction")),
    "u_mg": _in_mg(tr("Standard uncertainty u")),
    "k": tr("Coverage factor k"),
    "U_mg": _in_mg(tr("Expanded uncertainty U")),
    "mpe_mg": _in_mg(tr("Maximum permissible error")),
    "lower_limit_mg": _in_mg(tr("Lower limit")),
    "upper_limit_mg": _in_mg(tr("Upper limit")),
    "verdict": tr("Verdict"),
    "basis": tr("Basis"),
    "volume_cm3": symbols("{name} (cm³)", name=tr("Volume")),
    "u_volume_cm3": symbols("{name} (cm³)", name=tr("u of volume")),
}
"""Any other result key is its own heading."""
_ABOUT = ("ID", tr("Method"), tr("Date"), tr("Customer"), tr("Status"))
_NOT_FIGURES = ("procedure", "simulated", "checks", "budgets", "warnings")
REGISTERS = ("standard-set", "balance", "customer", "person", "lab")


def _about(evaluation: Evaluation) -> list[Value]:
    """On every row, so that a draft's or a simulated figure cannot be copied out without its label."""
    ws, status = evaluation.ws, STATUSES[evaluation.summary.status]
    status = joined([status, SIMULATED]) if evaluation.simulated else status
    return [
        ws.record.id if ws.record else "",
        CATALOGUE[ws.procedure].brief,
        ws.text("date"),
        ws.text("customer"),
        status,
    ]


def _leaves(node: object, key: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, Mapping | list):
        for name, child in node.items() if isinstance(node, Mapping) else enumerate(node):
            yield from _leaves(child, f"{key}.{name}" if key else str(name))
    else:
        yield key, str(node).lower() if isinstance(node, bool) else node


def _figures(evaluation: Evaluation) -> dict[str, Any]:
    """None while the record's values contradict each other."""
    figures = {} if evaluation.result.problems else evaluation.to_json()
    return {key: value for key, value in figures.items() if key not in _NOT_FIGURES}


def _result_rows(evaluation: Evaluation) -> list[tuple[list[Value], dict[str, Value]]]:
    figures = _figures(evaluation)
    basis = {"basis": figures["basis"]} if figures.get("basis") else {}
    return [(_about(evaluation), basis | dict(_leaves(result))) for result in figures.get("results", ())]


def _results_tab(results: Sequence[tuple[list[Value], dict[str, Value]]]) -> Tab:
    present = dict.fromkeys(key for _, figures in results for key in figures)
    keys = list(dict.fromkeys([*(key for key in _HEADINGS if key in present), *present]))
    words: dict[str, Mapping[Any, Words]] = {"verdict": STATUSES, "basis": BASES}
    rows = [
        [*about, *(words.get(key, {}).get(figures.get(key), figures.get(key)) for key in keys)]
        for about, figures in results
    ]
    return Tab(tr("Results"), [*_ABOUT, *(_HEADINGS.get(key, key) for key in keys)], rows)


def results_tab(evaluation: Evaluation) -> Tab:
    """A row for each weight; for a record of another kind, a row for each figure."""
    return _results_tab(results) if (results := _result_rows(evaluation)) else _figures_tab(evaluation, tr("Results"))


def _figures_tab(evaluation: Evaluation, title: Words, without: str = "") -> Tab:
    figures, about = {key: value for key, value in _figures(evaluation).items() if key != without}, _about(evaluation)
    rows = [[*about, key, value] for key, value in _leaves(figures)]
    rows += [[*about, problem.key, problem.cause] for problem in evaluation.result.problems]
    return Tab(title, [*_ABOUT, tr("Key"), tr("Value")], rows)


def _dof(dof: float | None) -> Value:
    return dof if dof is None or math.isfinite(dof) else "∞"


def budgets_tab(evaluation: Evaluation) -> Tab:
    rows: list[list[Value]] = []
    about, results = _about(evaluation), [evaluation.result]
    if not evaluation.result.budgets:  # a job's are those of its sheets
        results = [sheet.result for sheet in evaluation.sheets.values()]
    for budget in (budget for result in results if not result.problems for budget in result.budgets):
        start: list[Value] = [about[0], about[-1], budget.title]
        for term in budget.terms:
            value = None if term.value is None else float(term.value)
            size = -term.contribution if term.subtracts and term.contribution else term.contribution
            given: list[Value] = [value, term.unit, DISTRIBUTIONS[term.distribution], term.divisor, term.sensitivity]
            rows.append([*start, term.source, *given, size, budget.unit, _dof(term.dof)])
        for (i, j), r in budget.correlations.items():
            pair = symbols("r({first}, {second})", first=budget.terms[i].source, second=budget.terms[j].source)
            rows.append([*start, pair, r])
        gap: list[Value] = [None] * 5
        rows.append([*start, tr("Combined standard uncertainty"), *gap, budget.u_c, budget.unit, _dof(budget.dof)])
        rows.append([*start, tr("Coverage factor k"), *gap, budget.k])
        rows.append([*start, tr("Expanded uncertainty U"), *gap, budget.U, budget.unit])
    head: list[Words] = ["ID", tr("Status"), tr("Subject"), tr("Source"), tr("Value"), tr("Unit"), tr("Distribution")]
    return Tab(tr("Budget"), [*head, tr("Divisor"), tr("Sensitivity c"), "|c|u", tr("Unit"), "ν"], rows)


def checks_tab(evaluation: Evaluation) -> Tab:
    rows = [[check_words(c), c.clause, c.value, c.limit, CHECK_STATES[c.passed]] for c in evaluation.result.checks]
    return Tab(tr("Checks"), CHECKS_HEAD, rows)


def _stored(kind: Field, text: str) -> Value:
    if not text or isinstance(kind, Quantity):
        return text
    return Decimal(text) if isinstance(kind, Number) else kind.shown(text)


def history_tab(evaluation: Evaluation) -> Tab:
    """Every entry of a record and of its sheets, the readings among them."""
    rows: list[list[Value]] = []
    for ws in (evaluation.ws, *(sheet.ws for sheet in evaluation.sheets.values())):
        record_id = ws.record.id if ws.record else ""
        for entry in ws.record.entries if ws.record else ():
            value = _stored(ws.schema.get(pattern_of(entry.key), Field("")), entry.value)
            what: list[Value] = [record_id, entry.key, key_words(ws.schema, entry.key), value]
            rows.append([*what, time_text(entry.at), entry.by, source_words(entry), entry.reason])
    head: list[Words] = ["ID", tr("Key"), tr("Item"), tr("Value"), tr("Time"), tr("By"), tr("Source"), tr("Reason")]
    return Tab(tr("History"), head, rows)


PARTS = {"results": results_tab, "budgets": budgets_tab, "checks": checks_tab, "history": history_tab}


def record_tabs(evaluation: Evaluation, part: str = "") -> list[Tab]:
    """One of PARTS, or everything with the results first."""
    if CATALOGUE[evaluation.ws.procedure].shelf == "registers":
        return [
            *([] if part == "history" else _register_tabs(evaluation.ws.procedure, [evaluation.ws])),
            history_tab(evaluation),
        ]
    if part:
        return [PARTS[part](evaluation)]
    others = [_figures_tab(evaluation, tr("Other figures"), "results")] if _result_rows(evaluation) else []
    return [*(make(evaluation) for make in PARTS.values()), *others]


def all_results_tabs(station: Station, report: Report = unreported) -> list[Tab]:
    """Every weight of every record, oldest first. A record that cannot be opened has a row that says so."""
    station.store.index.refresh(["records"])
    listed, results = station.store.index.rows("records"), []
    for done, row in enumerate(reversed(listed)):
        report(done, len(listed))
        try:
            results += _result_rows(station.evaluate(row.id))
        except StoreError:
            results.append(([row.id, "", "", "", tr("DAMAGED")], {}))
    return [_results_tab(results)]


def _number_in(ws: Worksheet, key: str, unit: str) -> Value:
    """A quantity as a number in its column's unit, with its own digits where that is its unit."""
    kind, (number, _, own_unit) = ws.kind(key), ws.text(key).partition(" ")
    if not (number and isinstance(kind, Quantity)):
        return _stored(kind, ws.text(key))
    return Decimal(number if own_unit == unit else plain(kind.number(ws.text(key)) / kind.dimension.units[unit], 15))


def _mg_in(text: str) -> Value:
    return Decimal(plain(parse_quantity(text, MASS), 15)) if text else ""


def _set_tabs(sets: Sequence[Worksheet]) -> list[Tab]:
    """In the layout that the import reads."""
    rows: list[list[Value]] = []
    past: list[list[Value]] = []
    for ws in sets:
        shared = [_stored(column.kind, ws.text(column.key)) for column in SHARED]
        for key in heaviest_first(members_of(ws, "weight")):
            own = {column.key: _number_in(ws, f"{key}.{column.key}", usual_unit(column)) for column in PER_WEIGHT}
            own |= {"id": mark_of(ws, key), "material": own["material"] or ws.shown("material")}
            rows.append([*shared, *own.values()])
            for each in certificates_of(ws, key):
                stated: list[Value] = [each.date, _mg_in(each.correction), BASES[each.basis]]
                past.append([ws.text("name"), mark_of(ws, key), *stated, _mg_in(each.counted)])
    head = [heading_words(column, usual_unit(column)) for column in (*SHARED, *PER_WEIGHT)]
    past_head = [tr("Standard set"), tr("Mark"), tr("Calibrated on"), _in_mg(tr("Correction"))]
    past_head += [tr("Basis"), _in_mg(tr("Counts in the history as"))]
    return [Tab(CATALOGUE["standard-set"].title, head, rows), Tab(tr("Earlier correction"), past_head, past)]


def _register_tabs(register: str, entries: Sequence[Worksheet]) -> list[Tab]:
    """A list, such as a balance's s by load, gets further columns, so that a CSV file holds it too."""
    if register == "standard-set":
        return _set_tabs(entries)
    schema = procedure_named(register).schema
    patterns = list(schema)
    listed = {key for ws in entries for key in ws.values if positions_in(key) and pattern_of(key) in schema}
    keys = [key for key in schema if key != "procedure" and "*" not in key]
    keys += sorted(listed, key=lambda key: (positions_in(key), patterns.index(pattern_of(key))))
    rows = [[_stored(ws.kind(key), ws.text(key)) for key in keys] for ws in entries]
    return [Tab(CATALOGUE[register].title, [key_words(schema, key) for key in keys], rows)]


def register_tabs(station: Station, registers: Sequence[str] = REGISTERS) -> list[Tab]:
    return [tab for name in registers for tab in _register_tabs(name, station.register(name)[::-1])]
