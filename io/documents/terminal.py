"""Documents drawn by rich. Users' text goes in as `Text`, so it is never read as markup."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

from rich import box
from rich.cells import cell_len
from rich.console import Console, ConsoleOptions, RenderableType
from rich.rule import Rule
from rich.segment import Segment
from rich.table import Table as RichTable
from rich.text import Text

from masslab.calc.forms import document
from masslab.calc.forms.document import Block, Cell, Document, Medium, cell_words, for_reading
from masslab.calc.forms.words import Words
from masslab.io.documents.language import Language
from masslab.io.documents.wrapping import wrapped

_JUSTIFY: dict[str, Literal["left", "center", "right"]] = {"l": "left", "c": "center", "r": "right"}


class _Wrapped(Text):
    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterable[Segment]:
        return Text("\n".join(wrapped(self.plain, options.max_width)), self.style).__rich_console__(console, options)


def _text(cell: Cell, language: Language, style: str = "") -> Text:
    return _Wrapped(language.say(cell_words(cell)), style)


def _table(table: document.Table, language: Language) -> RichTable:
    blank, rule = "    \n", " -  \n" if language.ascii else " ─  \n"
    frame = box.Box(blank * 2 + rule + blank * 5, ascii=language.ascii)  # a rule under the heading, and no more
    drawn = RichTable(box=frame, show_edge=False, padding=0, header_style="bold")
    rows = [[_text(cell, language) for cell in row] for row in table.rows]
    for column, (head, align) in enumerate(zip(table.head, table.align, strict=True)):
        # Text gives way before a number is broken.
        widest = max((cell_len(row[column].plain) for row in rows), default=0)
        least = widest if align == "r" and widest <= 18 else None
        drawn.add_column(_text(head, language), justify=_JUSTIFY[align], overflow="fold", min_width=least)
    for row in rows:
        drawn.add_row(*row)
    return drawn


def _fields(pairs: Sequence[tuple[Words, Cell]], columns: int, language: Language) -> RichTable:
    grid = RichTable.grid(padding=(0, 2))
    for _ in range(columns):
        grid.add_column(style="cyan", overflow="fold")
        grid.add_column(overflow="fold")
    for start in range(0, len(pairs), columns):
        grid.add_row(*(_text(cell, language) for pair in pairs[start : start + columns] for cell in pair))
    return grid


def renderables(blocks: Sequence[Block], language: Language) -> Iterator[RenderableType]:
    line = "-" if language.ascii else "─"
    for block in for_reading(blocks, Medium.TERMINAL):
        match block:
            case document.Heading(text) | document.Part(text):
                yield Rule(_text(text, language, "bold"), characters=line, align="left", style="none")
            case document.Paragraph(text, strong):
                yield _text(text, language, "bold" if strong else "")
            case document.Fields(pairs, columns):
                yield _fields(pairs, columns, language)
            case document.Table():
                yield _table(block, language)
            case document.Drawing(lines):
                yield from (Text(language.say(drawn), no_wrap=True, overflow="crop") for drawn in lines)
            case document.Cover(lab, pairs, signatures, dates):
                yield from (Text(language.say(name), "bold") for name in lab)
                yield _fields([*pairs, *signatures.roles, *dates], 1, language)


def document_renderables(whole: Document, language: Language) -> Iterator[RenderableType]:
    for line in (whole.title, whole.lab, whole.number, *whole.watermarks):
        if line:
            yield _text(line, language, "bold")
    yield from renderables(whole.blocks, language)
