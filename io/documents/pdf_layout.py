"""Blocks laid out on A4 pages, as marks. It is done before drawing, so that every page knows the total."""

from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import NamedTuple

from masslab.calc.forms import document
from masslab.calc.forms.document import Cell, Document, Medium, cell_words, for_reading
from masslab.calc.forms.words import Words, tr
from masslab.io.documents.pdf_text import MM_PER_PT, Typesetter

MARGIN_MM, TOP_MM, BOTTOM_MM = 18.0, 24.0, 20.0
_BODY_PT, _TABLE_PT, _LEADING, _PAD_MM = 9.5, 8.5, 1.35, 1.3
_INSET_MM = 8.0  # of a cover's fields


class Line(NamedTuple):
    x: float
    baseline: float
    text: str
    size_pt: float
    bold: bool = False


class Box(NamedTuple):
    """A rule if it has no height."""

    x: float
    y: float
    width: float
    height: float
    shaded: bool = False
    weight_mm: float = 0.15


Mark = Line | Box


def _leading(size_pt: float) -> float:
    return size_pt * MM_PER_PT * _LEADING


class Layout:
    def __init__(self, whole: Document, text: Typesetter, report: Callable[[int, int], None]) -> None:
        self.page_mm = (297.0, 210.0) if whole.landscape else (210.0, 297.0)
        self.pages: list[list[Mark]] = [[]]
        self._text, self._width, self._y = text, self.page_mm[0] - 2 * MARGIN_MM, TOP_MM
        self._closing_mm = 0.0  # of the lines that follow a table, and should not be left alone on the next page
        self._pending: document.Heading | None = None  # kept with whatever follows it
        blocks = list(for_reading(whole.blocks, Medium.PDF))
        if not blocks or not isinstance(blocks[0], document.Cover | document.Part):
            self._title(whole.title)
        for done, block in enumerate(blocks):
            report(done, 2 * len(blocks))  # the drawing is the other half
            closing = takewhile(lambda later: isinstance(later, document.Paragraph), blocks[done + 1 : done + 5])
            self._closing_mm = sum(_leading(_BODY_PT + 1) + 1.5 for _ in closing)
            self._block(block, whole)
        for number, page in enumerate(self.pages, 1):
            self._margins(page, number, whole)

    def _block(self, block: document.Block, whole: Document) -> None:
        match block:
            case document.Heading():
                self._pending = block
            case document.Part(title):
                self._new_page()
                self._title(title)
            case document.Paragraph(words, strong):
                for line in self._text.wrap(self._text.say(words), _BODY_PT + strong, self._width):
                    self._room(_leading(_BODY_PT + strong))
                    self._y += self._put([line], MARGIN_MM, self._y, self._width, _BODY_PT + strong, bold=strong)
                self._y += 1.5
            case document.Fields(pairs, columns):
                self._fields(pairs, columns)
            case document.Table():
                self._table(block)
            case document.Signatures():
                self._room(12)
                self._signatures(block)
            case document.Cover():
                self._cover(block, whole)

    def _put(
        self,
        lines: Sequence[str],
        x: float,
        y: float,
        width: float,
        size_pt: float,
        align: str = "l",
        *,
        bold: bool = False,
    ) -> float:
        for number, line in enumerate(lines):
            slack = 0 if align == "l" else width - self._text.width_mm(line, size_pt)
            baseline = y + (number + 0.78) * _leading(size_pt)
            if line:
                self.pages[-1].append(Line(x + slack / (2 if align == "c" else 1), baseline, line, size_pt, bold))
        return len(lines) * _leading(size_pt)

    def _lines(self, cell: Cell, size_pt: float, width: float) -> Sequence[str]:
        return self._text.wrap(self._text.say(cell_words(cell)), size_pt, width)

    def _centred(self, words: Words, size_pt: float, *, bold: bool = False) -> None:
        first, *rest = self._text.say(words).split("\n")
        for text, size in ((first, size_pt), *((other, max(9.0, size_pt * 0.62)) for other in rest)):
            self._y += self._put(
                self._text.wrap(text, size, self._width), MARGIN_MM, self._y, self._width, size, "c", bold=bold
            )

    def _title(self, title: Words) -> None:
        self._centred(title, 15, bold=True)
        self._y += 4

    def _new_page(self) -> None:
        if self.pages[-1]:
            self.pages.append([])
        self._y = TOP_MM

    def _room(self, height: float) -> bool:
        """Make room, and put a waiting heading above it. True if that took a new page."""
        heading = self._lines(self._pending.text, 10.5, self._width) if self._pending else []
        needed = height + (3 + len(heading) * _leading(10.5) if heading else 0)
        turned = self._y + needed > self.page_mm[1] - BOTTOM_MM
        if turned:
            self._new_page()
        if heading:
            self._y += 3 + self._put(heading, MARGIN_MM, self._y + 2, self._width, 10.5, bold=True)
            self._pending = None
        return turned

    def _row(
        self,
        cells: Sequence[Sequence[str]],
        widths: Sequence[float],
        align: str,
        shaded: Sequence[bool],
        size_pt: float,
    ) -> None:
        x, height = MARGIN_MM, _row_height(cells, size_pt)
        for lines, width, side, shade in zip(cells, widths, align, shaded, strict=True):
            self.pages[-1].append(Box(x, self._y, width, height, shade))
            top = self._y + (height - len(lines) * _leading(size_pt)) / 2
            self._put(lines, x + _PAD_MM, top, width - 2 * _PAD_MM, size_pt, side)
            x += width
        self._y += height

    def _wrapped(self, row: Sequence[Cell], widths: Sequence[float], size_pt: float) -> list[Sequence[str]]:
        return [self._lines(cell, size_pt, width - 2 * _PAD_MM) for cell, width in zip(row, widths, strict=True)]

    def _fields(self, pairs: Sequence[tuple[Words, Cell]], columns: int) -> None:
        label = 44.0 if columns == 1 else min(36.0, self._width / columns * 0.4)
        for start in range(0, len(pairs), columns):
            row = pairs[start : start + columns]
            widths = [label, self._width / columns - label] * len(row)
            widths[-1] += self._width - sum(widths)
            cells = self._wrapped([cell for pair in row for cell in pair], widths, _TABLE_PT)
            self._room(_row_height(cells, _TABLE_PT))
            self._row(cells, widths, "l" * len(widths), [True, False] * len(row), _TABLE_PT)
        self._y += 2

    def _column_widths(self, table: document.Table, size_pt: float) -> tuple[list[float], bool]:
        """And whether they fit with no number or word broken."""
        least, most = [], []
        for column, align in enumerate(table.align):
            head, *body = (self._text.say(cell_words(row[column])) for row in (table.head, *table.rows))
            widest = max(self._text.width_mm(text, size_pt) for text in body)
            word = max(self._text.longest_word_mm(text, size_pt) for text in (head, *body))
            if len(table.align) < 7:  # there is room to keep a short heading on one line
                word = max(word, min(self._text.width_mm(head, size_pt), 18))
            least.append(
                max(min(word, 40), widest if (align == "r" and widest < 45) or widest < 22 else 22) + 2 * _PAD_MM
            )
            most.append(max(least[-1], max(widest, self._text.width_mm(head, size_pt)) + 2 * _PAD_MM))
        if sum(most) <= self._width:
            return [width + (self._width - sum(most)) / len(most) for width in most], True
        if sum(least) >= self._width:
            return [width * self._width / sum(least) for width in least], False
        stretch = (self._width - sum(least)) / (sum(most) - sum(least))
        return [low + (high - low) * stretch for low, high in zip(least, most, strict=True)], True

    def _table(self, table: document.Table) -> None:
        for size_pt in (_TABLE_PT, 7.5, 6.5):
            widths, fits = self._column_widths(table, size_pt)
            if fits:
                break
        head, columns = self._wrapped(table.head, widths, size_pt), len(widths)
        rows = [self._wrapped(row, widths, size_pt) for row in table.rows]
        heights = [_row_height(cells, size_pt) for cells in rows]
        heights[-1] += self._closing_mm
        whole = len(rows) <= 12 and sum(heights) < self.page_mm[1] / 3
        self._room(_row_height(head, size_pt) + sum(heights if whole else heights[:2]))
        for number, cells in enumerate(rows):
            if number == 0 or self._room(heights[number]):
                self._row(head, widths, "c" * columns, [True] * columns, size_pt)
            self._row(cells, widths, table.align, [False] * columns, size_pt)
        self._y += 2

    def _signatures(self, block: document.Signatures, inset_mm: float = 0) -> None:
        width, self._y = (self._width + 5 - 2 * inset_mm) / len(block.roles), self._y + 7
        for place, (role, name) in enumerate(block.roles):
            x, label = MARGIN_MM + inset_mm + place * width, self._lines(role, _BODY_PT, width * 0.45)
            start = x + max(self._text.width_mm(line, _BODY_PT) for line in label) + 2
            self._put(label, x, self._y + 5 - len(label) * _leading(_BODY_PT), width, _BODY_PT)
            self.pages[-1].append(Box(start, self._y + 5, x + width - 5 - start, 0))
            room = x + width - 5 - start
            self._put(self._lines(name, 8, room), start, self._y + 5.5, room, 8, "c")
        self._y += 13

    def _ruled(self, pairs: Sequence[tuple[Words, Words]], size_pt: float, gap: float) -> None:
        """A cover's labels, each with its value on a rule."""
        x, label_width, value_width = MARGIN_MM + _INSET_MM, 48.0, self._width - 2 * _INSET_MM - 48
        for label, value in pairs:
            labels, values = self._lines(label, size_pt - 1, label_width - 2), self._lines(value, size_pt, value_width)
            self._y += max(len(labels) * _leading(size_pt - 1), len(values) * _leading(size_pt))
            self._put(labels, x, self._y - len(labels) * _leading(size_pt - 1), label_width, size_pt - 1)
            self._put(values, x + label_width, self._y - len(values) * _leading(size_pt), value_width, size_pt, "c")
            self.pages[-1].append(Box(x + label_width, self._y + 0.4, value_width, 0))
            self._y += gap

    def _cover(self, cover: document.Cover, whole: Document) -> None:
        """Set as large and as loose as will fit the page."""
        foot = [line for words in cover.footer for line in self._lines(words, 8, self._width)]
        foot_y = self.page_mm[1] - BOTTOM_MM - len(foot) * _leading(8)
        for size_pt, gap in ((12, 6.0), (11.5, 4.5), (11, 3.0), (10, 2.0), (9, 1.2), (8, 0.8), (6, 0.5)):
            self.pages[-1], self._y = [], TOP_MM + 1.5 * gap
            for place, name in enumerate(cover.lab):
                self._centred(name, 11 if place else size_pt + 7, bold=not place)
            self._y += 1.6 * gap
            self._centred(whole.title, 2 * size_pt + 2, bold=True)
            self._y += gap
            self._centred(tr("Certificate No. {number}", number=whole.number), size_pt - 1)
            self._y += 2 * gap
            self._ruled(cover.pairs, size_pt, gap)
            self._y += gap
            self._signatures(cover.signatures, _INSET_MM)
            self._put(self._lines(cover.seal, 9, 60), MARGIN_MM, self._y + gap, self._width - _INSET_MM, 9, "r")
            self._y += gap + 9
            self._ruled(cover.dates, size_pt, gap)
            if self._y <= foot_y - 2:
                break
        self.pages[-1].append(Box(MARGIN_MM, foot_y - 1.5, self._width, 0, weight_mm=0.4))
        self._put(foot, MARGIN_MM, foot_y, self._width, 8)
        self._y = self.page_mm[1]

    def _margins(self, page: list[Mark], number: int, whole: Document) -> None:
        def put(words: Words, y: float, side: str, room: float, *, bold: bool = False) -> None:
            text = self._text.say(words).replace("\n", "  ")
            size_pt = min(8.0, 8 * room / max(self._text.width_mm(text, 8), 1))
            slack = self._width - self._text.width_mm(text, size_pt)
            page.append(Line(MARGIN_MM + {"l": 0, "c": slack / 2, "r": slack}[side], y, text, size_pt, bold))

        bottom = self.page_mm[1] - BOTTOM_MM + 8
        put(whole.lab, 16, "l", self._width * 0.62)
        put(whole.number, 16, "r", self._width * 0.36)
        page.append(Box(MARGIN_MM, 18, self._width, 0, weight_mm=0.4))
        put(tr("Page {page} of {pages}", page=number, pages=len(self.pages)), bottom, "c", 60)
        for side, watermark in zip("lr", whole.watermarks, strict=False):
            put(watermark, bottom, side, 55, bold=True)


def _row_height(cells: Sequence[Sequence[str]], size_pt: float) -> float:
    return max(len(lines) for lines in cells) * _leading(size_pt) + 1.6
