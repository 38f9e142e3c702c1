"""How soon a control chart sees a shift, and how often it holds a steady process. Counted, not timed."""

import random

from benchmarks.measuring import report
from support.control import simulated_states

CHARTS = 2000


def run(_):
    chance = random.Random(25)
    for shift in (3, 2, 1):
        runs = [set(simulated_states(chance, shift, 5)) for _ in range(CHARTS)]
        report(f"A shift of {shift} s warns or holds within five checks", percent(run != {"good"} for run in runs), "%")
        report("  and holds", percent("held" in run for run in runs), "%")
    states = [state for _ in range(CHARTS // 2) for state in simulated_states(chance, 0, 20)]
    report("Steady checks that are held, in 10 000", 100 * percent(state == "held" for state in states), "")
    report("Steady checks that warn or are repeated", percent(state in ("warning", "out") for state in states), "%")


def percent(flags):
    flags = list(flags)
    return 100 * sum(flags) / len(flags)
