"""Each kind of workbook, and whatever about a cell's look could change what it means."""

import zipfile
from datetime import date, datetime

import pytest
from openpyxl import load_workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import MAC_EPOCH

from masslab.calc.forms.words import InputError
from masslab.io.exchange.cells.number_formats import number_content
from masslab.io.exchange.standard_sets import plan_sets
from masslab.io.exchange.weight_lists import plan_job
from support.sheets import parsed, written

TABLE = "标称值(g)|器号|修正值(mg);200|7|0.12;100|8|-0.03"
WORKBOOKS = ["xlsx", "xls", "ods"]


def read(station, path, **options):
    return plan_sets(station, path, name="S", **options).changes[0].record.values


def patched(path, changes, added=None):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes.items():
        assert any(old in text for text in parts.values()), old
        parts = {name: text.replace(old, new) for name, text in parts.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in (parts | (added or {})).items():
            archive.writestr(name, text)
    return path


@pytest.mark.parametrize("kind", WORKBOOKS)
@pytest.mark.parametrize(
    ("looks", "message"),
    [
        ({"struck": ["C3"]}, "row 3, column C: is struck out"),
        ({"hidden_rows": [2, 3]}, "row 2: is hidden, and so are 1 more"),
        ({"hidden_columns": ["C"]}, "column C: is hidden"),
        ({"formats": {"C2": "0.00%"}}, "row 2, column C .*per cent"),
    ],
)
def test_a_look_that_could_change_a_figure_stops_the_import(station, tmp_path, kind, looks, message):
    with pytest.raises(InputError, match=message):
        read(station, written(tmp_path, parsed(TABLE, **looks), kind))


@pytest.mark.parametrize("kind", ["xlsx", "ods"])
def test_a_comment_is_listed_unless_it_could_change_a_figure(station, tmp_path, kind):
    planned = plan_sets(station, written(tmp_path, parsed(TABLE, comments={"C2": "已核对"}), kind))
    assert str(planned.notes[0]) == "A comment is left out, row 2, column C: 已核对"
    with pytest.raises(InputError, match="row 2, column C: the comment “应为"):
        read(station, written(tmp_path, parsed(TABLE, comments={"C2": "应为 0.21"}), kind))


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_mark_is_what_its_cell_shows_and_a_figure_what_it_holds(station, tmp_path, kind):
    formats = {"B2": '"No."00-00', "C2": "0.0", "A3": '0" mg"', "C3": "0.000;(0.000)"}
    if kind == "ods":
        formats = {"B2": "No.00-07", "C2": "0,1", "A3": "100 mg", "C3": "(0,030)"}
    planned = plan_sets(station, written(tmp_path, parsed(TABLE, formats=formats), kind))
    values = planned.changes[0].record.values
    found = [values[f"weight.{key}"] for key in ("0.id", "0.correction", "1.nominal", "1.correction")]
    assert found == ["No.00-07", "0.12 mg", "100 mg", "-0.030 mg"]
    assert "more digits than it shows" in str(planned.notes[0])


@pytest.mark.parametrize(
    ("value", "number_format", "text", "shown", "is_faulty"),
    [
        (1234.5, "#,##0.00", "1234.50", "", False),
        (200.00012, "0.000\\ 000", "200.000120", "", False),
        (0.05, '"±"0.00', "±0.05", "", False),
        (0.12, "+0.00;-0.00", "0.12", "", False),
        (-0.12, "0.00;[Red]0.00", "-0.12", "", False),
        (0.00012, "0.00E+00", "0.00012", "", False),
        (2.5, "0", "2.5", "3", False),
        (46024, 'm"月"d"日"', "2026-01-02", "1月2日", False),
        (46024, "m-d", "2026-01-02", "1-2", False),
        (20000, '0,"kg"', "20000,kg", "", True),
        (12, '"200.000"00', "12", "200.00012", True),
        (0.12, '"-"0.00', "0.12", "-0.12", True),
        (0.12, ";;;", "0.12", "", True),
    ],
)
def test_number_formats(value, number_format, text, shown, is_faulty):
    content = number_content(value, number_format, date(1899, 12, 30))
    assert (content.text, content.shown, bool(content.fault)) == (text, shown, is_faulty)


def test_a_mark_that_excel_made_a_date_of(station, tmp_path):
    sheet = parsed(TABLE, formats={"B2": "m-d"})
    sheet.rows[1][1] = datetime(2026, 1, 2)
    assert read(station, written(tmp_path, sheet))["weight.0.id"] == "1-2"


@pytest.mark.parametrize(("font", "message"), [({"vertAlign": "superscript"}, "“¹”"), ({"strike": True}, "part of")])
def test_a_footnote_or_a_struck_digit_is_not_one_more_digit(station, tmp_path, font, message):
    sheet = parsed(TABLE)
    sheet.rows[1][2] = CellRichText("0.12", TextBlock(InlineFont(**font), "1"))
    with pytest.raises(InputError, match=f"row 2, column C .*{message}"):
        read(station, written(tmp_path, sheet))


def test_days_are_counted_from_1904_where_the_workbook_says_so(station, tmp_path):
    book = load_workbook(path := written(tmp_path, parsed(f"检定日期|44624;有效期至;{TABLE}")))
    book.epoch, book.active["B2"] = MAC_EPOCH, datetime(2027, 3, 4)
    book.save(path)
    values = read(station, path)
    assert (values["calibrated"], values["due"]) == ("2026-03-05", "2027-03-04")


@pytest.mark.parametrize(
    "changes",
    [
        {
            "schemas.openxmlformats.org/spreadsheetml/2006/main": "purl.oclc.org/ooxml/spreadsheetml/main",
            "schemas.openxmlformats.org/officeDocument/2006/rel": "purl.oclc.org/ooxml/officeDocument/rel",
        },
        {"</fills>": "<fill/></fills>", "</sheetData>": '</sheetData><autoFilter ref="A1:C3" unknown="0"/>'},
    ],
    ids=["strict", "styles that openpyxl refuses"],
)
def test_workbooks_of_other_programs(station, tmp_path, changes):
    assert read(station, patched(written(tmp_path, parsed(TABLE)), changes))["weight.1.correction"] == "-0.03 mg"


def test_a_text_box_counts_as_a_comment(station, tmp_path):
    link = '<Relationship Id="d" Type="http://x/drawing" Target="../box.xml"/>'
    added = {
        "xl/worksheets/_rels/sheet1.xml.rels": f"<Relationships>{link}</Relationships>",
        "xl/box.xml": "<wsDr><anchor><from><col>3</col><row>0</row></from><sp><t>真空质量</t></sp></anchor></wsDr>",
    }
    with pytest.raises(InputError, match="row 1, column D: the comment “真空质量”"):
        read(station, patched(written(tmp_path, parsed(TABLE)), {}, added))


def test_formulas(station, tmp_path):
    path = written(tmp_path, parsed("标称值(kg);10;10;=SUM(A2:A3)"))
    assert plan_job(station, path).changes[0].evaluation.ws.count("test") == 2
    empty = "<v />" if "<v />" in zipfile.ZipFile(path).read("xl/worksheets/sheet1.xml").decode() else "<v></v>"
    formula = parsed("标称值(g)|修正值(mg);200|=0.1+0.02")
    assert (
        read(station, patched(written(tmp_path, formula), {empty: "<v>0.12</v>"}))["weight.0.correction"] == "0.12 mg"
    )
    with pytest.raises(InputError, match="no saved value"):  # as programs write it that do not calculate
        read(station, patched(written(tmp_path, formula), {empty: "<v>0</v>"}))


def test_other_sheets_are_named_and_may_speak_of_the_table(station, tmp_path):
    book = load_workbook(path := written(tmp_path, parsed(TABLE)))
    book.create_sheet("宽").cell(1, 300, "x")
    book.save(path)
    assert str(plan_sets(station, path).notes[0]) == "The sheet “Sheet” is read, and these are not: 宽"
    with pytest.raises(InputError, match="sheet “宽”: more than 200 columns"):
        read(station, path, sheet="宽")
    del book["宽"]
    book.create_sheet("封面").append(["修正值为真空质量修正值"])
    book.save(path)
    with pytest.raises(InputError, match=r"on the sheet “封面”.*could change a figure"):
        read(station, path)
    book["Sheet"].sheet_state, book.active = "hidden", 1
    book.save(path)
    with pytest.raises(InputError, match="hidden sheet “Sheet”"):
        read(station, path)


@pytest.mark.parametrize("encoding", ["gbk", "utf-8", "utf-8-sig", "utf-16"])
def test_gbk_is_said_to_be_a_guess(station, saved, encoding):
    notes = plan_job(station, saved("标称值\n20kg", encoding)).notes
    assert ["GBK is only a guess" in str(note) for note in notes] == [True] * (encoding == "gbk")
