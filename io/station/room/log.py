"""The room's log, read for a stretch of time: for a plot, and for what a job keeps of it."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Chart
from masslab.calc.forms.fields import wall_clock
from masslab.calc.formulas.air import certificate_correction
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.results.steadiness import weighing_times, windows_of
from masslab.calc.parts.read.instruments import ROLES, Role
from masslab.calc.registers.room.instrument import roles_of
from masslab.calc.registers.room.offers import instrument_in, own_values, serving
from masslab.calc.room_log.logged import WATCHED, Source, logged_values, stretch_values, whole_stretch
from masslab.calc.room_log.plots import bands_of, room_chart
from masslab.calc.room_log.steadiness import Stretch, Trace, watched
from masslab.io.station.workplace import Workplace
from masslab.io.store.room_files import FOLDER, Sample, path_of, samples_of

_KEPT_FOR = timedelta(days=30)  # a log that has stopped for longer is not kept, and so has no gap


def _days(stretches: Sequence[Stretch]) -> Iterator[date]:
    days = (
        start.date() + timedelta(n) for start, end in stretches for n in range((end.date() - start.date()).days + 1)
    )
    return iter(dict.fromkeys(days))


def _samples(station: Workplace, entry: Worksheet, stretches: Sequence[Stretch]) -> list[Sample]:
    entry_id = entry.record.id if entry.record else ""
    return [sample for day in _days(stretches) for sample in samples_of(station.store, entry_id, day)]


def _trace(entry: Worksheet, role: Role, samples: Sequence[Sample]) -> Trace:
    instrument = instrument_in(entry, role)
    points = [(float(at), float(by)) for at, by in instrument.points] if instrument else []
    read = ((sample.at, float(text)) for sample in samples if (text := sample.values[role.quantity]))
    return sorted((at, value + certificate_correction(points, value) if points else value) for at, value in read)


def _is_kept(station: Workplace, entry: Worksheet, stretch: Stretch) -> bool:
    entry_id, around = entry.record.id if entry.record else "", (stretch[0] - _KEPT_FOR, stretch[1])
    return any(path_of(station.store, entry_id, day).exists() for day in _days([around]))


def charts_for(
    station: Workplace, stretch: Stretch, place: str = "", marked: Sequence[Stretch] = (), rows: int = 5
) -> list[Chart]:
    """Of each instrument of that room that logged anything then."""
    charts, entries = [], station.register("room-instrument")
    samples = {id(entry): _samples(station, entry, [stretch]) for entry in entries}
    for role in sorted(ROLES.values(), key=lambda role: role not in WATCHED):
        for entry in serving(entries, role, place):
            if any(bands := bands_of(_trace(entry, role, samples[id(entry)]), role, stretch)):
                charts.append(room_chart(role, entry.text("name"), bands, stretch, marked, rows))
    return charts


def job_stretch(station: Workplace, job: Evaluation) -> tuple[Stretch, list[Stretch]]:
    """The time that matters to a job, and its weighings. Before the first one, that is the time up to now."""
    result, now = job_result(job), wall_clock(station.now())
    weighings = weighing_times(result.tasks)
    return whole_stretch(weighings or [(now, now)], windows_of(result.intake)), weighings


def log_values(station: Workplace, job: Evaluation) -> dict[str, str]:
    """What a job that has been weighed is to keep. It never loses what it has only because the log is not at hand."""
    result, held = job_result(job), {key: "" for key in job.ws.values if key.startswith("log.")}
    if not (held or (station.store.root / FOLDER).is_dir()):
        return {}
    weighings, windows = weighing_times(result.tasks), windows_of(result.intake)
    if not weighings or not (result.verdict or all(task.done for task in result.tasks)):
        return {}
    stretch, entries = whole_stretch(weighings, windows), station.register("room-instrument")
    stretches = watched(weighings, min(start for start, _ in weighings) - stretch[0])
    sources = []
    for entry in (entry for entry in entries if _is_kept(station, entry, stretch)):
        samples = _samples(station, entry, stretches)
        samples = [each for each in samples if job.simulated or each.source != "simulated"]
        roles = (role for role in WATCHED if role in roles_of(entry) and serving([entry], role, job.ws.text("place")))
        sources += [Source(role, own_values(entry, role), _trace(entry, role, samples)) for role in roles]
    if not any(source.trace for source in sources) and stretch_values(stretch).items() <= job.ws.values.items():
        return {}
    return held | (logged_values(sources, weighings, windows) if sources else {})
