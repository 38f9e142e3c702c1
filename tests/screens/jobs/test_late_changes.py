"""A job whose intake, standards or sheets are changed after the weighing has begun."""

import pytest

from masslab.calc.certificates.deviations import unexcused
from masslab.calc.certificates.obstacles import may_review
from masslab.io.files.worksheet_files import worksheet_toml
from support import checks_of, pdf_pages
from support.lab import ROOM, Lab
from support.physics import Body
from support.stations import change
from support.terminal import Terminal

ONE = {"100 g": Body.conventional(100e3, 0.2)}


@pytest.fixture
def lab(user):
    return Lab(user, "2 kg to 1 g, 5-2-2-1")


def retype(user, key, text):
    """In the job's intake."""
    user.type("e").screen.move_to(key)
    user.enter(text).type("<escape>")


def test_a_new_class_does_not_reread_a_typed_correction_on_its_own_basis(user):
    lab = Lab(user, "5 g to 1 g, 5-2-2-1")
    board = lab.job(ONE, **{"class": "grade-2", "test.0.density": "7.85 g/cm3"})
    for operator in ("Tester A", "Tester B"):
        user.type(f"o{operator}\rn")
        while user.screen.cursor in ROOM:
            user.enter(ROOM[user.screen.cursor])
        user.enter("", "brass", 11.9, 0.05, "100.00005", "100.00015").type("<escape>")
    retype(user, "class", "grade-1")
    assert board.result.weights[0].figures()["conventional_correction_mg"] == pytest.approx(0.15, abs=1e-3)
    user.type("\r2<pageup>").sees("0.05 conv.")


def test_a_corrected_serial_number_drops_the_other_sets_data(lab):
    lab.job(ONE)
    lab.work()
    lab.issue()
    intake = lab.user.type("<escape>1").enter("Made-up Foods", "S1").sees("is known from").screen
    intake.move_to("serial")
    lab.user.enter("S2")
    assert intake.cursor == "range" and not {"verification", "previous_certificate", "test.0.previous"} & {
        *intake.evaluation.ws.values
    }


def test_a_weight_that_leaves_the_range_and_comes_back_keeps_its_sheets(lab):
    board = lab.job(ONE | {"50 g": Body.conventional(50e3, 0)}, **{"test.0.previous": "-0.4 mg"})
    lab.work()
    retype(lab.user, "range", "50")
    assert board.result.verdict == "pass"
    retype(lab.user, "range", "100-50")
    assert board.result.verdict == "fail"


def test_a_changed_nominal_value_sets_its_sheets_aside(lab):
    board = lab.job(ONE, **{"class": "grade-2"})
    lab.work()
    lab.work_as("Tester B")
    retype(lab.user, "test.0.nominal", "200")
    assert board.result.weights[0].weight.volume_cm3 is None and not any(task.sheet for task in board.result.tasks)


def test_what_the_job_sets_is_not_changed_on_a_sheet(lab):
    lab.job(ONE)
    sheet = lab.user.type("n").screen
    sheet.move_to("class")
    lab.user.enter("M1").sees("comes from the job").type("<delete>")
    assert sheet.evaluation.ws.text("class") == "F1"


def test_whoever_corrects_a_reading_cannot_review_and_spelling_makes_no_second_person(lab):
    board = lab.job(ONE)
    lab.work()
    lab.user.type("oTester B\r\r").screen.move_to("readings.1.l.0")
    lab.user.enter("100.0001").type("<escape>")
    assert [may_review(board.draft.evaluation, name) for name in ("Tester B", "Tester C")] == [False, True]
    lab.job(ONE, use="standard")
    lab.work()
    lab.user.type("n").enter("TESTER  b").sees("A second person must do this one")


def test_a_repeat_does_not_open_the_first_verifiers_sheet(lab):
    lab.job(ONE, use="standard")
    lab.work()
    lab.user.type("oTester B\rx1").enter("100.0").type("<escape>p").sees("stay closed")


def test_a_deviation_lapses_when_the_value_changes(lab):
    board = lab.job(ONE)
    lab.work(room=ROOM | {"air.humidity.0": "71"})
    lab.user.type("i\r").enter("Only just", "Tester B").type("<escape><escape>")
    assert unexcused(board.draft.evaluation) == {}
    lab.user.type("\r").screen.move_to("air.humidity.0")
    lab.user.enter(95).type("<escape>")
    assert list(unexcused(board.draft.evaluation)) == ["humidity"]


def test_a_weight_downgraded_to_m1_is_valid_one_year_and_returns_as_m1(lab):
    board = lab.job({"1 kg": Body.conventional(1e6, 10)}, **{"class": "F2", "verification": "after-repair"})
    lab.work()
    assert int(board.result.valid_until[:4]) - int(board.result.verified_on[:4]) <= 1
    lab.issue()
    assert lab.user.type("<escape>1").enter("Made-up Foods", "S1").screen.evaluation.ws.text("class") == "M1"


R111 = {"rules": "oiml-r111", "method": "cycles", "cycle": "ABA", "inspection.magnetism": "true"}


def test_no_conformity_is_stated_where_u_exceeds_a_third_of_the_mpe(user):
    lab = Lab(user, "100 g to 50 g, 5-2-2-1", assumed_instability="10")
    change(user.station, user.station.register("standard-set")[0].record.id, {"weight.0.U": "0.0055 mg"})
    volume = {"test.0.volume": "12.7388 cm3", "test.0.u_volume": "0.001 cm3"}
    board = lab.job(ONE, **R111, **volume, **{"class": "E2", "standard_set": "REF"})
    user.sees("will get no verdict", "The largest term is: Instability", "r opens: REF")
    lab.work()
    assert board.result.weights[0].verdict is None
    user.type("i").sees("cannot be issued", "U is at most a third of the MPE")


def test_the_certificate_names_the_cycle_that_was_weighed_and_what_was_not_checked(lab):
    lab.job(ONE, **R111)
    lab.work()
    lab.user.type("\r").screen.move_to("air.humidity.1")
    lab.user.type("<delete><escape>")
    retype(lab.user, "cycle", "ABBA")
    back = pdf_pages(lab.issue())[1]
    assert "ABA" in back and "ABBA" not in back and "Not checked, for lack of data: Humidity change" in back


def test_a_replaced_standard_takes_its_traceability_with_it(lab):
    lab.job({"1 kg": Body.conventional(1e6, 0)}, scheme="combination")
    board = lab.user.enter("", "").screen
    lab.work()
    lab.user.type("e").screen.move_to("standard.0.id")
    lab.user.enter("Other", 125, 0.1).type("<escape>")
    ws = board.result.tasks[0].sheet.ws
    assert ws.text("standard.0.id") == "S Other" and "standard.0.certificate" not in ws


def test_a_go_no_go_pass_does_not_cover_a_weighed_failure(lab):
    board = lab.job({"100 g": Body.conventional(100e3, 20)}, **{"class": "M1", "use": "standard", "method": "go-no-go"})
    lab.user.type("n")
    while lab.user.screen.slot:
        lab.user.enter("100.000" if lab.user.screen.slot.is_reading else "")
    lab.user.type("<escape>")
    assert [task.done for task in board.result.tasks] == [True, False]
    retype(lab.user, "method", "6")
    lab.work()
    assert board.result.verdict != "pass"


def test_a_copy_of_an_issued_job_is_not_issued(lab, tmp_path):
    board = lab.job(ONE)
    lab.work()
    lab.issue()
    assert checks_of(board.draft.evaluation.to_json())["temperature-change"] is True
    (tmp_path / "copy.toml").write_text(worksheet_toml(board.draft.evaluation.ws), "utf-8")
    with Terminal(lab.user.station.store.root, "open", tmp_path / "copy.toml") as terminal:
        terminal.wait_for("0 of 1 sheets done")
    assert sorted(row.status for row in lab.user.station.store.index.rows("records")) == ["draft", "issued"]


def test_a_reading_after_the_last_cycle_begins_another(lab):
    lab.job(ONE, **R111)
    sheet = lab.user.type("n").screen
    lab.fill_sheet()
    lab.user.enter("100.0000", "100.0002", "100.0000")
    assert sheet.evaluation.complete and sheet.evaluation.to_json()["cycles"] == 3


def test_a_gap_in_the_register_is_mended_without_weighing_again(user):
    lab = Lab(user, "100 g to 50 g, 5-2-2-1", assumed_instability="")
    board = lab.job(ONE, **R111)
    lab.work()
    user.sees("No verdict on 100 g", "instability", "r opens: REF").type("r").screen.move_to("assumed_instability")
    board = user.enter("").type("<escape>").screen
    assert board.result.verdict == "pass"


def test_a_corrected_reading_keeps_the_time_at_which_it_was_taken(lab, monkeypatch):
    lab.job(ONE)
    sheet = lab.user.type("n").screen
    lab.fill_sheet()
    before = sheet.evaluation.ws.time_of("readings.1.l.0")
    monkeypatch.setattr(lab.user.station, "now", lambda: "2999-01-01T00:00:00+00:00")
    lab.user.type("<up>").enter("100.0001")
    assert (
        sheet.draft.record.entries[-1].at.startswith("2999") and sheet.evaluation.ws.time_of("readings.1.l.0") == before
    )


def test_a_sheet_that_changes_during_the_review_must_be_reviewed_again(lab):
    board = lab.job({"100 g": Body.conventional(100e3, 0.9)})
    lab.work()
    lab.user.type("i\r").enter("Tester B", "")
    sheet = board.result.tasks[0].sheet.ws
    change(lab.user.station, sheet.record.id, {"readings.1.l.0": sheet.text("readings.0.l.0")})
    lab.user.type("y").settle().sees("review it again")
    assert "issued" not in board.draft.record.values


def test_a_height_is_typed_into_the_intake_of_a_job_weighed_one_to_one(user):
    lab = Lab(user, "100 g to 10 g, 5-2-2-1", **{"weight.0.height": "20 mm"})
    board = lab.job(ONE)
    lab.work()
    level_mg = board.result.figures()["results"][0]["correction_mg"]
    retype(user, "test.0.height", "30")
    moved_mg = board.result.figures()["results"][0]["correction_mg"] - level_mg
    assert moved_mg == pytest.approx(0.1 * 10 * 0.0003, abs=1e-8)  # 0.3 µg for each kg and mm
