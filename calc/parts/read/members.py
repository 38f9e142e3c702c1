"""The list of a set's weights, in a register or a job."""

from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import tr


def members_of(ws: Worksheet, list_key: str) -> dict[str, Fraction]:
    """Nominal masses in mg by key (`test.3`). Clearing a nominal value takes that weight out of the set."""
    nominals = {f"{list_key}.{i}": ws.number(f"{list_key}.{i}.nominal") for i in range(ws.count(list_key))}
    return {key: nominal_mg for key, nominal_mg in nominals.items() if nominal_mg}


def load_of(ws: Worksheet) -> Fraction:
    """What a sheet's test weights put on the pan, in mg. In AB1…BnA they go on one after the other."""
    nominals_mg = list(members_of(ws, "test").values())
    return sum(nominals_mg[:1] if ws.text("cycle") == "AB1BnA" else nominals_mg, Fraction(0))


def mark_of(ws: Worksheet, key: str) -> str:
    return ws.text(f"{key}.id") or mass_text(ws.number(f"{key}.nominal"))


def heaviest_first(members: dict[str, Fraction]) -> list[str]:
    return sorted(members, key=lambda key: -members[key])


def check_marks(ws: Worksheet, list_key: str, remarks: Remarks) -> None:
    seen: set[str] = set()
    for key in members_of(ws, list_key):
        if (mark := mark_of(ws, key)) in seen:
            remarks.refuse(f"{key}.id", tr("two weights are marked “{mark}”", mark=mark))
        seen.add(mark)
