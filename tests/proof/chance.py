"""Seeded errors. Those that a whole job shares are stratified over a batch of jobs, as a Latin hypercube."""

import random
from functools import lru_cache
from statistics import NormalDist


@lru_cache(maxsize=256)
def _strata(seed, name, jobs):
    return random.Random(f"{seed}/{name}").sample(range(jobs), jobs)


class Chance:
    """That of one job in a batch. A name always gives the same draw, in whatever order the names are asked for."""

    def __init__(self, seed, job=0, jobs=1):
        self._seed, self._job, self._jobs = seed, job, jobs

    def stream(self, name):
        return random.Random(f"{self._seed}/{self._job}/{name}")

    def share(self, name):
        """Between 0 and 1. Over the batch, each of as many equal parts as there are jobs is hit once."""
        return (_strata(self._seed, name, self._jobs)[self._job] + self.stream(name).random()) / self._jobs

    def normal(self, name, mean=0.0, u=1.0):
        return mean + u * NormalDist().inv_cdf(self.share(name))

    def within(self, name, half_width):
        return half_width * (2 * self.share(name) - 1)
