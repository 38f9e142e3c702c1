"""How to reach one of the room's instruments: its entry's `port.*` keys, over its protocol's defaults."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from masslab.calc.forms.fields import Choice
from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.words import InputError, tr
from masslab.calc.registers.room.instrument import PORT
from masslab.io.instruments.port import check_port_name
from masslab.io.instruments.room.protocol import Model, RoomProtocol
from masslab.io.instruments.room.protocols import fluke_1620, modbus, omega_ithx, rotronic, vaisala

PROTOCOLS: Mapping[str, RoomProtocol] = {
    each.PROTOCOL.name: each.PROTOCOL for each in (vaisala, fluke_1620, omega_ithx, rotronic, modbus)
}
TIMEOUT_S = 3.0


@dataclass(frozen=True)
class RoomSettings:
    port: str
    protocol: RoomProtocol  # with the entry's own line settings
    model: Model
    timeout_s: float = TIMEOUT_S
    serial: str = ""  # which an instrument that reports its own must have


def checked(key: str, text: str) -> str:
    """One setting as it is stored."""
    kind = Choice("", dict.fromkeys(PROTOCOLS, "")) if key == "port.protocol" else PORT[key]
    value = cleaned(kind, text, key, "s" if key == "port.timeout" else "")
    if not value:
        raise InputError(tr("it is empty"), key)
    if key == "port.name":
        check_port_name(value)
    return value


def checked_map(protocol: RoomProtocol, text: str) -> str:
    if protocol.check_map and not text:
        raise InputError(
            tr("missing: name one of {presets}, or type a map", presets=", ".join(protocol.maps)), "port.map"
        )
    if protocol.check_map:
        protocol.check_map(text)
    elif text and not protocol.maps:
        raise InputError(tr("{name} has no such setting", name=protocol.name), "port.map")
    elif text:
        return cleaned(Choice("", protocol.maps), text, "port.map")
    return text


def settings_from(values: Mapping[str, str]) -> RoomSettings:
    """`values` are keyed as in a register entry."""
    own = {key.removeprefix("port."): checked(key, values[key]) for key in PORT if values.get(key)}
    if "protocol" not in own:
        raise InputError(tr("missing"), "port.protocol")
    protocol, address = PROTOCOLS[own["protocol"]], int(own.get("address", "1").partition(".")[0])
    if "address" in own and not protocol.addresses:
        raise InputError(tr("{name} has no such setting", name=protocol.name), "port.address")
    if address > max(1, protocol.addresses):
        cause = tr(
            "{value} is outside the possible range, {low} to {high}", value=address, low=1, high=protocol.addresses
        )
        raise InputError(cause, "port.address")
    baud = int(own["baud"].partition(".")[0]) if "baud" in own else protocol.baud
    return RoomSettings(
        port=own.get("name", ""),
        protocol=replace(protocol, baud=baud, framing=own.get("framing", protocol.framing)),
        model=Model(checked_map(protocol, own.get("map", "")), address),
        timeout_s=float(PORT["port.timeout"].number(own["timeout"]) * 3600) if "timeout" in own else TIMEOUT_S,
        serial=values.get("serial", ""),
    )


def values_in_force(protocol: RoomProtocol) -> dict[str, str]:
    own = {"port.baud": str(protocol.baud), "port.framing": protocol.framing, "port.timeout": f"{TIMEOUT_S:g} s"}
    return own | ({"port.address": "1"} if protocol.addresses else {})
