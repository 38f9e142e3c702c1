"""Which of the room's instruments a record takes, and what it copies from them."""

import math
from collections.abc import Mapping, Sequence

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import fold
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.read import instruments
from masslab.calc.parts.read.instruments import BAROMETER, PAPERS, ROLES, Instrument, Role, read_instrument
from masslab.calc.registers.entry import Offer
from masslab.calc.registers.room.instrument import (
    MERCURY,
    PLACE_KEYS,
    awaits_confirmation,
    has_port,
    point_keys,
    roles_of,
)


def is_read(entry: Worksheet) -> bool:
    """Whether its values come through a port."""
    return has_port(entry) and not awaits_confirmation(entry)


def own_values(entry: Worksheet, role: Role) -> dict[str, str]:
    """By their keys under the instrument's."""
    values = {name: entry.text(name) for name in ("name", *PAPERS)}
    values |= {name: entry.text(f"{role.quantity}.{name}") for name in instruments.figures_of(role)}
    whole = (key for key in point_keys(entry, role) if f"{key}.at" in entry and f"{key}.correction" in entry)
    points = {
        entry.number(f"{key}.at"): f"{entry.text(f'{key}.at')}: {entry.text(f'{key}.correction')}" for key in whole
    }
    values["corrections"] = "; ".join(points.values())
    return values | {"ref": entry.record.id if entry.record else "", "connected": "true" * is_read(entry)}


def instrument_values(entry: Worksheet, role: Role) -> dict[str, str]:
    """What a record takes. Empty values clear the instrument before, and the lab's settings for a barometer."""
    values = {f"air.{role.name}.{name}": text for name, text in own_values(entry, role).items()}
    values[f"air.{role.quantity}_correction"] = ""
    if role is BAROMETER:
        mercury = entry.text("kind") == MERCURY
        values |= {f"air.{key}": entry.text(key) * mercury for key in PLACE_KEYS}
        values |= {"air.mercury_barometer": "true" * mercury, "air.barometer_correction": ""}
    return values


def mended_dues(ws: Worksheet, entries: Sequence[Worksheet]) -> dict[str, str]:
    """Under one certificate, another due date is a slip that has been put right."""
    by_id, values = {entry.record.id: entry for entry in entries if entry.record}, {}
    for key in (f"air.{role.name}" for role in ROLES.values()):
        entry = by_id.get(ws.text(f"{key}.ref"))
        if entry and "due" in entry and entry.text("certificate") == ws.text(f"{key}.certificate"):
            values[f"{key}.due"] = entry.text("due")
    return {key: text for key, text in values.items() if text != ws.text(key)}


def instrument_in(entry: Worksheet, role: Role) -> Instrument | None:
    values = {key: text for key, text in instrument_values(entry, role).items() if text}
    return read_instrument(Worksheet("", instruments.SCHEMA, values), role, Remarks())


def serving(entries: Sequence[Worksheet], role: Role, place: str) -> list[Worksheet]:
    """Those of that room, and those that name none. Where the room is not known, all of them."""
    rooms = ("", fold(place))
    return [each for each in entries if role in roles_of(each) and (not place or fold(each.text("place")) in rooms)]


def _best_first(entries: Sequence[Worksheet], role: Role, today: str) -> list[Worksheet]:
    def rank(entry: Worksheet) -> tuple[bool, bool, float, str]:
        instrument = instrument_in(entry, role)
        u = math.inf if instrument is None or instrument.u is None else instrument.u
        return entry.text("due", today) < today, not is_read(entry), u, entry.text("name")

    return sorted((entry for entry in entries if "name" in entry), key=rank)


def usual_instruments(entries: Sequence[Worksheet], place: str, today: str) -> dict[str, str]:
    """For each quantity: a valid one before an expired one, then a connected one, then the one with the least u."""
    values: dict[str, str] = {}
    for role in ROLES.values():
        read = [entry for entry in serving(entries, role, place) if not entry.flag("log_only")]
        for best in _best_first(read, role, today)[:1]:
            values |= instrument_values(best, role)
    return values


def instrument_offers(entries: Sequence[Worksheet], key: str, today: str, lab: Mapping[str, str]) -> list[Offer]:
    """For the box that names an instrument. The last offer goes back to the lab's own settings."""
    role = next(role for role in ROLES.values() if key == f"air.{role.name}.name")

    def offer(entry: Worksheet) -> Offer:
        warning: Words = tr("expired") if entry.text("due", today) < today else ""
        return Offer(entry.text("name"), instrument_values(entry, role) | _as_meter(entry, role), warning)

    offers = [offer(entry) for entry in _best_first(serving(entries, role, ""), role, today)]
    none = {key: lab.get(key, "") for key in offers[0].values} if offers else {}
    return [*offers, Offer(tr("None from the register"), none)] if offers else []


def _as_meter(entry: Worksheet, role: Role) -> dict[str, str]:
    """In the keys that a comparator's calibration has for it (JJF 1326-2011, 6.2)."""
    own = {"id": entry.text("serial") or entry.text("name")} | {key: entry.text(key) for key in ("certificate", "due")}
    own["interval"] = entry.text("temperature.resolution") if entry.number("temperature.resolution") else ""
    return {f"{role.name}.{key}": text for key, text in own.items()}
