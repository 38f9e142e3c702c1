"""A certificate's figures from its stored result, with nothing computed again."""

from collections.abc import Sequence

from masslab.calc.certificates.imprint import Imprint
from masslab.calc.certificates.statement import Figures, Item, Stated, statement_of
from masslab.calc.evaluation.report import SIMULATED, checks_table
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.checks import Check
from masslab.calc.forms.document import Block, Document, Fields, Heading, Paragraph, Table
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.words import Phrase, Words, joined, tr


def stored_words(english: str) -> Words:
    """A result keeps the program's words in English. They are translated where this release still has them."""
    return english if set(english) & set("{}_") else Phrase(english)


def stored_checks(result: Figures) -> list[Check]:
    return [
        Check(
            each["name"],
            each["clause"],
            stored_words(each["rule"]),
            each["value"],
            each["limit"],
            each["passed"],
            each["subject"],
        )
        for each in result["checks"]
    ]


def _heading(stated: Stated, separator: str) -> Words:
    return joined(filter(None, [stated.label, pretty_unit(stated.unit)]), separator)


def _weights_blocks(weights: Sequence[Item]) -> list[Block]:
    columns = {key: stated for key, stated in weights[0].stated.items() if key != "mpe_mg"}
    head = [tr("Weight"), *(_heading(stated, "\n") for stated in columns.values())]
    rows = [[weight.name, *(weight.stated[key].text for key in columns)] for weight in weights]
    blocks: list[Block] = [Table(head, rows, "l" + "r" * (len(columns) - 1) + "l")]
    if unprinted := [stated.label for stated in columns.values() if not stated.printed]:
        blocks.append(
            Paragraph(tr("Stored with the certificate, but not printed on it: {what}", what=joined(unprinted)))
        )
    return blocks


def _loads_table(loads: Sequence[Item]) -> Table:
    rows = [
        [_heading(stated, ", "), *(load.stated[key].text for load in loads)] for key, stated in loads[0].stated.items()
    ]
    return Table([tr("Calibration item"), *(load.name for load in loads)], rows, "l" + "r" * len(loads))


def _unmet_blocks(result: Figures, ws: Worksheet) -> list[Block]:
    failed = [check for check in stored_checks(result) if check.passed is False]
    blocks: list[Block] = [Heading(tr("Checks")), checks_table(failed)] if failed else []
    rules = {check.name: check.rule for check in failed}
    signed = (ws.table(f"deviation.{i}") for i in range(ws.count("deviation")))
    latest = {each["check"]: each for each in signed if each.get("check") in rules}
    if rows := [[rules[name], each.get("reason", ""), each.get("by", "")] for name, each in latest.items()]:
        blocks += [Heading(tr("Deviations")), Table([tr("Requirement"), tr("Reason"), tr("Accepted by")], rows, "lll")]
    return blocks


def as_issued_document(result: Figures, ws: Worksheet, imprint: Imprint, program: str) -> Document:
    """`ws` is the frozen job or calibration."""
    statement = statement_of(result, ws)
    said = tr("The figures as masslab {program} issued them. A reprint is the certificate itself.", program=program)
    named = [key for key in ("customer", "serial", "class", "balance.name", "balance.serial") if key in ws]
    pairs: list[tuple[Words, Words]] = [(ws.kind(key).label, ws.shown(key)) for key in named]
    pairs += [(stated.label, stated.text) for stated in statement.overall.values()]
    pairs += [(tr("Date of issue"), imprint.issued_on), (tr("Checked by"), ws.text("reviewer"))]
    blocks: list[Block] = [Paragraph(said, strong=True), Fields(pairs)]
    if imprint.replaces:
        number, reason = imprint.replaces, imprint.reason
        blocks.append(
            Paragraph(tr("This revision replaces certificate {number}. Reason: {reason}", number=number, reason=reason))
        )
    if statement.items:
        blocks += [_loads_table(statement.items)] if "loads" in result else _weights_blocks(statement.items)
    marks = [SIMULATED] if result["simulated"] else []
    return Document(tr("As issued"), [*blocks, *_unmet_blocks(result, ws)], imprint.number, watermarks=marks)
