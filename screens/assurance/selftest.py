"""The self-test on screen."""

from collections.abc import Callable
from functools import partial

from masslab.calc.forms.words import tr
from masslab.io.documents.language import Language
from masslab.io.selftest.report import validation_document
from masslab.io.selftest.running import Validation, validate
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Progress
from masslab.screens.kit.keys import Action
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.sheets.printing import choose_language, print_in_background

TITLE = tr("Self-test")


def _show(desk: Desk, validation: Validation) -> None:
    whole = validation_document(validation)
    stem = f"selftest-{validation.at[:19].replace(':', '')}"
    print_it = partial(print_in_background, desk, whole, stem)
    actions = [
        Action(keys.PRINT, tr("Print"), lambda: print_it(Language(desk.language.code))),
        Action(keys.PRINT_IN, tr("Print in ..."), partial(choose_language, desk, print_it)),
        *([] if validation.planted else [Action(keys.REPEAT, tr("With a planted error"), partial(_run, desk, True))]),
    ]
    desk.open(Viewer(desk, whole.title, whole.blocks, actions))


def _run(desk: Desk, planted: bool) -> None:
    def work(report: Callable[[int, int], None]) -> Validation:
        return validate(desk.station, planted=planted, report=report)

    desk.open(Progress(desk, TITLE, work, partial(_show, desk)))


def open_selftest(desk: Desk) -> None:
    _run(desk, False)
