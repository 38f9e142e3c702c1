"""The boxes of a design's comparisons."""

from dataclasses import replace

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Need, Slot
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read.pairings import written_side


def pairing_slots(ws: Worksheet, key: str, need: Need) -> list[Slot]:
    """One box for each side. `need` is that of the first."""

    def box(side: str, need: Need, prompt: Words) -> Slot:
        marks = " + ".join(written_side(ws, f"{key}.{side}"))
        return replace(ws.slot(f"{key}.{side}.0", need, prompt=prompt), shown=marks)

    minus_need = Need.REQUIRED if ws.count(f"{key}.plus") else Need.OPTIONAL
    return [
        box("plus", need, tr("A further comparison: the marks on its + side, joined by +")),
        box("minus", minus_need, tr("The marks on the − side, joined by +")),
    ]
