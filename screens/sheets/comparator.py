"""The sheet for a comparator calibration."""

from collections.abc import Sequence
from functools import partial

from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.evaluation.report import key_words
from masslab.calc.forms.document import Block, Cell, Paragraph, Table
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.form.series import plot_lines
from masslab.calc.parts.series import Cycle, Series
from masslab.calc.procedures.comparator.compute import ComparatorResult
from masslab.calc.procedures.comparator.form.pan import pan_lines
from masslab.calc.procedures.comparator.form.particulars import FIRST_BOX
from masslab.calc.procedures.comparator.register import RegisterUpdate, register_update
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action, Command
from masslab.screens.kit.lines import GOOD
from masslab.screens.kit.viewer import Viewer
from masslab.screens.sheets.series_sheet import SeriesSheet

_FURTHER = Command("f")


class ComparatorSheet(SeriesSheet):
    @property
    def result(self) -> ComparatorResult:
        result = self.evaluation.result
        assert isinstance(result, ComparatorResult)
        return result

    def all_series(self) -> Sequence[Series]:
        return self.result.series

    def aside(self, series: Series, cycle: Cycle) -> Sequence[Words]:
        item, _, position = series.key.split(".", 2)[2].partition(".")
        if item != "eccentricity":
            return plot_lines(series) if item == "repeatability" else []
        ws, centred = self.evaluation.ws, self.cursor in (cycle.keys[0], cycle.keys[-1])
        fixed_pan = ws.text("balance.pan_mounting", "fixed") == "fixed"
        quadrants = self.result.inputs.eccentricity_positions == "quadrants"
        where = "centre" if centred else position
        return pan_lines(ws.text("balance.pan", "round"), where, fixed_pan=fixed_pan, quadrants=quadrants)

    def actions(self) -> list[Action]:
        return [
            *super().actions(),
            Action(keys.SAVE_TO_REGISTER, tr("Save to the register"), self._offer_saving),
            Action(_FURTHER, tr("Site, weights and marks"), partial(self.move_to, FIRST_BOX)),
        ]

    def _offer_saving(self) -> None:
        ws, update = self.evaluation.ws, register_update(self.evaluation, self.desk.station.register("balance"))
        entry, schema = update.entry, procedure_named("balance").schema
        rows: list[list[Cell]] = [
            [key_words(schema, name), entry.text(name) if entry else "", value] for name, value in update.values.items()
        ]
        name = ws.text("balance.name")
        what = tr("This updates {name} in the register.", name=name)
        if entry is None:
            what = tr("This adds {name} to the lab's own balances.", name=name)
        blocks: list[Block] = [Paragraph(what), Table([tr("Item"), tr("Old value"), tr("New value")], rows, "lrr")]
        if failed := [check for check in self.result.checks if check.passed is False]:
            blocks.append(Paragraph(tr("Checks that this calibration does not meet: {count}", count=len(failed)), True))
        blocks.append(Paragraph(tr("Press s to save, or Esc to leave the register as it is."), True))
        title = tr("Save to the register")
        save = Action(keys.SAVE_TO_REGISTER, title, lambda: self._save(update))
        self.desk.open(Viewer(self.desk, title, blocks, [save]))

    def _save(self, update: RegisterUpdate) -> None:
        self.desk.station.save_calibration(update, self.draft.record.id)
        self.desk.close()
        self.tell(tr("Saved to the register: later budgets on this balance use it."), GOOD)
