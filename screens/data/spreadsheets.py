"""Importing and exporting spreadsheets on screen."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.io.exchange import exports, templates
from masslab.io.exchange.importing.columns import JOB_LAYOUT, SET_LAYOUT
from masslab.io.exchange.imports import Import, Report
from masslab.io.exchange.readings import LAYOUT, plan_readings
from masslab.io.exchange.spreadsheets.questions import Answers
from masslab.io.exchange.standard_sets import plan_sets
from masslab.io.exchange.weight_lists import plan_job
from masslab.io.exchange.workbooks import SUFFIXES, Tab, check_suffix, write_tabs
from masslab.io.station.draft import Draft
from masslab.screens.data.dialogs import ask_output
from masslab.screens.data.importing import Importing
from masslab.screens.kit.dialogs import Item, Menu, Progress
from masslab.screens.kit.lines import GOOD
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import open_draft

_LISTED_DRAFTS = 200


def import_sets(desk: Desk) -> None:
    about = tr(
        "One weight a row, under headings such as Nominal (g), Mark, Correction (mg), U (mg) and Volume (cm³). A new "
        "certificate for a set in the register keeps the old corrections as history. A preview comes first."
    )

    def plan(path: Path, sheet: str, _: Report, answers: Answers) -> Import:
        return plan_sets(desk.station, path, sheet, answers=answers)

    Importing(desk, tr("Import standard sets"), about, SET_LAYOUT, plan).begin()


def import_job(desk: Desk) -> None:
    about = tr("One weight a row, under headings such as Nominal (g), Mark and Material. A preview comes first.")

    def plan(path: Path, sheet: str, _: Report, answers: Answers) -> Import:
        return plan_job(desk.station, path, sheet, answers)

    Importing(desk, tr("Import a customer's weights as a job"), about, JOB_LAYOUT, plan).begin()


def import_readings(desk: Desk, draft: Draft) -> None:
    about = tr(
        "One column of readings in the order of the sheet, or rows under l1 to l4, left and right, or cycles under "
        "A B B A. Readings already on the sheet are never replaced. A preview comes first."
    )

    def plan(path: Path, sheet: str, report: Report, answers: Answers) -> Import:
        return plan_readings(desk.station, draft.record, path, sheet, report, answers)

    Importing(desk, tr("Import readings"), about, LAYOUT, plan, draft).begin()


def choose_draft(desk: Desk) -> None:
    def chosen(record_id: str) -> None:
        draft = desk.station.open(record_id)
        open_draft(desk, draft)
        import_readings(desk, draft)

    rows = desk.station.store.index.rows("records", limit=_LISTED_DRAFTS)
    items = [
        Item(
            joined([CATALOGUE[row.procedure].brief, row.subject], "  "),
            partial(chosen, row.id),
            remark=row.updated[:10],
        )
        for row in rows
        if row.status == "draft" and row.procedure != "job"
    ]
    if not items:
        raise InputError(tr("There is no draft. Set up a record or open a job's sheet, and press d there."))
    desk.open(Menu(desk, tr("Which draft takes the readings?"), items))


def _export(
    desk: Desk, title: Words, name: str, make: Callable[[Report], Sequence[Tab]], *, either: bool = True
) -> None:
    def write(path: Path) -> None:
        def work(report: Report) -> None:
            tabs = make(report)
            report(1, 1)
            write_tabs(path, tabs, desk.language)

        check_suffix(path, SUFFIXES if either else [Path(name).suffix])
        desk.open(Progress(desk, title, work, lambda _: desk.top.tell(tr("Written to {path}", path=str(path)), GOOD)))

    ask_output(desk, title, tr("A name that ends in .csv gives a CSV file.") if either else "", name, write)


def save_set_template(desk: Desk) -> None:
    _export(desk, tr("Blank templates"), "standards-template.xlsx", lambda _: [templates.set_template()])


def save_job_template(desk: Desk) -> None:
    _export(desk, tr("Blank templates"), "weights-template.xlsx", lambda _: [templates.job_template()])


def save_readings_template(desk: Desk, draft: Draft | None) -> None:
    tab = templates.readings_template(draft.evaluation if draft else None)
    _export(desk, tr("Blank templates"), f"{draft.record.id if draft else 'readings'}-template.xlsx", lambda _: [tab])


def export_results(desk: Desk) -> None:
    name = f"results-{desk.station.today()}.xlsx"
    _export(desk, tr("Export the results of all records"), name, partial(exports.all_results_tabs, desk.station))


def export_registers(desk: Desk) -> None:
    def item(label: Words, stem: str, registers: Sequence[str]) -> Item:
        def make(_: Report) -> Sequence[Tab]:
            return exports.register_tabs(desk.station, registers)

        name = f"{stem}-{desk.station.today()}.xlsx"
        return Item(label, partial(_export, desk, label, name, make, either=len(registers) == 1))

    items = [item(CATALOGUE[name].title, name, [name]) for name in exports.REGISTERS]
    desk.open(
        Menu(desk, tr("Export registers"), [item(tr("All, in one workbook"), "registers", exports.REGISTERS), *items])
    )


def export_record(desk: Desk, draft: Draft, suffix: str, part: str) -> None:
    evaluation, name = draft.evaluation, "-".join(filter(None, (draft.record.id, part))) + suffix
    _export(
        desk, tr("Export"), name, lambda _: exports.stored_record_tabs(desk.station, evaluation, part), either=False
    )
