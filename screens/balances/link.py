"""Between a sheet and the balance that its record names."""

from collections.abc import Callable, Mapping
from functools import partial

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.document import Slot
from masslab.calc.forms.words import MasslabError, Words, joined, tr
from masslab.calc.registers.balance import TAKING
from masslab.io.instruments import taking
from masslab.io.instruments.connection import Connection
from masslab.io.instruments.frames import MASS_UNITS
from masslab.io.instruments.hands_free import load_change
from masslab.io.instruments.port import PortError
from masslab.io.instruments.reader import Reader, Task
from masslab.io.instruments.register import connection_values, pan_for
from masslab.io.instruments.settings import SIMULATOR_PORT, settings_from
from masslab.io.instruments.source import Taken
from masslab.io.station.draft import Draft
from masslab.screens.kit.lines import ERROR, WARNING
from masslab.screens.kit.screen import Screen

_SIMULATED_EXCHANGE_S = 0.8  # the simulator's pan stays empty for long enough for hands-free to see it


class LinkedSheet(Screen):
    """What a balance and the room's instruments need of the sheet that takes their values."""

    draft: Draft

    @property
    def evaluation(self) -> Evaluation:
        raise NotImplementedError

    @property
    def slot(self) -> Slot | None:
        raise NotImplementedError

    def take(self, slot: Slot, taken: Taken) -> bool:
        raise NotImplementedError

    def room_arrived(self) -> None:
        """One of the room's instruments has answered, or has failed to."""


class BalanceLink:
    def __init__(self, sheet: LinkedSheet) -> None:
        self._sheet = sheet
        self.connected = False  # the record's balance has a port, so Enter on an empty reading asks it
        self.waiting = False  # a request is under way
        self.values: Mapping[str, str] = {}  # of the register entry
        self.simulator_settings: dict[str, str] = {}  # the built-in simulator has no entry to keep them
        self._slot: Slot | None = None
        self._reader: Reader | None = None
        self._task: Task | None = None  # the only one whose answer counts
        self._pan = pan_for({})
        self._said: tuple[Words, str] = ("", "")

    @property
    def way(self) -> str:
        return self.values.get("port.taking", "request")

    @property
    def status(self) -> Words:
        """For the title bar."""
        return tr("balance: {way}", way=TAKING[self.way]) if self.connected else ""

    def follow(self, slot: Slot | None) -> None:
        """The cursor is now on this box; None while the sheet takes no reading."""
        self.look_up()
        self._slot = slot if slot and slot.unit else None  # scale divisions never come from a port
        self.connected = "port.name" in self.values and "port.protocol" in self.values
        self.connected &= bool(slot.unit if slot else self._has_unit())
        if self._slot and self.values.get("port.name") == SIMULATOR_PORT:
            load_mg = self._pan.load_mg if self._slot.load_mg is None else self._slot.load_mg
            unit = self.values.get("unit", self._slot.unit)
            self._pan.unit = unit if unit in MASS_UNITS else "g"
            self._pan.put(load_mg)
        self._watch()

    def _has_unit(self) -> bool:
        return any(slot.is_reading and slot.unit for slot in self._sheet.evaluation.slots.values())

    def look_up(self) -> None:
        """Read the register entry again, which may have changed since the cursor last moved."""
        values = connection_values(self._sheet.desk.station, self._sheet.evaluation.ws, self.simulator_settings)
        if values != self.values:
            self.close()
            self.values, self._pan = values, pan_for(values)

    def request(self, slot: Slot) -> None:
        """Ask for one stable reading. It comes back through `Sheet.take`, or the cause through `Sheet.fail`."""
        if self._slot and self._slot.key == slot.key and self.connected:
            if slot.value:  # read again, so loaded again
                self._pan.put(self._pan.load_mg)
            self._sheet.tell("")
            self._start(slot, taking.on_request, persistent=False)

    def cancel(self) -> None:
        """Give up the request."""
        if self.waiting:
            self._watch()

    def _watch(self) -> None:
        """Wait for the print key or the next load. Neither may overwrite a reading."""
        self._stop()
        slot = self._slot
        if not (slot and self.connected) or slot.value:
            return
        if self.way == "print-key":
            self._start(slot, taking.on_print_key, persistent=True)
        elif self.way == "hands-free":
            slots, pan = list(self._sheet.evaluation.slots.values()), self._pan

            def wait(connection: Connection, notify: taking.Notify) -> Taken:
                pan.put(pan.load_mg, _SIMULATED_EXCHANGE_S)
                return taking.hands_free(connection, load_change(slot, slots), notify)

            self._start(slot, wait, persistent=True)

    def _stop(self) -> None:
        self.waiting, self._task = False, None
        if self._reader:
            self._reader.task = None

    def _start(self, slot: Slot, wait: Callable[[Connection, taking.Notify], Taken], *, persistent: bool) -> None:
        desk = self._sheet.desk
        said: tuple[Words, str] = ("", "")
        lost = False

        def post(call: Callable[[], object]) -> None:
            desk.post(lambda: call() if task is self._task else None)

        def notify(words: Words, style: str = "") -> None:
            nonlocal said
            if said != (words, style):  # an idle sheet is not redrawn
                said = (words, style)
                post(partial(self._say, words, style))

        def work(connection: Connection) -> None:
            nonlocal lost
            if lost:
                lost = False
                notify(tr("The balance is connected again."))
            post(partial(self._deliver, slot, wait(connection, notify)))

        def failed(error: Exception | None) -> None:
            nonlocal lost
            lost = isinstance(error, PortError)
            cause = desk.as_known(error).message if error else ""
            if persistent:
                notify(cause, ERROR)
            else:
                post(partial(self._give_up, cause))

        task = Task(work, failed, persistent)
        try:
            self._reader = self._reader or Reader(settings_from(self.values), self._pan, self._in_front)
        except MasslabError as error:
            return self._sheet.fail(joined([self.values.get("name", ""), error.message], ": "))
        self._task = self._reader.task = task
        self.waiting = not persistent
        return None

    def _in_front(self) -> bool:
        return self._sheet.desk.screens[-1:] == [self._sheet]

    def _say(self, words: Words, style: str) -> None:
        """Advice never hides what the sheet itself has to say, such as a doubt about the last reading."""
        if style == ERROR or self._sheet.message == self._said or not self._sheet.message[1]:
            self._said = self._sheet.message = (words, style)

    def _give_up(self, cause: Words) -> None:
        self._watch()
        self._sheet.fail(cause)

    def _deliver(self, slot: Slot, taken: Taken) -> None:
        sheet, current = self._sheet, self._sheet.slot
        self._stop()
        same_box = current is not None and (current.key, current.value) == (slot.key, slot.value)
        if sheet.prompt.text:
            self._say(tr("The balance sent {value}, which was not taken: you were typing.", value=taken.text), WARNING)
        elif current and same_box and self._in_front() and sheet.take(current, taken):
            return
        self._watch()

    def close(self) -> None:
        """Free the port."""
        self._stop()
        if self._reader:
            self._reader.close()
        self._reader = None
