"""What stops an import, and the answers that let it go on."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, Words, symbols, tr
from masslab.io.exchange.cells.grid import MOST_ROWS, Grid, Place, column_letters
from masslab.io.exchange.cells.vocabulary import printable
from masslab.io.exchange.headings import Column, Heading


def place_words(place: Place, heading: str = "") -> Words:
    if place.column is None:
        return tr("row {row}", row=place.row) if place.row else tr("your answer")
    column: Words = column_letters(place.column)
    if heading:
        column = symbols("{letters} ({heading})", letters=column, heading=printable(heading))
    if place.row is None:
        return tr("column {column}", column=column)
    return tr("row {row}, column {column}", row=place.row, column=column)


class QuestionError(InputError):
    """The file can be imported once it is mended, or once one of the ways out is taken."""

    def __init__(
        self,
        place: Place,
        cause: Words,
        *,
        heading: str = "",
        accept: Words = "",
        leave_out: Iterable[Sequence[Place]] = (),
        columns: Sequence[Heading] = (),
        states: Column | None = None,
        alike: Sequence[Place] = (),
        names_place: bool = False,  # the cause does so itself
    ) -> None:
        placed = tr("{place}: {cause}", place=place_words(place, heading), cause=cause)
        super().__init__(cause if names_place else placed)
        self.accept = accept  # what it means to read the place as it stands; empty if that cannot be done
        self.places = [place, *alike]  # that one acceptance settles
        self.leave_out = [list(places) for places in leave_out]  # each is one way out
        self.columns = [column for column in columns if column.place]  # it may help to say what one of these is
        self.states = states  # it may help to state this value
        self.kind = cause if isinstance(cause, str) else cause.template


@dataclass
class Answers:
    ignored: set[Place] = field(default_factory=set)
    accepted: set[Place] = field(default_factory=set)  # whatever the question
    settled: set[tuple[Place, str]] = field(default_factory=set)  # for one kind of question
    columns: dict[Place, str] = field(default_factory=dict)  # such as `correction:mg`, by column or heading cell
    values: dict[str, str] = field(default_factory=dict)  # for the whole file, such as its basis
    sheet: Grid | None = None  # that the questions are about, once it has been found

    def settle(self, question: QuestionError) -> None:
        self.settled |= {(place, question.kind) for place in question.places}

    def accepts(self, place: Place, kind: str) -> bool:
        return (place, kind) in self.settled or _is_among(place, self.accepted)

    def ignores(self, place: Place) -> bool:
        return _is_among(place, self.ignored)


def _is_among(place: Place, places: set[Place]) -> bool:
    return not places.isdisjoint((place, Place(place.row, None), Place(None, place.column)))


def places_in(text: str) -> list[Place]:
    """`C5`, `7`, `7-9` or `D`, with commas between them."""
    places = []
    for part in narrow(text).upper().replace(" ", "").split(","):
        rows = re.fullmatch(r"([1-9][0-9]{0,6})-([1-9][0-9]{0,6})", part)
        cell = re.fullmatch(r"([A-Z]{0,2})([1-9][0-9]{0,6})?", part)
        if rows and 0 <= int(rows[2]) - int(rows[1]) <= MOST_ROWS:
            places += [Place(row, None) for row in range(int(rows[1]), int(rows[2]) + 1)]
        elif cell and part:
            column = sum((ord(letter) - ord("A") + 1) * 26**power for power, letter in enumerate(cell[1][::-1])) - 1
            places.append(Place(int(cell[2]) if cell[2] else None, column if cell[1] else None))
        else:
            raise InputError(tr("“{text}” is not a cell, row or column such as C5, 7 or D", text=printable(part)))
    return places


@dataclass
class Account:
    """What has become of a sheet's cells so far."""

    answers: Answers
    taken: set[Place] = field(default_factory=set)  # read, or known to be decoration
    notes: list[Words] = field(default_factory=list)
    _noted: set[Words] = field(default_factory=set)

    def note(self, words: Words) -> None:
        if words not in self._noted:
            self._noted.add(words)
            self.notes.append(words)

    def ask(self, question: QuestionError) -> None:
        """Returns only if it has been answered, and then the preview says so."""
        if not (question.accept and all(self.answers.accepts(place, question.kind) for place in question.places)):
            raise question
        self.note(tr("{question}. Answered: {answer}", question=question.message, answer=question.accept))
