"""The room's log: a small text file for each instrument and day, so that its length slows nothing down."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from masslab.io.store.disk import make_folder, naming_output, share, write_atomically
from masslab.io.store.folder import Store

FOLDER, SET_ASIDE = "room", "set-aside"
QUANTITIES = ("temperature", "pressure", "humidity")
NAME = re.compile(rf"{FOLDER}/G[0-9]{{8}}-[0-9a-z-]{{1,40}}/[0-9]{{4}}-[0-9]{{2}}-[0-9]{{2}}\.csv")
"""Of a day's file, inside the data folder."""
_VALUE = r"(-?[0-9]{1,6}(?:\.[0-9]{1,12})?|),"
_LINE = re.compile(rf"([01][0-9]|2[0-3]):([0-5][0-9]):([0-5][0-9]),{_VALUE * 3}(instrument|file|simulated)")


class Sample(NamedTuple):
    at: datetime  # by the lab's wall clock
    values: Mapping[str, str]  # as the instrument gave them, by quantity, in °C, Pa and %
    source: str

    @property
    def line(self) -> str:
        return ",".join(
            (self.at.time().isoformat("seconds"), *(self.values.get(x, "") for x in QUANTITIES), self.source)
        )


def path_of(store: Store, instrument_id: str, day: date) -> Path:
    store.path_of(instrument_id)  # which refuses what is no ID
    return store.root / FOLDER / instrument_id / f"{day.isoformat()}.csv"


def day_files(store: Store, instrument_id: str = "*") -> list[Path]:
    paths = (store.root / FOLDER).glob(f"{instrument_id}/*.csv")
    return sorted(path for path in paths if NAME.fullmatch(path.relative_to(store.root).as_posix()))


def _lines(data: bytes) -> list[str]:
    return [line.strip() for line in data.decode("latin-1").split("\n") if line.strip()]


def lines_in(path: Path) -> list[str]:
    try:
        return _lines(path.read_bytes())
    except FileNotFoundError:
        return []


def damaged_lines(path: Path) -> int:
    """A line that a power cut tore lacks its last word, and so never passes for a value."""
    return sum(not _LINE.fullmatch(line) for line in lines_in(path))


def samples_of(store: Store, instrument_id: str, day: date) -> Iterator[Sample]:
    """What cannot be read is a gap."""
    try:
        lines = lines_in(path_of(store, instrument_id, day))
    except OSError:
        return
    for match in filter(None, map(_LINE.fullmatch, lines)):
        at = datetime(day.year, day.month, day.day, int(match[1]), int(match[2]), int(match[3]))
        yield Sample(at, dict(zip(QUANTITIES, match.groups()[3:6], strict=True)), match[7])


def append(store: Store, instrument_id: str, sample: Sample) -> None:
    path = path_of(store, instrument_id, sample.at.date())
    with naming_output(path), store.locks.writing():
        make_folder(path.parent, store.root)
        with path.open("a+b") as file:
            if size := file.seek(0, os.SEEK_END):
                file.seek(size - 1)
            else:
                share(path)
            torn = size and file.read(1) != b"\n"
            file.write(b"\n" * bool(torn) + sample.line.encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())


def news_in(path: Path, lines: Iterable[str]) -> list[str]:
    """Those of a time and values that the file does not have, from whatever source."""
    known = {line.rpartition(",")[0] for line in lines_in(path)}
    return [line for line in dict.fromkeys(lines) if line.rpartition(",")[0] not in known]


def merge(store: Store, path: Path, lines: Iterable[str]) -> int:
    """Lines are only ever added. Gives their number."""
    with naming_output(path), store.locks.writing():
        if news := news_in(path, lines):
            make_folder(path.parent, store.root)
            _write(path, [*lines_in(path), *news])
    return len(news)


def conflicts_in(path: Path, news: Iterable[str]) -> int:
    """For how many of these new lines' times an earlier file gave other values."""
    times = {line[:8] for line in lines_in(path) if line.endswith(",file")}
    return sum(line[:8] in times for line in news)


def withdraw(store: Store, path: Path, lines: Iterable[str]) -> int:
    """They are moved to the folder of what is set aside. Gives their number."""
    with naming_output(path), store.locks.writing():
        present = lines_in(path)
        if gone := set(lines) & set(present):
            kept_in = store.root / SET_ASIDE / path.relative_to(store.root)
            make_folder(kept_in.parent, store.root)
            _write(kept_in, {*lines_in(kept_in), *gone})
            _write(path, (line for line in present if line not in gone))
    return len(gone)


def _write(path: Path, lines: Iterable[str]) -> None:
    write_atomically(path, "".join(f"{line}\n" for line in sorted(lines)).encode("latin-1"))


def sound_lines(data: bytes) -> list[str]:
    return [line for line in _lines(data) if _LINE.fullmatch(line)]
