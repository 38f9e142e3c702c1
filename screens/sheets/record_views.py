"""The commands that any open record has: its working, budget, checks and history, and printing."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.evaluation import report
from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.forms.document import Block, Document, Paragraph, Part
from masslab.calc.forms.words import Words, tr
from masslab.io.documents.language import Language
from masslab.io.station.draft import Draft
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu, Progress, Viewer
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import GOOD
from masslab.screens.sheets.monte_carlo import monte_carlo_actions
from masslab.screens.station.data import data_actions

if TYPE_CHECKING:
    from masslab.screens.kit.desk import Desk

_PARTS_IN_PASSING = 3  # a document of more records shows its progress, and can be cancelled
LANGUAGES: Mapping[str, Words] = {"zh": tr("Chinese"), "en": tr("English"), "both": tr("Chinese and English")}


def view(desk: "Desk", title: Words, blocks: Sequence[Block], empty: Words, actions: Sequence[Action] = ()) -> None:
    desk.open(Viewer(desk, title, blocks or [Paragraph(empty)], actions))


def choose_language(desk: "Desk", then: Callable[[Language], object], title: Words = "") -> None:
    """The screen's own language comes first."""
    codes = sorted(LANGUAGES, key=lambda code: code != desk.language.code)
    desk.open(
        Menu(
            desk,
            title or tr("Language of the document"),
            [Item(LANGUAGES[c], partial(then, Language(c))) for c in codes],
        )
    )


def print_in_background(desk: "Desk", whole: Document, stem: str, language: Language) -> None:
    from masslab.io.station.printing import print_document

    def printed(path: Path) -> None:
        desk.top.tell(tr("Printed to {path}", path=str(path)), GOOD)

    work = partial(print_document, desk.station, whole, language, stem)
    if sum(isinstance(block, Part) for block in whole.blocks) > _PARTS_IN_PASSING:
        desk.open(Progress(desk, tr("Printing ..."), work, printed))
    else:
        desk.top.tell(tr("Printing ..."))
        desk.background(lambda: work(lambda done, total: None), printed)


def _print(desk: "Desk", draft: Draft, language: Language) -> None:
    evaluation, record_id = draft.evaluation, draft.record.id
    makers: dict[Words, Callable[[], Document]] = {tr("Raw record"): lambda: report.record_document(evaluation)}
    for title, make in evaluation.procedure.documents.items():
        makers[title] = partial(make, evaluation.ws, evaluation.result)

    def run(title: Words) -> None:
        stem = f"{record_id}-{str(title).lower()}" if title in evaluation.procedure.documents else record_id
        print_in_background(desk, makers[title](), stem, language)

    items = [Item(title, partial(run, title)) for title in makers]
    if len(items) == 1:
        items[0].run()
    else:
        desk.open(Menu(desk, tr("Print"), items))


def record_actions(desk: "Desk", draft: Draft) -> list[Action]:
    def working() -> None:
        result = draft.evaluation.result
        blocks = [] if result.problems else report.working_blocks(result.working)
        view(desk, tr("Working"), blocks if result.working else [], tr("Nothing can be worked out yet."))

    def budget() -> None:
        blocks = [block for each in draft.evaluation.result.budgets for block in report.budget_blocks(each)]
        view(desk, tr("Budget"), blocks, tr("There is no budget yet."))

    def checks() -> None:
        found = draft.evaluation.result.checks
        blocks = [*([report.checks_table(found)] if found else []), *report.warning_blocks(draft.evaluation)]
        view(desk, tr("Checks"), blocks, tr("No rule applies yet: choose the rules and a grade or class."))

    def history() -> None:
        view(desk, tr("History"), [report.history_table(draft.evaluation.ws)], "")

    def review() -> None:
        from masslab.screens.jobs.issuing import open_review

        open_review(desk, draft)

    history_action = Action(keys.HISTORY, tr("History"), history)
    if CATALOGUE[draft.record.procedure].shelf == "registers":
        return [history_action]
    return [
        *([Action(keys.ISSUE, tr("Issue"), review)] if draft.evaluation.procedure.findings else []),
        Action(keys.WORKING, tr("Working"), working),
        Action(keys.BUDGET, tr("Budget"), budget),
        Action(keys.PRINT, tr("Print"), lambda: _print(desk, draft, Language(desk.language.code))),
        Action(keys.CHECKS, tr("Checks"), checks),
        history_action,
        *monte_carlo_actions(desk, draft),
        *data_actions(desk, draft),
        Action(keys.PRINT_IN, tr("Print in ..."), lambda: choose_language(desk, partial(_print, desk, draft))),
    ]
