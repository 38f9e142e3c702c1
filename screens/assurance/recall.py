"""Recall: from a piece of equipment to the documents that rest on it."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Document
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.read.members import heaviest_first, mark_of, members_of
from masslab.calc.recall.moves import Effects
from masslab.calc.recall.uses import Recall
from masslab.io.documents.language import Language
from masslab.io.exchange.workbooks import Tab, write_tabs
from masslab.io.station.printing import file_name
from masslab.io.station.recall.moves import effects_of
from masslab.io.station.recall.uses import entries_called, recall, recalled_entries
from masslab.screens.data.dialogs import ask_output
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask, Item, Menu, Progress
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD, STRONG, WARNING, Line, paragraph_lines, rule_line
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.navigation import open_certificate
from masslab.screens.sheets.printing import print_in_background

TITLE, EFFECT = tr("Recall"), tr("Effect of its new values")


def _output_actions(desk: Desk, title: Words, found: Recall | Effects) -> list[Action]:
    stem = file_name(f"recall-{found.name}-{desk.station.today()}").removesuffix(".pdf")

    def write(path: Path) -> None:
        write_tabs(path, [Tab(*sheet) for sheet in found.sheets()], desk.language)
        desk.top.tell(tr("Written to {path}", path=str(path)), GOOD)

    def print_it() -> None:
        whole = Document(joined([title, found.name], ": "), found.blocks(), desk.station.today(), dense=True)
        print_in_background(desk, whole, stem + "-effect" * isinstance(found, Effects), Language(desk.language.code))

    export = partial(ask_output, desk, title, tr("A name that ends in .csv gives a CSV file."), f"{stem}.xlsx", write)
    return [Action(keys.DATA, tr("Export"), export), Action(keys.PRINT, tr("Print"), print_it)]


class Uses(Listing):
    help = tr(
        "Every document that rests on it, with those that were replaced or voided, and those whose standard was "
        "itself certified here against it. Enter shows a document. Nothing issued is altered."
    )
    head = (tr("Date"), tr("Certificate"), tr("Customer"), tr("Serial number"), tr("Status"))
    empty = tr("No document rests on it.")

    def __init__(self, desk: Desk, name: str, weight: str, found: Recall) -> None:
        super().__init__(desk)
        self._name, self._weight, self._found, self._uses = name, weight, found, list(found.uses)
        self._by_customer = False
        entries = (entry for entry, _ in entries_called(desk.station, name))
        self._set = next((entry for entry in entries if entry.procedure == "standard-set"), None)

    def title(self) -> Words:
        return joined([TITLE, self._found.name], ": ")

    def count(self) -> int:
        return len(self._uses)

    def cells(self, position: int) -> Sequence[Words]:
        use = self._uses[position]
        return [use.issued_on, use.number, use.customer, use.serial, use.state_words]

    def choose(self, position: int) -> None:
        open_certificate(self.desk, self._uses[position].id)

    def _sort(self) -> None:
        self._by_customer, self.cursor = not self._by_customer, 0
        self._uses = sorted(self._found.uses, key=lambda use: use.customer if self._by_customer else "")

    def _offer_weights(self, entry: Worksheet) -> None:
        def show(mark: str) -> None:
            self.desk.close()
            open_uses(self.desk, self._name, mark)

        marks = [mark_of(entry, key) for key in heaviest_first(members_of(entry, "weight"))]
        items = [Item(tr("The whole set"), partial(show, "")), *(Item(mark, partial(show, mark)) for mark in marks)]
        self.desk.open(Menu(self.desk, self.title(), items))

    def actions(self) -> list[Action]:
        export, printing = _output_actions(self.desk, TITLE, self._found)
        order = Action(keys.OPERATOR, tr("By date") if self._by_customer else tr("By customer"), self._sort)
        if self._set is None:
            return [export, order, printing]
        weights = Action(keys.EDIT, tr("One weight"), partial(self._offer_weights, self._set))
        moves = Action(keys.VERIFY, tr("New values"), partial(_open_moves, self.desk, self._name, self._weight))
        return [export, weights, moves, order, printing]

    def panel(self, width: int) -> Sequence[Line]:
        how = self._uses[min(self.cursor, len(self._uses) - 1)].how if self._uses else ""
        said = [(self._found.summary, STRONG), (self._found.warning, WARNING), (how, "")]
        lines = [line for words, style in said if words for line in paragraph_lines(self.say(words), width, style)]
        return [rule_line("", width, self.desk.dash), *lines]


def open_uses(desk: Desk, name: str, weight: str) -> None:
    work = partial(recall, desk.station, name, weight)
    desk.open(Progress(desk, TITLE, work, lambda found: desk.open(Uses(desk, name, weight, found))))


def _open_moves(desk: Desk, name: str, weight: str) -> None:
    def show(found: Effects) -> None:
        desk.open(
            Viewer(desk, joined([EFFECT, found.name], ": "), found.blocks(), _output_actions(desk, EFFECT, found))
        )

    desk.open(Progress(desk, EFFECT, partial(effects_of, desk.station, name, weight), show))


def open_moves(desk: Desk, name: str) -> None:
    _open_moves(desk, name, "")


def open_recall(desk: Desk) -> None:
    items = [
        Item(entry.text("name"), partial(open_uses, desk, entry.record.id, ""), remark=CATALOGUE[entry.procedure].title)
        for entry in recalled_entries(desk.station)
        if entry.record
    ]
    ask = Ask(desk, TITLE, tr("Its name, as the records have it"), lambda name: open_uses(desk, name, ""))
    menu = Menu(
        desk,
        tr("Recall: which certificates rest on it?"),
        [*items, Item(tr("Type another ..."), partial(desk.open, ask))],
    )
    menu.stays = True
    desk.open(menu)
