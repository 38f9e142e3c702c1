"""Conditions that failed, and the deviations that someone has signed for them."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.checks import Check
from masslab.calc.forms.fields import fold, is_among


@dataclass(frozen=True)
class Deviation:
    by: str
    reason: str


def _findings_stamp(checks: Sequence[Check]) -> str:
    """A deviation accepts these very values, and no later or worse ones."""
    return f"{zlib.crc32(repr(sorted((check.subject, str(check.value)) for check in checks)).encode()):08x}"


def failed_conditions(evaluation: Evaluation) -> dict[str, list[Check]]:
    """Those that a deviation can excuse, by name."""
    failed: dict[str, list[Check]] = {}
    for check in evaluation.result.checks:
        if check.passed is False and not check.decides and not check.essential:
            failed.setdefault(check.name, []).append(check)
    return failed


def may_deviate(evaluation: Evaluation, name: str) -> bool:
    """Only someone who did not weigh."""
    return bool(fold(name)) and not is_among(name, evaluation.measurers)


def deviations_of(evaluation: Evaluation) -> dict[str, Deviation]:
    """By the name of the failed condition that each one excuses."""
    ws, failed, found = evaluation.ws, failed_conditions(evaluation), {}
    for key in (f"deviation.{i}" for i in range(ws.count("deviation"))):
        name, deviation = ws.text(f"{key}.check"), Deviation(ws.text(f"{key}.by"), ws.text(f"{key}.reason"))
        covers = name in failed and ws.text(f"{key}.found") == _findings_stamp(failed[name])
        if covers and deviation.reason and may_deviate(evaluation, deviation.by):
            found[name] = deviation
    return found


def unexcused(evaluation: Evaluation) -> dict[str, list[Check]]:
    """The failed conditions for which nobody has recorded a deviation."""
    excused = deviations_of(evaluation)
    return {name: checks for name, checks in failed_conditions(evaluation).items() if name not in excused}


def deviation_values(evaluation: Evaluation, check_name: str, by: str, reason: str) -> dict[str, str]:
    values = {
        "check": check_name,
        "found": _findings_stamp(failed_conditions(evaluation)[check_name]),
        "by": by,
        "reason": reason,
    }
    return {f"deviation.{evaluation.ws.count('deviation')}.{name}": value for name, value in values.items()}
