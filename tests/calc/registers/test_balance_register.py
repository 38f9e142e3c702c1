"""Which known s a weighing gets, and what a calibration leaves in the register."""

from fractions import Fraction

import pytest

from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.procedures.comparator.register import register_update
from masslab.calc.registers.balance import balance_values
from support import RULES, case

BALANCE = {"procedure": "balance", "name": "B1", "max": "1 kg", "d": "0.01 mg", "unit": "g"}
BY_LOAD = [
    {"load": "500 g", "repeatability": "0.05 mg"},
    {"load": "100 g", "repeatability": "0.02 mg", "dof": 9},
]
GENERAL = {"repeatability": "0.04 mg", "dof": 20}


def entry(**values):
    return evaluate_tables(BALANCE | values, RULES)


def known_s(load_g, **values):
    found = balance_values(entry(**values).ws, None if load_g is None else Fraction(load_g) * 1000)
    return tuple(found[f"balance.{name}"] for name in ("repeatability", "dof", "repeatability_cycle"))


@pytest.mark.parametrize(
    ("load_g", "general", "expected"),
    [
        (1, GENERAL, ("0.02 mg", "9", "ABBA")),
        (100, GENERAL, ("0.02 mg", "9", "ABBA")),
        ("100.001", GENERAL, ("0.05 mg", "", "ABBA")),
        (501, GENERAL, ("0.04 mg", "20", "ABBA")),
        (501, {"dof": 20, "repeatability_cycle": "ABA"}, ("", "", "")),
        (None, GENERAL, ("0.05 mg", "", "ABBA")),
        (None, {"repeatability": "60 ug", "dof": 5}, ("60 ug", "5", "ABBA")),
        (100, {"repeatability_cycle": "ABA"}, ("0.02 mg", "9", "ABA")),
    ],
)
def test_a_load_gets_the_s_of_the_next_listed_one(load_g, general, expected):
    assert known_s(load_g, known_s=BY_LOAD, **general) == expected


def test_an_s_of_zero_is_an_s_and_has_a_kind():
    assert known_s(1, repeatability="0 mg") == ("0 mg", "", "ABBA")


def test_a_load_listed_twice_is_doubted_and_gets_the_larger_s():
    rows = [*BY_LOAD, {"load": "0.1 kg", "repeatability": "0.03 mg"}]
    assert known_s(100, known_s=rows)[0] == "0.03 mg"
    assert list(entry(known_s=rows).result.doubts) == ["known_s.2.load"]


def test_half_a_row_is_asked_for_and_covers_no_load():
    rows = [{"load": "100 g"}, {"repeatability": "0.001 mg"}]
    assert known_s(50, known_s=rows, **GENERAL)[0] == "0.04 mg"
    missing = [slot.key for slot in entry(known_s=rows, eccentricity_difference="0 mg").missing]
    assert missing == ["known_s.0.repeatability", "known_s.1.load"]


def test_a_calibration_replaces_every_s_of_the_entry():
    tables = case("comparator-abba")
    tables["balance"]["name"] = "B1"
    rows = [{"load": f"{n} g", "repeatability": "9 mg", "dof": 3} for n in (1, 2, 5)]
    old = entry(known_s=rows, repeatability_cycle="difference", **GENERAL).ws
    saved = {**old.values, **register_update(evaluate_tables(tables, RULES), [old]).values}
    assert {key: text for key, text in saved.items() if text and key.startswith(("known_s", "rep", "dof"))} == {
        "repeatability": "0.00514 mg",
        "repeatability_cycle": "ABBA",
        "known_s.0.load": "100 g",
        "known_s.0.repeatability": "0.00265 mg",
        "known_s.0.dof": "9",
        "known_s.1.load": "200 g",
        "known_s.1.repeatability": "0.00514 mg",
    }
