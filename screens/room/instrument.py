"""The sheet of a room instrument's register entry."""

from functools import partial

from masslab.calc.forms.words import Words, tr
from masslab.calc.registers.room.instrument import CONFIRMED, MERCURY, PORT
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action
from masslab.screens.room.connection import RoomConnection
from masslab.screens.sheets.sheet import Sheet


class InstrumentSheet(Sheet):
    def actions(self) -> list[Action]:
        return [Action(keys.BALANCE, tr("Port and protocol"), self._open_connection), *super().actions()]

    def finished_prompt(self) -> Words:
        if "port.name" not in self.evaluation.ws and self.evaluation.ws.text("kind") != MERCURY:
            return tr("Saved. Press b to connect it to a port. Enter goes back.")
        return super().finished_prompt()

    def resumed(self) -> None:
        super().resumed()
        self._report()

    def _open_connection(self) -> None:
        ws = self.evaluation.ws
        if "name" not in ws:
            return self.fail(tr("Give the instrument its name first."))
        values = {key: ws.text(key) for key in ("name", "serial", *PORT, CONFIRMED) if key in ws}
        return self.desk.open(RoomConnection(self.desk, values, partial(self.draft.fill, source="keypad")))
