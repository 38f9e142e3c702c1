"""Whole jobs under rules that a lab changes and confirms."""

import json
from dataclasses import replace
from datetime import date

import pytest

from masslab.calc import InputError
from masslab.calc.rules.rule_file import parse_rules
from masslab.calc.rules.values import Place, standing_of
from masslab.io import load_rules, open_station
from masslab.io.exchange.backups import write_backup
from masslab.io.exchange.merging import restore
from masslab.io.files import rule_files
from masslab.io.station import rules
from masslab.io.station.certificates.frozen import frozen_of, latest_certificate, pdf_of
from masslab.io.station.station import Station
from masslab.tui.cli import main
from support import RULES, pdf_pages
from support.virtual_lab import Setup, VirtualLab

NEW = "jjg99-2022"
ONE_WEIGHT = Setup(job={"rules": NEW, "method": "cycles", "cycle": "ABBA"}, weights="100 g")
YEARS = Place("years", "F1")
OF_THE_FIRST_RELEASE = '''# The lab's comment
title = "Our 2022"
source = "made up"
decision = "oiml-r111"
[class.E2]
[class.F1]
[table]
tolerance_mg = """
nominal, E2, F1
100 g, 0.16, 0.9
"""
'''


@pytest.fixture
def head(tmp_path):
    """At another terminal."""
    return Station(tmp_path / "lab", "Head")


@pytest.fixture
def lab(tmp_path):
    return VirtualLab(tmp_path / "lab", ONE_WEIGHT)


def put(station, name, text):
    (station.store.root / "rules").mkdir(parents=True, exist_ok=True)
    (station.store.root / "rules" / f"{name}.toml").write_text(text, "utf-8")


def text_of(station, name):
    return (station.store.root / "rules" / f"{name}.toml").read_text("utf-8")


def certificate_of(station, job):
    return latest_certificate(station, station.store.load(job))


def test_nothing_is_issued_until_the_rules_are_confirmed_and_what_is_issued_stays(lab, head):
    job = lab.take_in()
    assert lab.work(job)["verdict"] == "pass" and lab.obstacles(job) == {"rules-unconfirmed"}
    with pytest.raises(InputError, match="rules-unconfirmed"):
        lab.issue(job)
    assert rules.unissued_jobs(head, NEW) == 1 and rules.unissued_jobs(head, "oiml-r111") == 0
    assert main(["rules", "confirm", NEW, "--by", "李主任", "--data", str(head.store.root)]) == 0
    (number,) = lab.issue(job)
    issued = certificate_of(head, job)
    assert parse_rules(NEW, frozen_of(issued).data["rules"][NEW]).confirmation.by == "李主任"
    assert rules.unissued_jobs(head, NEW) == 0

    second = lab.take_in()
    assert lab.work(second)["results"][0]["mpe_mg"] == 0.5 and not lab.obstacles(second)
    rules.change_rules(head, NEW, {Place("tolerance_mg", "F1", "100 g"): "0.4"})
    assert lab.station.result(second)["results"][0]["mpe_mg"] == 0.4
    assert lab.obstacles(second) == {"rules-unconfirmed"}
    assert certificate_of(head, job) == issued and main(["verify", number, "--data", str(head.store.root)]) == 0
    lab.station.confirm_rules(NEW, by="Head")
    assert not lab.obstacles(second)
    rules.change_rules(head, NEW, {Place("weigh_twice", "F1"): "true"})
    assert lab.station.next_sheet(second) and lab.station.next_sheet(job) is None
    as_issued = lab.station.result(job)
    assert (as_issued["verdict"], as_issued["results"][0]["mpe_mg"], as_issued["warnings"]) == ("pass", 0.5, [])


@pytest.mark.parametrize(
    ("name", "by", "key"),
    [("jjg99-2006", "Ann", "rules"), ("", "Ann", "rules"), (NEW, "", "by"), (NEW, " \u200b", "by")],
)
def test_a_confirmation_needs_known_rules_and_a_person(tmp_path, name, by, key):
    with pytest.raises(InputError) as refusal:
        open_station(tmp_path).confirm_rules(name, by=by)
    assert refusal.value.key == key
    assert main(["rules", "confirm", name, "--by", by, "--data", str(tmp_path)]) == 2
    assert not (tmp_path / "rules").exists()


def test_a_change_and_its_undoing_still_end_the_confirmation_but_no_change_does_not(head):
    rules.confirm_rules(head, NEW, "Ann")
    assert rules.change_rules(head, NEW, {YEARS: "1"}).rules.confirmation.by == "Ann"
    assert standing_of(rules.change_rules(head, NEW, {YEARS: "2"}).rules, YEARS).kind == "own"
    kept = rules.change_rules(head, NEW, {YEARS: "1"})
    assert kept.rules.awaits_confirmation and standing_of(kept.rules, YEARS).kind == "second-hand"
    history = [(each.by, each.action, each.old, each.new) for each in kept.history]
    assert history == [("Ann", "confirmed", "", ""), ("Head", "changed", "1", "2"), ("Head", "changed", "2", "1")]


def test_editing_the_file_ends_the_confirmation(head):
    rules.change_rules(head, NEW, {YEARS: "2"})
    rules.confirm_rules(head, NEW, "Ann")
    put(head, NEW, text_of(head, NEW).replace('value = "2"', 'value = "3"'))
    kept = rules.rules_named(head, NEW)
    assert kept.rules.awaits_confirmation and kept.since_confirmed == {YEARS: ("2", "3")}
    put(head, NEW, text_of(head, NEW).replace('value = "3"', 'value = "0"'))
    assert NEW not in head.rulebooks and "class.F1.years" in str(head.rulebooks.faults[0])
    with pytest.raises(InputError, match="years"):
        rules.confirm_rules(head, NEW, "Ann")


def test_a_later_release_ends_the_confirmation_and_keeps_the_labs_values(head, monkeypatch):
    rules.change_rules(head, NEW, {YEARS: "2"})
    rules.confirm_rules(head, NEW, "Ann")
    later = parse_rules(NEW, RULES[NEW].text.replace("polarisation_ut = 25\n", "polarisation_ut = 20\n"))
    monkeypatch.setattr(rule_files, "built_in_rules", lambda name: later)
    kept = load_rules(head.store.root).kept(NEW)
    assert kept.rules.awaits_confirmation and kept.rules.classes["F1"].years == 2
    assert kept.since_confirmed == {Place("polarisation_ut", "F1"): ("25", "20")}


def test_a_copy_is_no_way_around_confirming(head):
    assert rules.copy_rules(head, NEW, "first").rules.awaits_confirmation
    rules.confirm_rules(head, "first", "Ann")
    assert rules.copy_rules(head, "first", "second").rules.awaits_confirmation
    assert head.rulebooks[NEW].awaits_confirmation and not head.rulebooks["first"].awaits_confirmation
    assert not rules.copy_rules(head, "oiml-r111", "third").rules.awaits_confirmation


@pytest.mark.parametrize("name", ["JJG99_2022", "broken", "../out", ".hidden", "a b", "12", ""])
def test_a_copy_takes_no_name_that_is_in_use_or_unfit(head, name):
    put(head, "broken", "title =")
    with pytest.raises(InputError):
        rules.copy_rules(head, NEW, name)
    assert [path.name for path in head.store.root.rglob("*.toml")] == ["broken.toml"]


@pytest.mark.parametrize("name", rule_files.READ_ONLY)
def test_released_rules_cannot_change_under_their_name(head, name):
    with pytest.raises(InputError, match="copy them"):
        rules.change_rules(head, name, {YEARS: "3"})
    assert rules.confirm_rules(head, name, "Ann").rules.classes == RULES[name].classes
    put(head, name, OF_THE_FIRST_RELEASE)
    with pytest.raises(InputError, match="rename it"):
        rules.confirm_rules(head, name, "Ann")
    assert head.rulebooks[name] == RULES[name] and text_of(head, name) == OF_THE_FIRST_RELEASE


def test_a_change_to_values_that_were_not_seen_is_refused(head):
    seen = rules.rules_named(head, NEW).digest
    rules.change_rules(Station(head.store.root, "Other"), NEW, {YEARS: "2"})
    with pytest.raises(InputError, match="elsewhere"):
        rules.change_rules(head, NEW, {YEARS: "3"}, seen=seen)
    with pytest.raises(InputError, match="elsewhere"):
        rules.confirm_rules(head, NEW, "Ann", seen=seen)


def test_a_labs_own_file_of_the_new_name_goes_on_governing(lab, head, capsys):
    put(head, NEW, OF_THE_FIRST_RELEASE)
    job = lab.take_in()
    assert lab.work(job)["results"][0]["mpe_mg"] == 0.9 and lab.issue(job)
    assert main(["rules", "list", "--lang", "en", "--data", str(head.store.root)]) == 0
    assert "Our 2022; the lab's file, not the built-in set" in capsys.readouterr().out
    changed = rules.change_rules(head, NEW, {Place("soak_h", "F1"): "2"}).rules
    assert changed.classes["F1"].guard_band and changed.is_calibration and not changed.awaits_confirmation
    assert (head.store.root / "rules" / f"{NEW}.as-written").read_text("utf-8") == OF_THE_FIRST_RELEASE


def test_the_faults_of_an_old_file_are_mended_one_at_a_time(head):
    put(head, "old", OF_THE_FIRST_RELEASE.replace("0.16, 0.9", "0, -1"))
    rules.change_rules(head, "old", {Place("tolerance_mg", "F1", "100 g"): "0.5"})
    with pytest.raises(InputError, match="100 g, E2"):
        rules.confirm_rules(head, "old", "Ann")
    rules.change_rules(head, "old", {Place("tolerance_mg", "E2", "100 g"): "0.16"})
    assert rules.confirm_rules(head, "old", "Ann").rules.confirmation and "known_faults" not in text_of(head, "old")


@pytest.mark.parametrize("whole_station", [True, False])
def test_changes_and_confirmations_come_back_from_a_backup(lab, head, tmp_path, whole_station):
    job, other = lab.take_in(), Station(tmp_path / "other", "Head")
    rules.change_rules(head, NEW, {YEARS: "2"})
    kept = rules.confirm_rules(head, NEW, "Ann")
    assert other.rulebooks[NEW].awaits_confirmation
    restore(other, write_backup(head, tmp_path / "backup.zip", "" if whole_station else job).path)
    assert rules.rules_named(other, NEW) == kept


def test_a_file_with_a_longer_history_goes_on_from_the_other(head):
    texts = []
    for years in "23":
        rules.change_rules(head, NEW, {YEARS: years})
        texts.append(text_of(head, NEW).encode())
    earlier, later = texts
    assert rule_files.goes_on_from(later, earlier) and not rule_files.goes_on_from(earlier, later)
    assert not rule_files.goes_on_from(later, earlier.replace(b"Head", b"Other"))
    assert not rule_files.goes_on_from(later, OF_THE_FIRST_RELEASE.encode())


def test_a_restore_brings_older_rules_up_to_date_and_leaves_newer_ones(head, tmp_path):
    other = Station(tmp_path / "other", "Head")
    rules.change_rules(head, NEW, {YEARS: "2"})
    earlier = write_backup(head, tmp_path / "earlier.zip").path
    rules.confirm_rules(head, NEW, "Ann")
    for backup in (earlier, write_backup(head, tmp_path / "later.zip").path, earlier):
        assert not restore(other, backup).conflicts
    assert other.rulebooks[NEW].confirmation.by == "Ann"


def test_the_usual_rules_start_each_job(lab, head):
    rules.make_usual(head, NEW)
    assert lab.station.result(lab.take_in(rules=None))["rules"] == NEW


def test_the_commands_give_every_value_with_its_standing(head, tmp_path, capsys):
    data = ["--data", str(head.store.root), "--lang", "en"]
    rules.change_rules(head, NEW, {YEARS: "2"})
    assert main(["rules", "list", "--json", *data]) == 0
    assert [each["awaits_confirmation"] for each in json.loads(capsys.readouterr().out)] == [False, False, True]
    assert main(["rules", "show", NEW, "--json", "--pdf", str(tmp_path / "rules.pdf"), *data]) == 0
    values = json.loads(capsys.readouterr().out)["values"]
    assert {"setting": "years", "class": "F1", "item": None, "value": "2", "standing": "own", "note": None} in values
    assert all(each["standing"] for each in values)
    printed = " ".join(pdf_pages(tmp_path / "rules.pdf"))
    assert all(words in printed for words in ("NOT CONFIRMED", "2500000", "the lab's own", "Confirmed by"))
    assert main(["rules", "show", "jjg99-1990", *data]) == 0 and "1500000" in capsys.readouterr().out
    assert main(["rules", "show", "none", *data]) == 2


def under_house_rules(tmp_path, changes, error=0.0):
    """A job of one F1 weight, whose true correction is that share of its tolerance."""
    lab = VirtualLab(tmp_path / "lab", replace(ONE_WEIGHT, job=ONE_WEIGHT.job | {"rules": "house"}))
    head = Station(tmp_path / "lab", "Head")
    rules.copy_rules(head, NEW, "house", "House rules")
    rules.change_rules(head, "house", changes)
    lab.station.confirm_rules("house", by="Head")
    job = lab.take_in({"100 g": error})
    return lab, job, lab.work(job), head


@pytest.mark.parametrize(("share", "verdict"), [("1", "pass"), ("0.25", "fail")])
def test_house_limits_decide_the_verdict(tmp_path, share, verdict):
    _, _, result, _ = under_house_rules(tmp_path, {Place("later_high", "F1"): share}, error=0.5)
    assert result["verdict"] == verdict


def test_house_conditions_stand_in_the_way(tmp_path):
    lab, job, _, _ = under_house_rules(tmp_path, {Place("humidity_high_percent", "F1"): "45"})  # the room has 50 %
    assert lab.obstacles(job) == {"humidity"}


@pytest.mark.parametrize(("twice", "sheets", "people"), [("false", 1, 1), ("true", 2, 2)])
def test_house_repeats_are_planned(tmp_path, twice, sheets, people):
    changes = {Place("weigh_twice", "F1"): twice, Place("two_people", "F1"): "true"}
    lab, job, result, head = under_house_rules(tmp_path, changes)
    assert (result["verdict"], lab.sheets_weighed) == ("pass", sheets)
    assert len({name for sheet in head.sheets_of(job).values() for name in sheet.ws.readers}) == people


def test_a_house_period_sets_the_due_date(tmp_path):
    _, _, result, _ = under_house_rules(tmp_path, {YEARS: "3"})
    assert (date.fromisoformat(result["valid_until"]) - date.today()).days in (3 * 365 - 1, 3 * 365)


@pytest.mark.parametrize(("kind", "title"), [("verification", "检定证书"), ("calibration", "校准证书")])
def test_house_rules_choose_the_document(tmp_path, kind, title):
    changes = {Place("document"): kind} | {Place("plain_columns", name): "" for name in RULES[NEW].classes}
    lab, job, _, head = under_house_rules(tmp_path, changes)
    lab.issue(job, language="zh")
    cover = "".join(pdf_pages(pdf_of(certificate_of(head, job)))[0].split())
    assert title in cover and "Houserules" in cover
