"""Saving a reading, in a small archive and a large one."""

import statistics

from benchmarks.measuring import report, timed_ms
from benchmarks.stations import archive
from masslab.io.files.worksheet_files import read_worksheet
from support import CASES, RULES


def run(scratch):
    stations = [archive(scratch, count) for count in (100, 10_000)]
    values = read_worksheet(CASES / "table4.toml", RULES).ws.values
    drafts = [station.add("double-substitution", values) for station in stations]
    runs = [[timed_ms(lambda d=d, n=n: d.enter("readings.0.l.0", f"50.{n}")) for d in drafts] for n in range(80)]
    few, many = map(statistics.median, zip(*runs, strict=True))
    report("Saving a reading, 10 000 records against 100", many, "ms", few, times=1.2)
