"""Locks between the terminals of one station. The operating system frees those of a process that dies."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.forms.words import Words, tr
from masslab.io.store.disk import StoreError, file_mode, make_folder, share, write_atomically
from masslab.io.store.together import finish

if TYPE_CHECKING:
    from filelock import BaseFileLock

_PATIENCE_S = 10


def read_only_words(holder: str) -> Words:
    return tr("{name} has this record open, so it is read-only here", name=holder)


class OpenElsewhereError(StoreError):
    def __init__(self, holder: str) -> None:
        super().__init__(read_only_words(holder))


class Locks:
    def __init__(self, root: Path) -> None:
        self._root, self._folder = root, root / "locks"
        self._writer: BaseFileLock | None = None
        self._held: dict[str, BaseFileLock] = {}

    def _acquire(self, lock: "BaseFileLock", timeout_s: float) -> bool:
        from filelock import Timeout

        try:
            lock.acquire(timeout=timeout_s, poll_interval=0.002)
        except Timeout:
            return False
        share(Path(lock.lock_file))
        return True

    def _lock(self, name: str, *, thread_local: bool) -> "BaseFileLock":
        from filelock import FileLock

        return FileLock(self._folder / f"{name}.lock", mode=file_mode(self._folder), thread_local=thread_local)

    @contextlib.contextmanager
    def writing(self) -> Iterator[None]:
        """Held for each short read-and-write of the store. It may be nested."""
        make_folder(self._folder, self._root)
        writer = self._writer = self._writer or self._lock("write", thread_local=True)
        if not self._acquire(writer, _PATIENCE_S):
            raise StoreError(tr("another terminal is keeping the store busy"))
        try:
            finish(self._root)
            yield
        finally:
            writer.release()

    def claim(self, record_id: str, operator: str) -> str | None:
        """Take a record for editing. Returns None, or the name of whoever has it."""
        with self.writing():
            lock, who = self._lock(record_id, thread_local=False), self._folder / f"{record_id}.who"
            if not self._acquire(lock, 0):
                return (who.read_text("utf-8", "replace") if os.access(who, os.R_OK) else "") or "?"
            self._held[record_id] = lock
            with contextlib.suppress(OSError):  # on a full disk the lock still holds
                who.unlink(missing_ok=True)  # it may name someone whose process died
                write_atomically(who, operator.encode(errors="replace"))
            return None

    def release(self, record_id: str) -> None:
        if lock := self._held.pop(record_id, None):
            with contextlib.suppress(OSError, StoreError), self.writing():
                lock.release()
                for suffix in ("lock", "who"):
                    (self._folder / f"{record_id}.{suffix}").unlink(missing_ok=True)
            lock.release()
