"""The blocks that every record shares, and the raw record made of them."""

import re
from collections.abc import Mapping, Sequence

from masslab.calc.evaluation.budget_table import budget_blocks, budget_statement
from masslab.calc.evaluation.catalogue import CATALOGUE
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check
from masslab.calc.forms.document import Block, Cell, Document, Fields, Heading, Medium, Paragraph, Signatures, Table
from masslab.calc.forms.fields import Field, Schema
from masslab.calc.forms.keys import pattern_of, positions_in
from masslab.calc.forms.record import ENTERED, SOURCES, Entry, Record
from masslab.calc.forms.steps import Step
from masslab.calc.forms.words import Words, joined, symbols, tr

SIMULATED = tr("SIMULATED DATA")
DRAFT = tr("DRAFT")
CHECKS_HEAD = (tr("Check"), tr("Clause"), tr("Value"), tr("Limit"), tr("Result"))
CHECK_STATES = {True: tr("met"), False: tr("NOT MET"), None: tr("no data")}
_CALIBRATIONS = ("comparator", "cycles", "indication-error", "design", "circular")
KIND_WORDS: Mapping[str, Words] = {
    "certificate": tr("Verification Certificate"),
    "notice": tr("Notice of Verification Results"),
    "calibration": tr("Calibration Certificate"),
    "stamp": tr("Stamp only"),
}
_LISTS: Mapping[str, Words] = {
    "test": tr("test weight"),
    "standard": tr("standard"),
    "weight": tr("Weight"),
    "load": tr("Test load"),
    "comparison": tr("Comparisons"),
    "source": tr("Source"),
}


def _label(schema: Schema, key: str) -> Words:
    """A key may also stand for a whole row or list, which is then named after its first box."""
    pattern = pattern_of(key)
    if pattern in schema:
        return schema[pattern].label
    inner = (kind.label for name, kind in schema.items() if name.startswith(f"{pattern}."))
    return _LISTS.get(pattern.removesuffix(".*")) or next(inner, key)


def key_words(schema: Schema, key: str) -> Words:
    """`readings.1.l.0` as people count: "Reading (row 2.1)"."""
    label, numbers = _label(schema, key), [str(position + 1) for position in positions_in(key)]
    if not numbers:
        return label
    if key.startswith("series.") and key.count(".") > 1:
        inner = {name.removeprefix("series.*."): kind for name, kind in schema.items()}
        return joined([tr("Series {number}", number=numbers[0]), key_words(inner, key.split(".", 2)[2])], ", ")
    if key.startswith("air."):
        return symbols("{label} ({when})", label=label, when=tr("Start") if numbers == ["1"] else tr("End"))
    if pattern_of(key) == "readings.*.l.*":
        return tr("Reading (row {row}.{n})", row=numbers[0], n=numbers[1])
    if pattern_of(key) == "readings.*" and "readings.*" in schema:
        return tr("Reading {n}", n=numbers[0])
    side = _LISTS.get(key.partition(".")[0]) or (tr("row") if key.startswith("readings.") else "")
    place: Words = ".".join(numbers)
    if side and side != label:
        place = joined([side, place], " ")
    if key.startswith("load.") and len(numbers) == 2:  # a comparator's reading
        place = tr("load {load}, no. {n}", load=numbers[0], n=numbers[1])
    return symbols("{label} ({place})", label=label, place=place)


def clause_words(clause: Words) -> Words:
    numbered = re.fullmatch(r"(JJ[GF] \S+) ([\d., ]+)", clause) if isinstance(clause, str) else None
    return tr("{rules} {clause}", rules=numbered[1], clause=numbered[2]) if numbered else clause


def fault_words(schema: Schema, key: str, cause: Words) -> Words:
    return joined([key_words(schema, key), cause], ": ") if key else cause


def _continued(each: Step) -> Words:
    return symbols("= {numbers}", numbers=each.numbers) if " = " in str(each.formula) else each.numbers


def working_blocks(steps: Sequence[Step]) -> list[Block]:
    """A table on paper; a narrow screen reads better with each step on lines of its own."""
    rows = [[each.name, joined([each.formula, _continued(each)], "\n"), clause_words(each.clause)] for each in steps]
    blocks: list[Block] = [
        Table([tr("Quantity"), tr("Formula and numbers"), tr("Clause")], rows, "lll", medium=Medium.PDF)
    ]
    for each in steps:
        blocks.append(
            Paragraph(
                symbols("{name}  [{clause}]", name=each.name, clause=clause_words(each.clause)),
                True,
                medium=Medium.SCREEN,
            )
        )
        blocks.append(Paragraph(symbols("  {f}\n    {n}", f=each.formula, n=_continued(each)), medium=Medium.SCREEN))
    return blocks


def check_words(check: Check) -> Words:
    if check.name == "tolerance" and check.passed is False and check.subject:
        return tr("weight {mark} is out of tolerance", mark=check.subject)
    return joined([check.rule, check.subject], ": ") if check.subject else check.rule


def check_summary(check: Check) -> Words:
    return symbols("{rule} {value} ({limit})", rule=check_words(check), value=check.value, limit=check.limit)


def unmet_words(check: Check) -> Words:
    """With the way out."""
    state = tr("no data: {rule}", rule=check_words(check))
    if check.passed is False:
        state = tr("not met: {rule}", rule=check_summary(check))
    return tr("{state}. {advice}", state=state, advice=check.advice) if check.advice else state


def checks_table(checks: Sequence[Check]) -> Table:
    rows = [
        [check_words(check), clause_words(check.clause), check.value, check.limit, CHECK_STATES[check.passed]]
        for check in checks
    ]
    return Table(CHECKS_HEAD, rows, "llrrl")


def time_text(moment: str) -> str:
    return moment[:19].replace("T", " ")


def source_words(entry: Entry) -> Words:
    source = SOURCES.get(entry.source, entry.source)
    return tr("{source}, stability judged from successive readings", source=source) if entry.stability else source


def _shown(schema: Schema, entry: Entry) -> Words:
    return schema.get(pattern_of(entry.key), Field("")).shown(entry.value) if entry.value else "—"


def entry_words(ws: Worksheet, entry: Entry) -> Words:
    """Its value as the form shows it."""
    if entry.key == "rules" and entry.value in ws.rulebooks:
        return ws.rulebooks[entry.value].title
    return _shown(ws.schema, entry)


def _as_received(entry: Entry) -> str:
    """What was typed or sent. A carried value has the time of its measurement there."""
    return time_text(entry.raw) if entry.source == "carried" else entry.raw.strip()


def corrections_table(record: Record, schema: Schema) -> Table:
    rows: list[list[Cell]] = [
        [
            key_words(schema, new.key),
            _shown(schema, old),
            _shown(schema, new),
            new.by,
            time_text(new.at),
            new.reason or _why(new),
        ]
        for old, new in record.corrections()
    ]
    return Table([tr("Item"), tr("Old value"), tr("New value"), tr("By"), tr("Time"), tr("Reason")], rows, "lrrlll")


def _why(entry: Entry) -> Words:
    if not entry.value:
        return tr("cleared")
    return (
        tr("entered again") if entry.source == "keypad" else tr("taken from the {source}", source=source_words(entry))
    )


def history_table(ws: Worksheet, sheets: Sequence[tuple[Words, Worksheet]] = ()) -> Table:
    """Every entry, oldest first; and of a job's sheets, all that was typed or read there."""
    logged = [(entry, ws, key_words(ws.schema, entry.key)) for entry in (ws.record.entries if ws.record else ())]
    for name, sheet in sheets:
        entered = (e for e in (sheet.record.entries if sheet.record else ()) if e.source in ENTERED)
        logged += [(entry, sheet, joined([name, key_words(sheet.schema, entry.key)], ": ")) for entry in entered]
    rows: list[list[Cell]] = []
    for entry, owner, name in sorted(logged, key=lambda each: each[0].at):
        remark = joined(part for part in (source_words(entry), entry.reason, _as_received(entry)) if part)
        value = tr("(a picture)") if entry.key == "logo_image" and entry.value else entry_words(owner, entry)
        rows.append([time_text(entry.at), entry.by, name, value, remark])
    return Table([tr("Time"), tr("By"), tr("Item"), tr("Value"), tr("Source")], rows, "lllll")


def _provenance(evaluation: Evaluation) -> list[tuple[Words, Cell]]:
    ws, record = evaluation.ws, evaluation.ws.record
    pairs: list[tuple[Words, Cell]] = [(tr("Date"), ws.text("date")), (tr("Operator"), ws.text("operator"))]
    pairs.append((tr("Job"), ws.text("job")))
    readings = [record.latest[entry.key] for entry in ws.first_readings] if record else []
    if readings:
        times = sorted(time_text(entry.at) for entry in ws.first_readings)
        pairs.append((tr("Readings from"), joined(dict.fromkeys(source_words(entry) for entry in readings), "; ")))
        pairs.append((tr("Read"), f"{times[0]} – {times[-1].removeprefix(times[0][:11])}"))
        pairs.append((tr("Read by"), ", ".join(ws.readers)))
    return pairs


def warning_blocks(evaluation: Evaluation) -> list[Block]:
    result, schema = evaluation.result, evaluation.ws.schema
    faults = [(problem.key, problem.cause) for problem in result.problems] + list(result.doubts.items())
    lines = [fault_words(schema, key, cause) for key, cause in faults]
    return [Paragraph(line) for line in (*lines, *result.notes)]


def record_blocks(evaluation: Evaluation) -> list[Block]:
    result, record = evaluation.result, evaluation.ws.record
    blocks: list[Block] = [Fields(_provenance(evaluation)), *evaluation.form]
    if evaluation.headline:
        blocks.append(Paragraph(evaluation.headline, strong=True))
    blocks += warning_blocks(evaluation)
    if result.withheld and "class" in evaluation.ws:
        blocks.append(Paragraph(result.withheld))
    measurer = tr("Calibrator") if evaluation.procedure.name in _CALIBRATIONS else tr("Measured by")
    blocks.append(
        Signatures([(measurer, ", ".join(evaluation.measurers)), (tr("Checked by"), evaluation.ws.text("reviewer"))])
    )
    dense = evaluation.procedure.dense
    if result.checks and not dense:
        blocks += [Heading(tr("Checks")), checks_table(result.checks)]
    if record and any(record.corrections()):
        blocks += [Heading(tr("Corrections")), corrections_table(record, evaluation.ws.schema)]
    for budget in () if result.problems or dense else result.budgets:
        if budget.U is not None:
            blocks += budget_blocks(budget)
    for statement in dict.fromkeys(budget_statement(budget) for budget in result.budgets if budget.U is None):
        blocks.append(Paragraph(statement))
    if evaluation.working and not dense:
        blocks += [Heading(tr("Working")), *working_blocks(evaluation.working)]
    return blocks


def record_title(procedure: str) -> Words:
    return tr("Raw record: {method}", method=CATALOGUE[procedure].title)


def watermarks_of(evaluation: Evaluation, *, draft: bool = False) -> list[Words]:
    return [mark for mark, due in ((SIMULATED, evaluation.simulated), (DRAFT, draft or not evaluation.complete)) if due]


def record_document(evaluation: Evaluation, lab: str = "") -> Document:
    number = evaluation.ws.record.id if evaluation.ws.record else ""
    title = record_title(evaluation.procedure.name)
    marks = watermarks_of(evaluation)
    return Document(title, record_blocks(evaluation), number, lab, marks, dense=evaluation.procedure.dense)
