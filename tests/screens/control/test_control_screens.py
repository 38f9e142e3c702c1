"""Check standards, recall and the self-test by keys."""

import pytest

from masslab.screens.control.chart import ChartView
from masslab.screens.jobs.board import Board
from masslab.screens.navigation import open_record
from support import pdf_pages
from support.control import Clock, ControlledLab
from support.virtual_lab import Setup, VirtualLab

SETUP = Setup(weights="100 g", sigma_mg=0.004, job={"method": "cycles"})


@pytest.fixture
def lab(tmp_path, monkeypatch):
    return ControlledLab(tmp_path / "data", Clock(monkeypatch), SETUP, in_jobs=True)


def weigh(user, lab, test=("CHK", "C"), shift_mg=0.0):
    lab.clock.passes(minutes=5)
    while slot := user.screen.slot:
        if slot.is_reading:
            on_test = slot.pans.load == ["test.0"]
            load = lab.bodies[test if on_test else ("REF", "100 g")]
            user.enter(f"{load.weighs(lab.true_air) + shift_mg * on_test:.3f}")
        else:
            user.enter({"temperature": "20", "pressure": "1002", "humidity": "50"}[slot.key.split(".")[1]])
    user.type("\r")


def test_a_check_standard_is_named_by_keys_and_weighed_with_one(user, tmp_path):
    VirtualLab(tmp_path / "data", SETUP)
    user.type("cr").enter("CHK", "100", "C", "12.5", "", "", "", "", "", "", "").sees("Saved.")
    user.type("\r<escape>").sees("CHK", "B1", "100 g").type("1").sees("Check standard CHK", "REF 100 g")
    assert user.screen.slot.key == "air.temperature.0"


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_job_ends_with_its_check_and_a_hold_is_resolved_on_the_chart(technician, lab, language):
    user, job = technician(language=language), lab.take_in()
    open_record(user.desk, job)
    weigh(user.type("n"), lab, ("S1", "100 g"))
    weigh(user.sees("CHK"), lab, shift_mg=0.1)
    assert isinstance(user.screen, ChartView) and "X" in user.text()
    weigh(user.type("<escape>n"), lab, shift_mg=0.1)
    assert lab.obstacles(job) == {"check-held"}
    user.type("g1").enter("dust", "Tester A")
    assert lab.obstacles(job) == {"check-held"}
    user.enter("Tester R").type("p<escape>")
    assert isinstance(user.screen, Board) and lab.obstacles(job) == set()
    assert "Tester R" in "".join(pdf_pages(user.printed()))


def test_the_charts_s_is_offered_before_it_is_saved(user, lab):
    for _ in range(3):
        lab.check()
    user.type("c\rs").sees("Between-run s", "0.00").type("\r").sees("Saved to B1")
    assert user.station.evaluate(lab.balance_id).ws.text("known_s.0.between_run_dof") == "24"


@pytest.mark.parametrize("language", ["en", "zh"])
def test_recall_from_the_home_screen_and_from_a_changed_set(technician, lab, language, tmp_path):
    lab.work(job := lab.take_in())
    (number,), user = lab.issue(job), technician(language=language)
    user.type("h1").sees(number, "Made-up Foods").type("d").enter(tmp_path / "out.csv").type("e2")
    assert number not in user.text() and number in (tmp_path / "out.csv").read_text("utf-8")
    open_record(user.desk, lab.set_id)
    user.screen.move_to("weight.4.correction")
    user.enter("0.3").type("<end>v").sees(number, "100 g")


def test_the_self_test_on_screen(user):
    user.type("v").sees("PASSED").type("p")
    assert "Validated by" in pdf_pages(user.printed())[0]
    user.type("x").sees("FAILED", "WRONG")
