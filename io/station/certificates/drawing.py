"""From a reviewed record and its numbers to the certificates' own records, each with its PDF."""

import base64
import os
from collections.abc import Sequence
from dataclasses import replace

from masslab.calc.certificates.imprint import Imprint
from masslab.calc.evaluation.findings import Findings
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.record import Record, Summary
from masslab.io.documents.language import Language
from masslab.io.station.certificates.documents import SEPARATOR, Issued
from masslab.io.station.certificates.frozen import digest_of, freeze, list_subject, render_certificate
from masslab.io.station.workplace import Workplace

_OF_THE_FILE = ("event", "id", "at")  # its name and its head give these to the ledger


def imprints_of(station: Workplace, planned: Sequence[Issued], reason: str) -> list[Imprint]:
    lab, today = dict(station.lab()), station.today()
    return [
        Imprint(
            lab,
            each.number,
            today,
            SEPARATOR.join(each.supersedes),
            reason if each.supersedes else "",
            each.kind,
            SEPARATOR.join(other.number for other in planned if other is not each),
        )
        for each in planned
    ]


def drawn_certificates(
    station: Workplace, evaluation: Evaluation, planned: Sequence[Issued], language: Language, reason: str
) -> list[Record]:
    """Nothing is stored."""
    each = zip(planned, imprints_of(station, planned, reason), evaluation.findings, strict=True)
    return [_certificate(station, evaluation, language, *document) for document in each]


def _certificate(
    station: Workplace,
    evaluation: Evaluation,
    language: Language,
    planned: Issued,
    imprint: Imprint,
    findings: Findings,
) -> Record:
    data = freeze(evaluation, imprint, language)
    pdf = render_certificate(evaluation, imprint, language, data)
    signed = replace(planned, reviewer=evaluation.ws.text("reviewer"), approver=evaluation.ws.text("approver"))
    values = {key: text for key, text in signed.event.items() if key not in _OF_THE_FILE}
    values |= {"revision": str(planned.revision), "replaces": imprint.replaces}
    values |= {"data": data, "pdf": base64.b64encode(pdf).decode(), "digest": digest_of(data, pdf)}
    summary = evaluation.summary
    subject = list_subject(planned.number, summary.subject, "" if findings.kind == "notice" else findings.valid_until)
    status = {"notice": "fail", "calibration": "issued"}.get(findings.kind, "pass")
    stem = f"r{planned.revision}" if planned.revision else f"{planned.serial:06}"
    return Record(
        f"C{imprint.issued_on.replace('-', '')}-{stem}-{os.urandom(4).hex()}",
        "certificate",
        station.now(),
        station.operator,
        tuple(station.entry(key, value, "program") for key, value in values.items() if value),
        Summary(subject, summary.customer, status, summary.simulated),
    )
