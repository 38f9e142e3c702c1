"""Circular weighing: groups of one nominal sum are loaded in turn, and the balance's drift is fitted out."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.procedures.circular import compute, form, read, working

_HELP = tr(
    "Two to seven groups of one nominal sum go on the pan in turn, for several cycles. A fit separates their "
    "differences from the balance's drift. It starts from a straight drift; the results show the s of all four orders. "
    "Raise the order only where that lowers s clearly, since the smallest s is often so by chance. "
    "The differences of named groups are as indicated. A job's sheet has weights, and corrects for buoyancy."
)
PROCEDURES = (
    Procedure(
        name="circular",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        subject=form.subject,
        presets={"air.formula": "cipm-2007"},
        carried=("balance.", "unit", "drift_by", "s_limit"),
        follow=form.follow,
    ),
)
