"""The values that follow from one that was entered, and those that a command on a sheet enters."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.rounding import mass_text
from masslab.calc.parts.read.beam import readings_per_row
from masslab.calc.parts.read.members import mark_of, members_of
from masslab.calc.parts.read.series import ONLY_SERIES
from masslab.calc.parts.series import Cycle, Series
from masslab.calc.rules.sets import set_members


def follow_readings(ws: Worksheet, key: str, same_loading: Sequence[Sequence[int]]) -> dict[str, str]:
    """Small weights stay with their loading in the rows still to be read; the first reading fixes `per_row`."""
    if not key.startswith("readings."):
        return {}
    row, name = positions_in(key)[0], key.split(".")[2]
    if name != "l":
        later = [other for group in same_loading if row in group for other in group if other > row]
        return {f"readings.{other}.{name}": ws.text(key) for other in later if not ws.count(f"readings.{other}.l")}
    if "per_row" in ws or "unit" in ws:
        return {}
    before = replace(ws, values={other: value for other, value in ws.values.items() if other != key})
    return {"per_row": str(readings_per_row(before, 1 + max(map(max, same_loading))))}


def follow_class(ws: Worksheet, key: str) -> dict[str, str]:
    """A class brings its own basis, unless a correction has already been typed on another."""
    rules = ws.rulebooks.get(ws.text("rules"))
    if key != "class" or not rules or ws.text("class") not in rules.classes:
        return {}
    typed = [f"standard.{i}" for i in range(ws.count("standard")) if f"standard.{i}.basis" not in ws]
    if any(f"{standard}.correction" in ws for standard in typed):
        return {}
    return {"basis": rules.classes[ws.text("class")].basis}


def follow_single_weighing(ws: Worksheet, key: str) -> dict[str, str]:
    """For a form of three rows, whose last is the second with r added."""
    return follow_readings(ws, key, [[0], [1, 2]]) | follow_class(ws, key)


def follow_range(ws: Worksheet, key: str, list_key: str) -> dict[str, str]:
    """A typed range makes the list. Weights that are or were on it keep their place, and with it their data."""
    if key != "range" or "range" not in ws:
        return {}
    nominals_mg = members_of(ws, list_key)
    present = {mark_of(ws, member): member for member in nominals_mg}
    wanted = dict(set_members(ws.text("range"), {mark: nominals_mg[member] for mark, member in present.items()}))
    renamed = _renumbered({mark: nominals_mg[member] for mark, member in present.items()}, wanted)
    values = {f"{present[old]}.id": new for old, new in renamed.items()}
    present = {renamed.get(mark, mark): member for mark, member in present.items()}
    values |= {f"{member}.nominal": "" for mark, member in present.items() if mark not in wanted}
    rows = (f"{list_key}.{i}" for i in range(ws.count(list_key)))
    places = {ws.text(f"{row}.id"): row for row in rows if f"{row}.nominal" not in ws} | present
    for mark in wanted.keys() & places.keys():
        if nominals_mg.get(places[mark]) != wanted[mark]:
            values[f"{places[mark]}.nominal"] = mass_text(wanted[mark])
    for position, mark in enumerate((mark for mark in wanted if mark not in places), ws.count(list_key)):
        values |= {f"{list_key}.{position}.id": mark, f"{list_key}.{position}.nominal": mass_text(wanted[mark])}
    return values


def _renumbered(present: Mapping[str, Fraction], wanted: Mapping[str, Fraction]) -> dict[str, str]:
    """As many weights of one nominal value, with all other numbers, are the same weights and keep their sheets."""
    renamed: dict[str, str] = {}
    for nominal_mg in set(present.values()):
        old, new = ([mark for mark, own_mg in marks.items() if own_mg == nominal_mg] for marks in (present, wanted))
        if len(old) == len(new) and all(map(str.isdigit, (*old, *new))) and present.keys().isdisjoint(new):
            renamed |= zip(old, new, strict=True)
    return renamed


def follow_pairing(ws: Worksheet, key: str) -> dict[str, str]:
    """A typed side replaces the whole list."""
    side = key.removesuffix(".0")
    if not key.startswith("comparison.") or not side.endswith(("plus", "minus")):
        return {}
    return {f"{side}.{i}": "" for i in range(1, ws.count(side))}


def rejection_values(ws: Worksheet, series: Series, cycle: Cycle, reason: str) -> dict[str, str]:
    """What to store to reject a cycle and have it taken again."""
    numbers, later = [cycle.number], series.cycles[cycle.number :]
    if series.pattern.chained and cycle.keys[-1] in ws and not any(each.begun or each.rejection for each in later):
        numbers.append(cycle.number + 1)  # it would begin with a reading of the bad cycle
    values = {series.count_key: str(len(series.standing))} if series.count_key else {}
    for place, number in enumerate(numbers, ws.count("rejected")):
        values |= {f"rejected.{place}.cycle": str(number), f"rejected.{place}.reason": reason}
        if series.key != ONLY_SERIES:
            values[f"rejected.{place}.series"] = series.key
    return values


def restoring_values(ws: Worksheet, cycle: Cycle) -> dict[str, str]:
    return {key: "" for key in ws.values if key.startswith(f"{cycle.rejection}.")}


def unlisted_members(ws: Worksheet, list_key: str) -> dict[str, str]:
    """The weights of a worksheet's range that its own list does not account for, by mark or by nominal value."""
    listed = members_of(ws, list_key)
    if not listed or "range" not in ws:
        return follow_range(ws, "range", list_key)
    wanted = dict(set_members(ws.text("range"), {mark_of(ws, key): nominal_mg for key, nominal_mg in listed.items()}))
    marks = {ws.text(f"{list_key}.{i}.id") for i in range(ws.count(list_key))}  # with those that were taken out
    otherwise_marked = [nominal_mg for key, nominal_mg in listed.items() if ws.text(f"{key}.id") not in wanted]
    values: dict[str, str] = {}
    position = ws.count(list_key)
    for mark, nominal_mg in wanted.items():
        if mark in marks:
            continue
        if nominal_mg in otherwise_marked:
            otherwise_marked.remove(nominal_mg)
        else:
            values |= {f"{list_key}.{position}.id": mark, f"{list_key}.{position}.nominal": mass_text(nominal_mg)}
            position += 1
    return values
