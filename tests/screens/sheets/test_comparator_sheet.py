"""The comparator's sheet, by keystrokes."""

from functools import partial

import pytest

from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.forms.keys import nest
from masslab.io.instruments.simulator.pan import Pan
from support import RULES, case, compute, pdf_pages

STANDARDS = {
    "name": "Set 7",
    "class": "E1",
    "certificate": "CERT-77",
    "due": "2999-01-31",
    "material": "stainless steel",
    "weight.0.nominal": "2 mg",
    "weight.0.correction": "0.0012 mg",
    "weight.0.U": "0.0006 mg",
}
OWN_BALANCE = {"name": "Bench 1", "serial": "77", "max": "200 g", "d": "0.001 mg", "unit": "mg", "dof": "4"}


def values_of(name, *without):
    values = evaluate_tables(case(name), RULES).ws.values
    return {key: value for key, value in values.items() if not any(part in key for part in without)}


def loads(user):
    return user.screen.evaluation.to_json()["loads"]


def read_balance(user):
    box = user.screen.cursor
    user.enter("").wait_for(lambda: user.screen.cursor != box)


def test_from_intake_to_certificate_over_the_simulated_balance(user, monkeypatch):
    monkeypatch.setattr("masslab.io.instruments.register.Pan", partial(Pan, settling_s=0, seed=1))
    user.station.add("lab", {"name": "Test lab"}).close()
    user.station.add("standard-set", STANDARDS).close()
    user.type("2").enter("Test customer").sees("Simulated balance").enter("1")
    user.enter("Model 5", "SN-9", "Test maker", "220", "", "5e-8", "", "", "")
    user.sees("test loads 100 g, 200 g; small weight 2 mg; class E1", "soak 2.5 h")
    user.enter("", "", "2", "")  # the set from the register and no other, ABABA, load against load
    user.enter("", "", "1", "", "", "1").sees("Set 7 2 mg").enter("")  # each load with its cycles; the small weight
    user.enter("1", "1", "1", "1", "2", "30", "45", "5", "2", "20.1", "50")
    assert user.screen.cursor == "load.0.repeatability.0"
    for _ in range(2 * (13 + 4 * 3 + 3)):
        read_balance(user)
    user.enter("20.4", "52").sees("Complete", "Partial indication error")
    result = user.screen.evaluation.to_json()
    assert result["simulated"] and {check["passed"] for check in result["checks"]} == {True}
    # The simulated balance has no error beyond a noise of a few d.
    assert all(abs(load[key]) < 0.01 for load in result["loads"] for key in ("eccentricity_mg", "partial_error_mg"))
    assert [load["small_weight_mg"] for load in result["loads"]] == [2.0012] * 2

    user.type("i").enter("", "Tester B", "").type("y").wait_for("Issued as")
    printed = " ".join(" ".join(pdf_pages(user.printed())).split())
    for wanted in ("Calibration Certificate", "Test customer", "SN-9", "CERT-77", "2999-01-31", "20.1 – 20.4"):
        assert wanted in printed
    # U_R = 2√((0.3 K × 5e-8 × P)²/12 + d²/6): 0.00119 mg at 100 g and 0.00191 mg at 200 g, rounded up.
    assert "0.0012 mg" in printed and "0.0020 mg" in printed and "SIMULATED" in printed


@pytest.mark.parametrize(("name", "language"), [("comparator-abba", "zh"), ("comparator-ababa", "en")])
def test_typed_readings_give_the_known_answers(technician, name, language):
    wanted = values_of(name)
    user = technician(language=language)
    user.open("comparator", values_of(name, "1.eccentricity", "1.partial"))
    user.screen.draft.fill({"load.1.partial_cycles": "3"})
    while user.screen.evaluation.missing:
        user.enter(wanted[user.screen.cursor])
    assert loads(user) == compute(case(name))["loads"]


@pytest.mark.parametrize("shape", ["round", "square", "triangular"])
def test_the_pan_shows_where_to_load(user, shape):
    user.open("comparator", values_of("comparator-abba", "eccentricity") | {"balance.pan": shape})
    user.sees("Load here: centre", "·   ●   ·", "P1 = 100 g, Eccentricity error").enter("0.000")
    lines = user.sees("Load here: front", "100 g at the front").text().splitlines()
    middle = next(place for place, line in enumerate(lines) if "·   ·   ·" in line)
    assert lines[middle + 1].index("●") == lines[middle].index("·   ·   ·") + 4
    user.enter(*["0.000"] * 8).sees("Load here: left", "●   ·   ·")


def test_three_readings_of_four_never_pass_for_a_cycle(user):
    user.open("comparator", values_of("comparator-abba", "eccentricity")).enter("0.000", "0.020", "0.020")
    ws = user.screen.evaluation.ws
    assert user.screen.cursor == "load.0.eccentricity.front.3"
    assert "incomplete" in str(
        evaluate_tables(nest(ws.values, ws.schema) | {"procedure": "comparator"}, RULES).first_fault()
    )


def test_a_chain_starts_afresh_after_a_rejected_cycle(user):
    user.open("comparator", values_of("comparator-ababa", "0.repeatability"))
    user.enter("0.000", "0.050", "0.000", "0.050", "0.900").type("x").sees("cycle 2").enter("1")
    user.sees("reading 1/3").enter("0.010", *["0.060", "0.010"] * 5)
    assert loads(user)[0]["differences_mg"] == pytest.approx([0.05] * 6)
    assert user.screen.evaluation.complete


def test_a_position_can_be_repeated_and_both_are_printed(user):
    user.open("comparator", values_of("comparator-abba", "1.eccentricity.right"))
    user.enter("0.000", "0.777", "0.777", "0.000").type("x").sees("right").enter("3")
    user.enter("0.000", "0.040", "0.040", "0.000")
    assert (loads(user)[1]["eccentricity_mg"], loads(user)[1]["eccentricity_position"]) == (0.04, "right")
    printed = " ".join(" ".join(pdf_pages(user.type("p").printed())).split())
    assert "0.777" in printed and "weight misplaced or touched" in printed and "+40 +0.0400" in printed


def test_too_few_cycles_block_issuing(user):
    user.station.add("lab", {"name": "Test lab"}).close()
    user.open("comparator", values_of("comparator-abba", "1.repeatability") | {"load.1.cycles": "2"})
    user.enter(*["0.000", "0.050", "0.051", "0.000"] * 2)
    user.type("<f9>").sees("No standard is listed").type("<escape>").screen.draft.enter("standard.0.set", "E1 set")
    user.type("<f9>").enter("").sees("blocks issuing", "7.2.3.1")


def test_unfit_standards_are_offered_last_and_with_a_warning(user):
    for changes in ({}, {"name": "Old", "due": "2001-01-01"}, {"name": "Coarse", "class": "F1"}):
        user.station.add("standard-set", STANDARDS | changes).close()
    user.open("comparator", values_of("comparator-abba")).screen.move_to("standard.0.set")
    user.sees("1 Set 7 E1", "Old E1 (! expired)", "Coarse F1 (! not accurate enough)")


def test_a_small_weight_without_a_correction_is_used_at_its_nominal_value(user):
    plain = {key: value for key, value in STANDARDS.items() if key not in ("weight.0.correction", "weight.0.U")}
    user.station.add("standard-set", plain).close()
    values = (
        user.open("comparator", values_of("comparator-abba", "small_weight")).enter("1").screen.evaluation.ws.values
    )
    assert [values[key] for key in ("small_weight.mass", "standard.0.set")] == ["2 mg", "Set 7"]
    assert "small_weight.mpe" in values and "small_weight.U" not in values


def test_the_result_goes_into_the_register_and_later_budgets(user):
    user.station.add("balance", OWN_BALANCE).close()
    user.open("comparator", values_of("comparator-abba") | {"balance.name": "Bench 1"})
    user.type("*s").sees("This updates Bench 1", "0.00514 mg").type("<escape>")
    assert "repeatability" not in user.station.register("balance")[0]
    user.type("*ss").sees("Saved to the register")
    (entry,) = user.station.register("balance")
    stored = [entry.text(key) for key in ("repeatability", "eccentricity_difference", "dof", "serial")]
    assert stored == ["0.00514 mg", "0.0275 mg", "", "77"]
    user.type("<escape>3").enter("", "1")
    assert user.screen.evaluation.ws.text("balance.repeatability") == "0.00514 mg"


def test_another_serial_number_is_another_balance(user):
    user.station.add("balance", OWN_BALANCE).close()
    user.open("comparator", values_of("comparator-abba") | {"balance.name": "Bench 1", "balance.serial": "78"})
    user.type("*s").sees("This adds Bench 1").type("s")
    found = {entry.text("serial"): entry.text("repeatability") for entry in user.station.register("balance")}
    assert found == {"77": "", "78": "0.00514 mg"}


@pytest.mark.parametrize(
    ("without", "more", "refusal"),
    [("1.partial", {}, "must be complete"), ("none", {"simulated": "true"}, "cannot update a real balance")],
)
def test_the_register_takes_no_unfinished_or_simulated_result(user, without, more, refusal):
    user.station.add("balance", OWN_BALANCE).close()
    user.open("comparator", values_of("comparator-abba", without) | {"balance.name": "Bench 1"} | more)
    user.type("*s").sees(refusal)
