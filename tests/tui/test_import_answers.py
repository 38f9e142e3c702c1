"""Each question of an import names the flags that answer it, and they do."""

import re
import shlex

import pytest

from masslab.io.station.station import Station
from masslab.tui.cli import main
from support.spreadsheets import parsed, written
from support.stations import snapshot, stored_case


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path / "data", "Tester A")


@pytest.fixture
def imported(station, tmp_path, capsys):
    def run(kind, sheet, flags="", status=0):
        words = ["--data", str(station.store.root), "--lang", "en", "import", kind, str(written(tmp_path, sheet))]
        assert main([*words, *shlex.split(flags)]) == status
        return " ".join("".join(capsys.readouterr()).split())

    return run


def corrections(station, name):
    [entry] = [entry for entry in station.register("standard-set") if entry.text("name") == name]
    return [entry.text(f"weight.{n}.correction") for n in range(entry.count("weight"))]


def test_struck_rows_are_left_out_or_read_as_the_user_says(station, imported):
    sheet = parsed("标称值(g)|修正值(mg);200|0.1;100|0.9;100|0.2;50|0.8", struck=["A3", "B5"])
    said = imported("standards", sheet, status=2)
    assert re.findall(r"--\w+ \S+", said) == ["--accept A3,B5", "--ignore 3,5"]
    assert snapshot(station) == {}
    assert "Left out as you said: row 3, row 5" in imported("standards", sheet, "--ignore 3,5 --name S")
    assert "Answered: it is read all the same" in imported("standards", sheet, "--accept 3-5 --name T")
    assert (corrections(station, "S"), len(corrections(station, "T"))) == (["0.1 mg", "0.2 mg"], 4)


def test_what_a_column_is_is_remembered_for_those_headings_only(station, imported):
    sheet = parsed("重量|误差|箱号;200|12|3")
    assert "--column COLUMN=ROLE[:UNIT]" in imported("standards", sheet, status=2)
    flags = "--column A=nominal:g --column B=nominal-less-mass:ug --column C=ignore"
    imported("standards", sheet, f"{flags} --preview")
    imported("standards", sheet, status=2)
    imported("standards", sheet, f"{flags} --name S")
    assert "As you said for these headings" in imported(
        "standards", parsed("证书;;重量|误差|箱号;100|-5|4"), "--name T"
    )
    imported("standards", parsed("误差的单位：mg;重量|误差|箱号;100g|-5|4"), "--name U", status=2)
    imported("standards", parsed("单位：mg;重量|误差|箱号;100g|-5|4"), "--name U")
    assert [corrections(station, name) for name in "STU"] == [["-0.012 mg"], ["0.005 mg"], ["5 mg"]]
    imported("standards", parsed("重量|误差|件号;100|-5|4"), status=2)
    assert "not recognised" in imported("standards", sheet, "--column C=auto", status=2)


def test_a_value_can_be_stated_for_the_whole_file(station, imported):
    sheet = parsed("一等砝码;标称值(g)|修正值(mg);200|0.1")
    assert "--state basis=" in imported("standards", sheet, status=2)
    imported("standards", sheet, "--state basis=vacuum")
    assert station.register("standard-set")[0].text("basis") == "vacuum"
    record_id, sheet = stored_case(station, "cycles-abba", readings=None), parsed("称量记录(mg);A|B|B|A;1|2|3|4")
    assert "--state unit=" in imported("readings", sheet, f"--into {record_id}", status=2)
    imported("readings", sheet, f"--into {record_id} --state unit=mg")
    assert station.store.load(record_id).values["readings.3"] == "0.004"


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ignore 7x", "not a cell, row or column"),
        ("--column B", "needs a name, = and a value"),
        ("--column B=size", "is not one of"),
        ("--column B=correction:cm3", "not a unit of mass"),
        ("--column H=correction", "has no column H"),
        ("--state colour=red", "is not one of"),
        ("--state basis=air", "your answer"),
    ],
)
def test_a_bad_answer_is_refused(imported, flags, message):
    assert message in imported("standards", parsed("标称值(g)|修正值(mg);200|0.1"), flags, status=2)
