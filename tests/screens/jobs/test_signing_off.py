import time

import pytest

from masslab.io.exchange.backups import write_backup
from masslab.io.exchange.merging import restore
from masslab.io.station.certificates.frozen import frozen_of
from masslab.io.station.certificates.ledger import ledger_of
from masslab.io.station.certificates.verification import find_certificate
from masslab.io.station.station import Station
from masslab.screens.kit.keys import Key
from masslab.screens.navigation import open_record, open_register
from support.issuing import batch_lab, clock_off_by, weighed, without_pages


@pytest.fixture
def lab(tmp_path):
    with without_pages():
        yield batch_lab(tmp_path / "data")


def numbers(user):
    return [each.number[-4:] for each in ledger_of(user.station.store).documents]


def test_only_a_lone_y_issues_and_the_next_job_takes_the_same_names_on_enter(lab, user):
    first, second = weighed(lab, ["2"]), weighed(lab)
    open_record(user.desk, first)
    user.type("i").sees("To be issued", "0001", "0002").type("\r").enter("Tester R", "Tester P")
    user.sees("0001; weights: 1", "0002; weights: 1", "Tester R", "Tester P", "English")
    user.type("\r\r1\r").sees("Not confirmed").type("\ry\ry", burst=True)
    user.front.press(Key("y", time.monotonic()))
    assert numbers(user.settle()) == []
    user.type("2")
    user.front.press(Key("y", time.monotonic() + 1))
    user.settle().sees("Issued as")
    assert numbers(user) == ["0001", "0002"]
    assert frozen_of(find_certificate(user.station, first)).data["language"] == "zh"
    open_record(user.desk, second)
    user.type("i\r\r\ry")
    frozen = frozen_of(find_certificate(user.station, second))
    assert [frozen.worksheet.text(key) for key in ("reviewer", "approver")] == ["Tester R", "Tester P"]
    assert frozen.data["language"] == "en"


def test_a_number_that_was_taken_meanwhile_is_confirmed_again(lab, user):
    first, second = weighed(lab), weighed(lab)
    open_record(user.desk, first)
    user.type("i\r").enter("Tester R", "").sees("0001")
    lab.issue(second)
    user.type("y").sees("Nothing was issued", "0002").type("y")
    assert numbers(user) == ["0001", "0002"]


def test_the_review_offers_what_becomes_of_failed_weights(lab, user):
    open_record(user.desk, job := weighed(lab, ["2"], failures="whole"))
    user.type("i").sees("fail the whole set", "not recorded")
    assert "0002" not in user.text()
    user.type("a2").sees("certify the others", "0002").type("j2").sees("referred for repair")
    assert user.station.store.load(job).values.items() >= {"failures": "apart", "disposal": "repair"}.items()


def test_unconfirmed_rules_let_the_draft_be_read(lab, user):
    open_record(user.desk, weighed(lab, rules="jjg99-2022"))
    user.type("i").sees("is not confirmed", "To be issued").type("\r").sees("This is a draft to read")
    user.type("r").sees("Standard weight sets")
    lab.station.confirm_rules("jjg99-2022", by="Tester R")
    user.type("<escape>").sees("Enter goes on")
    assert numbers(user) == []


def test_a_certificate_is_voided_on_its_screen(lab, user):
    lab.issue(weighed(lab))
    user.type("z\rj").enter("Wrong customer").type("\r").sees("Not confirmed").type("y")
    user.sees("VOID", "Wrong customer", "can be issued anew").type("<escape>").sees("VOID")
    user.type("j").sees("has been voided already")


def test_the_last_number_and_the_clock_are_settled_from_the_review(tmp_path, technician):
    job = weighed(batch_lab(tmp_path / "old"))
    user = technician()
    restore(user.station, write_backup(Station(tmp_path / "old"), tmp_path / "backup.zip").path)
    with clock_off_by(hours=3):
        user.station.remember("person", "Tester R")
    year = user.station.today()[:4]
    open_record(user.desk, job)
    user.type("i").sees("restored from a backup", "The clock says").type("s").enter("nonsense").sees("is no number")
    user.enter(f"V{year}-0007").sees(f"will be V{year}-0008").type("yt").enter("It was fast", "Tester R")
    user.sees(f"V{year}-0008", "Enter goes on")


def test_the_labs_sheet_previews_the_next_number(lab, user):
    lab.issue(weighed(lab))
    year = user.station.today()[:4]
    open_register(user.desk, "lab")
    user.sees(f"Next: V{year}-0002").screen.move_to("certificate_prefix")
    user.enter("青{年}").sees("one serial").enter("青计检字第{年}{0000}号").sees(f"Next: 青计检字第{year}0002号")
