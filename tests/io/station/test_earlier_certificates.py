"""Certificates of release 1.0.0 under a program that computes otherwise. No test relies on the present U."""

import base64
import copy
import csv
import json
import re
import shutil
from dataclasses import replace

import pytest

from masslab.calc.certificates import differences
from masslab.calc.certificates.differences import new_obstacles, stated_differences
from masslab.calc.certificates.obstacles import Obstacle
from masslab.calc.certificates.plausibility import contradictions
from masslab.calc.certificates.statement import statement_of
from masslab.calc.evaluation.budget import Budget
from masslab.calc.forms.checks import Check
from masslab.calc.jobs.plan import volumes
from masslab.calc.jobs.settling import settled
from masslab.io import open_station
from masslab.io.exchange.merging import restore
from masslab.io.station.certificates import frozen as freezing
from masslab.io.station.certificates.frozen import Frozen, digest_of, frozen_of, needs_revision, pdf_of
from masslab.io.station.certificates.verification import find_certificate, verify_certificate, verify_pdf
from masslab.io.station.station import Station
from masslab.io.store.record_files import read_record, write_record
from masslab.io.version import EARLIER_RELEASES, VERSION
from masslab.screens.navigation import open_record
from masslab.tui.cli import main
from support import ROOT, pdf_pages
from support.stations import change, snapshot
from support.virtual_lab import Setup, VirtualLab

STORES = ROOT / "tests" / "stores"
GRADE, R111, NOTICE, COMPARATOR = NUMBERS = [f"T2026-000{n}" for n in range(1, 5)]


@pytest.fixture
def station(tmp_path):
    return Station(tmp_path / "data", "Tester A")


@pytest.fixture
def old(station):
    restore(station, STORES / "certificates-1.0.0.zip")
    return {number: find_certificate(station, number) for number in NUMBERS}


@pytest.fixture
def other_U(monkeypatch):
    U = Budget.U.func
    monkeypatch.setattr(Budget, "U", property(lambda budget: U(budget) and 1.7 * U(budget)))


def dictate_another_u_volume(monkeypatch):
    with_volume = volumes._with_volume
    monkeypatch.setattr(volumes, "_with_volume", lambda member, cm3, u_cm3: with_volume(member, cm3, 1.1 * u_cm3))


def command(capsys, *arguments):
    return main(list(map(str, arguments))), capsys.readouterr().out


def said(lines):
    return "\n".join(map(str, lines))


def edit(station, record_id, **values):
    path = station.store.path_of(record_id)
    record = read_record(path)
    path.unlink()
    entries = tuple(replace(entry, value=values.get(entry.key, entry.value)) for entry in record.entries)
    write_record(path, replace(record, entries=entries), 0)


def pdf_with(data):
    return b"%PDF-1.7\nstream\n" + json.dumps(data).encode() + b"endstream"


def data_of(certificate):
    return json.loads(certificate.values["data"])


def test_this_release_is_not_an_earlier_one():
    assert VERSION not in EARLIER_RELEASES


@pytest.mark.parametrize("sample", ["format-1", "backup-1.zip"])
def test_the_sample_stores_verify_and_are_listed(station, sample, other_U, capsys):
    if sample.endswith(".zip"):
        restore(station, STORES / sample)
    else:
        shutil.copytree(STORES / sample, station.store.root)
    before = snapshot(station)
    status, out = command(capsys, "verify")
    assert status == 0 and "DEMO2026-0001: verified. It is intact, as masslab 1.0.0 issued it." in out
    assert "(was 0.11 mg, not printed)" in out and out.endswith("Certificates to review (1):\n  DEMO2026-0001\n")
    assert snapshot(station) == before


def test_another_U_is_for_review_and_no_damage(old, other_U, capsys):
    status, out = command(capsys, "verify", "--json")
    found = {each["number"]: each for each in json.loads(out)}
    assert status == 0 and sorted(found) == NUMBERS
    assert all(list(each) == ["number", "intact", "faults", "review", "notes"] for each in found.values())
    assert all(each["intact"] and each["review"] and not each["faults"] for each in found.values())
    assert found[GRADE]["review"][0].startswith("100 g: ") and "(issued: 0.0065 mg)" in found[GRADE]["review"][0]
    assert found[COMPARATOR]["review"][0].startswith("P_1 = ")


@pytest.mark.parametrize("number", [GRADE, R111, COMPARATOR])
def test_the_statement_has_the_digits_on_the_paper(old, number):
    printed = " ".join(pdf_pages(pdf_of(old[number]))).split()
    stated = [each for item in frozen_of(old[number]).statement.items for each in item.stated.values()]
    numbers = [each.text for each in stated if each.printed and each.unit and each.text]
    assert numbers and [text for text in numbers if text not in printed and f"±{text}" not in printed] == []


@pytest.mark.parametrize(
    ("changes", "line"),
    [
        ({"correction_mg": 0.030004, "U_mg": 0.00645, "k": 2.0, "u_volume_cm3": 1.0}, ""),
        ({"correction_mg": 0.0302}, "100 g: Vacuum correction +0.0302 mg (issued: +0.0300 mg)"),
        ({"U_mg": 0.0121, "k": 2.132}, "100 g: U 0.013 mg (issued: 0.0065 mg); k 2.13 (issued: 2)"),
        ({"volume_cm3": 12.7}, "100 g: Volume 12.700 cm³ (issued: 12.610 cm³)"),
        ({"verdict": None}, "100 g: Verdict none (issued: PASS)"),
    ],
)
def test_only_a_stated_digit_or_word_is_a_difference(old, changes, line):
    frozen = frozen_of(old[GRADE])
    now = copy.deepcopy(frozen.result) | {"checks": [], "budgets": [], "tasks": []}
    now["results"][0] |= changes
    assert said(stated_differences(frozen.statement, statement_of(now, frozen.worksheet))) == line


def test_a_comparators_result_without_U_keeps_the_digits_of_its_readings(old):
    frozen = frozen_of(old[COMPARATOR])
    loads = [load | dict.fromkeys(("U_R_mg", "U_E_mg", "U_S_mg", "d_mg")) for load in frozen.result["loads"]]
    first = statement_of({"loads": loads}, frozen.worksheet).items[0]
    assert [each.text for each in first.stated.values()] == ["0.0026", "", "0.0225", "", "+0.0086", ""]


def test_another_validity_and_a_lost_result_are_differences(old):
    frozen = frozen_of(old[GRADE])
    now = statement_of(frozen.result | {"valid_until": "2028-12-19", "results": []}, frozen.worksheet)
    lines = "100 g: no result\nAs a whole: Valid until 2028-12-19 (issued: 2027-12-19)"
    assert said(stated_differences(frozen.statement, now)) == lines


def test_only_new_obstacles_count(old, monkeypatch):
    frozen = frozen_of(old[R111])
    failed = {name: [Check(name, "", "", "another value", "", False)] for name in ("humidity", "soak")}
    monkeypatch.setattr(differences, "failed_conditions", lambda _: failed)
    for excusable, new in ((True, ["soak"]), (False, ["humidity", "soak"])):
        found = [Obstacle(name, "", excusable) for name in failed]
        monkeypatch.setattr(differences, "obstacles", lambda _, found=found: found)
        assert [each.name for each in new_obstacles(frozen.result, frozen.evaluate())] == new


def test_what_could_not_be_issued_today_is_for_review(station, old, monkeypatch):
    monkeypatch.setattr(differences, "obstacles", lambda _: [Obstacle("new", f"made up {n}") for n in range(9)])
    found = verify_certificate(station, old[NOTICE])
    assert not found.faults and "could not be issued today: made up 2\n" in said(found.review)
    assert str(found.review[-1]).endswith("6 more of that kind")


@pytest.mark.parametrize("error", [ZeroDivisionError, AssertionError, KeyError])
def test_a_failure_to_evaluate_is_no_damage(station, old, monkeypatch, tmp_path, user, error):
    def fail(_):
        raise error

    monkeypatch.setattr(Frozen, "evaluate", fail)
    for found in (verify_certificate(station, old[R111]), verify_pdf(Station(tmp_path / "x"), pdf_of(old[R111]))):
        assert not found.faults and "cannot evaluate" in said(found.review)
    user.type(f"z/{R111}\r").sees("+0.209", "0.013")


def test_damage_is_still_a_fault(station, old, other_U, capsys):
    assert "not the one that was issued" in said(verify_pdf(station, pdf_of(old[R111]) + b" ").faults)
    sheet_id = station.store.sheet_ids(old[GRADE].values["record"])["w0-1a"]
    edit(station, sheet_id, **{"readings.1.l.0": "100.1"})
    edit(station, old[R111].id, pdf=base64.b64encode(pdf_of(old[R111]) + b" ").decode())
    forged = old[NOTICE].values["data"].replace("Made-up Foods", "Made-up Drinks")
    edit(station, old[NOTICE].id, data=forged, digest=digest_of(forged, pdf_of(old[NOTICE])))
    status, out = command(capsys, "verify", "--json")
    faults = {each["number"]: said(each["faults"]) for each in json.loads(out)}
    assert status == 1 and faults[COMPARATOR] == ""
    assert "history" in faults[GRADE] and "checksum" in faults[R111] and "attached" in faults[NOTICE]


def test_a_lone_pdf_verifies_and_says_what_cannot_be_told(old, other_U, tmp_path):
    for certificate in old.values():
        found = verify_pdf(Station(tmp_path / "elsewhere"), pdf_of(certificate))
        assert not found.faults and found.review and "whether its pages were edited" in said(found.notes)


@pytest.mark.parametrize(
    ("number", "key", "value", "what"),
    [
        (GRADE, "correction_mg", 0.031, "Correction"),
        (GRADE, "conventional_correction_mg", 0.0, "Correction"),
        (R111, "U_mg", 0.001, "U"),
        (R111, "k", 2.5, "U"),
        (NOTICE, "verdict", "pass", "Verdict"),
        (COMPARATOR, "repeatability_mg", 0.0001, "Results"),
        (COMPARATOR, "U_S_mg", 0.0001, "U"),
    ],
)
def test_a_lone_pdf_that_contradicts_itself_is_a_fault(old, tmp_path, number, key, value, what):
    data = data_of(old[number])
    (data["result"].get("results") or data["result"]["loads"])[-1][key] = value
    assert f": {what} contradicts" in said(verify_pdf(Station(tmp_path / "elsewhere"), pdf_with(data)).faults)


def test_a_lone_pdf_whose_readings_give_another_correction_is_a_fault(old, tmp_path):
    data = data_of(old[NOTICE])
    (entry,) = (each for each in data["records"]["w0-1a"]["entries"] if each["key"] == "readings.1.l.0")
    entry["value"] = f"{float(entry['value']) + 0.0001:.7f}"
    assert not list(contradictions(data["result"]))
    faults = verify_pdf(Station(tmp_path / "elsewhere"), pdf_with(data)).faults
    assert re.fullmatch(r"20 g: Correction \+0\.(1|099)\d* mg does not follow from its readings, .*", said(faults))


@pytest.fixture
def lab(tmp_path):
    job = {"class": "E2", "verification": "initial"}
    fine = {"standards": {"class": "E1"}, "sigma_mg": 0.0005, "d_mg": 0.0001}
    return VirtualLab(tmp_path / "data", Setup(job=job, weights="100 g", density_stated=False, **fine), seed=3)


@pytest.fixture
def issued(lab, station):
    """By this release, with a measured volume."""
    lab.work(job := lab.take_in())
    lab.station.deviate(job, "soak", by="Tester R", reason="made up")
    return find_certificate(station, lab.issue(job)[0])


def test_a_difference_in_this_releases_certificate_is_a_fault_and_is_not_shown(station, issued, request, user):
    request.getfixturevalue("other_U")
    found = verify_certificate(station, issued)
    assert "U_mg was issued as" in said(found.faults) and not found.review
    user.type("z\r").sees("As issued", frozen_of(issued).statement.items[0].stated["U_mg"].text)


@pytest.mark.parametrize("program", ["1.0.0", "0.9.0", None])
def test_editing_the_release_does_not_turn_a_fault_into_a_note(station, issued, request, program):
    request.getfixturevalue("other_U")
    data = data_of(issued) | {"program": program}
    for pdf in (pdf_of(issued), pdf_with(data)):
        forged = json.dumps(data)
        edit(station, issued.id, data=forged, pdf=base64.b64encode(pdf).decode(), digest=digest_of(forged, pdf))
        found = verify_certificate(station, station.store.load(issued.id))
        assert "U_mg was issued as" in said(found.faults) and not found.review


def test_a_revision_takes_a_certificate_off_the_list(old, other_U, capsys, tmp_path):
    scripted = open_station(tmp_path / "data", operator="Tester A")
    scripted.last_number(COMPARATOR)
    scripted.issue(old[COMPARATOR].values["record"], reviewer="Tester R", reason="made up")
    status, out = command(capsys, "verify")
    assert status == 0 and f"replaced by {COMPARATOR}-R1" in out
    assert out.partition("Certificates to review")[2].split() == ["(3):", GRADE, R111, NOTICE]


def exported(capsys, tmp_path, what, *more):
    assert command(capsys, "spreadsheet", what, tmp_path / "out.csv", "--force", *more)[0] == 0
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_spreadsheet_has_the_figures_as_issued(old, other_U, capsys, tmp_path):
    certificate, label = old[R111], f"{R111} as issued by masslab 1.0.0"
    issued_U = [weight["U_mg"] for weight in frozen_of(certificate).result["results"]]
    results, budgets, checks = (
        exported(capsys, tmp_path, certificate.id, "--part", part) for part in ("results", "budgets", "checks")
    )
    assert [float(row["Expanded uncertainty U (mg)"]) for row in results] == pytest.approx(issued_U)
    totals = [float(row["|c|u"]) for row in budgets if row["Source"] == "Expanded uncertainty U"]
    assert totals == pytest.approx(issued_U) and len(checks) == len(frozen_of(certificate).result["checks"])
    assert {row["Status"] for row in (*results, *budgets, *checks)} == {label}
    for each in old.values():
        assert command(capsys, "spreadsheet", each.id, tmp_path / f"{each.id}.xlsx")[0] == 0


def test_figures_that_are_computed_again_say_so(old, other_U, capsys, tmp_path, user):
    job, warning = old[R111].values["record"], f"not the figures of certificate {R111}"
    for arguments in ([job], [job, "--json"], [job, "--document", "summary"], [f"{job}.w0-1a"]):
        assert warning in command(capsys, "show", *arguments)[1]
    for what in (job, "results"):
        statuses = [row["Status"] for row in exported(capsys, tmp_path, what) if row["ID"] == job]
        assert statuses and all(warning in status for status in statuses)
    open_record(user.desk, job)
    assert warning in pdf_pages(user.sees(warning).type("p2").printed())[0]
    open_record(user.desk, old[COMPARATOR].values["record"])
    user.sees(f"not the figures of certificate {COMPARATOR}")


def test_figures_that_are_the_certificates_carry_no_warning(issued, capsys):
    assert "Computed again" not in command(capsys, "show", issued.values["record"])[1]


def test_the_screens_show_what_was_issued_and_list_what_is_to_review(station, old, other_U, user):
    user.type(f"z/{GRADE}\r").sees("as masslab 1.0.0 issued them", "+0.0300", "0.0065", "Made-up reason")
    assert user.type("p").printed().read_bytes() == pdf_of(old[GRADE])
    user.type("v").sees("verified", "no damage", "(issued: 0.0065 mg)").type("<escape><escape><escape>")
    station.store.path_of(old[NOTICE].id).write_text("{")
    user.type("c").sees("Checked: 4. Not verified: 1. To review: 3.", "DOES NOT VERIFY", GRADE, R111, COMPARATOR)
    user.type("<down>\r").sees("would state otherwise")


@pytest.mark.parametrize("language", ["en", "zh"])
def test_every_kind_fits_the_screen(old, other_U, technician, language):
    user = technician(language=language).type("z")
    for _ in old:
        user.type("\r").sees("1.0.0").type("<end>v").sees(VERSION).type("<escape><escape><down>")


def test_settling_passes_changes_on_and_leaves_the_records(old, monkeypatch):
    dictate_another_u_volume(monkeypatch)
    job = frozen_of(old[GRADE]).evaluate()
    assert any("test.0.u_volume" in task.changes for task in job.result.tasks)
    after = settled(job)
    assert not any(task.changes for task in after.result.tasks) and settled(after) is after
    assert freezing.records_of(after) == freezing.records_of(job)


def test_an_unchanged_issued_job_is_only_read(station, old, monkeypatch, user, capsys, tmp_path):
    dictate_another_u_volume(monkeypatch)
    before, job = snapshot(station), old[GRADE].values["record"]
    assert open_station(tmp_path / "data", operator="Tester A").next_sheet(job) is None
    assert all(task["done"] for task in json.loads(command(capsys, "show", job, "--json")[1])["tasks"])
    open_record(user.desk, job)
    user.sees("4 of 4 sheets done", f"issued: {GRADE}").type("n").sees("no sheet left").type("\r3<escape>i<escape>")
    user.sees("4 of 4 sheets done", f"issued: {GRADE}")
    assert snapshot(station) == before and not needs_revision(station, station.evaluate(job))


def test_it_asks_for_no_sheet_until_it_is_changed(lab, station, issued, monkeypatch):
    job = issued.values["record"]
    monkeypatch.setattr("masslab.calc.jobs.plan.weighings._must_repeat", lambda *_: True)
    before = snapshot(station)
    assert lab.station.next_sheet(job) is None and snapshot(station) == before
    change(station, job, {"note": "To be weighed again"})
    assert lab.station.next_sheet(job)["id"].endswith("-2a")


@pytest.mark.parametrize("on_screen", [False, True])
def test_a_revision_stores_the_catch_up_and_a_refused_one_nothing(lab, station, issued, monkeypatch, user, on_screen):
    dictate_another_u_volume(monkeypatch)
    before, job = snapshot(station), issued.values["record"]
    with pytest.raises(ValueError, match="needs a reason"):
        lab.issue(job)
    assert snapshot(station) == before
    if on_screen:
        open_record(user.desk, job)
        user.type("i").sees("Nothing has changed since").type("\r").enter("made up", "Tester R", "").type("y")
    else:
        lab.issue(job, reason="made up")
    revision, stored = find_certificate(station, issued.values["number"] + "-R1"), station.evaluate(job)
    assert all(task.done for task in stored.result.tasks) and not needs_revision(station, stored)
    assert not verify_certificate(station, revision).faults
