"""The menus for import, export and backup."""

from functools import partial

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.words import Words, tr
from masslab.io.station.draft import Draft
from masslab.screens.data import backups, spreadsheets, workload
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.screen import Desk


def _menu(desk: Desk, title: Words, *items: Item) -> Item:
    return Item(title, lambda: desk.open(Menu(desk, title, items)))


def open_data(desk: Desk) -> None:
    templates = _menu(
        desk,
        tr("Blank templates"),
        Item(tr("Standard set"), partial(spreadsheets.save_set_template, desk)),
        Item(tr("A customer's weights"), partial(spreadsheets.save_job_template, desk)),
        Item(tr("Rows of readings"), partial(spreadsheets.save_readings_template, desk, None)),
    )
    items = [
        Item(tr("Import standard sets"), partial(spreadsheets.import_sets, desk), remark="CSV, xlsx"),
        Item(tr("Import a customer's weights as a job"), partial(spreadsheets.import_job, desk), remark="CSV, xlsx"),
        Item(tr("Import readings into a draft"), partial(spreadsheets.choose_draft, desk), remark="CSV, xlsx"),
        templates,
        Item(tr("Export the results of all records"), partial(spreadsheets.export_results, desk), remark="CSV, xlsx"),
        Item(tr("Export registers"), partial(spreadsheets.export_registers, desk), remark="CSV, xlsx"),
        Item(tr("Back up the whole station"), partial(backups.back_up, desk, ""), "b"),
        Item(tr("Restore or merge a backup"), partial(backups.choose_backup, desk)),
        Item(tr("Check every stored file"), partial(backups.check, desk)),
        Item(tr("Count and export a period's work"), partial(workload.open_workload, desk), remark="CSV, xlsx"),
    ]
    desk.open(Menu(desk, tr("Import, export, backup"), items))


def open_record_data(desk: Desk, draft: Draft) -> None:
    """For the screen of one record."""

    def export(label: Words, suffix: str, part: str = "") -> Item:
        return Item(label, partial(spreadsheets.export_record, desk, draft, suffix, part))

    items = [export(tr("Export everything to a workbook"), ".xlsx")]
    if CATALOGUE[draft.record.procedure].shelf == "registers":
        items.append(export(tr("Export to CSV"), ".csv"))
    else:
        items.append(export(tr("Export the results to CSV"), ".csv", "results"))
        items.append(export(tr("Export the budgets to CSV"), ".csv", "budgets"))
    if draft.stored:
        back_up = partial(backups.back_up, desk, draft.record.id)
        items.append(Item(tr("Back up, with all that it refers to"), back_up, "b"))
    if any(slot.is_reading for slot in draft.evaluation.slots.values()):
        items.append(Item(tr("Import readings"), partial(spreadsheets.import_readings, desk, draft)))
        items.append(Item(tr("Template for its readings"), partial(spreadsheets.save_readings_template, desk, draft)))
    desk.open(Menu(desk, tr("Import, export, backup"), items))
