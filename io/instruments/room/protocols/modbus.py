"""Modbus RTU, on a serial port or through a serial server. pymodbus frames it, and only registers are ever read."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from masslab.calc.forms.words import Words, joined, tr
from masslab.io.instruments.room.answer import Answer, NoValueError
from masslab.io.instruments.room.protocol import Climate, Model, RoomProtocol
from masslab.io.instruments.room.protocols.modbus_maps import PRESETS, registers_of, requests_of
from masslab.io.instruments.room.talk import Talk

_QUIET_S, _REQUEST_BYTES = 0.3, 8
_NO_SUCH_ADDRESS, _DEVICE_FAILURE = 2, 4


def _framer(*, serving: bool) -> Any:
    from pymodbus.framer import FramerRTU
    from pymodbus.pdu import DecodePDU

    logging.getLogger("pymodbus").setLevel(logging.CRITICAL + 1)  # its complaints would land on the screen
    return FramerRTU(DecodePDU(serving))


def _message(framer: Any, data: bytes) -> Any:
    """None unless a whole one with the right CRC is there."""
    from pymodbus.exceptions import ModbusException

    with suppress(ModbusException, IndexError):
        return framer.handleFrame(data, 0, 0)[1]
    return None


def _words(talk: Talk, unit: int, function: int, address: int, count: int) -> Sequence[int]:
    from pymodbus.pdu.register_message import ReadHoldingRegistersRequest, ReadInputRegistersRequest

    kind, framer = ReadHoldingRegistersRequest if function == 3 else ReadInputRegistersRequest, _framer(serving=False)
    request = framer.buildFrame(kind(address=address, count=count, dev_id=unit))
    talk.ask(request)
    for quiet in talk.growing(_QUIET_S):
        data = talk.reply.removeprefix(request)  # a two-wire adapter hears itself
        reply = _message(framer, data)
        if reply and (reply.dev_id, reply.function_code) == (unit, function | 0x80):
            raise NoValueError(
                tr("It refuses the request (Modbus exception {code}): check the map.", code=reply.exception_code)
            )
        if reply and (reply.dev_id, reply.function_code, len(reply.registers)) == (unit, function, count):
            return list(reply.registers)
        if quiet and data:
            raise NoValueError(tr("Its answer is damaged, or is another's: {data}", data=data[:24].hex(" ")))
    talk.reply = b""
    raise NoValueError(joined([talk.unanswered().message, tr("Its address must be {unit}.", unit=unit)], " "))


def _first_answered(talk: Talk, unit: int, functions: Sequence[int], address: int, count: int) -> Sequence[int]:
    for function in functions[:-1]:
        with suppress(NoValueError):
            return _words(talk, unit, function, address, count)
    return _words(talk, unit, functions[-1], address, count)


def _read(talk: Talk, model: Model) -> Answer:
    values, faults, raw = dict[str, str](), dict[str, Words](), []
    for run in requests_of(registers_of(model.map)):
        start = run[0].address
        words = _first_answered(talk, model.address, run[0].functions, start, sum(each.words for each in run))
        raw.append(talk.reply.hex(" "))
        for each in run:
            if text := each.text(words[each.address - start :][: each.words]):
                values[each.quantity] = text
            else:
                faults[each.quantity] = tr("the instrument has no value for it just now")
    answer = Answer(values, faults, raw="; ".join(raw))
    if (possible := answer.possible()).values.keys() != values.keys():  # so the others are in doubt too
        raise NoValueError(joined([possible.fault_words, tr("The map is probably another instrument's.")], "\n"))
    return answer


def _simulate(request: bytes, now: Climate, model: Model) -> bytes | None:
    from pymodbus.pdu import ExceptionResponse
    from pymodbus.pdu.register_message import ReadHoldingRegistersResponse, ReadInputRegistersResponse

    if len(request) < _REQUEST_BYTES:
        return None
    framer = _framer(serving=True)
    asked = _message(framer, request)
    if asked is None or asked.dev_id != model.address:
        return b""
    values = {"temperature": now.temperature_c, "pressure": 100 * now.pressure_hpa, "humidity": now.humidity_percent}
    held: dict[int, int] = {}
    for each in (each for each in registers_of(model.map) if asked.function_code in each.functions):
        held |= dict(enumerate(each.holding(values[each.quantity]), each.address))
    wanted = range(asked.address, asked.address + asked.count)
    kind = ReadHoldingRegistersResponse if asked.function_code == 3 else ReadInputRegistersResponse
    reply: Any = ExceptionResponse(
        asked.function_code, _DEVICE_FAILURE if now.stale else _NO_SUCH_ADDRESS, model.address
    )
    if held.keys() >= set(wanted) and not now.stale:
        reply = kind(registers=[held[address] for address in wanted], dev_id=model.address)
    return bytes(framer.buildFrame(reply))


PROTOCOL = RoomProtocol(
    name="modbus",
    makes="Modbus RTU",
    read=_read,
    simulate=_simulate,
    maps=PRESETS,
    check_map=registers_of,
    addresses=247,
)
