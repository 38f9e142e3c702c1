import json
import subprocess
import sys
from dataclasses import replace

import pytest

from masslab.calc.forms.document import Document, Paragraph, Table
from masslab.calc.forms.words import MasslabError
from masslab.io.assets import ASSETS
from masslab.io.documents.language import Language
from masslab.io.documents.pdf import render_pdf
from masslab.io.files.text_files import decode
from masslab.io.files.worksheet_files import parse_worksheet, read_worksheet, worksheet_toml
from masslab.tui.cli import main
from support import CASES, RULES, compute, pdf_pages


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_every_case_is_drawn_and_survives_export(path, capsys):
    assert main(["calc", str(path), "--lang", "zh"]) == 0 and "原始记录" in capsys.readouterr().out
    evaluation = read_worksheet(path, RULES)
    assert compute(parse_worksheet(worksheet_toml(evaluation.ws))) == evaluation.to_json()


def test_calc_stores_nothing_and_prints_a_pdf_in_either_language(tmp_path, capsys):
    for language, title in (("en", "Continuous substitution"), ("zh", "连续替代称量法")):
        assert (
            main(["calc", str(CASES / "table8.toml"), "--json", "--pdf", str(tmp_path / "r.pdf"), "--lang", language])
            == 0
        )
        assert len(json.loads(capsys.readouterr().out)["results"]) == 12
        text = " ".join(pdf_pages(tmp_path / "r.pdf"))
        assert title in text and "55.851 44.449 55.251 50.0000" in text
    assert main(["list", "--json"]) == 0 and json.loads(capsys.readouterr().out) == []
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot be read"),
        ("procedure = ", "not valid TOML"),
        ("", "procedure: missing"),
        ('{"procedure": "air-density", "air": {"density": "1.2 g"}}', "air.density: “g”"),
    ],
)
def test_bad_input_exits_2_with_file_key_and_cause(tmp_path, capsys, content, cause):
    path = tmp_path / "bad.toml"
    if content is not None:
        path.write_text(content)
    assert main(["calc", str(path), "--json", "--lang", "en"]) == 2
    out, err = capsys.readouterr()
    assert out == "" and str(path) in err and cause in err


def test_a_lab_adds_its_own_rules(tmp_path, capsys):
    folder = tmp_path / "data" / "rules"
    folder.mkdir(parents=True)
    (folder / "broken.toml").write_text('title = "x"')
    text = 'title = "House rules"\nsource = "made up"\ndecision = "jjg99-1990"\n[class.F1]\n[table]\n'
    (folder / "house.toml").write_text(text + 'tolerance_mg = """\nnominal, F1\n200 g, 0.9\n"""')
    sheet = tmp_path / "sheet.toml"
    sheet.write_text((CASES / "table6-electronic-on-the-limit.toml").read_text().replace("jjg99-1990", "house"))
    assert main(["calc", str(sheet), "--json"]) == 0
    out, err = capsys.readouterr()
    result = json.loads(out)["results"][0]
    assert (result["mpe_mg"], result["verdict"]) == (0.9, "fail") and "broken.toml: source" in err
    assert all(rules.source for rules in RULES.values()) and (ASSETS / "rules").is_dir()


def test_the_home_screen_loads_nothing_heavy():
    heavy = "{'numpy', 'fpdf', 'openpyxl', 'serial', 'filelock'}"
    code = f"import sys, masslab.tui.cli, masslab.tui.app; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


def test_a_pdf_keeps_every_character_or_is_refused():
    long_name = "很长的单位名称" * 30
    rows = [[f"row {n}", long_name if n == 3 else "**x** <b>"] for n in range(70)]
    whole = Document(
        "T", [Paragraph("1×10⁻⁶ g, E₂, 20 ℃, µg, 王䶮"), Table(["Head one", "Head two"], rows, "ll")], "N-1"
    )
    pages = pdf_pages(render_pdf(whole, Language()))
    text = "".join("".join(pages).split())
    assert "1×10−6g,E2,20℃," in text and "王䶮" in text and long_name in text and "**x**<b>" in text
    assert len(pages) == 2 and all("Head one" in page and "N-1" in page for page in pages)
    with pytest.raises(MasslabError, match=r"U\+1F600"):
        render_pdf(replace(whole, number="😀"), Language())


@pytest.mark.parametrize("row", ["[50,1, 49.9]", "[53, 52,52]", "[50,1, 49,9]"])
def test_a_decimal_comma_in_a_list_is_not_read_as_two_readings(row):
    with pytest.raises(MasslabError, match="two numbers"):
        parse_worksheet(f"readings = [{{ l = {row} }}]")
    assert parse_worksheet("l = [50.1,49.9, 50]") and parse_worksheet("readings = [{l=[50,49]}, {l=[52,51]}]")


def test_gbk_that_happens_to_be_valid_utf_8_is_still_chinese():
    assert [decode(text.encode(code)) for text, code in (("医药", "gbk"), ("Müller µg Иван", "utf-8"))] == [
        "医药",
        "Müller µg Иван",
    ]
