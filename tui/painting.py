"""The fewest bytes that turn one screen into the next, in sequences that a VT100 knows.

Textual repaints a changed line from its left edge, and cannot scroll. On a serial line that costs seconds.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import compress
from operator import ne

from rich.cells import cell_len
from rich.color import ColorSystem
from rich.style import Style

from masslab.screens.kit.lines import Line

Cells = tuple[tuple[str, str], ...]
"""A character and a style for each cell of a line; the second half of a wide character is empty."""

_BLANK = (" ", "")
_WORTH_A_JUMP = 5  # unchanged cells; fewer are written again
_WORTH_SCROLLING = 200  # bytes
_SHORT_PATCH = 40  # characters; writing the line afresh could save little
_SHIFTS_TRIED = 3


@lru_cache(maxsize=512)
def _cells_of(line: tuple[tuple[str, str], ...], width: int) -> Cells:
    cells: list[tuple[str, str]] = []
    for text, style in line:
        blank = (" ", style) if "reverse" in style else _BLANK
        for char in text:
            if not char.isprintable():
                char = "?" if char.isascii() else " "
            size = 1 if char.isascii() else cell_len(char)
            if size:
                cells.append(blank if char == " " else (char, style))
                cells += [("", style)] * (size - 1)
    if len(cells) > width and not cells[width][0]:
        cells[width - 1] = _BLANK
    return (*cells[:width], *[_BLANK] * (width - len(cells)))


def screen_cells(lines: Sequence[Line], width: int, height: int) -> list[Cells]:
    return [_cells_of(tuple(lines[y]) if y < len(lines) else (), width) for y in range(height)]


def runs_of(cells: Cells) -> list[tuple[str, str]]:
    """Text and style. A space can take any style but reverse, and joining a run saves an escape sequence."""
    runs: list[list[str]] = []
    for char, style in cells:
        if runs and (runs[-1][1] == style or (char == " " and "reverse" not in style + runs[-1][1])):
            runs[-1][0] += char
        else:
            runs.append([char, style])
    return [(text, style) for text, style in runs]


def style_named(name: str, colour: bool) -> Style:
    style = Style.parse(name or "none")
    return style if colour else style.without_color


@lru_cache(maxsize=64)
def _switch_to(style: str, colour: bool) -> str:
    return style_named(style, colour).render("|", color_system=ColorSystem.STANDARD).partition("|")[0]


def _written(cells: Cells, colour: bool) -> str:
    parts = []
    for text, style in runs_of(cells):
        switch = _switch_to(style, colour)
        parts.append(f"{switch}{text}\x1b[m" if switch else text)
    return "".join(parts)


def move_to(x: int, y: int) -> str:
    return f"\x1b[{y + 1};{x + 1}H"


def _stretches(old: Cells, new: Cells, end: int) -> Iterator[tuple[int, int]]:
    """What differs before `end`, never parting the halves of a wide character, old or new."""
    changed = list(compress(range(end), map(ne, old, new)))
    first = 0
    for place, x in enumerate(changed):
        if place + 1 == len(changed) or changed[place + 1] - x > _WORTH_A_JUMP:
            start, stop = changed[first], x + 1
            while start and not (old[start][0] and new[start][0]):
                start -= 1
            while stop < len(new) and not (old[stop][0] and new[stop][0]):
                stop += 1
            yield start, stop
            first = place + 1


def _patched(old: Cells, new: Cells, y: int, colour: bool) -> str:
    end = len(new)
    while end and new[end - 1] == _BLANK:
        end -= 1
    parts, x = [], None
    for start, stop in _stretches(old, new, end):
        parts.append(move_to(start, y) if x is None or start <= x else f"\x1b[{start - x}C")
        parts.append(_written(new[start:stop], colour))
        x = stop
    if old[end:] != new[end:]:
        parts.append("\x1b[K" if x == end else move_to(end, y) + "\x1b[K")
    return "".join(parts)


def _shortest(*ways: str) -> str:
    return min(ways, key=lambda way: len(way.encode()))


@lru_cache(maxsize=128)
def _line_change(old: Cells, new: Cells, y: int, colour: bool) -> str:
    """Remembered, since each way of scrolling that is tried leaves most lines the same."""
    patched = _patched(old, new, y, colour)
    if len(patched) <= _SHORT_PATCH:
        return patched
    first = next((x for x, cell in enumerate(new) if cell != _BLANK), 0)
    afresh = _patched((_BLANK,) * len(new), new, y, colour).removeprefix(move_to(first, y))
    return _shortest(patched, f"{move_to(first, y)}\x1b[2K{afresh}")


def _repainted(old: Sequence[Cells], new: Sequence[Cells], colour: bool) -> str:
    return "".join(_line_change(old[y], cells, y, colour) for y, cells in enumerate(new) if cells != old[y])


def _shifts(old: Sequence[Cells], new: Sequence[Cells]) -> list[tuple[int, int, int]]:
    """The first and last line of a stretch that has moved, and by how many lines upward. The longest come first."""
    places: dict[Cells, list[int]] = defaultdict(list)
    for y, cells in enumerate(old):
        if cells.count(_BLANK) < len(cells):
            places[cells].append(y)
    moved: dict[int, list[int]] = defaultdict(list)
    for y, cells in enumerate(new):
        for before in places.get(cells, ()) if cells != old[y] else ():
            moved[before - y] += [y, before]
    longest = sorted(moved, key=lambda lines: -len(moved[lines]))[:_SHIFTS_TRIED]
    return [(min(moved[lines]), max(moved[lines]), lines) for lines in longest]


def _scrolled(old: Sequence[Cells], first: int, last: int, lines: int) -> tuple[str, list[Cells]]:
    """The sequence that scrolls those lines, and the screen that it leaves."""
    region, blanks = list(old[first : last + 1]), [(_BLANK,) * len(old[0])] * abs(lines)
    if lines > 0:
        steps, region = move_to(0, last) + "\x1bD" * lines, region[lines:] + blanks
    else:
        steps, region = move_to(0, first) + "\x1bM" * -lines, blanks + region[:lines]
    return f"\x1b[{first + 1};{last + 1}r{steps}\x1b[1;{len(old)}r", [*old[:first], *region, *old[last + 1 :]]


def changes(old: Sequence[Cells], new: Sequence[Cells], *, colour: bool = True) -> str:
    """Both screens have the same size."""
    best = _repainted(old, new, colour)
    for shift in _shifts(old, new) if len(best.encode()) > _WORTH_SCROLLING else ():
        scroll, left = _scrolled(old, *shift)
        best = _shortest(best, scroll + _repainted(left, new, colour))
    return best
