import csv
import json
import math

import pytest
from openpyxl import load_workbook

from masslab.io.documents.language import Language
from masslab.io.exchange import exports
from masslab.io.exchange.imports import store_import
from masslab.io.exchange.standard_sets import plan_sets
from masslab.io.exchange.workbooks import write_tabs
from support import CASES
from support.stations import SET_CSV, change, stored, stored_case

WOULD_BE_FORMULAS = ["=1+1", "+86 10", "-A", "@SUM(A1)"]


def csv_rows(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_results_are_numbers_under_chinese_headings_and_say_that_they_are_simulated(station, tmp_path):
    tabs = exports.record_tabs(station.evaluate(stored_case(station, "table4", customer="示例", simulated=True)))
    value, tolerance = json.loads((CASES / "table4.expected.json").read_text())["results.0.correction_mg"]
    write_tabs(tmp_path / "r.csv", tabs, Language("zh"))
    write_tabs(tmp_path / "r.xlsx", tabs, Language("zh"))
    book = load_workbook(tmp_path / "r.xlsx")
    in_book = dict(zip(*book["结果"].values, strict=True))
    assert isinstance(in_book["修正值 (mg)"], float)
    for row in (csv_rows(tmp_path / "r.csv")[0], in_book):
        assert float(row["修正值 (mg)"]) == pytest.approx(value, abs=tolerance)
        assert (row["送检单位"], row["状态"]) == ("示例", "已完成，模拟数据")
        assert not row["扩展不确定度 U (mg)"]
    assert 68.323 in [row[3] for row in book["历史"].values]


def test_a_budgets_terms_add_up_to_its_total(station, tmp_path):
    tabs = exports.record_tabs(station.evaluate(stored_case(station, "budget-10kg")), "budgets")
    write_tabs(tmp_path / "b.csv", tabs, Language())
    *terms, u_c, k, U = (float(row["|c|u"]) for row in csv_rows(tmp_path / "b.csv"))
    assert len(terms) > 2
    assert (math.hypot(*terms), k * u_c) == pytest.approx((u_c, U))


@pytest.mark.parametrize("name", ["comparator-abba", "air-cipm-2007", "volume", "set-500g-to-1g", "capability"])
def test_any_kind_of_record_has_results(station, tmp_path, name):
    write_tabs(tmp_path / "r.xlsx", exports.record_tabs(station.evaluate(stored_case(station, name))), Language())
    assert any(
        isinstance(value, float) for row in load_workbook(tmp_path / "r.xlsx")["Results"].values for value in row
    )


def test_a_record_that_contradicts_itself_gives_the_cause_and_no_figure(station):
    change(station, record_id := stored_case(station, "table4"), {"test.0.volume": "500 cm3"})
    [row] = exports.results_tab(station.evaluate(record_id)).rows
    assert "impossible density" in str(row[-1])


def test_the_stations_results_name_a_damaged_record(station):
    station.store.path_of(damaged := stored_case(station, "table5")).write_text("{")
    whole = stored_case(station, "table4")
    statuses = {row[0]: str(row[4]) for row in exports.all_results_tabs(station)[0].rows}
    assert statuses == {damaged: "DAMAGED", whole: "complete"}


def test_text_never_becomes_a_formula(station, tmp_path):
    for name in (*WOULD_BE_FORMULAS, "007"):
        stored(station, "customer", {"name": name})
    for suffix in ("csv", "xlsx"):
        write_tabs(tmp_path / f"c.{suffix}", exports.register_tabs(station, ["customer"]), Language())
    assert {row["Name"] for row in csv_rows(tmp_path / "c.csv")} == {"007", *(f"'{n}" for n in WOULD_BE_FORMULAS)}
    cells = [
        cell for row in load_workbook(tmp_path / "c.xlsx").active.iter_rows(min_row=2) for cell in row if cell.value
    ]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in ("007", *WOULD_BE_FORMULAS)}


@pytest.mark.parametrize("code", ["en", "zh"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_exported_standards_import_as_they_were(station, other, saved, tmp_path, code, suffix):
    for text in (SET_CSV, SET_CSV.replace("E2-007", "=一等").replace("Class,E2", "Class,一等")):
        store_import(station, plan_sets(station, saved(text)))
    further = {"working_primary": "true", "weight.0.adjusted": "2025-12-01", "weight.1.u_density": "0.002 g/cm3"}
    change(station, station.register("standard-set")[0].record.id, further)
    write_tabs(path := tmp_path / f"s.{suffix}", exports.register_tabs(station), Language(code))
    store_import(other, plan_sets(other, path))
    before, after = ({ws.text("name"): ws.values for ws in each.register("standard-set")} for each in (station, other))
    assert after == before


def test_a_balances_s_for_each_load_is_in_its_row(station, tmp_path):
    values = {"name": "B1", "known_s.0.load": "100 g", "known_s.0.repeatability": "0.02 mg", "known_s.0.dof": "9"}
    stored(station, "balance", values)
    write_tabs(tmp_path / "b.csv", exports.register_tabs(station, ["balance"]), Language())
    (row,) = csv_rows(tmp_path / "b.csv")
    assert [row[f"{name} (1)"] for name in ("Test load", "Known s", "Degrees of freedom of s")] == [
        "100 g",
        "0.02 mg",
        "9",
    ]


def test_every_certificate_is_exported_as_stated_even_where_it_no_longer_counts(station):
    values = {"name": "S", "weight.0.nominal": "1 g", "weight.0.correction": "2 mg", "weight.0.adjusted": "2025-01-01"}
    values |= {"past.0.calibrated": "2024-01-01", "past.0.basis": "vacuum", "past.0.correction.0": "7 mg"}
    stored(station, "standard-set", values)
    rows = exports.register_tabs(station, ["standard-set"])[1].rows
    assert [list(map(str, row[3:])) for row in rows] == [["7", "vacuum mass", ""], ["2", "conventional mass", "2"]]
