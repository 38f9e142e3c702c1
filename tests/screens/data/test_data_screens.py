import threading

import pytest
from openpyxl import load_workbook

from masslab.io.exchange import backups
from masslab.io.exchange.merging import restore
from masslab.io.station.station import Station
from masslab.screens.navigation import open_record
from support.lab import Lab
from support.physics import Body
from support.stations import SET_CSV, snapshot, stored_case, write_workbook


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    (folder := tmp_path / "files").mkdir()
    monkeypatch.chdir(folder)
    return folder


def test_a_set_is_previewed_and_stored_only_on_enter(user, files):
    (files / "set.csv").write_text(SET_CSV)
    user.type("d1").sees("1 set.csv").enter("1").sees("Preview", "a new set with 2 weights", "007", "-0.120", "25.480")
    user.type("<escape>")
    assert snapshot(user.station) == {}
    user.type("d1").enter("set.csv").enter("").sees("Imported: E2-007")
    assert user.screen.draft.record.values["weight.0.correction"] == "-0.120 mg"


def test_a_faulty_file_says_where_in_chinese_and_can_be_tried_again(technician, files):
    user = technician(language="zh")
    (files / "set.csv").write_text(SET_CSV.replace("-0.120", '"1,005"'))
    user.type("d1").enter("nowhere.csv").sees("没有这个文件").type("<ctrl+u>").enter("1").sees("第 6 行，C", "1,005")
    (files / "set.csv").write_text(SET_CSV)
    user.enter("1").sees("预览", "共 2 个砝码")


def test_a_customers_list_in_another_folder_and_one_of_two_sheets_opens_as_a_job(user, files):
    (files / "stick").mkdir()
    book = load_workbook(path := write_workbook(files / "stick" / "list.xlsx", [["标称值", "器号"], ["200g", "007"]]))
    book.copy_worksheet(book.active)["B2"] = "008"
    book.save(path)
    user.type("d2").enter("stick").enter("1").sees("Which sheet?").type("2").sees("200 g", "008").enter("")
    assert user.screen.draft.record.values["test.0.id"] == "008"


def test_readings_go_into_the_chosen_draft_and_the_sheet_goes_on_after_them(user, files):
    stored_case(user.station, "table4", readings=None)
    (files / "r.csv").write_text("l1,l2\n50.1,49.9\n52.72,52.52")
    user.type("d31").enter("1").sees("4 readings are added", "52.72").enter("")
    assert user.screen.cursor == "readings.2.l.0"
    assert user.screen.draft.record.latest["readings.1.l.1"].source == "file"


def test_exports_and_templates_are_written_and_replace_nothing(user, files):
    open_record(user.desk, stored_case(user.station, "table4"))
    for keys in ("d1\r", "d2\r", "d3\r", "d6\r"):
        user.type(keys).sees("Written to")
    user.type("<escape>")
    for keys in ("d41\r", "d42\r", "d43\r", "d5\r", "d61\r", "d62sets.csv\r"):
        user.type(keys).sees("Written to")
    assert len(list(files.iterdir())) == 10
    user.type("d41\r").sees("exists already").enter("x.doc").sees("must end in .xlsx / .csv")


def test_a_jobs_sheet_takes_readings_and_the_job_goes_to_another_station(user, files, tmp_path):
    job = Lab(user, "200 g to 100 g, 5-2-2-1").job({"200 g": Body.conventional(200_000, 0.1, 7850)}).draft.record
    (files / "r.csv").write_text("Reading (g)\n200.0000\n200.0001")
    user.type("n").type("*d").sees("Import readings").type("4").enter("1").sees("2 readings are added").enter("")
    user.type("<escape>db\r").sees("backed up")
    other = Station(tmp_path / "other")
    restore(other, next(files.glob(f"*{job.id}*.zip")))
    [sheet] = other.sheets_of(job.id).values()
    assert (sheet.ws.text("readings.1.l.0"), other.names("standard-set")) == ("200.0001", ["REF"])


def test_backup_restore_and_check(user, files, tmp_path):
    source = Station(tmp_path / "source", "Tester B")
    record_id = stored_case(source, "table4", customer="示例")
    backups.write_backup(source, files / "b.zip")
    user.type("d8").enter("1").sees("Preview", "Tester B", "New here 1")
    assert snapshot(user.station) == {}
    user.enter("").sees("Restored.").type("<escape>").sees("示例")
    user.type("db").enter("").sees("1 records are backed up")
    user.station.store.path_of(record_id).write_text("")
    user.type("d9").sees("Faults: 1", record_id, "the file is damaged").type("<escape>").sees("DAMAGED")


def test_escape_cancels_a_backup_and_leaves_no_file(user, files, monkeypatch):
    stored_case(user.station, "table4")
    pressed, add = threading.Event(), backups._add
    monkeypatch.setattr(backups, "_add", lambda *arguments: (pressed.wait(20), add(*arguments)))
    monkeypatch.setattr(user.desk, "close", lambda close=user.desk.close: (close(), pressed.set()))
    user.type("db\r<escape>").sees("Cancelled.")
    assert list(files.iterdir()) == []
