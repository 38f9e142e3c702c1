"""A weighing whose scatter fails twice stops its job: nobody may repeat it until it happens to pass."""

from collections.abc import Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check
from masslab.calc.forms.fields import fold
from masslab.calc.forms.words import InputError, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.plan.tasks import Measurement, Task
from masslab.calc.parts.compute.outcome import WeighingResult

_MOST_FAILURES = 2


@dataclass(frozen=True)
class Stop:
    measurement: Measurement
    failures: int  # on all its sheets
    people: Sequence[str]  # who weighed them

    @property
    def marks(self) -> list[str]:
        return [member.mark for member in self.measurement.on_sheet.values()]

    @property
    def check(self) -> Check:
        advice = tr(
            "The job has stopped: is the balance's known s right? A second person reopens it, "
            "and records the cause, a new s or another balance."
        )
        rule, subject = tr("Failures of the scatter test"), str(self.measurement.label)
        return Check("stopped", "", rule, str(self.failures), "≤ 1", False, subject, essential=True, advice=advice)


def stops_of(intake: Intake, tasks: Sequence[Task]) -> list[Stop]:
    by_measurement: dict[str, list[Evaluation]] = {}
    for name, sheet in intake.sheets.items():
        by_measurement.setdefault(name.rpartition("-")[0], []).append(sheet)
    stops = []
    for key, measurement in {task.measurement.key: task.measurement for task in tasks}.items():
        sheets = by_measurement.get(key, [])
        failures = sum(map(_failures, sheets))
        if failures - intake.forgiven.get(key, 0) >= _MOST_FAILURES:
            stops.append(Stop(measurement, failures, [name for sheet in sheets for name in sheet.ws.readers]))
    return stops


def _failures(sheet: Evaluation) -> int:
    result = sheet.result
    if not isinstance(result, WeighingResult) or not sheet.complete:
        return 0
    return max((outcome.failures for outcome in result.outcomes), default=0)


def reopening_values(ws: Worksheet, stops: Sequence[Stop], by: str, reason: str) -> dict[str, str]:
    if any(fold(by) in map(fold, stop.people) for stop in stops):
        raise InputError(tr("A second person, who did not take these readings, must reopen it."), "by")
    values: dict[str, str] = {}
    for place, stop in enumerate(stops, ws.count("reopened")):
        own = {"weighing": stop.measurement.key, "failures": str(stop.failures), "by": by, "reason": reason}
        values |= {f"reopened.{place}.{name}": text for name, text in own.items()}
    return values
