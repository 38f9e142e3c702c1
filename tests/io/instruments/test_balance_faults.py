"""Every fault in every protocol, through pyserial and a real pseudo-terminal."""

import errno
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from fractions import Fraction

import pytest
import serial

from masslab.io.instruments import taking
from masslab.io.instruments.connection import Connection
from masslab.io.instruments.port import BalanceError
from masslab.io.instruments.protocol import all_protocols
from masslab.io.instruments.reader import read_once
from masslab.io.instruments.settings import Settings, settings_from
from masslab.io.instruments.simulator.balance import FAULTS, Simulator
from masslab.io.instruments.simulator.pan import Pan
from masslab.io.instruments.simulator.wires import SocketWire
from support.peer import Peer

PROTOCOLS = all_protocols()
LOAD_MG, D_MG = Fraction(-73_250), Fraction(1, 10)
CAUSES = {
    "overload": "overload",
    "error": "reports an error",
    "unstable": "not stable",
    "stray": "damaged line",
    "parity": "7E1",
    "baud": "baud rate or the parity",
    "silence": "Timed out",
    "grains": "“GN”",
    "pieces": "“PC”",
    "endless": "no line end",
}
CASES = [(name, fault) for fault in ("", "streaming", "socket", *FAULTS) for name in PROTOCOLS]


def outcome(name, fault):
    protocol, pan = PROTOCOLS[name], Pan(D_MG, seed=1)
    pan.put(LOAD_MG)
    wire, streaming = SocketWire() if fault == "socket" else None, fault == "streaming" or not protocol.request
    with closing(Simulator(protocol, pan, wire, streaming=streaming, fault=fault * (fault in FAULTS))) as simulator:
        try:
            return read_once(Settings(simulator.port, protocol, 2.5 if fault in CAUSES else 30))
        except BalanceError as error:
            return str(error.message)


@pytest.fixture(scope="module")
def outcomes():
    """Side by side, since each case is mostly waiting."""
    with ThreadPoolExecutor(64) as pool:
        return dict(zip(CASES, pool.map(lambda case: outcome(*case), CASES), strict=True))


def test_each_fault_gives_the_present_load_or_its_cause(outcomes):
    for (name, fault), taken in outcomes.items():
        if (name, fault) == ("kern-ew", "overload"):  # which has one status for every fault
            assert "reports an error" in taken
        elif fault in CAUSES:
            assert isinstance(taken, str) and CAUSES[fault] in taken, (name, fault, taken)
        else:
            assert not isinstance(taken, str), (name, fault, taken)
            shown_mg = Fraction(taken.value) * {"g": 1000, "ct": 200}[taken.unit]
            assert abs(shown_mg - LOAD_MG) <= 5 * D_MG, (name, fault, taken)
            assert (taken.source, taken.stability) == ("simulated", "judged" * (name == "generic")), (name, fault)


def settings(peer, name="mt-sics", timeout_s=20):
    return Settings(peer.port, PROTOCOLS[name], timeout_s)


def test_only_the_documented_request_is_sent_and_a_real_balance_is_not_marked():
    exchanges = {
        "mt-sics": (b"SI\r\n", b"S S    20.0010 g\r\n"),
        "mettler-legacy": (b"SI\r\n", b"S    20.0010 g\r\n"),
        "sbi": (b"\x1bP\r\n", b"+  20.0010 g  \r\n"),
        "and": (b"Q\r\n", b"ST,+020.0010  g\r\n"),
        "ohaus": (b"IP\r\n", b"    20.0010 g\r\n"),
        "kern-swt": (b"w", b"     20.0010 g  \r\n"),
        "radwag": (b"SI\r\n", b"SI      20.0010 g  \r\n"),
        "shimadzu": (b"D07\r", b"S   20.0010g \r"),
    }

    def exchange(name):
        request, frame = exchanges[name]
        with Peer(frame) as peer:
            taken = read_once(settings(peer, name))
            assert set(peer.received.split(request)) == {b""}
        return taken.value, taken.unit, taken.source, taken.raw == frame.decode().rstrip("\r\n")

    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(exchange, exchanges)) == {("20.0010", "g", "balance", True)}


@pytest.mark.parametrize(
    ("name", "tail", "whole"),
    [
        ("ohaus", b"     0.012 g\r\n", b"-     0.012 g\r\n"),
        ("sbi", b"+  25.0000 g  \r\n", b"N     -    0.012 g  \r\n"),  # the end of a tare line
    ],
)
def test_the_first_line_is_dropped_where_a_tail_would_look_whole(name, tail, whole):
    answers = iter([tail])
    with Peer(lambda _: next(answers, whole)) as peer:
        assert read_once(settings(peer, name)).value == "-0.012"


def test_a_frame_that_never_ends_is_a_time_out():
    with Peer(b"S S   50.000") as peer, pytest.raises(BalanceError, match="no whole, fresh line"):
        read_once(settings(peer, timeout_s=1))


def test_a_late_answer_is_not_taken_for_the_next_request():
    def answer(_):
        if peer.received.count(b"SI") > 1:
            peer.pause(0.1)
            return b"S S      2.000 g\r\n"
        while not asked_again:
            peer.pause(0.01)
        peer.pause(0.5)
        return b"S S      1.000 g\r\n"

    asked_again = False
    with Peer(answer) as peer:
        try:
            with pytest.raises(BalanceError, match="no reply"):
                read_once(settings(peer, timeout_s=0.2))
        finally:
            asked_again = True
        assert read_once(settings(peer)).value == "2.000"


def test_a_line_that_began_before_the_request_is_old():
    answers = iter([b"00 g\r\n"])
    with Peer(lambda _: next(answers, b"S S      2.000 g\r\n")) as peer, closing(Connection(settings(peer))) as port:
        peer.send(b"S S      1.0")
        assert taking.on_request(port).value == "2.000"


def test_unmarked_readings_must_agree_three_times_over_a_second():
    def verdicts(*shown):
        steadiness = taking.Steadiness()
        return [steadiness.is_stable(PROTOCOLS["generic"].frame(line), now) for line, now in shown]

    assert verdicts(("5.01 g", 0), ("5.01 g", 0.5), ("5.01 g", 0.99), ("5.01 g", 1)) == [False, False, False, True]
    assert verdicts(("5.01 g", 0), ("5.01 g", 2), ("5.02 g", 3), ("5.01 g", 4)) == [False] * 4


def test_a_port_in_use_missing_or_forbidden_names_its_cure(tmp_path, monkeypatch):
    with Peer() as peer, closing(Connection(settings(peer))), pytest.raises(BalanceError, match="is in use"):
        Connection(settings(peer))
    with pytest.raises(BalanceError, match="There is no port"):
        Connection(settings_from({"port.name": str(tmp_path / "ttyUSB0")}))

    def denied(*_, **__):  # root may open anything
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial, "serial_for_url", denied)
    with pytest.raises(BalanceError, match="dialout"):
        Connection(settings_from({"port.name": str(tmp_path / "ttyUSB0")}))


def test_line_settings_reach_pyserial():
    for own, expected in (({}, (2400, 7, "E", 1)), ({"port.baud": "600", "port.framing": "8N2"}, (600, 8, "N", 2))):
        with closing(SocketWire()) as wire:
            values = {"port.name": wire.port, "port.protocol": "and"}
            with closing(Connection(settings_from(values | own))) as connection:
                port = connection._port
                assert (port.baudrate, port.bytesize, port.parity, port.stopbits) == expected


def test_the_simulator_answers_another_program_in_plain_mt_sics():
    pan = Pan(Fraction(10), seed=3)
    pan.put(Fraction(100_000))
    with closing(Simulator(PROTOCOLS["mt-sics"], pan)) as simulator, serial.Serial(simulator.port, timeout=20) as port:
        port.write(b"S\r\n")
        line = port.readline()
    assert (line[:4], len(line), line[-4:]) == (b"S S ", 18, b" g\r\n") and abs(float(line[4:14]) - 100) < 0.05


def test_the_simulated_pan_scatters_by_about_one_d(monkeypatch):
    monkeypatch.setattr(time, "monotonic", lambda: 0.0)
    pan, steps = Pan(Fraction(2, 100), "mg", settling_s=0, seed=5), []
    for _ in range(400):
        pan.put(Fraction(500))
        stable, value = pan.shown(10)
        steps.append((Fraction(value) - 500) / pan.d_mg)
        assert stable and steps[-1].denominator == 1
    assert 0.5 < float(sum(step**2 for step in steps) / len(steps)) ** 0.5 < 1.5


@pytest.mark.parametrize("to_si", [b"", b"ES\r\n"])
def test_an_interface_that_knows_only_the_stable_command_is_read(to_si):
    with Peer(lambda request: b"S S    12.3456 g\r\n" if request == b"S\r\n" else to_si) as peer:
        assert read_once(settings(peer)).value == "12.3456"


@pytest.mark.parametrize(
    ("name", "first", "then"),
    [
        ("mt-sics", b"S S    99.9999 g\r\n", b"S S   100.0000 g\r\n"),
        ("sbi", b"G#    + 150.0000 g  \r\n", b"T     +  50.0000 g  \r\nN     + 100.0000 g  \r\n"),
    ],
)
def test_an_earlier_runs_answer_and_a_gross_line_give_way_to_what_follows(monkeypatch, name, first, then):
    monkeypatch.setattr(taking, "_LINGER_S", 2.0)  # so that a busy machine does not decide

    def answer(_):
        peer.send(first)
        peer.pause(0.2)
        return then

    with Peer(answer) as peer:
        assert read_once(settings(peer, name)).value == "100.0000"
