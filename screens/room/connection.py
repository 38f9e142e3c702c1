"""A room instrument's connection screen."""

import re
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import partial

from masslab.calc.evaluation.report import SIMULATED
from masslab.calc.forms.words import MasslabError, Words, joined, tr
from masslab.calc.parts.read.instruments import ROLES
from masslab.calc.registers.room.instrument import CONFIRMED, PORT
from masslab.io.instruments.frames import spelt
from masslab.io.instruments.room.answer import Answer
from masslab.io.instruments.room.reading import read_entry
from masslab.io.instruments.room.settings import PROTOCOLS, checked, checked_map, values_in_force
from masslab.io.instruments.settings import SIMULATOR_PORT
from masslab.screens.balances.explanations import EXPLANATIONS
from masslab.screens.balances.port_screen import PortScreen
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import ERROR, GOOD, STRONG, WARNING
from masslab.screens.kit.screen import Desk

_PAUSE_S = 1.0
_EXPLANATIONS: Mapping[str, Words] = {
    "port.name": EXPLANATIONS["port.name"],
    "port.timeout": tr("How long to wait for an answer, in seconds."),
    "port.address": tr("The Modbus address of the instrument, or the sensor's channel on a Fluke 1620A."),
    "port.map": tr(
        "For each quantity: its name, the function (3 or 4), the address counted from 0, the type (int16, uint16, "
        "int32, uint32 or float32), for 32 bits high-first or low-first, and the scale to °C, Pa or %. For example: "
        "temperature 4 1 int16 0.1; humidity 4 2 uint16 0.1"
    ),
}


class RoomConnection(PortScreen):
    fields, explanations, simulator = PORT, _EXPLANATIONS, tr("Simulated instrument, for training")
    help = tr(
        "Choose the port, then the protocol; the other settings must match the instrument's. Press a setting's "
        "number to change it: it is saved at once. masslab only asks for values, and changes nothing in the "
        "instrument. A Modbus instrument is used only after you have compared its live values with its own display "
        "or another instrument, and confirmed them with y."
    )

    def __init__(self, desk: Desk, values: Mapping[str, str], save: Callable[[Mapping[str, str]], object]) -> None:
        self._stopped = threading.Event()
        self._answer: Answer | None = None
        self._trouble: Words = ""
        self._heard = b""
        super().__init__(desk, values, save)

    def status(self) -> Words:
        return SIMULATED if self._answer and self._answer.simulated else super().status()

    def _connect(self) -> None:
        self.closed()
        protocol = PROTOCOLS.get(self._values.get("port.protocol", ""))
        self._in_force = (values_in_force(protocol) if protocol else {}) | self._values
        self._answer, self._trouble, self._heard, self._stopped = None, "", b"", threading.Event()
        if {"port.name", "port.protocol"} <= self._values.keys():
            work = partial(self._watch, dict(self._values), self._stopped)
            threading.Thread(target=work, name="masslab-room", daemon=True).start()

    def _watch(self, values: Mapping[str, str], stopped: threading.Event) -> None:
        def show(answer: Answer | None, trouble: Words, heard: bytes) -> None:
            if not stopped.is_set():
                self._answer, self._trouble, self._heard = answer, trouble, heard

        while not stopped.is_set():
            heard: list[bytes] = []
            try:
                answer = read_entry(values, heard.append)
            except Exception as error:
                self.desk.post(partial(show, None, self.desk.as_known(error).message, b"".join(heard)))
            else:
                self.desk.post(partial(show, answer, answer.fault_words if answer.faults else "", b"".join(heard)))
            stopped.wait(_PAUSE_S)

    def closed(self) -> None:
        self._stopped.set()

    def _keys(self) -> Sequence[str]:
        protocol = PROTOCOLS.get(self._values.get("port.protocol", ""))
        own = {"port.map": protocol and protocol.maps, "port.address": protocol and protocol.addresses}
        return [key for key in PORT if own.get(key, True) or key in self._values]

    def _items(self, key: str) -> list[Item]:
        if key == "port.protocol":
            return [self._item(key, name, remark=each.makes) for name, each in PROTOCOLS.items()]
        if key == "port.map" and (protocol := PROTOCOLS.get(self._values.get("port.protocol", ""))):
            other = self._typed_item(key) if protocol.check_map else self._item(key, "", tr("(default)"))
            return [*(self._item(key, name, remark=remark) for name, remark in protocol.maps.items()), other]
        return super()._items(key)

    def _checked(self, key: str, text: str) -> str:
        protocol = PROTOCOLS.get(self._values.get("port.protocol", ""))
        return checked_map(protocol, checked(key, text)) if key == "port.map" and protocol else checked(key, text)

    def _following(self, key: str, value: str) -> Mapping[str, str]:
        changes = {CONFIRMED: ""} if key in ("port.name", "port.protocol", "port.map", "port.address") else {}
        if key == "port.name":  # another port may hold a balance, which must not get this one's commands
            changes["port.protocol"] = "vaisala" if value == SIMULATOR_PORT else ""
        return changes | (
            dict.fromkeys(("port.map", "port.address"), "") if key in ("port.name", "port.protocol") else {}
        )

    @property
    def _unconfirmed(self) -> bool:
        return self._values.get("port.protocol") == "modbus" and self._values.get(CONFIRMED) != "true"

    def _confirm(self) -> None:
        if self._answer is None:
            raise MasslabError(tr("There are no live values to confirm."))
        self._store({CONFIRMED: "true"})
        self.tell(tr("Confirmed. Sheets and the log now read this instrument."), GOOD)

    def actions(self) -> list[Action]:
        return [Action(keys.PLOT, tr("Confirm the values"), self._confirm)] if self._unconfirmed else []

    def _said(self) -> Sequence[tuple[Words, str]]:
        if "port.name" not in self._values:
            return [(tr("Press 1 to choose the port."), STRONG), ("", "")]
        if "port.protocol" not in self._values:
            return [(tr("Press 2 to choose the protocol."), STRONG), ("", "")]
        if self._answer is None:
            return [(self._trouble, ERROR) if self._trouble else (tr("Waiting for the instrument ..."), ""), ("", "")]
        shown = (
            joined([role.value.label, self._answer.values[x]], " ")
            for x, role in ROLES.items()
            if x in self._answer.values
        )
        question = tr("Is each of these what the instrument itself shows? Then press y.") if self._unconfirmed else ""
        return [(joined(shown, "   "), GOOD), (self._trouble or question, WARNING)]

    def _raw(self) -> Sequence[str]:
        if self._values.get("port.protocol") == "modbus":
            return [self._heard.hex(" ")]
        return [spelt(line) for line in re.findall(r"[^\r\n]*[\r\n]+|[^\r\n]+", self._heard.decode("latin-1"))[-4:]]
