"""The capability sheet, whose points take their standards from the register."""

from masslab.calc.forms.words import tr
from masslab.io.station.following import registered_balance
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD
from masslab.screens.sheets.sheet import Sheet


class CapabilitySheet(Sheet):
    def actions(self) -> list[Action]:
        return [*super().actions(), Action(keys.REGISTERS, tr("Update from the registers"), self._update)]

    def _update(self) -> None:
        entering = self.draft.entering()
        entering.take_point_standards(afresh=True)
        entering.fill(registered_balance(self.desk.station, entering.ws), "register")
        self.draft.append(entering.entries)
        self.move_to(self.cursor)
        self.tell(tr("The standards and the balance are now as in the registers."), GOOD)
