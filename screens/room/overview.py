"""The room: what its instruments show now, and its log, by the day or during a job."""

from collections.abc import Sequence
from datetime import timedelta
from functools import partial

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import SIMULATED
from masslab.calc.forms.document import Block, Paragraph
from masslab.calc.forms.fields import Date, wall_clock
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.room_log.steadiness import Stretch
from masslab.io.instruments.room.looking import connected, look_around, look_words
from masslab.io.station.room.log import charts_for, job_stretch
from masslab.io.station.room.taking import Look
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import GOOD, WARNING, Line, paragraph_lines, rule_line
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.navigation import open_register
from masslab.screens.room.importing import import_log

_DAY = timedelta(1)


class RoomView(Viewer):
    help = tr(
        "The room's log, with each instrument's corrections. A break in a line is a gap, and # on the axis marks a "
        "job's weighings. The log is written by the command “masslab room log”, or imported from a logger's file "
        "with d. A job takes its checks of temperature and humidity change from it."
    )

    def __init__(self, desk: Desk, stretch: Stretch, place: str = "", marked: Sequence[Stretch] = ()) -> None:
        super().__init__(desk, "", [])
        self._stretch, self._place, self._marked = stretch, place, marked
        self._live: list[tuple[Words, str]] = []
        self.resumed()
        self._look()

    def title(self) -> Words:
        start, end = self._stretch
        return joined([tr("The room"), f"{start:%Y-%m-%d %H:%M} – {end:%m-%d %H:%M}"], "  ")

    def resumed(self) -> None:
        blocks: list[Block] = [*charts_for(self.desk.station, self._stretch, self._place, self._marked)]
        empty = tr("The log has nothing for this time. d imports a logger's file, and “masslab room log” records one.")
        if not self.desk.station.register("room-instrument"):
            empty = tr("There is no room instrument yet. Press r to add a thermometer, a barometer or a hygrometer.")
        self.blocks, self._drawn = blocks or [Paragraph(empty)], (None, [])

    def _look(self) -> None:
        def show(looks: Sequence[tuple[Look, Words]]) -> None:
            self._live = []
            for entry, (look, missed) in zip(entries, looks, strict=True):
                parts = [entry.text("name"), look.at[11:19], look_words(look), SIMULATED if look.simulated else ""]
                self._live += [(joined(filter(None, parts), "  "), GOOD)] if look.values else []
                self._live += [(missed, WARNING)] if missed else []

        if entries := connected(self.desk.station):
            self._live = [(tr("Waiting for the instrument ..."), "")]
            self.desk.background(partial(look_around, self.desk.station, entries), show)

    def panel(self, width: int) -> Sequence[Line]:
        live = [line for words, style in self._live for line in paragraph_lines(self.say(words), width, style)]
        return [rule_line(self.say(tr("← earlier   → later")), width, self.desk.dash, ""), *live]

    def actions(self) -> list[Action]:
        return [
            Action(keys.DATA, tr("Import a log"), partial(import_log, self.desk)),
            Action(keys.REGISTERS, tr("Instruments"), partial(open_register, self.desk, "room-instrument")),
            Action(keys.EDIT, tr("Date"), self._ask_day),
            Action(keys.AGAIN, tr("Read again"), self._look),
        ]

    def _show(self, stretch: Stretch) -> None:
        self._stretch = stretch
        self.resumed()

    def _ask_day(self) -> None:
        def answer(text: str) -> None:
            start = wall_clock(Date("").clean(text))
            self._show((start, start + _DAY))

        self.desk.open(Ask(self.desk, tr("The room"), tr("Which day?"), answer, default=self.desk.station.today()))

    def handle(self, key: Key) -> None:
        if key.name in ("left", "right"):
            start, end = self._stretch
            step = (end - start) * (1 if key.name == "right" else -1)
            self._show((start + step, end + step))
        else:
            super().handle(key)


def open_room(desk: Desk) -> None:
    now = wall_clock(desk.station.now())
    desk.open(RoomView(desk, (now - _DAY, now)))


def open_room_of(desk: Desk, job: Evaluation) -> None:
    stretch, weighings = job_stretch(desk.station, job)
    desk.open(RoomView(desk, stretch, job.ws.text("place"), weighings))
