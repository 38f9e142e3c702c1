"""The error of a balance's indication at one load, Δm = I − m, with its repeatability pooled over earlier series."""

from masslab.calc.evaluation.procedure import Printout, Procedure
from masslab.calc.forms.words import tr
from masslab.calc.procedures.indication_error import compute, form, read, report, working

_HELP = tr(
    "Finds a balance's error of indication at one load. Zero the balance, load the standard and read, once for "
    "each box. The repeatability is this series' s, or is pooled over the s of earlier series if you type those. "
    "To type errors I − m rather than indications, change “Readings are” before the first one. The next record "
    "keeps the balance, for another load."
)
PROCEDURES = (
    Procedure(
        name="indication-error",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        documents=(Printout("report", tr("Report"), report.report),),
        subject=form.subject,
        presets={"rules": "oiml-r111", "count": "10", "u_at_nominal": "rectangular"},
        carried=("rules", "balance.", "unit", "entry", "count", "repeats", "with_resolution", "limits."),
    ),
)
