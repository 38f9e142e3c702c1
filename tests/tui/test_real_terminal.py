"""The installed program on a real pseudo-terminal."""

import json
import signal
import tomllib
from decimal import Decimal

import pytest

from support import CASES
from support.terminal import MASSLAB, Terminal, run


@pytest.fixture
def blank_sheet(tmp_path):
    text = (CASES / "table4.toml").read_text()
    path = tmp_path / "blank.toml"
    path.write_text(text[: text.index("readings")] + text[text.index("[air]") :])
    return path


def stored_readings(folder):
    (record,) = json.loads(run(folder, "list", "--json").stdout)
    worksheet = tomllib.loads(run(folder, "export", record["id"]).stdout, parse_float=Decimal)
    return [str(value) for row in worksheet.get("readings", []) for value in row["l"]]


def test_a_whole_sheet_in_one_burst_survives_sigkill(tmp_path):
    setup = "45\r2\r\r\r\r2.003\r20.1\r1008.2\r45\r200\rA7\r25\r\rB1\r25\r0.12\r"
    readings = "50.1\r49.99\x7f\r52.72\n52.52\r\n5\x7f52.92\t52.7x\x082\r50.7\r50.50\r68.323\r68.123\r"
    with Terminal(tmp_path) as terminal:
        terminal.wait_for("No records yet").send(setup + readings).wait_for("PASS")
        terminal.process.send_signal(signal.SIGKILL)
    assert " ".join(stored_readings(tmp_path)) == "50.1 49.9 52.72 52.52 52.92 52.72 50.7 50.50 68.323 68.123"


def test_keypad_keys_input_method_text_and_a_pasted_column_arrive_right(tmp_path, blank_sheet):
    with Terminal(tmp_path, "open", blank_sheet, LANG="zh_CN.UTF-8") as terminal:
        terminal.wait_for("左盘：配衡物 T").send("\x1bOu\x1bOp\x1bOn\x1bOq\x1bOM")
        for byte in "４９。９\r".encode():  # a character may be split between packets
            terminal.send(bytes([byte])).read(0.005)
        terminal.send("\x1b[200~52.72\t52.52\r\n\r\n52.92\n52.72\x1b[201~").wait_for("4. 左盘")
    assert " ".join(stored_readings(tmp_path)) == "50.1 49.9 52.72 52.52 52.92 52.72"


def test_gbk_input_is_named_and_never_taken(tmp_path, blank_sheet):
    with Terminal(tmp_path, "open", blank_sheet) as terminal:
        terminal.wait_for("1. Left").send("5０1".encode("gbk")).wait_for("UTF-8").send("\r").wait_for(
            "Reading (row 1.1):"
        )
        terminal.read(0.3)
        terminal.send("\x15").read(0.3)
        terminal.send("\x1550.1\r").wait_for("l2\n>")
    assert stored_readings(tmp_path) == ["50.1"]


@pytest.mark.parametrize("environ", [{"TERM": "linux", "LANG": "zh_CN.UTF-8"}, {"TERM": "vt100"}, {"LANG": "C"}])
def test_a_plain_terminal_gets_english_in_ascii(tmp_path, environ):
    with Terminal(tmp_path, "open", CASES / "table4.toml", **environ) as terminal:
        terminal.wait_for("K = -0.48").send("w").wait_for("Rest point 1").send("q").wait_for("Complete").send("u")
        terminal.wait_for("Uncertainty budget")
        assert terminal.received.isascii()


def test_no_color_leaves_the_cursor_and_the_verdict_readable(tmp_path, blank_sheet):
    with Terminal(tmp_path, "open", blank_sheet, NO_COLOR="1") as terminal:
        terminal.wait_for("1. Left").wait_for(">   ___")
        cells = [cell for row in terminal.screen.buffer.values() for cell in row.values()]
        assert {cell.fg for cell in cells} | {cell.bg for cell in cells} == {"default"}


def test_a_small_window_gets_a_message_and_resizing_loses_nothing(tmp_path, blank_sheet):
    with Terminal(tmp_path, "open", blank_sheet) as terminal:
        terminal.wait_for("1. Left").send("50.").wait_for("> 50.").resize(60, 20)
        terminal.wait_for("needs 80×24").resize(140, 50)
        terminal.wait_for("> 50.").wait_for("Room conditions").wait_for("Results").send("1\r").wait_for("→ l2")
    assert stored_readings(tmp_path) == ["50.1"]


@pytest.mark.parametrize("command", [(MASSLAB,), ("sh", "-c", 'trap "" HUP; exec "$0" "$@"', MASSLAB)])
def test_it_ends_when_the_terminal_goes_even_if_sighup_is_ignored(tmp_path, blank_sheet, command):
    with Terminal(tmp_path, "open", blank_sheet, command=command) as terminal:
        terminal.wait_for("1. Left").send("50.1\r").wait_for("→ l2").hang_up()
        assert terminal.process.wait(30) in (-signal.SIGHUP, 129)
    assert stored_readings(tmp_path) == ["50.1"]


def test_it_asks_for_a_name_once_sends_nothing_at_rest_and_quits_cleanly(tmp_path):
    with Terminal(tmp_path, MASSLAB_OPERATOR="") as terminal:
        terminal.wait_for("Who is working?").send("[i]Tester\r").wait_for("No records yet").wait_for("[i]Tester")
        while terminal.read(0.5):
            pass
        assert terminal.read(1.0) == 0
        terminal.send("q").read(0.5)
        assert terminal.process.wait(30) == 0


def test_the_demo_holds_its_jobs_and_leaves_the_data_folder_alone(tmp_path):
    with Terminal(tmp_path / "own", "demo", TMPDIR=str(tmp_path)) as terminal:
        terminal.wait_for("G1-0042", 240)
        first, second = terminal.text().splitlines()[2:4]
        assert ("F1-0207 1 mg – 500 g" in first, "issued" in first, "M1-0060 20 kg × 60" in second) == (True,) * 3
        terminal.send("\x1b[B\r").wait_for("59 pass, 1 fail").wait_for("PASS; adjusted").send("\x11").read(0.5)
        assert terminal.process.wait(30) == 0
    assert list(tmp_path.iterdir()) == []
