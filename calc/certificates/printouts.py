"""Every document that can be printed of a record, by name."""

from collections.abc import Mapping
from functools import partial

from masslab.calc.certificates.certificate import certificate_document
from masslab.calc.certificates.imprint import Imprint
from masslab.calc.certificates.monte_carlo import models_of, monte_carlo_document
from masslab.calc.certificates.obstacles import unfinished
from masslab.calc.evaluation.procedure import Evaluation, Printout
from masslab.calc.evaluation.report import record_document
from masslab.calc.forms.document import Document
from masslab.calc.forms.words import InputError, joined, tr

RAW_RECORD = Printout("record", tr("Raw record"), record_document)


def draft_certificate(evaluation: Evaluation, lab: Mapping[str, str]) -> Document:
    if found := unfinished(evaluation):
        raise InputError(joined([tr("It cannot be issued yet:"), found[0].text], " "))
    return certificate_document(evaluation, Imprint(lab))


def printouts_of(evaluation: Evaluation) -> list[Printout]:
    """Those of the sheet's print menu."""
    return [RAW_RECORD, *evaluation.procedure.documents]


def document_named(evaluation: Evaluation, name: str, lab: Mapping[str, str]) -> Document:
    """Also those that the screens print from the review and from the Monte Carlo check."""
    makers = {printout.name: printout.make for printout in printouts_of(evaluation)}
    if evaluation.procedure.findings:
        makers["draft"] = partial(draft_certificate, lab=lab)
    if models_of(evaluation):
        makers["monte-carlo"] = monte_carlo_document
    if name not in makers:
        raise InputError(tr("“{text}” is not one of: {options}", text=name, options=", ".join(makers)), "document")
    return makers[name](evaluation)
