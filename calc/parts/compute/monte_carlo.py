"""Propagation of distributions (JCGM 101) through a weighing's full model, as a check of its first-order budget."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.forms.words import MasslabError, Words, joined, tr
from masslab.calc.formulas.distributions import COVERAGE
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS
from masslab.calc.parts.compute.comparison import Comparison, volume_slopes
from masslab.calc.parts.weights import Weight

TRIALS = 1_000_000
SEED = 101
BINS = 63
TOLERANCE = 0.05  # of U: well above the scatter of a million trials, and about what rounding U does
_BATCH = 100_000  # between two reports of progress
_BUOYANCY = ("air", "test-volume", "standard-volume")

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


class _Sampler:
    def __init__(self, budget: Budget, comparison: Comparison | None, seed: int) -> None:
        self.budget, self.comparison, self.rng, self.count = budget, comparison, np.random.default_rng(seed), 0

    def standardised(self, distribution: str, dof: float = math.inf) -> Samples:
        """Mean 0 and scale 1 (JCGM 101, 6.4). A normal source with finite degrees of freedom is Student's t."""
        if distribution == "normal":
            return self.rng.standard_t(dof, self.count) if math.isfinite(dof) else self.rng.standard_normal(self.count)
        spread = self.rng.uniform(-1, 1, self.count)
        if distribution == "triangular":
            spread = (spread + self.rng.uniform(-1, 1, self.count)) / 2
        elif distribution == "u-shaped":
            spread = np.sin(np.pi / 2 * spread)
        return spread * HALF_WIDTH_DIVISORS[distribution]

    def effect(self, term: Term) -> Samples:
        if not term.contribution:
            return np.zeros(self.count)
        return term.contribution * self.standardised(term.distribution, term.dof)

    def correlated(self, group: Sequence[int]) -> Samples:
        """Jointly normal, or jointly t (JCGM 101, 6.4.8): a weighted sum of those is of the same kind."""
        u = math.sqrt(max(0.0, self.budget.group_variance(group)))
        return u * self.standardised("normal", self.budget.group_dof(group))

    def volume_change_cm3(self, side: Sequence[Weight]) -> Samples:
        """V = m/ρ where the density is what is uncertain. The weights of one side move together."""
        change, drawn = np.zeros(self.count), {}
        for weight in side:
            distribution = weight.density_distribution or "normal"
            if distribution not in drawn:
                drawn[distribution] = self.standardised(distribution)
            volume, u = float(weight.volume_cm3 or 0), float(weight.u_volume_cm3 or 0)
            if weight.density_distribution:
                change += volume / (1 - u / volume * drawn[distribution]) - volume
            else:
                change += u * drawn[distribution]
        return change

    def buoyancy(self, comparison: Comparison, terms: dict[str, Term]) -> Samples:
        """(V_t − V_r)·ρ in full, with the part of the standard's correction that its volume decides."""
        volume, air = float(comparison.volume_difference_cm3 or 0), float(comparison.buoyant_air_mg_cm3 or 0)
        airs = air + (comparison.air.u_density_mg_cm3 or 0.0) * self.standardised(comparison.air.room.distribution)
        if "standard-volume" not in terms:  # a difference alone: its volumes are left to the combination
            return volume * (airs - air)
        tests, standards = self.volume_change_cm3(comparison.tests), self.volume_change_cm3(comparison.standards)
        slope = float(volume_slopes(comparison.standards, comparison.basis)[1])
        return (volume + tests - standards) * airs - volume * air + slope * standards

    def weighing(self, comparison: Comparison) -> Samples:
        terms, total = {term.name: term for term in self.budget.terms}, np.zeros(self.count)
        scatter = np.zeros(self.count)
        for term in self.budget.terms:
            if term.name in ("process", "resolution"):
                scatter += self.effect(term)
            elif term.name == "standard":
                total += self.effect(_own_part(term, comparison))
            elif term.name not in (*_BUOYANCY, "sensitivity"):
                total += self.effect(term)
        if (scale := terms.get("sensitivity")) and scale.value:  # it multiplies the scatter too
            total += (scale.sensitivity + scatter) * float(scale.value) * self.standardised("normal")
        return total + scatter + self.buoyancy(comparison, terms)

    def draw(self, count: int) -> Samples:
        self.count, terms = count, self.budget.terms
        if self.comparison:
            return self.weighing(self.comparison)
        parts = (self.correlated(group) if group[1:] else self.effect(terms[group[0]]) for group in self.budget.groups)
        return sum(parts, np.zeros(count))


def _own_part(term: Term, comparison: Comparison) -> Term:
    """The standard's uncertainty less what came from its volume, which is sampled with the buoyancy."""
    inherited = volume_slopes(comparison.standards, comparison.basis)[0]
    shared_mg = float(inherited * sum(weight.u_volume_cm3 or 0 for weight in comparison.standards))
    return replace(term, value=math.sqrt(max(0.0, term.variance - shared_mg**2)), divisor=1.0)


def missing_inputs(budget: Budget, comparison: Comparison | None) -> list[Words]:
    """A volume or the air may not count to first order, and still count here."""
    if comparison is None:
        return budget.missing
    unknown = [term for term in budget.terms if term.value is None and (term.sensitivity or term.name in _BUOYANCY)]
    return [term.needs or term.source for term in unknown]


def simulate(
    budget: Budget,
    comparison: Comparison | None = None,
    *,
    trials: int = TRIALS,
    seed: int = SEED,
    progress: Callable[[int], object] = lambda done: None,
) -> Simulation:
    """With no `comparison` the model is the weighted sum that the budget states."""
    if missing := missing_inputs(budget, comparison):
        raise MasslabError(tr("The Monte Carlo check needs: {inputs}", inputs=joined(missing, "; ")))
    if budget.U is None:
        raise MasslabError(tr("There is no budget yet."))
    sampler, samples = _Sampler(budget, comparison, seed), np.empty(trials)
    for start in range(0, trials, _BATCH):
        progress(start)
        samples[start : start + _BATCH] = sampler.draw(min(_BATCH, trials - start))
    # A k that the user fixed stands for the coverage that it has for a normal distribution.
    coverage = COVERAGE if budget.fixed_k is None else math.erf(budget.fixed_k / math.sqrt(2))
    low, high = map(float, np.quantile(samples, [(1 - coverage) / 2, (1 + coverage) / 2]))
    reach = 1.6 * max(budget.U, -low, high) or 1.0
    counts = np.histogram(samples, BINS, (-reach, reach))[0].tolist()
    heavy = any(term.dof <= 2 and term.contribution and term.distribution == "normal" for term in budget.terms)
    u = None if heavy else float(samples.std(ddof=1))
    return Simulation(budget, trials, float(samples.mean()), u, low, high, coverage, counts, reach)
