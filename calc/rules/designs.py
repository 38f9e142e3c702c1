"""Which comparisons tie a set to one standard (JJG 99-1990, 24.1)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, tr
from masslab.calc.formulas.least_squares import Pairing
from masslab.calc.rules.rulebook import KILOGRAM_MG


@dataclass(frozen=True)
class Design:
    reference_mg: Fraction
    borrowed_mg: tuple[Fraction, ...]  # small weights from elsewhere, whose mass is solved for too
    pairings: tuple[Pairing, ...]


def _group(wanted_mg: Fraction, candidates: Sequence[str], nominals: Mapping[str, Fraction]) -> tuple[str, ...] | None:
    """The first group, taking the candidates in their order, that adds up exactly."""
    if not wanted_mg:
        return ()
    tried: set[Fraction] = set()
    for place, name in enumerate(candidates):
        if sum(nominals[other] for other in candidates[place:]) < wanted_mg:
            break
        if nominals[name] <= wanted_mg and nominals[name] not in tried:
            tried.add(nominals[name])
            if (rest := _group(wanted_mg - nominals[name], candidates[place + 1 :], nominals)) is not None:
                return (name, *rest)
    return None


def _pair_each(names: Sequence[str], nominals: Mapping[str, Fraction], count: int) -> list[Pairing] | None:
    """The first `count` of a falling list, each against smaller weights after it, or else against its equal."""
    pairings = []
    for place, name in enumerate(names[:count]):
        later, nominal_mg = names[place + 1 :], nominals[name]
        smaller = [other for other in later if nominals[other] < nominal_mg]
        group = _group(nominal_mg, smaller, nominals) or _group(nominal_mg, later, nominals)
        if not group:
            return None
        pairings.append(Pairing((name,), group))
    return pairings


def regulation_design(nominals_mg: Mapping[str, Fraction], extra_names: Sequence[str]) -> Design:
    """Downward (eq. 6) below 1 kg and upward (eq. 8) from there, for any of the set patterns.

    `extra_names` are for the reference and for up to two borrowed weights.
    """
    reference = extra_names[0]
    falling = sorted(nominals_mg, key=lambda name: -nominals_mg[name])
    heavy = [name for name in falling if nominals_mg[name] >= KILOGRAM_MG]
    light = falling[len(heavy) :]
    top_mg = nominals_mg[heavy[-1] if heavy else light[0]]
    reference_mg = 2 * top_mg if not heavy and mass_text(top_mg).lstrip("0.").startswith("5") else top_mg
    nominals = {**nominals_mg, reference: reference_mg}
    upward = _pair_each([*heavy, reference], nominals, len(heavy))
    smallest_mg = nominals[falling[-1]]
    for borrowed_mg in ((smallest_mg,), (smallest_mg / 2,) * 2) if light else ((),):
        borrowed = dict(zip(extra_names[1:], borrowed_mg, strict=False))
        chain = [reference, *light, *borrowed]
        downward = _pair_each(chain, nominals | borrowed, len(chain) - 1)
        if upward is not None and downward is not None:
            rising = sorted(upward, key=lambda pairing: nominals[pairing.plus[0]])
            return Design(reference_mg, borrowed_mg, (*rising, *downward))
    raise InputError(tr("these weights do not make up the regulation's scheme: enter a design of your own"))
