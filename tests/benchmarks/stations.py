"""Made-up stations to measure on."""

import os
import time
from dataclasses import replace
from unittest import mock

from masslab.calc.forms.record import Summary
from masslab.calc.rules.sets import set_members
from masslab.io.files.worksheet_files import read_worksheet
from masslab.io.station.station import Station
from masslab.io.store.record_files import write_record
from support import CASES, RULES
from support.lab import Lab
from support.physics import Body
from support.technician import Technician

SET_OF_25 = {mark: Body.conventional(float(mg), 0.001) for mark, mg in set_members("1 kg to 1 mg, 5-2-2-1")}


def archive(scratch, count):
    """A station with this many table 4 records, spread over ten years. Made once."""
    station = Station(scratch / str(count), "Tester A")
    if not station.store.root.exists():
        model = station.blank("double-substitution", read_worksheet(CASES / "table4.toml", RULES).ws.values, "file")
        with mock.patch("os.fsync"):
            for n in range(count):
                year, month = divmod(120 * n // count, 12)
                summary = Summary(f"50 g No.{n}", f"Made-up customer {n % 300}", "done")
                record = replace(model, id=f"R{2015 + year}{month + 1:02}01-{n}", summary=summary)
                station.store.path_of(record.id).parent.mkdir(parents=True, exist_ok=True)
                write_record(station.store.path_of(record.id), record, 0)
        time.sleep(2.1)  # as in a real archive, the folders did not change a moment ago
        station.store.index.refresh()
        os.sync()
    return station


def job_of_25(folder, **changes):
    user = Technician(folder)
    lab = Lab(user)
    return lab, lab.job(SET_OF_25, **changes)
