"""Restoring a backup, which is a merge: entries are only ever added, so nothing here can be lost by it."""

import contextlib
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import count
from pathlib import Path

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.report import time_text
from masslab.calc.forms.document import Block, Fields
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.exchange.backups import RULES, Backup, aside_name, open_backup
from masslab.io.exchange.checking import Twins, finding_blocks
from masslab.io.exchange.imports import Report, unreported
from masslab.io.files.rule_files import goes_on_from
from masslab.io.station.station import Station
from masslab.io.store.disk import StoreError, make_folder, naming_output, write_atomically
from masslab.io.store.locks import read_only_words
from masslab.io.store.record_files import DamagedRecordError, UnreadableRecordError

_COPY = re.compile(r"-copy[0-9]+$")
_SHOWN_DIFFERENCES = 8
Unit = Mapping[str, Record]
"""A record under "", and a job's sheets under ".task": they are merged together or not at all."""


class Fate(Enum):
    NEW = tr("New here")
    EXTENDED = tr("Brought up to date")
    SAME = tr("Already here")
    NEWER_HERE = tr("Newer here, and kept")
    REPAIRED = tr("Damaged here, and restored")
    DIVERGED = tr("Changed on both sides")
    SKIPPED = tr("Not restored")


@dataclass
class Merge:
    """What a restore does, or would do."""

    made: str
    by: str
    counts: Counter[Fate] = field(default_factory=Counter)
    remarks: list[Words] = field(default_factory=list)
    conflicts: list[Words] = field(default_factory=list)  # for a person to settle
    writes: int = 0

    def blocks(self) -> list[Block]:
        about = [(tr("Backup made"), time_text(self.made)), (tr("By"), self.by)]
        counts = [(fate.value, str(self.counts[fate])) for fate in Fate if self.counts[fate]]
        return [Fields([*about, *counts], 1), *finding_blocks(self.conflicts, self.remarks)]


def _fate(here: Record | None, there: Record) -> Fate:
    if here is None:
        return Fate.NEW
    if here.procedure == there.procedure:
        if here.entries == there.entries[: len(here.entries)]:
            return Fate.SAME if len(here.entries) == len(there.entries) else Fate.EXTENDED
        if there.entries == here.entries[: len(there.entries)]:
            return Fate.NEWER_HERE
    return Fate.DIVERGED


def _unit_fate(here: Unit, there: Unit) -> Fate:
    if not here:
        return Fate.NEW
    fates = {part: _fate(here.get(part), record) for part, record in there.items()}
    gains = any(fate in (Fate.NEW, Fate.EXTENDED) for fate in fates.values())
    ahead = Fate.NEWER_HERE in fates.values() or bool(here.keys() - there.keys())
    # Two stations may read different sheets of one job, but only under the same job, and not once it is issued.
    job = here.get("")
    mixable = fates.get("") is Fate.SAME and job is not None and "issued" not in job.values
    if Fate.DIVERGED in fates.values() or (gains and ahead and not mixable):
        return Fate.DIVERGED
    return Fate.EXTENDED if gains else Fate.NEWER_HERE if ahead else Fate.SAME


def _name(record: Record) -> Words:
    return joined(filter(None, (CATALOGUE[record.procedure].brief, record.summary.subject, record.id)), " ")


def _differences(here: Unit, there: Unit) -> Words:
    found: list[Words] = []
    for part in here.keys() & there.keys():
        ours, theirs = here[part].values, there[part].values
        for key in (key for key in ours | theirs if ours.get(key) != theirs.get(key)):
            values = {"here": ours.get(key, "—")[:40], "there": theirs.get(key, "—")[:40]}
            found.append(tr("{key}: {here} here, {there} in the backup", key=f"{part[1:]} {key}".strip(), **values))
    shown = [*found[:_SHOWN_DIFFERENCES], *(["…"] if found[_SHOWN_DIFFERENCES:] else [])]
    return joined([joined(["\n ", line], " ") for line in shown], "")


class _Merger:
    def __init__(self, station: Station, backup: Backup, *, writing: bool) -> None:
        self._station, self._store, self._backup, self._writing = station, station.store, backup, writing
        self.merge, self.twins = Merge(backup.made, backup.by), Twins()
        self._planned: dict[str, Unit] = {}  # the copies that a preview has not really made

    def _put(self, name: str, data: bytes) -> Path:
        path = self._store.root / name
        if not path.exists():
            self.merge.writes += 1
            if self._writing:
                with naming_output(path):
                    make_folder(path.parent, self._store.root)
                    write_atomically(path, data)
        return path

    def loose_file(self, name: str) -> None:
        """A rule file, a file set aside, or a record that was unreadable when the backup was made."""
        path, data = self._store.root / name, self._backup.read(name)
        with naming_output(path):
            differs = path.exists() and path.read_bytes() != data
        if differs and name.startswith(RULES) and self._in_line(name, path, data):
            return
        if differs:
            aside = self._put(aside_name(path.name, data), data)
            if name.startswith(RULES):
                words = tr(
                    "{name} differs from the rule file here, which stays in use. The backup's is kept as {path}.",
                    name=name,
                    path=str(aside),
                )
                self.merge.conflicts.append(words)
        elif not path.exists():
            if name in self._backup.unreadable:  # in its place it shows as damaged, and a certificate holds its number
                self.merge.conflicts.append(tr("{name} could not be opened when the backup was made.", name=name))
            else:
                self.merge.remarks.append(joined([Fate.NEW.value, name], ": "))
            self._put(name, data)

    def _in_line(self, name: str, path: Path, data: bytes) -> bool:
        """Of two stages of one rule file the later stays. One that is replaced is set aside, as it may be edited."""
        with naming_output(path):
            here = path.read_bytes()
            if goes_on_from(data, here):
                self._put(aside_name(path.name, here), here)
                self.merge.writes += 1
                if self._writing:
                    write_atomically(path, data)
                self.merge.remarks.append(joined([Fate.EXTENDED.value, name], ": "))
                return True
        if newer_here := goes_on_from(here, data):
            self.merge.remarks.append(joined([Fate.NEWER_HERE.value, name], ": "))
        return newer_here

    def _here(self, record_id: str) -> tuple[Unit, list[str]]:
        """Its readable parts, and those that are damaged."""
        if record_id in self._planned:
            return self._planned[record_id], []
        parts, damaged = {}, []
        for part in ("", *(f".{task}" for task in self._store.sheet_ids(record_id))):
            try:
                if self._store.exists(record_id + part):
                    parts[part] = self._store.load(record_id + part)
            except DamagedRecordError:
                damaged.append(part)
        return parts, damaged

    def unit(self, record_id: str, there: Unit) -> None:
        try:
            fate = self._merged(record_id, there)
        except (UnreadableRecordError, _OpenElsewhere) as error:
            fate = Fate.SKIPPED
            self.merge.conflicts.append(tr("{name} is not restored: {cause}", name=record_id, cause=error.message))
        self.merge.counts[fate] += 1

    def _merged(self, record_id: str, there: Unit) -> Fate:
        (here, damaged), first = self._here(record_id), next(iter(there.values()))
        # A part that is lost here says nothing of which side is ahead.
        lost = {part: there[part] for part in there if part in damaged or (part == "" and here and part not in here)}
        fate = _unit_fate({**here, **lost}, there)
        if fate is Fate.DIVERGED:
            return self._diverged(record_id, here, there)
        if fate is Fate.NEW and self.twins.repeats(first):
            return Fate.SAME
        self._write(record_id, here, there, [part for part in damaged if part in there])
        if fate in (Fate.EXTENDED, Fate.NEWER_HERE):
            self.merge.remarks.append(joined([fate.value, _name(first)], ": "))
        return Fate.REPAIRED if lost else fate

    def _diverged(self, record_id: str, here: Unit, there: Unit) -> Fate:
        first = next(iter(there.values()))
        if CATALOGUE[first.procedure].shelf == "registers":
            # A second lab, or a second set of one name, could be taken for the first.
            data = self._backup.read(self._backup.names[first.id])
            aside, differences = self._put(aside_name(f"{first.id}.json", data), data), _differences(here, there)
            if not str(differences):
                return Fate.SAME
            words = tr(
                "{name} differs between the two stations. The one here stays in use; the backup's is kept as {path}.",
                name=_name(first),
                path=str(aside),
            )
            self.merge.conflicts.append(joined([words, differences], ""))
            return Fate.DIVERGED
        original = _COPY.sub("", record_id)
        for number in count(1):
            copy_id = f"{original}-copy{number}" if number > 1 else original
            copy, damaged = self._here(copy_id)
            if not damaged and _unit_fate(copy, there) is not Fate.DIVERGED:
                break
        self._write(copy_id, copy, there, [])
        self._planned |= {} if self._writing else {copy_id: {**copy, **there}}
        words = tr(
            "{name} was changed on both stations. The one here stays as it is; the backup's is record {id}.",
            name=_name(first),
            id=copy_id,
        )
        self.merge.conflicts.append(joined([words, _differences(here, there)], ""))
        return Fate.DIVERGED

    def _write(self, record_id: str, here: Unit, there: Unit, damaged: Sequence[str]) -> None:
        gained = [part for part in there if _fate(here.get(part), there[part]) in (Fate.NEW, Fate.EXTENDED)]
        records = [replace(there[part], id=record_id + part) for part in sorted(gained, reverse=True)]  # the job last
        with contextlib.ExitStack() as claims:
            for part in (part for part in here if gained and self._writing):
                with naming_output(self._store.root):
                    holder = self._store.locks.claim(record_id + part, self._station.operator)
                if holder is not None:
                    raise _OpenElsewhere(read_only_words(holder))
                claims.callback(self._store.locks.release, record_id + part)
            for part in damaged:
                self._set_damaged_aside(record_id + part)
            if records and self._writing:
                self._store.save_all(records, set_aside=[record_id + part for part in damaged])
        self.merge.writes += len(records)
        for record in records:
            self.twins.add(record)

    def _set_damaged_aside(self, record_id: str) -> None:
        path = self._store.path_of(record_id)
        with naming_output(path):
            data = path.read_bytes()
            aside = self._put(aside_name(f"{record_id}.json", data), data)
        words = tr(
            "{name} is damaged here, and comes back as the backup has it: later entries may be missing. "
            "The damaged file is kept as {path}.",
            name=record_id,
            path=str(aside),
        )
        self.merge.conflicts.append(words)


class _OpenElsewhere(StoreError):
    pass


def _merge(station: Station, backup: Backup, report: Report, *, writing: bool) -> Merge:
    merger, units = _Merger(station, backup, writing=writing), defaultdict(list)
    for record_id in sorted(backup.names):  # certificates sort first, so their numbers are taken before their jobs come
        units[record_id.partition(".")[0]].append(record_id)
    merger.twins.read_store(station.store, lambda: report(0, 1))
    before = merger.twins.clashes()
    for name in backup.loose:
        merger.loose_file(name)
    for done, (record_id, ids) in enumerate(units.items()):
        report(done, len(units))
        merger.unit(record_id, {each.removeprefix(record_id): backup.record(each) for each in ids})
    merger.merge.conflicts += [clash for clash in merger.twins.clashes() if clash not in before]
    return merger.merge


def preview_restore(station: Station, path: Path, report: Report = unreported) -> Merge:
    """Checks every byte of the backup, and writes nothing."""
    with open_backup(path, station.store) as backup:
        return _merge(station, backup, report, writing=False)


def restore(station: Station, path: Path, report: Report = unreported) -> Merge:
    """A damaged backup is refused before anything is written. One that is stopped half-way can be run again."""
    with open_backup(path, station.store) as backup:
        for name in backup.loose:
            backup.read(name)
        for done, record_id in enumerate(backup.names):
            report(done, 5 * len(backup.names))
            backup.record(record_id)
        return _merge(station, backup, lambda done, total: report(total + 4 * done, 5 * total), writing=True)
