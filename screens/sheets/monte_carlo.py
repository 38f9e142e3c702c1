"""The Monte Carlo check of an open record, on one key."""

from collections.abc import Callable, Sequence
from functools import partial

from masslab.calc.comparison import Comparison
from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.report import watermarks_of
from masslab.calc.forms.document import Block, Document, Paragraph
from masslab.calc.forms.words import MasslabError, joined, tr
from masslab.calc.parts.outcome import WeighingResult
from masslab.io.documents.language import Language
from masslab.io.station.draft import Draft
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Progress
from masslab.screens.kit.keys import Action
from masslab.screens.kit.screen import Desk
from masslab.screens.kit.viewer import Viewer
from masslab.screens.sheets.printing import print_in_background

_TITLE = tr("Monte Carlo check")

Model = tuple[Budget, Comparison | None]


def monte_carlo_actions(desk: Desk, draft: Draft) -> list[Action]:
    """Empty for a record that has no model to sample."""
    return [Action(keys.MONTE_CARLO, _TITLE, partial(_start, desk, draft))] if _models(draft) else []


def _models(draft: Draft) -> list[Model]:
    result = draft.evaluation.result
    if isinstance(result, WeighingResult):
        return [(outcome.budget, outcome.comparison) for outcome in result.outcomes]
    return [(budget, None) for budget in result.budgets] if draft.record.procedure == "budget" else []


def _start(desk: Desk, draft: Draft) -> None:
    if draft.evaluation.first_fault():
        raise MasslabError(tr("Finish the record before its Monte Carlo check."))
    desk.open(Progress(desk, _TITLE, partial(_run, _models(draft)), partial(_show, desk, draft)))


def _run(models: Sequence[Model], report: Callable[[int, int], None]) -> list[Block]:
    """On the worker's thread, as is the import of numpy."""
    from masslab.calc.monte_carlo import TRIALS, Simulation, simulate
    from masslab.calc.monte_carlo_report import simulation_blocks

    runs: list[Simulation] = []
    for model in models:
        runs.append(simulate(*model, progress=lambda done: report(len(runs) * TRIALS + done, len(models) * TRIALS)))
    blocks = [block for run in runs for block in simulation_blocks(run)]
    short = [run.budget.title for run in runs if run.finding == "too-small"]
    if len(runs) == 1:
        return blocks
    summary = tr("TOO SMALL to first order: {names}", names=joined(short)) if short else tr("Every budget holds.")
    return [Paragraph(summary, strong=True), *blocks]


def _show(desk: Desk, draft: Draft, blocks: Sequence[Block]) -> None:
    def print_it() -> None:
        whole = Document(_TITLE, blocks, draft.record.id, watermarks=watermarks_of(draft.evaluation))
        print_in_background(desk, whole, f"{draft.record.id}-monte-carlo", Language(desk.language.code))

    desk.open(Viewer(desk, _TITLE, blocks, [Action(keys.PRINT, tr("Print"), print_it)]))
