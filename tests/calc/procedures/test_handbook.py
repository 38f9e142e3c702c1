"""The handbook's examples and the balance examples' conditions, by hand and on a simulated beam."""

import math
import random

import pytest
from GTC import ureal

from masslab.calc import InputError
from masslab.calc.formulas.air import local_gravity_m_s2
from support import case, checks_of, compute
from support.physics import AIR, Body, pointer

MERCURY = {"mercury_barometer": True, "latitude_deg": 30, "height_m": 500}


def room(**air):
    measured = {"formula": "jjg99-1990", "temperature": "20 °C", "pressure": "720 mmHg", "humidity": "50 %"}
    return compute({"procedure": "air-density", "air": measured | air})


@pytest.mark.parametrize("latitude", [0, 18, 45, -60, 90])
def test_gravity_agrees_with_somiglianas_closed_formula(latitude):
    square = math.sin(math.radians(latitude)) ** 2
    exactly = 9.7803267715 * (1 + 0.001931851353 * square) / math.sqrt(1 - 0.00669438002290 * square)
    assert local_gravity_m_s2(latitude, 0) == pytest.approx(exactly, abs=2e-6)


@pytest.mark.parametrize(("mercury_c", "more"), [(20, {}), (26, {"temperature_at_barometer": "26 °C"})])
def test_a_simulated_column_gives_back_the_true_pressure(mercury_c, more):
    true_pa, g = 95_000, 9.79170  # at 30° and 500 m
    column_mm = 1000 * true_pa / (13595.1 / (1 + 1.818e-4 * mercury_c) * g)
    read_mm = column_mm / (1 + 1.84e-5 * mercury_c) - 0.3  # the scale is warm too, and reads 0.3 mm low
    found = room(pressure=f"{read_mm:.4f} mmHg", barometer_correction="0.3 mmHg", **MERCURY, **more)
    assert found["corrected_pressures_pa"] == pytest.approx([true_pa], abs=0.2)
    assert found["air_density_mg_cm3"] == pytest.approx(room(pressure="95000 Pa")["air_density_mg_cm3"], abs=3e-6)


def test_a_barometer_is_never_half_corrected():
    with pytest.raises(InputError, match="Above sea level"):
        room(mercury_barometer=True, latitude_deg=30)
    unused = room(latitude_deg=30)
    assert "not used" in unused["warnings"][0] and unused["air_density_mg_cm3"] == room()["air_density_mg_cm3"]
    assert room(pressure="1000 hPa", barometer_correction="-1.5 hPa")["corrected_pressures_pa"] == [99_850]


def test_steel_has_the_handbooks_expansion():
    def volume(**test):
        tables = case("volume")
        tables["test"] = [{"nominal": tables["test"][0]["nominal"], **test}]
        return compute(tables)

    assert volume(material="cast steel") == volume(expansion="0.000035")


def direct(body, standard, arms, **more):
    on_the_right = body.weighs(), body.weighs() + Body.conventional(2, 0, 8000).weighs()
    rests = [pointer(0, 0, 0.1), *(pointer(standard.weighs(), mg, 0.1, 1 + arms) for mg in on_the_right)]
    own = {"nominal": "50 g", "volume": f"{standard.volume_cm3:.9f} cm3", "u_volume": "0 cm3", "u": "0.01 mg"}
    tables = {
        "procedure": "direct",
        "sensitivity_weight": "2 mg",
        "u_sensitivity_weight": "0 mg",
        "readings": [f"{rest:.6f}" for rest in rests],
        "air": {"density": f"{AIR} mg/cm3", "u_density": "0 mg/cm3"},
        "balance": {"d": "0.001 mg", "repeatability": "0 mg", "eccentricity_difference": "0 mg"},
        "test": [{"density": "2.7 g/cm3", "u_density": "0 g/cm3"}],
        "standard": [own | {"correction": f"{standard.correction('conventional'):.7f} mg"}],
    }
    return compute(tables | more)


@pytest.mark.parametrize("seed", range(5))
def test_direct_weighing_finds_the_mass_on_unequal_arms(seed):
    draw = random.Random(seed)
    body, standard = Body.conventional(50_000, draw.uniform(-3, 3), 2700), Body.conventional(50_000, 0.2)
    arms, true_mg = round(draw.uniform(-2e-5, 2e-5), 8), 50_000 + body.correction("conventional")
    found = direct(body, standard, arms, relative_arm_difference=arms, u_relative_arm_difference=1e-6)
    assert found["results"][0]["mass_mg"] == pytest.approx(true_mg, abs=2e-4)
    assert found["results"][0]["verdict"] is None
    expected = ureal(50_000.2, 0.01) / (1 + ureal(arms, 1e-6)) + ureal(0, 0.001 / math.sqrt(6))
    assert found["results"][0]["u_mg"] == pytest.approx(expected.u, rel=1e-3)

    uncorrected = direct(body, standard, arms)
    assert uncorrected["results"][0]["mass_mg"] == pytest.approx(true_mg + 50_000 * arms, abs=1e-3)  # y = Q·Δa/a
    assert uncorrected["results"][0]["U_mg"] is None and "not recorded" in uncorrected["warnings"][-1]


@pytest.mark.parametrize(
    ("more", "states", "verdict"),
    [
        ({}, ("stable", None), None),
        ({"centre_drop_mm": 0}, ("neutral", None), "fail"),
        ({"centre_drop_mm": -0.01}, ("unstable", None), "fail"),
        # R·s is 1280 mg·mm, which 40 g of pans and twice 108 g use up at m = −0.005 mm.
        ({"edge_drop_mm": -0.005, "suspension_mass": "40 g", "load": "107 g"}, ("stable", "stable"), "pass"),
        ({"edge_drop_mm": -0.005, "suspension_mass": "40 g", "load": "108 g"}, ("stable", "neutral"), "fail"),
        ({"rider_mass": "10 mg", "rider_drop_mm": -129}, ("unstable", None), "fail"),
    ],
)
def test_the_stability_condition(more, states, verdict):
    found = compute({"procedure": "stability", "beam_mass": "128 g", "centre_drop_mm": 0.01} | more)
    assert (found["empty_state"], found["loaded_state"], found["verdict"]) == (*states, verdict)


@pytest.mark.parametrize(
    ("nominal", "filler", "more", "verdict"),
    [
        ("50 g", "2.5 g", {}, "pass"),
        ("50 g", "2.501 g", {}, "fail"),
        ("20 g", "1.333 g", {}, "pass"),
        ("20 g", "1.334 g", {}, "fail"),
        ("30 g", "1.6 g", {}, "fail"),
        ("20 kg", "999 g", {"correction": "-1.5 g"}, "fail"),
        ("20 kg", "1 g", {"correction": "1.5 g"}, "fail"),
        ("20 kg", "500 g", {"filler_material": "lead", "class": "M1"}, "pass"),
        ("20 kg", "500 g", {"filler_material": "lead", "class": "F2"}, "fail"),
    ],
)
def test_filler_limits(nominal, filler, more, verdict):
    tables = {"procedure": "filler", "nominal": nominal, "filler": filler, "filler_material": "same"}
    assert compute(tables | more)["verdict"] == verdict


def by_two(second, **balance):
    """One comparison of a 1 g weight, which the first verifier found as +0.010 mg."""
    tables = {"procedure": "combination", "rules": "jjg99-1990", "class": "F2", "verification": "subsequent"}
    tables["standard"] = [{"id": "S", "nominal": "1 g", "correction": "0 mg"}]
    tables["test"] = [{"id": "A", "nominal": "1 g"}]
    tables["comparison"] = [{"plus": ["A"], "minus": ["S"], "difference": "0.010 mg", "second": second}]
    return compute(tables | {"balance": balance})


@pytest.mark.parametrize(
    ("second", "capacity", "agree"),
    [("0.012 mg", "20 g", True), ("0.013 mg", "20 g", False), ("0.020 mg", "2 g", True), ("-0.001 mg", "2 g", False)],
)
def test_two_people_agree_within_a_division_or_five(second, capacity, agree):
    found = by_two(second, d="0.002 mg", max=capacity)
    assert checks_of(found)["agreement"] is agree
    assert found["results"][0]["verdict"] == ("pass" if agree else None)
    assert found["results"][0]["correction_mg"] == pytest.approx((0.010 + float(second.split()[0])) / 2)


def test_agreement_cannot_be_skipped_for_want_of_a_division():
    with pytest.raises(InputError, match="Division of the balance"):
        by_two("0.5 mg")


def tg328a(**changes):
    return compute(case("indication-error-tg328a", limit="0.5 mg", balance={"d": "0.1 mg"}, **changes))


@pytest.mark.parametrize(
    ("changes", "name", "passed"),
    [
        ({"air": {"temperature": ["18 °C", "26 °C"]}}, "temperature", True),
        ({"air": {"temperature": ["20 °C", "26.1 °C"]}}, "temperature", False),
        ({"air": {"temperature": "28 °C"}, "limits": {"temperature_high": "30 °C"}}, "temperature", True),
        ({"air": {"humidity": "75 %"}}, "humidity", True),
        ({"air": {"humidity": "76 %"}}, "humidity", False),
        ({"temperature_change": "0.5 K"}, "temperature-change", True),
        ({"temperature_change": "0.6 K"}, "temperature-change", False),
        ({"verification": "initial"}, "first-readings", True),
        ({"verification": "initial", "readings": [0.1] * 9}, "first-readings", False),
        ({"repeats": 11}, "repeats", False),
    ],
)
def test_an_unmet_condition_leaves_a_balance_without_a_verdict(changes, name, passed):
    found = tg328a(**changes)
    assert (checks_of(found)[name], found["verdict"]) == (passed, "pass" if passed else None)


def test_a_first_verification_averages_ten_readings():
    found = tg328a(verification="initial", repeats=None)
    assert found["u_repeatability_mg"] == pytest.approx(0.0133 / math.sqrt(10), rel=0.01)
    assert tg328a(verification="subsequent", repeats=None)["repeats"] == 6


@pytest.mark.parametrize(
    ("empty", "loaded", "verdict"),
    [(101, 102, "pass"), (98, 98, "pass"), (101.1, 100, "fail"), (97.9, 100, "fail"), (100, 102.1, "fail")],
)
def test_the_tg328a_division(empty, loaded, verdict):
    found = tg328a(division={"weight": "10 mg", "empty": empty, "loaded": loaded})
    assert found["division_errors"] == pytest.approx({"empty": empty - 100, "loaded": loaded - 100})
    assert found["verdict"] == verdict


def test_an_overloaded_beam_gets_no_verdict():
    tables = {"procedure": "warming", "beam_mass": "128 g", "load": "100 g", "expansion": 19e-6, "limit": "1 mg"}
    tables["temperature_difference"] = "0.2 K"
    assert [compute(tables | {"balance": {"max": most}})["verdict"] for most in ("100 g", "50 g")] == ["pass", None]
