"""One check standard's chart, with all that is decided on it, and the sheet of a check."""

from collections.abc import Callable
from functools import partial

from masslab.calc.control.document import chart_blocks, chart_document
from masslab.calc.control.register import OUTCOMES
from masslab.calc.control.watch import Watch
from masslab.calc.evaluation.report import SIMULATED, time_text
from masslab.calc.forms.document import Paragraph, Table
from masslab.calc.forms.rounding import significant
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.documents.language import Language
from masslab.io.station.control import acting
from masslab.io.station.control.watches import watch_of
from masslab.screens.data.dialogs import Preview
from masslab.screens.jobs.remedies import ask_signature
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.navigation import open_draft, open_uses
from masslab.screens.sheets import flow
from masslab.screens.sheets.printing import choose_language, print_in_background
from masslab.screens.sheets.sheet import Sheet


def _watch(desk: Desk, entry_id: str) -> Watch:
    return watch_of(desk.station, desk.station.evaluate(entry_id).ws)


class ChartView(Viewer):
    help = tr(
        "The warning limits lie 2 s from the centre, and the action limits 3 s. A check beyond an action limit is "
        "weighed once more. If it stays out, the balance's results since the last good check are held until a second "
        "person resolves that with g. s offers the chart's pooled s and between-run s to the balance's entry."
    )

    def __init__(self, desk: Desk, entry_id: str) -> None:
        super().__init__(desk, "", [])
        self._id = entry_id
        self.resumed()

    def resumed(self) -> None:
        self._watch = _watch(self.desk, self._id)
        self.blocks, self._drawn = chart_blocks(self._watch), (None, [])

    def title(self) -> Words:
        return joined([tr("Control chart: {name}", name=self._watch.name), *[SIMULATED] * self._watch.simulated], "  ")

    def actions(self) -> list[Action]:
        desk, watch = self.desk, self._watch
        resolve = [Action(keys.AGAIN, tr("Resolve"), self._offer_outcomes)] if watch.chart.alarm else []
        return [
            *[Action(keys.NEW, tr("Weigh it"), partial(weigh_check, desk, self._id, "", None))]
            * (not watch.in_designs),
            *resolve,
            Action(keys.PRINT, tr("Print"), lambda: self._print(Language(desk.language.code))),
            Action(keys.SAVE_TO_REGISTER, tr("Take up its s"), self._preview_s),
            Action(keys.EDIT, tr("Baseline"), self._offer_baseline),
            Action(keys.CERTIFICATES, tr("Certificates on this balance"), self._open_uses),
            Action(keys.PRINT_IN, tr("Print in ..."), partial(choose_language, desk, self._print)),
        ]

    def _open_uses(self) -> None:
        open_uses(self.desk, self._watch.entry.text("balance.ref") or self._watch.entry.text("balance.name"), "")

    def _print(self, language: Language) -> None:
        print_in_background(
            self.desk, chart_document(self._watch), f"{self._watch.name}-{self.desk.station.today()}", language
        )

    def _ask(self, title: Words, why: Words, explanation: Words, sign: Callable[[str, str], object]) -> None:
        def signed(name: str, reason: str) -> None:
            sign(name, reason)
            self.resumed()

        alarm = self._watch.chart.alarm
        weighers = [name for each in alarm.checks for name in each.point.by] if alarm else []
        ask_signature(self.desk, title, why, explanation, signed, weighers)

    def _offer_outcomes(self) -> None:
        def ask(outcome: str) -> None:
            issued = tr("Certificates that were issued meanwhile are not altered: z on the chart lists them.")
            explanation = joined([self._watch.advice, issued], "\n\n")
            resolve = partial(acting.resolve, self.desk.station, self._watch, outcome)
            title = joined([tr("Resolve"), OUTCOMES[outcome]], ": ")
            self._ask(title, tr("What was the cause, or what has been changed?"), explanation, resolve)

        remarks = {
            "release": tr("the check itself was at fault"),
            "reweigh": tr("the balance or the process was at fault"),
        }
        items = [Item(words, partial(ask, name), remark=remarks[name]) for name, words in OUTCOMES.items()]
        self.desk.open(Menu(self.desk, tr("Resolve"), items))

    def _offer_baseline(self) -> None:
        def ask(explanation: Words, without: str = "") -> None:
            change = partial(acting.change_baseline, self.desk.station, self._watch, without=without)
            self._ask(tr("Baseline"), tr("Why is the baseline changed?"), explanation, change)

        anew = tr("The next 25 checks make the new baseline. Until then the chart holds nothing.")
        instead = tr("The check stays on the chart, and the next one takes its place in the baseline.")
        items = [Item(tr("Begin a new baseline"), partial(ask, anew), remark=tr("after a service, or a new weight"))]
        for number, each in enumerate(self._watch.chart.plotted, 1):
            label = tr("Leave out no. {number}", number=number)
            remark = f"{time_text(each.point.at)[:16]}  {significant(each.point.difference_mg, 4, signed=True)} mg"
            items += [Item(label, partial(ask, instead, each.point.id), remark=remark)] if each.in_baseline else []
        self.desk.open(Menu(self.desk, tr("Baseline"), items))

    def _preview_s(self) -> None:
        def store() -> None:
            acting.take_up(self.desk.station, self._watch)
            self.desk.close()
            self.tell(tr("Saved to {name}. New sheets take it from there.", name=balance.text("name")), GOOD)

        balance, values = acting.offered(self.desk.station, self._watch)
        rows = [[balance.kind(key).label, balance.shown(key) or "—", text or "—"] for key, text in values.items()]
        about = tr("This row holds for every load up to its own that has no row of its own.")
        blocks = [Table([balance.text("name"), tr("Old value"), tr("New value")], rows, "lrr"), Paragraph(about)]
        self.desk.open(Preview(self.desk, tr("Take up its s"), blocks, store))


def weigh_check(desk: Desk, entry_id: str, job_id: str, then: Callable[[], object] | None) -> None:
    """Its chart follows, unless `then` goes on with a job and the check gave no cause to look."""

    def finish() -> None:
        desk.close()
        if then and _watch(desk, entry_id).state in ("good", "early"):
            then()
        elif not isinstance(desk.top, ChartView):
            desk.open(ChartView(desk, entry_id))

    watch = _watch(desk, entry_id)
    open_draft(desk, acting.open_check(desk.station, watch, job_id))
    sheet = desk.top
    assert isinstance(sheet, Sheet)
    sheet.move_to(flow.resume_key(sheet.evaluation))
    sheet.caption = joined([tr("Check standard"), watch.name], " ")
    sheet.then = tr("Done. Enter judges it on its chart."), finish
