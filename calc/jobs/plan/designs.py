"""A weighing design for each decade of a set, each with a check standard, and all linked to one reference.

A job stores no plan, so this must choose alike on every machine and in every release: it counts, and uses no floats.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from itertools import combinations, product

from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, tr
from masslab.calc.formulas.least_squares import Pairing
from masslab.calc.procedures.design.layouts import CATALOGUE, Layout, Signs, side_of, signed_sum
from masslab.calc.rules.designs import Design
from masslab.calc.rules.rulebook import KILOGRAM_MG

REFERENCE = "standard.0"
_LEAST_DOF, _LEAST_USES, _MOST_MEMBERS = 3, 3, 6
Item = tuple[str, ...]
"""The keys of the weights that count as one in a series."""


@dataclass(frozen=True)
class Decade:
    """One series of a job."""

    layout: Layout
    items: Sequence[Item]
    check: str
    source: tuple[int, Signs] | None  # the earlier series whose weights restrain it; None for the reference

    @property
    def pairings(self) -> list[Pairing]:
        return [Pairing(*(sum(side_of(row, self.items, sign), ()) for sign in (1, -1))) for row in self.layout.rows]


def _rank(rows: Sequence[Signs]) -> int:
    left, rank = [list(row) for row in rows], 0
    while left := [row for row in left if any(row)]:
        pivot, rank = left.pop(), rank + 1
        at = next(place for place, each in enumerate(pivot) if each)
        left = [[own * pivot[at] - other * row[at] for own, other in zip(row, pivot, strict=True)] for row in left]
    return rank


def _balanced(parts: Sequence[Fraction]) -> list[Signs]:
    """Those with the fewest weights first."""
    rows = (row for row in product((1, -1, 0), repeat=len(parts)) if next(filter(None, row), 0) == 1)
    return sorted((row for row in rows if not signed_sum(row, parts)), key=lambda row: len(row) - row.count(0))


def _listed(parts: Sequence[Fraction]) -> tuple[str, list[Signs]]:
    """The catalogue's design of those weights, or of all but a reference at their head."""
    for skipped in (0, 1) if parts[0] > parts[1] else (0,):
        for layout in CATALOGUE.values():
            if layout.name != "3-1" and [each / parts[-1] for each in parts[skipped:]] == list(layout.parts):
                return layout.name, [(0,) * skipped + row for row in layout.rows]
    return "", []


@cache
def _layout(parts: tuple[Fraction, ...]) -> Layout | None:
    """With rows added until a blunder in any one would show in the residuals. None if a weight is left open."""
    possible, (name, listed) = _balanced(parts), _listed(parts)
    rows, full = list(listed), len(parts) - 1
    for row in possible:
        rows += [row] * (_rank(rows) < full and _rank([*rows, row]) > _rank(rows))
    if _rank(rows) < full:
        return None
    for place, row in product(range(len(parts)), possible):
        rows += [row] * (row[place] != 0 and row not in rows and sum(own[place] != 0 for own in rows) < _LEAST_USES)
    for place in range(len(rows)):
        if _rank(others := rows[:place] + rows[place + 1 :]) < full:
            rows.append(
                next((row for row in possible if row not in rows and _rank([*others, row]) == full), rows[place])
            )
    spare = [*(row for row in possible if row not in rows), *rows * _LEAST_DOF]
    rows += spare[: max(0, full + _LEAST_DOF - len(rows))]
    added = rows[len(listed) :]
    return Layout(f"{name} + {len(added)}" if name and added else name, tuple(sorted(added, reverse=True) + listed))


def _unit_mg(nominal_mg: Fraction) -> Fraction:
    unit_mg = Fraction(10**12)
    while unit_mg > nominal_mg:
        unit_mg /= 10
    return unit_mg


def _ten(keys: Sequence[str], nominals: Mapping[str, Fraction], unit_mg: Fraction) -> Item:
    """The fewest weights that make ten units; none if there are no such."""
    groups = (group for size in range(2, len(keys) + 1) for group in combinations(keys, size))
    return next((group for group in groups if sum(nominals[key] for key in group) == 10 * unit_mg), ())


def _signs(items: Sequence[Item], wanted: Sequence[Item]) -> Signs:
    return tuple(int(item in wanted) for item in items)


@dataclass(frozen=True)
class _Draft:
    layout: Layout
    items: Sequence[Item]
    check: str
    ten: Item
    link: Item  # the ten of the decade below


def _drafts(
    members: Mapping[Fraction, Sequence[str]], order: Sequence[Fraction], nominals: dict[str, Fraction]
) -> Iterator[_Draft]:
    """From the lightest decade up. Each gives `nominals` its check standard: of its unit, if that will do."""
    link: Item = ()
    for unit_mg, keys in sorted(members.items()):
        check, is_first = f"standard.{order.index(unit_mg) + 1}", unit_mg == order[0]
        head = [(REFERENCE,)] * (is_first and nominals[REFERENCE] > unit_mg)
        beside = [(REFERENCE,)] * (is_first and not head)
        items = [*head, *((key,) for key in keys), *beside, (check,), *filter(None, [link])]
        for nominals[check] in (unit_mg, *sorted(nominals[key] for key in keys)):
            ten = _ten(keys, nominals, unit_mg) or _ten([*keys, check], nominals, unit_mg)
            layout = _layout(tuple(sum(nominals[key] for key in item) / unit_mg for item in items))
            if layout and (ten or unit_mg == max(members)):
                break
        else:
            raise _no_design(unit_mg)
        yield _Draft(layout, items, check, ten, link)
        link = ten


def _no_design(unit_mg: Fraction) -> InputError:
    return InputError(
        tr(
            "no design links the weights from {low} to under {high}: enter a combination of your own",
            low=mass_text(unit_mg),
            high=mass_text(10 * unit_mg),
        )
    )


def proposed_designs(nominals_mg: Mapping[str, Fraction]) -> tuple[Design, list[Decade]]:
    """In the order of work: the reference's decade, then downward, then upward. The weights come heaviest first."""
    members: dict[Fraction, list[str]] = {}
    for key, nominal_mg in nominals_mg.items():
        members.setdefault(_unit_mg(nominal_mg), []).append(key)
    top_mg = max(members)
    for unit_mg, keys in members.items():
        if len(keys) > _MOST_MEMBERS or (unit_mg < top_mg and 10 * unit_mg not in members):
            raise _no_design(unit_mg if len(keys) > _MOST_MEMBERS else 10 * unit_mg)
    first_mg = min((unit_mg for unit_mg in members if unit_mg >= KILOGRAM_MG), default=top_mg)
    from_above = first_mg < KILOGRAM_MG and nominals_mg[members[top_mg][0]] == 5 * top_mg
    order = sorted(members, key=lambda unit_mg: (unit_mg > first_mg, abs(unit_mg - first_mg)))
    nominals = {**nominals_mg, REFERENCE: first_mg * (10 if from_above else 1)}
    drafts, decades = dict(zip(sorted(members), _drafts(members, order, nominals), strict=True)), []
    for unit_mg, own in ((unit_mg, drafts[unit_mg]) for unit_mg in order):
        restraint, source = _signs(own.items, [(REFERENCE,)]), None
        if unit_mg < first_mg:
            restraint = _signs(own.items, [(key,) for key in own.ten])
            source = order.index(10 * unit_mg), _signs(drafts[10 * unit_mg].items, [own.ten])
        elif unit_mg > first_mg:
            restraint = _signs(own.items, [own.link])
            source = order.index(unit_mg / 10), _signs(drafts[unit_mg / 10].items, [(key,) for key in own.link])
        layout = Layout(own.layout.name, own.layout.rows, restraint, _signs(own.items, [(own.check,)]))
        decades.append(Decade(layout, own.items, own.check, source))
    checks_mg = tuple(nominals[decade.check] for decade in decades)
    return Design(nominals[REFERENCE], checks_mg, tuple(each for own in decades for each in own.pairings)), decades
