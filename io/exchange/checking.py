"""Reading every file of a station, to find what is damaged, missing or there twice."""

import contextlib
import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.document import Block, Heading, Paragraph
from masslab.calc.forms.fields import fold
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.exchange.backups import SET_ASIDE, loose_files
from masslab.io.exchange.imports import Report, unreported
from masslab.io.files.rule_files import load_rules
from masslab.io.files.text_files import unreadable
from masslab.io.station.certificates.frozen import MALFORMED, frozen_of
from masslab.io.station.certificates.gaps import audit_ledger
from masslab.io.store import room_files
from masslab.io.store.disk import TEMPORARY_SUFFIX, StoreError
from masslab.io.store.folder import ID, LAB_ID, SHELVES, Store
from masslab.io.store.record_files import UnreadableRecordError

_ABANDONED_S = 3600  # no write takes this long


class Twins:
    """Finds certificates that share a number, and register entries that share a name."""

    def __init__(self) -> None:
        self._names: dict[str, tuple[str, str]] = {}  # kind and name, by record
        self._contacts: set[object] = set()

    def read_store(self, store: Store, tick: Callable[[], object]) -> None:
        for path in store.files(("registers", "certificates")):
            tick()
            with contextlib.suppress(StoreError):
                self.add(store.load(store.id_at(path)))

    def add(self, record: Record) -> None:
        if record.procedure == "certificate":
            self._names[record.id] = (record.procedure, record.values.get("number", ""))
        elif CATALOGUE[record.procedure].shelf == "registers":
            self._names[record.id] = (record.procedure, record.values.get("name", ""))
            self._contacts.add((record.procedure, frozenset(record.values.items())))

    def repeats(self, record: Record) -> bool:
        """A person or customer typed alike on two stations. Records name these, so one entry serves."""
        known = (record.procedure, frozenset(record.values.items())) in self._contacts
        return known and record.procedure in ("person", "customer")

    def clashes(self, *, certificates: bool | None = None) -> list[Words]:
        groups = defaultdict(list)
        for record_id, (kind, name) in sorted(self._names.items()):
            if name and certificates in (None, kind == "certificate"):
                groups[kind, fold(name)].append(record_id)
        found: list[Words] = []
        for ids in (ids for ids in groups.values() if len(ids) > 1):
            kind, name = self._names[ids[0]]
            if kind == "certificate":
                found.append(
                    tr(
                        "Different certificates have the number {number}: {ids}. All are kept; give each "
                        "station a prefix of its own.",
                        number=name,
                        ids=joined(ids),
                    )
                )
            else:
                found.append(
                    tr(
                        "{register}: several entries are named “{name}”: {ids}",
                        register=CATALOGUE[kind].title,
                        name=name,
                        ids=joined(ids),
                    )
                )
        return found


@dataclass
class Checked:
    records: int = 0  # that can be opened
    faults: list[Words] = field(default_factory=list)
    remarks: list[Words] = field(default_factory=list)

    @property
    def words(self) -> Words:
        return tr("Readable files: {count}. Faults: {faults}.", count=self.records, faults=len(self.faults))

    def blocks(self) -> list[Block]:
        return [Paragraph(self.words, strong=True), *finding_blocks(self.faults, self.remarks)]


def finding_blocks(pressing: Sequence[Words], others: Sequence[Words]) -> list[Block]:
    sections = ((tr("To be looked at"), pressing), (tr("Details"), others))
    return [block for title, lines in sections if lines for block in (Heading(title), *map(Paragraph, lines))]


def _folders(store: Store) -> list[Path]:
    names = (*dict.fromkeys(SHELVES.values()), room_files.FOLDER, "locks", "cache", "printed", SET_ASIDE)
    tops = (store.root / name for name in names)
    return [store.root, *(Path(folder) for top in tops for folder, _, _ in os.walk(top))]


def _sweep(folder: Path) -> None:
    """Removes the unfinished files of killed processes. None of them was ever acknowledged."""
    for path in folder.glob(f".*.{'[0-9a-f]' * 8}{TEMPORARY_SUFFIX}"):
        with contextlib.suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_S:
                (path.rmdir if path.is_dir() else path.unlink)()


def _records_under(certificate: Record) -> list[str]:
    """Their IDs. Data that cannot be read is for `masslab verify` to report."""
    with contextlib.suppress(*MALFORMED):
        return [each["id"] for each in frozen_of(certificate).data["records"].values() if ID.fullmatch(each["id"])]
    return []


def _log_remarks(store: Store) -> Iterator[Words]:
    for path in room_files.day_files(store):
        name = path.relative_to(store.root).as_posix()
        try:
            if count := room_files.damaged_lines(path):
                yield tr("{name}: {count} lines cannot be read, and count as a gap in the log", name=name, count=count)
        except OSError as error:
            yield joined([name, unreadable(error).cause], ": ")


def check_store(store: Store, report: Report = unreported) -> Checked:
    """No record is changed. Lists and the ledger are brought into line with what is found."""
    if not store.root.is_dir():
        raise StoreError(tr("there is no data folder at {path}", path=str(store.root)))
    store.finish_pending()
    checked, twins, paths = Checked(), Twins(), list(store.files())
    issuable: list[Record] = []
    sheets_issued: dict[str, str] = {}  # each with a number that rests on it
    for done, path in enumerate(paths):
        report(done, len(paths))
        name, record_id, record = path.relative_to(store.root).as_posix(), store.id_at(path), None
        if not record_id:
            checked.faults.append(tr("{name} is not where a record belongs, and is not listed", name=name))
            continue
        try:
            record = store.load(record_id)
        except UnreadableRecordError as error:
            checked.faults.append(joined([name, error.cause], ": "))
        if "." not in record_id:
            store.index.note(path, record)
        if record is None:
            continue
        checked.records += 1
        twins.add(record)
        owner = record.values.get("record", "") if record.procedure == "certificate" else record_id.partition(".")[0]
        sheets_issued |= dict.fromkeys(_records_under(record), record.values.get("number", ""))
        if record.procedure in ("job", "comparator"):
            issuable.append(replace(record, entries=tuple(each for each in record.entries if each.key == "issued")))
        if not (ID.fullmatch(owner) and store.exists(owner)):
            checked.faults.append(tr("{name} belongs to record {id}, which is missing", name=name, id=owner))
    if sheets_issued and not store.exists(LAB_ID):
        checked.faults.append(tr("The lab's entry is missing from the registers: restore it from a backup."))
    checked.faults += [
        tr("The sheet {id}, on which {number} rests, is missing: restore it from a backup.", id=sheet_id, number=number)
        for sheet_id, number in sheets_issued.items()
        if "." in sheet_id and not store.exists(sheet_id)
    ]
    audit = audit_ledger(store, issuable)
    checked.faults += audit.faults
    checked.remarks += audit.remarks
    checked.faults += [*twins.clashes(certificates=True), *(fault.message for fault in load_rules(store.root).faults)]
    checked.remarks += [*twins.clashes(certificates=False), *_log_remarks(store)]
    checked.remarks += [tr("Kept by a restore: {path}", path=str(path)) for path in loose_files(store, SET_ASIDE)]
    folders = _folders(store)
    for folder in folders:
        _sweep(folder)
    if closed := [folder for folder in folders if folder.exists() and not os.access(folder, os.W_OK)]:
        checked.remarks.append(tr("You may not write in {path}", path=str(closed[0])))
    return checked
