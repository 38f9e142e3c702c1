"""The certificate or notice that a finished record gets."""

from collections.abc import Mapping
from dataclasses import replace

from masslab.calc.certificates.deviations import deviations_of
from masslab.calc.certificates.imprint import Imprint
from masslab.calc.certificates.wording import deviation_blocks, in_own_terms
from masslab.calc.evaluation import report
from masslab.calc.evaluation.findings import NOT_RECORDED, Findings, Standard
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms import document
from masslab.calc.forms.document import NOT_GIVEN, Block, Document, Fields, Heading, Medium, Paragraph, date_words
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.documents.equipment import standards_table
from masslab.calc.jobs.documents.summary import record_number
from masslab.calc.registers.letterhead import measurement_standards, statements_of

Pairs = list[tuple[Words, Words]]
_FOOT = (
    (("authorisation", tr("Authorisation number")),),
    (("address", tr("Address")), ("postcode", tr("Postcode"))),
    (("phone", tr("Telephone")), ("fax", tr("Fax")), ("email", tr("E-mail"))),
)


def _item_pairs(evaluation: Evaluation, findings: Findings) -> Pairs:
    ws, item, calibration = evaluation.ws, findings.item, findings.calibration
    pairs: Pairs = [(tr("Client") if calibration else tr("Customer"), ws.text("customer"))]
    pairs += [(tr("Client's address"), ws.text("customer_address"))] if calibration and "customer_address" in ws else []
    pairs += [(tr("Instrument"), item.name), (tr("Type or model"), item.model), (tr("Serial number"), item.serial)]
    pairs += [(tr("Customer's equipment number"), item.equipment_number)] if item.equipment_number else []
    pairs.append((tr("Made by"), item.maker))
    pairs.append((tr("Calibrated according to") if calibration else tr("Verified according to"), findings.rules))
    if not calibration:
        deviated = tr("{conclusion}, with deviations", conclusion=findings.conclusion)
        pairs.append((tr("Conclusion of verification"), deviated if deviations_of(evaluation) else findings.conclusion))
    return [(label, value or NOT_GIVEN) for label, value in pairs]


def _dates(findings: Findings, imprint: Imprint) -> Pairs:
    if findings.calibration:
        days = [(tr("Received on"), findings.received_on), (tr("Date of calibration"), findings.measured_on)]
        days.append((tr("Date of issue"), imprint.issued_on))
    else:
        days = [(tr("Date of verification"), findings.measured_on)]
        days += [(tr("Valid until"), findings.valid_until)] if findings.valid_until else []
        days += [(tr("Date of issue"), imprint.issued_on)] if imprint.replaces else []
    return [(label, date_words(day) or NOT_GIVEN) for label, day in days]


def _companion(evaluation: Evaluation, findings: Findings, imprint: Imprint) -> Words:
    """Where the other weights of the job are. A draft has no number to name."""
    title = next(other.title for other in evaluation.findings if other is not findings)
    other = joined(filter(None, [title, imprint.companion]), " ")
    return tr("Submitted with these: {weights}. See {document}.", weights=findings.others, document=other)


def _remarks(evaluation: Evaluation, findings: Findings, imprint: Imprint) -> list[Words]:
    """What a reader of the cover alone must not miss."""
    remarks: list[Words] = []
    if imprint.replaces:
        number, reason = imprint.replaces, imprint.reason
        remarks.append(
            tr("This revision replaces certificate {number}. Reason: {reason}", number=number, reason=reason)
        )
    remarks += [_companion(evaluation, findings, imprint)] if findings.others else []
    if findings.calibration and deviations_of(evaluation):
        remarks.append(tr("Calibrated with deviations"))
    if findings.valid_longer:
        remarks.append(tr("Some weights are valid for longer: see the results."))
    return remarks


def _signatures(evaluation: Evaluation, findings: Findings, lab: Mapping[str, str]) -> document.Signatures:
    ws, measurer = evaluation.ws, tr("Calibrator") if findings.calibration else tr("Verified by")
    roles = [(tr("Approved by"), ws.text("approver", lab.get("approver", ""))), (tr("Checked by"), ws.text("reviewer"))]
    return document.Signatures([*roles, (measurer, ", ".join(evaluation.measurers))])


def _cover(evaluation: Evaluation, findings: Findings, imprint: Imprint) -> list[Block]:
    lab, remarks = imprint.lab, _remarks(evaluation, findings, imprint)
    foot = [[joined([name, lab.get(key, NOT_GIVEN)], ": ") for key, name in line] for line in _FOOT]
    cover = document.Cover(
        [lab[key] for key in ("name", "name_en") if key in lab],
        _item_pairs(evaluation, findings),
        _signatures(evaluation, findings, lab),
        _dates(findings, imprint),
        foot,
        tr("(calibration seal)") if findings.calibration else tr("(verification seal)"),
        remarks,
        lab.get("logo_image", ""),
    )
    return [cover, *(Paragraph(remark, strong=True, medium=Medium.TERMINAL) for remark in remarks)]


def _statements(findings: Findings, lab: Mapping[str, str]) -> list[Block]:
    traceability = lab.get("traceability") or tr(
        "The results are traceable to the national standard of mass, and so to the SI, through the standards and "
        "certificates listed below."
    )
    scope = tr("The results relate only to the item named. This document may be copied only in full.")
    own = statements_of(lab, calibration=findings.calibration)
    return [Heading(tr("Statements")), *(Paragraph(text) for text in (traceability, scope, *own))]


def _measurement_standards(evaluation: Evaluation, findings: Findings, lab: Mapping[str, str]) -> document.Table:
    """One whose certificate had run out stands out."""
    day = findings.measured_on
    used = measurement_standards(lab, evaluation.ws.text("measurement_standard"), findings.serving, day)
    keys = ("name", "accuracy", "certificate", "due", "range")
    table = standards_table([Standard(*(each.get(key, "") for key in keys)) for each in used], issuers=False)
    return replace(table, flagged=frozenset(row for row, each in enumerate(used) if each.get("due", day) < day))


def _second_page(evaluation: Evaluation, findings: Findings, lab: Mapping[str, str]) -> list[Block]:
    usual_place = lab.get("place", "") if evaluation.sheets else ""  # a comparator stands at its owner's
    where = [(tr("Number of the raw record"), record_number(evaluation)), (tr("Place"), findings.place or usual_place)]
    pairs = [(label, value or NOT_RECORDED) for label, value in (*where, *findings.conditions)]
    return [
        Heading(tr("Place and environmental conditions")),
        Fields([*pairs, *findings.particulars]),
        Heading(tr("Measurement standard used")),
        _measurement_standards(evaluation, findings, lab),
        Heading(tr("Main standards and equipment used")),
        standards_table(findings.standards),
        *deviation_blocks(evaluation, findings.other_marks),
    ]


def certificate_document(evaluation: Evaluation, imprint: Imprint) -> Document:
    """The record must be finished. A record of stamps stays in the lab, and so has no cover."""
    findings, lab = next(each for each in evaluation.findings if imprint.kind in ("", each.kind)), imprint.lab
    results = Heading(tr("Results of the calibration") if findings.calibration else tr("Results of the verification"))
    body = [*_second_page(evaluation, findings, lab), results, *findings.results]
    number = imprint.number or "—"
    if findings.kind == "stamp":
        head = Fields([*_item_pairs(evaluation, findings), *_dates(findings, imprint)])
        remarks = [Paragraph(remark, strong=True) for remark in _remarks(evaluation, findings, imprint)]
        blocks = [*remarks, head, *body, _signatures(evaluation, findings, lab)]
        numbered_as: Words = number
    else:
        blocks = [*_cover(evaluation, findings, imprint), *_statements(findings, lab), *body]
        numbered_as = tr("Certificate No. {number}", number=number)
    marks = report.watermarks_of(evaluation, draft=not imprint.number)
    whole = Document(findings.title, [*blocks, document.EndMark()], number, lab.get("name", ""), marks)
    return in_own_terms(evaluation, replace(whole, numbered_as=numbered_as))
