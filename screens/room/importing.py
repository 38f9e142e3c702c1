"""A logger's file into the room's log: its instrument, whatever the file leaves open, and a preview."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.words import InputError, MasslabError, Words, joined, tr
from masslab.calc.parts.read.instruments import ROLES
from masslab.calc.registers.room.instrument import roles_of
from masslab.io.exchange.grids import READ_SUFFIXES
from masslab.io.exchange.loggers.columns import NONE, ColumnError
from masslab.io.exchange.loggers.importing import LogImport, read_log_file, store_log, withdraw_log
from masslab.io.exchange.loggers.moments import ORDERS, AmbiguousDatesError
from masslab.screens.data.dialogs import Preview, ask_input
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask, Item, Menu, Progress
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD
from masslab.screens.kit.screen import Desk

TITLE = tr("Import a logger's file")


class _Import:
    def __init__(self, desk: Desk, entry: Worksheet, path: Path, choices: Mapping[str, str]) -> None:
        self._desk, self._entry, self._path, self._choices = desk, entry, path, choices

    def start(self) -> None:
        def read(report: Callable[[int, int], None]) -> LogImport | InputError:
            try:
                return read_log_file(self._desk.station, self._path, self._entry, self._choices, report)
            except (ColumnError, AmbiguousDatesError) as question:
                return question
            except InputError as error:
                raise MasslabError(joined([self._path.name, error.cause], ": ")) from None

        self._desk.open(Progress(self._desk, TITLE, read, self._read))

    def _again(self, key: str, choice: str) -> None:
        _Import(self._desk, self._entry, self._path, {**self._choices, key: choice}).start()

    def _read(self, found: LogImport | InputError) -> None:
        if isinstance(found, AmbiguousDatesError):
            items = [Item(ORDERS[order], partial(self._again, "dates", order)) for order in found.orders]
            self._desk.open(Menu(self._desk, joined([TITLE, found.cause], ": "), items))
        elif isinstance(found, InputError):
            self._ask_column(found.key, found.cause)
        else:
            actions = [Action(keys.EDIT, tr("Columns"), partial(self._offer_changes, found))]
            if found.new < found.count:
                actions.append(Action(keys.REJECT, tr("Take it out of the log"), partial(self._withdraw, found)))
            self._desk.open(Preview(self._desk, TITLE, found.blocks(), partial(self._store, found), actions))

    def _ask_column(self, quantity: str, explanation: Words) -> None:
        question = tr(
            "{what}: its column's letter, and its unit if the heading has none. {none} leaves it out",
            what=ROLES[quantity].value.label,
            none=NONE,
        )
        self._desk.open(Ask(self._desk, TITLE, question, partial(self._again, quantity), explanation=explanation))

    def _offer_changes(self, found: LogImport) -> None:
        self._desk.close()
        columns = "\n".join(map(found.layout.name, found.layout.numeric))
        items = [
            Item(role.value.label, partial(self._ask_column, role.quantity, columns)) for role in roles_of(self._entry)
        ]
        items += [
            Item(joined([tr("Workbook sheet"), name], " "), partial(self._again, "sheet", name))
            for name in found.other_sheets
        ]
        self._desk.open(Menu(self._desk, tr("Columns"), items))

    def _withdraw(self, found: LogImport) -> None:
        def withdrawn(count: int) -> None:
            self._desk.close()
            self._desk.top.tell(tr("{count} rows are taken out of the log, and kept in set-aside.", count=count), GOOD)

        self._desk.open(Progress(self._desk, TITLE, lambda _: withdraw_log(self._desk.station, found), withdrawn))

    def _store(self, found: LogImport) -> None:
        def stored(count: int) -> None:
            self._desk.close()
            self._desk.top.tell(
                tr("{count} rows are added to the log of {name}.", count=count, name=self._entry.text("name")), GOOD
            )

        self._desk.open(Progress(self._desk, TITLE, partial(store_log, self._desk.station, found), stored))


def import_log(desk: Desk) -> None:
    def ask_file(entry: Worksheet) -> None:
        about = tr(
            "The export of {name}, as CSV or xlsx: a row for each time, with its values.", name=entry.text("name")
        )
        ask_input(desk, TITLE, about, READ_SUFFIXES, lambda path: _Import(desk, entry, path, {}).start())

    entries = [entry for entry in desk.station.register("room-instrument") if roles_of(entry)]
    if not entries:
        raise MasslabError(tr("Add the logger to the register of room instruments first (r)."))
    if len(entries) == 1:
        return ask_file(entries[0])
    items = [Item(entry.text("name"), partial(ask_file, entry), remark=entry.shown("kind")) for entry in entries]
    return desk.open(Menu(desk, tr("Which instrument wrote the file?"), items))
