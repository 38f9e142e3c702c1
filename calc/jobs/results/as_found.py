"""A weight's value as found, where the sheet that gave it can still be corrected because others share it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from masslab.calc.forms.rounding import exact
from masslab.calc.jobs.intake import Intake, Member, Repair
from masslab.calc.jobs.plan.tasks import Task
from masslab.calc.jobs.plan.volumes import Volume
from masslab.calc.jobs.plan.weighings import finding_of
from masslab.calc.jobs.results.verdicts import Judged, judge


def found_again(intake: Intake, volumes: Mapping[str, Volume], planned: Sequence[Sequence[Task]]) -> dict[str, Member]:
    """Those weights, by key, with their first repair as that sheet now has it."""
    members = {}
    for tasks in () if intake.combined else planned:
        for place, then in enumerate(tasks[0].measurement.tests):
            now = intake.members[then.key]
            if (
                now.repairs
                and not then.repairs
                and all(task.done and task.key in now.repairs[0].sheets for task in tasks)
            ):
                findings = [finding_of(task, place, intake.basis) for task in tasks]
                first = _as_found(
                    now.repairs[0], judge(intake, replace(then, rejected=""), volumes[then.key], findings)
                )
                members[then.key] = replace(now, repairs=(first, *now.repairs[1:]))
    return members


def _as_found(repair: Repair, judged: Judged) -> Repair:
    if repair.as_found_mg is None:  # it was rejected, or only checked go/no-go
        return repair
    U_mg = exact(judged.budget.U) if judged.budget and judged.budget.U else None
    return replace(repair, as_found_mg=judged.correction_mg, basis=judged.basis, U_mg=U_mg, verdict=judged.verdict)
