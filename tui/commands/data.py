"""The commands that take data out and bring it back: templates, exports, backups, and the check of the store."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.forms.words import InputError, Words, tr
from masslab.tui.commands.importing import KINDS
from masslab.tui.context import FAILED, Command, Context, Parsers, naming

if TYPE_CHECKING:
    from masslab.calc.forms.document import Block
    from masslab.io.exchange.workbooks import Tab

_REGISTERS = {"standards": "standard-set", "balances": "balance", "customers": "customer", "people": "person"}
_REGISTERS |= {"instruments": "room-instrument", "check-standards": "check-standard"}


def _show(context: Context, blocks: Sequence["Block"], closing: Words = "") -> None:
    from masslab.calc.forms.document import Document

    context.show(Document("", blocks))
    if closing:
        print(context.say(closing))


def _write(context: Context, tabs: Sequence["Tab"], stem: str) -> int:
    from masslab.io.exchange.places import output_path, usual_name
    from masslab.io.exchange.workbooks import write_tabs

    name = usual_name(f"{stem}.xlsx", context.language)
    path = output_path(context.arguments.out, name, replace=context.arguments.force)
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

    template = parsers.command("template", tr("write a blank CSV or xlsx file to fill in and import"), _template)
    _writing(template.argument("kind", kind, choices=KINDS)).argument("--into", into, default="", metavar="ID")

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
