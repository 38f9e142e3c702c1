"""Weighing designs from raw readings: linked series under a restraint, with their F and t tests."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.procedures.design import compute, form, read, working

_HELP = tr(
    "Solves a series of weights that are compared with each other more often than needed. A row has a sign for each "
    "weight: + on one side, - on the other, 0 left out. The restraint is the sum whose correction is known, and the "
    "check standard is tested against its accepted value. What is passed down restrains the next series. "
    "A comparison is a double substitution with a sensitivity weight, or one direct reading of the difference. "
    "To calibrate a set and issue its certificate, begin a job and choose the scheme “by weighing designs”."
)
PROCEDURES = (
    Procedure(
        name="design",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        subject=form.subject,
        dense=True,
        presets={"air.formula": "cipm-2007"},
        carried=("basis", "balance.", "unit"),
    ),
)
