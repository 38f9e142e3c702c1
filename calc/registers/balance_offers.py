"""Which of the lab's balances fit a weighing."""

from collections.abc import Sequence
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.registers.balance import balance_values
from masslab.calc.registers.entry import Offer


def suits(procedure: str, *, electronic: bool) -> bool:
    """An electronic balance has no second pan, and cycles need such a balance."""
    if procedure in ("double-transposition", "single-transposition", "unequal-arm", "ratio"):
        return not electronic
    return electronic or procedure != "cycles"


def balance_offers(
    entries: Sequence[Worksheet], load_mg: Fraction | None, limit_mg: Fraction | None, today: str
) -> list[Offer]:
    """The finest balance that takes the load comes first."""

    def warning(entry: Worksheet) -> Words:
        max_mg, s_mg = entry.number("max"), entry.number("repeatability")
        if load_mg and max_mg and load_mg > max_mg:
            return tr("too small for this load")
        if "due" in entry and entry.text("due") < today:
            return tr("expired")
        return tr("not precise enough") if limit_mg and s_mg and 3 * s_mg > limit_mg / 3 else ""

    def rank(entry: Worksheet) -> tuple[bool, bool, Fraction]:
        too_small = (entry.number("max") or 0) < (load_mg or 0)
        return too_small, bool(warning(entry)), entry.number("repeatability") or entry.number("d") or Fraction(0)

    return [
        Offer(
            joined([entry.text("name"), entry.shown("max"), entry.shown("d")], " / "),
            balance_values(entry, load_mg),
            warning(entry),
            True,
        )
        for entry in sorted(entries, key=rank)
    ]
