"""The ledger's lines, each with its checksum, in two files that mend each other. Lines are only ever added."""

import contextlib
import json
import zlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from masslab.calc.forms.record import Record
from masslab.io.store.disk import StoreError, cause_of, changed_elsewhere, new_file
from masslab.io.store.folder import Store
from masslab.io.store.record_files import UnreadableRecordError, write_record
from masslab.io.store.together import together

COPIES = ("ledger.txt", "registers/ledger-copy.txt")
Event = Mapping[str, str]
"""One line. Its `event` says what happened."""


def line_of(event: Event) -> bytes:
    text = json.dumps({key: value for key, value in event.items() if value}, ensure_ascii=False)
    data = text.encode(errors="backslashreplace")
    return b"%08x %s" % (zlib.crc32(data), data)


def event_in(line: bytes) -> Event | None:
    """None for a damaged line."""
    checksum, _, data = line.partition(b" ")
    with contextlib.suppress(ValueError, AttributeError, RecursionError):
        if checksum == b"%08x" % zlib.crc32(data):
            event: Event = json.loads(data)
            return event if "event" in event and all(isinstance(text, str) for text in event.values()) else None
    return None


@dataclass(frozen=True)
class Lines:
    events: Mapping[bytes, Event]  # of both files, by line
    held: Mapping[str, Sequence[bytes]]  # by file, the damaged lines included

    @property
    def incomplete(self) -> list[str]:
        """The files that were lost, damaged or rolled back."""
        return [name for name, lines in self.held.items() if self.events.keys() - set(lines)]


def read_lines(store: Store) -> Lines:
    """One file that cannot be read counts as lost, but only if the other has lines."""
    held: dict[str, list[bytes]] = {name: [] for name in COPIES}
    unreadable = None
    for name in COPIES:
        try:
            held[name] = (store.root / name).read_bytes().splitlines()
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError as error:
            unreadable = UnreadableRecordError(name, error.strerror or cause_of(error))
    if unreadable and not any(held.values()):
        raise unreadable
    distinct = dict.fromkeys(line for lines in sorted(held.values(), key=len, reverse=True) for line in lines)
    return Lines({line: event for line in distinct if (event := event_in(line))}, held)


def stamp_of(store: Store) -> list[object]:
    """Changes whenever either file does."""
    stamps: list[object] = []
    for name in COPIES:
        with contextlib.suppress(OSError):
            status = (store.root / name).stat()
            stamps.append((name, status.st_ino, status.st_mtime_ns, status.st_size))
    return stamps


def commit(store: Store, events: Iterable[Event], records: Sequence[Record] = ()) -> None:
    """Add the events to both files, and save the records: all of that, or nothing."""
    try:
        with store.locks.writing(), together(store.root) as stage:
            lines = read_lines(store)
            mended = ({"event": "mended", "file": name, "lines": str(len(lines.events))} for name in lines.incomplete)
            wanted = dict.fromkeys([*lines.events, *map(line_of, mended), *map(line_of, events)])
            for name, held in lines.held.items():
                present = set(held)
                with new_file(stage(store.root / name)) as file:
                    file.writelines(line + b"\n" for line in (*held, *(each for each in wanted if each not in present)))
            for record in records:
                path = store.path_of(record.id)
                stored = store.load(record.id).entries if path.exists() else ()
                if stored != record.entries[: len(stored)]:
                    raise changed_elsewhere()
                write_record(path, record, len(stored), stage(path))
    except OSError as error:
        raise StoreError(cause_of(error)) from None
    for record in records:
        store.index.note(store.path_of(record.id), record)
