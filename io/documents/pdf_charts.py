"""Charts on paper. They are read in black and white, so an alarm has a shape of its own."""

import math

from masslab.calc.forms.document import Chart
from masslab.calc.forms.rounding import fixed
from masslab.io.documents.pdf_marks import MID_GREY, Mark, Pen, Shade, Spacing, Strip, Stroke, frame, leading, rule
from masslab.io.documents.pdf_text import on_one_line

_MM_PER_ROW, _INSET_MM, _SCALE_MM, _NAMES_MM = 3.6, 2.0, 17.0, 12.0
_DASH_MM, _LEAST_SPAN_MM = 1.5, 0.4


def _dot(x: float, y: float, alarm: int) -> list[Mark]:
    """A point, in a ring for a warning and under a cross for an action."""

    def ring(radius_mm: float, weight_mm: float) -> Stroke:
        angles = (math.tau * step / 12 for step in range(13))
        return Stroke([(x + radius_mm * math.cos(a), y + radius_mm * math.sin(a)) for a in angles], weight_mm)

    marks: list[Mark] = [ring(0.25, 0.5)]
    if alarm == 1:
        marks.append(ring(1.2, 0.25))
    elif alarm == 2:
        marks += [Stroke([(x - 1.2, y - side), (x + 1.2, y + side)], 0.4) for side in (1.2, -1.2)]
    return marks


def chart_strip(pen: Pen, chart: Chart, spacing: Spacing) -> Strip:
    size_pt, (low, high) = spacing.table_pt, chart.bounds
    title, line_mm = pen.lines(chart.title, size_pt, pen.width - _SCALE_MM), leading(size_pt)
    top, height = len(title) * line_mm + 0.5, chart.rows * _MM_PER_ROW
    width = pen.width - _SCALE_MM - (_NAMES_MM if chart.levels else 0)

    def across(x: float) -> float:
        return _SCALE_MM + _INSET_MM + chart.share_of(x) * (width - 2 * _INSET_MM)

    def down(y: float) -> float:
        return top + _INSET_MM + (high - y) / (high - low) * (height - 2 * _INSET_MM)

    marks = pen.put(title, _SCALE_MM, 0, width, size_pt)
    marks += [
        Shade(across(start), top, max(_LEAST_SPAN_MM, across(end) - across(start)), height, MID_GREY)
        for start, end in chart.spans
    ]
    marks.append(frame(_SCALE_MM, top, width, height))
    named: list[float] = []
    for y, name in [*((level.y, level.name) for level in chart.levels), (high, ""), (low, ""), ((low + high) / 2, "")]:
        if all(abs(down(y) - other) > 0.8 * line_mm for other in named):
            named.append(down(y))
            label = on_one_line(pen.text.say(name))
            marks += pen.put([fixed(y, chart.places)], 0, down(y) - line_mm / 2, _SCALE_MM - 1.5, size_pt, "r")
            marks += pen.put([label], _SCALE_MM + width + 1, down(y) - line_mm / 2, _NAMES_MM, size_pt)
            marks.append(rule(_SCALE_MM - 1, down(y), 1))
    for level in chart.levels:
        if level.alarm == 1:
            starts = (_SCALE_MM + 2 * _DASH_MM * dash for dash in range(int(width / (2 * _DASH_MM))))
            marks += [rule(start, down(level.y), _DASH_MM) for start in starts]
        else:
            marks.append(rule(_SCALE_MM, down(level.y), width, 0.4 if level.alarm else 0.15))
    for trace in chart.traces:
        points = [(across(x), down(y)) for x, y in trace]
        marks += [Stroke(points, 0.25)] if len(set(points)) > 1 else _dot(*points[0], 0)
    marks += [mark for dot in chart.dots for mark in _dot(across(dot.x), down(dot.y), dot.alarm)]
    free = 0.0
    for x, text in chart.ticks:
        room = pen.text.width_mm(text, size_pt)
        if (start := min(across(x) - room / 2, pen.width - room)) >= free:
            marks.append(Stroke([(across(x), top + height), (across(x), top + height + 1)]))
            marks += pen.put([text], start, top + height + 1, room, size_pt)
            free = start + room + 2
    return Strip(top + height + 1 + line_mm, marks, spacing.gap_mm)
