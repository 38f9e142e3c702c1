"""JJG 99-1990, clause 23: a verdict from a tolerance weight, with no figure for the correction."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.weights import subject_of
from masslab.calc.procedures.go_no_go import compute, form, read, working

_HELP = tr(
    "For classes M1 and lower. Balance the standard against a tare, put the test weight in its place, and add the "
    "tolerance weight to the lighter side: the weight passes if the beam reaches or crosses balance. The tolerance "
    "weight shown allows for the standard's own correction. An electronic balance needs only the two readings."
)
PROCEDURES = (
    Procedure(
        name="go-no-go",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        subject=subject_of,
        presets={"rules": "jjg99-1990"},
        carried=("rules", "class", "verification", "balance.", "unit"),
        follow=form.follow,
    ),
)
