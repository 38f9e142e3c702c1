"""Passing on to a job's sheets what has changed since they were begun: a class, a volume, a gap in a register.

The job itself takes what the room's log and the check standards say of its weighings.
"""

import contextlib
from collections.abc import Mapping
from dataclasses import replace

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.equipment.registered import Registers, budget_gaps, renewed_standards
from masslab.calc.jobs.settling import STAGES, settled
from masslab.calc.registers.room.offers import mended_dues
from masslab.io.station.certificates.frozen import as_it_stands, stands_as_issued
from masslab.io.station.control.in_designs import charted_values, plot_series
from masslab.io.station.control.in_jobs import control_values
from masslab.io.station.draft import Draft
from masslab.io.station.entering import Entering
from masslab.io.station.room.log import log_values
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError


def registers_of(station: Workplace) -> Registers:
    return Registers(station.register("balance"), station.register("standard-set"), station.lab(), station.today())


def _filled(station: Workplace, evaluation: Evaluation, values: Mapping[str, str], source: str) -> Evaluation:
    entering = Entering(station, evaluation)
    entering.fill(values, source)
    return entering.evaluation


def _passed_on(
    station: Workplace, job: Evaluation, changes: Mapping[str, Mapping[str, str]], source: str
) -> Evaluation:
    """`changes` are by task."""
    changed = {key: _filled(station, job.sheets[key], values, source) for key, values in changes.items() if values}
    return replace(job, sheets={**job.sheets, **changed}) if changed else job


def caught_up(station: Workplace, job: Evaluation) -> Evaluation:
    """The job as it is once that has been done. Nothing is stored."""
    if stands_as_issued(station, job):
        return as_it_stands(station, job)
    return _with_entries(station, job)


def _with_entries(station: Workplace, job: Evaluation) -> Evaluation:
    # A gap in a register that is found only after the weighing must not mean weighing again.
    if "issued" not in job.ws and job.result.verdict is None:
        registers = registers_of(station)
        if not job_result(job).comparisons_begun:
            job = _filled(station, job, renewed_standards(job.ws, registers), "register")
        job = _filled(station, job, budget_gaps(job.ws, registers), "register")
        job = _filled(station, job, charted_values(station, job), "program")
        gaps = {task.key: budget_gaps(task.sheet.ws, registers) for task in job_result(job).tasks if task.sheet}
        job = _passed_on(station, job, gaps, "register")
    if "issued" not in job.ws and any(
        each.name == "instrument-valid" and not each.passed for each in job.result.checks
    ):
        entries = station.register("room-instrument")
        job = _passed_on(station, job, {key: mended_dues(x.ws, entries) for key, x in job.sheets.items()}, "register")
    for _ in STAGES:
        job = _passed_on(station, job, {task.key: task.changes for task in job_result(job).tasks}, "job")
    job = _filled(station, job, log_values(station, job), "log")
    return _filled(station, job, control_values(station, job), "program")


def _append_news(draft: Draft, evaluation: Evaluation) -> None:
    assert evaluation.ws.record is not None
    entries, count = evaluation.ws.record.entries, len(draft.record.entries)
    if entries[:count] == draft.record.entries and entries[count:]:
        draft.append(entries[count:])


def bring_up_to_date(job: Draft) -> None:
    """Read the sheets again, and store what they lack. A job that stands as it was issued is settled only in memory."""
    job.reload()
    if stands_as_issued(job.station, job.evaluation):
        job.show(as_it_stands(job.station, job.evaluation))
    else:
        store_catch_up(job)


def settle(draft: Draft) -> None:
    """Until it is reloaded. Nothing is stored."""
    if (job := settled(draft.evaluation)) is not draft.evaluation:
        draft.show(job)


def store_catch_up(job: Draft) -> None:
    """For a job that was just loaded. A sheet that cannot be written just now waits for the next time."""
    if job.holder is not None:
        return
    before, after = job.evaluation, _with_entries(job.station, job.evaluation)
    plot_series(job.station, after)
    if after is before:
        return
    with contextlib.suppress(StoreError):  # a job in a read-only folder can still be read
        _append_news(job, after)
    for key, sheet in after.sheets.items():
        if sheet is not before.sheets[key] and sheet.ws.record:
            with contextlib.suppress(StoreError), contextlib.closing(Draft(job.station, sheet.ws.record)) as draft:
                _append_news(draft, sheet)
    job.reload()
