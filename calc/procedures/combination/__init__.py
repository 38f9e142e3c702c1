"""JJG 99-1990, clause 24: a set's corrections from comparisons of groups, with the tests that redundancy allows."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.procedures.combination import compute, form, read, working

_HELP = tr(
    "Solves a set from differences that are already corrected for buoyancy. A range writes out the scheme of "
    "clause 24, with S the standard and X a borrowed weight; or list your own weights and comparisons. With more "
    "comparisons than weights, the residuals are tested against the known s, and a weight with an accepted "
    "correction is tested as a check standard. A job does all this from its own weighings."
)
COMBINATION = Procedure(
    name="combination",
    help=_HELP,
    schema=read.SCHEMA,
    read=read.read,
    compute=compute.compute,
    form=form.form,
    headline=working.headline,
    working=working.working,
    subject=form.subject,
    presets={"rules": "jjg99-1990"},
    carried=("rules",),
    follow=form.follow,
)
PROCEDURES = (COMBINATION,)
