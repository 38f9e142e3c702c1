"""What the register of standard sets offers a comparator's sheet."""

from collections.abc import Sequence

from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import plain, with_unit
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts import weights
from masslab.calc.parts.set_members import mark_of, members_of
from masslab.calc.procedures.comparator_plan import small_weight_limits_mg
from masslab.calc.procedures.comparator_result import ComparatorResult, class_suffices, standard_keys
from masslab.calc.registers.entry import Offer, label_of
from masslab.calc.registers.standard_set import standard_values


def _set_values(entry: Worksheet, key: str) -> dict[str, str]:
    values = {f"{key}.{name}": entry.text(name) for name in ("class", "certificate", "due")}
    return values | {f"{key}.set": entry.text("name")}


def _warning(entry: Worksheet, ws: Worksheet, result: ComparatorResult) -> Words:
    needed = result.instrument.standard_class
    if "due" in entry and entry.text("due") < ws.text("date"):
        return tr("expired")
    return tr("not accurate enough") if needed and not class_suffices(entry.text("class"), needed) else ""


def set_offers(entries: Sequence[Worksheet], ws: Worksheet, result: ComparatorResult, key: str) -> list[Offer]:
    """For the row `key`, such as "standard.0": the sets not yet listed, those that fit first."""
    used = {ws.text(f"{other}.set") for other in standard_keys(ws) if other != key}
    offers = [
        Offer(
            label_of(entry),
            _set_values(entry, key),
            _warning(entry, ws, result),
            suggested=not used,
        )
        for entry in entries
        if entry.text("name") not in used
    ]
    return sorted(offers, key=lambda offer: bool(offer.warning))


def small_weight_offers(entries: Sequence[Worksheet], ws: Worksheet, result: ComparatorResult, key: str) -> list[Offer]:
    """The weights of an allowed size, for the table `key`. Picking one also lists its set among the standards."""
    load = next((load for load in result.loads if key.startswith(f"{load.key}.")), next(iter(result.loads), None))
    d_mg = load.d_mg if load else result.instrument.d_mg
    if d_mg is None:
        return []
    (low, high), offers = small_weight_limits_mg(d_mg), []
    listed = {ws.text(f"{other}.set") for other in standard_keys(ws)}
    for entry in entries:
        for member in (member for member, nominal in members_of(entry, "weight").items() if low <= nominal <= high):
            known = {f"standard.0.{name}": value for name, value in standard_values(entry, member).items() if value}
            weight = weights.read_weight(
                Worksheet("", weights.SCHEMA, known, entry.rulebooks), "standard.0", "conventional", None, Result()
            )
            if weight.nominal_mg is None or weight.correction_mg is None:
                continue
            U_mg = None if weight.U_mg is None or weight.at_nominal else 2 * weight.U_mg / weight.k
            masses = {"nominal": weight.nominal_mg, "mass": weight.nominal_mg + weight.correction_mg, "U": U_mg}
            masses["mpe"] = weight.class_error_mg if U_mg is None else None
            label = f"{entry.text('name')} {mark_of(entry, member)}"
            values = {f"{key}.{name}": with_unit(plain(mass), "mg") for name, mass in masses.items()}
            values |= {} if entry.text("name") in listed else _set_values(entry, f"standard.{ws.count('standard')}")
            offers.append(Offer(label, values | {f"{key}.id": label}, _warning(entry, ws, result), True))
    return sorted(offers, key=lambda offer: bool(offer.warning))
