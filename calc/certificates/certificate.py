"""What stands in the way of issuing a record, and the certificate that it gets."""

import zlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from masslab.calc.evaluation import report
from masslab.calc.evaluation.procedure import ISSUING, Evaluation, Findings
from masslab.calc.evaluation.result import Check
from masslab.calc.forms.document import Block, Cover, Document, Fields, Heading, Paragraph, Part, Signatures, Table
from masslab.calc.forms.fields import fold
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.record import ENTERED
from masslab.calc.forms.words import Words, joined, symbols, tr

_ROWS_BESIDE_CONDITIONS = 20  # more get a page of their own, rather than leave their notes alone on the next


@dataclass(frozen=True)
class Imprint:
    """What issuing adds to a record. A draft has no number."""

    lab: Mapping[str, str]
    number: str = ""
    issued_on: str = ""
    replaces: str = ""
    reason: str = ""


def _findings_stamp(checks: Sequence[Check]) -> str:
    """A deviation accepts these very values, and no later or worse ones."""
    return f"{zlib.crc32(repr(sorted((check.subject, str(check.value)) for check in checks)).encode()):08x}"


def _deviations(evaluation: Evaluation) -> dict[str, str]:
    """The key of the deviation that is recorded for each failed condition that has one."""
    ws, stamps = (
        evaluation.ws,
        {name: _findings_stamp(checks) for name, checks in failed_conditions(evaluation).items()},
    )
    keys = (f"deviation.{i}" for i in range(ws.count("deviation")))
    signed = (key for key in keys if f"{key}.by" in ws and f"{key}.reason" in ws)
    return {
        ws.text(f"{key}.check"): key for key in signed if stamps.get(ws.text(f"{key}.check")) == ws.text(f"{key}.found")
    }


def failed_conditions(evaluation: Evaluation) -> dict[str, list[Check]]:
    failed: dict[str, list[Check]] = {}
    for check in evaluation.result.checks:
        if check.passed is False and not check.decides:
            failed.setdefault(check.name, []).append(check)
    return failed


def unexcused(evaluation: Evaluation) -> dict[str, list[Check]]:
    """The failed conditions for which nobody has recorded a deviation."""
    excused = _deviations(evaluation)
    return {name: checks for name, checks in failed_conditions(evaluation).items() if name not in excused}


def deviation_values(evaluation: Evaluation, check_name: str, by: str, reason: str) -> dict[str, str]:
    values = {
        "check": check_name,
        "found": _findings_stamp(failed_conditions(evaluation)[check_name]),
        "by": by,
        "reason": reason,
    }
    return {f"deviation.{evaluation.ws.count('deviation')}.{name}": value for name, value in values.items()}


def unfinished(evaluation: Evaluation) -> list[Words]:
    """What no deviation can excuse."""
    result, schema = evaluation.result, evaluation.ws.schema
    faults: list[Words] = [report.fault_words(schema, problem.key, problem.cause) for problem in result.problems]
    faults += [tr("missing: {what}", what=report.key_words(schema, slot.key)) for slot in evaluation.missing]
    faults += result.pending
    if not faults and result.verdict != "fail" and not findings_of(evaluation).standards:
        faults.append(tr("No standard is listed, so the result is not traceable."))
    return faults


def may_review(evaluation: Evaluation, name: str) -> bool:
    """Not whoever took or corrected the readings. A job's second verifier may, having checked them by weighing."""
    sheets = [sheet.ws for task, sheet in evaluation.ws.sheets.items() if not task.endswith("b")] or [evaluation.ws]
    involved = [person for ws in sheets for person in ws.readers]
    for record in (ws.record for ws in sheets if ws.record):
        corrections = (new for _, new in record.corrections() if new.source in ENTERED)
        involved += [entry.by for entry in corrections if pattern_of(entry.key) not in ISSUING]
    return bool(name) and fold(name) not in map(fold, involved)


def obstacles(evaluation: Evaluation) -> list[Words]:
    """Empty when the record may be issued."""
    found = unfinished(evaluation)
    found += [tr("not met: {rule}", rule=checks[0].rule) for checks in unexcused(evaluation).values()]
    if not may_review(evaluation, evaluation.ws.text("reviewer")):
        found.append(tr("A second person, who did not take the readings, must review."))
    return found


def _deviation_blocks(evaluation: Evaluation) -> list[Block]:
    ws, excused = evaluation.ws, _deviations(evaluation)
    rows = []
    for name, checks in failed_conditions(evaluation).items():
        found = [
            symbols("{what} {value} ({limit})", what=check.subject, value=check.value, limit=check.limit)
            for check in checks
        ]
        key = excused.get(name, "")
        accepted = [ws.text(f"{key}.reason"), ws.text(f"{key}.by")] if key else [tr("(none recorded yet)"), ""]
        rows.append(
            [joined([checks[0].rule, report.clause_words(checks[0].clause)], ", "), joined(found, "; "), *accepted]
        )
    head = [tr("Requirement"), tr("Found (limit)"), tr("Reason"), tr("Accepted by")]
    blocks: list[Block] = [Heading(tr("Deviations")), Table(head, rows, "llll")] if rows else []
    weighed = not any(check.name == "inspection" and check.passed is False for check in evaluation.result.checks)
    if unchecked := dict.fromkeys(check.rule for check in evaluation.result.checks if check.passed is None and weighed):
        blocks.append(Paragraph(tr("Not checked, for lack of data: {rules}", rules=joined(unchecked, "; "))))
    return blocks


def _cover(evaluation: Evaluation, findings: Findings, imprint: Imprint) -> Cover:
    ws, lab = evaluation.ws, imprint.lab
    pairs: list[tuple[Words, Words]] = [
        (tr("Client") if findings.calibration else tr("Customer"), ws.text("customer")),
        (tr("Address"), ws.text("customer_address")),
    ]
    conclusion = [pair for pair in findings.item if pair[0] == tr("Conclusion")]
    pairs += [pair for pair in findings.item if pair not in conclusion]
    pairs += [(tr("Specification") if findings.calibration else tr("Rules"), findings.rules), *conclusion]
    measured = tr("Calibrator") if findings.calibration else tr("Verified by")
    roles = [(tr("Approved by"), ws.text("approver", lab.get("approver", ""))), (tr("Checked by"), ws.text("reviewer"))]
    dates: list[tuple[Words, Words]] = [
        (tr("Date of calibration") if findings.calibration else tr("Date of verification"), findings.measured_on),
        (tr("Date of issue"), imprint.issued_on),
        (tr("Valid until"), findings.valid_until),
    ]
    footer: list[Words] = []
    if imprint.replaces:
        footer.append(
            tr(
                "This revision replaces certificate {number}. Reason: {reason}",
                number=imprint.replaces,
                reason=imprint.reason,
            )
        )
    details = (("authorisation", tr("Authorisation number")), ("address", tr("Address")), ("phone", tr("Telephone")))
    footer += [joined([joined([label, lab[key]], ": ") for key, label in details if key in lab], "    ")]
    return Cover(
        [lab[key] for key in ("name", "name_en") if key in lab],
        [pair for pair in pairs if pair[1]],
        Signatures([*roles, (measured, ", ".join(evaluation.measurers))]),
        [pair for pair in dates if pair[1]],
        footer,
        tr("(calibration seal)") if findings.calibration else tr("(verification seal)"),
    )


def findings_of(evaluation: Evaluation) -> Findings:
    assert evaluation.procedure.findings is not None
    return evaluation.procedure.findings(evaluation.ws, evaluation.result)


def certificate_document(evaluation: Evaluation, imprint: Imprint) -> Document:
    """The record must be finished."""
    findings = findings_of(evaluation)
    standards: Sequence[Sequence[Words]] = [
        [each.name, each.accuracy, each.certificate, each.due] for each in findings.standards
    ]
    head = [tr("Name"), tr("Range and accuracy"), tr("Traceable by certificate"), tr("Valid until")]
    rows = sum(len(block.rows) for block in findings.results if isinstance(block, Table))
    closing = tr("The results relate only to the item named. This document may be copied only in full.")
    blocks: list[Block] = [
        _cover(evaluation, findings, imprint),
        Heading(tr("Standards and equipment used")),
        Table(head, standards, "lllc"),
        Heading(tr("Conditions")),
        Fields(findings.conditions),
        *_deviation_blocks(evaluation),
        Part(tr("Results")) if rows > _ROWS_BESIDE_CONDITIONS else Heading(tr("Results")),
        *findings.results,
        Paragraph(closing),
        Paragraph(tr("— End —")),
    ]
    marks = report.watermarks_of(evaluation, draft=not imprint.number)
    return Document(findings.title, blocks, imprint.number or "—", imprint.lab.get("name", ""), marks)
