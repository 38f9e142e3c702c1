"""JJG 99-1990, clause 21: weighing on a ratio beam, where the standard counts n times."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.parts.follow import follow_single_weighing
from masslab.calc.parts.read.weighing import CARRIED, PRESETS
from masslab.calc.parts.read.weights import subject_of
from masslab.calc.parts.working.outcome import weighing_headline
from masslab.calc.procedures.ratio import compute, form, read, working

_HELP = tr(
    "For heavy weights of class M1 and lower, on a beam with unequal arms. The standards go on the pan (left), "
    "where they count n times, and the test weight on the platform (right). Read the empty beam, the loaded beam, "
    "and then with r on the platform. Type small weights at their own mass. An error of the ratio goes fully into "
    "the result: give the actual ratio and its u."
)
PROCEDURES = (
    Procedure(
        name="ratio",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=weighing_headline,
        working=working.working,
        subject=subject_of,
        presets=PRESETS,
        carried=(*CARRIED, "ratio", "actual_ratio", "u_ratio"),
        follow=follow_single_weighing,
    ),
)
