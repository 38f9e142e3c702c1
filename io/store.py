"""The data folder: one small file for each record, shelved by month. docs/storage.md describes the format."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from masslab.calc.catalogue import CATALOGUE
from masslab.calc.record import Record
from masslab.calc.words import tr
from masslab.io.disk import StoreError, cause_of, make_folder
from masslab.io.index import Index
from masslab.io.locks import Locks
from masslab.io.record_files import UnreadableRecordError, read_record, write_record

SHELVES = {"R": "records", "J": "records", "G": "registers", "C": "certificates"}
LAB_ID = "G00000000-lab"
ID = re.compile(r"([RJGC])([0-9]{6})[0-9]{2}-[0-9a-z-]{1,40}(\.[0-9a-z-]{1,40})?")
"""A shelf letter, the day it was made, a random tail; and for a job's sheet, a dot and its task."""


def new_id(procedure: str, day: str) -> str:
    letter = "J" if procedure == "job" else {"registers": "G", "certificates": "C"}.get(CATALOGUE[procedure].shelf, "R")
    tail = "".join("0123456789abcdefghjkmnpqrstvwxyz"[byte % 32] for byte in os.urandom(6))
    return f"{letter}{day.replace('-', '')}-{tail}"


def _readable(path: Path) -> Record | None:
    try:
        return read_record(path)
    except UnreadableRecordError:
        return None


class Store:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.locks = Locks(root)
        self.index = Index(root, dict.fromkeys(SHELVES.values()), _readable)

    def path_of(self, record_id: str) -> Path:
        """Always inside the data folder. A job's sheets are in a folder beside the job's own file."""
        match = ID.fullmatch(record_id)
        if not match:
            raise StoreError(tr("there is no record “{id}”", id=record_id))
        return self.root / SHELVES[match[1]] / match[2] / f"{record_id.replace('.', '/')}.json"

    def exists(self, record_id: str) -> bool:
        return self.path_of(record_id).exists()

    def load(self, record_id: str) -> Record:
        if not self.exists(record_id):
            raise StoreError(tr("there is no record “{id}”", id=record_id))
        record = read_record(self.path_of(record_id))
        if record.id != record_id:
            raise UnreadableRecordError(record_id, tr("the file holds another record"))
        return record

    def sheet_ids(self, job_id: str) -> dict[str, str]:
        """By task."""
        return {
            path.stem: f"{job_id}.{path.stem}" for path in sorted(self.path_of(job_id).with_suffix("").glob("*.json"))
        }

    def files(self) -> Iterator[Path]:
        """Every record file, readable or not."""
        for shelf in dict.fromkeys(SHELVES.values()):
            yield from sorted((self.root / shelf).rglob("*.json"))

    def save(self, record: Record) -> None:
        """On disk when this returns. The stored entries must be the start of the record's, so none is ever lost."""
        path = self.path_of(record.id)
        try:
            with self.locks.writing():
                stored = self.load(record.id).entries if path.exists() else ()
                if stored != record.entries[: len(stored)]:
                    raise StoreError(tr("the record was changed elsewhere: open it again"))
                make_folder(path.parent, self.root)
                write_record(path, record, len(stored))
        except OSError as error:
            raise StoreError(cause_of(error)) from None
        if "." not in record.id:
            self.index.note(path, record)
