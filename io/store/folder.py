"""The data folder: one small file for each record, shelved by month. docs/storage.md describes the format."""

import contextlib
import os
import re
import zlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.words import tr
from masslab.io.store.disk import StoreError, cause_of, changed_elsewhere, make_folder, naming_output, replacing
from masslab.io.store.index import Index
from masslab.io.store.locks import Locks
from masslab.io.store.record_files import DamagedRecordError, UnreadableRecordError, Written, read_record, write_record
from masslab.io.store.together import is_pending

SHELVES = {"R": "records", "J": "records", "G": "registers", "C": "certificates"}
LAB_ID = "G00000000-lab"
ID = re.compile(r"([RJGC])([0-9]{6})[0-9]{2}-[0-9a-z-]{1,40}(\.[0-9a-z-]{1,40})?")
"""A shelf letter, the day it was made, a random tail; and for a job's sheet, a dot and its task."""


class NoRecordError(StoreError):
    def __init__(self, record_id: str) -> None:
        super().__init__(tr("there is no record “{id}”", id=record_id))


def new_id(procedure: str, day: str) -> str:
    letter = "J" if procedure == "job" else {"registers": "G", "certificates": "C"}.get(CATALOGUE[procedure].shelf, "R")
    tail = "".join("0123456789abcdefghjkmnpqrstvwxyz"[byte % 32] for byte in os.urandom(6))
    return f"{letter}{day.replace('-', '')}-{tail}"


def _readable(path: Path) -> Record | None:
    try:
        record = read_record(path)
    except UnreadableRecordError:
        return None
    return record if record.id == path.stem else None


class Store:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.locks = Locks(root)
        self.index = Index(root, dict.fromkeys(SHELVES.values()), _readable)
        self._last_written: Written | None = None
        self.finish_pending()

    def finish_pending(self) -> None:
        """What a killed process left half in place."""
        if is_pending(self.root):
            with contextlib.suppress(OSError, StoreError), self.locks.writing():
                pass

    def create(self) -> None:
        with naming_output(self.root):
            make_folder(self.root, self.root)

    def path_of(self, record_id: str) -> Path:
        """Always inside the data folder. A job's sheets are in a folder beside the job's own file."""
        match = ID.fullmatch(str(record_id))
        if not match:
            raise NoRecordError(record_id)
        return self.root / f"{SHELVES[match[1]]}/{match[2]}/{record_id.replace('.', '/')}.json"

    def id_at(self, path: Path) -> str:
        """Of the record that belongs there; empty for a stray file."""
        record_id = ".".join(path.relative_to(self.root).with_suffix("").parts[2:])
        return record_id if ID.fullmatch(record_id) and self.path_of(record_id) == path else ""

    def exists(self, record_id: str) -> bool:
        """Also true where this user may not look: opening it then says why."""
        try:
            return self.path_of(record_id).exists()
        except OSError:
            return True

    def load(self, record_id: str) -> Record:
        if not self.exists(record_id):
            raise NoRecordError(record_id)
        record = read_record(self.path_of(record_id))
        if record.id != record_id:
            raise DamagedRecordError(record_id, tr("the file holds another record"))
        return record

    def sheet_ids(self, job_id: str) -> dict[str, str]:
        """By task."""
        tasks = (path.stem for path in sorted(self.path_of(job_id).with_suffix("").glob("*.json")))
        return {task: f"{job_id}.{task}" for task in tasks if ID.fullmatch(f"{job_id}.{task}")}

    def stamp_of(self, record_id: str) -> str:
        """It changes whenever the record's file does, or one of its sheets'."""
        path, states = self.path_of(record_id), []
        for each in (path, *sorted(path.with_suffix("").glob("*.json"))):
            with contextlib.suppress(OSError):
                status = each.stat()
                states.append(f"{each.name}:{status.st_mtime_ns}:{status.st_size}")
        return f"{len(states)}:{zlib.crc32(os.fsencode(' '.join(states))):08x}"

    def files(self, shelves: Iterable[str] = ()) -> Iterator[Path]:
        """Every record file, readable or not. A folder that cannot be listed is an error, never an empty one."""

        def refuse(error: OSError) -> None:
            if not isinstance(error, FileNotFoundError):
                raise UnreadableRecordError(str(error.filename), error.strerror or cause_of(error))

        for shelf in dict.fromkeys(shelves or SHELVES.values()):
            walk = os.walk(self.root / shelf, onerror=refuse, followlinks=True)
            paths = (Path(folder, name) for folder, _, names in walk for name in names if not name.startswith("."))
            yield from sorted(path for path in paths if path.suffix == ".json")

    def save(self, record: Record) -> None:
        """On disk when this returns. The stored entries must be the start of the record's, so none is ever lost."""
        self.save_all([record])

    def save_all(self, records: Sequence[Record], *, set_aside: Sequence[str] = ()) -> None:
        """All are written before any takes its place, so a refusal or a full disk changes nothing.

        `set_aside` names records whose damaged files have been copied to safety, and so may be replaced.
        """
        try:
            with self.locks.writing(), contextlib.ExitStack() as renames:
                for record in reversed(records):  # the stack renames the last one first
                    self._stage(record, renames, may_replace=record.id in set_aside)
        except OSError as error:
            raise StoreError(cause_of(error)) from None
        for record in records:
            if "." not in record.id:
                self.index.note(self.path_of(record.id), record)

    def _stage(self, record: Record, renames: contextlib.ExitStack, *, may_replace: bool) -> None:
        path = self.path_of(record.id)
        afresh = may_replace and _readable(path) is None
        stored: tuple[Entry, ...] = ()
        if last := self._as_last_written(record.id, path):
            stored = last.record.entries
        elif path.exists() and not afresh:
            stored = self.load(record.id).entries
        if stored != record.entries[: len(stored)]:
            raise changed_elsewhere()
        make_folder(path.parent, self.root)
        staged = renames.enter_context(replacing(path))
        self._last_written = write_record(staged if afresh else path, record, len(stored), staged, last)

    def _as_last_written(self, record_id: str, path: Path) -> Written | None:
        """A sheet is saved again with every reading."""
        last = self._last_written
        with contextlib.suppress(OSError):  # loading it says why
            if last and last.record.id == record_id and path.read_bytes() == last.data:
                return last
        return None
