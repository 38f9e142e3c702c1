"""A job's summary table (JJG 99-1990, appendices 4 and 5), and its raw records as one document."""

from collections.abc import Sequence

from masslab.calc.evaluation import report
from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Document, Fields, Paragraph, Part, Signatures, Table
from masslab.calc.forms.rounding import actual_mass_text, fixed, mass_text, places_for, places_of, plain
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.jobs.progress import JobResult
from masslab.calc.jobs.verdicts import Judged
from masslab.calc.parts.judging import verdict_words
from masslab.calc.rules.materials import BASES
from masslab.calc.rules.sets import range_text


def volume_places(result: JobResult, weight: Judged) -> int:
    """One digit beyond table 3's accuracy, or else five significant digits."""
    limits, nominal_mg = result.intake.judging.weight_class, result.intake.members[weight.key]
    if limits and nominal_mg in limits.volume_accuracy_cm3:
        return places_of(plain(limits.volume_accuracy_cm3[nominal_mg])) + 1
    return places_for(weight.weight.volume_cm3 or 1.0, 4)


def volume_text(result: JobResult, weight: Judged) -> str:
    """In brackets where it was not measured on this weight."""
    text = fixed(weight.weight.volume_cm3, volume_places(result, weight))
    return f"({text})" if text and weight.volume.origin in ("inferred", "material") else text


BRACKETS = tr("A volume in brackets was not measured: it comes from the density of the set or of its material.")


def set_pairs(result: JobResult) -> list[tuple[Words, Words]]:
    ws, members = result.intake.ws, result.intake.members
    return [
        (tr("Grade or class"), ws.shown("class")),
        (tr("Mass range"), range_text(list(members.values()))),
        (tr("Number of weights"), str(len(members))),
        (tr("Material"), ws.shown("material")),
        (tr("Maker"), ws.text("maker")),
        (tr("Serial number"), ws.text("serial")),
    ]


def _document(ws: Worksheet, title: Words, blocks: Sequence[Block], *, landscape: bool = False) -> Document:
    watermarks = report.watermarks_of(Evaluation(procedure_named("job"), ws))
    return Document(title, blocks, ws.record.id if ws.record else "", watermarks=watermarks, landscape=landscape)


def results_table(result: JobResult) -> Table:
    """Each verifier's figures and their mean."""
    intake = result.intake
    turns, volume_turns = intake.turns, max((len(weight.volume.tasks) for weight in result.weights), default=0)
    other = "conventional" if intake.basis == "vacuum" else ""
    correction = tr("Correction, {basis}, mg", basis=BASES[intake.basis])
    head: list[Words] = [tr("No."), tr("Nominal")]
    head += [symbols(f"V_20 ({n + 1}) cm³") for n in range(volume_turns) if volume_turns > 1] + [symbols("V_20 cm³")]
    head += [f"K{'*' * (not other)} ({n + 1}) mg" for n in range(turns) if turns > 1] + [correction, "U mg"]
    head += [tr("Actual {basis}", basis=BASES[intake.basis]), *([tr("Conventional K* mg")] if other else [])]
    rows: list[list[Cell]] = []
    for number, weight in enumerate(result.weights, 1):
        nominal_mg = intake.members[weight.key]
        volumes = [fixed(volume, volume_places(result, weight) + 1) for volume in weight.volume.each_cm3]
        each = [fixed(finding.correction_mg, weight.places + 1, signed=True) for finding in weight.findings]
        row: list[Cell] = [str(number), nominal_words(result, weight)]
        row += [*(volumes or [""] * volume_turns)[: volume_turns * (volume_turns > 1)], volume_text(result, weight)]
        row += [*(each or [""] * turns)[: turns * (turns > 1)], weight.correction_text(), weight.U_text]
        row += [
            actual_mass_text(nominal_mg, weight.correction_mg, weight.places),
            *([weight.correction_text(other)] if other else []),
        ]
        rows.append([*row, joined([verdict_words(weight.verdict), *weight.remarks], "; ")])
    return Table([*head, tr("Verdict")], rows, "cl" + "r" * (len(head) - 2) + "l")


def nominal_words(result: JobResult, weight: Judged) -> str:
    """`200 g*`, or `200 g (A7)` where the mark does not say the nominal value."""
    nominal, mark = mass_text(result.intake.members[weight.key]), weight.weight.name
    return mark if mark.startswith(nominal) else f"{nominal} ({mark})"


def summary_document(ws: Worksheet, result: JobResult) -> Document:
    vacuum = result.intake.basis == "vacuum"
    title = tr("Summary of results: grade 1 weights") if vacuum else tr("Summary of results: grade 2 and class weights")
    title = tr("Summary table") if result.intake.by_uncertainty else title
    pairs = [*set_pairs(result), (tr("Customer"), ws.text("customer")), (tr("Certificate number"), ws.text("issued"))]
    pairs += [(tr("Date of verification"), result.verified_on), rules_pair(result)]
    people = ", ".join(sorted({person for task in result.tasks for person in task.people}))
    roles = [
        (tr("Compiled by"), people),
        (tr("Checked by"), ws.text("reviewer")),
        (tr("Final review"), ws.text("approver")),
    ]
    notes = [Paragraph(BRACKETS)] * any(volume_text(result, weight).startswith("(") for weight in result.weights)
    blocks = [Fields(pairs, 3), results_table(result), *notes, Signatures(roles)]
    return _document(ws, title, blocks, landscape=True)


def rules_pair(result: JobResult) -> tuple[Words, Words]:
    rules = result.intake.judging.rules
    return tr("Rules"), rules.title if rules else ""


def _sheet_parts(ws: Worksheet, result: JobResult, *, volumes_only: bool) -> list[Block]:
    """Every sheet, those that a repeat or a change of plan set aside included."""
    counted = {task.key: task for task in result.tasks if task.sheet}
    blocks: list[Block] = []
    for key in dict.fromkeys((*counted, *ws.sheets)):
        sheet = ws.sheets[key]
        if sheet.procedure.name == "volume" or not volumes_only:
            role = counted[key].label if key in counted else tr("Set aside: this sheet does not count.")
            sheet_id = sheet.ws.record.id if sheet.ws.record else key
            blocks += [
                Part(report.record_title(sheet.procedure.name)),
                Paragraph(joined([role, sheet_id], "   "), True),
            ]
            blocks += report.record_blocks(sheet)
    return blocks


def records_document(ws: Worksheet, result: JobResult) -> Document:
    blocks = report.record_blocks(Evaluation(procedure_named("job"), ws))
    for combination in result.combinations:
        blocks += [Part(report.record_title("combination")), *report.record_blocks(combination)]
    return _document(ws, report.record_title("job"), [*blocks, *_sheet_parts(ws, result, volumes_only=False)])


def volumes_document(ws: Worksheet, result: JobResult) -> Document:
    blocks = _sheet_parts(ws, result, volumes_only=True) or [Paragraph(tr("No volume was measured in this job."))]
    return _document(ws, tr("Volume records"), blocks)
