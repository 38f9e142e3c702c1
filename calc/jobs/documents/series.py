"""The plan of a job by designs, and the report of each of its series."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import watermarks_of
from masslab.calc.forms.document import (
    NOT_GIVEN,
    Block,
    Cell,
    Document,
    Fields,
    Heading,
    Paragraph,
    Part,
    Signatures,
    Table,
    date_words,
)
from masslab.calc.forms.rounding import Real, fixed, mass_text, significant, with_unit
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.jobs.compute import JobResult, job_result
from masslab.calc.jobs.documents.record_sheets import Weighings, listed_sheets
from masslab.calc.jobs.documents.summary import record_number
from masslab.calc.jobs.equipment.forecast import Forecast
from masslab.calc.jobs.plan.designs import REFERENCE
from masslab.calc.jobs.results.by_designs import Run
from masslab.calc.parts.compute.air import Air
from masslab.calc.procedures.design import report

TITLE = tr("Report of the series")
_SENDS_BACK = tr(
    "A sheet gives its weight less what that is compared with, which may be a row's − side less its + side. "
    "The tests at 99.9 % decide, and that t allows for the u of the accepted value. Those at 95 % are for the record. "
    "That t takes the accepted value as exact, and so says little of one from a certificate."
)


def _head(run: Run) -> Fields:
    intake, series, source = run.intake, run.series, run.decade.source
    reference, charted = intake.standards[REFERENCE], run.decade.check in intake.charted
    accepted = f"{fixed(series.accepted_mg, report.places_of(series), signed=True)} mg"
    s_mg = series.between.value
    restraint: Words = f"{reference.mark} ({reference.weight.set_name})".removesuffix(" ()")
    pairs: list[tuple[Words, Cell]] = [
        (tr("Design"), series.layout.name or tr("made for these weights")),
        (tr("Restraint"), tr("Series {number}", number=source[0] + 1) if source else restraint),
        (tr("Check standard"), f"{run.check.mark} ({run.check.weight.set_name})".removesuffix(" ()")),
        (tr("Accepted correction"), joined([accepted, tr("its chart") if charted else tr("its certificate")])),
        (tr("Balance"), ", ".join(dict.fromkeys(each.indicated.balance.name for each in run.comparisons))),
        (tr("Accepted between-run s"), f"{significant(s_mg, 2)} mg" if s_mg else tr("none in the register")),
    ]
    pairs.append((tr("Accepted u of a comparison"), _span(series.u_rows_mg, None, "mg")))
    pairs += _room_pairs([each.air for each in run.comparisons])
    if again := [str(row) for row, task in enumerate(run.tasks, 1) if task.set_aside]:
        pairs.append((tr("Weighed again"), tr("rows {rows}: see the raw record", rows=", ".join(again))))
    return Fields(pairs)


def _span(values: Iterable[Real | None], places: int | None, unit: str) -> str:
    known = sorted(value for value in values if value is not None)
    ends = (significant(x, 2) if places is None else fixed(x, places) for x in (*known[:1], *known[-1:]))
    return with_unit(" – ".join(dict.fromkeys(ends)), unit)


def _room_pairs(airs: Sequence[Air]) -> list[tuple[Words, Cell]]:
    """Each comparison is corrected with its own."""
    return [
        (tr("Air temperature"), _span((t for air in airs for t in air.room.temperatures_c), 2, "°C")),
        (tr("Air pressure"), _span((pa / 100 for air in airs for pa in air.room.pressures_pa), 2, "hPa")),
        (tr("Relative humidity"), _span((rh for air in airs for rh in air.humidities_percent), 1, "%")),
        (tr("Air density"), _span((air.density_mg_cm3 for air in airs), 4, "mg/cm3")),
    ]


def run_blocks(run: Run) -> list[Block]:
    corrections = report.corrections_table(run.series, run.intake.basis)
    return [_head(run), *report.findings_blocks(run.series, corrections, run.tests)]


def _title(run: Run) -> Words:
    return joined([run.series.title, ", ".join(sorted({name for task in run.tasks for name in task.people}))], ": ")


def series_blocks(result: JobResult) -> list[Block]:
    """Without their readings."""
    runs = [run for own in result.runs for run in own]
    blocks = [block for run in runs for block in (Heading(_title(run)), *run_blocks(run))]
    return [*blocks, Paragraph(_SENDS_BACK)] if runs else []


def series_tests(result: JobResult) -> list[Block]:
    """A line for each series, for the raw record."""
    rows: list[list[Cell]] = [
        [_title(run), run.series.layout.name or NOT_GIVEN, run.check.mark, report.scatter_words(run.series, run.tests)]
        for own in result.runs
        for run in own
    ]
    return [Table(["", tr("Design"), tr("Check standard"), tr("Result")], rows, "llll")] if rows else []


def series_document(job: Evaluation) -> Document:
    result, blocks = job_result(job), list[Block]()
    sheets = listed_sheets(result)
    for run in (run for own in result.runs for run in own):
        rows = {task.key: row for row, task in enumerate(run.tasks, 1)}
        own = [replace(each, number=rows[each.key]) for each in sheets if each.key in rows]
        readings = Weighings(result, own, numbers_rooms=False).tables()
        head, *findings = run_blocks(run)
        blocks += [
            Part(_title(run)) if blocks else Heading(_title(run)),
            head,
            *readings,
            *findings,
            Paragraph(_SENDS_BACK),
        ]
    if not blocks:
        raise InputError(tr("No series has been weighed to its end yet."), "document")
    ws = job.ws
    item: list[tuple[Words, Cell]] = [(ws.kind(key).label, ws.shown(key)) for key in ("customer", "serial", "class")]
    blocks = [Fields([*item, (tr("Date"), date_words(result.verified_on))]), *blocks]
    blocks += map(Paragraph, result.intake.reopenings)
    blocks.append(
        Signatures([(tr("Calibrator"), ", ".join(job.measurers)), (tr("Checked by"), job.ws.text("reviewer"))])
    )
    return Document(TITLE, blocks, record_number(job), watermarks=watermarks_of(job), dense=True)


def _U_rows(result: JobResult, own: Forecast, other: Forecast) -> list[Sequence[Cell]]:
    return [
        [
            member.label,
            own.weights[key].U_text,
            other.weights[key].U_text if key in other.weights else "—",
            significant(own.weights[key].allowed_mg, 2) or "—",
        ]
        for key, member in result.intake.members.items()
        if key in own.weights
    ]


def plan_blocks(result: JobResult, own: Forecast, clause_24: Forecast) -> list[Block]:
    """The designs that are proposed, and what they cost and give beside clause 24."""
    intake, blocks = result.intake, list[Block]()
    counts: list[Cell] = [tr("Comparisons"), str(own.comparisons or ""), str(clause_24.comparisons or "—"), ""]
    if own.weights:
        head: list[Words] = ["U mg", tr("By designs"), tr("Clause 24"), tr("Allowed")]
        blocks.append(Table(head, [counts, *_U_rows(result, own, clause_24)], "lrrr"))
    for number, decade in enumerate(intake.decades, 1):
        letters = report.letters_of(len(decade.items))
        roles = ((decade.layout.restraint, tr("restraint")), (decade.layout.check, tr("check")))
        items: list[list[Cell]] = [
            [
                letter,
                mass_text(sum(intake.member(key).nominal_mg for key in item)),
                " + ".join(map(intake.mark, item)),
                joined(role for signs, role in roles if signs[place]),
            ]
            for place, (letter, item) in enumerate(zip(letters, decade.items, strict=True))
        ]
        rows = [[str(i), *report.sign_cells(row)] for i, row in enumerate(decade.layout.rows, 1)]
        name = decade.layout.name or tr("made for these weights")
        blocks.append(Heading(joined([tr("Series {number}", number=number), name], ": ")))
        blocks.append(Table(["", tr("Nominal"), tr("Weight"), ""], items, "lrll"))
        blocks.append(Table(["", *letters], rows, "r" + "c" * len(letters)))
    return blocks
