"""A job by designs and the charts of its check standards: its values go to them, and their centres come back."""

import contextlib
import math

from masslab.calc.control.checks import is_on
from masslab.calc.control.in_designs import is_of, plotted_values
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import fold
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import Words
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.results.by_designs import Run
from masslab.calc.jobs.results.charting import chart_entry, chart_identity, heaviest_sheet, point_of
from masslab.io.station.control.watches import check_standards, watch_of
from masslab.io.station.draft import Draft
from masslab.io.station.workplace import Workplace
from masslab.io.store.disk import StoreError


def _entry_for(station: Workplace, run: Run) -> Worksheet | None:
    wanted, sheet = chart_identity(run.intake, run.check), heaviest_sheet(run)
    return next(
        (each for each in station.register("check-standard") if is_of(each, wanted) and is_on(sheet, each)), None
    )


def _new_entry(station: Workplace, run: Run) -> Draft:
    values, taken = chart_entry(run), {fold(each.text("name")) for each in check_standards(station)}
    names = (values["name"] + f" ({number})" * (number > 1) for number in range(1, len(taken) + 2))
    values["name"] = next(name for name in names if fold(name) not in taken)
    return Draft(station, station.blank("check-standard", values, "program"))


def plot_series(station: Workplace, job: Evaluation) -> None:
    """A chart that cannot be written just now gets its value the next time."""
    job_id = job.ws.record.id if job.ws.record else ""
    for run in (run for own in job_result(job).runs for run in own if "balance.name" in heaviest_sheet(run)):
        point, entry = point_of(run, job_id), _entry_for(station, run)
        if point is None or (entry and entry.values.items() >= plotted_values(entry, point).items()):
            continue
        with contextlib.suppress(StoreError):
            draft = (
                Draft(station, station.store.load(entry.record.id))
                if entry and entry.record
                else _new_entry(station, run)
            )
            with contextlib.closing(draft):
                draft.claim()
                draft.fill(plotted_values(draft.evaluation.ws, point), "program")


def charted_values(station: Workplace, job: Evaluation) -> dict[str, str]:
    """Until its first comparison, a job follows the centres of the charts that have a full baseline."""
    result = job_result(job)
    if result.comparisons_begun:
        return {}
    values = {key: "" for key in job.ws.values if key.startswith("charted.")}
    for place, decade in enumerate(result.intake.decades):
        wanted = chart_identity(result.intake, result.intake.standards[decade.check])
        watches = (watch_of(station, each) for each in station.register("check-standard") if is_of(each, wanted))
        full = [each for each in watches if each.chart.limits and each.chart.limits.frozen]
        usable = (each for each in full if job.ws.flag("simulated") or not each.simulated)
        if (watch := max(usable, key=lambda each: each.points[-1].at, default=None)) and (limits := watch.chart.limits):
            own = {"centre": limits.centre_mg, "u": limits.s_mg / math.sqrt(limits.checks)}
            values |= {f"charted.{place}.{name}": f"{plain(mg, 9)} mg" for name, mg in own.items()}
    return values


def design_doubts(station: Workplace, job: Evaluation) -> list[Words]:
    entries = (_entry_for(station, run) for own in job_result(job).runs for run in own)
    watches = (watch_of(station, entry) for entry in entries if entry)
    return list(dict.fromkeys(watch.advice for watch in watches if watch.state in ("warning", "out")))
