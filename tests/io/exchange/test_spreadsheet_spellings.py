import zipfile
from datetime import datetime

import pytest
from openpyxl import load_workbook

from masslab.calc.forms.words import InputError
from masslab.io.exchange.grids import MOST_COLUMNS, MOST_ROWS, read_grids
from masslab.io.exchange.standard_sets import plan_sets
from support.stations import SET_CSV, write_workbook

CLEAN = {"name": "E2-007", "class": "E2", "certificate": "C-1", "calibrated": "2026-03-05", "basis": "conventional"}
CLEAN |= {"material": "stainless steel", "weight.0.nominal": "200 g", "weight.0.id": "007"}
CLEAN |= {"weight.0.correction": "-0.120 mg", "weight.0.U": "0.10 mg", "weight.0.volume": "25.480 cm3"}
CLEAN |= {"weight.1.nominal": "100 g", "weight.1.id": "A", "weight.1.correction": "0.05 mg"}
CLEAN |= {"weight.1.U": "0.05 mg", "weight.1.volume": "12.74 cm3"}
CHINESE = """\
标准砝码检定结果一览表

名称：E2-007,等级：E₂,证书编号：C-1,检定日期：2026年3月5日
序号,标称值/克,器号,折算质量修正值（毫克）,扩展不确定度/mg,体积 cm³,材质
1,２００,007,−0.120,0.10,25.480,不锈钢

2,100g,A,＋0．05,0.05,12.74,不锈钢
,,,,,,
检定员：某某
"""
HEAD = "Nominal (g),Mark,Correction (mg),U (mg),Volume (cm3),Material"


def read(station, path, **options):
    return plan_sets(station, path, **options).changes[0].record.values


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gb18030"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_any_encoding_and_line_end(station, saved, encoding, line_end):
    assert read(station, saved(CHINESE.replace("\n", line_end), encoding)) == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        SET_CSV,
        SET_CSV.replace(",", "\t"),
        SET_CSV.replace(",", "，"),
        SET_CSV.replace(",", ";").replace(".", ","),
        "sep=;\n" + SET_CSV.replace(",", ";"),
        SET_CSV.replace(",", " , "),
        "\n".join(",".join(f' "{cell}" ' for cell in line.split(",")) for line in SET_CSV.splitlines()),
        SET_CSV.replace(HEAD, HEAD.upper()),
        SET_CSV.replace(HEAD, "nominal_g,ID,K [mg],expanded uncertainty in mg,V/cm³,材料 Material"),
        SET_CSV.replace(HEAD, "Nominal,Mark,Correction,U,Volume,Material\ng,,mg,(mg),cm³,"),
        SET_CSV.replace("100,A", f"{HEAD}\n100,A"),
        SET_CSV.replace("Class,E2", "class,e2"),
        SET_CSV + "Total,,-0.07",
        SET_CSV.replace(" ", "\u00a0").replace("007,", "\u202d007\u202c,"),
        SET_CSV.replace("2026-03-05", "2026/3/5"),
        SET_CSV.replace("2026-03-05", "46086"),
        SET_CSV.replace(",007,", ',"=""007""",'),
        SET_CSV.replace("Nominal (g)", "Nominal (kg)").replace("200,", "200 克,").replace("100,", "100g,"),
    ],
)
def test_files_as_people_save_them(station, saved, text):
    assert read(station, saved(text)) == CLEAN


@pytest.mark.parametrize("unit", ["µg", "μg", "ug", "微克"])
def test_micrograms(station, saved, unit):
    values = read(station, saved(f"Nominal,Correction ({unit}),U\n1 g,12,3{unit}"))
    assert (values["weight.0.correction"], values["weight.0.U"]) == ("12 ug", "3 ug")


def test_headings_give_the_basis_and_coverage_factor_and_a_grade_its_own_basis(station, saved):
    values = read(station, saved("Nominal (g),真空质量修正值(mg),U(k=3)/mg\n1,0.1,0.03"))
    assert (values["basis"], values["k"], values["weight.0.U"]) == ("vacuum", "3", "0.03 mg")
    planned = plan_sets(station, saved("Class,一等\nNominal (g),Correction (mg)\n1,0.1"), name="S")
    assert planned.changes[0].record.values["basis"] == "vacuum"
    assert [str(note) for note in planned.notes] == [
        "S: no basis is given, so the corrections are taken as vacuum mass."
    ]


def test_a_gap_among_the_corrections_is_pointed_out(station, saved):
    notes = plan_sets(station, saved(SET_CSV.replace("-0.120", "n/a"))).notes
    assert str(notes[-1]) == "E2-007: these weights are left without a correction: 007"


def test_what_is_left_out_is_said(station, saved):
    planned = plan_sets(station, saved("Nominal (g),MPE (mg),Colour\n1,0.1,red\nSigned: X"), name="S")
    assert [str(note) for note in planned.notes[:2]] == [
        "Columns left out: MPE (mg), Colour",
        "Row 3 is left out: Signed: X",
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("-0.120", '"1,005"', r"row 6, column C \(Correction \(mg\)\): “1,005” is ambiguous"),
        ("2026-03-05", "03/04/2026", "row 4, column B .*day/month or month/day"),
        ("-0.120", "-0,120", "row 6 has more cells than the heading"),
        ("0.05,0.05", "O.05,0.05", "row 7, column C .*not a number"),
        ("0.05,0.05", "\x1b[2J1,0.05", "row 7, column C .*control characters"),
        ("Correction (mg)", "Correction", "row 6, column C .*needs a unit"),
        ("Correction (mg)", "Correction (dwt)", "row 5, column C .*“dwt” is not a unit of mass"),
        ("U (mg)", "u (mg)", "row 5, column D .*standard or the expanded"),
        ("U (mg)", "修正值 (mg)", "row 5, column D .*same as column C"),
        ("100,A", "100,007", "row 7, column B .*two weights are marked"),
        ("100,A", ",A", "row 7, column A .*missing"),
        ("12.74", "127.4", "row 7, column E .*impossible density"),
        ("Class,E2", "Class,E9", "row 2, column B .*is not one of"),
        ("200,007", '200,"007', "row 6: a quotation mark"),
        ("Nominal (g)", "Size", "no heading row"),
    ],
)
def test_a_fault_is_named_with_its_row_column_and_cause(station, saved, old, new, message):
    with pytest.raises(InputError, match=message):
        read(station, saved(SET_CSV.replace(old, new)))


def test_three_digits_after_a_comma_need_other_decimal_commas(station, saved):
    assert read(station, saved("Nominal (g);Correction (mg)\n2;1,005\n1;0,2"))["weight.0.correction"] == "1.005 mg"
    for rows in ("2;1,005\n1;2", "2;1,005\n1;0.2", "1.000;0,2"):
        with pytest.raises(InputError, match=r"row 2.*ambiguous"):
            read(station, saved(f"Nominal (g);Correction (mg)\n{rows}"))


def test_a_workbook_is_read_as_it_is_shown(station, tmp_path):
    rows = [["Name", "E2-007"], ["Class", "E2"], ["Certificate number", "C-1"], ["Calibrated on", datetime(2026, 3, 5)]]
    rows += [["Nominal (kg)", *HEAD.split(",")[1:]], [200, 7, -0.12, 0.1, 25.48, "不锈钢"]]
    rows.append([100, "A", 0.15 - 0.1, 0.05, 12.74])
    formats = {
        "A6": '0" g"',
        "A7": "General\\g",
        "B6": "000",
        "C6": "0.000_ ;[Red]\\-0.000",
        "D6": "0.00",
        "E6": "0.000",
    }
    path = write_workbook(tmp_path / "set.xlsx", rows, formats | {"E7": "0.0"}, merged=["F6:F7"])
    assert read(station, path) == CLEAN


@pytest.mark.parametrize(("value", "message"), [("=1+1", "no saved value"), ("#REF!", "the error #REF!")])
def test_a_cell_without_a_value_is_refused(station, tmp_path, value, message):
    with pytest.raises(InputError, match=f"row 2, column B .*{message}"):
        read(station, write_workbook(tmp_path / "set.xlsx", [["Nominal (g)", "Mark"], [1, value]]))


def test_one_of_several_sheets_must_be_chosen(station, tmp_path):
    book = load_workbook(path := write_workbook(tmp_path / "set.xlsx", [["Nominal (g)"], [1]]))
    book.create_sheet("Notes").append(["nothing of use"])
    book.save(path)
    assert read(station, path)["weight.0.nominal"] == "1 g"
    book.copy_worksheet(book.active)["A2"] = 2
    book.save(path)
    with pytest.raises(InputError, match="choose one of Sheet, Sheet Copy"):
        read(station, path)
    assert read(station, path, sheet="sheet copy")["weight.0.nominal"] == "2 g"


def test_limits_on_both_sides(saved, tmp_path):
    assert len(read_grids(saved("1\n" * MOST_ROWS))[0].rows) == MOST_ROWS
    assert len(read_grids(saved("1," * MOST_COLUMNS))[0].rows[1]) == MOST_COLUMNS
    for text, message in (
        ("1\n" * (MOST_ROWS + 1), "rows"),
        ("1," * (MOST_COLUMNS + 1), "columns"),
        ("1" * 4_000_001, "4 MB"),
    ):
        with pytest.raises(InputError, match=message):
            read_grids(saved(text))
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(30_000_001))
    with pytest.raises(InputError, match="30 MB when unpacked"):
        read_grids(tmp_path / "big.xlsx")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "no heading"),
        (b"\xd0\xcf\x11\xe0....", "damaged"),
        (b"<html><table>", "a web page"),
        (b"PK\x03\x04..", "damaged"),
        (b"\xff\xff\x81", "not UTF-8"),
    ],
)
def test_files_of_other_kinds(station, tmp_path, data, message):
    (tmp_path / "x.csv").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read(station, tmp_path / "x.csv")
