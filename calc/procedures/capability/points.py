"""The points of a capability record, as a typed range or nominal value changes them."""

from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import mass_text
from masslab.calc.parts.read.members import members_of
from masslab.calc.rules.sets import set_members


def follow_points(ws: Worksheet, key: str) -> dict[str, str]:
    if key == "range" and key in ws:
        return _with_points(ws, [nominal_mg for _, nominal_mg in set_members(ws.text(key))])
    if key.endswith(".nominal"):  # the other figures were those of another weight
        return {other: "" for other in cleared_under(ws, key.removesuffix(".nominal")) if other != key}
    return {}


def cleared_under(ws: Worksheet, key: str) -> dict[str, str]:
    """What to store to empty every box of a point, or of one of its weights."""
    return {other: "" for other in ws.values if other.startswith(f"{key}.")}


def _with_points(ws: Worksheet, nominals_mg: Sequence[Fraction]) -> dict[str, str]:
    """Points that are there already keep their place, and with it their data."""
    present = members_of(ws, "point")
    values: dict[str, str] = {}
    for key, nominal_mg in present.items():
        if nominal_mg not in nominals_mg:
            values |= cleared_under(ws, key)
    added_mg = sorted(set(nominals_mg) - set(present.values()), reverse=True)
    for position, nominal_mg in enumerate(added_mg, ws.count("point")):
        values[f"point.{position}.nominal"] = mass_text(nominal_mg)
    return values
