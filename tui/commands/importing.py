"""The command that imports a spreadsheet."""

from pathlib import Path

from masslab.calc.forms.words import InputError, tr
from masslab.tui.context import Context, Parsers, naming

KINDS = ("standards", "weights", "readings")


def _import(context: Context) -> int:
    from masslab.calc.forms.document import Document
    from masslab.io.exchange.imports import preview_blocks, store_import
    from masslab.io.exchange.readings import plan_readings
    from masslab.io.exchange.standard_sets import plan_sets
    from masslab.io.exchange.weight_lists import plan_job

    given, station = context.arguments, context.station
    if (given.kind == "readings") != bool(given.into):
        raise InputError(tr("readings, and only readings, need --into and the ID of a draft"))
    with naming(given.file):
        if given.kind == "readings":
            planned = plan_readings(station, station.store.load(given.into), given.file, given.sheet)
        elif given.kind == "standards":
            planned = plan_sets(station, given.file, given.sheet, given.name)
        else:
            planned = plan_job(station, given.file, given.sheet)
    closing = tr("Nothing was stored.")
    if planned.adds_anything and not given.preview:
        store_import(station, planned)
        closing = tr("Imported: {ids}", ids=" ".join(c.record.id for c in planned.changes if c.entries))
    context.show(Document("", preview_blocks(planned)))
    print(context.say(closing))
    return 0


def add_commands(parsers: Parsers) -> None:
    kind = tr("standard sets, a customer's weights as a job, or readings")
    into, preview = tr("the draft that takes the readings"), tr("show what would be stored, and store nothing")

    importing = parsers.command("import", tr("import a CSV or xlsx file, whole or not at all"), _import)
    importing.argument("kind", kind, choices=KINDS).argument(
        "file", tr("a CSV or xlsx file"), type=Path, metavar="FILE"
    )
    importing.argument("--into", into, default="", metavar="ID").argument("--preview", preview, action="store_true")
    importing.argument("--sheet", tr("the workbook's sheet, where several would do"), default="", metavar="NAME")
    importing.argument("--name", tr("the standard set's name, if the file has none"), default="", metavar="NAME")
