import random

import GTC
import pytest

from masslab.calc import InputError, water_density_g_cm3
from support import case, checks_of, compute
from support.physics import AIR, WATER_20C, Body, indication_g, pointer, swings


@pytest.mark.parametrize(("t_c", "tabled"), [(4, 0.9999749), (20, 0.9982067), (25, 0.9970470), (40, 0.9922152)])
def test_water_density_agrees_with_tanakas_table(t_c, tabled):
    assert water_density_g_cm3(t_c) == pytest.approx(tabled, abs=1e-7)


def record(**tables):
    base = {"procedure": "volume", "air": {"density": f"{AIR} mg/cm3"}, "water": {"temperature": "20 °C"}}
    return base | {"test": [{"nominal": "100 g", "material": "copper alloy"}]} | tables


@pytest.mark.parametrize("seed", range(8))
def test_the_true_volume_is_recovered_on_either_kind_of_balance(seed):
    chance = random.Random(seed)
    a, b = Body(100e3, 0.2, chance.uniform(12.030, 12.036)), Body(12e3, 0.01, 1.5)
    loads = [a.weighs(), a.weighs(WATER_20C) + b.weighs()]
    standard = [{"nominal": "12 g", "volume": "1.5 cm3", "correction": "0.01 mg"}]
    division = chance.choice([0.5, -0.5])
    rows = [{"l": swings(pointer(loads[0], mg, division), 4)} for mg in (*loads, loads[1] + 5)]
    mechanical = record(standard=standard, sensitivity_weight="5 mg", readings=rows)
    electronic = record(unit="g", readings=[indication_g(mg) for mg in (a.weighs(), a.weighs(WATER_20C))])
    for tables in (mechanical, electronic):
        assert compute(tables)["volume_20_cm3"] == pytest.approx(a.volume_cm3, abs=2e-6)


def test_the_budget_agrees_with_gtc():
    balance = {"d": "0.1 mg", "repeatability": "0.2 mg", "eccentricity_difference": "0 mg"}
    water = {"temperature": "23 °C", "u_temperature": "0.05 K", "u_density": "0.000002 g/cm3"}
    air = {"density": "1.17 mg/cm3", "u_density": "0.002 mg/cm3"}
    result = compute(record(unit="g", readings=["100.0000", "88.1000"], balance=balance, water=water, air=air))
    t, rho_a = GTC.ureal(23, 0.05), GTC.ureal(1.17, 0.002)
    rho_w = 999.97495 * (1 - (t - 3.983035) ** 2 * (t + 301.797) / (522528.9 * (t + 69.34881))) + GTC.ureal(0, 0.002)
    loss = GTC.ureal(11900, 0.2) + GTC.ureal(0, 0.1 / 6**0.5)
    volume = loss * (1 - rho_a / 8000) / (rho_w - rho_a) * (1 + 57e-6 * (20 - t))
    assert (result["volume_20_cm3"], result["u_volume_cm3"]) == (
        pytest.approx(volume.x),
        pytest.approx(volume.u, rel=1e-3),
    )


@pytest.mark.parametrize(("s", "met"), [("4.9 mg", True), ("5.0 mg", False)])
def test_u_against_table_3(s, met):
    balance = {"d": "0.1 mg", "repeatability": s, "eccentricity_difference": "0 mg"}
    tables = record(unit="g", readings=[100, 88.1], balance=balance, rules="jjg99-1990", **{"class": "grade-1"})
    tables["air"]["u_density"] = "0.001 mg/cm3"
    assert checks_of(compute(tables))["volume-accuracy"] is met


def test_a_typed_water_density_overrides_the_formula_and_impossible_readings_are_refused():
    assert (
        compute(case("volume", water={"temperature": "20 °C", "density": "0.998 g/cm3"}))["water_density_g_cm3"]
        == 0.998
    )
    with pytest.raises(InputError, match="impossible volume"):
        compute(record(unit="g", readings=[100, 100]))
