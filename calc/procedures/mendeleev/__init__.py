"""Mendeleev's method: the object goes on and standards come off, so the load and the sensitivity stay the same."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.parts.follow import follow_single_weighing
from masslab.calc.parts.read.weighing import CARRIED, PRESETS
from masslab.calc.parts.read.weights import subject_of
from masslab.calc.procedures.mendeleev import compute, form, read, working

_HELP = tr(
    "Weighs a weight or any other object at a constant load. Balance a full pan of standards and read; put the "
    "object on, take off standards until the beam balances, and read again. List only the standards that came "
    "off. An object needs no nominal value: its mass is the result. A weight whose nominal value they make up "
    "gets a correction and a verdict."
)
PROCEDURES = (
    Procedure(
        name="mendeleev",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        subject=subject_of,
        presets=PRESETS,
        carried=(*CARRIED, "load"),
        follow=follow_single_weighing,
    ),
)
