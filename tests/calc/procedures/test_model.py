"""Inputs that enter a result twice, against GTC with a model written from the definitions."""

import math

import pytest
from GTC import ureal

from support import compute

EXACT_BALANCE = {"d": "0.000001 mg", "repeatability": "0 mg", "eccentricity_difference": "0 mg"}


def conventional(vacuum_mg, volume_cm3):
    return (vacuum_mg - 1.2 * volume_cm3) / 0.99985


def weighing(test, standard, **more):
    return {
        "procedure": "single-substitution",
        "unit": "mg",
        "readings": ["0", "0"],
        "air": {"density": "1.17 kg/m3", "u_density": "0.001 kg/m3"},
        "balance": EXACT_BALANCE,
        "test": [{"nominal": "1 kg"} | test],
        "standard": [{"nominal": "1 kg", "correction": "0 mg", "instability": "0 mg"} | standard],
    } | more


def sized(volume_cm3, u_cm3):
    return {"volume": f"{volume_cm3} cm3", "u_volume": f"{u_cm3} cm3"}


@pytest.mark.parametrize("basis", ["conventional", "vacuum"])
@pytest.mark.parametrize("certified_on", ["conventional", "vacuum"])
def test_a_volume_is_one_input_in_buoyancy_and_in_every_conversion(basis, certified_on):
    standard_cm3, test_cm3, air, certified_mg = (
        ureal(125.8, 1.14),
        ureal(127, 0.3),
        ureal(1.17, 0.001),
        ureal(1e6, 0.08),
    )
    standard_mg = certified_mg if certified_on == "vacuum" else 0.99985 * certified_mg + 1.2 * standard_cm3
    expected_mg = standard_mg + air * (test_cm3 - standard_cm3)
    if basis == "conventional":
        expected_mg = conventional(expected_mg, test_cm3)

    standard = sized(125.8, 1.14) | {"u": "0.08 mg", "basis": certified_on}
    found = compute(weighing(sized(127, 0.3), standard, basis=basis))["results"][0]
    assert found["u_mg"] == pytest.approx(expected_mg.u, rel=1e-3)
    assert found["correction_mg"] == pytest.approx(expected_mg.x - 1e6, abs=1e-3)


def test_U_is_on_the_basis_that_is_judged():
    judged = {"basis": "vacuum", "rules": "oiml-r111", "class": "F1", "verification": "subsequent"}
    standard = sized(125, 0.001) | {"U": "0.5 mg", "basis": "conventional"}
    result = compute(weighing(sized(125.8, 1.14), standard, **judged))
    found = result["results"][0]
    expected_mg = 2 * math.hypot(0.25, (1.2 - 1.17) * 1.14, 0.8 * 0.001)
    assert (found["U_basis"], found["verdict"]) == ("conventional", "pass")
    assert found["U_mg"] == pytest.approx(expected_mg, rel=1e-3)


def test_an_electronic_balance_shows_conventional_mass_on_the_vacuum_basis_too():
    worksheet = weighing(sized(125, 0), sized(125, 0) | {"u": "0 mg"}, basis="vacuum", readings=["0", "100"])
    assert compute(worksheet)["results"][0]["correction_mg"] == pytest.approx(100 * (1 - 1.2 / 8000), abs=1e-9)


@pytest.mark.parametrize(("name", "basis"), [("E2", "conventional"), ("grade-1", "vacuum")])
def test_a_standard_with_no_basis_has_that_of_its_class(name, basis):
    standard = sized(127, 0) | {"U": "0.5 mg", "class": name}
    bare, named = (
        weighing(sized(125, 0), each, rules="jjg99-1990") for each in (standard, standard | {"basis": basis})
    )
    other = weighing(sized(125, 0), standard | {"basis": "vacuum" if basis != "vacuum" else "conventional"})
    corrections = [compute(each)["results"][0]["correction_mg"] for each in (bare, named, other)]
    assert corrections[0] == corrections[1] != pytest.approx(corrections[2], abs=1)


def test_the_air_is_one_input_in_all_comparisons_of_a_combination():
    brass = {"density": "8400 kg/m3", "u_density": "0 kg/m3"}
    ladder = {"A": 1, "B": 2, "C": 4, "D": 8}
    comparisons = [(["A"], ["S"]), (["B"], ["A", "S"]), (["C"], ["B", "A", "S"]), (["D"], ["C", "B", "A", "S"])]
    result = compute(
        {
            "procedure": "combination",
            "basis": "conventional",
            "air": {"density": "1.15 kg/m3", "u_density": "0.0012 kg/m3"},
            "balance": {"repeatability": "0.002 mg", "dof": 4},
            "standard": [{"id": "S", "nominal": "1 kg", "correction": "0 mg", "u": "0.001 mg"} | sized(125, 0)],
            "test": [{"id": mark, "nominal": f"{kg} kg"} | brass for mark, kg in ladder.items()],
            "comparison": [{"plus": plus, "minus": minus, "difference": "0 mg"} for plus, minus in comparisons],
        }
    )
    air, found_mg = ureal(1.15, 0.0012), {"S": ureal(0, 0.001)}
    volumes_cm3 = {"S": 125} | {mark: kg * 1e6 / 8400 for mark, kg in ladder.items()}
    for (head,), others in comparisons:
        buoyancy_mg = (air - 1.2) * (volumes_cm3[head] - sum(volumes_cm3[mark] for mark in others))
        found_mg[head] = sum(found_mg[mark] for mark in others) + ureal(0, 0.002) + buoyancy_mg
    for budget, mark in zip(result["budgets"], ladder, strict=True):
        assert budget["u_c"] == pytest.approx(found_mg[mark].u, rel=1e-3)
        assert next(term["dof"] for term in budget["terms"] if term["name"] == "comparisons") == pytest.approx(4)


SIGMAS = {"ABBA": 1, "ABA": math.sqrt(1.5), "difference": math.sqrt(2)}


@pytest.mark.parametrize("kind", SIGMAS)
def test_a_known_s_is_converted_from_its_own_kind_of_cycle(kind):
    balance = EXACT_BALANCE | {"repeatability": "0.03 mg", "repeatability_cycle": kind}
    result = compute(weighing(sized(125, 0), sized(125, 0) | {"u": "0 mg"}, balance=balance))
    expected_mg = ureal(0, 0.03 / SIGMAS[kind]) - ureal(0, 0.03 / SIGMAS[kind])
    assert result["results"][0]["u_mg"] == pytest.approx(expected_mg.u, rel=1e-6)


@pytest.mark.parametrize("points", [(50, 60, 80), (50, 42, 62), (50, 41, 21)])
def test_the_row_before_r_enters_both_the_difference_and_the_division(points):
    balance = EXACT_BALANCE | {"repeatability": "0.05 mg", "repeatability_cycle": "ABBA"}
    beam = {"readings": list(points), "sensitivity_weight": "2 mg", "u_sensitivity_weight": "0 mg", "balance": balance}
    worksheet = weighing(sized(125, 0), sized(125, 0) | {"u": "0 mg"}, **beam)
    del worksheet["unit"]
    standard, test, with_r = (ureal(point, 0.05 / 0.1) for point in points)
    expected_mg = (test - standard) * 2 / (with_r - test)
    assert compute(worksheet)["results"][0]["u_mg"] == pytest.approx(expected_mg.u, rel=1e-6)
