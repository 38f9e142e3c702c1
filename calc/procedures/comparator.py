"""Calibration of a mass comparator (JJF 1326-2011): the whole job in one record."""

from collections.abc import Mapping
from dataclasses import replace

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.words import tr
from masslab.calc.procedures.comparator_certificate import findings
from masslab.calc.procedures.comparator_form import form
from masslab.calc.procedures.comparator_keys import SCHEMA
from masslab.calc.procedures.comparator_loads import eccentricity_cycle
from masslab.calc.procedures.comparator_result import evaluate


def _subject(ws: Worksheet) -> str:
    parts = (ws.text(f"balance.{name}") for name in ("name", "model", "serial"))
    return " ".join(dict.fromkeys(filter(None, parts))) or ws.text("balance.max")


def _follow(ws: Worksheet, key: str) -> Mapping[str, str]:
    """The first eccentricity reading fixes its cycle, or three readings out of four would pass for a whole one."""
    if ".eccentricity." in key:
        before = replace(ws, values={other: value for other, value in ws.values.items() if other != key})
        return {"eccentricity_cycle": eccentricity_cycle(before)}
    # A mass that is typed over one from the register is another weight's.
    return {key.removesuffix("mass") + "nominal": ""} if key.endswith("small_weight.mass") else {}


_HELP = tr(
    "Calibrates a mass comparator: repeatability, eccentricity and partial indication error at Max/2 and Max. "
    "From Max and d it proposes the test loads, the small weight, the class of standards and the soak time. Then "
    "load the pan as the line above the prompt says. “Repeat a cycle” rejects the cycle at the cursor, or else the "
    "last one, and adds another. Once the record is complete it can be issued, and “Save to the register” gives "
    "its repeatability and eccentricity to that balance's later budgets."
)
PROCEDURES = (Procedure("comparator", _HELP, SCHEMA, evaluate, form, _subject, ("pace",), _follow, findings=findings),)
