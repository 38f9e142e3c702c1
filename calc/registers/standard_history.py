"""A standard's corrections over the years, drawn against its tolerance."""

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Drawing, Heading, Paragraph
from masslab.calc.forms.plots import dot_plot
from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.members import heaviest_first, mark_of, members_of
from masslab.calc.registers.standard_certificates import certificates_of, class_of, history_of


def history_blocks(ws: Worksheet, current_key: str = "") -> list[Block]:
    """The weight that `current_key` belongs to comes first."""
    members, weight_class = members_of(ws, "weight"), class_of(ws)
    blocks: list[Block] = []
    for key in sorted(heaviest_first(members), key=lambda key: not current_key.startswith(f"{key}.")):
        history = history_of(ws, key)
        if not history:
            continue
        values = [parse_quantity(correction, MASS) for _, correction in history]
        tolerance_mg = weight_class.tolerance_mg.get(members[key]) if weight_class else None
        limits = (tolerance_mg, -tolerance_mg) if tolerance_mg else ()
        heading = (
            tr("{mark}: correction in mg; dashes are the tolerance", mark=mark_of(ws, key))
            if limits
            else mark_of(ws, key)
        )
        blocks += [Heading(heading), Drawing(dot_plot(values, [day[:7] for day, _ in history], rules=limits, height=7))]
        blocks.append(Paragraph(" → ".join(plain(value, signed=True) for value in values)))
        blocks += _left_out(ws, key)
        limit_mg = weight_class.limit_of(members[key]) if weight_class else None
        if limit_mg and len(values) > 1 and abs(values[-1] - values[-2]) > limit_mg:
            blocks.append(
                Paragraph(
                    tr("The last change is more than {limit} mg (JJG 99-1990 9.1.1).", limit=plain(limit_mg)), True
                )
            )
    return blocks


def _left_out(ws: Worksheet, key: str) -> list[Block]:
    blocks: list[Block] = []
    if adjusted := ws.text(f"{key}.adjusted"):
        blocks.append(Paragraph(tr("Since its adjustment on {date}.", date=adjusted)))
    if any(each.unconverted for each in certificates_of(ws, key)):
        blocks.append(Paragraph(tr("Corrections on the other basis are left out: the volume is not known."), True))
    return blocks
