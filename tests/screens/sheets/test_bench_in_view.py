"""What is weighed, and on what, stays on the screen."""

import pytest

from masslab.screens.navigation import begin
from support.lab import Lab
from support.physics import Body
from support.sheets import all_sheets, long_table_8, several_in_a_cycle
from support.technician import Technician


def top_of(user):
    return " ".join(" ".join(user.text().split("\n")[:4]).split())


def test_a_long_series_names_each_weight_in_its_turn(tmp_path):
    procedure, setup, readings = several_in_a_cycle(cycles=4)
    user = Technician(tmp_path).open(procedure, setup)
    for place, reading in enumerate(readings.values()):
        if 1 <= (turn := place % 7) <= 5:
            assert f"Weight 20 kg (No.{turn}) [{turn}/5]" in top_of(user)
        for part in ("Standard 20 kg (F1)", "Balance 一号大质量比较仪", "Unit g"):
            assert part in top_of(user)
        user.enter(reading)


def test_table_8_names_the_pair_that_is_being_exchanged(tmp_path):
    procedure, setup, readings = long_table_8()
    user = Technician(tmp_path, language="zh").open(procedure, setup).enter(*list(readings.values())[:9])
    assert "砝码 20 kg (No.9) [9/12] 标准砝码 20 kg (F9)" in top_of(user)
    user.enter(*list(readings.values())[9:]).type("<pagedown>").sees("No.12 +113.0")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("volume", "Weight 200 g (A) Standard 25 g (B) Balance — Unit divisions"),
        ("comparator-abba", "Test load 100 g Standard — Balance — Unit mg"),
    ],
)
def test_other_kinds_of_sheet_have_it_too(tmp_path, name, expected):
    procedure, setup, _ = all_sheets()[name]
    assert expected in top_of(Technician(tmp_path).open(procedure, setup))


def test_a_register_has_no_such_line(tmp_path):
    begin((user := Technician(tmp_path)).desk, "person")
    assert "Unit" not in user.text()
    user.type("<f8>").sees("姓名")


@pytest.fixture
def two_balances(tmp_path):
    lab = Lab(user := Technician(tmp_path))
    fine = {"name": "MICRO", "max": "1 g", "d": "0.00001 mg", "unit": "mg", "repeatability": "0.00003 mg"}
    user.station.add("balance", fine | {"eccentricity_difference": "0 mg"}).close()
    bodies = {"7": Body.conventional(5000, 0.001), "2 g": Body.conventional(2000, 0.001)}
    lab.job(bodies | {"500 mg": Body.conventional(500, 0.001)})
    return lab


def test_a_change_of_balance_and_unit_is_announced_until_the_first_reading_and_takes_no_key(two_balances):
    user = two_balances.user.type("n")
    assert "Single substitution (table 6): 5 g no. 7" in top_of(user)
    for _ in range(2):
        assert "CHANGE" not in user.text() and not user.desk.ringing
        two_balances.fill_sheet()
        user.type("\r")
    user.sees("CHANGE OF BALANCE: now MICRO, not C1", "CHANGE OF UNIT: readings are now in mg, not g")
    assert user.desk.ringing
    user.type("500.0").sees("CHANGE OF UNIT").type("01\r", burst=True)
    assert user.screen.evaluation.ws.text("readings.0.l.0") == "500.001"
    assert "CHANGE" not in user.text()
