"""The sheet on which a job is taken in."""

import re
from fractions import Fraction

from masslab.calc.forms.document import Slot
from masslab.calc.forms.fields import hours_later
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.source import Taken
from masslab.io.station.jobs import returning_set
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

    def take(self, slot: Slot, taken: Taken, reason: str = "") -> bool:
        if slot.key == "arrived" and re.fullmatch(r"[0-9]{1,4}", hours := narrow(taken.text)):
            taken = Taken(hours_later(self.desk.station.now(), -Fraction(hours)), raw=taken.text)
        return super().take(slot, taken, reason)

    def stored(self, slot: Slot) -> None:
        if slot.key in ("serial", "customer") and slot.value != self.evaluation.ws.text(slot.key):
            self._recall()

    def _recall(self) -> None:
        """What came from another set's certificate goes, and what is known of this one comes."""
        self.draft.fill(
            {key: "" for key, entry in self.draft.record.latest.items() if entry.source == "carried"}, "program"
        )
        values = returning_set(self.desk.station, self.evaluation.ws) if "serial" in self.evaluation.ws else {}
        self.draft.fill(values, "carried")
        if self.evaluation.missing:
            self.move_to(flow.resume_key(self.evaluation))
        if number := values.get("previous_certificate"):
            self.tell(tr("This set is known from certificate {number}: its data is filled in.", number=number), GOOD)

    def closed(self) -> None:
        self.link.close()
