"""The commands that work a station from a script, from add to issue."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from masslab.calc.forms.words import InputError, Phrase, Words, joined, tr
from masslab.tui.context import Context, Parsers, naming, print_json

if TYPE_CHECKING:
    from masslab.calc.evaluation.procedure import Evaluation


def _add(context: Context) -> int:
    from masslab.io.files.text_files import read_text
    from masslab.io.files.worksheet_files import parse_worksheet

    with naming(context.arguments.file):
        print(context.operations.add(parse_worksheet(read_text(context.arguments.file))))
    return 0


def _next(context: Context) -> int:
    print_sheet(context, context.operations.next_sheet(context.arguments.job))
    return 0


def print_sheet(context: Context, sheet: Mapping[str, Any] | None) -> None:
    if context.arguments.json:
        print_json(sheet)
    elif sheet is None:
        print(context.say(tr("Nothing can be weighed now. masslab show says what is left to do.")))
    else:
        print("\n".join(map(context.say, _sheet_lines(sheet))))


def _sheet_lines(sheet: Mapping[str, Any]) -> list[Words]:
    lines: list[Words] = [sheet["id"]]
    if sheet["other_person"]:
        lines.append(tr("Another person must weigh this sheet."))
    lines += [f"  {box['key']}  [{box['unit']}]" if box["unit"] else f"  {box['key']}" for box in sheet["missing"]]
    for reading in sheet["readings"]:
        load = " + ".join(f"{weight['set']} {weight['id']}".strip() for weight in reading["load"])
        load += f" {reading['added_mg']:+g} mg" if reading["added_mg"] else ""
        line = f"  {reading['key']}  [{sheet['unit'] or 'div'}]  {load}"
        lines.append(joined([line, tr("in water")]) if reading["in_water"] else line)
    return [*lines, *(f"! {problem['key']}: {problem['cause']}" for problem in sheet["problems"])]


def _enter(context: Context) -> int:
    values: dict[str, str] = {}
    for pair in context.arguments.values:
        key, equals, text = pair.partition("=")
        if not equals:
            raise InputError(tr("write it as KEY=VALUE"), ascii(pair)[1:-1] if not pair.isprintable() else pair)
        if key in values:
            raise InputError(tr("given twice"), key)
        values[key] = text
    context.operations.enter(context.arguments.id, values)
    for trouble in context.operations.room_troubles:
        context.warn(trouble)
    _warn(context, context.operations.evaluation(context.arguments.id))
    return 0


def _warn(context: Context, evaluation: "Evaluation") -> None:
    """What the sheet would show under its prompt."""
    result = evaluation.result
    for key, words in (*((problem.key, problem.cause) for problem in result.problems), *result.doubts.items()):
        print(f"masslab: {key}: {context.say(words)}", file=sys.stderr)
    if result.withheld and "class" in evaluation.ws:
        context.warn(result.withheld)


def _deviate(context: Context) -> int:
    given = context.arguments
    context.operations.deviate(given.id, given.check, by=given.by, reason=given.reason)
    return 0


def _reopen(context: Context) -> int:
    given = context.arguments
    context.operations.reopen(given.job, given.weight, by=given.by, reason=given.reason)
    return 0


def _reject(context: Context) -> int:
    context.operations.reject(context.arguments.job, context.arguments.weight, context.arguments.reason)
    return 0


def _adjusted(context: Context) -> int:
    context.operations.adjusted(context.arguments.job, context.arguments.weight, context.arguments.note)
    return 0


def _replaced(context: Context) -> int:
    context.operations.replaced(context.arguments.job, context.arguments.weight, context.arguments.note)
    return 0


def _add_commands_for_a_weight(parsers: Parsers, record_id: Phrase) -> None:
    rejecting = parsers.command("reject", tr("fail one weight of a job on inspection"), _reject)
    rejecting.argument("--reason", tr("what is wrong with it"), required=True)
    adjusting = parsers.command("adjusted", tr("keep a weight's result as found, and plan it again"), _adjusted)
    replacing = parsers.command("replaced", tr("put a new weight in the place of one, and plan it"), _replaced)
    for command in (adjusting, replacing):
        command.argument("--note", tr("what was done"), default="")
    for command in (rejecting, adjusting, replacing):
        command.argument("job", record_id, metavar="JOB").argument("weight", tr("the weight's mark"), metavar="WEIGHT")


def _redate(context: Context) -> int:
    given = context.arguments
    context.operations.redate(given.id, given.date, by=given.by, reason=given.reason)
    return 0


def _repeat(context: Context) -> int:
    context.operations.repeat(context.arguments.id)
    return 0


def _issue(context: Context) -> int:
    given, language = context.arguments, context.document_language.code
    names = {"reviewer": given.reviewer, "approver": given.approver}
    numbers = context.operations.issue(given.id, language=language, reason=given.reason, **names)
    if given.json:
        print_json(numbers)
    else:
        print("\n".join(numbers))
    return 0


def add_commands(parsers: Parsers) -> None:
    as_json, record_id = tr("print JSON"), tr("a record's ID, from masslab list")
    adding = parsers.command(
        "add", tr("store a worksheet as a record, a register entry or a job, and print its ID"), _add
    )
    adding.argument("file", tr("a TOML or JSON worksheet"), type=Path, metavar="FILE")
    following = parsers.command("next", tr("begin the sheet of a job that is due, and say what to weigh"), _next)
    following.argument("job", record_id, metavar="JOB").argument("--json", as_json, action="store_true")
    entering = parsers.command("enter", tr("store values as if they were typed"), _enter)
    entering.argument("id", record_id, metavar="ID")
    entering.argument("values", tr("a worksheet key and its text; no text clears it"), nargs="+", metavar="KEY=VALUE")
    deviating = parsers.command("deviate", tr("accept a failed condition, which the certificate then prints"), _deviate)
    deviating.argument("id", record_id, metavar="ID").argument("check", tr("the obstacle's name"), metavar="CHECK")
    deviating.argument("--by", tr("who accepts it"), required=True, metavar="NAME")
    deviating.argument("--reason", tr("why the result is valid all the same"), required=True)
    repeating = parsers.command("repeat", tr("set a job's finished sheet aside, to weigh it again"), _repeat)
    repeating.argument("id", record_id, metavar="SHEET")
    reopening = parsers.command("reopen", tr("let a job go on after a weighing failed twice"), _reopen)
    reopening.argument("job", record_id, metavar="JOB").argument("weight", tr("the weight's mark"), metavar="WEIGHT")
    reopening.argument("--by", tr("who answers for it"), required=True, metavar="NAME")
    reopening.argument("--reason", tr("the cause, a new s or another balance"), required=True)
    _add_commands_for_a_weight(parsers, record_id)
    redating = parsers.command("redate", tr("correct the date of readings that a wrong clock dated"), _redate)
    redating.argument("id", record_id, metavar="ID").argument("date", tr("the day of the readings"), metavar="DATE")
    redating.argument("--by", tr("who answers for it"), required=True, metavar="NAME")
    redating.argument("--reason", tr("what was wrong with the clock"), required=True)
    issuing = parsers.command("issue", tr("issue a finished record, and print the number"), _issue)
    issuing.argument("id", record_id, metavar="ID").argument("--json", as_json, action="store_true")
    issuing.argument("--reviewer", tr("who has reviewed it"), required=True, metavar="NAME")
    issuing.argument("--approver", tr("who approves it; else the job's or the lab's"), default="", metavar="NAME")
    issuing.argument("--reason", tr("why a revision is needed"), default="")
