"""Capability, indication error, the general budget and the Monte Carlo check, by keystrokes."""

import math

import pytest

from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.screens.navigation import begin
from masslab.screens.sheets.monte_carlo import monte_carlo_actions
from support import RULES, case, pdf_pages


def started(user, procedure):
    begin(user.desk, procedure)
    return user


def opened(user, sheet):
    return user.open(sheet["procedure"], evaluate_tables(sheet, RULES).ws.values)


def figures(user):
    return user.screen.evaluation.to_json()


def go_to(user, key):
    user.screen.move_to(key)
    assert user.screen.cursor == key
    return user


def monte_carlo(user):
    (action,) = monte_carlo_actions(user.desk, user.screen.draft)
    user.desk.guarded(action.run)
    return user.settle()


def register_the_papers_lab(user):
    balance = {"name": "Comparator", "max": "5 g", "d": "0.0001 mg", "unit": "mg", "repeatability": "0.0012 mg"}
    user.station.add("balance", balance | {"eccentricity_difference": "0.003 mg", "repeatability_cycle": "ABA"}).close()
    entry = user.station.add("standard-set", {"name": "Set 1", "class": "E2", "material": "stainless steel"})
    entry.enter("assumed_instability", "0")  # the paper goes by its two certificates alone
    entry.enter("range", "500 mg to 1 mg")
    for i in range(12):
        present, earlier, U = ("0.013", "0.021", "0.008") if i == 0 else ("-0.001", "-0.002", "0.002")
        values = {f"weight.{i}.correction": present, f"past.0.correction.{i}": earlier, f"weight.{i}.U": U}
        entry.fill({key: f"{value} mg" for key, value in values.items()})
    return entry


def test_capability_comes_from_the_registers_and_follows_them(user):
    entry = register_the_papers_lab(user)
    started(user, "capability").enter("F1", "1", "", "", "", "", "", "0.00066")
    user.sees("U = 0.0041 … 0.0099 mg", "capable of F1", "Complete")
    points = figures(user)["points"]
    assert [point["nominal_mg"] for point in points] == [500, 200, 100, 50, 20, 10, 5, 2, 1]
    assert (points[0]["U_mg"], points[-1]["U_mg"]) == pytest.approx((0.0098, 0.004), abs=1e-4)
    assert "0.0099" in pdf_pages(user.type("p").printed())[0]

    entry.fill({"weight.0.U": "0.03 mg"})
    entry.close()
    user.type("r").sees("NOT capable of F1", "Standard at 500 mg")
    go_to(user, "range").enter("1 g to 200 mg")
    assert {point["nominal_mg"]: point["capable"] for point in figures(user)["points"]} == {
        1000: None,  # the set has no such standard
        500: False,
        200: True,
    }


def test_indication_error_from_typed_readings_to_its_report(user):
    started(user, "indication-error").enter("Analytical", "S1", "200", "0.1", "g", "", "0.5", "", "W", "", "0.1", "0.1")
    user.enter(*["200.0003", "200.0002"] * 5, "0.00003", "0.00004", "")
    user.sees("Δm = +0.15 mg", "U = 0.11 mg", "PASS")
    assert figures(user)["s_pooled_mg"] == pytest.approx(math.sqrt((0.03**2 + 0.04**2) / 2))
    page = pdf_pages(user.type("p2").printed())[0]
    assert all(part in page for part in ("Report: indication error", "Analytical", "+0.15 mg ± 0.11 mg"))
    assert "DRAFT" not in page


def test_indication_error_reads_the_simulated_balance(user):
    started(user, "indication-error").enter("1", "100", "", "", "", "E2")
    go_to(user, "count").enter("3")
    for number in range(3):
        user.wait_for(lambda: user.screen.link.connected).enter("")
        user.wait_for(lambda key=f"indications.{number}": key in user.screen.evaluation.ws)
    user.enter("").sees("SIMULATED", "Complete")
    assert abs(figures(user)["mean_mg"]) < 5
    assert figures(user)["u_standard_mg"] == pytest.approx(0.16 / math.sqrt(3))
    go_to(user, "u_at_nominal").enter("2")
    assert figures(user)["u_standard_mg"] == pytest.approx(0.16 / 6)


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_template_asks_only_for_its_values(technician, language):
    user = started(technician(language=language), "budget").enter("Scale, 10 kg", "g", "3", "1", "2", "3", "")
    user.enter("0.25", "1", "0.5")
    go_to(user, "component.4.name").type("<delete>")
    assert figures(user)["u_c"] == pytest.approx(math.sqrt(1 + (0.25**2 + 1 + 0.5**2) / 3))
    user.sees({"en": "Changeover point", "zh": "闪变点"}[language])


def test_a_budget_typed_from_nothing_with_a_correlation(user):
    started(user, "budget").enter("Sum", "", "", "first", "", "6", "2", "second", "2", "3", "")
    assert figures(user)["u_c"] == pytest.approx(math.sqrt(9 + 3))
    go_to(user, "correlation.0.first").enter("1", "2", "-1")
    assert figures(user)["u_c"] == pytest.approx(3 - math.sqrt(3))
    go_to(user, "component.0.distribution").enter("3")  # triangular, which has no k
    assert figures(user)["u_c"] == pytest.approx(math.sqrt(6) - math.sqrt(3))
    monte_carlo(user).sees("budget holds")


@pytest.mark.parametrize(("language", "finding"), [("en", "TOO SMALL"), ("zh", "一阶评定结果偏小")])
def test_jcgm_101_example_on_one_screen(technician, language, finding):
    user = monte_carlo(opened(technician(language=language), case("monte-carlo-jcgm101")))
    user.sees(finding, "0.0539", "0.0755", "█████", "1000000")
    assert "0.0755" in pdf_pages(user.type("p").printed())[0]


def test_monte_carlo_says_why_it_cannot_run(user):
    monte_carlo(opened(user, case("table4"))).sees("The Monte Carlo check needs:", "U or class of the standard")
    monte_carlo(opened(user, case("table4", readings=None))).sees("Finish the record")
    assert monte_carlo_actions(user.desk, opened(user, case("air-cipm-2007")).screen.draft) == []


@pytest.mark.parametrize("language", ["en", "zh"])
def test_each_source_of_a_budget_takes_one_line(technician, language):
    user = opened(technician(language=language), case("capability")).type("<f5>")
    rows = [line for line in user.text().splitlines()[4:13] if "%" in line]
    assert len(rows) == 9 and "████" in rows[0]
