"""A job's summary table (JJG 99-1990, appendices 4 and 5), and its raw records as one document."""

from collections.abc import Sequence

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import record_blocks, record_title, watermarks_of
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Document, Fields, Paragraph, Part, Signatures, Table
from masslab.calc.forms.rounding import actual_mass_text, fixed, mass_text, places_for, places_of, plain
from masslab.calc.forms.steps import Step
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.jobs.compute import JobResult, job_result
from masslab.calc.jobs.results.verdicts import Judged
from masslab.calc.parts.working.outcome import star_of
from masslab.calc.rules.judging import verdict_words
from masslab.calc.rules.materials import BASES
from masslab.calc.rules.sets import range_text


def volume_places(result: JobResult, weight: Judged) -> int:
    """One digit beyond table 3's accuracy, or else five significant digits."""
    limits, nominal_mg = result.intake.judging.weight_class, weight.member.nominal_mg
    if limits and nominal_mg in limits.volume_accuracy_cm3:
        return places_of(plain(limits.volume_accuracy_cm3[nominal_mg])) + 1
    return places_for(weight.weight.volume_cm3 or 1.0, 4)


def volume_text(result: JobResult, weight: Judged) -> str:
    """In brackets where it was not measured on this weight."""
    text = fixed(weight.weight.volume_cm3, volume_places(result, weight))
    return f"({text})" if text and weight.volume.origin in ("inferred", "material") else text


BRACKETS = tr("A volume in brackets was not measured: it comes from the density of the set or of its material.")


def headline(result: JobResult) -> Words:
    if not result.weights:
        return ""
    done = [task for task in result.tasks if task.done]
    progress = tr("{done} of {total} sheets done", done=len(done), total=len(result.tasks))
    return joined([progress, verdict_words(result.verdict)], "  ") if result.verdict else progress


def working(result: JobResult) -> list[Step]:
    return [each for combination in result.combinations for each in combination.working]


def set_pairs(ws: Worksheet, result: JobResult) -> list[tuple[Words, Words]]:
    members = result.intake.members
    return [
        (tr("Grade or class"), ws.shown("class")),
        (tr("Mass range"), range_text(result.intake.nominals_mg)),
        (tr("Number of weights"), str(len(members))),
        (tr("Material"), ws.shown("material")),
        (tr("Maker"), ws.text("maker")),
        (tr("Serial number"), ws.text("serial")),
    ]


def _document(job: Evaluation, title: Words, blocks: Sequence[Block], *, landscape: bool = False) -> Document:
    number = job.ws.record.id if job.ws.record else ""
    return Document(title, blocks, number, watermarks=watermarks_of(job), landscape=landscape)


Column = tuple[Words, str, Sequence[Cell]]
"""Its heading, its alignment, and a cell for each weight."""


def table_of(columns: Sequence[Column]) -> Table:
    rows = [list(row) for row in zip(*(cells for _, _, cells in columns), strict=True)]
    return Table([head for head, _, _ in columns], rows, "".join(align for _, align, _ in columns))


def _each_volume(result: JobResult) -> list[Column]:
    """A column for each person, where two measured."""

    def text(weight: Judged, turn: int) -> str:
        each_cm3 = weight.volume.each_cm3
        return fixed(each_cm3[turn], volume_places(result, weight) + 1) if each_cm3 else ""

    if all(len(weight.volume.tasks) < 2 for weight in result.weights):
        return []
    return [
        (symbols(f"V_20 ({turn + 1}) cm³"), "r", [text(weight, turn) for weight in result.weights]) for turn in (0, 1)
    ]


def _each_correction(result: JobResult) -> list[Column]:
    def text(weight: Judged, turn: int) -> str:
        return fixed(weight.findings[turn].correction_mg, weight.places + 1, signed=True) if weight.findings else ""

    if result.intake.turns < 2:
        return []
    star = star_of(result.intake.basis)
    return [(f"K{star} ({turn + 1}) mg", "r", [text(weight, turn) for weight in result.weights]) for turn in (0, 1)]


def actual_text(weight: Judged) -> str:
    return actual_mass_text(weight.member.nominal_mg, weight.correction_mg, weight.places)


def results_table(result: JobResult) -> Table:
    """Each verifier's figures and their mean."""
    weights, basis = result.weights, result.intake.basis
    columns: list[Column] = [
        (tr("No."), "c", [str(number) for number in range(1, len(weights) + 1)]),
        (tr("Nominal"), "l", [nominal_words(weight) for weight in weights]),
        *_each_volume(result),
        (symbols("V_20 cm³"), "r", [volume_text(result, weight) for weight in weights]),
        *_each_correction(result),
        (tr("Correction, {basis}, mg", basis=BASES[basis]), "r", [weight.correction_text() for weight in weights]),
        ("U mg", "r", [weight.U_text for weight in weights]),
        (tr("Actual {basis}", basis=BASES[basis]), "r", [actual_text(weight) for weight in weights]),
    ]
    if basis == "vacuum":
        columns.append((tr("Conventional K* mg"), "r", [weight.correction_text("conventional") for weight in weights]))
    verdicts = [joined(filter(None, [verdict_words(weight.verdict), *weight.remarks]), "; ") for weight in weights]
    return table_of([*columns, (tr("Verdict"), "l", verdicts)])


def nominal_words(weight: Judged) -> str:
    """`200 g*`, or `200 g (A7)` where the mark does not say the nominal value."""
    nominal, mark = mass_text(weight.member.nominal_mg), weight.weight.name
    return mark if mark.startswith(nominal) else f"{nominal} ({mark})"


def summary_document(job: Evaluation) -> Document:
    ws, result = job.ws, job_result(job)
    vacuum = result.intake.basis == "vacuum"
    title = tr("Summary of results: grade 1 weights") if vacuum else tr("Summary of results: grade 2 and class weights")
    title = tr("Summary table") if result.intake.judging.is_calibration else title
    pairs = [
        *set_pairs(ws, result),
        (tr("Customer"), ws.text("customer")),
        (tr("Certificate number"), ws.text("issued")),
    ]
    pairs += [(tr("Date of verification"), result.verified_on), (tr("Rules"), rules_title(result))]
    people = ", ".join(sorted({person for task in result.tasks for person in task.people}))
    roles = [
        (tr("Compiled by"), people),
        (tr("Checked by"), ws.text("reviewer")),
        (tr("Final review"), ws.text("approver")),
    ]
    bracketed = any(volume_text(result, weight).startswith("(") for weight in result.weights)
    notes = [Paragraph(BRACKETS)] if bracketed else []
    blocks = [Fields(pairs, 3), results_table(result), *notes, Signatures(roles)]
    return _document(job, title, blocks, landscape=True)


def rules_title(result: JobResult) -> str:
    rules = result.intake.judging.rules
    return rules.title if rules else ""


def _sheet_parts(job: Evaluation, *, volumes_only: bool) -> list[Block]:
    """Every sheet, those that a repeat or a change of plan set aside included."""
    counted = {task.key: task for task in job_result(job).tasks if task.sheet}
    blocks: list[Block] = []
    for key in dict.fromkeys((*counted, *job.sheets)):
        sheet = job.sheets[key]
        if sheet.procedure.name == "volume" or not volumes_only:
            role = counted[key].label if key in counted else tr("Set aside: this sheet does not count.")
            sheet_id = sheet.ws.record.id if sheet.ws.record else key
            blocks += [
                Part(record_title(sheet.procedure.name)),
                Paragraph(joined([role, sheet_id], "   "), True),
            ]
            blocks += record_blocks(sheet)
    return blocks


def records_document(job: Evaluation) -> Document:
    blocks = record_blocks(job)
    for combination in job_result(job).combinations:
        blocks += [Part(record_title("combination")), *record_blocks(combination)]
    return _document(job, record_title("job"), [*blocks, *_sheet_parts(job, volumes_only=False)])


def volumes_document(job: Evaluation) -> Document:
    blocks = _sheet_parts(job, volumes_only=True) or [Paragraph(tr("No volume was measured in this job."))]
    return _document(job, tr("Volume records"), blocks)
