"""The menus for import, export and backup. The work behind them is imported only when it is chosen."""

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.words import Words, tr
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action

if TYPE_CHECKING:
    from masslab.io.station.draft import Draft
    from masslab.screens.kit.desk import Desk


def _later(module: str, function: str, *arguments: object) -> Callable[[], object]:
    return lambda: getattr(import_module(f"masslab.screens.station.data_{module}"), function)(*arguments)


def _menu(desk: "Desk", title: Words, *items: Item) -> Item:
    return Item(title, lambda: desk.open(Menu(desk, title, items)))


def open_data(desk: "Desk") -> None:
    templates = _menu(
        desk,
        tr("Blank templates"),
        Item(tr("Standard set"), _later("sheets", "save_set_template", desk)),
        Item(tr("A customer's weights"), _later("sheets", "save_job_template", desk)),
        Item(tr("Rows of readings"), _later("sheets", "save_readings_template", desk, None)),
    )
    items = [
        Item(tr("Import standard sets"), _later("sheets", "import_sets", desk), remark="CSV, xlsx"),
        Item(tr("Import a customer's weights as a job"), _later("sheets", "import_job", desk), remark="CSV, xlsx"),
        Item(tr("Import readings into a draft"), _later("sheets", "choose_draft", desk), remark="CSV, xlsx"),
        templates,
        Item(tr("Export the results of all records"), _later("sheets", "export_results", desk), remark="CSV, xlsx"),
        Item(tr("Export registers"), _later("sheets", "export_registers", desk), remark="CSV, xlsx"),
        Item(tr("Back up the whole station"), _later("backups", "back_up", desk, ""), "b"),
        Item(tr("Restore or merge a backup"), _later("backups", "choose_backup", desk)),
        Item(tr("Check every stored file"), _later("backups", "check", desk)),
    ]
    desk.open(Menu(desk, tr("Import, export, backup"), items))


def data_actions(desk: "Desk", draft: "Draft") -> list[Action]:
    """For the screen of one record."""

    def export(label: Words, suffix: str, part: str = "") -> Item:
        return Item(label, _later("sheets", "export_record", desk, draft, suffix, part))

    def open_menu() -> None:
        items = [export(tr("Export everything to a workbook"), ".xlsx")]
        if CATALOGUE[draft.record.procedure].shelf == "registers":
            items.append(export(tr("Export to CSV"), ".csv"))
        else:
            items.append(export(tr("Export the results to CSV"), ".csv", "results"))
            items.append(export(tr("Export the budgets to CSV"), ".csv", "budgets"))
        if draft.stored:
            items.append(
                Item(
                    tr("Back up, with all that it refers to"), _later("backups", "back_up", desk, draft.record.id), "b"
                )
            )
        if any(slot.is_reading for slot in draft.evaluation.slots.values()):
            items.append(Item(tr("Import readings"), _later("sheets", "import_readings", desk, draft)))
            items.append(Item(tr("Template for its readings"), _later("sheets", "save_readings_template", desk, draft)))
        desk.open(Menu(desk, tr("Import, export, backup"), items))

    return [Action(keys.DATA, tr("Import, export, backup"), open_menu)]
