"""Documents drawn by rich. Users' text goes in as `Text`, so it is never read as markup."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderableType
from rich.segment import Segment
from rich.style import Style
from rich.text import Text

from masslab.calc.forms import document
from masslab.calc.forms.document import Block, Cell, Document, Medium, cell_words, for_reading
from masslab.calc.forms.plots import chart_lines
from masslab.calc.forms.words import Words
from masslab.io.documents.columns import bands, gap_for, row_lines
from masslab.io.documents.language import Language
from masslab.io.documents.wrapping import wrapped

_BOLD, _LABEL = Style(bold=True), Style(color="cyan")


class _Wrapped(Text):
    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterable[Segment]:
        return Text("\n".join(wrapped(self.plain, options.max_width)), self.style).__rich_console__(console, options)


@dataclass(frozen=True)
class _Heading:
    text: str
    dash: str

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        *first, last = wrapped(self.text, options.max_width - 2)
        for line in first:
            yield from (Segment(line, _BOLD), Segment.line())
        rule = self.dash * (options.max_width - cell_len(last) - 1)
        yield from (Segment(last, _BOLD), Segment(f" {rule}"), Segment.line())


@dataclass(frozen=True)
class _Table:
    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    dash: str

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        for band, widths in enumerate(bands(self.head, self.rows, self.align, options.max_width)):
            gap = gap_for(widths, options.max_width)
            if band:
                yield Segment.line()
            if any(self.head):
                for cells in row_lines(self.head, widths, self.align, gap):
                    yield from (Segment("".join(cells).rstrip(), _BOLD), Segment.line())
                yield from (Segment((" " * gap).join(self.dash * each for each in widths.values())), Segment.line())
            for row in self.rows:
                for cells in row_lines(row, widths, self.align, gap):
                    yield from (Segment("".join(cells).rstrip()), Segment.line())


@dataclass(frozen=True)
class _Fields:
    pairs: Sequence[tuple[str, str]]
    columns: int

    def _rows(self, columns: int) -> list[list[str]]:
        texts = [text for pair in self.pairs for text in pair]
        texts += [""] * (-len(texts) % (2 * columns))
        return [texts[start : start + 2 * columns] for start in range(0, len(texts), 2 * columns)]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        """In fewer columns, rather than wrapped in many."""
        width, columns = options.max_width, self.columns
        while (
            columns > 1
            and sum(max(map(cell_len, each)) + 2 for each in zip(*self._rows(columns), strict=True)) > width + 2
        ):
            columns -= 1
        rows, align = self._rows(columns), "ll" * columns
        for widths in bands([""] * len(align), rows, align, width - len(align) + 1):
            for row in rows:
                for cells in row_lines(row, widths, align, 2):
                    yield from (Segment(cell, None if place % 2 else _LABEL) for place, cell in enumerate(cells))
                    yield Segment.line()


@dataclass(frozen=True)
class _Chart:
    chart: document.Chart
    language: Language

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        for line in chart_lines(self.chart, options.max_width):
            yield from (Segment(self.language.say(line)), Segment.line())


def _said(cell: Cell, language: Language) -> str:
    return "".join(char for char in language.say(cell_words(cell)) if char >= " " or char == "\n")


def _text(cell: Cell, language: Language, style: str = "") -> Text:
    return _Wrapped(_said(cell, language), style)


def _table(table: document.Table, language: Language, dash: str) -> _Table:
    head, *rows = ([_said(cell, language) for cell in row] for row in (table.head, *table.rows))
    return _Table(head, rows, table.align, dash)


def _fields(pairs: Sequence[tuple[Words, Cell]], columns: int, language: Language) -> _Fields:
    return _Fields([(_said(label, language), _said(cell, language)) for label, cell in pairs], columns)


def renderables(blocks: Sequence[Block], language: Language) -> Iterator[RenderableType]:
    line = "-" if language.ascii else "─"
    for block in for_reading(blocks, Medium.TERMINAL):
        match block:
            case document.Heading(text) | document.Part(text):
                yield _Heading(_said(text, language), line)
            case document.Paragraph(text, strong):
                yield _text(text, language, "bold" if strong else "")
            case document.Fields(pairs, columns):
                yield _fields(pairs, columns, language)
            case document.Table():
                yield _table(block, language, line)
            case document.Drawing(lines):
                yield from (Text(language.say(drawn), overflow="fold") for drawn in lines)
            case document.Chart():
                yield from (_text(block.title, language, "bold"), _Chart(block, language))
            case document.Cover(lab, pairs, signatures, dates):
                yield from (Text(language.say(name), "bold") for name in lab)
                yield from (_text(remark, language, "bold") for remark in block.remarks)
                yield _fields([*pairs, *signatures.roles, *dates], 1, language)


def document_renderables(whole: Document, language: Language) -> Iterator[RenderableType]:
    language = language.with_terms(whole.terms) if whole.terms else language
    for line in (whole.title, whole.lab, whole.number, *whole.watermarks):
        if line:
            yield _text(line, language, "bold")
    yield from renderables(whole.blocks, language)
