"""What falls due: the lab's standards and balances, and its customers' certificates."""

from datetime import date
from typing import NamedTuple

from masslab.io.station.certificates.frozen import subject_parts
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
    """The soonest first. Of a set that has been here several times, only its latest certificate counts."""
    today = date.fromisoformat(station.today())

    def due(on: str, *details: str) -> Due:
        return Due(on, (date.fromisoformat(on) - today).days, *details)

    found = [
        due(entry.text("due"), procedure, entry.text("name"), "", entry.record.id)
        for procedure in ("standard-set", "balance")
        for entry in station.register(procedure)
        if "due" in entry and entry.record
    ]
    station.store.index.refresh(["certificates"])
    seen: set[object] = set()
    for row in station.store.index.rows("certificates"):
        subject, valid_until = subject_parts(row)
        same = {row.parent, (row.customer, subject.partition(" ")[2])}
        if valid_until and not same & seen:
            found.append(due(valid_until, "certificate", subject, row.customer, row.id))
        seen |= same
    return sorted(each for each in found if each.procedure != "certificate" or each.days_left > -_FORGOTTEN_AFTER_DAYS)
