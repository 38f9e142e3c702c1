"""The readings come from a simulated beam, and the answers are the true masses that were put on it."""

import math
import random
from dataclasses import replace

import pytest

from masslab.calc import InputError
from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import record_document
from support import RULES, case, checks_of, compute

AIR = 1.13  # mg/cm³


def in_air(mass_mg, density):
    return mass_mg * (1 - AIR / 1000 / density)


def conventional(mass_mg, density):
    return mass_mg * (1 - 0.0012 / density) / 0.99985


def beam(draw, division_mg):
    """The rest point for an excess on the right, on a scale that runs either way."""
    zero, sign = draw.uniform(40, 60), draw.choice((-1, 1))
    return lambda excess_mg: round(zero + sign * excess_mg / division_mg, 7)


def go_no_go(name="M1", verification="subsequent", correction="10 mg", **more):
    sheet = {"procedure": "go-no-go", "rules": "jjg99-1990", "class": name, "verification": verification}
    standard = {"nominal": "1 kg", "correction": correction, "U": "5 mg", "instability": "0 mg"}
    sheet |= {"test": [{"nominal": "1 kg"}], "standard": [standard]}
    return sheet | more


def test_go_no_go_passes_exactly_the_weights_within_tolerance():
    draw = random.Random(8)
    for _ in range(40):
        standard_mg, true_mg = draw.randint(-15, 15), draw.choice((-51, -50, 50, 51, draw.randint(-80, 80)))
        side = "test" if true_mg < standard_mg else "tare" if true_mg > standard_mg else "neither"
        sheet = go_no_go(correction=f"{standard_mg} mg")
        advice = compute(sheet | {"lighter": "neither"})["results"][0]
        reached = advice.get(f"{side}_side_tolerance_weight_mg", 0) >= abs(true_mg - standard_mg)
        for seen in ({"lighter": side, "reached": reached}, {"unit": "mg", "readings": [standard_mg, true_mg]}):
            assert compute(sheet | seen)["results"][0]["verdict"] == ("pass" if abs(true_mg) <= 50 else "fail")


@pytest.mark.parametrize(
    ("used", "reached", "verdict"),
    [
        ("16.66 mg", True, "pass"),
        ("16.67 mg", True, "too heavy"),
        ("20 mg", False, "fail"),
        ("16.6 mg", False, "fail"),
        ("16.59 mg", False, "too light"),
    ],
)
def test_a_wrong_tolerance_weight_decides_only_what_it_can(used, reached, verdict):
    sheet = go_no_go("M1", "initial", "0 mg", lighter="test", tolerance_weight=used, reached=reached)  # 50/3 mg
    if verdict.startswith("too"):
        with pytest.raises(InputError, match=verdict):
            compute(sheet)
    else:
        assert compute(sheet)["results"][0]["verdict"] == verdict


@pytest.mark.parametrize(
    ("name", "method", "standards"), [("M1", True, True), ("F2", False, True), ("F1", False, False)]
)
def test_go_no_go_checks_the_class_and_the_standards(name, method, standards):
    checks = checks_of(compute(go_no_go(name, correction="0 mg", lighter="neither")))  # U = 5 mg is a third of F2
    assert (checks["method"], checks["standards"]) == (method, standards)


def ratio_sheet(draw, true_mg, ratio=10.0004):
    read, standard_mg = beam(draw, 200), 2e6 + 12
    left_mg = ratio * (in_air(standard_mg, 8) + 100)
    rows = [read(0), *({"l": [read(in_air(true_mg, 7.2) + r - left_mg)], "left": "100 mg"} for r in (0, 2000))]
    return {
        "procedure": "ratio",
        "basis": "vacuum",
        "ratio": 10,
        "actual_ratio": ratio,
        "sensitivity_weight": "2 g",
        "readings": rows,
        "air": {"density": f"{AIR} mg/cm3"},
        "test": [{"nominal": "20 kg", "volume": f"{true_mg / 7200:.9f} cm3"}],
        "standard": [{"nominal": "2 kg", "correction": "12 mg", "volume": f"{standard_mg / 8000} cm3"}],
    }


def test_ratio_weighing_finds_the_true_mass():
    draw = random.Random(9)
    for _ in range(30):
        true_mg = 2e7 + draw.uniform(-2000, 2000)
        found = compute(ratio_sheet(draw, true_mg, round(draw.uniform(9.999, 10.001), 6)))["results"][0]
        assert found["correction_mg"] == pytest.approx(true_mg - 2e7, abs=1e-3)


def test_the_standard_and_the_ratio_count_n_times_in_the_budget():
    sheet = ratio_sheet(random.Random(10), 2e7, 10) | {"rules": "jjg99-1990", "class": "M1"}
    sheet["standard"][0] |= {"U": "34 mg", "instability": "0 mg"}
    assert "u of the ratio" in compute(sheet)["budgets"][0]["missing"]
    result = compute(sheet | {"u_ratio": 0.00002, "u_small_weights": "0 mg"})
    terms = {term["name"]: term["contribution"] for term in result["budgets"][0]["terms"]}
    assert (terms["standard"], terms["ratio"]) == pytest.approx((170 / 0.99985, 40 / 0.99985))  # as conventional mass
    assert (checks_of(result)["method"], checks_of(result)["standards"]) == (True, False)  # 340 mg against 1000/3
    assert checks_of(compute(sheet | {"class": "F2"}))["method"] is False


def mendeleev_sheet(draw, true_mg, density, basis="vacuum", **test):
    read, masses_mg = beam(draw, 0.1), (20_000.05, 4999.98)
    excess_mg = in_air(true_mg, density) - in_air(sum(masses_mg), 8.4)
    standards = [
        {"nominal": f"{round(mg, -3)} mg", "correction": f"{mg - round(mg, -3):.2f} mg", "basis": "vacuum"}
        | {"volume": f"{mg / 8400:.9f} cm3"}
        for mg in masses_mg
    ]
    sheet = {"procedure": "mendeleev", "basis": basis, "load": "200 g", "sensitivity_weight": "2 mg"}
    sheet |= {"readings": [read(0), read(excess_mg), read(excess_mg + 2)], "air": {"density": f"{AIR} mg/cm3"}}
    return sheet | {"test": [{"density": f"{density} g/cm3", **test}], "standard": standards}


@pytest.mark.parametrize(("basis", "within_mg"), [("vacuum", 1e-6), ("conventional", 0.005)])
def test_mendeleev_finds_the_mass_of_any_object(basis, within_mg):
    """On the conventional basis the forms' formula leaves out a factor of 0.99985 on the small difference."""
    draw = random.Random(11)
    for _ in range(30):
        density = draw.choice((0.79, 1, 2.7, 19.3))
        true_mg = (in_air(25_000, 8.4) + draw.uniform(-5, 5)) / in_air(1, density)
        found = compute(mendeleev_sheet(draw, true_mg, density, basis))["results"][0]
        assert found["vacuum_mass_mg"] == pytest.approx(true_mg, abs=within_mg)
        assert found["conventional_mass_mg"] == pytest.approx(conventional(true_mg, density), abs=within_mg)
        assert (found["nominal_mg"], found["correction_mg"]) == (None, None)


def test_mendeleev_states_a_correction_from_the_objects_own_nominal_value():
    for nominal_mg in (25_000, 25_003):
        sheet = mendeleev_sheet(random.Random(12), 25_002, 7.85, nominal=f"{nominal_mg} mg")
        assert compute(sheet)["results"][0]["correction_mg"] == pytest.approx(25_002 - nominal_mg, abs=5e-4)


@pytest.mark.parametrize(("name", "verdict", "method"), [("F2", "pass", None), ("E2", "fail", False)])
def test_mendeleev_judges_a_weight(name, verdict, method):
    weight = {"nominal": "20 g", "density": "8 g/cm3"}
    sheet = {"procedure": "mendeleev", "rules": "jjg99-1990", "class": name, "verification": "subsequent", "unit": "g"}
    sheet |= {"readings": [200.0001, 200.0009], "air": {"density": "1.2 mg/cm3"}, "test": [weight]}
    result = compute(sheet | {"standard": [weight | {"correction": "0 mg"}]})
    assert (result["results"][0]["verdict"], checks_of(result).get("method")) == (verdict, method)


def arms_sheet(draw, relative, first_mg=100_000.3, second_mg=99_999.9):
    read = beam(draw, 0.1)
    pans = ((0, 0), (first_mg, second_mg), (second_mg, first_mg), (second_mg, first_mg + 2))
    readings = [read(right * (1 + relative) - left) for left, right in pans]
    return {"procedure": "unequal-arm", "load": "100 g", "sensitivity_weight": "2 mg", "readings": readings}


def test_the_unequal_arm_check_finds_the_true_arms():
    draw = random.Random(13)
    for _ in range(30):
        relative = draw.uniform(-1e-5, 1e-5)
        result = compute(arms_sheet(draw, relative) | {"arm_length_mm": 70})
        assert result["arm_difference_mm"] == pytest.approx(70 * relative, rel=1e-3)
        assert result["error_mg"] == pytest.approx(1e5 * relative, abs=1e-4)
        assert result["weights_difference_mg"] == pytest.approx(-0.4, abs=1e-4)


def test_the_unequal_arm_budget_follows_from_three_rest_points():
    balance = {"d": "0.1 mg", "repeatability": "0.08 mg"}
    result = compute(arms_sheet(random.Random(14), 0) | {"balance": balance, "u_sensitivity_weight": "0.01 mg"})
    one_point = 0.08**2 / 2 + 0.1**2 / 12
    assert result["U_mg"] == pytest.approx(2 * math.sqrt((0.25 + 0.25 + 1) * one_point))


@pytest.mark.parametrize(("limit", "verdict"), [("0.2 mg", "pass"), ("0.199 mg", "fail")])
def test_a_known_arm_difference_needs_no_readings(limit, verdict):
    sheet = {"procedure": "unequal-arm", "load": "200 g", "arm_length_mm": 70, "arm_difference_mm": -0.00007}
    result = compute(sheet | {"limit": limit})
    assert (result["error_mg"], result["verdict"]) == (-0.2, verdict)


WARMING = {"procedure": "warming", "beam_mass": "128 g", "load": "100 g", "expansion": 19e-6}
WARMING["temperature_difference"] = "0.2 K"


@pytest.mark.parametrize(
    "sheet",
    [
        WARMING,
        arms_sheet(random.Random(14), 0),
        {"procedure": "unequal-arm", "load": "100 g", "arm_length_mm": 70, "arm_difference_mm": 0.00007},
    ],
)
def test_a_beams_check_knows_the_balances_capacity_and_validity(sheet):
    sheet = sheet | {"date": "2026-03-05"}
    assert checks_of(compute(sheet | {"balance": {"max": "100 g", "due": "2026-03-05"}})) == {"balance-valid": True}
    failed = checks_of(compute(sheet | {"balance": {"max": "99 g", "due": "2026-03-04"}}))
    assert failed == {"capacity": False, "balance-valid": False}


def test_the_handbooks_warm_arm():
    result = compute(WARMING | {"limit": "0.25 mg", "balance": {"d": "0.1 mg"}})
    assert (result["error_mg"], result["error_divisions"]) == pytest.approx((0.5, 5), rel=0.01)
    assert (result["verdict"], result["allowed_temperature_difference_k"]) == ("fail", pytest.approx(0.1, rel=0.01))


_DRAW = random.Random(15)


@pytest.mark.parametrize(
    ("sheet", "key", "cause"),
    [
        (go_no_go(), "lighter", "missing"),
        (go_no_go(lighter="test"), "reached", "Add 60 mg to the test weight's pan"),
        (go_no_go(lighter="tare"), "reached", "Add 40 mg to the tare's pan"),
        (go_no_go(correction="50 mg"), "standard.0.correction", "uses up"),
        (go_no_go(rules="oiml-r111"), "rules", "need a U"),
        (go_no_go("M11"), "test.0.nominal", "no weight of 1 kg"),
        (
            go_no_go(standard=[{"nominal": "1 kg", "correction": "1 mg", "basis": "vacuum"}]),
            "standard.0.volume",
            "vacuum",
        ),
        (ratio_sheet(_DRAW, 2e7, 100) | {"ratio": 100}, "standard.0.nominal", "needs 200 g"),
        (ratio_sheet(_DRAW, 2e7, 10.2), "actual_ratio", "1 %"),
        (ratio_sheet(_DRAW, 2e7) | {"unit": "g"}, "unit", "divisions"),
        (mendeleev_sheet(_DRAW, 25_000, 8) | {"load": "20 g"}, "load", "less than"),
        (mendeleev_sheet(_DRAW, 25_000, 8) | {"removed": "26 g"}, "standard.1.nominal", "add up to 25 g"),
        (mendeleev_sheet(_DRAW, 25_000, 8) | {"test": [{"id": "ring"}]}, "test.0.material", "missing"),
        (arms_sheet(_DRAW, 0) | {"readings": [1, 2, 3, 3]}, "readings.3.l.0", "moved nothing"),
        (arms_sheet(_DRAW, 0) | {"arm_difference_mm": 0.001}, "arm_difference_mm", "not both"),
        (WARMING | {"expansion": 19}, "expansion", "range"),
    ],
)
def test_bad_input_names_its_key_and_cause(sheet, key, cause):
    with pytest.raises(InputError, match=cause) as error:
        compute(sheet)
    assert error.value.key == key


_COMPONENTS = [{"name": "a", "value": 1, "k": 2, "dof": 3}, {"name": "b", "readings": [1, 2, 4], "sensitivity": 2}]
_LINK = {"first": 1, "second": "b", "r": 0.5}


@pytest.mark.parametrize(
    "sheet",
    [
        go_no_go(lighter="test", reached=True, tolerance_weight="60 mg"),
        go_no_go(unit="g", readings=[1000, 1000.02]),
        ratio_sheet(_DRAW, 2e7) | {"u_ratio": 1e-5, "rules": "jjg99-1990", "class": "M1", "verification": "initial"},
        mendeleev_sheet(_DRAW, 25_000, 8, nominal="25 g") | {"removed": "25 g", "rules": "jjg99-1990", "class": "F1"},
        arms_sheet(_DRAW, 1e-6) | {"arm_length_mm": 70, "limit": "1 mg"},
        WARMING | {"limit": "1 mg"},
        case("capability"),
        case("indication-error-gt2a", limit="1 mg", load="1 g"),
        {"procedure": "budget", "unit": "g", "estimate": 5, "component": _COMPONENTS, "correlation": [_LINK]},
    ],
    ids=lambda sheet: sheet["procedure"],
)
def test_a_half_filled_record_can_be_drawn_and_is_complete_only_with_an_answer(sheet):
    whole, draw = evaluate_tables(sheet, RULES), random.Random(16)
    for _ in range(40):
        kept = draw.choice((0.3, 0.8, 0.95))
        values = {key: value for key, value in whole.ws.values.items() if draw.random() < kept}
        part = Evaluation(whole.procedure, replace(whole.ws, values=values))
        assert record_document(part).blocks and part.to_json()["procedure"] == sheet["procedure"]
        assert part.headline or not part.complete or sheet["procedure"] == "capability", values
