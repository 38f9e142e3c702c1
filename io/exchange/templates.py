"""Blank spreadsheets that the imports read."""

from collections.abc import Sequence

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.fields import Quantity
from masslab.calc.forms.words import Words, tr
from masslab.io.exchange import readings, standard_sets, weight_lists
from masslab.io.exchange.headings import Column, heading_words
from masslab.io.exchange.workbooks import Tab

_SPARE_ROWS = 100


def usual_unit(column: Column) -> str:
    return column.kind.unit if isinstance(column.kind, Quantity) else ""


def _blank(title: Words, columns: Sequence[Column], above: Sequence[Column] = ()) -> Tab:
    # Every cell is text, so that Excel keeps the zeros of 007 and of 0.120.
    head = [heading_words(column, usual_unit(column)) for column in columns]
    return Tab(title, head, [], [column.title for column in above], range(len(columns)), _SPARE_ROWS)


def set_template() -> Tab:
    return _blank(tr("Standard set"), standard_sets.PER_WEIGHT, standard_sets.SHARED)


def job_template() -> Tab:
    layout = weight_lists.JOB_LAYOUT
    per_set = [column for column in layout.above if column is not weight_lists.MATERIAL]
    return _blank(tr("Weights"), [column for column in layout.columns if column not in per_set], per_set)


def readings_template(evaluation: Evaluation | None = None) -> Tab:
    """For a record, one row for each of its boxes; without one, the columns of tables 4 to 8."""
    if evaluation is None:
        return _blank(tr("Reading"), (*readings.IN_A_ROW, *readings.PANS))
    boxes = [slot for slot in evaluation.slots.values() if slot.is_reading]
    rows = [[slot.key, slot.prompt or slot.kind.label, slot.unit, slot.value] for slot in boxes]
    return Tab(
        tr("Reading"), [readings.KEY.title, tr("Box"), readings.UNIT.title, readings.READING.title], rows, (), [3]
    )
