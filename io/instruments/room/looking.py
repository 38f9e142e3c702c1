"""The instruments of the register, read for a sheet, for the room's screen and for the log."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import wall_clock
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import MasslabError, Words, joined, tr
from masslab.calc.parts.read.instruments import ROLES
from masslab.calc.registers.room.instrument import awaits_confirmation, has_port, roles_of
from masslab.io.instruments.room.reading import read_entry
from masslab.io.station.room.taking import Look, Wanted
from masslab.io.station.workplace import Workplace
from masslab.io.store import room_files


def look_at(station: Workplace, values: Mapping[str, str]) -> Look:
    """It may be called on any thread."""
    try:
        answer = read_entry(values)
    except MasslabError as error:
        return Look(station.now(), trouble=error.message)
    raw = answer.raw.encode("unicode_escape").decode()[:200]
    return Look(station.now(), answer.values, answer.fault_words if answer.faults else "", raw, answer.simulated)


def connected(station: Workplace) -> list[Worksheet]:
    return sorted(filter(has_port, station.register("room-instrument")), key=lambda entry: entry.text("name"))


def look_around(station: Workplace, entries: list[Worksheet]) -> list[tuple[Look, Words]]:
    """All at once, so that a silent one holds up no other. Each look comes with what it lacks."""

    def look(entry: Worksheet) -> tuple[Look, Words]:
        unconfirmed = Look(
            station.now(), trouble=tr("its connection is not set up, or not confirmed: see the registers")
        )
        seen = unconfirmed if awaits_confirmation(entry) else look_at(station, entry.values)
        keys = {role.quantity: "" for role in roles_of(entry)}
        own = Look(
            seen.at, {x: seen.values[x] for x in keys if x in seen.values}, seen.trouble, seen.raw, seen.simulated
        )
        return own, Wanted(entry.text("name"), "", keys).missed(own)

    with ThreadPoolExecutor(max(1, len(entries))) as pool:
        return list(pool.map(look, entries))


def look_words(look: Look) -> Words:
    return joined((ROLES[name].value.shown(look.values[name]) for name in ROLES if name in look.values), "  ")


def log_look(station: Workplace, entry: Worksheet, look: Look) -> None:
    if look.values and entry.record:
        values = {name: plain(ROLES[name].value.number(text), 4) for name, text in look.values.items()}
        sample = room_files.Sample(wall_clock(look.at), values, "simulated" if look.simulated else "instrument")
        room_files.append(station.store, entry.record.id, sample)
