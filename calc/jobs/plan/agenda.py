"""What is left to do in a job that is weighed weight by weight, so that one sheet need not evaluate all the others.

An agenda only orders the work. Every result, and every sheet that is repeated or stopped, comes from the whole job.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.record import Record
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.plan.history import left_behind, measurement_of

_AHEAD = 2  # so that the next sheet is never taken for the last


@dataclass(frozen=True)
class Agenda:
    to_do: Sequence[str]  # tasks, in the order of work
    weights: Mapping[str, Sequence[str]]  # by measurement
    aside: Sequence[str]  # sheets of an earlier plan, which may still tell against a weight

    def near(self, tasks: Collection[str]) -> tuple[set[str], set[str]]:
        """The measurements of those tasks and of the next ones, with all that share a weight; and their weights."""
        following = [task for task in self.to_do if task not in tasks][:_AHEAD]
        measurements = {measurement_of(task) for task in (*tasks, *following)} & self.weights.keys()
        while True:
            weights = {key for measurement in measurements for key in self.weights[measurement]}
            sharing = {measurement for measurement, own in self.weights.items() if not weights.isdisjoint(own)}
            if sharing == measurements:
                return measurements, weights
            measurements = sharing

    def after(self, part: Evaluation) -> "Agenda | None":
        """Without what is done in that part of the job. None if anything else has happened, or the end is near."""
        tasks = job_result(part).tasks
        done = {task.key for task in tasks if task.done}
        to_do = [key for key in self.to_do if key not in done]
        waiting = [task.key for task in tasks if not task.done]
        as_planned = set(to_do[:_AHEAD]) <= set(waiting) <= set(to_do)
        return replace(self, to_do=to_do) if _is_plain(part) and as_planned and len(to_do) >= _AHEAD else None


def _is_plain(job: Evaluation) -> bool:
    """Each weight's sheets depend on no other weight, and nothing holds the job up."""
    result = job_result(job)
    linked = result.intake.combined or any(each.volume.origin in ("measured", "inferred") for each in result.weights)
    held = result.stops or result.verdict or result.problems or job.missing or "issued" in job.ws
    return not (linked or held or any(task.changes for task in result.tasks))


def agenda_of(job: Evaluation) -> Agenda | None:
    if not _is_plain(job):
        return None
    result = job_result(job)
    return Agenda(
        [task.key for task in result.tasks if not task.done],
        {task.measurement.key: [member.key for member in task.measurement.tests] for task in result.tasks},
        list(left_behind(result.intake, result.tasks)),
    )


def with_only(job: Record, weights: Collection[str]) -> Record:
    """The job's record as if it listed no other weights."""
    kept = tuple(f"{key}." for key in weights)
    return replace(
        job, entries=tuple(e for e in job.entries if not e.key.startswith("test.") or e.key.startswith(kept))
    )
