"""A job's raw record, like a lab's own form: every reading and correction on a few pages, and signed once."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from masslab.calc.evaluation import report
from masslab.calc.evaluation.common_keys import ISSUING
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms import document
from masslab.calc.forms.document import NOT_GIVEN, Block, Cell, Document, Fields, Heading, Paragraph, Table, date_words
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.rounding import fixed, plain, significant
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.jobs.compute import JobResult, job_result
from masslab.calc.jobs.documents import equipment, figures, results
from masslab.calc.jobs.documents.conclusions import (
    conclusion_of,
    conforms_words,
    decision_rule,
    failure_blocks,
    faults_of,
)
from masslab.calc.jobs.documents.figures import in_unit, struck, table_of
from masslab.calc.jobs.documents.findings import item_of, received_on
from masslab.calc.jobs.documents.record_readings import reading_names
from masslab.calc.jobs.documents.record_room import control_blocks, inspection_blocks, room_blocks
from masslab.calc.jobs.documents.record_sheets import (
    GRADIENT_LEGEND,
    LEGEND,
    Listed,
    Weighings,
    is_correction,
    listed_sheets,
)
from masslab.calc.jobs.documents.series import series_tests
from masslab.calc.jobs.documents.summary import each_correction, record_number
from masslab.calc.jobs.keys import PROOFS
from masslab.calc.jobs.results.parting import Share
from masslab.calc.parts.read.series import read_rejections
from masslab.calc.rules.judging import verdict_words

_SHOWN_CHECKS = (
    "temperature",
    "temperature-change",
    "temperature-change-12h",
    "humidity",
    "humidity-change",
    "soak",
    "closure",
    "f-test",
)


def _head(job: Evaluation, result: JobResult) -> Fields:
    ws, judging = job.ws, result.intake.judging
    item, rules = item_of(ws, result, result.weights), judging.rules
    pairs: list[tuple[Words, Cell]] = [
        (tr("Client") if judging.is_calibration else tr("Customer"), ws.text("customer")),
        (tr("Instrument"), item.name if result.weights else ""),
        (tr("Type or model"), item.model if result.weights else ""),
        (tr("Serial number"), ws.text("serial")),
        (tr("Made by"), item.maker),
        (tr("Customer's equipment number"), item.equipment_number),
        (tr("According to"), equipment.rules_words(result)),
        *(pair for pair in equipment.method_pairs(ws, result) if pair[0] in (tr("Kind of verification"), tr("Method"))),
        (tr("Material"), equipment.material_words(ws)),
        (tr("Received on"), date_words(received_on(ws))),
        (
            tr("Date of calibration") if judging.is_calibration else tr("Date of verification"),
            date_words(result.verified_on),
        ),
        (tr("Certificate number"), ws.text("issued")),
        (tr("Archive number"), ws.text("archive_number")),
        *([ws.pair("measurement_standard")] if "measurement_standard" in ws else []),
    ]
    if rules and (confirmed := rules.confirmation):
        pairs.append((tr("Rules confirmed by"), joined([confirmed.by, date_words(confirmed.on[:10])])))
    elif rules and rules.awaits_confirmation:
        pairs.append((tr("Rules confirmed by"), tr("nobody yet")))
    return Fields([(label, value or NOT_GIVEN) for label, value in pairs])


def _combined_standards(result: JobResult) -> list[Block]:
    """What a combination's differences are added to."""
    members, places = result.intake.standards.values(), figures.places_of_all(result.weights) + 1
    corrections = [fixed(member.weight.correction_mg, places, signed=True) for member in members]
    columns: list[figures.Column] = [
        (tr("Standard"), "c", [member.mark for member in members]),
        (tr("Standard set"), "c", [member.weight.set_name for member in members]),
        (in_unit(results.CORRECTIONS[result.intake.basis], "mg"), "r", corrections),
        (in_unit("U", "mg"), "r", figures.evened([plain(member.weight.U_mg) for member in members])),
        (results.VOLUME, "r", [significant(member.weight.volume_cm3, 6) for member in members]),
    ]
    return [table_of(struck(columns))] if members else []


def _results_blocks(result: JobResult) -> list[Block]:
    """Where a weight's result comes from several sheets."""
    weights, basis, places = result.weights, result.intake.basis, figures.places_of_all(result.weights)
    found = [
        *each_correction(result, basis, places),
        (in_unit(results.CORRECTIONS[basis], "mg"), "r", figures.correction_texts(weights, places)),
        *results.uncertainty_columns(weights, places, with_k=False),
        figures.mass_column(results.MASSES[basis], weights, places),
        (tr("Verdict"), "c", [verdict_words(weight.verdict) for weight in weights]),
    ]
    table = table_of([*figures.name_columns(weights), *struck(found)], figures.failed_rows(weights))
    return [Heading(tr("Results")), *_combined_standards(result), *series_tests(result), table] if struck(found) else []


def _correction_rows(name: Words, ws: Worksheet, named: Mapping[str, Words], since: str = "") -> list[Sequence[Cell]]:
    if ws.record is None:
        return []
    rows = zip(ws.record.corrections(), report.corrections_table(ws.record, ws.schema).rows, strict=True)
    return [
        [name, named.get(new.key, row[0]), report.entry_words(ws, old), report.entry_words(ws, new), *row[3:]]
        for (old, new), row in rows
        if is_correction(old, new) and pattern_of(new.key) not in ISSUING and new.at >= since
    ]


def _intake_rows(job: Evaluation, sheets: Sequence[Listed]) -> list[Sequence[Cell]]:
    """What was changed before the first reading corrected nothing that was measured. The annex has that too."""
    ws, members = job.ws, job_result(job).intake.members
    first = min((entry.at for each in sheets for entry in each.sheet.ws.first_readings[:1]), default="")
    changed = (new.key for _, new in (ws.record.corrections() if ws.record else ()))
    owned = {key: members[owner] for key in changed if (owner := key.rpartition(".")[0]) in members}
    named = {key: joined([member.label, ws.kind(key).label], ": ") for key, member in owned.items()}
    return _correction_rows(tr("Intake"), ws, named, first)


def _corrections_blocks(job: Evaluation, sheets: Sequence[Listed]) -> list[Block]:
    rows = _intake_rows(job, sheets)
    for each in sheets:
        rows += _correction_rows(str(each.number), each.sheet.ws, reading_names(each.result))
    if not rows or job.ws.record is None:
        return [Paragraph(tr("No entry was corrected."))]
    head = report.corrections_table(job.ws.record, job.ws.schema).head
    return [Heading(tr("Corrections")), Table([tr("No."), *head], rows, "clccccl")]


def _sheet_remarks(ws: Worksheet) -> list[Words]:
    """What was entered on it beside its readings."""
    remarks: list[Words] = [
        tr("cycle {number} was rejected: {reason}", number=each.cycle, reason=each.reason)
        for each in read_rejections(ws)
    ]
    if changes := [ws.text(f"sensitivity.changes.{i}") for i in range(ws.count("sensitivity.changes"))]:
        unit = ws.text("sensitivity.unit") or ws.text("unit")
        test = f"{ws.shown('sensitivity.weight')} → {', '.join(changes)} {unit}"
        remarks.append(joined([tr("Sensitivity test"), test], ": "))
    return [*remarks, *filter(None, [ws.text("note")])]


def _remarks_blocks(job: Evaluation, result: JobResult, sheets: Sequence[Listed]) -> list[Block]:
    lines: list[Words] = [
        tr("No. {number}: {remark}", number=each.number, remark=remark)
        for each in sheets
        for remark in _sheet_remarks(each.sheet.ws)
    ]
    lines += [
        joined([figures.nominal_words(weight), joined(weight.remarks, "; ")], ": ")
        for weight in result.weights
        if weight.verdict == "pass" and weight.remarks and (weight.downgraded_to or not weight.member.repairs)
    ]
    lines += filter(None, [result.withheld, job.ws.text("note")])
    blocks = [*map(Paragraph, lines), *dict.fromkeys(report.warning_blocks(job))]
    return [Heading(tr("Note")), *blocks] if blocks else []


def _checks_blocks(result: JobResult) -> list[Block]:
    """Those of the room, and whatever else was not met. The annex has them all."""
    shown = [
        check for check in result.checks if not check.decides and (check.name in _SHOWN_CHECKS or check.passed is False)
    ]
    table = replace(report.checks_table(shown), align="lcccc")
    table = replace(table, flagged=frozenset(row for row, check in enumerate(shown) if check.passed is False))
    met = sum(check.passed is True for check in result.checks) - sum(check.passed is True for check in shown)
    rest = tr("{count} further checks were met. The annex has them, with each budget and the full working.", count=met)
    return [Heading(tr("Checks")), table, Paragraph(rest)] if result.checks else []


def _share_words(result: JobResult, share: Share) -> Words:
    """What its document concludes, and of which weights where there are two."""
    intake, conclusion = result.intake, conclusion_of(result, share)
    if share.kind == "notice":
        return conclusion
    if share.kind == "calibration":
        faults, limits = faults_of(result, share.weights), intake.judging.weight_class
        assert limits is not None
        return tr("Not conforming: {faults}", faults=joined(faults, "; ")) if faults else conforms_words(limits)
    if result.shares[1:]:
        conclusion = joined([conclusion, figures.weights_words([weight.member for weight in share.weights])], ": ")
    due = min(filter(None, map(result.valid_until_of, share.weights)), default="")
    parts = [conclusion, PROOFS[intake.proof] if intake.proof != "certificate" else ""]
    return joined(filter(None, [*parts, tr("valid until {date}", date=date_words(due)) if due else ""]), "; ")


def _conclusion(result: JobResult) -> list[Block]:
    lines, judging = [_share_words(result, share) for share in result.shares], result.intake.judging
    if any(check.passed is False and not check.decides for check in result.checks):
        lines = [tr("{conclusion}, with deviations", conclusion=line) for line in lines]
    rule = [Paragraph(decision_rule(judging))] if lines and judging.is_calibration else []
    return [Heading(tr("Conclusion")), *(Paragraph(line, strong=True) for line in lines or [tr("no verdict")]), *rule]


def record_document(job: Evaluation, deviations: Sequence[Block]) -> Document:
    ws, result = job.ws, job_result(job)
    weighings, calibration = Weighings(result, listed_sheets(result)), result.intake.judging.is_calibration
    blocks: list[Block] = [
        _head(job, result),
        Heading(tr("Standards and equipment used")),
        equipment.standards_table(equipment.standards_of(ws, result)),
        *room_blocks(ws, weighings),
        *inspection_blocks(ws, result),
    ]
    if tables := list(weighings.tables()):
        blocks.append(Heading(tr("Readings and results")))
        blocks += [
            each for table in tables for each in (Paragraph(table.caption, medium=document.Medium.TERMINAL), table)
        ]
        blocks += [Paragraph(LEGEND)] if any(each.result.outcomes for each in weighings.sheets) else []
        outcomes = (outcome for each in weighings.sheets for outcome in each.result.outcomes)
        blocks += [Paragraph(GRADIENT_LEGEND)] * any(each.comparison.gradient_mg is not None for each in outcomes)
    measurer = tr("Calibrator") if calibration else tr("Verified by")
    blocks += [
        *([] if weighings.give_results else _results_blocks(result)),
        *results.repair_blocks(result.weights, figures.places_of_all(result.weights)),
        *failure_blocks(result, result.weights, ws.text("disposal")),
        *control_blocks(ws),
        *_checks_blocks(result),
        *deviations,
        *_corrections_blocks(job, weighings.sheets),
        *_remarks_blocks(job, result, weighings.sheets),
        *_conclusion(result),
        document.Signatures([(measurer, ", ".join(job.measurers)), (tr("Checked by"), ws.text("reviewer"))]),
    ]
    title = (
        tr("Raw record of the calibration of weights")
        if calibration
        else tr("Raw record of the verification of weights")
    )
    number = record_number(job)
    numbered_as = tr("Raw record no. {number}", number=number)
    return Document(title, blocks, number, watermarks=report.watermarks_of(job), dense=True, numbered_as=numbered_as)
