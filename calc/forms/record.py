"""A record is a log of entries. Its values are the last entry for each key, so nothing is ever overwritten."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from masslab.calc.forms.words import Phrase, tr

SOURCES: dict[str, Phrase] = {
    "keypad": tr("keypad"),
    "balance": tr("balance"),
    "simulated": tr("simulated balance"),
    "instrument": tr("room instrument"),
    "log": tr("room's log"),
    "file": tr("file"),
    "register": tr("register"),
    "carried": tr("earlier record"),
    "job": tr("job"),
    "program": tr("program"),
}
ENTERED = ("keypad", "balance", "simulated", "file")  # by a person, rather than copied by the program
STATUSES: dict[str, Phrase] = {
    "draft": tr("draft"),
    "done": tr("complete"),
    "pass": tr("PASS"),
    "fail": tr("FAIL"),
    "issued": tr("issued"),
    "retired": tr("set aside"),
    "replaced": tr("superseded"),
    "voided": tr("VOID"),
}


@dataclass(frozen=True, slots=True)
class Entry:
    key: str
    value: str  # empty clears the key
    at: str  # ISO 8601 local time with its offset
    by: str
    source: str = "keypad"
    raw: str = ""  # the balance's frame, or what was typed where the value is spelt differently
    reason: str = ""  # why an earlier value was changed
    stability: str = ""  # "judged" where the balance does not report it


@dataclass(frozen=True, slots=True)
class Summary:
    """What lists show of a record."""

    subject: str = ""
    customer: str = ""
    status: str = "draft"
    simulated: bool = False


@dataclass(frozen=True)
class Record:
    id: str
    procedure: str
    created: str
    operator: str
    entries: tuple[Entry, ...] = ()
    summary: Summary = field(default_factory=Summary)

    @cached_property
    def latest(self) -> dict[str, Entry]:
        """The entry that stands for each key that has a value."""
        return {key: entry for key, entry in {entry.key: entry for entry in self.entries}.items() if entry.value}

    @cached_property
    def values(self) -> dict[str, str]:
        return {key: entry.value for key, entry in self.latest.items()}

    @cached_property
    def measured(self) -> dict[str, Entry]:
        """The entry that tells when each value was taken. Typing over a value corrects it, but takes no new one."""
        found: dict[str, Entry] = {}
        for entry in self.entries:
            before = found.get(entry.key)
            corrects = before and before.value and entry.value and entry.source == "keypad"
            found[entry.key] = before if before and corrects and before.source != "carried" else entry
        return found

    @property
    def updated(self) -> str:
        return self.entries[-1].at if self.entries else self.created

    def with_entries(self, entries: Iterable[Entry]) -> "Record":
        return replace(self, entries=(*self.entries, *entries))

    def corrections(self) -> Iterator[tuple[Entry, Entry]]:
        """Each value that was replaced or cleared, with the entry that did it."""
        standing: dict[str, Entry] = {}
        for entry in self.entries:
            old = standing.get(entry.key)
            if old and old.value and old.value != entry.value:
                yield old, entry
            standing[entry.key] = entry
