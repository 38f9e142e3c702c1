"""Text that is left over stops an import unless it is known to be harmless; and ordinary sheets raise no question."""

import pytest

from masslab.io.exchange.backups import write_backup
from masslab.io.exchange.merging import preview_restore, restore
from masslab.io.exchange.readings import plan_readings
from masslab.io.exchange.spreadsheets.questions import Answers, QuestionError
from masslab.io.exchange.spreadsheets.roles import recall, remember
from masslab.io.exchange.standard_sets import plan_sets
from masslab.io.exchange.weight_lists import plan_job
from support.spreadsheets import parsed, written
from support.stations import stored_case

SET = "标称值(g)|修正值(mg)|U(mg);20|0.04|0.02;10|0.01|0.02"
LIST = "Nominal|Qty;5 kg|1;2 kg|1"
CYCLES = "A|B|B|A;1|2|3|4;5|6|7|8"


@pytest.fixture
def plan(station, tmp_path):
    draft = station.store.load(stored_case(station, "cycles-abba", readings=None, cycles=2))

    def planned(kind, text, answers=None):
        cells, _, merged = text.partition(" @")
        path = written(tmp_path, parsed(cells, merged=merged.split()), "xlsx" if merged else "ods")
        if kind == "readings":
            return plan_readings(station, draft, path, answers=answers)
        return {"standards": plan_sets, "weights": plan_job}[kind](station, path, answers=answers)

    return planned


def column(planned, name):
    return [value for key, value in planned.changes[0].record.values.items() if key.endswith(f".{name}")]


def readings(planned):
    return [value for key, value in planned.changes[0].record.values.items() if key.startswith("readings.")]


TITLES = [
    "克拉玛依市计量检定所",
    "华为技术有限公司",
    "E1等级砝码检定申请表",
    "不锈钢砝码校准结果及不确定度",
    "Northfield Weighing Services",
    "Job 4471|Customer copy",
    "供应商|某某衡器",
    "上次检定日期|2025年3月1日",
    "检定依据：JJG 99-2022",
    "环境温度：20.1℃，相对湿度：45%",
]
FOOTERS = [
    "以下空白",
    "（以下空白）",
    "— End of report —",
    "第 1 页 共 2 页",
    "Page 1 of 2",
    "检定员：张三  核验员：李四",
    "检定员 张三|核验员 李四",
    "检定|张三|核验|李四|批准|王五",
    "检定员|核验员;张三|李四",
    "送检人（签字）：|2026年3月5日",
    "Calibrated by Ann Lee",
    "Technician|A. Lee|Date|2026-03-05",
    "Signature: ________",
    "备注：",
    "备注：无",
    "备注|无",
    "结论：合格",
    "检定结论：该组砝码符合F1等级",
    "外观检查：无缺陷",
    "温度 20.1 ℃，湿度 45 %RH",
    "地址：某市某区某路1号|电话：010-1234567",
    "某某计量测试研究院（盖章）",
    "Northfield Weighing Ltd",
    "注：本结果仅对所检样品有效。未经本实验室书面批准，不得部分复制本证书。",
    "This certificate shall not be reproduced except in full.",
]


@pytest.mark.parametrize(("title", "footer"), list(zip(TITLES * 3, FOOTERS, strict=False)))
def test_ordinary_margins_raise_no_question(plan, title, footer):
    assert column(plan("standards", f"{title};{SET};{footer}"), "correction") == ["0.04 mg", "0.01 mg"]
    assert column(plan("weights", f"{title};{LIST};{footer}"), "nominal") == ["5 kg", "2 kg"]
    assert readings(plan("readings", f"{title};{CYCLES};{footer}")) == list("12345678")


@pytest.mark.parametrize(
    "note",
    [
        "注：修正值 = 折算质量 - 标称值",
        "注：1. 修正值为折算质量修正值；2. 本结果仅对所检样品有效",
        "注：U为扩展不确定度，k=2",
        "Correction = conventional mass minus nominal value",
        "The expanded uncertainty is the standard uncertainty multiplied by the coverage factor k = 2, "
        "for a coverage probability of about 95 %.",
    ],
)
def test_the_usual_definitions_raise_no_question(plan, note):
    assert column(plan("standards", f"{SET};{note}"), "U") == ["0.02 mg", "0.02 mg"]


@pytest.mark.parametrize(
    ("kind", "text", "place"),
    [
        ("standards", f"{SET};The last one was re-polished since", "row 4, column A"),
        ("standards", f"{SET};红字表示少于标称", "row 4, column A"),
        ("standards", f"Take each figure off the nominal;{SET}", "row 1, column A"),
        ("standards", f"Absolute mass of set 7;{SET}", "row 1, column A"),
        ("standards", f"扩展因子三;{SET}", "row 1, column A"),
        ("standards", f"微克级数据汇总;{SET}", "row 1, column A"),
        ("standards", f"{SET};线码 [mg];500|0.003", "row 4, column A"),
        ("standards", f"{SET};小砝码;500|0.003", "row 4, column A"),
        ("standards", f"{SET};不合格砝码;5|0.3", "row 4, column A"),
        ("standards", f"{SET};Replaced by set 8", "row 4, column A"),
        ("standards", "标称值(g)|修正值(mg)|方向;20|0.04|多;10|0.01|少", "row 2, column C"),
        ("standards", "标称值(g)|修正值(mg)|备注;20|0.04|合格;10|0.01|借出", "row 3, column C"),
        ("standards", "标称值(g)|修正值(mg);20|0.04;10|0.01|估计", "row 3, column C"),
        ("weights", f"{LIST};A couple apiece", "row 4, column A"),
        ("weights", f"Three off;{LIST}", "row 1, column A"),
        ("weights", f"{LIST};下次再送;1 kg|1", "row 4, column A"),
        ("weights", "标称值|备注;5kg|无砝码", "row 2, column B"),
        ("weights", "标称值|到货;5kg|√;2kg", "row 2, column B"),
        ("weights", "名称|标称值;砝码一对|5kg", "row 2, column A"),
        ("weights", "标称值(kg)|总重(kg);5|15", "row 2, column B"),
        ("weights", "Mass (g)|ID;50.0002|a", "row 2, column A"),
        ("weights", "Item|Article;1|5 kg hook weight", "row 1, column B"),
        *(
            ("weights", f"标称值|编号;5kg|{marks};2kg|4-6", "row 2, column B")
            for marks in ("K1 and K2", "K1 to K3", "K1-K3", "K1/K2", "01-03", "1#-3#", "1-3")
        ),
        ("readings", f"{CYCLES};Use the second row", "row 4, column A"),
        ("readings", f"A: item under test;{CYCLES}", "row 1, column A"),
        ("readings", f"先放被检砝码;{CYCLES}", "row 1, column A"),
        ("weights", f"数量：2套;{LIST}", "row 1, column A"),
        ("readings", f"Indications in counts;{CYCLES}", "row 1, column A"),
        ("readings", f"标称值：50 g;{CYCLES}", "row 1, column A"),
        ("readings", "A|B|B|A|备注;1|2|3|4|试称;5|6|7|8|正常", "row 2, column E"),
        ("readings", "A|B|B|A|Result;1|2|3|4|ok;5|6|7|8|fail", "row 3, column E"),
    ],
)
def test_other_text_is_asked_about(plan, kind, text, place):
    with pytest.raises(QuestionError, match=place):
        plan(kind, text)


def test_one_answer_settles_a_remark(plan):
    text, answers = f"{LIST};Side door, ring twice", Answers()
    with pytest.raises(QuestionError) as asked:
        plan("weights", text)
    answers.settle(asked.value)
    assert column(plan("weights", text, answers), "nominal") == ["5 kg", "2 kg"]


def test_a_stated_basis_settles_the_note_that_hints_at_one(plan):
    planned = plan("standards", f"{SET};Physical mass", Answers(values={"basis": "vacuum"}))
    assert planned.changes[0].record.values["basis"] == "vacuum"


@pytest.mark.parametrize(
    "text",
    [
        "Unit: g;Nominal|Correction (mg);5|0.01;;Table 2. Wire weights (mg);Nominal|Correction (mg);200|0.02",
        "组别|标称值|修正值(mg);克组|5|0.01;毫克组|200|0.02",
        "Nominal (g)|5|2;Correction (mg)|0.01|0.03;;Nominal (mg)|200|100;Correction (mg)|0.02|0.04",
        "单位：g|||单位：mg;标称值|修正值(mg)||标称值|修正值(mg);5|0.01||200|0.02",
        "Corrections in milligrammes;Denomination|Marking|Correction|Other;5 g|none|0.01;200 mg|none|0.02",
        "Nominal|Correction (mg)|Location|Remarks;5 g|0.01|safe|OK, slight scratch;200 mg|0.02|bench|已清洗",
    ],
)
def test_grams_and_milligrams(plan, text):
    planned = plan("standards", text)
    found = dict(zip(column(planned, "nominal"), column(planned, "correction"), strict=True))
    assert (found["5 g"], found["200 mg"]) == ("0.01 mg", "0.02 mg")


@pytest.mark.parametrize(
    "text",
    [
        "Nominal (g)|Correction ± U (mg);1000|0.4 ± 0.2;500|0.1±0.08",
        "Nominal (g)|Mass (g)|U95 (mg);1000|1 000.000 4|0.2;500|500.000 1|0.08",
        "|单位|1|2;标称值|g|1000|500;修正值|mg|0.4|0.1;U|mg|0.2|0.08",
        "Nominal values in grams, corrections and uncertainties in milligrams;Nominal|Correction|U;"
        "1000|0.4|0.2;500|0.1|0.08",
    ],
)
def test_corrections_with_their_uncertainties(plan, text):
    planned = plan("standards", text)
    assert column(planned, "correction") + column(planned, "U") == ["0.4 mg", "0.1 mg", "0.2 mg", "0.08 mg"]


@pytest.mark.parametrize(
    "text",
    [
        "Weight|No. of pieces;5 kg|2 pcs;2 kg|1 pc",
        "砝码质量(kg)|数量|总质量(kg);5|2|10;2|1|2",
        "标称值|数量|单位;5|2|kg;2|1|kg",
        "规格;5kg（2个）;2kg",
        "请检定下列砝码：;规格|数量;大砝码;5kg|2;B组;2kg|1;Approved signatory|A. Lee|2026.3.5",
        "标称值|编号|数量;5kg|K1/K2|2;2kg|2023-015|1",
        "Nominal|Qty|Mass (g);5 kg|2|5000.1;2 kg|1|2000.1",
    ],
)
def test_a_customers_headings(plan, text):
    assert column(plan("weights", text), "nominal") == ["5 kg", "5 kg", "2 kg"]


def test_the_unit_of_a_column_that_is_left_out_is_not_the_nominals(plan):
    with pytest.raises(QuestionError, match="row 2, column D"):
        plan("weights", "标称值(g)|数量|允差|单位;5|1|0.5|mg")


def test_cycles_side_by_side_are_read_only_in_their_order(plan):
    body = "载荷|读数|载荷|读数;A|1|A|5;B|2|B|6;B|3|B|7;A|4|A|8 @A1:B1 C1:D1"
    assert readings(plan("readings", f"第一次||第二次;{body}")) == list("12345678")
    with pytest.raises(QuestionError):
        plan("readings", f"第二次||第一次;{body}")


def test_a_backup_carries_the_remembered_columns_and_replaces_none(station, other, tmp_path):
    stored_case(station, "cycles-abba")
    remember(station.store.root, {"weights|a|b": {"0": "nominal"}, "weights|c": {"0": "nominal:g"}})
    path = write_backup(station, tmp_path / "backup.zip").path
    preview_restore(other, path)
    assert recall(other.store.root) == {}
    restore(other, path)
    assert recall(other.store.root) == recall(station.store.root)
    remember(other.store.root, {"weights|a|b": {}, "weights|c": {"0": "nominal:kg"}})
    restore(other, path)
    assert recall(other.store.root) == {"weights|a|b": {"0": "nominal"}, "weights|c": {"0": "nominal:kg"}}
