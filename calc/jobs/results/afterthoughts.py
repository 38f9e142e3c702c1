"""What was changed on a job's sheet once it had been weighed."""

from collections.abc import Iterator
from dataclasses import replace

from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import fault_words
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.record import ENTERED, Entry, Record
from masslab.calc.forms.words import Words, tr

_ASKED_LAST = ("air.temperature", "air.pressure", "air.humidity", "air.dry_bulb", "air.wet_bulb", "water.", "rejected.")
_OF_THE_EQUIPMENT = (
    "balance.name",
    "standard.*.set",
    "standard.*.id",
    "standard.*.class",
    "standard.*.due",
    "standard.*.correction",
    "standard.*.U",
    "balance.d",
    "balance.repeatability",
)


def afterthoughts(sheet: Evaluation) -> Iterator[Words]:
    """Each change, and what the sheet gave before if that was no pass."""
    ws, record = sheet.ws, sheet.ws.record
    end = _end_of_weighing(ws, record) if record else 0
    if record is None or not end:
        return
    values, changes, first = {entry.key: entry.value for entry in record.entries[:end]}, dict[str, list[str]](), 0
    for place, entry in enumerate(record.entries[end:], end):
        before, values[entry.key] = values.get(entry.key, ""), entry.value
        if entry.value != before and _matters(entry, before):
            changes.setdefault(entry.key, [before or "—"]).append(entry.value or "—")
            first = first or place
    for key, texts in changes.items():
        yield fault_words(ws.schema, key, tr("changed after the weighing: {values}", values=" → ".join(texts)))
    if first and sheet.result.verdict == "pass":
        while record.entries[first].source == record.entries[first - 1].source == "register":
            first -= 1  # a pick is several entries
        then = evaluate_record(replace(record, entries=record.entries[:first]), ws.rulebooks)
        if then.complete and then.result.verdict != "pass":
            yield tr("before that change it gave: {result}", result=then.headline)


def _end_of_weighing(ws: Worksheet, record: Record) -> int:
    """The number of entries up to the last reading. A go/no-go check on a beam has answers instead."""
    if ws.first_readings:
        return next(place for place, entry in enumerate(record.entries) if entry is ws.first_readings[-1]) + 1
    keys = [entry.key for entry in record.entries]
    return next((keys.index(key) + 1 for key in ("reached", "lighter") if key in keys), 0)


def _matters(entry: Entry, before: str) -> bool:
    if entry.source == "register":
        return bool(before) and pattern_of(entry.key) in _OF_THE_EQUIPMENT
    still_asked = not before and entry.key.startswith(_ASKED_LAST)
    return entry.source in ENTERED and not still_asked and entry.key not in ("note", "date")
