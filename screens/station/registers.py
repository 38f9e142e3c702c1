"""The registers: the lab, its people, customers, balances, standard sets and rules."""

from collections.abc import Sequence
from functools import partial

from masslab.calc.evaluation.catalogue import CATALOGUE, names_on, procedure_named
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.store.disk import StoreError
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import begin, open_record, open_rules
from masslab.screens.station.record_list import RecordList

_COLUMNS = {
    "person": ("role", "licence"),
    "customer": ("address", "contact"),
    "balance": ("max", "d", "repeatability"),
    "standard-set": ("class", "range", "due"),
    "room-instrument": ("certificate", "due"),
    "check-standard": ("test.0.nominal", "balance.name"),
}


def _state(evaluation: Evaluation, today: str) -> Words:
    """From the entry itself: the status that is stored with it is that of the program which last saved it."""
    if evaluation.status == "retired":
        return STATUSES["retired"]
    if evaluation.ws.text("due", today) < today:
        return tr("expired")
    return "" if evaluation.complete else tr("incomplete")


class Register(RecordList):
    empty = tr("This register is empty. Press n to add an entry.")

    def __init__(self, desk: Desk, procedure: str) -> None:
        super().__init__(desk, "registers", procedure)
        known = procedure_named(procedure)
        self.help = known.help
        self.head = [*(known.schema[pattern_of(key)].label for key in ("name", *_COLUMNS[procedure])), ""]
        self._cells: dict[object, Sequence[Words]] = {}

    def title(self) -> Words:
        return CATALOGUE[self._procedure].title

    def resumed(self) -> None:
        self._cells.clear()
        super().resumed()

    def cells(self, position: int) -> Sequence[Words]:
        row, columns = self.rows[position], _COLUMNS[self._procedure]
        if row not in self._cells:
            try:
                evaluation = self.desk.station.evaluate(row.id)
                shown = [evaluation.ws.shown(key) for key in columns]
                self._cells[row] = [row.subject, *shown, _state(evaluation, self.desk.station.today())]
            except StoreError:
                self._cells[row] = [row.subject, *[""] * len(columns), tr("DAMAGED")]
        return self._cells[row]

    def actions(self) -> list[Action]:
        return [Action(keys.NEW, tr("New"), partial(begin, self.desk, self._procedure)), *super().actions()]


def open_register(desk: Desk, procedure: str) -> None:
    """An empty register goes straight to its first entry, and the lab has only one."""
    desk.station.store.index.refresh(["registers"])
    rows = desk.station.store.index.rows("registers", procedure=procedure, limit=1)
    if procedure != "lab":
        desk.open(Register(desk, procedure))
    if not rows:
        begin(desk, procedure)
    elif procedure == "lab":
        open_record(desk, rows[0].id)


class Registers(Menu):
    stays = True

    def __init__(self, desk: Desk) -> None:
        items = [Item(CATALOGUE[name].title, partial(open_register, desk, name)) for name in names_on("registers")]
        super().__init__(desk, tr("Registers"), [*items, Item(tr("Rules and their values"), partial(open_rules, desk))])
        self.resumed()

    def resumed(self) -> None:
        self._names = [self._summary(name) for name in names_on("registers")]
        self._names.append(self._rules_summary())

    def _rules_summary(self) -> Words:
        rulebooks = self.desk.station.rulebooks
        usual = rulebooks.get(self.desk.station.lab().get("rules", ""))
        if usual is None:
            return ", ".join(rulebooks)
        return joined([tr("NOT CONFIRMED"), usual.title], ": ") if usual.awaits_confirmation else usual.title

    def _summary(self, procedure: str) -> Words:
        """The lab has no list of entries to show its state."""
        station = self.desk.station
        names = ", ".join(station.names(procedure)[:20])
        labs = station.register("lab") if procedure == "lab" else []
        if any(lab.record and not station.evaluate(lab.record.id).complete for lab in labs):
            return joined([tr("incomplete"), names], ": ")
        return names

    def cells(self, position: int) -> Sequence[Words]:
        return [*super().cells(position)[:2], self._names[position]]


def open_registers(desk: Desk) -> None:
    desk.open(Registers(desk))
