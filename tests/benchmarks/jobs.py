"""What one sheet costs in a job of 250 weights, beside one of 25: by script, by command and on screen."""

import statistics

from benchmarks.measuring import answer, report, timed_ms, until
from support import terminal as commands
from support.terminal import Terminal
from support.virtual_lab import Setup, VirtualLab

SHEETS = 5  # timed in each way, near the job's end, where it has the most behind it


def nearly_weighed(folder, count):
    lab = VirtualLab(folder, Setup(job={"class": "F2", "method": "cycles"}, weights=f"100 g × {count}"))
    job = lab.take_in()
    for _ in range(count - 3 * SHEETS - 3):
        lab.weigh_next(job)
    return lab, job


def by_command(lab, job, folder):
    sheet = lab.station.next_sheet(job)
    values = [f"{key}={text}" for key, text in lab.values_for(sheet).items()]
    given = (folder, "--operator", lab.station.operator)
    return timed_ms(
        lambda: (commands.run(*given, "next", job, "--json"), commands.run(*given, "enter", sheet["id"], *values))
    )


def on_screen(folder):
    """Four readings, and the Enter that opens the next sheet."""
    with Terminal(folder) as terminal:
        until(terminal, b"S1")
        terminal.send("\r")
        until(terminal, b"sheets done")
        answer(terminal, "")
        answer(terminal, "n")
        keys = [key for reading in ("100000.010", "100000.120", "100000.120", "100000.010") for key in (reading, "\r")]
        return [sum(answer(terminal, key, 10)[0] for key in (*keys, "\r")) for _ in range(SHEETS)]


def sheet_ms(folder, count):
    lab, job = nearly_weighed(folder, count)
    times = {
        "by script": [timed_ms(lambda: lab.weigh_next(job)) for _ in range(SHEETS)],
        "by commands": [by_command(lab, job, folder) for _ in range(SHEETS)],
        "on screen": on_screen(folder),
    }
    assert sum(task["done"] for task in lab.station.result(job)["tasks"]) == count - 3, "a sheet was not typed through"
    return {how: statistics.median(each) for how, each in times.items()}


def run(scratch):
    small, large = (sheet_ms(scratch / f"job-of-{count}", count) for count in (25, 250))
    for how in small:
        report(f"A sheet of 250 weights {how}, against 25", large[how], "ms", small[how], times=2)
