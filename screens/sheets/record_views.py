"""The commands that any open record has: its working, budget, checks and history, and printing."""

from collections.abc import Sequence
from functools import partial

from masslab.calc.certificates.printouts import RAW_RECORD, printouts_of
from masslab.calc.evaluation import report
from masslab.calc.evaluation.budget_table import budget_blocks
from masslab.calc.evaluation.catalogue import CATALOGUE, RECALLED
from masslab.calc.evaluation.procedure import Printout
from masslab.calc.forms.document import Block, Paragraph
from masslab.calc.forms.words import Words, tr
from masslab.io.documents.language import Language
from masslab.io.station.certificates.reading import with_departure
from masslab.io.station.draft import Draft
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item, Menu
from masslab.screens.kit.keys import Action
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.navigation import open_record_data, open_review, open_uses
from masslab.screens.sheets.monte_carlo import monte_carlo_actions
from masslab.screens.sheets.printing import choose_language, print_in_background


def view(desk: Desk, title: Words, blocks: Sequence[Block], empty: Words, actions: Sequence[Action] = ()) -> None:
    desk.open(Viewer(desk, title, blocks or [Paragraph(empty)], actions))


def _print(desk: Desk, draft: Draft, language: Language) -> None:
    def run(printout: Printout) -> None:
        title = desk.language.say(printout.title).lower()
        stem = draft.record.id if printout is RAW_RECORD else f"{draft.record.id}-{title}"
        whole = with_departure(desk.station, draft.evaluation, printout.make(draft.evaluation))
        print_in_background(desk, whole, stem, language.under(draft.evaluation.ws.rules))

    items = [Item(printout.title, partial(run, printout)) for printout in printouts_of(draft.evaluation)]
    if len(items) == 1:
        items[0].run()
    else:
        desk.open(Menu(desk, tr("Print"), items))


def record_actions(desk: Desk, draft: Draft) -> list[Action]:
    def working() -> None:
        steps = draft.evaluation.working
        view(desk, tr("Working"), report.working_blocks(steps) if steps else [], tr("Nothing can be worked out yet."))

    def budget() -> None:
        blocks = [block for each in draft.evaluation.result.budgets for block in budget_blocks(each)]
        view(desk, tr("Budget"), blocks, tr("There is no budget yet."))

    def checks() -> None:
        found = draft.evaluation.result.checks
        blocks = [*([report.checks_table(found)] if found else []), *report.warning_blocks(draft.evaluation)]
        view(desk, tr("Checks"), blocks, tr("No rule applies yet: choose the rules and a grade or class."))

    def history() -> None:
        view(desk, tr("History"), [report.history_table(draft.evaluation.ws)], "")

    review = partial(open_review, desk, draft)
    history_action = Action(keys.HISTORY, tr("History"), history)
    if CATALOGUE[draft.record.procedure].shelf == "registers":
        recall = Action(
            keys.CERTIFICATES, tr("Certificates that rest on it"), partial(open_uses, desk, draft.record.id, "")
        )
        return [history_action, *([recall] if draft.stored and draft.record.procedure in RECALLED else [])]
    return [
        *([Action(keys.ISSUE, tr("Issue"), review)] if draft.evaluation.procedure.findings else []),
        Action(keys.WORKING, tr("Working"), working),
        Action(keys.BUDGET, tr("Budget"), budget),
        Action(keys.PRINT, tr("Print"), lambda: _print(desk, draft, Language(desk.language.code))),
        Action(keys.CHECKS, tr("Checks"), checks),
        history_action,
        *monte_carlo_actions(desk, draft),
        Action(keys.DATA, tr("Import, export, backup"), partial(open_record_data, desk, draft)),
        Action(keys.PRINT_IN, tr("Print in ..."), lambda: choose_language(desk, partial(_print, desk, draft))),
    ]
