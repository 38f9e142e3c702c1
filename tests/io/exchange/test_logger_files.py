"""Loggers' exports, as made up here in the layouts that such programs use."""

from datetime import date, datetime, time, timedelta

import pytest

from masslab.io import open_station
from masslab.io.store import room_files
from masslab.io.store.folder import Store
from masslab.tui.cli import main
from support.control import BAROMETER, THERMOMETER
from support.stations import write_workbook

WANTED = ["2025-03-15 09:00:00,20.1,100240,45.5,file", "2025-03-15 13:01:00,20.2,100250,45.6,file"]


@pytest.fixture
def imported(tmp_path, capsys):
    open_station(tmp_path / "data").add(THERMOMETER | {"kind": "climate", "pressure": BAROMETER["pressure"]})

    def run(content, *flags, encoding="utf-8"):
        path = tmp_path / "log.csv"
        write_workbook(path, content) if isinstance(content, list) else path.write_bytes(content.encode(encoding))
        run.status = main(["room", "import", str(path), *flags])
        run.said = " ".join("".join(capsys.readouterr()).split())
        files = room_files.day_files(Store(tmp_path / "data"))
        return [f"{each.stem} {line}" for each in files for line in room_files.lines_in(each)]

    return run


@pytest.mark.parametrize(
    "text",
    [
        "Time,Temperature (°C),Pressure (hPa),Humidity (%RH)\n"
        "2025-03-15 09:00,20.1,1002.4,45.5\n2025-03-15 13:01,20.2,1002.5,45.6",
        "Logger 7\nStart;15.03.2025 09:00\n\nDate;Time;RH;T;p\n;;%;°C;kPa\n"
        "15.03.2025;09:00:00;45,5;20,1;100,24\n15.03.2025;13:01:00;45,6;20,2;100,25\n",
        "No.\tDate Time\tTemp, °F\tDew point, °F\tRH, %\tAbs Pres\tPressure\r\n"
        "1\t03/15/25 09:00:00 AM\t68.18\t46\t45.5\t1\t100240\r\n"
        "2\t03/15/25 01:01:00 PM\t68.36\t46\t45.6\t1\t100250\r\n",
        "序号,记录时间,温度（℃）,温度上限,相对湿度（％）,大气压（百帕）\n"
        "1,2025年3月15日 上午9:00,20.1,25,45.5,1002.4\n2,2025/3/15 下午 1:01,20.2,25,45.6,1002.5\n",
        '"Time","Ch1","Ch2","Ch3"\n"15-Mar-2025 13:01","20.2°C","45.6%","1,002.5 hPa"\n'
        '"15-Mar-2025 09:00","20.1°C","45.5%","1,002.4 hPa"\n',
        "time;temp;p (hPa);rh\n2025-03-15 09:00;2,01E+01;1.002,4;45,5\n2025-03-15 13:01;2.02e1;1 002,5;45,6\n",
        "time,temp,p,rh\n2025-03-15T09:00:00,20.10,1002.4,45.5\n"
        "time,temp,p,rh\n2025-03-15T13:01:00.000,20.2,1002.5,45.6\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "gb18030", "utf-16"])
def test_layouts(imported, text, encoding):
    assert imported(text, encoding=encoding) == WANTED, imported.said


def test_a_workbook_with_dates_and_times_in_cells_of_their_own(imported):
    rows = [["Report"], ["Date", "Time", "Temperature", "Pressure hPa", "Humidity"]]
    rows += [[date(2025, 3, 15), time(9), 20.1, 1002.4, 45.5], [date(2025, 3, 15), time(13, 1), 20.2, 1002.5, 45.6]]
    assert imported(rows) == WANTED and "°C, assumed" in imported.said


def test_a_time_with_a_zone_becomes_the_labs(imported):
    local = datetime.fromisoformat("2025-03-15T23:30:00-08:00").astimezone()
    assert imported("time,temp\n2025-03-15T23:30:00-08:00,20.1") == [f"{local:%Y-%m-%d %H:%M:%S},20.1,,,file"]


@pytest.mark.parametrize(
    ("text", "question", "answer", "line"),
    [
        ("time,temp\n03/04/2025 09:00,20.1", "--dates", ["--dates", "dmy"], "2025-04-03 09:00:00,20.1,,,file"),
        (
            "time,temp 1,temp 2\n2025-03-15 09:00,20.1,4",
            "B temp 1; C temp 2",
            ["--temperature", "b"],
            "2025-03-15 09:00:00,20.1,,,file",
        ),
        (
            "time,pressure\n2025-03-15 09:00,750",
            "names no unit",
            ["--pressure", "B mmHg"],
            "2025-03-15 09:00:00,,99991.7906,,file",
        ),
        (
            "2025-03-15 09:00,45.5,20.1",
            "which column",
            ["--temperature", "C", "--humidity", "B"],
            "2025-03-15 09:00:00,20.1,,45.5,file",
        ),
    ],
)
def test_what_the_file_leaves_open_is_asked(imported, text, question, answer, line):
    assert imported(text) == [] and imported.status == 2 and question in imported.said
    assert imported(text, *answer) == [line]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2025-03-15 09:01,2O.1,45", "not a number"),
        ("2025-03-15 09:01,-999,45", "possible range"),
        ("2025-03-15 09:01,20.1,0.45", "fraction"),
        ("2025-03-15 09:01,20,1,45,5", "more values"),
        ("2025-02-30 09:01,20.1,45", "not a date"),
        ("2025-03-15 25:01,20.1,45", "no date and time"),
        ("Mean,20.1,45", "no date and time"),
        (f"{date.today() + timedelta(2)} 09:00,20.1,45", "still to come"),
    ],
)
def test_a_row_that_is_not_understood_stops_the_import_until_it_is_waived(imported, row, cause):
    text = f"time,temp,rh\n2025-03-15 09:00,20.1,45\n{row}\n2025-03-15 09:02,20.1,45\n"
    assert imported(text) == [] and imported.status == 2 and cause in imported.said
    assert len(imported(text, "--skip-unread")) == 2


def test_blanks_are_gaps_a_preview_stores_nothing_and_a_second_import_adds_nothing(imported):
    text = "time,temp,rh\n2025-03-15 09:00,--,45\n2025-03-15 09:01,20.1,\n2025-03-15 09:02,NaN,N/A\n"
    assert imported(text, "--preview") == [] and imported.status == 0 and "4 cells have no value" in imported.said
    assert imported(text) == imported(text) == ["2025-03-15 09:00:00,,,45,file", "2025-03-15 09:01:00,20.1,,,file"]


@pytest.mark.parametrize("text", ["", "a,b\n1,2\n", "PK\x03\x04 torn", "time,temp\n09:00,20.1\n"])
def test_what_is_no_log_is_refused(imported, text):
    assert imported(text) == [] and imported.status == 2


def test_a_second_file_for_the_same_times_is_pointed_out_and_the_wrong_one_can_be_withdrawn(imported, tmp_path):
    right = "time,temp,p,rh\n2025-03-15 09:00,20.1,1002.4,45.5\n2025-03-15 13:01,20.2,1002.5,45.6\n"
    imported(wrong := right.replace("20.2", "23.2"))
    assert len(imported(right)) == 3 and "other values for the times of 1 rows" in imported.said
    assert imported(wrong, "--withdraw") == WANTED[1:] and imported(right) == WANTED
    assert "23.2" in next((tmp_path / "data" / "set-aside").rglob("*.csv")).read_text()


def test_a_column_of_a_quantity_whose_numbers_cannot_be_read_is_not_passed_over(imported):
    text = "time;temp;pressure;rh\n2025-03-15 09:00;20.1;1.0.0.2;45.5\n2025-03-15 13:01;20.2;1.0.0.3;45.6\n"
    assert imported(text) == [] and "has no number that can be read" in imported.said
    assert len(imported(text, "--pressure", "-")) == 2
