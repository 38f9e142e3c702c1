"""The sheet of a standard set, with its history."""

from functools import partial

from masslab.calc.forms.words import Words, tr
from masslab.calc.registers.standard_certificates import renewal_values
from masslab.calc.registers.standard_history import history_blocks
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.navigation import open_moves
from masslab.screens.sheets.record_views import view
from masslab.screens.sheets.sheet import Sheet


class StandardSetSheet(Sheet):
    def actions(self) -> list[Action]:
        renew = Item(tr("Keep the present corrections as history, and enter the new certificate"), self._renew)
        return [
            Action(
                keys.NEW,
                tr("New certificate"),
                partial(self.desk.open, Menu(self.desk, tr("New certificate"), [renew])),
            ),
            Action(keys.PLOT, tr("Plot"), self._plot),
            *([Action(keys.VERIFY, tr("Effect of its new values"), self._open_moves)] if self.draft.stored else []),
            *super().actions(),
        ]

    def finished_prompt(self) -> Words:
        if any(old.key.endswith(".correction") for old, _ in self.draft.record.corrections()):
            return tr("Saved. Its values have changed: v shows which issued results that would move. Enter goes back.")
        return super().finished_prompt()

    def _open_moves(self) -> None:
        open_moves(self.desk, self.draft.record.id)

    def _renew(self) -> None:
        self.draft.fill(renewal_values(self.evaluation.ws), "program")
        self.move_to("certificate")

    def _plot(self) -> None:
        blocks = history_blocks(self.evaluation.ws, self.cursor)
        view(self.desk, tr("Corrections over the years"), blocks, tr("No weight of this set has a correction yet."))
