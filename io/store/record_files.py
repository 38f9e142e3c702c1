"""One record as one TinyDB file, with a `record` table of one document and an `entries` table that only grows."""

import json
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from tinydb import TinyDB
from tinydb.middlewares import CachingMiddleware
from tinydb.storages import Storage

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.record import Entry, Record, Summary
from masslab.calc.forms.words import Words, tr
from masslab.io.store.disk import StoreError, cause_of, new_file, write_atomically

FORMAT = 1
Tables = dict[str, dict[str, Any]]
_canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":")).encode


class UnreadableRecordError(StoreError):
    """Damaged, or from a newer masslab. Such a file is never written to."""

    def __init__(self, name: str, cause: Words) -> None:
        super().__init__(tr("{name} cannot be opened: {cause}", name=name, cause=cause))
        self.cause = cause


class DamagedRecordError(UnreadableRecordError):
    """The bytes could be read, and are not what was written."""


def newer_version(name: str) -> UnreadableRecordError:
    return UnreadableRecordError(name, tr("it was written by a newer version of masslab"))


class AtomicStorage(Storage):
    """TinyDB's own storage rewrites its file in place, which a kill corrupts."""

    def __init__(self, path: Path, staged: Path | None = None, known: Tables | None = None) -> None:
        """`known` is what the file holds, where that is at hand."""
        self._path, self._staged, self.tables, self.data = path, staged, known, b""

    def read(self) -> Tables | None:
        if self.tables is not None:
            return dict(self.tables)
        try:
            tables: Tables = json.loads(self._path.read_bytes())
        except FileNotFoundError:
            return None
        return tables

    def write(self, data: Tables) -> None:
        # A lone surrogate, from a name that the system could not decode, becomes its JSON escape.
        encoded = json.dumps(data, ensure_ascii=False).encode(errors="backslashreplace")
        if self._staged is None:
            write_atomically(self._path, encoded)
        else:
            with new_file(self._staged) as file:
                file.write(encoded)
        self.tables, self.data = data, encoded


class Written(NamedTuple):
    """A file as it was last written here. While it has the same bytes, it need not be parsed or checked again."""

    record: Record
    data: bytes
    tables: Tables
    rows_text: str


def _checksum(head: Mapping[str, Any], rows_text: str) -> str:
    """A changed digit leaves valid JSON, and would otherwise pass for a reading."""
    covered = _canonical({key: value for key, value in head.items() if key != "crc32"})
    return f"{zlib.crc32(f'[{covered}{rows_text}]'.encode()):08x}"


def _rows_text(rows: Sequence[Mapping[str, str]]) -> str:
    """As they follow the head in one JSON array, so that a later row only adds to the text."""
    return f",{_canonical(rows)[1:-1]}" if rows else ""


def parse_record(data: bytes, name: str) -> Record:
    """`name` is for the message."""
    try:
        tables = json.loads(data)
        head = tables["record"]["1"]
        if head["format"] > FORMAT:
            raise newer_version(name)
        table = tables.get("entries", {})
        rows = [table[str(number)] for number in range(1, len(table) + 1)]
        texts = [head[key] for key in ("id", "procedure", "created", "operator")]
        texts += [value for row in rows for value in row.values()]
        if head["crc32"] != _checksum(head, _rows_text(rows)) or not all(isinstance(text, str) for text in texts):
            raise ValueError(name)
        if head["procedure"] not in CATALOGUE:
            raise newer_version(name)
        entries, summary = tuple(Entry(**row) for row in rows), Summary(**head["summary"])
        return Record(head["id"], head["procedure"], head["created"], head["operator"], entries, summary)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise DamagedRecordError(name, tr("the file is damaged")) from None


def read_record(path: Path) -> Record:
    try:
        return parse_record(path.read_bytes(), path.name)
    except OSError as error:
        raise UnreadableRecordError(path.name, error.strerror or cause_of(error)) from None


def _row(entry: Entry) -> dict[str, str]:
    row = {"key": entry.key, "value": entry.value, "at": entry.at, "by": entry.by, "source": entry.source}
    if entry.raw or entry.reason or entry.stability:
        row |= {name: text for name in ("raw", "reason", "stability") if (text := getattr(entry, name))}
    return row


def write_record(
    path: Path, record: Record, already_stored: int, staged: Path | None = None, last: Written | None = None
) -> Written:
    """Append the entries after the first `already_stored`. The caller holds the write lock.

    With `staged`, the new file is written under that name, for the caller to rename. `last` is what `path` holds.
    """
    head = {"format": FORMAT, "id": record.id, "procedure": record.procedure, "created": record.created}
    head |= {"operator": record.operator, "entries": len(record.entries), "summary": asdict(record.summary)}
    rows = [_row(entry) for entry in record.entries[already_stored:]]
    rows_text = last.rows_text if last else _rows_text([_row(entry) for entry in record.entries[:already_stored]])
    rows_text += _rows_text(rows)
    head["crc32"] = _checksum(head, rows_text)
    # It reads once, and writes once on closing.
    cached = CachingMiddleware(AtomicStorage)  # type: ignore[no-untyped-call]
    database = TinyDB(path, staged, last.tables if last else None, storage=cached)
    heads = database.table("record")
    if len(heads):
        heads.update(head, doc_ids=[1])
    else:
        heads.insert(head)
    database.table("entries").insert_multiple(rows)
    database.close()
    storage = cached.storage
    assert isinstance(storage, AtomicStorage) and storage.tables is not None
    return Written(record, storage.data, storage.tables, rows_text)
