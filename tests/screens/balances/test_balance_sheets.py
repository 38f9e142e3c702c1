"""A sheet and the connection screen, with a balance on a real pseudo-terminal."""

import time
from fractions import Fraction

import pytest

from masslab.screens.navigation import open_record
from support.peer import Peer

WEIGHTS = {
    "test.0.nominal": "200 g",
    "test.0.density": "8 g/cm3",
    "standard.0.nominal": "200 g",
    "standard.0.density": "8 g/cm3",
    "standard.0.correction": "0.10 mg",
    "air.density": "1.2 mg/cm3",
}
ENTRY = {"name": "Bench", "max": "220 g", "d": "0.01 mg", "unit": "g"}
ROWS = [f"readings.{row}.l.0" for row in range(5)]
FRAME = b"S S  200.00012 g\r\n"


@pytest.fixture(autouse=True)
def _short_waits(monkeypatch):
    for name in ("hands_free.HOLD_S", "taking.STEADY_S", "taking._GRACE_S"):
        monkeypatch.setattr(f"masslab.io.instruments.{name}", 0.1)


def register(user, port="", **more):
    settings = {"name": port, "protocol": "mt-sics" if port else "", **more}
    draft = user.station.add("balance", ENTRY | {f"port.{key}": value for key, value in settings.items() if value})
    draft.close()
    return draft.record.id


def weigh(user, ref, **more):
    user.open("double-substitution", WEIGHTS | {"balance.ref": ref, "balance.name": "Bench", "unit": "g"} | more)
    user.screen.move_to(ROWS[0])
    return user.screen


def readings(sheet):
    return [sheet.evaluation.ws.text(key) for key in ROWS if key in sheet.evaluation.ws]


def read(user, sheet):
    count = len(readings(sheet))
    user.type("\r").wait_for(lambda: len(readings(sheet)) > count)


def idle(user, seconds):
    until = time.monotonic() + seconds
    user.wait_for(lambda: time.monotonic() > until)


def test_table_4_from_the_built_in_simulator(user):
    user.open("double-substitution", WEIGHTS)
    sheet = user.screen
    user.type("<f7>").sees("Which balance", "Simulated balance", "Add a balance").type("1")
    sheet.draft.fill({"sensitivity_weight": "2 mg"})
    sheet.move_to(ROWS[0])
    for _ in ROWS:
        read(user, sheet)
    shown_mg = [Fraction(value) * 1000 for value in readings(sheet)]
    for value_mg, load_mg in zip(shown_mg, (200_000.1, 200_000, 200_000, 200_000.1, 200_002.1), strict=True):
        assert abs(value_mg - load_mg) < 0.01
    entry = user.station.store.load(sheet.draft.record.id).latest[ROWS[0]]
    assert (entry.source, entry.raw) == ("simulated", f"S S {entry.value} g")
    user.sees("SIMULATED", "Complete")


def test_hands_free_reads_two_rows_of_one_load_from_a_registered_simulator(user):
    sheet = weigh(user, register(user, "simulator", taking="hands-free"), **{ROWS[0]: "200.00010"})
    sheet.move_to(ROWS[1])
    user.wait_for(lambda: len(readings(sheet)) == 3)
    assert all(len(value) == 9 and abs(float(value) - 200) < 1e-4 for value in readings(sheet)[1:])
    assert sheet.evaluation.simulated


def test_hands_free_leaves_an_untouched_load_and_the_screen_alone(user):
    with Peer(FRAME) as peer:
        sheet = weigh(user, register(user, peer.port, taking="hands-free"))
        user.wait_for("lift it and put it back")
        asked = len(peer.received)
        while len(peer.received) < asked + 3 * len(b"SI\r\n"):
            peer.pause(0.05)
        assert user.calls.empty() and readings(sheet) == []


def test_a_new_unit_is_converted_exactly_and_grains_are_refused(user):
    with Peer(FRAME) as peer:
        sheet = weigh(user, register(user, peer.port))
        for peer.answer in (FRAME, b"S S  200000.13 mg\r\n", b"S S  1000.0007 ct\r\n"):
            read(user, sheet)
        peer.answer = b"S S   3086.472 GN\r\n"
        user.type("\r").wait_for("“GN”, which is refused")
    assert readings(sheet) == ["200.00012", "200.00013", "200.00014"]
    assert not sheet.evaluation.simulated and sheet.draft.record.latest[ROWS[1]].source == "balance"


@pytest.mark.parametrize("keys", ["<escape>", "<down>", "7\b", "?"])
def test_a_late_answer_lands_nowhere(user, keys):
    with Peer() as peer:
        sheet = weigh(user, register(user, peer.port))
        user.type("\r").sees("Esc cancels").wait_for(lambda: peer.received)
        user.type(keys)
        peer.send(FRAME)
        user.wait_for(lambda: not sheet.link.waiting)
        idle(user, 0.2)
        assert readings(sheet) == [] and sheet in user.desk.screens
        peer.answer = b"S S  200.00099 g\r\n"
        user.type("<escape>" * (keys == "?"))
        read(user, sheet)
        assert readings(sheet) == ["200.00099"]


def test_the_next_sheet_gets_the_port_at_once(user):
    with Peer(FRAME) as peer:
        ref = register(user, peer.port)
        for _ in range(2):
            sheet = weigh(user, ref)
            read(user, sheet)
            user.type("<escape>")
            assert readings(sheet) == ["200.00012"]


def test_a_sheet_in_divisions_takes_nothing_from_a_port(user):
    with Peer(FRAME) as peer:
        sheet = weigh(user, register(user, peer.port, taking="hands-free"), unit="")
        user.type("\r").sees("This value is needed")
        assert (readings(sheet), peer.received, sheet.link.status) == ([], b"", "")


def test_a_name_typed_over_the_chosen_balance_disconnects_it(user):
    sheet = weigh(user, register(user, "simulator"))
    assert sheet.link.connected
    sheet.move_to("balance.name")
    user.enter("The one upstairs")
    assert not sheet.link.connected


def test_the_print_key_through_a_pulled_cable_and_not_a_stream(user, tmp_path):
    link = tmp_path / "ttyUSB0"
    sheet = weigh(user, register(user, str(link), taking="print-key"))
    with Peer(link=link) as peer:
        peer.stream = FRAME
        user.wait_for("sends all the time")
    user.wait_for("There is no port").enter("200.00010").wait_for("There is no port")
    with Peer(link=link) as peer:
        user.wait_for("connected again")
        idle(user, 0.5)
        peer.send(b"S D  200.00310 g\r\n")
        user.wait_for("not stable")
        peer.send(FRAME)
        user.wait_for(lambda: len(readings(sheet)) == 2)
    assert (readings(sheet), peer.received) == (["200.00010", "200.00012"], b"")


def test_judged_stability_is_on_the_record(user):
    with Peer() as peer:
        peer.stream = b"+ 200.0001 g\r\n"
        sheet = weigh(user, register(user, peer.port, protocol="generic"))
        read(user, sheet)
    user.type("h<end>").sees("judged")
    assert sheet.draft.record.latest[ROWS[0]].stability == "judged"


def test_the_connection_screen_listens_first_then_checks_and_saves(user, monkeypatch):
    with Peer(lambda request: b"SN,00412345\r\n" * (b"?SN" in request)) as peer:
        peer.stream, ref = b"ST,+020.0010  g\r\n", register(user)
        monkeypatch.setattr("masslab.screens.balances.port_screen.list_ports", lambda: [(peer.port, "USB adapter")])
        open_record(user.desk, ref)
        user.type("<f7>").sees("Press 1 to choose the port").type("1").sees("USB adapter", "Type another")
        user.type("1").wait_for("What was heard fits: and").sees(r"ST,+020.0010  g\r\n")
        assert peer.received == b""
        user.type("22").wait_for("20.0010 g   stable").wait_for("00412345: the register has no serial").type("s")
        user.wait_for("agrees with the register").type("8").enter("soon").sees("Time-out: “soon” is not a number")
        user.type("<ctrl+u>").enter("5").type("<escape>")
        saved = user.station.evaluate(ref).ws.values
        assert [saved[key] for key in ("port.name", "port.protocol", "port.timeout")] == [peer.port, "and", "5 s"]
        assert (saved["port.baud"], saved["port.framing"]) == ("9600", "8N1")  # as heard, not A&D's 2400 7E1
        user.screen.draft.fill({"serial": "777"})
        user.type("<f7>").wait_for("WRONG BALANCE? It is 00412345; the register has 777")


def test_a_bare_format_gets_judged_stability_until_an_unstable_mark_is_heard(user):
    with Peer() as peer:
        peer.stream = b"+  20.0071 g  \r\n"
        open_record(user.desk, register(user, peer.port, protocol=""))
        user.type("<f7>").wait_for("fits: generic, which judges")
        peer.send(b"+  20.0093    \r\n")
        user.wait_for("fits: sbi.").type("2\r").wait_for("20.0071 g   stable")


def test_a_setting_changed_from_a_sheet_is_saved_and_used(user):
    ref = register(user, "simulator")
    weigh(user, ref)
    user.sees("balance: on Enter").type("b").wait_for("MASSLAB SIMULATOR").type("72<escape>")
    user.sees("balance: print key")
    assert user.station.evaluate(ref).ws.text("port.taking") == "print-key"


def test_the_register_sheet_offers_protocols_and_refuses_others(user):
    open_record(user.desk, register(user))
    user.screen.move_to("port.protocol")
    user.sees("1 mt-sics", "10 generic", "11 kern-ew").enter("sics").sees("Protocol: “sics” is not one of").enter("8")
    assert user.screen.evaluation.ws.text("port.protocol") == "sbi"


def test_typing_replaces_a_port_setting_that_was_refused(user):
    open_record(user.desk, register(user, "simulator"))
    user.screen.draft.fill({"port.request": "SI"})
    user.screen.move_to("port.request")
    user.enter("\\q").sees("use ASCII").enter("S")
    assert user.screen.evaluation.ws.text("port.request") == "S"
