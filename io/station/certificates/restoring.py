"""What a restore adds to the ledger of numbers, before it stores any record."""

import os
from collections.abc import Iterable, Sequence

from masslab.calc.forms.record import Record
from masslab.io.station.certificates.ledger import Ledger, lab_record
from masslab.io.station.workplace import Workplace
from masslab.io.store.ledger_files import Event

_CARRIED = ("issued", "voided", "last-number")  # the rest is about the other station's own files and clock


def new_events(ledger: Ledger, events: Iterable[Event], *, whole: bool) -> list[Event]:
    """One record's numbers say nothing of gaps in the other station's series."""
    marks = {"restored": "True"} | ({} if whole else {"follows": "0"})
    news = (event for event in events if event["event"] in _CARRIED and not ledger.knows(event))
    return [{**event, **marks} if event["event"] == "issued" else event for event in news]


def must_ask(station: Workplace, ledger: Ledger, news: Sequence[Event], lab: Record | None, *, whole: bool) -> bool:
    """Whether this may be the backup's own station, begun again: numbers that were issued later would be repeated."""
    if ledger.events("restored") or any(not each.restored for each in ledger.entries):
        return False
    here = lab_record(station.store)
    if not here.created:
        return lab is not None or next(station.store.files(), None) is None
    shared = min(len(here.entries), len(lab.entries)) if lab else 0
    typed_again = lab is not None and (here.created, here.entries[:shared]) != (lab.created, lab.entries[:shared])
    return whole and (typed_again or bool(news))


def restored_event(station: Workplace) -> Event:
    return {"event": "restored", "id": os.urandom(4).hex(), "at": station.now(), "by": station.operator}
