"""The way from any sheet to its balance's connection, or to choosing a balance."""

from collections.abc import Mapping
from contextlib import closing
from functools import partial

from masslab.calc.forms.words import InputError, tr
from masslab.io.station.offers import SIMULATOR_REF, offers_for
from masslab.screens.balances.connection import ConnectionScreen
from masslab.screens.balances.link import BalanceLink, LinkedSheet
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.navigation import begin


def balance_actions(sheet: LinkedSheet, link: BalanceLink) -> list[Action]:
    """Empty for a record that names no balance."""

    def run() -> None:
        link.cancel()
        link.look_up()
        _open_balance(sheet, link)

    return [Action(keys.BALANCE, tr("Balance"), run)] if "balance.ref" in sheet.evaluation.ws.schema else []


def _open_balance(sheet: LinkedSheet, link: BalanceLink) -> None:
    desk, ws = sheet.desk, sheet.evaluation.ws

    def save(changes: Mapping[str, str]) -> None:
        with closing(desk.station.open(ws.text("balance.ref"))) as draft:
            draft.fill(changes, "keypad")

    if ws.text("balance.ref") == SIMULATOR_REF:
        only = ("port.taking", "port.protocol")
        desk.open(ConnectionScreen(desk, link.values, link.simulator_settings.update, only))
    elif not link.values:
        _offer_balances(sheet, link)
    elif "unit" in link.values or "port.name" in link.values:
        desk.open(ConnectionScreen(desk, link.values, save))
    else:
        sheet.tell(tr("{name} is a mechanical balance: its readings are typed.", name=link.values.get("name", "")))


def _offer_balances(sheet: LinkedSheet, link: BalanceLink) -> None:
    """For a record whose balance is not in the register."""
    desk = sheet.desk

    def pick(values: Mapping[str, str]) -> None:
        slots = sheet.evaluation.slots.values()
        units = {slot.unit for slot in slots if slot.is_reading and slot.value}
        if "unit" in values and units - {values["unit"]}:
            raise InputError(tr("This sheet already has readings in another unit, so that balance cannot be used."))
        sheet.draft.fill(values)
        sheet.resumed()
        if not link.connected:
            _open_balance(sheet, link)

    box = next((slot for slot in sheet.evaluation.slots.values() if slot.register == "balance"), None)
    if box is None:
        sheet.tell(tr("This record has no box for a balance: its readings are typed."))
        return
    offers = offers_for(desk.station, sheet.evaluation, box)
    items = [Item(offer.label, partial(pick, offer.values), remark=offer.warning) for offer in offers]
    items.append(Item(tr("Add a balance to the register"), partial(begin, desk, "balance")))
    desk.open(Menu(desk, tr("Which balance is this record weighed on?"), items))
