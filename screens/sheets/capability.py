"""The capability sheet, whose points take their standards from the register."""

from masslab.calc.forms.document import Slot
from masslab.calc.forms.words import tr
from masslab.calc.procedures.capability_points import register_values
from masslab.calc.registers.balance import balance_values
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD
from masslab.screens.sheets.sheet import Sheet


class CapabilitySheet(Sheet):
    def actions(self) -> list[Action]:
        return [*super().actions(), Action(keys.REGISTERS, tr("Update from the registers"), self._update)]

    def _advance(self, slot: Slot) -> None:
        if slot.key in ("standard_set", "range") or slot.key.endswith(".nominal"):
            self._take_standards(afresh=slot.key == "standard_set")
        super()._advance(slot)

    def _take_standards(self, *, afresh: bool) -> None:
        ws, sets = self.evaluation.ws, self.desk.station.register("standard-set")
        entry = next((each for each in sets if each.text("name") == ws.text("standard_set")), None)
        if entry and "range" in entry and not ws.count("point"):
            self.draft.enter("range", entry.text("range"), "register")
        self.draft.fill(register_values(self.evaluation.ws, entry, afresh=afresh))

    def _update(self) -> None:
        self._take_standards(afresh=True)
        for entry in self.desk.station.register("balance"):
            if entry.record and entry.record.id == self.evaluation.ws.text("balance.ref"):
                self.draft.fill({k: v for k, v in balance_values(entry).items() if v and k.startswith("balance.")})
        self.move_to(self.cursor)
        self.tell(tr("The standards and the balance are now as in the registers."), GOOD)
