"""The boxes of a sensitivity test."""

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Medium, Need
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read.sensitivity import changes_unit


def sensitivity_form(ws: Worksheet) -> list[Block]:
    """One box until the test is begun."""
    count, unit = ws.count("sensitivity.changes"), changes_unit(ws)
    begun = bool(count) or "sensitivity.weight" in ws
    prompt = tr("Actual mass of the sensitivity weight (Enter if there is no sensitivity test)")
    weight = ws.slot("sensitivity.weight", Need.REQUIRED if begun else Need.OPTIONAL, prompt=prompt)
    pairs: list[tuple[Words, Cell]] = [labelled(weight)]
    if begun:
        pairs.append(ws.pair("sensitivity.u", Need.ASKED))
        pairs.append(labelled(ws.slot("sensitivity.unit", Need.OPTIONAL, assumed=unit)))
        for i in range(count + 1):
            prompt = tr("Change {number} of the indication when m_s is added", number=i + 1)
            need = Need.OPTIONAL if count else Need.REQUIRED
            slot = ws.slot(f"sensitivity.changes.{i}", need, unit=unit, prompt=prompt)
            pairs.append((tr("Change {number}", number=i + 1), slot))
    medium = Medium.ALL if begun else Medium.SHEET
    return [Heading(tr("Sensitivity test"), medium=medium), Fields(pairs, medium=medium)]
