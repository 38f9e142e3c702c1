import subprocess
import sys
from collections import Counter

import pytest
import soak

from masslab.io.station.station import Station
from support.stations import stored_case

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the faults are made with Linux's own calls")


def test_a_short_fault_run_loses_nothing():
    # In a process of its own, because it forks.
    command = [sys.executable, soak.__file__, "--kills", "16", "--drops", "1", "--mishaps", "1", "--seed", "6"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    figures = {line[10:]: int(line[:8]) for line in done.stdout.splitlines()}
    assert figures["kills"] == 16
    assert figures["readings"] > 4
    assert figures["retried after “the disk is full”"] == figures["retried after “the folder is read-only”"] == 1


def test_the_audit_notices_a_lost_reading_and_an_unreadable_file(tmp_path):
    station, figures = Station(tmp_path), Counter()
    record_id = stored_case(station, "table4")
    station.store.path_of(stored_case(station, "table5")).write_text("")
    soak._audit(tmp_path, [(record_id, "readings.0.l.0", "50.1"), (record_id, "readings.0.l.1", "1")], figures)
    assert (figures["lost"], figures["unreadable"]) == (1, 1)
