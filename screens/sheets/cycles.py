"""The sheet for weighing by cycles."""

from collections.abc import Sequence

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import Words, joined
from masslab.calc.parts.form.series import plot_lines, running_words
from masslab.calc.parts.series import Cycle, Series
from masslab.calc.procedures.cycles.compute import CyclesResult
from masslab.screens.kit.keys import Key
from masslab.screens.sheets import flow
from masslab.screens.sheets.series_sheet import SeriesSheet


class CyclesSheet(SeriesSheet):
    def all_series(self) -> Sequence[Series]:
        result = self.evaluation.result
        assert isinstance(result, CyclesResult) and result.series
        return [result.series]

    def handle(self, key: Key) -> None:
        """A reading typed after the last cycle begins one more."""
        if self.slot is None and self.evaluation.complete and narrow(key.name) in tuple("0123456789+-."):
            self.draft.enter("cycles", str(len(self.all_series()[0].accepted) + 1), "program")
            self.move_to(flow.resume_key(self.evaluation))
        super().handle(key)

    def aside(self, series: Series, cycle: Cycle) -> Sequence[Words]:
        compared = series.pattern.compared
        if series.finished or not series.accepted:
            return []
        if len(compared) == 1:
            return plot_lines(series)
        # One plot fits: that of the test weight to be read next.
        place = cycle.keys.index(self.cursor)
        load = next((i for i, places in enumerate(compared) if places[-1] >= place), len(compared) - 1)
        running = joined([series.pattern.loads[compared[load][0]], running_words(series, load)], ": ")
        return [running, *plot_lines(series, load)]
