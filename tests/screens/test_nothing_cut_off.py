"""At 80 columns, in either language, what does not fit wraps."""

import random
import re

import pytest
from rich.cells import cell_len

from masslab.calc.forms.document import Fields, Heading, Table
from masslab.calc.forms.words import InputError, tr
from masslab.io.documents.wrapping import wrapped
from masslab.screens.kit.dialogs import Ask, Item, Menu
from masslab.screens.kit.lines import Span, folded
from masslab.screens.kit.viewer import Viewer
from support.sheets import several_in_a_cycle
from support.technician import Technician

LONG = "示例省示例市经济技术开发区某某粮油食品进出口集团有限责任公司第二分公司质量检验中心（虚构）"


@pytest.fixture(params=["en", "zh"])
def user(request, tmp_path):
    return Technician(tmp_path, language=request.param)


def test_the_line_under_the_cursor_is_shown_whole_wherever_it_is_on_the_page(user):
    for number in range(24):
        user.station.add("air-density", {"customer": f"{LONG}{number:02}"}).close()
    user.screen.resumed()
    for number in reversed(range(24)):
        assert f"{LONG}{number:02}" in re.sub(r"[\s|]", "", user.text())
        user.type("<down>")


def test_titles_menus_and_messages_wrap(user):
    user.desk.open(Menu(user.desk, f"title {LONG}", [Item("first", list), Item(f"item {LONG}", list)]))
    user.screen.tell("".join(f"message {number} {LONG}\n" for number in range(4)))
    user.sees(f"title {LONG}", f"item {LONG}", f"message 3 {LONG}", "Tester A")
    user.screen.tell("\n".join(f"line {number}" for number in range(20)))
    user.sees("F1").type("<f1>").sees("line 19")


def test_every_option_can_be_paged_to_and_chosen(user):
    chosen, options = [], [f"{LONG[:25]}{number}号" for number in range(30)]
    user.desk.open(Ask(user.desk, "", "?", chosen.append, options=options, default=LONG))
    seen = "".join(user.sees(LONG).type("<pagedown>").text() for _ in range(5))
    assert [option for option in options if option not in seen] == []
    user.enter("30")
    assert chosen == options[-1:]


def test_a_wide_table_keeps_every_number_in_one_piece(user):
    numbers = [[f"+{5_000_000 + 10 * row + column}.000123" for column in range(8)] for row in range(2)]
    rows = [[f"5 t ({row})", *numbers[row], "合格"] for row in range(2)]
    head = [tr("Weight"), *[tr("Conventional correction")] * 8, tr("Verdict")]
    user.size = (80, 60)
    blocks = [
        Heading(LONG),
        Fields([(tr("Customer"), LONG), (tr("Date"), "2026-03-05")]),
        Table(head, rows, "lrrrrrrrrl"),
    ]
    user.desk.open(Viewer(user.desk, "", blocks))
    words = user.text().split()
    assert all(number in words for row in numbers for number in row) and words.count("合格") == 2
    assert "".join(words).count(LONG) == 2


def test_a_sheet_of_5_t_weights_shows_whole_readings_and_results(user):
    procedure, setup, readings = several_in_a_cycle(1, "5000 kg", 5_000_000)
    user.open(procedure, setup | {"customer": LONG, "balance.name": LONG})
    for reading in list(readings.values())[:-1]:
        assert reading in user.sees(LONG).enter(reading).text().split()


def test_the_footer_has_a_few_commands_and_the_menu_all(tmp_path):
    user = Technician(tmp_path)
    assert user.text().split("\n")[-1].split("  ")[:2] == ["[n] New", "[/] Search"]
    assert user.text().split("\n")[-1].count("[") <= 7
    user.type("*").sees("Change operator", "Chinese").type("<escape>/")
    assert user.text().split("\n")[-1].startswith("[F2] New")


def test_a_refusal_names_the_box_and_not_its_key(tmp_path):
    user = Technician(tmp_path, language="zh").open("cycles", {"unit": "g"})

    def refuse():
        raise InputError(tr("missing"), "test.1.nominal")

    user.desk.guarded(refuse)
    user.sees("标称值 (被检砝码 2)：缺少")


def test_folding_keeps_every_character_with_its_style():
    chance = random.Random(2)
    for _ in range(200):
        words = ["砝码", " ", "  weight", "，", "x" * 30, "（1）"]
        line = [Span(chance.choice(words), chance.choice("abc")) for _ in range(chance.randrange(25))]
        lines = folded([line], 24)

        def marked(spans):
            return [(char, span.style) for span in spans for char in span.text if char != " "]

        assert marked(span for each in lines for span in each) == marked(line)
        assert all(cell_len("".join(span.text for span in each)) <= 24 for each in lines)


def test_a_unit_in_brackets_is_not_parted():
    assert wrapped("折算质量修正值（mg）", 19) == ["折算质量修正值", "（mg）"]
