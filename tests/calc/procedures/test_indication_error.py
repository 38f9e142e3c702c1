import random
import statistics

import pytest
from GTC import type_a, ureal

from masslab.calc import InputError
from masslab.calc.evaluation.evaluate import evaluate_tables
from support import RULES, case, checks_of, compute

TG328A = "indication-error-tg328a"


def test_indications_give_the_simulated_error_and_gtcs_uncertainty():
    draw = random.Random(7)
    for _ in range(30):
        corrections = [round(draw.uniform(-0.2, 0.2), 3) for _ in "ab"]
        errors = [round(draw.gauss(0.4, 0.1), 2) for _ in range(draw.randint(2, 6))]
        standards = [{"nominal": "100 g", "correction": f"{each} mg", "U": "0.05 mg"} for each in corrections]
        indications = [f"{200 + (sum(corrections) + error) / 1000:.6f}" for error in errors]
        result = compute(
            {"procedure": "indication-error", "unit": "g", "indications": indications, "standard": standards}
        )
        assert result["mean_mg"] == pytest.approx(statistics.mean(errors))
        assert result["U_mg"] == pytest.approx(2 * (type_a.estimate(errors) - 2 * ureal(0, 0.025)).u)


@pytest.mark.parametrize(("limit", "verdict"), [("0.1 mg", "pass"), ("0.0999 mg", "fail")])
def test_an_error_on_the_limit_passes(limit, verdict):
    assert compute(case(TG328A, limit=limit))["verdict"] == verdict


@pytest.mark.parametrize(("repeats", "passed"), [(10, True), (11, False)])
def test_the_budget_may_not_assume_more_readings_than_were_taken(repeats, passed):
    assert checks_of(compute(case(TG328A, repeats=repeats)))["repeats"] is passed


def test_a_standard_without_u_or_class_leaves_u_open():
    result = compute(case(TG328A, standard=[{"nominal": "200 g"}]))
    assert (result["mean_mg"], result["U_mg"]) == (0.1, None)


def test_a_coarse_resolution_is_pointed_out_and_can_be_counted():
    sheet = case(TG328A, balance={"d": "1 mg"})
    assert "resolution" in compute(sheet)["warnings"][0]
    counted = compute(sheet | {"with_resolution": True})
    assert (counted["u_c_mg"] ** 2, counted["warnings"]) == (pytest.approx(0.0502931**2 + 1 / 6), [])


def test_indications_typed_as_errors_are_doubted():
    assert "wrong load or unit" in compute(case(TG328A, unit="g", readings=[200.0001, 200.0002]))["warnings"][0]


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"unit": None}, "unit"),
        ({"indications": [200000.1]}, "readings.0"),
        ({"readings": [0.1], "pooled": None}, "readings.1"),
        ({"readings": [0.1, "", 0.2]}, "readings.1"),
        ({"pooled": [-0.1]}, "pooled.0"),
        ({"load": "100 g"}, "standard.0.nominal"),
        ({"readings": None, "indications": [1, 1], "standard": [{"nominal": "1 mg"}]}, "standard.0.correction"),
    ],
)
def test_bad_input_names_its_key(changes, key):
    with pytest.raises(InputError) as error:
        compute(case(TG328A, **changes))
    assert error.value.key == key


E2_200_G = {"nominal": "200 g", "class": "E2"}  # its MPE is 0.3 mg
CORRECTED = {"correction": "0.1 mg", "U": "0.08 mg"}


@pytest.mark.parametrize(
    ("choice", "standards", "u_mg", "noted"),
    [
        (None, [E2_200_G], 0.05, True),
        ("MPE/6", [E2_200_G], 0.05, True),
        ("rectangular", [E2_200_G], 0.173205, False),
        ("rectangular", [E2_200_G | {"U": "0.08 mg"}], 0.173205, False),
        ("rectangular", [E2_200_G | CORRECTED], 0.04, False),
        ("rectangular", [E2_200_G, E2_200_G], 0.346410, False),
        ("rectangular", [E2_200_G, E2_200_G | CORRECTED], 0.213205, False),
    ],
)
def test_a_weight_at_its_nominal_value_counts_its_mpe(choice, standards, u_mg, noted):
    indications = [200_000 * len(standards)] * 6
    result = compute(case(TG328A, readings=None, indications=indications, standard=standards, u_at_nominal=choice))
    assert result["u_standard_mg"] == pytest.approx(u_mg, abs=1e-6)
    assert any("does not cover" in warning for warning in result["warnings"]) is noted


def test_an_earlier_s_is_unknown_until_it_has_a_unit():
    figures = evaluate_tables(case(TG328A, unit=None), RULES).to_json()
    assert [figures[key] for key in ("s_pooled_mg", "u_repeatability_mg", "U_mg")] == [None] * 3
