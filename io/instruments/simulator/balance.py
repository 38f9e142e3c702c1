"""A balance that speaks any of the protocols on a wire of its own, and can be made to misbehave."""

import re
import threading
import time

from masslab.calc.forms.fields import Choice
from masslab.calc.forms.quantities import MASS, parse_quantity
from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.protocol import LINE_ENDS, Protocol
from masslab.io.instruments.simulator.pan import Pan
from masslab.io.instruments.simulator.wires import BANNER, LocalWire, Wire

SERIAL = "SIM00001"
FAULTS: dict[str, Words] = {
    "split": tr("frames come byte by byte, with a pause in mid-number"),
    "mid-stream": tr("the end of a line comes before the first frame"),
    "backlog": tr("fifty old frames are queued"),
    "late": tr("every reply is a second late"),
    "chatter": tr("date, serial-number and tare lines come with each frame"),
    "overload": tr("overload"),
    "error": tr("the balance reports an error"),
    "unstable": tr("it never settles"),
    "stray": tr("a NUL replaces a digit"),
    "parity": tr("seven data bits with even parity"),
    "baud": tr("the wrong baud rate"),
    "silence": tr("no reply"),
    "carats": tr("the unit changes to carats"),
    "grains": tr("the unit changes to grains"),
    "pieces": tr("the unit changes to pieces"),
    "endless": tr("bytes with no line end"),
}
_CHATTER = ("-------------------", "05.03.2026    08:30", "Ser.no.    12345678", "T1    +  50.0000 g  ")
_STREAM_PERIOD_S = 0.15


def fault_named(text: str) -> str:
    return Choice("", {"none": "", **FAULTS}).clean(text).removeprefix("none")


class Simulator:
    def __init__(
        self, protocol: Protocol, pan: Pan, wire: Wire | None = None, *, streaming: bool = False, fault: str = ""
    ) -> None:
        self.protocol, self.pan, self.fault = protocol, pan, fault
        self.streaming = streaming
        self._wire = wire or LocalWire()
        self.port = self._wire.port
        self._end = LINE_ENDS[protocol.line_end]
        self._heard, self._last_fault = "", ""
        self._awaited = False  # a stable frame is due, for the print key or a command
        self._stopped = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="masslab-simulator", daemon=True)
        self._thread.start()

    def press_print(self) -> None:
        self._awaited = True

    def operate(self, text: str) -> None:
        """A mass replaces the load, a word sets the fault, and nothing at all presses the print key."""
        if not text:
            self.press_print()
        elif text[0].isalpha():
            self.fault = fault_named(text)
        else:
            self.pan.put(parse_quantity(text, MASS), after_s=1)

    def close(self) -> None:
        self._stopped.set()
        self._thread.join()

    def _serve(self) -> None:
        next_frame = 0.0
        try:
            while not self._stopped.is_set():
                if self.fault == "backlog" != self._last_fault:
                    self._last_fault = self.fault
                    self._send([self.protocol.write(True, "1.000", "g")] * 50)
                for command in self._commands(self._wire.receive(0.02)):
                    self._obey(command)
                if self._awaited and self._shown()[0]:
                    self._awaited = False
                    self._send_frame()
                elif self.streaming and time.monotonic() >= next_frame:
                    next_frame = time.monotonic() + _STREAM_PERIOD_S
                    self._send_frame()
        finally:
            self._wire.close()

    def _commands(self, data: bytes) -> list[str]:
        *commands, rest = re.split("[\r\n]", self._heard + data.decode("latin-1"))
        while bare := next((c for c in (self.protocol.request, self.protocol.stable_request) if c and c in rest), ""):
            if self.protocol.ends_commands:
                break
            commands.append(bare)
            rest = rest.replace(bare, "", 1)
        self._heard = rest[-80:]
        return [command for command in commands if command]

    def _obey(self, command: str) -> None:
        protocol = self.protocol
        if command == protocol.request.rstrip("\r\n"):
            self._send_frame()
        elif command == protocol.stable_request:
            self._awaited = True
        for query, answer in ((protocol.model, BANNER), (protocol.serial, SERIAL)):
            if query and command == query.command:
                self._send([query.layout.format(answer)])

    def _shown(self) -> tuple[bool, str]:
        unit = "ct" if self.fault == "carats" else ""
        return self.pan.shown(self.protocol.columns, unit, shaken=self.fault == "unstable")

    def _send_frame(self) -> None:
        fault, protocol = self.fault, self.protocol
        unit = {"carats": "ct", "grains": "GN", "pieces": "PC"}.get(fault, self.pan.unit)
        stable, value = self._shown()
        line = protocol.write(stable, value, unit)
        lines = [{"overload": protocol.overload, "error": protocol.error}.get(fault, line)]
        if fault == "stray":
            lines = [re.sub("[0-9]", "\0", line, count=1)]
        elif fault == "chatter":
            lines = [*_CHATTER, line]
        elif fault == "mid-stream" != self._last_fault:
            self._wire.send((re.split("[0-9]", line, maxsplit=1)[1] + self._end).encode("latin-1"))
        elif fault == "late":
            self._stopped.wait(1)
        self._last_fault = fault
        self._send(lines)

    def _send(self, lines: list[str]) -> None:
        if self.fault == "silence":
            return
        if not self._wire.marked:
            self._wire.send((BANNER + self._end).encode())
        data = "".join(line + self._end for line in lines).encode("latin-1")
        if self.fault == "parity":
            data = bytes(byte | (byte.bit_count() % 2) << 7 for byte in data)
        elif self.fault == "baud":
            data = bytes((byte * 37 + 0x86) % 256 | 0x80 * (byte % 3 > 0) for byte in data)
        elif self.fault == "endless":
            data = b"0123456789" * 100
        if self.fault != "split":
            self._wire.send(data)
            return
        for byte in data:
            self._wire.send(bytes([byte]))
            self._stopped.wait(0.12 if byte == ord(".") else 0.002)
