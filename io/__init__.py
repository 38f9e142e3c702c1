"""The outside world: store, station, instruments and documents. The names in `__all__` are the public library."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from masslab.io.files.rule_files import load_rules
from masslab.io.version import VERSION

if TYPE_CHECKING:
    from masslab.io.station.room.taking import Look
    from masslab.io.station.scripting.operations import ScriptedStation
    from masslab.io.station.station import Station

__all__ = ["VERSION", "load_rules", "open_station"]


def open_station(folder: str | Path, operator: str = "") -> "ScriptedStation":
    """A data folder, which is made if it is not there. No lock is held between calls. See docs/scripting.md."""
    from masslab.io.station.station import Station

    station = Station(Path(folder).expanduser().absolute())
    operations = scripted(station)
    operations.operator = operator
    station.store.create()
    return operations


def scripted(station: "Station") -> "ScriptedStation":
    """With the way to the room's instruments, which lie above the station."""
    from masslab.io.station.scripting.operations import ScriptedStation

    def look(values: Mapping[str, str]) -> "Look":
        from masslab.io.instruments.room.looking import look_at

        return look_at(station, values)

    return ScriptedStation(station, looker=look)
