"""The measurement model of a combination: the solver's gains, applied to the model of each comparison."""

from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Term
from masslab.calc.evaluation.model import Source, constant, first_order
from masslab.calc.forms.words import tr
from masslab.calc.formulas.kinds import Linear, Varying
from masslab.calc.formulas.least_squares import Pairing, Solution
from masslab.calc.formulas.mass import buoyancy_mg
from masslab.calc.parts.compute.adjusted import adjusted
from masslab.calc.parts.compute.comparison import (
    rebased,
    standard_correction,
    total,
    varied_air,
    varied_volume,
    with_unmeasured_air,
)
from masslab.calc.parts.compute.indicated import BALANCE_ROWS
from masslab.calc.parts.weights import Weight
from masslab.calc.procedures.combination.read import Inputs, Measured

_COMPARISONS = Term("comparisons", tr("Comparisons"), None, needs=tr("u of each comparison"))
_OF_A_COMPARISON = (*BALANCE_ROWS, "small-weights")


def _in_one_row(source: Source, estimate: Fraction) -> Varying:
    """The budget has one row for all that the balance adds, in whichever comparison."""
    return first_order(replace(source, row=_COMPARISONS) if source.term.name in _OF_A_COMPARISON else source, estimate)


class CombinationModel:
    """A volume, a standard and the air are each one input, however many comparisons they enter."""

    def __init__(self, inputs: Inputs, solution: Solution) -> None:
        self._inputs, self._solution = inputs, solution
        self._volumes = {w.name: varied_volume(first_order, w, of_standard=True) for w in inputs.standards}
        self._volumes |= {
            u.weight.name: varied_volume(first_order, u.weight, of_standard=False) for u in inputs.unknowns
        }
        self._differences = [self._difference(measured) for measured in inputs.comparisons]
        self._standards = {
            weight.name: standard_correction(first_order, weight, self._volumes[weight.name], inputs.basis, whole=False)
            for weight in inputs.standards
        }

    def correction(self, weight: Weight, basis: str) -> Varying:
        inputs, correction_mg = self._inputs, adjusted(self._solution, weight.name, self._differences, self._standards)
        if weighed := inputs.comparisons[0].weighed:
            correction_mg = with_unmeasured_air(first_order, correction_mg, weighed.air, [weight])
        return rebased(correction_mg, [weight], self._volumes[weight.name], inputs.basis, basis)

    def _difference(self, measured: Measured) -> Varying:
        assert measured.pairing is not None
        if measured.weighed is None:
            return self._typed(measured) + self._buoyancy(measured.pairing)
        difference_mg = measured.weighed.difference(_in_one_row, lambda weight: self._volumes[weight.name])
        return difference_mg if measured.weighed.tests[0].name in measured.pairing.plus else -difference_mg

    def _typed(self, measured: Measured) -> Varying:
        """Its own u, or the balance's known s, or else that of the residuals, each with its degrees of freedom."""
        balance, solution = self._inputs.balance, self._solution
        if solution.u_weighings_mg is None:
            term, estimate = _COMPARISONS, ""
        elif measured.u_mg:
            term, estimate = replace(_COMPARISONS, value=measured.u_mg), measured.key
        elif balance.repeatability_mg:
            term, estimate = replace(_COMPARISONS, value=balance.repeatability_mg, dof=balance.dof), "known"
        else:
            term, estimate = replace(_COMPARISONS, value=solution.s_mg, dof=solution.dof), "residuals"
        return first_order(Source(term, measured.key, measured.key, estimate, row=_COMPARISONS), Fraction(0))

    def _buoyancy(self, pairing: Pairing) -> Varying:
        """A typed difference is corrected already. With the air that was used, the correction's errors follow."""
        air, none = self._inputs.air, Linear(Fraction(0), {})
        if air.density_mg_cm3 is None:
            return none
        density = constant(none, air.density_mg_cm3) if air.u_density_mg_cm3 is None else varied_air(first_order, air)
        plus_cm3, minus_cm3 = (
            total((self._volumes[name] for name in side), none) for side in (pairing.plus, pairing.minus)
        )
        return buoyancy_mg(plus_cm3, minus_cm3, density, self._inputs.basis)
