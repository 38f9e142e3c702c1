"""The optional fields of JJF 1326-2011, against its own limits."""

import pytest

from masslab.calc import InputError
from support import case, checks_of, compute

MARKS = ("maker", "name", "model", "max", "d", "serial", "made", "voltage", "frequency", "durable")
QUADRANTS = {"front": "front_left", "back": "back_right", "left": "back_left", "right": "front_right"}


def checks(**changes):
    return checks_of(compute(case("comparator-abba", **changes)))


def test_what_was_not_given_passes_no_check():
    found = checks()
    assert found["appearance"] is None
    assert not found.keys() & {"site", "function", "voltage", "frequency", "thermometer", "hygrometer"}


@pytest.mark.parametrize("mark", MARKS)
def test_one_missing_mark_outranks_the_answer_for_all(mark):
    assert checks(preparation={"appearance": True}, marks={mark: False})["appearance"] is False


def test_items_stand_for_the_whole_only_when_all_are_answered():
    marks, construction = dict.fromkeys(MARKS, True), dict.fromkeys(("safe", "surface", "housing", "display"), True)
    assert checks(marks=marks)["appearance"] is None
    assert checks(marks=marks, construction=construction)["appearance"] is True
    assert checks(marks=marks, construction=construction, preparation={"appearance": False})["appearance"] is False


@pytest.mark.parametrize(
    ("table", "values", "name", "passed"),
    [
        ("site", {"in_order": True}, "site", True),
        ("site", {"in_order": True, "no_draught": False}, "site", False),
        ("site", {"no_draught": True}, "site", None),
        ("function", {"legal": True, "working": True}, "function", True),
        ("function", {"working": False}, "function", False),
        ("mains", {"rated_voltage_v": 220, "voltage_v": 187}, "voltage", True),
        ("mains", {"rated_voltage_v": 220, "voltage_v": 186.9}, "voltage", False),
        ("mains", {"rated_voltage_v": 220, "voltage_v": 242}, "voltage", True),
        ("mains", {"rated_voltage_v": 220, "voltage_v": 242.1}, "voltage", False),
        ("mains", {"rated_voltage_v": 100, "rated_up_to_v": 240, "voltage_v": 264}, "voltage", True),
        ("mains", {"rated_voltage_v": 100, "rated_up_to_v": 240, "voltage_v": 84}, "voltage", False),
        ("mains", {"voltage_v": 220}, "voltage", None),
        ("mains", {"frequency_hz": 49}, "frequency", True),
        ("mains", {"frequency_hz": 51.1}, "frequency", False),
        ("mains", {"frequency_hz": 60, "rated_frequency_hz": 60}, "frequency", True),
        ("thermometer", {"interval": "0.2 °C"}, "thermometer", True),
        ("thermometer", {"interval": "0.5 K"}, "thermometer", False),
        ("thermometer", {"due": "2026-03-04"}, "thermometer-valid", False),
        ("hygrometer", {"accuracy": "5 %RH"}, "hygrometer", True),
        ("hygrometer", {"accuracy": "7 %"}, "hygrometer", False),
        ("hygrometer", {"due": "2026-03-05"}, "hygrometer-valid", True),
    ],
)
def test_the_limits_of_clause_6(table, values, name, passed):
    assert checks(date="2026-03-05", **{table: values})[name] is passed


@pytest.mark.parametrize(
    ("more", "cycle", "wanted"),
    [
        ({}, "ABBA", {}),
        ({"electronic_range": "200 g"}, "ABBA", {}),
        ({"electronic_range": "110 g"}, "ABBA", {"200 g": False}),
        ({"counterweights": ["100 g", "200 g"]}, "ABBA", {"100 g": False, "200 g": False}),
        ({"electronic_range": "11 g"}, "A1A2A3A4", {"100 g": True, "200 g": True}),
    ],
)
def test_counterweights_allow_one_weight_only(more, cycle, wanted):
    tables = case("comparator-abba", cycle=cycle)
    tables["balance"] |= more
    found = {each["subject"]: each["passed"] for each in compute(tables)["checks"] if each["name"] == "one-weight"}
    assert found == wanted


def test_quadrants_give_the_same_figures_under_their_own_names():
    tables = case("comparator-abba")
    for load in tables["load"]:
        load["eccentricity"] = {QUADRANTS[side]: readings for side, readings in load["eccentricity"].items()}
    for found, sides in zip(compute(tables)["loads"], compute(case("comparator-abba"))["loads"], strict=True):
        assert found["eccentricity_mg"] == sides["eccentricity_mg"]
        assert found["eccentricity_position"] == QUADRANTS[sides["eccentricity_position"]]
    tables["load"][1]["eccentricity"]["front"] = [0, 0, 0, 0]
    with pytest.raises(InputError, match="not both"):
        compute(tables)


def test_the_weights_at_the_load_points():
    tables = case("comparator-abba")
    tables["load"][0] |= {"weight_a": {"id": "7", "correction": "0.01 mg"}, "weight_b": {"correction": "-0.04 mg"}}
    first, second = compute(tables)["loads"]
    assert (first["certified_difference_mg"], first["weights"]["A"]["id"]) == (-0.05, "7")
    assert (second["certified_difference_mg"], second["weights"]) == (None, {})
    alone = compute(tables | {"cycle": "A1A2A3A4"})
    assert list(alone["loads"][0]["weights"]) == ["A"] and "no weight at B" in alone["warnings"][0]
