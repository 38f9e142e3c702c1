"""What a job keeps of the room's log, so that its checks and its raw record need nothing but the job."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Chart
from masslab.calc.forms.fields import Field, Moment, Number, Quantity, Schema, under, wall_clock
from masslab.calc.forms.quantities import HUMIDITY, TEMPERATURE_CHANGE
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import tr
from masslab.calc.parts.read.instruments import HYGROMETER, PAPERS, THERMOMETER, Instrument, Role, read_instrument
from masslab.calc.room_log.plots import Band, bands_of, room_chart
from masslab.calc.room_log.steadiness import (
    Stretch,
    Trace,
    during,
    gaps_in,
    largest_change,
    longest_pause,
    watched,
)

WATCHED = (THERMOMETER, HYGROMETER)
_BANDS_IN_A_LINE = 30
_NEAREST = timedelta(minutes=30)
_BAND = re.compile(r"(-?[0-9]+(?:\.[0-9]+)?)/(-?[0-9]+(?:\.[0-9]+)?)")
_CHANGES = {
    "temperature_change": Quantity(tr("Temperature change in the log"), TEMPERATURE_CHANGE, "K", low="0 K"),
    "temperature_change_12h": Quantity(tr("The same in 12 h"), TEMPERATURE_CHANGE, "K", low="0 K"),
    "humidity_change": Quantity(tr("Humidity change in the log"), HUMIDITY, "%", low="0 %"),
}


def _of_instrument(role: Role) -> Schema:
    own = {"name": Field(role.label), "ref": Field(tr("Register entry")), **PAPERS}
    return under(f"{role.name}.*", own | {"U": role.size(tr("Expanded uncertainty U"))})


SCHEMA: Schema = under(
    "log",
    {
        "from": Moment(tr("Log from")),
        "to": Moment(tr("Log to")),
        **_CHANGES,
        **{f"gap.{name}": Field(tr("Gap in the log")) for name in _CHANGES},
        **{f"{end}.{role.quantity}": Number(role.value.label) for end in ("low", "high") for role in WATCHED},
        **_of_instrument(THERMOMETER),
        **_of_instrument(HYGROMETER),
        **{f"plot.{role.quantity}.*": Field(tr("Plot of the log")) for role in WATCHED},
    },
)


class Source(NamedTuple):
    """One instrument's log of one quantity, with its corrections."""

    role: Role
    values: Mapping[str, str]  # of the instrument, as a record has them
    trace: Trace


class Window(NamedTuple):
    role: Role
    length: timedelta


def whole_stretch(weighings: Sequence[Stretch], windows: Mapping[str, Window]) -> Stretch:
    """In whole minutes."""
    longest = max((window.length for window in windows.values()), default=timedelta(hours=1))
    start, end = min(start for start, _ in weighings) - longest, max(end for _, end in weighings)
    return start.replace(second=0), end.replace(second=0) + timedelta(minutes=1)


def stretch_values(stretch: Stretch) -> dict[str, str]:
    return {"log.from": f"{stretch[0]:%Y-%m-%d %H:%M}", "log.to": f"{stretch[1]:%Y-%m-%d %H:%M}"}


def _gap_text(gaps: Sequence[Stretch]) -> str:
    start, end = max(gaps, key=lambda gap: gap[1] - gap[0])
    until = f"{end:%H:%M}" if end.date() == start.date() else f"{end:%m-%d %H:%M}"
    return f"{start:%m-%d %H:%M} – {until}" + " …" * (len(gaps) > 1)


def _change_values(
    name: str, window: Window, sources: Sequence[Source], weighings: Sequence[Stretch]
) -> dict[str, str]:
    """Every log of the room counts against it. One that has no gap is enough to speak for it."""
    stretches, traces = watched(weighings, window.length), [each.trace for each in sources if each.role is window.role]
    changes = (largest_change(during(trace, each), window.length) for trace in traces for each in stretches)
    change = max((each for each in changes if each is not None), default=None)
    gaps = [[gap for each in stretches for gap in gaps_in(trace, each, window.length)] for trace in traces]
    fewest = min(gaps, key=lambda own: sum((end - start for start, end in own), timedelta()), default=[])
    return {
        f"log.{name}": "" if change is None else f"{plain(change, 3)} {_CHANGES[name].unit}",
        f"log.gap.{name}": _gap_text(fewest) if fewest else "",
    }


def _range_values(role: Role, sources: Sequence[Source], weighings: Sequence[Stretch]) -> dict[str, str]:
    """While the weights were on the pan, as near as each log's interval shows it."""
    values: list[float] = []
    for trace in (each.trace for each in sources if each.role is role):
        near = min(longest_pause(trace) / 2, _NEAREST)
        values += [value for start, end in weighings for _, value in during(trace, (start - near, end + near))]
    ends = (("low", min(values, default=None)), ("high", max(values, default=None)))
    return {f"log.{end}.{role.quantity}": plain(value, 3) for end, value in ends}


def _plot_values(source: Source, stretch: Stretch) -> dict[str, str]:
    bands = bands_of(source.trace, source.role, stretch)
    texts = [f"{plain(band[0], 2)}/{plain(band[1], 2)}" if band else "-" for band in bands]
    lines = (" ".join(texts[start : start + _BANDS_IN_A_LINE]) for start in range(0, len(texts), _BANDS_IN_A_LINE))
    return {f"log.plot.{source.role.quantity}.{place}": line for place, line in enumerate(lines)}


def logged_values(
    sources: Sequence[Source], weighings: Sequence[Stretch], windows: Mapping[str, Window]
) -> dict[str, str]:
    """`windows` are those that the job's class is checked over, by the key of each change."""
    stretch = whole_stretch(weighings, windows)
    values = stretch_values(stretch)
    for name, window in windows.items():
        values |= _change_values(name, window, sources, weighings)
    for role in WATCHED:
        values |= _range_values(role, sources, weighings)
        telling = (each for each in sources if each.role is role and during(each.trace, stretch))
        for place, source in enumerate(sorted(telling, key=lambda each: -len(during(each.trace, stretch)))):
            names = ("name", "ref", "U", *PAPERS)
            values |= {f"log.{role.name}.{place}.{name}": source.values[name] for name in names}
            values |= {} if place else _plot_values(source, stretch)
    return {key: text for key, text in values.items() if text}


@dataclass(frozen=True)
class Logged:
    changes: Mapping[str, Fraction | None] = field(default_factory=dict)
    gaps: Mapping[str, str] = field(default_factory=dict)
    instruments: Sequence[Instrument] = ()
    extremes: Mapping[str, Sequence[Fraction]] = field(default_factory=dict)  # during the weighings, by quantity


def read_logged(ws: Worksheet) -> Logged:
    keys = ((role, f"log.{role.name}.{place}") for role in WATCHED for place in range(ws.count(f"log.{role.name}")))
    return Logged(
        {name: ws.number(f"log.{name}") for name in _CHANGES},
        {name: ws.text(f"log.gap.{name}") for name in _CHANGES},
        [instrument for role, key in keys if (instrument := read_instrument(ws, role, Remarks(), key))],
        {
            role.quantity: [x for end in ("low", "high") if (x := ws.number(f"log.{end}.{role.quantity}")) is not None]
            for role in WATCHED
        },
    )


def logged_charts(ws: Worksheet, weighings: Sequence[Stretch]) -> list[Chart]:
    if "log.from" not in ws or "log.to" not in ws:
        return []
    stretch, charts = (wall_clock(ws.text("log.from")), wall_clock(ws.text("log.to"))), []
    for role in WATCHED:
        key = f"log.plot.{role.quantity}"
        texts = " ".join(ws.text(f"{key}.{place}") for place in range(ws.count(key))).split()
        bands: list[Band] = [(float(m[1]), float(m[2])) if (m := _BAND.fullmatch(text)) else None for text in texts]
        if any(bands):
            charts.append(room_chart(role, ws.text(f"log.{role.name}.0.name"), bands, stretch, weighings))
    return charts
