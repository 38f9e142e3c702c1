"""The commands that open the screens."""

import os
import sys
from pathlib import Path

from masslab.calc.forms.words import MasslabError, tr
from masslab.io.station.station import Station
from masslab.tui.context import Context, Parsers, naming


def _need_terminal() -> None:
    if not (sys.stdin.isatty() and sys.stdout.isatty()):
        raise MasslabError(tr("the screens need a terminal; over SSH, use ssh -t. See masslab --help for commands."))


def run_app(context: Context, station: Station, record_id: str = "") -> int:
    _need_terminal()
    # That protocol reports key codes in place of an input method's text.
    os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")
    from masslab.tui.app import MasslabApp

    app = MasslabApp(station, context.language, record_id)
    app.run(mouse=False)
    return app.return_code or 0


def open_station(context: Context) -> int:
    return run_app(context, context.station)


def _open_file(context: Context) -> int:
    from masslab.io.files.worksheet_files import read_worksheet
    from masslab.io.station.scripting.adding import copied_values

    with naming(context.arguments.file):
        ws = read_worksheet(context.arguments.file, context.station.rulebooks).ws
    _need_terminal()
    draft = context.station.add(ws.procedure, copied_values(ws))
    draft.close()
    return run_app(context, context.station, draft.record.id)


def _demo(context: Context) -> int:
    import tempfile

    from masslab.io.demo import fill_demo

    _need_terminal()
    print(context.say(tr("Making up the demo's lab ...")), flush=True)
    with tempfile.TemporaryDirectory(prefix="masslab-demo-", ignore_cleanup_errors=True) as folder:
        station = Station(Path(folder))
        fill_demo(station, context.language)
        station.operator = context.station.operator or station.operator
        return run_app(context, station)


def add_commands(parsers: Parsers) -> None:
    parsers.command("demo", tr("try it on a scratch folder, with made-up jobs and a simulated balance"), _demo)
    opening = parsers.command("open", tr("store a worksheet as a draft and open it"), _open_file)
    opening.argument("file", tr("a TOML or JSON worksheet"), type=Path, metavar="FILE")
