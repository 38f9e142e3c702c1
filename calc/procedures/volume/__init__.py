"""JJG 99-1990, appendix 2: the volume of a solid weight by hydrostatic weighing."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.beam import INDICATION
from masslab.calc.parts.read.weighing import PRESETS
from masslab.calc.parts.read.weights import subject_of
from masslab.calc.procedures.volume import compute, form, read, working

_HELP = tr(
    "Weighs a solid weight in air and in distilled water. With A in the water, standards B on the pan make up the "
    "lost weight; an electronic balance needs none. (A) in the table means A in the water."
)
PROCEDURES = (
    Procedure(
        name="volume",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        subject=subject_of,
        presets=PRESETS,
        carried=("rules", "balance.", *INDICATION),
        follow=form.follow,
    ),
)
