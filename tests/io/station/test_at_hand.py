"""A large job is worked from the part around its next sheet. That must never differ from working it whole."""

import shutil

import pytest

from masslab.io import open_station
from masslab.io.station import workplace
from support.virtual_lab import Setup, VirtualLab


def lab_of(folder, count, balance=None, **job):
    job = {"class": "F2", "method": "cycles", "cycle": "ABBA"} | job
    return VirtualLab(folder, Setup(job=job, weights=f"100 g × {count}", balance=balance or {}))


def slip(loads_mg):
    return [loads_mg[0], loads_mg[1] + 1.2, *loads_mg[2:]]


def story(lab, whole):
    """The sheets in the order given, through a repeat, a reject, an adjustment, a deleted reading and a stop."""
    job, told = lab.take_in({"3": 2}), []
    for step in range(40):
        if whole:
            shutil.rmtree(lab.station._station.store.root / "cache", ignore_errors=True)
        if step == 1:
            lab.station.reject(job, "6", "scratched")
        if step == 5 and "U_mg" in (third := lab.station.result(job)["results"][2]) and third["verdict"]:
            lab.station.adjusted(job, "3", "")
        if step == 7:
            lab.station.enter(f"{job}.{told[0]}", {"readings.0": ""})
        sheet = lab.weigh_next(job, slip if step in (1, 10, 11) else None)
        if sheet is None:
            break
        told.append(sheet["id"].partition(".")[2])
    return told, lab.obstacles(job)


@pytest.mark.parametrize("job", [{}, {"use": "standard"}])
def test_the_sheets_come_as_from_the_whole_job(tmp_path, job):
    told, obstacles = story(lab_of(tmp_path / "part", 12, **job), whole=False)
    assert (told, obstacles) == story(lab_of(tmp_path / "whole", 12, **job), whole=True)
    assert any(key.endswith("-2a") for key in told)
    assert "stopped" in obstacles


def test_a_sheet_reads_no_more_files_in_a_larger_job(tmp_path, monkeypatch):
    def files_read(count):
        lab = lab_of(tmp_path / str(count), count)
        job, read = lab.take_in(), []
        for _ in range(count - 5):
            lab.weigh_next(job)
        lab.station = open_station(tmp_path / str(count), "Tester A")  # as each command does
        with monkeypatch.context() as patch:
            load = workplace.Store.load
            patch.setattr(workplace.Store, "load", lambda store, name: read.append(name) or load(store, name))
            lab.weigh_next(job)
        return len(read)

    assert files_read(20) == files_read(8)


@pytest.mark.parametrize("damage", ["", "[1, 2", '["x", {}, [], {}, []]', "[1, 2, 3, 4, 5]", "null"])
def test_a_damaged_agenda_is_only_a_missing_one(tmp_path, damage):
    lab = lab_of(tmp_path, 4)
    job = lab.take_in()
    lab.weigh_next(job)
    next((tmp_path / "cache").glob("agenda-*")).write_text(damage)
    assert lab.station.next_sheet(job)["id"] == f"{job}.w1-1a"
