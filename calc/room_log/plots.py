"""A log as a chart. It is thinned out to the lowest and the highest value of each slice of time, so no peak is lost."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise

from masslab.calc.forms.document import Chart
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.words import Words, symbols
from masslab.calc.parts.read.instruments import THERMOMETER, Role
from masslab.calc.room_log.steadiness import Stretch, Trace, during, longest_pause

SLICES = 120
Band = tuple[float, float] | None
"""The lowest and the highest value of a slice, in the unit that its quantity is shown in. None is a gap."""
_TICKS_H = (1 / 6, 1 / 2, 1, 2, 3, 6, 12, 24, 48, 168, 720, 2160)
_MOST_TICKS = 7


def bands_of(trace: Trace, role: Role, stretch: Stretch) -> list[Band]:
    """Between two values that are no gap apart, a slice takes what a straight line has there."""
    (start, end), unit = stretch, float(role.value.dimension.units[role.value.unit])
    own, slices = during(trace, stretch), [list[float]() for _ in range(SLICES)]
    placed = [(min(SLICES - 1, int(SLICES * (at - start) / (end - start))), at, value / unit) for at, value in own]
    pause = longest_pause(own)
    for place, _, value in placed:
        slices[place].append(value)
    for (left, at, value), (right, later, following) in pairwise(placed):
        for place in range(left + 1, right) if later - at <= pause else ():
            slices[place].append(value + (following - value) * (place - left) / (right - left))
    return [(min(values), max(values)) if values else None for values in slices]


def _hours(at: datetime, start: datetime) -> float:
    return (at - start) / timedelta(hours=1)


def _ticks(stretch: Stretch) -> list[tuple[float, str]]:
    start, length_h = stretch[0], _hours(stretch[1], stretch[0])
    step_h = next((each for each in _TICKS_H if length_h / each <= _MOST_TICKS), length_h / _MOST_TICKS)
    at, ticks = start.replace(hour=0, minute=0, second=0), []
    while at <= stretch[1]:
        if at >= start:
            ticks.append((_hours(at, start), f"{at:%H:%M}" if at.hour or at.minute else f"{at:%m-%d}"))
        at += timedelta(minutes=round(60 * step_h))
    return ticks


def room_chart(
    role: Role, name: Words, bands: Sequence[Band], stretch: Stretch, marked: Sequence[Stretch] = (), rows: int = 5
) -> Chart:
    start, length_h = stretch[0], _hours(stretch[1], stretch[0])
    traces: list[list[tuple[float, float]]] = [[]]
    for place, band in enumerate(bands):
        if band is None:
            traces.append([])
        else:
            falling = bool(traces[-1]) and traces[-1][-1][1] > sum(band) / 2
            traces[-1] += [(length_h * (place + 0.5) / len(bands), y) for y in sorted(set(band), reverse=falling)]
    return Chart(
        title=symbols("{what} ({unit})  {name}", what=role.value.label, unit=pretty_unit(role.value.unit), name=name),
        extent=(0.0, length_h),
        ticks=_ticks(stretch),
        places=2 if role is THERMOMETER else 1,
        traces=[trace for trace in traces if trace],
        spans=[(_hours(first, start), _hours(last, start)) for first, last in marked],
        rows=rows,
    )
