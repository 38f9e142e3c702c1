"""The self-test passes on a sound program, and fails on one with a wrong formula."""

import json

import pytest

from masslab.io.selftest.references import SOURCES
from masslab.io.version import VERSION
from masslab.tui.cli import main
from support import CASES, pdf_pages


def failed_cases(capsys, *flags):
    status = main(["selftest", "--json", *flags])
    report = json.loads(capsys.readouterr().out)
    assert status == (not report["passed"])
    return {case["name"] for case in report["cases"] if not case["passed"]}


def test_every_case_has_its_source():
    assert SOURCES.keys() == {path.stem for path in CASES.glob("*.toml")}


def test_the_report_is_ready_to_sign_and_the_data_folder_is_untouched(tmp_path, capsys):
    assert failed_cases(capsys, "--lang", "zh", "--pdf", str(tmp_path / "report.pdf")) == set()
    text = "".join(pdf_pages(tmp_path / "report.pdf"))
    assert all(words in text for words in ("软件确认报告", VERSION, "运行平台", "来源", "期望值", "1.199314", "确认人"))
    assert not (tmp_path / "data").exists()


def test_the_planted_error_fails_it(capsys):
    assert failed_cases(capsys, "--plant-error") == {"table4", "lab-set", "lab-combination"}


@pytest.mark.parametrize(
    ("name", "wrong", "case"),
    [
        ("masslab.calc.formulas.mass.buoyant_air_mg_cm3", lambda air, basis: air * 0, "table4"),
        ("masslab.calc.parts.read.instruments.certificate_correction", lambda points, x: 0 * x, "lab-set"),
        ("masslab.calc.evaluation.budget.coverage_factor", lambda *_: 1.9, "budget-10kg"),
        ("masslab.calc.parts.compute.scatter.variance_ratio", lambda *_: 0.0, "lab-blunder"),
        ("masslab.calc.formulas.air.air_density_cipm2007", lambda *_: 1 / 0, "air-cipm-2007"),
    ],
)
def test_a_wrong_formula_fails_it(capsys, monkeypatch, name, wrong, case):
    monkeypatch.setattr(name, wrong)
    assert case in failed_cases(capsys)
