"""A job's summary table (JJG 99-1990, appendices 4 and 5)."""

from collections.abc import Sequence

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import watermarks_of
from masslab.calc.forms.document import NOT_GIVEN, Block, Document, Fields, Paragraph, Signatures, Table, date_words
from masslab.calc.forms.rounding import actual_mass_text, fixed
from masslab.calc.forms.steps import Step
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.jobs.compute import JobResult, job_result
from masslab.calc.jobs.documents import figures, results
from masslab.calc.jobs.documents.equipment import grade_words, material_words, rules_words
from masslab.calc.jobs.documents.figures import Column, in_unit, nominal_words, table_of, volume_places, volume_texts
from masslab.calc.jobs.documents.findings import extent_text
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.parts.working.outcome import star_of
from masslab.calc.procedures.design.working import series_steps
from masslab.calc.rules.judging import verdict_words
from masslab.calc.rules.materials import BASES

_UPRIGHT_COLUMNS = 10


def headline(result: JobResult) -> Words:
    if not result.weights:
        return ""
    done = [task for task in result.tasks if task.done]
    progress = tr("{done} of {total} sheets done", done=len(done), total=len(result.tasks))
    return joined([progress, verdict_words(result.verdict)], "  ") if result.verdict else progress


def working(result: JobResult) -> list[Step]:
    of_series = [each for own in result.runs for run in own for each in series_steps(run.series)]
    return [*of_series, *(each for combination in result.combinations for each in combination.working)]


def record_number(job: Evaluation) -> str:
    """The lab's own, or else the record's ID."""
    return job.ws.text("record_number") or (job.ws.record.id if job.ws.record else "")


def _each_volume(result: JobResult) -> list[Column]:
    """A column for each person, where two measured."""

    def text(weight: Judged, turn: int) -> str:
        each_cm3 = weight.volume.each_cm3[turn:]
        return fixed(each_cm3[0], volume_places(result, weight) + 1) if each_cm3 else ""

    if all(len(weight.volume.tasks) < 2 for weight in result.weights):
        return []
    return [
        (symbols(f"V_20 ({turn + 1}) cm³"), "r", [text(weight, turn) for weight in result.weights]) for turn in (0, 1)
    ]


def each_correction(result: JobResult, basis: str, places: int) -> list[Column]:
    """A column for each verifier, where two weighed."""

    def text(weight: Judged, turn: int) -> str:
        found_mg = weight.findings[turn].correction_mg if weight.findings else None
        return fixed(weight.weight.rebased_mg(found_mg, weight.basis, basis), places + 1, signed=True)

    turns = (0, 1) if result.intake.turns > 1 else ()
    return [(f"K{star_of(basis)} ({turn + 1}) mg", "r", [text(w, turn) for w in result.weights]) for turn in turns]


def _verdicts(weights: Sequence[Judged]) -> list[Words]:
    return [joined(filter(None, [verdict_words(weight.verdict), *weight.remarks]), "; ") for weight in weights]


def _numbers(weights: Sequence[Judged]) -> Column:
    return tr("No."), "c", [str(number) for number in range(1, len(weights) + 1)]


def results_table(result: JobResult) -> Table:
    """Each verifier's figures and their mean, narrow enough for a screen."""
    weights, basis, places = result.weights, result.intake.basis, figures.places_of_all(result.weights)
    masses = [actual_mass_text(weight.member.nominal_mg, weight.correction_mg, places) for weight in weights]
    columns: list[Column] = [
        _numbers(weights),
        (tr("Nominal"), "l", [nominal_words(weight) for weight in weights]),
        *_each_volume(result),
        (symbols("V_20 cm³"), "r", volume_texts(result, weights)),
        *each_correction(result, basis, places),
        (tr("Correction, {basis}, mg", basis=BASES[basis]), "r", figures.correction_texts(weights, places)),
        ("U mg", "r", figures.evened([weight.U_text for weight in weights], places)),
        (results.MASSES[basis], "r", masses),
    ]
    if basis == "vacuum":
        columns.append((tr("Conventional K* mg"), "r", figures.correction_texts(weights, places, "conventional")))
    return table_of([*columns, (tr("Verdict"), "l", _verdicts(weights))], figures.failed_rows(weights))


def _corrections(result: JobResult, basis: str, places: int) -> list[Column]:
    mean = figures.correction_texts(result.weights, places, basis)
    return [*each_correction(result, basis, places), (in_unit(results.CORRECTIONS[basis], "mg"), "r", mean)]


def _summary_table(result: JobResult) -> Table:
    weights, basis, places = result.weights, result.intake.basis, figures.places_of_all(result.weights)
    found = [
        *_each_volume(result),
        (results.VOLUME, "r", volume_texts(result, weights)),
        (results.DENSITY, "r", figures.density_texts(weights)),
        *_corrections(result, basis, places),
        *results.uncertainty_columns(weights, places, with_k=False),
        figures.mass_column(results.MASSES[basis], weights, places),
        *(_corrections(result, "conventional", places) if basis == "vacuum" else []),
    ]
    columns = [_numbers(weights), *figures.name_columns(weights), *figures.struck(found)]
    return table_of([*columns, (tr("Verdict"), "c", _verdicts(weights))], figures.failed_rows(weights))


def _title(result: JobResult) -> Words:
    limits = result.intake.judging.weight_class
    if result.intake.judging.is_calibration:
        return tr("Summary of results: calibration")
    if limits and limits.is_grade:
        return tr("Summary of results: {name} weights", name=grade_words(limits.name))
    return tr("Summary of results: verification")


def summary_document(job: Evaluation) -> Document:
    ws, result = job.ws, job_result(job)
    measured = tr("Date of calibration") if result.intake.judging.is_calibration else tr("Date of verification")
    pairs: list[tuple[Words, Words]] = [
        (tr("Grade or class"), ws.shown("class")),
        (tr("Number of weights"), str(len(result.intake.members))),
        (tr("Mass range"), extent_text(result, result.weights)),
        (tr("Material"), material_words(ws)),
        (tr("Customer"), ws.text("customer")),
        (tr("Made by"), ws.text("maker")),
        (tr("Serial number"), ws.text("serial")),
        (tr("Customer's equipment number"), ws.text("equipment_number")),
        (tr("Number of the raw record"), record_number(job)),
        (tr("Archive number"), ws.text("archive_number")),
        (tr("Certificate number"), ws.text("issued")),
        (measured, date_words(result.verified_on)),
        (tr("According to"), rules_words(result)),
    ]
    people = ", ".join(sorted({person for task in result.tasks for person in task.people}))
    roles = [(tr("Compiled by"), people), (tr("Checked by"), ws.text("reviewer"))]
    roles += [(tr("Certificate prepared by"), ws.text("prepared_by")), (tr("Final review"), ws.text("approver"))]
    table = _summary_table(result)
    wide = len(table.head) > _UPRIGHT_COLUMNS
    blocks: list[Block] = [Fields([(label, value or NOT_GIVEN) for label, value in pairs], 3 if wide else 2), table]
    if result.intake.turns > 1:
        blocks.append(Paragraph(tr("(1) and (2) are the two weighings, and the column after them is their mean.")))
    blocks += [Paragraph(figures.BRACKETS)] if any(map(figures.is_estimated, result.weights)) else []
    blocks.append(Signatures(roles))
    return Document(
        _title(result), blocks, record_number(job), watermarks=watermarks_of(job), landscape=wide, dense=True
    )
