"""A batch on the board: a reject, an adjustment, and finding a weight by its number."""

import pytest

from masslab.screens.jobs.board import Board
from support.lab import Lab
from support.physics import Body
from support.technician import Technician


def weight(correction_mg):
    return Body.conventional(1_000_000, correction_mg, 7850)


@pytest.fixture
def lab(tmp_path):
    """Five M1 weights of 1 kg, whose tolerance is 50 mg. The second is 80 mg heavy."""
    lab = Lab(Technician(tmp_path))
    lab.job(
        {str(n): weight(80 if n == 2 else 5) for n in range(1, 6)}, **{"class": "M1", "room.temperature_change": "0 K"}
    )
    return lab


def test_the_sheet_says_how_much_to_take_off_and_records_the_adjustment(lab):
    user = lab.user.type("n")
    lab.fill_sheet()
    user.type("\r")
    lab.fill_sheet()
    user.sees("1 kg no. 2", "take off 80 mg (64 to 96 mg will do)")  # within 50/3 mg of nominal
    user.type("a1").sees("printed as found").enter("filed")
    lab.receive({"2": weight(3)})
    lab.work()
    result = user.screen.result
    assert result.verdict == "pass"
    assert float(result.weights[1].as_found_mg) == pytest.approx(80, abs=0.01)
    user.sees("PASS; adjusted")


def test_a_weight_is_found_by_its_number_and_rejected(lab):
    user = lab.user.type("/4\rj3").enter("deep scratch")
    assert isinstance(user.screen, Board)
    user.sees("FAIL; Inspection: Surface")
    lab.work()
    user.sees("4 of 4 sheets done")
    user.type("/2\r").sees("Then press a.").type("a4").sees("referred for repair")
    assert [(share.kind, len(share.weights)) for share in user.screen.result.shares] == [
        ("certificate", 3),
        ("notice", 2),
    ]


def test_a_slip_of_the_hand_can_be_taken_back(lab):
    user = lab.user.type("j1\r").type("j5").enter("the wrong line")
    lab.work()
    user.type("/1\ra1\r").sees("4 of 5 sheets done").type("a3").enter("the wrong line").sees("5 of 5 sheets done")
    assert [each.verdict for each in user.screen.result.weights] == ["pass", "fail", "pass", "pass", "pass"]
