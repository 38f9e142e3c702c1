"""What is missing or too poor for a verdict, and in which entry of the registers that can be put right."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.report import unmet_words
from masslab.calc.forms.checks import Check
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.compute.evidence import unmet
from masslab.calc.parts.compute.indicated import BALANCE_ROWS

_REGISTER_OF_ROW = {
    **dict.fromkeys(("standard", "instability", "standard-volume"), "standard-set"),
    **dict.fromkeys((*BALANCE_ROWS, "between-run", "small-weights", "comparisons"), "balance"),
    **dict.fromkeys(("air", "air-volume"), "lab"),
}
_REGISTER_OF_CHECK = dict.fromkeys(("standards", "standard-class", "standard-valid"), "standard-set")
_REGISTER_OF_CHECK |= dict.fromkeys(("balance", "capacity"), "balance")
_OF_THE_EQUIPMENT = ("standard", "instability", "comparisons", "between-run", *BALANCE_ROWS)
"""The rows that no air or volume changes."""


@dataclass(frozen=True)
class Shortfall:
    name: str  # of its check
    text: Words
    register: str = ""  # empty where it is the intake that must change
    entry: str = ""  # its name there; empty where one must be added
    hopeless: bool = False  # with this equipment, whatever the room and the weights turn out to be


def shortfalls_of(
    checks: Sequence[Check], budget: Budget | None, allowed_mg: Fraction | None, entries: Mapping[str, str]
) -> list[Shortfall]:
    """Of one weight. `entries` name the equipment, by register."""
    found = []
    for check in unmet(checks):
        register, hopeless = _REGISTER_OF_CHECK.get(check.name, ""), check.passed is False
        if check.name == "uncertainty" and budget:
            own = [term for term in budget.terms if term.name in _OF_THE_EQUIPMENT and term.contribution is not None]
            least = replace(budget, terms=own, fixed_k=2)
            hopeless = bool(own and allowed_mg and (least.U or 0) > allowed_mg)
            unknown = (term for term in budget.terms if term.contribution is None)
            cause = least.largest if hopeless else next(unknown, None) or budget.largest
            register = _REGISTER_OF_ROW.get(cause.name, "") if cause else ""
        found.append(Shortfall(check.name, unmet_words(check), register, entries.get(register, ""), hopeless))
    return found


def no_balance(load_mg: Fraction) -> Shortfall:
    text = tr(
        "No balance in the register suits this method at {load}: add one, or change the method.",
        load=mass_text(load_mg),
    )
    return Shortfall("no-balance", text, "balance", hopeless=True)


def no_standard(nominal_mg: Fraction) -> Shortfall:
    text = tr(
        "No standard of {nominal} in the register is valid, of a better class and accurate enough: add one. "
        "For grade 1 and E1 it must be marked as a working primary standard.",
        nominal=mass_text(nominal_mg),
    )
    return Shortfall("no-standard", text, "standard-set", hopeless=True)
