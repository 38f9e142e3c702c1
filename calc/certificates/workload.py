"""A period's work, counted from the documents that were issued for it."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from masslab.calc.evaluation.report import KIND_WORDS, SIMULATED
from masslab.calc.forms.document import Block, Heading, Paragraph, Table
from masslab.calc.forms.periods import Period
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.rules.rulebook import class_words

STANDING, VOIDED = "standing", "voided"
_STATES: Mapping[str, Words] = {**STATUSES, STANDING: tr("standing")}
_COUNTS = (tr("Jobs"), tr("Pieces"), tr("Passed"), tr("Failed"))


class Piece(NamedTuple):
    """A weight, or a comparator."""

    verdict: str | None
    verifiers: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One issued document."""

    number: str
    record: str
    worked_on: str  # the day of its job's first document, so that a revision does not move work to a later month
    issued_on: str
    state: str  # "standing", "replaced" or "voided"
    reason: str = ""  # of a voiding
    kind: str = ""  # empty if its file cannot be read
    customer: str = ""
    weight_class: str = ""
    pieces: Sequence[Piece] = ()
    simulated: bool = False

    @property
    def verifiers(self) -> list[str]:
        return list(dict.fromkeys(name for piece in self.pieces for name in piece.verifiers))

    @property
    def number_words(self) -> Words:
        marked = symbols("{number} ({state})", number=self.number, state=_STATES[self.state])
        return self.number if self.state == STANDING else marked


class Tally(NamedTuple):
    jobs: int
    pieces: int
    passed: int
    failed: int


Share = tuple[Entry, Sequence[Piece]]
"""A document, and those of its pieces that belong to one group."""


def _tally(shares: Iterable[Share]) -> Tally:
    """Only what stands is counted, so no weight counts twice."""
    standing = [(entry, pieces) for entry, pieces in shares if entry.state == STANDING and entry.kind]
    verdicts = [piece.verdict for _, pieces in standing for piece in pieces]
    jobs = {entry.record for entry, _ in standing}
    return Tally(len(jobs), len(verdicts), verdicts.count("pass"), verdicts.count("fail"))


class Grouping(NamedTuple):
    label: Words
    names_of: Callable[[Entry, Piece], Sequence[str]]
    shown: Callable[[str], Words] = str


GROUPINGS: Mapping[str, Grouping] = {
    "customer": Grouping(tr("Customer"), lambda entry, _: [entry.customer]),
    "class": Grouping(tr("Class"), lambda entry, _: [entry.weight_class], class_words),
    "verifier": Grouping(tr("Verifier"), lambda _, piece: piece.verifiers or [""]),
}


class Sheet(NamedTuple):
    """A table of words and whole numbers."""

    title: Words
    head: Sequence[Words]
    rows: Sequence[Sequence[Words | int]]


@dataclass(frozen=True)
class Workload:
    period: Period
    entries: Sequence[Entry]
    left_out: int = 0  # documents of simulated work

    @property
    def total(self) -> Tally:
        return _tally((entry, entry.pieces) for entry in self.entries)

    def _groups(self, grouping: Grouping) -> dict[str, list[Share]]:
        groups: dict[str, list[Share]] = defaultdict(list)
        for entry in (entry for entry in self.entries if entry.state in (STANDING, VOIDED)):
            own: dict[str, list[Piece]] = defaultdict(list)
            for piece in entry.pieces:
                for name in grouping.names_of(entry, piece):
                    own[name].append(piece)
            for name, pieces in own.items():
                groups[name].append((entry, pieces))
        return dict(sorted(groups.items()))

    def _rows(self, grouping: Grouping) -> list[list[Words | int]]:
        return [
            [grouping.shown(name) or "—", *_tally(shares), joined(entry.number_words for entry, _ in shares)]
            for name, shares in self._groups(grouping).items()
        ]

    @property
    def remarks(self) -> list[Words]:
        remarks: list[Words] = [SIMULATED] if any(entry.simulated for entry in self.entries) else []
        if unreadable := [entry.number for entry in self.entries if not entry.kind]:
            lost = tr(
                "NOT COUNTED, since their files cannot be read: {numbers}. Restore them from a backup.",
                numbers=joined(unreadable),
            )
            remarks.append(lost)
        if any(len(piece.verifiers) > 1 for entry in self.entries for piece in entry.pieces):
            remarks.append(tr("A weight that two people weighed counts for each of them."))
        if self.left_out:
            remarks.append(tr("Documents of simulated work that are left out: {count}", count=self.left_out))
        return remarks

    def _documents(self) -> Sheet:
        head = [
            tr("Certificate number"),
            tr("Document"),
            tr("Status"),
            tr("Date of issue"),
            tr("Customer"),
            tr("Class"),
        ]
        rows: list[list[Words | int]] = []
        for entry in self.entries:
            state = joined(filter(None, [_STATES[entry.state], entry.reason, SIMULATED if entry.simulated else ""]))
            what = [entry.number, KIND_WORDS.get(entry.kind, tr("DAMAGED")), state, entry.issued_on, entry.customer]
            who = [class_words(entry.weight_class), ", ".join(entry.verifiers)]
            rows.append([*what, *who, *_tally([(entry, entry.pieces)])[1:], entry.record])
        return Sheet(tr("Certificates"), [*head, tr("Verifier"), *_COUNTS[1:], "ID"], rows)

    def sheets(self) -> list[Sheet]:
        """The first holds all the counts, since a CSV file takes only one."""
        name = self.period.name
        rows: list[list[Words | int]] = [[name, tr("Total"), "", *self.total, ""]]
        rows += [[name, grouping.label, *row] for grouping in GROUPINGS.values() for row in self._rows(grouping)]
        rows += [[name, tr("Note"), remark] for remark in self.remarks]
        head = [tr("Period"), tr("Counted by"), tr("Name"), *_COUNTS, tr("Certificate number")]
        return [Sheet(tr("Work done"), head, rows), self._documents()]

    def blocks(self) -> list[Block]:
        blocks: list[Block] = [Paragraph(remark) for remark in self.remarks]
        if not self.entries:
            return [Paragraph(tr("Nothing was issued for work in this period.")), *blocks]
        total = tr("Jobs: {jobs}. Pieces: {pieces}. Passed: {passed}. Failed: {failed}.", **self.total._asdict())
        blocks.insert(0, Paragraph(total, strong=True))
        for grouping in GROUPINGS.values():
            rows = [[str(cell) if isinstance(cell, int) else cell for cell in row] for row in self._rows(grouping)]
            blocks.append(Heading(grouping.label))
            blocks.append(Table([grouping.label, *_COUNTS, tr("Certificate number")], rows, "lrrrrl"))
        if others := [entry for entry in self.entries if entry.state != STANDING]:
            rows = [[each.number, each.issued_on, _STATES[each.state], each.reason] for each in others]
            blocks.append(Heading(tr("Not counted")))
            blocks.append(
                Table([tr("Certificate number"), tr("Date of issue"), tr("Status"), tr("Reason")], rows, "llll")
            )
        return blocks

    def to_json(self) -> dict[str, object]:
        def group(name: str, shares: Sequence[Share]) -> dict[str, object]:
            numbers, voided = (
                [each.number for each, _ in shares if each.state == state] for state in (STANDING, VOIDED)
            )
            return {"name": name, **_tally(shares)._asdict(), "numbers": numbers, "voided": voided}

        def document(entry: Entry) -> dict[str, object]:
            named = ("number", "record", "worked_on", "issued_on", "state", "customer", "verifiers", "simulated")
            counted = _tally([(entry, entry.pieces)])
            return {name: getattr(entry, name) for name in named} | {
                "kind": entry.kind or None,
                "class": entry.weight_class,
                "voided_because": entry.reason or None,
                "pieces": counted.pieces,
                "passed": counted.passed,
                "failed": counted.failed,
            }

        groups = {f"by_{key}": [group(*each) for each in self._groups(by).items()] for key, by in GROUPINGS.items()}
        return {
            "from": self.period.first,
            "to": self.period.last,
            "total": self.total._asdict(),
            **groups,
            "documents": [document(entry) for entry in self.entries],
            "simulated_left_out": self.left_out,
        }
