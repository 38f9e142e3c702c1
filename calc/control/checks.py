"""The record of one check: what it takes from the registers, and the point that it gives."""

from collections.abc import Sequence

from masslab.calc.control.chart import Point
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import fold
from masslab.calc.forms.words import InputError, tr
from masslab.calc.parts.compute.outcome import WeighingResult
from masslab.calc.registers.balance import balance_values
from masslab.calc.registers.balance_offers import suits
from masslab.calc.registers.standard_set import present_values


def is_on(ws: Worksheet, entry: Worksheet) -> bool:
    """Whether a record was weighed on a check standard's balance, even if that has been renamed since."""
    return any(fold(ws.text(key)) == fold(entry.text(key)) != "" for key in ("balance.ref", "balance.name"))


def balance_of(entry: Worksheet, balances: Sequence[Worksheet]) -> Worksheet:
    by_ref = (each for each in balances if each.record and each.record.id == entry.text("balance.ref"))
    by_name = (each for each in balances if fold(each.text("name")) == fold(entry.text("balance.name")))
    if found := next(by_ref, None) or next(by_name, None):
        return found
    raise _unregistered(entry.text("balance.name"))


def _unregistered(name: str) -> InputError:
    return InputError(tr("{name} is not in the registers: add it there, or correct the check standard.", name=name))


def reference_values(entry: Worksheet, standard_sets: Sequence[Worksheet]) -> dict[str, str]:
    """As the register now has it. One that came from no set is as it was typed."""
    if "standard.0.id" in entry and (present := present_values(entry, "standard.0", standard_sets)):
        return present
    if "standard.0.correction" in entry or "standard.0.class" in entry:
        return entry.table("standard.0")
    name = f"{entry.text('standard.0.set')} {entry.text('standard.0.id')}".strip()
    raise _unregistered(name)


def sheet_values(entry: Worksheet, balances: Sequence[Worksheet], sets: Sequence[Worksheet]) -> dict[str, str]:
    balance, method = balance_of(entry, balances), entry.text("method")
    if not suits(method, electronic="unit" in balance):
        cause = tr(
            "This method does not suit the balance {name}. An electronic one needs its unit in the register.",
            name=balance.text("name"),
        )
        raise InputError(cause)
    values = balance_values(balance, entry.number("test.0.nominal"))
    values |= {f"test.0.{name}": text for name, text in entry.table("test.0").items()}
    values |= {f"standard.0.{name}": text for name, text in reference_values(entry, sets).items()}
    values |= {key: entry.text(key) for key in ("cycle", "cycles", "simulated")}
    values["test.0.id"] = values.get("test.0.id") or entry.text("name")
    return values | {"basis": "conventional", "check_standard": entry.record.id if entry.record else ""}


def _point(check: Evaluation, check_id: str) -> list[Point]:
    result, ws = check.result, check.ws
    if not isinstance(result, WeighingResult) or not check.complete or not result.outcomes or ws.record is None:
        return []
    comparison = result.outcomes[0].comparison
    indicated, scatter = comparison.indicated, comparison.indicated.scatter
    if comparison.difference_mg is None:
        return []
    point = Point(
        id=check_id,
        at=max(entry.at[:19] for entry in ws.first_readings),
        difference_mg=float(comparison.difference_mg),
        by=ws.readers,
        d_mg=float(indicated.balance.d_mg or 0),
        squares_mg2=scatter.squares_mg2 if scatter else 0.0,
        dof=scatter.dof if scatter else 0,
        sigmas=indicated.sigmas or 1.0,
        known_sigma_mg=indicated.known.sigma_mg if indicated.known else None,
        U_mg=result.outcomes[0].budget.U,
        scatters=indicated.scatters,
        simulated=check.simulated,
        job=ws.text("for_job"),
    )
    return [point]


def points_of(check: Evaluation) -> list[Point]:
    """Typing over a finished check, or emptying it, does not unsay it, unless its scatter showed one slip."""
    ws, points = check.ws, list[Point]()
    if ws.record is None:
        return []
    for state in check.earlier_states:
        changed = [entry for entry in state.ws.first_readings if state.ws.text(entry.key) != ws.text(entry.key)]
        earlier = _point(state, f"{ws.record.id}~")
        one_slip = not changed or (len(changed) == 1 and all(point.scatters for point in earlier))
        if not (check.complete and one_slip and state.ws.count("rejected") == ws.count("rejected")):
            points = points or earlier
    return [*points, *_point(check, ws.record.id)]


def earlier_points(entry: Worksheet) -> list[Point]:
    keys = (f"earlier.{place}" for place in range(entry.count("earlier")))
    given = ((key, entry.text(f"{key}.date"), entry.number(f"{key}.difference")) for key in keys)
    points = [Point(key, f"{day}T00:00:00", float(mg)) for key, day, mg in given if day and mg is not None]
    return sorted(points, key=lambda point: point.at)
