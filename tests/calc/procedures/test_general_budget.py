import pytest
from scipy import stats

from masslab.calc import InputError
from support import compute


def budget(*components, **more):
    named = [{"name": "abcd"[i], **component} for i, component in enumerate(components)]
    return compute({"procedure": "budget", "unit": "mg", "component": named, **more})


def linked(*triples):
    return [{"first": first, "second": second, "r": r} for first, second, r in triples]


@pytest.mark.parametrize(("other", "student"), [(1.73, True), (1.74, False)])
def test_students_t_applies_once_a_finite_term_exceeds_half_of_u_c(other, student):
    result = budget({"value": 1, "dof": 3}, {"value": other})  # 1 is half of u_c when the other is √3
    assert result["k"] == pytest.approx(stats.t.ppf(0.97725, 3 * (1 + other**2) ** 2) if student else 2)


def test_a_fixed_k_and_the_labs_rounding_are_kept():
    assert budget({"value": 1.04, "dof": 2}, coverage_factor=3)["U_stated"] == "3.2"
    assert budget({"value": 1.04}, coverage_factor=3, uncertainty_rounding="half-even")["U_stated"] == "3.1"


def test_fully_correlated_sources_add_or_cancel():
    assert budget({"value": 3}, {"value": 4}, correlation=linked((1, 2, 1)))["u_c"] == pytest.approx(7)
    assert budget({"value": 0.3}, {"value": 0.1, "sensitivity": -3}, correlation=linked((1, 2, 1)))["U"] == 0


def test_correlations_on_the_edge_of_the_possible_are_accepted():
    edge = linked((1, 2, -0.5), (1, 3, -0.5), (2, 3, -0.5))
    assert budget({"value": 1}, {"value": 1}, {"value": 2}, correlation=edge)["u_c"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("components", "correlation", "key", "cause"),
    [
        ([], [], "component.0.name", "missing"),
        ([{}], [], "component.0.value", "missing"),
        ([{"name": "", "value": 1}], [], "component.0.name", "missing"),
        ([{"value": -1}], [], "component.0.value", "range"),
        ([{"value": 1e99}], [], "component.0.value", "range"),
        ([{"value": 1, "distribution": "bell"}], [], "component.0.distribution", "not one of"),
        ([{"value": 1, "distribution": "rectangular", "k": 2}], [], "component.0.k", "does not apply"),
        ([{"value": 1, "readings": [1, 2]}], [], "component.0.value", "does not apply"),
        ([{"readings": [1]}], [], "component.0.readings.1", "missing"),
        ([{"value": 1, "unit": "K"}], [], "component.0.sensitivity", "missing"),
        ([{"value": 1}] * 2, [(1, "z", 0.5)], "correlation.0.second", "not the number or name"),
        ([{"value": 1}] * 2, [(1, "a", 0.5)], "correlation.0.second", "two different"),
        ([{"value": 1}] * 2, [(1, 2, 0.5), (2, 1, 0.4)], "correlation.1.second", "twice"),
        ([{"value": 1}] * 2, [(1, 2, 1.01)], "correlation.0.r", "range"),
        ([{"value": 1}] * 3, [(1, 2, 1), (2, 3, 1)], "correlation.1.r", "together"),
        ([{"value": 1}] * 3, [(1, 2, -0.5), (1, 3, -0.5), (2, 3, -0.51)], "correlation.2.r", "together"),
    ],
)
def test_bad_input_names_its_key_and_cause(components, correlation, key, cause):
    with pytest.raises(InputError, match=cause) as error:
        budget(*components, correlation=linked(*correlation))
    assert error.value.key == key
