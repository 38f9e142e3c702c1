"""No key, code or word of other rules on a Chinese screen or in its files."""

import re

import pytest

from masslab.calc.evaluation.report import history_table
from masslab.calc.forms.document import cell_words
from masslab.io.documents.language import Language
from masslab.io.exchange import exports
from masslab.io.exchange.places import usual_name
from masslab.io.files.worksheet_files import read_worksheet
from support import CASES, RULES
from support.lab import Lab
from support.physics import Body
from support.technician import Technician

ZH = Language("zh")
CODE = re.compile(r"\b[a-z]{4,}\b|[a-z]{2}_[a-z]", re.ASCII)


def codes_in(cells):
    return {
        text
        for cell in cells
        if cell and CODE.search(text := ZH.say(cell) if not isinstance(cell, int | float) else "")
    }


@pytest.mark.parametrize("path", sorted(CASES.glob("*.toml")), ids=lambda path: path.stem)
def test_exported_results_have_no_raw_key(path):
    tabs = exports.record_tabs(read_worksheet(path, RULES))
    for tab in (tabs[0], *tabs[4:]):
        items = [row[5] for row in tab.rows] if str(tab.head[5]) == "Item" else []
        assert codes_in([*tab.head, *items]) == set()


def worked(tmp_path, **intake):
    lab = Lab(user := Technician(tmp_path, "张三", "zh"))
    board = lab.job({"1 g": Body.conventional(1000, 0.001)}, customer="示例", **intake)
    screens = [user.text(), user.type("e").text(), user.type("<escape>n").text()]
    lab.fill_sheet()
    screens += [user.text(), *(user.type(f"<escape>{key}" if key != "c" else key).text() for key in "cwuh")]
    user.type("<escape>\r")
    return board.draft.evaluation, "".join(screens)


def test_a_jobs_history_and_results_show_values_as_its_form_does(tmp_path):
    job, screens = worked(tmp_path)
    assert "折算质量" in screens and "检定" in screens
    values = [cell_words(row[3]) for row in history_table(job.ws).rows]
    assert codes_in(values) == set() and {"后续检定", "合格", "JJG 99-1990"} <= set(map(ZH.say, values))
    results = exports.results_tab(job)
    assert codes_in([*results.head, *results.rows[0][1:]]) == set()


def test_screens_speak_in_the_terms_of_the_open_records_rules(tmp_path):
    magnetism = {"inspection.magnetism": "true", "magnetism": "material"}
    _, screens = worked(tmp_path / "2022", rules="jjg99-2022", **magnetism)
    assert "约定质量" in screens and "折算质量" not in screens
    _, screens = worked(tmp_path / "oiml", rules="oiml-r111", **magnetism)
    assert "被校" in screens and not re.search("检定|被检|送检", screens)


@pytest.mark.parametrize(
    ("english", "chinese"),
    [
        ("standards-template.xlsx", "标准砝码组模板.xlsx"),
        ("results-2026-03-05.xlsx", "结果-2026-03-05.xlsx"),
        ("R20260305-lab123-budgets.csv", "R20260305-lab123-不确定度分量.csv"),
        ("J20260305-abcdef-draft", "J20260305-abcdef-草稿"),
    ],
)
def test_a_files_usual_name_is_in_the_screens_language(english, chinese):
    assert (usual_name(english, ZH), usual_name(english, Language())) == (chinese, english)
