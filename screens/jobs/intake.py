"""The sheet on which a job is taken in."""

from masslab.calc.forms.document import Slot
from masslab.calc.forms.words import Words, tr
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD
from masslab.screens.sheets import flow
from masslab.screens.sheets.sheet import Sheet


class IntakeSheet(Sheet):
    """It lies on top of the board, which owns the record."""

    def finished_prompt(self) -> Words:
        return tr("Taken in. Enter shows the plan; the arrow keys reach any box.")

    def finish(self) -> None:
        self.desk.station.remember("customer", self.evaluation.ws.text("customer"))
        self.desk.close()

    def actions(self) -> list[Action]:
        return [action for action in super().actions() if action.command in (keys.HISTORY, keys.EDIT)]

    def stored(self, slot: Slot) -> None:
        ws = self.evaluation.ws
        if slot.key not in ("serial", "customer") or slot.value == ws.text(slot.key):
            return
        if self.evaluation.missing:
            self.move_to(flow.resume_key(self.evaluation))
        earlier = self.draft.record.latest.get("previous_certificate")
        if earlier and earlier.source == "carried":
            known = tr("This set is known from certificate {number}: its data is filled in.", number=earlier.value)
            self.tell(known, GOOD)

    def closed(self) -> None:
        self.link.close()
