"""The certificate or notice that a finished record gets."""

from collections.abc import Sequence

from masslab.calc.certificates.deviations import deviations_of, failed_conditions
from masslab.calc.certificates.imprint import Imprint
from masslab.calc.certificates.obstacles import failed_inspection
from masslab.calc.evaluation import report
from masslab.calc.evaluation.findings import Findings
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.document import Block, Cover, Document, Fields, Heading, Paragraph, Part, Signatures, Table
from masslab.calc.forms.words import Words, joined, symbols, tr

_ROWS_BESIDE_CONDITIONS = 20  # more get a page of their own, rather than leave their notes alone on the next


def _deviation_blocks(evaluation: Evaluation) -> list[Block]:
    excused = deviations_of(evaluation)
    rows = []
    for name, checks in failed_conditions(evaluation).items():
        found = [
            symbols("{what} {value} ({limit})", what=check.subject, value=check.value, limit=check.limit)
            for check in checks
        ]
        accepted = [excused[name].reason, excused[name].by] if name in excused else [tr("(none recorded yet)"), ""]
        rows.append(
            [joined([checks[0].rule, report.clause_words(checks[0].clause)], ", "), joined(found, "; "), *accepted]
        )
    head = [tr("Requirement"), tr("Found (limit)"), tr("Reason"), tr("Accepted by")]
    blocks: list[Block] = [Heading(tr("Deviations")), Table(head, rows, "llll")] if rows else []
    weighed = not failed_inspection(evaluation)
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
    if deviations_of(evaluation):
        stated = [tr("{conclusion}, with deviations", conclusion=words) for _, words in conclusion]
        conclusion = [(tr("Conclusion"), words) for words in stated or [tr("Calibrated with deviations")]]
    pairs += [(tr("Specification") if findings.calibration else tr("Rules"), findings.rules), *conclusion]
    measured = tr("Calibrator") if findings.calibration else tr("Verified by")
    roles = [(tr("Approved by"), ws.text("approver", lab.get("approver", ""))), (tr("Checked by"), ws.text("reviewer"))]
    dates: list[tuple[Words, Words]] = [
        (tr("Date of calibration") if findings.calibration else tr("Date of verification"), findings.measured_on),
        (tr("Date of issue"), imprint.issued_on),
        (
            tr("Valid until"),
            tr("{date}; some weights longer, see the results", date=findings.valid_until)
            if findings.valid_longer
            else findings.valid_until,
        ),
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


def certificate_document(evaluation: Evaluation, imprint: Imprint) -> Document:
    """The record must be finished."""
    findings = next(each for each in evaluation.findings if imprint.kind in ("", each.kind))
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
