"""Typed access to one record's values, for procedures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any, Concatenate, ParamSpec, TypeVar

from masslab.calc.forms.document import Need, Pans, Slot
from masslab.calc.forms.fields import Choice, Field, Quantity, Reading, Schema, fold
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.quantities import MASS
from masslab.calc.forms.record import Entry, Record
from masslab.calc.forms.words import Words
from masslab.calc.rules.rulebook import Rules

P = ParamSpec("P")
R = TypeVar("R")


@dataclass(frozen=True)
class Worksheet:
    """All that a result depends on. A key without a value reads as `None` or an empty string."""

    procedure: str
    schema: Schema
    values: Mapping[str, str]
    rulebooks: Mapping[str, Rules] = field(default_factory=dict)
    record: Record | None = None  # who entered each value, and when; a file has none
    _kept: dict[object, tuple[object, Any]] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def kept(self, function: Callable[Concatenate["Worksheet", P], R], *args: P.args, **kwargs: P.kwargs) -> R:
        """Call a function that does not look at the readings. While only those come in, its last answer stands."""
        known = self._kept.get(function)
        if known is None or known[0] != (args, kwargs):
            known = self._kept[function] = (args, kwargs), function(self, *args, **kwargs)
        answer: R = known[1]
        return answer

    def keep_from(self, earlier: "Worksheet") -> None:
        """Take over what was `kept` of the same record, if nothing but readings has been entered since."""
        before, now = earlier.record, self.record
        if before is None or now is None or before.id != now.id or earlier.values is not before.values:
            return
        known, added = now.entries[: len(before.entries)], now.entries[len(before.entries) :]
        only_readings = all(map(self._comes_with_reading, added))
        if only_readings and known == before.entries and earlier.rulebooks is self.rulebooks:
            self._kept.update(earlier._kept)

    def _comes_with_reading(self, entry: Entry) -> bool:
        """The first one signs a job's sheet. One from a file changes what a form insists on."""
        return entry.source != "file" and (entry.key == "operator" or self._is_reading(entry.key))

    @cached_property
    def rules(self) -> Rules | None:
        """Those that it names, however it spells them."""
        name = self.text("rules")
        alike = (self.rulebooks[known] for known in self.rulebooks if fold(known) == fold(name))
        return (self.rulebooks.get(name) or next(alike, None)) if name else None

    def kind(self, key: str) -> Field:
        return self.schema[pattern_of(key)]

    def text(self, key: str, default: str = "") -> str:
        return self.values.get(key, default)

    def flag(self, key: str) -> bool:
        return self.values.get(key) == "true"

    def answer(self, key: str) -> bool | None:
        """A yes or no that may still be open."""
        return self.flag(key) if key in self else None

    def table(self, key: str) -> dict[str, str]:
        """The values under a key, by the rest of their own."""
        return {name.removeprefix(f"{key}."): text for name, text in self.values.items() if name.startswith(f"{key}.")}

    def number(self, key: str) -> Fraction | None:
        """Exact; a quantity comes in its base unit (mg, cm³, mg/cm³, Pa, °C, %, h)."""
        stored = self.values.get(key)
        return None if stored is None else self.kind(key).number(stored)

    def integer(self, key: str, default: int) -> int:
        value = self.number(key)
        return default if value is None else int(value)

    def count(self, list_key: str) -> int:
        """The length of a list, gaps included."""
        return self._lengths.get(list_key, 0)

    def numbers(self, list_key: str) -> list[Fraction]:
        """The values of a list, without its gaps."""
        found = (self.number(f"{list_key}.{position}") for position in range(self.count(list_key)))
        return [value for value in found if value is not None]

    def unit_mg(self, key: str = "unit") -> Fraction | None:
        return MASS.units.get(self.text(key))

    def shown(self, key: str, unit: str = "") -> Words:
        return self.kind(key).shown(self.values[key], unit) if key in self.values else ""

    def time_of(self, key: str) -> str:
        """When the value was measured; empty where that is not known, as for a value from a file."""
        entry = self.record.measured.get(key) if self.record and key in self else None
        if entry is None or entry.source == "file":
            return ""
        return entry.raw if entry.source == "carried" and entry.raw else entry.at

    @property
    def from_file(self) -> bool:
        """A file is taken as it is; on a sheet begun here, more is insisted on."""
        return self.record is None or any(entry.source == "file" for entry in self.record.entries)

    @cached_property
    def first_readings(self) -> list[Entry]:
        """The first entry of each standing reading: a correction does not change who weighed, or when."""
        first: dict[str, Entry] = {}
        for entry in self.record.entries if self.record else ():
            if self._is_reading(entry.key) and entry.key in self:
                first.setdefault(entry.key, entry)
        return list(first.values())

    @cached_property
    def replaced_readings(self) -> dict[str, list[str]]:
        """By key, the values that were replaced once all were in. A slip that is mended at once is not among them."""
        if self.record is None or not self.first_readings:
            return {}
        last = next(place for place, entry in enumerate(self.record.entries) if entry is self.first_readings[-1])
        if last == len(self.record.entries) - 1:
            return {}
        later, readings = set(map(id, self.record.entries[last + 1 :])), {entry.key for entry in self.first_readings}
        replaced: dict[str, list[str]] = {}
        for old, new in self.record.corrections():
            if id(new) in later and new.key in readings:
                replaced.setdefault(new.key, []).append(old.value)
        return replaced

    @cached_property
    def withdrawn_readings(self) -> dict[str, str]:
        """By key, the last value of each reading that was deleted and not taken again."""
        gone = (old for old, _ in self.record.corrections() if old.key not in self) if self.record else ()
        return {old.key: old.value for old in gone if self._is_reading(old.key)}

    def records_before_changes(self) -> list[Record]:
        """As the record stood before each run of entries that changed readings or rejected cycles."""
        if self.record is None:
            return []
        record, readings = self.record, {id(new) for _, new in self.record.corrections() if self._is_reading(new.key)}
        undoes = [id(entry) in readings or entry.key.startswith("rejected.") for entry in record.entries]
        starts = (place for place in range(1, len(undoes)) if undoes[place] and not undoes[place - 1])
        return [replace(record, entries=record.entries[:place]) for place in starts]

    def _is_reading(self, key: str) -> bool:
        return isinstance(self.schema.get(pattern_of(key)), Reading)

    @property
    def readers(self) -> list[str]:
        """Whoever took the readings."""
        names = [entry.by for entry in self.first_readings if entry.source != "file"] or [self.text("operator")]
        return [name for name in dict.fromkeys(names) if name]

    def slot(
        self,
        key: str,
        need: Need = Need.REQUIRED,
        *,
        prompt: Words = "",
        unit: str | None = None,
        bare: bool = False,
        default: str = "",
        assumed: Words = "",
        options: Mapping[str, Words] | None = None,
        register: str = "",
        load_mg: Fraction | None = None,
        pans: Pans | None = None,
        turn: int = 0,
    ) -> Slot:
        """The box for a key. `bare` hides a unit that the column names; `assumed` shows while it is empty."""
        kind = self.kind(key)
        if unit is None:
            unit = kind.unit if isinstance(kind, Quantity) else ""
        if options is None:
            options = kind.options if isinstance(kind, Choice) else {}
        value = self.text(key)
        shown = options.get(value) or self.shown(key, unit if bare else "") or assumed
        return Slot(key, kind, value, shown, need, unit, prompt, default, options, register, load_mg, pans, turn)

    def pair(self, key: str, need: Need = Need.REQUIRED, *, default: str = "") -> tuple[Words, Slot]:
        """A box under its field's label."""
        return labelled(self.slot(key, need, default=default))

    @cached_property
    def _lengths(self) -> dict[str, int]:
        lengths: dict[str, int] = {}
        for key in self.values:
            for list_key, place in _places_in(key):
                if place >= lengths.get(list_key, 0):
                    lengths[list_key] = place + 1
        return lengths


@lru_cache(maxsize=8192)
def _places_in(key: str) -> tuple[tuple[str, int], ...]:
    """Each list that a key lies in, with its place there."""
    parts = key.split(".")
    return tuple((".".join(parts[:depth]), int(part)) for depth, part in enumerate(parts) if depth and part.isdigit())


def labelled(slot: Slot) -> tuple[Words, Slot]:
    return slot.kind.label, slot
