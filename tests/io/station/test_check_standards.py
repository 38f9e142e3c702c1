"""Check standards at a station: holds, closing checks, and what a chart gives the budget."""

import json
import math
import shutil

import pytest

from masslab.calc import InputError
from masslab.io.station.station import Station
from masslab.tui.cli import main
from support import pdf_pages
from support.control import Clock, ControlledLab
from support.stations import change
from support.virtual_lab import Setup

SETUP = Setup(weights="100 g", sigma_mg=0.004, job={"method": "cycles"})
FAR_MG = 0.1  # ten times the baseline's s


@pytest.fixture
def make(tmp_path, monkeypatch):
    return lambda **changes: ControlledLab(tmp_path / "data", Clock(monkeypatch), SETUP, **changes)


@pytest.fixture
def lab(make):
    return make()


def worked(lab, **changes):
    lab.work(job := lab.take_in(**changes))
    return job


@pytest.fixture
def held(lab):
    """A job from before the last good check, and one from after it."""
    before = worked(lab)
    assert lab.check()["state"] == "good"
    after = worked(lab)
    assert lab.check(FAR_MG)["state"] == "repeat" and lab.obstacles(after) == {"check-repeat"}
    assert lab.check(FAR_MG)["state"] == "held"
    return before, after


def test_one_stray_check_holds_nothing_once_its_repeat_is_good(lab):
    job = worked(lab)
    lab.check(FAR_MG)
    assert lab.station.next_sheet(job)["check_standard"] == "CHK"
    assert lab.check()["state"] in ("good", "warning") and lab.issue(job)


def test_a_hold_covers_what_was_weighed_since_the_last_good_check(lab, held):
    before, after = held
    later = worked(lab)
    assert [lab.obstacles(job) for job in (before, after, later)] == [set(), {"check-held"}, {"check-held"}]
    with pytest.raises(InputError, match="check-held"):
        lab.issue(after)
    assert lab.issue(before) and main(["control", "chart"]) == 1


def test_another_balances_results_are_not_held(lab, held):
    lab.station.add(lab._balance() | {"name": "B2"})
    assert lab.obstacles(worked(lab, balance={"name": "B2"})) == set()


def test_only_a_second_person_ends_it(lab, held):
    assert lab.check()["state"] == "held"
    with pytest.raises(InputError, match="second person"):
        lab.station.resolve_hold("CHK", "release", by="tester a", reason="dust")
    with pytest.raises(InputError):
        lab.station.deviate(held[1], "check-held", by="Tester R", reason="no")
    with pytest.raises(InputError, match="is held"):
        lab.station.change_baseline("CHK", by="Tester R", reason="no")
    lab.station.resolve_hold("CHK", "release", by="Tester R", reason="dust on the check weight")
    assert "resolved" in str(lab.station.result(held[1])["warnings"]) and lab.issue(held[1])


def test_results_that_were_condemned_are_weighed_again(lab, held):
    lab.station.resolve_hold("CHK", "reweigh", by="Tester R", reason="the pan was rubbing")
    assert [lab.obstacles(job) for job in held] == [set(), {"check-reweigh"}]
    lab.clock.passes(minutes=1)
    lab.station.repeat(f"{held[1]}.w0-1a")
    lab.work(held[1])
    assert lab.issue(held[1])


def test_nothing_that_one_person_can_do_lifts_a_hold(lab, held, tmp_path):
    checks = [each["id"] for each in lab.station.chart("CHK")["checks"][-3:]]
    good = lab.station.evaluation(checks[0]).ws.table("readings")
    lab.station.enter(checks[2], {f"readings.{place}": text for place, text in good.items()})
    lab.station.enter(checks[1], {"readings.3": ""})
    for record in (checks[1], lab.check_id):
        change(Station(tmp_path / "data", "A"), record, {"retired": "true"})
    lab.station.enter(lab.balance_id, {"name": "renamed"})
    for record, key in (
        (checks[1], "test.0.density"),
        (lab.check_id, "balance.name"),
        (lab.check_id, "earlier.0.difference"),
    ):
        with pytest.raises(InputError):
            lab.station.enter(record, {key: "7 g/cm3" if "density" in key else "1 mg"})
    shutil.rmtree(tmp_path / "data" / "cache")
    assert lab.obstacles(held[1]) == {"check-held"}


def test_a_damaged_check_is_no_good_check(lab, held, tmp_path):
    for check in lab.station.chart("CHK")["checks"][-2:]:
        next((tmp_path / "data" / "records").rglob(f"{check['id']}.json")).write_text("{")
    assert lab.obstacles(held[1]) == {"damaged"}


def test_a_job_is_closed_by_its_check_and_its_record_says_so(make, tmp_path):
    lab = make(in_jobs=True)
    lab.check()
    lab.weigh_next(job := lab.take_in())
    assert lab.obstacles(job) == {"check-due"}
    sheet = lab.weigh_next(job)
    assert sheet["check_standard"] == "CHK" and lab.station.next_sheet(job) is None and lab.issue(job)
    assert main(["show", job, "--document", "records", "--pdf", str(tmp_path / "raw.pdf")]) == main(["verify"]) == 0
    assert sheet["id"][-14:] in "".join("".join(pdf_pages(tmp_path / "raw.pdf")).split())


def test_the_charts_deviations_go_to_the_register_and_the_between_run_one_into_the_budget(make):
    lab = make(earlier=0, seed=5)
    before = lab.station.result(worked(lab))["results"][0]["U_mg"]
    with pytest.raises(InputError, match="too few"):
        lab.station.take_up_s("CHK")
    for _ in range(25):
        chart = lab.check(lab.chance.gauss(0, 0.02))
    assert chart["pooled_s_mg"] == pytest.approx(0.004, rel=0.2) and chart["pooled_dof"] == 125
    assert chart["between_run_mg"] == pytest.approx(math.sqrt(chart["s_mg"] ** 2 - chart["pooled_s_mg"] ** 2 / 3))
    assert chart["between_run_mg"] == pytest.approx(0.02, rel=0.35)
    lab.station.take_up_s("CHK")
    budget = lab.station.result(worked(lab))["budgets"][0]
    (term,) = (term for term in budget["terms"] if term["name"] == "between-run")
    assert (term["contribution"], term["dof"]) == (pytest.approx(chart["between_run_mg"], rel=0.005), 24)
    assert budget["u_c"] == pytest.approx(math.hypot(before / 2, term["contribution"]), rel=0.03)


def test_the_chart_on_paper_and_by_commands(make, tmp_path, capsys):
    lab = make(accepted="0.5 mg", U_accepted="0.05 mg")
    lab.check()
    assert main(["control", "chart", "CHK", "--json", "--pdf", str(tmp_path / "chart.pdf")]) == 0
    chart = json.loads(capsys.readouterr().out)
    assert chart["s_mg"] == pytest.approx(0.01) and chart["E_n"] < -5
    assert all(words in pdf_pages(tmp_path / "chart.pdf")[0] for words in ("Control chart: CHK", "+3 s", "DISAGREES"))
    assert main(["control", "check", "CHK", "--operator", "Tester A"]) == 0 and "CHK C" in capsys.readouterr().out
    assert main(["control", "chart", "other"]) == 2


def test_mistyping_a_sound_check_afterwards_lifts_no_hold(lab, held):
    check = lab.station.chart("CHK")["checks"][-1]["id"]
    reading = float(lab.station.evaluation(check).ws.text("readings.1"))
    lab.station.enter(check, {"readings.1": f"{reading - 6 * FAR_MG:.3f}"})
    assert lab.obstacles(held[1]) == {"check-held"}
