"""The command that imports a spreadsheet, and the flags that answer its questions."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.tui.context import Context, Parsers, naming

if TYPE_CHECKING:
    from masslab.io.exchange.imports import Import
    from masslab.io.exchange.spreadsheets.model import Layout
    from masslab.io.exchange.spreadsheets.questions import Answers, QuestionError

KINDS = ("standards", "weights", "readings")


def _pair(text: str) -> tuple[str, str]:
    name, sign, value = text.replace("＝", "=").partition("=")
    if not (sign and name.strip() and value.strip()):
        raise InputError(tr("“{text}” needs a name, = and a value, as in D=correction or basis=vacuum", text=text))
    return name.strip(), value.strip()


def _answers(given: argparse.Namespace) -> "Answers":
    from masslab.io.exchange.spreadsheets.questions import Answers, places_in

    return Answers(
        ignored={place for text in given.ignore for place in places_in(text)},
        accepted={place for text in given.accept for place in places_in(text)},
        columns={place: role for text, role in map(_pair, given.column) for place in places_in(text)},
        values=dict(map(_pair, given.state)),
    )


def _ways_out(question: "QuestionError", layout: "Layout") -> list[Words]:
    from masslab.io.exchange.spreadsheets.roles import roles_of

    ways: list[tuple[str, Words]] = []
    if question.accept:
        ways.append((f"--accept {','.join(map(str, question.places))}", question.accept))
    if question.states:
        ways.append((f"--state {question.states.key}=…", tr("state it for the whole file")))
    ways += [(f"--ignore {','.join(map(str, places))}", tr("leave that out")) for places in question.leave_out]
    if question.columns:
        place = question.columns[0].place if len(question.columns) == 1 else "COLUMN"
        roles = ", ".join(role.name for role in roles_of(layout))
        ways.append((f"--column {place}=ROLE[:UNIT]", tr("say what the column is: {roles}", roles=roles)))
    lines = [joined([f"  {flag}", meaning], "   ") for flag, meaning in ways]
    return [tr("Mend the file, or answer with one of these:"), *lines] if lines else []


def _plan(context: Context) -> "Import":
    from masslab.io.exchange import readings
    from masslab.io.exchange.importing.columns import JOB_LAYOUT, SET_LAYOUT
    from masslab.io.exchange.spreadsheets.questions import QuestionError
    from masslab.io.exchange.standard_sets import plan_sets
    from masslab.io.exchange.weight_lists import plan_job

    given, station = context.arguments, context.station
    answers = _answers(given)
    try:
        if given.kind == "readings":
            record = station.store.load(given.into)
            return readings.plan_readings(station, record, given.file, given.sheet, answers=answers)
        if given.kind == "standards":
            return plan_sets(station, given.file, given.sheet, given.name, answers)
        return plan_job(station, given.file, given.sheet, answers)
    except QuestionError as question:
        layout = next(each for each in (SET_LAYOUT, JOB_LAYOUT, readings.LAYOUT) if each.name == given.kind)
        raise InputError(joined([question.message, *_ways_out(question, layout)], "\n")) from None


def _import(context: Context) -> int:
    from masslab.calc.forms.document import Document
    from masslab.io.exchange.imports import preview_blocks, store_import

    given = context.arguments
    if (given.kind == "readings") != bool(given.into):
        raise InputError(tr("readings, and only readings, need --into and the ID of a draft"))
    with naming(given.file):
        planned = _plan(context)
    closing = tr("Nothing was stored.")
    if planned.adds_anything and not given.preview:
        store_import(context.station, planned)
        closing = tr("Imported: {ids}", ids=" ".join(c.record.id for c in planned.changes if c.entries))
    context.show(Document("", preview_blocks(planned)))
    print(context.say(closing))
    return 0


def add_commands(parsers: Parsers) -> None:
    command = parsers.command("import", tr("import a spreadsheet, whole or not at all"), _import)
    command.argument("kind", tr("standard sets, a customer's weights as a job, or readings"), choices=KINDS)
    command.argument("file", tr("a CSV, xlsx, xls or ods file"), type=Path, metavar="FILE")
    command.argument("--into", tr("the draft that takes the readings"), default="", metavar="ID")
    command.argument("--preview", tr("show what would be stored, and store nothing"), action="store_true")
    command.argument("--sheet", tr("the workbook's sheet, where several would do"), default="", metavar="NAME")
    command.argument("--name", tr("the standard set's name, if the file has none"), default="", metavar="NAME")
    answers = (
        ("--ignore", "PLACES", tr("leave out these cells, rows or columns, such as C5,7-9,D")),
        ("--accept", "PLACES", tr("read these as they stand, where the import asks about them")),
        ("--column", "D=ROLE[:UNIT]", tr("say what a column is; the station remembers it for these headings")),
        ("--state", "NAME=VALUE", tr("state a value for the whole file, such as basis=vacuum, k=2 or unit=mg")),
    )
    for flag, metavar, summary in answers:
        command.argument(flag, summary, action="append", default=[], metavar=metavar)
