"""The source forms' optional fields, by keystrokes and on paper."""

import re

import pytest

from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.screens.navigation import begin
from support import RULES, case, checks_of, pdf_pages

STANDARDS = {"name": "Set 7", "class": "E1", "certificate": "CERT-77", "due": "2999-01-31"}
STANDARDS |= {"material": "stainless steel", "weight.0.nominal": "100 g", "weight.0.correction": "0.012 mg"}
STANDARDS |= {"weight.0.U": "0.015 mg"}


def values_of(name, without="none"):
    return {key: value for key, value in evaluate_tables(case(name), RULES).ws.values.items() if without not in key}


def go_to(user, key):
    """By Tab alone, from the top of the sheet."""
    user.screen.move_to(next(iter(user.screen.evaluation.slots)))
    for _ in user.screen.evaluation.slots:
        if user.screen.cursor == key:
            return user
        user.type("\t", burst=True)
    raise AssertionError(f"Tab does not reach {key}")


def text_of(path):
    return re.sub(r"\s+", " ", " ".join(pdf_pages(path)))


def printed(user):
    user.screen.move_to("")
    return text_of(user.type("p").printed())


def test_a_comparators_particulars_reach_its_certificate(user):
    user.station.add("lab", {"name": "Test lab"}).close()
    user.station.add("standard-set", STANDARDS).close()
    user.open("comparator", values_of("comparator-abba")).screen.move_to("")
    assert "Site not recorded" in printed(user)
    user.type("f").enter("Room 104")
    user.type("f\t").sees("One answer for all").enter("1")
    go_to(user, "thermometer.id").enter("T-55")
    go_to(user, "load.0.weight_a.id").sees("Set 7 100 g").enter("1")
    go_to(user, "marks.made").enter("2")
    found = checks_of(user.screen.evaluation.to_json())
    assert (found["site"], found["appearance"]) == (True, False)
    record = printed(user)
    assert all(part in record for part in ("Room 104", "T-55", "Set 7 100 g 0.012 0.015", "no: Mark: date made"))

    user.screen.draft.enter("marks.made", "yes")
    user.type("i").enter("", "Tester B", "").type("y").wait_for("Issued as")
    certificate = text_of(user.printed())
    assert all(part in certificate for part in ("T-55", "Set 7 100 g 0.012 0.015", "Not recorded: Function check"))


def test_another_load_drops_the_weight_that_was_picked(user):
    user.station.add("standard-set", STANDARDS).close()
    user.open("comparator", values_of("comparator-abba")).screen.move_to("load.0.weight_a.id")
    user.enter("1").screen.move_to("load.0.load")
    assert user.screen.evaluation.ws.table("load.0.weight_a")
    assert not user.enter("50 g").screen.evaluation.ws.table("load.0.weight_a")


@pytest.mark.parametrize(("language", "word"), [("zh", "检定"), ("en", "verif")])
def test_a_comparators_record_has_no_word_of_verification(technician, language, word):
    given = {"site.in_order": "false", "function.legal": "true", "mains.voltage_v": "300", "hygrometer.id": "H"}
    given |= {"mains.rated_voltage_v": "220", "preparation.appearance": "true", "standard.0.set": "S"}
    user = technician(language=language).open("comparator", values_of("comparator-abba") | given)
    user.screen.move_to("marks.durable")
    user.text()
    assert word not in printed(user).lower()


@pytest.mark.parametrize("shape", ["round", "square", "triangular"])
def test_the_pan_shows_the_quadrants(user, shape):
    user.open("comparator", values_of("comparator-abba", "eccentricity") | {"balance.pan": shape})
    go_to(user, "eccentricity_positions").enter("2").enter("0.000")
    lines = user.sees("Load here: front left", "the centre of that quarter").text().splitlines()
    centre = next(place for place, line in enumerate(lines) if "Load here" in line)
    assert lines[centre + 1].index("●") < lines[centre].index("·") < lines[centre + 1].index("·")


def test_a_mercury_barometer_keeps_its_reading(user):
    begin(user.desk, "air-density")
    user.enter("20", "760 mmHg", "50")
    go_to(user, "air.mercury_barometer").enter("1").sees("Latitude").enter("45", "0")
    # By hand: −2.475 mmHg for 20 °C, and −0.035 mmHg for g = 9.80620 m/s².
    record = printed(user)
    assert all(part in record for part in ("mmHg 760", "-2.475", "-0.035", "757.49")), record


def test_direct_weighing(user):
    begin(user.desk, "direct")
    user.enter("", "1", "2", "2e-6", "", "20", "1013", "50", "ring", "", "8.4", "50")
    user.enter("", "", "", "2", "0.05").sees("Both pans empty").enter("50", "53", "73")
    user.sees("Q* = 50.00025 g")  # 0.05 mg and three divisions of 0.1 mg, less 0.1 mg for the arms


def test_stability_and_filler_in_chinese(technician):
    user = technician(language="zh")
    begin(user.desk, "stability")
    user.enter("", "128", "0.01", "-0.005", "40", "200").sees("不稳定平衡", "不合格")
    begin(user.desk, "filler")
    user.enter("20 kg", "13", "2", "M1", "600", "-1500").sees("601500 mg", "1000000 mg", "合格")


def test_a_second_verifier_is_asked_for_every_comparison(user):
    values = values_of("set-1kg-to-20kg")
    go_to(user.open("combination", values), "second_verifier").enter("Tester B", "0.5")
    while user.screen.evaluation.missing:
        user.enter(values[user.screen.cursor.replace("second", "difference")])
    assert checks_of(user.screen.evaluation.to_json())["agreement"] is True
    assert "Tester B" in printed(user)


def test_the_handbooks_digits(user):
    values = values_of("table6", "readings") | {"sensitivity_weight": "2 mg", "balance.d": "0.1 mg"}
    for row, readings in enumerate((("50.1", "50.4"), ("52.1", "52.2"), ("61.6", "61.7"))):
        values |= {f"readings.{row}.l.{place}": text for place, text in enumerate(readings)}
    go_to(user.open("single-substitution", values), "handbook_digits").enter("1")
    # 50.25, 52.15 and 61.65 go to the even digit. ΔL = 9.4 has two digits, and so has d = 2 mg/9.5.
    record = printed(user)
    assert "50.2; 52.2; 61.6" in record and "d 0.21 mg" in record and re.search(r" a [+-]\d+\.\d\d mg", record)


def test_the_division_is_asked_for_once_its_weight_is_given(user):
    user.open("indication-error", values_of("indication-error-tg328a") | {"balance.d": "0.1 mg"})
    go_to(user, "division.weight").enter("10", "102", "100").sees("the division is OUT of its limits")


def test_the_air_of_a_sets_calibration_goes_with_its_certificate(user):
    go_to(user.open("standard-set", STANDARDS), "calibration_air_density").enter("1.13")
    assert user.screen.evaluation.ws.text("calibration_air_density") == "1.13 mg/cm3"
    user.type("<f2>").enter("")
    assert "calibration_air_density" not in user.screen.evaluation.ws
