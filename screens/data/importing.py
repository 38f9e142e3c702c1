"""One import on screen: the file, each question that it raises, and the preview."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from rich.cells import cell_len

from masslab.calc.forms.fields import Choice
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.io.exchange.cells.grid import Grid, Place, column_letters
from masslab.io.exchange.cells.vocabulary import DIVISIONS, printable
from masslab.io.exchange.grids import READ_SUFFIXES
from masslab.io.exchange.headings import Column, Heading
from masslab.io.exchange.imports import Import, Report, preview_blocks, store_import
from masslab.io.exchange.spreadsheets.model import UNIT, Layout
from masslab.io.exchange.spreadsheets.questions import Answers, QuestionError, place_words
from masslab.io.exchange.spreadsheets.roles import AUTOMATIC, Role, roles_of, unit_in_heading, usual_units
from masslab.io.exchange.tables import SeveralSheetsError
from masslab.io.station.draft import Draft
from masslab.screens.data.dialogs import Preview, ask_input
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask, Item, Menu, Progress
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import CURRENT, GOOD, LABEL, STRONG, Line, Span, fitted, paragraph_lines
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.navigation import open_record
from masslab.screens.sheets import flow
from masslab.screens.sheets.sheet import Sheet

Planner = Callable[[Path, str, Report, Answers], Import]
"""From a file and the name of its sheet."""

_ROWS_ABOVE, _ROWS_BELOW, _WIDEST_CELL, _PLACES_NAMED = 3, 2, 18, 8


def _excerpt(grid: Grid, place: Place, say: Callable[[Words], str], width: int) -> list[Line]:
    """The rows around a place, so that a question can be answered where no spreadsheet program is at hand."""
    row = place.row or min(grid.rows, default=1)
    numbers = range(max(1, row - _ROWS_ABOVE), row + _ROWS_BELOW + 1)
    count = max(len(grid.rows.get(number, ())) for number in numbers)
    texts = {(number, c): say(printable(grid.text(number, c))) for number in numbers for c in range(count)}
    widths = [min(_WIDEST_CELL, max(2, *(cell_len(texts[number, c]) for number in numbers))) for c in range(count)]
    margin, columns = len(str(numbers[-1])) + 2, list(range(count))
    while columns and margin + sum(widths[column] + 2 for column in columns) > width:
        columns.pop(0 if columns[-1] <= (place.column or 0) else -1)
    lines: list[Line] = [[Span(" " * margin + "".join(f"  {column_letters(c):<{widths[c]}}" for c in columns), LABEL)]]
    for number in numbers:
        line = [Span(f"{'>' if number == place.row else ' '}{number:>{margin - 1}}", LABEL)]
        for column in columns:
            style = CURRENT if place.covers(Place(number, column)) else ""
            line += [Span("  "), Span(fitted(texts[number, column], widths[column]), style)]
        lines.append(line)
    return lines


class Question(Menu):
    """A menu under what it is about. It stays until an answer has been given in full."""

    stays = True

    def __init__(
        self, desk: Desk, title: Words, text: Words, place: Place, grid: Grid | None, items: Sequence[Item]
    ) -> None:
        super().__init__(desk, title, items)
        self._text, self._place, self._grid = text, place, grid

    def body(self, width: int, height: int) -> Sequence[Line]:
        lines = [*paragraph_lines(self.say(self._text), width, STRONG), []]
        if self._grid and self._place != Place(None, None):
            lines += [*_excerpt(self._grid, self._place, self.say, width), []]
        return [*lines, *super().body(width, max(3, height - len(lines)))]


class _ImportPreview(Preview):
    def __init__(self, importing: "Importing", planned: Import) -> None:
        super().__init__(importing.desk, importing.title, preview_blocks(planned), partial(importing.store, planned))
        self._actions = [Action(keys.EDIT, tr("Say what a column is"), partial(importing.ask_column, planned.columns))]


@dataclass
class Importing:
    desk: Desk
    title: Words
    about: Words
    layout: Layout
    plan: Planner
    draft: Draft | None = None
    path: Path = field(default_factory=Path)
    sheet: str = ""
    answers: Answers = field(default_factory=Answers)
    depth: int = 0  # of the screen from which it began

    def begin(self) -> None:
        self.depth = len(self.desk.screens)
        ask_input(self.desk, self.title, self.about, READ_SUFFIXES, self._afresh)

    def _afresh(self, path: Path, sheet: str = "") -> None:
        """In a mended file the rows may have moved, so no answer is kept."""
        self.path, self.sheet, self.answers = path, sheet, Answers()
        self._read()

    def _read(self) -> None:
        def work(report: Report) -> Import | InputError:
            try:
                planned = self.plan(self.path, self.sheet, report, self.answers)
            except InputError as error:
                return error
            report(1, 1)
            return planned

        while len(self.desk.screens) > self.depth:
            self.desk.close()
        self.desk.open(Progress(self.desk, self.title, work, self._show))

    def _show(self, planned: Import | InputError) -> None:
        desk = self.desk
        if isinstance(planned, SeveralSheetsError):
            items = [Item(printable(name), partial(self._afresh, self.path, name)) for name in planned.names]
            desk.open(Menu(desk, tr("Which sheet?"), items))
        elif isinstance(planned, QuestionError):
            text = joined([self.path.name, planned.message], ": ")
            desk.open(Question(desk, self.title, text, planned.places[0], self.answers.sheet, self._ways_out(planned)))
        elif isinstance(planned, InputError):  # back to the question, for when the file has been mended
            self.begin()
            desk.top.fail(joined([self.path.name, planned.message], ": "))
        elif planned.adds_anything:
            desk.open(_ImportPreview(self, planned))
        else:
            desk.open(Viewer(desk, self.title, preview_blocks(planned)))

    def _ways_out(self, question: QuestionError) -> list[Item]:
        """A stray Enter takes the first, which decides nothing."""
        items = [Item(tr("The file is mended: read it again"), partial(self._afresh, self.path, self.sheet))]
        if question.columns:
            items.append(Item(tr("Say what a column is"), partial(self.ask_column, question.columns)))
        if question.states:
            label = tr("State it for the whole file: {name}", name=question.states.title)
            items.append(Item(label, partial(self._ask_value, question.states)))
        if question.accept:
            label = tr("Go on: {answer}", answer=question.accept)
            items.append(Item(label, partial(self._answer, self.answers.settle, question)))
        for places in question.leave_out:
            named = [*map(place_words, places[:_PLACES_NAMED]), *(["…"] if places[_PLACES_NAMED:] else [])]
            label = tr("Leave out: {places}", places=joined(named, "; "))
            items.append(Item(label, partial(self._answer, self.answers.ignored.update, places)))
        return items

    def _answer(self, give: Callable[..., object], *answer: object) -> None:
        give(*answer)
        self._read()

    def _ask(self, text: Words, place: Place | None, items: Sequence[Item]) -> None:
        self.desk.open(Question(self.desk, self.title, text, place or Place(None, None), self.answers.sheet, items))

    def ask_column(self, headings: Sequence[Heading]) -> None:
        placed = [(heading, heading.place) for heading in headings if heading.place]
        if len(placed) == 1:
            return self._ask_role(*placed[0])
        items = [
            Item(
                place_words(place, heading.text),
                partial(self._ask_role, heading, place),
                remark=Role(heading.column, heading.basis).words(heading.unit),
            )
            for heading, place in placed
        ]
        return self._ask(tr("Which column?"), placed[0][1]._replace(column=None), items)

    def _ask_role(self, heading: Heading, place: Place) -> None:
        items = [Item(role.words(), partial(self._ask_unit, heading, place, role)) for role in roles_of(self.layout)]
        if heading.told:
            items.append(Item(tr("Forget what was said of it"), partial(self._tell, place, AUTOMATIC)))
        text = tr(
            "What is {column}? The answer is kept for the next file with these headings.",
            column=place_words(place, heading.text),
        )
        self._ask(text, place, items)

    def _ask_unit(self, heading: Heading, place: Place, role: Role) -> None:
        if not role.column.has_unit or unit_in_heading(heading, role.column):
            return self._tell(place, role.name)
        items = [
            Item(_unit_words(unit), partial(self._tell, place, f"{role.name}:{unit}"))
            for unit in usual_units(role.column)
        ]
        items.append(Item(tr("As the file says elsewhere"), partial(self._tell, place, role.name)))
        return self._ask(tr("In which unit are its bare numbers?"), place, items)

    def _tell(self, place: Place, role: str) -> None:
        self._answer(self.answers.columns.update, {place: role})

    def _ask_value(self, column: Column) -> None:
        def state(text: str) -> None:
            self._answer(self.answers.values.update, {column.key: cleaned(column.kind, text, "")})

        options = dict(column.kind.options) if isinstance(column.kind, Choice) else {}
        if column is UNIT:
            options = {unit: _unit_words(unit) for unit in usual_units(self.layout.columns[0])}
        if options:
            self._ask(column.title, None, [Item(label, partial(state, name)) for name, label in options.items()])
        else:
            self.desk.open(Ask(self.desk, self.title, column.title, state))

    def store(self, planned: Import) -> None:
        desk, draft = self.desk, self.draft
        store_import(desk.station, planned, draft)
        desk.close()
        if draft is None and len(planned.changes) == 1:
            open_record(desk, planned.changes[0].record.id)
        elif draft and isinstance(desk.top, Sheet):
            desk.top.move_to(flow.resume_key(draft.evaluation))
        names = (change.record.summary.subject or change.record.id for change in planned.changes if change.entries)
        desk.top.tell(tr("Imported: {ids}", ids=joined(names)), GOOD)


def _unit_words(unit: str) -> Words:
    return tr("scale divisions") if unit == DIVISIONS else pretty_unit(unit)
