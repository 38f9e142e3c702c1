"""Many new record files at once, as a restore brings them."""

import contextlib
import os
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from masslab.calc.forms.record import Record
from masslab.io.store.disk import (
    StoreError,
    cause_of,
    changed_elsewhere,
    make_folder,
    share,
    sync_folder,
    temporary_for,
)
from masslab.io.store.folder import Store

_BATCH_FILES, _BATCH_BYTES = 500, 50_000_000
_SYNCING_THREADS = 16  # syncs that wait together share one commit of the file system's journal


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


class Arrivals:
    """As with a single save, each file is on the disk before it gets its name. Only the waiting is shared."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._waiting: dict[Path, tuple[Record, bytes]] = {}
        self._size = 0

    def add(self, files: Iterable[tuple[Record, bytes]]) -> None:
        """A record, or a job with its sheets, each with the bytes of its file."""
        for record, data in files:
            self._waiting[self._store.path_of(record.id)] = record, data
            self._size += len(data)
        if len(self._waiting) >= _BATCH_FILES or self._size >= _BATCH_BYTES:
            self.flush()

    def flush(self) -> None:
        waiting, self._waiting, self._size = self._waiting, {}, 0
        if not waiting:
            return
        staged = {path: temporary_for(path) for path in waiting}
        own_files = {path: record for path, (record, _) in waiting.items() if "." not in record.id}
        try:
            self._write(waiting, staged)
            with self._store.locks.writing():
                if any(map(os.path.lexists, waiting)):
                    raise changed_elsewhere()
                for paths in (waiting.keys() - own_files.keys(), own_files):  # a job only after its sheets
                    for path in paths:
                        os.replace(staged.pop(path), path)
                    for folder in {path.parent for path in paths}:
                        sync_folder(folder)
        except OSError as error:
            raise StoreError(cause_of(error)) from None
        finally:
            for temporary in staged.values():
                with contextlib.suppress(OSError):
                    temporary.unlink()
        self._store.index.note_all(own_files)

    def _write(self, waiting: dict[Path, tuple[Record, bytes]], staged: dict[Path, Path]) -> None:
        for folder in {path.parent for path in waiting}:
            make_folder(folder, self._store.root)
        for path, (_, data) in waiting.items():
            with staged[path].open("xb") as file:
                share(staged[path])
                file.write(data)
        with ThreadPoolExecutor(_SYNCING_THREADS) as pool:
            list(pool.map(_sync, staged.values()))
