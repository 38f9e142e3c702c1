"""A job is a record like any other. Its result is made from its sheets."""

from dataclasses import replace

from masslab.calc.evaluation.procedure import Printout, Procedure
from masslab.calc.forms.words import tr
from masslab.calc.jobs import compute, form, keys, read
from masslab.calc.jobs.documents import annex, findings, series, summary
from masslab.calc.jobs.plan.pooling import pooled

_HELP = tr(
    "Takes in a customer's weight set. The range makes the list of weights, and the class and use decide the plan: "
    "which volumes are measured, by which table the weights are compared, and by how many people. Standards and "
    "balances come from the registers. A set with a serial number seen before brings its volumes and its last "
    "corrections."
)
PROCEDURES = (
    Procedure(
        name="job",
        help=_HELP,
        schema=keys.SCHEMA,
        read=read.read,
        with_sheets=lambda intake, sheets: replace(intake, sheets=pooled(sheets)),
        compute=compute.compute,
        form=form.form,
        headline=summary.headline,
        working=summary.working,
        findings=findings.findings,
        documents=(
            Printout("summary", tr("Summary table"), summary.summary_document),
            Printout("annex", tr("Annex with the full working"), annex.annex_document),
            Printout("volumes", tr("Volume records"), annex.volumes_document),
            Printout("series", series.TITLE, series.series_document, lambda ws: ws.text("scheme") == "designs"),
        ),
        subject=form.subject,
        presets={"materials": "rules"},
        follow=form.follow,
    ),
)
