"""Propagation of distributions (JCGM 101) through a weighing's own model, as a check of its first-order budget."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from masslab.calc.evaluation.budget import Budget
from masslab.calc.evaluation.model import Model, Source, first_order, linear
from masslab.calc.forms.words import MasslabError, Words, joined, tr
from masslab.calc.formulas.distributions import COVERAGE
from masslab.calc.formulas.kinds import Operand, Varying
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS

TRIALS = 1_000_000
SEED = 101
BINS = 63
TOLERANCE = 0.05  # of U: well above the scatter of a million trials, and about what rounding U does
_BATCH = 100_000  # between two reports of progress
Samples = NDArray[np.float64]


@dataclass(frozen=True)
class Simulation:
    """Every figure is a departure from the budget's own result, in the budget's unit."""

    budget: Budget
    trials: int
    mean: float
    u: float | None  # None where a source has so few degrees of freedom that no variance exists
    low: float  # the probabilistically symmetric interval that holds `coverage` of the trials
    high: float
    coverage: float
    counts: Sequence[int]  # in equal bins from −reach to +reach
    reach: float

    @property
    def finding(self) -> str:
        """After JCGM 101, clause 8, but with a tolerance that does not depend on the leading digit of u."""
        U = self.budget.U or 0.0
        if max(-self.low, self.high) > U * (1 + TOLERANCE):
            return "too-small"
        return "ample" if max(-self.low, self.high) < U * (1 - TOLERANCE) else "confirmed"


class _Drawn(Varying):
    """A quantity as its samples."""

    def __init__(self, samples: Samples) -> None:
        self.samples = samples

    def __add__(self, other: Operand) -> "_Drawn":
        return _Drawn(self.samples + _samples_of(other))

    def __mul__(self, other: Operand) -> "_Drawn":
        return _Drawn(self.samples * _samples_of(other))

    def reciprocal(self) -> "_Drawn":
        return _Drawn(1 / self.samples)


def _samples_of(number: Operand) -> Samples | float:
    if isinstance(number, Varying):
        assert isinstance(number, _Drawn)
        return number.samples
    return float(number)


class _Batch:
    """One draw of every input."""

    def __init__(self, rng: np.random.Generator, count: int) -> None:
        self._rng, self._count = rng, count
        self._by_cause: dict[Hashable, Samples] = {}

    def standardised(self, distribution: str, dof: float = math.inf) -> Samples:
        """Mean 0 and scale 1 (JCGM 101, 6.4). A normal source with finite degrees of freedom is Student's t."""
        if distribution == "normal":
            return (
                self._rng.standard_t(dof, self._count) if math.isfinite(dof) else self._rng.standard_normal(self._count)
            )
        spread = self._rng.uniform(-1, 1, self._count)
        if distribution == "triangular":
            spread = (spread + self._rng.uniform(-1, 1, self._count)) / 2
        elif distribution == "u-shaped":
            spread = np.sin(np.pi / 2 * spread)
        return spread * HALF_WIDTH_DIVISORS[distribution]

    def vary(self, source: Source, estimate: Fraction) -> Varying:
        """A product that the first-order budget carries as a term of its own is in the samples already."""
        term = source.term
        u = 0.0 if term.name == "air-volume" else math.sqrt(max(0.0, source.u**2 - source.u_through_volume**2))
        cause = term.name, source.cause, term.distribution
        if cause not in self._by_cause:
            self._by_cause[cause] = self.standardised(term.distribution, term.dof)
        error, value = u * self._by_cause[cause], float(estimate)
        return _Drawn(value / (1 - error / value) if source.from_density else value + error)

    def weighted_sum(self, budget: Budget) -> Samples:
        """Correlated terms are jointly normal, or jointly t (JCGM 101, 6.4.8), and so is their sum."""
        total = np.zeros(self._count)
        for group in budget.groups:
            term = budget.terms[group[0]]
            if len(group) > 1:
                total += math.sqrt(max(0.0, budget.group_variance(group))) * self.standardised(
                    "normal", budget.group_dof(group)
                )
            elif term.contribution:
                total += term.contribution * self.standardised(term.distribution, term.dof)
        return total


def _missing_inputs(budget: Budget, model: Model | None) -> list[Words]:
    """A volume or the air may not count to first order, and still count here."""
    if model is None:
        return budget.missing
    terms = [source.term for source in linear(model(first_order)).slopes if isinstance(source, Source)]
    return list(dict.fromkeys(term.needs or term.source for term in terms if term.value is None))


def simulate(
    budget: Budget,
    model: Model | None = None,
    *,
    trials: int = TRIALS,
    seed: int = SEED,
    progress: Callable[[int], object] = lambda done: None,
) -> Simulation:
    """With no `model` it is the weighted sum that the budget states."""
    if missing := _missing_inputs(budget, model):
        raise MasslabError(tr("The Monte Carlo check needs: {inputs}", inputs=joined(missing, "; ")))
    if budget.U is None:
        raise MasslabError(tr("There is no budget yet."))
    rng, samples = np.random.default_rng(seed), np.empty(trials)
    centre = linear(model(first_order)).value if model else 0
    for start in range(0, trials, _BATCH):
        progress(start)
        batch = _Batch(rng, min(_BATCH, trials - start))
        samples[start : start + _BATCH] = (
            _samples_of(model(batch.vary) - centre) if model else batch.weighted_sum(budget)
        )
    # A k that the user fixed stands for the coverage that it has for a normal distribution.
    coverage = COVERAGE if budget.fixed_k is None else math.erf(budget.fixed_k / math.sqrt(2))
    low, high = map(float, np.quantile(samples, [(1 - coverage) / 2, (1 + coverage) / 2]))
    reach = 1.6 * max(budget.U, -low, high) or 1.0
    counts = np.histogram(samples, BINS, (-reach, reach))[0].tolist()
    heavy = any(term.dof <= 2 and term.contribution and term.distribution == "normal" for term in budget.terms)
    u = None if heavy else float(samples.std(ddof=1))
    return Simulation(budget, trials, float(samples.mean()), u, low, high, coverage, counts, reach)
