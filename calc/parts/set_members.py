"""The list of a set's weights, in a register or a job."""

from fractions import Fraction

from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.sets import set_members


def members_of(ws: Worksheet, list_key: str) -> dict[str, Fraction]:
    """Nominal masses in mg by key (`test.3`). Clearing a nominal value takes that weight out of the set."""
    nominals = {f"{list_key}.{i}": ws.number(f"{list_key}.{i}.nominal") for i in range(ws.count(list_key))}
    return {key: nominal_mg for key, nominal_mg in nominals.items() if nominal_mg}


def mark_of(ws: Worksheet, key: str) -> str:
    return ws.text(f"{key}.id") or mass_text(ws.number(f"{key}.nominal"))


def check_marks(ws: Worksheet, list_key: str, result: Result) -> None:
    seen: set[str] = set()
    for key in members_of(ws, list_key):
        if (mark := mark_of(ws, key)) in seen:
            result.problems.append(InputError(tr("two weights are marked “{mark}”", mark=mark), f"{key}.id"))
        seen.add(mark)


def follow_range(ws: Worksheet, key: str, list_key: str) -> dict[str, str]:
    """A typed range makes the list. Weights that are or were on it keep their place, and with it their data."""
    if key != "range" or "range" not in ws:
        return {}
    wanted = dict(set_members(ws.text("range")))
    present = {mark_of(ws, member): member for member in members_of(ws, list_key)}
    values = {f"{member}.nominal": "" for mark, member in present.items() if mark not in wanted}
    rows = (f"{list_key}.{i}" for i in range(ws.count(list_key)))
    removed = {ws.text(f"{row}.id"): row for row in rows if f"{row}.nominal" not in ws}
    values |= {
        f"{removed[mark]}.nominal": mass_text(wanted[mark])
        for mark in wanted.keys() - present.keys()
        if mark in removed
    }
    added = [mark for mark in wanted if mark not in present and mark not in removed]
    for position, mark in enumerate(added, ws.count(list_key)):
        values |= {f"{list_key}.{position}.id": mark, f"{list_key}.{position}.nominal": mass_text(wanted[mark])}
    return values


def heaviest_first(members: dict[str, Fraction]) -> list[str]:
    return sorted(members, key=lambda key: -members[key])
