"""What the ledger knows of an issued document, and how that is read from the certificate's own file."""

import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, fields

from masslab.calc.forms.record import Record
from masslab.calc.registers.numbering import COMMON_SERIES
from masslab.io.store.disk import StoreError
from masslab.io.store.folder import Store
from masslab.io.store.index import Row
from masslab.io.store.ledger_files import Event

SEPARATOR = ", "
"""Between the numbers in a record's `issued` key."""
_COPY = re.compile(r"-copy[0-9]+$")
_REVISION = re.compile(r"-R([0-9]+)$")
_FILE_NAME = re.compile(r"C(?P<year>[0-9]{4})[0-9]{4}-(?:(?P<serial>[0-9]+)|r(?P<revision>[0-9]+))-(?P<tail>\w+)")
_EARLIER_TAIL = 6  # characters. Those releases had one series, and numbers of one form


def original_of(record_id: str) -> str:
    """A copy that a restore made is the same piece of work, and has the same documents."""
    return _COPY.sub("", record_id)


def revision_in(number: str) -> int:
    match = _REVISION.search(number)
    return int(match[1]) if match else 0


@dataclass(frozen=True)
class Issued:
    number: str = ""  # empty where a damaged file's name holds only its serial
    id: str = ""  # of the certificate's record; empty where that was lost before there was a ledger
    record: str = ""
    kind: str = ""  # empty for an earlier release's
    at: str = ""
    reviewer: str = ""
    approver: str = ""
    series: str = COMMON_SERIES
    year: str = ""  # empty in a series that does not start again each year
    serial: int = 0  # none for a revision
    follows: int | None = None  # the highest serial that was in use before it, if that is known
    revision: int = 0
    supersedes: tuple[str, ...] = ()  # the numbers that it replaced or withdrew
    restored: bool = False  # it came from a backup, and may have revisions that this station has not seen

    @property
    def base(self) -> str:
        return _REVISION.sub("", self.number) if self.revision else self.number

    @property
    def event(self) -> Event:
        texts = {field.name: str(getattr(self, field.name) or "") for field in fields(self)}
        texts["follows"] = "" if self.follows is None else str(self.follows)
        return {"event": "issued", **texts, "supersedes": "\n".join(self.supersedes)}


def issued_in(event: Event) -> Issued:
    def count(key: str) -> int:
        text = event.get(key, "")
        return int(text) if text.isdecimal() else 0

    texts = ("number", "id", "record", "kind", "at", "reviewer", "approver", "series", "year")
    return Issued(
        **{key: event[key] for key in texts if event.get(key)},
        serial=count("serial"),
        follows=count("follows") if event.get("follows") else None,
        revision=count("revision"),
        supersedes=tuple(filter(None, event.get("supersedes", "").split("\n"))),
        restored=bool(event.get("restored")),
    )


def _from_name(certificate_id: str) -> dict[str, str]:
    match = _FILE_NAME.match(certificate_id)
    return {"id": certificate_id, **(match.groupdict("") if match else {})}


def events_of(certificate: Record) -> Iterator[Event]:
    """Its file holds all that the ledger says of it."""
    values = certificate.values
    from_name = {"id": certificate.id} if "series" in values else _from_name(certificate.id)
    yield issued_in({**from_name, **values, "at": certificate.created}).event
    if entry := certificate.latest.get("voided"):
        yield voiding_event(values.get("number", ""), certificate.id, entry.at, entry.by, entry.value)


def voiding_event(number: str, certificate_id: str, at: str, by: str, reason: str) -> Event:
    return {"event": "voided", "number": number, "id": certificate_id, "at": at, "by": by, "reason": reason}


def events_of_row(store: Store, row: Row) -> list[Event]:
    """The list's own line will do for an earlier release's, so that a large archive need not be read."""
    named = _from_name(row.id)
    if row.procedure and row.status != "voided" and len(named.get("tail", "")) == _EARLIER_TAIL:
        end = f"{named['year']}-{int(named['serial']):04}" if named["serial"] else f"[0-9]-R{named['revision']}"
        if match := re.match(f"(.*?{end})(?: |$)", row.subject):
            return [issued_in({**named, "number": match[1], "record": row.parent, "at": row.updated}).event]
    with contextlib.suppress(StoreError):
        return list(events_of(store.load(row.id)))
    return [issued_in({**named, "at": row.updated}).event]
