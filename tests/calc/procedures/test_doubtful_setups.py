"""Setups that compute, but must not pass for sound ones."""

import pytest

from masslab.calc import InputError
from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.procedures.comparator.working import stated_repeatability
from support import RULES, case, checks_of, compute


def test_a_warm_room_does_not_round_a_comparators_repeatability_away():
    balance = {"max": "200 g", "d": "0.001 mg", "temperature_coefficient": 2e-6}
    evaluation = evaluate_tables(case("comparator-abba", balance=balance, temperature_range="1 K"), RULES)
    assert stated_repeatability(evaluation.result.measured[0]) == ("0.003", "0.12")


def test_a_small_weight_serves_at_its_nominal_value_but_is_never_left_out():
    at_nominal = compute(case("comparator-abba", small_weight={"nominal": "2 mg", "mpe": "0.006 mg"}))
    assert at_nominal["loads"][0]["partial_error_mg"] == pytest.approx(0.008633333333 + 0.0012)
    assert checks_of(compute(case("comparator-abba", small_weight=None)))["uncertainty"] is False
    with pytest.raises(InputError, match="far from its nominal"):
        compute(case("comparator-abba", small_weight={"nominal": "2 mg", "mass": "20.001 mg", "U": "0.001 mg"}))


def test_three_eccentricity_readings_among_abba_cycles_are_remarked_on():
    tables = case("comparator-abba")
    for load in tables["load"]:
        load["eccentricity"] = {position: readings[:3] for position, readings in load["eccentricity"].items()}
    assert any("centre, position, centre" in warning for warning in compute(tables)["warnings"])


@pytest.mark.parametrize(("density", "met"), [("7810", True), ("7809", False), ("8210", True), ("8211", False)])
def test_a_known_density_is_held_to_r111(density, met):
    test = [{"nominal": "200 g", "density": f"{density} kg/m3"}]
    assert checks_of(compute(case("cycles-abba", rules="oiml-r111", test=test, **{"class": "E2"})))["density"] is met


def test_indication_error_names_an_overload_and_a_weight_that_its_class_lacks():
    assert checks_of(compute(case("indication-error-tg328a", balance={"max": "100 g"})))["capacity"] is False
    with pytest.raises(InputError, match="M3 has no weight of 100 mg"):
        compute(case("indication-error-tg328a", standard=[{"nominal": "100 mg", "class": "M3"}]))


def test_a_missing_volume_is_named_as_such():
    tables = case("capability")
    del tables["point"][0]["standard"]["volume"]
    missing = compute(tables)["budgets"][0]["missing"]
    assert "the volumes of both weights" in missing and "u of air density" not in missing
