"""Which of the lab's standards fit a weighing."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import permutations

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import significant
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.compute.evidence import class_checks, limit_error_mg, unmet
from masslab.calc.parts.read.members import heaviest_first, mark_of, members_of
from masslab.calc.parts.read.weights import weights_from
from masslab.calc.parts.weights import correction_sum, names_of
from masslab.calc.registers.entry import Offer
from masslab.calc.registers.standard_set import standard_values
from masslab.calc.rules.judging import Judging

Group = Sequence[tuple[Worksheet, str]]
"""Weights, each as its set and its key there."""


@dataclass(frozen=True)
class Wanted:
    nominal_mg: Fraction
    limit_mg: Fraction | None  # of the weights under test; with none, the best standards come first
    judging: Judging
    today: str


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


def _offer(group: Group, position: int, wanted: Wanted) -> tuple[tuple[bool, bool, int, float], Offer] | None:
    """With its place in the order. None if a correction is unknown."""
    values = {
        f"standard.{place}.{name}": value
        for place, (entry, key) in enumerate(group, position)
        for name, value in standard_values(entry, key).items()
    }
    first = group[0][0]
    read = weights_from(values, "standard", first.text("basis", "conventional"), first.rulebooks)
    if correction_sum(read) is None:
        return None
    errors_mg = [limit_error_mg(weight) or weight.U_mg or weight.class_error_mg or 0 for weight in read]
    error_mg, classes = sum(map(float, errors_mg)), class_checks(wanted.judging, read, wanted.nominal_mg)
    incomplete = None in map(limit_error_mg, read) or bool(unmet(classes)) or not all(weight.due for weight in read)
    warning: Words = ""
    if any(entry.text("due", wanted.today) < wanted.today for entry, _ in group):
        warning = tr("expired")
    elif unmet(classes, strict=False):
        warning = tr("not of a better class")
    elif wanted.limit_mg and error_mg > wanted.limit_mg / 3:
        warning = tr("not accurate enough")
    parts = [" + ".join(dict.fromkeys(entry.text("name") for entry, _ in group)), first.shown("class")]
    parts += [names_of(read), f"±{significant(error_mg, 2)} mg" if error_mg else ""]
    parts += [tr("at nominal value")] if any(weight.at_nominal for weight in read) else []
    rank = (bool(warning), incomplete, len(group), -error_mg if wanted.limit_mg and not warning else error_mg)
    return rank, Offer(joined(filter(None, parts), " "), values, warning, suggested=True)


def standard_offers(
    entries: Sequence[Worksheet],
    wanted: Wanted,
    *,
    position: int = 0,
    used: Collection[tuple[str, str]] = (),
    singles_only: bool = False,
) -> list[Offer]:
    """Standards as values from `standard.{position}` on. Two sets are mixed only if one will not do.

    Those that fit come first, and among them the coarsest: the best standards are spared.
    """
    boxes = [free for entry in entries if (free := _free(entry, used))]
    groups = [group for free in boxes for group in _fitting(free, wanted.nominal_mg)]
    if not groups:
        pairs = (pair for pair in permutations(boxes, 2) if _nominal_mg(*pair[0][0]) > _nominal_mg(*pair[1][0]))
        groups = [group for grams, milligrams in pairs for group in _fitting([*grams, *milligrams], wanted.nominal_mg)]
    ranked = filter(None, (_offer(group, position, wanted) for group in groups if len(group) == 1 or not singles_only))
    return [offer for _, offer in sorted(ranked, key=lambda pair: pair[0])]
