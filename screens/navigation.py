"""Which screen opens what.

A screen imports from its own room and the rooms below. It reaches any other through this table, which also keeps
everything but the home screen out of the start.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Generic, ParamSpec, TypeVar

from masslab.calc.evaluation.catalogue import CATALOGUE, names_on
from masslab.calc.forms.words import Words, tr
from masslab.io.store.disk import StoreError
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.kit.screen import Desk, Screen

if TYPE_CHECKING:  # a draft brings the whole evaluation with it
    from masslab.calc.evaluation.procedure import Evaluation
    from masslab.io.station.draft import Draft

P = ParamSpec("P")
R = TypeVar("R", covariant=True)
NUMBERED = 9


class Lazy(Generic[P, R]):
    """A function or class under `masslab.screens`, imported when it is first called.

    mypy holds the callers to an entry's annotation, and a test holds the target to it.
    """

    def __init__(self, module: str, name: str) -> None:
        self._module, self._name = module, name

    def load(self) -> Callable[P, R]:
        target: Callable[P, R] = getattr(import_module(f"masslab.screens.{self._module}"), self._name)
        return target

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return self.load()(*args, **kwargs)


# A record's screen, by its procedure. Those not listed use the plain sheet.
PLAIN_SHEET: Lazy[[Desk, Draft], Screen] = Lazy("sheets.sheet", "Sheet")
OWN_SCREENS: Mapping[str, Lazy[[Desk, Draft], Screen]] = {
    "balance": Lazy("sheets.balance", "BalanceSheet"),
    "capability": Lazy("sheets.capability", "CapabilitySheet"),
    "comparator": Lazy("sheets.comparator", "ComparatorSheet"),
    "cycles": Lazy("sheets.cycles", "CyclesSheet"),
    "job": Lazy("jobs.board", "open_job"),
    "lab": Lazy("sheets.lab", "LabSheet"),
    "room-instrument": Lazy("room.instrument", "InstrumentSheet"),
    "standard-set": Lazy("sheets.standard_set", "StandardSetSheet"),
}

# From the home screen
open_registers: Lazy[[Desk], None] = Lazy("station.registers", "open_registers")
open_certificates: Lazy[[Desk], None] = Lazy("station.certificates", "open_certificates")
open_due: Lazy[[Desk], None] = Lazy("station.due", "open_due")
open_workload: Lazy[[Desk], None] = Lazy("data.workload", "open_workload")
open_data: Lazy[[Desk], None] = Lazy("data.menus", "open_data")
open_room: Lazy[[Desk], None] = Lazy("room.overview", "open_room")
open_control: Lazy[[Desk], None] = Lazy("control.checks", "open_control")
open_recall: Lazy[[Desk], None] = Lazy("assurance.recall", "open_recall")
open_selftest: Lazy[[Desk], None] = Lazy("assurance.selftest", "open_selftest")

# From an open record
open_review: Lazy[[Desk, Draft], None] = Lazy("jobs.issuing", "open_review")
open_room_of: Lazy[[Desk, Evaluation], None] = Lazy("room.overview", "open_room_of")
weigh_check: Lazy[[Desk, str, str, Callable[[], object] | None], None] = Lazy("control.chart", "weigh_check")
open_record_data: Lazy[[Desk, Draft], None] = Lazy("data.menus", "open_record_data")

# From anywhere
open_help: Lazy[[Desk, Sequence[Action]], None] = Lazy("station.help", "open_help")
open_certificate: Lazy[[Desk, str], None] = Lazy("station.certificates", "open_certificate")
open_rules: Lazy[[Desk], None] = Lazy("rules.sets", "open_rules")
open_uses: Lazy[[Desk, str, str], None] = Lazy("assurance.recall", "open_uses")
open_moves: Lazy[[Desk, str], None] = Lazy("assurance.recall", "open_moves")
open_register: Lazy[[Desk, str], None] = Lazy("station.registers", "open_register")


def open_draft(desk: Desk, draft: Draft) -> None:
    try:
        desk.open(OWN_SCREENS.get(draft.record.procedure, PLAIN_SHEET)(desk, draft))
    except BaseException:
        draft.close()
        raise


def open_record(desk: Desk, record_id: str) -> None:
    if record_id.startswith("C"):
        open_certificate(desk, record_id)
    else:
        open_draft(desk, desk.station.open(record_id))


def begin(desk: Desk, procedure: str) -> None:
    open_draft(desk, desk.station.begin(procedure))


def method_items(desk: Desk) -> list[Item]:
    """The first nine methods, and a tenth item for the rest."""
    items = [Item(CATALOGUE[name].title, partial(begin, desk, name)) for name in names_on("records")]
    others = Item(tr("Other methods and budgets"), lambda: desk.open(Menu(desk, tr("New record"), items[NUMBERED:])))
    return [*items[:NUMBERED], others]


def ask_operator(desk: Desk, then: Callable[[], object], *, others_than: str = "", explanation: Words = "") -> None:
    """Names are not logins: this only says whose name goes on the entries."""

    def answer(name: str) -> None:
        desk.station.operator = name
        with suppress(StoreError):  # a read-only folder can still be read
            desk.station.remember("person", name)
        then()

    people = [name for name in desk.station.names("person") if name != others_than]
    explanation = explanation or tr("Your name goes on every reading that you enter.")
    question = tr("Who is working? Type your name or its number.") if people else tr("Who is working? Type your name.")
    desk.open(Ask(desk, "masslab", question, answer, options=people, explanation=explanation))
