"""Weighing by cycles, against simulated weighings and GTC."""

import math
import random
from decimal import Decimal

import GTC
import pytest

from masslab.calc import InputError
from support import case, checks_of, compute

LOADS = {"ABBA": "ABBA", "ABA": "ABA", "AB1BnA": "ABCDA"}


def worksheet(cycle, readings, tests=1, **changes):
    """100 g weights of one volume, read in mg, so that a correction is the difference from the balance."""
    weight = {"nominal": "100 g", "volume": "12.5 cm3"}
    sides = {"test": [weight] * tests, "standard": [weight | {"correction": "0 mg"}]}
    return case("cycles-abba", **{"cycle": cycle, "unit": "mg", "readings": readings} | sides | changes)


def corrections(result):
    return [each["correction_mg"] for each in result["results"]]


def drifting(loads, masses, cycles, drift):
    return [masses[load] + 7 + drift * moment for moment, load in enumerate(loads * cycles)]


@pytest.mark.parametrize("cycle", LOADS)
@pytest.mark.parametrize("seed", range(10))
def test_linear_drift_cancels(cycle, seed):
    rng = random.Random(seed)
    masses = {"A": 0} | {load: Decimal(rng.randint(-999, 999)) / 1000 for load in sorted(set(LOADS[cycle]) - {"A"})}
    readings = drifting(LOADS[cycle], masses, rng.randint(1, 6), Decimal(rng.randint(-99, 99)) / 1000)
    result = compute(worksheet(cycle, readings, len(masses) - 1, interpolate_drift=True))
    assert corrections(result) == [float(mass) for mass in list(masses.values())[1:]]


def test_several_weights_are_taken_against_the_mean_of_a_and_the_drift_left_is_named():
    result = compute(worksheet("AB1…BnA", drifting("ABCDA", {"A": 0, "B": 1, "C": 2, "D": 3}, 2, Decimal("0.05")), 3))
    assert corrections(result) == pytest.approx([0.95, 2, 3.05])
    assert "0.050 mg" in result["warnings"][-1]
    assert compute(worksheet("AB1BnA", [0, 1, 2, 3, 0], 3, balance={"d": "1 mg"}))["cycle"] == "AB1BnA"


@pytest.mark.parametrize(("spelt", "cycle"), [("a-b-a", "ABA"), ("RTR", "ABA"), ("AB₁...BₙA", "AB1BnA")])
def test_usual_spellings(spelt, cycle):
    assert compute(worksheet(spelt, [0, 1, 0]))["cycle"] == cycle


def test_several_test_weights_are_one_group_in_aba():
    halves = [{"id": mark, "nominal": "50 g", "volume": "6.25 cm3"} for mark in "XY"]
    (only,) = compute(worksheet("ABA", [0, 0.1, 0], test=halves))["results"]
    assert (only["id"], only["correction_mg"]) == ("X + Y", 0.1)


def test_sensitivity_scales_the_indication_but_not_the_added_weights():
    # The balance shows 1.01 times the mass. B is 3 mg light and carries 5 mg; A carries 1 mg.
    tables = worksheet("ABA", [1.01, 2.02, 1.01], sensitivity={"weight": "10 mg", "changes": [10.09, 10.11]})
    tables["test"] = [tables["test"][0] | {"added": "5 mg"}]
    tables["standard"][0]["added"] = "1 mg"
    assert corrections(compute(tables)) == pytest.approx([-3])


@pytest.mark.parametrize(("readings", "named"), [([0, 1, 1, 0, 0, 1], "cycle 2"), ([0, "", 1, 0], "cycle 1")])
def test_an_incomplete_cycle_is_named(readings, named):
    with pytest.raises(InputError, match=f"{named}, which is incomplete"):
        compute(worksheet("ABBA", readings))


def test_a_rejected_cycle_does_not_count_and_may_be_incomplete():
    rejected = [{"cycle": 1, "reason": "dropped"}, {"cycle": 3, "reason": "draught"}]
    result = compute(worksheet("ABA", [0, 9, "", 0, 0.1, 0, 0, 9, 0], rejected=rejected))
    assert (result["cycles"], corrections(result), result["warnings"]) == (1, [0.1], [])


@pytest.mark.parametrize(
    ("rejected", "message"),
    [
        ([{"cycle": 3, "reason": "x"}], "there is no cycle 3"),
        ([{"cycle": 1}], "rejected.0.reason"),
        ([{"reason": "x"}], "rejected.0.cycle"),
        ([{"cycle": 1, "reason": "x"}] * 2, "given twice"),
    ],
)
def test_a_rejection_needs_a_cycle_and_a_reason(rejected, message):
    with pytest.raises(InputError, match=message):
        compute(worksheet("ABA", [0, 1, 0] * 2, rejected=rejected))


@pytest.mark.parametrize(("cycle", "least"), [("ABBA", 3), ("ABA", 5), ("AB1BnA", 5)])
def test_too_few_cycles_compute_and_fail_their_check(cycle, least):
    one = [0, 0.01, 0.01, 0] if cycle == "ABBA" else [0, 0.01, 0]
    for count in (least - 1, least):
        result = compute(worksheet(cycle, one * count, rules="oiml-r111", verification="initial", **{"class": "E1"}))
        assert checks_of(result)["cycles"] is (count == least) and corrections(result) == [0.01]


@pytest.mark.parametrize("tests", [5, 6])
def test_at_most_five_test_weights_in_a_cycle(tests):
    assert checks_of(compute(worksheet("AB1BnA", [0] * (tests + 2), tests)))["weights-in-cycle"] is (tests == 5)


def test_a_nominal_value_that_the_class_lacks_is_named():
    weight = {"nominal": "10 mg", "material": "aluminium"}
    sides = {"test": [weight], "standard": [weight | {"correction": "0 mg"}], "class": "M3"}
    with pytest.raises(InputError, match="M3 has no weight of 10 mg"):
        compute(worksheet("ABA", [0, 0, 0], rules="oiml-r111", verification="initial", **sides))


def test_a_difference_needs_no_correction_of_the_standard():
    tables = worksheet("ABA", [0, 0.1, 0], comparison=True)
    del tables["standard"][0]["correction"]
    (only,) = compute(tables)["results"]
    assert (only["difference_mg"], only["correction_mg"], only["U_mg"]) == (0.1, None, None)


@pytest.mark.parametrize("known_s", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_the_budget_agrees_with_gtc(seed, known_s):
    rng = random.Random(seed)

    def drawn(low, high):
        return round(rng.uniform(low, high), 5)

    differences = [drawn(0.2, 0.3) for _ in range(rng.randint(2, 8))]
    changes = [drawn(9.98, 10.02) for _ in range(5)]
    U, drift, d, s, eccentricity, u_small, u_ms = (drawn(0.001, 0.02) for _ in range(7))
    s += 0.03  # so that it explains those differences
    air, u_air, volumes, u_volume = drawn(1.0, 1.19), drawn(0.0005, 0.002), (drawn(12, 13), drawn(12, 13)), 0.01
    weight = {"nominal": "100 g", "u_volume": f"{u_volume} cm3"}
    standard = {"volume": f"{volumes[1]} cm3", "correction": "0.05 mg", "U": f"{U} mg", "instability": f"{drift} mg"}
    tables = worksheet(
        "ABA",
        [reading for difference in differences for reading in (0, difference, 0)],
        test=[weight | {"volume": f"{volumes[0]} cm3", "added": "1 mg"}],
        standard=[weight | standard],
        air={"density": f"{air} mg/cm3", "u_density": f"{u_air} mg/cm3"},
        balance={"d": f"{d} mg", "eccentricity_difference": f"{eccentricity} mg", "repeatability": f"{s} mg" * known_s},
        sensitivity={"weight": "10 mg", "u": f"{u_ms} mg", "changes": changes},
        u_small_weights=f"{u_small} mg",
    )
    real = GTC.ureal
    scale = real(10, u_ms) / real(GTC.ta.mean(changes), GTC.ta.standard_deviation(changes))
    indicated = GTC.ta.estimate(differences) * scale
    if known_s:
        indicated = GTC.ta.mean(differences) * scale + real(0, s / math.sqrt(len(differences)))
    errors = real(0, drift) + real(0, GTC.tb.triangular(d)) + real(0, eccentricity / 2)
    buoyancy = (real(volumes[0], u_volume) - real(volumes[1], u_volume)) * (real(air, u_air) - 1.2)
    expected = real(0.05, U / 2) + indicated - real(1, u_small) + buoyancy + errors
    result = compute(tables)
    assert corrections(result) == pytest.approx([expected.x], abs=1e-12)
    assert result["results"][0]["u_mg"] == pytest.approx(expected.u, rel=1e-9)
    assert result["budgets"][0]["dof"] == (None if known_s else pytest.approx(expected.df, rel=1e-8))
