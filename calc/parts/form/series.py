"""Series of cycles on a form: their readings, running figures, plot and rejections."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Pans, Slot, Table
from masslab.calc.forms.plots import dot_plot
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.rounding import fixed
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.read.series import seconds_between
from masslab.calc.parts.series import Cycle, Series

REJECTED = tr("rejected")


class Loading(NamedTuple):
    """What is on the pan at one place of a cycle."""

    advice: Words
    load_mg: Fraction | None
    pans: Pans | None = None


def cycle_words(series: Series, cycle: Cycle) -> Words:
    name = tr("cycle {number}", number=cycle.number)
    return joined([series.title, name]) if series.title else name


def _slot(ws: Worksheet, series: Series, cycle: Cycle, place: int, loading: Loading) -> Slot:
    prompt = tr(
        "Cycle {number}/{total}, reading {place}/{length}: {load}",
        number=cycle.number,
        total=len(series.cycles),
        place=place + 1,
        length=len(cycle.keys),
        load=loading.advice,
    )
    if ws.record is None:  # only the message about a file's missing reading shows it
        prompt = tr(
            "reading {place} of {cycle}, which is incomplete", place=place + 1, cycle=cycle_words(series, cycle)
        )
    return ws.slot(cycle.keys[place], unit=series.unit, prompt=prompt, load_mg=loading.load_mg, pans=loading.pans)


def _cells(ws: Worksheet, series: Series, cycle: Cycle, loadings: Sequence[Loading]) -> list[Cell]:
    """A reading that two cycles share is repeated in brackets. Those of a rejected cycle can no longer be changed."""
    cells: list[Cell] = []
    for place, key in enumerate(cycle.keys):
        if key not in cycle.own_keys:
            cells.append(f"({ws.text(key)})" if key in ws else "")
        else:
            cells.append(ws.text(key) if cycle.rejection else _slot(ws, series, cycle, place, loadings[place]))
    return cells


def _gaps(ws: Worksheet, cycle: Cycle) -> list[str]:
    found = (seconds_between(ws, earlier, later) for earlier, later in pairwise(cycle.keys))
    return ["" if seconds is None else str(seconds) for seconds in found]


def _difference(series: Series, cycle: Cycle, load: int = 0) -> Words:
    if cycle.rejection:
        return REJECTED
    return series.text(cycle.differences_mg[load]) if cycle.differences_mg else ""


def cycle_rows(ws: Worksheet, series: Series, loadings: Sequence[Loading], label: Words = "") -> list[list[Cell]]:
    """A row for each cycle: its number or `label`, its readings, ΔI, and the seconds between the readings."""
    return [
        [
            label or str(cycle.number),
            *_cells(ws, series, cycle, loadings),
            _difference(series, cycle),
            "/".join(filter(None, _gaps(ws, cycle))),
        ]
        for cycle in series.cycles
    ]


def cycles_table(ws: Worksheet, series: Series, rows: Sequence[Sequence[Cell]]) -> Table:
    """Of `cycle_rows`. A file has no times, and so no column for them."""
    loads = [symbols("{load} {unit}", load=load, unit=pretty_unit(series.unit)) for load in series.pattern.loads]
    width = len(loads) + (3 if ws.record else 2)
    head: list[Words] = ["", *loads, "ΔI mg", "Δt s"]
    return Table(head[:width], [row[:width] for row in rows], "l" + "r" * (width - 1))


def tall_table(ws: Worksheet, series: Series, loadings: Sequence[Loading]) -> Table:
    """A row for each reading, where a cycle has too many for one line."""
    loads = {places[-1]: load for load, places in enumerate(series.pattern.compared)}
    rows: list[list[Cell]] = []
    for cycle in series.cycles:
        gaps = ["", *_gaps(ws, cycle)]
        for place, cell in enumerate(_cells(ws, series, cycle, loadings)):
            difference = _difference(series, cycle, loads[place]) if place in loads else ""
            rows.append(
                ["" if place else str(cycle.number), series.pattern.loads[place], cell, difference, gaps[place]]
            )
    head: list[Words] = [tr("Cycle"), tr("Pan"), f"I {pretty_unit(series.unit)}", "ΔI mg", "Δt s"]
    width = 5 if ws.record else 4
    return Table(head[:width], [row[:width] for row in rows], "llrrr"[:width])


def running_words(series: Series, load: int = 0) -> Words:
    """How far the series has come, with its mean and s so far."""
    parts: list[Words] = [f"n = {len(series.accepted)}" + ("" if series.finished else f"/{len(series.standing)}")]
    if series.accepted:
        parts.append(tr("mean ΔI = {value} mg", value=series.text(series.mean_mg(load))))
    if len(series.accepted) > 1:
        parts.append(f"s = {fixed(series.s_mg(load), series.places)} mg")
    return joined(parts, "   ")


def plot_lines(series: Series, load: int = 0, height: int = 4) -> list[Words]:
    """The differences about their mean, from the second on."""
    mean_mg = series.mean_mg(load)
    if mean_mg is None or len(series.accepted) < 2:
        return []
    labels = [str(cycle.number) for cycle in series.accepted]
    return list(dot_plot(series.differences_mg(load), labels, rules=[mean_mg], height=height))


def rejections_form(ws: Worksheet, known: Sequence[Series]) -> list[Block]:
    rows: list[list[Cell]] = []
    for series in known:
        for cycle in (cycle for cycle in series.cycles if cycle.rejection):
            name, key = cycle_words(series, cycle), f"{cycle.rejection}.reason"
            reason = ws.slot(key, prompt=tr("Why {cycle} was rejected", cycle=name))
            entry = ws.record.latest.get(key) if ws.record else None
            differences = " ".join(map(series.text, cycle.differences_mg))
            rows.append([name, differences, reason, entry.by if entry and entry.source != "file" else ""])
    return [Table([tr("Rejected cycle"), "ΔI mg", tr("Reason"), tr("By")], rows, "lrll")] if rows else []
