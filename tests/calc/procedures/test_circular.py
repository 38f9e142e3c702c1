"""Circular weighing, against its own normal equations; and the centres of mass in any weighing."""

import random

import numpy as np
import pytest

from masslab.calc import InputError
from masslab.calc.forms.quantities import convert_mass_text
from support import case, compute


def sheet_of(loads_mg, cycles, drift=lambda i: 0.0, noise=lambda: 0.0, **more):
    count = len(loads_mg)
    readings = [f"{100_000 + loads_mg[i % count] + drift(i) + noise():.6f}" for i in range(count * cycles)]
    return {
        "procedure": "circular",
        "unit": "mg",
        "groups": [[f"w{j}"] for j in range(count)],
        "readings": readings,
    } | more


@pytest.mark.parametrize("groups", range(2, 8))
@pytest.mark.parametrize("order", range(4))
def test_the_fit_is_that_of_the_normal_equations(groups, order):
    chance = random.Random(10 * groups + order)
    sheet = sheet_of([chance.uniform(-1, 1) for _ in range(groups)], 4, noise=lambda: chance.gauss(0, 0.01))
    found, y = compute(sheet | {"drift_order": order}), np.array(sheet["readings"], float) - 100_000
    X = np.array(
        [[i % groups == j for j in range(groups)] + [i**h for h in range(1, order + 1)] for i in range(len(y))], float
    )
    inverse, D = np.linalg.inv(X.T @ X), np.eye(groups) - np.roll(np.eye(groups), 1, axis=1)
    b = inverse @ X.T @ y
    variance = ((y - X @ b) ** 2).sum() / (len(y) - groups - order)
    assert found["differences_mg"] == pytest.approx(D @ b[:groups], abs=1e-8)
    assert found["drift_mg"] == pytest.approx(b[groups:], abs=1e-8) and found["s_mg"] ** 2 == pytest.approx(variance)
    assert np.array(found["covariance_mg2"]) == pytest.approx(variance * D @ inverse[:groups, :groups] @ D.T, rel=1e-5)


def test_a_drift_in_time_is_removed_only_by_time():
    times = [3, 4, 5, 9, 10, 11, 12, 20, 21, 22]
    sheet = sheet_of([0.5, 0.2], 5, lambda i: 0.01 * times[i])
    by_time = compute(sheet | {"times": times})
    assert (by_time["differences_mg"][0], by_time["drift_mg"]) == (pytest.approx(0.3), [pytest.approx(0.01)])
    assert abs(compute(sheet)["differences_mg"][0] - 0.3) > 0.005


def test_a_run_is_accepted_only_against_a_limit_or_a_known_s():
    sheet = sheet_of([0.5, 0.2, 0.1], 4, lambda i: 0.05 * (i == 7))
    assert compute(sheet)["accepted"] is None and compute(sheet | {"s_limit": "0.02 mg"})["accepted"]
    found = compute(sheet | {"balance": {"repeatability": "0.002 mg"}})
    assert found["accepted"] is False and found["warnings"][0].startswith("readings.7")


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"readings": [1, 2, 1, 2], "drift_order": 2}, "drift_order", "4 readings are too few.*takes 5"),
        ({"readings": [1, 2], "drift_order": "auto"}, "drift_order", "too few"),
        ({"readings": [1, 2, 1, 2, 1]}, "readings.5", "missing"),
        ({"drift_order": 4}, "drift_order", "not one of"),
        ({"groups": [["a"]]}, "groups.1.0", "missing"),
        ({"groups": [[mark] for mark in "abcdefgh"]}, "groups.7.0", "more than 7"),
        ({"groups": [["a", "a"], ["b"]]}, "groups.0.0", "twice"),
        ({"times": [0, 1, 1, *range(3, 10)]}, "times.2", "must rise"),
        ({"times": [0, 1]}, "times.2", "missing"),
    ],
)
def test_bad_input_is_refused_by_name(changes, key, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        compute(sheet_of([0.5, 0.2], 5) | changes)
    assert refusal.value.key == key


@pytest.mark.parametrize("name", ["table4", "table5", "table6", "table7", "table8", "cycles-abba"])
def test_a_weight_that_stands_higher_than_its_standard_is_heavier_than_it_reads(name):
    plain, sheet = compute(case(name))["results"][0], case(name)
    for side, height in (("test", "7 cm"), ("standard", "20 mm")):
        sheet[side] = [weight | {"height": height} for weight in sheet[side]]
    moved_mg = compute(sheet)["results"][0]["correction_mg"] - plain["correction_mg"]
    assert moved_mg == pytest.approx(plain["nominal_mg"] / 1e6 * 50 * 0.0003, rel=1e-4)


def test_a_reading_in_pounds_keeps_its_digits():
    assert convert_mass_text("1.000001", "lb", "g") == "453.592824"
    assert convert_mass_text("453.592", "g", "oz") == "15.9999869"
