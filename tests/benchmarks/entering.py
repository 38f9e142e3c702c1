"""A job of 25 weights, typed key by key."""

import os
import statistics

from benchmarks.measuring import BARE, answer, memory_mb, report, timed_ms, until
from benchmarks.stations import SET_OF_25, job_of_25
from masslab.io.station.station import Station
from support.terminal import Terminal


def bare_write_ms(folder):
    def write():
        with open(folder / "bare", "wb") as file:
            file.write(bytes(8000))
            file.flush()
            os.fsync(file.fileno())

    return statistics.median(timed_ms(write) for _ in range(30))


def run(scratch):
    with Terminal(scratch, command=BARE) as terminal:
        until(terminal, b"bare is ready")
        answer(terminal, "0")
        bare_echo = statistics.median(answer(terminal, digit)[0] for digit in "1234567890" * 4)
        bare_memory = memory_mb(terminal)
    lab, _ = job_of_25(scratch / "typing", method="double-substitution")
    lab.user.desk.quit()
    keys, enters, turns = [], [], []
    with Terminal(scratch / "typing") as terminal:
        until(terminal, b"S1")
        for step in ("\r", "\r", "20\r", "1013.25\r", "50\r"):
            answer(terminal, step)
        at_rest = answer(terminal, "", 3)[1]
        for number, body in enumerate(SET_OF_25.values()):
            for offset_g in (0, 2e-6, 2e-6, 0):
                reading = f"{body.nominal_mg / 1000 + offset_g:.7f}"
                if number < 2:
                    keys += [answer(terminal, char) for char in reading]
                else:
                    answer(terminal, reading)
                enters.append(answer(terminal, "\r"))
            memory = memory_mb(terminal)
            turns.append(answer(terminal, "\r"))
    station = Station(scratch / "typing")
    assert station.evaluate(station.store.index.rows("records")[0].id).complete, "the job was not typed through"
    report("Memory on the job's last sheet", memory, "MB", bare_memory, limit=65)
    report("Key to echo, median", statistics.median(ms for ms, _ in keys), "ms", bare_echo, times=2)
    slow = statistics.quantiles([ms for ms, _ in enters], n=20)[-1]
    report(
        "Enter to saved and redrawn, 95th percentile",
        slow,
        "ms",
        bare_echo,
        limit=3 * bare_echo + bare_write_ms(scratch),
    )
    report("Enter to the job's next sheet, median", statistics.median(ms for ms, _ in turns), "ms", bare_echo)
    report("Bytes for a key, most", max(size for _, size in keys), "B", limit=250)
    report("Bytes for an accepted reading, most", max(size for _, size in enters), "B", limit=1200)
    report("Bytes at rest, in 3 s", at_rest, "B", limit=0)
