"""Restoring a backup, which is a merge: entries are only ever added, so nothing here can be lost by it."""

import contextlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import joined, tr
from masslab.io.exchange.backups import RULES, Backup, aside_name, open_backup
from masslab.io.exchange.checking import Twins
from masslab.io.exchange.fates import (
    Fate,
    Merge,
    Unit,
    differences,
    fate_of,
    must_ask,
    name_of,
    new_events,
    restored_event,
    unit_fate,
)
from masslab.io.exchange.imports import Report, unreported
from masslab.io.exchange.spreadsheets.roles import recall, remember
from masslab.io.files.rule_files import goes_on_from
from masslab.io.station.certificates.documents import events_of, original_of
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.clock import forget_latest_reading
from masslab.io.station.station import Station
from masslab.io.store import room_files
from masslab.io.store.arrivals import Arrivals
from masslab.io.store.disk import StoreError, make_folder, naming_output, write_atomically
from masslab.io.store.folder import LAB_ID
from masslab.io.store.ledger_files import Event
from masslab.io.store.locks import read_only_words
from masslab.io.store.record_files import DamagedRecordError, UnreadableRecordError


class _Merger:
    def __init__(self, station: Station, backup: Backup, *, writing: bool) -> None:
        self._station, self._store, self._backup, self._writing = station, station.store, backup, writing
        self.merge, self.twins = Merge(backup.made, backup.by), Twins()
        self.arrivals = Arrivals(station.store)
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

    def day_of_log(self, name: str) -> None:
        path, lines = self._store.root / name, room_files.sound_lines(self._backup.read(name))
        with naming_output(path):
            news = room_files.news_in(path, lines)
        self.merge.writes += bool(news)
        if news and self._writing:
            room_files.merge(self._store, path, news)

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

    def unit(self, record_id: str, files: Sequence[tuple[Record, bytes]]) -> None:
        try:
            fate = self._merged(record_id, files)
        except (UnreadableRecordError, _OpenElsewhere) as error:
            fate = Fate.SKIPPED
            self.merge.conflicts.append(tr("{name} is not restored: {cause}", name=record_id, cause=error.message))
        self.merge.counts[fate] += 1

    def _merged(self, record_id: str, files: Sequence[tuple[Record, bytes]]) -> Fate:
        there = {record.id.removeprefix(record_id): record for record, _ in files}
        (here, damaged), first = self._here(record_id), next(iter(there.values()))
        # A part that is lost here says nothing of which side is ahead.
        lost = {part: there[part] for part in there if part in damaged or (part == "" and here and part not in here)}
        fate = unit_fate({**here, **lost}, there)
        if fate is Fate.DIVERGED:
            return self._diverged(record_id, here, there)
        if fate is Fate.NEW and self.twins.repeats(first):
            return Fate.SAME
        if not here and not damaged:
            self.arrivals.add(files if self._writing else ())
            self._count([record for record, _ in files])
            return Fate.NEW
        self._write(record_id, here, there, [part for part in damaged if part in there])
        if fate in (Fate.EXTENDED, Fate.NEWER_HERE):
            self.merge.remarks.append(joined([fate.value, name_of(first)], ": "))
        return Fate.REPAIRED if lost else fate

    def _diverged(self, record_id: str, here: Unit, there: Unit) -> Fate:
        first = next(iter(there.values()))
        if first.procedure == "certificate" and here[""].values.get("digest") == first.values.get("digest"):
            return Fate.SAME  # voided on both stations, which the ledger has
        self.arrivals.flush()  # it may hold one of the copies
        if CATALOGUE[first.procedure].shelf == "registers":
            # A second lab, or a second set of one name, could be taken for the first.
            data = self._backup.read(self._backup.names[first.id])
            aside, differing = self._put(aside_name(f"{first.id}.json", data), data), differences(here, there)
            if not str(differing):
                return Fate.SAME
            words = tr(
                "{name} differs between the two stations. The one here stays in use; the backup's is kept as {path}.",
                name=name_of(first),
                path=str(aside),
            )
            self.merge.conflicts.append(joined([words, differing], ""))
            return Fate.DIVERGED
        original = original_of(record_id)
        for number in count(1):
            copy_id = f"{original}-copy{number}" if number > 1 else original
            copy, damaged = self._here(copy_id)
            if not damaged and unit_fate(copy, there) is not Fate.DIVERGED:
                break
        self._write(copy_id, copy, there, [])
        self._planned |= {} if self._writing else {copy_id: {**copy, **there}}
        words = tr(
            "{name} was changed on both stations. The one here stays as it is; the backup's is record {id}.",
            name=name_of(first),
            id=copy_id,
        )
        self.merge.conflicts.append(joined([words, differences(here, there)], ""))
        return Fate.DIVERGED

    def _write(self, record_id: str, here: Unit, there: Unit, damaged: Sequence[str]) -> None:
        gained = [part for part in there if fate_of(here.get(part), there[part]) in (Fate.NEW, Fate.EXTENDED)]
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
        self._count(records)

    def _count(self, records: Sequence[Record]) -> None:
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


def _merge_ledger(station: Station, backup: Backup, report: Report, merge: Merge, *, writing: bool) -> None:
    """Reads every record, so that a damaged backup is refused here, before anything is written."""
    events, lab = list[Event](), None
    for name in (*backup.loose, *backup.log):
        backup.read(name)
    for done, record_id in enumerate(backup.names):
        report(done, 2 * len(backup.names))
        record, _ = backup.record(record_id)
        events += events_of(record) if record.procedure == "certificate" else []
        lab = record if record_id == LAB_ID else lab
    ledger = ledger_of(station.store)
    news = new_events(ledger, [*events, *backup.ledger], whole=backup.whole)
    if must_ask(station, ledger, news, lab, whole=backup.whole):
        news.append(restored_event(station))
        merge.awaits_number = True
    merge.writes += len(news)
    if news and writing:
        ledger.with_events(news).write(station.store)


def _merge(station: Station, path: Path, report: Report, *, writing: bool) -> Merge:
    with open_backup(path, station.store) as backup:
        merger, units = _Merger(station, backup, writing=writing), defaultdict(list)
        _merge_ledger(station, backup, report, merger.merge, writing=writing)
        for record_id in sorted(backup.names):
            units[record_id.partition(".")[0]].append(record_id)
        merger.twins.read_store(station.store, lambda: report(1, 2))
        before = merger.twins.clashes()
        for name in backup.loose:
            merger.loose_file(name)
        for name in backup.log:
            merger.day_of_log(name)
        if news := {key: roles for key, roles in backup.columns.items() if key not in recall(station.store.root)}:
            merger.merge.writes += 1
            if writing:
                with naming_output(station.store.root):
                    remember(station.store.root, news)
        for done, (record_id, ids) in enumerate(units.items()):
            report(len(units) + done, 2 * len(units))
            merger.unit(record_id, [backup.record(each) for each in ids])
    merger.arrivals.flush()
    merger.merge.conflicts += [clash for clash in merger.twins.clashes() if clash not in before]
    return merger.merge


def preview_restore(station: Station, path: Path, report: Report = unreported) -> Merge:
    """Checks every byte of the backup, and writes nothing."""
    return _merge(station, path, report, writing=False)


def restore(station: Station, path: Path, report: Report = unreported) -> Merge:
    """A damaged backup is refused before anything is written. One that is stopped half-way can be run again."""
    try:
        return _merge(station, path, report, writing=True)
    finally:
        forget_latest_reading(station.store)
