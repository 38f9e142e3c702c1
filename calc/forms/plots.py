"""Small plots made of characters."""

from collections.abc import Sequence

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
