"""The one line of a record's state that goes under the prompt."""

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import check_summary, fault_words
from masslab.calc.forms.words import Words, tr
from masslab.screens.kit.lines import ERROR, WARNING


def most_pressing(evaluation: Evaluation, *near: str) -> tuple[Words, str]:
    """A contradiction, a doubt (those `near` first), a missing verdict, a failed condition or a note; and its style."""
    result, schema = evaluation.result, evaluation.ws.schema
    if result.problems:
        return fault_words(schema, result.problems[0].key, result.problems[0].cause), ERROR
    if doubted := next((key for key in (*near, *result.doubts) if key in result.doubts), ""):
        return fault_words(schema, doubted, result.doubts[doubted]), WARNING
    if result.withheld and "class" in evaluation.ws and not evaluation.sheets:  # a board has room of its own for it
        return result.withheld, WARNING
    if failed := [
        check
        for check in result.checks
        if check.passed is False and not check.decides and not (check.essential and evaluation.sheets)
    ]:
        return tr("Not met ({count}): {check}", count=len(failed), check=check_summary(failed[0])), WARNING
    return result.notes[0] if result.notes else "", ""
