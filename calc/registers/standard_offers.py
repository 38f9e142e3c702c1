"""Which of the lab's standards fit a weighing."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from itertools import permutations

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import significant
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.read.members import heaviest_first, mark_of, members_of
from masslab.calc.parts.read.weights import weights_from
from masslab.calc.parts.weights import correction_sum, names_of
from masslab.calc.registers.entry import Offer
from masslab.calc.registers.standard_set import standard_values

Group = Sequence[tuple[Worksheet, str]]
"""Weights, each as its set and its key there."""


def _free(entry: Worksheet, used: Collection[tuple[str, str]]) -> Group:
    keys = heaviest_first(members_of(entry, "weight"))
    return [(entry, key) for key in keys if (entry.text("name"), mark_of(entry, key)) not in used]


def _nominal_mg(entry: Worksheet, key: str) -> Fraction:
    return entry.number(f"{key}.nominal") or Fraction(0)


def _fitting(free: Group, wanted_mg: Fraction) -> list[Group]:
    """Each single weight of that nominal value, or else one group that makes it up."""
    if singles := [weight for weight in free if _nominal_mg(*weight) == wanted_mg]:
        return [[weight] for weight in singles]
    group, rest_mg = [], wanted_mg
    for weight in free:
        if _nominal_mg(*weight) <= rest_mg:
            group.append(weight)
            rest_mg -= _nominal_mg(*weight)
    return [] if rest_mg else [group]


def _offer(group: Group, position: int, limit_mg: Fraction | None, today: str) -> tuple[Fraction, Offer] | None:
    """With the group's limit error. None if a correction is unknown."""
    values = {
        f"standard.{place}.{name}": value
        for place, (entry, key) in enumerate(group, position)
        for name, value in standard_values(entry, key).items()
    }
    first = group[0][0]
    read = weights_from(values, "standard", first.text("basis", "conventional"), first.rulebooks)
    if correction_sum(read) is None:
        return None
    error_mg = sum((weight.limit_error_mg or Fraction(0) for weight in read), Fraction(0))
    warning: Words = ""
    if any(entry.text("due", today) < today for entry, _ in group):
        warning = tr("expired")
    elif limit_mg and error_mg > limit_mg / 3:
        warning = tr("not accurate enough")
    parts = [" + ".join(dict.fromkeys(entry.text("name") for entry, _ in group)), first.shown("class")]
    parts += [names_of(read), f"±{significant(error_mg, 2)} mg" if error_mg else ""]
    parts += [tr("at nominal value")] if any(weight.at_nominal for weight in read) else []
    return error_mg, Offer(joined(filter(None, parts), " "), values, warning, suggested=True)


def standard_offers(
    entries: Sequence[Worksheet],
    wanted_mg: Fraction,
    limit_mg: Fraction | None,
    today: str,
    *,
    position: int = 0,
    used: Collection[tuple[str, str]] = (),
    singles_only: bool = False,
) -> list[Offer]:
    """Standards for `wanted_mg`, as values from `standard.{position}` on. Two sets are mixed only if one will not do.

    Those that fit come first, and among them the coarsest: the best standards are spared.
    """
    boxes = [free for entry in entries if (free := _free(entry, used))]
    groups = [group for free in boxes for group in _fitting(free, wanted_mg)]
    if not groups:
        pairs = (pair for pair in permutations(boxes, 2) if _nominal_mg(*pair[0][0]) > _nominal_mg(*pair[1][0]))
        groups = [group for grams, milligrams in pairs for group in _fitting([*grams, *milligrams], wanted_mg)]
    ranked = []
    for group in groups:
        if not (singles_only and len(group) > 1) and (found := _offer(group, position, limit_mg, today)):
            error_mg, offer = found
            ranked.append(
                ((bool(offer.warning), len(group), -error_mg if limit_mg and not offer.warning else error_mg), offer)
            )
    return [offer for _, offer in sorted(ranked, key=lambda pair: pair[0])]
