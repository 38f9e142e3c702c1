"""Sheets as labs keep them. Each gives the table that a person reads in it, or stops at the cell that is in doubt."""

import pytest

from masslab.calc.forms.words import InputError
from masslab.io.exchange.readings import plan_readings
from masslab.io.exchange.standard_sets import plan_sets
from masslab.io.exchange.weight_lists import plan_job
from support.spreadsheets import parsed, written
from support.stations import stored_case

HEAD = "标称值(g)|修正值(mg)|U(mg)"
ONE = f"{HEAD};200|0.12|0.05"


@pytest.fixture
def sheet(tmp_path):
    """Merged cells follow an @."""

    def write(text):
        cells, _, merged = text.partition(" @")
        return written(tmp_path, parsed(cells, merged=merged.split()))

    return write


def listed(record, *names):
    rows = range(sum(key.endswith(".nominal") for key in record.values))
    prefix = "test" if record.procedure == "job" else "weight"
    return [" ".join(record.values.get(f"{prefix}.{n}.{name}", "-") for name in names) for n in rows]


@pytest.mark.parametrize(
    ("text", "shared"),
    [
        ("标称值|折算质量||;|修正值|扩展不确定度;g|mg|mg (k=3);200|0.12|0.05 @A1:A2 B1:C1", {"k": "3"}),
        ("标称质量|检定结果(mg)|;|修正值|U(k=3);200g|0.12|0.05;以下空白 @A1:A2 B1:C1", {"k": "3"}),
        (f"|真空质量;{ONE} @B1:C1", {"basis": "vacuum"}),
        (f"{HEAD};|(真空)|(k=3);200|0.12|0.05", {"basis": "vacuum", "k": "3"}),
        (
            "Nominal|True mass|;|Value (g)|U (mg);200 g|200.000 12|±0.05 (k=3) @B1:C1 A1:A2",
            {"basis": "vacuum", "k": "3"},
        ),
        ("标称值|折算质量值|±U/mg;200 g|200g+0.12mg|0.05", {}),
        ("Nominal (g)|Deviation (mg)|U (mg)|MPE (mg)|Result;200|0.12|0.05|0.3|pass", {}),
        ("标称质量 m0/g|修正值 K/mg|扩展不确定度 U/mg;２００|０．１２|0.05", {}),
        ("标称值||修正值||U(mg);数值|单位|数值|单位;200|g|0.12|mg|0.05 @A1:B1 C1:D1 E1:E2", {}),
        ("砝码修正值表（单位：毫克）;标称值|修正值|U;200g|0.12|0.05", {}),
        ("标称值|修正值|U;200g|0.12|0.05;注：修正值及不确定度单位为mg，k值为3", {"k": "3"}),
        (f"{ONE};说明：修正值系指真空中质量与标称值之差;包含因子|3", {"basis": "vacuum", "k": "3"}),
        (f"{HEAD}|备注(k=3);200|0.12|0.05|新制", {"k": "3"}),
        (f"等级|证书编号;E2|C-1;{ONE}", {"class": "E2", "certificate": "C-1"}),
        (f"证书编号：C-1   等级：E2   温度：20℃;{ONE};温度|20.1", {"class": "E2", "certificate": "C-1"}),
        (f"证书编号|委托|某厂;名称|砝码|规格|1g~200g;{ONE}", {"certificate": None, "name": "S"}),
        (f"检定日期|2026-03-05;{ONE};签发|张三|校对|李四;日期|2026-04-01", {"calibrated": "2026-03-05"}),
        (f"{ONE};注1：本证书涂改无效。;注2：折算质量的空气密度1.2kg/m³，参考密度8000kg/m³;第1页 共2页", {}),
        (f"密度|7.95 g/cm³;{ONE}", {"weight.0.density": "7.95 g/cm3"}),
    ],
)
def test_one_standard(station, sheet, text, shared):
    record = plan_sets(station, sheet(text), name="S").changes[0].record
    assert listed(record, "nominal", "correction", "U") == ["200 g 0.12 mg 0.05 mg"]
    expected = {"basis": "conventional", "k": None} | shared
    assert {key: record.values.get(key) for key in expected} == expected


@pytest.mark.parametrize(
    "text",
    [
        "标称值|修正值(mg);克组;2|0.01;毫克组;500|0.02",
        "标称值|修正值(mg);1. 克组;2g|0.01;1mg~500mg;500mg|0.02",
        "单位|标称值|修正值(mg);g|2|0.01;mg|500|0.02",
        "表1;标称值(g)|修正值(mg);2|0.01;;表2;Correction (mg)|Nominal (mg);0.02|500",
        "序号|标称值(g)|修正值(mg)|序号|标称值(mg)|修正值(mg);1|2|0.01|2|500|0.02;|||3|/|/",
        "标称值(g)|修正值(mg)||Nominal (mg)|Correction (mg);2|0.01||500|0.02",
        "标称值|2g|500mg;修正值(mg)|0.01|0.02",
    ],
)
def test_two_groups_of_standards(station, sheet, text):
    record = plan_sets(station, sheet(text)).changes[0].record
    assert listed(record, "nominal", "correction") == ["2 g 0.01 mg", "500 mg 0.02 mg"]


def test_each_table_may_be_a_set_of_its_own(station, sheet):
    planned = plan_sets(station, sheet(f"名称|S1|等级|E2;{ONE};;名称|S2;{HEAD};200|0.3"))
    found = [(each.record.values["name"], each.record.values.get("class")) for each in planned.changes]
    assert found == [("S1", "E2"), ("S2", None)]
    assert listed(planned.changes[1].record, "id", "correction") == ["200 g 0.3 mg"]


def test_a_k_for_each_weight_keeps_each_standard_uncertainty(station, sheet):
    planned = plan_sets(station, sheet(f"{HEAD}|k;200|0.1|0.06|3;100|0.1|0.05|2;50|0.1|0.03|2.05"))
    assert planned.changes[0].record.values["k"] == "2"
    assert listed(planned.changes[0].record, "U") == ["0.04 mg", "0.05 mg", "0.029269 mg"]  # 0.06/2.05, rounded up
    assert "200 g: 0.06 (k = 3) → 0.04" in str(planned.notes[0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("标称值(g)|上次|本次;|修正值(mg)|修正值(mg);200|0.1|0.2 @A1:A2", "row 3, column B .*not recognised"),
        ("标称值(g)|体积(cm3)|;|V|U;200|25|0.01 @A1:A2 B1:C1", "row 3, column C .*not recognised"),
        ("标称值(g)|修正值(mg);克组;2|0.01;毫克组;500|0.02", "row 4, column A: .*another unit than g"),
        ("标称值(g)|修正值(mg);500mg|0.01;200|0.02", "row 3, column A .*has no unit"),
        (f"{ONE};注：修正值单位为μg", "row 3, column A: .*another unit than mg"),
        ("标称值(g)|折算质量(mg);200|0.12", "row 2, column B .*far from the nominal"),
        ("标称值(g)|修正值(g);200|200.0001", "row 2, column B .*too large"),
        ("标称值(g)|实际质量(g)|修正值(mg);200|200.00012|-0.12", "row 2, column B .*states another"),
        ("标称值(g)|误差(mg);200|0.12", "row 1, column B .*either sign"),
        ("标称值(g)||修正值(mg);200|-|0.12;100||0.1", "row 2, column B: “-”"),
        (f"{HEAD}|备注;200|0.12|0.05|作废", "row 2, column D .*could change a figure"),
        (f"{HEAD};200|0.12①", "row 2, column B"),
        (f"修正值 ×10⁻³;{ONE}", "row 1, column A: .*could change"),
        (f"一等砝码检定证书;{ONE}", "row 1, column A: .*could change"),
        (f"{ONE};以下为真空质量;100|0.1", "row 3, column A: .*those above it too"),
        (f"{ONE};除200g外均为真空质量", "row 3, column A: .*could change"),
        (f"{ONE};注：U 为标准不确定度", "row 3, column A: .*could change"),
        (f"{ONE};Uncertainties are given at 3σ", "row 3, column A: .*could change"),
        (f"k=2;{HEAD};||k=3;200|0.12|0.05", "row 4, column C .*differs from “2” in row 1"),
        (f"{ONE};100||0.1", "row 3, column B .*has no correction"),
        (f"名义|改正;2|0.1;1|0.2;;{ONE}", "row 2, column A: .*belongs to no table"),
        (f"{ONE};|0.1 @A2:A3", "row 3, column B: .*another weight, or the same"),
        (f"{ONE};;第二次;{HEAD};200|0.1", "row 6, column A .*another part of the sheet"),
        (f"{HEAD}|{HEAD};200|0.12||20|0.1;合计|0.12||20|0.1", "row 3, column D: .*may be a total"),
        ("标称值(g)|真空质量修正值(mg)|折算质量修正值(mg);200|0.12|0.3", "row 1, column C .*same as column B"),
        (f"真空质量;名称|S1;{ONE};;名称|S2;{ONE}", "row 1, column A: .*one set of several"),
        ("标称值(g)|数量|修正值(mg);200|2|0.1", "row 2, column C .*2 weights at once"),
    ],
)
def test_standards_that_are_in_doubt(station, sheet, text, message):
    with pytest.raises(InputError, match=message):
        plan_sets(station, sheet(text))


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        (
            "规格|数量|编号;20kg|2|009~010;10kg|2|A;5kg|2;2kg|1|1",
            "20 kg 009,20 kg 010,10 kg A-1,10 kg A-2,5 kg 2,5 kg 3,2 kg 1",
        ),
        ("规格;20kg×2;10kg 1个;(1~5)g", "20 kg 1,20 kg 2,10 kg 10 kg,5 g 5 g,2 g 2 g,2 g 2 g*,1 g 1 g"),
        (
            "名称|规格|单位|数量|金额;砝码|20kg|个|2|9;砝码|1g~2g|套|1|9;合计|||3|18",
            "20 kg 1,20 kg 2,2 g 2 g,2 g 2 g*,1 g 1 g",
        ),
        ("编号|标称值(kg);a|20;b|〃;总重|40;共2个", "20 kg a,20 kg b"),
        ("序号|标称值|备注;1|20kg|有锈;||已清洗;2|10kg砝码 @A2:A3 B2:B3", "20 kg 20 kg,10 kg 10 kg"),
        ("标称值|编号;20kg|a;|b @A2:A3", "20 kg a,20 kg b"),
        ("标称值(g);1;2;2;5", "1 g 1 g,2 g 2 g,2 g 2 g*,5 g 5 g"),
    ],
)
def test_a_customers_weights(station, sheet, text, weights):
    assert listed(plan_job(station, sheet(text)).changes[0].record, "nominal", "id") == weights.split(",")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("名称|规格|数量;砝码|20kg|3;电子天平|200g|1", "row 3, column A .*could change"),
        ("规格|备注;20kg|共5个", "row 2, column B .*could change"),
        ("数量：5;规格;20kg", "row 1, column A: counts 5 weights, but the table gives 1"),
        ("规格|数量;20kg|2;10kg", "row 3, column B .*is empty"),
        ("规格|数量;1g~5g|5", "row 2, column B .*which is 4"),
        ("规格|数量;20kg|2;10kg @B2:B3", "row 3, column B .*several rows"),
        ("规格|数量;20kg|1001", "row 2, column B .*1000 weights"),
        ("规格|n;20kg|200", "row 2, column B .*a mark or a quantity"),
        ("标称值|编号;20kg|1~200", "row 2, column B .*several marks"),
        ("编号|标称值(kg);a|10;b|10;全部|20", "row 4, column B .*is it a total"),
        ("标称值(kg);20;20;40", "row 4, column A .*is it a total"),
        ("标称值(kg)|材料;10|铸铁;10|铸铁;20", "row 4, column A .*is it a total"),
        ("标称值(kg);铸铁砝码;10;不锈钢砝码;20", "row 2, column A: .*could change"),
        ("规格|标称值;5g|5g", "row 1, column B .*same as column A"),
        ("规格;20kg;另有5kg砝码2个", "row 3, column A: .*could change"),
    ],
)
def test_a_customers_weights_that_are_in_doubt(station, sheet, text, message):
    with pytest.raises(InputError, match=message):
        plan_job(station, sheet(text))


@pytest.fixture
def draft(station):
    return station.store.load(stored_case(station, "cycles-abba", readings=None, cycles=2))


@pytest.mark.parametrize(
    "text",
    [
        "示值/mg;A|B|B|A;1|2|3|4;5|6|7|8 @A1:D1",
        "次数|天平示值（毫克）||||差值;|R1|T1|T2|R2;1|1|2|3|4|1;2|5|6|7|8|1;平均|3|4|5|6|1 @B1:E1 A1:A2 F1:F2",
        "循环|标准(mg)|被检(mg)||标准(mg);|A1|B1|B2|A2;1|1|2|3|4;2|5|6|7|8 @A1:A2 C1:D1",
        "标准砝码|200g;被检砝码|200g;分度值(g)|0.01;A|B|B|A;1|2|3|4;5|6|7|8;单位：毫克",
        "砝码|200g;A|B|B|A;mg|mg|mg|mg;1|2|3|4;5|6|7|8",
        "A|B|B|A|单位;1|2|3|4|mg;5|6|7|8",
        "示值(mg)|第1次|第2次;A|1|5;B|2|6;B|3|7;A|4|8",
        "|Cycle 1 (mg)|Cycle 2 (mg);Standard|1|5;Test|2|6;Test|3|7;Standard|4|8",
        "载荷|A|B|B|A|A|B|B|A;示值(mg)|1|2|3|4|5|6|7|8",
        "|示值(mg);标准|1;被检|2;|3;标准|4;;标准|5;被检|6;〃|7;标准|8 @A3:A4",
        "测量方法：ABBA;序号|示值(mg)|温度;" + ";".join(f"{n}|{n}|20.1" for n in range(1, 9)),
    ],
)
def test_readings(station, sheet, draft, text):
    values = plan_readings(station, draft, sheet(text)).changes[0].record.values
    assert [values.get(f"readings.{n}") for n in range(9)] == [*(f"0.00{n}" for n in range(1, 9)), None]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("被检|标准|标准|被检;1|2|3|4", "row 1, column A .*not the record's cycle"),
        ("标准|被检|被检|标准;B|A|A|B;1|2|3|4", "row 3, column A .*expects A here"),
        ("A为被检砝码;A|B|B|A;1|2|3|4", "row 1, column A: here A is the test weight"),
        ("顺序：被检-标准-标准-被检;示值;1;2", "row 1, column A: .*not the record's cycle"),
        ("类别|示值;甲|1;乙|2", "row 2, column A .*not recognised"),
        ("砝码|示值;甲|1;乙|2", "row 2, column A .*cannot be checked"),
        ("示值|备注;1|先放被检", "row 2, column B .*could change"),
        ("A(mg)|B|B|A;1|2|3|4", "row 2, column B .*others? readings are in mg"),
        ("200g砝码称量记录(mg);A|B|B|A;1|2|3|4", "row 1, column A: .*could change"),
        ("单位|0.01 mg;A|B|B|A;1|2|3|4", "row 1, column A: .*could change"),
        ("Reading (oz);A|B|B|A;1|2|3|4", "row 1, column A: .*could change"),
        ("单位：mg;Reading (g);1", "row 1, column A: .*another unit than g"),
        ("Reading 1|Reading 2;1|5;2|6;3|7;4|8", "row 2, column A .*a cycle 4"),
        ("示值;1;2;3;4;;6;7;8", "row 6, column A: holds no reading"),
        ("砝码|示值;A|n/a;B|2;B|3;A|4", "row 2, column B: holds no reading"),
        ("示值;1;#DIV/0!;3", "row 3, column A .*#DIV/0!"),
        ("天平读数;T|R|R|T;1|2|3|4 @A1:D1", "row 2, column A .*not the record's cycle"),
        ("示值;1;2;超载;4", "row 4, column A: the remark “超载”"),
        ("序号|示值;1|1;2|2;4|4", "row 4, column A .*from 2 to 4"),
        ("A|B|B|A;1|2|3|4;;表2;A|B|B|A;5|6|7|8", "row 5: another table begins"),
        ("次数|A|B|B|A;1|1|2|3|4;2|3|4|5|6;|2|3|4|5", "row 4, column B .*is the mean"),
        ("A|B|B|A;1|2|3|4;B 加 5mg 小砝码", "row 3, column A: .*could change"),
    ],
)
def test_readings_that_are_in_doubt(station, sheet, draft, text, message):
    with pytest.raises(InputError, match=message):
        plan_readings(station, draft, sheet(text))


def test_on_table_4_the_standard_is_b_and_comes_first(station, sheet):
    record = station.store.load(stored_case(station, "table4", readings=None))
    assert plan_readings(station, record, sheet("砝码|l1|l2;标准|50.1|49.9;被检|52.7|52.5;A|52.7|52.5")).adds_anything
    with pytest.raises(InputError, match=r"row 2, column A .*expects B here, the standard"):
        plan_readings(station, record, sheet("砝码|l1|l2;被检|50.1|49.9"))
