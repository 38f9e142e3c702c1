"""Weighing by cycles on an electronic balance (OIML R 111-1, annex C). Here A is the standard, B the test weight."""

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.forms.words import tr
from masslab.calc.parts.follow import follow_class
from masslab.calc.procedures.cycles import compute, form, read, working

_HELP = tr(
    "Compares test weights B with standards A in cycles on an electronic balance. Load the pan as the line above "
    "the prompt says, and type or read the indication. In ABBA and ABA several test weights are one group; in "
    "AB1…BnA each has its own result. To take more or fewer cycles, change their number at the top. “Repeat a cycle” "
    "rejects the cycle at the cursor, or else the last one, and adds another; the rejected one stays on record. "
    "“Pace” gives a cue when the next reading is due."
)
_CARRIED = (
    *("rules", "class", "verification", "first_verification_band", "basis", "balance."),
    *("unit", "u_small_weights", "cycle", "interpolate_drift", "pace"),
)
_PRESETS = {"rules": "oiml-r111", "air.formula": "cipm-2007"}
PROCEDURES = (
    Procedure(
        name="cycles",
        help=_HELP,
        schema=read.SCHEMA,
        read=read.read,
        compute=compute.compute,
        form=form.form,
        headline=working.headline,
        working=working.working,
        subject=form.subject,
        presets=_PRESETS,
        carried=_CARRIED,
        follow=follow_class,
    ),
)
