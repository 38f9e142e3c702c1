"""The Monte Carlo check of a record's budgets, as a document."""

from collections.abc import Callable

from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.model import Model
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import watermarks_of
from masslab.calc.forms.document import Document, Paragraph
from masslab.calc.forms.words import InputError, joined, tr
from masslab.calc.parts.compute.outcome import WeighingResult, model_of

TITLE = tr("Monte Carlo check")
Checked = tuple[Budget, Model | None]


def models_of(evaluation: Evaluation) -> list[Checked]:
    """Empty for a record that has no model to sample."""
    result = evaluation.result
    if isinstance(result, WeighingResult):
        return [(outcome.budget, model_of(result.weighing, outcome)) for outcome in result.outcomes]
    return [(budget, None) for budget in result.budgets] if evaluation.procedure.name == "budget" else []


def check_finished(evaluation: Evaluation) -> None:
    if evaluation.first_fault():
        raise InputError(tr("Finish the record before its Monte Carlo check."))


def monte_carlo_document(
    evaluation: Evaluation, report: Callable[[int, int], None] = lambda done, total: None
) -> Document:
    from masslab.calc.parts.compute.monte_carlo import TRIALS, Simulation, simulate  # these two bring numpy
    from masslab.calc.parts.form.monte_carlo import simulation_blocks

    check_finished(evaluation)
    models, runs = models_of(evaluation), list[Simulation]()
    for model in models:
        runs.append(simulate(*model, progress=lambda done: report(len(runs) * TRIALS + done, len(models) * TRIALS)))
    blocks = [block for run in runs for block in simulation_blocks(run)]
    if len(runs) > 1:
        short = [run.budget.title for run in runs if run.finding == "too-small"]
        summary = tr("TOO SMALL to first order: {names}", names=joined(short)) if short else tr("Every budget holds.")
        blocks.insert(0, Paragraph(summary, strong=True))
    record = evaluation.ws.record
    return Document(TITLE, blocks, record.id if record else "", watermarks=watermarks_of(evaluation))
