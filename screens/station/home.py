"""The home screen: the lab's records, newest first, and the way to everything else."""

from collections.abc import Sequence
from functools import partial

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import Words, tr
from masslab.io.station.certificates.revisions import pending_revisions
from masslab.io.store.index import REVISION_DUE
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Menu
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import LABEL, Line, Span, paragraph_lines
from masslab.screens.kit.screen import Desk
from masslab.screens.navigation import (
    ask_operator,
    method_items,
    open_certificates,
    open_control,
    open_data,
    open_due,
    open_recall,
    open_registers,
    open_room,
    open_selftest,
    open_workload,
)
from masslab.screens.station.record_list import RecordList

_NEAR = 25  # rows


class Home(RecordList):
    help = tr(
        "The lab's records and jobs, newest first. Enter opens one where it stopped. A digit starts a new one: "
        "1 a job for a customer's weight set, 2 a comparator, 3 cycles, 4 to 8 those tables of JJG 99, 9 a volume, "
        "0 the rest. Jobs need a balance and a standard set in the registers; a single weighing needs nothing."
    )
    head = (tr("Date"), tr("Method"), tr("Subject"), tr("Customer"), tr("Status"))
    empty = tr(
        "No records yet. Press a number to start one, or r to enter the lab, its balances and its standards in the "
        "registers, which jobs and certificates need."
    )

    def __init__(self, desk: Desk) -> None:
        self._revision_due: dict[str, bool] = {}
        self._asked: set[str] = set()
        super().__init__(desk, "records")
        self.listed()

    def listed(self) -> None:
        self._asked.clear()
        self._look_for_revisions()

    def _look_for_revisions(self) -> None:
        """Around the cursor and in the background, so that the list never waits for it."""
        near = self.rows[max(0, self.cursor - self._page * 2) : self.cursor + max(_NEAR, self._page)]
        if rows := [row for row in near if row.status == "issued" and row.id not in self._asked]:
            self._asked.update(row.id for row in rows)
            self.desk.background(
                lambda: pending_revisions(self.desk.station, rows, self._is_covered), self._revision_due.update
            )

    def _is_covered(self) -> bool:
        """Work on a sheet must not share the processor with that."""
        return self._closed or any(screen.open_worksheet for screen in self.desk.screens)

    def title(self) -> Words:
        return tr("masslab: records")

    def cells(self, position: int) -> Sequence[Words]:
        row = self.rows[position]
        if row.status == "issued" and self._revision_due.get(row.id):
            row = row._replace(status=REVISION_DUE)
        method = CATALOGUE[row.procedure].brief if row.procedure else ""
        return [row.updated[:10], method, row.subject, row.customer, row.status_words]

    def actions(self) -> list[Action]:
        return [
            Action(
                keys.NEW, tr("New"), lambda: self.desk.open(Menu(self.desk, tr("New record"), method_items(self.desk)))
            ),
            *super().actions(),
            Action(keys.REGISTERS, tr("Registers"), partial(open_registers, self.desk)),
            Action(keys.CERTIFICATES, tr("Certificates"), partial(open_certificates, self.desk)),
            Action(keys.DUE, tr("Falling due"), partial(open_due, self.desk)),
            Action(keys.WORKLOAD, tr("Work done"), partial(open_workload, self.desk)),
            Action(keys.DATA, tr("Import, export, backup"), partial(open_data, self.desk)),
            Action(keys.PLOT, tr("The room"), partial(open_room, self.desk)),
            Action(keys.CHECKS, tr("Control charts"), partial(open_control, self.desk)),
            Action(keys.HISTORY, tr("Recall"), partial(open_recall, self.desk)),
            Action(keys.VERIFY, tr("Self-test"), partial(open_selftest, self.desk)),
            Action(keys.OPERATOR, tr("Change operator"), lambda: ask_operator(self.desk, lambda: None)),
        ]

    def handle(self, key: Key) -> None:
        if key.is_character and not self.wants_words and narrow(key.name) in tuple(keys.DIGITS):
            method_items(self.desk)[keys.DIGITS.index(narrow(key.name))].run()
        elif key.name != "escape" or self.filtered:  # a stray Esc must not end the program
            super().handle(key)
            self._look_for_revisions()

    def body(self, width: int, height: int) -> Sequence[Line]:
        if self.rows or self.filtered:
            return super().body(width, height)
        items = zip(keys.DIGITS, method_items(self.desk), strict=True)
        methods: list[Line] = [[Span(f"  {digit}  ", LABEL), Span(self.say(item.label))] for digit, item in items]
        return [[], *paragraph_lines(self.say(self.empty), width), [], *methods]
