"""The connection screen: a balance's port settings above what the port is delivering."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from masslab.calc.evaluation.report import SIMULATED
from masslab.calc.forms.fields import Choice
from masslab.calc.forms.quantities import narrow, pretty_unit
from masslab.calc.forms.words import InputError, MasslabError, Words, joined, tr
from masslab.calc.registers.balance import PORT, TAKING
from masslab.io.instruments.monitor import Sight, same_serial, stability_words, watch
from masslab.io.instruments.port import list_ports
from masslab.io.instruments.protocol import Protocol, all_protocols
from masslab.io.instruments.reader import Reader, Task
from masslab.io.instruments.register import pan_for
from masslab.io.instruments.settings import SIMULATOR_PORT, Settings, checked, settings_from, values_in_force
from masslab.screens.balances.explanations import EXPLANATIONS, NO_MARK_HEARD, REMARKS
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.keys import Action, Key
from masslab.screens.kit.lines import (
    ERROR,
    GOOD,
    LABEL,
    STRONG,
    WARNING,
    Line,
    Span,
    fitted,
    paragraph_lines,
    rule_line,
)
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Desk

_BAUD_RATES = ("300", "600", "1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200")
_DEFAULT = "-"
_GENERIC_ONLY = ("port.pattern", "port.unit")


class ConnectionScreen(Listing):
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
        """`values` are keyed as in a register entry. `only` names the settings, where not all can be changed."""
        super().__init__(desk)
        self._values, self._save, self._only = dict(values), save, only
        self._reader: Reader | None = None
        self._sight = Sight()
        self._connect()

    def title(self) -> Words:
        return joined([tr("Connection"), self._values.get("name", "")], "  ")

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

    def count(self) -> int:
        return len(self._keys())

    def cells(self, position: int) -> Sequence[Words]:
        key = self._keys()[position]
        value = self._in_force.get(key, "")
        remark = tr("(default)") if value and key not in self._values else ""
        return [keys.DIGITS[position : position + 1], PORT[key].label, value and PORT[key].shown(value), remark]

    def handle(self, key: Key) -> None:
        position = keys.DIGITS.find(narrow(key.name) or " ") if key.is_character else -1
        if 0 <= position < self.count():
            self.cursor = position
            return self.choose(position)
        return super().handle(key)

    def choose(self, position: int) -> None:
        key = self._keys()[position]
        if items := self._items(key):
            menu = Menu(self.desk, PORT[key].label, items)
            likely = [self.cells(position)[2], *self._sight.suggested]
            menu.cursor = next((i for i, item in enumerate(items) if item.label in likely), 0)
            self.desk.open(menu)
        else:
            self._ask(key)

    def _items(self, key: str) -> list[Item]:
        def item(value: str, label: Words = "", remark: Words = "") -> Item:
            return Item(label or value, partial(self._set, key, value), remark=remark)

        kind = PORT[key]
        typed = Item(tr("Type another ..."), partial(self._ask, key))
        if key == "port.name":
            found = [item(name, remark=description) for name, description in list_ports()]
            return [*found[:8], typed, item(SIMULATOR_PORT, remark=tr("Simulated balance, for training")), *found[8:]]
        if key == "port.protocol":
            heard = self._sight.suggested
            return [
                item(
                    name, remark=joined([each.makes, tr("(fits what was heard)")], " ") if name in heard else each.makes
                )
                for name, each in all_protocols().items()
            ]
        if key == "port.baud":
            return [*map(item, _BAUD_RATES), typed]
        if key == "port.taking":
            return [item(way, label, REMARKS[way]) for way, label in TAKING.items()]
        if isinstance(kind, Choice):
            return [*(item(name, label) for name, label in kind.options.items()), item("", tr("(default)"))]
        return []

    def _ask(self, key: str) -> None:
        def answer(text: str) -> None:
            self._set(key, "" if text == _DEFAULT else text)

        explanation = joined([EXPLANATIONS.get(key, ""), tr("Type - to clear the setting.")], "\n\n")
        default = self._in_force.get(key, "")
        self.desk.open(Ask(self.desk, self.title(), PORT[key].label, answer, default=default, explanation=explanation))

    def _set(self, key: str, text: str) -> None:
        try:
            changes = {key: checked(key, text) if text else ""}
        except InputError as error:
            raise MasslabError(joined([PORT[key].label, error.cause], ": ")) from None
        if changes[key] == self._values.get(key, ""):
            return
        if key == "port.name":  # another port may hold another make, which must not get this one's commands
            changes["port.protocol"] = "mt-sics" if changes[key] == SIMULATOR_PORT else ""
        elif key == "port.protocol":
            if "port.protocol" in self._values or text != "generic":  # a generic set-up survives a change of port
                changes |= dict.fromkeys(("port.request", *_GENERIC_ONLY), "")
            if text in self._sight.suggested:
                changes |= self._as_heard(all_protocols()[text])
        self._store(changes)

    def _as_heard(self, protocol: Protocol) -> dict[str, str]:
        """Being heard proves the baud rate and the data bits, but not the parity: 8O1 can be read as 8N1."""
        baud, framing = self._in_force["port.baud"], self._in_force["port.framing"]
        changes = {"port.baud": baud} if int(baud) != protocol.baud else {}
        return changes | ({"port.framing": framing} if framing[0] != protocol.framing[0] else {})

    def _store(self, changes: Mapping[str, str]) -> None:
        self._save(changes)
        self._values = {key: value for key, value in {**self._values, **changes}.items() if value}
        self.tell("")
        self._connect()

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

    def panel(self, width: int) -> Sequence[Line]:
        said = [
            line
            for words, style in (self._state(), self._identity())
            for line in paragraph_lines(self.say(words), width, style)
        ]
        raw: list[Line] = [[Span(fitted(line, width).rstrip())] for line in self._sight.raw]
        return [
            rule_line(self.say(tr("Live reading")), width, self.desk.dash, LABEL),
            *[*said, [], []][:4],
            rule_line(self.say(tr("Raw bytes")), width, self.desk.dash, LABEL),
            *[*raw, [], [], [], []][:4],
        ]
