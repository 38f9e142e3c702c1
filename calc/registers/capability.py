"""The standards of a capability record, filled in from a standard set."""

from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.parts.read.members import members_of
from masslab.calc.procedures.capability.points import cleared_under
from masslab.calc.registers.standard_set import standard_values


def point_standards(ws: Worksheet, entry: Worksheet | None, *, afresh: bool) -> dict[str, str]:
    """Each point's standard from the set. Unless `afresh`, points that have a standard are left alone."""
    values: dict[str, str] = {}
    for key, nominal_mg in members_of(ws, "point").items():
        side = f"{key}.standard"
        cleared = cleared_under(ws, side)
        if cleared and not afresh:
            continue
        standard = _least_certain(entry, nominal_mg) if entry else {}
        if standard:
            values |= cleared | {f"{side}.{name}": value for name, value in standard.items()}
        elif f"{side}.set" in ws:  # it came from the register, which no longer offers it
            values |= cleared
    return values


def _least_certain(entry: Worksheet, nominal_mg: Fraction) -> dict[str, str]:
    """Of two weights with one nominal value, the one with the larger U counts: either may be on the pan."""
    fitting = [key for key, own_mg in members_of(entry, "weight").items() if own_mg == nominal_mg]
    if not fitting:
        return {}
    return standard_values(entry, max(fitting, key=lambda key: entry.number(f"{key}.U") or 0))
