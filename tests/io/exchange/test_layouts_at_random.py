"""One known table, laid out and spoilt at random. The import gives that table or refuses, and never another."""

import random
from decimal import Decimal
from fractions import Fraction

from masslab.io.exchange.readings import plan_readings
from masslab.io.exchange.spreadsheets.questions import QuestionError
from masslab.io.exchange.standard_sets import plan_sets
from masslab.io.exchange.weight_lists import plan_job
from support.sheets import KINDS, Sheet, written
from support.stations import stored_case

TRIALS = 120
UNITS_MG = {"ug": Decimal("0.001"), "mg": Decimal(1), "g": Decimal(1000), "kg": Decimal(10**6)}
SPELT = {"ug": ["μg", "微克"], "mg": ["mg", "毫克"], "g": ["g", "克"], "kg": ["kg", "千克"]}
FULL_WIDTH = {code: code + 0xFEE0 for code in range(0x21, 0x7F)}
TITLES = [
    ["砝码检定记录"],
    ["证书编号", None, "温度", "20.1℃"],
    ["名称", "砝码", "规格", "1mg~20kg"],
    ["Balance: X1"],
    [],
]
FOOTERS = [["检定员", "张三", "核验员", "李四"], ["以下空白"], ["Checked by", "Ann"], ["湿度", "45%"], []]
STANDARDS = [(200_000, "0.12", "0.1"), (100_000, "-0.03", "0.05"), (2000, "0.012", "0.012"), (500, "-0.004", "0.008")]
LOTS = [(20_000_000, 3), (10_000_000, 1), (5_000_000, 2)]
READINGS_MG = [Decimal(n) / 100 for n in (1, 16, 18, 3, 4, 21, 19, 6, 8, 22, 25, 9)]


class Drawing:
    """A sheet in the making. It is `spoilt` once it holds something that a careful reader might ask about."""

    def __init__(self, seed):
        self.random, self.sheet, self.spoilt = random.Random(seed), Sheet([]), False
        self.kind, self.indent = self.random.choice(KINDS), self.random.choice([0, 0, 1])
        for title in self.random.sample(TITLES, self.random.randint(0, 3)):
            self.add(title)

    def pick(self, *options):
        return self.random.choice(options)

    def chance(self, probability):
        return self.random.random() < probability

    def add(self, cells):
        self.sheet.rows.append([None] * self.indent + list(cells))
        return len(self.sheet.rows)

    def name(self, row, column):
        return f"{chr(65 + self.indent + column)}{row}"

    def merge(self, top, left, bottom, right):
        self.sheet.merged.append(f"{self.name(top, left)}:{self.name(bottom, right)}")

    def unit(self, unit):
        return self.pick(*SPELT[unit])

    def headed(self, name, unit):
        return self.pick("{}({})", "{}/{}", "{} [{}]", "{}（{}）").format(name, self.unit(unit))

    def figure(self, mass_mg, unit, own_unit=False):
        number = (Decimal(mass_mg) / UNITS_MG[unit]).normalize()
        if own_unit:
            return f"{number:f}{self.pick('', ' ')}{self.unit(unit)}"
        return self.pick(float(number), float(number), f"{number:f}", f"{number:f}".translate(FULL_WIDTH))

    def add_void(self, cells):
        """A row that is no part of the table."""
        way = self.pick("struck", "hidden", "remark") if self.kind != "csv" else "remark"
        row, self.spoilt = self.add([*cells, "作废"] if way == "remark" else cells), True
        if way == "struck":
            self.sheet.struck += [self.name(row, column) for column in range(len(cells))]
        elif way == "hidden":
            self.sheet.hidden_rows.append(row)

    def path(self, folder):
        for footer in self.random.sample(FOOTERS, self.random.randint(0, 2)):
            self.add(footer)
        return written(folder, self.sheet, self.kind)


def in_mg(text):
    number, unit = text.split()
    return Decimal(number) * UNITS_MG[unit]


def trial(drawing, read):
    """What was read; None for a refusal, which only a spoilt sheet may get."""
    try:
        return read().changes[0].record.values
    except QuestionError as question:
        assert drawing.spoilt, (question, drawing.kind, drawing.sheet)
        assert str(question).startswith(("row ", "column "))
        return None


def draw_standards(d):
    basis_in, k_in = d.pick("heading", "group", "label", "note"), d.pick("heading", "under", "column", "cell", "note")
    units_in, as_mass = d.pick("heading", "under", "cell"), d.chance(0.3)
    units = {"nominal": d.pick("g", "mg"), "value": "g" if as_mass else d.pick("mg", "ug"), "U": d.pick("mg", "ug")}
    value = d.pick("质量值", "mass") if as_mass else d.pick("修正值", "correction", "偏差")
    names = {
        "nominal": d.pick("标称值", "Nominal", "标称质量"),
        "U": d.pick("U", "扩展不确定度", "Uncertainty"),
        "k": "k",
    }
    names["value"] = f"{'vacuum ' if value.isascii() else '真空'}{value}" if basis_in == "heading" else value
    order = d.pick(["nominal", "value", "U"], ["nominal", "U", "value"]) + (["k"] if k_in == "column" else [])
    head = [d.headed(names[key], units[key]) if units_in == "heading" and key != "k" else names[key] for key in order]
    under = [d.unit(units[key]) if units_in == "under" and key != "k" else "" for key in order]
    head[order.index("U")] += " (k=3)" if k_in == "heading" else ""
    under[order.index("U")] += " k=3" if k_in == "under" else ""

    def cells(nominal_mg, correction_mg, U_mg):
        value_mg = Decimal(correction_mg) + (nominal_mg if as_mass else 0)
        masses = {"nominal": nominal_mg, "value": value_mg, "U": U_mg}
        row = {key: d.figure(mass_mg, units[key], units_in == "cell") for key, mass_mg in masses.items()}
        if k_in == "cell" or d.chance(0.3):
            U = d.figure(U_mg, units["U"], own_unit=True)
            row["U"] = f"±{U}" + (" (k=3)" if k_in == "cell" else "")
        return [(row | {"k": 3})[key] for key in order]

    def add_heading(copies):
        if basis_in == "group":
            top = d.add([head[0], "真空质量", *[None] * (len(order) - 2)] * copies)
            for left in range(0, copies * len(order), len(order)):
                d.merge(top, left, top + 1, left)
                d.merge(top, left + 1, top, left + len(order) - 1)
        d.add([None if basis_in == "group" else head[0], *head[1:]] * copies)
        if any(under):
            d.add(under * copies)

    if basis_in == "label":
        d.add(["质量基准", "真空质量"])
    shape, rows = d.pick("plain", "stacked", "beside", "sub-headings"), [cells(*weight) for weight in STANDARDS]
    add_heading(2 if shape == "beside" else 1)
    for n, row in enumerate([rows[0] + rows[2], rows[1] + rows[3]] if shape == "beside" else rows):
        if shape == "stacked" and n == 2:
            d.add([])
            add_heading(1)
        if shape == "sub-headings" and n in (0, 2):
            d.add([f"第{n + 1}盒"])
        if d.chance(0.08):
            d.add_void(cells(100_000, "0.9", "0.05"))
        d.add(row)
    if shape != "beside" and d.chance(0.3):
        d.add([d.pick("合计", "Total"), 0.098])
    if said := [text for text, place in (("修正值均为真空质量", basis_in), ("包含因子 k=3", k_in)) if place == "note"]:
        d.add(["注：" + "，".join(said)])


def test_standards(station, tmp_path):
    expected = [tuple(map(Decimal, weight)) for weight in STANDARDS]
    read = 0
    for seed in range(TRIALS):
        draw_standards(drawing := Drawing(seed))
        if values := trial(drawing, lambda drawing=drawing: plan_sets(station, drawing.path(tmp_path), name="S")):
            keys = (key.removesuffix("nominal") for key in values if key.endswith(".nominal"))
            found = [tuple(in_mg(values[key + name]) for name in ("nominal", "correction", "U")) for key in keys]
            assert (found, values["basis"], values["k"]) == (expected, "vacuum", "3"), seed
            read += 1
    assert TRIALS / 2 < read < TRIALS


def draw_lots(d):
    counted_in, unit, numbered = d.pick("column", "cell", "rows"), d.pick("kg", "g"), d.chance(0.5)
    own_unit = counted_in == "cell" or d.chance(0.5)
    head = [d.pick("规格", "标称值", "Nominal") if own_unit else d.headed("标称质量", unit), "材料"]
    head += [d.pick("数量", "Qty", "数量(个)")] if counted_in == "column" else []
    d.add(["序号"] * numbered + head + ["备注"])
    lots = [(mass_mg, 1) for mass_mg, count in LOTS for _ in range(count)] if counted_in == "rows" else LOTS
    for n, (mass_mg, count) in enumerate(lots):
        nominal = d.figure(mass_mg, unit, own_unit)
        nominal = d.pick("{}×{}", "{} {}个").format(nominal, count) if counted_in == "cell" else nominal
        cells = [n + 1] * numbered + [nominal, d.pick("铸铁", "同上", "〃") if n else "铸铁"]
        cells += [d.pick(count, f"{count}个")] if counted_in == "column" else []
        row = d.add([*cells, d.pick(None, "有锈")])
        if d.chance(0.2):
            d.add([*[None] * len(cells), "已清洗"])
            for column in range(len(cells)):
                d.merge(row, column, row + 1, column)
        if d.chance(0.05):
            d.add_void(cells)
    total = d.figure(sum(mass_mg * count for mass_mg, count in LOTS), unit, own_unit)
    if (ending := d.pick("", "labelled", "bare")) == "labelled":
        d.add(["合计", total] if numbered else [f"共计 {total}"])
    elif ending and counted_in != "cell":
        d.add([None] * numbered + [total])
        d.spoilt = True


def test_a_customers_weights(station, tmp_path):
    expected, read = [mass_mg for mass_mg, count in LOTS for _ in range(count)], 0
    for seed in range(TRIALS // 2):
        draw_lots(drawing := Drawing(seed))
        if values := trial(drawing, lambda drawing=drawing: plan_job(station, drawing.path(tmp_path))):
            assert [in_mg(value) for key, value in values.items() if key.endswith(".nominal")] == expected, seed
            assert values["material"] == "cast iron"
            read += 1
    assert TRIALS / 4 < read < TRIALS / 2


def draw_readings(d):
    """True if the sheet holds the whole of the record's cycles, in its order."""
    unit, unit_in = d.pick("g", "mg", "ug"), d.pick("heading", "title", "note", "cell")
    standard, test = d.pick("AB", "RT", ("标准", "被检"), ("Reference", "Test"), ("标准砝码", "被校砝码"))
    flaw = d.pick(*[""] * 6, "swapped", "lost", "void")
    loads = [test, standard, standard, test] if flaw == "swapped" else [standard, test, test, standard]
    readings = [d.figure(mass_mg, unit, unit_in == "cell") for mass_mg in READINGS_MG]
    if flaw == "lost":
        readings[d.random.randrange(len(readings) - 1)] = None
    cycles, d.spoilt = [readings[start : start + 4] for start in (0, 4, 8)], bool(flaw)
    name = d.pick("示值", "Reading", "天平读数")
    name = d.headed(name, unit) if unit_in == "heading" else name
    if unit_in == "title":
        d.add(d.pick([f"单位：{d.unit(unit)}"], ["Unit", d.unit(unit)], [f"Readings in {unit}"]))
    if (shape := d.pick("column", "loads", "rows", "across")) == "rows":
        top = d.add(["次数", name])
        d.merge(top, 1, top, 4)
        d.add([None, *loads])
        rows = [[n, *cycle] for n, cycle in enumerate(cycles, 1)]
    elif shape == "across":
        d.add([name, *map(d.pick("第{}次", "Cycle {}", "{}").format, (1, 2, 3))])
        rows = [[load, *(cycle[place] for cycle in cycles)] for place, load in enumerate(loads)]
    elif shape == "loads" or flaw == "swapped":
        d.add([d.pick("砝码", "Load", None), name])
        rows = [[loads[n % 4], reading] for n, reading in enumerate(readings)]
    else:
        d.add([name])
        rows = [[reading] for reading in readings]
    for n, row in enumerate(rows):
        if flaw == "void" and n == 1:
            d.add_void([*row[:-1], d.figure(Decimal("0.77"), unit, unit_in == "cell")])
        d.add(row)
    if shape == "rows" and d.chance(0.5):
        d.add(["平均", *cycles[0]])
    if unit_in == "note":
        d.add([f"注：示值单位为{d.unit(unit)}"])
    return flaw not in ("swapped", "lost")


def test_readings(station, tmp_path):
    record, read = station.store.load(stored_case(station, "cycles-abba", readings=None, cycles=4)), 0
    for seed in range(TRIALS):
        is_whole = draw_readings(drawing := Drawing(seed))
        if values := trial(drawing, lambda drawing=drawing: plan_readings(station, record, drawing.path(tmp_path))):
            found = [Fraction(value) * 1000 for key, value in values.items() if key.startswith("readings.")]
            assert is_whole and found == READINGS_MG, seed
            read += 1
    assert TRIALS / 2 < read < TRIALS
