"""The full working of a job: its intake, and every sheet with its checks, budget and formulas."""

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import record_blocks, record_title, watermarks_of
from masslab.calc.forms.document import Block, Document, Paragraph, Part, Signatures
from masslab.calc.forms.words import joined, tr
from masslab.calc.jobs.compute import job_result
from masslab.calc.jobs.documents.series import TITLE as SERIES
from masslab.calc.jobs.documents.series import series_blocks
from masslab.calc.jobs.documents.summary import record_number


def _sheet_parts(job: Evaluation, *, volumes_only: bool) -> list[Block]:
    """Every sheet, those that a repeat, a repair or a change of plan set aside included."""
    result, blocks = job_result(job), list[Block]()
    counted = {task.key: task for task in result.tasks if task.sheet}
    for key in dict.fromkeys((*counted, *job.sheets)):
        sheet = job.sheets[key]
        if sheet.procedure.name == "volume" or not volumes_only:
            role = counted[key].label if key in counted else tr("Set aside: this sheet does not count.")
            if key not in counted and key in result.intake.before_repair:
                role = tr("As found, before the adjustment or replacement.")
            sheet_id = sheet.ws.record.id if sheet.ws.record else key
            blocks += [Part(record_title(sheet.procedure.name)), Paragraph(joined([role, sheet_id], "   "), True)]
            blocks += record_blocks(sheet)
    return blocks


def annex_document(job: Evaluation) -> Document:
    """It is signed with the raw record that it belongs to."""
    blocks = record_blocks(job)
    for combination in job_result(job).combinations:
        blocks += [Part(record_title("combination")), *record_blocks(combination)]
    if series := series_blocks(job_result(job)):
        blocks += [Part(SERIES), *series]
    blocks = [block for block in (*blocks, *_sheet_parts(job, volumes_only=False)) if not isinstance(block, Signatures)]
    title = tr("Annex to the raw record: the full working")
    return Document(title, blocks, record_number(job), watermarks=watermarks_of(job), dense=True)


def volumes_document(job: Evaluation) -> Document:
    blocks = _sheet_parts(job, volumes_only=True) or [Paragraph(tr("No volume was measured in this job."))]
    return Document(tr("Volume records"), blocks, record_number(job), watermarks=watermarks_of(job))
