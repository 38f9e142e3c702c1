"""Each weighing is written out again as a measurement model, and GTC propagates it."""

import math
import random

import pytest
from GTC import multiple_ureal, reporting, set_correlation, type_a, type_b, ureal

from support import case, compute

TABLES = {
    "double-substitution": {1: 0.5, 0: -0.5, 2: 0.5, 3: -0.5},
    "double-transposition": {0: 0.25, 1: -0.25, 3: 0.25, 2: -0.25},
    "single-substitution": {1: 1, 0: -1},
    "single-transposition": {0: 0.5, 1: -0.5},
    "continuous-substitution": {1: 1, 0: -1},
}


def number(text):
    return float(text.split()[0])


def made_up_weighing(draw, procedure):
    def some(low, high, unit):
        return f"{draw.uniform(low, high):.6f} {unit}"

    def weight(grams):
        volume = some(grams / 8.4, grams / 7.8, "cm3")
        return {"nominal": f"{grams} g", "volume": volume, "u_volume": some(0.001, 0.02, "cm3")}

    parts = [100] if procedure.startswith("continuous") else draw.choice(([100], [50, 50], [50, 20, 20, 10]))
    standards = [
        weight(grams)
        | {"correction": some(-1, 1, "mg"), "U": some(0.06, 0.2, "mg"), "k": draw.choice((2, 2.2))}
        | {"history": [some(0, 0.1, "mg") for _ in range(3)]}
        for grams in parts
    ]
    if len(parts) == 1 and draw.random() < 0.6:
        standards[0]["calibration_air_density"] = some(1.0, 1.25, "mg/cm3")
    points = [round(draw.uniform(45, 55), 1) for _ in TABLES[procedure]]
    if len(points) == 4:  # with no residual, so that the known s stands
        points[3] = round(points[0] - 3 * points[1] + 3 * points[2], 1)
    balance = {"d": "0.01 mg", "repeatability": some(0.01, 0.3, "mg"), "eccentricity_difference": some(0, 0.05, "mg")}
    return {
        "procedure": procedure,
        "basis": draw.choice(("vacuum", "conventional")),
        "sensitivity_weight": "2 mg",
        "u_sensitivity_weight": some(0.001, 0.01, "mg"),
        "readings": [*points, round(points[-1] + draw.choice((-20, 20)), 1)],
        "air": {"density": some(0.95, 1.3, "mg/cm3"), "u_density": some(0.0005, 0.01, "mg/cm3")},
        "balance": balance | {"dof": draw.randint(3, 30)},
        "test": [weight(100)],
        "standard": standards,
    }


def model(sheet):
    """The correction, and the uncertainty of the one term that has finite degrees of freedom."""
    balance, points, factors = sheet["balance"], sheet["readings"], TABLES[sheet["procedure"]]
    offset = 1.2 if sheet["basis"] == "conventional" else 0
    air = ureal(*map(number, sheet["air"].values())) - offset
    s = number(balance["repeatability"])
    division = ureal(2, number(sheet["u_sensitivity_weight"])) / (ureal(1, s / 2) * (points[-1] - points[-2]))
    process = ureal(0, s / math.sqrt(len(factors) / 2), balance["dof"])
    total = sum(factor * points[row] for row, factor in factors.items()) * division + process
    total += ureal(0, type_b.uniform(0.005)) - ureal(0, type_b.uniform(0.005))
    total += ureal(0, number(balance["eccentricity_difference"]) / 2)
    total += ureal(*(number(sheet["test"][0][key]) for key in ("volume", "u_volume"))) * air
    common_mass, common_volume = ureal(0, 1), ureal(0, 1)  # standards weighed together are fully correlated
    for standard in sheet["standard"]:
        history = list(map(number, standard["history"]))
        u = math.hypot(number(standard["U"]) / standard["k"], type_b.uniform((max(history) - min(history)) / 2))
        volume_error = number(standard["u_volume"]) * common_volume
        then = number(standard["calibration_air_density"]) - offset if "calibration_air_density" in standard else 0
        inherited = then * volume_error  # its own calibration corrected for buoyancy with the same volume
        own = math.sqrt(u**2 - (then * number(standard["u_volume"])) ** 2) * common_mass
        total += number(standard["correction"]) + own + inherited - (number(standard["volume"]) + volume_error) * air
    return total, process.u


@pytest.mark.parametrize("procedure", TABLES)
def test_tables_4_to_8(procedure):
    draw, factors = random.Random(procedure), set()
    for _ in range(40):
        sheet = made_up_weighing(draw, procedure)
        result, (expected, u_process) = compute(sheet), model(sheet)
        k = reporting.k_factor(expected.df, 95.45) if u_process > expected.u / 2 else 2
        found = result["results"][0]
        assert (found["correction_mg"], found["u_mg"]) == pytest.approx((expected.x, expected.u), rel=1e-9)
        assert result["budgets"][0]["dof"] == pytest.approx(expected.df, rel=1e-8)
        assert found["U_mg"] == pytest.approx(k * expected.u, rel=1e-6)
        factors.add(k == 2)
    assert factors == {True, False}


def test_a_conventional_certificate_on_a_vacuum_record_brings_its_volume_along():
    sheet = made_up_weighing(random.Random(3), "continuous-substitution") | {"basis": "vacuum"}
    standard = sheet["standard"][0] | {"basis": "conventional", "calibration_air_density": "1.1 mg/cm3"}
    volume = ureal(number(standard["volume"]), number(standard["u_volume"]))
    inherited = 0.99985 * (1.1 - 1.2) * volume
    in_all = inherited + 1.2 * volume - number(sheet["air"]["density"]) * volume
    term = compute(sheet | {"standard": [standard]})["budgets"][0]["terms"][-1]
    assert (-1 if term["subtracts"] else 1) * term["contribution"] ** 2 == pytest.approx(in_all.v - inherited.v)


def test_the_volume_cannot_take_back_more_than_the_certificate_holds():
    sheet = made_up_weighing(random.Random(4), "continuous-substitution") | {"basis": "vacuum"}
    sheet["air"]["density"] = "1.2 mg/cm3"
    sheet["standard"][0] |= {"U": "0.02 mg", "k": 2, "u_volume": "0.5 cm3", "calibration_air_density": "1.2 mg/cm3"}
    term = compute(sheet)["budgets"][0]["terms"][-1]
    assert (term["subtracts"], term["contribution"]) == (True, pytest.approx(0.01))


@pytest.mark.parametrize(
    ("table", "key", "named"),
    [
        ("balance", "d", "the balance's d"),
        ("balance", "repeatability", "the balance's known s"),
        ("air", "u_density", "u of air density"),
        ("standard", "U", "U or class of the standard"),
        ("standard", "history", "the standard's history or instability"),
        ("standard", "u_volume", "u of the standard's volume"),
        ("test", "u_volume", "u of the test weight's volume"),
    ],
)
def test_a_missing_input_is_named_and_never_zero(table, key, named):
    for seed in range(4):  # single standards and groups
        sheet = made_up_weighing(random.Random(seed), "single-substitution")
        del (sheet[table][-1] if table in ("standard", "test") else sheet[table])[key]
        result = compute(sheet)
        assert result["results"][0]["U_mg"] is None
        assert named in result["budgets"][0]["missing"]


def test_a_standard_known_by_class_alone_is_rectangular_over_its_mpe():
    standard = {"nominal": "100 g", "class": "E2", "density": "8 g/cm3"}
    term = compute(case("monte-carlo-jcgm101", rules="oiml-r111", standard=[standard]))["budgets"][0]["terms"][0]
    assert term["contribution"] == pytest.approx(type_b.uniform(0.16))


def made_up_component(draw, name):
    kind = draw.choice(("normal", "rectangular", "triangular", "u-shaped", "readings"))
    c, value = round(draw.uniform(-3, 3), 2), round(draw.uniform(0.1, 5), 3)
    component = {"name": name, "sensitivity": c}
    if kind == "readings":
        readings = [round(draw.gauss(10, value), 3) for _ in range(draw.randint(2, 9))]
        return component | {"readings": readings}, c * type_a.estimate(readings)
    component |= {"distribution": kind, "value": value}
    if kind == "normal":
        k, n, dof = draw.choice((1, 2, 2.58)), draw.randint(1, 6), draw.randint(2, 50)
        return component | {"k": k, "n": n, "dof": dof}, c * ureal(0, value / k / math.sqrt(n), dof)
    shape = {"rectangular": type_b.uniform, "triangular": type_b.triangular, "u-shaped": type_b.u_shaped}[kind]
    return component, c * ureal(0, shape(value))


def test_general_budget_with_correlations_and_degrees_of_freedom():
    draw = random.Random(5)
    for _ in range(70):
        components, parts = zip(*(made_up_component(draw, f"x{i}") for i in range(draw.randint(1, 5))), strict=True)
        us, cs = ([round(draw.uniform(low, 2), 2) for _ in "ab"] for low in (0.1, -2))
        pair, r = [ureal(0, u, independent=False) for u in us], draw.randint(-100, 100) / 100
        set_correlation(r, *pair)
        linked = [{"name": name, "value": u, "sensitivity": c} for name, u, c in zip("ab", us, cs, strict=True)]
        sheet = {"procedure": "budget", "unit": "g", "component": [*linked, *components]}
        result = compute(sheet | {"correlation": [{"first": "a", "second": 2, "r": r}]})
        expected = sum(parts) + cs[0] * pair[0] + cs[1] * pair[1]
        large = any(math.isfinite(part.df) and part.u > expected.u / 2 for part in parts)
        assert result["u_c"] == pytest.approx(expected.u)
        assert (result["dof"] or math.inf) == pytest.approx(expected.df)
        assert result["k"] == pytest.approx(reporting.k_factor(expected.df, 95.45) if large else 2)


def test_correlated_sources_from_one_sample_keep_its_degrees_of_freedom():
    first, second = multiple_ureal([0, 0], [3, 2], 4)
    set_correlation(0.6, first, second)
    expected = first + second + ureal(0, 2, 9)
    components = [{"name": name, "value": u, "dof": dof} for name, u, dof in (("a", 3, 4), ("b", 2, 4), ("c", 2, 9))]
    correlation = [{"first": "a", "second": "b", "r": 0.6}]
    result = compute({"procedure": "budget", "unit": "g", "component": components, "correlation": correlation})
    assert (result["u_c"], result["dof"]) == pytest.approx((expected.u, expected.df))
