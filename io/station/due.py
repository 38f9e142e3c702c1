"""What falls due: the lab's standards, balances and room instruments, and its customers' certificates."""

from datetime import date
from typing import NamedTuple

from masslab.io.station.certificates.frozen import subject_parts
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.workplace import Workplace

_FORGOTTEN_AFTER_DAYS = 366  # a customer who has not come back by then will not


class Due(NamedTuple):
    on: str
    days_left: int
    procedure: str
    name: str
    customer: str
    id: str


def falling_due(station: Workplace) -> list[Due]:
    """The soonest first. Of a set that has been here several times, only its latest standing documents count."""
    today = date.fromisoformat(station.today())

    def due(on: str, *details: str) -> Due:
        return Due(on, (date.fromisoformat(on) - today).days, *details)

    found = [
        due(entry.text("due"), procedure, entry.text("name"), "", entry.record.id)
        for procedure in ("standard-set", "balance", "room-instrument")
        for entry in station.register(procedure)
        if "due" in entry and entry.record
    ]
    station.store.index.refresh(["certificates"])
    ledger, rows = ledger_of(station.store), {row.id: row for row in station.store.index.rows("certificates")}
    last_here: dict[object, str] = {}  # the record, by set
    for document in reversed(ledger.documents):
        if (row := rows.get(document.id)) and row.procedure and ledger.state(document) == "standing":
            subject, valid_until = subject_parts(row)
            latest = last_here.setdefault((row.customer, subject.removeprefix(document.number)), document.record)
            if valid_until and latest == document.record:
                found.append(due(valid_until, "certificate", subject, row.customer, row.id))
    return sorted(each for each in found if each.procedure != "certificate" or each.days_left > -_FORGOTTEN_AFTER_DAYS)
