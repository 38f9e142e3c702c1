"""The lab's check standards, each with its chart."""

import contextlib

from masslab.calc.control.checks import reference_values
from masslab.calc.control.in_designs import METHOD, plotted_points
from masslab.calc.control.watch import Watch
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.words import InputError
from masslab.calc.parts.read.weights import weights_from
from masslab.io.station.control.points import points_at
from masslab.io.station.workplace import Workplace


def watch_of(station: Workplace, entry: Worksheet) -> Watch:
    if entry.text("method") == METHOD:
        return Watch(entry, plotted_points(entry))
    reference_mg = None
    with contextlib.suppress(InputError):
        values = {f"standard.0.{k}": v for k, v in reference_values(entry, station.register("standard-set")).items()}
        reference_mg = weights_from(values, "standard", "conventional", entry.rulebooks)[0].correction_mg
    points, damaged = points_at(station, entry.record.id if entry.record else "")
    return Watch(entry, points, None if reference_mg is None else float(reference_mg), damaged)


def check_standards(station: Workplace) -> list[Worksheet]:
    """Also those that were set aside, since that lifts no hold."""
    return station.register("check-standard", with_retired=True)


def watches(station: Workplace) -> list[Watch]:
    """By name. One that was set aside is listed for as long as it holds anything."""
    found = (watch_of(station, entry) for entry in check_standards(station))
    return sorted((each for each in found if each.chart.alarm or not each.entry.flag("retired")), key=lambda w: w.name)


def watch_named(station: Workplace, name: str) -> Watch:
    return watch_of(station, station.entry_named("check-standard", name, with_retired=True))
