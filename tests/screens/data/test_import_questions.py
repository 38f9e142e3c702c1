import pytest

from support.spreadsheets import parsed, written
from support.stations import snapshot


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    (folder := tmp_path / "files").mkdir()
    monkeypatch.chdir(folder)
    return folder


def test_each_question_shows_its_rows_and_a_column_is_asked_about_only_once(user, files):
    written(files, parsed("标称值(g)|改正数;200|12;100|90;100|-3", struck=["A3", "B3"]))
    user.type("d1").enter("1").sees("row 3, column A: is struck out", "改正数", "Leave out: row 3")
    user.enter("").sees("is struck out")  # a stray Enter decides nothing
    user.type("3").sees("not recognised").type("2").sees("What is").type("4").sees("In which unit").type("1")
    user.sees("Preview", "Left out as you said: row 3")
    assert snapshot(user.station) == {}
    user.enter("").sees("Imported")
    assert [user.screen.draft.record.values[f"weight.{n}.correction"] for n in (0, 1)] == ["12 ug", "-3 ug"]
    written(files, parsed("名称|T;标称值(g)|改正数;50|7"))
    user.type("<escape>d1").enter("1").sees("Preview", "As you said for these headings")


def test_a_column_can_be_changed_from_the_preview(user, files):
    written(files, parsed("标称值(kg)|存放位置;20|甲;20|乙"))
    user.type("d2").enter("1").sees("Columns left out: 存放位置").type("e").sees("Which column?").type("23").enter("")
    assert user.screen.draft.record.values["test.1.id"] == "乙"


def test_a_basis_is_stated_in_chinese(technician, files):
    written(files, parsed("一等砝码检定证书;标称值(g)|修正值(mg);200|0.1"))
    user = technician(language="zh").type("d1").enter("1").sees("第 1 行，A 列", "可能影响数值").type("22").enter("")
    assert user.screen.draft.record.values["basis"] == "vacuum"
