"""Whole jobs by weighing designs, in a lab whose true masses are known."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from masslab.calc import InputError
from masslab.tui.cli import main
from support import pdf_pages
from support.control import Clock
from support.virtual_lab import REVIEWER, Setup, VirtualLab

BY_DESIGNS = {"rules": "oiml-r111", "class": "F1", "method": "cycles", "scheme": "designs"}
SIGMA_MG = 0.002


def lab_for(tmp_path, weights="500 g to 100 g, 5-2-2-1", seed=0, balance=None, standards="1 kg to 1 g, 5-2-2-1", **job):
    setup = Setup(
        BY_DESIGNS | job, weights, sigma_mg=SIGMA_MG, d_mg=0.0001, balance=balance or {}, standards_range=standards
    )
    return VirtualLab(tmp_path / "data", setup, seed)


def heavier(body, mg):
    return replace(body, vacuum_correction_mg=body.vacuum_correction_mg + mg)


def dirty_check(lab):
    lab.bodies["REF", "100 g"] = heavier(lab.bodies["REF", "100 g"], 0.2)


def on_sheet(numbers, mg, lab):
    """A blunder that its own sheet cannot see: the same on every reading of one side."""
    return lambda loads: [x + mg * (lab.sheets_weighed in numbers and i % 4 in (1, 2)) for i, x in enumerate(loads)]


@pytest.mark.parametrize(
    ("weights", "standards", "method"),
    [
        ("500 g to 1 g, 5-2-2-1", "1 kg to 1 g, 5-2-2-1", "cycles"),
        ("500 g to 10 g, 5-2-1-1", "1 kg to 1 g, 5-2-2-1", "circular"),
        ("200 g to 10 g, 5-2-2-1", "1 kg to 1 g, 5-2-1-1", "double-substitution"),
        ("20 kg to 100 g, 5-2-2-1", "10 kg to 1 g, 5-2-1-1", "cycles"),
    ],
)
def test_a_set_goes_from_intake_to_a_certificate_that_covers_the_truth(tmp_path, weights, standards, method):
    lab = lab_for(tmp_path, weights, standards=standards, method=method)
    before = lab.station.result(job := lab.take_in())
    result = lab.work(job)
    assert not result["no_verdict"] and not result["obstacles"], result["obstacles"]
    assert result["verdict"] == "pass" and len(result["tasks"]) == sum(len(each["rows"]) for each in result["series"])
    for found, expected in zip(result["results"], before["results"], strict=True):
        assert abs(found["correction_mg"] - lab.truth_mg(job, found["id"], "conventional")) < 1.5 * found["U_mg"]
        assert found["U_mg"] == pytest.approx(expected["forecast"]["U_mg"], rel=0.1)
    assert lab.issue(job) and main(["verify"]) == 0
    assert len(lab.station.uses("REF")) == 1


def test_the_plan_stands_beside_that_of_clause_24(tmp_path):
    lab = lab_for(tmp_path, "500 g to 1 g, 5-2-2-1")
    result = lab.station.result(lab.take_in())
    other = lab.station.result(lab.take_in(scheme="combination"))
    assert [each["design"] for each in result["series"]] == ["5-2-2-1-1-1 + 3", "5-2-2-1-1-1", "5-2-2-1-1 + 1"]
    U_mg = [each["forecast"]["U_mg"] for each in other["results"]]
    assert result["clause_24"] == {"comparisons": len(other["tasks"]), "U_mg": pytest.approx(U_mg)}


def test_the_type_a_uncertainty_is_that_of_the_bordered_matrix(tmp_path):
    """A balance's between-run s is that of a difference, and so √2 times that of one weight."""
    lab = lab_for(tmp_path, balance={"between_run": "0.004 mg"})
    (series,) = lab.work(lab.take_in())["series"]
    X, r = (
        np.array([["-0+".index(x) - 1 for x in row] for row in rows])
        for rows in (series["rows"], [series["restraint"]])
    )
    Q = np.linalg.inv(np.block([[X.T @ X, r.T], [r, np.zeros((1, 1))]]))[:-1, :-1]
    variances = np.diag(Q) * (SIGMA_MG**2 + 0.0001**2 / 6) + ((X.T @ X @ Q) ** 2).sum(axis=0) * 0.004**2 / 2
    found = [each["u_a_mg"] for each in series["runs"][0]["results"]]
    assert found == pytest.approx(np.sqrt(abs(variances)), rel=1e-3, abs=1e-8)


@pytest.mark.parametrize("wrong", range(8))
def test_a_series_that_is_sent_back_has_its_wrong_comparison_repeated(tmp_path, wrong):
    lab = lab_for(tmp_path)
    result = lab.work(job := lab.take_in(), on_sheet({wrong}, 0.05, lab))
    repeated = [place for place, task in enumerate(result["tasks"]) if "-2a" in task["key"]]
    assert result["verdict"] == "pass" and wrong in repeated and len(repeated) <= 2
    assert result["series"][0]["runs"][0]["s_mg"] < 3 * SIGMA_MG and lab.issue(job)


def test_a_series_is_sent_back_before_the_next_is_weighed_and_stops_at_its_second_failure(tmp_path):
    lab = lab_for(tmp_path, "500 g to 10 g, 5-2-2-1")
    result = lab.work(job := lab.take_in(), on_sheet({3, 11}, 0.05, lab))
    assert lab.sheets_weighed == 12 and result["verdict"] is None and "stopped" in lab.obstacles(job)
    with pytest.raises(InputError):
        lab.station.reopen(job, "500 g", by=lab.station.operator, reason="dust")
    lab.station.reopen(job, "500 g", by=REVIEWER, reason="dust")
    assert lab.work(job)["verdict"] == "pass"


def test_a_check_standard_that_has_changed_gives_no_verdict_and_is_charted_all_the_same(tmp_path):
    lab = lab_for(tmp_path)
    dirty_check(lab)
    assert lab.work(job := lab.take_in())["verdict"] is None and {"stopped", "t-test"} <= lab.obstacles(job)
    assert [each["in_baseline"] for each in lab.station.chart("REF 100 g / B1")["checks"]] == [False]


@pytest.mark.parametrize("values", [{"standard.1.correction": "0.216 mg"}, {"standard.0.correction": "-1.84 mg"}])
def test_a_value_that_is_chosen_after_the_weighing_needs_a_second_person(tmp_path, monkeypatch, values):
    clock, lab = Clock(monkeypatch), lab_for(tmp_path)
    dirty_check(lab)
    lab.work(job := lab.take_in())
    clock.passes(minutes=1)
    lab.station.enter(job, values)
    assert "standard-changed" in lab.obstacles(job) and "stopped" not in lab.obstacles(job)
    with pytest.raises(InputError):
        lab.station.deviate(job, "standard-changed", by=lab.station.operator, reason="it fits")


def test_two_verifiers_each_weigh_every_series(tmp_path):
    lab = lab_for(tmp_path, rules="jjg99-1990", use="standard")
    result = lab.work(job := lab.take_in())
    assert len(result["series"][0]["runs"]) == 2 and result["verdict"] == "pass" and lab.issue(job)


def test_a_chart_gives_back_its_centre_and_its_deviations(tmp_path):
    lab, shift_mg = lab_for(tmp_path, "500 g", standards="1 kg to 100 g, 5-2-2-1", seed=3), 0.004
    lab.station.enter(lab.balance_id, {"between_run": f"{shift_mg * math.sqrt(2):.5f} mg"})
    true = dict(lab.bodies)
    for _ in range(25):
        job = lab.take_in()
        for key, body in (true | {key: body for key, body in lab.bodies.items() if key not in true}).items():
            lab.bodies[key] = heavier(body, lab.chance.gauss(0, shift_mg))
        assert lab.work(job)["verdict"] == "pass"
    chart = lab.station.chart("REF 500 g / B1")
    assert chart["baseline"] == 25 and chart["pooled_s_mg"] == pytest.approx(SIGMA_MG, rel=0.25)
    assert chart["between_run_mg"] == pytest.approx(shift_mg * math.sqrt(2), rel=0.4)
    assert lab.station.take_up_s("REF 500 g / B1")["known_s.0.load"] == "1 kg"
    lab.station.next_sheet(job := lab.take_in())
    assert float(lab.station.evaluation(job).ws.number("charted.0.centre")) == pytest.approx(
        chart["centre_mg"], abs=1e-8
    )
    with pytest.raises(InputError, match="jobs by designs"):
        lab.station.begin_check("REF 500 g / B1")


@pytest.mark.parametrize("weights", ["500 g; 5 g", "100 g × 20"])
def test_weights_that_no_design_links_are_refused_by_name(tmp_path, weights):
    with pytest.raises(InputError, match="no design links"):
        lab = lab_for(tmp_path)
        lab.station.add(lab.intake("X", test=None, range=weights))


def test_heights_count_only_if_every_weight_of_the_job_has_one(tmp_path):
    lab = lab_for(tmp_path)
    plain = lab.work(job := lab.take_in())
    lab.station.enter(job, {f"test.{i}.height": "30 mm" for i in range(4)})
    partly = lab.station.result(job)
    assert partly["results"] == plain["results"] and any("no height" in each for each in partly["warnings"])
    lab.station.enter(job, {"standard.0.height": "20 mm", "standard.1.height": "30 mm"})
    moved_mg = lab.station.result(job)["results"][0]["correction_mg"] - plain["results"][0]["correction_mg"]
    assert moved_mg == pytest.approx(0.5 * 10 * 0.0003, abs=1e-8)


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_report_has_each_series_on_two_pages_at_most(tmp_path, language, capsys):
    lab = lab_for(tmp_path, "500 g to 10 g, 5-2-2-1", **{"class": "E2"}, cycle="ABBA")
    lab.station.enter(lab.set_id, {"class": "E1"})
    lab.work(job := lab.take_in())
    for name in ("series", "records", "annex"):
        assert main(["show", job, "--document", name, "--pdf", str(tmp_path / f"{name}.pdf"), "--lang", language]) == 0
    pages = pdf_pages(tmp_path / "series.pdf")
    assert 2 <= len(pages) <= 4 and "".join(pages).count({"en": "Covariance", "zh": "协方差"}[language]) >= 2
    capsys.readouterr()
    assert main(["show", job, "--json"]) == 0 and len(json.loads(capsys.readouterr().out)["series"]) == 2
