"""What the optional part of the sheet adds to a comparator's certificate (JJF 1326-2011, appendix B)."""

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Fields, Paragraph, Table, cell_words
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.procedures.comparator.compute import ComparatorResult
from masslab.calc.procedures.comparator.form.particulars import load_weights_table, meters_table
from masslab.calc.procedures.comparator.particulars import METERS


def certificate_additions(ws: Worksheet, result: ComparatorResult) -> list[Block]:
    inputs, blocks = result.inputs, list[Block]()
    answers = inputs.particulars.answers
    if faults := answers["appearance"].faults:
        blocks.append(Fields([(tr("Not in order"), joined(faults, "; "))], 1))
    unrecorded: list[Words] = [
        each.group.title for name, each in answers.items() if name != "appearance" and not each.given
    ]
    if "mains.voltage_v" not in ws:
        unrecorded.append(tr("Mains voltage"))
    if "mains.frequency_hz" not in ws:
        unrecorded.append(tr("Mains frequency"))
    if any(weight.recorded for load in inputs.loads for weight in load.weights.values()):
        blocks.append(_as_text(load_weights_table(ws, inputs)))
    else:
        unrecorded.append(tr("Marks of the test loads"))
    if any(ws.table(name) for name in METERS):
        blocks.append(_as_text(meters_table(ws)))
    else:
        unrecorded += METERS.values()
    if unrecorded:
        blocks.append(Paragraph(tr("Not recorded: {what}", what=joined(unrecorded, "; "))))
    return blocks


def _as_text(table: Table) -> Table:
    return Table(table.head, [[cell_words(cell) for cell in row] for row in table.rows], table.align)
