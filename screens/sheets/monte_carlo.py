"""The Monte Carlo check of an open record, on one key."""

from functools import partial

from masslab.calc.certificates.monte_carlo import TITLE, check_finished, models_of, monte_carlo_document
from masslab.calc.forms.document import Document
from masslab.calc.forms.words import tr
from masslab.io.documents.language import Language
from masslab.io.station.draft import Draft
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Progress
from masslab.screens.kit.keys import Action
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.sheets.printing import print_in_background


def monte_carlo_actions(desk: Desk, draft: Draft) -> list[Action]:
    return [Action(keys.MONTE_CARLO, TITLE, partial(_start, desk, draft))] if models_of(draft.evaluation) else []


def _start(desk: Desk, draft: Draft) -> None:
    check_finished(draft.evaluation)
    desk.open(Progress(desk, TITLE, partial(monte_carlo_document, draft.evaluation), partial(_show, desk)))


def _show(desk: Desk, whole: Document) -> None:
    def print_it() -> None:
        print_in_background(desk, whole, f"{whole.number}-monte-carlo", Language(desk.language.code))

    desk.open(Viewer(desk, TITLE, whole.blocks, [Action(keys.PRINT, tr("Print"), print_it)]))
