"""The one widget. Textual paints it whole when it must; otherwise only what changed goes to the terminal."""

from collections.abc import Sequence

from rich.segment import Segment
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from masslab.screens.kit.lines import Line
from masslab.tui.painting import Cells, changes, runs_of, screen_cells, style_named


class Display(Widget):
    def __init__(self) -> None:
        super().__init__()
        self._rows: list[Cells] = []
        self._painted = False  # the terminal shows `_rows`

    def show(self, lines: Sequence[Line], width: int, height: int) -> str:
        """What to send to the terminal. Empty where that is left to Textual."""
        old, self._rows = self._rows, screen_cells(lines, width, height)
        same_size = len(old) == height and all(len(row) == width for row in old)
        if self._painted and same_size and not self.app.is_headless:
            return changes(old, self._rows, colour=not self.app.no_color)
        self._painted = False
        self.refresh()
        return ""

    def render_lines(self, crop: Region) -> list[Strip]:
        """Never from Textual's cache of lines, which does not know what was sent past it."""
        self._painted = self._painted or crop.height >= len(self._rows)
        return [self.render_line(y).crop_extend(crop.x, crop.right, None) for y in crop.line_range]

    def render_line(self, y: int) -> Strip:
        runs = runs_of(self._rows[y]) if y < len(self._rows) else []
        return Strip([Segment(text, style_named(style, not self.app.no_color)) for text, style in runs])
