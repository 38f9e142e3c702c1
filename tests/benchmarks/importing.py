"""Importing readings from a spreadsheet: ten times as many may take about ten times as long."""

import tempfile
import time
from pathlib import Path

from benchmarks.measuring import report
from masslab.io.exchange.imports import preview_blocks, store_import
from masslab.io.exchange.readings import plan_readings
from masslab.io.station.station import Station

USUAL_READINGS = 40
_DRAFT = {
    "cycle": "ABBA",
    "unit": "g",
    "air.density": "1.2 mg/cm3",
    **{f"{side}.0.nominal": "200 g" for side in ("test", "standard")},
    **{f"{side}.0.volume": "25 cm3" for side in ("test", "standard")},
    "standard.0.correction": "0 mg",
}


def _import_ms(station, count):
    """Reading the file, the preview and storing."""
    draft = station.add("cycles", _DRAFT | {"cycles": str(count // 4)})
    draft.close()
    path = station.store.root / "readings.csv"
    rows = (f"{'ABBA'[n % 4]},{200 + (n % 4 in (1, 2)) * 15e-5 + n % 7 * 1e-6:.6f}" for n in range(count))
    path.write_text("\n".join(["Load,Reading (g)", *rows]))
    start = time.process_time()
    planned = plan_readings(station, draft.record, path)
    preview_blocks(planned)
    store_import(station, planned)
    elapsed_ms = 1000 * (time.process_time() - start)
    assert station.evaluate(draft.record.id).ws.count("readings") == count
    return elapsed_ms


def import_growth_ms(scratch=None):
    """Processor time for the usual number of readings and for ten times that, each the best of three."""
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        station = Station(Path(folder), "Bench")
        usual_ms, tenfold_ms = (min(_import_ms(station, n * USUAL_READINGS) for _ in range(3)) for n in (1, 10))
    return usual_ms, tenfold_ms


def run(scratch):
    usual_ms, tenfold_ms = import_growth_ms(scratch)
    report(f"Import {USUAL_READINGS} readings", usual_ms, "ms")
    report(f"Import {10 * USUAL_READINGS} readings, against {USUAL_READINGS}", tenfold_ms, "ms", usual_ms, times=10)
