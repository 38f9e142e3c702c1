"""A job in a lab whose register names a mercury barometer."""

import pytest

from masslab.io.station.station import Station
from support.virtual_lab import Setup, VirtualLab


def test_every_sheet_of_a_job_corrects_the_pressure_once(tmp_path):
    lab = VirtualLab(tmp_path, Setup(weights="100 g to 50 g, 5-2-2-1"))
    lab.station.enter(lab.lab_id, {"air.mercury_barometer": "yes", "air.latitude_deg": "45", "air.height_m": "0"})
    job = lab.take_in()
    lab.work(job)
    sheets = Station(tmp_path).sheets_of(job).values()
    assert len(sheets) == 2 and not lab.obstacles(job)
    for sheet in sheets:  # by hand, 1002 hPa less 3.263 hPa for 20 °C and 0.046 hPa for gravity
        assert sheet.ws.text("air.pressure.0") == "1002.0 hPa"
        assert sheet.to_json()["corrected_pressures_pa"] == pytest.approx([99_869.1] * 2, abs=0.1)
