"""A job is a record like any other. Its result is made from its sheets."""

from collections.abc import Sequence
from dataclasses import replace

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Heading, Medium
from masslab.calc.forms.words import tr
from masslab.calc.jobs import findings, intake, intake_form, progress, summary
from masslab.calc.jobs.progress import JobResult
from masslab.calc.parts.set_members import members_of
from masslab.calc.rules.sets import range_text


def _form(ws: Worksheet, result: JobResult) -> Sequence[Block]:
    results = [Heading(tr("Results")), summary.results_table(result)] if result.weights else []
    return [*intake_form.intake_form(result.intake), *(replace(block, medium=Medium.PAPER) for block in results)]


def _subject(ws: Worksheet) -> str:
    return " ".join(filter(None, (ws.text("serial"), range_text(list(members_of(ws, "test").values())))))


_HELP = tr(
    "Takes in a customer's weight set. The range makes the list of weights, and the class and use decide the plan: "
    "which volumes are measured, by which table the weights are compared, and by how many people. Standards and "
    "balances come from the registers. A set with a serial number seen before brings its volumes and its last "
    "corrections."
)
PROCEDURES = (
    Procedure(
        "job",
        _HELP,
        intake.SCHEMA,
        progress.evaluate,
        _form,
        _subject,
        follow=intake_form.follow,
        findings=findings.findings,
        documents={
            tr("Summary table"): summary.summary_document,
            tr("All raw records in one file"): summary.records_document,
            tr("Volume records"): summary.volumes_document,
        },
    ),
)
