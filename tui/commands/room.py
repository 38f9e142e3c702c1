"""`masslab room`: read an instrument, keep the log, import a logger's file, or be an instrument."""

import contextlib
import signal
import sys
import threading
import time
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.forms.words import InputError, MasslabError, joined, tr
from masslab.tui.context import FAILED, Command, Context, Parsers, naming, naming_flags, print_json

if TYPE_CHECKING:
    from masslab.calc.evaluation.worksheet import Worksheet
    from masslab.io.instruments.room.settings import RoomSettings

_JSON_KEYS = {"temperature": "temperature_c", "pressure": "pressure_pa", "humidity": "humidity_percent"}


def _settings(context: Context) -> "RoomSettings":
    from masslab.calc.registers.room.instrument import PORT
    from masslab.io.instruments.room.settings import checked, settings_from

    flags = {key: "port" if key == "port.name" else key.removeprefix("port.") for key in PORT}
    given = {key: getattr(context.arguments, flag, None) for key, flag in flags.items()}
    with naming_flags(flags):
        return settings_from({key: checked(key, text) for key, text in given.items() if text is not None})


def _read(context: Context) -> int:
    from masslab.calc.evaluation.report import SIMULATED
    from masslab.io.instruments.room.reading import read_instrument

    answer = read_instrument(_settings(context))
    if answer.faults:
        context.warn(answer.fault_words)
    if context.arguments.json:
        numbers = {key: answer.number(name) for name, key in _JSON_KEYS.items()}
        values = {key: None if number is None else float(number) for key, number in numbers.items()}
        print_json({**values, "simulated": answer.simulated, "raw": answer.raw})
    else:
        shown = [answer.values[name] for name in _JSON_KEYS if name in answer.values]
        print(context.say(joined([*shown, *[SIMULATED] * answer.simulated], "  ")))
    return 0


def _logged(context: Context) -> list["Worksheet"]:
    """Asked for each round, so that a change in the register needs no restart."""
    from masslab.io.instruments.room.looking import connected

    names, entries = context.arguments.names, connected(context.station)
    named = [context.station.entry_named("room-instrument", name).text("name") for name in names]
    entries = [entry for entry in entries if not names or entry.text("name") in named]
    if len(entries) < max(1, len(set(named))):
        raise InputError(
            tr("there is no connected instrument to log: give its port in the register of room instruments")
        )
    return entries


def _log_once(context: Context, entries: list["Worksheet"], troubles: dict[str, str]) -> bool:
    """Whether anything was logged. A trouble is told once, and again when it has changed."""
    from masslab.io.instruments.room.looking import log_look, look_around, look_words

    logged = False
    for entry, (look, missed) in zip(entries, look_around(context.station, entries), strict=True):
        name, when = entry.text("name"), look.at[:19].replace("T", " ")
        try:
            log_look(context.station, entry, look)
        except MasslabError as error:  # a full disk may be emptied, and the log must then go on
            missed = error.message
        else:
            logged |= bool(look.values)
            if look.values and not context.arguments.quiet:
                print(context.say(joined([when, name, look_words(look)], "  ")), flush=True)
        if missed and troubles.get(name) != str(missed):
            context.warn(joined([when, missed], "  "))
        troubles[name] = str(missed)
    return logged


def _log(context: Context) -> int:
    from masslab.calc.forms.fields import Number, Quantity
    from masslab.calc.forms.keys import cleaned
    from masslab.calc.forms.quantities import DURATION

    given, every = context.arguments, Quantity("", DURATION, "s", low="1 s", high="1 h")
    interval_s = float(3600 * every.number(cleaned(every, given.interval, "--interval", "s")))
    rounds = float(cleaned(Number("", positive=True, whole=True), given.count, "--count") if given.count else "inf")
    entries, troubles, logged, due = _logged(context), dict[str, str](), False, time.monotonic()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with contextlib.suppress(KeyboardInterrupt):
        while rounds > 0:
            time.sleep(max(0.0, due - time.monotonic()))
            due, rounds = max(due, time.monotonic() - interval_s / 2) + interval_s, rounds - 1
            with contextlib.suppress(MasslabError):
                entries = _logged(context)
            logged |= _log_once(context, entries, troubles)
    return 0 if logged else FAILED


def _import(context: Context) -> int:
    from masslab.calc.forms.document import Document
    from masslab.io.exchange.loggers.importing import read_log_file, store_log, withdraw_log

    given, station = context.arguments, context.station
    names = [given.instrument] if given.instrument else station.names("room-instrument")
    if len(names) != 1:
        cause = tr(
            "name the logger's entry in the register of room instruments: {names}", names=", ".join(names) or "—"
        )
        raise InputError(cause, "--instrument")
    keys = (*_JSON_KEYS, "dates", "sheet")
    choices = {key: getattr(given, key) for key in keys if getattr(given, key)}
    with naming_flags({"name": "instrument"}):
        entry = station.entry_named("room-instrument", names[0])
    with naming(given.file), naming_flags({key: key for key in keys}):
        found = read_log_file(station, given.file, entry, choices)
    if given.withdraw and not given.preview:
        count = withdraw_log(station, found)
        words = tr("{count} rows are taken out of the log, and kept in set-aside.", count=count)
        print_json({"withdrawn": count}) if given.json else print(context.say(words))
        return 0
    if given.json:
        print_json(found.figures())
    else:
        context.show(Document("", found.blocks()))
    if found.unread and not (given.preview or given.skip_unread):
        raise InputError(tr("Nothing was stored. Mend those rows, or leave them out as gaps with --skip-unread."))
    if not given.preview:
        words = tr(
            "{count} rows are added to the log of {name}.", count=store_log(station, found), name=entry.text("name")
        )
        print(context.say(words), file=sys.stderr if given.json else sys.stdout)
    return 0


def _plot(context: Context) -> int:
    from datetime import timedelta

    from masslab.calc.forms.document import Document, Paragraph
    from masslab.calc.forms.fields import wall_clock
    from masslab.calc.forms.periods import read_period
    from masslab.io.station.room.log import charts_for

    period = read_period(context.arguments.period or context.station.today())
    charts = charts_for(context.station, (wall_clock(period.first), wall_clock(period.last) + timedelta(1)), rows=8)
    empty = Paragraph(tr("The log has nothing for this time."))
    whole = Document(joined([tr("The room"), period.name], ": "), charts or [empty])
    context.print_to(context.arguments.pdf, whole)
    context.show(whole)
    return 0


def _simulate(context: Context) -> int:
    from masslab.calc.forms.fields import Choice
    from masslab.calc.forms.keys import cleaned
    from masslab.io.instruments.room.simulator import FAULTS, RoomSimulator
    from masslab.io.instruments.simulator.wires import SocketWire

    settings, faults = _settings(context), Choice("", {"none": "", **FAULTS})
    fault = cleaned(faults, context.arguments.fault, "--fault")
    simulator = RoomSimulator(
        settings.protocol, settings.model, SocketWire() if context.arguments.socket else None, fault
    )
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with contextlib.closing(simulator), contextlib.suppress(KeyboardInterrupt):
        print(simulator.port, flush=True)
        usage = tr(
            "A simulated {name} instrument is on this port. Type a fault's name to cause it, or none to end it. "
            "Ctrl+C stops it.",
            name=settings.protocol.name,
        )
        print(
            context.say(usage),
            *(f"  {x:<9} {context.say(words)}" for x, words in FAULTS.items()),
            sep="\n",
            file=sys.stderr,
        )
        for line in sys.stdin:
            try:
                simulator.fault = faults.clean(line.strip())
            except InputError as error:
                context.warn(error.cause)
        while True:  # started with no keyboard
            threading.Event().wait(1)
    return 0


def _add_model_flags(command: Command) -> None:
    maps = tr("for modbus: xy-md02, humidity-first, sensecap-s4, vaisala-hmp or a typed map")
    command.argument("--map", maps, metavar="NAME")
    command.argument("--address", tr("the Modbus address, or a Fluke's channel (1)"), metavar="N")


def add_commands(parsers: Parsers) -> None:
    group = parsers.group("room", tr("read the room's instruments, and keep its log"))
    names, as_json = "vaisala, fluke-1620, omega-ithx, rotronic, modbus", tr("print JSON")

    read = group.command("read", tr("print what an instrument shows, without its corrections"), _read)
    read.argument("--port", tr("a device, socket://HOST:PORT, rfc2217://HOST:PORT, or simulator"), required=True)
    read.argument("--protocol", tr("one of {names}", names=names), required=True, metavar="NAME")
    _add_model_flags(read)
    read.argument("--timeout", tr("how long to wait for an answer (3)"), metavar="SECONDS")
    read.argument("--baud", tr("if not the protocol's own"), metavar="RATE")
    read.argument("--framing", tr("data bits, parity and stop bits, such as 7E1"), metavar="8N1")
    read.argument("--json", as_json, action="store_true")

    log = group.command("log", tr("record the connected instruments until it is stopped"), _log)
    log.argument("names", tr("only these instruments of the register"), nargs="*", metavar="NAME")
    log.argument("--interval", tr("between two values (60)"), default="60", metavar="SECONDS")
    log.argument("--count", tr("stop after so many"), default="", metavar="N")
    log.argument("--quiet", tr("print only troubles"), action="store_true")

    importing = group.command("import", tr("add a logger's CSV or xlsx export to the log"), _import)
    importing.argument("file", tr("the logger's export"), type=Path, metavar="FILE")
    importing.argument("--instrument", tr("its entry in the register, if there are several"), metavar="NAME")
    for quantity in _JSON_KEYS:
        importing.argument(
            f"--{quantity}", tr("its column's letter, perhaps with a unit; - for none"), metavar="COLUMN"
        )
    importing.argument("--dates", tr("dmy, mdy or ymd, where the file leaves that open"), metavar="ORDER")
    importing.argument("--sheet", tr("the workbook's sheet"), metavar="NAME")
    importing.argument("--preview", tr("show what would be stored, and store nothing"), action="store_true")
    importing.argument("--skip-unread", tr("leave out the rows that are not understood"), action="store_true")
    importing.argument("--withdraw", tr("take this file's rows out of the log again"), action="store_true")
    importing.argument("--json", as_json, action="store_true")

    plot = group.command("plot", tr("draw the log of a day or a longer period"), _plot)
    plot.argument("period", tr("such as 2026-03-05 or 2026-03; today if none is named"), nargs="?", metavar="PERIOD")
    plot.argument("--pdf", tr("also write it as a PDF"), type=Path, metavar="OUT")

    simulate = group.command("simulate", tr("be an instrument on a port of its own, for training"), _simulate)
    simulate.argument("--protocol", tr("one of {names}", names=names), default="vaisala", metavar="NAME")
    _add_model_flags(simulate)
    simulate.argument("--fault", tr("start with this fault"), default="none", metavar="NAME")
    simulate.argument("--socket", tr("use a loopback socket, not a pseudo-terminal"), action="store_true")
