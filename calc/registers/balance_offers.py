"""Which of the lab's balances fit a weighing."""

import math
from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.compute.terms import eccentricity_term, resolution_term
from masslab.calc.parts.read.balance import SCHEMA, read_balance
from masslab.calc.registers.balance import balance_values
from masslab.calc.registers.entry import Offer


def suits(procedure: str, *, electronic: bool) -> bool:
    """An electronic balance has no second pan, and cycles need such a balance."""
    if procedure in ("double-transposition", "single-transposition", "unequal-arm", "ratio", "direct"):
        return not electronic
    return electronic or procedure not in ("cycles", "circular")


def _u_mg(entry: Worksheet, load_mg: Fraction | None) -> float:
    """Of one result, as far as it is known. With no s, one d stands for it."""
    balance = read_balance(
        Worksheet("", SCHEMA, {key: text for key, text in balance_values(entry, load_mg).items() if text})
    )
    s_mg = balance.d_mg if balance.repeatability_mg is None else balance.repeatability_mg
    others = (resolution_term(balance.d_mg), eccentricity_term(balance))
    return math.hypot(s_mg or 0, balance.between_run_mg or 0, *(term.contribution or 0 for term in others))


def balance_offers(
    entries: Sequence[Worksheet], load_mg: Fraction | None, limit_mg: Fraction | None, today: str
) -> list[Offer]:
    """The finest balance that takes the load comes first."""

    def warning(entry: Worksheet) -> Words:
        max_mg = entry.number("max")
        if load_mg and max_mg and load_mg > max_mg:
            return tr("too small for this load")
        if "due" in entry and entry.text("due") < today:
            return tr("expired")
        return tr("not precise enough") if limit_mg and 3 * _u_mg(entry, load_mg) > limit_mg / 3 else ""

    def rank(entry: Worksheet) -> tuple[bool, bool, float]:
        too_small = (entry.number("max") or 0) < (load_mg or 0)
        return too_small, bool(warning(entry)), _u_mg(entry, load_mg)

    return [
        Offer(
            joined([entry.text("name"), entry.shown("max"), entry.shown("d")], " / "),
            balance_values(entry, load_mg),
            warning(entry),
            True,
        )
        for entry in sorted(entries, key=rank)
    ]
