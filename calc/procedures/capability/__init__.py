"""A lab's calibration and measurement capability: the budget of a routine weighing at each nominal value."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.procedures.capability import compute, form, points, read, working

_HELP = tr(
    "States what uncertainty the lab can offer. Pick a standard set, a range and a balance: the registers give a "
    "budget for each nominal value, and the budget key shows them. The lab is capable of a class where U is at "
    "most a third of its MPE; ! marks a point where it is not. Without a usual difference, the sensitivity term "
    "assumes the MPE."
)
PROCEDURES = (
    Procedure(
        name="capability",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        subject=form.subject,
        presets={"rules": "oiml-r111"},
        carried=("rules", "cycle", "air.density", "air.u_density"),
        follow=points.follow_points,
    ),
)
