"""A job's sheets that no longer count. A repeat or a change of the intake sets them aside, but does not unsay them."""

from collections.abc import Collection, Mapping, Sequence

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.plan.tasks import Measurement, Task, is_begun
from masslab.calc.parts.compute.outcome import WeighingResult


def measurement_of(task_key: str) -> str:
    return task_key.rpartition("-")[0]


def verdicts_on(sheet: Evaluation) -> dict[str, str | None]:
    """By mark. Empty for an unfinished sheet, a volume or a comparison."""
    result = sheet.result
    if not isinstance(result, WeighingResult) or not sheet.complete or result.weighing.difference_only:
        return {}
    if not result.outcomes:
        return {weight.name: result.verdict for weight in result.weighing.tests}
    return {outcome.name: result.verdict_on(outcome) for outcome in result.outcomes}


def left_behind(intake: Intake, tasks: Sequence[Task]) -> dict[str, Evaluation]:
    """Those with readings, by task."""
    counted = {task.key for task in tasks}
    return {key: sheet for key, sheet in intake.sheets.items() if key not in counted and is_begun(sheet)}


def earlier_sheets(
    measurement: Measurement, behind: Mapping[str, Evaluation], planned: Collection[str]
) -> dict[str, Evaluation]:
    """Its own, and those of the same weights under an earlier plan. `planned` are today's measurements."""
    if measurement.is_volume:
        return {}
    marks = {member.mark for member in measurement.on_sheet.values()}
    return {
        key: sheet
        for key, sheet in behind.items()
        if measurement_of(key) == measurement.key
        or (measurement_of(key) not in planned and marks & verdicts_on(sheet).keys())
    }


def all_verdicts(intake: Intake) -> dict[str, list[str | None]]:
    """By mark, on every sheet."""
    said: dict[str, list[str | None]] = {}
    for sheet in intake.sheets.values():
        for mark, word in verdicts_on(sheet).items():
            said.setdefault(mark, []).append(word)
    return said


def is_unconfirmed(task: Task, said: Mapping[str, Sequence[str | None]]) -> bool:
    """One pass does not outweigh a fail of the same weight: it takes two."""
    passed = [mark for mark, word in verdicts_on(task.sheet).items() if word == "pass"] if task.sheet else []
    return any("fail" in (words := said[mark]) and words.count("pass") < 2 for mark in passed)
