"""A record that is open on a sheet. Every change goes to disk before it is shown."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.fields import Field, Reading
from masslab.calc.forms.keys import cleaned, pattern_of
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.words import InputError, tr
from masslab.io.store.disk import StoreError, changed_elsewhere
from masslab.io.store.locks import read_only_words

if TYPE_CHECKING:
    from masslab.io.station.workplace import Station


class Draft:
    def __init__(self, station: "Station", record: Record) -> None:
        self.station, self._locked_id = station, record.id
        self.holder: str | None = None  # who has it open elsewhere, which makes it read-only here
        with contextlib.suppress(OSError):  # in a read-only folder it is the save that says so
            self.holder = station.store.locks.claim(record.id, station.operator)
        try:
            self.stored = station.store.exists(record.id)
            self.record = station.store.load(record.id) if self.stored else record  # as it is, now that it is locked
            self._sheets = station.sheets_of(record.id)
            self.evaluation = self._evaluate(self.record)
        except BaseException:
            self.close()
            raise

    def _evaluate(self, record: Record) -> Evaluation:
        return evaluate_record(record, self.station.rulebooks, self._sheets)

    def entries_for(self, values: Mapping[str, str], source: str, reason: str = "") -> list[Entry]:
        """Checked entries for those values that differ from the record's."""
        schema, entries = self.evaluation.ws.schema, []
        for key, text in values.items():
            value = cleaned(schema[pattern_of(key)], text, key) if text else ""
            if value != self.record.values.get(key, ""):
                entries.append(self.station.entry(key, value, source, reason=reason))
        return entries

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
        """Store one typed or measured value, with whatever follows from it. `unit` is that of a bare number."""
        ws, procedure = self.evaluation.ws, self.evaluation.procedure
        value = cleaned(ws.kind(key), text, key, unit) if text else ""
        raw = raw or ("" if value in (text, f"{text} {unit}") else text)
        reason = cleaned(Field(""), reason, key)
        entries = [replace(self.station.entry(key, value, source, reason=reason), raw=raw, stability=stability)]
        following = self._orphaned_by(key) if value != ws.text(key) else {}
        if procedure.follow:
            following |= procedure.follow(self._evaluate(self.record.with_entries(entries)).ws, key)
        if source == "simulated":
            following["simulated"] = "true"
        dated = self.record.latest.get("date")
        if isinstance(ws.kind(key), Reading) and key not in ws and dated and dated.source == "program":
            following["date"] = self.station.today()  # a draft's date is that of its readings
        self.append([*entries, *self.entries_for(following, "program")])

    def _orphaned_by(self, key: str) -> dict[str, str]:
        """Typing over a balance or a standard that was picked makes it another one: the register's figures go."""
        owner, _, name = key.rpartition(".")
        if key != "balance.name" and not (owner.startswith("standard.") and name in ("id", "nominal")):
            return {}
        picked = (other for other, entry in self.record.latest.items() if entry.source in ("register", "carried"))
        kept = (key, f"{owner}.nominal")
        return {other: "" for other in picked if other.startswith(f"{owner}.") and other not in kept}

    def fill(self, values: Mapping[str, str], source: str = "register", reason: str = "") -> None:
        """Store several values at once. An empty one clears its key."""
        self.append(self.entries_for(values, source, reason))

    def append(self, entries: Sequence[Entry]) -> None:
        if self.holder is not None:
            self._take_over()
        record = self.record.with_entries(entries)
        evaluation = self._evaluate(record)
        self._refuse_new_unit(evaluation)
        record = replace(record, summary=evaluation.summary)
        if entries or not self.stored or record.summary != self.record.summary:
            self.station.store.save(record)
        self.record, self.evaluation, self.stored = record, evaluation, True

    def _take_over(self) -> None:
        """Once the other terminal has let go, and only if what is shown here is still what is stored."""
        store = self.station.store
        with contextlib.suppress(OSError):
            self.holder = store.locks.claim(self.record.id, self.station.operator)
        if self.holder is not None:
            raise StoreError(read_only_words(self.holder))
        if store.exists(self.record.id) and store.load(self.record.id).entries != self.record.entries:
            raise changed_elsewhere()

    def _refuse_new_unit(self, evaluation: Evaluation) -> None:
        """A reading from a balance is a number in the sheet's unit, and would silently become another mass."""
        for key, slot in evaluation.slots.items():
            before = self.evaluation.slots.get(key)
            changed = slot.is_reading and before and before.value and slot.value and before.unit != slot.unit
            if changed and self.record.latest[key].source in ("balance", "simulated"):
                raise InputError(tr("the unit cannot change once readings have come from a balance"))

    def reload(self) -> None:
        """Take in what was saved elsewhere: a job's sheets, or a record that is read-only here."""
        self._sheets = self.station.sheets_of(self.record.id)
        if self.stored:
            self.record = self.station.store.load(self.record.id)
        self.evaluation = self._evaluate(self.record)
        if self.stored and self.holder is None and self.evaluation.summary != self.record.summary:
            with contextlib.suppress(StoreError):  # only lists would be out of date
                self.append([])

    def close(self) -> None:
        if self.holder is None:
            self.station.store.locks.release(self._locked_id)
