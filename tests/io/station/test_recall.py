"""Which certificates rest on what, and what a standard's new value would do to them."""

import csv
import json
import shutil

import pytest

from masslab.calc import InputError
from masslab.io.station.station import Station
from masslab.tui.cli import main
from support import ROOT
from support.control import THERMOMETER
from support.stations import change, snapshot
from support.virtual_lab import Setup, VirtualLab, day

FINE = {"sigma_mg": 0.002, "job": {"method": "cycles"}}


@pytest.fixture
def lab(tmp_path):
    return VirtualLab(tmp_path / "data", Setup(**FINE))


def issued(lab, errors=None, **changes):
    lab.work(job := lab.take_in(errors, **changes))
    return lab.issue(job)[0]


def numbers(lab, *names):
    return sorted(use["number"] for use in lab.station.uses(*names))


def weight_key(lab, mark):
    values = lab.station.evaluation(lab.set_id).ws.values
    return next(key.removesuffix(".id") for key, text in values.items() if key.endswith(".id") and text == mark)


def recalibrate(lab, tmp_path, mark, by_mg, **more):
    key, ws = f"{weight_key(lab, mark)}.correction", lab.station.evaluation(lab.set_id).ws
    values = {key: f"{float(ws.number(key)) + by_mg:.9f} mg", "certificate": "N-2", "calibrated": day(0)}
    change(Station(tmp_path / "data"), lab.set_id, values | more)


def test_a_set_a_weight_a_balance_and_an_instrument_each_have_their_own(lab):
    whole = issued(lab)
    lab.station.add(THERMOMETER)
    lab.station.add(lab._balance() | {"name": "B2"})
    lab.add_standards({"name": "IDLE", "due": day(-1)})
    small = issued(lab, test=[{"id": "100 g", "nominal": "100 g"}], balance={"name": "B2"}, customer="Other")
    lab.work(lab.take_in())
    assert numbers(lab, "REF") == numbers(lab, "ref", "100g") == [whole, small]
    assert numbers(lab, "REF", "200 g*") == numbers(lab, "REF 200 g") == numbers(lab, "B1") == [whole]
    assert numbers(lab, "TH-1") == numbers(lab, "B2") == [small]
    assert numbers(lab, "IDLE") == numbers(lab, "REF", "1 kg") == []
    assert [use["customer"] for use in lab.station.uses("REF")] == ["Other", "Made-up Foods"]


@pytest.mark.parametrize("names", [["REFF"], ["REF", "300 g"]])
def test_a_mistyped_name_is_refused_rather_than_found_unused(lab, names):
    issued(lab)
    with pytest.raises(InputError, match="is not one of"):
        lab.station.uses(*names)


def test_renaming_retiring_and_voiding_hide_nothing(lab, tmp_path):
    number = issued(lab)
    lab.station.void(number, "made up")
    for entry in (lab.set_id, lab.balance_id):
        change(Station(tmp_path / "data"), entry, {"name": f"new {entry}", "retired": "true"})
        assert [(use["number"], use["state"]) for use in lab.station.uses(f"new {entry}")] == [(number, "voided")]


def test_a_certificate_whose_standard_was_certified_here_rests_on_what_that_one_does(lab):
    first = issued(lab)
    lab.add_standards({"name": "WORK", "certificate": first})
    second = issued(lab, standard_set="WORK")
    assert {use["number"]: use["through"] for use in lab.station.uses("REF")} == {first: None, second: first}


def test_an_unreadable_certificate_is_named(lab, tmp_path, capsys):
    number = issued(lab)
    next((tmp_path / "data" / "certificates").rglob("*.json")).write_text("{")
    assert main(["uses", "REF", "--json"]) == 1 and number in capsys.readouterr().err


def test_the_list_is_exported(lab, tmp_path):
    number = issued(lab, customer="=示例")
    assert main(["uses", "REF", "--out", str(tmp_path / "out.csv")]) == 0
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert (row["Certificate"], row["Customer"], row["Date of issue"]) == (number, "'=示例", day(0))


def test_a_release_1_certificate_is_found(tmp_path, capsys):
    assert main(["restore", str(ROOT / "tests" / "stores" / "certificates-1.0.0.zip")]) == 0
    (name,) = Station(tmp_path / "data").names("standard-set")
    capsys.readouterr()
    assert main(["uses", name, "--json"]) == 0
    assert {"T2026-0001", "T2026-0002", "T2026-0003"} <= {use["number"] for use in json.loads(capsys.readouterr().out)}
    assert main(["uses", name, "--changed", "--json"]) == 0 and json.loads(capsys.readouterr().out) == []


# An F1 100 g may be 0.5 mg off, and gets a U of about 0.04 mg here.
@pytest.mark.parametrize(
    ("share", "by_mg", "beyond_U", "verdict"),
    [(0, 0.01, False, "pass"), (0, -0.1, True, "pass"), (0.8, 0.2, True, "fail"), (1.3, -0.3, True, "pass")],
)
def test_a_new_value_moves_the_weights_that_were_compared_with_it(lab, tmp_path, share, by_mg, beyond_U, verdict):
    number = issued(lab, {"100 g": share})
    assert lab.station.effects("REF") == []
    recalibrate(lab, tmp_path, "100 g", by_mg)
    before, (effect,) = snapshot(Station(tmp_path / "data")), lab.station.effects("REF")
    (move,) = effect["results"]
    assert (effect["number"], effect["affected"], move["id"]) == (number, beyond_U, "100 g")
    assert (move["shift_mg"], move["beyond_U"], move["new_verdict"]) == (
        pytest.approx(by_mg, rel=1e-3),
        beyond_U,
        verdict,
    )
    assert snapshot(Station(tmp_path / "data")) == before and main(["verify"]) == 0


def test_a_verdict_can_change_by_less_than_U(lab, tmp_path):
    issued(lab, {"100 g": 0.9})
    (use,) = lab.station.uses("REF")
    found_mg = lab.station.result(use["record"])["results"][-1]["correction_mg"]
    recalibrate(lab, tmp_path, "100 g", 0.501 - found_mg)
    (effect,) = lab.station.effects("REF")
    assert effect["affected"] and effect["results"][0]["new_verdict"] == "fail"


def test_a_combination_shares_the_change_out_by_mass(tmp_path):
    lab = VirtualLab(tmp_path / "data", Setup(weights="500 g to 100 g, 5-2-2-1", **FINE))
    issued(lab, scheme="combination")
    recalibrate(lab, tmp_path, "1 kg", 0.5)
    shifts = [move["shift_mg"] for move in lab.station.effects("REF")[0]["results"]]
    assert shifts == pytest.approx([0.25, 0.1, 0.1, 0.05], rel=1e-3)


def test_an_old_certificate_is_held_against_the_value_that_followed_it(lab, tmp_path):
    issued(lab)
    key, ws = weight_key(lab, "100 g"), lab.station.evaluation(lab.set_id).ws
    following = f"{float(ws.number(f'{key}.correction')) + 0.01:.9f} mg"
    past = {"past.0.calibrated": day(1), f"past.0.correction.{key[7:]}": following, "calibrated": day(2)}
    recalibrate(lab, tmp_path, "100 g", 0.3, **past)
    assert lab.station.effects("REF")[0]["results"][0]["shift_mg"] == pytest.approx(0.01, rel=1e-3)


def test_the_value_of_a_weight_that_was_adjusted_says_nothing_of_it_before(lab, tmp_path):
    issued(lab)
    recalibrate(lab, tmp_path, "100 g", 0.3, **{f"{weight_key(lab, '100 g')}.adjusted": day(0)})
    shutil.rmtree(tmp_path / "data" / "cache")
    (effect,) = lab.station.effects("REF")
    assert effect["affected"] and not effect["results"] and "adjusted" in effect["doubts"][0]
