"""The outside world: store, station, instruments and documents. The names in `__all__` are the public library."""

from pathlib import Path
from typing import TYPE_CHECKING

from masslab.io.files.rule_files import load_rules
from masslab.io.version import VERSION

if TYPE_CHECKING:
    from masslab.io.station.scripting.operations import ScriptedStation

__all__ = ["VERSION", "load_rules", "open_station"]


def open_station(folder: str | Path, operator: str = "") -> "ScriptedStation":
    """A data folder, which is made if it is not there. No lock is held between calls. See docs/scripting.md."""
    from masslab.io.station.scripting.operations import ScriptedStation
    from masslab.io.station.station import Station

    station = Station(Path(folder).expanduser().absolute())
    scripted = ScriptedStation(station)
    scripted.operator = operator
    station.store.create()
    return scripted
