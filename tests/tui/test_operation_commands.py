"""add, next, enter and issue as commands. The manual's own example is run by test_manual.py."""

import json

import pytest

from masslab.tui.cli import main
from support import pdf_pages
from support.virtual_lab import PEOPLE, VirtualLab


@pytest.fixture
def lab(tmp_path, monkeypatch):
    monkeypatch.setenv("MASSLAB_OPERATOR", PEOPLE[0])
    return VirtualLab(tmp_path / "data")


def test_next_prints_null_when_nothing_is_due(lab, capsys):
    job = lab.take_in()
    assert main(["next", job]) == 0 and "readings.1.l.0  [mg]  S1 200 g" in capsys.readouterr().out
    lab.work(job)
    assert main(["next", job, "--json"]) == 0 and json.loads(capsys.readouterr().out) is None


@pytest.mark.parametrize(
    ("pairs", "complaint"),
    [
        (["readings.0.l.0"], "readings.0.l.0: write it as KEY=VALUE"),
        (["readings.0.l.0=1", "readings.0.l.0=2"], "readings.0.l.0: given twice"),
        (["readings.0.l.0=1", "readings.0=2"], "readings.0.l.0: given twice"),
        (["readings.0.l.0=1", "air.pressure.0=1"], "air.pressure.0: 1 hPa is outside"),
    ],
)
def test_bad_input_exits_2_with_key_and_cause(pairs, complaint, lab, capsys):
    job = lab.take_in()
    sheet = lab.station.next_sheet(job)
    assert main(["enter", sheet["id"], *pairs]) == 2
    assert complaint in capsys.readouterr().err and lab.station.next_sheet(job) == sheet


def test_a_doubtful_reading_is_stored_with_a_warning(lab, capsys):
    sheet = lab.station.next_sheet(lab.take_in())
    assert main(["enter", sheet["id"], "readings.0=200000.012", "readings.1=20000.012"]) == 0
    assert "readings.1.l.0: 180000 mg from the first reading" in capsys.readouterr().err


def test_a_bad_file_is_named(lab, tmp_path, capsys):
    (tmp_path / "b.toml").write_text('procedure = "balance"\nmax = "2 mL"')
    assert main(["add", str(tmp_path / "b.toml")]) == 2
    assert "b.toml: max: “mL” is not a unit of mass" in capsys.readouterr().err


def test_show_lists_the_obstacles_and_prints_any_document(lab, tmp_path, capsys):
    job, out = lab.take_in(), tmp_path / "out.pdf"
    assert main(["show", job]) == 0 and "[unfinished] Still to do: 200 g" in capsys.readouterr().out
    assert main(["show", job, "--document", "draft"]) == 2
    lab.work(job)
    for name, title in (
        ("summary", "Summary of results"),
        ("records", "Raw record"),
        ("draft", "Verification Certificate"),
    ):
        assert main(["show", job, "--pdf", str(out), "--document", name]) == 0
        assert title in pdf_pages(out)[0]
    assert main(["show", job, "--document", "other"]) == 2 and "record, records, summary" in capsys.readouterr().err
