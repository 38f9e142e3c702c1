"""What a protocol states. Each module in `protocols` has one, named `PROTOCOL`, and is found without being listed."""

import pkgutil
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from typing import NamedTuple

from masslab.calc.forms.words import InputError, Words, tr
from masslab.io.instruments.frames import PADDING, Frame, Kind, has_stray_byte
from masslab.io.instruments.labels import described, in_ascii, labelled_reading

LINE_ENDS = {"crlf": "\r\n", "cr": "\r", "lf": "\n", "any": "\r\n"}
"""What ends a command. With `any`, either character ends a line that comes in."""
_THOUSANDS = re.compile(r"(?<![0-9.])[1-9][0-9]{0,2},[0-9]{3}(?![0-9\[/])")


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
    may_need_end: bool = False  # some models answer only a command that has a line end, and others only one without
    merges_requests: bool = False  # requests that wait for stability get one answer in all
    one_line_answers: bool = False  # a second reading, a moment later, is another answer
    marks_stable: bool = False  # it says that a frame is stable, and does not just leave out a mark
    decimal_comma: bool = False  # it is known to have one, so that 1,005 cannot be a thousand and five
    labelled: Kind | None = Kind.UNMARKED  # what a printed `Net 12.34 g` is, outside the grammar
    rank: int = 1  # in the menus. A new protocol goes last, so that the others keep their numbers
    columns: int = 9  # the widest value that a frame holds, its sign aside
    model: Query | None = None
    serial: Query | None = None

    def command(self, text: str) -> bytes:
        return (text + LINE_ENDS[self.line_end] * self.ends_commands).encode("latin-1")

    def requests(self) -> list[bytes]:
        """In the order in which they are tried, until one is answered."""
        forms = []
        for text in filter(None, (self.request, self.request and self.stable_request)):
            forms.append(self.command(text))
            if self.may_need_end:  # twice, since the first may only finish the one before
                forms += [replace(self, ends_commands=True).command(text)] * 2
        return forms

    def wire_s(self, characters: int) -> float:
        return characters * 11 / self.baud

    def frame(self, line: str, start_seen: bool = True) -> Frame:
        """A stray byte rejects its line. Padding in front is ignored if it cannot stand for a lost character."""
        text = line.lstrip(PADDING)
        frame, padded = self._read(in_ascii(text)), text != line
        unproven = frame.could_be_tail and (not start_seen or (padded and not frame.fixed_width))
        if unproven or (padded and frame.kind is Kind.OTHER and frame.value):
            return replace(frame, kind=Kind.DAMAGED, raw=line)
        return replace(frame, raw=text)

    def _read(self, line: str) -> Frame:
        if has_stray_byte(line):
            return described(line, Kind.DAMAGED)
        frame = self.parse(line) or (labelled_reading(line, self.labelled) if self.labelled else None)
        if frame is None or (frame.value and not self.decimal_comma and _is_ambiguous(frame, line)):
            return described(line, Kind.OTHER)
        return frame


def _is_ambiguous(frame: Frame, line: str) -> bool:
    return frame.value.lstrip("-").replace(".", ",") in _THOUSANDS.findall(line)


def status_of(line: str, statuses: Mapping[str, Kind]) -> Frame | None:
    """The kind of the first pattern that matches the whole line, its padding aside."""
    return next((Frame(kind) for pattern, kind in statuses.items() if re.fullmatch(pattern, line.strip(" "))), None)


@cache
def all_protocols() -> dict[str, Protocol]:
    """In the order of the menus."""
    package = import_module("masslab.io.instruments.protocols")
    modules = (import_module(f"{package.__name__}.{each.name}") for each in pkgutil.iter_modules(package.__path__))
    found: list[Protocol] = [module.PROTOCOL for module in modules]
    return {each.name: each for each in sorted(found, key=lambda p: (p.rank, p.name))}


def protocol_named(name: str) -> Protocol:
    if name not in all_protocols():
        cause = tr("“{text}” is not one of: {options}", text=name, options=", ".join(all_protocols()))
        raise InputError(cause, "port.protocol")
    return all_protocols()[name]


def protocols_reading(lines: Sequence[str]) -> list[str]:
    """The protocols that find the most readings in what was heard; `generic` only if no other is safe to choose."""
    readings = {name: _readings(protocol, lines) for name, protocol in all_protocols().items()}
    most = max(map(len, readings.values()))
    best = [name for name, frames in readings.items() if most and len(frames) == most]
    own = [name for name in best if name != "generic"]
    proven = [name for name in own if any(map(_shows_marks, readings[name]))]
    if proven or "generic" not in best:
        return proven or own
    return [name for name in own if all(frame.kind is Kind.UNMARKED for frame in readings[name])] or ["generic"]


def _readings(protocol: Protocol, lines: Sequence[str]) -> list[Frame]:
    own_grammar = replace(protocol, labelled=None)
    return [frame for frame in map(own_grammar.frame, lines) if frame.is_reading]


def _shows_marks(frame: Frame) -> bool:
    """A bare value and unit is stable from one make, and from another is sent whether stable or not."""
    return frame.kind is Kind.UNSTABLE or not frame.could_be_tail
