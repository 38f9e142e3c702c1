"""`masslab balance`: read a balance, list the ports, or be a balance."""

import contextlib
import signal
import sys
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.calc.forms.words import InputError, MasslabError, tr
from masslab.tui.context import Command, Context, Parsers, print_json

if TYPE_CHECKING:
    from masslab.io.instruments.settings import Settings
    from masslab.io.instruments.simulator.balance import Simulator

_FLAGS = {"port.name": "port", "port.line_end": "line-end"}


@contextlib.contextmanager
def _naming_flag(flag: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.cause, f"--{flag}") from None


def _settings(context: Context) -> "Settings":
    from masslab.calc.registers.balance import PORT
    from masslab.io.instruments.settings import checked, settings_from

    values = {}
    for key in PORT:
        flag = _FLAGS.get(key, key.removeprefix("port."))
        if (text := getattr(context.arguments, flag.replace("-", "_"), None)) is not None:
            with _naming_flag(flag):
                values[key] = checked(key, text)
    return settings_from(values)


def _read(context: Context) -> int:
    from masslab.calc.evaluation.report import SIMULATED
    from masslab.io.instruments.reader import read_once

    taken = read_once(_settings(context))
    simulated = taken.source == "simulated"
    if context.arguments.json:
        stability = taken.stability or "reported"
        print_json(
            {"value": taken.value, "unit": taken.unit, "stability": stability, "simulated": simulated, "raw": taken.raw}
        )
    else:
        print(f"{taken.text}  {context.say(SIMULATED)}" if simulated else taken.text)
    return 0


def _ports(context: Context) -> int:
    from masslab.io.instruments.port import list_ports

    ports = list_ports()
    for name, description in ports:
        print(f"{name}  {description}".rstrip())
    if not ports:
        print(context.say(tr("No serial port was found.")), file=sys.stderr)
    return 0


def _simulate(context: Context) -> int:
    from masslab.calc.forms.fields import MassUnit, Quantity
    from masslab.calc.forms.quantities import MASS, parse_quantity
    from masslab.io.instruments.simulator.balance import FAULTS, Simulator, fault_named
    from masslab.io.instruments.simulator.pan import Pan
    from masslab.io.instruments.simulator.wires import SocketWire

    arguments, protocol = context.arguments, _settings(context).protocol
    with _naming_flag("d"):
        d_mg = parse_quantity(Quantity("", positive=True).clean(arguments.d), MASS)
    with _naming_flag("unit"):
        pan = Pan(d_mg, MassUnit("").clean(arguments.shown_unit), settling_s=1.5)
    with _naming_flag("load"):
        pan.put(parse_quantity(arguments.load, MASS))
    with _naming_flag("fault"):
        fault = fault_named(arguments.fault)
    streaming = arguments.stream or not protocol.request
    simulator = Simulator(protocol, pan, SocketWire() if arguments.socket else None, streaming=streaming, fault=fault)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # so that the link is removed
    with contextlib.closing(simulator), _linked(arguments.link, simulator.port):
        print(simulator.port, flush=True)
        usage = tr(
            "A simulated {name} balance is on this port. Type a mass such as 200 g to load it, Enter for its print "
            "key, a fault's name to cause it, or none to end the fault. Ctrl+C stops it.",
            name=protocol.name,
        )
        faults = (f"  {name:<11} {context.say(words)}" for name, words in FAULTS.items())
        print(context.say(usage), *faults, sep="\n", file=sys.stderr)
        with contextlib.suppress(KeyboardInterrupt):
            _operate(context, simulator)
    return 0


def _operate(context: Context, simulator: "Simulator") -> None:
    for line in sys.stdin:
        try:
            simulator.operate(line.strip())
        except InputError as error:
            print(context.say(error.cause), file=sys.stderr)
    while True:  # started with no keyboard
        threading.Event().wait(1)


@contextlib.contextmanager
def _linked(link: Path | None, port: str) -> Iterator[None]:
    """A name that stays the same from run to run."""
    if link is None:
        yield
        return
    try:
        if link.is_symlink() and (not link.exists() or str(link.readlink()) == port):  # left by a killed simulator
            link.unlink()
        link.symlink_to(port)
    except OSError as error:
        raise MasslabError(tr("{path} cannot be made: {cause}", path=str(link), cause=error.strerror)) from None
    try:
        yield
    finally:
        link.unlink(missing_ok=True)


def _add_line_flags(command: Command) -> None:
    command.argument("--baud", tr("if not the protocol's own"), metavar="RATE")
    command.argument("--framing", tr("data bits, parity and stop bits, such as 7E1"), metavar="8N1")
    command.argument("--handshake", tr("none, rtscts, dsrdtr or xonxoff"), metavar="KIND")
    command.argument("--line-end", tr("crlf, cr, lf or any"), metavar="END")


def add_commands(parsers: Parsers) -> None:
    group = parsers.group("balance", tr("read a serial balance, or simulate one"))
    names = tr("mt-sics, sbi, and, ohaus, generic ...; a wrong name lists them all")
    request = tr("the command that asks for a reading; \\e is ESC, and none only listens")

    read = group.command("read", tr("print one stable reading"), _read)
    read.argument("--port", tr("a device, socket://HOST:PORT, rfc2217://HOST:PORT, or simulator"), required=True)
    read.argument("--protocol", names, required=True, metavar="NAME")
    read.argument(
        "--timeout", tr("how long to wait for a stable reading (20, or 40 while it settles)"), metavar="SECONDS"
    )
    read.argument("--json", tr("print it as JSON"), action="store_true")
    _add_line_flags(read)
    read.argument("--request", request, metavar="COMMAND")
    read.argument(
        "--pattern", tr("for generic: the line, such as “Net {value} {unit}”", value="{value}", unit="{unit}")
    )
    read.argument("--unit", tr("for generic: the unit of lines that have none"))

    group.command("ports", tr("list the serial ports"), _ports)

    simulate = group.command("simulate", tr("be a balance on a port of its own, for training"), _simulate)
    simulate.argument("--protocol", names, default="mt-sics", metavar="NAME")
    simulate.argument("--load", tr("what is on the pan at first (0 g)"), default="0 g", metavar="MASS")
    simulate.argument("--d", tr("the scale interval (0.1 mg)"), default="0.1 mg", metavar="MASS")
    simulate.argument("--unit", tr("the unit that it shows (g)"), default="g", dest="shown_unit", metavar="UNIT")
    simulate.argument("--stream", tr("send readings without being asked"), action="store_true")
    simulate.argument("--request", request, metavar="COMMAND")
    simulate.argument("--fault", tr("start with this fault"), default="none", metavar="NAME")
    simulate.argument("--socket", tr("use a loopback socket, not a pseudo-terminal"), action="store_true")
    simulate.argument("--link", tr("also give the pseudo-terminal this name"), type=Path, metavar="PATH")
