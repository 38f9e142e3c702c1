"""Several people at one data folder. Other users are real user IDs, which takes root."""

import os
import tempfile
from pathlib import Path

import pytest

from masslab.io.exchange.backups import write_backup
from masslab.io.exchange.checking import check_store
from masslab.io.station.station import Station
from masslab.io.store.disk import StoreError
from support.faults import in_child
from support.stations import change, stored, stored_case

GROUP, FIRST, SECOND, OUTSIDER = 61000, 61001, 61002, 61003
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can be several users")


def test_a_record_that_is_open_elsewhere_is_read_only_and_says_by_whom(technician):
    first, second = technician("Tester A"), technician("Tester B")
    first.open("cycles", {"note": "x"})
    draft = second.station.open(first.screen.draft.record.id)
    with pytest.raises(StoreError, match="Tester A has this record open"):
        draft.enter("readings.0", "1")
    draft.close()
    assert second.station.open(draft.record.id).holder == "Tester A"
    first.type("<escape>")
    assert second.station.open(draft.record.id).holder is None


def test_a_dead_process_holds_no_lock(tmp_path):
    record_id = stored_case(Station(tmp_path, "Tester A"), "table4")
    kept = []

    def die_holding_both_locks():
        station = Station(tmp_path, "Tester B")
        kept.extend([station.open(record_id), station.store.locks.writing()])
        kept[1].__enter__()

    in_child(die_holding_both_locks)
    draft = Station(tmp_path, "Tester C").open(record_id)
    assert (draft.holder, Station(tmp_path).open(record_id).holder) == (None, "Tester C")


@pytest.fixture
def folder(tmp_path):
    """One that other users can reach. They may be unable to read the program, so it is all loaded beforehand."""
    station = Station(tmp_path / "warm", "Tester A")
    work(station, "")
    write_backup(station, tmp_path / "warm.zip")
    with tempfile.TemporaryDirectory() as name:
        yield Path(name)


def work(station, earlier_id):
    """Leaves a record open, with a sheet, a list row and a register entry."""
    if earlier_id:
        change(station, earlier_id, {"note": station.operator})
        change(station, f"{earlier_id}.w1", {"readings.0": "2"})
    station.remember("person", station.operator)
    draft = station.add("cycles", {"note": "new"})
    station.store.save(station.blank("cycles", {"readings.0": "1"}, "keypad", f"{draft.record.id}.w1"))
    checked = check_store(station.store)
    assert (checked.faults, checked.remarks) == ([], [])
    return draft.record.id


@as_root
@pytest.mark.parametrize("mode", [0o2770, 0o770, 0o3775])
def test_every_member_of_the_group_can_go_on_with_the_others_work(folder, mode):
    os.chown(folder, 0, GROUP)
    folder.chmod(mode)
    record_id = ""
    for user in (FIRST, SECOND, FIRST):
        record_id = in_child(lambda u=user, r=record_id: work(Station(folder, f"User {u}"), r), user, [GROUP])
    assert {(path.stat().st_gid, path.stat().st_mode & 0o060) for path in folder.rglob("*")} == {(GROUP, 0o060)}
    assert len(Station(folder).store.index.rows("records")) == 3


@as_root
def test_someone_who_may_only_read_can_list_and_open_and_is_told_on_saving(folder):
    folder.chmod(0o755)
    record_id = stored(Station(folder, "Tester A"), "cycles", {"readings.0": "1.0"})

    def read():
        station = Station(folder, "Visitor")
        station.store.index.refresh()
        draft = station.open(record_id)
        with pytest.raises(StoreError, match="the folder is read-only"):
            draft.enter("readings.1", "2")
        return [row.id for row in station.store.index.rows("records")], draft.record.values["readings.0"]

    assert in_child(read, OUTSIDER) == ([record_id], "1.0")


@as_root
def test_a_folder_that_cannot_be_listed_fails_a_backup_rather_than_leaving_it_short(folder):
    folder.chmod(0o777)
    station = Station(folder, "Tester A")
    stored(station, "person", {"name": "x"})
    station.store.path_of(stored(station, "cycles", {"note": "x"})).parent.chmod(0o700)

    def back_up():
        with pytest.raises(StoreError, match=r"records.*cannot be opened"):
            write_backup(Station(folder), folder / "b.zip")

    in_child(back_up, OUTSIDER)
    assert not (folder / "b.zip").exists()


@as_root
def test_one_run_as_root_does_not_lock_the_owner_out(folder):
    os.chown(folder, FIRST, FIRST)
    record_id = in_child(lambda: work(Station(folder, "Root"), ""))
    in_child(lambda: work(Station(folder, "Owner"), record_id), FIRST)
    assert Station(folder).store.load(record_id).values["note"] == "Owner"
