"""The sheet for a comparator calibration."""

from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import replace

from masslab.calc.evaluation.report import key_words
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Paragraph, Slot, Table
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts import series_form
from masslab.calc.parts.series import Cycle, Series
from masslab.calc.procedures.comparator_offers import set_offers, small_weight_offers
from masslab.calc.procedures.comparator_pan import pan_lines
from masslab.calc.procedures.comparator_result import ComparatorResult, register_values
from masslab.calc.registers.entry import Offer
from masslab.screens.kit import keys
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD
from masslab.screens.kit.viewer import Viewer
from masslab.screens.sheets.series_sheet import SeriesSheet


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
            return series_form.plot_lines(series) if item == "repeatability" else []
        ws, centred = self.evaluation.ws, self.cursor in (cycle.keys[0], cycle.keys[-1])
        fixed_pan = ws.text("balance.pan_mounting", "fixed") == "fixed"
        return pan_lines(ws.text("balance.pan", "round"), "centre" if centred else position, fixed_pan=fixed_pan)

    def offers(self, slot: Slot) -> Sequence[Offer]:
        table, _, name = slot.key.rpartition(".")
        if name == "set" or slot.key.endswith("small_weight.id"):
            offers = set_offers if name == "set" else small_weight_offers
            return offers(self.desk.station.register("standard-set"), self.evaluation.ws, self.result, table)
        # Most comparators are a customer's, so Enter picks none of the lab's balances.
        return [replace(offer, suggested=False) for offer in super().offers(slot)]

    def actions(self) -> list[Action]:
        return [*super().actions(), Action(keys.SAVE_TO_REGISTER, tr("Save to the register"), self._offer_saving)]

    def _register_entry(self) -> Worksheet | None:
        """Of the same name, the one that was picked first. Another serial number is another balance."""
        ws, entries = self.evaluation.ws, self.desk.station.register("balance")
        name, serial = ws.text("balance.name"), ws.text("balance.serial")
        alike = [e for e in entries if e.text("name") == name and (not serial or e.text("serial", serial) == serial)]
        picked = [entry for entry in alike if entry.record and entry.record.id == ws.text("balance.ref")]
        return next(iter(picked or alike), None)

    def _offer_saving(self) -> None:
        ws, values, entry = self.evaluation.ws, register_values(self.result), self._register_entry()
        if not self.evaluation.complete or not values:
            return self.fail(tr("The calibration must be complete first."))
        if "balance.name" not in ws:
            return self.fail(tr("missing: {what}", what=tr("Comparator")))
        if entry and self.evaluation.simulated and not entry.flag("simulated"):
            return self.fail(tr("Simulated readings cannot update a real balance."))
        described = ("temperature_coefficient",) if entry else ("name", "serial", "max", "d", "temperature_coefficient")
        values = {name: ws.text(f"balance.{name}") for name in described if f"balance.{name}" in ws} | values
        rows: list[list[Cell]] = [
            [key_words(ws.schema, f"balance.{name}"), entry.text(name) if entry else "", value]
            for name, value in values.items()
        ]
        name = ws.text("balance.name")
        what = tr("This updates {name} in the register.", name=name)
        if entry is None:
            what = tr("This adds {name} to the lab's own balances.", name=name)
        blocks: list[Block] = [Paragraph(what), Table([tr("Item"), tr("Old value"), tr("New value")], rows, "lrr")]
        if failed := sum(check.passed is False for check in self.result.checks):
            blocks.append(Paragraph(tr("Checks that this calibration does not meet: {count}", count=failed), True))
        blocks.append(Paragraph(tr("Press s to save, or Esc to leave the register as it is."), True))
        title = tr("Save to the register")
        save = Action(keys.SAVE_TO_REGISTER, title, lambda: self._save(entry, values))
        return self.desk.open(Viewer(self.desk, title, blocks, [save]))

    def _save(self, entry: Worksheet | None, values: Mapping[str, str]) -> None:
        station, source_id = self.desk.station, self.draft.record.id
        if entry and entry.record:
            with closing(station.open(entry.record.id)) as draft:
                draft.fill(values, "program", source_id)
        else:
            more = {"unit": self.result.loads[0].repeatability.unit, "simulated": "true" * self.evaluation.simulated}
            station.add("balance", {**values, **more, "note": source_id}, "program").close()
        self.desk.close()
        self.tell(tr("Saved to the register: later budgets on this balance use it."), GOOD)
