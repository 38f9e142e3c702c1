"""The quick part of `make prove`. Its few weights would show only a gross fault, so the bounds are those of chance."""

from dataclasses import replace

import pytest

from proof import report
from proof.blunders import BLUNDERS
from proof.chance import Chance
from proof.paths import AtStation, InMemory
from proof.redundancy import could_show
from proof.setups import BLUNDER_SETUPS, SETUPS
from proof.trials import Tally, blunder_trials, sound_trials, with_blunder
from proof.truth import Truth

BY_NAME = {setup.name: setup for setup in (*SETUPS, *BLUNDER_SETUPS)}
QUICK = (
    "table 5, swinging beam, F1",
    "ratio 1:10, M1",
    "vacuum-mass standards, R 111 F2",
    "combination upward, brass, poor air",
)


@pytest.mark.parametrize("name", QUICK)
def test_U_covers_the_truth_and_both_paths_agree(name):
    tally = sound_trials(BY_NAME[name], seed=1, weights=40, most_batches=1)
    assert tally.faults == []
    assert tally.counts["sent back"] == tally.counts["no verdict"] == 0
    assert tally.coverage > 0.85
    assert 0.65 < tally.rms < 1.35


def test_a_sheet_with_redundancy_stops_what_it_can_show():
    tally = blunder_trials(BY_NAME["two ABBA"], seed=1, jobs=2)
    assert tally.faults == []
    stopped = {name for name, outcomes in tally.blunders.items() if set(outcomes) == {"stopped"}}
    assert stopped == {"wrong digit", "slipped point", "swapped once", "draught"}


def test_both_paths_repeat_the_same_sheets_after_a_blunder(tmp_path):
    setup = BY_NAME["two verifiers, grade 2"]
    at_station = AtStation(tmp_path, setup)
    at_station.work(Truth(setup, Chance(1)))
    in_memory = InMemory(at_station)
    truth, blunders = with_blunder(setup, in_memory.orders, BLUNDERS["wrong twin"], Chance(2))
    worked = at_station.work(truth, blunders)
    assert worked == in_memory.work(truth, blunders)
    assert (worked.sent_back, worked.weights[0]["verdict"]) == (1, "fail")
    assert could_show(setup, worked.taken, *blunders)
    alone = {task: sheet for task, sheet in worked.taken.items() if task.endswith("a")}
    assert not could_show(setup, alone, *blunders)


@pytest.mark.parametrize(
    ("covered", "cautious", "accepted"), [(92, "", False), (95, "", True), (99, "", False), (99, "why", True)]
)
def test_the_proof_refuses_a_coverage_outside_its_band(covered, cautious, accepted):
    tally = Tally(replace(SETUPS[0], cautious=cautious), jobs=[[0.5]] * covered + [[1.5]] * (100 - covered))
    tally.counts.update({"in memory": 100, "sheets": 100})
    assert (report.faults_of(tally) == []) is accepted


def test_a_shared_error_hits_each_stratum_once():
    assert sorted(int(10 * Chance(1, job, 10).share("air")) for job in range(10)) == list(range(10))
