import os
import random
import shutil
import threading
from dataclasses import replace

import pytest
from tinydb import TinyDB

from masslab.io.exchange.checking import check_store
from masslab.io.station.station import Station
from masslab.io.store.disk import StoreError, write_output
from masslab.io.store.index import Term
from masslab.io.store.record_files import UnreadableRecordError, parse_record
from support import faults
from support.stations import change, snapshot, stored, stored_case


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path / "data", "Tester A")


def listed(folder, **options):
    index = Station(folder).store.index
    index.refresh()
    return {row.id: row.status for row in index.rows("records", **options)}


def test_a_file_is_plain_tinydb(station):
    with TinyDB(station.store.path_of(stored(station, "person", {"name": "示例"})), encoding="utf-8") as database:
        assert [(entry["key"], entry["value"]) for entry in database.table("entries")] == [("name", "示例")]


def test_no_flipped_bit_and_no_cut_passes_for_another_record(station):
    record = station.store.load(stored_case(station, "table4"))
    good, chance = station.store.path_of(record.id).read_bytes(), random.Random(2)
    for trial in range(2000):
        place = chance.randrange(len(good))
        flipped = good[:place] + bytes([good[place] ^ 1 << chance.randrange(8)]) + good[place + 1 :]
        with pytest.raises(UnreadableRecordError):
            parse_record(good[:place] if trial % 10 == 0 else flipped, "name")


@pytest.mark.parametrize("spoilt", [b"", bytes(4096), b"[]", b'{"record": {"1": {"format": "1"}}}', b"[" * 100_000])
def test_a_damaged_file_is_listed_stops_no_other_and_is_never_written(station, spoilt):
    record, whole = station.store.load(stored_case(station, "table4")), stored_case(station, "table5")
    (path := station.store.path_of(record.id)).write_bytes(spoilt)
    assert listed(station.store.root) == {record.id: "damaged", whole: "done"}
    with pytest.raises(UnreadableRecordError, match="the file is damaged"):
        station.store.save(record)
    assert path.read_bytes() == spoilt
    assert station.evaluate(whole).complete


def test_a_stale_copy_cannot_be_saved_over_newer_entries(station):
    stale = station.store.load(record_id := stored_case(station, "table4"))
    change(station, record_id, {"note": "first"})
    for record in (stale, stale.with_entries([station.entry("note", "second", "keypad")])):
        with pytest.raises(StoreError, match="changed elsewhere"):
            station.store.save(record)
    assert station.store.load(record_id).values["note"] == "first"


@pytest.mark.parametrize("record_id", ["../x", "R20260101-a/../../b", "R20260101-a..", "R20260101-a\n", ""])
def test_an_id_cannot_lead_out_of_the_folder(station, record_id):
    with pytest.raises(StoreError, match="no record"):
        station.store.path_of(record_id)


def test_stray_files_disturb_neither_lists_nor_jobs(station):
    job_id = stored(station, "job", {"serial": "1"})
    station.store.save(station.blank("cycles", {"note": "x"}, "keypad", f"{job_id}.w1"))
    path, sheets = station.store.path_of(job_id), station.store.path_of(f"{job_id}.w1").parent
    for stray in (sheets / "w1 - Copy.json", sheets / "._w1.json", path.with_name(os.fsdecode(b"\xb8\xb1.json"))):
        stray.write_text("x")
    (path.parent.parent / "199901").mkdir()
    (path.parent.parent / "199901" / path.name).write_text("x")
    assert listed(station.store.root) == {job_id: "draft"}
    assert list(station.evaluate(job_id).sheets) == ["w1"]
    assert len(check_store(station.store).faults) == 3


@pytest.mark.parametrize("harm", ["removed", "garbage", "half", "a folder"])
def test_lists_outlive_their_cache(station, harm):
    wanted = {stored_case(station, "table4", customer="示例"): "done"}
    station.store.index.close()
    [cache] = (station.store.root / "cache").iterdir()
    data = cache.read_bytes()
    cache.unlink()
    if harm == "a folder":
        cache.mkdir()
    elif harm != "removed":
        cache.write_bytes(b"x" * 9000 if harm == "garbage" else data[:4096] + b"x" * (len(data) - 4096))
    assert listed(station.store.root, terms=[Term("示例")]) == wanted


def test_lists_follow_files_that_are_copied_in_or_removed(station, tmp_path):
    first, elsewhere = stored_case(station, "table4"), Station(tmp_path / "elsewhere")
    second = stored_case(elsewhere, "table5")
    assert list(listed(station.store.root)) == [first]
    shutil.copy(elsewhere.store.path_of(second), station.store.path_of(second))
    station.store.path_of(first).unlink()
    assert list(listed(station.store.root)) == [second]


def test_a_name_that_is_not_utf8_loses_no_reading(station):
    record = replace(station.blank("cycles", {"readings.0": "1.0"}, "keypad"), operator="\udcb8")
    station.store.save(record)
    assert station.store.load(record.id) == record
    assert list(listed(station.store.root, terms=[Term("\udcb8")])) == [record.id]


def test_threads_of_one_process_take_turns(station):
    record_id = stored(station, "person", {"name": "x"})

    def append(name):
        for _ in range(15):
            with station.store.locks.writing():
                station.store.save(station.store.load(record_id).with_entries([station.entry("note", name, "keypad")]))

    threads = [threading.Thread(target=append, args=[name]) for name in "abc"]
    for step in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            step(thread)
    assert len(station.store.load(record_id).entries) == 1 + 45


@pytest.mark.skipif(not hasattr(faults.resource, "prlimit"), reason="Linux only")
def test_a_disk_that_fills_half_way_through_several_records_stores_none(station):
    stored(station, "person", {"name": "x"})
    small, large = (station.blank("person", {"name": "x" * size}, "file") for size in (1, 5000))
    before = snapshot(station)

    def save():
        with faults.file_size_limit(0, 2000), pytest.raises(StoreError, match="the disk is full"):
            Station(station.store.root).store.save_all([small, large, replace(small, id=small.id + "b")])

    faults.in_child(save)
    assert snapshot(station) == before


def test_output_follows_a_link_and_names_a_missing_folder(tmp_path):
    (tmp_path / "link").symlink_to(target := tmp_path / ("名" * 80))
    write_output(tmp_path / "link", b"x")
    assert ((tmp_path / "link").is_symlink(), target.read_bytes()) == (True, b"x")
    for path, cause in ((tmp_path / "no" / "x", "no such file or folder"), (tmp_path, "it is a folder")):
        with pytest.raises(StoreError, match=cause):
            write_output(path, b"x")
