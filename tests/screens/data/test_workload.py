"""A month's work, against jobs whose counts are known."""

import csv
import json
from contextlib import closing
from unittest import mock

import pytest
from openpyxl import load_workbook

from masslab.calc.forms.periods import read_period
from masslab.calc.forms.words import InputError
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.certificates.workload import workload_of
from masslab.io.station.scripting.operations import ScriptedStation
from masslab.tui.cli import main
from support.lab import Lab
from support.physics import Body
from support.technician import Technician

GOOD, HEAVY = Body.conventional(1000, 0.001), Body.conventional(1000, 20)


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    """Mill: a batch with one reject. Bakery: one job revised, and one voided. School: simulated."""
    lab = Lab(user := Technician(tmp_path_factory.mktemp("station")))
    operations = ScriptedStation(user.station)

    def issued(customer, name, bodies, **intake):
        user.station.operator = name
        job_id = lab.job(bodies, customer=customer, serial=f"S{user.keys}", **intake).draft.record.id
        lab.work()
        user.type("<escape>")
        operations.issue(job_id, reviewer="Tester C", approver="Tester D")
        return job_id

    with mock.patch("masslab.io.documents.pdf.render_pdf", return_value=b"%PDF"):
        issued("Mill", "Tester A", {"1": GOOD, "2": HEAVY, "3": GOOD}, **{"class": "M1", "failures": "apart"})
        revised = issued("=Bakery", "Tester B", {"1 g": GOOD})
        with closing(user.station.open(revised)) as draft:
            draft.enter("maker", "Made-up Works")
        operations.issue(revised, reviewer="Tester C", reason="the maker was missing", approver="Tester D")
        mistaken = issued("=Bakery", "Tester B", {"1 g": GOOD})
        voided = ledger_of(user.station.store).standing(mistaken)[0].number
        operations.void(voided, "wrong customer")
        issued("School", "Tester A", {"1 g": GOOD}, simulated="true")
    return user, revised, voided


def counts(groups):
    return {group["name"]: [group[key] for key in ("jobs", "pieces", "passed", "failed")] for group in groups}


def test_each_weight_counts_once_and_only_while_its_document_stands(month, capsys):
    user, _, voided = month
    assert main(["--data", str(user.station.store.root), "workload", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["total"] == {"jobs": 2, "pieces": 4, "passed": 3, "failed": 1}
    assert counts(found["by_customer"]) == {"Mill": [1, 3, 2, 1], "=Bakery": [1, 1, 1, 0]}
    assert counts(found["by_class"]) == {"M1": [1, 3, 2, 1], "F1": [1, 1, 1, 0]}
    assert counts(found["by_verifier"]) == {"Tester A": [1, 3, 2, 1], "Tester B": [1, 1, 1, 0]}
    bakery, mill = found["by_customer"]
    assert (len(mill["numbers"]), bakery["voided"], bakery["numbers"][0][-3:]) == (2, [voided], "-R1")
    assert sorted(each["state"] for each in found["documents"]) == ["replaced", *["standing"] * 3, "voided"]
    assert found["simulated_left_out"] == 1


def test_the_screen_counts_steps_through_months_and_exports(month, tmp_path):
    user, _, voided = month
    user.type("+").sees("Jobs: 2. Pieces: 4. Passed: 3. Failed: 1.", "Mill 1 3 2 1")
    user.type("<end>").sees(voided, "wrong customer")
    user.type(f"<f8>d{tmp_path}\r").type(f"d{tmp_path / 'w.csv'}\r<f8>")
    book = load_workbook(tmp_path / f"工作量统计-{user.station.today()[:7]}.xlsx")
    assert ("Mill", 1, 3, 2, 1) in [row[2:7] for row in book.worksheets[0].values]
    with (tmp_path / "w.csv").open(encoding="utf-8-sig") as file:
        (bakery,) = (row for row in csv.DictReader(file) if row["名称"] == "'=Bakery")
    assert bakery["件数"] == "1" and f"{voided} (已作废)" in bakery["证书编号"]
    user.type("<left>").sees("Nothing was issued").type("e2026-13\r").sees("is not a period")
    user.type(f"{user.station.today()[:4]}\r").sees("Pieces: 4").type("<escape>").sees("masslab: records")


def test_a_document_that_cannot_be_read_is_named(month):
    user, revised, _ = month
    (document,) = ledger_of(user.station.store).standing(revised)
    path = user.station.store.path_of(document.id)
    whole = path.read_bytes()
    try:
        path.write_text("{")
        workload = workload_of(user.station, read_period(user.station.today()))
    finally:
        path.write_bytes(whole)
    assert workload.total.pieces == 3 and document.number in str(workload.remarks[0])


@pytest.mark.parametrize(
    ("text", "first", "last", "name"),
    [
        ("2024-2", "2024-02-01", "2024-02-29", "2024-02"),
        ("２０２６年３月", "2026-03-01", "2026-03-31", "2026-03"),
        ("202612", "2026-12-01", "2026-12-31", "2026-12"),
        ("2026", "2026-01-01", "2026-12-31", "2026"),
        ("2026.3.5", "2026-03-05", "2026-03-05", "2026-03-05"),
        ("2026-01 至 2026-03", "2026-01-01", "2026-03-31", "2026-01-01..2026-03-31"),
        ("2025-12-26..2026-01-25", "2025-12-26", "2026-01-25", "2025-12-26..2026-01-25"),
    ],
)
def test_a_period_is_read_as_people_write_it(text, first, last, name):
    period = read_period(text)
    assert (*period, period.name) == (first, last, name)


@pytest.mark.parametrize("text", ["", "2026-00", "March", "2026-03..2026-01", "2026..", "2026-02-30"])
def test_anything_else_is_refused(text):
    with pytest.raises(InputError):
        read_period(text)
