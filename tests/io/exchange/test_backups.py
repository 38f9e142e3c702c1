import hashlib
import json
import random
import zipfile

import pytest

from masslab.calc.forms.words import InputError, MasslabError
from masslab.io.assets import ASSETS
from masslab.io.exchange.backups import MANIFEST, write_backup
from masslab.io.exchange.checking import check_store
from masslab.io.exchange.fates import Fate
from masslab.io.exchange.merging import preview_restore, restore
from masslab.io.store.folder import LAB_ID
from support.stations import change, issued, snapshot, stored, stored_case

RULES_TEXT = (ASSETS / "rules" / "oiml-r111.toml").read_text("utf-8")


def backed_up(station, record_id=""):
    return write_backup(station, station.store.root.parent / "backup.zip", record_id).path


def carry(source, target, record_id=""):
    """Its preview must write nothing, and foretell what the restore does."""
    path, before = backed_up(source, record_id), snapshot(target)
    preview = preview_restore(target, path)
    assert snapshot(target) == before
    assert restore(target, path) == preview
    return preview


def said(lines):
    return "\n".join(map(str, lines))


def add_rules(station, name, text=RULES_TEXT):
    (station.store.root / "rules").mkdir(parents=True, exist_ok=True)
    (station.store.root / "rules" / f"{name}.toml").write_text(text, "utf-8")


def add_sheet(station, job_id, task, values):
    station.store.save(station.blank("cycles", values, "keypad", f"{job_id}.{task}"))


def test_a_station_comes_back_byte_for_byte_and_a_second_restore_changes_nothing(station, other):
    stored(station, "lab", {"name": "示例实验室"})
    add_sheet(station, stored(station, "job", {"serial": "007"}), "w1", {"readings.0": "1.0"})
    add_rules(station, "本所规程")
    issued(station)
    assert carry(station, other).counts == {Fate.NEW: 4}
    assert snapshot(other, ledger=False) == snapshot(station, ledger=False)
    assert len(other.store.index.rows("records")) == 2
    again = carry(station, other)
    assert (again.counts, again.writes, again.conflicts) == ({Fate.SAME: 4}, 0, [])


def test_a_job_takes_along_what_it_refers_to_and_nothing_else(station, other):
    names = {"lab": "Lab", "customer": "C1", "person": "Tester A", "balance": "B1", "standard-set": "S1"}
    wanted = {kind: stored(station, kind, {"name": name}) for kind, name in names.items()}
    for kind in list(names)[1:]:
        stored(station, kind, {"name": "not used"})
    add_rules(station, "used")
    add_rules(station, "unused")
    job_id = stored(station, "job", {"customer": "C1", "rules": "used"})
    add_sheet(station, job_id, "w1", {"balance.ref": wanted["balance"], "standard.0.set": "S1"})
    certificate = issued(station)
    carry(station, other, job_id)
    assert {other.store.id_at(path) for path in other.store.files()} == {job_id, f"{job_id}.w1", *wanted.values()}
    assert [path.name for path in (other.store.root / "rules").iterdir()] == ["used.toml"]
    carry(station, other, certificate.values["record"])
    assert other.store.load(certificate.id) == certificate


def test_newer_work_wins_whichever_side_it_is_on(station, other):
    first, second = (stored_case(station, "table4", readings=None) for _ in range(2))
    carry(station, other)
    change(station, first, {"readings.0.l.0": "1"})
    change(other, second, {"readings.0.l.0": "2"})
    assert carry(station, other).counts == {Fate.EXTENDED: 1, Fate.NEWER_HERE: 1}
    assert [other.store.load(each).values["readings.0.l.0"] for each in (first, second)] == ["1", "2"]


def test_work_on_both_sides_is_kept_twice_and_does_not_multiply(station, other):
    record_id = stored_case(station, "table4", readings=None)
    carry(station, other)
    change(station, record_id, {"readings.0.l.0": "1"})
    change(other, record_id, {"readings.0.l.0": "2"})
    assert "readings.0.l.0: 2 here, 1 in the backup" in said(carry(station, other).conflicts)
    change(station, record_id, {"readings.0.l.1": "3"})
    for source, target in [(station, other), (other, station)] * 2:
        carry(source, target)
    for each, order in ((station, ["1", "2"]), (other, ["2", "1"])):
        assert len(list(each.store.files())) == 2
        assert [each.store.load(record_id + end).values["readings.0.l.0"] for end in ("", "-copy2")] == order
    assert other.store.load(f"{record_id}-copy2").values["readings.0.l.1"] == "3"


@pytest.mark.parametrize(("job_here", "copies"), [({}, 0), ({"class": "F1"}, 1)])
def test_sheets_from_two_stations_join_only_under_the_same_job(station, other, job_here, copies):
    job_id = stored(station, "job", {"serial": "1"})
    carry(station, other)
    add_sheet(station, job_id, "w1", {"readings.0": "1"})
    add_sheet(other, job_id, "w2", {"readings.0": "2"})
    change(other, job_id, job_here)
    assert len(carry(station, other).conflicts) == copies
    assert list(other.store.sheet_ids(job_id)) == ["w1", "w2"][copies:]
    assert list(other.store.sheet_ids(f"{job_id}-copy2")) == ["w1"] * copies


def test_two_labs_two_rule_files_and_two_certificates_of_one_number_are_all_kept(station, other):
    for each, name in ((station, "Lab one"), (other, "Lab two")):
        stored(each, "lab", {"name": name})
        stored(each, "person", {"name": "Tester C"})
        add_rules(each, "own", f"{RULES_TEXT}\n# {name}\n")
    theirs, ours = issued(station), issued(other)
    before = snapshot(other, ledger=False)
    report = said(carry(station, other).conflicts)
    assert f"Different certificates have the number {ours.values['number']}" in report
    assert "name: Lab two here, Lab one in the backup" in report
    assert "rules/own.toml differs" in report
    assert snapshot(other).items() >= before.items()
    assert (other.lab()["name"], other.store.load(theirs.id)) == ("Lab two", theirs)
    aside = {path.read_bytes() for path in (other.store.root / "set-aside").iterdir()}
    assert aside == {station.store.path_of(LAB_ID).read_bytes(), snapshot(station)["rules/own.toml"]}
    assert len(other.register("person")) == 1
    assert "Different certificates" in said(check_store(other.store).faults)
    assert issued(other).values["number"].endswith("-0002")


def test_a_record_that_is_open_is_left_for_another_time(station, other):
    record_id = stored_case(station, "table4")
    carry(station, other)
    change(station, record_id, {"note": "later"})
    draft = other.open(record_id)
    assert "Tester B has this record open" in said(restore(other, backed_up(station)).conflicts)
    draft.close()
    assert carry(station, other).counts == {Fate.EXTENDED: 1}


def test_a_damaged_file_is_kept_when_its_record_is_restored_and_a_newer_one_is_not_touched(station):
    damaged, newer = (station.store.path_of(stored_case(station, name)) for name in ("table4", "table5"))
    path, good = backed_up(station), damaged.read_bytes()
    damaged.write_bytes(good[:500])
    newer.write_bytes(later := newer.read_bytes().replace(b'"format": 1', b'"format": 2'))
    assert restore(station, path).counts == {Fate.REPAIRED: 1, Fate.SKIPPED: 1}
    assert (damaged.read_bytes(), newer.read_bytes()) == (good, later)
    assert [kept.read_bytes() for kept in (station.store.root / "set-aside").iterdir()] == [good[:500]]


def test_a_damaged_record_is_backed_up_as_it_is_and_never_replaces_a_good_one(station, other):
    record_id = stored_case(station, "table4")
    carry(station, other)
    station.store.path_of(record_id).write_bytes(b"{broken")
    written = write_backup(station, station.store.root.parent / "b.zip")
    assert "copied as it is: the file is damaged" in said(written.faults)
    restore(other, written.path)
    assert other.evaluate(record_id).complete
    assert b"{broken" in snapshot(other).values()


def test_a_spoilt_backup_is_refused_before_anything_is_written(station, other):
    for name in ("table4", "table5", "table6"):
        stored_case(station, name)
    path, chance, refused = backed_up(station), random.Random(1), 0
    good = path.read_bytes()
    for trial in range(150):
        place = chance.randrange(len(good))
        flipped = good[:place] + bytes([good[place] ^ 1 << chance.randrange(8)]) + good[place + 1 :]
        path.write_bytes(good[:place] if trial % 5 == 0 else flipped)
        target = type(other)(other.store.root / str(trial))
        try:
            restore(target, path)
        except InputError:
            refused += 1
            assert snapshot(target) == {}
        else:  # the bit was in a date or the like, in the zip's own headers
            assert snapshot(target, ledger=False) == snapshot(station)
    assert refused > 100


def rewritten(path, extra=(), **changes):
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()} | dict.fromkeys(extra, b"x")
    manifest = json.loads(files.pop(MANIFEST)) | changes
    manifest["files"] = {name: hashlib.sha256(data).hexdigest() for name, data in files.items()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in (files | {MANIFEST: json.dumps(manifest)}).items():
            archive.writestr(name, data)
    return path


@pytest.mark.parametrize("name", ["../out.json", "{}/out.json", "rules/../../out.toml", "rules/..", "locks/write.lock"])
def test_nothing_is_written_outside_the_data_folders_own_places(station, other, tmp_path, name):
    stored_case(station, "table4")
    name = name.format(tmp_path)
    with pytest.raises(InputError, match="no part of a data folder"):
        restore(other, rewritten(backed_up(station), [name], unreadable=[name]))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["backup.zip", "data"]


def test_a_backup_of_a_newer_format_is_refused(station, other):
    stored_case(station, "table4")
    with pytest.raises(InputError, match="newer version"):
        restore(other, rewritten(backed_up(station), format=2))
    assert not other.store.root.exists()


def test_a_cancelled_backup_leaves_no_file(station, tmp_path):
    def cancel(done, total):
        if done:
            raise MasslabError("stop")

    stored_case(station, "table4")
    with pytest.raises(MasslabError, match="stop"):
        write_backup(station, tmp_path / "b.zip", report=cancel)
    assert [path.name for path in tmp_path.iterdir()] == ["data"]


def test_check_names_each_kind_of_fault_and_changes_no_record(station):
    stored(station, "lab", {"name": "Lab"})
    certificate, job_id = issued(station), stored(station, "job", {"serial": "1"})
    add_sheet(station, job_id, "w1", {"readings.0": "1"})
    path = station.store.path_of(record_id := stored_case(station, "table4"))
    assert check_store(station.store).faults == []
    path.with_name(f"{record_id} (copy).json").write_bytes(path.read_bytes())
    path.write_bytes(path.read_bytes().replace(b"52.72", b"52.12"))
    for gone in (certificate.id, job_id):
        station.store.path_of(gone).unlink()
    add_rules(station, "own", "title = ")
    before, checked = snapshot(station), check_store(station.store)
    causes = [
        "the file is damaged",
        "not where a record belongs",
        f"belongs to record {job_id}",
        "certificate is missing",
    ]
    assert all(cause in said(checked.faults) for cause in (*causes, "own.toml"))
    assert (len(checked.faults), checked.records, snapshot(station)) == (5, 3, before)
    assert next(row.status for row in station.store.index.rows("records") if row.id == record_id) == "damaged"
