"""Readings on their way into a record's boxes. The record is evaluated a few times in all, not once for each."""

import re
from collections.abc import Sequence
from dataclasses import replace

from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.document import Need, Slot
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.words import tr
from masslab.io.exchange.spreadsheets.model import Cell
from masslab.io.station.entering import Entering
from masslab.io.station.station import Station


def series_key(key: str) -> str:
    return re.sub(r"(\.[0-9]+|\.l)+$", "", key)


class Filling:
    """The record as it grows. A form may show its next boxes only once the ones before them are filled."""

    def __init__(self, station: Station, record: Record) -> None:
        self._station, self._record = station, record
        self.entries: list[Entry] = []
        self.cells: dict[str, Cell] = {}
        self._values = dict(record.values)
        self._followed: set[str] = set()
        self._evaluated = (0, evaluate_record(record, station.rulebooks))  # after so many entries

    @property
    def evaluation(self) -> Evaluation:
        if self._evaluated[0] != len(self.entries):
            record = self._record.with_entries(self.entries)
            self._evaluated = len(self.entries), evaluate_record(record, self._station.rulebooks)
        return self._evaluated[1]

    def sign(self) -> None:
        entering = Entering(self._station, self.evaluation)
        entering.sign()
        self._add(entering.entries)

    def boxes(self) -> list[Slot]:
        return [slot for slot in self.evaluation.slots.values() if slot.is_reading]

    def empty_boxes(self) -> list[Slot]:
        return [slot for slot in self.boxes() if not slot.value and slot.need is not Need.OPTIONAL]

    def box(self, key: str) -> Slot | None:
        return self._evaluated[1].slots.get(key) or self.evaluation.slots.get(key)

    def put(self, key: str, value: str, cell: Cell, *, follow: bool = True) -> bool:
        """A value that is there already is never replaced. True if it set further values, which may change the form."""
        ws = self._evaluated[1].ws
        if key in self._values:
            if ws.kind(key).number(value) != ws.kind(key).number(self._values[key]):
                known = self._values[key]
                raise cell.error(tr("the record already has {value} here; correct it on the sheet", value=known))
            return False
        self.cells[key] = cell
        self._add([replace(self._station.entry(key, value, "file"), raw="" if cell.text == value else cell.text)])
        following = self._evaluated[1].procedure.follow
        if not (follow and following) or series_key(key) in self._followed:  # only a series' first reading sets any
            return False
        self._followed.add(series_key(key))
        ws = replace(ws, values=dict(self._values), record=self._record.with_entries(self.entries))
        further = [self._station.entry(k, v, "program") for k, v in following(ws, key).items() if v != ws.text(k)]
        self._add(further)
        return bool(further)

    def _add(self, entries: Sequence[Entry]) -> None:
        self.entries += entries
        for entry in entries:
            self._values[entry.key] = entry.value
            if not entry.value:
                del self._values[entry.key]
