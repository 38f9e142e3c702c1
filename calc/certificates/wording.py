"""What all of a record's documents say alike: their terms, its deviations, and what was not checked."""

from collections.abc import Collection
from dataclasses import replace

from masslab.calc.certificates.deviations import deviations_of, failed_conditions
from masslab.calc.certificates.obstacles import failed_inspection
from masslab.calc.evaluation import report
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.checks import Check
from masslab.calc.forms.document import Block, Document, Fields, Heading, Paragraph, Slot, Table
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.jobs.documents.conclusions import item_words
from masslab.calc.jobs.documents.figures import mark_runs
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.rules.vocabulary import terms_of


def in_own_terms(evaluation: Evaluation, whole: Document) -> Document:
    """Those of its rules; and for what is issued, or is part of it, those of a verification or of a calibration."""
    rules = read_judging(evaluation.ws, Remarks()).rules
    if evaluation.procedure.findings is None and "job" not in evaluation.ws:
        return replace(whole, terms=rules.terms if rules else {})
    calibration = rules.is_calibration if rules else evaluation.procedure.name == "comparator"
    blocks = list(map(_without_kind, whole.blocks)) if calibration else whole.blocks
    return replace(whole, blocks=blocks, terms=terms_of(rules, calibration=calibration))


def _without_kind(block: Block) -> Block:
    """A calibration has no kind of verification, though its sheets are judged as one in service."""
    if not isinstance(block, Fields):
        return block
    return replace(block, pairs=[p for p in block.pairs if not (isinstance(p[1], Slot) and p[1].key == "verification")])


def _found_words(checks: Collection[Check]) -> Words:
    """Weights with the same finding are named together."""
    subjects: dict[tuple[Words, Words], list[str]] = {}
    for check in checks:
        subjects.setdefault((check.value, check.limit), []).append(check.subject)
    found = (
        symbols("{what} {value} ({limit})", what=", ".join(mark_runs(names)), value=value, limit=limit)
        for (value, limit), names in subjects.items()
    )
    return joined(found, "; ")


def deviation_blocks(evaluation: Evaluation, other_marks: Collection[str] = ()) -> list[Block]:
    """What was not checked of the weights with `other_marks` is left to their own document."""
    excused, rows = deviations_of(evaluation), []
    for name, checks in failed_conditions(evaluation).items():
        accepted = [excused[name].reason, excused[name].by] if name in excused else [tr("(none recorded yet)"), ""]
        requirement = joined(filter(None, [checks[0].rule, report.clause_words(checks[0].clause)]))
        rows.append([requirement, _found_words(checks), *accepted])
    head = [tr("Requirement"), tr("Found (limit)"), tr("Reason"), tr("Accepted by")]
    blocks: list[Block] = [Heading(tr("Deviations")), Table(head, rows, "lllc")] if rows else []
    own = [] if failed_inspection(evaluation) else [c for c in evaluation.result.checks if c.subject not in other_marks]
    if unchecked := dict.fromkeys(item_words(check) for check in own if check.passed is None):
        blocks.append(Paragraph(tr("Not checked, for lack of data: {rules}", rules=joined(unchecked, "; "))))
    return blocks
