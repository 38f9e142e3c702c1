"""Comparator calibration, against JJF 1326-2011, simulated readings and GTC."""

import random
import statistics
from decimal import Decimal

import GTC
import pytest

from masslab.calc import InputError
from masslab.calc.evaluation.catalogue import procedure_named
from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.record import Record
from masslab.calc.forms.words import MasslabError
from masslab.calc.procedures.comparator.register import register_update
from support import RULES, case, checks_of, compute

POSITIONS = ("front", "back", "left", "right")
BALANCE = {"max": "200 g", "d": "0.001 mg", "temperature_coefficient": 5e-8}


def calibration(**changes):
    return case("comparator-abba", **changes)


def with_first_load(**changes):
    tables = calibration()
    tables["load"][0] = {key: value for key, value in (tables["load"][0] | changes).items() if value is not None}
    return tables


def passes(name, tables):
    return checks_of(compute(tables))[name]


def proposed(balance, **changes):
    tables = {"procedure": "comparator", "balance": balance, **changes}
    return evaluate_tables(tables, RULES).to_json()["proposed"]


@pytest.mark.parametrize("cycle", ["ABBA", "ABABA", "A1A2A3A4", "A1A2A3"])
@pytest.mark.parametrize("seed", range(5))
def test_linear_drift_cancels(cycle, seed):
    rng = random.Random(seed)
    drift, difference, error, *offsets = (Decimal(rng.randint(-99, 99)) / 1000 for _ in range(7))
    shape = (0, 1, 1, 0) if cycle in ("ABBA", "A1A2A3A4") else (0, 1, 0)

    def read(size, steps=shape):
        return [5 + size * step + drift * moment for moment, step in enumerate(steps)]

    load = {
        "load": "200 g",
        "unit": "mg",
        "repeatability": read(difference, shape * 6 if len(shape) == 4 else (0, *(1, 0) * 6)),
        "eccentricity": dict(zip(POSITIONS, map(read, offsets), strict=True)),
        "partial": [read(Decimal("2.0012") + error)] * 2,
    }
    (found,) = compute(calibration(cycle=cycle, load=[load]))["loads"]
    assert (found["differences_mg"], found["s_mg"]) == ([float(difference)] * 6, 0)
    assert list(found["off_centre_mg"].values()) == [float(offset) for offset in offsets]
    assert found["eccentricity_mg"] == float(abs(max(offsets, key=abs)))
    assert found["partial_error_mg"] == float(error)


@pytest.mark.parametrize("resolution", ["difference", "empty-pan", "single"])
@pytest.mark.parametrize("seed", range(6))
def test_the_budgets_agree_with_gtc(seed, resolution):
    rng = random.Random(seed)
    range_k, coefficient, small = round(rng.uniform(0.1, 1), 2), rng.randint(1, 99) / 1e9, rng.randint(1, 20) / 1000
    differences, nominal_used = [rng.randint(0, 9) / 100 for _ in range(rng.randint(6, 12))], seed % 2
    tables = with_first_load(repeatability=[reading for each in differences for reading in (0, each, each, 0)])
    ranges = {"d": "0.01 mg", "ranges": [{"max": "60 g", "d": "0.002 mg"}], "range_kind": "multi-interval"}
    tables |= {"temperature_range": f"{range_k} K", "resolution": resolution}
    tables["balance"] |= ranges | {"temperature_coefficient": coefficient}
    tables["small_weight"] = {"mass": "2 mg", "mpe" if nominal_used else "U": f"{small} mg"}

    def rounding(d):
        return GTC.ureal(0, GTC.tb.uniform(d / 2))

    warming = GTC.ureal(0, GTC.tb.uniform(range_k / 2)) * coefficient * 100_000
    loaded = rounding(0.01) - (0 if resolution == "single" else rounding(0.01))
    repeated = rounding(0.01) - rounding(0.002) if resolution == "empty-pan" else loaded
    h = {6: 1.3, 7: 1.3, 8: 1.2, 9: 1.2}.get(len(differences), 1)
    off_centre = GTC.ureal(0, h * GTC.ta.standard_deviation(differences)) + warming + loaded
    partial = off_centre - GTC.ureal(2, GTC.tb.uniform(small) if nominal_used else small / 2)
    found = compute(tables)["loads"][0]
    expected = [2 * each.u for each in (warming + repeated, off_centre, partial)]
    assert [found[f"U_{item}_mg"] for item in "RES"] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(("n", "h"), [(2, 7.0), (3, 2.3), (4, 1.7), (5, 1.4), (6, 1.3), (9, 1.2), (10, 1)])
def test_few_cycles_compute_with_their_safety_factor(n, h):
    differences = [i / 1000 for i in range(n)]
    result = compute(with_first_load(repeatability=[reading for each in differences for reading in (0, each, each, 0)]))
    assert result["loads"][0]["repeatability_mg"] == pytest.approx(h * statistics.stdev(differences))
    assert checks_of(result)["cycles"] is (n >= 6)


def test_a_whole_calibration_fails_no_check():
    assert False not in checks_of(compute(calibration())).values()


def test_the_worked_example_computes_and_names_what_it_lacks():
    result = compute(case("comparator-worked-example"))
    failed = {check["name"]: check["clause"][14:] for check in result["checks"] if check["passed"] is False}
    assert failed == {"test-loads": "3.1.7", "eccentricity": "7.2.4", "small-weight": "7.2.5"}
    assert result["loads"][0]["U_E_mg"] is None


@pytest.mark.parametrize(
    ("changes", "null"),
    [
        ({"temperature_range": None}, "U_R_mg"),
        ({"balance": {"max": "200 g", "d": "0.001 mg"}}, "U_E_mg"),
        ({"balance": {"temperature_coefficient": 0}}, "U_R_mg"),
        ({"small_weight": {"mass": "2 mg"}}, "U_S_mg"),
    ],
)
def test_a_missing_input_leaves_u_null_and_fails_a_check(changes, null):
    result = compute(calibration(**changes))
    assert result["loads"][0][null] is None and checks_of(result)["uncertainty"] is False


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"repeatability": [0, 1, 1, 0, 0, 1]}, "100 g, Repeatability, cycle 2, which is incomplete"),
        ({"partial": [[0, 2, 2, 0], [0, 2, 2]]}, "Partial indication error, cycle 2, which is incomplete"),
        ({"partial": [[0, 2, 2, 0, 0]]}, "cycle 1 has more than its 4 readings"),
        ({"eccentricity": {"back": [0, 1]}}, "back, cycle 1, which is incomplete"),
        ({"unit": None}, "unit: missing"),
        ({"load": None}, "load.0.load: missing"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        compute(with_first_load(**changes))


def test_a_chain_that_ends_on_b_is_incomplete():
    tables = case("comparator-ababa")
    tables["load"][0]["repeatability"].pop()
    with pytest.raises(InputError, match="cycle 6, which is incomplete"):
        compute(tables)


def test_eccentricity_may_be_read_once_at_each_side_beside_abba():
    tables = calibration()
    for load in tables["load"]:
        load["eccentricity"] = {"front": [0, 3, 2], "back": [0, -5, 0], "left": [0, 0, 0], "right": [1, 1, 1]}
    found = compute(tables)["loads"][0]
    assert (found["eccentricity_mg"], found["eccentricity_position"]) == (5, "back")


@pytest.mark.parametrize(("mounting", "excused"), [("hanging", True), ("fixed", False)])
def test_eccentricity_may_be_omitted_only_for_the_safety_of_the_pan(mounting, excused):
    tables = with_first_load(eccentricity=None) | {"balance": BALANCE | {"pan_mounting": mounting}}
    assert passes("eccentricity", tables) is False
    assert passes("eccentricity", tables | {"eccentricity_omitted": "it would tip"}) is excused


def test_a_rejected_cycle_names_its_series():
    rejection = {"series": "load.1.partial", "cycle": 2, "reason": "draught"}
    changes = compute(calibration(rejected=[rejection]))["loads"][1]["partial_changes_mg"]
    assert changes == pytest.approx([2.0065, 2.0125])
    with pytest.raises(InputError, match=r"rejected\.0\.series"):
        compute(calibration(rejected=[rejection | {"series": "load.2.partial"}]))


@pytest.mark.parametrize(
    ("d", "mass", "fits"),
    [
        ("0.001 mg", "0.5 mg", False),
        ("0.001 mg", "0.9991 mg", True),
        ("0.001 mg", "5.003 mg", True),
        ("0.001 mg", "5.1 mg", False),
        ("0.5 ug", "1.001 mg", True),
        ("0.5 ug", "2 mg", False),
    ],
)
def test_size_of_the_small_weight(d, mass, fits):
    assert passes("small-weight", calibration(balance=BALANCE | {"d": d}, small_weight={"mass": mass})) is fits


def test_each_range_has_its_d_and_may_have_its_own_small_weight():
    tables = calibration(balance=BALANCE | {"d": "0.01 mg", "ranges": [{"max": "100 g", "d": "0.001 mg"}]})
    assert [load["d_mg"] for load in compute(tables)["loads"]] == [0.001, 0.01]
    assert passes("small-weight", tables) is False
    tables["load"][1]["small_weight"] = {"mass": "20 mg"}
    assert passes("small-weight", tables) is True


@pytest.mark.parametrize(("half", "fits"), [("75 g", True), ("50 g", False), ("200 g", False)])
def test_one_load_is_near_half_of_max(half, fits):
    assert passes("test-loads", with_first_load(load=half)) is fits


@pytest.mark.parametrize(
    ("balance", "loads_g"),
    [
        ({"max": "220 g"}, [100, 200]),
        ({"max": "6.1 g"}, [2, 5]),
        ({"max": "410 g"}, [100, 200]),
        ({"max": "26.1 kg"}, [10_000, 20_000]),
        ({"max": "41 kg"}, [20_000, 40_000]),
        ({"max": "1109 g", "counterweights": ["300 g", "600 g", "1100 g"]}, [600, 1100]),
    ],
)
def test_proposed_loads(balance, loads_g):
    assert proposed(balance)["loads_mg"] == [1000 * load for load in loads_g]


@pytest.mark.parametrize(("d", "mass_mg"), [("0.1 ug", 1), ("1 ug", 2), ("0.05 mg", 100), ("0.1 g", 200_000)])
def test_proposed_small_weight(d, mass_mg):
    assert proposed({"max": "50 kg", "d": d})["small_weights_mg"] == [mass_mg] * 2


@pytest.mark.parametrize(
    ("intervals", "at", "below"),
    [(500_000, "E1", "E2"), (100_000, "E2", "F1"), (50_000, "F1", "F2"), (10_000, "F2", "M1")],
)
def test_class_of_the_standards(intervals, at, below):
    assert [proposed({"max": f"{n} mg", "d": "1 mg"})["class"] for n in (intervals, intervals - 1)] == [at, below]
    balance = {"max": f"{intervals} mg", "d": "1 mg"}
    results = [passes("class", calibration(balance=balance, standard=[{"class": name}])) for name in (at, below)]
    assert results == [True, False]


@pytest.mark.parametrize(
    ("max_load", "soak", "hours"),
    [
        ("10 kg", {}, 16.5),
        ("1 kg", {"temperature_difference": "5 K", "uncertainty": 2}, 2.75),
        ("1 kg", {"temperature_difference": "5.1 K", "uncertainty": 4}, 3.75),
        ("500 g", {"temperature_difference": "20 K", "uncertainty": 20}, 1.2),
        ("5 g", {"temperature_difference": "0 K", "uncertainty": 20}, 0.35),
    ],
)
def test_soak_time_of_table_3(max_load, soak, hours):
    assert proposed({"max": max_load}, soak=soak)["soak_h"] == hours


COARSE = {"balance": BALANCE | {"d": "1 mg"}}


@pytest.mark.parametrize(
    ("name", "within", "beyond", "others"),
    [
        ("temperature", {"air": {"temperature": "18 °C"}}, {"air": {"temperature": "17.9 °C"}}, {}),
        ("temperature", {"air": {"temperature": "23 °C"}}, {"air": {"temperature": ["23 °C", "23.1 °C"]}}, {}),
        ("humidity", {"air": {"humidity": ["30 %", "70 %"]}}, {"air": {"humidity": ["29 %", "50 %"]}}, {}),
        ("temperature-change", {"temperature_range": "1 K"}, {"temperature_range": "1.01 K"}, {}),
        ("temperature-change", {"temperature_range": "2 K"}, {"temperature_range": "2.01 K"}, COARSE),
        ("humidity-change", {"humidity_range": "10 %"}, {"humidity_range": "11 %"}, {}),
        ("humidity-change", {"humidity_range": "15 %"}, {"humidity_range": "16 %"}, COARSE),
        ("powered", {"preparation": {"powered": "24 h"}}, {"preparation": {"powered": "23 h"}}, {}),
        (
            "powered",
            {"preparation": {"powered": "48 h", "moved": True}},
            {"preparation": {"powered": "47 h", "moved": True}},
            {},
        ),
        ("switched-on", {"preparation": {"switched_on": "30 min"}}, {"preparation": {"switched_on": "0 min"}}, {}),
        ("level", {"preparation": {"level": True}}, {"preparation": {"level": False}}, {}),
        ("soak", {"soak": {"time": "2.5 h"}}, {"soak": {"time": "149 min"}}, {}),
        ("standard-valid", {"date": "2026-03-05"}, {"date": "2026-03-06"}, {"standard": [{"due": "2026-03-05"}]}),
    ],
)
def test_conditions_on_both_sides_of_their_limits(name, within, beyond, others):
    assert [passes(name, calibration(**changes, **others)) for changes in (within, beyond)] == [True, False]


def test_a_coarse_comparator_needs_no_particular_temperature():
    assert "temperature" not in checks_of(compute(calibration(**COARSE)))


def test_the_temperature_range_is_at_least_the_change_read():
    air = {"temperature": ["20.0 °C", "20.5 °C"]}
    assert compute(calibration(air=air, temperature_range=None))["temperature_range_k"] == 0.5
    with pytest.raises(InputError, match="temperature_range"):
        compute(calibration(air=air))


@pytest.mark.parametrize("resolution", ["difference", "empty-pan", "single"])
@pytest.mark.parametrize("accuracy", [{"U": "0.003 mg"}, {"mpe": "0.006 mg"}])
def test_each_row_of_a_budget_multiplies_out_to_its_u(resolution, accuracy):
    result = compute(calibration(resolution=resolution, small_weight={"mass": "2 mg", **accuracy}))
    terms = [term for budget in result["budgets"] for term in budget["terms"]]
    assert {term["name"] for term in terms} == {"repeatability", "temperature", "resolution", "small-weight"}
    for term in terms:
        assert term["contribution"] == pytest.approx(term["sensitivity"] * term["value"] / term["divisor"], rel=1e-12)


def named(**changes):
    return evaluate_tables(calibration(balance=BALANCE | {"name": "Bench 1", "serial": "77"}, **changes), RULES)


def balance_entry(record_id="B1", **values):
    record = Record(record_id, "balance", "2026-03-05T09:00:00+08:00", "Tester A", ())
    return Worksheet("balance", procedure_named("balance").schema, {"name": "Bench 1"} | values, RULES, record)


@pytest.mark.parametrize("serial", [{}, {"serial": "77"}])
def test_a_calibration_updates_its_balance_with_the_worst_figures(serial):
    entry = balance_entry(**serial)
    update = register_update(named(), [balance_entry(name="Bench 2"), entry])
    assert update.entry is entry and not update.new_entry_values
    general = {key: value for key, value in update.values.items() if not key.startswith("known_s.")}
    assert general == {
        "temperature_coefficient": "0.00000005",
        "repeatability": "0.00514 mg",
        "dof": "",
        "repeatability_cycle": "ABBA",
        "eccentricity_difference": "0.0275 mg",
    }


def test_ten_cycles_give_the_register_their_degrees_of_freedom():
    tables = case("comparator-worked-example")
    tables["balance"]["name"] = "Bench 1"
    assert register_update(evaluate_tables(tables, RULES), []).values["dof"] == "9"


def test_another_serial_number_makes_a_new_entry():
    update = register_update(named(simulated=True), [balance_entry(serial="78")])
    assert update.entry is None
    assert [update.values[name] for name in ("name", "serial", "max")] == ["Bench 1", "77", "200 g"]
    assert update.new_entry_values == {"unit": calibration()["load"][0]["unit"], "simulated": "true"}


def test_of_two_balances_of_one_name_the_picked_one_is_updated():
    evaluation = evaluate_tables(calibration(balance=BALANCE | {"name": "Bench 1", "ref": "B2"}), RULES)
    picked = balance_entry("B2")
    assert register_update(evaluation, [balance_entry("B1"), picked]).entry is picked


def test_what_the_register_refuses():
    with pytest.raises(MasslabError, match="must be complete"):
        register_update(named(load=None), [])
    with pytest.raises(MasslabError, match="missing: Comparator"):
        register_update(evaluate_tables(calibration(balance=BALANCE), RULES), [])
    with pytest.raises(MasslabError, match="cannot update a real balance"):
        register_update(named(simulated=True), [balance_entry()])
    assert register_update(named(simulated=True), [balance_entry(simulated="true")]).entry


def test_a_loads_own_small_weight_may_be_a_nominal_value_with_its_mpe():
    first, second = compute(with_first_load(small_weight={"nominal": "2 mg", "mpe": "0.006 mg"}))["loads"]
    assert (first["small_weight_mg"], second["small_weight_mg"]) == (2, 2.0012)
    assert first["partial_error_mg"] == pytest.approx((2.0065 + 2.0095 + 2.0135) / 3 - 2)


@pytest.mark.parametrize("own", [{"nominal": "2 mg"}, {"mpe": "0.006 mg"}, {"nominal": "2 mg", "U": "0.001 mg"}])
def test_an_own_small_weight_that_cannot_be_used_is_doubted(own):
    result = compute(with_first_load(small_weight=own))
    assert result["loads"][0]["small_weight_mg"] == 2.0012
    assert any(warning.startswith("load.0.small_weight.mass: not used") for warning in result["warnings"])


@pytest.mark.parametrize(("d", "doubted"), [(None, True), ("0.1 mg", False)])
def test_a_cycle_is_far_from_the_others_by_its_own_loads_d(d, doubted):
    readings = ["0.0", "0.1", "0.1", "0.0"] * 5 + ["0.0", "0.2", "0.2", "0.0"]
    warnings = compute(with_first_load(d=d, repeatability=readings))["warnings"]
    assert any("far from the others" in warning for warning in warnings) is doubted
