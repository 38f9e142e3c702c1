"""The registers by keystrokes, for someone who knows no more than the prompts say."""

from dataclasses import replace

import pytest

from masslab.calc.registers.standard_certificates import history_of
from masslab.screens.navigation import begin

LANGUAGES = pytest.mark.parametrize("language", ["en", "zh"])


def started(user, procedure):
    begin(user.desk, procedure)
    return user.screen


def texts(sheet, *keys):
    return [sheet.evaluation.ws.text(key) for key in keys]


@LANGUAGES
def test_enter_gives_the_lab_cautious_instruments(technician, language):
    sheet = started(user := technician(language=language), "lab")
    user.enter("Lab", "", "", "", "", "").sees("330 m").enter("").sees("±1 K").enter("", "20", "", "", "", "")
    assert texts(sheet, "air.u_temperature", "air.u_pressure", "air.u_humidity") == ["0.58 K", "20 Pa", "5.8 %"]
    assert sheet.evaluation.complete and not sheet.cursor


def test_a_lab_that_measures_no_air_is_not_asked_for_instruments(user):
    sheet = started(user, "lab")
    user.enter("Lab", "", "", "", "", "", "yes", "", "", "").sees("Saved")
    sheet.move_to("usual_pressure")
    user.enter(1010).sees("Saved")
    assert not sheet.evaluation.result.doubts
    sheet.move_to("usual_pressure")
    user.enter(850).sees("a lab above 330 m")


@LANGUAGES
def test_a_mechanical_balance_is_asked_for_all_of_its_budget(technician, language):
    sheet = started(user := technician(language=language), "balance")
    user.enter("TG", "", 200, 0.1, "", "")
    for key, value in (("sensitivity_weight", 2), ("u_sensitivity_weight", 0.004), ("u_small_weights", 0.01)):
        assert user.enter("").screen.cursor == key
        user.enter(value)
    assert user.enter(0.05, "", "").screen.cursor == "eccentricity_difference"
    user.enter(0)
    assert texts(sheet, "repeatability", "repeatability_cycle") == ["0.05 mg", "ABBA"]
    assert sheet.evaluation.complete and not sheet.cursor


def test_a_balance_may_have_no_general_s_and_one_for_a_load(user):
    sheet = started(user, "balance")
    user.enter("XP", "", 200, 0.01, "g").sees("tables 6 to 8 cannot").enter("", 0).sees("Saved")
    sheet.move_to("known_s.0.load")
    user.enter(100)
    user.enter(0.02)
    assert texts(sheet, "known_s.0.load", "known_s.0.repeatability") == ["100 g", "0.02 mg"]
    assert sheet.evaluation.complete


@LANGUAGES
def test_a_grade_1_set_is_entered_and_renewed_on_the_other_basis(technician, language):
    sheet = started(user := technician(language=language), "standard-set")
    assert user.enter("G1", "").screen.cursor == "class"
    user.enter("grade 1", "yes", "1 kg", 1, "", "C-1", "NMI", "2024-03-05")
    for key, values in (("due", ["2025-03-04", "", 1.4]), ("weight.0.U", [0.2, 126]), ("weight.0.u_volume", [0.001])):
        assert user.enter("").screen.cursor == key
        user.enter(*values)
    assert texts(sheet, "working_primary", "basis") == ["true", "vacuum"] and sheet.evaluation.complete

    user.type("n1").enter("C-2", "2025-03-05", "2999-03-04", 0.25)
    sheet.move_to("basis")
    user.enter("conventional")
    assert history_of(sheet.evaluation.ws, "weight.0") == [("2024-03-05", "0.20003 mg"), ("2025-03-05", "0.25 mg")]
    user.type("y").sees("+0.20003 → +0.25").type("<escape>")
    sheet.move_to("weight.0.adjusted")
    assert "+0.20003" not in user.enter("2025-03-01").type("y").sees("+0.25", "2025-03-01").text()


def test_earlier_certificates_keep_their_basis_when_the_sets_is_typed_over(user):
    values = {"name": "S", "basis": "vacuum", "weight.0.nominal": "1 kg", "past.0.correction.0": "1.4 mg"}
    user.open("standard-set", values).screen.move_to("basis")
    assert texts(user.enter("conventional").screen, "past.0.basis") == ["vacuum"]


@pytest.mark.parametrize(
    ("procedure", "values", "keys"),
    [
        ("lab", {"name": "Old"}, "r"),
        ("balance", {"name": "Old", "max": "200 g", "d": "0.1 mg", "unit": "g"}, "r4"),
        ("standard-set", {"name": "Old", "class": "E2", "basis": "conventional", "weight.0.nominal": "1 g"}, "r5"),
    ],
)
def test_an_entry_that_was_stored_as_complete_shows_what_it_is_now(user, procedure, values, keys):
    record = user.station.blank(procedure, values, "keypad")
    user.station.store.save(replace(record, summary=replace(record.summary, subject="Old", status="done")))
    user.type(keys).sees("Old", "incomplete")
