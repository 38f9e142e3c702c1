"""Opening a port through pyserial, and saying why that failed."""

import contextlib
import errno
import os
import re
import sys
from typing import TYPE_CHECKING, Protocol

from masslab.calc.forms.words import InputError, MasslabError, Words, tr

if TYPE_CHECKING:
    from serial import Serial

TICK_S = 0.02  # the longest that a read blocks
_SERVER = r"://(?:[\w.-]+|\[[0-9a-f:.]+\]):[0-9]{1,5}/?"
_OPTION = r"(?:ign_set_control|poll_modem|timeout=[0-9]+(?:\.[0-9]+)?)"
_URL = re.compile(rf"(?i:socket{_SERVER})|(?i:rfc2217{_SERVER})(?:\?{_OPTION}(?:&{_OPTION})*)?")
# A dead connection is noticed after about 11 s, and one that a restart has ended after 5 s.
_KEEP_ALIVE = {"TCP_KEEPIDLE": 5, "TCP_KEEPALIVE": 5, "TCP_KEEPINTVL": 2, "TCP_KEEPCNT": 3}


class LineSettings(Protocol):
    @property
    def baud(self) -> int: ...

    @property
    def framing(self) -> str: ...

    @property
    def handshake(self) -> str: ...


class BalanceError(MasslabError):
    """No reading, and why."""


class PortError(BalanceError):
    """The port itself failed, and must be opened again."""


def list_ports() -> list[tuple[str, str]]:
    """Names and descriptions. A USB adapter goes by the name that survives replugging, where Linux gives one."""
    from glob import glob

    from serial.tools.list_ports import comports

    lasting = {os.path.realpath(name): name for name in glob("/dev/serial/by-id/*")}
    ports = sorted(comports(), key=lambda port: (port.vid is None, port.device))
    return [(lasting.get(p.device, p.device), "" if p.description == "n/a" else p.description) for p in ports]


def in_use(name: str) -> Words:
    return tr("{port} is in use. Close the other program, or the other masslab sheet, that has it.", port=name)


def _why_not(name: str, error: Exception) -> Words:
    code = getattr(error, "errno", None)
    # On Windows pyserial gives only text, and a port that is in use is "denied".
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
        return in_use(name)
    if code in (errno.EACCES, errno.EPERM):
        return tr(
            "Permission to open {port} is denied. Join the dialout group (sudo usermod -aG dialout $USER), "
            "then log in again.",
            port=name,
        )
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO) or "FileNotFoundError" in str(error):
        return tr("There is no port {port}. Check the cable or adapter, and the port's name.", port=name)
    return tr("{port} cannot be opened as a serial port: {cause}", port=name, cause=str(error))


def check_port_name(name: str) -> None:
    """pyserial's other URLs are not ports: `spy://` overwrites a file."""
    if "://" in name and not _URL.fullmatch(name):
        raise InputError(tr("use a device, socket://HOST:PORT or rfc2217://HOST:PORT"), "port.name")


def open_port(name: str, protocol: LineSettings) -> "Serial":
    check_port_name(name)
    try:
        port = _opened(name, protocol)
    except Exception as error:  # each of pyserial's back ends has its own, termios.error among them
        if "option 'control'" in str(error) and "ign_set_control" not in name:  # some servers never confirm it
            return open_port(f"{name}{'&' if '?' in name else '?'}ign_set_control", protocol)
        raise PortError(_why_not(name, error)) from None
    if "://" in name:
        _keep_alive(port)
    elif port.parity != "N":
        _check_parity(port)
    return port


def _opened(name: str, protocol: LineSettings) -> "Serial":
    import serial

    # A pseudo-terminal has no wire, and Linux refuses to give it parity. On Windows, realpath would open the port.
    is_pseudo = sys.platform != "win32" and os.path.realpath(name).startswith("/dev/pts/")
    bits, parity, stop_bits = list("8N1" if is_pseudo else protocol.framing)
    return serial.serial_for_url(
        name,
        baudrate=protocol.baud,
        bytesize=int(bits),
        parity=parity,
        stopbits=int(stop_bits),
        rtscts=protocol.handshake == "rtscts",
        dsrdtr=protocol.handshake == "dsrdtr" and sys.platform == "win32",  # elsewhere see `may_send`
        xonxoff=protocol.handshake == "xonxoff",
        timeout=TICK_S,
        write_timeout=None if name.lower().startswith("rfc2217:") else 1,  # which has no such time-out
        exclusive=True,
    )


def may_send(port: "Serial", protocol: LineSettings) -> bool:
    """Linux has no DSR/DTR handshake, so DTR stays on and a command waits here for DSR."""
    if protocol.handshake != "dsrdtr":
        return True
    try:
        return port.dsr
    except (OSError, ValueError):  # a pseudo-terminal has no such line
        return True


def _keep_alive(port: "Serial") -> None:
    """Without it, a connection that only listens never learns that its serial server has restarted."""
    import socket

    if connection := getattr(port, "_socket", None):
        with contextlib.suppress(OSError):
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            for option, value in _KEEP_ALIVE.items():
                if hasattr(socket, option):
                    connection.setsockopt(socket.IPPROTO_TCP, getattr(socket, option), value)


def _check_parity(port: "Serial") -> None:
    """pyserial leaves parity unchecked. With this a damaged byte arrives as NUL, and its line is rejected."""
    if sys.platform != "win32":
        import termios

        with contextlib.suppress(termios.error, OSError, AttributeError):  # a serial server checks its own
            mode = termios.tcgetattr(port.fileno())
            mode[0] = (mode[0] | termios.INPCK) & ~termios.IGNPAR
            termios.tcsetattr(port.fileno(), termios.TCSANOW, mode)


def close_port(port: "Serial") -> None:
    with contextlib.suppress(Exception):
        if port.rtscts or port.xonxoff:
            port.reset_output_buffer()  # or closing waits for a handshake that never comes
    with contextlib.suppress(Exception):
        port.close()
