"""Withdrawing a document. It stays on record, and its number stays taken."""

import contextlib
from dataclasses import replace

from masslab.calc.forms.fields import Field, fold
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import InputError, tr
from masslab.io.station.certificates.documents import SEPARATOR, Issued, voiding_event
from masslab.io.station.certificates.gaps import gaps_in, is_lost
from masslab.io.station.certificates.ledger import Ledger, whole_ledger
from masslab.io.station.draft import Draft
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError, naming_output


def _find(station: Workplace, ledger: Ledger, name: str) -> Issued:
    found = [ledger.by_id[name]] if name in ledger.by_id else ledger.numbered(name)
    found = found or [each for gap in gaps_in(station.store, ledger) for each in gap if fold(each.number) == fold(name)]
    if not found:
        raise InputError(tr("no document has the number “{number}”", number=name), "number")
    if found[1:]:
        ids = ", ".join(each.id for each in found)
        raise InputError(tr("several documents have that number: name one of {ids}", ids=ids), "number")
    return found[0]


def voidable(station: Workplace, ledger: Ledger, name: str) -> Issued:
    """By its number, or by the ID of its file. A lost one can be written off so, whatever its state."""
    document = _find(station, ledger, name)
    if is_lost(station.store, document) and not ledger.written_off(document):
        return document
    if ledger.voiding(document):
        raise InputError(tr("{number} has been voided already", number=document.number), "number")
    if successor := ledger.successor(document):
        words = tr("{number} no longer stands: {other} has replaced it", number=document.number, other=successor.number)
        raise InputError(words, "number")
    return document


def _readable(station: Workplace, record_id: str) -> Record | None:
    try:
        return station.store.load(record_id)
    except StoreError:  # the ledger alone will do
        return None


def _marked(station: Workplace, certificate: Record, reason: str) -> Record:
    """Its data and its PDF stay as they were issued."""
    marked = certificate.with_entries([station.entry("voided", reason, "keypad")])
    return replace(marked, summary=replace(certificate.summary, status="voided"))


def _without(draft: Draft, ledger: Ledger, document: Issued, reason: str) -> Record:
    standing = SEPARATOR.join(each.number for each in ledger.standing(draft.record.id) if each != document)
    record = draft.record.with_entries([draft.station.entry("issued", standing, "program", reason=reason)])
    return replace(record, summary=draft.evaluate(record).summary)


def void(station: Workplace, name: str, reason: str) -> Issued:
    name, reason = cleaned(Field(""), name, "number"), cleaned(Field(""), reason, "reason")
    document = voidable(station, whole_ledger(station.store), name)
    if not reason:
        raise InputError(tr("missing"), "reason")
    with contextlib.ExitStack() as held:
        record = _readable(station, document.record)
        draft = held.enter_context(contextlib.closing(Draft(station, record))) if record else None
        if draft:
            draft.claim()
        with naming_output(station.store.root), station.store.locks.writing():
            ledger = whole_ledger(station.store)
            document = voidable(station, ledger, name)
            certificate = _readable(station, document.id)
            records = [_marked(station, certificate, reason)] if certificate else []
            if draft and ledger.state(document) == "standing":
                records.append(_without(draft, ledger, document, reason))
            voided = voiding_event(document.number, document.id, station.now(), station.operator, reason)
            lost = {"lost": "True"} if is_lost(station.store, document) else {}
            ledger.with_events([document.event]).write(station.store, [{**voided, **lost}], records)
    return document
