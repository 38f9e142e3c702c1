"""The sheet of a balance's register entry."""

from dataclasses import replace
from functools import partial

from masslab.calc.forms.document import Slot
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.registers.balance import PORT
from masslab.io.instruments.protocol import all_protocols
from masslab.io.instruments.register import entry_values
from masslab.io.instruments.settings import checked
from masslab.io.instruments.source import Taken
from masslab.screens.balances.connection import ConnectionScreen
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action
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
