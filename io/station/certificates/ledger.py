"""The ledger of numbers: what was issued, replaced and voided. docs/issuing.md says what it survives.

Whatever the certificates and records know and its files lack is taken in on reading, and written with the next change.
"""

import contextlib
import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

from masslab.calc.forms.fields import fold
from masslab.calc.forms.record import STATUSES, Record
from masslab.calc.forms.words import Phrase, tr
from masslab.calc.registers.numbering import all_series
from masslab.io.station.certificates.documents import (
    SEPARATOR,
    Issued,
    events_of_row,
    issued_in,
    original_of,
    revision_in,
)
from masslab.io.store.disk import StoreError
from masslab.io.store.folder import LAB_ID, Store
from masslab.io.store.index import Row, Term
from masslab.io.store.ledger_files import Event, commit, read_lines, stamp_of

STATES: Mapping[str, Phrase] = {name: STATUSES[name] for name in ("replaced", "voided")} | {"standing": tr("standing")}
_EARLIER_NUMBER = re.compile(r".*([0-9]{4})-([0-9]{4,})")


class Voiding(NamedTuple):
    at: str
    by: str
    reason: str


class Ledger:
    def __init__(self, written: Sequence[Event], unwritten: Sequence[Event] = ()) -> None:
        self.written, self.unwritten = written, unwritten

    def events(self, name: str) -> list[Event]:
        return [event for event in (*self.written, *self.unwritten) if event["event"] == name]

    def with_events(self, events: Iterable[Event]) -> "Ledger":
        """Itself, if it knows them all."""
        news = {_identity(event): event for event in events if not self.knows(event)}
        return Ledger(self.written, [*self.unwritten, *news.values()]) if news else self

    def knows(self, event: Event) -> bool:
        return _identity(event) in self._identities

    @cached_property
    def _identities(self) -> set[object]:
        return set(map(_identity, (*self.written, *self.unwritten)))

    @cached_property
    def entries(self) -> list[Issued]:
        """Also the serials that only a damaged file's name holds."""
        return [issued_in(event) for event in {_identity(each): each for each in self.events("issued")}.values()]

    @cached_property
    def documents(self) -> list[Issued]:
        """Oldest first. A lost one that has come back is there once."""
        filed = {each.number for each in self.entries if each.id}
        numbered = (each for each in self.entries if each.number and (each.id or each.number not in filed))
        return sorted(numbered, key=lambda each: (each.at, each.revision))

    @cached_property
    def by_id(self) -> dict[str, Issued]:
        return {each.id: each for each in self.documents if each.id}

    @cached_property
    def _by_record(self) -> dict[str, list[Issued]]:
        found = defaultdict(list)
        for each in self.documents:
            found[original_of(each.record)].append(each)
        return dict(found)

    @cached_property
    def _by_number(self) -> dict[str, list[Issued]]:
        found = defaultdict(list)
        for each in self.documents:
            found[fold(each.number)].append(each)
        return dict(found)

    @cached_property
    def _voidings(self) -> dict[tuple[str, str], Voiding]:
        return {
            (event.get("number", ""), event.get("id", "")): Voiding(*(event.get(key, "") for key in Voiding._fields))
            for event in reversed(self.events("voided"))
        }

    def numbered(self, number: str) -> list[Issued]:
        """However it is typed. There are several only where two stations gave one number."""
        alike = self._by_number.get(fold(number), [])
        return [each for each in alike if each.number == number] or alike

    def of_record(self, record_id: str) -> list[Issued]:
        return self._by_record.get(original_of(record_id), []) if record_id else []

    def standing(self, record_id: str) -> list[Issued]:
        """A certificate comes before a notice."""
        standing = (each for each in self.of_record(record_id) if self.state(each) == "standing")
        return sorted(standing, key=lambda each: each.kind == "notice")

    def voiding(self, document: Issued) -> Voiding | None:
        return self._voidings.get((document.number, document.id)) or self._voidings.get((document.number, ""))

    def written_off(self, document: Issued) -> bool:
        """Someone has voided it after its file was lost, which accounts for the loss."""
        return any(event.get("lost") and event.get("number") == document.number for event in self.events("voided"))

    def successor(self, document: Issued) -> Issued | None:
        """Its latest revision, or else the document that withdrew it."""
        others = self.of_record(document.record)
        revisions = [each for each in others if each.base == document.base and each.revision > document.revision]
        if revisions:
            return max(revisions, key=lambda each: each.revision)
        return next((each for each in others if document.number in each.supersedes), None)

    def state(self, document: Issued) -> str:
        """One of STATES."""
        if self.voiding(document):
            return "voided"
        return "replaced" if self.successor(document) else "standing"

    def listed(self, row: Row) -> Row:
        """A certificate's line in a list, with its state for a status once it no longer stands."""
        state = self.state(self.by_id[row.id]) if row.procedure and row.id in self.by_id else "standing"
        return row if state == "standing" else row._replace(status=state)

    def write(self, store: Store, events: Iterable[Event] = (), records: Sequence[Record] = ()) -> None:
        commit(store, [*self.unwritten, *events], records)


def _identity(event: Event) -> object:
    if event["event"] in ("issued", "voided"):
        return event["event"], event.get("number", ""), event.get("id", "")
    return frozenset(pair for pair in event.items() if pair[1])


_last_read: WeakKeyDictionary[Store, tuple[object, Ledger]] = WeakKeyDictionary()


def ledger_of(store: Store) -> Ledger:
    """Checked against the certificates. It is read again only when a file has changed."""
    store.finish_pending()
    stamp = stamp_of(store)
    with contextlib.suppress(OSError), os.scandir(store.root / "certificates") as months:
        stamp += [(month.name, month.stat().st_mtime_ns) for month in months]
    if store not in _last_read or _last_read[store][0] != stamp:
        ledger = Ledger(list(read_lines(store).events.values()))
        _last_read[store] = stamp, ledger.with_events(_of_certificates(store, ledger))
    return _last_read[store][1]


def _of_certificates(store: Store, ledger: Ledger) -> Iterator[Event]:
    if not (store.root / "certificates").is_dir():
        return
    store.index.refresh(["certificates"])
    for row in reversed(store.index.rows("certificates")):
        known = ledger.by_id.get(row.id)
        if known is None or (row.status == "voided" and not ledger.voiding(known)):
            yield from events_of_row(store, row)


def whole_ledger(store: Store, records: Sequence[Record] = ()) -> Ledger:
    """Also checked against these records, and against each issued one of which it knows no document."""
    ledger, records = ledger_of(store), list(records)
    if (store.root / "records").is_dir():
        store.index.refresh(["records"])
        for row in store.index.rows("records", terms=[Term("\n", statuses=("issued", "retired"))]):
            with contextlib.suppress(StoreError):
                records += [] if ledger.of_record(row.id) else [store.load(row.id)]
    return ledger.with_events(each.event for record in records for each in _lost_documents(store, ledger, record))


def _lost_documents(store: Store, ledger: Ledger, record: Record) -> Iterator[Issued]:
    """A record's own notes of its numbers outlive its certificates' files."""
    known = {part for each in ledger.of_record(record.id) for part in each.number.split(SEPARATOR)}
    before: list[str] = []
    for entry in (entry for entry in record.entries if entry.key == "issued"):
        numbers = [number for number in entry.value.split(SEPARATOR) if number]
        for number in numbers:
            if number not in known and not ledger.numbered(number):
                supersedes = tuple(each for each in before if each not in numbers)
                lost = Issued(number, record=record.id, at=entry.at, supersedes=supersedes)
                yield _placed(store, replace(lost, revision=revision_in(number)))
        known.update(before := numbers)


def _placed(store: Store, lost: Issued) -> Issued:
    """In its series, as far as its number tells."""
    if lost.revision:
        return lost
    for series in all_series(lab_record(store).values):
        if read := series.read(lost.number):
            return replace(lost, series=series.name, year=read[0], serial=read[1])
    match = _EARLIER_NUMBER.fullmatch(lost.number)
    return replace(lost, year=match[1], serial=int(match[2])) if match else lost


def lab_record(store: Store) -> Record:
    """An empty one, if there is none that can be read."""
    try:
        return store.load(LAB_ID)
    except StoreError:
        return Record(LAB_ID, "lab", "", "")
