"""Which screen opens for which record. Each is imported when first needed, to keep the start quick."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from masslab.calc.evaluation.catalogue import CATALOGUE, names_on
from masslab.calc.forms.words import Words, tr
from masslab.io.store.disk import StoreError
from masslab.screens.kit.dialogs import Ask, Item, Menu

if TYPE_CHECKING:
    from masslab.io.station.draft import Draft
    from masslab.screens.kit.desk import Desk
    from masslab.screens.kit.screen import Screen

_OWN_SCREENS = {
    "balance": ("sheets.balance_sheet", "BalanceSheet"),
    "capability": ("sheets.capability", "CapabilitySheet"),
    "job": ("jobs.board", "open_job"),
    "cycles": ("sheets.cycles", "CyclesSheet"),
    "comparator": ("sheets.comparator", "ComparatorSheet"),
    "standard-set": ("sheets.standard_set", "StandardSetSheet"),
}
"""The module, and what makes the screen from a desk and a draft. Other records use the plain sheet."""

NUMBERED = 9


def screen_maker(procedure: str) -> Callable[["Desk", "Draft"], "Screen"]:
    module, name = _OWN_SCREENS.get(procedure, ("sheets.sheet", "Sheet"))
    maker: Callable[[Desk, Draft], Screen] = getattr(import_module(f"masslab.screens.{module}"), name)
    return maker


def open_draft(desk: "Desk", draft: "Draft") -> None:
    try:
        desk.open(screen_maker(draft.record.procedure)(desk, draft))
    except BaseException:
        draft.close()
        raise


def open_record(desk: "Desk", record_id: str) -> None:
    if record_id.startswith("C"):
        from masslab.screens.station.certificates import open_certificate

        open_certificate(desk, record_id)
    else:
        open_draft(desk, desk.station.open(record_id))


def begin(desk: "Desk", procedure: str) -> None:
    open_draft(desk, desk.station.begin(procedure))


def method_items(desk: "Desk") -> list[Item]:
    """The first nine methods, and a tenth item for the rest."""
    items = [Item(CATALOGUE[name].title, partial(begin, desk, name)) for name in names_on("records")]
    others = Item(tr("Other methods and budgets"), lambda: desk.open(Menu(desk, tr("New record"), items[NUMBERED:])))
    return [*items[:NUMBERED], others]


def ask_operator(desk: "Desk", then: Callable[[], object], *, others_than: str = "", explanation: Words = "") -> None:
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
