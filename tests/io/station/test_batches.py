"""Batches, and what can happen to one weight of a job. Every true mass is known."""

import pytest

from masslab.calc import InputError
from masslab.tui.cli import main
from support.physics import Body
from support.virtual_lab import Setup, VirtualLab

M1_20KG_MPE_MG = 1000


def batch_lab(folder, count=7, **job):
    setup = Setup(
        job={"class": "M1", "method": "cycles", "cycle": "ABA", "material": "cast iron"} | job,
        weights=f"20 kg × {count}",
        density=(7200, 50),
        standards={"class": "F1"},
        standards_range="20 kg to 10 kg, 5-2-2-1",
        sigma_mg=10,
        d_mg=10,
    )
    return VirtualLab(folder, setup)


def make(lab, job, mark, correction_mg):
    """What adjusting or replacing does to the weight itself."""
    old = lab.bodies[lab.serials[job], mark]
    lab.bodies[lab.serials[job], mark] = Body.conventional(
        old.nominal_mg, correction_mg, old.nominal_mg / old.volume_cm3
    )


def by_mark(result):
    return {weight["id"]: weight for weight in result["results"]}


def sheets_of(lab, job):
    """The customer's marks on each further sheet, which is weighed."""
    found = []
    while sheet := lab.weigh_next(job):
        loads = (weight for reading in sheet["readings"] for weight in reading["load"])
        found.append(list(dict.fromkeys(weight["id"] for weight in loads if weight["set"] != "REF")))
    return found


def assert_true(lab, job, result):
    for mark, weight in by_mark(result).items():
        if not weight["rejected"]:
            assert abs(weight["correction_mg"] - lab.truth_mg(job, mark, "conventional")) < 2 * weight["U_mg"], mark


@pytest.mark.parametrize(
    ("given", "marks"),
    [
        ({"range": "20kg*3", "test": None}, ["1", "2", "3"]),
        ({"test": [{"nominal": "20 kg", "quantity": 2}, {"nominal": "10 kg", "quantity": 2}]}, ["1", "2", "3", "4"]),
        ({"test": [{"nominal": "20 kg", "id": "Z", "quantity": 2}, {"nominal": "10 kg"}]}, ["Z-1", "Z-2", "10 kg"]),
    ],
)
def test_a_quantity_in_a_worksheet_makes_numbered_weights(tmp_path, given, marks):
    lab = batch_lab(tmp_path)
    assert list(by_mark(lab.station.result(lab.take_in(**given)))) == marks


@pytest.mark.parametrize("rules", ["jjg99-1990", "jjg99-2022", "oiml-r111"])
def test_five_weights_share_a_cycle_and_each_gets_its_own_result(tmp_path, rules):
    lab = batch_lab(tmp_path, cycle="AB1BnA", rules=rules)
    job = lab.take_in({"2": 0.6, "6": -0.5})
    assert sheets_of(lab, job) == [["1", "2", "3", "4", "5"], ["6", "7"]]
    result = lab.station.result(job)
    assert_true(lab, job, result)
    assert result["verdict"] == "pass"


def test_a_cycle_holds_weights_of_one_nominal_value(tmp_path):
    lab = batch_lab(tmp_path, cycle="AB1BnA")
    job = lab.take_in(range="20 kg × 2; 10 kg × 3", test=None)
    assert sheets_of(lab, job) == [["1", "2"], ["3", "4", "5"]]
    assert_true(lab, job, lab.station.result(job))


@pytest.mark.parametrize("cycle", ["ABA", "AB1BnA"])
def test_a_rejected_weight_is_not_weighed_and_the_others_are_certified(tmp_path, cycle):
    lab = batch_lab(tmp_path, cycle=cycle)
    job = lab.take_in()
    lab.station.next_sheet(job)
    lab.station.reject(job, "1", "cracked")
    assert [mark for sheet in sheets_of(lab, job) for mark in sheet] == ["2", "3", "4", "5", "6", "7"]
    result = lab.station.result(job)
    assert (result["verdict"], result["documents"], result["obstacles"]) == ("fail", ["certificate", "notice"], [])
    rejected, *others = result["results"]
    assert (rejected["verdict"], rejected["rejected"], rejected["correction_mg"]) == ("fail", "cracked", None)
    assert (rejected["document"], rejected["valid_until"]) == ("notice", None)
    assert all(each["document"] == "certificate" and each["valid_until"] for each in others)


def test_what_happens_to_one_weight_costs_the_rest_of_its_cycle_no_weighing(tmp_path):
    lab = batch_lab(tmp_path, 12, cycle="AB1BnA")
    job = lab.take_in({"4": 1.5})
    lab.station.reject(job, "2", "no seal")
    lab.weigh_next(job)  # 1, 3, 4, 5 and 6
    lab.station.reject(job, "3", "rust underneath")
    lab.station.adjusted(job, "4", "lead taken out")
    make(lab, job, "4", 50)
    lab.station.enter(job, {"test.7.nominal": ""})  # no. 8 never came
    assert sheets_of(lab, job) == [["4"], ["7", "9", "10", "11", "12"]]
    assert_true(lab, job, lab.station.result(job))
    assert lab.obstacles(job) == set()


def test_a_cycle_that_loses_a_weight_halfway_is_begun_again_without_it(tmp_path):
    lab = batch_lab(tmp_path, 5, cycle="AB1BnA")
    job = lab.take_in()
    sheet = lab.station.next_sheet(job)
    lab.station.enter(sheet["id"], dict(list(lab.values_for(sheet).items())[:8]))
    lab.station.reject(job, "3", "the handle came off")
    assert sheets_of(lab, job) == [["1", "2", "4", "5"]]
    assert any("set aside" in warning for warning in lab.station.result(job)["warnings"])


@pytest.mark.parametrize(
    "job_keys", [{}, {"cycle": "AB1BnA"}, {"use": "standard"}, {"method": "continuous-substitution"}]
)
def test_an_adjusted_weight_keeps_its_value_as_found_and_is_weighed_once_more(tmp_path, job_keys):
    lab = batch_lab(tmp_path, 2, **job_keys)
    job = lab.take_in({"2": -1.6})
    before = by_mark(lab.work(job))
    assert (before["1"]["adjust_by_mg"], before["2"]["adjust_by_mg"]) == (None, pytest.approx(1600, abs=60))
    lab.station.adjusted(job, "2", "1.7 g of lead added")
    make(lab, job, "2", 100)
    waiting = lab.station.result(job)
    assert (waiting["verdict"], by_mark(waiting)["2"]["correction_mg"]) == (None, None)
    assert sheets_of(lab, job) == [["2"]] * (2 if "use" in job_keys else 1)
    result = lab.station.result(job)
    assert by_mark(result)["2"]["as_found_mg"] == pytest.approx(before["2"]["correction_mg"], abs=1e-9)
    assert by_mark(result)["1"] == before["1"]
    assert_true(lab, job, result)
    assert (result["verdict"], result["documents"], result["obstacles"]) == ("pass", ["certificate"], [])


@pytest.mark.parametrize(
    ("rules", "left_mg", "verdict"),
    [
        ("jjg99-1990", 500, "fail"),  # 6.2: a third of the tolerance after a repair
        ("jjg99-2022", 500, "pass"),  # from a third below to two thirds above
        ("jjg99-2022", -500, "fail"),
        ("oiml-r111", -500, "pass"),
    ],
)
def test_an_adjusted_weight_has_the_limits_of_a_repaired_one(tmp_path, rules, left_mg, verdict):
    lab = batch_lab(tmp_path, 2, rules=rules)
    job = lab.take_in({"1": left_mg / M1_20KG_MPE_MG, "2": 2})
    lab.work(job)
    lab.station.adjusted(job, "2", "")
    make(lab, job, "2", left_mg)
    assert [weight["verdict"] for weight in lab.work(job)["results"]] == ["pass", verdict]


def test_as_found_is_the_value_before_the_first_of_several_adjustments(tmp_path):
    lab = batch_lab(tmp_path, 2)
    job = lab.take_in({"1": 3})
    for left_mg in (-1500, 600, 0):
        lab.work(job)
        lab.station.adjusted(job, "1", "")
        make(lab, job, "1", left_mg)
    weight = lab.work(job)["results"][0]
    assert [each["as_found_mg"] for each in weight["repairs"]] == pytest.approx([3000, -1500, 600], abs=60)
    assert (weight["as_found_mg"], weight["verdict"]) == (pytest.approx(3000, abs=60), "pass")


def test_a_set_fails_whole_unless_the_lab_chooses_or_replaces_the_weight(tmp_path):
    lab = VirtualLab(tmp_path, Setup(job={"method": "cycles"}))
    job = lab.take_in({"100 g": 2})
    result = lab.work(job)
    assert (result["documents"], result["valid_until"]) == (["notice"], None)
    lab.station.enter(job, {"failures": "apart"})
    assert [each["document"] for each in lab.station.result(job)["results"]] == ["certificate", "certificate", "notice"]
    lab.station.replaced(job, "100 g", "a new one from stock")
    make(lab, job, "100 g", 0.25)  # within the tolerance of 0.5 mg, but not within a third of it
    weight = by_mark(lab.work(job))["100 g"]
    assert (weight["verdict"], weight["as_found_mg"], weight["repairs"][0]["kind"]) == ("fail", None, "replaced")


def test_in_a_combination_only_the_comparisons_of_an_adjusted_weight_are_repeated(tmp_path):
    job_keys = {"method": "cycles", "scheme": "combination"}
    lab = VirtualLab(tmp_path, Setup(job=job_keys, weights="500 g to 100 g, 5-2-2-1", sigma_mg=0.003, U_share=0.1))
    job = lab.take_in({"500 g": 2})
    assert by_mark(lab.work(job))["500 g"]["verdict"] == "fail"
    lab.station.adjusted(job, "500 g", "")
    make(lab, job, "500 g", 0.1)
    again = sheets_of(lab, job)
    assert len(again) == 2
    assert all("500 g" in marks for marks in again)
    result = lab.station.result(job)
    assert_true(lab, job, result)
    assert (result["verdict"], result["obstacles"]) == ("pass", [])


def test_a_calibration_is_one_document_whatever_the_results(tmp_path):
    lab = batch_lab(tmp_path, 3, rules="oiml-r111", verification=None)
    job = lab.take_in({"2": 2})
    lab.station.reject(job, "3", "broken")
    result = lab.work(job)
    assert [weight["verdict"] for weight in result["results"]] == ["pass", "fail", "fail"]
    assert result["documents"] == ["calibration"]


def test_a_batch_that_fails_its_inspection_or_is_all_rejected_gets_only_a_notice(tmp_path):
    lab = batch_lab(tmp_path, 2)
    job = lab.take_in()
    lab.work(job)
    lab.station.enter(job, {"inspection.cavity": "no"})
    assert lab.station.result(job)["documents"] == ["notice"]
    job = lab.take_in()
    for mark in "12":
        lab.station.reject(job, mark, "rusted through")
    assert lab.station.next_sheet(job) is None
    assert (lab.station.result(job)["documents"], lab.obstacles(job)) == (["notice"], set())


def test_refusals_name_their_cause_and_change_nothing(tmp_path):
    lab = batch_lab(tmp_path, 2)
    job = lab.take_in()
    lab.station.reject(job, "2", "cracked")
    before = lab.station.result(job)
    for call, cause in (
        (lambda: lab.station.adjusted(job, "1", "x"), "Weigh 1 first"),
        (lambda: lab.station.adjusted(job, "2", "x"), "was rejected"),
        (lambda: lab.station.reject(job, "3", "x"), "not one of: 1, 2"),
        (lambda: lab.station.reject(job, "1", " "), "reason: missing"),
        (lambda: lab.station.reject(lab.set_id, "1", "x"), "only a job"),
        (lambda: lab.station.enter(job, {"repair.0.as_found": "1 mg"}), "the program keeps"),
        (lambda: lab.station.enter(job, {"class": "F2", "proof": "stamp"}), "stamp alone"),
    ):
        with pytest.raises(InputError, match=cause):
            call()
    assert lab.station.result(job) == before


def test_the_lab_answers_once_for_its_rules_and_its_room(tmp_path):
    lab = batch_lab(tmp_path, 2, rules=None)
    lab.station.add({"procedure": "lab", "rules": "oiml-r111", "free_of": {"all": True}})
    job = lab.take_in(free_of={"draught": False})
    assert lab.work(job)["rules"] == "oiml-r111"
    assert lab.obstacles(job) == {"draught"}


def test_one_density_serves_all_milligram_weights_and_the_makers_the_others(tmp_path):
    lab = VirtualLab(tmp_path)
    job = lab.take_in(range="1 g; 500 mg", test=None, maker_density="8.0 g/cm3", milligram_density="2.5 g/cm3")
    gram, milligram = lab.station.result(job)["results"]
    assert (gram["volume_cm3"], milligram["volume_cm3"]) == (0.125, 0.2)
    assert gram["u_volume_cm3"] == pytest.approx(0.125 * 0.04 / 8 / 3**0.5)


def test_as_found_follows_a_reading_that_is_corrected_after_the_adjustment(tmp_path):
    lab = batch_lab(tmp_path, 3, cycle="AB1BnA")
    job = lab.take_in({"2": 1.5})
    sheet = lab.station.next_sheet(job)
    values = lab.values_for(sheet)
    lab.station.enter(sheet["id"], values | {"readings.2": str(int(values["readings.2"]) + 3000)})
    lab.station.adjusted(job, "2", "")
    make(lab, job, "2", 0)
    lab.work(job)
    lab.station.enter(sheet["id"], {"readings.2": f"{values['readings.2']} # misread"})
    assert lab.station.result(job)["results"][1]["as_found_mg"] == pytest.approx(1500, abs=60)


def drifting(loads_mg):
    """By 300 mg in a cycle of five, which leaves a third of that in its first and last weight."""
    return [load + 50 * place for place, load in enumerate(loads_mg)]


def test_u_covers_what_a_drift_leaves_in_the_first_and_last_weight_of_a_cycle(tmp_path):
    lab = batch_lab(tmp_path, 5, cycle="AB1BnA", rules="jjg99-2022")
    job = lab.take_in()
    first, *_, last = lab.work(job, drifting)["results"]
    for weight in (first, last):
        assert 50 < abs(weight["correction_mg"] - lab.truth_mg(job, weight["id"], "conventional")) < weight["U_mg"]
        assert weight["verdict"] == "pass"


@pytest.mark.parametrize(("share", "verdict"), [(1.01, "fail"), (-0.75, "pass")])
def test_no_verdict_hangs_on_a_drift(tmp_path, share, verdict):
    lab = batch_lab(tmp_path, 5, cycle="AB1BnA", rules="jjg99-2022")
    job = lab.take_in({"1": share})
    lab.weigh_next(job, drifting)
    assert lab.station.result(job)["results"][0]["verdict"] is None
    assert lab.work(job)["results"][0]["verdict"] == verdict


def test_a_slip_in_a_shared_reading_sends_the_whole_cycle_back(tmp_path):
    lab = batch_lab(tmp_path, 5, cycle="AB1BnA")
    job = lab.take_in({"3": 1.5})
    lab.weigh_next(job, lambda loads_mg: [*loads_mg[:-1], loads_mg[-1] + 1400])
    assert {weight["verdict"] for weight in lab.station.result(job)["results"]} == {None}
    assert [weight["verdict"] for weight in lab.work(job)["results"]] == ["pass", "pass", "fail", "pass", "pass"]


def test_grams_typed_on_a_milligram_balance_are_doubted_and_give_no_verdict(tmp_path):
    lab = VirtualLab(tmp_path, Setup(job={"method": "cycles"}, weights="5 g"))
    job = lab.take_in()
    sheet = lab.station.next_sheet(job)
    lab.station.enter(sheet["id"], {"readings.0": "5.000001"})
    assert "this is the load in g" in lab.station.result(sheet["id"])["warnings"][0]
    in_grams = {f"readings.{i}": f"5.000{n}01" for i, n in enumerate("0990")}
    lab.station.enter(sheet["id"], lab.values_for(sheet) | in_grams)
    assert lab.station.result(job)["verdict"] is None
    with pytest.raises(InputError, match="no deviation can excuse"):
        lab.station.deviate(job, "unit", by="Tester R", reason="none")


def test_the_last_sheet_of_a_large_job_asks_for_the_room_again(tmp_path):
    lab = VirtualLab(tmp_path, Setup(job={"method": "cycles", "rules": "jjg99-2022", "room": None}, weights="5 g × 6"))
    job, asked = lab.take_in(), []
    while sheet := lab.station.next_sheet(job):
        asked.append(lab.station.evaluation(sheet["id"]).ws.flag("air.ask_end"))
        wanted = {box["key"] for box in (*sheet["missing"], *sheet["readings"])}
        lab.station.enter(sheet["id"], {key: text for key, text in lab.values_for(sheet).items() if key in wanted})
    assert asked == [False] * 5 + [True]


def test_two_weights_of_a_combination_are_adjusted_in_one_go(tmp_path):
    job_keys = {"method": "cycles", "scheme": "combination"}
    lab = VirtualLab(tmp_path, Setup(job=job_keys, weights="500 g to 100 g, 5-2-2-1", sigma_mg=0.003, U_share=0.1))
    job = lab.take_in({"500 g": 2, "100 g": -2})
    lab.work(job)
    for mark in ("100 g", "500 g"):
        lab.station.adjusted(job, mark, "")
        make(lab, job, mark, 0)
    result = by_mark(lab.work(job))
    assert [result[mark]["as_found_mg"] for mark in ("500 g", "100 g")] == pytest.approx([5, -1], abs=0.1)
    assert {weight["verdict"] for weight in result.values()} == {"pass"}


def test_a_replacement_does_not_take_the_old_weights_density(tmp_path):
    lab = VirtualLab(tmp_path, Setup(weights="200 g", density=(8400, 5)))
    job = lab.take_in()
    lab.station.reject(job, "200 g", "dented")
    lab.station.replaced(job, "200 g", "")
    (weight,) = lab.station.result(job)["results"]
    assert (weight["volume_origin"], weight["volume_cm3"]) == ("material", pytest.approx(200 / 7.85))


def test_a_weighed_batch_keeps_its_results_when_it_gets_its_real_numbers(tmp_path):
    lab = batch_lab(tmp_path, 3, cycle="AB1BnA")
    job = lab.take_in(range="20kg*3", test=None)
    before = [weight["correction_mg"] for weight in lab.work(job)["results"]]
    lab.station.enter(job, {"range": "20kg*3 #101"})
    after = {mark: weight["correction_mg"] for mark, weight in by_mark(lab.station.result(job)).items()}
    assert after == dict(zip(("101", "102", "103"), before, strict=True))


def test_a_room_that_was_seen_for_a_minute_is_not_said_to_be_steady_for_hours(tmp_path):
    lab = VirtualLab(tmp_path, Setup(job={"room": None}, weights="5 g"))
    (check,) = (each for each in lab.work(lab.take_in())["checks"] if each["name"] == "temperature-change")
    assert check["passed"] and "min only" in check["rule"]


def test_check_misses_no_sheet_that_a_certificate_rests_on(tmp_path):
    lab = batch_lab(tmp_path, 2)
    lab.work(job := lab.take_in())
    lab.issue(job)
    assert main(["check", "--data", str(tmp_path)]) == 0
    next(tmp_path.glob("records/*/J*/w1-1a.json")).unlink()
    assert main(["check", "--data", str(tmp_path)]) == 1
