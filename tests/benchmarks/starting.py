"""From the command to a usable home screen."""

import statistics
import time

from benchmarks.measuring import BARE, report, until
from benchmarks.stations import archive
from support.terminal import Terminal


def start_ms(folder, marker, **how):
    start = time.perf_counter()
    with Terminal(folder, **how) as terminal:
        until(terminal, marker)
        return 1000 * (time.perf_counter() - start)


def run(scratch):
    full = archive(scratch, 10_000).store.root
    runs = [
        (
            start_ms(scratch, b"bare is ready", command=BARE),
            start_ms(scratch / "empty", b"No records"),
            start_ms(full, b"Table 4"),
        )
        for _ in range(9)
    ]
    bare, empty, filled = map(statistics.median, zip(*runs, strict=True))
    report("Start to home, empty", empty, "ms", bare, times=2)
    report("Start to home, 10 000 records", filled, "ms", bare, times=2)
