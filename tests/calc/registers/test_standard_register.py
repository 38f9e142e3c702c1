"""What a standard takes from its set: basis, history and instability. The figures are worked by hand."""

import pytest

from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.registers.standard_certificates import history_of, renewal_values
from masslab.calc.registers.standard_offers import Wanted, standard_offers
from masslab.calc.registers.standard_set import standard_values
from masslab.calc.rules.judging import Judging
from support import RULES

SET = {"procedure": "standard-set", "name": "S", "class": "E2", "basis": "conventional", "material": "stainless steel"}
SET |= {"calibrated": "2026-01-01", "due": "2999-01-01", "assumed_instability": 0.3}
WEIGHT = {"nominal": "1 kg", "correction": "0.1 mg", "U": "0.5 mg"}


def entry(*earlier_mg, weight=None, past_basis=None, **changes):
    """The earlier corrections are of 2020, 2021 and so on."""
    past = [
        {"calibrated": f"{2020 + n}-01-01", "basis": past_basis, "correction": [f"{mg} mg"]}
        for n, mg in enumerate(earlier_mg)
    ]
    return evaluate_tables(SET | {"weight": [WEIGHT | (weight or {})], "past": past} | changes, RULES)


def values(*earlier_mg, **changes):
    return standard_values(entry(*earlier_mg, **changes).ws, "weight.0")


def history_mg(found):
    return [float(text.split()[0]) for key, text in found.items() if key.startswith("history.")]


@pytest.mark.parametrize(
    ("earlier_mg", "changes", "u_mg", "assumed"),
    [
        ((), {}, 0.15, "true"),
        ((), {"assumed_instability": None}, None, ""),
        ((0.1,), {}, 0.15, "true"),
        ((0.1,), {"assumed_instability": None}, 0.15, "true"),
        ((0.1,), {"assumed_instability": 0.5}, 0.25, "true"),
        ((0.61,), {}, 0.15, "true"),  # 0.51/3.4641 = 0.1472
        ((0.63,), {}, 0.152998, ""),  # 0.53/3.4641
        ((0.2,), {"assumed_instability": 0}, 0.028868, ""),
        ((0.2,), {"weight": {"U": None}}, 0.028868, ""),
        ((0.1, 0.1), {}, None, ""),
        ((), {"weight": {"instability": "0.01 mg"}}, 0.01, ""),
        ((0.9,), {"weight": {"instability": "0 mg"}}, 0, ""),
        ((0.9, 0.5), {"weight": {"instability": "0.01 mg"}}, 0.01, ""),
    ],
)
def test_fewer_than_three_certificates_may_raise_the_instability_but_not_lower_it(earlier_mg, changes, u_mg, assumed):
    found = values(*earlier_mg, **changes)
    stated_mg = float(found["instability"].removesuffix(" mg")) if found["instability"] else None
    assert (stated_mg, found["instability_assumed"]) == (pytest.approx(u_mg, abs=1e-6), assumed)


@pytest.mark.parametrize(
    ("name", "stated", "basis"),
    [("grade-1", None, "vacuum"), ("E2", None, "conventional"), ("grade-1", "conventional", "conventional")],
)
def test_a_set_with_no_basis_is_on_that_of_its_class(name, stated, basis):
    assert values(**{"class": name, "basis": stated})["basis"] == basis


def test_a_working_primary_standard_says_so():
    assert [values(working_primary=flag)["working_primary"] for flag in (True, None)] == ["true", ""]


@pytest.mark.parametrize(
    ("adjusted", "expected_mg"),
    [("2020-01-01", [5, 0.2, 0.3, 0.1]), ("2020-01-02", [0.2, 0.3, 0.1]), ("2026-01-01", [])],
)
def test_the_history_starts_again_at_an_adjustment(adjusted, expected_mg):
    found = values(5, 0.2, 0.3, weight={"adjusted": adjusted})
    assert history_mg(found) == expected_mg
    assert found["instability"] == ("" if expected_mg else "0.15 mg")


def test_a_weight_adjusted_after_its_certificate_is_not_offered():
    adjusted = entry(weight={"adjusted": "2026-01-02"})
    assert standard_offers([entry().ws], Wanted(10**6, None, Judging(), "2026-02-01"))
    assert not standard_offers([adjusted.ws], Wanted(10**6, None, Judging(), "2026-02-01"))
    assert list(adjusted.result.doubts) == ["weight.0.adjusted"]


@pytest.mark.parametrize(
    ("old", "new", "stated_mg", "expected_mg"),
    [
        # 1 kg of 126 cm³: m* = (m − 1.2·126 mg)/0.99985, so K* = (K − 1.2 mg)/0.99985.
        ("vacuum", "conventional", 1.4, 0.200030),
        ("conventional", "vacuum", 0.2, 1.39997),
    ],
)
def test_an_earlier_correction_on_the_other_basis_is_converted(old, new, stated_mg, expected_mg):
    found = values(stated_mg, weight={"volume": "126 cm3"}, past_basis=old, basis=new)
    assert history_mg(found) == pytest.approx([expected_mg, 0.1], abs=1e-6)


def test_without_a_volume_it_is_left_out_and_doubted():
    evaluation = entry(1.4, past_basis="vacuum")
    assert history_of(evaluation.ws, "weight.0") == [("2026-01-01", "0.1 mg")]
    assert list(evaluation.result.doubts) == ["past.0.correction.0"]


def test_a_renewal_records_the_basis_of_every_certificate():
    renewed = renewal_values(entry(0.2, **{"class": "grade-1", "basis": None}).ws)
    assert (renewed["past.0.basis"], renewed["past.1.basis"]) == ("vacuum", "vacuum")


@pytest.mark.parametrize(
    ("changes", "missing"),
    [
        ({}, []),
        ({"class": None}, ["class"]),
        ({"class": None, "working_primary": True}, []),
        ({"due": None}, ["due"]),
        ({"assumed_instability": None}, ["assumed_instability"]),
        ({"weight": {"U": None}}, ["weight.0.U"]),
        ({"weight": {"U": None, "correction": None}}, []),
        ({"weight": {"volume": "126 cm3"}}, ["weight.0.u_volume"]),
        ({"weight": {"volume": "126 cm3", "u_density": "0.01 g/cm3"}}, []),
        ({"weight": {"density": "8 g/cm3"}}, ["weight.0.u_density"]),
        ({"weight": {"density": "8 g/cm3", "density_half_width": "0.1 g/cm3"}}, []),
    ],
)
def test_a_set_that_lacks_what_a_verdict_needs_is_incomplete_but_usable(changes, missing):
    evaluation = entry(**changes)
    assert [slot.key for slot in evaluation.missing] == missing
    assert standard_offers([evaluation.ws], Wanted(10**6, None, Judging(), "2026-02-01"))
