import math
import random

import pytest
from GTC import type_b, ureal

from masslab.calc import InputError
from support import case, checks_of, compute


def lab(U_mg, name="F1", nominal="100 g", **more):
    """Nothing counts but the standard: the resolution is a billionth of it."""
    standard = {"U": f"{U_mg} mg", "instability": "0 mg", "density": "8 g/cm3"}
    sheet = {"procedure": "capability", "rules": "oiml-r111", "class": name, "cycle": "ABBA", "cycles": 3}
    sheet["balance"] = {"d": "1e-10 mg", "repeatability": "0 mg", "eccentricity_difference": "0 mg"}
    sheet |= {"air": {"density": "1.2 mg/cm3"}, "test_density": "8 g/cm3"}
    return compute(sheet | {"point": [{"nominal": nominal, "standard": standard}]} | more)


def test_the_papers_lab_is_limited_by_eccentricity_at_1_mg():
    result = compute(case("capability"))
    assert (result["U_min_mg"], result["U_max_mg"]) == pytest.approx((0.004, 0.0098), abs=1e-4)
    assert (result["capable"], result["best_class"]) == (True, "F1")
    assert (result["limiting_term"], result["limiting_nominal_mg"]) == ("eccentricity", 1)
    assert compute(case("capability", **{"class": "E2"}))["capable"] is False


@pytest.mark.parametrize(("U_mg", "capable", "best"), [("0.1", True, "E2"), ("0.1000001", False, "F1")])
def test_u_may_be_exactly_a_third_of_the_mpe(U_mg, capable, best):
    result = lab(U_mg, "E2", "200 g")  # MPE 0.3 mg
    assert (result["capable"], checks_of(result)["uncertainty"], result["best_class"]) == (capable, capable, best)


def test_grades_are_ranked_among_grades():
    assert lab("0.05", "grade-1", rules="jjg99-1990")["best_class"] == "grade-2"  # accuracies of 0.1 and 0.3 mg


@pytest.mark.parametrize(("cycles", "passed"), [(2, True), (1, False)])
def test_too_few_cycles_still_compute(cycles, passed):
    assert checks_of(compute(case("capability", cycles=cycles)))["cycles"] is passed


@pytest.mark.parametrize(("capacity", "capable"), [("500 mg", True), ("499 mg", False)])
def test_a_point_must_fit_the_balance(capacity, capable):
    sheet = case("capability")
    sheet["balance"]["max"] = capacity
    assert compute(sheet)["capable"] is capable


def test_a_missing_input_leaves_the_capability_open():
    sheet = case("capability")
    del sheet["point"][1]["standard"]["history"]
    result = compute(sheet)
    assert [point["capable"] for point in result["points"]] == [True, None]
    assert (result["capable"], result["best_class"], result["U_max_mg"]) == (None, None, None)
    assert result["budgets"][1]["missing"] == ["the standard's history or instability"]


def test_budgets_agree_with_gtc():
    draw = random.Random(6)
    for _ in range(30):
        U, drift, s, off_centre, u_air, u_volume = (round(draw.uniform(0.001, 0.05), 4) for _ in range(6))
        air, n = round(draw.uniform(1, 1.3), 3), draw.randint(1, 6)
        standard = {"U": f"{U} mg", "instability": f"{drift} mg", "volume": "12.5 cm3", "u_volume": f"{u_volume} cm3"}
        result = lab(
            0,
            cycles=n,
            air={"density": f"{air} mg/cm3", "u_density": f"{u_air} mg/cm3"},
            balance={"d": "0.01 mg", "repeatability": f"{s} mg", "eccentricity_difference": f"{off_centre} mg"},
            point=[{"nominal": "100 g", "standard": standard}],
            u_test_density="0.1 g/cm3",
            test_density="7.85 g/cm3",
        )
        buoyancy = (100 / ureal(7.85, 0.1) - ureal(12.5, u_volume)) * (ureal(air, u_air) - 1.2)
        others = (U / 2, drift, s / math.sqrt(n), off_centre / 2, type_b.triangular(0.01))
        assert result["points"][0]["u_buoyancy_mg"] == pytest.approx(buoyancy.u)
        assert result["points"][0]["u_c_mg"] == pytest.approx((buoyancy + sum(ureal(0, u) for u in others)).u)


@pytest.mark.parametrize(
    ("point", "key", "cause"),
    [
        ({"nominal": "3 g"}, "point.0.nominal", "F1 has no weight of 3 g"),
        ({"difference": "1 mg"}, "point.0.nominal", "missing"),
        ({"nominal": "1 g", "standard": {"nominal": "2 g"}}, "point.0.standard.nominal", "differs"),
        ({"nominal": "1 g", "test": {"volume": "5 cm3"}}, "point.0.test.volume", "impossible density"),
    ],
)
def test_bad_points_are_named(point, key, cause):
    with pytest.raises(InputError, match=cause) as error:
        compute(case("capability", point=[point]))
    assert error.value.key == key


@pytest.mark.parametrize("fault", ["cycles", "standard-valid", "balance-valid"])
def test_a_failed_check_shows_no_capability(fault):
    sheet = case("capability", date="2026-03-05", cycles=1 if fault == "cycles" else 2)
    if fault != "cycles":
        (sheet["balance"] if fault == "balance-valid" else sheet["point"][0]["standard"])["due"] = "2026-03-04"
    result = compute(sheet)
    assert checks_of(result)[fault] is False and "not met" in result["no_verdict"]
    assert (result["capable"], result["points"][0]["capable"]) == (None, None)
    assert result["best_class"] == ("F2" if fault == "cycles" else None)  # F2 needs one ABA cycle
