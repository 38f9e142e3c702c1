"""A sheet as its table runs: down as usual, or turned if the headings stand in the first column."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.cells.grid import Content, Grid, Place
from masslab.io.exchange.spreadsheets.model import Layout

_PLAIN = Content("")


@dataclass(frozen=True)
class View:
    grid: Grid
    rows: Mapping[int, Sequence[str]]
    turned: bool = False

    def place(self, row: int | None, column: int | None) -> Place:
        """On the sheet itself."""
        if not self.turned:
            return Place(row, column)
        return Place(None if column is None else column + 1, None if row is None else row - 1)

    def text(self, row: int, column: int) -> str:
        cells = self.rows.get(row, ())
        return cells[column] if 0 <= column < len(cells) else ""

    def filled(self, row: int) -> dict[int, str]:
        return {column: text for column, text in enumerate(self.rows.get(row, ())) if text}

    def content(self, row: int, column: int) -> Content:
        return self.grid.contents.get(self.place(row, column), _PLAIN)

    def anchor(self, row: int, column: int) -> tuple[int, int]:
        """The cell that it is merged into, or else itself."""
        anchor = self.grid.anchors.get(self.place(row, column))
        if anchor is None or anchor.row is None or anchor.column is None:
            return row, column
        return (anchor.column + 1, anchor.row - 1) if self.turned else (anchor.row, anchor.column)

    def is_figure(self, row: int, column: int) -> bool:
        """A cell without a value counts, since it stands for one."""
        return vocabulary.is_figure(self.text(row, column)) or bool(self.content(row, column).fault)


def upright(grid: Grid) -> View:
    return View(grid, grid.rows)


def turned(grid: Grid, layout: Layout) -> View | None:
    """Of the runs of rows that each begin with a heading. Tables that are stacked then stand side by side."""
    runs = _runs_across(upright(grid), layout)
    numbers = {row for run in islice(runs, 1 if layout.ordered else None) for row in run}
    if not numbers:
        return None
    lines = (
        [grid.text(row, column) if row in numbers else "" for row in range(1, max(numbers) + 1)]
        for column in range(max(len(grid.rows[row]) for row in numbers))
    )
    return View(grid, {number: cells for number, cells in enumerate(lines, 1) if any(cells)}, turned=True)


def _runs_across(straight: View, layout: Layout) -> Iterator[range]:
    """Those in which figures follow a heading at which a table turns."""
    rows, end = straight.rows, 0

    def starts_a_line(row: int) -> bool:
        texts = list(straight.filled(row).values())
        return len(texts) > 1 and layout.heading(texts[0]) is not None

    def numbers_the_lines(row: int) -> bool:
        texts = list(straight.filled(row).values())[1:]
        return bool(texts) and all(vocabulary.split_ordinal(text)[0] for text in texts)

    for row in rows:
        first, *rest = straight.filled(row)
        if len(rest) > 2 and not layout.ordered and vocabulary.any_unit(straight.text(row, rest[0])):
            del rest[0]
        if row < end or not (rest and all(straight.is_figure(row, each) for each in rest[:2])):
            continue
        heading = layout.heading(straight.text(row, first))
        if heading is None or heading.column.key not in layout.turns_at or (len(rest) < 2 and not layout.ordered):
            continue
        top = bottom = row
        while starts_a_line(top - 1) and len(rows[top - 1]) >= len(rows[row]):
            top -= 1
        while starts_a_line(bottom + 1):
            bottom += 1
        if layout.ordered and heading.column.key != "reading":  # loads down the side, under a row of headings or none
            if (rest[0] in straight.filled(row - 1) or top < row) and not numbers_the_lines(row - 1):
                return
            # A title block that names the standard and the test weight has fewer.
            if sum(straight.is_figure(number, rest[0]) for number in range(row, bottom + 1)) < 3:
                continue
            top = row - 1 if numbers_the_lines(row - 1) else row
        if len(rest) > 1 or top < bottom:
            yield range(top, end := bottom + 1)
