"""`masslab verify`: a certificate computed again from its readings, and compared with what was issued."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.io.station.certificates.documents import Issued, original_of
from masslab.io.station.certificates.frozen import (
    Frozen,
    attached_data,
    digest_of,
    pdf_of,
)
from masslab.io.station.certificates.gaps import is_lost
from masslab.io.station.certificates.ledger import Ledger, ledger_of
from masslab.io.station.certificates.reading import voiding_words
from masslab.io.station.certificates.recomputing import DAMAGED, Verification, recompute
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError
from masslab.io.version import VERSION


def _continuation(station: Workplace, then: Record) -> Record:
    """Where the record was also changed on another station, a restore has kept that one's as a copy."""
    record_id, dot, task = then.id.partition(".")
    original = station.store.path_of(original_of(record_id))
    for path in sorted(original.parent.glob(f"{original.stem}*.json"), key=lambda path: path.stem != record_id):
        with suppress(StoreError):
            now = station.store.load(f"{path.stem}{dot}{task}")
            if original_of(path.stem) == original.stem and now.entries[: len(then.entries)] == then.entries:
                return now
    return station.store.load(then.id)


def _compare_with_store(station: Workplace, frozen: Frozen, found: Verification) -> None:
    for then in frozen.records.values():
        try:
            now = _continuation(station, then)
        except StoreError as error:
            found.faults.append(error.message)
            continue
        if now.entries[: len(then.entries)] != then.entries:
            found.faults.append(
                tr("The file of record {id} was edited: its history is not the one that was issued.", id=then.id)
            )
        elif any(entry.key != "issued" for entry in now.entries[len(then.entries) :]):
            found.notes.append(tr("Record {id} has been changed since; the certificate is not affected.", id=then.id))


def _with_state(found: Verification, ledger: Ledger, document: Issued | None) -> Verification:
    if document:
        found.voiding = ledger.voiding(document)
        if successor := ledger.successor(document):
            found.replaced = True
            found.notes.append(tr("It has been replaced by {number}.", number=successor.number))
    return found


def _verify_document(station: Workplace, ledger: Ledger, document: Issued) -> Verification:
    try:
        if not is_lost(station.store, document):
            return verify_certificate(station, station.store.load(document.id))
        fault: Words = tr("It was issued here, but its file is missing. Restore a backup.")
    except StoreError as error:
        fault = error.message
    return _with_state(Verification(document.number, [fault]), ledger, document)


def verify_certificate(station: Workplace, certificate: Record) -> Verification:
    values = certificate.values
    found = Verification(values.get("number", certificate.id))
    ledger = ledger_of(station.store)
    document = ledger.by_id.get(certificate.id)
    try:
        data, pdf = values["data"], pdf_of(certificate)
    except (KeyError, ValueError):
        return _with_state(Verification(found.number, [DAMAGED]), ledger, document)
    if values.get("digest") != digest_of(data, pdf) or len(certificate.entries) != len(values):
        found.faults.append(tr("The certificate's file was edited: its checksum does not match."))
    if attached_data(pdf) != data:
        found.faults.append(tr("The data attached to its PDF is not the stored data."))
    sealed = not found.faults
    if frozen := recompute(data, pdf, found):
        if frozen.imprint.number != values.get("number"):
            found.faults.append(DAMAGED)
        _compare_with_store(station, frozen, found)
    if not sealed:  # then its data need not be what was issued
        found.review = []
    return _with_state(found, ledger, document)


def verify_all(
    station: Workplace, report: Callable[[int, int], None] = lambda done, total: None
) -> Iterator[Verification]:
    """Every document of the station, newest first. A lost one that has been voided is accounted for."""
    ledger = ledger_of(station.store)
    unnumbered = [each for each in ledger.entries if not each.number and each.id not in ledger.by_id]
    documents = [*reversed(ledger.documents), *(replace(each, number=each.id) for each in unnumbered)]
    for done, document in enumerate(documents):
        report(done, len(documents))
        if not (is_lost(station.store, document) and ledger.written_off(document)):
            yield _verify_document(station, ledger, document)


def _named(ledger: Ledger, name: str) -> list[Issued]:
    if name in ledger.by_id:
        return [ledger.by_id[name]]
    return ledger.numbered(name) or ledger.standing(name) or ledger.of_record(name)[-1:]


def find_certificates(station: Workplace, name: str) -> list[Record]:
    """By a number or an ID. That of a record gives its standing documents, or else the last that it had."""
    documents = _named(ledger_of(station.store), name)
    if any(is_lost(station.store, document) for document in documents):
        raise StoreError(tr("It was issued here, but its file is missing. Restore a backup."))
    return [station.store.load(document.id) for document in documents]


def find_certificate(station: Workplace, name: str) -> Record | None:
    return next(iter(find_certificates(station, name)), None)


def verify_named(station: Workplace, name: str) -> list[Verification]:
    ledger = ledger_of(station.store)
    return [_verify_document(station, ledger, document) for document in _named(ledger, name)]


def verify_pdf(station: Workplace, pdf: bytes) -> Verification:
    """A PDF can be checked anywhere; only the issuing station can say that it is the one that was issued."""
    data, found, ledger = attached_data(pdf), Verification(), ledger_of(station.store)
    if data is None:
        raise InputError(tr("it holds no masslab certificate data"))
    recompute(data, pdf, found, alone=True)
    documents = [each for each in ledger.numbered(found.number) if each.number == found.number]
    if not documents:
        found.notes.append(tr("This station has no such certificate, so the file was checked only against itself."))
        if found.earlier_release:
            found.notes.append(tr("Only the station that issued it can tell whether its pages were edited."))
        return found
    same = [each for each in documents if _stored_pdf(station, each) == pdf]
    own = _verify_document(station, ledger, [*same, *documents][0])
    if same and not own.faults:
        return own
    faults = [*found.faults, *(own.faults or [tr("This file is not the one that was issued.")])]
    notes = list(dict.fromkeys([*found.notes, *own.notes]))
    return replace(own, faults=list(dict.fromkeys(faults)), notes=notes, review=[])


def _stored_pdf(station: Workplace, document: Issued) -> bytes | None:
    with suppress(StoreError, KeyError, ValueError):
        return pdf_of(station.store.load(document.id))
    return None


def _verdict(found: Verification) -> Words:
    if found.voiding:
        return tr("{number}: VOID. It has been withdrawn, and is not valid.", number=found.number)
    if found.faults:
        return tr("{number}: DOES NOT VERIFY", number=found.number)
    if not found.earlier_release:
        return tr(
            "{number}: verified. Its results follow from its readings, and nothing was edited.", number=found.number
        )
    return tr(
        "{number}: verified. It is intact, as masslab {program} issued it.",
        number=found.number,
        program=found.earlier_release,
    )


def verdict_lines(found: Verification) -> list[Words]:
    lines = [_verdict(found), *([voiding_words(found.voiding)] if found.voiding else []), *found.faults]
    if found.review:
        lines.append(tr("This is no damage, but masslab {program} would state otherwise:", program=VERSION))
        lines += [joined(["-", line], " ") for line in found.review]
    elif found.earlier_release and not found.faults:
        lines.append(tr("masslab {program} would state the same.", program=VERSION))
    return [*lines, *found.notes]


def review_lines(checked: Sequence[Verification]) -> list[Words]:
    """The certificates that the lab should review. One that a revision has replaced has been."""
    numbers = sorted({found.number for found in checked if found.to_review})
    return [tr("Certificates to review ({count}):", count=len(numbers)), *numbers] if numbers else []
