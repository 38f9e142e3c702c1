"""Whole jobs through `open_station`, and the rules that a script cannot get round."""

import contextlib
import tomllib

import pytest

from masslab.calc import InputError
from masslab.io import open_station
from masslab.io.files.worksheet_files import worksheet_toml
from masslab.io.station.station import Station
from masslab.tui.cli import main
from support import case
from support.stations import snapshot
from support.virtual_lab import PEOPLE, Setup, VirtualLab

TWO_PEOPLE = Setup(job={"use": "standard"}, weights="100 g")


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "data"


@pytest.fixture
def lab(folder):
    return VirtualLab(folder)


@contextlib.contextmanager
def refused(folder, cause, key=None):
    """It must also leave every file as it was."""
    before = snapshot(Station(folder))
    with pytest.raises(InputError, match=cause) as refusal:
        yield
    assert key in (None, refusal.value.key)
    assert snapshot(Station(folder)) == before


COMBINED = {"class": "E2", "method": "double-substitution", "scheme": "combination"}
FINE = {"standards": {"class": "E1"}, "sigma_mg": 0.0005, "d_mg": 0.0001}
JOBS = {
    "table 6": Setup(),
    "table 8": Setup(job={"method": "continuous-substitution"}),
    "table 4 on a beam": Setup(job={"method": "double-substitution"}, mechanical=True),
    "table 5": Setup(job={"method": "double-transposition"}, mechanical=True),
    "table 7": Setup(job={"method": "single-transposition"}, mechanical=True),
    "ABBA": Setup(job={"rules": "oiml-r111"}),
    "ABA": Setup(job={"rules": "oiml-r111", "cycle": "ABA"}),
    "two verifiers": TWO_PEOPLE,
    "downward combination": Setup(job=COMBINED, weights="500 g to 100 g, 5-2-2-1", **FINE),
    "measured volumes": Setup(job={"class": "E2", "verification": "initial"}, density_stated=False, **FINE),
}


@pytest.mark.parametrize("name", JOBS)
def test_the_loads_that_a_script_is_told_give_the_true_masses(name, folder):
    lab = VirtualLab(folder, JOBS[name], seed=3)
    job = lab.take_in()
    result = lab.work(job)
    assert (result["verdict"], lab.obstacles(job)) == ("pass", {"soak"} if name == "measured volumes" else set())
    for weight in result["results"]:
        truth_mg = lab.truth_mg(job, weight["id"], result["basis"])
        assert weight["correction_mg"] == pytest.approx(truth_mg, abs=2 * weight["U_mg"])
        assert weight["U_mg"] < weight["mpe_mg"] / 3


def test_a_job_is_issued_printed_and_verifies(lab, folder, capsys):
    job = lab.take_in({"100 g": 1.5})
    assert lab.work(job)["verdict"] == "fail"
    (number,) = lab.issue(job)
    assert number.endswith("-0001") and (folder / "printed" / f"{number}.pdf").exists()
    assert main(["verify"]) == 0 and f"{number}: verified" in capsys.readouterr().out
    with refused(folder, "revision needs a reason", "reason"):
        lab.issue(job)
    assert lab.issue(job, reason="made up") == [f"{number}-R1"]


def test_a_job_gets_the_labs_settings_its_range_and_the_usual_answers(lab, folder):
    job = lab.station.add(lab.intake("R1", test=None, range="50 g to 10 g", arrived=None, inspection=None))
    ws = Station(folder).evaluate(job).ws
    assert [each["id"] for each in lab.station.result(job)["results"]] == ["50 g", "20 g", "20 g*", "10 g"]
    assert [ws.text(key) for key in ("air.u_temperature", "method", "use")] == [
        "0.1 K",
        "single-substitution",
        "working",
    ]
    assert "inspection.surface" not in ws and "arrived" not in ws
    assert lab.station.next_sheet(job) is None and "missing" in lab.obstacles(job)


def test_a_list_that_is_shorter_than_its_range_is_completed(lab):
    tests = [{"id": "A7", "nominal": "20 g"}, {"id": "10 g"}]  # the second was taken out
    job = lab.station.add(lab.intake("R1", test=tests, range="50 g to 10 g"))
    assert [each["id"] for each in lab.station.result(job)["results"]] == ["50 g", "A7", "20 g*"]


def test_an_export_can_be_added_again_but_not_its_signatures(lab, folder):
    job = lab.take_in(arrived="2999-01-01 08:00")
    lab.work(job)
    lab.station.deviate(job, "soak", by="Tester D", reason="made up")
    lab.issue(job)
    exported = tomllib.loads(worksheet_toml(Station(folder).evaluate(job).ws))
    copy = Station(folder).evaluate(lab.station.add(exported)).ws
    assert {"issued", "reviewer", "deviation"} <= exported.keys()
    assert not any(key.startswith(("issued", "reviewer", "deviation")) for key in copy.values)
    assert copy.text("test.2.id") == "100 g"


def test_a_returning_set_brings_its_last_corrections(lab, folder):
    first = lab.take_in()
    found = lab.work(first)["results"][0]["correction_mg"]
    (number,) = lab.issue(first)
    ws = Station(folder).evaluate(lab.station.add(lab.intake("S1"))).ws
    assert ws.text("previous_certificate") == number
    assert float(ws.number("test.0.previous")) == pytest.approx(found, abs=1e-6)


def test_a_job_that_the_equipment_cannot_support_is_stored_and_says_why(folder):
    lab = VirtualLab(folder, Setup(weights="5 kg", balance={"max": "2 kg"}, standards_range="100 g"))
    job = lab.take_in()
    assert lab.station.next_sheet(job) is None
    assert {"no-balance", "no-standard"} <= lab.obstacles(job)
    with refused(folder, "No balance.*\n.*No standard of 5 kg"):
        lab.issue(job)


def test_asking_again_gives_the_same_sheet_with_what_is_left(lab):
    job = lab.take_in()
    sheet = lab.station.next_sheet(job)
    assert lab.station.next_sheet(job) == sheet
    assert [box["key"] for box in sheet["missing"]] == ["air.temperature.0", "air.pressure.0", "air.humidity.0"]
    assert [reading["load"] for reading in sheet["readings"]] == [
        [{"set": name, "id": "200 g"}] for name in ("REF", "S1")
    ]
    lab.station.enter(sheet["id"], {"readings.0": "200.0001 g"})
    assert [reading["key"] for reading in lab.station.next_sheet(job)["readings"]] == ["readings.1.l.0"]


def test_fresh_room_values_are_carried_to_the_next_sheet(lab):
    job = lab.take_in()
    lab.weigh_next(job)
    sheet = lab.station.next_sheet(job)
    assert sheet["missing"] == []
    lab.station.enter(sheet["id"], {key: text for key, text in lab.values_for(sheet).items() if "air." not in key})
    assert lab.station.result(sheet["id"])["air_density_mg_cm3"] == pytest.approx(lab.true_air, abs=0.002)


@pytest.mark.parametrize(
    ("key", "text", "cause"),
    [
        ("readings.1.l.0", "20o.1", "not a unit"),
        ("readings.1.l.0", ["200"], "neither text nor a number"),
        ("air.temperature.0", "200 °C", "outside the possible range"),
        ("air.temprature.0", "20", "did you mean"),
        ("readings.*.l.0", "1", "unknown key"),
        ("readings.01.l.0", "1", "unknown key"),
        ("readings.99999.l.0", "1", "unknown key"),
        ("readings.7.l.0", "1", "no box"),
        ("test.1.nominal", "1 g", "no box"),
        ("class", "M1", "comes from the job"),
        ("test.0.density", "8 g/cm3", "comes from the job"),
        ("operator", "Tester B", "program keeps"),
        ("date", "2020-01-01", "program keeps"),
        ("simulated", "", "program keeps"),
        ("job", "", "program keeps"),
    ],
)
def test_one_bad_value_stores_none_of_them(key, text, cause, lab, folder):
    sheet = lab.station.next_sheet(lab.take_in())
    with refused(folder, cause):
        lab.station.enter(sheet["id"], {"readings.0.l.0": "200000.1", key: text})


@pytest.mark.parametrize("key", ["issued", "reviewer", "deviation.0.by"])
def test_signatures_cannot_be_entered(key, lab, folder):
    job = lab.take_in()
    with refused(folder, "program keeps", key):
        lab.station.enter(job, {key: "x"})


def test_a_contradiction_is_refused_unless_it_comes_with_a_reading(lab, folder):
    with refused(folder, "has no class", "class"):
        lab.station.add(lab.intake("X") | {"class": "M1-2"})
    job = lab.take_in()
    with refused(folder, "two weights are marked", "test.1.id"):
        lab.station.enter(job, {"test.1.id": "200 g"})
    record = lab.station.add(case("table6", readings=[[50, 50], [44, 44]]))
    lab.station.enter(record, {"readings.2.l.0": "44", "readings.2.l.1": "44"})
    assert Station(folder).evaluate(record).result.problems


def test_the_kind_of_cycle_is_fixed_by_its_readings_and_a_further_reading_begins_a_cycle(folder):
    lab = VirtualLab(folder, JOBS["ABBA"])
    sheet = lab.weigh_next(lab.take_in())
    with refused(folder, "no box", "cycle"):
        lab.station.enter(sheet["id"], {"cycle": "ABA"})
    lab.station.enter(sheet["id"], {f"readings.{4 + place}": "200000.1" for place in range(4)})
    assert lab.station.result(sheet["id"])["cycles"] == 2


def test_a_correction_keeps_the_old_reading_with_its_reason(lab, folder):
    sheet = lab.weigh_next(lab.take_in())
    lab.station.enter(sheet["id"], {"readings.1.l.0": "200000.123 # misread"})
    ((old, new),) = Station(folder).store.load(sheet["id"]).corrections()
    assert (new.value, new.reason, new.by) == ("200000.123", "misread", PEOPLE[0]) and old.value != new.value


def test_a_change_of_the_intake_reaches_the_sheets(lab):
    job = lab.take_in({"200 g": 1.5})
    assert lab.work(job)["verdict"] == "fail"
    lab.station.enter(job, {"class": "F2"})
    assert lab.station.result(job)["verdict"] == "pass" and lab.station.next_sheet(job) is None


@pytest.mark.parametrize("name", [PEOPLE[0], " tester  a "])
def test_the_second_sheet_needs_a_second_person(name, folder):
    lab = VirtualLab(folder, TWO_PEOPLE)
    job = lab.take_in()
    lab.weigh_next(job)
    lab.station.operator = name
    second = lab.station.next_sheet(job)
    assert second["other_person"]
    with refused(folder, "second person must"):
        lab.station.enter(second["id"], lab.values_for(second))
    lab.station.operator = ""
    with refused(folder, "technician's name", "operator"):
        lab.station.enter(second["id"], lab.values_for(second))


def test_one_verifiers_sheet_stays_closed_to_the_other(folder, tmp_path, capsys):
    lab = VirtualLab(folder, TWO_PEOPLE)
    job = lab.take_in()
    first = lab.weigh_next(job)["id"]
    assert lab.station.result(first)["results"][0]["correction_mg"] is not None
    lab.station.operator = PEOPLE[1]
    assert lab.station.result(job)["results"][0]["corrections_mg"] == []
    with refused(folder, "stay closed"):
        lab.station.result(first)
    with refused(folder, "stay closed"):
        lab.station.enter(first, {"readings.0.l.0": "1"})
    out = str(tmp_path / "out.xlsx")
    for command in (
        ["show", first],
        ["export", first],
        ["show", job, "--document", "records"],
        ["spreadsheet", job, out],
    ):
        assert main([*command, "--operator", PEOPLE[1]]) == 2
        assert "stay closed" in capsys.readouterr().err
    lab.work(job)
    assert lab.station.result(first)["results"]


def test_a_spreadsheet_cannot_fill_the_second_sheet_for_the_first_verifier(folder, tmp_path, capsys):
    lab = VirtualLab(folder, TWO_PEOPLE)
    job = lab.take_in()
    lab.weigh_next(job)
    second = lab.station.next_sheet(job)["id"]
    (tmp_path / "r.csv").write_text("Reading\n100000.01\n100000.02\n")
    command = ["import", "readings", str(tmp_path / "r.csv"), "--into", second, "--operator"]
    assert main([*command, PEOPLE[0]]) == 2 and "second person must" in capsys.readouterr().err
    assert main([*command, PEOPLE[1]]) == 0
    assert Station(folder).evaluate(second).ws.readers == [PEOPLE[1]]


def test_the_review_cannot_be_skipped(lab, folder):
    job = lab.take_in(arrived="2999-01-01 08:00")
    with refused(folder, "Still to do: 200 g"):
        lab.issue(job)
    assert lab.work(job)["verdict"] == "pass" and lab.obstacles(job) == {"soak"}
    with refused(folder, r"\[soak\] not met"):
        lab.issue(job)
    with refused(folder, "not a failed condition", "check"):
        lab.station.deviate(job, "tolerance", by="Tester D", reason="made up")
    with refused(folder, "missing", "reason"):
        lab.station.deviate(job, "soak", by="Tester D", reason=" ")
    lab.station.deviate(job, "soak", by="Tester D", reason="made up")
    for reviewer in (PEOPLE[0], "TESTER A", "", " "):
        with refused(folder, "second person", "reviewer"):
            lab.issue(job, reviewer=reviewer)
    with refused(folder, "not one of", "language"):
        lab.issue(job, language="fr")
    assert len(lab.issue(job)) == 1


def test_a_record_that_is_open_on_a_screen_is_refused_and_no_lock_outlives_a_call(lab, folder):
    job = lab.take_in()
    sheet = lab.station.next_sheet(job)
    with contextlib.closing(Station(folder, "Tester T").open(sheet["id"])) as draft:
        assert draft.holder is None
        with refused(folder, "Tester T has this record open", "id"):
            lab.station.enter(sheet["id"], lab.values_for(sheet))
    with contextlib.closing(Station(folder, "Tester T").open(job)) as board:
        assert board.holder is None
        lab.work(job)  # as a second terminal may
        with refused(folder, "Tester T has this record open", "id"):
            lab.issue(job)


@pytest.mark.parametrize("record_id", ["", "nonsense", "J20260101-abcdef", "J20260101-abcdef.w0-1a", "../x", None])
def test_a_wrong_id_is_bad_input(record_id, lab, folder):
    station = lab.station
    for call in (station.result, station.next_sheet, lab.issue, lambda each: station.enter(each, {"note": "x"})):
        with refused(folder, "there is no record", "id"):
            call(record_id)


def test_only_a_job_has_sheets_and_a_register_is_not_issued(lab, folder):
    with refused(folder, "only a job has sheets"):
        lab.station.next_sheet(lab.balance_id)
    with refused(folder, "only a job or a comparator"):
        lab.issue(lab.balance_id)
    assert "obstacles" not in lab.station.result(lab.balance_id)


def test_the_folder_is_made_and_the_lab_stays_one_entry(tmp_path):
    station = open_station(tmp_path / "new" / "data")
    assert (tmp_path / "new" / "data").is_dir()
    first = station.add({"procedure": "lab", "name": "Made-up Institute"})
    assert station.add({"procedure": "lab", "phone": "0"}) == first
    assert Station(tmp_path / "new" / "data").lab() == {"name": "Made-up Institute", "phone": "0"}


def test_a_comparator_calibration_is_added_and_issued(lab):
    record = lab.station.add(
        case("comparator-abba", customer="Made-up Foods", standard=[{"set": "REF", "class": "E1"}])
    )
    for obstacle in lab.station.result(record)["obstacles"]:
        lab.station.deviate(record, obstacle["name"], by="Tester D", reason="made up")
    assert len(lab.issue(record)) == 1
