"""Many jobs of one set-up, held against their truth."""

import math
import tempfile
from collections import Counter
from dataclasses import dataclass, field

from proof.blunders import BLUNDERS
from proof.chance import Chance
from proof.lab import SERIAL, Setup
from proof.paths import AtStation, InMemory
from proof.redundancy import could_show, gains
from proof.truth import Truth

LOW, HIGH, CLAIMED = 0.93, 0.98, 0.9545
MOST_BATCHES = 6
OUTCOMES = ("stopped", "doubted", "unseen")


@dataclass
class Tally:
    setup: Setup
    counts: Counter = field(default_factory=Counter)
    jobs: list = field(default_factory=list)  # of each, every weight's error in units of its U
    blunders: dict = field(default_factory=dict)  # a count of the outcomes of each
    faults: list = field(default_factory=list)

    @property
    def errors(self):
        return [error for job in self.jobs for error in job]

    @property
    def coverage(self):
        return sum(abs(error) <= 1 for error in self.errors) / len(self.errors)

    @property
    def rms(self):
        """Of the errors, in units of U/2: 1 where k is 2 and the budget is right."""
        return 2 * math.sqrt(sum(error**2 for error in self.errors) / len(self.errors))

    @property
    def standard_error(self):
        """Of the coverage. A job's weights share errors, so the jobs are the sample. Never below a binomial's."""
        count, coverage = len(self.errors), self.coverage
        between_jobs = sum((sum(abs(error) <= 1 for error in job) - coverage * len(job)) ** 2 for job in self.jobs)
        return math.sqrt(max(between_jobs, count * CLAIMED * (1 - CLAIMED))) / count

    @property
    def inside_by(self):
        """How far the coverage is inside its band, in standard errors. Negative outside."""
        high = math.inf if self.setup.cautious else HIGH
        return min(self.coverage - LOW, high - self.coverage) / self.standard_error


def _U_mg(setup, weight):
    """A go/no-go check states none, so it gets that of its standard and of one difference."""
    if weight["U_mg"] is not None:
        return weight["U_mg"]
    _, U_mg, instability_mg = setup.certified_mg(weight["id"])
    return math.hypot(U_mg, 2 * instability_mg, 2 * math.sqrt(2) * setup.sigma_mg())


def _bad_passes(truth, worked):
    """The marks of the weights that passed, though they are beyond their tolerance by more than 2U."""
    setup, passed = truth.setup, [weight for weight in worked.weights if weight["verdict"] == "pass"]
    beyond_mg = {mark: abs(truth.correction_mg(mark)) - setup.tolerance_mg(mg) for mark, mg in setup.members_mg.items()}
    return [weight["id"] for weight in passed if beyond_mg[weight["id"]] > 2 * _U_mg(setup, weight)]


def _count_sound(tally, truth, worked, path):
    counts, stated = tally.counts, [weight for weight in worked.weights if weight["U_mg"]]
    counts[path] += len(worked.weights)
    counts["sheets"] += len(worked.taken)
    counts["sent back"] += worked.sent_back
    counts["no verdict"] += sum(weight["verdict"] is None for weight in worked.weights)
    tally.jobs.append([(each["correction_mg"] - truth.correction_mg(each["id"])) / each["U_mg"] for each in stated])
    tally.faults += [f"{mark} passed, beyond its limit by more than 2U" for mark in _bad_passes(truth, worked)]


def _both_paths(tally, at_station, in_memory, job):
    """`job` gives its truth and its blunders, afresh for each path."""
    worked = at_station.work(*job())
    in_memory = in_memory or InMemory(at_station)
    if in_memory.work(*job()) != worked:
        tally.faults.append("the station and the memory give different results for the same readings")
    return worked, in_memory


def sound_trials(setup, seed, weights, most_batches=MOST_BATCHES):
    """One job at a station, and then batches of so many weights until the coverage is clear of the band's edges."""
    tally, truth = Tally(setup), Truth(setup, Chance(f"{seed}/{setup.name}"))
    with tempfile.TemporaryDirectory() as folder:
        worked, in_memory = _both_paths(tally, AtStation(folder, setup), None, lambda: (truth,))
    _count_sound(tally, truth, worked, "at station")
    jobs = math.ceil(setup.batches * weights / len(setup.members_mg))
    for batch in range(most_batches):
        for job in range(jobs):
            truth = Truth(setup, Chance(f"{seed}/{setup.name}/{batch}", job, jobs))
            _count_sound(tally, truth, in_memory.work(truth), "in memory")
        if not tally.errors or not -3 < tally.inside_by < 1:
            break
    return tally


def with_blunder(setup, orders, kind, chance):
    """A job with one bad weight, and a blunder on one of the first sheets that it is on."""
    draw, mark = chance.stream("blunder"), setup.twinned
    weight, truth = (SERIAL, mark), Truth(setup, chance, {mark: draw.choice((-1, 1)) * draw.uniform(1.25, 1.8)})
    with_it = [key for key, order in orders.items() if any(weight in each.right for each in order.loadings)]
    key = draw.choice([key for key in with_it if kind.can_happen(setup, orders[key])])
    blunder = kind(setup, orders[key], weight, truth.correction_mg(mark), gains(orders, key, weight), draw)
    return truth, {f"{key}-1a": blunder}


def _count_blunder(tally, name, truth, task, worked, path):
    stopped = worked.sent_back or worked.verdict is None
    outcome = "stopped" if stopped else "doubted" if worked.doubts else "unseen"
    shown, passed = could_show(tally.setup, worked.taken, task), _bad_passes(truth, worked)
    tally.blunders.setdefault(name, Counter())[outcome] += 1
    tally.counts.update({path: len(worked.weights), "blunders": 1, "shown": shown, f"passed {outcome}": len(passed)})
    if passed and (shown or (BLUNDERS[name].gross and outcome == "unseen")):
        tally.faults.append(f"{name}: {passed[0]} passed, though the readings could have shown it")


def blunder_trials(setup, seed, jobs):
    """So many jobs for each blunder, and one at a station."""
    tally = Tally(setup)
    with tempfile.TemporaryDirectory() as folder:
        at_station = AtStation(folder, setup)
        at_station.work(Truth(setup, Chance(seed)))
        in_memory, chance = InMemory(at_station), Chance(f"{seed}/{setup.name}")
        orders = in_memory.orders
        names = [name for name, kind in BLUNDERS.items() if any(kind.can_happen(setup, o) for o in orders.values())]
        name = chance.stream("kind").choice(names)

        def job():
            return with_blunder(setup, orders, BLUNDERS[name], chance)

        truth, (task,) = job()
        _count_blunder(tally, name, truth, task, _both_paths(tally, at_station, in_memory, job)[0], "at station")
    for name in names:
        for place in range(jobs):
            chance = Chance(f"{seed}/{setup.name}/{name}", place, jobs)
            truth, blunders = with_blunder(setup, orders, BLUNDERS[name], chance)
            _count_blunder(tally, name, truth, *blunders, in_memory.work(truth, blunders), "in memory")
    return tally
