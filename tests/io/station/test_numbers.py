"""No number is issued twice, whatever is lost, restored, copied, killed or voided."""

import json
import os
import shutil
from datetime import date
from unittest import mock

import pytest

from masslab.calc import InputError
from masslab.calc.certificates.plausibility import contradictions
from masslab.io import open_station
from masslab.io.exchange.backups import write_backup
from masslab.io.exchange.checking import check_store
from masslab.io.exchange.merging import restore
from masslab.io.station.certificates.frozen import frozen_of, pdf_of
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.certificates.numbers import next_numbers
from masslab.io.station.certificates.reading import own_result
from masslab.io.station.certificates.verification import find_certificate, find_certificates
from masslab.io.station.due import falling_due
from masslab.io.station.station import Station
from masslab.io.store.ledger_files import COPIES
from masslab.tui.cli import main
from support import ROOT, pdf_pages
from support.faults import in_child
from support.issuing import batch_lab, clock_off_by, weighed, without_pages
from support.physics import Body
from support.stations import change, snapshot

YEAR = date.today().year
SIGNED = {"reviewer": "Tester R", "language": "en"}


def V(serial):
    return f"V{YEAR}-{serial:04}"


def N(serial):
    return f"N{YEAR}-{serial:04}"


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def lab(folder):
    with without_pages():
        yield batch_lab(folder)


def at(folder):
    return Station(folder, "Tester A")


def states(folder):
    ledger = ledger_of(at(folder).store)
    return {each.number: ledger.state(each) for each in ledger.documents}


def following(folder):
    return next_numbers(station := at(folder), station.lab())["certificate"]


def faults(folder):
    return "\n".join(map(str, check_store(at(folder).store).faults))


def file_of(folder, number):
    return at(folder).store.path_of(find_certificate(at(folder), number).id)


def backup_of(folder, name="backup.zip", record=""):
    return write_backup(at(folder), folder.parent / name, record).path


def command(capsys, *arguments):
    capsys.readouterr()
    status = main(list(map(str, arguments)))
    return status, "".join(capsys.readouterr())


def adjust(lab, job, mark, correction_mg):
    lab.station.adjusted(job, mark, "made up")
    lab.bodies[lab.serials[job], mark] = Body.conventional(20e6, correction_mg, 7200)
    return lab.work(job)


def test_a_batch_gets_two_documents_that_name_each_other_and_verify(folder, capsys, tmp_path):
    lab = batch_lab(folder)
    change(at(folder), lab.lab_id, {"certificate_prefix": "青计检字第{年}{0000}号", "notice_pattern": "通/{yy}/{000}"})
    job = weighed(lab, ["2"])
    numbers = lab.issue(job, approver="Tester P")
    assert numbers == [f"青计检字第{YEAR}0001号", f"通/{YEAR % 100}/001"]
    assert at(folder).store.load(job).values["issued"] == ", ".join(numbers)
    first, second = map(frozen_of, find_certificates(at(folder), job))
    assert [first.imprint.companion, second.imprint.companion] == numbers[::-1]
    assert [[weight["id"] for weight in each.weights] for each in (first, second)] == [["1"], ["2"]]
    assert [(own_result(each)["verdict"], each.kind) for each in (first, second)] == [
        ("pass", "certificate"),
        ("fail", "notice"),
    ]
    printed = sorted((folder / "printed").iterdir())
    assert len(printed) == 2 and all("Tester P" in pdf_pages(path)[0] for path in printed)
    assert [each.name.split()[0] for each in falling_due(at(folder)) if each.procedure == "certificate"] == numbers[:1]
    status, out = command(capsys, "verify", job)
    assert (status, out.count(": verified")) == (0, 2)
    assert command(capsys, "reprint", job, tmp_path / "out.pdf")[0] == 2
    assert command(capsys, "reprint", numbers[0], tmp_path / "out.pdf")[0] == 0
    assert command(capsys, "reprint", numbers[1], tmp_path / "out.pdf")[0] == 2
    assert (tmp_path / "out.pdf").read_bytes() == pdf_of(find_certificate(at(folder), numbers[0]))


def test_a_voided_certificate_says_so_everywhere_and_its_record_is_issued_anew(folder, capsys, tmp_path):
    lab = batch_lab(folder)
    [number] = lab.issue(job := weighed(lab))
    [printed], before = (folder / "printed").iterdir(), snapshot(at(folder))
    for wrong in ((number, " "), (V(2), "no such"), (job, "no number")):
        with pytest.raises(InputError):
            lab.station.void(*wrong)
    assert snapshot(at(folder)) == before
    assert command(capsys, "void", number, "--reason", "Wrong customer")[0] == 0
    assert command(capsys, "void", number, "--reason", "Again")[0] == 2
    for name in (number, printed):
        status, out = command(capsys, "verify", name)
        assert status == 1 and f"{number}: VOID" in out and "Wrong customer" in out
    assert json.loads(command(capsys, "list", "--shelf", "certificates", "--json")[1])[0]["status"] == "voided"
    assert command(capsys, "reprint", number, tmp_path / "void.pdf")[0] == 0
    pages = pdf_pages(tmp_path / "void.pdf")
    assert all("VOID" in page for page in pages) and "Wrong customer" in pages[0]
    assert printed.read_bytes() == pdf_of(find_certificate(at(folder), number)) == before[f"printed/{printed.name}"]
    assert "certificate" not in {each.procedure for each in falling_due(at(folder))}
    with without_pages():
        assert lab.issue(job) == [V(2)]
    for name in COPIES:
        (folder / name).unlink()
    assert (states(folder), faults(folder)) == ({number: "voided", V(2): "standing"}, "")


def test_revisions_follow_the_set_of_documents(lab, folder):
    change(at(folder), lab.lab_id, {"notice_pattern": "N"})
    job = weighed(lab, ["2"], failures="whole")
    assert lab.issue(job) == [N(1)]
    lab.station.enter(job, {"failures": "apart"})
    assert lab.issue(job, reason="apart") == [V(1), f"{N(1)}-R1"]
    assert not list(contradictions(lab.station.result(job)))
    assert not list(contradictions(adjust(lab, job, "2", 20)))
    assert lab.issue(job, reason="adjusted") == [f"{V(1)}-R1"]
    assert frozen_of(find_certificate(at(folder), job)).imprint.replaces == f"{V(1)}, {N(1)}-R1"
    lab.station.reject(job, "1", "cracked")
    result = lab.station.result(job)
    assert not list(contradictions(result))
    result["results"][0]["document"] = "certificate"
    assert list(contradictions(result))
    lab.station.reject(job, "2", "cracked")
    assert lab.issue(job, reason="both cracked") == [N(2)]
    assert [number for number, state in states(folder).items() if state == "standing"] == [N(2)]
    with pytest.raises(InputError, match="no longer stands"):
        lab.station.void(V(1), "too late")


def test_in_one_series_a_notice_is_revised_into_a_certificate(lab):
    job = weighed(lab, ["1", "2"])
    assert lab.issue(job) == [V(1)]
    adjust(lab, job, "1", 20)
    assert lab.issue(job, reason="one adjusted") == [V(2), f"{V(1)}-R1"]
    lab.station.void(V(2), "misprinted")
    assert lab.issue(job, reason="again") == [V(3), f"{V(1)}-R2"]


def test_a_returning_set_takes_nothing_from_a_voided_document(lab, folder):
    def taken():
        job = lab.station.add(lab.intake("S1"))
        return {key for key in at(folder).store.load(job).values if key.endswith(".previous")}

    certificate, notice = lab.issue(weighed(lab, ["2"]))
    assert taken() == {"test.0.previous", "test.1.previous"}
    lab.station.void(certificate, "wrong standard")
    assert taken() == {"test.1.previous"}
    lab.station.void(notice, "wrong standard")
    assert taken() == set()


def test_changing_the_pattern_or_the_lowest_serial_repeats_nothing_and_is_no_gap(lab, folder):
    job, numbers = weighed(lab), []
    for values in ({}, {"first_serial": "50"}, {"first_serial": "1"}, {"certificate_prefix": "V{year}{0000}"}):
        change(at(folder), lab.lab_id, values)
        numbers += lab.issue(job)
        lab.station.void(numbers[-1], "made up")
    assert (numbers, faults(folder)) == ([V(1), V(50), V(51), f"V{YEAR}0052"], "")
    with clock_off_by(days=366):
        assert following(folder) == f"V{at(folder).today()[:4]}0001"


def test_a_kill_at_any_step_leaves_all_of_it_or_none(lab, folder, tmp_path):
    job, outcomes = weighed(lab, ["2"]), []
    for step in range(1, 9):
        copy, replace, calls = shutil.copytree(folder, tmp_path / str(step)), os.replace, []

        def dying(source, target, replace=replace, calls=calls, step=step):
            calls.append(target)
            if len(calls) == step:
                os._exit(0)
            replace(source, target)

        def work(copy=copy, dying=dying):
            with mock.patch("os.replace", dying):
                open_station(copy, operator="Tester A").issue(job, **SIGNED)

        with pytest.raises(EOFError):
            in_child(work)
        issued = at(copy).store.load(job).values.get("issued")
        outcomes.append((issued, len(list(copy.glob("certificates/*/C*.json"))), len(states(copy)), faults(copy)))
    assert set(outcomes) == {(None, 0, 0, ""), (f"{V(1)}, {V(2)}", 2, 2, "")}


@pytest.mark.parametrize("fault", ["lost", "damaged", "rolled back"])
def test_no_one_file_frees_a_number_or_undoes_a_voiding(lab, folder, tmp_path, fault):
    first, second = weighed(lab), weighed(lab)
    lab.issue(first)
    earlier = snapshot(at(folder))
    lab.station.void(V(1), "made up")
    lab.issue(second)
    lab.issue(second, reason="made up")
    shutil.rmtree(folder / "printed")
    changed = [name for name, data in snapshot(at(folder)).items() if earlier.get(name) != data]
    assert len(changed) == 7
    for place, name in enumerate(changed):
        path = shutil.copytree(folder, copy := tmp_path / str(place)) / name
        if fault == "damaged":
            path.write_bytes(path.read_bytes()[:300])
        elif fault == "rolled back" and name in earlier:
            path.write_bytes(earlier[name])
        else:
            path.unlink()
        assert states(copy) == {V(1): "voided", V(2): "replaced", f"{V(2)}-R1": "standing"}, name
        harmless = fault == "rolled back" and name.startswith("certificates") and name in earlier
        assert following(copy) == V(3) and (faults(copy) or harmless), name


def test_a_lost_certificate_stays_reported_until_it_is_back_or_voided(lab, folder):
    lab.issue(weighed(lab))
    backup = backup_of(folder)
    file_of(folder, V(1)).unlink()
    assert lab.issue(weighed(lab)) == [V(2)] and V(1) in faults(folder)
    restore(at(folder), backup)
    job = weighed(lab)
    assert (faults(folder), lab.issue(job)) == ("", [V(3)])
    lab.issue(weighed(lab))
    for path in (file_of(folder, V(3)), at(folder).store.path_of(job), *(folder / name for name in COPIES)):
        path.unlink()
    shutil.rmtree(at(folder).store.path_of(job).with_suffix(""))
    assert f"nothing is left of {V(3)}." in faults(folder)
    lab.station.void(V(3), "lost")
    checked = check_store(at(folder).store)
    assert checked.faults == [] and V(3) in str(checked.remarks[0])


def test_an_earlier_station_that_lost_its_last_certificate_gets_a_ledger_with_it(folder):
    shutil.copytree(ROOT / "tests" / "stores" / "format-1", folder)
    file_of(folder, "DEMO2026-0001").unlink()
    with mock.patch.object(Station, "now", lambda _: "2026-12-30T10:00:00+00:00"):
        assert following(folder) == "DEMO2026-0002"
    assert "DEMO2026-0001" in faults(folder) and "DEMO2026-0001" in (folder / COPIES[0]).read_text()


def test_a_restored_station_issues_nothing_until_it_knows_the_last_number(lab, folder, tmp_path, capsys):
    first, second = weighed(lab), weighed(lab)
    lab.issue(first)
    backup, new = backup_of(folder), tmp_path / "new"
    assert command(capsys, "restore", backup, "--data", new)[0] == 0
    (new / COPIES[0]).unlink()
    station = open_station(new, operator="Tester A")
    for wrong in ("", "nonsense", "none", f"V{YEAR + 1}-0001", f"V{YEAR - 1}-0900"):
        with pytest.raises(InputError):
            station.last_number(wrong)
    station.last_number(f"{V(1)}-R1")
    with pytest.raises(InputError, match="last-number"):
        station.issue(second, **SIGNED)
    assert command(capsys, "last-number", V(4).lower(), "--data", new) == (0, f"Next: {V(5)}\n")
    (new / COPIES[1]).unlink()
    assert station.issue(second, **SIGNED) == [V(5)]
    assert station.issue(first, reason="it may have been revised since", **SIGNED) == [V(6)]
    status, out = command(capsys, "check", "--data", new)
    assert status == 0 and f"{V(2)} … {V(4)}" in out


def test_each_series_is_asked_for_even_if_the_backup_has_no_number(lab, folder, tmp_path):
    change(at(folder), lab.lab_id, {"notice_pattern": "N"})
    job, station = weighed(lab, ["2"]), open_station(new := tmp_path / "new", operator="Tester A")
    station.add({"procedure": "person", "name": "Tester A"})
    restore(at(new), backup_of(folder))
    station.last_number(N(7))
    assert [each["name"] for each in station.result(job)["obstacles"]] == ["last-number"]
    station.last_number("none")
    assert station.issue(job, **SIGNED) == [V(1), N(8)]


def test_an_older_backup_over_a_live_folder_changes_no_number(lab, folder):
    job = weighed(lab)
    backups = [backup_of(folder, "before.zip")]
    restore(at(folder), backups[0])
    lab.issue(job)
    backups.append(backup_of(folder))
    lab.station.void(V(1), "made up")
    for backup in backups:
        restore(at(folder), backup)
    assert (states(folder), lab.issue(job)) == ({V(1): "voided"}, [V(2)])


def test_a_job_and_its_copy_have_one_line_of_documents(lab, folder, tmp_path):
    lab.issue(job := weighed(lab))
    other = shutil.copytree(folder, tmp_path / "other")
    for each, note in ((folder, "here"), (other, "there")):
        change(at(each), job, {"note": note})
    restore(at(folder), backup_of(other))
    assert lab.issue(job, reason="here") == [f"{V(1)}-R1"]
    assert lab.issue(f"{job}-copy2", reason="there") == [f"{V(1)}-R2"]
    assert (list(states(folder).values()), faults(folder)) == (["replaced", "replaced", "standing"], "")


def test_merging_brings_voidings_and_finds_a_job_issued_on_both_stations(lab, folder, tmp_path):
    job = weighed(lab)
    other = shutil.copytree(folder, tmp_path / "other")
    change(at(other), lab.lab_id, {"certificate_prefix": "B"})
    [theirs], _ = open_station(other, operator="Tester B").issue(job, **SIGNED), lab.issue(job)
    restore(at(folder), backup_of(other, record=job))
    assert "issued twice" in faults(folder)
    open_station(other).void(theirs, "issued twice")
    restore(at(folder), backup_of(other))
    assert (states(folder), faults(folder)) == ({V(1): "standing", theirs: "voided"}, "")


def test_a_printed_file_is_never_overwritten_and_holds_its_number(lab, folder, tmp_path):
    first, second = weighed(lab), weighed(lab)
    old = shutil.copytree(folder, tmp_path / "old")
    (folder / "printed").mkdir()
    (folder / "printed" / f"{V(1)}.pdf").write_bytes(b"another")
    lab.issue(first)
    assert (folder / "printed" / f"{V(1)}.pdf").read_bytes() == b"another"
    shutil.copytree(folder / "printed", old / "printed")
    assert open_station(old, operator="Tester A").issue(second, **SIGNED) == [V(2)] and V(1) in faults(old)


@pytest.mark.parametrize("cache_lost", [False, True])
def test_a_clock_that_went_back_dates_no_reading_and_no_certificate(lab, folder, cache_lost):
    done, job = weighed(lab), lab.take_in()
    with clock_off_by(hours=3):
        lab.work(lab.take_in())
    if cache_lost:
        shutil.rmtree(folder / "cache")
        lab.station = open_station(folder, operator="Tester A")
    with pytest.raises(InputError, match="The clock says"):
        lab.weigh_next(job)
    assert lab.obstacles(done) == {"clock"}
    lab.station.confirm_clock(by="Tester B", reason="it was three hours fast")
    assert lab.weigh_next(job) and lab.issue(done)
    with clock_off_by(minutes=-30), pytest.raises(InputError, match="clock"):
        lab.issue(job)
    with clock_off_by(minutes=-1):
        assert lab.issue(job)


def test_readings_and_certificate_from_a_clock_set_back_before_the_job_began_are_not_issued(lab):
    job = lab.take_in()
    with clock_off_by(days=-540):
        lab.station.confirm_clock(by="Tester B", reason="it looked right")
        lab.work(job)
        assert "date" in lab.obstacles(job)


def test_a_certificate_whose_validity_has_ended_is_not_issued(lab):
    job = weighed(lab, ["2"])
    days = (date.fromisoformat(lab.station.result(job)["valid_until"]) - date.today()).days
    for late, obstacles in ((0, set()), (1, {"expired"})):
        with clock_off_by(days=days + late):
            assert lab.obstacles(job) == obstacles
