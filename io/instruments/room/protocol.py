"""What a protocol of the room's instruments states, and how one instrument is reached."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from masslab.calc.forms.words import Words
from masslab.io.instruments.room.answer import Answer
from masslab.io.instruments.room.talk import Talk


class Model(NamedTuple):
    """Which of the instruments that speak a protocol it is, and which one on the line."""

    map: str = ""
    address: int = 1


class Climate(NamedTuple):
    """What the simulator's room is like."""

    temperature_c: float
    pressure_hpa: float
    humidity_percent: float
    stale: bool = False


@dataclass(frozen=True, kw_only=True)
class RoomProtocol:
    name: str
    makes: str
    read: Callable[[Talk, Model], Answer]
    simulate: Callable[[bytes, Climate, Model], bytes | None]  # None while the request is not whole
    baud: int = 9600
    framing: str = "8N1"
    handshake: str = "none"
    maps: Mapping[str, Words] = field(default_factory=dict)
    check_map: Callable[[str], object] | None = None  # where one is needed, and may be typed
    addresses: int = 0  # the highest, where it has any
