"""The validation report, to be signed and filed."""

from masslab.calc.evaluation.report import time_text
from masslab.calc.forms.document import Block, Cell, Document, Fields, Heading, Medium, Paragraph, Signatures, Table
from masslab.calc.forms.record import STATUSES
from masslab.calc.forms.rounding import fixed, places_for, plain
from masslab.calc.forms.words import Words, joined, tr
from masslab.io.documents.figure_words import value_words
from masslab.io.selftest.findings import Case, Figure
from masslab.io.selftest.running import Validation

TITLE = tr("Software validation report")
_PLANTED = tr("PLANTED ERROR")


def _text(figure: Figure, value: object) -> Words:
    """To one place beyond its tolerance."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return fixed(float(value), max(0, places_for(figure.tolerance, 2))) if figure.tolerance else plain(float(value))
    words: Words = tr("none") if value is None else value_words(figure.key, value)
    return words


def _case_blocks(case: Case) -> list[Block]:
    rows: list[list[Cell]] = [
        [
            figure.name,
            _text(figure, figure.expected),
            _text(figure, figure.found),
            f"±{plain(figure.tolerance, 12)}" if figure.tolerance else "=",
            tr("agrees") if figure.passed else tr("WRONG"),
        ]
        for figure in case.figures
    ]
    name = joined([joined([case.name, case.title], "  "), joined([tr("Source"), case.source], ": ")], "; ")
    head = [tr("Quantity"), tr("Expected"), tr("Value found"), tr("Allowed"), tr("Result")]
    wrong = frozenset(row for row, figure in enumerate(case.figures) if not figure.passed)
    if case.fault:
        return [Paragraph(name), Paragraph(tr("It could not be run: {cause}", cause=case.fault), strong=True)]
    return [Heading(name, medium=Medium.TERMINAL), Table(head, rows, "lrrrl", wrong, caption=name)]


def conclusion(validation: Validation) -> Words:
    cases, failed = validation.cases, [case.name for case in validation.cases if not case.passed]
    if not failed:
        count = sum(len(case.figures) for case in cases)
        return tr("PASSED: all {figures} figures of {cases} cases agree.", figures=count, cases=len(cases))
    words = tr(
        "FAILED: {count} of {cases} cases are wrong: {names}.",
        count=len(failed),
        cases=len(cases),
        names=", ".join(failed),
    )
    then = (
        tr("An error was planted, to show that the test finds it.")
        if validation.planted
        else tr("Issue nothing on this station. Install masslab again, and repeat the test.")
    )
    return joined([words, then], " ")


def validation_document(validation: Validation) -> Document:
    """The cases that failed come first."""
    pairs: list[tuple[Words, Cell]] = [
        (tr("Version"), f"masslab {validation.version} ({validation.build})"),
        (tr("Platform"), f"{validation.platform}; {validation.python}"),
        (tr("Libraries"), validation.libraries),
        (tr("Time"), f"{time_text(validation.at)} ({validation.seconds:g} s)"),
        (tr("Operator"), validation.by),
        (tr("Result"), STATUSES["pass" if validation.passed else "fail"]),
    ]
    scope = tr(
        "The installed program computed cases whose answers are known from elsewhere, and worked whole jobs in a "
        "virtual lab. That does not cover the lab's own rule files, its registers or its instruments."
    )
    blocks: list[Block] = [Fields(pairs, 1), Paragraph(conclusion(validation), strong=True), Paragraph(scope)]
    blocks += [Signatures([(tr("Validated by"), validation.by), (tr("Approved by"), ""), (tr("Date"), "")])]
    for case in sorted(validation.cases, key=lambda case: case.passed):
        blocks += _case_blocks(case)
    signing = Paragraph(
        joined([tr("Validated by"), "______________   ", tr("Date"), "__________"], " "), medium=Medium.TERMINAL
    )
    blocks += [Paragraph(conclusion(validation), strong=True), signing]
    return Document(TITLE, blocks, time_text(validation.at), watermarks=[_PLANTED] * validation.planted, dense=True)
