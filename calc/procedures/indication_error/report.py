"""The report for the balance's owner: the result and what it rests on, without the readings."""

from collections.abc import Sequence

from masslab.calc.evaluation.budget_table import budget_blocks
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import checks_table, warning_blocks, watermarks_of
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import (
    RESULTS,
    Block,
    Cell,
    Document,
    Fields,
    Heading,
    Need,
    Paragraph,
    Signatures,
    Table,
)
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.weights import STANDARD
from masslab.calc.parts.weights import Weight
from masslab.calc.procedures.indication_error.compute import IndicationResult
from masslab.calc.procedures.indication_error.form import division_form, instrument_pairs, results_table

_DETAILS = ("nominal", "set", "class", "certificate", "due")  # of a standard, after its mark


def report(evaluation: Evaluation) -> Document:
    ws, result = evaluation.ws, evaluation.result
    assert isinstance(result, IndicationResult)
    definition = tr(
        "Δm is the mean of {count} readings: the indication less the conventional mass of the load.",
        count=len(result.errors_mg),
    )
    blocks: list[Block] = [
        Fields([*instrument_pairs(ws), (tr("Date"), ws.text("date"))]),
        Heading(tr("Standard")),
        _standards_table(ws, result.inputs.standards),
        RESULTS,
        results_table(result),
        Paragraph(definition),
        *(division_form(ws, result) if ws.table("division") else []),
        *warning_blocks(evaluation),
    ]
    if unmet := [check for check in result.checks if check.passed is False]:
        blocks.append(checks_table(unmet))
    if not result.problems:
        blocks += budget_blocks(result.budget)
    blocks.append(Fields([ws.pair("note", Need.OPTIONAL)], 1))
    blocks.append(Signatures([(tr("Measured by"), ws.text("operator")), (tr("Checked by"), "")]))
    number = ws.record.id if ws.record else ""
    return Document(tr("Report: indication error of a balance"), blocks, number, watermarks=watermarks_of(evaluation))


def _standards_table(ws: Worksheet, standards: Sequence[Weight]) -> Table:
    head = [STANDARD[name].label for name in ("id", *_DETAILS)]
    rows: list[list[Cell]] = []
    for weight in standards:
        details = [ws.shown(f"{weight.key}.{name}") for name in _DETAILS]
        rows.append([weight.name, *details])
    return Table(head, rows, "lrllll")
