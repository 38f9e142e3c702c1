"""A simulated instrument in a made-up room, which speaks any of the protocols on a port of its own."""

import math
import threading
import time
from collections.abc import Mapping

from masslab.calc.forms.words import Words, tr
from masslab.io.instruments.room.protocol import Climate, Model, RoomProtocol
from masslab.io.instruments.simulator.wires import BANNER, LocalWire, Wire

FAULTS: Mapping[str, Words] = {
    "silent": tr("it does not answer"),
    "garbled": tr("its answers are damaged"),
    "stale": tr("it has no new value"),
}
_TICK_S, _LONGEST_REQUEST = 0.05, 100


def climate_at(epoch_s: float) -> Climate:
    """The air conditioner's cycle of 40 minutes, the day, and weather that passes in a week."""
    cycle, day, week = (math.sin(math.tau * epoch_s / period_s) for period_s in (2400, 86_400, 604_800))
    return Climate(20.2 + 0.03 * cycle + 0.08 * day, 1008.4 + 0.6 * week, 48 - 0.4 * cycle + 0.8 * day)


class RoomSimulator:
    def __init__(self, protocol: RoomProtocol, model: Model, wire: Wire | None = None, fault: str = "") -> None:
        self._protocol, self._model, self._wire = protocol, model, wire or LocalWire()
        self.port, self.fault = self._wire.port, fault
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="masslab-room-simulator", daemon=True)
        self._thread.start()

    def _serve(self) -> None:
        request = b""
        while not self._closed.is_set():
            request = (request + self._wire.receive(_TICK_S))[-_LONGEST_REQUEST:]
            now = climate_at(time.time())._replace(stale=self.fault == "stale")
            if request and (reply := self._protocol.simulate(request, now, self._model)) is not None:
                request = b""
                if self.fault == "garbled":
                    reply = bytes(byte | 0x80 if place % 3 == 2 else byte for place, byte in enumerate(reply)) + b"\r"
                if reply and self.fault != "silent":
                    self._wire.send(reply if self._wire.marked else f"{BANNER}\r\n".encode() + reply)

    def close(self) -> None:
        self._closed.set()
        self._thread.join()
        self._wire.close()
