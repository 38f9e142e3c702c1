"""`make prove`: jobs in a virtual lab, held against their true masses. Exits 1 unless the verdicts hold up.

docs/proof.md gives the method.
"""

import argparse
import os
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor

from proof import report
from proof.setups import BLUNDER_SETUPS, SETUPS
from proof.trials import Tally, blunder_trials, sound_trials

BATCH = 260  # weights
JOBS_FOR_A_BLUNDER = 16
LEAST_WEIGHTS = 10_000


def _arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="run only the set-ups that have one of these in their name")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--batch", type=int, default=BATCH, help="weights in a batch of one set-up")
    parser.add_argument("--processes", type=int, default=os.cpu_count())
    return parser.parse_args()


def _run(trials, setup, *arguments):
    """A crash fails the proof, and leaves the other set-ups their figures."""
    try:
        return trials(setup, *arguments)
    except Exception:
        return Tally(setup, faults=[traceback.format_exc()])


def _finished(futures):
    for done, future in enumerate(futures, 1):
        tally = future.result()
        print(f"{done}/{len(futures)} {report.progress_line(tally)}", file=sys.stderr)
        yield tally


def main():
    arguments, start = _arguments(), time.monotonic()

    def chosen(setups):
        return [setup for setup in setups if any(name in setup.name for name in arguments.names or [""])]

    with ProcessPoolExecutor(arguments.processes) as pool:
        futures = [pool.submit(_run, sound_trials, setup, arguments.seed, arguments.batch) for setup in chosen(SETUPS)]
        futures += [
            pool.submit(_run, blunder_trials, setup, arguments.seed, JOBS_FOR_A_BLUNDER)
            for setup in chosen(BLUNDER_SETUPS)
        ]
        tallies = list(_finished(futures))
    sound, blundered = [each for each in tallies if each.jobs], [each for each in tallies if each.blunders]
    faults = [fault for tally in tallies for fault in report.faults_of(tally)]
    if not arguments.names and report.weights_in(report.total(sound)) < LEAST_WEIGHTS:
        faults.append(f"fewer than {LEAST_WEIGHTS} weights were weighed")
    if not tallies:
        faults.append("no set-up has such a name")
    print(*report.coverage_lines(sound), "", *report.blunder_lines(blundered), "", sep="\n")
    print(f"Seed {arguments.seed}: {time.monotonic() - start:.0f} s, and {os.times().children_user:.0f} s of CPU.")
    print(*(f"FAILED {fault}" for fault in faults) if faults else ["Proved."], sep="\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
