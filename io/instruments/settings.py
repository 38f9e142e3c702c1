"""How to reach one balance: its register entry's `port.*` keys, over its protocol's defaults."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from masslab.calc.forms.keys import cleaned
from masslab.calc.forms.words import InputError, tr
from masslab.calc.registers.balance import PORT
from masslab.io.instruments.frames import spelt
from masslab.io.instruments.port import check_port_name
from masslab.io.instruments.protocol import Protocol, protocol_named
from masslab.io.instruments.protocols import generic

SIMULATOR_PORT = "simulator"
TIMEOUT_S = 20.0
SETTLING_S = 40.0  # in its place, while the balance answers that it is not ready
NO_REQUEST = "none"

_ESCAPE = re.compile(r"\\x([0-9a-fA-F]{2})|\\(.?)")
_ESCAPES = {"e": "\x1b", "r": "\r", "n": "\n", "t": "\t", "\\": "\\", "c": ""}  # as for echo, \c means no line end


@dataclass(frozen=True)
class Settings:
    port: str
    protocol: Protocol  # with the entry's own line settings
    timeout_s: float = TIMEOUT_S
    default_timeout: bool = False

    @property
    def settling_s(self) -> float:
        return SETTLING_S if self.default_timeout else self.timeout_s


def _request(text: str) -> str:
    def character(match: re.Match[str]) -> str:
        return chr(int(match[1], 16)) if match[1] else _ESCAPES[match[2]]

    if not text.isascii() or any(not m[1] and m[2] not in _ESCAPES for m in _ESCAPE.finditer(text)):
        raise InputError(tr("use ASCII, with \\e for ESC, \\r, \\n, or \\x1B for any byte"), "port.request")
    return "" if text == NO_REQUEST else _ESCAPE.sub(character, text)


def settings_from(values: Mapping[str, str]) -> Settings:
    """From checked values. Until a protocol is chosen nothing can be sent: the port is only listened to."""
    own = {key.removeprefix("port."): values[key] for key in PORT if values.get(key)}
    check_port_name(own.get("name", ""))
    typed_request = _request(own.get("request", ""))
    own_make = generic.set_up(own.get("pattern", ""), own.get("unit", ""))
    protocol = own_make if own.get("protocol", "generic") == "generic" else protocol_named(own["protocol"])
    if "request" in own and "protocol" in own:
        bare = typed_request.endswith(("\r", "\n")) or own["request"].endswith("\\c")
        protocol = replace(protocol, request=typed_request, stable_request="")
        if bare:
            protocol = replace(protocol, ends_commands=False, may_need_end=False)
    protocol = replace(
        protocol,
        baud=int(own.get("baud", protocol.baud)),
        framing=own.get("framing", protocol.framing),
        handshake=own.get("handshake", protocol.handshake),
        line_end=own.get("line_end", protocol.line_end),
    )
    timeout_s = float(PORT["port.timeout"].number(own["timeout"]) * 3600) if "timeout" in own else TIMEOUT_S
    return Settings(own.get("name", ""), protocol, timeout_s, default_timeout="timeout" not in own)


def checked(key: str, text: str) -> str:
    """One setting as it is stored."""
    value = cleaned(PORT[key], text, key, "s" if key == "port.timeout" else "")
    if not value:
        raise InputError(tr("it is empty"), key)
    settings_from({key: value})
    return value


def values_in_force(settings: Settings) -> dict[str, str]:
    protocol = settings.protocol
    return {
        "port.baud": str(protocol.baud),
        "port.framing": protocol.framing,
        "port.handshake": protocol.handshake,
        "port.line_end": protocol.line_end,
        "port.taking": "request",
        "port.timeout": f"{settings.timeout_s:g} s",
        "port.request": spelt(protocol.request).replace("\\x1b", "\\e") or NO_REQUEST,
    }
