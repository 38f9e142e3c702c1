"""The rules that only a whole job can apply, on both sides of their limits."""

from dataclasses import replace

import pytest

from masslab.calc.jobs.results.validity import valid_until
from masslab.calc.rules.sets import set_members
from masslab.io.station.station import Station
from masslab.screens.jobs.board import Board
from masslab.screens.sheets.sheet import Sheet
from support import checks_of, pdf_pages
from support.lab import ROOM, Lab
from support.physics import Body


@pytest.fixture
def lab(user):
    return Lab(user, "2 kg to 1 g, 5-2-2-1")


@pytest.fixture
def march_lab(monkeypatch, user):
    """The clock is set before the lab's first entry, since it may not go back."""
    monkeypatch.setattr(Station, "now", lambda _: "2026-03-05T10:00:00+08:00")
    return Lab(user, "2 kg to 1 g, 5-2-2-1")


def one(correction_mg=0.0, nominal_g=100):
    return {f"{nominal_g} g": Body.conventional(nominal_g * 1e3, correction_mg)}


def checks(board):
    return checks_of(board.draft.evaluation.to_json())


GRADE_2 = {"class": "grade-2", "test.0.density": "7.85 g/cm3", "test.0.u_density": "0.01 g/cm3", "solid": "true"}


@pytest.mark.parametrize(
    ("changes", "sheets", "people"),
    [
        ({}, 1, False),
        ({"use": "standard"}, 2, True),
        ({"class": "F2", "use": "standard"}, 2, True),
        ({"class": "M1", "use": "standard"}, 2, False),
        (GRADE_2, 2, True),
    ],
)
def test_who_weighs_how_often(lab, changes, sheets, people):
    tasks = lab.job(one(), **changes).result.tasks
    assert (len(tasks), tasks[0].measurement.two_people) == (sheets, people)


@pytest.mark.parametrize(
    ("changes", "apart_mg", "agree"),
    [
        (GRADE_2, 0.2399, True),
        (GRADE_2, 0.2401, False),
        ({"use": "standard"}, 0.2499, True),
        ({"use": "standard"}, 0.2501, False),
    ],
)
def test_two_verifiers_agree_or_weigh_again(lab, changes, apart_mg, agree):
    board = lab.job(one(), **changes)
    lab.work()
    lab.work_as("Tester B", error_mg=apart_mg)
    if agree:
        assert float(board.result.weights[0].correction_mg) == pytest.approx(apart_mg / 2, abs=1e-4)
        return
    lab.user.sees("#2", "repeated").type("i").sees("cannot be issued").type("<escape>")
    lab.work()
    lab.work_as("Tester A")
    assert board.result.verdict == "pass" and float(board.result.weights[0].correction_mg) == pytest.approx(0, abs=1e-4)
    assert sum("Set aside" in page for page in pdf_pages(lab.user.type("p3").printed())) == 2


def test_one_result_outside_the_tolerance_is_weighed_again_and_then_fails(lab):
    board = lab.job(one(0.42), use="standard")
    for _ in range(2):
        lab.work_as("Tester A")
        lab.work_as("Tester B", error_mg=0.1)
    assert board.result.tasks[0].round == 2 and board.result.verdict == "fail"
    assert checks(board)["tolerance"] and not checks(board)["each-result"]


def test_the_second_verifier_does_not_see_the_first(lab):
    board = lab.job(one(0.123), use="standard")
    lab.work()
    lab.user.type("oTester B\r")
    assert "0.12" not in lab.user.text() and board.draft.evaluation.to_json()["results"][0]["corrections_mg"] == []
    lab.user.type("p").sees("stay closed").type("u").sees("no budget yet").type("<escape>\r")
    assert lab.user.screen.draft.record.id.endswith("b") and "0.12" not in lab.user.text()
    lab.fill_sheet()
    lab.user.type("<escape>").sees("+0.123")


def test_one_person_cannot_be_both_verifiers(lab):
    lab.job(one(), use="standard")
    lab.work()
    lab.user.type("n").enter("Tester A").sees("A second person must do this one")
    assert not isinstance(lab.user.screen, Sheet)


@pytest.mark.parametrize(("apart_cm3", "agree"), [(0.0719, True), (0.0721, False)])
def test_two_volumes_agree_within_four_fifths_of_table_3(lab, apart_cm3, agree):
    board = lab.job(one(), **{"class": "grade-2", "verification": "initial"})
    lab.work()
    lab.user.type("oTester B\rn")
    lab.fill_sheet(error_mg=-apart_cm3 * 997.007)
    lab.user.type("<escape>")
    volume = board.result.weights[0].weight.volume_cm3
    assert (volume is not None) == agree
    assert not agree or float(volume) == pytest.approx(100e3 / 7850 + apart_cm3 / 2, abs=1e-4)


@pytest.mark.parametrize(
    ("grade", "verification", "origins"),
    [
        ("grade-1", "initial", "measured measured measured"),
        ("grade-1", "subsequent", "measured measured inferred"),
        ("grade-2", "subsequent", "measured inferred inferred"),
        ("E2", "subsequent", "measured measured measured"),
        ("F1", "initial", "material material material"),
    ],
)
def test_which_volumes_are_measured(lab, grade, verification, origins):
    bodies = {f"{mg} mg": Body.conventional(mg, 0) for mg in (100_000, 20_000, 10_000, 500)}
    board = lab.job(bodies, **{"class": grade, "verification": verification})
    expected = [*origins.split(), "material"]
    assert [weight.volume.origin for weight in board.result.weights] == expected


def test_a_small_weight_takes_the_mean_density_of_the_large_ones(lab):
    bodies = {f"{g} g": Body.conventional(g * 1e3, 0) for g in (200, 100, 50)}
    board = lab.job(bodies, **{"class": "grade-2", "test.0.volume": "25 cm3", "test.1.density": "7.9 g/cm3"})
    assert float(board.result.weights[2].weight.volume_cm3) == pytest.approx(50 / 7.95)


def test_a_changed_volume_reaches_the_sheets(lab):
    board = lab.job(one(), **{"test.0.volume": "12.7388 cm3"})
    lab.work()
    before = board.result.weights[0].correction_mg
    board.draft.enter("test.0.volume", "13.7388 cm3")
    lab.user.type("e<escape>")
    assert float(board.result.weights[0].correction_mg - before) == pytest.approx(1.19938 - 1.2, abs=1e-5)


@pytest.mark.parametrize(("change_mg", "verdict"), [(0.499, "pass"), (0.501, "fail")])
def test_the_change_since_the_last_verification(lab, change_mg, verdict):
    board = lab.job(one(0.3), **{"test.0.previous": f"{0.3 - change_mg:.3f} mg"})
    lab.work()
    assert board.result.verdict == verdict


@pytest.mark.parametrize(
    ("verification", "correction_mg", "verdict", "lowered"),
    [
        ("after-repair", 0.166, "pass", ""),
        ("after-repair", 0.167, "pass", "F2"),
        ("after-repair", 0.501, "pass", "M1"),
        ("after-repair", 17, "fail", ""),
        ("initial", 0.167, "fail", ""),
        ("subsequent", 0.501, "fail", ""),
    ],
)
def test_only_a_repaired_weight_is_downgraded(lab, verification, correction_mg, verdict, lowered):
    board = lab.job(one(correction_mg), verification=verification)
    lab.work()
    assert (board.result.verdict, board.result.weights[0].downgraded_to) == (verdict, lowered)
    if lowered:
        assert f"Downgraded: 100 g → {lowered}" in pdf_pages(lab.issue())[0]


@pytest.mark.parametrize(
    ("verification", "verdict"), [("subsequent", "pass"), ("after-repair", "pass"), ("initial", "fail")]
)
def test_a_grade_weight_in_service_may_exceed_its_tolerance(lab, verification, verdict):
    board = lab.job(one(1.2), **GRADE_2, verification=verification)
    lab.work()
    lab.work_as("Tester B")
    assert board.result.verdict == verdict
    assert bool(board.result.weights[0].downgraded_to) == (verification == "after-repair")


@pytest.mark.parametrize(("arrived", "met"), [("2026-03-04 22:00", True), ("2026-03-04 22:01", False)])
def test_soak_time(march_lab, arrived, met):
    lab = march_lab
    board = lab.job(one(), arrived=arrived)
    lab.work()
    assert checks(board)["soak"] is met


@pytest.mark.parametrize(
    ("later", "temperature", "met"), [("14:00", "21", True), ("14:00", "21.1", False), ("14:01", "21.1", None)]
)
def test_the_room_is_watched_across_sheets(march_lab, monkeypatch, later, temperature, met):
    lab = march_lab
    board = lab.job(one() | one(0, 50))
    for clock, room in (("10:00", ROOM), (later, ROOM | {"air.temperature.0": temperature})):
        monkeypatch.setattr(Station, "now", lambda _, clock=clock: f"2026-03-05T{clock}:00+08:00")
        lab.user.type("n").sees("Air temperature at the start")
        lab.user.enter(*(room[f"air.{name}.0"] for name in ("temperature", "pressure", "humidity")), 1, 1)
        lab.user.type("<escape>")
    assert checks(board)["temperature-change"] is met


@pytest.mark.parametrize(
    ("changes", "nominals_g", "until"),
    [
        ({}, [2000, 1000], "2028-03-04"),
        ({}, [1000, 500], "2027-03-04"),
        ({"class": "M1"}, [1000], "2027-03-04"),
        ({"valid_months": "6"}, [1000], "2026-09-04"),
    ],
)
def test_validity(march_lab, changes, nominals_g, until):
    lab = march_lab
    board = lab.job({mark: body for g in nominals_g for mark, body in one(0, g).items()}, **changes)
    lab.work()
    assert board.result.valid_until == until


def test_validity_at_the_ends_of_months_and_beyond_the_limit(lab):
    assert [valid_until(day, 12) for day in ("2024-02-29", "2026-01-01", "2023-03-01")] == [
        "2025-02-28",
        "2026-12-31",
        "2024-02-29",
    ]
    lab.job(one(), valid_months="13")
    lab.user.sees("not beyond 12 months")


def test_a_set_that_fails_inspection_gets_a_notice_unweighed(lab):
    lab.job(one(), **{"inspection.surface": "false"})
    cover, back = pdf_pages(lab.issue())
    assert "Notice of Verification Results" in cover and "Inspection: Surface" in back


def test_e1_weights_need_combination_and_a_double_method(lab):
    board = lab.job(one(), **{"class": "E1", "test.0.density": "7.85 g/cm3"})
    lab.work()
    assert (checks(board)["combination"], checks(board)["method"]) == (False, False)


def test_an_expired_standard_is_flagged_and_not_chosen_unasked(user):
    lab = Lab(user, "100 g to 1 g, 5-2-2-1", due="2020-01-01")
    board = lab.job(one())
    user.type("n").enter(20, 1013.25, 50).sees("(! expired)").enter(1)
    lab.fill_sheet()
    lab.user.type("\r")
    assert checks(board)["standard-valid"] is False


def test_table_8_takes_a_set_twelve_at_a_time(lab):
    bodies = {
        mark: Body.conventional(float(mg), 0.01 * i) for i, (mark, mg) in enumerate(set_members("1 kg to 1 g, 5-2-2-1"))
    }
    board = lab.job(bodies, method="continuous-substitution")
    lab.work()
    assert len(board.result.tasks) == 2
    assert [float(w.correction_mg) for w in board.result.weights] == pytest.approx(
        [0.01 * i for i in range(13)], abs=1e-3
    )


def test_a_kilogram_set_is_combined_upward(lab):
    bodies = {
        mark: Body.conventional(float(mg), 0.5 * i)
        for i, (mark, mg) in enumerate(set_members("10 kg to 1 kg, 5-2-2-1"))
    }
    lab.job(bodies, scheme="combination")
    board = lab.user.enter("", "").screen
    lab.work()
    assert [float(w.correction_mg) for w in board.result.weights] == pytest.approx([0, 0.5, 1, 1.5, 2], abs=0.005)


def test_a_design_of_ones_own_names_open_weights_and_points_out_a_blunder(lab):
    bodies = {"a": Body.conventional(100e3, 0.1)}
    bodies |= {mark: replace(bodies["a"], vacuum_correction_mg=0.2 * i) for i, mark in enumerate("bc")}
    lab.job(bodies, scheme="own")
    lab.user.enter(100, "", "", "a", "S").sees("leave these weights open: b, c")
    board = lab.user.enter("b", "S", "c", "S", "a", "b", "a", "c", "b", "c", "", "").screen
    lab.user.type("n")
    for error_mg in (0, 0, 0, 0.05, 0, 0):
        lab.fill_sheet(error_mg)
        lab.user.type("\r")
    assert isinstance(lab.user.screen, Board)
    lab.user.sees("Next (n): a = b, repeated", "disagree with each other").type("n")
    lab.fill_sheet()
    lab.user.type("\r")
    assert checks(board)["f-test"] is True
    expected = [body.correction("conventional") for body in bodies.values()]
    assert [float(w.correction_mg) for w in board.result.weights] == pytest.approx(expected, abs=1e-3)


def test_two_combinations_that_disagree_cannot_be_issued(lab):
    bodies = {mark: Body.conventional(float(mg), 0) for mark, mg in set_members("5 g to 1 g, 5-2-2-1")}
    lab.job(bodies, scheme="combination", use="standard")
    lab.user.enter("", "", "")
    lab.work()
    lab.user.type("oTester B\rn")
    for error_mg in (0, 0.3, 0, 0, 0):
        lab.fill_sheet(error_mg)
        lab.user.type("\r")
    lab.user.sees("disagree", "5 g = 2 g + 2 g* + 1 g is weighed again").type("i").sees("cannot be issued")


def test_the_audit_trail_holds_the_sheets_but_not_the_other_verifiers(lab):
    lab.job(one(), use="standard")
    lab.work()
    lab.user.type("h<end>").sees("100 g, first", "keypad").type("<escape>oTester B\rh<end>")
    assert "100 g, first" not in lab.user.text()


def test_the_arrival_can_be_given_in_hours_and_the_board_says_how_long_to_wait(lab, monkeypatch):
    monkeypatch.setattr(Station, "now", lambda _: "2026-03-05T10:00:00+08:00")
    lab.job(one(), arrived="")
    lab.user.enter(11, "").sees("should rest in the room until 2026-03-05 11:00")
