"""The one widget: it shows the desk's frame, and repaints only what changed."""

from collections.abc import Sequence
from functools import lru_cache

from rich.cells import cell_len
from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from masslab.screens.kit.lines import Line

_Cells = list[tuple[str, str]]


@lru_cache(maxsize=64)
def _style(name: str) -> Style:
    return Style.parse(name)


def _cells(line: Line, width: int) -> _Cells:
    """A character and a style for each cell; the second half of a wide character is empty."""
    cells: _Cells = []
    for text, style in line:
        blank_style = style if "reverse" in style else ""
        for char in text:
            if not char.isprintable():
                char = "?" if char.isascii() else " "
            size = 1 if char.isascii() else cell_len(char)
            if size:
                cells.append((char, blank_style if char == " " else style))
                cells += [("", style)] * (size - 1)
    if len(cells) > width and not cells[width][0]:
        cells[width - 1] = (" ", "")
    return cells[:width] + [(" ", "")] * (width - len(cells))


def _changed_up_to(old: _Cells, new: _Cells) -> int:
    """The width to repaint. Textual always starts at the left edge, so only the end counts."""
    end = len(new)
    while end and old[end - 1] == new[end - 1]:
        end -= 1
    while 0 < end < len(new) and not (old[end][0] and new[end][0]):
        end += 1
    return end


class Display(Widget):
    def __init__(self) -> None:
        super().__init__()
        self._lines: Sequence[Line] = []
        self._rows: list[_Cells] = []

    def show(self, lines: Sequence[Line], width: int, height: int) -> None:
        lines = [*lines[:height], *[[]] * (height - len(lines))]
        if len(self._rows) != height or (self._rows and len(self._rows[0]) != width):
            self._rows = [_cells(line, width) for line in lines]
            self.refresh()
        else:
            for y, line in enumerate(lines):
                if line != self._lines[y]:
                    old, self._rows[y] = self._rows[y], _cells(line, width)
                    if end := _changed_up_to(old, self._rows[y]):
                        self.refresh(Region(0, y, end, 1))
        self._lines = lines

    def render_line(self, y: int) -> Strip:
        runs: list[list[str]] = []
        for char, style in self._rows[y] if y < len(self._rows) else ():
            # A space can take any style but reverse, and joining a run saves an escape sequence.
            if runs and (runs[-1][1] == style or (char == " " and "reverse" not in style + runs[-1][1])):
                runs[-1][0] += char
            else:
                runs.append([char, style])
        return Strip([Segment(text, _style(style or "none")) for text, style in runs])
