"""The commands that recall certificates and validate the program."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.forms.words import joined, tr
from masslab.tui.context import FAILED, Context, Parsers, print_json

if TYPE_CHECKING:
    from masslab.calc.recall.moves import Effects
    from masslab.calc.recall.uses import Recall


def _export(context: Context, found: "Recall | Effects") -> None:
    from masslab.io.exchange.places import output_path, usual_name
    from masslab.io.exchange.workbooks import Tab, write_tabs
    from masslab.io.station.printing import file_name

    given, name = context.arguments, file_name(f"recall-{found.name}").removesuffix(".pdf") + ".xlsx"
    path = output_path(given.out, usual_name(name, context.language), replace=given.force)
    write_tabs(path, [Tab(*sheet) for sheet in found.sheets()], context.language)
    print(context.say(tr("Written to {path}", path=str(path))), file=sys.stderr if given.json else sys.stdout)


def _uses(context: Context) -> int:
    from masslab.calc.forms.document import Document
    from masslab.calc.recall.uses import Recall
    from masslab.io.station.recall.moves import effects_of
    from masslab.io.station.recall.uses import recall

    given = context.arguments
    found = (effects_of if given.changed else recall)(context.station, given.name, given.weight)
    whole = Document(joined([tr("Recall"), found.name], ": "), found.blocks(), dense=True)
    context.print_to(given.pdf, whole)
    if given.out:
        _export(context, found)
    if given.json:
        print_json([each.figures() for each in (found.uses if isinstance(found, Recall) else found.effects)])
    elif not given.out:
        context.show(whole)
    if found.warning:
        context.warn(found.warning)
    return FAILED if found.warning else 0


def _selftest(context: Context) -> int:
    from masslab.io.selftest.report import validation_document
    from masslab.io.selftest.running import validate

    validation = validate(context.station, planted=context.arguments.plant_error)
    whole = validation_document(validation)
    if context.arguments.json:
        print_json(validation.to_json())
    else:
        context.show(whole)
    context.print_to(context.arguments.pdf, whole)
    return 0 if validation.passed else FAILED


def add_commands(parsers: Parsers) -> None:
    uses = parsers.command(
        "uses", tr("list the certificates that rest on a standard, a balance or an instrument"), _uses
    )
    uses.argument("name", tr("its name in the registers"), metavar="NAME")
    uses.argument("--weight", tr("only this weight of a set"), default="", metavar="MARK")
    uses.argument("--changed", tr("show what a set's new values would do to them"), action="store_true")
    uses.argument("--out", tr("a CSV or xlsx file to write, or a folder for it"), type=Path, metavar="OUT")
    uses.argument("--force", tr("replace the file if it exists"), action="store_true")
    selftest = parsers.command("selftest", tr("validate the installed program, and print the report"), _selftest)
    selftest.argument("--plant-error", tr("plant an error, to show that the test then fails"), action="store_true")
    for command in (uses, selftest):
        command.argument("--json", tr("print JSON"), action="store_true")
        command.argument("--pdf", tr("also write it as a PDF"), type=Path, metavar="OUT")
