"""Results, budgets and registers as tables. Figures are unrounded, as in `masslab calc --json`."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from masslab.calc.certificates.as_issued import stored_checks, stored_words
from masslab.calc.certificates.statement import Figures
from masslab.calc.evaluation.budget import DISTRIBUTIONS
from masslab.calc.evaluation.catalogue import CATALOGUE, procedure_named
from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import (
    CHECK_STATES,
    CHECKS_HEAD,
    SIMULATED,
    check_words,
    clause_words,
    entry_words,
    key_words,
    source_words,
    time_text,
)
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check
from masslab.calc.forms.fields import Field, Number, Quantity
from masslab.calc.forms.keys import pattern_of, positions_in
from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.record import STATUSES, Record
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.calc.parts.read.members import heaviest_first, mark_of, members_of
from masslab.calc.registers.standard_certificates import certificates_of
from masslab.calc.rules.materials import BASES
from masslab.io.documents.figure_words import LEADING, figure_words, value_words
from masslab.io.exchange.headings import heading_words
from masslab.io.exchange.imports import Report, unreported
from masslab.io.exchange.standard_sets import PER_WEIGHT, SHARED
from masslab.io.exchange.templates import usual_unit
from masslab.io.exchange.workbooks import Tab, Value
from masslab.io.station.certificates.frozen import as_it_stands, frozen_of
from masslab.io.station.certificates.reading import departure
from masslab.io.station.station import Station
from masslab.io.store.disk import StoreError


def _in_mg(name: Words) -> Words:
    return symbols("{name} (mg)", name=name)


_ABOUT = ("ID", tr("Method"), tr("Date"), tr("Customer"), tr("Status"))
_NOT_FIGURES = ("procedure", "simulated", "checks", "budgets", "warnings")
REGISTERS = ("standard-set", "balance", "customer", "person", "lab", "room-instrument", "check-standard")


@dataclass(frozen=True)
class _Source:
    """What a record's tables are made of, whether it was evaluated now or issued earlier."""

    ws: Worksheet
    status: Words  # on every row, so that a draft's or a simulated figure cannot be copied out without its label
    figures: Figures
    problems: Sequence[InputError] = ()

    @property
    def about(self) -> list[Value]:
        ws = self.ws
        record_id = ws.record.id if ws.record else ""
        return [record_id, CATALOGUE[ws.procedure].brief, ws.text("date"), ws.text("customer"), self.status]


def _source(ws: Worksheet, result: Figures, labels: Sequence[Words], problems: Sequence[InputError] = ()) -> _Source:
    labels = [label for label in (*labels, SIMULATED if result["simulated"] else "") if label]
    figures = {key: value for key, value in result.items() if key not in _NOT_FIGURES}
    if ws.rules and figures.get("rules"):
        figures["rules"] = ws.rules.title
    return _Source(ws, joined(labels) if len(labels) > 1 else labels[0], figures, problems)


def _evaluated(evaluation: Evaluation, warning: Words = "") -> _Source:
    """With no figures while the record's values contradict each other."""
    problems = evaluation.result.problems
    result: Figures = {"simulated": evaluation.simulated} if problems else evaluation.to_json()
    if result.get("no_verdict"):
        result = {**result, "no_verdict": evaluation.result.withheld}  # in words that can still be translated
    return _source(evaluation.ws, result, [STATUSES[evaluation.summary.status], warning], problems)


def _as_it_stands(station: Station, evaluation: Evaluation) -> tuple[Evaluation, Words]:
    """With a warning if it was issued with other figures."""
    evaluation = as_it_stands(station, evaluation)
    return evaluation, departure(station, evaluation)


def _leaves(node: object, key: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, Mapping | list):
        for name, child in node.items() if isinstance(node, Mapping) else enumerate(node):
            yield from _leaves(child, f"{key}.{name}" if key else str(name))
    else:
        yield key, node


def _result_rows(source: _Source) -> list[tuple[list[Value], dict[str, Value]]]:
    figures = source.figures
    basis = {"basis": figures["basis"]} if figures.get("basis") else {}
    return [(source.about, basis | dict(_leaves(result))) for result in figures.get("results", ())]


def _results_tab(results: Sequence[tuple[list[Value], dict[str, Value]]]) -> Tab:
    present = dict.fromkeys(key for _, figures in results for key in figures)
    keys = list(dict.fromkeys([*(key for key in LEADING if key in present), *present]))
    rows = [[*about, *(value_words(key, figures.get(key)) for key in keys)] for about, figures in results]
    return Tab(tr("Results"), [*_ABOUT, *map(figure_words, keys)], rows)


def results_tab(evaluation: Evaluation) -> Tab:
    return _own_results_tab(_evaluated(evaluation))


def _own_results_tab(source: _Source) -> Tab:
    """A row for each weight; for a record of another kind, a row for each figure."""
    return _results_tab(results) if (results := _result_rows(source)) else _figures_tab(source, tr("Results"))


def _figures_tab(source: _Source, title: Words, without: str = "") -> Tab:
    figures = {key: value for key, value in source.figures.items() if key != without}
    rows = [[*source.about, figure_words(key), key, value_words(key, value)] for key, value in _leaves(figures)]
    rows += [
        [*source.about, key_words(source.ws.schema, problem.key), problem.key, problem.cause]
        for problem in source.problems
    ]
    return Tab(title, [*_ABOUT, tr("Item"), tr("Key"), tr("Value")], rows)


def _dof(dof: float | None) -> Value:
    return dof if dof is None or math.isfinite(dof) else "∞"


def _budgets(evaluation: Evaluation) -> list[Figures]:
    results = [evaluation.result]
    if not evaluation.result.budgets:  # a job's are those of its sheets
        results = [sheet.result for sheet in evaluation.sheets.values()]
    return [budget.figures() for result in results if not result.problems for budget in result.budgets]


def _stored_budget(budget: Figures) -> Figures:
    """JSON has null for infinite degrees of freedom."""
    terms = [t | {"source": stored_words(t["source"]), "dof": t["dof"] or math.inf} for t in budget["terms"]]
    return {**budget, "terms": terms, "dof": None if budget["u_c"] is None else budget["dof"] or math.inf}


def _budgets_tab(source: _Source, budgets: Sequence[Figures]) -> Tab:
    rows: list[list[Value]] = []
    for budget in budgets:
        start: list[Value] = [source.about[0], source.status, budget["title"]]
        terms, unit = budget["terms"], budget["unit"]
        for term in terms:
            value = None if term["value"] is None else float(term["value"])
            size = -term["contribution"] if term["subtracts"] and term["contribution"] else term["contribution"]
            given = [value, term["unit"], DISTRIBUTIONS[term["distribution"]], term["divisor"], term["sensitivity"]]
            rows.append([*start, term["source"], *given, size, unit, _dof(term["dof"])])
        for pair in budget["correlations"]:
            first, second = (terms[place]["source"] for place in pair["terms"])
            rows.append([*start, symbols("r({first}, {second})", first=first, second=second), pair["r"]])
        gap: list[Value] = [None] * 5
        rows.append([*start, tr("Combined standard uncertainty"), *gap, budget["u_c"], unit, _dof(budget["dof"])])
        rows.append([*start, tr("Coverage factor k"), *gap, budget["k"]])
        rows.append([*start, tr("Expanded uncertainty U"), *gap, budget["U"], unit])
    head: list[Words] = ["ID", tr("Status"), tr("Subject"), tr("Source"), tr("Value"), tr("Unit"), tr("Distribution")]
    return Tab(tr("Budget"), [*head, tr("Divisor"), tr("Sensitivity c"), "|c|u", tr("Unit"), "ν"], rows)


def _checks_tab(checks: Sequence[Check], label: Words) -> Tab:
    """A `label` gets a column of its own."""
    labels = [label] if label else []
    rows = [[check_words(c), clause_words(c.clause), c.value, c.limit, CHECK_STATES[c.passed], *labels] for c in checks]
    return Tab(tr("Checks"), [*CHECKS_HEAD, *(tr("Status") for _ in labels)], rows)


def _stored(kind: Field, text: str) -> Value:
    if not text or isinstance(kind, Quantity):
        return text
    return Decimal(text) if isinstance(kind, Number) else kind.shown(text)


def _history_tab(worksheets: Sequence[Worksheet]) -> Tab:
    """Every entry of a record and of its sheets, the readings among them."""
    rows: list[list[Value]] = []
    for ws in worksheets:
        record_id = ws.record.id if ws.record else ""
        for entry in ws.record.entries if ws.record else ():
            value = _stored(ws.schema.get(pattern_of(entry.key), Field("")), entry.value)
            value = entry_words(ws, entry) if isinstance(value, str) and entry.value else value
            what: list[Value] = [record_id, entry.key, key_words(ws.schema, entry.key), value]
            rows.append([*what, time_text(entry.at), entry.by, source_words(entry), entry.reason])
    head: list[Words] = ["ID", tr("Key"), tr("Item"), tr("Value"), tr("Time"), tr("By"), tr("Source"), tr("Reason")]
    return Tab(tr("History"), head, rows)


def _tabs(
    source: _Source, budgets: Sequence[Figures], checks: Tab, worksheets: Sequence[Worksheet], part: str
) -> list[Tab]:
    parts: dict[str, Callable[[], Tab]] = {
        "results": lambda: _own_results_tab(source),
        "budgets": lambda: _budgets_tab(source, budgets),
        "checks": lambda: checks,
        "history": lambda: _history_tab(worksheets),
    }
    if part:
        return [parts[part]()]
    others = [_figures_tab(source, tr("Other figures"), "results")] if _result_rows(source) else []
    return [*(make() for make in parts.values()), *others]


def record_tabs(evaluation: Evaluation, part: str = "", warning: Words = "") -> list[Tab]:
    """Its "results", "budgets", "checks" or "history", or everything with the results first."""
    worksheets = [evaluation.ws, *(sheet.ws for sheet in evaluation.sheets.values())]
    if CATALOGUE[evaluation.ws.procedure].shelf == "registers":
        own = [] if part == "history" else _register_tabs(evaluation.ws.procedure, worksheets)
        return [*own, _history_tab(worksheets)]
    checks = _checks_tab(evaluation.result.checks, warning)
    return _tabs(_evaluated(evaluation, warning), _budgets(evaluation), checks, worksheets, part)


def stored_record_tabs(station: Station, evaluation: Evaluation, part: str = "") -> list[Tab]:
    """The same, with every row marked if the record was issued with other figures."""
    evaluation, warning = _as_it_stands(station, evaluation)
    return record_tabs(evaluation, part, warning)


def certificate_tabs(certificate: Record, part: str = "") -> list[Tab]:
    """The record as it was issued: from its stored result, unless this release gives the very same."""
    frozen = frozen_of(certificate)
    if evaluation := frozen.reproduced():
        return record_tabs(evaluation, part)
    result = frozen.result
    label = tr("{number} as issued by masslab {program}", number=frozen.imprint.number, program=frozen.program)
    worksheets = [evaluate_record(record, {}).ws for record in frozen.records.values()]
    budgets, checks = [_stored_budget(each) for each in result["budgets"]], _checks_tab(stored_checks(result), label)
    return _tabs(_source(frozen.worksheet, result, [label]), budgets, checks, worksheets, part)


def all_results_tabs(station: Station, report: Report = unreported) -> list[Tab]:
    """Every weight of every record, oldest first. A record that cannot be opened has a row that says so."""
    station.store.index.refresh(["records"])
    listed, results = station.store.index.rows("records"), []
    for done, row in enumerate(reversed(listed)):
        report(done, len(listed))
        try:
            results += _result_rows(_evaluated(*_as_it_stands(station, station.evaluate(row.id))))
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
