"""What a restore does with a record and with the ledger of numbers, and its report."""

import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.report import time_text
from masslab.calc.forms.document import Block, Fields, Paragraph
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.exchange.checking import finding_blocks
from masslab.io.station.certificates.ledger import Ledger, lab_record
from masslab.io.station.workplace import Workplace
from masslab.io.store.ledger_files import Event

_SHOWN_DIFFERENCES = 8
_CARRIED = ("issued", "voided", "last-number")  # the rest is about the other station's own files and clock
Unit = Mapping[str, Record]
"""A record under "", and a job's sheets under ".task": they are merged together or not at all."""


class Fate(Enum):
    NEW = tr("New here")
    EXTENDED = tr("Brought up to date")
    SAME = tr("Already here")
    NEWER_HERE = tr("Newer here, and kept")
    REPAIRED = tr("Damaged here, and restored")
    DIVERGED = tr("Changed on both sides")
    SKIPPED = tr("Not restored")


@dataclass
class Merge:
    """What a restore does, or would do."""

    made: str
    by: str
    counts: Counter[Fate] = field(default_factory=Counter)
    remarks: list[Words] = field(default_factory=list)
    conflicts: list[Words] = field(default_factory=list)  # for a person to settle
    writes: int = 0
    awaits_number: bool = False

    def blocks(self) -> list[Block]:
        about = [(tr("Backup made"), time_text(self.made)), (tr("By"), self.by)]
        counts = [(fate.value, str(self.counts[fate])) for fate in Fate if self.counts[fate]]
        asked = tr(
            "Numbers may have been issued after this backup was made. Nothing is issued here until someone states "
            "the last number used: z, then s, on the home screen, or `masslab last-number NUMBER`."
        )
        notice = [Paragraph(asked, strong=True)] if self.awaits_number else []
        return [Fields([*about, *counts], 1), *notice, *finding_blocks(self.conflicts, self.remarks)]


def fate_of(here: Record | None, there: Record) -> Fate:
    if here is None:
        return Fate.NEW
    if here.procedure == there.procedure:
        if here.entries == there.entries[: len(here.entries)]:
            return Fate.SAME if len(here.entries) == len(there.entries) else Fate.EXTENDED
        if there.entries == here.entries[: len(there.entries)]:
            return Fate.NEWER_HERE
    return Fate.DIVERGED


def unit_fate(here: Unit, there: Unit) -> Fate:
    if not here:
        return Fate.NEW
    fates = {part: fate_of(here.get(part), record) for part, record in there.items()}
    gains = any(fate in (Fate.NEW, Fate.EXTENDED) for fate in fates.values())
    ahead = Fate.NEWER_HERE in fates.values() or bool(here.keys() - there.keys())
    # Two stations may read different sheets of one job, but only under the same job, and not once it is issued.
    job = here.get("")
    mixable = fates.get("") is Fate.SAME and job is not None and "issued" not in job.values
    if Fate.DIVERGED in fates.values() or (gains and ahead and not mixable):
        return Fate.DIVERGED
    return Fate.EXTENDED if gains else Fate.NEWER_HERE if ahead else Fate.SAME


def name_of(record: Record) -> Words:
    return joined(filter(None, (CATALOGUE[record.procedure].brief, record.summary.subject, record.id)), " ")


def differences(here: Unit, there: Unit) -> Words:
    found: list[Words] = []
    for part in here.keys() & there.keys():
        ours, theirs = here[part].values, there[part].values
        for key in (key for key in ours | theirs if ours.get(key) != theirs.get(key)):
            values = {"here": ours.get(key, "—")[:40], "there": theirs.get(key, "—")[:40]}
            found.append(tr("{key}: {here} here, {there} in the backup", key=f"{part[1:]} {key}".strip(), **values))
    shown = [*found[:_SHOWN_DIFFERENCES], *(["…"] if found[_SHOWN_DIFFERENCES:] else [])]
    return joined([joined(["\n ", line], " ") for line in shown], "")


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
