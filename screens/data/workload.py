"""The count of a period's work."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from masslab.calc.certificates.workload import Workload
from masslab.calc.forms.periods import Period, read_period
from masslab.calc.forms.words import joined, tr
from masslab.io.exchange.workbooks import Tab, write_tabs
from masslab.io.station.certificates.workload import workload_of
from masslab.screens.data.dialogs import ask_output
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask, Progress
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import GOOD, Line, rule_line
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer

TITLE = tr("Work done")


class WorkloadView(Viewer):
    help = tr(
        "Counts what was issued, by customer, class and verifier. Work belongs to the day of its first document. "
        "A revision takes the place of what it replaces, and a voided document is listed but not counted."
    )

    def __init__(self, desk: Desk, workload: Workload) -> None:
        self._workload = workload
        actions = [Action(keys.EDIT, tr("Period"), self._ask_period), Action(keys.DATA, tr("Export"), self._export)]
        super().__init__(desk, joined([TITLE, workload.period.name], ": "), workload.blocks(), actions)

    def panel(self, width: int) -> Sequence[Line]:
        return [rule_line(self.say(tr("← the month before   → the month after")), width, self.desk.dash, "")]

    def handle(self, key: Key) -> None:
        if key.name in ("left", "right"):
            self._show(self._workload.period.month_after(1 if key.name == "right" else -1))
        else:
            super().handle(key)

    def _show(self, period: Period) -> None:
        self.desk.screens.remove(self)
        _count(self.desk, period)

    def _ask_period(self) -> None:
        question = tr("Which period? Such as 2026-03, 2026 or 2026-03-01..2026-03-15")
        default = self._workload.period.name
        self.desk.open(Ask(self.desk, TITLE, question, lambda text: self._show(read_period(text)), default=default))

    def _export(self) -> None:
        def write(path: Path) -> None:
            write_tabs(path, [Tab(*sheet) for sheet in self._workload.sheets()], self.desk.language)
            self.tell(tr("Written to {path}", path=str(path)), GOOD)

        name = f"work-{self._workload.period.name.replace('..', '_')}.xlsx"
        ask_output(self.desk, TITLE, tr("A name that ends in .csv gives a CSV file."), name, write)


def _count(desk: Desk, period: Period) -> None:
    work = partial(workload_of, desk.station, period)
    desk.open(Progress(desk, TITLE, work, lambda workload: desk.open(WorkloadView(desk, workload))))


def open_workload(desk: Desk) -> None:
    _count(desk, read_period(desk.station.today()[:7]))
