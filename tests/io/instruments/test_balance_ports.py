"""What pyserial is allowed to open, and what it leaves undone."""

import socket
import sys
import threading
from contextlib import closing
from dataclasses import replace

import pytest
import serial
from serial import rfc2217

from masslab.calc.forms.words import InputError
from masslab.io.instruments import port as ports
from masslab.io.instruments import taking
from masslab.io.instruments.connection import Connection
from masslab.io.instruments.protocol import all_protocols
from masslab.io.instruments.settings import Settings, checked
from masslab.io.instruments.simulator.wires import SocketWire
from support.peer import Peer

SICS = all_protocols()["mt-sics"]


def test_only_a_device_or_a_serial_server_is_opened(tmp_path):
    kept = tmp_path / "kept.txt"
    kept.write_text("kept")
    with Peer() as peer:
        spy = f"spy://{peer.port}?file={kept}"
        for name in (spy, spy.replace("spy", "SPY"), f"alt://{peer.port}", "loop://", "socket://127.0.0.1"):
            for attempt in (checked, lambda _, name: ports.open_port(name, SICS)):
                with pytest.raises(InputError, match="socket://HOST:PORT"):
                    attempt("port.name", name)
    assert kept.read_text() == "kept"
    for name in ("COM3", r"\\.\COM12", "socket://[::1]:4001", "rfc2217://localhost:4001?ign_set_control&timeout=5"):
        assert checked("port.name", name) == name


def test_a_serial_servers_connection_is_kept_alive():
    with closing(SocketWire()) as wire, closing(ports.open_port(wire.port, SICS)) as port:
        assert port._socket.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert port._socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE) <= 10


class NeverConfirmsControl(rfc2217.PortManager):
    def rfc2217_send_subnegotiation(self, option, value=b""):
        if option != rfc2217.SERVER_SET_CONTROL:
            super().rfc2217_send_subnegotiation(option, value)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # pyserial's own threads
def test_a_server_that_never_confirms_its_control_lines_is_opened():
    def serve():
        for _ in range(2):
            with server.accept()[0] as client, client.makefile("wb", 0) as stream:
                manager = NeverConfirmsControl(serial.serial_for_url("loop://"), stream)
                while data := client.recv(1024):
                    list(manager.filter(data))

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        with closing(ports.open_port(f"rfc2217://127.0.0.1:{server.getsockname()[1]}?timeout=1", SICS)) as port:
            assert port.is_open and port._socket.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)


def test_with_dsr_dtr_nothing_is_sent_until_the_balance_is_ready(monkeypatch):
    protocol = replace(SICS, handshake="dsrdtr")
    with Peer(b"S S      20.07 g\r\n") as peer, closing(Connection(Settings(peer.port, protocol, 1))) as connection:
        monkeypatch.setattr(serial.Serial, "dsr", False)
        with pytest.raises(ports.BalanceError, match="DSR stays off"):
            taking.on_request(connection)
        assert peer.received == b""
        monkeypatch.undo()  # a pseudo-terminal has no DSR
        assert taking.on_request(connection).value == "20.07"


def test_on_windows_a_ports_name_is_not_resolved(monkeypatch):
    opened = []
    with monkeypatch.context() as patch:
        patch.setattr(serial, "serial_for_url", lambda name, **_: opened.append(name) or serial.Serial())
        patch.setattr("os.path.realpath", opened.append)
        patch.setattr(sys, "platform", "win32")
        ports.open_port("COM3", SICS)
    assert opened == ["COM3"]
