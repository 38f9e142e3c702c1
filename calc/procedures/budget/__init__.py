"""An uncertainty budget that the user fills in, for any result that is a weighted sum of its inputs (JCGM 100)."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.procedures.budget import compute, form, read, working

_HELP = tr(
    "A budget for anything else. Start from a template or an empty sheet, and give each source a distribution and "
    "a value: the half-width, or for a normal one its u, its U with k, or a known s with n. “readings” makes a "
    "type A source, whose n is their number unless you give another. The arrow keys reach c, the degrees of "
    "freedom and the correlations. Delete on a name removes that source."
)
PROCEDURES = (
    Procedure(
        name="budget",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        subject=form.subject,
        follow=form.follow,
    ),
)
