"""A balance's connection screen."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from masslab.calc.evaluation.report import SIMULATED
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.registers.balance import PORT, TAKING
from masslab.io.instruments.monitor import Sight, same_serial, stability_words, watch
from masslab.io.instruments.protocol import Protocol, all_protocols
from masslab.io.instruments.reader import Reader, Task
from masslab.io.instruments.register import pan_for
from masslab.io.instruments.settings import SIMULATOR_PORT, Settings, checked, settings_from, values_in_force
from masslab.screens.balances.explanations import EXPLANATIONS, NO_MARK_HEARD, REMARKS
from masslab.screens.balances.port_screen import PortScreen
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Item
from masslab.screens.kit.keys import Action
from masslab.screens.kit.lines import (
    ERROR,
    GOOD,
    STRONG,
    WARNING,
)
from masslab.screens.kit.screen import Desk

_GENERIC_ONLY = ("port.pattern", "port.unit")


class ConnectionScreen(PortScreen):
    fields, explanations, simulator = PORT, EXPLANATIONS, tr("Simulated balance, for training")
    help = tr(
        "Choose the port, then the protocol; the other settings must match the balance's menu. Press a setting's "
        "number to change it: it is saved at once. Nothing is sent until a protocol is chosen, because one maker's "
        "harmless command can adjust or reset another's balance. Until then, press the balance's print key and "
        "masslab suggests a protocol from what it hears."
    )

    def __init__(
        self,
        desk: Desk,
        values: Mapping[str, str],
        save: Callable[[Mapping[str, str]], object],
        only: Sequence[str] = (),
    ) -> None:
        """`only` names the settings, where not all can be changed."""
        self._only, self._sight = only, Sight()
        self._reader: Reader | None = None
        super().__init__(desk, values, save)

    def status(self) -> Words:
        return SIMULATED if self._sight.simulated else super().status()

    def _connect(self) -> None:
        self.closed()
        self._sight, self._in_force = Sight(), dict(self._values)
        try:
            settings = settings_from(self._values)
        except InputError as error:
            self._sight = Sight(trouble=joined([PORT[error.key].label, error.cause], ": "))
            return
        self._in_force = values_in_force(settings) | self._values
        if settings.port:
            self._reader = self._watching(settings)

    def _watching(self, settings: Settings) -> Reader:
        def keep(sight: Sight) -> None:
            if reader is self._reader:
                self._sight = sight

        def show(sight: Sight) -> None:
            self.desk.post(partial(keep, sight))

        def failed(error: Exception | None) -> None:
            if error:
                show(Sight(trouble=self.desk.as_known(error).message))

        reader = Reader(settings, pan_for(self._values), lambda: self.desk.screens[-1:] == [self])
        reader.task = Task(partial(watch, show=show, chosen="port.protocol" in self._values), failed, persistent=True)
        return reader

    def closed(self) -> None:
        if self._reader:
            self._reader.close()
        self._reader = None

    def _keys(self) -> Sequence[str]:
        generic = self._values.get("port.protocol") == "generic"
        return self._only or [key for key in PORT if generic or key not in _GENERIC_ONLY]

    def _likely(self) -> Sequence[str]:
        return self._sight.suggested

    def _items(self, key: str) -> list[Item]:
        if key == "port.protocol":
            fits = {name: tr("(fits what was heard)") for name in self._sight.suggested}
            return [
                self._item(key, name, remark=joined(filter(None, [each.makes, fits.get(name)]), " "))
                for name, each in all_protocols().items()
            ]
        if key == "port.taking":
            return [self._item(key, way, label, REMARKS[way]) for way, label in TAKING.items()]
        return super()._items(key)

    def _checked(self, key: str, text: str) -> str:
        return checked(key, text)

    def _following(self, key: str, value: str) -> Mapping[str, str]:
        changes: dict[str, str] = {}
        if key == "port.name":  # another port may hold another make, which must not get this one's commands
            changes["port.protocol"] = "mt-sics" if value == SIMULATOR_PORT else ""
        elif key == "port.protocol":
            if "port.protocol" in self._values or value != "generic":  # a generic set-up survives a change of port
                changes |= dict.fromkeys(("port.request", *_GENERIC_ONLY), "")
            if value in self._sight.suggested:
                changes |= self._as_heard(all_protocols()[value])
        return changes

    def _as_heard(self, protocol: Protocol) -> dict[str, str]:
        """Being heard proves the baud rate and the data bits, but not the parity: 8O1 can be read as 8N1."""
        baud, framing = self._in_force["port.baud"], self._in_force["port.framing"]
        changes = {"port.baud": baud} if int(baud) != protocol.baud else {}
        return changes | ({"port.framing": framing} if framing[0] != protocol.framing[0] else {})

    def actions(self) -> list[Action]:
        serial = self._sight.serial
        if serial and "serial" not in self._values and not self._sight.simulated:
            return [
                Action(keys.SAVE_TO_REGISTER, tr("Save the serial number"), lambda: self._store({"serial": serial}))
            ]
        return []

    def _state(self) -> tuple[Words, str]:
        sight = self._sight
        if sight.frame:
            shown = f"{sight.frame.value} {pretty_unit(sight.frame.unit)}".rstrip()
            return joined([shown, stability_words(sight)], "   "), GOOD if sight.stable else WARNING
        parts = [sight.trouble] if sight.trouble else []
        if sight.unmarked:
            parts.append(NO_MARK_HEARD)
        elif sight.suggested:
            parts.append(tr("What was heard fits: {names}. Press 2 to choose.", names=", ".join(sight.suggested)))
        if parts:
            return joined(parts, " "), ERROR if sight.trouble else STRONG
        if "port.name" not in self._values:
            return tr("Press 1 to choose the port."), STRONG
        if "port.protocol" not in self._values:
            return tr("Listening only. Press the balance's print key, or press 2 to choose the protocol."), STRONG
        return tr("Waiting for the balance ..."), ""

    def _identity(self) -> tuple[Words, str]:
        serial, registered = self._sight.serial, self._values.get("serial", "")
        said = " ".join(filter(None, (self._sight.model, serial)))
        if serial is None or self._sight.simulated:
            return said, ""
        if not serial:
            return joined([said, tr("No serial number is reported: check the nameplate.")], "  " * bool(said)), ""
        if not registered:
            return tr("{identity}: the register has no serial number.", identity=said), WARNING
        if same_serial(serial, registered):
            return tr("{identity}: agrees with the register.", identity=said), GOOD
        return tr(
            "WRONG BALANCE? It is {identity}; the register has {serial}.", identity=said, serial=registered
        ), ERROR

    def _said(self) -> Sequence[tuple[Words, str]]:
        return self._state(), self._identity()

    def _raw(self) -> Sequence[str]:
        return self._sight.raw
