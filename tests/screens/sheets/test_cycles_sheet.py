"""The cycles sheet, by keystrokes."""

import itertools
import threading

import pytest

from masslab.io.station.station import Station
from support import pdf_pages

SETUP = {
    "rules": "oiml-r111",
    "class": "E2",
    "verification": "subsequent",
    "unit": "g",
    "cycle": "ABA",
    "air.density": "1.2 mg/cm3",
    "test.0.nominal": "200 g",
    "test.0.volume": "25 cm3",
    "standard.0.nominal": "200 g",
    "standard.0.volume": "25 cm3",
    "standard.0.correction": "0.01 mg",
}
GOOD = ("200.00000", "200.00010", "200.00002")  # ΔI = 0.09 mg
BAD = ("200.00000", "200.00050", "200.00002")


def figures(user):
    return user.screen.evaluation.to_json()


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_new_sheet_is_filled_from_the_keypad(technician, language):
    user = technician(language=language).type("3")
    user.enter("", "", "", "2", "2")  # no class, no balance, g, ABA, two cycles
    user.enter("20", "1013.25", "50", "200", "", "25", "", "", "25", "0.01")
    assert user.screen.cursor == "readings.0"
    user.enter(*GOOD).sees("n = 1/2", "ΔI = +0.090 mg")
    user.enter("200.00002", "200.00014", "200.00004").sees("n = 2", "s = 0.014 mg").enter("", "", "").sees("●")
    assert user.screen.evaluation.complete
    assert figures(user)["results"][0]["correction_mg"] == pytest.approx(0.11)


def test_a_jobs_sheet_starts_at_the_first_reading_and_asks_for_the_cycles_of_the_class(user):
    user.open("cycles", SETUP | {"job": "J1"}).sees("Cycle 1/3, reading 1/3: standard A (200 g)")
    user.enter(*GOOD, *GOOD).sees("n = 2/3", "●")
    assert "Not met" not in user.text() and not user.screen.evaluation.complete
    user.enter(*GOOD)
    assert user.screen.cursor == "" and user.screen.evaluation.complete


def test_a_rejected_cycle_is_taken_again_and_printed_with_its_reason(user):
    user.open("cycles", SETUP).enter(*GOOD, *BAD).type("x").sees("Why is cycle 2 rejected?", "ΔI = +0.490 mg")
    user.enter("1").sees("Cycle 3/4, reading 1/3").enter(*GOOD, *GOOD)
    result = figures(user)
    assert result["results"][0]["differences_mg"] == pytest.approx([0.09] * 3)
    assert result["rejected"] == [{"series": "readings", "cycle": 2, "reason": "draught or vibration"}]
    printed = "".join(pdf_pages(user.type("p").printed()))
    assert "200.00050" in printed and "draught or vibration" in printed and "+0.490" in printed


def test_a_cycle_can_be_given_up_halfway_and_counted_again(user):
    user.open("cycles", SETUP).enter(*GOOD[:2]).type("x").enter("phone rang")
    assert user.screen.cursor == "readings.3"
    user.screen.move_to("rejected.0.reason")
    user.type("*x").sees("Count cycle 1 again").type("1")
    assert user.screen.cursor == "readings.2" and figures(user)["rejected"] == []


def test_there_is_nothing_to_repeat_before_the_first_reading(user):
    user.open("cycles", SETUP).type("x").sees("No cycle has been begun yet")


def test_a_cycle_far_from_the_others_is_doubted(user):
    user.open("cycles", SETUP | {"balance.repeatability": "0.01 mg"}).enter(*GOOD, *BAD, *GOOD)
    user.sees("scatter 22 times the known s", "200.00050?")


def test_the_kind_of_cycle_is_fixed_by_the_first_reading(user):
    user.open("cycles", SETUP)
    assert "cycle" in user.screen.evaluation.slots
    assert "cycle" not in user.enter(GOOD[0]).screen.evaluation.slots


def test_five_test_weights_fit_the_screen(user):
    tests = {f"test.{i}.{key}": SETUP[f"test.0.{key}"] for i in range(5) for key in ("nominal", "volume")}
    user.open("cycles", SETUP | tests | {"cycle": "AB1BnA"})
    readings = [f"200.0000{n}" for n in (0, 1, 2, 3, 4, 5, 0)]
    user.enter(*readings, *readings, *readings[:3]).sees("test weight B3", "B3: n = 2/3 mean ΔI = +0.030 mg")
    user.enter(*readings[3:])
    assert [each["correction_mg"] for each in figures(user)["results"]] == pytest.approx([0.02, 0.03, 0.04, 0.05, 0.06])


def test_the_time_between_readings_is_shown(user, monkeypatch):
    monkeypatch.setattr(Station, "now", lambda _: "2026-03-05T08:00:00+08:00")
    user.open("cycles", SETUP)
    for reading, clock in zip(GOOD, ("00:00", "00:31", "01:00"), strict=True):
        monkeypatch.setattr(Station, "now", lambda _, clock=clock: f"2026-03-05T08:{clock}+08:00")
        user.enter(reading)
    user.sees("31/29", "29 s since the reading before")


def test_pacing_gives_one_cue_for_each_reading(user, monkeypatch):
    timers = []

    class Timer:
        def __init__(self, seconds, ring):
            self.seconds, self.ring, self.cancelled = seconds, ring, False

        def start(self):
            timers.append(self)

        def cancel(self):
            self.cancelled = True

    monkeypatch.setattr(threading, "Timer", Timer)
    user.open("cycles", SETUP).type("t").enter("soon").sees("is not a number").type("<ctrl+u>").enter("20")
    user.enter(GOOD[0])
    assert [timer.seconds for timer in timers] == [20] and "READ NOW" not in user.text()
    timers[0].ring()
    user.settle().sees("READ NOW").enter(GOOD[1])
    timers[0].ring()  # too late: that reading was taken
    assert "READ NOW" not in user.settle().text()
    user.type("t").enter("0").enter(*itertools.islice(itertools.cycle(GOOD), 2, 5))
    assert [timer.cancelled for timer in timers] == [True, True]
