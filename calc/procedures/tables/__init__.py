"""JJG 99-1990, clause 22, tables 4 to 8: substitution and transposition."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.weighing import BEAM_SCHEMA, CARRIED, PRESETS
from masslab.calc.parts.read.weights import subject_of
from masslab.calc.parts.working.outcome import weighing_headline
from masslab.calc.procedures.tables import compute, digits, form, read, working

_HELP = tr(
    "Compares test weights A with standards B. Load the pans as the line above the prompt says, and type what the "
    "balance shows. If the beam needs a small weight, move right to the +left or +right box of that row and type "
    "its actual mass; it is copied to the later rows with the same loading. Every sign follows from the last row, "
    "with the sensitivity weight r. The row marked + adds a test weight; more standards are asked for until the "
    "nominal sums agree."
)
PROCEDURES = tuple(
    Procedure(
        name=name,
        help=_HELP,
        schema={**BEAM_SCHEMA, **digits.SCHEMA},
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=weighing_headline,
        working=working.working,
        subject=subject_of,
        presets=PRESETS,
        carried=(*CARRIED, *digits.SCHEMA),
        follow=form.follow,
    )
    for name in (*read.METHODS, read.CONTINUOUS)
)
