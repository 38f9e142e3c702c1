"""The comparisons of a design: a worksheet's `[[comparison]]`."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Field, Schema, fold
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import tr
from masslab.calc.formulas.least_squares import Pairing

SCHEMA: Schema = {"comparison.*.plus.*": Field(tr("Weights +")), "comparison.*.minus.*": Field(tr("Weights −"))}


def written_side(ws: Worksheet, key: str) -> list[str]:
    return [text for i in range(ws.count(key)) if (text := ws.text(f"{key}.{i}"))]


def _read_side(ws: Worksheet, key: str, names: Collection[str], remarks: Remarks) -> tuple[str, ...] | None:
    """A list of marks, or marks joined by `+`. None if one is unknown."""
    spellings = {fold(name): name for name in names} | {name: name for name in names}
    side = []
    for text in written_side(ws, key):
        for mark in [text] if text in names else narrow(text).split("+"):
            name = spellings.get(mark) or spellings.get(fold(mark)) or spellings.get(fold(f"{mark}g"))
            if not name:
                remarks.refuse(f"{key}.0", tr("no weight is marked “{mark}”", mark=mark.strip()))
                return None
            side.append(name)
    return tuple(side)


def read_pairing(
    ws: Worksheet, key: str, nominals_mg: Mapping[str, Fraction | None], remarks: Remarks
) -> Pairing | None:
    """None while it is incomplete or wrong."""
    plus = _read_side(ws, f"{key}.plus", nominals_mg, remarks)
    minus = None if plus is None else _read_side(ws, f"{key}.minus", nominals_mg, remarks)
    if not plus or not minus:
        return None
    if twice := next((name for name in (*plus, *minus) if (*plus, *minus).count(name) > 1), None):
        remarks.refuse(f"{key}.minus.0", tr("“{mark}” is in this comparison twice", mark=twice))
        return None
    sums = [sum((nominals_mg[name] or 0 for name in side), Fraction(0)) for side in (plus, minus)]
    if sums[0] != sums[1]:
        cause = tr("the nominal sums differ: {plus} against {minus}", plus=mass_text(sums[0]), minus=mass_text(sums[1]))
        remarks.refuse(f"{key}.minus.0", cause)
        return None
    return Pairing(plus, minus)


def pairing_values(key: str, pairing: Pairing) -> dict[str, str]:
    sides = (("plus", pairing.plus), ("minus", pairing.minus))
    return {f"{key}.{side}.{i}": name for side, names in sides for i, name in enumerate(names)}
