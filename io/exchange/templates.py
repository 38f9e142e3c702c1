"""Blank spreadsheets that the imports read."""

from collections.abc import Sequence

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.fields import Quantity
from masslab.calc.forms.words import Words, tr
from masslab.io.exchange import readings
from masslab.io.exchange.headings import Column, heading_words
from masslab.io.exchange.importing import columns as of_weights
from masslab.io.exchange.workbooks import Tab

_SPARE_ROWS = 100


def usual_unit(column: Column) -> str:
    return column.kind.unit if isinstance(column.kind, Quantity) else ""


def _blank(title: Words, columns: Sequence[Column], above: Sequence[Column] = ()) -> Tab:
    # Every cell is text, so that Excel keeps the zeros of 007 and of 0.120.
    head = [heading_words(column, usual_unit(column)) for column in columns]
    return Tab(title, head, [], [column.title for column in above], range(len(columns)), _SPARE_ROWS)


def set_template() -> Tab:
    return _blank(tr("Standard set"), of_weights.PER_WEIGHT, of_weights.SHARED)


def job_template() -> Tab:
    columns = (of_weights.NOMINAL, of_weights.MARK, of_weights.MATERIAL, of_weights.VOLUME, of_weights.DENSITY)
    return _blank(tr("Weights"), columns, of_weights.OF_THE_JOB)


def readings_template(evaluation: Evaluation | None = None) -> Tab:
    """For a record, one row for each of its boxes; without one, the columns of tables 4 to 8."""
    if evaluation is None:
        return _blank(tr("Reading"), (*readings.IN_A_ROW, *readings.PANS))
    boxes = [slot for slot in evaluation.slots.values() if slot.is_reading]
    rows = [[slot.key, slot.prompt or slot.kind.label, slot.unit, slot.value] for slot in boxes]
    return Tab(
        tr("Reading"), [readings.KEY.title, tr("Box"), readings.UNIT.title, readings.READING.title], rows, (), [3]
    )
