"""Where a sheet's tables are: the rows of each heading, and the columns of each table under it."""

import re
from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from masslab.calc.forms.fields import fold
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.headings import Heading, without_qualifiers
from masslab.io.exchange.spreadsheets.model import ROW_NUMBER, UNIT, UNKNOWN, Layout
from masslab.io.exchange.spreadsheets.roles import Teller
from masslab.io.exchange.spreadsheets.stacks import qualifier_in, read_stack
from masslab.io.exchange.spreadsheets.view import View

_MOST_HEADING_ROWS = 4
_DIGITS = str.maketrans("一二三四五六七八九", "123456789")
_LONGEST_GROUP = 16  # longer text over several columns is a title


@dataclass(frozen=True)
class Band:
    """A heading of one row or more."""

    top: int
    bottom: int
    headings: dict[int, Heading]  # by column, with none missing between the first and the last


def _figures(view: View, row: int, layout: Layout) -> list[int]:
    """A heading such as `20 °C volume` is no figure."""
    return [c for c, text in view.filled(row).items() if view.is_figure(row, c) and not layout.heading(text)]


def _is_heading_part(text: str, layout: Layout) -> bool:
    return qualifier_in(text) is not None or layout.heading(text) is not None


def _is_tied(view: View, upper: int) -> bool:
    """A cell is merged with the one under it, and is not a label down the side of the whole table."""
    width = max(len(view.rows.get(row, ())) for row in range(upper - 2, upper + 2))
    tops = ((view.anchor(upper + 1, column), column) for column in range(width))
    return any(top[0] <= upper and view.anchor(upper + 3, column) != top for top, column in tops)


def _heads_a_load(view: View, upper: int, layout: Layout) -> bool:
    """Then the row under it is one of data, even if its reading is missing."""
    below = {column: layout.heading(text) for column, text in view.filled(upper + 1).items()}
    loads = [column for column, heading in below.items() if heading and heading.column.key in layout.loads]
    over = layout.heading(view.text(upper, loads[0])) if len(loads) == 1 else None
    return over is not None and over.column.key == "load"


def _goes_on_below(view: View, row: int, layout: Layout) -> bool:
    texts, figures = view.filled(row + 1), _figures(view, row + 1, layout)
    if figures:
        numbers = [texts[column] for column in figures]
        counted = len(numbers) > 1 and numbers[:2] == ["1", "2"] and all(map(str.isdigit, numbers))
        return counted and layout.ordered and view.anchor(row, figures[1]) == (row, figures[0])
    if not texts:
        return False
    if _heads_a_load(view, row, layout):
        return False
    if len(texts) == 1 and "组" in next(iter(texts.values())):  # a sub-heading
        return False
    return _is_tied(view, row) or all(_is_heading_part(text, layout) for text in texts.values())


def _goes_on_above(view: View, row: int, layout: Layout) -> bool:
    texts, lower = view.filled(row - 1), view.filled(row)
    if not texts or not lower or _heads_a_load(view, row - 1, layout):
        return False
    if _is_tied(view, row - 1) and not _figures(view, row - 1, layout):
        return True
    for column, text in texts.items():
        heading = layout.heading(text)
        is_label = layout.label(text) or vocabulary.is_other_label(text)
        if heading and heading.column is UNIT:
            return False
        if ":" in vocabulary.plain(text) or (is_label and column in lower and not without_qualifiers(text)[1]):
            return False
    if any(vocabulary.EARLIER.search(text) and len(text) <= _LONGEST_GROUP for text in texts.values()):
        return True
    if all(vocabulary.any_unit(text) for text in texts.values()):
        return len(texts) > 1 or not layout.ordered
    spanning = all(view.anchor(row - 1, column + 1) == (row - 1, column) for column in texts)
    if len(texts) == 1:
        [(column, text)] = texts.items()
        return spanning and column > min(lower) and len(text) <= _LONGEST_GROUP
    return spanning or all(_is_heading_part(text, layout) for text in texts.values())


def _stacks(view: View, top: int, bottom: int, layout: Layout) -> dict[int, list[str]]:
    filled = [column for row in range(top, bottom + 1) for column in view.filled(row)]
    stacks: dict[int, list[str]] = {column: [] for column in range(min(filled), max(filled) + 1)}
    for row in range(top, bottom + 1):
        group = ""  # a CSV file has lost its merging, so a group's name stands only over its first column
        for column, stack in stacks.items():
            anchor = view.anchor(row, column)
            text, below = view.text(*anchor), view.text(row + 1, column) if row < bottom else ""
            is_named = bool(below) and qualifier_in(below) is None
            if text:
                is_merged = anchor != (row, column) or view.anchor(row, column + 1) == anchor
                group = text if is_named and not is_merged and (layout.ordered or not vocabulary.any_unit(text)) else ""
            elif not is_named:
                group = ""
            if text and anchor[0] == row and (anchor[1] == column or row < bottom or top < bottom):
                stack.append(text)
            elif not text and group and read_stack([group, below], layout).column is not UNKNOWN:
                stack.append(group)
    return stacks


def band_at(view: View, row: int, teller: Teller) -> Band:
    """The heading that this row is part of."""
    layout, top, bottom = teller.layout, row, row
    while bottom - top + 1 < _MOST_HEADING_ROWS and _goes_on_below(view, bottom, layout):
        bottom += 1
    while bottom - top + 1 < _MOST_HEADING_ROWS and _goes_on_above(view, top, layout):
        top -= 1
    stacks = _stacks(view, top, bottom, layout)
    below = [column for number in range(bottom + 1, bottom + 4) for column in view.filled(number)]
    columns = range(min([*stacks, *below]), max(stacks) + 1)
    if view.grid.sheet:  # in a CSV file, a cell beyond the headings is a sign of a stray comma
        columns = range(columns.start, max([*stacks, *below]) + 1)
    headings = [
        replace(read_stack(stacks.get(column, []), layout), place=view.place(top, column)) for column in columns
    ]
    return Band(top, bottom, dict(zip(columns, teller.told(headings), strict=True)))


def _has_figures(view: View, band: Band, numbers: Sequence[int], end: int, layout: Layout) -> bool:
    columns = [column for column, heading in band.headings.items() if layout.requires(heading)]
    rows = numbers[bisect(numbers, band.bottom) : bisect(numbers, end - 1)] if columns else []
    return any(view.is_figure(row, column) for row in rows for column in columns)


def find_bands(view: View, teller: Teller, *, even_empty: bool = False) -> list[Band]:
    """From the bottom up, so that a title block, or a title such as “Readings”, gives way to the heading under it."""
    layout, numbers = teller.layout, list(view.rows)
    bands: list[Band] = []
    end, figures_below = numbers[-1] + 1 if numbers else 0, even_empty
    for row in reversed(numbers):
        if row >= end:
            continue
        if _figures(view, row, layout):
            figures_below = True
            continue
        named = any(layout.requires(layout.heading(text)) for text in view.filled(row).values())
        named = named and not _heads_a_load(view, row - 1, layout)
        may_be_told = (teller.said or teller.remembered) and _figures(view, row + 1, layout)
        if figures_below and (named or may_be_told):
            band = band_at(view, row, teller)
            if (_has_figures(view, band, numbers, end, layout) and (named or _heads_its_figures(view, band))) or (
                even_empty and named
            ):
                bands.insert(0, band)
                end, figures_below = band.top, False
    return bands


def _heads_its_figures(view: View, band: Band) -> bool:
    """Unlike a sub-heading or a title, it has text over most of the cells under it."""
    below = view.filled(band.bottom + 1)
    headed = sum(bool(band.headings[column].text) for column in below if column in band.headings)
    return headed * 2 > len(below) and not any(vocabulary.is_other_label(text) for text in below.values())


def guess_band(view: View, teller: Teller) -> Band | None:
    """Where no heading is known: the widest row of text that has figures under it."""
    layout = teller.layout
    rows = [row for row in view.rows if _figures(view, row + 1, layout) and not _figures(view, row, layout)]
    return band_at(view, max(rows, key=lambda row: len(view.filled(row))), teller) if rows else None


def side_by_side(band: Band, layout: Layout) -> list[dict[int, Heading]]:
    """The tables under one heading. Another begins after an empty column, or where a column comes again."""
    anchors = [column for column, heading in band.headings.items() if layout.requires(heading)]
    starts = [min(band.headings)]
    for left, right in pairwise(anchors if not layout.ordered or _are_numbered_cycles(band, anchors) else ()):
        between = range(left + 1, right + 1)
        empty = (column + 1 for column in between if not band.headings[column].text)
        seen = [_identity(band.headings[column]) for column in range(starts[-1], left + 1)]
        again = (c for c in between if _identity(band.headings[c]) in seen or band.headings[c].column is ROW_NUMBER)
        is_alike = _name(band.headings[left]) == _name(band.headings[right])
        if start := next(empty, None) or (is_alike and next(again)):
            starts.append(start)
    spans: Sequence[tuple[int, int]] = list(pairwise([*starts, max(band.headings) + 1]))
    return [{column: band.headings[column] for column in range(start, end)} for start, end in spans]


def _are_numbered_cycles(band: Band, readings: Sequence[int]) -> bool:
    """Each column of readings has its own column of loads, under `Cycle 1`, `Cycle 2` and so on."""
    loads = [heading for heading in band.headings.values() if heading.column.key == "load"]
    numbers = [re.sub("[^0-9]", "", heading.parts[0].translate(_DIGITS)) for heading in loads if heading.parts]
    return numbers == [str(n + 1) for n in range(len(readings))]


def _identity(heading: Heading) -> str:
    return heading.column.key or fold(heading.text)


def _name(heading: Heading) -> str:
    """Without its unit or its group. 规格 beside 标称值 does not begin another table."""
    parts = [part for part in heading.parts if qualifier_in(part) is None and not vocabulary.is_ordinal(part)]
    return fold(vocabulary.UNIT_WORD.sub("", vocabulary.plain("".join(parts)))).strip(vocabulary.BRACKETS)
