import errno
from dataclasses import replace

import pytest

from masslab.calc.evaluation.catalogue import names_on
from masslab.calc.evaluation.report import record_blocks
from masslab.io.files.worksheet_files import read_worksheet
from masslab.screens.kit import keys
from masslab.screens.navigation import begin
from support import CASES, RULES, pdf_pages
from support.lab import Lab

SETUP = {
    "basis": "conventional",
    "per_row": "2",
    "sensitivity_weight": "2 mg",
    "air.density": "1.2 mg/cm3",
    "test.0.id": "[b]7",
    "test.0.nominal": "200 g",
    "test.0.volume": "25 cm3",
    "standard.0.id": "B",
    "standard.0.nominal": "200 g",
    "standard.0.volume": "25 cm3",
    "standard.0.correction": "0.1 mg",
}


@pytest.fixture
def sheet(user):
    return user.open("single-substitution", SETUP).screen


def stored(sheet):
    return sheet.desk.station.store.load(sheet.draft.record.id).values


@pytest.mark.parametrize(
    ("language", "verdict", "title"), [("en", "PASS", "Double substitution"), ("zh", "合格", "双次替代称量法")]
)
def test_table_4_from_an_empty_folder_to_paper_on_the_keypad_alone(technician, language, verdict, title):
    user = technician(language=language)
    user.type("4").enter(5, 2, "", "", "", 2, 20, 1013.25, 50, 200, "", 25, "", "", 25, 0.1)
    user.enter(50.1, 49.9, 52.1, 51.9, 52.1, 51.9, 50.1, 49.9, 70.1, 69.9).sees("K* = +0.30 mg", verdict)
    pages = pdf_pages(user.enter(20.2, "", "", "").printed())
    assert all(part in pages[0] for part in (title, "+0.30", verdict, "52.1 51.9 52.00 +2.00", "Tester A"))
    assert user.type("<escape>4").screen.cursor == "balance.name"  # the setup is carried over


def test_a_simulated_reading_is_marked_on_the_list_and_on_every_page(user):
    user.type("4").enter(5, 2, 1, 20, 1013.25, 50, 200, "", 25, "", "", 25, 0.1)
    for row in range(4):
        user.type("\r").wait_for(lambda row=row: f"readings.{row}.l.0" in user.screen.evaluation.ws)
    user.sees("SIMULATED DATA", "PASS")
    assert all("SIMULATED DATA" in page for page in pdf_pages(user.type("p").printed()))
    user.type("<escape>").sees("sim.")


def test_a_correction_keeps_the_old_value_and_work_goes_on_where_it_stopped(user, sheet):
    user.enter(50, 50, 52).type("<up><left>").sees("now 50").enter("50.2 # misread")
    assert sheet.cursor == "readings.1.l.1"
    user.enter(52, 72, 72).type("w").sees("(50.2 + 50)/2 = 50.1", "JJG 99-1990 21").type("<escape>")
    assert "Reading (row 1.1) 50 50.2 Tester A" in " ".join(pdf_pages(user.type("p").printed()))
    assert "[b]7" in user.text() and "[b]7" in pdf_pages(user.printed())[0]
    user.type("h<end>").sees("misread")


def test_a_draft_resumes_where_it_stopped(user, sheet):
    user.enter(50, 50, 52).type("<escape>").sees("draft").type("/[b]7\r")
    assert user.screen is not sheet and user.screen.cursor == "readings.1.l.1"
    user.type("<escape>/x").sees("Nothing matches")


def test_a_small_weight_stays_with_its_loading_and_its_sign_is_automatic(user, sheet):
    user.enter(50, 50).type("<right><right><right>").enter(1).sees("+ 1 mg right")
    user.enter(52, 52, 72, 72).sees("K* = -0.70 mg")
    assert stored(sheet)["readings.2.right"] == "1 mg"


def test_refused_text_stays_and_is_mended_or_typed_over(user, sheet):
    user.enter("1,005").sees("> 1,005", "Reading (row 1.1)", "ambiguous").type("\b\b\r")
    user.enter("5o").enter("５０。１")
    assert [stored(sheet)[f"readings.0.l.{i}"] for i in range(2)] == ["1.0", "50.1"]
    assert sheet.draft.record.entries[-1].raw == "５０。１"


def test_readings_behind_a_refused_one_wait_instead_of_slipping_a_box(user, sheet):
    user.type("50.1\r4x.9\r52.1\r51.9\r", burst=True).sees("later keys are waiting")
    assert "readings.0.l.1" not in stored(sheet)
    user.enter(49.9)
    assert [stored(sheet)[f"readings.{row}.l.{i}"] for row in range(2) for i in range(2)] == [
        "50.1",
        "49.9",
        "52.1",
        "51.9",
    ]


def test_a_slipped_point_is_flagged_without_swallowing_what_follows(user, sheet):
    user.type("50.1\r499\r52.1\r", burst=True).sees("499?", "far from the earlier reading")
    assert stored(sheet)["readings.1.l.0"] == "52.1"


def test_a_contradiction_is_named_and_withholds_the_result(user, sheet):
    user.enter(50, 50, 52, 52, 52, 52).sees("the sensitivity weight moved nothing")
    assert "K* =" not in user.text()
    user.type("\r").enter(72).type("<right>").sees("K* =")


def test_a_reading_that_the_disk_refuses_is_not_shown_as_accepted(user, sheet, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "")

    with monkeypatch.context() as patch:
        patch.setattr("os.fsync", full)
        user.enter(50.1).sees("NOT SAVED: the disk is full", "> 50.1").type("49.9")
    assert sheet.cursor == "readings.0.l.0" and "readings.0.l.0" not in stored(sheet)
    user.type("\r")
    assert stored(sheet)["readings.0.l.0"] == "50.1"


def test_a_group_is_offered_from_the_register_and_typing_over_a_pick_drops_its_data(user):
    Lab(user, "100 g to 10 g, 5-2-2-1")
    sheet = user.type("6").enter("", "", 20, 1000, 50, 70, "", "", 1).sees("REF E1 50 g + 20 g").enter("").screen
    assert [stored(sheet)[f"standard.{i}.id"] for i in range(2)] == ["50 g", "20 g"]
    sheet.move_to("standard.1.id")
    user.enter("mine")
    assert {key for key in stored(sheet) if key.startswith("standard.1.")} == {"standard.1.id", "standard.1.nominal"}


def test_a_standard_set_is_entered_renewed_and_plotted(user):
    user.type("r5").enter("K1", "E2", "5-1", 1, "", "C-1", "NMI", "2024.3.5", "20250304", 0.3, 0.01, 0.02, -0.01, 0)
    user.enter(0.016, 0.012, 0.012, 0.01, "")
    user.sees("Saved").type("n1").enter("C-2", "2025年3月5日", "2026/3/4", 0.04, 0.02, -0.01, 0)
    user.type("y").sees("5 g: correction in mg", "+0.01 → +0.04", "2024-03", "●")
    user.type("<escape><escape>").sees("K1", "E2", "5 g – 1 g", "expired")


@pytest.mark.parametrize("language", ["en", "zh"])
@pytest.mark.parametrize("procedure", [*names_on("records"), *names_on("registers")])
def test_every_new_sheet_fits_and_every_view_opens(technician, procedure, language):
    user = technician(language=language)
    begin(user.desk, procedure)
    sheet = user.screen
    for key in ("<f1>", "<f4>", "<f5>", "*c", "*h"):
        user.type(key).text()
        while user.screen is not sheet:
            user.type("<escape>")
    user.type("<down><right>" * 12 + "<pagedown><home><end>")
    assert not sheet.draft.stored


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_any_value_of_a_case_can_be_cleared_and_is_then_asked_for_or_done_without(path):
    whole = read_worksheet(path, RULES)
    assert whole.complete
    keys_of_a_kind = {key.translate(dict.fromkeys(b"0123456789")): key for key in whole.ws.values}
    for key in keys_of_a_kind.values():
        partial = replace(whole, ws=replace(whole.ws, values={k: v for k, v in whole.ws.values.items() if k != key}))
        assert record_blocks(partial) and partial.complete == (partial.first_fault() is None)


def test_each_key_has_one_meaning_and_each_function_key_a_plain_twin():
    commands = [value for value in vars(keys).values() if isinstance(value, keys.Command)]
    names = [name for command in commands for name in command if name]
    assert len(names) == len(set(names)) and all(len(command.plain) == 1 for command in commands)


def test_commands_are_reached_from_a_text_box_and_the_language_switches(user):
    user.type("1").type("w").sees("> w").type("\b*l").sees("送检单位").type("<f8>").sees("Customer")


def test_an_entry_that_is_set_aside_is_offered_nowhere_but_never_lost(user):
    Lab(user, "100 g to 10 g, 5-2-2-1")
    user.type("r4<delete>").sees("Set aside").type("<escape><escape>6\r")
    assert "C1" not in user.text()
    user.type("<escape>r4/c1<delete><escape><escape><escape>6\r").sees("C1 / 30 kg")


def test_only_a_listed_option_is_taken_and_a_register_entry_by_its_name(user):
    Lab(user, "100 g to 10 g, 5-2-2-1")
    sheet = user.type("6").enter("S-101").sees("not one of the options").enter("e₂", 2, "c1").screen
    assert (stored(sheet)["class"], stored(sheet)["balance.d"]) == ("E2", "0.0001 mg")
    user.enter(20, 101325).sees("a bare number is in hPa").enter("101325Pa")
    assert stored(sheet)["air.pressure.0"] == "101325 Pa"


def test_a_gram_set_and_a_milligram_set_make_up_a_sum_together(user):
    Lab(user, "100 g to 1 g, 5-2-2-1")
    user.type("r5n").enter("MG", "E2", "500-10mg", 1, "", "", "", "2999-01-01", "", "", "").sees("Saved").type(
        "<escape>" * 3
    )
    user.type("9").enter("", 20, 1000, 50, 100, "", 1, 20).screen.move_to("counterpoise")
    user.enter(12.68).sees("REF + MG E1 10 g + 2 g + 500 mg + 100 mg + 50 mg + 20 mg + 10 mg")


def test_a_first_reading_far_from_the_nominal_value_is_the_one_that_is_flagged(user):
    user.open("single-substitution", {k: v for k, v in SETUP.items() if k != "per_row"} | {"unit": "g"})
    assert list(user.enter("20.00001", "200.0001").screen.evaluation.result.doubts) == ["readings.0.l.0"]


def test_a_failing_correction_is_never_shown_as_lying_on_its_limit(user):
    judged = {"rules": "jjg99-1990", "class": "grade-2", "verification": "subsequent", "unit": "mg", "per_row": ""}
    user.open("single-substitution", SETUP | judged).enter("0.00", "1.43").sees("K* = +1.53 mg  limit ±1.5 mg  FAIL")


def test_a_refused_entry_can_be_mended_within_its_burst(user, sheet):
    user.type("1,005\r\b\b\b\b\b100,5\r", burst=True)
    assert stored(sheet)["readings.0.l.0"] == "100.5"


def test_a_read_only_sheet_takes_its_entry_once_the_other_terminal_has_let_go(user, sheet, technician):
    other = technician("Tester B").type("\r").enter(50.1).sees("NOT SAVED", "Tester A has this record open")
    user.type("<escape>")
    assert stored(other.type("\r").screen)["readings.0.l.0"] == "50.1"
