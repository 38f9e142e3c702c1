import math

import pytest
from scipy import stats

from masslab.calc import InputError
from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.forms.words import MasslabError
from masslab.calc.parts.compute.monte_carlo import simulate
from masslab.calc.parts.compute.outcome import model_of
from support import RULES, case, compute

JCGM = "monte-carlo-jcgm101"


def weighing(sheet, trials=200_000):
    result = evaluate_tables(sheet, RULES).result
    return simulate(result.budgets[0], model_of(result.weighing, result.outcomes[0]), trials=trials)


def general(*components, **more):
    sheet = {"procedure": "budget", "unit": "g", "component": [{"name": "x", **each} for each in components], **more}
    return simulate(evaluate_tables(sheet, RULES).result.budgets[0], trials=400_000)


def test_jcgm_101_example_9_3():
    run = weighing(case(JCGM), 1_000_000)
    assert run.budget.u_c == pytest.approx(0.0539, abs=5e-5)
    assert run.u == pytest.approx(0.0755, abs=2e-4)
    assert run.finding == "too-small"
    assert run == weighing(case(JCGM), 1_000_000)  # seeded


def test_a_density_is_sampled_rather_than_a_volume():
    sheet = case(JCGM, air={"density": "0.9 mg/cm3", "u_density": "0 mg/cm3"})
    sheet["test"][0]["density_half_width"] = "4000 kg/m3"
    mean_volume_cm3 = 100 * math.log(12 / 4) / 8
    assert weighing(sheet).mean == pytest.approx((mean_volume_cm3 - 12.5) * (0.9 - 1.2), abs=0.01)


@pytest.mark.parametrize("basis", ["vacuum", "conventional"])
@pytest.mark.parametrize("certified", ["vacuum", "conventional"])
def test_a_nearly_linear_weighing_confirms_its_budget(basis, certified):
    sheet = case("table4", basis=basis, u_sensitivity_weight="0.05 mg")
    sheet["balance"] = {"d": "0.01 mg", "repeatability": "0.01 mg", "eccentricity_difference": "0.01 mg"}
    sheet["air"]["u_density"] = "0.002 mg/cm3"
    sheet["test"][0]["u_volume"] = "0.005 cm3"
    sheet["standard"][0] |= {"U": "0.06 mg", "history": ["0 mg", "0.02 mg"], "u_volume": "0.02 cm3"}
    sheet["standard"][0] |= {"calibration_air_density": "1.18 mg/cm3", "basis": certified}
    run = weighing(sheet)
    assert (run.u, run.finding) == (pytest.approx(run.budget.u_c, rel=0.01), "confirmed")


@pytest.mark.parametrize(
    ("component", "law", "finding"),
    [
        ({"distribution": "normal"}, stats.norm(), "confirmed"),
        ({"distribution": "rectangular"}, stats.uniform(-1, 2), "ample"),
        ({"distribution": "triangular"}, stats.triang(0.5, -1, 2), "confirmed"),
        ({"distribution": "u-shaped"}, stats.arcsine(-1, 2), "ample"),
        ({"dof": 8}, stats.t(8), "confirmed"),
    ],
)
def test_each_distribution_has_scipys_spread_and_interval(component, law, finding):
    run = general({"value": 1, **component})
    assert (run.u, run.low, run.high) == pytest.approx((law.std(), *law.interval(0.9545)), rel=0.01)
    assert run.finding == finding


def test_a_fixed_k_of_2_is_too_small_for_few_readings():
    run = general({"readings": [1, 2, 3]}, coverage_factor=2)
    assert (run.finding, run.u) == ("too-small", None)  # t with two degrees of freedom has no variance


def test_correlated_sources_are_sampled_together():
    run = general({"value": 3}, {"value": 4, "sensitivity": -1}, correlation=[{"first": 1, "second": 2, "r": 0.5}])
    assert run.u == pytest.approx(math.sqrt(9 + 16 - 12), rel=0.01)


def test_an_input_that_only_the_full_model_needs_is_named():
    sheet = case(JCGM)
    del sheet["test"][0]["density_half_width"]
    assert compute(sheet)["results"][0]["U_mg"] is not None
    with pytest.raises(MasslabError, match="u of the test weight's volume"):
        weighing(sheet)


@pytest.mark.parametrize(
    ("table", "values", "cause"),
    [
        ("test", {"u_density": "0.1 g/cm3"}, "not both"),
        ("test", {"density_half_width": "8 g/cm3"}, "could be zero"),
        ("air", {"u_density": "0.1 mg/cm3"}, "not both"),
    ],
)
def test_contradictory_spreads_are_refused(table, values, cause):
    sheet = case(JCGM)
    (sheet["air"] if table == "air" else sheet["test"][0]).update(values)
    with pytest.raises(InputError, match=cause):
        compute(sheet)
