"""The room's values that a sheet takes from its connected instruments, at its start and at its end."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import hours_between
from masslab.calc.forms.record import Entry
from masslab.calc.forms.words import MasslabError, Words, joined, tr
from masslab.calc.parts.read.instruments import ROLES, is_connected
from masslab.calc.registers.room.offers import is_read
from masslab.io.station.draft import Draft
from masslab.io.station.workplace import Workplace

START, END = 0, 1
FRESH_H = Fraction(2, 60)
"""For how long a look at the instruments may wait for the first reading."""
_LONGEST_AFTER_H = Fraction(1, 2)  # a room that is measured later than this is not that of the readings


@dataclass(frozen=True)
class Look:
    """What one instrument showed. `trouble` says why a quantity is missing."""

    at: str
    values: Mapping[str, str] = field(default_factory=dict)  # by quantity
    trouble: Words = ""
    raw: str = ""
    simulated: bool = False


Looker = Callable[[Mapping[str, str]], Look]
"""From an instrument's entry. It waits for the instrument, and never raises for its sake."""


class Wanted(NamedTuple):
    """The boxes that one instrument is to fill."""

    name: str
    ref: str
    keys: Mapping[str, str]  # by quantity

    def missed(self, look: Look) -> Words:
        """Empty if it gave them all."""
        lacking = [ROLES[quantity].value.label for quantity in self.keys if quantity not in look.values]
        if not lacking:
            return ""
        cause = look.trouble or tr("it does not report: {what}", what=joined(lacking))
        return tr("No value from {name}: {cause}", name=self.name, cause=cause)


def quantity_of(key: str) -> str:
    return key.split(".")[1] if key.startswith("air.") and key.count(".") == 2 else ""


def _is_open(ws: Worksheet, quantity: str, place: int) -> bool:
    """What a person typed stays. So does a start value, unless it is only an earlier sheet's."""
    entry = ws.record.latest.get(f"air.{quantity}.{place}") if ws.record else None
    if quantity == "humidity" and any(ws.count(f"air.{name}") for name in ("dry_bulb", "wet_bulb", "vapour_pressure")):
        return False
    if place == END:
        return f"air.{quantity}.{START}" in ws and (entry is None or entry.source == "instrument")
    return entry is None or entry.source == "carried"


def wanted_by(evaluation: Evaluation, place: int, again: Collection[str] = ()) -> list[Wanted]:
    """`again` are keys that are to be read whatever they hold."""
    ws, by_instrument = evaluation.ws, dict[tuple[str, str], dict[str, str]]()
    for quantity, role in ROLES.items():
        key = f"air.{quantity}.{place}"
        if is_connected(ws, quantity) and "issued" not in ws and key in evaluation.slots:
            unused = "air.density" in ws or ws.flag("air.not_measured")
            if key in again or not (again or unused or not _is_open(ws, quantity, place)):
                named = ws.text(f"air.{role.name}.name"), ws.text(f"air.{role.name}.ref")
                by_instrument.setdefault(named, {})[quantity] = key
    return [Wanted(*named, keys) for named, keys in by_instrument.items()]


def is_under_way(station: Workplace, ws: Worksheet) -> bool:
    """Whether the room as it is now can stand for that of the sheet's readings."""
    last = max((entry.at for entry in ws.first_readings), default="")
    return not last or hours_between(last, station.now()) <= _LONGEST_AFTER_H


def port_values(station: Workplace, wanted: Wanted, balance_port: str = "") -> Mapping[str, str]:
    """Its entry as it now stands."""
    entry = station.evaluate(wanted.ref).ws
    if not is_read(entry):
        raise MasslabError(tr("its connection is not set up, or not confirmed: see the registers"))
    if entry.text("port.name") == balance_port != "simulator":
        raise MasslabError(tr("it has the balance's port: see the registers"))
    return entry.values


def store_looks(draft: Draft, looks: Iterable[tuple[Wanted, Look]], again: Collection[str] = ()) -> None:
    """Into the boxes that are still open, each with the time at which it was measured."""
    station, entering = draft.station, draft.entering()
    for wanted, look in looks:
        present = (each for place in (START, END) for each in wanted_by(entering.evaluation, place, again))
        open_keys = {key for each in present if each.ref == wanted.ref for key in each.keys.values()}
        entries = [
            Entry(key, look.values[quantity], look.at, station.operator, "instrument", look.raw)
            for quantity, key in wanted.keys.items()
            if quantity in look.values and key in open_keys
        ]
        entering.add(entries)
        entering.fill({"simulated": "true"} if entries and look.simulated else {}, "program")
    if entering.entries:
        draft.store(entering)


def take_after(draft: Draft, before: Evaluation, looker: Looker) -> list[Words]:
    """For a script, which can wait, once its new readings are stored. Gives what went wrong.

    Readings that all come in one call have one value of the room.
    """
    station, now, looks = draft.station, draft.evaluation, []
    if len(now.ws.first_readings) <= len(before.ws.first_readings):
        return []
    is_last, begun = not any(slot.is_reading for slot in now.missing), bool(before.ws.first_readings)
    starts = wanted_by(now, START) if is_last or not begun else []
    for wanted in (*starts, *(wanted_by(now, END) if is_last and begun else ())):
        try:
            looks.append((wanted, looker(port_values(station, wanted))))
        except MasslabError as error:
            looks.append((wanted, Look(station.now(), trouble=error.message)))
    store_looks(draft, looks)
    return [missed for wanted, look in looks if (missed := wanted.missed(look))]
