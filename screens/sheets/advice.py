"""The one line of a record's state that goes under the prompt."""

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import check_words, fault_words
from masslab.calc.forms.words import Words, symbols, tr
from masslab.screens.kit.lines import ERROR, WARNING


def most_pressing(evaluation: Evaluation, *near: str) -> tuple[Words, str]:
    """A contradiction, a doubt (those `near` first), a failed condition or a note; and its style."""
    result, schema = evaluation.result, evaluation.ws.schema
    if result.problems:
        return fault_words(schema, result.problems[0].key, result.problems[0].cause), ERROR
    if doubted := next((key for key in (*near, *result.doubts) if key in result.doubts), ""):
        return fault_words(schema, doubted, result.doubts[doubted]), WARNING
    if failed := [check for check in result.checks if check.passed is False and not check.decides]:
        first = symbols(
            "{rule} {value} ({limit})", rule=check_words(failed[0]), value=failed[0].value, limit=failed[0].limit
        )
        return tr("Not met ({count}): {check}", count=len(failed), check=first), WARNING
    return result.notes[0] if result.notes else "", ""
