"""What stands in the way of issuing a record."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from masslab.calc.certificates.deviations import unexcused
from masslab.calc.evaluation.common_keys import ISSUING
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import check_summary, fault_words, key_words, unmet_words
from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.checks import Check
from masslab.calc.forms.fields import fold, is_among
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.record import ENTERED
from masslab.calc.forms.words import Words, tr
from masslab.calc.jobs.compute import JobResult
from masslab.calc.parts.compute.evidence import unmet
from masslab.calc.parts.read.judging import read_judging


@dataclass(frozen=True)
class Obstacle:
    name: str  # stable, for scripts; a failed condition's is that of its check
    text: Words
    excusable: bool = False  # by a deviation

    def figures(self) -> dict[str, object]:
        return {"name": self.name, "text": str(self.text), "excusable": self.excusable}


def failed_inspection(evaluation: Evaluation) -> bool:
    """Such a set gets its notice whatever was weighed."""
    return any(check.name == "inspection" and check.passed is False for check in evaluation.result.checks)


def unfinished(evaluation: Evaluation) -> list[Obstacle]:
    """What no deviation can excuse."""
    result, schema = evaluation.result, evaluation.ws.schema
    found = [Obstacle("contradiction", fault_words(schema, each.key, each.cause)) for each in result.problems]
    found += [
        Obstacle("missing", tr("missing: {what}", what=key_words(schema, slot.key))) for slot in evaluation.missing
    ]
    unsupported = [] if failed_inspection(evaluation) else unmet(result.checks)
    found += [Obstacle(check.name, unmet_words(check)) for check in unsupported]
    found += [
        Obstacle("unfinished", words) for words in result.pending if not (unsupported and words == result.withheld)
    ]
    if not found and result.verdict != "fail" and not evaluation.findings[0].standards:
        found.append(Obstacle("traceability", tr("No standard is listed, so the result is not traceable.")))
    return found


def obstacles(evaluation: Evaluation) -> list[Obstacle]:
    """Of the record itself. Empty when it is ready for its reviewer."""
    not_met = (_not_met(name, checks) for name, checks in unexcused(evaluation).items())
    return [*_unconfirmed(evaluation), *unfinished(evaluation), *not_met]


def _unconfirmed(evaluation: Evaluation) -> list[Obstacle]:
    rules = read_judging(evaluation.ws, Remarks()).rules
    if rules is None or not rules.awaits_confirmation:
        return []
    text = tr(
        "{title} is not confirmed: hold its values against the lab's own copy, in the registers under Rules, "
        "or with `masslab rules confirm {name} --by NAME`.",
        title=rules.title,
        name=rules.name,
    )
    return [Obstacle("rules-unconfirmed", text)]


def _not_met(name: str, checks: Sequence[Check]) -> Obstacle:
    return Obstacle(name, tr("not met: {rule}", rule=check_summary(checks[0])), excusable=True)


def open_choices(evaluation: Evaluation) -> dict[str, str]:
    """The keys of a finished job that decide what becomes of its failed weights, each with its present answer."""
    result = evaluation.result
    if not isinstance(result, JobResult) or result.verdict != "fail":
        return {}
    divisible = not (result.intake.judging.is_calibration or failed_inspection(evaluation))
    choices = {}
    if divisible and any(weight.verdict == "pass" for weight in result.weights):
        choices["failures"] = "apart" if result.intake.failures_apart else "whole"
    if any(share.kind == "notice" for share in result.shares):
        choices["disposal"] = evaluation.ws.text("disposal")
    return choices


def open_checks_of(evaluation: Evaluation) -> list[Check]:
    """For the reviewer: the conditions that failed, and once each demand that had no data."""
    checks = evaluation.result.checks
    unchecked = (replace(check, subject="", value="", limit="") for check in checks if check.passed is None)
    return [*(check for check in checks if check.passed is False and not check.decides), *dict.fromkeys(unchecked)]


def may_review(evaluation: Evaluation, name: str) -> bool:
    """Not whoever took or corrected the readings. A job's second verifier may, having checked them by weighing."""
    sheets = [sheet.ws for task, sheet in evaluation.sheets.items() if not task.endswith("b")] or [evaluation.ws]
    involved = [person for ws in sheets for person in ws.readers]
    for record in (ws.record for ws in sheets if ws.record):
        corrections = (new for _, new in record.corrections() if new.source in ENTERED)
        involved += [entry.by for entry in corrections if pattern_of(entry.key) not in ISSUING]
    return bool(fold(name)) and not is_among(name, involved)
