"""A job's raw record: short, and with every reading and correction. All data is made up."""

import re
from collections import Counter
from dataclasses import replace

import pytest

from masslab.calc.certificates.printouts import document_named
from masslab.calc.evaluation.evaluate import evaluate_tables
from masslab.calc.forms.document import Signatures, Table
from masslab.calc.jobs.documents.record_readings import weighed_on
from masslab.calc.jobs.keys import METHODS
from support import CASES, RULES, case
from support.virtual_lab import REVIEWER, Setup, VirtualLab

WORKED = sorted(path.stem for path in CASES.glob("*.toml"))
HEAVY = {"weights": "20 kg", "standards": {"class": "F1"}, "standards_range": "20 kg", "sigma_mg": 10, "d_mg": 10}
BEAM = {"weights": "200 g; 100 g", "mechanical": True, "sigma_mg": 0.01, "d_mg": 0.02}
FINE = {"standards": {"class": "E1"}, "sigma_mg": 0.002, "U_share": 0.1}


def record_of(job):
    return document_named(job, "records", {})


def with_a_room_for_each_sheet(job):
    """Which makes the longest record."""
    rooms = ({"air.pressure.1": f"{1002 + place / 100} hPa"} for place in range(len(job.sheets)))
    return replace(job, sheets={key: sheet.with_values(next(rooms)) for key, sheet in job.sheets.items()})


def assert_every_reading(job, texts):
    typed = Counter(sheet.ws.text(entry.key) for sheet in job.sheets.values() for entry in sheet.ws.first_readings)
    assert typed and not typed - Counter(" ".join(texts(record_of(job))).split())


def test_a_set_of_24_takes_four_pages_at_most_and_a_batch_of_60_five(set_of_24, batch, texts):
    for job, most in ((set_of_24, 4), (batch("jjg99-1990", 60, "ABA")[1], 5)):
        longest = record_of(with_a_room_for_each_sheet(job))
        assert max(len(texts(longest, code)) for code in ("zh", "en", "both")) <= most
        assert sum(isinstance(block, Signatures) for block in longest.blocks) == 1
        assert_every_reading(job, texts)


def test_a_weights_line_adds_up_to_its_result(batch):
    _, job = batch("jjg99-1990")
    table = next(block for block in record_of(job).blocks if isinstance(block, Table) and block.caption)
    lines = [dict(zip((str(head).split("\n")[0] for head in table.head), row, strict=True)) for row in table.rows]
    for line in lines:
        difference = float(line["B"]) - (float(line["A_1"]) + float(line["A_2"])) / 2
        assert float(line["ΔI"]) == difference
        assert float(line["K*"]) == pytest.approx(float(line["K_s*"]) + difference + float(line["C"]), abs=0.6)
    states = [(line["Weight"], str(line["Verdict"])) for line in lines if str(line["Verdict"]) != "PASS"]
    assert states == [("20 kg (2)", "as found"), ("20 kg (6)", "FAIL")]


@pytest.mark.parametrize(
    "setup",
    [
        Setup({"method": "double-transposition"}, **BEAM),
        Setup({"method": "single-substitution"}, "100 g"),
        Setup({"method": "continuous-substitution", "class": "F2"}, **BEAM),
        Setup({"method": "go-no-go", "class": "M1"}, **HEAVY),
        Setup({"method": "cycles", "class": "E2", "rules": "oiml-r111"}, "100 g", **FINE),
        Setup(
            {"class": "grade-2", "verification": "initial", "scheme": "one-to-one"},
            "100 g",
            density_stated=False,
            **FINE,
        ),
        Setup({"class": "grade-2", "solid": True}, "500 g to 100 g, 5-2-2-1", **FINE),
    ],
    ids=["table 5", "table 6", "table 8", "go/no-go", "two cycles", "volumes", "combination"],
)
def test_every_method_has_all_its_readings(tmp_path, texts, setup):
    lab = VirtualLab(tmp_path, setup)
    job = lab.take_in()
    assert lab.work(job)["verdict"] == "pass"
    assert_every_reading(lab.station.evaluation(job), texts)


@pytest.mark.parametrize("name", [name for name in WORKED if case(name).get("procedure") in (*METHODS, "volume")])
def test_each_worked_case_of_a_jobs_methods_keeps_its_readings_and_small_weights(name):
    sheet = evaluate_tables(case(name), RULES)
    cells = [str(cell) for each in weighed_on(sheet) for line in each.lines for cell in line.values()]
    for key, text in sheet.ws.values.items():
        if re.fullmatch(r"readings[.\dl]+|readings.*(left|right)|.*added|tolerance_weight", key):
            assert any(text.split()[0] in cell.split() for cell in cells) or float(text.split()[0]) == 0, key


def test_corrections_sheets_set_aside_and_deviations_are_on_it(tmp_path, texts):
    lab = VirtualLab(tmp_path, Setup({"method": "cycles"}, "100 g"))
    job = lab.take_in()
    assert "DRAFT" in texts(record_of(lab.station.evaluation(job)))[0]
    lab.station.enter(job, {"arrived": "1"})
    lab.weigh_next(job, lambda loads: [loads[0], loads[1] + 5, *loads[2:]])  # it scatters, and is sent back
    sheet = lab.station.next_sheet(job)
    values = lab.values_for(sheet)
    lab.station.enter(sheet["id"], {"readings.0": "100009.999"})
    lab.station.enter(sheet["id"], values | {"readings.0": f"{values['readings.0']} # misread"})
    lab.work(job)
    lab.station.deviate(job, "soak", by=REVIEWER, reason="urgent")
    evaluation = lab.station.evaluation(job)
    text = " ".join(texts(record_of(evaluation)))
    assert re.search(rf"2 cycle 1 A1 100009.999 {values['readings.0']} Tester A \S+ \S+ misread", text)
    assert "2†" in text and "does not count" in text and f"urgent {REVIEWER}" in text and "with deviations" in text
    assert_every_reading(evaluation, texts)
