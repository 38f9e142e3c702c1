"""One look at an instrument. Its port is open only for that, so the log and any number of sheets can share it."""

import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import TYPE_CHECKING

from masslab.calc.forms.words import InputError, joined, tr
from masslab.calc.registers.room.instrument import PORT
from masslab.io.instruments.monitor import same_serial
from masslab.io.instruments.port import PortError, close_port, in_use, open_port
from masslab.io.instruments.room.answer import Answer, NoValueError
from masslab.io.instruments.room.settings import RoomSettings, settings_from
from masslab.io.instruments.room.simulator import RoomSimulator
from masslab.io.instruments.room.talk import Talk
from masslab.io.instruments.settings import SIMULATOR_PORT

if TYPE_CHECKING:
    from serial import Serial

_RETRY_S = 0.1


def _when_free(name: str, settings: RoomSettings) -> "Serial":
    deadline = time.monotonic() + settings.timeout_s
    while True:
        try:
            return open_port(name, settings.protocol)
        except PortError as error:
            if error.message != in_use(name) or time.monotonic() > deadline:
                raise
        time.sleep(_RETRY_S)


def read_instrument(settings: RoomSettings, overhear: Callable[[bytes], object] = len) -> Answer:
    """At least one value, or else a MasslabError. `overhear` is given the bytes that came, either way."""
    with ExitStack() as stack:
        name = settings.port
        if name == SIMULATOR_PORT:
            name = stack.enter_context(closing(RoomSimulator(settings.protocol, settings.model))).port
        port = _when_free(name, settings)
        stack.callback(close_port, port)
        talk = Talk(port, settings.port, settings.timeout_s)
        try:
            answer = replace(settings.protocol.read(talk, settings.model).possible(), simulated=talk.simulated)
        finally:
            overhear(talk.heard)
    if not answer.values:
        raise NoValueError(answer.fault_words)
    if answer.serial and settings.serial and not answer.simulated and not same_serial(answer.serial, settings.serial):
        raise NoValueError(
            tr(
                "It is another instrument: {found}, where the register has {serial}.",
                found=answer.serial,
                serial=settings.serial,
            )
        )
    return answer


def read_entry(values: Mapping[str, str], overhear: Callable[[bytes], object] = len) -> Answer:
    """`values` are a register entry's."""
    try:
        settings = settings_from(values)
    except InputError as error:
        raise NoValueError(joined([PORT[error.key].label, error.cause], ": ")) from None
    return read_instrument(settings, overhear)
