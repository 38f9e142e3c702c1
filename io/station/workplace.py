"""A technician at a data folder: the store, the registers, the rules and the clock, for reading."""

import contextlib
import os
from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.words import InputError, tr
from masslab.io.files.rule_files import Rulebooks, load_rules
from masslab.io.store.folder import LAB_ID, Store, new_id
from masslab.io.store.record_files import UnreadableRecordError

if TYPE_CHECKING:
    from masslab.calc.evaluation.procedure import Evaluation
    from masslab.calc.evaluation.worksheet import Worksheet

_REMEMBERED = 200


def data_folder(named: str | None = None) -> Path:
    if named := named or os.environ.get("MASSLAB_DATA"):
        return Path(named).expanduser().absolute()
    from platformdirs import user_data_path

    return user_data_path("masslab", appauthor=False)


class Workplace:
    def __init__(self, root: Path, operator: str = "") -> None:
        self.store = Store(root)
        self.operator = operator
        self._read: dict[str, tuple[object, Evaluation]] = {}  # the last used last
        self._sheets_in_job = 0  # the last job's must all fit, or each would push out the next
        self._last_record: tuple[object, Record] | None = None
        self._last_job: Evaluation | None = None
        self._rehearsals: dict[object, Evaluation] = {}
        self._rulebooks: Rulebooks | None = None

    @property
    def rulebooks(self) -> Rulebooks:
        """As their files now stand, whichever terminal changed them."""
        return self.follow_rules()

    def follow_rules(self) -> Rulebooks:
        """Forget what was evaluated under rules that have changed. Call it before using anything remembered."""
        rulebooks = load_rules(self.store.root) if self._rulebooks is None else self._rulebooks.current()
        if rulebooks is not self._rulebooks:
            self._rulebooks, self._read, self._last_job, self._rehearsals = rulebooks, {}, None, {}
        return rulebooks

    def now(self) -> str:
        return datetime.now().astimezone().isoformat(timespec="seconds")

    def today(self) -> str:
        return self.now()[:10]

    def named_operator(self) -> str:
        """For what must not be anonymous: the rules on second persons rest on it."""
        if not self.operator:
            raise InputError(tr("readings need the technician's name: give --operator"), "operator")
        return self.operator

    def entry(self, key: str, value: str, source: str, *, reason: str = "") -> Entry:
        return Entry(key, value, self.now(), self.operator, source, reason=reason)

    def sheets_of(self, record_id: str) -> dict[str, "Evaluation"]:
        """A job's readable sheets, by task. A damaged one counts as missing, and says why when it is opened."""
        sheets, sheet_ids = {}, self.store.sheet_ids(record_id)
        self._sheets_in_job = len(sheet_ids) or self._sheets_in_job
        for task, sheet_id in sheet_ids.items():
            with contextlib.suppress(UnreadableRecordError):
                sheets[task] = self.evaluate(sheet_id)
        return sheets

    def evaluate(self, record_id: str) -> "Evaluation":
        """A stored record, for reading. Sheets and register entries are read again only when their file changes."""
        from masslab.calc.evaluation.evaluate import evaluate_record

        self.follow_rules()
        stamp = self._stamp(record_id)  # which refuses what is no ID
        if "." not in record_id and not record_id.startswith("G"):
            return self.evaluate_with(self.store.load(record_id), self.sheets_of(record_id))
        known = self._read.pop(record_id, None)
        if known is None or stamp is None or known[0] != stamp:
            known = stamp, evaluate_record(self.store.load(record_id), self.rulebooks)
        self._read[record_id] = known
        while len(self._read) > _REMEMBERED + self._sheets_in_job:
            self._read.pop(next(iter(self._read)), None)
        return known[1]

    def _stamp(self, record_id: str) -> object:
        try:
            status = self.store.path_of(record_id).stat()
        except OSError:
            return None
        return record_id, status.st_ino, status.st_mtime_ns, status.st_size

    def remembered_record(self, record_id: str) -> Record:
        """The last one is read again only when its file changes."""
        stamp = self._stamp(record_id)
        if stamp is None or self._last_record is None or self._last_record[0] != stamp:
            self._last_record = stamp, self.store.load(record_id)
        return self._last_record[1]

    def evaluate_with(self, record: Record, sheets: Mapping[str, "Evaluation"]) -> "Evaluation":
        """A job's last evaluation is remembered, since each operation asks for it several times."""
        from masslab.calc.evaluation.evaluate import evaluate_record

        rulebooks = self.follow_rules()
        last = self._last_job
        same_record = (
            last and last.ws.record and (last.ws.record.id, last.ws.record.entries) == (record.id, record.entries)
        )
        if (
            last
            and same_record
            and last.sheets.keys() == sheets.keys()
            and all(last.sheets[key] is sheets[key] for key in sheets)
        ):
            return last
        evaluation = evaluate_record(record, rulebooks, sheets)
        if record.procedure == "job":
            self._last_job = evaluation
        return evaluation

    def evaluate_after(self, earlier: "Evaluation", record: Record, sheets: Mapping[str, "Evaluation"]) -> "Evaluation":
        """The same record with further entries."""
        evaluation = self.evaluate_with(record, sheets)
        evaluation.ws.keep_from(earlier.ws)
        return evaluation

    def rehearsed(self, procedure: str, values: Mapping[str, str]) -> "Evaluation":
        """Remembered, since a job's forecast is asked for again after every sheet."""
        from masslab.calc.jobs.equipment.rehearsal import rehearsed

        self.follow_rules()
        key = procedure, frozenset(pair for pair in values.items() if pair[1] and pair[0] != "air.ask_end")
        if key not in self._rehearsals:
            if len(self._rehearsals) > _REMEMBERED:
                self._rehearsals.clear()
            self._rehearsals[key] = rehearsed(procedure, values, self.rulebooks)
        return self._rehearsals[key]

    def register(self, procedure: str, *, with_retired: bool = False) -> list["Worksheet"]:
        """The readable entries of a register that are in use, newest first."""
        self.store.index.refresh(["registers"])
        entries = []
        for row in self.store.index.rows("registers", procedure=procedure):
            try:
                entries += [self.evaluate(row.id).ws] if with_retired or row.status != "retired" else []
            except UnreadableRecordError:
                continue
        return entries

    def entry_named(self, procedure: str, name: str, *, with_retired: bool = False) -> "Worksheet":
        """By its name or its ID. One that is in use comes before one that was set aside."""
        from masslab.calc.forms.fields import fold

        entries = sorted(self.register(procedure, with_retired=with_retired), key=lambda each: each.flag("retired"))
        for entry in entries:
            if fold(name) == fold(entry.text("name")) or (entry.record and entry.record.id == name):
                return entry
        options = ", ".join(entry.text("name") for entry in entries) or "—"
        raise InputError(tr("“{text}” is not one of: {options}", text=name, options=options), "name")

    def names(self, register: str) -> list[str]:
        """From the cache alone, oldest first, so that a name keeps its number."""
        self.store.index.refresh(["registers"])
        rows = self.store.index.rows("registers", procedure=register)
        return list(dict.fromkeys(row.subject for row in reversed(rows) if row.subject and row.status != "retired"))

    def lab(self) -> Mapping[str, str]:
        return next((entry.values for entry in self.register("lab")), {})

    def blank(self, procedure: str, values: Mapping[str, str], source: str, record_id: str = "") -> Record:
        """A record of these (already checked) values, dated and signed if its kind is. It is not stored."""
        schema = procedure_named(procedure).schema
        stamps = {"date": self.today(), "operator": self.operator}
        entries = [self.entry(k, v, "program") for k, v in stamps.items() if v and k in schema and k not in values]
        entries += [self.entry(key, value, source) for key, value in values.items() if value]
        record_id = record_id or (LAB_ID if procedure == "lab" else new_id(procedure, self.today()))
        return Record(record_id, procedure, self.now(), self.operator, tuple(entries))

    def instruments_for(self, procedure: str, place: str) -> dict[str, str]:
        """The room's instruments, for a new record that measures the air. They go over the lab's own settings."""
        from masslab.calc.registers.room.offers import usual_instruments

        if "air.barometer.name" not in procedure_named(procedure).schema:
            return {}
        return usual_instruments(self.register("room-instrument"), place, self.today())

    def settings_for(self, procedure: str) -> dict[str, str]:
        """The procedure's presets, under the lab's own settings."""
        from masslab.calc.registers.lab import JOB_SETTINGS, SETTINGS

        known = procedure_named(procedure)
        copied = {*SETTINGS, *(JOB_SETTINGS if procedure == "job" else ())}
        return {**known.presets, **{k: v for k, v in self.lab().items() if k in copied and k in known.schema}}
