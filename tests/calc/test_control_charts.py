"""The rules of a control chart, by hand and in seeded simulations."""

import random

import pytest

from masslab.calc.control.chart import Point, chart_of
from support.control import chart, simulated_states

BASELINE = [0, *[1, -1] * 12]  # whose mean is 0, and whose s is 1


@pytest.mark.parametrize(
    ("values", "signals"),
    [
        ([0.5, -1.9], []),
        ([2.0], []),
        ([2.1], ["beyond 2 s"]),
        ([3.0], ["beyond 2 s"]),
        ([-3.1], ["beyond 3 s"]),
        ([2.1, 0, 2.1], ["beyond 2 s", "two of three beyond 2 s"]),
        ([2.1, 0, -2.1], ["beyond 2 s"]),
        ([1.1, 1.2, 0, 1.3, 1.1], ["four of five beyond 1 s"]),
        ([0.1, 0.2] * 4, ["eight in a row on one side"]),
        ([0.2, 0.1] * 3 + [0.2], []),
        ([0.9, 0.5, 0.1, -0.1, -0.5, -0.9], ["six rising or falling"]),
        ([0.9, 0.5, 0.1, 0.1, -0.5, -0.9], []),
    ],
)
def test_run_rules(values, signals):
    found = chart(BASELINE + values)
    assert found.limits == (0, 1, 25) and list(map(str, found.last.signals)) == signals


def test_it_warns_from_seven_points_and_holds_from_twenty_five():
    assert chart([*BASELINE[:6], 99]).last.state == "early"
    assert chart([*BASELINE[:7], 99]).last.state == "out" and chart([*BASELINE[:23], 99, 999]).alarm is None
    assert not chart([*BASELINE, 4]).alarm.held and chart([*BASELINE, 4, 0]).alarm is None


def test_a_hold_reaches_back_to_the_last_good_check_and_only_a_person_ends_it():
    values = [*BASELINE, 2.5, 4, -4, 0, 0]
    assert (chart(values).alarm.held, chart(values).alarm.since) == (True, "025")
    assert chart(values, resolved_after={"29"}).alarm is None
    assert chart([*values, 4, 4], resolved_after={"29"}).alarm.since == "029"


def test_a_baseline_is_frozen_until_it_is_begun_again_or_loses_a_check():
    assert chart([*BASELINE, *[1.5] * 30]).limits == (0, 1, 25)
    assert chart([*BASELINE, *(x + 9 for x in BASELINE)], begun_after={"24"}).limits == (9, 1, 25)
    assert chart([50, *BASELINE], left_out={"0"}).limits == (0, 1, 25)


def test_readings_that_never_differ_have_the_s_of_their_rounding():
    points = [Point(str(n), "", value, d_mg=0.1) for n, value in enumerate([0.0] * 25 + [0.05])]
    assert chart_of(points).last.deviation == pytest.approx(0.05 * 12**0.5 / 0.1)


@pytest.mark.parametrize("shift", [3, -3])
def test_a_shift_of_three_deviations_is_seen_within_five_checks(shift):
    chance = random.Random(shift)
    assert sum(set(simulated_states(chance, shift, 5)) != {"good"} for _ in range(300)) >= 0.95 * 300


def test_a_steady_process_is_held_less_than_once_in_a_hundred_checks():
    chance = random.Random(1)
    states = [state for _ in range(150) for state in simulated_states(chance, 0, 20)]
    assert states.count("held") < len(states) / 100


@pytest.mark.parametrize("place", [0, 3, 7, 20])
def test_a_gross_value_sets_no_limits_wherever_it_stands(place):
    found = chart([*BASELINE[:place], 200, *BASELINE[place:]])
    assert found.limits == (0, 1, 25) and not found.plotted[place].in_baseline


def test_a_repeat_whose_readings_scatter_clears_nothing():
    points = [Point(str(n), f"{n:03}", value) for n, value in enumerate([*BASELINE, 4])]
    scattered = [*points, Point("26", "026", 0, scatters=True)]
    assert (chart_of(scattered).alarm.held, chart_of(scattered).alarm.since) == (False, "024")
    assert chart_of([*scattered, Point("27", "027", 4)]).alarm.held
    assert chart_of([*scattered, Point("27", "027", 0)]).alarm is None
