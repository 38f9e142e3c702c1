"""Showing what was issued, and saying so wherever figures that are computed now are other ones."""

from contextlib import suppress
from dataclasses import replace

from masslab.calc.certificates.as_issued import as_issued_document
from masslab.calc.certificates.certificate import certificate_document
from masslab.calc.certificates.differences import stated_differences
from masslab.calc.certificates.statement import Figures, statement_of
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.document import Block, Cover, Document, Paragraph
from masslab.calc.forms.record import STATUSES, Record
from masslab.calc.forms.words import MasslabError, Words, symbols, tr
from masslab.calc.jobs.settling import settled
from masslab.io.station.certificates.frozen import MALFORMED, Frozen, frozen_of, latest_certificate
from masslab.io.station.certificates.ledger import STATES, Voiding, ledger_of
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError


def issued_document(frozen: Frozen) -> Document:
    """The whole certificate where this release gives the very same result, and else its stored figures."""
    if evaluation := frozen.reproduced():
        return certificate_document(evaluation, frozen.imprint)
    return as_issued_document(own_result(frozen), frozen.worksheet, frozen.imprint, frozen.program)


def own_result(frozen: Frozen) -> Figures:
    """The stored result, without the weights and the verdict of a document that was issued with this one."""
    result = frozen.result
    if len(result.get("documents", ())) < 2:
        return result
    marks = {weight["id"] for weight in result["results"]} - {weight["id"] for weight in frozen.weights}
    own = {"results": frozen.weights, "checks": [check for check in result["checks"] if check["subject"] not in marks]}
    return {**result, **own, **({"valid_until": None} if frozen.kind == "notice" else {"verdict": "pass"})}


def voiding_of(station: Workplace, certificate: Record) -> Voiding | None:
    ledger = ledger_of(station.store)
    return ledger.voiding(ledger.by_id[certificate.id]) if certificate.id in ledger.by_id else None


def voiding_words(voiding: Voiding) -> Words:
    return tr(
        "Voided on {day} by {name}. Reason: {reason}",
        day=voiding.at[:10],
        name=voiding.by or "—",
        reason=voiding.reason,
    )


def state_lines(station: Workplace, certificate_id: str) -> list[Words]:
    """A word and a sentence on a document that no longer stands. Else none."""
    ledger = ledger_of(station.store)
    document = ledger.by_id.get(certificate_id)
    if document and (voiding := ledger.voiding(document)):
        return [STATES["voided"], voiding_words(voiding)]
    if document and (successor := ledger.successor(document)):
        return [STATES["replaced"], tr("It has been replaced by {number}.", number=successor.number)]
    return []


def voided_document(whole: Document, voiding: Voiding) -> Document:
    """Marked across every page, with who voided it and why on the first."""
    said, void = voiding_words(voiding), STATUSES["voided"]
    first, *rest = whole.blocks
    opening: Block = Paragraph(said, strong=True)  # stored figures begin by recommending a reprint, which this is
    if isinstance(first, Cover):
        opening = replace(first, remarks=[said, *first.remarks])
    title = symbols("{title} ({void})", title=whole.title, void=void)
    return replace(whole, title=title, blocks=[opening, *rest], watermarks=[void, *whole.watermarks])


def departure(station: Workplace, evaluation: Evaluation) -> Words:
    """A warning for an issued record, or a sheet of one, whose figures are not those of its certificate. Else empty."""
    record = evaluation.ws.record
    if record and "." in record.id:
        job_id = record.id.partition(".")[0]
        with suppress(StoreError):
            if "issued" in station.store.load(job_id).values:
                return departure(station, station.evaluate(job_id))
    number = evaluation.ws.text("issued")
    if not record or not number:
        return ""
    with suppress(MasslabError, *MALFORMED):
        if certificate := latest_certificate(station, record):
            frozen, now = frozen_of(certificate), settled(evaluation)
            if not stated_differences(frozen.statement, statement_of(now.to_json(), now.ws)):
                return ""
            return tr("Computed again: not the figures of certificate {number}.", number=frozen.imprint.number)
    return tr("Computed again: certificate {number} cannot be read to compare them.", number=number)


def with_departure(station: Workplace, evaluation: Evaluation, whole: Document) -> Document:
    """A raw record or a summary, under that warning."""
    warning = departure(station, evaluation)
    return replace(whole, blocks=[Paragraph(warning, strong=True), *whole.blocks]) if warning else whole
