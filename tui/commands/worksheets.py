"""The commands that evaluate, list and print records without opening a screen."""

import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.words import joined, tr
from masslab.io.station.certificates.revisions import pending_revisions
from masslab.io.store.folder import LAB_ID
from masslab.io.store.index import REVISION_DUE, Term
from masslab.tui.context import Context, Parsers, naming, print_data, print_json

if TYPE_CHECKING:
    from masslab.calc.evaluation.procedure import Evaluation


def _output(context: Context, evaluation: "Evaluation", result: Callable[[], object]) -> int:
    from masslab.calc.certificates.printouts import document_named

    given, store = context.arguments, context.station.store
    lab = store.load(LAB_ID).values if (given.pdf or given.document == "draft") and store.exists(LAB_ID) else {}
    whole = document_named(evaluation, given.document, lab) if given.pdf or not given.json else None
    if whole and evaluation.ws.record:
        from masslab.io.station.certificates.reading import with_departure

        whole = with_departure(context.station, evaluation, whole)
    if whole and given.pdf:
        from masslab.io.station.certificates.printed import write_pdf
        from masslab.io.station.printing import render_document

        write_pdf(given.pdf, render_document(whole, context.document_language.under(evaluation.ws.rules), lab))
    if given.json:
        print_json(result())
    elif whole:
        context.language = context.language.under(evaluation.ws.rules)
        context.show(replace(whole, lab=""))
    return 0


def _calc(context: Context) -> int:
    from masslab.io.files.worksheet_files import read_worksheet

    for unreadable in context.station.rulebooks.faults:
        context.warn(unreadable.message)
    with naming(context.arguments.file):
        evaluation = read_worksheet(context.arguments.file, context.station.rulebooks)
        if fault := evaluation.first_fault():
            raise fault
    return _output(context, evaluation, evaluation.to_json)


def _show(context: Context) -> int:
    record_id, operations = context.arguments.id, context.operations
    evaluation = operations.evaluation(record_id, whole=context.arguments.document != "record")
    status = _output(context, evaluation, lambda: operations.result(record_id))
    if evaluation.procedure.findings and not context.arguments.json:
        from masslab.io.station.certificates.issuing import obstacles_at

        for obstacle in obstacles_at(context.station, evaluation):
            print(f"[{obstacle.name}] {context.say(obstacle.text)}")
    return status


def _export(context: Context) -> int:
    from masslab.io.files.worksheet_files import worksheet_toml

    print_data(worksheet_toml(context.operations.evaluation(context.arguments.id).ws))
    return 0


def _list(context: Context) -> int:
    from masslab.calc.forms.document import Document, Table

    store, shelf, rows = context.station.store, context.arguments.shelf, []
    if store.root.is_dir():
        store.index.refresh([shelf])
        rows = store.index.rows(shelf, terms=[Term(word) for word in context.arguments.search.split()])
    due = pending_revisions(context.station, rows)
    if shelf == "certificates":
        from masslab.io.station.certificates.ledger import ledger_of

        rows = list(map(ledger_of(store).listed, rows))
    if context.arguments.json:
        sheets = {row.id: list(store.sheet_ids(row.id).values()) for row in rows if row.procedure == "job"}
        more = ({"sheets": sheets.get(row.id, []), "revision_due": due.get(row.id, False)} for row in rows)
        print_json(
            [row._asdict() | {"simulated": bool(row.simulated)} | own for row, own in zip(rows, more, strict=True)]
        )
        return 0
    rows = [row._replace(status=REVISION_DUE) if due.get(row.id) else row for row in rows]
    cells = [
        [
            row.id,
            CATALOGUE[row.procedure].brief if row.procedure else "",
            row.subject,
            row.customer,
            row.status_words,
        ]
        for row in rows
    ]
    context.show(
        Document("", [Table(["ID", tr("Method"), tr("Subject"), tr("Customer"), tr("Status")], cells, "rllll")])
    )
    return 0


def _workload(context: Context) -> int:
    from masslab.calc.forms.document import Document
    from masslab.calc.forms.periods import read_period
    from masslab.io.exchange.places import output_path, usual_name
    from masslab.io.exchange.workbooks import Tab, write_tabs
    from masslab.io.station.certificates.workload import workload_of

    given, station = context.arguments, context.station
    workload = workload_of(station, read_period(given.period or station.today()[:7]))
    if given.out:
        name = usual_name(f"work-{workload.period.name.replace('..', '_')}.xlsx", context.language)
        path = output_path(given.out, name, replace=given.force)
        write_tabs(path, [Tab(*sheet) for sheet in workload.sheets()], context.language)
        print(context.say(tr("Written to {path}", path=str(path))), file=sys.stderr if given.json else sys.stdout)
    if given.json:
        print_json(workload.to_json())
    elif not given.out:
        context.show(Document(joined([tr("Work done"), workload.period.name], ": "), workload.blocks()))
    return 0


def add_commands(parsers: Parsers) -> None:
    as_json, record_id = tr("print JSON"), tr("a record's ID, from masslab list")
    calc = parsers.command("calc", tr("evaluate a worksheet, and store nothing"), _calc)
    calc.argument("file", tr("a TOML or JSON worksheet"), type=Path, metavar="FILE")
    show = parsers.command("show", tr("evaluate a stored record"), _show).argument("id", record_id, metavar="ID")
    for command in (calc, show):
        command.argument("--json", as_json, action="store_true")
        command.argument("--pdf", tr("also write the raw record as a PDF"), type=Path, metavar="OUT")
        command.argument("--document", tr("another document than the raw record"), default="record", metavar="NAME")
    listing = parsers.command("list", tr("list the stored records"), _list)
    listing.argument("--json", as_json, action="store_true")
    listing.argument("--search", tr("only those that hold these words"), default="", metavar="WORDS")
    listing.argument("--shelf", tr("what to list"), choices=("records", "registers", "certificates"), default="records")
    counting = parsers.command("workload", tr("count a period's work by customer, class and verifier"), _workload)
    period = tr("such as 2026-03, 2026 or 2026-03-01..2026-03-15; this month if none is named")
    counting.argument("period", period, nargs="?", default="", metavar="PERIOD")
    counting.argument("--json", as_json, action="store_true")
    counting.argument("--out", tr("a CSV or xlsx file to write, or a folder for it"), type=Path, metavar="OUT")
    counting.argument("--force", tr("replace the file if it exists"), action="store_true")
    parsers.command("export", tr("print a record as a TOML worksheet"), _export).argument("id", record_id, metavar="ID")
