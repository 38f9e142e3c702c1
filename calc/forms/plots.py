"""Small plots made of characters."""

from collections.abc import Sequence
from itertools import pairwise

from masslab.calc.forms.document import Chart
from masslab.calc.forms.rounding import Real, fixed, places_for


def dot_plot(
    values: Sequence[Real], labels: Sequence[str] = (), *, rules: Sequence[Real] = (), height: int = 5, width: int = 64
) -> list[str]:
    """Values from left to right, with a dashed line at each of `rules`. The latest that fit are shown."""
    if not values:
        return []
    pitch = max(2, min(max(map(len, labels), default=2) + 2, width // len(values)))
    points = [float(value) for value in values][-(width // pitch) :]
    levels = [*points, *map(float, rules)]
    low, high = min(levels), max(levels)

    def row_of(value: float) -> int:
        return round((high - value) / (high - low) * (height - 1)) if high > low else height // 2

    rows = [[" "] * (pitch * len(points)) for _ in range(height)]
    scale = {0: high, height - 1: low} if high > low else {height // 2: high}
    for level in map(float, rules):
        rows[row_of(level)] = ["-"] * len(rows[0])
        scale.setdefault(row_of(level), level)
    for place, value in enumerate(points):
        rows[row_of(value)][place * pitch + pitch // 2] = "●"
    places = max(0, places_for(high - low or high, 3 if len(rules) > 1 else 2))
    ticks = [fixed(scale.get(row), places, signed=True) for row in range(height)]
    margin = max(map(len, ticks))
    lines = [f"{tick:>{margin}} │{''.join(row)}".rstrip() for tick, row in zip(ticks, rows, strict=True)]
    names = "".join(f"{label[: pitch - 1]:^{pitch}}" for label in labels[-len(points) :])
    return [*lines, " " * (margin + 2) + names] if labels else lines


_LEVELS, _DOTS = ".-=", "●?X"  # by alarm


def chart_lines(chart: Chart, width: int) -> list[str]:
    """Where several dots share a cell, the one with the highest alarm shows."""
    low, high = chart.bounds

    def row_of(y: float) -> int:
        return round((high - y) / (high - low) * (chart.rows - 1))

    scale = {0: high, chart.rows - 1: low} | {row_of(level.y): level.y for level in chart.levels}
    names = [fixed(scale.get(row), chart.places) for row in range(chart.rows)]
    margin = max(map(len, names))
    columns = width - margin - 3

    def column_of(x: float) -> int:
        return round(chart.share_of(x) * (columns - 1))

    rows = [[" "] * columns for _ in range(chart.rows)]
    for level in sorted(chart.levels, key=lambda level: level.alarm):
        rows[row_of(level.y)] = [_LEVELS[level.alarm]] * columns
    for trace in chart.traces:
        cells = [(column_of(x), row_of(y)) for x, y in trace]
        for (left, top), (right, bottom) in pairwise([cells[0], *cells]):
            steps = max(abs(right - left), abs(bottom - top), 1)
            for step in range(steps + 1):
                rows[round(top + (bottom - top) * step / steps)][round(left + (right - left) * step / steps)] = "*"
    for dot in sorted(chart.dots, key=lambda dot: dot.alarm):
        rows[row_of(dot.y)][column_of(dot.x)] = _DOTS[dot.alarm]
    axis, ticks = ["─"] * columns, ""
    for start, end in chart.spans:
        axis[column_of(start) : column_of(end) + 1] = "#" * (column_of(end) + 1 - column_of(start))
    for x, name in chart.ticks:
        start_column = min(max(0, column_of(x) - len(name) // 2), columns - len(name))
        if not ticks or start_column > len(ticks):
            ticks = ticks.ljust(start_column) + name
    lines = [f"{name:>{margin}} │{''.join(row)}".rstrip() for name, row in zip(names, rows, strict=True)]
    return [*lines, f"{' ' * margin} └{''.join(axis)}", " " * (margin + 2) + ticks]
