"""The connection screen: a port's settings above what the port is delivering, for a balance or a room instrument."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from masslab.calc.forms.fields import Choice, Schema
from masslab.calc.forms.quantities import narrow
from masslab.calc.forms.words import InputError, MasslabError, Words, joined, tr
from masslab.io.instruments.port import list_ports
from masslab.io.instruments.settings import SIMULATOR_PORT
from masslab.screens.kit import keys
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.keys import Key
from masslab.screens.kit.lines import LABEL, Line, Span, fitted, paragraph_lines, rule_line
from masslab.screens.kit.listing import Listing
from masslab.screens.kit.screen import Desk

_BAUD_RATES = ("300", "600", "1200", "2400", "4800", "9600", "19200", "38400", "57600", "115200")
_DEFAULT = "-"


class PortScreen(Listing):
    fields: Schema
    explanations: Mapping[str, Words]
    simulator: Words  # what the built-in one is called

    def __init__(self, desk: Desk, values: Mapping[str, str], save: Callable[[Mapping[str, str]], object]) -> None:
        """`values` are keyed as in a register entry."""
        super().__init__(desk)
        self._values, self._save, self._in_force = dict(values), save, dict(values)
        self._connect()

    def _connect(self) -> None:
        """With the settings as they now are. It also fills in those that are left to the protocol."""
        raise NotImplementedError

    def _keys(self) -> Sequence[str]:
        raise NotImplementedError

    def _checked(self, key: str, text: str) -> str:
        raise NotImplementedError

    def _following(self, key: str, value: str) -> Mapping[str, str]:
        """The other settings that change with this one."""
        raise NotImplementedError

    def _said(self) -> Sequence[tuple[Words, str]]:
        """The live reading or the trouble, each with its style."""
        raise NotImplementedError

    def _raw(self) -> Sequence[str]:
        raise NotImplementedError

    def _likely(self) -> Sequence[str]:
        """The options that a menu should open on, beside the present one."""
        return ()

    def title(self) -> Words:
        return joined([tr("Port and protocol"), self._values.get("name", "")], "  ")

    def count(self) -> int:
        return len(self._keys())

    def cells(self, position: int) -> Sequence[Words]:
        key = self._keys()[position]
        kind, value = self.fields[key], self._in_force.get(key, "")
        remark = tr("(default)") if value and key not in self._values else ""
        return [keys.DIGITS[position : position + 1], kind.label, value and kind.shown(value), remark]

    def handle(self, key: Key) -> None:
        position = keys.DIGITS.find(narrow(key.name) or " ") if key.is_character else -1
        if 0 <= position < self.count():
            self.cursor = position
            return self.choose(position)
        return super().handle(key)

    def choose(self, position: int) -> None:
        key = self._keys()[position]
        if items := self._items(key):
            menu = Menu(self.desk, self.fields[key].label, items)
            likely = [self.cells(position)[2], *self._likely()]
            menu.cursor = next((i for i, item in enumerate(items) if item.label in likely), 0)
            self.desk.open(menu)
        else:
            self._ask(key)

    def _item(self, key: str, value: str, label: Words = "", remark: Words = "") -> Item:
        return Item(label or value, partial(self._set, key, value), remark=remark)

    def _typed_item(self, key: str) -> Item:
        return Item(tr("Type another ..."), partial(self._ask, key))

    def _items(self, key: str) -> list[Item]:
        item, kind = partial(self._item, key), self.fields[key]
        if key == "port.name":
            found = [item(name, remark=description) for name, description in list_ports()]
            return [*found[:8], self._typed_item(key), item(SIMULATOR_PORT, remark=self.simulator), *found[8:]]
        if key == "port.baud":
            return [*map(item, _BAUD_RATES), self._typed_item(key)]
        if isinstance(kind, Choice):
            return [*(item(name, label) for name, label in kind.options.items()), item("", tr("(default)"))]
        return []

    def _ask(self, key: str) -> None:
        def answer(text: str) -> None:
            self._set(key, "" if text == _DEFAULT else text)

        explanation = joined([self.explanations.get(key, ""), tr("Type - to clear the setting.")], "\n\n")
        label, default = self.fields[key].label, self._in_force.get(key, "")
        self.desk.open(Ask(self.desk, self.title(), label, answer, default=default, explanation=explanation))

    def _set(self, key: str, text: str) -> None:
        try:
            value = self._checked(key, text) if text else ""
        except InputError as error:
            raise MasslabError(joined([self.fields[key].label, error.cause], ": ")) from None
        if value != self._values.get(key, ""):
            self._store({key: value, **self._following(key, value)})

    def _store(self, changes: Mapping[str, str]) -> None:
        self._save(changes)
        self._values = {key: value for key, value in {**self._values, **changes}.items() if value}
        self.tell("")
        self._connect()

    def panel(self, width: int) -> Sequence[Line]:
        said = [line for words, style in self._said() for line in paragraph_lines(self.say(words), width, style)]
        raw: list[Line] = [[Span(fitted(line, width).rstrip())] for line in self._raw()]
        return [
            rule_line(self.say(tr("Live reading")), width, self.desk.dash, LABEL),
            *[*said, [], []][:4],
            rule_line(self.say(tr("Raw bytes")), width, self.desk.dash, LABEL),
            *[*raw, [], [], [], []][:4],
        ]
