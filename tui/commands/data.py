"""The commands that bring data in and out: spreadsheets, backups, and the check of the store."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.forms.words import InputError, Words, tr
from masslab.tui.context import FAILED, Command, Context, Parsers, naming

if TYPE_CHECKING:
    from masslab.calc.forms.document import Block
    from masslab.io.exchange.workbooks import Tab

_KINDS = ("standards", "weights", "readings")
_REGISTERS = {"standards": "standard-set", "balances": "balance", "customers": "customer", "people": "person"}


def _show(context: Context, blocks: Sequence["Block"], closing: Words = "") -> None:
    from masslab.calc.forms.document import Document

    context.show(Document("", blocks))
    if closing:
        print(context.say(closing))


def _import(context: Context) -> int:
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
    _show(context, preview_blocks(planned), closing)
    return 0


def _write(context: Context, tabs: Sequence["Tab"], stem: str) -> int:
    from masslab.io.exchange.places import output_path
    from masslab.io.exchange.workbooks import write_tabs

    path = output_path(context.arguments.out, f"{stem}.xlsx", replace=context.arguments.force)
    write_tabs(path, tabs, context.language)
    print(context.say(tr("Written to {path}", path=str(path))))
    return 0


def _template(context: Context) -> int:
    from masslab.io.exchange import templates

    kind, into = context.arguments.kind, context.arguments.into
    if kind == "readings":
        tab = templates.readings_template(context.station.view(into) if into else None)
    else:
        tab = templates.set_template() if kind == "standards" else templates.job_template()
    return _write(context, [tab], f"{kind}-template")


def _spreadsheet(context: Context) -> int:
    from masslab.io.exchange import exports

    what, station = context.arguments.what, context.station
    if what == "results":
        tabs = exports.all_results_tabs(station)
    elif what == "registers":
        if context.arguments.out.suffix.lower() == ".csv":
            raise InputError(tr("a CSV file holds one register: choose one of {names}", names=", ".join(_REGISTERS)))
        tabs = exports.register_tabs(station)
    elif what in _REGISTERS:
        tabs = exports.register_tabs(station, [_REGISTERS[what]])
    elif what.startswith("C"):
        tabs = exports.certificate_tabs(station.store.load(what), context.arguments.part)
    else:
        tabs = exports.stored_record_tabs(station, station.view(what, whole=True), context.arguments.part)
    return _write(context, tabs, what)


def _backup(context: Context) -> int:
    from masslab.io.exchange.backups import backup_name, write_backup
    from masslab.io.exchange.places import output_path

    given, station = context.arguments, context.station
    path = output_path(given.out, backup_name(station, given.record), replace=given.force)
    written = write_backup(station, path, given.record)
    for line in (*written.faults, written.words):
        print(context.say(line))
    return FAILED if written.faults else 0


def _restore(context: Context) -> int:
    from masslab.io.exchange.merging import preview_restore, restore

    given = context.arguments
    with naming(given.file):
        merge = (preview_restore if given.preview else restore)(context.station, given.file)
    _show(context, merge.blocks(), tr("Restored.") if merge.writes and not given.preview else tr("Nothing was stored."))
    return FAILED if merge.conflicts else 0


def _check(context: Context) -> int:
    from masslab.io.exchange.checking import check_store

    checked = check_store(context.station.store)
    for line in (*checked.faults, *checked.remarks, checked.words):  # unwrapped, so that paths can be copied
        print(context.say(line))
    return FAILED if checked.faults else 0


def _writing(command: Command) -> Command:
    command.argument("out", tr("the file to write, or a folder for it"), type=Path, metavar="OUT")
    return command.argument("--force", tr("replace the file if it exists"), action="store_true")


def add_commands(parsers: Parsers) -> None:
    kind = tr("standard sets, a customer's weights as a job, or readings")
    into, preview = tr("the draft that takes the readings"), tr("show what would be stored, and store nothing")

    importing = parsers.command("import", tr("import a CSV or xlsx file, whole or not at all"), _import)
    importing.argument("kind", kind, choices=_KINDS).argument(
        "file", tr("a CSV or xlsx file"), type=Path, metavar="FILE"
    )
    importing.argument("--into", into, default="", metavar="ID").argument("--preview", preview, action="store_true")
    importing.argument("--sheet", tr("the workbook's sheet, where several would do"), default="", metavar="NAME")
    importing.argument("--name", tr("the standard set's name, if the file has none"), default="", metavar="NAME")

    template = parsers.command("template", tr("write a blank CSV or xlsx file to fill in and import"), _template)
    _writing(template.argument("kind", kind, choices=_KINDS)).argument("--into", into, default="", metavar="ID")

    table = parsers.command("spreadsheet", tr("export results, budgets or registers to CSV or xlsx"), _spreadsheet)
    names = ", ".join(("results", "registers", *_REGISTERS))
    _writing(table.argument("what", tr("a record's ID, or one of: {names}", names=names), metavar="WHAT"))
    parts = ("results", "budgets", "checks", "history")
    table.argument("--part", tr("one table of the record; a CSV file holds only one"), choices=parts, default="")

    backup = _writing(parsers.command("backup", tr("write the whole station as one checked file"), _backup))
    backup.argument("--record", tr("only this job or record, with all that it refers to"), default="", metavar="ID")

    restoring = parsers.command("restore", tr("merge a backup into this station; nothing here is lost"), _restore)
    restoring.argument("file", tr("a file from masslab backup"), type=Path, metavar="FILE")
    restoring.argument("--preview", preview, action="store_true")

    parsers.command("check", tr("read every stored file, and list those that are damaged"), _check)
