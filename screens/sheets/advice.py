"""The one line of a record's state that goes under the prompt."""

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import check_summary, fault_words
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.compute.outcome import was_sent_back
from masslab.screens.kit.lines import ERROR, WARNING


def most_pressing(evaluation: Evaluation, *near: str) -> tuple[Words, str]:
    """A contradiction, a doubt (those `near` first), a missing verdict, a failed condition or a note; and its style."""
    result, schema = evaluation.result, evaluation.ws.schema
    if result.problems:
        return fault_words(schema, result.problems[0].key, result.problems[0].cause), ERROR
    shown = "class" in evaluation.ws and not evaluation.sheets  # a board has room of its own for it
    withheld = result.withheld if shown and not was_sent_back(result) else ""
    if doubted := next((key for key in (*near, *result.doubts) if key in result.doubts), ""):
        return joined(filter(None, [fault_words(schema, doubted, result.doubts[doubted]), withheld]), "\n"), WARNING
    if was_sent_back(result) and result.notes:
        return result.notes[0], WARNING
    if withheld:
        return withheld, WARNING
    if failed := [
        check
        for check in result.checks
        if check.passed is False and not check.decides and not (check.essential and evaluation.sheets)
    ]:
        return tr("Not met ({count}): {check}", count=len(failed), check=check_summary(failed[0])), WARNING
    return result.notes[0] if result.notes else "", ""
