"""The remaining methods, by keystrokes. The figures are worked out by hand in the comments."""

from masslab.screens.navigation import begin
from support import pdf_pages

ROOM = ("20", "1013", "50")


def test_go_no_go_says_what_to_add_and_keeps_what_was_added(user):
    begin(user.desk, "go-no-go")
    user.enter("M2", "2", "", "", "20 kg", "7", "", "", "", "100", "90", "3")
    user.sees("Add 2900 mg to the tare's pan")  # the tolerance of 3000 mg, less the standard's correction
    user.enter("1").sees("PASS", "Complete")
    assert "2900 mg" in pdf_pages(user.type("p").printed())[0]
    user.screen.move_to("class")
    user.enter("M1").sees("too heavy to pass the weight: try again with 900 mg")
    assert user.screen.evaluation.result.verdict is None


def test_ratio_weighing_offers_a_tenth_of_the_load(user):
    begin(user.desk, "ratio")
    user.enter("M2", "2", "", "1", "2000", "10", *ROOM, "500 kg", "", "", "4").sees("Enter: 50 kg")
    user.enter("", "", "", "4", "100", "5", "6", "8")
    user.sees("K* = +2000 mg", "PASS")  # 10 × 100 mg, and one division of 1000 mg


def test_mendeleev_weighs_an_object_without_a_nominal_value(user):
    begin(user.desk, "mendeleev")
    user.enter("", "", "", "1", "2", "200", *ROOM, "", "ring", "", "8.4", "25")
    user.enter("20", "", "", "2", "0.05", "", "", "", "2", "0.02").sees("full load")
    user.enter("50").sees("Put on A (ring), take off B (20 g + 5 g)")
    user.enter("52", "72").sees("Q* = 25.00027 g")  # 0.05 + 0.02 mg, and two divisions of 0.1 mg


def test_the_beam_checks_in_chinese(technician):
    user = technician(language="zh")
    begin(user.desk, "unequal-arm")
    user.enter("", "200", "0.3", "1", "10", "0", "3", "-1", "99")
    user.sees("y = +0.100 mg", "右臂", "合格")  # one division of 0.1 mg
    begin(user.desk, "warming")
    user.enter("", "128", "100", "", "0.2", "").sees("P = +0.502 mg")
