"""A weighing that fails twice stops its job: nobody may repeat it until it happens to pass."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check
from masslab.calc.forms.fields import is_among
from masslab.calc.forms.words import InputError, Words, tr
from masslab.calc.jobs.intake import Intake
from masslab.calc.jobs.plan.history import (
    History,
    counts_against,
    earlier_sheets,
    left_behind,
    subjects_of,
)
from masslab.calc.jobs.plan.tasks import Measurement, Task
from masslab.calc.parts.compute.outcome import WeighingResult, was_sent_back

_MOST_FAILURES = 2


@dataclass(frozen=True)
class Stop:
    measurement: Measurement
    failures: int  # of the scatter test on all its sheets, and rounds that were discarded
    people: Sequence[str]  # who weighed them
    cause: Words = ""  # where that is not the scatter

    def holds(self, intake: Intake) -> bool:
        return self.failures - intake.forgiven.get(self.measurement.key, 0) >= _MOST_FAILURES

    @property
    def marks(self) -> list[str]:
        return [member.mark for member in self.measurement.on_sheet.values()]

    @property
    def check(self) -> Check:
        advice = tr(
            "The job has stopped: is the balance's known s right? A second person reopens it, "
            "and records the cause, a new s or another balance."
        )
        if self.cause:
            advice = tr("{cause} The job has stopped. A second person reopens it, and records why.", cause=self.cause)
        rule, subject = tr("Failed or discarded weighings"), str(self.measurement.label)
        return Check("stopped", "", rule, str(self.failures), "≤ 1", False, subject, essential=True, advice=advice)


def stops_of(intake: Intake, tasks: Sequence[Task], history: History) -> list[Stop]:
    behind, stops = left_behind(intake, tasks), []
    counted: dict[str, list[Task]] = {}
    for task in tasks:
        counted.setdefault(task.measurement.key, []).append(task)
    for own in counted.values():
        earlier = earlier_sheets(own[0].measurement, behind, counted)
        sheets = [*earlier.values(), *(task.sheet for task in own if task.sheet)]
        failures = sum(max(scatter_failures(sheet), _overwritten(sheet)) for sheet in sheets)
        failures += _discarded_rounds(own[0].measurement, earlier, history)
        stops.append(Stop(own[0].measurement, failures, [name for sheet in sheets for name in sheet.ws.readers]))
    return [stop for stop in stops if stop.holds(intake)]


def scatter_failures(sheet: Evaluation) -> int:
    result = sheet.result
    if not isinstance(result, WeighingResult) or not sheet.complete:
        return 0
    return max((outcome.failures for outcome in result.outcomes), default=0)


def _discarded_rounds(measurement: Measurement, earlier: Mapping[str, Evaluation], history: History) -> int:
    """Sound ones that were set aside. One verifier's counts only if it tells against the weight."""
    sound = [key for key, sheet in earlier.items() if sheet.complete and not was_sent_back(sheet.result)]
    if measurement.turns == 1:
        return sum(any(counts_against(key, each, history) for each in subjects_of(measurement)) for key in sound)
    return sum(count >= measurement.turns for count in Counter(key[:-1] for key in sound).values())


def _overwritten(sheet: Evaluation) -> int:
    """Weighing again into the same boxes is repeating too. The first time may be a slip."""
    return max(map(len, sheet.ws.replaced_readings.values()), default=1) - 1


def reopening_values(ws: Worksheet, stops: Sequence[Stop], by: str, reason: str) -> dict[str, str]:
    if any(is_among(by, stop.people) for stop in stops):
        raise InputError(tr("A second person, who did not take these readings, must reopen it."), "by")
    values: dict[str, str] = {}
    for place, stop in enumerate(stops, ws.count("reopened")):
        own = {"weighing": stop.measurement.key, "failures": str(stop.failures), "by": by, "reason": reason}
        values |= {f"reopened.{place}.{name}": text for name, text in own.items()}
    return values
