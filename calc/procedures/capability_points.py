"""The points of a capability record, made from a range and filled in from a standard set."""

from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text
from masslab.calc.parts.set_members import members_of
from masslab.calc.registers.standard_set import standard_values
from masslab.calc.rules.sets import set_members


def _cleared(ws: Worksheet, key: str) -> dict[str, str]:
    return {other: "" for other in ws.values if other.startswith(f"{key}.")}


def _with_points(ws: Worksheet, nominals_mg: list[Fraction]) -> dict[str, str]:
    """Points that are there already keep their place, and with it their data."""
    present = members_of(ws, "point")
    values: dict[str, str] = {}
    for key in (key for key, nominal_mg in present.items() if nominal_mg not in nominals_mg):
        values |= _cleared(ws, key)
    added = sorted(set(nominals_mg) - set(present.values()), reverse=True)
    return values | {f"point.{i}.nominal": mass_text(mass_mg) for i, mass_mg in enumerate(added, ws.count("point"))}


def follow_points(ws: Worksheet, key: str) -> dict[str, str]:
    if key == "range" and key in ws:
        return _with_points(ws, [nominal_mg for _, nominal_mg in set_members(ws.text(key))])
    if key.endswith(".nominal"):  # the other figures were those of another weight
        return {other: "" for other in _cleared(ws, key.removesuffix(".nominal")) if other != key}
    return {}


def register_values(ws: Worksheet, entry: Worksheet | None, *, afresh: bool) -> dict[str, str]:
    """Each point's standard from the set. Unless `afresh`, points that have a standard are left alone.

    Of two weights with one nominal value, the one with the larger U counts: either may be on the pan.
    """
    members = members_of(entry, "weight") if entry else {}
    values: dict[str, str] = {}
    for key, nominal_mg in members_of(ws, "point").items():
        side, fitting = f"{key}.standard", [member for member in members if members[member] == nominal_mg]
        old = _cleared(ws, side)
        if entry and fitting and (afresh or not old):
            worst = max(fitting, key=lambda member: entry.number(f"{member}.U") or 0)
            values |= old | {f"{side}.{name}": value for name, value in standard_values(entry, worst).items()}
        elif afresh and f"{side}.set" in ws:
            values |= old
    return values
