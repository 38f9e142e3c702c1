"""What an import would store. It is worked out in full and shown first, and then stored whole or not at all."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.evaluate import evaluate_record
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import key_words, warning_blocks
from masslab.calc.forms.document import Block, Fields, Heading, Medium, Paragraph, Table, slots_of
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.exchange import headings
from masslab.io.exchange.spreadsheets.model import Cell
from masslab.io.exchange.spreadsheets.roles import Learnt, remember
from masslab.io.station.draft import Draft
from masslab.io.station.station import Station
from masslab.io.store.disk import StoreError, changed_elsewhere
from masslab.io.store.locks import OpenElsewhereError

Report = Callable[[int, int], None]
"""Told how much of long work is done, and out of how much. It may raise, to cancel."""


def unreported(done: int, total: int) -> None:
    """For work that nobody watches."""


@dataclass(frozen=True)
class Change:
    """One record as the import leaves it."""

    record: Record
    evaluation: Evaluation
    entries: Sequence[Entry]  # those that the import adds
    effect: Words


@dataclass(frozen=True)
class Import:
    changes: Sequence[Change]
    notes: Sequence[Words] = ()  # what was assumed or left out
    columns: Sequence[headings.Heading] = ()  # of the file, each with what it was taken for
    learnt: Learnt = field(default_factory=dict)  # to be remembered once the import is stored

    @property
    def adds_anything(self) -> bool:
        return any(change.entries for change in self.changes)


def change_of(
    station: Station, before: Record, entries: Sequence[Entry], cells: Mapping[str, Cell], effect: Words
) -> Change:
    """A value that contradicts another is refused at its cell; `cells` gives the cell of each key."""
    record = before.with_entries(entries)
    evaluation = evaluate_record(record, station.rulebooks)
    for problem in evaluation.result.problems:
        if problem.key in cells:
            raise cells[problem.key].error(problem.cause)
    effect = effect if entries else tr("already here, so nothing changes")
    return Change(replace(record, summary=evaluation.summary), evaluation, entries, effect)


def _blocks_with_news(change: Change) -> list[Block]:
    """The parts of the record's own form that the import fills, and any value that the form has no box for."""
    keys = {entry.key for entry in change.entries}
    form = (block for block in change.evaluation.form if isinstance(block, Fields | Table))
    filled = [replace(b, medium=Medium.ALL) for b in form if any(slot.key in keys for slot in slots_of([b]))]
    ws, boxes = change.evaluation.ws, change.evaluation.slots
    others = [entry.key for entry in change.entries if entry.source == "file" and entry.key not in boxes]
    return [*filled, Fields([(key_words(ws.schema, key), ws.shown(key)) for key in others])]


def preview_blocks(planned: Import) -> list[Block]:
    blocks: list[Block] = [Paragraph(joined(["?", note], " "), strong=True) for note in planned.notes]
    for change in planned.changes:
        evaluation = change.evaluation
        title = joined([CATALOGUE[change.record.procedure].brief, change.record.summary.subject], "  ")
        blocks += [Heading(title), Paragraph(change.effect), *_blocks_with_news(change), *warning_blocks(evaluation)]
        if evaluation.headline:
            blocks.append(Paragraph(evaluation.headline, strong=True))
        if evaluation.missing:
            first = key_words(evaluation.ws.schema, evaluation.missing[0].key)
            blocks.append(Paragraph(tr("Still to be entered, from: {what}", what=first)))
    return blocks


def store_import(station: Station, planned: Import, draft: Draft | None = None) -> None:
    """`draft` is the open record that the import was planned for. What changed since the preview is refused."""
    _store(station, [change for change in planned.changes if change.entries], draft)
    if planned.learnt:
        with contextlib.suppress(OSError):  # the import is stored, and the questions can be asked again
            remember(station.store.root, planned.learnt)


def _store(station: Station, changes: Sequence[Change], draft: Draft | None) -> None:
    if draft is not None:
        for change in changes:
            if change.record.entries != (*draft.record.entries, *change.entries):
                raise changed_elsewhere()
            draft.append(change.entries)
        return
    with contextlib.ExitStack() as opened:
        for change in changes:
            holder = opened.enter_context(contextlib.closing(Draft(station, change.record))).holder
            if holder is not None:
                raise OpenElsewhereError(holder)
        station.store.save_all([change.record for change in changes])
    for change in changes:
        if change.record.procedure == "job":
            with contextlib.suppress(StoreError):  # the job is stored, and has the name
                station.remember("customer", change.record.values.get("customer", ""))
