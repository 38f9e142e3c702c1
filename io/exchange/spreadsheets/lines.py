"""What each row under a heading is: data, a total, a form's spare row, or text that is not part of the table."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from masslab.calc.forms.fields import Number
from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.words import InputError, tr
from masslab.calc.rules.materials import MATERIAL_ALIASES, MATERIALS
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.headings import Heading
from masslab.io.exchange.spreadsheets.model import LEFT_OUT, ROW_NUMBER, UNIT, UNKNOWN, Layout
from masslab.io.exchange.spreadsheets.questions import Account, QuestionError
from masslab.io.exchange.spreadsheets.view import View

AS_A_ROW = tr("it is a row of the table like the others")
_MARK = re.compile(r"(?=.*[0-9])[A-Za-z0-9*#. -]{1,16}|[A-Za-z*]{1,3}")
_BARE_NUMBER = re.compile(r"[+-]?[0-9.,]+")
_NO_HEADING = Heading(UNKNOWN, "")


class Kind(Enum):
    DATA = auto()
    TOTAL = auto()
    SPARE = auto()  # nothing but what the form came with, such as the row's number
    SEQUEL = auto()  # more remarks on the row above, whose cells are merged with it
    TEXT = auto()


@dataclass(frozen=True)
class Block:
    """One table's part of the sheet."""

    view: View
    layout: Layout
    account: Account
    headings: Mapping[int, Heading]
    rows: range
    columns: range

    def heading(self, column: int) -> Heading:
        return self.headings.get(column, _NO_HEADING)

    def texts(self, row: int) -> dict[int, str]:
        return {column: text for column, text in self.view.filled(row).items() if column in self.columns}

    def source(self, row: int, column: int) -> int:
        """The row that holds this cell's value: its own, unless it is merged with one above."""
        top, left = self.view.anchor(row, column)
        return top if left == column and top in self.rows else row

    def ask_row(self, row: int, question: QuestionError) -> None:
        question.leave_out.append([self.view.place(row, None)])
        self.account.ask(question)


def kind_of(block: Block, row: int) -> Kind:
    view, layout = block.view, block.layout
    texts = {column: text for column, text in block.texts(row).items() if not vocabulary.is_nothing(text)}
    read = {column: text for column, text in texts.items() if layout.reads(block.heading(column).column)}
    required = [column for column, heading in block.headings.items() if layout.requires(heading)]
    figures = [c for c in read if isinstance(block.heading(c).column.kind, Number) and view.is_figure(row, c)]
    if any(block.heading(column).column.key == "key" for column in read):
        return Kind.DATA if any(column in read for column in required) else Kind.SPARE
    if _is_total(block, row, texts, figures, required):
        return Kind.TOTAL
    if texts and (_begins_with_a_label(block, row, texts, required) or _heads_a_range(block, row, texts)):
        return Kind.TEXT
    if any(column in figures or vocabulary.DITTO.fullmatch(texts.get(column, "")) for column in required):
        return Kind.DATA
    if not layout.ordered and any(block.source(row, column) != row for column in required):
        return _merged_kind(block, row, texts, read)
    given = {c: text for c, text in read.items() if block.heading(c).column.key not in (UNIT.key, "load")}
    marks = (text for column, text in given.items() if block.heading(column).column.key == "id")
    if figures or any(_MARK.fullmatch(vocabulary.plain(mark)) and not vocabulary.any_unit(mark) for mark in marks):
        return Kind.DATA
    materials = (text for column, text in given.items() if block.heading(column).column.key == "material")
    if any(column in given for column in required) and any(
        text in (*MATERIALS, *MATERIAL_ALIASES) for text in materials
    ):
        return Kind.DATA
    return Kind.SPARE if all(_comes_with_the_form(block, row, c, text) for c, text in texts.items()) else Kind.TEXT


def _heads_a_range(block: Block, row: int, texts: Mapping[int, str]) -> bool:
    """`1 g ~ 500 g` on its own, over a weight that lies in that range and has figures."""
    below = [block.heading(column).column for column in block.texts(row + 1)]
    if len(texts) != 1 or not any(each.on_a_basis and block.layout.reads(each) for each in below):
        return False
    [(column, text)] = texts.items()
    try:
        ends_mg = [parse_quantity(end, MASS) for end in re.split("[~至–—-]| to ", vocabulary.plain(text))]
        next_mg = parse_quantity(block.view.text(row + 1, column), MASS)
    except InputError:
        return False
    return len(ends_mg) == 2 and min(ends_mg) <= next_mg <= max(ends_mg)


def _comes_with_the_form(block: Block, row: int, column: int, text: str) -> bool:
    heading = block.heading(column)
    if heading.column is UNIT:
        return bool(vocabulary.any_unit(text) or re.fullmatch(vocabulary.PIECES, text))
    if heading.column.key == "load":
        return block.layout.heading(text) is not None
    if heading.column is LEFT_OUT or heading.column in block.layout.unused:
        return block.view.is_figure(row, column)
    is_first = column == min(block.headings) and heading.column is UNKNOWN and not heading.text
    return (heading.column is ROW_NUMBER or is_first) and vocabulary.is_ordinal(text)


def _is_total(block: Block, row: int, texts: Mapping[int, str], figures: list[int], required: list[int]) -> bool:
    view = block.view
    sums = [column for column in texts if view.content(row, column).is_total]
    if sums and all(column in sums or column not in figures for column in required):
        return True
    if {"name", "id", "nominal"} <= {block.heading(column).column.key for column in texts}:  # whatever its set's name
        return False
    if any(vocabulary.is_total(text) for column, text in texts.items() if column < min(figures, default=column + 1)):
        return True
    beside = [text for column, text in view.filled(row).items() if column < block.columns.start]
    if figures and any(map(vocabulary.is_total, beside)):
        cause = tr("stands beside the total of another table, so it may be a total too")
        place = view.place(row, figures[0])
        own = [view.place(row, column) for column in texts]
        block.account.ask(QuestionError(place, cause, accept=AS_A_ROW, leave_out=[own]))
    return False


def _begins_with_a_label(block: Block, row: int, texts: Mapping[int, str], required: list[int]) -> bool:
    """As `Temperature | 20.1` does. Where marks or names belong, such a word may be one of those."""
    column, text = next(iter(texts.items()))
    if block.view.is_figure(row, column) or text.endswith("砝码"):
        return False
    if not (
        block.layout.label(text) or vocabulary.is_other_label(text) or re.match(r"(注|备注|说明|note)", text.lower())
    ):
        return False
    kind = block.heading(column).column
    if column not in block.headings or kind is ROW_NUMBER or isinstance(kind.kind, Number) or kind.key == "load":
        return True
    values = [vocabulary.plain(texts.get(each, "")) for each in required]
    if text.endswith((":", "：")) or not any(_BARE_NUMBER.fullmatch(v) or vocabulary.AMOUNT.match(v) for v in values):
        return True
    if len(text) > 1 and len(texts) == 2:
        cause = tr("“{text}” looks like a label, not like a row of the table", text=vocabulary.printable(text))
        block.ask_row(row, QuestionError(block.view.place(row, column), cause, accept=AS_A_ROW))
    return False


def _merged_kind(block: Block, row: int, texts: Mapping[int, str], read: Mapping[int, str]) -> Kind:
    """Its nominal value is merged with the one above: it is another weight if it has a mark of its own."""
    if any(block.heading(column).column.key in ("id", "serial") for column in read):
        return Kind.DATA
    own = [column for column in texts if column in read or block.heading(column).column is ROW_NUMBER]
    if not own:
        return Kind.SEQUEL
    cause = tr("shares its nominal value with the row above and has no mark: is it another weight, or the same?")
    block.ask_row(row, QuestionError(block.view.place(row, own[0]), cause, accept=tr("it is another weight")))
    return Kind.DATA
