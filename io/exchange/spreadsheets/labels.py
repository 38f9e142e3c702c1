"""Values that stand outside a table with their labels: `Class | E2`, `Class: E2`, or a row of labels over values."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

from masslab.calc.forms.fields import Field, fold
from masslab.calc.forms.words import InputError, tr
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.cells.grid import Grid, Place
from masslab.io.exchange.headings import Heading
from masslab.io.exchange.spreadsheets.model import Cell, Layout
from masslab.io.exchange.spreadsheets.questions import Account

Margins = Mapping[int, Mapping[int, str]]
"""The cells that no table has taken, by row and column."""

_VAGUE = ("date", "日期", "name", "名称", "set", "证书")  # under a table, these belong to a signature
_LIKE_A_VALUE = re.compile(
    r"[0-9]|(公司|厂|所|院|局|站|中心|室|学|ltd\.?|inc\.?|gmbh|co\.|institute|laboratory)$", re.IGNORECASE
)


def _is_label(text: str, layout: Layout) -> bool:
    has_colon = re.match(r"[^:：0-9]+[:：]", text) is not None
    heading = layout.heading(text)
    is_heading = heading is not None and len(text) > 1 and not heading.basis
    return has_colon or is_heading or layout.label(text) is not None or vocabulary.is_other_label(text)


def _cell(grid: Grid, place: Place, heading: Heading) -> Cell:
    assert place.row is not None and place.column is not None
    text, content = grid.text(place.row, place.column), grid.contents.get(place)
    if content and content.shown and type(heading.column.kind) is Field:
        return Cell(content.shown, place, heading)
    return Cell(text, place, heading, content.fault if content else "", day_zero=grid.day_zero)


def _fits(cell: Cell) -> bool:
    """Whether text that does not touch its label can be that label's value."""
    if type(cell.heading.column.kind) is Field:
        return _LIKE_A_VALUE.search(cell.text) is not None
    try:
        cell.value()
    except InputError:
        return vocabulary.is_figure(cell.text)
    return cell.key != "class" or re.search("[0-9等级]", cell.text) is not None


def _value_place(grid: Grid, margins: Margins, label: Place, heading: Heading, layout: Layout) -> Place | None:
    assert label.row is not None and label.column is not None
    texts = margins[label.row]
    following = next((column for column in texts if column > label.column), None)
    if following is not None:
        place, text = Place(label.row, following), texts[following]
        touches = all(grid.anchors.get(Place(label.row, c)) == label for c in range(label.column + 1, following))
        after = next((texts[column] for column in texts if column > following), "")
        stands_alone = not after or _is_label(after, layout)
        # A customer called 某某单位 looks like a label, but no value follows it.
        is_name = touches and stands_alone and heading.column.key == "customer" and text.endswith("单位")
        if is_name and not layout.label(text):
            return place
        if not _is_label(text, layout):  # but it may be one that is not known: two signs of three must speak for it
            return place if touches + stands_alone + _fits(_cell(grid, place, heading)) >= 2 else None
    below = margins.get(label.row + 1, {})
    over_values = len(texts) > 1 and all(_is_label(text, layout) for text in texts.values())
    if over_values and label.column in below and not any(_is_label(text, layout) for text in below.values()):
        return Place(label.row + 1, label.column)
    return None


def _pairs_in(text: str, layout: Layout) -> list[tuple[Heading, str]]:
    """Of `Class: E2   Certificate: C-1` in one cell. Empty unless every label in it is one that is read."""
    pairs = []
    for piece in re.split(
        r"(?:\n|\s{2,}|\u3000|[;；]|\s(?=[^\x00-\x7f]+[:：]))\s*(?=[^:：0-9\s][^:：0-9]*[:：])", text
    ):
        heading, (_, *value) = layout.label(piece), re.split(r"[:：]", piece, maxsplit=1)
        if heading and value and value[0].strip():
            pairs.append((heading, value[0].strip()))
    return pairs


def labelled_cells(grid: Grid, margins: Margins, layout: Layout, account: Account, last_row: int) -> Iterator[Cell]:
    """`last_row` is the last one of data. A label without a value is decoration."""
    for row, texts in margins.items():
        for column, text in texts.items():
            label = Place(row, column)
            if label in account.taken:
                continue
            pairs, heading = _pairs_in(text, layout), layout.label(text)
            cells = [Cell(value, label, each, day_zero=grid.day_zero) for each, value in pairs]
            if heading and not pairs and not re.search(r"[:：]\s*\S", text):
                place = _value_place(grid, margins, label, heading, layout)
                cells = [_cell(grid, place, heading)] if place else []
                if not place:
                    account.taken.add(label)
            cells = [cell for cell in cells if row < last_row or fold(cell.heading.text) not in _VAGUE]
            if cells and max(len(pairs), 1) >= len(re.findall(r"[^0-9][:：]", text)):
                account.taken.add(label)
            for cell in cells:
                account.taken |= {cell.place} - {label}
                if (content := grid.contents.get(cell.place)) and content.struck:
                    account.ask(cell.error(tr("is struck out"), tr("it is read all the same")))
                if not vocabulary.is_nothing(cell.text):
                    yield replace(cell, text=re.sub(r"^[kK] *[=＝] *", "", cell.text)) if cell.key == "k" else cell
