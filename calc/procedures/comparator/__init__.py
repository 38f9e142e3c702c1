"""Calibration of a mass comparator (JJF 1326-2011): the whole job in one record."""

from dataclasses import replace

from masslab.calc.evaluation.findings import Findings
from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.words import tr
from masslab.calc.procedures.comparator import certificate, compute, form, read, schema, working
from masslab.calc.procedures.comparator.form.additions import certificate_additions


def _findings(ws: Worksheet, result: compute.ComparatorResult) -> list[Findings]:
    additions = certificate_additions(ws, result)
    return [replace(each, results=[*each.results, *additions]) for each in certificate.findings(ws, result)]


_HELP = tr(
    "Calibrates a mass comparator: repeatability, eccentricity and partial indication error at Max/2 and Max. "
    "From Max and d it proposes the test loads, the small weight, the class of standards and the soak time. Then "
    "load the pan as the line above the prompt says. “Repeat a cycle” rejects the cycle at the cursor, or else the "
    "last one, and adds another. Once the record is complete it can be issued, and “Save to the register” gives "
    "its repeatability and eccentricity to that balance's later budgets. “Site, weights and marks” goes to the "
    "optional boxes below the results."
)
PROCEDURES = (
    Procedure(
        name="comparator",
        help=_HELP,
        schema=schema.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        findings=_findings,
        subject=form.subject,
        carried=("pace", "thermometer.", "hygrometer."),
        follow=form.follow,
    ),
)
