"""The working of tables 4 to 8."""

from masslab.calc.forms.steps import Step
from masslab.calc.forms.words import tr
from masslab.calc.parts.working.beam import beam_weighing_steps
from masslab.calc.procedures.tables.compute import TableResult


def working(result: TableResult) -> list[Step]:
    return beam_weighing_steps(result, tr("JJG 99-1990 table {table}", table=result.method.table))
