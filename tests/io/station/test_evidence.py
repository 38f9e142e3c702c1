"""No pass without evidence: what stops a job, and the way out of each stop."""

from dataclasses import replace

import pytest

from masslab.calc import InputError
from masslab.io.station.workplace import Workplace
from support.virtual_lab import PEOPLE, REVIEWER, Setup, VirtualLab, day

ABBA = Setup(job={"method": "cycles", "cycle": "ABBA"}, weights="100 g")
R111 = replace(ABBA, job=ABBA.job | {"rules": "oiml-r111"})
FINE = {"standards": {"class": "E1"}, "sigma_mg": 0.0005, "d_mg": 0.0001}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


def slip(place, mg):
    return lambda loads: [load + mg * (i == place) for i, load in enumerate(loads)]


def assert_not_issued(lab, job, obstacle):
    assert obstacle in lab.obstacles(job)
    assert lab.station.result(job)["verdict"] is None
    with pytest.raises(InputError, match="cannot be issued"):
        lab.issue(job)
    with pytest.raises(InputError):
        lab.station.deviate(job, obstacle, by=REVIEWER, reason="urgent")


TOO_POOR = {
    "a coarse balance": (replace(ABBA, d_mg=10), "balance"),
    "a coarse balance under R 111": (replace(R111, d_mg=10), "uncertainty"),
    "a noisy balance": (replace(ABBA, sigma_mg=0.1), "balance"),
    "standards of the same class": (replace(ABBA, standards={"class": "F1"}), "no-standard"),
    "the same, named": (
        replace(R111, job=R111.job | {"standard_set": "REF"}, standards={"class": "F1"}),
        "standard-class",
    ),
    "standards with a wide U": (replace(ABBA, job=ABBA.job | {"standard_set": "REF"}, U_share=1), "standards"),
    "expired standards": (
        replace(ABBA, job=ABBA.job | {"standard_set": "REF"}, standards={"due": day(-1)}),
        "standard-valid",
    ),
    "E1 with no working primary standard": (
        Setup(job=R111.job | {"class": "E1"}, weights="100 g", **FINE),
        "no-standard",
    ),
    "a combination on a noisy balance": (
        Setup(job=ABBA.job | {"scheme": "combination"}, weights="500 g to 100 g, 5-2-2-1", sigma_mg=0.4),
        "balance",
    ),
}


@pytest.mark.parametrize("name", TOO_POOR)
def test_equipment_that_cannot_pass_is_named_before_anything_is_weighed(name, folder):
    setup, obstacle = TOO_POOR[name]
    lab = VirtualLab(folder, setup)
    job = lab.take_in()
    assert lab.station.next_sheet(job) is None
    assert_not_issued(lab, job, obstacle)


@pytest.mark.parametrize(
    ("changes", "entry", "values", "obstacle"),
    [
        ({"balance": {"eccentricity_difference": None}}, "balance_id", {"eccentricity_difference": "0 mg"}, "balance"),
        ({"standards": {"due": None}}, "set_id", {"due": day(9)}, "standard-valid"),
    ],
)
def test_a_gap_in_a_register_blocks_until_it_is_filled(changes, entry, values, obstacle, folder):
    lab = VirtualLab(folder, replace(ABBA, **changes))
    job = lab.take_in()
    assert obstacle in lab.station.result(job)["results"][0]["forecast"]["shortfalls"]
    assert "No verdict on 100 g" in lab.work(job)["no_verdict"]
    assert_not_issued(lab, job, obstacle)
    lab.station.enter(getattr(lab, entry), values)
    assert lab.issue(job)
    assert lab.sheets_weighed == 1


@pytest.mark.parametrize(
    "setup",
    [
        ABBA,
        R111,
        replace(R111, job=R111.job | {"class": "E2", "cycle": "ABA"}, standards={"class": "E1"}),
        Setup(weights="100 g"),
        Setup(job={"method": "double-transposition"}, weights="100 g", mechanical=True),
        Setup(job=ABBA.job | {"scheme": "combination"}, weights="500 g to 100 g, 5-2-2-1"),
    ],
)
def test_the_forecast_is_the_U_that_the_weighing_gives(setup, folder):
    lab = VirtualLab(folder, setup)
    job = lab.take_in()
    expected = [weight["forecast"]["U_mg"] for weight in lab.station.result(job)["results"]]
    assert [weight["U_mg"] for weight in lab.work(job)["results"]] == pytest.approx(expected, rel=0.05)


def test_a_better_set_is_taken_only_where_the_coarser_will_not_pass(folder):
    lab = VirtualLab(folder, replace(R111, U_share=0.9))  # within MPE/3 by itself, but not with its instability
    lab.add_standards({"name": "BEST", "class": "E1"}, U_share=0.2)
    for name, expected in (("F1", "BEST"), ("F2", "REF")):
        sheet = lab.station.next_sheet(lab.take_in(**{"class": name}))
        assert sheet["readings"][0]["load"][0]["set"] == expected


def test_an_empty_sheet_takes_the_balance_that_was_registered_since(folder):
    lab = VirtualLab(folder, ABBA)
    job = lab.take_in()
    assert lab.station.next_sheet(job)["balance"] == "B1"
    lab.station.add(lab._balance() | {"name": "B2", "repeatability": "0.002 mg"})
    assert lab.station.next_sheet(job)["balance"] == "B2"


@pytest.mark.parametrize("setup", [ABBA, R111, Setup(job={"method": "double-substitution"}, weights="100 g")])
def test_a_slip_is_sent_back_and_weighed_again(setup, folder):
    lab = VirtualLab(folder, setup)
    job = lab.take_in({"100 g": 1.3})
    first = lab.weigh_next(job, slip(2, -0.6))
    assert lab.station.result(first["id"])["results"][0]["sent_back"]
    result = lab.work(job)
    assert (result["verdict"], lab.sheets_weighed) == ("fail", 2)
    assert any("set aside" in warning for warning in result["warnings"])


def test_a_sheet_that_was_sent_back_can_be_corrected_instead(folder):
    lab = VirtualLab(folder, ABBA)
    job = lab.take_in()
    sheet = lab.station.next_sheet(job)
    values, key = lab.values_for(sheet), sheet["readings"][1]["key"]
    lab.station.enter(sheet["id"], values | {key: f"{float(values[key]) + 0.7:.3f}"})
    assert lab.station.next_sheet(job)["id"] != sheet["id"]
    lab.station.enter(sheet["id"], {key: values[key]})
    result = lab.station.result(job)
    assert (result["verdict"], lab.station.next_sheet(job)) == ("pass", None)
    assert any("changed after the weighing" in warning for warning in result["warnings"])


def test_two_failures_stop_the_job_until_a_second_person_reopens_it(folder):
    lab = VirtualLab(folder, replace(ABBA, weights="200 g to 100 g, 5-2-2-1"))
    job = lab.take_in()
    lab.work(job, slip(1, 2))
    assert lab.sheets_weighed == 2
    assert_not_issued(lab, job, "stopped")
    for mark, by in (("100 g", REVIEWER), ("200 g", " tester a")):
        with pytest.raises(InputError):
            lab.station.reopen(job, mark, by=by, reason="a draught")
    lab.station.reopen(job, "200 g", by=REVIEWER, reason="a draught; the door is closed now")
    lab.weigh_next(job, slip(1, 2))
    assert lab.work(job)["verdict"] == "pass"
    assert lab.issue(job)


def test_correcting_a_reading_until_it_fits_stops_the_job_too(folder):
    lab = VirtualLab(folder, ABBA)
    job = lab.take_in()
    sheet = lab.station.next_sheet(job)
    values, key = lab.values_for(sheet), sheet["readings"][1]["key"]
    for off_mg in (0.9, 0.5, 0):
        lab.station.enter(sheet["id"], values | {key: f"{float(values[key]) + off_mg:.3f}"})
    assert_not_issued(lab, job, "stopped")


def test_with_no_known_s_the_sheets_are_pooled_and_held_against_each_other(folder):
    lab = VirtualLab(
        folder, replace(ABBA, weights="500 g to 10 g, 5-2-2-1", balance={"repeatability": None}, sigma_mg=0.003)
    )
    job = lab.take_in()
    lab.weigh_next(job, slip(1, 5))
    result = lab.work(job)
    assert (result["verdict"], lab.sheets_weighed) == ("pass", 9)
    process = [term for budget in result["budgets"] for term in budget["terms"] if term["name"] == "process"]
    assert {term["dof"] for term in process} == {8}
    assert process[0]["contribution"] == pytest.approx(0.003, rel=0.6)


def test_two_verifiers_average_their_scatter_and_nothing_else(folder):
    lab = VirtualLab(folder, ABBA)
    once, twice = (lab.work(lab.take_in(use=use))["budgets"][0]["terms"] for use in ("working", "standard"))
    for one, two in zip(once, twice, strict=True):
        share = 0.5**0.5 if one["name"] == "process" else 1
        assert two["contribution"] == pytest.approx(one["contribution"] * share)


def test_two_go_no_go_checks_that_differ_are_repeated(folder):
    lab = VirtualLab(folder, Setup(job={"class": "M1", "method": "go-no-go", "use": "standard"}, weights="100 g"))
    job = lab.take_in()
    lab.weigh_next(job, slip(1, 50))
    assert (lab.work(job)["verdict"], lab.sheets_weighed) == ("pass", 4)


def test_in_a_combination_one_result_out_of_tolerance_is_repeated(folder):
    combined = {"method": "single-substitution", "scheme": "combination", "use": "standard"}
    lab = VirtualLab(folder, Setup(job=combined, weights="500 g to 100 g, 5-2-2-1", **FINE))
    job = lab.take_in({"500 g": 0.95})
    lab.weigh_next(job, slip(1, 0.4))
    result = lab.work(job)
    assert (result["verdict"], lab.sheets_weighed) == ("pass", len(result["tasks"]) + 2)


def test_a_deviation_comes_from_someone_who_did_not_weigh(folder):
    lab = VirtualLab(folder, ABBA)
    job = lab.take_in()
    lab.station.enter(job, {"arrived": "0"})
    lab.work(job)
    with pytest.raises(InputError, match="did not weigh"):
        lab.station.deviate(job, "soak", by=PEOPLE[0].upper(), reason="urgent")
    lab.station.deviate(job, "soak", by=PEOPLE[1], reason="urgent")
    assert lab.obstacles(job) == set()


def test_readings_from_a_fast_clock_block_until_their_date_is_corrected(folder, monkeypatch):
    lab = VirtualLab(folder, ABBA)
    job = lab.take_in()
    with monkeypatch.context() as clock:
        clock.setattr(Workplace, "now", lambda _: f"{day(30)}T10:00:00+00:00")
        lab.work(job)
    assert lab.obstacles(job) == {"date"}
    for wrong in (day(1), day(-13)):
        with pytest.raises(InputError, match="between"):
            lab.station.redate(job, wrong, by=REVIEWER, reason="flat battery")
    lab.station.redate(job, day(0), by=PEOPLE[0], reason="flat battery")
    assert any("flat battery" in warning for warning in lab.station.result(job)["warnings"])
    with pytest.raises(InputError, match="no readings are dated"):
        lab.station.redate(job, day(-5), by=REVIEWER, reason="the standards were valid then")
    assert lab.issue(job)


def test_one_pass_does_not_outweigh_a_fail_and_two_discarded_fails_stop_the_job(folder):
    lab = VirtualLab(folder, Setup(weights="100 g"))
    job = lab.take_in()
    lab.station.repeat(lab.weigh_next(job, slip(1, 2))["id"])
    lab.weigh_next(job)
    assert lab.station.result(job)["verdict"] is None
    assert (lab.work(job)["verdict"], lab.sheets_weighed) == ("pass", 3)

    job = lab.take_in({"100 g": 1.2})
    for _ in range(2):
        lab.station.repeat(lab.weigh_next(job)["id"])
    assert_not_issued(lab, job, "stopped")


def test_two_verifiers_who_disagree_twice_stop_the_job(folder):
    lab = VirtualLab(folder, Setup(job={"use": "standard"}, weights="100 g"))
    job = lab.take_in()
    for _ in range(2):
        lab.weigh_next(job)
        lab.weigh_next(job, slip(1, 0.4))
    assert lab.station.next_sheet(job) is None
    assert_not_issued(lab, job, "stopped")


def test_U_covers_two_results_that_agree_only_by_clause_25(folder):
    lab = VirtualLab(folder, Setup(job={"use": "standard"}, weights="100 g", sigma_mg=0.002))
    job = lab.take_in()
    lab.weigh_next(job, slip(1, 0.22))
    (weight,) = lab.work(job)["results"]
    assert all(abs(each_mg - weight["correction_mg"]) < weight["U_mg"] for each_mg in weight["corrections_mg"])


def test_a_change_of_the_intake_unsays_no_failure(folder):
    lab = VirtualLab(folder, ABBA)
    job = lab.take_in()
    lab.work(job, slip(1, 2))
    lab.station.enter(job, {"test.1.nominal": "100 g", "test.1.id": "spare"})
    lab.station.enter(job, {"test.0.nominal": ""})
    lab.station.enter(job, {"test.1.id": "100 g"})
    assert_not_issued(lab, job, "stopped")

    job = lab.take_in(use="standard", method="single-substitution")
    lab.weigh_next(job)
    lab.weigh_next(job, slip(1, 2))
    lab.station.enter(job, {"use": "working"})
    result = lab.station.result(job)
    assert result["verdict"] is None


def test_deleting_the_cycles_that_scatter_counts_like_rejecting_them(folder):
    lab = VirtualLab(folder, ABBA)
    job = lab.take_in()
    lab.station.enter(lab.station.next_sheet(job)["id"], {"cycles": "3"})
    sheet = lab.weigh_next(job, lambda loads: slip(5, 1)(slip(9, 2)(loads)))
    lab.station.enter(sheet["id"], {each["key"]: "" for each in sheet["readings"][:3:-1]} | {"cycles": "1"})
    assert_not_issued(lab, job, "stopped")


def test_a_sheet_that_was_sent_back_takes_no_other_s(folder):
    lab = VirtualLab(folder, ABBA)
    sheet = lab.weigh_next(lab.take_in(), slip(1, 2))
    with pytest.raises(InputError, match="sent back"):
        lab.station.enter(sheet["id"], {"balance.dof": "1"})


def test_the_reviewer_is_told_of_a_fail_that_a_later_entry_did_away_with(folder):
    lab = VirtualLab(folder, Setup(weights="100 g"))
    job = lab.take_in({"100 g": 1.6})
    lab.station.enter(lab.weigh_next(job)["id"], {"readings.1.right": "0.8 mg", "u_small_weights": "0.003 mg"})
    result = lab.station.result(job)
    assert result["verdict"] == "pass"
    assert any("before that change" in warning and "FAIL" in warning for warning in result["warnings"])


def test_a_job_is_held_against_the_registers_as_they_are_now(folder):
    lab = VirtualLab(folder, ABBA)
    job = lab.take_in()
    assert lab.work(job)["warnings"] == []
    lab.station.enter(lab.balance_id, {"repeatability": "1 mg"})
    assert any("the register now has 1 mg" in warning for warning in lab.station.result(job)["warnings"])
    lab.station.enter(lab.set_id, {"due": day(-1)})
    assert lab.obstacles(job) == {"standard-valid"}


def test_a_combination_takes_its_standards_as_they_are_when_it_is_begun(folder):
    lab = VirtualLab(folder, Setup(job=ABBA.job | {"scheme": "combination"}, weights="500 g to 100 g, 5-2-2-1"))
    job = lab.take_in()
    lab.station.enter(lab.set_id, {"due": day(-1)})
    assert lab.station.next_sheet(job) is None
    lab.station.enter(lab.set_id, {"due": day(300), "certificate": "N-2"})
    assert (lab.work(job)["verdict"], lab.station.result(job)["warnings"]) == ("pass", [])


GO_NO_GO = {"class": "M1", "method": "go-no-go"}


def test_two_go_no_go_passes_that_lie_far_apart_do_not_agree(folder):
    lab = VirtualLab(folder, Setup(job=GO_NO_GO | {"use": "standard"}, weights="100 g"))
    job = lab.take_in()
    lab.weigh_next(job, slip(1, 4))
    assert (lab.work(job)["verdict"], lab.sheets_weighed) == ("pass", 4)


@pytest.mark.parametrize(
    ("setup", "obstacle"),
    [
        (Setup(job=GO_NO_GO | {"class": "F1"}, weights="100 g"), "uncertainty"),
        (Setup(job=GO_NO_GO, weights="100 g", density=(2700, 5), air=(20, 650, 40)), "buoyancy"),
    ],
)
def test_go_no_go_does_not_serve_where_a_U_or_buoyancy_is_needed(setup, obstacle, folder):
    lab = VirtualLab(folder, setup)
    lab.work(job := lab.take_in())
    assert_not_issued(lab, job, obstacle)


def test_a_job_of_one_weight_takes_the_cycles_that_its_own_s_needs(folder):
    lab = VirtualLab(folder, replace(ABBA, balance={"repeatability": None}, sigma_mg=0.003))
    job = lab.take_in()
    assert len(lab.weigh_next(job)["readings"]) == 8
    assert lab.station.result(job)["verdict"] == "pass"


def test_repeats_that_contradict_each_other_stop_the_job(folder):
    lab = VirtualLab(folder, Setup(weights="100 g"))
    job = lab.take_in({"100 g": 0})
    lab.station.repeat(lab.weigh_next(job, slip(1, 0.4))["id"])
    lab.weigh_next(job, slip(1, -0.4))
    lab.weigh_next(job)
    assert_not_issued(lab, job, "stopped")


def test_weighing_again_and_again_into_one_box_stops_the_job(folder):
    lab = VirtualLab(folder, Setup(weights="100 g"))
    job = lab.take_in()
    sheet = lab.station.next_sheet(job)
    for off_mg in (0.9, 0.8, 0.7, 0):
        lab.station.enter(sheet["id"], lab.values_for(sheet, slip(1, off_mg)))
    assert_not_issued(lab, job, "stopped")


def test_a_typed_figure_excuses_no_essential_condition(folder):
    lab = VirtualLab(folder, Setup(weights="100 g", balance={"eccentricity_difference": None}, sigma_mg=0.06))
    job = lab.take_in()
    sheet = lab.weigh_next(job)
    lab.station.enter(lab.balance_id, {"eccentricity_difference": "0 mg"})
    lab.station.enter(sheet["id"], {"balance.repeatability": "0.01 mg"})
    assert "balance" in lab.obstacles(job)


def test_a_change_of_the_intake_after_the_weighing_and_a_second_job_are_listed(folder):
    lab = VirtualLab(folder, ABBA)
    lab.work(first := lab.take_in())
    lab.station.enter(first, {"arrived": "500"})
    assert any("changed after the weighing" in warning for warning in lab.station.result(first)["warnings"])
    second = lab.station.add(lab.intake("S1"))
    assert any(first in warning for warning in lab.work(second)["warnings"])


def test_a_slip_in_the_row_that_calibrates_the_scale_blocks(folder):
    lab = VirtualLab(folder, Setup(job={"method": "double-substitution"}, weights="100 g", mechanical=True))
    job = lab.take_in()
    lab.work(job, slip(4, 0.5))
    assert_not_issued(lab, job, "division")


def test_a_fail_that_is_overwritten_whole_needs_a_second_pass(folder):
    lab = VirtualLab(folder, Setup(weights="100 g"))
    job = lab.take_in()
    sheet = lab.station.next_sheet(job)
    lab.station.enter(sheet["id"], lab.values_for(sheet, slip(1, 2)))
    lab.station.enter(sheet["id"], lab.values_for(sheet, lambda loads: [load + 1 for load in loads]))
    assert lab.station.result(job)["verdict"] is None
    assert (lab.work(job)["verdict"], lab.sheets_weighed) == ("pass", 1)


def test_grams_on_a_balance_that_shows_milligrams_need_a_deviation(folder):
    lab = VirtualLab(folder, Setup(weights="100 g"))
    job = lab.take_in({"100 g": 8})
    lab.work(job, lambda loads: [load / 1000 for load in loads])
    assert "unit" in lab.obstacles(job)


def test_readings_from_before_the_arrival_cannot_be_excused(folder, monkeypatch):
    lab = VirtualLab(folder, ABBA)
    job = lab.take_in()
    with monkeypatch.context() as clock:
        clock.setattr(Workplace, "now", lambda _: f"{day(-30)}T10:00:00+00:00")
        lab.station.confirm_clock(by=PEOPLE[0], reason="it looked right")
        lab.work(job)
    lab.station.deviate(job, "soak", by=REVIEWER, reason="urgent")
    assert lab.obstacles(job) == {"date"}


def test_a_weighed_comparison_that_is_taken_out_needs_a_deviation(folder):
    further = {"scheme": "combination", "comparison": [{"plus": ["200 g"], "minus": ["200 g*"]}]}
    lab = VirtualLab(folder, Setup(job=ABBA.job | further, weights="500 g to 100 g, 5-2-2-1"))
    lab.work(job := lab.take_in())
    lab.station.enter(job, {"comparison.0.plus.0": ""})
    assert "dropped" in lab.obstacles(job)


def test_a_script_picks_other_equipment_from_the_registers_and_keeps_it(folder):
    lab = VirtualLab(folder, ABBA)
    lab.add_standards({"name": "BEST", "class": "E1"})
    job = lab.take_in()
    sheet = lab.station.next_sheet(job)["id"]
    with pytest.raises(InputError, match="BEST"):
        lab.station.enter(sheet, {"standard.0.id": "another"})
    lab.station.enter(sheet, {"standard.0.id": "best"})
    assert lab.station.next_sheet(job)["readings"][0]["load"][0]["set"] == "BEST"


def test_a_returning_set_brings_the_u_of_its_density(folder):
    lab = VirtualLab(folder, ABBA)
    lab.work(job := lab.take_in())
    lab.issue(job)
    again = lab.station.add(lab.intake("s1", test=[{"id": "100 g", "nominal": "100 g"}]))
    assert lab.station.result(again)["results"][0]["u_volume_cm3"] == pytest.approx(1e5 * 5 / 7950**2)


def test_figures_in_the_intake_excuse_no_essential_condition(folder):
    lab = VirtualLab(folder, ABBA)
    fine = {"name": "B1", "d": "0.001 mg", "repeatability": "0.01 mg", "eccentricity_difference": "0 mg"}
    lab.station.enter(lab.balance_id, {"d": "1 mg"})
    lab.work(job := lab.take_in(balance=fine, unit="mg"))
    assert "balance" in lab.obstacles(job)

    lab.station.enter(lab.balance_id, {"d": "0.001 mg"})
    job = lab.station.add(
        lab.intake(
            "S1", scheme="own", standard=[{"nominal": "100 g"}], comparison=[{"plus": ["100 g"], "minus": ["S"]}]
        )
    )
    lab.station.enter(job, {"standard.0.U": "0.01 mg"})
    lab.station.enter(lab.set_id, {"weight.4.U": "3 mg"})
    lab.work(job)
    assert "standards" in lab.obstacles(job)


def test_a_repeated_comparison_that_contradicts_the_first_is_confirmed(folder):
    lab = VirtualLab(folder, Setup(job={"scheme": "combination"}, weights="500 g to 100 g, 5-2-2-1"))
    job = lab.take_in()
    lab.station.repeat(lab.weigh_next(job, slip(1, 2))["id"])
    result = lab.work(job)
    assert (result["verdict"], lab.sheets_weighed) == ("pass", len(result["tasks"]) + 2)
