"""The part of a job around its next sheet, which costs the same however many weights the job has.

The agenda is kept in the cache folder with the stamps of the files that it was made from. Whenever it is missing, stale
or overtaken by events, the whole job is evaluated instead.
"""

import contextlib
import json
import os
import zlib
from collections.abc import Mapping
from pathlib import Path

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.record import Record
from masslab.calc.jobs.plan.agenda import Agenda, agenda_of, with_only
from masslab.calc.jobs.plan.history import measurement_of
from masslab.io.station.jobs import Job
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError, make_folder, share
from masslab.io.version import VERSION

_RECENT = 2  # the last sheets, whose room and settings the next one takes over
_RECENT_FOR_POOLING = 12  # where the balance's s is not known, and comes from them
_MOST_CHANGED = 20

Stamps = Mapping[str, list[int]]
"""By task: when its file was written, and its size."""


def sheet_stamps(station: Workplace, job_id: str) -> dict[str, list[int]]:
    stamps = {}
    with contextlib.suppress(OSError), os.scandir(station.store.path_of(job_id).with_suffix("")) as files:
        for file in files:
            if file.name.endswith(".json") and not file.name.startswith("."):
                status = file.stat()
                stamps[file.name.removesuffix(".json")] = [status.st_mtime_ns, status.st_size]
    return stamps


def _path(station: Workplace, job_id: str) -> Path:
    return station.store.root / "cache" / f"agenda-{job_id}.json"


def _stamp(station: Workplace, job: Record) -> str:
    """Of all that a plan rests on, besides its sheets."""
    entries = (ws.record for name in ("lab", "balance", "standard-set") for ws in station.register(name))
    records = [(record.id, len(record.entries), record.updated) for record in (job, *entries) if record]
    rules = Worksheet(job.procedure, {}, job.values, station.rulebooks).rules
    return f"{VERSION} {zlib.crc32(repr((records, rules and rules.text)).encode(errors='replace'))}"


def _keep(station: Workplace, job_id: str, stamp: str, agenda: Agenda | None, stamps: Stamps) -> None:
    """It is not synced: a torn file is only a missing one."""
    path = _path(station, job_id)
    with contextlib.suppress(OSError, StoreError):
        if agenda is None:
            path.unlink(missing_ok=True)
            return
        make_folder(path.parent, station.store.root)
        path.write_text(json.dumps([stamp, stamps, agenda.to_do, agenda.weights, agenda.aside]), "ascii")
        share(path)


def note_agenda(station: Workplace, job: Evaluation, stamps: Stamps) -> None:
    """From the whole job. `stamps` were taken before its sheets were read."""
    if record := job.ws.record:
        _keep(station, record.id, _stamp(station, record), agenda_of(job), stamps)


def job_at_hand(station: Workplace, record_id: str) -> Job | None:
    """For a job's ID, or that of a sheet which must be among them. None where the whole job is needed."""
    job_id, _, wanted = record_id.partition(".")
    try:
        job = station.remembered_record(job_id)
        stamp, seen, *lists = json.loads(_path(station, job_id).read_bytes())
        agenda, stamps = Agenda(*lists), sheet_stamps(station, job_id)
        changed = [task for task in stamps.keys() | seen.keys() if stamps.get(task) != seen.get(task)]
        asked = [*changed, *filter(None, [wanted])]
        known = all(measurement_of(task) in agenda.weights for task in asked)
        if stamp != _stamp(station, job) or not known or len(changed) > _MOST_CHANGED:
            return None
        part = _part(station, job, agenda, asked, stamps)
    except (OSError, StoreError, ValueError, TypeError, AttributeError):
        return None
    left = agenda.after(part)
    if left and changed:
        _keep(station, job_id, stamp, left, stamps)
    return Job(station, part) if left else None


def _part(station: Workplace, job: Record, agenda: Agenda, asked: list[str], stamps: Stamps) -> Evaluation:
    latest = sorted(stamps, key=stamps.__getitem__, reverse=True)
    pools = latest and "balance.repeatability" not in station.evaluate(f"{job.id}.{latest[0]}").ws
    measurements, weights = agenda.near([*asked, *latest[: _RECENT_FOR_POOLING if pools else _RECENT]])
    tasks = sorted(task for task in stamps if measurement_of(task) in measurements or task in agenda.aside)
    return station.evaluate_with(
        with_only(job, weights), {task: station.evaluate(f"{job.id}.{task}") for task in tasks}
    )


def next_at_hand(station: Workplace, job_id: str) -> Job | None:
    """The same, if its first sheet is this operator's: only then is that the whole job's next one too."""
    job = job_at_hand(station, job_id)
    first = next((task for task in job.result.tasks if not task.done), None) if job else None
    return job if job and first and job.turns.is_mine(first) and not job.lacks_equipment(first) else None
