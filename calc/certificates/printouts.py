"""Every document that can be printed of a record, by name."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from masslab.calc.certificates.certificate import certificate_document
from masslab.calc.certificates.imprint import Imprint
from masslab.calc.certificates.monte_carlo import models_of, monte_carlo_document
from masslab.calc.certificates.obstacles import unfinished
from masslab.calc.certificates.wording import deviation_blocks, in_own_terms
from masslab.calc.evaluation.procedure import Evaluation, Printout
from masslab.calc.evaluation.report import record_document
from masslab.calc.forms.document import Document
from masslab.calc.forms.words import InputError, joined, tr
from masslab.calc.jobs.documents import record


def _worded(printout: Printout) -> Printout:
    return replace(printout, make=lambda evaluation: in_own_terms(evaluation, printout.make(evaluation)))


def _job_record(job: Evaluation) -> Document:
    return record.record_document(job, deviation_blocks(job))


RAW_RECORD = _worded(Printout("record", tr("Raw record"), record_document))
JOB_RECORD = _worded(Printout("records", tr("Raw record"), _job_record))


def draft_certificate(evaluation: Evaluation, lab: Mapping[str, str], kind: str = "") -> Document:
    """Of that kind, or else the first that the record gets."""
    if found := unfinished(evaluation):
        raise InputError(joined([tr("It cannot be issued yet:"), found[0].text], " "))
    kinds = [each.kind for each in evaluation.findings]
    if kind and kind not in kinds:
        raise InputError(tr("“{text}” is not one of: {options}", text=kind, options=", ".join(kinds)), "document")
    return certificate_document(evaluation, Imprint(lab, kind=kind))


def printouts_of(evaluation: Evaluation) -> list[Printout]:
    """Those of the sheet's print menu. A job's own sheet is in its annex."""
    first = JOB_RECORD if evaluation.procedure.name == "job" else RAW_RECORD
    return [first, *(_worded(each) for each in evaluation.procedure.documents if each.applies(evaluation.ws))]


def document_named(evaluation: Evaluation, name: str, lab: Mapping[str, str]) -> Document:
    """Also those that the screens print from the review and from the Monte Carlo check."""
    makers = {printout.name: printout.make for printout in (RAW_RECORD, *printouts_of(evaluation))}
    if evaluation.procedure.findings:
        makers["draft"] = partial(draft_certificate, lab=lab)
    if evaluation.procedure.name == "job":
        makers["draft-notice"] = partial(draft_certificate, lab=lab, kind="notice")
    if models_of(evaluation):
        makers["monte-carlo"] = monte_carlo_document
    if name not in makers:
        raise InputError(tr("“{text}” is not one of: {options}", text=name, options=", ".join(makers)), "document")
    return makers[name](evaluation)
