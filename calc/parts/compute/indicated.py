"""The difference that a balance indicated, as a function of all that can be wrong with it."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.budget import Term
from masslab.calc.evaluation.model import Source, Vary
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.cycles import cycles_difference_mg
from masslab.calc.formulas.kinds import Varying
from masslab.calc.formulas.mass import RHO_0
from masslab.calc.formulas.scatter import sigmas_of
from masslab.calc.formulas.volume import indicated_force_mg
from masslab.calc.parts.compute.beam import Beam, RowFormula
from masslab.calc.parts.compute.scatter import Scatter
from masslab.calc.parts.compute.terms import (
    beam_sensitivity_term,
    eccentricity_term,
    resolution_term,
    small_weights_term,
)
from masslab.calc.parts.read.balance import Balance, KnownS
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import Weight

BALANCE_ROWS = ("process", "resolution", "eccentricity", "sensitivity")
_PROCESS: dict[str, Words] = {"pooled": tr("Process, pooled"), "observed": tr("Process, as observed")}


@dataclass(frozen=True, kw_only=True)
class Indicated:
    balance: Balance
    on_scale_mg: Fraction | None  # test less standard
    small_mg: Fraction = Fraction(0)  # what small weights add to that
    factor: Fraction = Fraction(1)  # from the scale's kind of mass to the record's
    sigmas: float | None  # its s, in units of that of one reading
    covariance: float = 0.0  # with the reading that calibrates the scale, in the same units squared
    known: KnownS | None
    scatter: Scatter | None = None
    sensitivity: Term | None = None
    small_weights: Term | None = None
    drift: Term | None = None  # what a measured drift leaves in it
    sheet: str = ""  # the scatter is this sheet's alone
    loads: Hashable = ""  # the other errors are the same whenever these weights are compared

    @cached_property
    def value_mg(self) -> Fraction | None:
        if self.on_scale_mg is None:
            return None
        return cycles_difference_mg(self.on_scale_mg, self.factor, self.small_mg, Fraction(0))

    @property
    def tested(self) -> tuple[Scatter, KnownS] | None:
        """Where the readings have redundancy, and there is an s from elsewhere to hold them against."""
        if self.scatter is None or self.known is None or self.known.origin == "own":
            return None
        return self.scatter, self.known

    @cached_property
    def scatters(self) -> bool:
        """More than the known s explains."""
        return self.tested is not None and self.tested[0].fails(self.tested[1])

    def model(self, vary: Vary) -> Varying:
        read_mg = vary(self._process(), self.on_scale_mg or Fraction(0))
        read_mg += self._error(vary, resolution_term(self.balance.d_mg))
        if self.sensitivity and self.on_scale_mg is not None:
            read_mg *= 1 + self._error(vary, self.sensitivity)
        elif self.sensitivity:  # its size is unknown until there is a difference
            read_mg += self._error(vary, replace(self.sensitivity, value=None))
        total_mg = read_mg * self.factor + self._error(vary, eccentricity_term(self.balance)) + self.small_mg
        for term in filter(None, (self.small_weights, self.drift)):
            total_mg += self._error(vary, term)
        if between_mg := self.balance.between_run_mg:
            term = Term("between-run", tr("Between runs"), between_mg, dof=self.balance.between_run_dof)
            own = self.sheet, self.loads
            total_mg += vary(Source(term, own, own, estimate=(self.balance.name, between_mg)), Fraction(0))
        return total_mg

    def _error(self, vary: Vary, term: Term) -> Varying:
        return vary(Source(term, item=self.loads, cause=self.loads), Fraction(0))

    def _process(self) -> Source:
        known = self.scatter.observed if self.scatter and self.scatters else self.known
        term = Term("process", tr("Process"), None, needs=tr("the balance's known s"))
        own = self.sheet, self.loads  # a rehearsed sheet has no ID
        if known is None or self.sigmas is None:
            return Source(term, item=own, cause=own)
        label = _PROCESS.get(known.origin, term.source)
        # The sensitivity term keeps the known s, so an observed one may take no credit against it.
        covariance = max(self.covariance, 0.0 if self.scatters else -0.99 * self.sigmas**2)
        term = replace(
            term,
            source=label,
            value=known.s_mg,
            divisor=known.sigmas / math.sqrt(self.sigmas**2 + covariance),
            dof=known.dof,
        )
        return Source(term, item=own, cause=own, estimate=(self.balance.name, known))


def shown_mass_factor(basis: str) -> Fraction:
    """For an electronic balance with no sensitivity weight, which shows conventional mass."""
    return indicated_force_mg(Fraction(1), RHO_0) if basis == "vacuum" else Fraction(1)


def beam_indicated(weighing: Weighing, beam: Beam, formula: RowFormula, scatter: Scatter | None = None) -> Indicated:
    balance, small_mg, difference_mg = weighing.balance, -formula.of(beam.small_mg), beam.difference_mg(formula)
    calibrated = beam.has_sensitivity or not beam.electronic
    factors = [float(factor) for factor in formula.factors.values()]
    if not balance.s_kind:  # the s of "a difference" may be that of a transposition's, so no credit is taken for one
        factors = [2 * factor / sum(map(abs, factors)) for factor in factors]
    return Indicated(
        balance=balance,
        on_scale_mg=None if difference_mg is None else difference_mg - small_mg,
        small_mg=small_mg,
        factor=Fraction(1) if calibrated else shown_mass_factor(weighing.basis),
        sigmas=sigmas_of(factors),
        covariance=_shared_row(beam, formula) if balance.s_kind else 0.0,
        known=balance.known_s("difference"),
        scatter=scatter,
        sensitivity=beam_sensitivity_term(beam, balance) if calibrated else None,
        small_weights=small_weights_term(beam.readings.u_small_weights_mg) if small_mg else None,
        sheet=weighing.sheet,
        loads=loads_of(weighing.tests, weighing.standards),
    )


def _shared_row(beam: Beam, formula: RowFormula) -> float:
    """The row before r enters both the difference and the division."""
    *_, before, after = beam.rest_points
    if before is None or after is None or before == after or any(beam.rest_points[row] is None for row in formula.rows):
        return 0.0
    share = formula.of([point or Fraction(0) for point in beam.rest_points]) / (after - before)
    return float(2 * formula.factors.get(len(beam.rest_points) - 2, 0) * share)


def loads_of(tests: Sequence[Weight], standards: Sequence[Weight]) -> Hashable:
    """The same weights may also be shared out between the sides in another way, which is another comparison."""
    return frozenset(frozenset(weight.name for weight in side) for side in (tests, standards))
