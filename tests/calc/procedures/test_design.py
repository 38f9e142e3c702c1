"""Weighing designs, against true masses and the bordered normal matrix."""

import math
import random

import numpy as np
import pytest

from masslab.calc import InputError
from masslab.calc.jobs.plan.designs import proposed_designs
from masslab.calc.procedures.design.layouts import CATALOGUE, signs_text
from masslab.calc.rules.sets import set_members
from support import compute
from support.designs import AIR, DECADE, DOWNWARD, FOUR_ONE, KILOGRAMS, series, signs, two_series, uncertainties_mg


def corrections(found, key="correction_mg"):
    return [each[key] for each in found["results"]]


def conventional_mg(grams, correction_mg, density):
    return (1000 * grams + correction_mg) * (1 - 1.2 / density) / (1 - 1.2 / 8000) - 1000 * grams


def test_linked_series_give_the_true_masses_and_the_uncertainty_that_is_passed_down():
    first, second = compute(two_series())["series"]
    assert corrections(first) == pytest.approx([mg for _, mg, _ in KILOGRAMS.values()], abs=3e-7)
    assert corrections(second) == pytest.approx([mg for _, mg, _ in DECADE.values()], abs=3e-7)
    true = [conventional_mg(*each) for each in DECADE.values()]
    assert corrections(second, "conventional_correction_mg") == pytest.approx(true, abs=3e-7)
    passed = uncertainties_mg(FOUR_ONE, "++00", signs("000+"), 0.005, 0.03)
    expected = [2 * math.hypot(*uncertainties_mg(DOWNWARD, "++++00", v, *passed)) for v in np.eye(6)]
    assert corrections(second, "U_mg") == pytest.approx(expected)
    total = math.hypot(*uncertainties_mg(DOWNWARD, "++++00", np.ones(6), *passed))
    assert np.sum(second["covariance_mg2"]) == pytest.approx(total**2)


def test_the_conventional_basis_gives_the_same_weights():
    sheet = two_series() | {"basis": "conventional"}
    for own, weights in zip(sheet["series"], (KILOGRAMS, DECADE), strict=True):
        for weight in (weight for weight in own["weights"] if "accepted" in weight):
            weight["accepted"] = f"{conventional_mg(*weights[weight['id']]):.9f} mg"
    second = compute(sheet)["series"][1]
    assert corrections(second) == pytest.approx([conventional_mg(*each) for each in DECADE.values()], abs=3e-7)
    assert second["t"] == pytest.approx(0, abs=1e-3)


@pytest.mark.parametrize("name", CATALOGUE)
def test_every_design_of_the_catalogue_gives_the_true_masses_by_its_name_alone(name):
    layout, chance = CATALOGUE[name], random.Random(name)
    weights = {
        f"w{i}": (100 * part, chance.uniform(-1, 1), chance.choice((7850, 8400))) for i, part in enumerate(layout.parts)
    }
    own = series(weights, list(map(signs_text, layout.rows)), signs_text(layout.restraint), signs_text(layout.check))
    own = {key: value for key, value in own.items() if key not in ("rows", "restraint", "check")} | {"design": name}
    (found,) = compute({"procedure": "design", "basis": "vacuum", "series": [own]})["series"]
    assert corrections(found) == pytest.approx([mg for _, mg, _ in weights.values()], abs=1e-6)
    assert found["dof"] == len(layout.rows) - len(weights) + 1 and corrections(found, "U_mg") == [None] * len(weights)


def test_a_volume_and_the_air_reach_a_weight_only_through_itself_and_the_reference():
    """The sum's own density is no further input: it is the next series' weights."""
    exact, sheet = compute(two_series())["series"][1]["results"][4], two_series()
    for own in sheet["series"]:
        own["air"]["u_density"] = "0.001 mg/cm3"
        for weight in own["weights"]:
            weight["u_density"] = {"Sum": "90 kg/m3", "C": "2 kg/m3"}.get(weight["id"], "0 kg/m3")
    volume_cm3, found = 1e5 / 8390, compute(sheet)["series"][1]["results"][4]
    added = (AIR * volume_cm3 * 2 / 8390, 0.001 * (volume_cm3 - (1e6 / 8000 + 1e6 / 8030) / 20))
    assert found["u_mg"] == pytest.approx(math.hypot(exact["u_mg"], *added), rel=1e-3)


def test_the_tests_have_their_limits_and_a_blunder_is_named():
    sheet = two_series()
    sheet["series"][0]["weights"][0]["accepted"] = "0.42 mg"
    sheet["series"][1]["readings"][5][0] = "0.1"
    first, second = compute(sheet)["series"]
    u_mg = uncertainties_mg(FOUR_ONE, "++00", signs("+-00"), 0.005, 0.03)[0]
    assert first["t"] == pytest.approx(-0.02 / u_mg, rel=1e-3) and (first["f_passed"], first["t_passed"]) == (
        True,
        False,
    )
    assert second["f_passed"] is False and 5 in second["suspects"]


def test_a_higher_centre_of_mass_reads_too_light():
    sheet = two_series()
    for weight, mm in zip(sheet["series"][0]["weights"], (20, 20, 50, 20), strict=True):
        weight["height"] = f"{mm} mm"
    assert corrections(compute(sheet)["series"][0])[2] == pytest.approx(1.1 + 30 * 0.0003, abs=2e-6)
    del sheet["series"][0]["weights"][3]["height"]
    result = compute(sheet)
    assert corrections(result["series"][0])[2] == pytest.approx(1.1, abs=1e-6) and "Sum" in result["warnings"][0]


def test_pounds_and_ounces_balance_each_other():
    weights = {"1 lb": (453.59237, 0.2, 8000), "a": (226.796185, 0.3, 7900), "b": (226.796185, -0.1, 7900)}
    own = series(weights, ["+--", "0+-", "+--"], "+00", "+00")
    for weight, nominal in zip(own["weights"], ("1 lb", "8 oz", "0.5磅"), strict=True):
        weight["nominal"] = nominal
    (found,) = compute({"procedure": "design", "basis": "vacuum", "series": [own]})["series"]
    assert corrections(found) == pytest.approx([0.2, 0.3, -0.1], abs=1e-6)
    own["weights"][2]["nominal"] = "4 oz"
    with pytest.raises(InputError, match="1 lb against 12 oz"):
        compute({"procedure": "design", "series": [own]})


@pytest.mark.parametrize(
    ("place", "changes", "key", "cause"),
    [
        (1, {"rows": [*DOWNWARD[:7], "0+-0+0"]}, "series.1.rows.7", "does not balance: 300 g against 200 g"),
        (0, {"rows": [*FOUR_ONE[:5], "00+"]}, "series.0.rows.5", "3 signs, and there are 4 weights"),
        (0, {"rows": ["+-00", "00+-"] * 3}, "series.0.rows.6", "leave these weights open: X, Sum"),
        (0, {"restraint": "+0+0"}, "series.0.weights.2.accepted", "X.*it is in the restraint"),
        (0, {"restraint": "+-00"}, "series.0.restraint", "restrains nothing"),
        (0, {"pass_down": "00++"}, "series.0.pass_down", "is 2 kg, and the next series' restraint is 1 kg"),
        (0, {"check": "+x00"}, "series.0.check", "not a row of signs"),
        (0, {"design": "3-1"}, "series.0.rows.0", "not the rows of 3-1"),
        (0, {"division": "1 mg"}, "series.0.division", "not both"),
        (0, {"readings": [[0, 1, 21, 20]] * 7}, "series.0.readings.6.l.0", "only 6 rows"),
        (0, {"readings": [[0, 1, 21, 20]] * 5}, "series.0.readings.5.l.0", "missing"),
        (0, {"readings": [[0, 1, 21, 20]] * 5 + [[20, 21, 1, 0]]}, "series.0.readings.5.l.2", "the wrong way"),
        (1, {"air": {"temperature": "20 °C"}}, "series.1.air.pressure.0", "missing"),
        (1, {"restraint_u_b": "1 mg"}, "series.1.restraint_u_b", "twice"),
    ],
)
def test_bad_input_is_refused_by_name(place, changes, key, cause):
    sheet = two_series()
    sheet["series"][place] |= changes
    with pytest.raises(InputError, match=cause) as refusal:
        compute(sheet)
    assert refusal.value.key == key


@pytest.mark.parametrize("pattern", ["5-2-2-1", "5-3-2-1", "5-2-1-1", "5-2-1-1-1", "5-2-2-1-1"])
@pytest.mark.parametrize("extent", ["500 g to 1 g", "50 kg to 1 mg", "1 kg to 1 g", "100 g to 1 g", "5 kg to 1 kg"])
def test_a_proposed_series_balances_and_checks_each_of_its_rows(pattern, extent):
    nominals = dict(sorted(set_members(f"{extent}, {pattern}"), key=lambda pair: -pair[1]))
    design, decades = proposed_designs(nominals)
    own = set(nominals)
    nominals |= {f"standard.{i}": mg for i, mg in enumerate((design.reference_mg, *design.borrowed_mg))}
    for decade in decades:
        X, parts = np.array(decade.layout.rows), [sum(nominals[key] for key in item) for item in decade.items]
        assert not any(X @ parts) and len(X) - (len(parts) - 1) >= 3
        assert {np.linalg.matrix_rank(np.delete(X, row, 0)) for row in range(len(X))} == {len(parts) - 1}
        own -= {item[0] for item in decade.items if len(item) == 1}
    assert not own


def test_the_proposals_stay_as_released():
    """A job stores no plan, so other rows would orphan the sheets of stored jobs."""
    decades = proposed_designs(dict(set_members("500 g to 10 g, 5-2-2-1")))[1]
    assert [" ".join(map(signs_text, each.layout.rows)) for each in decades] == [
        "+---00- +---0-0 +----00 " + " ".join(f"0{row}" for row in DOWNWARD),
        "+--0- +---0 0+-+- 0+--+ 0+-00 0+0-- 00+-- 000+-",
    ]
