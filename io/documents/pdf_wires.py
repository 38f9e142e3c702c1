"""Sketches of wire weights (JJG 99-1990, 8.2.2 to 8.2.4)."""

import math

from masslab.calc.forms.document import Wires
from masslab.io.documents.pdf_marks import Mark, Pen, Spacing, Strip, Stroke, leading

_BOX_MM, _SKETCH_MM, _HOOK_MM = 24.0, 17.0, 0.9
Point = tuple[float, float]


def _ahead(point: Point, degrees: float, length_mm: float) -> Point:
    angle = math.radians(degrees)
    return point[0] + length_mm * math.cos(angle), point[1] - length_mm * math.sin(angle)


def wire_points(segments: int, hooks: int) -> list[Point]:
    """A line, an angle or an open polygon. One end is turned up for the tweezers, and the other has the hooks."""
    turn = 360 / (segments + 1)
    length_mm, heading = {1: 11.0, 2: 9.0}.get(segments, 28 / segments), -turn * (segments - 1) / 2
    points: list[Point] = [(0.0, 0.0)]
    for left in range(hooks, 0, -1):  # half circles, bent in turn to either side, of which the last meets the wire
        start, side = heading + 180 * left, 1 if left % 2 else -1
        for step in range(8):
            points.append(_ahead(points[-1], start + side * 22.5 * (step + 0.5), _HOOK_MM * math.pi / 8))
    for segment in range(segments):
        points.append(_ahead(points[-1], heading + segment * turn, length_mm))
    return [*points, _ahead(points[-1], heading + (segments - 1) * turn + (40 if segments == 1 else -40), 1.8)]


def wire_strips(pen: Pen, wires: Wires, spacing: Spacing) -> list[Strip]:
    in_a_row, strips = int(pen.width // _BOX_MM), []
    for start in range(0, len(wires.weights), in_a_row):
        marks: list[Mark] = []
        tallest = 1
        for place, (name, segments, hooks) in enumerate(wires.weights[start : start + in_a_row]):
            points = wire_points(segments, hooks)
            middle_x, middle_y = ((min(axis) + max(axis)) / 2 for axis in zip(*points, strict=True))
            dx, dy = (place + 0.5) * _BOX_MM - middle_x, _SKETCH_MM / 2 - middle_y
            lines = pen.lines(name, spacing.table_pt, _BOX_MM)
            marks.append(Stroke([(x + dx, y + dy) for x, y in points], 0.3))
            marks += pen.put(lines, place * _BOX_MM, _SKETCH_MM, _BOX_MM, spacing.table_pt, "c")
            tallest = max(tallest, len(lines))
        strips.append(Strip(_SKETCH_MM + tallest * leading(spacing.table_pt), marks, gap=spacing.gap_mm))
    return strips
