"""The cache that serves lists. The record files are the truth: it is rebuilt from them whenever it is lost."""

import contextlib
import os
import re
import sqlite3
import threading
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from masslab.calc.forms.record import STATUSES, Record
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.store.disk import make_folder, share

_TABLES = """
PRAGMA synchronous = OFF;
CREATE TABLE IF NOT EXISTS rows (
    id TEXT PRIMARY KEY, procedure, updated, operator, subject, customer, status, simulated, parent,
    shelf, search, folder, stamp);
CREATE INDEX IF NOT EXISTS newest ON rows (shelf, updated);
CREATE INDEX IF NOT EXISTS kinds ON rows (procedure, updated);
CREATE INDEX IF NOT EXISTS places ON rows (folder);
CREATE TABLE IF NOT EXISTS folders (folder TEXT PRIMARY KEY, stamp);
CREATE TABLE IF NOT EXISTS revisions (id TEXT PRIMARY KEY, stamp, due);
"""
REVISION_DUE = "revision-due"
"""Shown in lists for an issued record that has changed since. It is never stored."""
_SETTLED_NS = 2_000_000_000  # a folder changed more recently may change again within one tick of its clock
_BATCH = 200
_OPTIONAL_SPACE = re.compile(r"(?<=[0-9]) (?=(?:[mkuµμ]?g|t)\b)|(?<=[\u4e00-\u9fff]) +(?=[\u4e00-\u9fff])")
_PART_OF_AN_ID = 4  # characters: fewer would match its random tail by chance


class Row(NamedTuple):
    id: str
    procedure: str  # empty for a damaged file
    updated: str
    operator: str
    subject: str
    customer: str
    status: str  # a record's, or "damaged"
    simulated: bool
    parent: str  # the record that a certificate is for

    @property
    def status_words(self) -> Words:
        words = {**STATUSES, REVISION_DUE: tr("revision due")}.get(self.status, tr("DAMAGED"))
        return joined([words, tr("sim.")], " ") if self.simulated else words


class Term(NamedTuple):
    """One word of a search, with the procedures and statuses whose names hold it."""

    text: str
    procedures: Sequence[str] = ()
    statuses: Sequence[str] = ()


def _stamp(status: os.stat_result) -> str:
    return f"{status.st_mtime_ns}:{status.st_size}"


def _searchable(fields: Iterable[str]) -> str:
    """A word never matches across two, except that `50g` finds `50 g`, and a Chinese name needs no spaces."""
    spaced = [field.casefold() for field in fields]
    return " ".join(dict.fromkeys([*spaced, *(_OPTIONAL_SPACE.sub("", field) for field in spaced)]))


class Index:
    def __init__(self, root: Path, shelves: Iterable[str], read: Callable[[Path], Record | None]) -> None:
        self._root, self._shelves, self._read = root, tuple(shelves), read
        self._path = root / "cache" / "index-2.sqlite"
        self._turn = threading.RLock()
        self._connection: sqlite3.Connection | None = None
        self._was_reset = self._emptied = False

    def _connect(self, *, afresh: bool = False) -> sqlite3.Connection:
        connection = None
        try:
            make_folder(self._path.parent, self._root)
            if afresh:
                self._path.unlink(missing_ok=True)
            if not self._path.exists():
                self._path.touch()
                share(self._path)
            connection = sqlite3.connect(self._path, timeout=5, check_same_thread=False)
            connection.executescript(_TABLES)
        except (OSError, sqlite3.Error) as error:
            if connection:
                connection.close()  # Windows cannot delete an open file
            if not afresh and type(error) is sqlite3.DatabaseError:
                return self._connect(afresh=True)
            return _in_memory()
        return connection

    def _run(self, statement: str, rows: Sequence[Sequence[object]] = ((),)) -> list[Any]:
        with self._turn:
            connection = self._connection = self._connection or self._connect()
            try:
                with connection:
                    return [found for row in rows for found in connection.execute(statement, _encodable(row))]
            except sqlite3.DatabaseError as error:
                if self._was_reset and not connection.execute("PRAGMA database_list").fetchone()[2]:
                    raise  # already in memory, so no fault of the file's
                # Damaged: start it again. Full, read-only or locked: do without the file.
                damaged = not isinstance(error, sqlite3.OperationalError) and not self._was_reset
                connection.close()
                self._connection = self._connect(afresh=True) if damaged else _in_memory()
                self._was_reset = self._emptied = True
                raise _Reset from error

    def note(self, path: Path, record: Record | None) -> None:
        self.note_all({path: record})

    def note_all(self, records: Mapping[Path, Record | None]) -> None:
        """Never fails: a row that is missed here is found by the next refresh."""
        with contextlib.suppress(_Reset, OSError, sqlite3.Error):
            rows = [self._row(path, record, _stamp(path.stat())) for path, record in records.items()]
            self._put(rows)
            self._run("INSERT OR IGNORE INTO folders VALUES (?, NULL)", list({(row[-2],) for row in rows}))

    def _put(self, rows: Sequence[Sequence[object]]) -> None:
        self._run(f"REPLACE INTO rows VALUES ({', '.join('?' * 13)})", rows)

    def _row(self, path: Path, record: Record | None, stamp: str) -> tuple[object, ...]:
        if record is None:
            day = f"{path.stem[1:5]}-{path.stem[5:7]}-{path.stem[7:9]}"
            row = Row(path.stem, "", day, "", path.name, "", "damaged", False, "")
        else:
            summary, parent = record.summary, record.values.get("record", "")
            details = (summary.subject, summary.customer, summary.status, summary.simulated, parent)
            row = Row(path.stem, record.procedure, record.updated, record.operator, *details)
        extra = (record.created[:10], record.values.get("issued", "")) if record else ()
        search = _searchable((row.updated[:10], row.operator, row.subject, row.customer, *extra)) + f" {row.id.lower()}"
        shelf = path.parent.parent.name
        return (*row, shelf, search, f"{shelf}/{path.parent.name}", stamp)

    def refresh(self, shelves: Iterable[str] = (), stop: Callable[[], bool] = lambda: False) -> bool:
        """Catch up with the files; true if anything changed. Only folders that changed are looked into."""
        wanted = self._shelves if self._emptied else tuple(shelves) or self._shelves
        while True:  # ends: a file that fails twice gives way to memory
            self._emptied = False
            try:
                return True in [self._refresh(shelf, stop) for shelf in wanted]
            except _Reset:
                wanted = self._shelves

    def _refresh(self, shelf: str, stop: Callable[[], bool]) -> bool:
        known = dict(self._run("SELECT folder, stamp FROM folders WHERE folder LIKE ?", [(f"{shelf}/%",)]))
        present = {
            f"{shelf}/{entry.name}": entry.stat().st_mtime_ns
            for entry in _listing(self._root / shelf)
            if entry.name.isdigit() and entry.is_dir()
        }
        changed = False
        for folder in sorted({*known, *present}, reverse=True):
            stamp = present.get(folder)
            if stamp is None or known.get(folder) != stamp:
                changed |= self._rescan(folder, stop)
                if stop():
                    break
                settled = stamp is not None and time.time_ns() - stamp > _SETTLED_NS
                self._run("REPLACE INTO folders VALUES (?, ?)", [(folder, stamp if settled else None)])
        return changed

    def _rescan(self, folder: str, stop: Callable[[], bool]) -> bool:
        known = dict(self._run("SELECT id, stamp FROM rows WHERE folder = ?", [(folder,)]))
        stale = []
        for entry in _listing(self._root / folder):
            # A file in another month's folder is a stray, and must not hide the record of its name.
            if entry.name.endswith(".json") and entry.name[1:7] == folder[-6:] and entry.name.isascii():
                with contextlib.suppress(OSError):
                    if known.pop(entry.name[:-5], None) != (stamp := _stamp(entry.stat())):
                        stale.append((entry.name, stamp))
        for start in range(0, len(stale), _BATCH):
            if stop():
                return True
            paths = [(self._root / folder / name, stamp) for name, stamp in stale[start : start + _BATCH]]
            self._put([self._row(path, self._read(path), stamp) for path, stamp in paths])
        if known:
            self._run("DELETE FROM rows WHERE id = ?", [(record_id,) for record_id in known])
        return bool(stale or known)

    def rows(
        self, shelf: str, *, procedure: str = "", parent: str = "", terms: Sequence[Term] = (), limit: int = -1
    ) -> list[Row]:
        """Newest first."""
        where, values = ["procedure = ?" if procedure else "shelf = ?"], [procedure or shelf]
        if parent:
            where.append("parent = ?")
            values.append(parent)
        for term in terms:
            lists = (", ".join("?" * len(names)) for names in (term.procedures, term.statuses))
            # The ID is the last word of what is searched.
            within = "> 0" if len(term.text) >= _PART_OF_AN_ID else "BETWEEN 1 AND length(search) - length(id)"
            where.append("(instr(search, ?) {} OR procedure IN ({}) OR status IN ({}))".format(within, *lists))
            values += [term.text.casefold(), *term.procedures, *term.statuses]
        query = f"SELECT {', '.join(Row._fields)} FROM rows WHERE {' AND '.join(where)}"
        query += f" ORDER BY updated DESC, rowid DESC LIMIT {int(limit)}"
        return [Row._make(row) for row in self._asked(query, values)]

    def ids_like(self, pattern: str) -> list[str]:
        """`*` stands for any characters."""
        return [record_id for (record_id,) in self._asked("SELECT id FROM rows WHERE id GLOB ?", [pattern])]

    def latest_times(self) -> list[str]:
        """When each shelf was last written to."""
        query = " UNION ALL ".join(["SELECT max(updated) FROM rows WHERE shelf = ?"] * len(self._shelves))
        return [updated for (updated,) in self._asked(query, self._shelves) if updated]

    def _asked(self, query: str, values: Sequence[object]) -> list[Any]:
        while True:
            if self._emptied:
                self.refresh()
            with contextlib.suppress(_Reset):
                return self._run(query, [values])

    def revision_due(self, record_id: str, stamp: str) -> bool | None:
        """As it was noted for the files in that state; None if it was not."""
        with contextlib.suppress(_Reset, sqlite3.Error):
            for (due,) in self._run("SELECT due FROM revisions WHERE id = ? AND stamp = ?", [(record_id, stamp)]):
                return bool(due)
        return None

    def note_revision(self, record_id: str, stamp: str, due: bool) -> None:
        with contextlib.suppress(_Reset, sqlite3.Error):
            self._run("REPLACE INTO revisions VALUES (?, ?, ?)", [(record_id, stamp, due)])

    def close(self) -> None:
        with self._turn:
            if self._connection:
                self._connection.close()
            self._connection = None


class _Reset(Exception):
    """The cache was started again, empty."""


def _encodable(values: Sequence[object]) -> list[object]:
    """SQLite refuses a lone surrogate, which is how Python keeps a byte that is not UTF-8."""
    return [v.encode(errors="replace").decode() if isinstance(v, str) and not v.isascii() else v for v in values]


def _in_memory() -> sqlite3.Connection:
    connection = sqlite3.connect(":memory:", check_same_thread=False)
    connection.executescript(_TABLES)
    return connection


def _listing(folder: Path) -> list[os.DirEntry[str]]:
    try:
        return list(os.scandir(folder))
    except OSError:
        return []
