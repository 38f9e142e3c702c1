"""Blocks laid out on A4 pages, as marks. It is done before drawing, so that every page knows the total."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from masslab.calc.forms import document
from masslab.calc.forms.document import Block, Document, Medium, for_reading
from masslab.calc.forms.words import Words, tr
from masslab.io.documents.pdf_charts import chart_strip
from masslab.io.documents.pdf_cover import cover_strip
from masslab.io.documents.pdf_marks import Line, Mark, Pen, Spacing, Strip, leading, rule
from masslab.io.documents.pdf_pages import DENSE, USUAL, paginated, placed
from masslab.io.documents.pdf_tables import field_strips, table_strips
from masslab.io.documents.pdf_text import Typesetter, on_one_line, stacked
from masslab.io.documents.pdf_wires import wire_strips

_TOP_MM, _BOTTOM_MM = 23.0, 19.0

Placed = tuple[float, Sequence[Mark]]
"""Marks, after the height on the page from which they count."""


def _sections(whole: Document) -> Iterator[list[Block]]:
    """Each begins a page."""
    section: list[Block] = []
    blocks = list(for_reading(whole.blocks, Medium.PDF))
    if not blocks or not isinstance(blocks[0], document.Cover | document.Part):
        blocks.insert(0, document.Part(whole.title))
    for block in blocks:
        if section and (isinstance(block, document.Part | document.Cover) or isinstance(section[0], document.Cover)):
            yield section
            section = []
        if section and isinstance(section[-1], document.Heading) and isinstance(block, document.Heading):
            section.pop()  # nothing came under it
        section.append(block)
    yield section[:-1] if isinstance(section[-1], document.Heading) else section


class Layout:
    def __init__(self, whole: Document, text: Typesetter, report: Callable[[int, int], None]) -> None:
        self.page_mm = (297.0, 210.0) if whole.landscape else (210.0, 297.0)
        self.margin_mm = 15.0 if whole.dense else 18.0
        self.pages: list[list[Placed]] = []
        self._whole, self._pen = whole, Pen(text, self.page_mm[0] - 2 * self.margin_mm)
        room_mm, sections, covers = self.page_mm[1] - _TOP_MM - _BOTTOM_MM, list(_sections(whole)), set()
        for done, section in enumerate(sections):
            report(done, 2 * len(sections))  # the drawing is the other half
            if section and isinstance(section[0], document.Cover):
                covers.add(len(self.pages))
                pages = [[cover_strip(self._pen, section[0], whole, room_mm)]]
            else:
                pages = paginated(partial(self._strips, section), DENSE if whole.dense else USUAL, room_mm)
            self.pages += [[(_TOP_MM + y, strip.marks) for y, strip in placed(page)] for page in pages]
        for place, page in enumerate(self.pages):
            page.insert(0, (0.0, [] if place in covers else self._page_head()))
            page.append((0.0, self._page_foot(place + 1)))

    def _strips(self, blocks: Sequence[Block], spacing: Spacing) -> list[Strip]:
        strips: list[Strip] = []
        for block in blocks:
            own = self._strips_of(block, spacing)
            if own and strips and strips[-1].opens:
                own[0].gap = spacing.gap_mm / 2
            if strips and isinstance(block, document.Signatures | document.EndMark):
                strips[-1].keep = True
            strips += own
        return strips

    def _strips_of(self, block: Block, spacing: Spacing) -> list[Strip]:
        pen = self._pen
        match block:
            case document.Heading(words):
                heading = self._text(words, spacing.body_pt + 1, 1.7 * spacing.gap_mm, bold=True)
                heading.keep = heading.opens = True
                return [heading]
            case document.Part(title):
                return self._title(title)
            case document.Paragraph(words, strong):
                size_pt = spacing.body_pt if strong else (spacing.body_pt + spacing.table_pt) / 2
                return [self._text(stacked(pen.text.say(words)), size_pt, spacing.gap_mm * 0.6, bold=strong)]
            case document.EndMark():
                mark = f"——  {on_one_line(pen.text.say(tr('Nothing follows')))}  ——"
                return [self._text(mark, spacing.body_pt, 1.5 * spacing.gap_mm, "c")]
            case document.Fields():
                return field_strips(pen, block, spacing)
            case document.Table():
                return table_strips(pen, block, spacing)
            case document.Chart():
                return [chart_strip(pen, block, spacing)]
            case document.Wires():
                return wire_strips(pen, block, spacing)
            case document.Signatures():
                return [self._signatures(block, spacing)]
        return []

    def _text(self, words: Words, size_pt: float, gap: float, align: str = "l", *, bold: bool = False) -> Strip:
        lines = self._pen.lines(words, size_pt, self._pen.width)
        marks = self._pen.put(lines, 0, 0, self._pen.width, size_pt, align, bold=bold)
        return Strip(len(lines) * leading(size_pt), marks, gap)

    def _title(self, title: Words) -> list[Strip]:
        first, *others = stacked(self._pen.text.say(title)).split("\n")
        strips = [
            self._text(line, 10 if place else 15, 0, "c", bold=True) for place, line in enumerate((first, *others))
        ]
        strips[-1].height += 1.5
        for strip in strips:
            strip.keep = True
        return strips

    def _signatures(self, block: document.Signatures, spacing: Spacing) -> Strip:
        pen, size_pt, marks = self._pen, spacing.body_pt, list[Mark]()
        width = (pen.width + 5) / len(block.roles)
        labels = [pen.text.wrap(stacked(pen.text.say(role)), size_pt, width * 0.5) for role, _ in block.roles]
        height = line_y = max(10.0, max(map(len, labels)) * leading(size_pt) + 1)
        for place, (label, (_, name)) in enumerate(zip(labels, block.roles, strict=True)):
            x = place * width
            start = x + max(pen.text.width_mm(line, size_pt) for line in label) + 2
            room = x + width - 5 - start
            names = pen.lines(name, 8, room)
            marks += pen.put(label, x, line_y - len(label) * leading(size_pt), width, size_pt)
            marks += [rule(start, line_y, room), *pen.put(names, start, line_y + 0.5, room, 8, "c")]
            height = max(height, line_y + 0.5 + len(names) * leading(8))
        return Strip(height, marks, spacing.gap_mm)

    def _in_margin(self, words: Words, baseline: float, side: str, share: float, *, bold: bool = False) -> Line:
        """On one line, which takes at most that share of the width."""
        text, width = on_one_line(self._pen.text.say(words)).replace("\n", "  "), self._pen.width
        size_pt = min(8.5, 8.5 * share * width / max(self._pen.text.width_mm(text, 8.5), 1))
        slack = width - self._pen.text.width_mm(text, size_pt)
        return Line({"l": 0, "c": slack / 2, "r": slack}[side], baseline, text, size_pt, bold)

    def _page_head(self) -> list[Mark]:
        whole = self._whole
        number = self._in_margin(whole.numbered_as or whole.number, 16, "r", 0.54)
        lab = self._in_margin(whole.lab, 16, "l", number.x / self._pen.width - 0.03)
        return [lab, number, rule(0, 18, self._pen.width, 0.4)]

    def _page_foot(self, number: int) -> list[Mark]:
        baseline, count = self.page_mm[1] - 11, tr("Page {page} of {pages}", page=number, pages=len(self.pages))
        watermarks = zip("lr", self._whole.watermarks, strict=False)
        return [
            self._in_margin(count, baseline, "c", 0.36),
            *(self._in_margin(words, baseline, side, 0.3, bold=True) for side, words in watermarks),
        ]
