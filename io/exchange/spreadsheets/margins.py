"""Whatever no table has taken: titles, labelled values, sub-headings, notes, signatures and comments."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from masslab.calc.forms.words import Words, tr
from masslab.calc.rules.materials import MATERIAL_ALIASES, MATERIALS
from masslab.io.exchange.cells import vocabulary
from masslab.io.exchange.cells.grid import Grid, Place
from masslab.io.exchange.cells.harmless import is_harmless, is_organisation
from masslab.io.exchange.headings import Heading
from masslab.io.exchange.spreadsheets import sentences
from masslab.io.exchange.spreadsheets.labels import Margins, labelled_cells
from masslab.io.exchange.spreadsheets.model import UNIT, UNKNOWN, Cell, Layout, Table
from masslab.io.exchange.spreadsheets.questions import QuestionError, place_words
from masslab.io.exchange.spreadsheets.sentences import UnitSaid
from masslab.io.exchange.spreadsheets.units import own_unit
from masslab.io.exchange.spreadsheets.unread import CHANGES_NOTHING

_ONLY_A_FIGURE = re.compile(rf"#[A-Z/0]+[!?]?|[+±-]? *(?:[0-9.,]+(?:[eE][+-]?[0-9]+)?%?|{vocabulary.AMOUNT.pattern})|=")
_DOTTED_DATE = re.compile(r"20[0-9]{2}\.[0-9]{1,2}\.[0-9]{1,2}")
_CLASS = re.compile(r"(?<![A-Za-z])[EFM][1-3](?![0-9])|[一二三]等|grade ?[123]", re.IGNORECASE)
_OTHER_COVERAGE = re.compile(
    r"σ|sigma|standard deviation|(?:包含|覆盖|置信|扩展)(?:因子|系数)|coverage factor|\bk\b|\b(?:99|68|90)[.0-9]* ?%"
)
_OTHER_BASIS = re.compile(
    r"(?:physical|absolute|apparent|real) (?:mass|value)|in air\b|buoyancy|(?:绝对|物理|真实|表观)质量|空气中|浮力",
    re.IGNORECASE,
)
_GRADE_1 = re.compile(r"一等|(?<![EFM])1 ?等|grade ?1", re.IGNORECASE)


@dataclass
class MarginReader:
    grid: Grid
    layout: Layout
    table: Table
    first_row: int  # of the first heading
    last_row: int  # of data
    units: list[tuple[Cell, UnitSaid]] = field(default_factory=list)
    loose_units: dict[str, QuestionError] = field(default_factory=dict)  # in a title, and said of no column

    def _left_over(self) -> Margins:
        taken, rows = self.table.account.taken, self.grid.rows.items()
        left = {row: {c: t for c, t in enumerate(cells) if t and Place(row, c) not in taken} for row, cells in rows}
        return {row: texts for row, texts in left.items() if texts}

    def read(self) -> None:
        account = self.table.account
        self.table.above += labelled_cells(self.grid, self._left_over(), self.layout, account, self.last_row)
        margins = self._left_over()
        for row, texts in margins.items():
            self._check_figures(margins, row)
            idle, stated = sentences.idle_values(texts, margins.get(row - 1, {})), self._statements
            for phrase in self._phrases(row, texts):
                self.table.remarks.append(phrase)
                self._read_phrase(phrase)
                if phrase.place.column not in idle:
                    self._check_understood(phrase)
            text = vocabulary.printable(" ".join(texts.values()), 120)
            if self._statements > stated:
                account.note(tr("Row {row} is read as a note: {text}", row=row, text=text))
            else:
                account.note(tr("Row {row} is left out: {text}", row=row, text=text))
        for place, text in self.grid.comments.items():
            self._read_comment(place, text)

    @property
    def _statements(self) -> int:
        return len(self.units) + len(self.table.above)

    def _check_understood(self, phrase: Cell) -> None:
        words = vocabulary.plain(phrase.text)
        is_title = self._stands_as_a_title(phrase) and not sentences.is_a_note(words, self.layout)
        nominals = (cell for row in self.table.rows for cell in row if cell.key == "nominal")
        if sentences.is_a_size(words) and all(map(own_unit, nominals)):
            return
        hinted = [key.split()[0] for key, question in self.table.hints.items() if phrase.place in question.places]
        is_answered = any(key in self.table.account.answers.values for key in hinted)
        if not (
            is_title
            or is_answered
            or (self.layout.label(words) and len(words) < 40)
            or sentences.is_understood(words, self.layout)
        ):
            self.table.account.ask(self._question(phrase, next(iter(hinted), "")))

    def _stands_as_a_title(self, phrase: Cell) -> bool:
        """Above the first table, again on a later page, or as the heading of an empty column."""
        return phrase.row < self.first_row or phrase.text in self._titles

    @cached_property
    def _titles(self) -> set[str]:
        above = {text for row, cells in self.grid.rows.items() if row < self.first_row for text in cells}
        return above | {part for heading in self.table.headings for part in heading.parts}

    def _phrases(self, row: int, texts: Mapping[int, str]) -> list[Cell]:
        """A label goes together with the figure, unit or name after it."""
        phrases: list[Cell] = []
        for column, text in texts.items():
            before = phrases[-1].text if phrases else ""
            is_value = vocabulary.is_figure(text) or vocabulary.any_unit(text) or before.endswith((":", "："))
            if (content := self.grid.contents.get(Place(row, column))) and content.struck:
                self._ask(
                    Cell(text, Place(row, column), Heading(UNKNOWN, "")), if_it=vocabulary.could_change_a_figure(text)
                )
            elif before and not vocabulary.any_unit(before) and is_value:
                phrases[-1] = replace(phrases[-1], text=f"{before} {text}")
            else:
                phrases.append(Cell(text, Place(row, column), Heading(UNKNOWN, ""), line=Place(row, None)))
        return phrases

    def _is_label(self, text: str) -> bool:
        heading = self.layout.heading(text)
        if heading and (not self.layout.reads(heading.column) or "砝码" in text or "weight" in text.lower()):
            return True
        return vocabulary.is_other_label(text)

    def _stray_figures(self, texts: Mapping[int, str]) -> list[int]:
        """Those that no known label explains."""
        stray, label = [], ""
        for column, text in texts.items():
            if not _ONLY_A_FIGURE.fullmatch(vocabulary.plain(text)) or _DOTTED_DATE.fullmatch(text):
                label = label if vocabulary.any_unit(text) else text
            elif not (self._is_label(label) or re.search(r"(?i)数量|quantity|qty|[k年月第共] *[=＝]?$", label)):
                stray.append(column)
        return stray

    def _check_figures(self, margins: Margins, row: int) -> None:
        texts = margins[row]
        stray = self._stray_figures(texts)
        over = margins.get(row - 1, {})
        stray = [column for column in stray if not self._is_label(over.get(column, ""))]
        if row < self.first_row:  # a title block has figures of its own, but they stand singly after their labels
            below = self._stray_figures(margins.get(row + 1, {}))
            stray = [column for column in stray if column == min(texts) or column + 1 in stray or column in below]
        if stray:
            cell = Cell(texts[stray[0]], Place(row, stray[0]), Heading(UNKNOWN, ""))
            cause = tr(
                "the figure “{text}” belongs to no table that was recognised", text=vocabulary.printable(cell.text)
            )
            rows = [row]
            while self._stray_figures(margins.get(rows[-1] + 1, {})):
                rows.append(rows[-1] + 1)
            is_beside = any(
                Place(row, column) in self.table.account.taken for column in range(len(self.grid.rows[row]))
            )
            cells = [Place(each, column) for each in rows for column in self._stray_figures(margins[each])]
            raise QuestionError(
                cell.place, cause, leave_out=[cells if is_beside else [Place(each, None) for each in rows]]
            )

    def _question(self, phrase: Cell, key: str = "") -> QuestionError:
        cause = tr("the remark “{text}” could change a figure", text=vocabulary.printable(phrase.text))
        states = next((column for column in (*self.layout.above, UNIT) if column.key == key), None)
        return QuestionError(phrase.place, cause, accept=CHANGES_NOTHING, states=states)

    def _ask(self, phrase: Cell, *, if_it: object = True) -> None:
        if if_it:
            self.table.account.ask(self._question(phrase))

    def _read_phrase(self, phrase: Cell) -> None:
        words = vocabulary.plain(phrase.text)
        self._state("basis", sentences.bases_said(words), phrase)
        self._state("k", sentences.coverages_said(words), phrase)
        if _OTHER_COVERAGE.search(words):
            self.table.hints.setdefault("k", self._question(phrase, "k"))
        if _OTHER_BASIS.search(words):
            self.table.hints.setdefault("basis", self._question(phrase, "basis"))
        if _GRADE_1.search(words):  # whose corrections are in vacuum
            self.table.hints.setdefault("class", self._question(phrase, "basis"))
        for said in sentences.units_said(words, self.layout):
            if said.is_clear:
                self.units.append((phrase, said))
            elif not is_organisation(words):
                self.table.hints.setdefault(f"unit {said.unit}", self._question(phrase, "unit"))
                if not (self.layout.ordered or sentences.has_idle_label(words)):
                    self.loose_units.setdefault(said.unit, self._question(phrase))
        self._ask(phrase, if_it=sentences.has_unreadable_unit(words, self.layout))
        if vocabulary.is_other_label(re.split("[ :]", words)[0]):
            return
        if (count := vocabulary.COUNT.search(words)) and not self.layout.ordered:
            self.table.counts.append(replace(phrase, text=count[count.lastindex or 0]))
        self._ask(phrase, if_it=sentences.could_matter(words, self.layout) or self._describes_some_rows(phrase, words))

    def _describes_some_rows(self, phrase: Cell, words: str) -> bool:
        """A sub-heading that gives the rows under it a class or a material, or a weight that is not laid out as one."""
        if self.layout.ordered or phrase.row <= self.first_row:
            return False
        has_material = any(name in words.lower() for name in (*MATERIALS, *MATERIAL_ALIASES))
        is_note = re.match(r"注|备注|说明|note|.*(组|~|至|-| to )", words, re.IGNORECASE)
        is_inside = phrase.row < self.last_row
        is_weight = vocabulary.AMOUNT.search(words) and not is_note and phrase.row <= self.last_row + 1
        return bool(
            is_weight
            or (
                is_inside
                and (
                    has_material
                    or _CLASS.search(words)
                    or vocabulary.VOID.search(words)
                    or vocabulary.EARLIER.search(words)
                )
            )
        )

    def _state(self, key: str, values: Sequence[str], phrase: Cell) -> None:
        column = next((column for column in self.layout.above if column.key == key), None)
        if column is None or not values:
            return
        words = vocabulary.plain(phrase.text)
        if sentences.holds_in_part(words) or (len(values) > 1 and key == "k") or re.match(r"[*①②③]", phrase.text):
            if key not in self.table.account.answers.values:
                self.table.account.ask(self._question(phrase, key))
        elif len(values) > 1 or vocabulary.AMOUNT.search(sentences.without_the_air(words)):
            self.table.hints.setdefault(key, self._question(phrase, key))
        else:
            self.table.above.append(Cell(values[0], phrase.place, Heading(column, "")))

    def _read_comment(self, place: Place, text: str) -> None:
        account = self.table.account
        if account.answers.ignores(place):
            return
        said = re.sub(r"^[^\n:：]{1,20}[:：]\n", "", text)  # after its author's name
        shown = vocabulary.printable(said)
        if vocabulary.could_change_a_figure(said) or not is_harmless(said):
            cause: Words = tr("the comment “{text}” could change a figure", text=shown)
            account.ask(QuestionError(place, cause, accept=CHANGES_NOTHING))
        elif shown:
            account.note(tr("A comment is left out, {place}: {text}", place=place_words(place), text=shown))
