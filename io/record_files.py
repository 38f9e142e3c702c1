"""One record as one TinyDB file, with a `record` table of one document and an `entries` table that only grows."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from tinydb import TinyDB
from tinydb.middlewares import CachingMiddleware
from tinydb.storages import Storage

from masslab.calc.catalogue import CATALOGUE
from masslab.calc.record import Entry, Record, Summary
from masslab.calc.words import Words, tr
from masslab.io.disk import StoreError, cause_of, write_atomically

FORMAT = 1
Tables = dict[str, dict[str, Any]]


class UnreadableRecordError(StoreError):
    """Damaged, or from a newer masslab. Such a file is never written to."""

    def __init__(self, name: str, cause: Words) -> None:
        super().__init__(tr("{name} cannot be opened: {cause}", name=name, cause=cause))
        self.cause = cause


class AtomicStorage(Storage):
    """TinyDB's own storage rewrites its file in place, which a kill corrupts."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def read(self) -> Tables | None:
        try:
            tables: Tables = json.loads(self._path.read_bytes())
        except FileNotFoundError:
            return None
        return tables

    def write(self, data: Tables) -> None:
        write_atomically(self._path, json.dumps(data, ensure_ascii=False).encode())


def _open(path: Path) -> TinyDB:
    """Reads once, and writes once on closing if anything changed."""
    return TinyDB(path, storage=CachingMiddleware(AtomicStorage))  # type: ignore[no-untyped-call]


def parse_record(data: bytes, name: str) -> Record:
    """`name` is for the message."""
    try:
        tables = json.loads(data)
        head = tables["record"]["1"]
        if head["format"] > FORMAT or head["procedure"] not in CATALOGUE:
            raise UnreadableRecordError(name, tr("it was written by a newer version of masslab"))
        rows = tables.get("entries", {})
        entries = tuple(Entry(**rows[str(number)]) for number in range(1, head["entries"] + 1))
        texts = [head[key] for key in ("id", "procedure", "created", "operator")]
        texts += [value for row in rows.values() for value in row.values()]
        if len(rows) != len(entries) or not all(isinstance(text, str) for text in texts):
            raise ValueError(name)
        return Record(
            head["id"], head["procedure"], head["created"], head["operator"], entries, Summary(**head["summary"])
        )
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise UnreadableRecordError(name, tr("the file is damaged")) from None


def read_record(path: Path) -> Record:
    try:
        return parse_record(path.read_bytes(), path.name)
    except OSError as error:
        raise UnreadableRecordError(path.name, error.strerror or cause_of(error)) from None


def _row(entry: Entry) -> dict[str, str]:
    row = {"key": entry.key, "value": entry.value, "at": entry.at, "by": entry.by, "source": entry.source}
    return row | {name: text for name in ("raw", "reason", "stability") if (text := getattr(entry, name))}


def write_record(path: Path, record: Record, already_stored: int) -> None:
    """Append the entries after the first `already_stored`. The caller holds the write lock."""
    head = {"format": FORMAT, "id": record.id, "procedure": record.procedure, "created": record.created}
    head |= {"operator": record.operator, "entries": len(record.entries), "summary": asdict(record.summary)}
    database = _open(path)
    heads = database.table("record")
    if len(heads):
        heads.update(head, doc_ids=[1])
    else:
        heads.insert(head)
    database.table("entries").insert_multiple(_row(entry) for entry in record.entries[already_stored:])
    database.close()
