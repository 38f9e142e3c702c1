"""`masslab control`: the check standards and their charts."""

from pathlib import Path

from masslab.calc.forms.words import tr
from masslab.tui.commands.operations import print_sheet
from masslab.tui.context import FAILED, Context, Parsers, print_json


def _chart(context: Context) -> int:
    from masslab.calc.control.document import chart_document
    from masslab.calc.forms.document import Document, Paragraph
    from masslab.io.station.control.watches import watch_named, watches

    given, station = context.arguments, context.station
    found = [watch_named(station, given.name)] if given.name else watches(station)
    whole = Document(tr("Control charts"), [Paragraph(watch.advice) for watch in found])
    whole = chart_document(found[0]) if given.name else whole
    context.print_to(given.pdf, whole)
    if given.json:
        print_json(found[0].figures() if given.name else [watch.figures() for watch in found])
    else:
        context.show(whole)
    return FAILED if any(watch.chart.alarm for watch in found) else 0


def _check(context: Context) -> int:
    print_sheet(context, context.operations.begin_check(context.arguments.name))
    return 0


def _resolve(context: Context) -> int:
    given = context.arguments
    context.operations.resolve_hold(given.name, given.outcome, by=given.by, reason=given.reason)
    return 0


def _baseline(context: Context) -> int:
    given = context.arguments
    context.operations.change_baseline(given.name, by=given.by, reason=given.reason, without=given.without)
    return 0


def _take_up(context: Context) -> int:
    for key, text in context.operations.take_up_s(context.arguments.name).items():
        print(f"{key} = {text}")
    return 0


def add_commands(parsers: Parsers) -> None:
    group = parsers.group("control", tr("weigh check standards, and see their control charts"))
    name, as_json = tr("a check standard of the register"), tr("print JSON")
    chart = group.command("chart", tr("show a control chart, or the state of them all"), _chart)
    chart.argument("name", name, nargs="?", default="", metavar="NAME").argument("--json", as_json, action="store_true")
    chart.argument("--pdf", tr("also write it as a PDF"), type=Path, metavar="OUT")
    check = group.command("check", tr("begin a check, and say what to weigh"), _check)
    check.argument("name", name, metavar="NAME").argument("--json", as_json, action="store_true")
    resolve = group.command("resolve", tr("end a hold: release the results, or have them weighed again"), _resolve)
    resolve.argument("name", name, metavar="NAME")
    resolve.argument("outcome", tr("what becomes of the results"), choices=("release", "reweigh"))
    baseline = group.command("baseline", tr("begin a new baseline, or leave one check out of it"), _baseline)
    baseline.argument("name", name, metavar="NAME")
    baseline.argument("--without", tr("the ID of the check to leave out"), default="", metavar="CHECK")
    for command in (resolve, baseline):
        command.argument("--by", tr("who answers for it"), required=True, metavar="NAME")
        command.argument("--reason", tr("the cause that was found"), required=True)
    take_up = group.command("take-up", tr("save a chart's pooled and between-run s to its balance"), _take_up)
    take_up.argument("name", name, metavar="NAME")
