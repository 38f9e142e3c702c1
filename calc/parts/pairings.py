"""The comparisons of a design, as a worksheet's `[[comparison]]`."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Need, Slot
from masslab.calc.forms.fields import Field, Schema, fold
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.designs import Pairing

SCHEMA: Schema = {"comparison.*.plus.*": Field(tr("Weights +")), "comparison.*.minus.*": Field(tr("Weights −"))}


def _written(ws: Worksheet, key: str) -> list[str]:
    return [text for i in range(ws.count(key)) if (text := ws.text(f"{key}.{i}"))]


def read_pairing(ws: Worksheet, key: str, nominals_mg: Mapping[str, Fraction | None], result: Result) -> Pairing | None:
    """A side is a list of marks, or marks joined by `+`. None while it is incomplete or wrong."""
    spellings = {fold(name): name for name in nominals_mg} | {name: name for name in nominals_mg}
    sides: list[tuple[str, ...]] = []
    for side in ("plus", "minus"):
        texts = _written(ws, f"{key}.{side}")
        marks = [mark for text in texts for mark in ([text] if text in nominals_mg else narrow(text).split("+"))]
        found = [spellings.get(mark) or spellings.get(fold(mark)) or spellings.get(fold(f"{mark}g")) for mark in marks]
        if None in found:
            cause = tr("no weight is marked “{mark}”", mark=marks[found.index(None)].strip())
            result.problems.append(InputError(cause, f"{key}.{side}.0"))
            return None
        sides.append(tuple(name for name in found if name))
    plus, minus = sides
    if not plus or not minus:
        return None
    if twice := next((name for name in (*plus, *minus) if (*plus, *minus).count(name) > 1), None):
        result.problems.append(InputError(tr("“{mark}” is in this comparison twice", mark=twice), f"{key}.minus.0"))
        return None
    sums = [sum((nominals_mg[name] or 0 for name in side), Fraction(0)) for side in sides]
    if sums[0] != sums[1]:
        cause = tr("the nominal sums differ: {plus} against {minus}", plus=mass_text(sums[0]), minus=mass_text(sums[1]))
        result.problems.append(InputError(cause, f"{key}.minus.0"))
        return None
    return Pairing(plus, minus)


def pairing_slots(ws: Worksheet, key: str, need: Need) -> list[Slot]:
    """One box for each side. `need` is that of the first."""
    prompts = {
        "plus": tr("A further comparison: the marks on its + side, joined by +"),
        "minus": tr("The marks on the − side, joined by +"),
    }
    needs = {"plus": need, "minus": Need.REQUIRED if ws.count(f"{key}.plus") else Need.OPTIONAL}
    return [
        replace(ws.slot(f"{key}.{side}.0", needs[side], prompt=prompt), shown=" + ".join(_written(ws, f"{key}.{side}")))
        for side, prompt in prompts.items()
    ]


def follow_pairing(ws: Worksheet, key: str) -> dict[str, str]:
    """A typed side replaces the whole list."""
    side = key.removesuffix(".0")
    if not key.startswith("comparison.") or not side.endswith(("plus", "minus")):
        return {}
    return {f"{side}.{i}": "" for i in range(1, ws.count(side))}


def pairing_values(key: str, pairing: Pairing) -> dict[str, str]:
    sides = (("plus", pairing.plus), ("minus", pairing.minus))
    return {f"{key}.{side}.{i}": name for side, names in sides for i, name in enumerate(names)}
