"""The room's instruments, as scripted peers on pseudo-terminals. The frames are written from the layouts."""

import json
import socket
import struct
import threading

import pytest

from masslab.io import open_station
from masslab.io.instruments.room.protocols.modbus_maps import PRESETS
from masslab.io.instruments.room.settings import PROTOCOLS
from masslab.io.store import room_files
from masslab.io.store.folder import Store
from masslab.tui.cli import main
from support.control import BAROMETER, THERMOMETER
from support.peer import Peer
from support.virtual_lab import Setup, VirtualLab


@pytest.fixture
def read(capsys):
    def run(answer, protocol, *more, stream=b""):
        with Peer(answer) as peer:
            peer.stream = stream
            status = main(
                ["room", "read", "--port", peer.port, "--protocol", protocol, "--timeout", "1", "--json", *more]
            )
        out, run.errors = capsys.readouterr()
        run.sent = peer.received
        return tuple(json.loads(out).values())[:3] if status == 0 else status

    return run


def crc(data):
    value = 0xFFFF
    for byte in data:
        value ^= byte
        for _ in range(8):
            value = value >> 1 ^ 0xA001 * (value & 1)
    return data + struct.pack("<H", value)


def registers(function, *words, unit=1):
    return crc(struct.pack(f">BBB{len(words)}H", unit, function, 2 * len(words), *words))


def hygroclip(humidity=" 41.20", temperature=" 21.35", unit="°C", alarm=0, serial="0061234567"):
    body = f"{{F00rdd 001;{humidity};%RH;000;=;{temperature};{unit};000;=;Dp;  7.70;{unit};000;-;001;V2.0;{serial};"
    body = f"{body}Probe       ;{alarm:03};".encode("latin-1")
    return body + bytes([sum(body) % 64 + 32]) + b"\r"


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (b"P= 1002.4 hPa T= 20.3 'C RH= 45.1 %RH\r\n>", (20.3, 100_240, 45.1)),
        (b"SEND\r\nP=1002.4 mbar   T=20.3 'C   RH=45.1 %RH \r\n>", (20.3, 100_240, 45.1)),
        (b"RH= 45.10%RH T= 68.54'F\r\n", (20.3, None, 45.1)),
        (b"P1= 1002.1 hPa P2= 1002.9 hPa P= 1002.4 hPa\r\n>", (None, 100_240, None)),
        (b"P= 750.00 mmHg\r\nT= 20.3 'C\r\n>", (20.3, 99_991.79, None)),
        (b"P= 29.60 inHg Td= 8.1 'C Tdf= 8.0 'C QNH= 1020.0 hPa\r\n>", (None, 100_237.1, None)),
        (b"2026-03-05 10:00:00 P= 100.24 kPa T= ***.* 'C RH= 45.1 %RH\r\n>", (None, 100_240, 45.1)),
        (b"T= -3.5 \xb0C\r\n", (-3.5, None, None)),
    ],
)
def test_vaisala(read, reply, expected):
    assert read(reply, "vaisala") == pytest.approx(expected, abs=0.02) and read.sent == b"SEND\r"


def test_one_that_sends_by_itself_is_read_from_a_whole_line(read):
    assert read(None, "vaisala", stream=b"dT= 5.0 'C T= 20.3 'C\r\n") == (20.3, None, None)


@pytest.mark.parametrize(
    ("protocol", "reply", "cause"),
    [
        ("vaisala", b"", "does not answer"),
        ("vaisala", b"SEND\r\n>", "does not answer"),
        ("vaisala", b"P= 1002.4 hPa T= 2", "no sense"),
        ("vaisala", b"P= 1002.4 hPa T= 2\r\n", "no sense"),
        ("vaisala", b"P= 1002.4 hPa T= 2#.3 'C\r\n>", "no sense"),
        ("vaisala", b"P= 10 02.4 hPa\r\n>", "no sense"),
        ("vaisala", b"P= 1002.4 hPa T= 2\x000.3 'C\r\n>", "no sense"),
        ("vaisala", b"P= 1002.4 furlong\r\n>", "no sense"),
        ("vaisala", b"P= 102.4 hPa\r\n>", "possible range"),
        ("vaisala", b"P= ****.* hPa T= ***.* 'C\r\n>", "no value"),
        ("vaisala", b"S S   200.0001 g\r\n", "no sense"),
        ("fluke-1620", b"0,1,20.300,C,45.10,%,2026,3,5,10,0,0\r\n", "stale"),
        ("fluke-1620", b"1,2,20.300,C,45.10,%,2026,3,5,10,0,0\r\n", "no sense"),
        ("fluke-1620", b"20.3\r\n", "no sense"),
        ("fluke-1620", b"20.300,4", "no sense"),
        ("fluke-1620", b"0,0\r\n", "no sensor"),
        ("omega-ithx", b"ERROR!\r", "no value"),
        ("omega-ithx", b"2O.3\r", "no sense"),
        ("omega-ithx", b"2", "no sense"),
        ("rotronic", hygroclip().replace(b"21.35", b"27.35"), "checksum"),
        ("rotronic", hygroclip(alarm=192), "simulate"),
        ("rotronic", hygroclip()[:40] + b"\r", "no sense"),
    ],
)
def test_a_silent_garbled_or_stale_instrument_gives_no_value_and_says_why(read, protocol, reply, cause):
    assert read(reply, protocol) == 1 and cause in read.errors


def test_fluke(read):
    assert read(b"20.312,45.10\r\n", "fluke-1620") == (20.312, None, 45.1) and read.sent == b"MEAS? 1\r"
    replies = iter([b"0,2,50.0,F,40.0,%,2026,3,5,10,0,0\r\n", b"1,2,68.54,F,45.10,%,2026,3,5,10,0,2\r\n"])
    assert read(lambda _: next(replies), "fluke-1620", "--address", "2") == (20.3, None, 45.1)


@pytest.mark.parametrize("unknown", [b"ERROR!\r", b"", b"045.1\r"])
def test_an_ithx_has_no_pressure_whatever_it_makes_of_that_command(read, unknown):
    replies = {b"*SRTC\r": b"020.3\r", b"*SRH\r": b"045.1\r"}
    assert read(lambda request: replies.get(request, unknown), "omega-ithx") == (20.3, None, 45.1)


def test_an_ibthx_on_a_serial_server(capsys):
    replies = {b"*SRTC\r": b"020.3\r", b"*SRHb\r": b"1002.4\r", b"*SRH2\r": b"045.1\r"}
    with socket.create_server(("127.0.0.1", 0)) as server:

        def serve():
            with server.accept()[0] as client:
                for _ in replies:
                    client.sendall(replies[client.recv(20)])

        threading.Thread(target=serve, daemon=True).start()
        assert (
            main(
                ["room", "read", "--port", f"socket://127.0.0.1:{server.getsockname()[1]}", "--protocol", "omega-ithx"]
            )
            == 0
        )
    assert capsys.readouterr().out == "20.3 °C  1002.4 hPa  45.1 %\n"


def test_rotronic(read):
    assert read(hygroclip(), "rotronic") == (21.35, None, 41.2) and read.sent == b"{ 99RDD}\r"
    assert read(hygroclip(temperature=" 68.54", unit="°F", alarm=64), "rotronic") == (20.3, None, None)
    assert read(hygroclip(alarm=128 + 1), "rotronic") == (None, None, 41.2) and "simulate" in read.errors
    assert read(hygroclip(humidity="---.--"), "rotronic") == (21.35, None, None)


@pytest.mark.parametrize(
    ("name", "asked", "reply", "expected"),
    [
        ("xy-md02", (4, 1, 2), registers(4, 203, 451), (20.3, None, 45.1)),
        ("humidity-first", (3, 0, 2), registers(3, 451, 0x10000 - 35), (-3.5, None, 45.1)),
        ("sensecap-s4", (3, 0, 4), registers(3, 2031, 4512, 1, 100_240 - 65_536), (20.31, 100_240, 45.12)),
        ("vaisala-hmp", (3, 0, 2), registers(3, 0x0000, 0x4235), (None, None, 45.25)),
        ("p 4 0x10 float32 high-first 100", (4, 16, 2), registers(4, 0x447A, 0xA000), (None, 100_250, None)),
    ],
)
def test_modbus(read, name, asked, reply, expected):
    assert read(reply, "modbus", "--map", name) == expected and read.sent == crc(struct.pack(">BBHH", 1, *asked))


def test_modbus_through_an_echo_at_another_address_and_with_the_other_function(read):
    def answer(request):
        return request + (registers(4, 0, 0x4235, unit=240) if request[1] == 4 else crc(bytes([240, 0x83, 1])))

    assert read(answer, "modbus", "--map", "vaisala-hmp", "--address", "240") == (None, None, 45.25)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (b"", "does not answer"),
        (registers(4, 203, 451)[:-1] + b"\x00", "damaged"),
        (registers(4, 203, 451)[:6], "damaged"),
        (registers(4, 203, 451, unit=2), "another's"),
        (registers(3, 203, 451), "another's"),
        (registers(4, 203), "another's"),
        (crc(bytes([1, 0x84, 2])), "exception 2"),
        (registers(4, 658, 203), "another instrument's"),
    ],
)
def test_modbus_faults(read, reply, cause):
    assert read(reply, "modbus", "--map", "xy-md02") == 1 and cause in read.errors


@pytest.mark.parametrize(
    "flags",
    [
        ["modbus"],
        ["modbus", "--map", "t 6 1 int16"],
        ["modbus", "--map", "p 3 1 uint32"],
        ["modbus", "--map", "t 3 1 int16; t 3 2 int16"],
        ["vaisala", "--map", "xy-md02"],
        ["fluke-1620", "--address", "3"],
        ["thermostat"],
    ],
)
def test_a_wrong_setting_is_refused_before_anything_is_sent(read, flags):
    assert read(b"", *flags) == 2 and read.sent == b"" and read.errors.startswith("masslab: --")


@pytest.mark.parametrize(
    "flags", [*([name] for name in PROTOCOLS if name != "modbus"), *(["modbus", "--map", x] for x in PRESETS)]
)
def test_the_simulator_speaks_each_protocol_and_says_that_it_is_one(flags, capsys):
    assert main(["room", "read", "--port", "simulator", "--json", "--protocol", *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["simulated"] and 46 < found["humidity_percent"] < 50


def test_the_log_records_one_instrument_while_another_is_silent(tmp_path, capsys):
    station = open_station(tmp_path / "data")
    with Peer(hygroclip(serial="0000000077")) as probe, Peer() as silent:
        entry = station.add(THERMOMETER | {"port": {"name": probe.port, "protocol": "rotronic"}})
        station.add(BAROMETER | {"port": {"name": silent.port, "protocol": "vaisala", "timeout": "0.2 s"}})
        assert main(["room", "log", "--interval", "1", "--count", "2"]) == 0
    (path,) = room_files.day_files(Store(tmp_path / "data"))
    assert path.parent.name == entry and [x[9:] for x in room_files.lines_in(path)] == ["21.35,,41.2,instrument"] * 2
    assert capsys.readouterr().err.count("No value from P-1") == 1


@pytest.mark.parametrize(
    ("answer", "port", "cause"),
    [
        (hygroclip(), {"protocol": "rotronic"}, "another instrument"),
        (registers(4, 203, 451), {"protocol": "modbus", "map": "xy-md02"}, "not confirmed"),
    ],
)
def test_the_wrong_probe_and_an_unconfirmed_map_are_not_logged(tmp_path, capsys, answer, port, cause):
    with Peer(answer) as peer:
        open_station(tmp_path / "data").add(THERMOMETER | {"port": {"name": peer.port, **port}})
        assert main(["room", "log", "--count", "1"]) == 1
    assert cause in capsys.readouterr().err and not (tmp_path / "data" / "room").exists()


def test_a_script_enters_only_the_readings_and_is_told_when_the_room_did_not_come(tmp_path):
    lab = VirtualLab(tmp_path / "data", Setup(weights="100 g", job={"method": "cycles"}))
    with Peer(b"P= 1002.4 hPa T= 20.3 'C RH= 45.1 %RH\r\n>") as peer:
        port = {"name": peer.port, "protocol": "vaisala", "timeout": "0.3 s"}
        lab.station.add(THERMOMETER | {"kind": "climate", "pressure": BAROMETER["pressure"], "port": port})
        sheet = lab.station.next_sheet(job := lab.take_in())
        first, *rest = [{key: text} for key, text in lab.values_for(sheet).items() if key.startswith("readings")]
        assert sheet["missing"] == []
        lab.station.enter(sheet["id"], first)
        peer.answer = b"P= 1002.6 hPa T= 20.4 'C RH= 45.3 %RH\r\n>"
        for reading in rest:
            lab.station.enter(sheet["id"], reading)
        latest = lab.station.evaluation(sheet["id"]).ws.record.latest
        assert [(latest[f"air.temperature.{i}"].value, latest[f"air.pressure.{i}"].source) for i in (0, 1)] == [
            ("20.3 °C", "instrument"),
            ("20.4 °C", "instrument"),
        ]
        assert lab.station.result(job)["verdict"] == "pass" and not lab.station.result(job)["simulated"]
        peer.answer, sheet = None, lab.station.next_sheet(job := lab.take_in())
        lab.station.enter(sheet["id"], {k: v for k, v in lab.values_for(sheet).items() if k.startswith("readings")})
    assert "does not answer" in str(lab.station.room_troubles[0])
    again = lab.station.next_sheet(job)
    assert again["readings"] == [] and len(again["missing"]) == 3
