"""The error that unequal arms give an equal-arm balance: measured by transposition, or from the arms' lengths."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.beam import INDICATION
from masslab.calc.procedures.balance_error import balance_and_load
from masslab.calc.procedures.unequal_arm import compute, form, read, working

_HELP = tr(
    "Measures the error that unequal arms give a direct weighing. Read the empty beam, then with two weights of "
    "the same nominal value, then with them exchanged, and last with r on the right pan. The weights' own "
    "difference cancels, so they need no corrections. A positive error means that the right arm is the longer."
)
PROCEDURES = (
    Procedure(
        name="unequal-arm",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        subject=balance_and_load,
        carried=("balance.", *INDICATION),
        follow=form.follow,
    ),
)
