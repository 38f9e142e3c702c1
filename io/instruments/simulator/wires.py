"""The simulator's end of a connection, and the marks by which a simulator is known from the other end."""

import contextlib
import os
import select
import socket
import struct
import sys
import time
from typing import Protocol

BANNER = "MASSLAB SIMULATOR"
"""The simulator's model name. Over a socket it is also a line before every frame."""

# A pseudo-terminal is marked by its window size, which adds no byte to the protocol and ends with the simulator.
_WINDOW = struct.pack("HHHH", 0x6D61, 0x7373, 0x6C61, 0x6221)


def is_marked(port: object) -> bool:
    if sys.platform != "win32" and isinstance(descriptor := getattr(port, "fd", None), int):
        import fcntl
        import termios

        with contextlib.suppress(OSError):
            return fcntl.ioctl(descriptor, termios.TIOCGWINSZ, bytes(8)) == _WINDOW
    return False


class Wire(Protocol):
    port: str  # what pyserial opens
    marked: bool

    def receive(self, timeout_s: float) -> bytes: ...

    def send(self, data: bytes) -> None:
        """What nobody takes is lost, as on a cable."""

    def close(self) -> None: ...


class SocketWire:
    """A serial server on the loopback address. The newest caller has the line."""

    marked = False

    def __init__(self) -> None:
        self._server = socket.create_server(("127.0.0.1", 0))
        self._client: socket.socket | None = None
        self.port = f"socket://127.0.0.1:{self._server.getsockname()[1]}"

    def receive(self, timeout_s: float) -> bytes:
        ready = select.select([self._server, *filter(None, [self._client])], [], [], timeout_s)[0]
        if self._server in ready:
            self._hang_up()
            self._client = self._server.accept()[0]
            self._client.setblocking(False)
            self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        elif ready and self._client:
            with contextlib.suppress(OSError):
                if data := self._client.recv(4096):
                    return data
            self._hang_up()
        return b""

    def send(self, data: bytes) -> None:
        with contextlib.suppress(OSError):
            if self._client:
                self._client.send(data)

    def _hang_up(self) -> None:
        if self._client:
            self._client.close()
        self._client = None

    def close(self) -> None:
        self._hang_up()
        self._server.close()


if sys.platform == "win32":
    LocalWire = SocketWire
else:

    class LocalWire:
        """A pseudo-terminal."""

        marked = True

        def __init__(self) -> None:
            import fcntl
            import termios
            import tty

            self._master, self._slave = os.openpty()  # with the slave kept open, callers may come and go
            tty.setraw(self._slave)
            fcntl.ioctl(self._slave, termios.TIOCSWINSZ, _WINDOW)
            os.set_blocking(self._master, False)
            self.port = os.ttyname(self._slave)

        def receive(self, timeout_s: float) -> bytes:
            try:
                return os.read(self._master, 4096) if select.select([self._master], [], [], timeout_s)[0] else b""
            except OSError:
                time.sleep(timeout_s)
                return b""

        def send(self, data: bytes) -> None:
            with contextlib.suppress(OSError):
                os.write(self._master, data)

        def close(self) -> None:
            os.close(self._master)
            os.close(self._slave)
