"""What the sheets that take cycles share: repeating a bad cycle, pacing, and the figures beside the prompt."""

import threading
from collections.abc import Sequence

from masslab.calc.forms.document import Slot
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.follow import rejection_values, restoring_values
from masslab.calc.parts.form.series import cycle_words
from masslab.calc.parts.read.series import seconds_between
from masslab.calc.parts.series import Cycle, Series
from masslab.io.instruments.source import Taken
from masslab.io.station.draft import Draft
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import CURRENT, Line, Span, heading_line, rule_line
from masslab.screens.kit.screen import Desk
from masslab.screens.sheets import flow
from masslab.screens.sheets.sheet import Sheet

_REASONS = (
    tr("draught or vibration"),
    tr("wrong weight on the pan"),
    tr("weight misplaced or touched"),
    tr("indication not stable"),
    tr("interrupted"),
)


class SeriesSheet(Sheet):
    def __init__(self, desk: Desk, draft: Draft) -> None:
        self._timer: threading.Timer | None = None
        self._due = False  # the interval since the last reading is up
        self._last_read = ""
        super().__init__(desk, draft)

    def all_series(self) -> Sequence[Series]:
        """In the order in which they are read."""
        raise NotImplementedError

    def aside(self, series: Series, cycle: Cycle) -> Sequence[Words]:
        """Lines that stay in view above the prompt while this cycle is read."""
        raise NotImplementedError

    def _at(self, key: str) -> tuple[Series, Cycle] | None:
        return next(((series, cycle) for series in self.all_series() if (cycle := series.cycle_of(key))), None)

    def actions(self) -> list[Action]:
        repeat = Action(keys.REPEAT, tr("Repeat a cycle"), self._repeat)
        return [repeat, *super().actions(), Action(keys.PACE, tr("Pace"), self._ask_pace)]

    def panel(self, width: int) -> Sequence[Line]:
        here, lines = self._at(self.cursor), list(super().panel(width))
        aside = [[Span(f" {self.say(words)}")] for words in (self.aside(*here) if here else ())]
        if here and self._due:
            lines[0] = rule_line(self.say(tr("READ NOW: the interval is up")), width, self.desk.dash, CURRENT)
        return [*([heading_line("", self.desk.dash)] if aside else []), *aside, *lines]

    def _repeat(self) -> None:
        for series in self.all_series():
            for cycle in series.cycles:
                if self.cursor == f"{cycle.rejection}.reason":
                    return self._offer_restoring(series, cycle)
        here = self._at(self.cursor)
        if not (here and here[1].begun):
            here = self._last_begun()
        if here is None:
            return self.fail(tr("No cycle has been begun yet."))
        series, cycle = here
        name = cycle_words(series, cycle)

        def reject(reason: str) -> None:
            self._store(rejection_values(self.evaluation.ws, series, cycle, reason), reason)
            self.tell(tr("Rejected: {cycle}. It stays on record.", cycle=name))

        readings = "  ".join(self.evaluation.ws.text(key) for key in cycle.keys).strip()
        differences = "  ".join(f"ΔI = {series.text(each)} mg" for each in cycle.differences_mg)
        explanation = joined([joined([name, readings], ": "), differences], "\n")
        question, reasons = tr("Why is {cycle} rejected?", cycle=name), [self.say(reason) for reason in _REASONS]
        title = tr("Repeat a cycle")
        return self.desk.open(Ask(self.desk, title, question, reject, options=reasons, explanation=explanation))

    def _last_begun(self) -> tuple[Series, Cycle] | None:
        """The standing cycle whose reading was entered last."""
        standing = {key: (s, cycle) for s in self.all_series() for cycle in s.standing for key in cycle.own_keys}
        entered = (entry.key for entry in reversed(self.draft.record.entries) if entry.key in self.evaluation.ws)
        return next((standing[key] for key in entered if key in standing), None)

    def _offer_restoring(self, series: Series, cycle: Cycle) -> None:
        label = tr("Count {cycle} again", cycle=cycle_words(series, cycle))
        item = Item(label, lambda: self._store(restoring_values(self.evaluation.ws, cycle)))
        self.desk.open(Menu(self.desk, tr("Rejected cycle"), [item]))

    def _store(self, values: dict[str, str], reason: str = "") -> None:
        self.draft.fill(values, "keypad", reason)
        self._stop_pacing()
        self.move_to(flow.resume_key(self.evaluation))

    def _ask_pace(self) -> None:
        def answer(text: str) -> None:
            self.draft.enter("pace", "" if narrow(text) == "0" else text, unit="s")
            self._stop_pacing()
            pace = self.evaluation.ws.shown("pace")
            self.tell(tr("A cue comes {time} after each reading.", time=pace) if pace else tr("Pacing is off."))

        question, default = tr("Seconds between readings (0 for no pacing)"), self.evaluation.ws.text("pace", "30")
        explanation = tr("Drift cancels in a cycle only if its readings are evenly spaced.")
        self.desk.open(Ask(self.desk, tr("Pace"), question, answer, default=default, explanation=explanation))

    def take(self, slot: Slot, taken: Taken, reason: str = "") -> bool:
        if not super().take(slot, taken, reason):
            return False
        if slot.is_reading and not slot.value:
            seconds = seconds_between(self.evaluation.ws, self._last_read, slot.key)
            if seconds is not None and not self.message[0]:
                self.tell(tr("{seconds} s since the reading before", seconds=seconds))
            self._last_read = slot.key
            self._start_pacing()
        return True

    def _start_pacing(self) -> None:
        """One timer for one cue: a ticking clock would keep a slow link busy."""
        self._stop_pacing()
        pace_h = self.evaluation.ws.number("pace")
        if pace_h and self._at(self.cursor):

            def cue() -> None:
                self._due = self._due or self._timer is timer

            self._timer = timer = threading.Timer(float(pace_h * 3600), lambda: self.desk.post(cue))
            timer.daemon = True
            timer.start()

    def _stop_pacing(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer, self._due = None, False

    def closed(self) -> None:
        self._stop_pacing()
        super().closed()
