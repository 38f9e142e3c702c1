"""What a certificate, a notice and a calibration certificate state. All data is made up."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

from masslab.calc.certificates.certificate import certificate_document
from masslab.calc.certificates.imprint import Imprint
from masslab.calc.certificates.printouts import document_named
from masslab.calc.certificates.statement import statement_of
from masslab.calc.forms.document import Document, Paragraph, Part, Table, Wires
from masslab.calc.forms.words import Phrase
from masslab.calc.jobs.documents.figures import mark_runs
from masslab.calc.registers.letterhead import measurement_standards
from masslab.calc.rules.vocabulary import terms_of
from masslab.io.documents.language import Language
from masslab.io.documents.pdf import render_pdf
from masslab.io.documents.pdf_marks import HEAVY_MM, Line, Stroke
from support import pdf_pages
from support.phrases import source_phrases
from support.virtual_lab import Setup, VirtualLab

LAB = {"name": "示例计量所", "postcode": "628100", "fax": "0839-2", "email": "lab@example.org"}
LAB |= {"statement.0.text": "十五日内提出异议", "statement.1.text": "仅校准", "statement.1.on": "calibration"}
LAB |= {
    f"measurement_standard.{place}.{key}": text
    for place, entry in enumerate([("甲装置", "F1, F2", "2999-03-05"), ("乙装置", "M1", "2999-01-01")])
    for key, text in zip(("name", "classes", "due"), entry, strict=True)
}
PHRASES = cache(source_phrases)
OF_THE_OTHER_KIND = {True: "检定|verif", False: "校准|calibrat"}


def document(job, kind="", **more):
    return certificate_document(job, Imprint(LAB, "No-1", "2026-03-05", kind=kind, **more))


def results_of(whole):
    return next(each for each in whole.blocks if isinstance(each, Table) and "Nominal mass" in map(str, each.head))


def test_the_cover_and_page_2_have_the_institutes_fields(set_of_24, texts):
    cover, *others = texts(document(set_of_24), "zh")
    labels = "检定证书 证书编号：No-1 送检单位 计量器具名称 型号/规格 出厂编号 制造单位 "
    labels += "检定依据 检定结论 批准人 核验员 检定员 有效期至"
    assert re.search(".*".join(labels.split()), cover)
    assert "符合 F1 等级" in cover and "JJG 99-2022《砝码检定规程》" in cover and "（检定专用章）" in cover
    assert re.search(r"检定日期 \d{4}年[1-9]\d?月[1-9]\d?日", cover)
    assert all(text in cover for text in ("邮编：628100", "传真：0839-2", "lab@example.org"))
    for text in (
        "溯源",
        "十五日内",
        "原始记录号",
        "地点 未记录",
        "甲装置",
        "2999年3月5日",
        "发证机构",
        "约定质量修正值",
    ):
        assert text in others[0]
    assert not re.search("乙装置|仅校准|折算", " ".join(others)) and "以下空白" in others[-1]
    for number, page in enumerate((cover, *others), 1):
        assert "No-1" in page and f"第 {number} 页 共 {len(others) + 1} 页" in page


def test_a_column_has_even_decimals_and_no_figure_looks_better_than_it_is(set_of_24):
    table, results = results_of(document(set_of_24)), set_of_24.to_json()
    for column in list(zip(*table.rows, strict=True))[1:]:
        assert len({len(cell.partition(".")[2]) for cell in column}) == 1
    stated = statement_of(results, set_of_24.ws).items
    for (_, correction, mass_g, U, *_), result, item in zip(table.rows, results["results"], stated, strict=True):
        step = 10.0 ** -len(correction.partition(".")[2])
        assert abs(float(correction) - result["correction_mg"]) <= step / 2 + 1e-12
        assert Fraction(mass_g) * 1000 == Fraction(result["nominal_mg"]) + Fraction(correction)
        assert result["U_mg"] <= float(U) <= result["U_mg"] * 1.1 and step <= float(U) / 10
        assert (item.stated["correction_mg"].text, float(item.stated["U_mg"].text)) == (correction, float(U))


def test_a_customer_may_have_no_corrections_where_the_rules_allow(set_of_24):
    plain = set_of_24.with_values({"corrections": "false"})
    assert list(map(str, results_of(document(plain)).head)) == ["Nominal mass", "MPE\n(mg)"]
    assert not statement_of(plain.to_json(), plain.ws).items[0].stated["correction_mg"].printed


def test_a_certificate_and_its_notice_each_state_their_own_weights(batch, texts):
    _, job = batch("jjg99-1990")
    cover, back = texts(document(job, "certificate", companion="N-7"), "zh")
    assert all(
        text in cover for text in ("（5 个）", "20 kg × 5", "1, 2, 4, 5, 7 号", "检定结果通知书 N-7", "有效期至")
    )
    found, left = map(int, re.search(r"已调整 (\S+) (\S+) \d+ \S+ lead added", back).groups())
    assert (found, left) == (pytest.approx(-1600, abs=60), pytest.approx(100, abs=60))
    assert "不合格" not in cover + back and "乙装置" in back
    cover, back = texts(document(job, "notice", companion="C-8"), "zh")
    assert "不合格（3 号砝码外观检查不合格；6 号砝码超差）" in cover and "检定证书 C-8" in cover
    assert "有效期至" not in cover and "cracked" in back and back.count("送交修理") == 2 and "已调整" not in back


def test_a_calibration_shows_its_failures_framed_and_with_the_decision_rule(batch, texts, laid_out):
    whole = document(batch("oiml-r111")[1])
    cover, *others = texts(whole, "zh")
    assert all(label in cover for label in ("校准依据", "校准员", "接收日期", "校准日期", "（校准专用章）"))
    assert not re.search("有效期至|结论", cover) and "类别" not in " ".join(others)
    assert "U ≤ MPE/3，|K| ≤ MPE − U" in " ".join(others) and "仅校准" in others[0]
    strips = [marks for page in laid_out(whole)[1:] for _, marks in page]
    framed = [m for m in strips if any(isinstance(mark, Stroke) and mark.weight_mm == HEAVY_MM for mark in m)]
    rows = [[mark.text for mark in marks if isinstance(mark, Line) and mark.bold] for marks in framed]
    assert [(row[0], row[-1]) for row in rows] == [("3", "FAIL"), ("6", "FAIL")]


@pytest.mark.parametrize(("rules", "calibration"), [("oiml-r111", True), ("jjg99-1990", False)])
def test_no_document_has_a_word_of_the_other_kind(batch, rules, calibration):
    _, job = batch(rules)
    wholes = [document_named(job, name, {}) for name in ("draft", "summary", "records", "annex")]
    wholes += [] if calibration else [document_named(job, "draft-notice", {})]
    assert all(whole.terms == wholes[0].terms for whole in wholes)  # so one file serves, and loads the font once
    blocks = [block for whole in wholes for block in (Part(whole.title), Paragraph(whole.numbered_as), *whole.blocks)]
    text = " ".join(pdf_pages(render_pdf(replace(wholes[0], blocks=blocks), Language("both"))))
    assert not re.findall(f".*(?:{OF_THE_OTHER_KIND[calibration]}).*", text.lower())
    assert not (calibration and re.search("后续|later calibration", text))


@pytest.mark.parametrize("calibration", [True, False])
def test_no_phrase_of_a_sheet_or_check_keeps_a_word_of_the_other_kind(calibration):
    language = Language("both").with_terms(terms_of(None, calibration=calibration))
    shared = ("calc/parts", "calc/evaluation/report", "calc/jobs/results", "calc/jobs/plan", "calc/jobs/keys")
    for template in (phrase for phrase, path in PHRASES().items() if path.startswith(shared)):
        said = language.say(Phrase(template, tuple((name, 0) for name in re.findall(r"{(\w+)", template))))
        assert not re.search(OF_THE_OTHER_KIND[calibration], said.lower()), said


def test_a_revision_a_stamp_and_a_temporary_standard_are_stated(batch, texts):
    _, job = batch("jjg99-1990")
    assert "replaces certificate No-0. Reason: typo" in texts(document(job, replaces="No-0", reason="typo"))[0]
    (page,) = texts(document(job.with_values({"proof": "stamp"})))
    assert "Record of Verification Stamps" in page and "given the verification stamp" in page
    temporary = job.with_values({"temporary_by": "Tester R", "valid_months": "3"})
    assert "Approved by Tester R as a temporary standard, for 3 months" in texts(document(temporary))[1]


def test_an_unknown_beta_is_named_and_microgram_wires_are_drawn(tmp_path, texts):
    fine = {
        "standards": {"class": "grade-1", "working_primary": True},
        "sigma_mg": 0.0001,
        "d_mg": 0.0001,
        "U_share": 0.01,
    }
    job = {"class": "grade-1", "material": "aluminium", "method": "cycles", "scheme": "one-to-one", "wires": True}
    weights = "0.5 mg; 0.2 mg; 0.2 mg; 0.1 mg"
    lab = VirtualLab(tmp_path, Setup(job, weights, (2700, 5), standards_range=weights, **fine))
    lab.work(job := lab.take_in())
    whole = document(lab.station.evaluation(job))
    (wires,) = (block for block in whole.blocks if isinstance(block, Wires))
    assert wires.weights == [("0.5 mg", 5, 0), ("0.2 mg", 2, 0), ("0.2 mg*", 2, 1), ("0.1 mg", 1, 0)]
    assert "β 未知" in " ".join(texts(whole, "zh")) and "准予作一等砝码使用" in texts(whole, "zh")[0]


@pytest.mark.parametrize(
    ("named", "serving", "day", "names"),
    [
        ("", "F2", "2026-01-01", ["甲装置"]),
        ("乙装置", "F2", "2026-01-01", ["乙装置"]),
        ("丙装置", "F2", "2026-01-01", ["丙装置"]),
        ("", "E2", "2026-01-01", []),
    ],
)
def test_the_measurement_standard_is_the_one_named_or_that_of_the_class(named, serving, day, names):
    assert [each["name"] for each in measurement_standards(LAB, named, serving, day)] == names


def test_marks_are_named_in_runs():
    assert mark_runs([*map(str, (1, 2, 3, 5, 6)), "Z-9", "Z-10", "Z-11", "x"]) == ["1–3", "5", "6", "Z-9–Z-11", "x"]


@pytest.mark.parametrize("rows", [30, 43, 48, 56, 60, 70, 92, 110, 131])
def test_no_page_of_several_is_mostly_empty_and_no_row_is_lost(laid_out, texts, rows):
    whole = Document("T", [Table(["a"], [[f"r{row}"] for row in range(rows)], "l"), Paragraph("note")])
    assert re.findall(r"r\d+", " ".join(texts(whole))) == [f"r{row}" for row in range(rows)]
    assert all(297 / 2 < max(top for top, _ in page) < 278 for page in laid_out(whole))


def test_latin_extended_letters_and_class_subscripts_can_be_read_back():
    names = "Łukasz Dvořák Erdős Ștefan Đặng İpek Ōno"
    whole = Document("T", [Paragraph(names), Paragraph("C\u030cech"), Paragraph(Phrase("class F1 set"))])
    (page,) = pdf_pages(render_pdf(whole, Language("zh")))
    assert names in page and "Čech" in page and "class F1 set" in page
