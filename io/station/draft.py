"""A record that is open for changes. Every change goes to disk before it is shown."""

import contextlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.words import InputError, tr
from masslab.calc.registers.entry import Offer
from masslab.io.station.entering import Entering
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError, changed_elsewhere
from masslab.io.store.locks import OpenElsewhereError


class Draft:
    def __init__(self, station: Workplace, record: Record, dictated: Collection[str] = ()) -> None:
        """`dictated` are the keys that its job sets."""
        self.station, self._locked_id, self.dictated = station, record.id, dictated
        self.holder: str | None = None  # who has it open elsewhere, which makes it read-only here
        with contextlib.suppress(OSError):  # in a read-only folder it is the save that says so
            self.holder = station.store.locks.claim(record.id, station.operator)
        try:
            self.stored = station.store.exists(record.id)
            self.record = station.store.load(record.id) if self.stored else record  # as it is, now that it is locked
            self._sheets = station.sheets_of(record.id)
            self.evaluation = self.evaluate(self.record)
        except BaseException:
            self.close()
            raise

    def evaluate(self, record: Record) -> Evaluation:
        return self.station.evaluate_with(record, self._sheets)

    def entering(self) -> Entering:
        """For several changes that are stored together, by `store`, or not at all."""
        return Entering(self.station, self.evaluation, self.dictated)

    def enter(
        self,
        key: str,
        text: str,
        source: str = "keypad",
        *,
        unit: str = "",
        raw: str = "",
        reason: str = "",
        stability: str = "",
    ) -> None:
        """Store one typed or measured value, with whatever follows from it."""
        entering = self.entering()
        entering.type_in(key, text, source, unit=unit, raw=raw, reason=reason, stability=stability)
        self.store(entering)

    def pick(self, key: str, offer: Offer) -> None:
        entering = self.entering()
        entering.pick(key, offer)
        self.store(entering)

    def fill(self, values: Mapping[str, str], source: str = "register", reason: str = "") -> None:
        """Store several values at once. An empty one clears its key."""
        entering = self.entering()
        entering.fill(values, source, reason)
        self.store(entering)

    def store(self, entering: Entering) -> None:
        """What it has evaluated stands, unless it began from something else than the stored record."""
        began_here = entering.start.entries == self.record.entries and bool(entering.entries)
        self.append(entering.entries, entering.evaluation if began_here else None)

    def append(self, entries: Sequence[Entry], evaluation: Evaluation | None = None) -> None:
        self.claim()
        record = self.record.with_entries(entries)
        evaluation = evaluation or self.station.evaluate_after(self.evaluation, record, self._sheets)
        self._refuse_new_unit(evaluation)
        record = replace(record, summary=evaluation.summary)
        if entries or not self.stored or record.summary != self.record.summary:
            self.station.store.save(record)
        self.record, self.evaluation, self.stored = record, evaluation, True

    def claim(self) -> None:
        """Take over once the other terminal has let go, and only if what is shown here is still what is stored."""
        if self.holder is None:
            return
        store = self.station.store
        with contextlib.suppress(OSError):
            self.holder = store.locks.claim(self.record.id, self.station.operator)
        if self.holder is not None:
            raise OpenElsewhereError(self.holder)
        if store.exists(self.record.id) and store.load(self.record.id).entries != self.record.entries:
            raise changed_elsewhere()

    def _refuse_new_unit(self, evaluation: Evaluation) -> None:
        """A reading from a balance is a number in the sheet's unit, and would silently become another mass."""
        sent = (key for key, entry in self.record.latest.items() if entry.source in ("balance", "simulated"))
        for key in sent:
            before, after = self.evaluation.slots.get(key), evaluation.slots.get(key)
            if before and after and after.is_reading and after.value and before.unit != after.unit:
                raise InputError(tr("the unit cannot change once readings have come from a balance"))

    def reload(self) -> None:
        """Take in what was saved elsewhere: a job's sheets, or a record that is read-only here."""
        self._sheets = self.station.sheets_of(self.record.id)
        if self.stored:
            self.record = self.station.store.load(self.record.id)
        self.evaluation = self.evaluate(self.record)
        if self.stored and self.holder is None and self.evaluation.summary != self.record.summary:
            with contextlib.suppress(StoreError):  # only lists would be out of date
                self.append([])

    def show(self, job: Evaluation) -> None:
        """In place of what is stored, until the next `reload`."""
        self._sheets, self.evaluation = dict(job.sheets), job

    def close(self) -> None:
        if self.holder is None:
            self.station.store.locks.release(self._locked_id)
