"""What the register of standard sets offers a comparator's sheet."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Slot
from masslab.calc.forms.rounding import plain, with_unit
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read.members import mark_of, members_of
from masslab.calc.parts.read.weights import weights_from
from masslab.calc.procedures.comparator.compute import ComparatorResult
from masslab.calc.procedures.comparator.inputs import Inputs
from masslab.calc.procedures.comparator.plan import class_suffices, small_weight_limits_mg
from masslab.calc.registers.entry import Offer, label_of
from masslab.calc.registers.standard_set import standard_values
from masslab.calc.rules.sets import range_text


def _set_offers(entries: Sequence[Worksheet], ws: Worksheet, result: ComparatorResult, key: str) -> list[Offer]:
    """For the row `key`, such as "standard.0": the sets not yet listed, those that fit first."""
    listed = {standard.name for standard in result.inputs.standards if standard.key != key}
    offers = [
        Offer(label_of(entry), _set_values(entry, key), _warning(entry, result.inputs), suggested=not listed)
        for entry in entries
        if entry.text("name") not in listed
    ]
    return _fitting_first(offers)


def _small_weight_offers(
    entries: Sequence[Worksheet], ws: Worksheet, result: ComparatorResult, key: str
) -> list[Offer]:
    """The weights of an allowed size, for the table `key`."""
    inputs = result.inputs
    d_mg = _d_mg_for(inputs, key)
    if d_mg is None:
        return []
    return _weight_offers(entries, ws, inputs, key, small_weight_limits_mg(d_mg), _mass_values)


def _load_weight_offers(
    entries: Sequence[Worksheet], ws: Worksheet, inputs: Inputs, key: str, load_mg: Fraction
) -> list[Offer]:
    """The single weights of that nominal value, but for the one at the other load point."""
    taken = {weight.mark for load in inputs.loads for weight in load.weights.values() if weight.key != key}
    offers = _weight_offers(entries, ws, inputs, key, (load_mg, load_mg), _load_values)
    return [replace(offer, suggested=False) for offer in offers if offer.label not in taken]


def _weight_offers(
    entries: Sequence[Worksheet],
    ws: Worksheet,
    inputs: Inputs,
    key: str,
    nominals_mg: tuple[Fraction, Fraction],
    values_of: Callable[[Worksheet, str, str], dict[str, str]],
) -> list[Offer]:
    """From the lowest of `nominals_mg` to the highest. Picking one also lists its set among the standards."""
    low_mg, high_mg = nominals_mg
    listed = {standard.name for standard in inputs.standards}
    offers = []
    for entry in entries:
        for member, nominal_mg in members_of(entry, "weight").items():
            if not low_mg <= nominal_mg <= high_mg:
                continue
            values = values_of(entry, member, key)
            if not values:
                continue
            if entry.text("name") not in listed:
                values |= _set_values(entry, f"standard.{ws.count('standard')}")
            label = f"{entry.text('name')} {mark_of(entry, member)}"
            offers.append(Offer(label, values | {f"{key}.id": label}, _warning(entry, inputs), suggested=True))
    return _fitting_first(offers)


def _d_mg_for(inputs: Inputs, key: str) -> Fraction | None:
    """A load's own small weight goes by that load's d, and the shared one by the first load's."""
    for load in inputs.loads:
        if key.startswith(f"{load.key}."):
            return load.d_mg
    return inputs.first_d_mg


def _mass_values(entry: Worksheet, member: str, key: str) -> dict[str, str]:
    return _as_values(key, _masses_mg(entry, member), ("nominal", "mass", "U", "mpe"))


def _load_values(entry: Worksheet, member: str, key: str) -> dict[str, str]:
    return _as_values(key, _masses_mg(entry, member), ("correction", "U", "mpe"))


def _as_values(key: str, masses_mg: Mapping[str, Fraction | None], names: Sequence[str]) -> dict[str, str]:
    return {f"{key}.{name}": with_unit(plain(masses_mg[name]), "mg") for name in names if masses_mg}


def _masses_mg(entry: Worksheet, member: str) -> dict[str, Fraction | None]:
    """That weight's mass with its U, or else with its MPE. Empty where its conventional mass is not known."""
    as_standard = {f"standard.0.{name}": value for name, value in standard_values(entry, member).items()}
    (weight,) = weights_from(as_standard, "standard", "conventional", entry.rulebooks)
    if weight.nominal_mg is None or weight.correction_mg is None:
        return {}
    U_mg = mpe_mg = None
    if weight.U_mg is None or weight.at_nominal:
        mpe_mg = weight.class_error_mg
    else:
        U_mg = 2 * weight.U_mg / weight.k
    return {
        "nominal": weight.nominal_mg,
        "mass": weight.nominal_mg + weight.correction_mg,
        "correction": None if weight.at_nominal else weight.correction_mg,
        "U": U_mg,
        "mpe": mpe_mg,
    }


def _set_values(entry: Worksheet, key: str) -> dict[str, str]:
    values = {f"{key}.{name}": entry.text(name) for name in ("class", "certificate", "due")}
    values[f"{key}.certified_by"] = entry.text("calibrated_by")
    values[f"{key}.range"] = range_text(list(members_of(entry, "weight").values()))
    return values | {f"{key}.set": entry.text("name")}


def _warning(entry: Worksheet, inputs: Inputs) -> Words:
    if "due" in entry and entry.text("due") < inputs.date:
        return tr("expired")
    needed = inputs.instrument.standard_class
    if needed and not class_suffices(entry.text("class"), needed):
        return tr("not accurate enough")
    return ""


def _fitting_first(offers: Sequence[Offer]) -> list[Offer]:
    return sorted(offers, key=lambda offer: bool(offer.warning))


def comparator_offers(
    register: Callable[[str], Sequence[Worksheet]], evaluation: Evaluation, slot: Slot, usual: Sequence[Offer]
) -> list[Offer]:
    """`usual` is what any other record would be offered in that box."""
    assert isinstance(evaluation.result, ComparatorResult)
    table, _, name = slot.key.rpartition(".")
    if name == "set":
        return _set_offers(register("standard-set"), evaluation.ws, evaluation.result, table)
    if slot.key.endswith("small_weight.id"):
        return _small_weight_offers(register("standard-set"), evaluation.ws, evaluation.result, table)
    if slot.key.endswith(("weight_a.id", "weight_b.id")) and slot.load_mg:
        inputs = evaluation.result.inputs
        return _load_weight_offers(register("standard-set"), evaluation.ws, inputs, table, slot.load_mg)
    # Most comparators are a customer's, so Enter picks none of the lab's balances.
    return [replace(offer, suggested=False) for offer in usual]
