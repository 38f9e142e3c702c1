"""A balance's register entry, and the way from any sheet to its balance's connection."""

from collections.abc import Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial

from masslab.calc.forms.document import Slot
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.registers.balance import PORT
from masslab.io.instruments.protocol import all_protocols
from masslab.io.instruments.register import entry_values
from masslab.io.instruments.settings import checked
from masslab.io.instruments.source import Taken
from masslab.io.station.offers import SIMULATOR_REF, offers_for
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.navigation import begin
from masslab.screens.sheets.balance_connection import ConnectionScreen
from masslab.screens.sheets.sheet import Sheet


class BalanceSheet(Sheet):
    @property
    def slot(self) -> Slot | None:
        slot = super().slot
        if slot and slot.key == "port.protocol":
            return replace(slot, options={name: name for name in all_protocols()})
        return slot

    def take(self, slot: Slot, taken: Taken, reason: str = "") -> bool:
        try:
            if slot.key in PORT:
                checked(slot.key, taken.text)
        except InputError as error:
            return self._refuse(slot, error.cause)
        return super().take(slot, taken, reason)

    def actions(self) -> list[Action]:
        return [Action(keys.BALANCE, tr("Connection"), self._open_connection), *super().actions()]

    def finished_prompt(self) -> Words:
        if "unit" in self.evaluation.ws and "port.name" not in self.evaluation.ws:
            return tr("Saved. Press b to connect the balance to a port. Enter goes back.")
        return super().finished_prompt()

    def _open_connection(self) -> None:
        ws = self.evaluation.ws
        if "name" not in ws or "unit" not in ws:
            return self.fail(tr("Only a balance with a name and a reading unit can be connected."))
        save = partial(self.draft.fill, source="keypad")
        return self.desk.open(ConnectionScreen(self.desk, entry_values(ws), save))


def open_balance_of(sheet: Sheet) -> None:
    desk, link, ws = sheet.desk, sheet.link, sheet.evaluation.ws

    def save(changes: Mapping[str, str]) -> None:
        with closing(desk.station.open(ws.text("balance.ref"))) as draft:
            draft.fill(changes, "keypad")

    if ws.text("balance.ref") == SIMULATOR_REF:
        only = ("port.taking", "port.protocol")
        desk.open(ConnectionScreen(desk, link.values, link.simulator_settings.update, only))
    elif not link.values:
        _offer_balances(sheet)
    elif "unit" in link.values or "port.name" in link.values:
        desk.open(ConnectionScreen(desk, link.values, save))
    else:
        sheet.tell(tr("{name} is a mechanical balance: its readings are typed.", name=link.values.get("name", "")))


def _offer_balances(sheet: Sheet) -> None:
    """For a record whose balance is not in the register."""
    desk = sheet.desk

    def pick(values: Mapping[str, str]) -> None:
        slots = sheet.evaluation.slots.values()
        units = {slot.unit for slot in slots if slot.is_reading and slot.value}
        if "unit" in values and units - {values["unit"]}:
            raise InputError(tr("This sheet already has readings in another unit, so that balance cannot be used."))
        sheet.draft.fill(values)
        sheet.resumed()
        if not sheet.link.connected:
            open_balance_of(sheet)

    box = next((slot for slot in sheet.evaluation.slots.values() if slot.register == "balance"), None)
    if box is None:
        sheet.tell(tr("This record has no box for a balance: its readings are typed."))
        return
    offers = offers_for(desk.station, sheet.evaluation.ws, box)
    items = [Item(offer.label, partial(pick, offer.values), remark=offer.warning) for offer in offers]
    items.append(Item(tr("Add a balance to the register"), partial(begin, desk, "balance")))
    desk.open(Menu(desk, tr("Which balance is this record weighed on?"), items))
