"""The ledger held against the store: lost certificates and gaps in a series, which stay reported."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from masslab.calc.forms.record import Record
from masslab.calc.forms.words import Words, tr
from masslab.calc.registers.numbering import all_series
from masslab.io.station.certificates.documents import SEPARATOR, Issued, issued_in, original_of
from masslab.io.station.certificates.ledger import Ledger, lab_record, ledger_of, whole_ledger
from masslab.io.store.disk import StoreError
from masslab.io.store.folder import ID, Store
from masslab.io.store.ledger_files import read_lines


def _sibling(document: Issued, serial: int) -> Issued:
    """The number of that serial, in the form of this one."""
    digits = str(document.serial)
    start = document.number.rfind(digits)
    padded = str(serial).zfill(len(digits))
    number = document.number[:start] + padded + document.number[start + len(digits) :]
    return Issued(number, series=document.series, year=document.year, serial=serial)


def gaps_in(store: Store, ledger: Ledger) -> list[list[Issued]]:
    """Runs of numbers that were given, and of which nothing is left."""
    lab = lab_record(store)
    chosen = {int(float(entry.value)) for entry in lab.entries if entry.key == "first_serial" and entry.value}
    own = {series.name: series for series in all_series(lab.values)}
    marks = defaultdict(list)
    for each in (*ledger.entries, *(replace(issued_in(event), follows=0) for event in ledger.events("last-number"))):
        if each.serial:
            marks[each.series, each.year].append(each)
    gaps = []
    for (name, _), documents in marks.items():
        last = 0
        for each in sorted(documents, key=lambda each: each.serial):
            follows = each.follows
            if follows is None:  # an earlier release counted on by one, unless the lab set a lowest serial
                ours = name in own and own[name].read(each.number)
                follows = each.serial - 1 if ours and each.serial not in chosen else 0
            gaps.append([_sibling(each, serial) for serial in range(last + 1, follows + 1)])
            last = each.serial
    return [gap for gap in gaps if gap]


def is_lost(store: Store, document: Issued) -> bool:
    return not (ID.fullmatch(document.id) and store.exists(document.id))


@dataclass
class Audit:
    faults: list[Words] = field(default_factory=list)
    remarks: list[Words] = field(default_factory=list)


def _span(documents: Sequence[Issued]) -> str:
    return " … ".join(dict.fromkeys((documents[0].number, documents[-1].number)))


def _lost(store: Store, ledger: Ledger, found: Audit) -> None:
    for each in (each for each in ledger.documents if is_lost(store, each)):
        if ledger.written_off(each):
            found.remarks.append(tr("{number} is voided, and its file is missing.", number=each.number))
        else:
            words = tr(
                "{id} was issued as {number}, but that certificate is missing. Restore a backup, or void the number.",
                id=each.record,
                number=each.number,
            )
            found.faults.append(words)
    for gap in gaps_in(store, ledger):
        found.faults.append(
            tr("A gap in the numbers: nothing is left of {span}. Restore a backup, or void each.", span=_span(gap))
        )


def _stated(ledger: Ledger) -> Iterator[Words]:
    for event in ledger.events("last-number"):
        last = issued_in(event)
        here = {each.serial for each in ledger.entries if (each.series, each.year) == (last.series, last.year)}
        if absent := sorted(set(range((last.follows or 0) + 1, last.serial + 1)) - here):
            yield tr(
                "A gap in the numbers: {span} are not on this station. {name} stated on {day} that they were used.",
                span=_span([_sibling(last, absent[0]), _sibling(last, absent[-1])]),
                name=event.get("by", "—"),
                day=last.at[:10],
            )


def _of_records(store: Store, ledger: Ledger, records: Sequence[Record]) -> Iterator[Words]:
    """A record that was rolled back, or issued on two stations."""
    noted: dict[str, list[str]] = defaultdict(list)
    for record in records:
        noted[original_of(record.id)] += [entry.value for entry in record.entries if entry.key == "issued"]
        claimed = record.values.get("issued", "").split(SEPARATOR)
        for each in ledger.of_record(record.id):
            if each.record == record.id and each.number in claimed and ledger.voiding(each):
                yield tr(
                    "{id} does not know that {number} was voided. Restore a later backup, or issue it anew.",
                    id=record.id,
                    number=each.number,
                )
    for record_id, values in noted.items():
        standing = ledger.standing(record_id)
        for each in standing:
            if not any(each.number in value for value in values) and not is_lost(store, each):
                yield tr(
                    "{id} does not know that it was issued as {number}: its file is an older one. Restore a backup.",
                    id=each.record,
                    number=each.number,
                )
        kinds = [each.kind for each in {each.number: each for each in standing}.values() if each.kind]
        if len(kinds) > len(set(kinds)):
            yield tr(
                "{id} was issued twice, and all of these stand: {numbers}. Void one, or issue a revision.",
                id=record_id,
                numbers=", ".join(each.number for each in standing),
            )


def audit_ledger(store: Store, records: Sequence[Record]) -> Audit:
    """What only a certificate or one of these records knew is written into the ledger, and its files are mended."""
    found = Audit()
    try:
        ledger, incomplete = whole_ledger(store, records), read_lines(store).incomplete
    except StoreError as error:
        return Audit([error.message])
    for name in dict.fromkeys(event.get("file", "") for event in ledger.events("mended")):
        found.remarks.append(tr("{name} once lacked lines of the ledger, and was mended from its copy.", name=name))
    # A sound station of an earlier release is left as it is: it gets its ledger with its next number.
    worth_keeping = ledger.written or any(not event.get("id") for event in ledger.unwritten)
    if incomplete or (ledger.unwritten and worth_keeping):
        with contextlib.suppress(StoreError):  # a read-only folder can still be checked
            ledger.write(store)
            ledger = ledger_of(store)
    for name in incomplete:
        found.faults.append(tr("{name} was lost, damaged or rolled back. Its copy has the ledger's lines.", name=name))
    _lost(store, ledger, found)
    found.faults += _of_records(store, ledger, records)
    found.remarks += _stated(ledger)
    return found
