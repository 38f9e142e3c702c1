"""Printing a document without holding up the screen."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from masslab.calc.forms.document import Document, Part
from masslab.calc.forms.words import Words, tr
from masslab.io.documents.language import Language
from masslab.io.exchange.places import usual_name
from masslab.io.station.printing import print_document
from masslab.screens.kit.dialogs import Item, Menu, Progress
from masslab.screens.kit.lines import GOOD
from masslab.screens.kit.screen import Desk

_PARTS_IN_PASSING = 3  # a document of more records shows its progress, and can be cancelled
LANGUAGES: Mapping[str, Words] = {"zh": tr("Chinese"), "en": tr("English"), "both": tr("Chinese and English")}


def choose_language(desk: Desk, then: Callable[[Language], object], title: Words = "") -> None:
    """The screen's own language comes first."""
    codes = sorted(LANGUAGES, key=lambda code: code != desk.language.code)
    desk.open(
        Menu(
            desk,
            title or tr("Language of the document"),
            [Item(LANGUAGES[c], partial(then, Language(c))) for c in codes],
        )
    )


def print_in_background(desk: Desk, whole: Document, stem: str, language: Language) -> None:
    def printed(path: Path) -> None:
        desk.top.tell(tr("Printed to {path}", path=str(path)), GOOD)

    work = partial(print_document, desk.station, whole, language, usual_name(stem, desk.language))
    if sum(isinstance(block, Part) for block in whole.blocks) > _PARTS_IN_PASSING:
        desk.open(Progress(desk, tr("Printing ..."), work, printed))
    else:
        desk.top.tell(tr("Printing ..."))
        desk.background(lambda: work(lambda done, total: None), printed)


def load_pdf_writer() -> None:
    """For a worker's thread, ahead of a PDF that has to be made on the UI thread: fpdf2 is slow to import."""
    import masslab.io.documents.pdf  # noqa: F401
