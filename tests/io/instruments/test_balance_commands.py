"""`masslab balance`, as a script would use it."""

import json
import signal
import subprocess

import pytest

from masslab.tui.cli import main
from support.peer import Peer
from support.terminal import MASSLAB, environment


@pytest.fixture
def read(capsys):
    def run(port, protocol, *flags):
        status = main(["balance", "read", "--lang", "en", "--port", port, "--protocol", protocol, "--json", *flags])
        out, err = capsys.readouterr()
        return status, json.loads(out) if out else err

    return run


def test_a_slow_peer(read):
    with Peer(lambda _: peer.pause(0.8) or b"S S  200.00010 g\r\n") as peer:
        assert read(peer.port, "mt-sics") == (
            0,
            {"value": "200.00010", "unit": "g", "stability": "reported", "simulated": False, "raw": "S S  200.00010 g"},
        )


def test_generic_listens_to_a_stream_with_no_flags(read):
    with Peer() as peer:
        peer.stream = b"-   12.50 g \r\n"
        status, reading = read(peer.port, "generic")
    assert (status, reading["value"], reading["stability"], peer.received) == (0, "-12.50", "judged", b"")


def test_generic_with_flags(read):
    with Peer(lambda request: b"M=7.250\r" * (request == b"\x1bp\r")) as peer:
        flags = ("--request", r"\ep", "--line-end", "cr", "--pattern", "M={value}", "--unit", "mg", "--baud", "600")
        status, reading = read(peer.port, "generic", *flags)
    assert (status, reading["value"], reading["unit"]) == (0, "7.250", "mg")


def test_no_reading_is_a_cause_and_a_failure(read):
    with Peer() as peer:
        status, cause = read(peer.port, "sbi", "--timeout", "0.2")
        assert status == 1 and "no reply" in cause and "9600 baud, 8O1" in cause
        for flag, text in (("--timeout", "soon"), ("--framing", "9X1"), ("--protocol", "sics")):
            status, cause = read(peer.port, "sbi", flag, text)
            assert status == 2 and flag in cause


def test_a_simulator_in_another_process_is_known_as_one(read, tmp_path):
    link = tmp_path / "balance"
    command = [MASSLAB, "balance", "simulate", "--protocol", "kern-swt", "--load", "50 g", "--link", link]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen(command, env=environment(tmp_path), **pipes) as process:
        try:
            assert process.stdout.readline().startswith(b"/dev/")
            status, reading = read(str(link), "kern-swt")
        finally:
            process.send_signal(signal.SIGTERM)
    assert (status, reading["simulated"], round(float(reading["value"]), 2)) == (0, True, 50)
    assert not link.is_symlink()
