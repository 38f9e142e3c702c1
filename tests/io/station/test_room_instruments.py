"""The register of room instruments: their corrections, their u, and their place on the documents."""

import math

import pytest

from masslab.calc import InputError, air_density_cipm2007
from masslab.io.station.due import falling_due
from masslab.io.station.station import Station
from masslab.tui.cli import main
from support import case, checks_of, compute, pdf_pages
from support.control import BAROMETER, THERMOMETER
from support.virtual_lab import Setup, VirtualLab, day


@pytest.fixture
def lab(tmp_path):
    return VirtualLab(tmp_path / "data", Setup(weights="100 g", job={"method": "cycles"}))


def weighed(lab, *entries, **intake):
    for entry in entries:
        lab.station.add(entry)
    job = lab.take_in(**intake)
    return job, lab.weigh_next(job)["id"]


def test_typed_values_get_their_corrections_and_stay_as_typed(lab):
    _, sheet = weighed(lab, THERMOMETER, BAROMETER)
    result, values = lab.station.result(sheet), lab.station.evaluation(sheet).ws.values
    # By hand: half-way between +0.2 and −0.6 K; a fifth of the way from 1 to 2 hPa; the only point.
    assert result["corrected_temperatures_c"] == pytest.approx([19.8] * 2)
    assert result["corrected_pressures_pa"] == pytest.approx([100_320] * 2)
    assert result["corrected_humidities_percent"] == [47, 47]
    assert result["air_density_mg_cm3"] == pytest.approx(air_density_cipm2007(19.8, 100_320, 47), abs=3e-4)
    assert [values[f"air.{name}.0"] for name in ("temperature", "pressure")] == ["20.0 °C", "1002.0 hPa"]


def test_their_u_takes_the_place_of_the_labs_setting(lab):
    hygrometer = THERMOMETER["humidity"] | {"resolution": "1 %", "drift": "1.5 %"}
    _, sheet = weighed(lab, THERMOMETER | {"humidity": hygrometer, "k": 2}, BAROMETER)
    u_rh, fine = math.sqrt(1 + 1 / 12 + 2.25 / 3), {"air.formula": "cipm-2007"}
    evaluation = lab.station.evaluation(sheet).with_values(fine).to_json()
    relative = math.hypot(2.2e-5, 3.4e-3 * 0.05, 1e-5 * 10, 1e-4 * u_rh)
    assert evaluation["u_air_density_mg_cm3"] / evaluation["air_density_mg_cm3"] == pytest.approx(relative, rel=1e-6)


def test_a_registered_barometer_is_not_corrected_again_by_the_labs_settings(lab):
    air = {"barometer_correction": "5 hPa", "mercury_barometer": True, "gravity_m_s2": 9.79}
    lab.station.add({"procedure": "lab", "air": air})
    _, sheet = weighed(lab, BAROMETER)
    assert lab.station.result(sheet)["corrected_pressures_pa"] == pytest.approx([100_320] * 2)


def test_a_mercury_barometer_is_reduced_to_0_degrees_and_standard_gravity(lab):
    _, sheet = weighed(lab, BAROMETER | {"kind": "mercury-barometer", "gravity_m_s2": "9.7968434"})
    # By hand: 1003.2 hPa, less 1.634e-4 × 20/1.003636 of it, and then less a thousandth.
    assert lab.station.result(sheet)["corrected_pressures_pa"][0] == pytest.approx(100_320 * 0.9967438 * 0.999, abs=0.1)


def test_they_are_listed_with_the_standards_and_named_in_the_raw_record(lab, tmp_path):
    job, _ = weighed(lab, THERMOMETER, BAROMETER)
    (number,) = lab.issue(job)
    text = "".join(pdf_pages(next((tmp_path / "data" / "printed").glob(f"{number}*.pdf"))))
    assert all(words in text for words in ("TH-1 77", "TH-C1", "Barometer P-1", "P-C1", "19.8 °C"))
    assert main(["show", job, "--document", "records", "--pdf", str(tmp_path / "raw.pdf")]) == 0
    raw = "".join(pdf_pages(tmp_path / "raw.pdf"))
    assert all(words in raw for words in ("TH-1, P-1", "20.0", "19.8", "1003.2", "keypad"))
    assert main(["verify"]) == 0


def test_an_expired_one_needs_a_deviation_and_falls_due(lab, tmp_path):
    job, _ = weighed(lab, THERMOMETER | {"due": day(-1)})
    assert lab.obstacles(job) == {"instrument-valid"}
    assert ("TH-1", -1) in [(each.name, each.days_left) for each in falling_due(Station(tmp_path / "data"))]


@pytest.mark.parametrize(
    ("other", "taken"),
    [
        ({"temperature": {"U": "0.02 K"}}, "TH-2"),
        ({"temperature": {"U": "0.02 K"}, "due": day(-1)}, "TH-1"),
        ({"temperature": {"U": "0.02 K"}, "log_only": True}, "TH-1"),
        ({"temperature": {"U": "0.02 K"}, "place": "Cellar"}, "TH-1"),
        ({"temperature": {"U": "0.5 K"}}, "TH-1"),
    ],
)
def test_a_sheet_takes_the_best_valid_instrument_of_its_room(lab, other, taken):
    _, sheet = weighed(lab, THERMOMETER, THERMOMETER | {"name": "TH-2"} | other, place="Room 1")
    assert lab.station.evaluation(sheet).ws.text("air.thermometer.name") == taken


def test_another_instrument_brings_its_own_corrections_and_an_unknown_one_none(lab):
    plain = THERMOMETER | {"name": "TH-2", "temperature": {"U": "1 K", "point": [{"at": "20 °C", "correction": "1 K"}]}}
    _, sheet = weighed(lab, THERMOMETER, plain)
    lab.station.enter(sheet, {"air.thermometer.name": "TH-2"})
    assert lab.station.result(sheet)["corrected_temperatures_c"] == [21, 21]
    lab.station.enter(sheet, {"air.thermometer.name": "borrowed"})
    assert "corrected_temperatures_c" not in lab.station.result(sheet)


def test_a_later_certificate_changes_no_sheet_and_no_room_is_carried_to_another_instrument(tmp_path):
    lab = VirtualLab(tmp_path / "data", Setup(job={"method": "cycles"}))
    job, sheet = weighed(lab, THERMOMETER)
    before = lab.station.result(sheet)
    lab.station.add(THERMOMETER | {"name": "TH-2", "temperature": {"U": "0.01 K"}})
    assert "air.temperature.0" in [box["key"] for box in lab.station.next_sheet(job)["missing"]]
    assert lab.station.result(sheet) == before


def room(**air):
    values = {"formula": "cipm-2007", "temperature": "20 °C", "pressure": "1000 hPa", "humidity": "50 %"}
    return {"procedure": "air-density", "air": values | air}


def test_a_worksheet_states_plain_corrections():
    corrected = room(temperature_correction="0.5 K", pressure_correction="-3 hPa", humidity_correction="2 %")
    assert compute(corrected)["air_density_mg_cm3"] == pytest.approx(air_density_cipm2007(20.5, 99_700, 52))


@pytest.mark.parametrize(
    "air",
    [
        {"pressure_correction": "1 hPa", "barometer_correction": "1 hPa"},
        {"temperature_correction": "1 K", "thermometer": {"corrections": "20 °C: 1 K"}},
    ],
)
def test_no_value_is_corrected_twice(air):
    with pytest.raises(InputError, match="corrected twice"):
        compute(room(**air))


def test_a_value_far_from_the_certificates_points_is_doubted():
    result = compute(room(thermometer={"corrections": "5 °C: 0.3 K; 10 °C: 0.1 K"}))
    assert result["corrected_temperatures_c"] == [20.1] and "far outside" in result["warnings"][0]


def test_a_psychrometer_takes_neither_the_hygrometers_correction_nor_its_u():
    air = room(hygrometer={"name": "H", "U": "0.1 %", "corrections": "50 %: 9 %"}, u_humidity="5 %", wet_bulb="14 °C")
    air["air"] |= {"u_temperature": "0 K", "u_pressure": "0 Pa", "humidity": ""}
    result = compute(air)
    assert "corrected_humidities_percent" not in result
    assert result["u_air_density_mg_cm3"] / result["air_density_mg_cm3"] == pytest.approx(5e-4, rel=0.01)


def test_a_comparators_room_is_corrected_too():
    air = {"temperature": ["22.8 °C", "22.9 °C"], "thermometer": {"name": "T", "corrections": "23 °C: 0.5 K"}}
    assert checks_of(compute(case("comparator-abba", air=air)))["temperature"] is False


def test_a_mistyped_due_date_that_is_put_right_reaches_the_sheets(lab):
    entry = lab.station.add(THERMOMETER | {"due": day(-1)})
    lab.work(job := lab.take_in())
    assert lab.obstacles(job) == {"instrument-valid"}
    lab.station.enter(entry, {"due": day(100)})
    assert lab.issue(job)
