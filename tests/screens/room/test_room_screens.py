"""The room's instruments by keys: the register, the connection, sheets that take their own values, and the log."""

import threading
from datetime import datetime, timedelta

import pytest

from masslab.io import open_station
from masslab.screens.navigation import begin
from support.control import BAROMETER, THERMOMETER
from support.lab import Lab
from support.peer import Peer
from support.physics import Body
from support.stations import change

REPLY = b"P= 1002.4 hPa T= 20.3 'C RH= 45.1 %RH\r\n>"
BODIES = {mark: Body.conventional(20_000, 0.001) for mark in ("20 g", "20 g*")}
READINGS = ("20.0000010", "20.0000020")


@pytest.fixture
def peer():
    with Peer(REPLY) as made:
        yield made


@pytest.fixture
def board(user, peer):
    port = {"name": peer.port, "protocol": "vaisala", "timeout": "0.4 s"}
    lab = Lab(user)
    open_station(user.station.store.root).add(
        THERMOMETER | {"kind": "climate", "pressure": BAROMETER["pressure"], "port": port}
    )
    return lab.job(BODIES)


def room_of(user, task):
    latest = user.station.store.load(f"{user.desk.screens[1].job.id}.{task}").latest
    return [(entry.value, entry.source) for key in ("0", "1") if (entry := latest.get(f"air.temperature.{key}"))]


def press(user, text):
    """In one burst, and without waiting for any instrument."""
    settle, user.settle = user.settle, lambda: user
    user.type(text, burst=True)
    user.settle = settle


def test_an_instrument_is_registered_and_its_typed_values_are_corrected(user):
    user.type("r6").enter("T-1", "3", "", "", "C-1", "2999-01-01", "0.1", "0.01", "15", "0.2", "25", "-0.6", "")
    user.sees("Saved. Press b").type("\r<escape><escape>")
    begin(user.desk, "air-density")
    user.sees("as T-1 shows it").enter("20", "1000", "50")
    assert user.screen.evaluation.to_json()["corrected_temperatures_c"] == [19.8]


def test_a_job_asks_for_no_room_value_and_takes_them_at_each_start_and_end(user, peer, board):
    user.type("n").enter(READINGS[0])
    peer.answer = REPLY.replace(b"20.3", b"20.5")
    user.enter(READINGS[1]).sees("Done.").type("\r")
    peer.answer = REPLY.replace(b"20.3", b"20.6")
    user.enter(*READINGS, "")
    assert room_of(user, "w0-1a") == [("20.3 °C", "instrument"), ("20.5 °C", "instrument")]
    assert room_of(user, "w1-1a") == [("20.5 °C", "instrument"), ("20.6 °C", "instrument")]
    assert board.result.verdict == "pass"


def test_a_sheet_that_is_only_looked_at_stores_nothing(user, board):
    user.type("n<escape>")
    assert user.station.store.sheet_ids(board.job.id) == {}


@pytest.mark.parametrize("answer", [None, b"P= 10#2.4 hPa\r\n>"])
def test_with_no_value_it_says_so_and_asks_after_the_readings(user, peer, board, answer):
    peer.answer = answer
    user.type("n").sees("No value from TH-1", "type its values")
    assert user.screen.slot.is_reading
    user.enter(*READINGS).sees("as TH-1 shows it").enter("20.1", "1000", "50").sees("Done.")
    assert room_of(user, "w0-1a") == [("20.1 °C", "keypad")]


def test_no_reading_waits_for_a_slow_instrument_or_lands_in_its_box(user, peer, board):
    answers = threading.Event()
    peer.answer = lambda _: answers.wait(20) and REPLY
    change(user.station, user.station.register("room-instrument")[0].record.id, {"port.timeout": "30 s"})
    press(user, "n" + "".join(f"{reading}\r" for reading in (*READINGS, "", *READINGS)))
    assert len(user.screen.evaluation.ws.first_readings) == 2 and room_of(user, "w0-1a") == []
    answers.set()
    user.settle()
    assert [
        len(user.station.evaluate(each).ws.first_readings)
        for each in user.station.store.sheet_ids(board.job.id).values()
    ] == [2, 2]
    assert room_of(user, "w0-1a")[0] == ("20.3 °C", "instrument")


def test_an_end_value_that_comes_after_the_sheet_was_left_is_still_its_own(user, peer, board):
    user.type("n").enter(READINGS[0])
    peer.answer = REPLY.replace(b"20.3", b"20.5")
    press(user, f"{READINGS[1]}\r\r")
    assert user.screen.evaluation.ws.text("test.0.id") == "20 g*"
    assert room_of(user.settle(), "w0-1a")[1] == ("20.5 °C", "instrument")


def test_a_finished_sheet_that_is_opened_again_keeps_its_room(user, peer, board):
    user.type("n").enter(*READINGS).type("<escape>")
    peer.answer, before = REPLY.replace(b"20.3", b"25.0"), room_of(user, "w0-1a")
    user.type("<home>\r<up>").enter("20.0000021")
    assert room_of(user, "w0-1a") == before


def test_a_modbus_instrument_is_read_only_once_its_values_are_confirmed(user):
    entry = open_station(user.station.store.root).add(
        THERMOMETER | {"port": {"name": "simulator", "protocol": "modbus"}}
    )
    user.type("r6\rb").wait_for("name one of xy-md02").type("61").wait_for("Then press y").sees("Air temperature 20.")
    assert "air.thermometer.connected" not in {k for k, v in user.station.instruments_for("cycles", "").items() if v}
    user.type("y")
    assert user.station.instruments_for("cycles", "")["air.thermometer.connected"] == "true"
    user.type("62")
    assert not user.station.evaluate(entry).ws.flag("port.confirmed")


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_file_is_imported_through_its_questions_and_plotted(technician, tmp_path, language):
    user, now = technician(language=language), datetime.now()
    open_station(user.station.store.root).add(THERMOMETER)
    rows = (f"{now - timedelta(minutes=10 * n):%Y-%m-%d %H:%M},{20 + n / 100},5,45" for n in range(100))
    (tmp_path / "log.csv").write_text("\n".join(["time,temp A,temp B,rh", *rows]))
    user.type("yd").enter(tmp_path / "log.csv").sees("B temp A; C temp B").enter("B").sees("100", "20.99").type("\r")
    assert user.sees("TH-1", "19.80", "42.1").text().count("*") > 60


def test_a_wrong_file_is_taken_out_of_the_log_from_its_preview(user, tmp_path):
    now, path = datetime.now(), tmp_path / "log.csv"
    open_station(user.station.store.root).add(THERMOMETER)
    rows = (f"{now - timedelta(minutes=10 * n):%Y-%m-%d %H:%M},20.5,45" for n in range(30))
    path.write_text("\n".join(["time,temp,rh", *rows]))
    assert "Take it out" not in user.type("yd").enter(path).sees("Rows with values").text()
    user.type("\r").sees("30 rows are added")
    user.type("d").enter(path).sees("Take it out").type("j").sees("30 rows are taken out", "The log has nothing")
