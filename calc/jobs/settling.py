"""A job as it is once its sheets say what it dictates to them."""

from collections.abc import Mapping
from dataclasses import replace

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.forms.keys import cleaned
from masslab.calc.jobs.compute import job_result

STAGES = ("volumes", "weighings")
"""A volume sheet that changes in turn changes its weighings."""


def _as_dictated(sheet: Evaluation, changes: Mapping[str, str]) -> Evaluation:
    ws = sheet.ws
    checked = {key: cleaned(ws.kind(key), text, key) if text else "" for key, text in changes.items()}
    return sheet.with_values(checked)


def settled(job: Evaluation) -> Evaluation:
    """Only the sheets' values change: their records stay as they are stored. Any other record is left alone."""
    for _ in STAGES if job.sheets else ():
        behind = [task for task in job_result(job).tasks if task.changes]
        if not behind:
            break
        changed = {task.key: _as_dictated(job.sheets[task.key], task.changes) for task in behind}
        job = replace(job, sheets={**job.sheets, **changed})
    return job
