"""Tables 4 to 8 against a beam simulated from true masses."""

import itertools
import random

import pytest

from masslab.calc import InputError
from support import case, checks_of, compute
from support.physics import AIR, Body, indication_g, pointer, swings

PANS = {
    "double-substitution": ["TB", "TA", "TA", "TB", "TB"],
    "double-transposition": ["BA", "AB", "AB", "BA", "BA"],
    "single-substitution": ["TB", "TA", "TA"],
    "single-transposition": ["BA", "AB", "AB"],
}
R_MG = 2.003


def body(chance, nominal_mg):
    return Body(nominal_mg, chance.uniform(-1, 1), round(nominal_mg / chance.uniform(7800, 8400), 6))


def listed(bodies, basis=None):
    weights = [{"nominal": f"{b.nominal_mg} mg", "volume": f"{b.volume_cm3} cm3"} for b in bodies]
    return (
        [w | {"correction": f"{b.correction(basis):.9f} mg"} for w, b in zip(weights, bodies, strict=True)]
        if basis
        else weights
    )


def sheet(procedure, basis, tests, standards, readings):
    air = {"density": f"{AIR} mg/cm3"}
    tables = {"procedure": procedure, "basis": basis, "sensitivity_weight": f"{R_MG} mg", "air": air}
    return tables | {"readings": readings, "test": listed(tests), "standard": listed(standards, basis)}


def rows(loads, small, division_mg, count, drift=0.0):
    """`loads` are the left and right pans' in mg, and `small` the small weights by (row, pan)."""
    steel = 1 - AIR / 8000
    found = []
    for row, (left, right) in enumerate(loads):
        added = {pan: small.get((row, pan), 0) for pan in ("left", "right")}
        right += steel * (added["right"] + R_MG * (row == len(loads) - 1))
        rest = pointer(left + steel * added["left"], right, division_mg) + drift * min(row, len(loads) - 2)
        found.append(
            {"l": [round(x, 6) for x in swings(rest, count)]} | {pan: f"{mg} mg" for pan, mg in added.items() if mg}
        )
    return found


@pytest.mark.parametrize("procedure", PANS)
@pytest.mark.parametrize("direction", [1, -1])
def test_the_true_mass_is_recovered_wherever_a_small_weight_goes(procedure, direction):
    chance = random.Random(f"{procedure}{direction}")
    places = list(itertools.product(range(len(PANS[procedure])), ("left", "right")))
    for chosen in [[], *([place] for place in places), *(chance.sample(places, 4) for _ in range(12))]:
        basis, count = chance.choice(["vacuum", "conventional"]), chance.randint(1, 4)
        tests = [body(chance, mg) for mg in chance.choice([[100e3], [50e3, 20e3, 20e3, 10e3]])]
        standards = [body(chance, mg) for mg in chance.choice([[100e3], [50e3, 50e3]])]
        on = {"A": sum(b.weighs() for b in tests), "B": sum(b.weighs() for b in standards)}
        on["T"] = on["B"] + chance.uniform(-1, 1)
        small = {place: chance.choice([0.5, 1.1, 5]) for place in chosen}
        drift = 0.2 if procedure.startswith("double") else 0  # which only the double methods cancel
        division = direction * chance.uniform(0.05, 0.2)
        readings = rows([(on[left], on[right]) for left, right in PANS[procedure]], small, division, count, drift)
        result = compute(sheet(procedure, basis, tests, standards, readings))
        # The forms take the balance's difference as a mass, which is good to 1.5 parts in 10 000 of it.
        for each in ("vacuum", "conventional"):
            true_mg = sum(b.correction(each) for b in tests)
            assert result["results"][0][f"{each}_correction_mg"] == pytest.approx(true_mg, abs=1e-3)
        assert result["division_mg"] == pytest.approx(abs(division), rel=3e-4)
        assert result["scale_sign"] == direction


@pytest.mark.parametrize("pairs", [1, 2, 7, 12])
@pytest.mark.parametrize("direction", [1, -1])
def test_continuous_substitution_recovers_every_pair(pairs, direction):
    chance = random.Random(pairs * direction)
    nominals = [chance.choice([1e3, 2e3, 20e3, 50e3]) for _ in range(pairs)]
    tests, standards = ([body(chance, mg) for mg in nominals] for _ in "AB")
    on_pan = [sum(b.weighs() for b in (*tests[:i], *standards[i:])) for i in (*range(pairs + 1), pairs)]
    small = {(row, chance.choice(["left", "right"])): chance.choice([0, 0.5, 1]) for row in range(pairs + 2)}
    readings = rows([(on_pan[0], mg) for mg in on_pan], small, 0.1 * direction, 3)
    results = compute(sheet("continuous-substitution", "conventional", tests, standards, readings))["results"]
    assert [r["correction_mg"] for r in results] == pytest.approx(
        [b.correction("conventional") for b in tests], abs=1e-3
    )


@pytest.mark.parametrize("span", [None, 1.0, 1.01])
def test_an_electronic_balance_needs_no_r_but_is_corrected_by_it(span):
    a, b = Body.conventional(200e3, 0.4), Body.conventional(200e3, -0.1, 8000)
    loads = [b.weighs(), a.weighs()] + ([a.weighs() + R_MG * (1 - AIR / 8000)] if span else [])
    readings = [indication_g(mg * (span or 1)) for mg in loads]
    result = compute(sheet("single-substitution", "conventional", [a], [b], readings) | {"unit": "g"})
    assert result["results"][0]["correction_mg"] == pytest.approx(0.4, abs=1e-4)


def test_a_standard_known_on_the_other_basis_is_converted_through_its_volume():
    a, b = Body.conventional(200e3, 0.4), Body.conventional(200e3, -0.1, 8400)
    tables = sheet("single-substitution", "vacuum", [a], [b], [indication_g(x.weighs()) for x in (b, a)])
    tables["standard"][0] |= {"correction": "-0.1 mg", "basis": "conventional"}
    assert compute(tables | {"unit": "g"})["results"][0]["correction_mg"] == pytest.approx(
        a.correction("vacuum"), abs=1e-3
    )


@pytest.mark.parametrize(
    ("name", "weight_class", "basis"),
    [("table4", None, "vacuum"), ("table5", "E2", "conventional"), ("table6", None, "conventional")],
)
def test_the_usual_basis(name, weight_class, basis):
    assert compute(case(name, basis=None, **{"class": weight_class}))["basis"] == basis


def judged(correction_mg, weight_class, verification, nominal="200 g", rules="jjg99-1990", **changes):
    weight = {"nominal": nominal, "density": "8 g/cm3"}
    tables = {"procedure": "single-substitution", "rules": rules, "class": weight_class, "verification": verification}
    tables |= {"unit": "mg", "readings": ["0", correction_mg], "air": {"density": "1.2 mg/cm3"}, "test": [weight]}
    return compute(tables | {"standard": [weight | {"correction": "0 mg"}]} | changes)


@pytest.mark.parametrize(
    ("weight_class", "verification", "nominal", "low", "high"),
    [
        ("F1", "subsequent", "200 g", "-1", "1"),
        ("E2", "initial", "200 g", "-0.1", "0.1"),
        ("F2", "after-repair", "100 g", "-0.5", "0.5"),
        ("grade-1", "subsequent", "200 g", "-0.5", "0.5"),
        ("grade-1", "initial", "200 g", "-0.25", "0.5"),
        ("grade-2", "initial", "200 g", "-0.75", "1"),
        ("grade-2", "initial", "1 mg", "-0.02", "0.02"),
        ("grade-2", "initial", "300 g", "-1", "2"),
        ("二等", "subsequent", "20 kg", "-140", "140"),
    ],
)
def test_a_correction_on_a_limit_passes_and_one_just_beyond_fails(weight_class, verification, nominal, low, high):
    for limit in (low, high):
        beyond = f"{limit}{'' if '.' in limit else '.'}0000001"
        verdicts = [judged(mg, weight_class, verification, nominal)["results"][0]["verdict"] for mg in (limit, beyond)]
        assert verdicts == ["pass", "fail"]


def test_grade_1_is_judged_in_vacuum_whatever_the_records_basis():
    brass = [{"nominal": "200 g", "density": "8.4 g/cm3"}]
    result = judged("0", "grade-1", "subsequent", test=brass)["results"][0]
    assert (result["correction_mg"], round(result["vacuum_correction_mg"], 2), result["verdict"]) == (0, -1.43, "fail")


def test_no_verdict_without_a_verification_or_under_r111_without_u():
    assert judged("0", "F1", None)["results"][0]["verdict"] is None
    result = judged("0", "F1", "subsequent", rules="oiml-r111")["results"][0]
    assert (result["mpe_mg"], result["verdict"], result["U_mg"]) == (1, None, None)


@pytest.mark.parametrize(
    ("correction", "band", "verdict"),
    [
        ("0.8", False, "pass"),
        ("-0.80001", False, "fail"),
        ("0.666", True, "pass"),
        ("0.667", True, "fail"),
        ("-0.333", True, "pass"),
        ("-0.334", True, "fail"),
    ],
)
def test_r111_takes_u_off_the_mpe_and_may_add_the_first_verification_band(correction, band, verdict):
    standard = [{"nominal": "200 g", "density": "8 g/cm3", "correction": "0 mg", "U": "0.2 mg", "instability": "0 mg"}]
    balance = {"d": "1e-20 mg", "repeatability": "0 mg", "eccentricity_difference": "0 mg"}
    result = judged(
        correction, "F1", "initial", rules="oiml-r111", standard=standard, balance=balance, first_verification_band=band
    )
    assert (result["results"][0]["U_mg"], result["results"][0]["verdict"]) == (pytest.approx(0.2), verdict)


def room(**values):
    return {"air": {"temperature": "20 °C", "pressure": "1000 hPa", "humidity": "50 %"} | values}


def balance(s, d="0.0001 mg"):
    return {"balance": {"repeatability": s, "d": d, "eccentricity_difference": "0 mg"}}


def standard(**values):
    return {"standard": [{"nominal": "200 g", "density": "8 g/cm3", "correction": "0 mg"} | values]}


@pytest.mark.parametrize(
    ("check", "weight_class", "met", "broken"),
    [
        ("temperature-change", "E2", room(temperature=["20 °C", "20.5 °C"]), room(temperature=["20 °C", "20.51 °C"])),
        ("temperature-change", "F1", room(temperature=["21 °C", "20 °C"]), room(temperature=["21.01 °C", "20 °C"])),
        ("humidity", "F1", room(humidity="70 %"), room(humidity=["60 %", "70.1 %"])),
        ("humidity", "M1", room(humidity="80 %"), room(humidity="80.1 %")),
        ("standards", "F2", standard(U="0.6 mg", instability="0.4 mg"), standard(U="0.601 mg", instability="0.4 mg")),
        ("standards", "F2", standard(**{"class": "F1"}), standard(**{"class": "F2"})),
        ("standards", "grade-2", standard(**{"class": "grade-1"}), standard(**{"class": "grade-2"})),
        ("balance", "E2", balance("0.0333 mg"), balance("0.0334 mg")),
        ("balance", "E2", balance("0 mg", d="0.0816 mg"), balance("0 mg", d="0.0817 mg")),
        ("standard-class", "F1", standard(**{"class": "E2"}), standard(**{"class": "F1"})),
        ("standard-class", "grade-2", standard(**{"class": "E2"}), standard(**{"class": "F1"})),
        ("standard-class", "E1", standard(working_primary=True), standard(**{"class": "E1"})),
        ("standard-class", "F1", standard(working_primary=True), standard(working_primary=True, **{"class": "M1"})),
        (
            "standard-valid",
            "F1",
            standard(due="2026-03-05") | {"date": "2026-03-05"},
            standard(due="2026-03-05") | {"date": "2026-03-06"},
        ),
        (
            "balance-valid",
            "F1",
            {"balance": {"due": "2026-03-05"}, "date": "2026-03-05"},
            {"balance": {"due": "2026-03-05"}, "date": "2026-03-06"},
        ),
        ("method", "E2", {"procedure": "double-substitution", "readings": [0, 0, 0, 0]}, {}),
    ],
)
def test_conditions_on_both_sides_of_their_limits(check, weight_class, met, broken):
    found = [checks_of(judged("0", weight_class, "subsequent", **changes))[check] for changes in (met, broken)]
    assert found == [True, False]


@pytest.mark.parametrize(("air", "rule"), [("1.1", "though not required"), ("1.0999", "as required")])
def test_the_record_says_whether_buoyancy_had_to_be_corrected(air, rule):
    test = [{"nominal": "200 g", "volume": "27 cm3"}]
    checks = judged("0", "F1", "subsequent", test=test, air={"density": f"{air} mg/cm3"})["checks"]
    assert rule in next(check["rule"] for check in checks if check["name"] == "buoyancy")


WEIGHT = {"nominal": "200 g", "volume": "25 cm3"}


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"sensitivity_weight": "2 ml"}, "sensitivity_weight", "not a unit of mass"),
        ({"sensitivity_weight": 2}, "sensitivity_weight", "needs a unit"),
        ({"sensitivity_weight": "1,005 mg"}, "sensitivity_weight", "ambiguous"),
        ({"sensitivity_weight": None}, "sensitivity_weight", "missing"),
        ({"sensitivity_wieght": "2 mg"}, "sensitivity_wieght", "did you mean “sensitivity_weight”"),
        ({"readings": [50, "5o", 60]}, "readings.1", "bare number"),
        ({"readings": [50, float("nan"), 60]}, "readings.1", "not a number"),
        ({"readings": [50, True, 60]}, "readings.1", "not a number"),
        ({"readings": [50, 55, 55]}, "readings.2.l.0", "moved nothing"),
        ({"readings": [50, 55]}, "readings.2.l.0", "missing"),
        ({"readings": [50, 55, 60, 65]}, "readings.3", "3 rows"),
        ({"readings": [{"l": [1, 2, 3, 4, 5]}, 55, 60]}, "readings.0.l.4", "at most four"),
        ({"test": [WEIGHT | {"nominal": "100 g"}]}, "standard.0.nominal", "200 g of standards against 100 g"),
        ({"test": [WEIGHT | {"volume": "2.5 cm3"}]}, "test.0.volume", "impossible density"),
        ({"test": [{"nominal": "200 g"}]}, "test.0.material", "volume or density"),
        ({"standard": [WEIGHT]}, "standard.0.correction", "missing"),
        (room(pressure="1013 Pa"), "air.pressure", "possible range"),
        (room(humidity="150 %"), "air.humidity", "possible range"),
        (room(humidity=None, wet_bulb="25 °C"), "air.wet_bulb.0", "impossible relative humidity"),
        (room(wet_bulb="15 °C"), "air.wet_bulb.0", "only one"),
        ({"air": None}, "air.temperature.0", "missing"),
        ({"rules": "jjg99-1990", "class": "M22"}, "test.0.nominal", "M22 has no weight of 200 g"),
        ({"rules": "jjg99-1990", "class": "M3"}, "class", "has no class"),
        ({"rules": "jjg99-2006"}, "rules", "not one of"),
        ({"procedure": "single-transposition", "unit": "g"}, "unit", "two-pan"),
        ({"procedure": "table 6"}, "procedure", "not one of"),
    ],
)
def test_bad_input_names_the_key_and_the_cause(changes, key, cause):
    with pytest.raises(InputError) as caught:
        compute(case("table6", **changes))
    assert caught.value.key == key and cause in str(caught.value)
