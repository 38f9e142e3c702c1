"""What a protocol states. Each module in `protocols` has one, named `PROTOCOL`, and is found without being listed."""

import pkgutil
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from typing import NamedTuple

from masslab.calc.forms.words import InputError, Words, tr
from masslab.io.instruments.frames import Frame, Kind, has_stray_byte

LINE_ENDS = {"crlf": "\r\n", "cr": "\r", "lf": "\n", "any": "\r\n"}
"""What ends a command. With `any`, either character ends a line that comes in."""


class Query(NamedTuple):
    """A command that asks who the balance is."""

    command: str
    pattern: str  # of the reply, with the text as its one group
    layout: str  # of the simulator's reply

    def answer_in(self, line: str) -> str:
        match = re.fullmatch(self.pattern, line)
        return match[1].strip() if match else ""


@dataclass(frozen=True)
class Protocol:
    name: str
    makes: Words
    parse: Callable[[str], Frame | None]  # None for a line outside the grammar
    write: Callable[[bool, str, str], str]  # the simulator's frame, from stability, value and unit
    overload: str  # the simulator's lines for these two states
    error: str
    request: str  # for the present value, stable or not, which leaves no command pending in the balance
    stable_request: str = ""  # tried only if `request` gets no answer
    baud: int = 9600
    framing: str = "8N1"
    handshake: str = "none"
    line_end: str = "crlf"
    ends_commands: bool = True
    columns: int = 9  # the widest value that a frame holds, its sign aside
    model: Query | None = None
    serial: Query | None = None

    def command(self, text: str) -> bytes:
        return (text + LINE_ENDS[self.line_end] * self.ends_commands).encode("latin-1")

    def wire_s(self, characters: int) -> float:
        return characters * 11 / self.baud

    def frame(self, line: str, start_seen: bool = True) -> Frame:
        """A line that holds a stray byte is rejected, never cleaned."""
        if line != "\x06" and has_stray_byte(line):  # A&D acknowledges with ACK
            return Frame(Kind.DAMAGED, raw=line)
        frame = self.parse(line) or Frame(Kind.OTHER)
        return Frame(Kind.DAMAGED, raw=line) if frame.could_be_tail and not start_seen else replace(frame, raw=line)


def status_of(line: str, statuses: Mapping[str, Kind]) -> Frame | None:
    """The kind of the first pattern that matches the whole line, its padding aside."""
    return next((Frame(kind) for pattern, kind in statuses.items() if re.fullmatch(pattern, line.strip(" "))), None)


@cache
def all_protocols() -> dict[str, Protocol]:
    """The commonest first, and `generic` last."""
    package = import_module("masslab.io.instruments.protocols")
    modules = (import_module(f"{package.__name__}.{each.name}") for each in pkgutil.iter_modules(package.__path__))
    found: list[Protocol] = [module.PROTOCOL for module in modules]
    return {each.name: each for each in sorted(found, key=lambda p: (p.name != "mt-sics", p.name == "generic", p.name))}


def protocol_named(name: str) -> Protocol:
    if name not in all_protocols():
        cause = tr("“{text}” is not one of: {options}", text=name, options=", ".join(all_protocols()))
        raise InputError(cause, "port.protocol")
    return all_protocols()[name]


def protocols_reading(lines: Sequence[str]) -> list[str]:
    """The protocols that find the most readings in what was heard; `generic` only if no other does."""
    counts = {name: sum(each.frame(line).is_reading for line in lines) for name, each in all_protocols().items()}
    best = [name for name, count in counts.items() if count and count == max(counts.values())]
    return [name for name in best if name != "generic"] or best
