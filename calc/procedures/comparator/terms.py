"""The terms of a comparator's uncertainty budgets (JJF 1326-2011, A.1)."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import Term
from masslab.calc.forms.rounding import Real
from masslab.calc.forms.words import tr
from masslab.calc.formulas import comparator as formulas
from masslab.calc.procedures.comparator.inputs import Inputs, Load, SmallWeight
from masslab.calc.procedures.comparator.names import REPEATABILITY


@dataclass(frozen=True, kw_only=True)
class _FormulaTerm(Term):
    """A term whose u comes from the regulation's equation. Its value, divisor and sensitivity spell that out."""

    u_mg: float | None  # None while an input is missing

    @property
    def contribution(self) -> float | None:
        return super().contribution if self.u_mg is None else self.u_mg


def repeatability_term(repeatability_mg: float | None) -> Term:
    return Term("repeatability", REPEATABILITY, repeatability_mg, needs=tr("two cycles of repeatability"))


def temperature_term(inputs: Inputs, load: Load) -> Term:
    """A.1.1."""
    name, divisor = tr("Temperature"), formulas.FULL_WIDTH_DIVISOR
    coefficient_per_k, range_k = inputs.temperature_coefficient_per_k, inputs.room.temperature_range_k
    if coefficient_per_k is None or load.load_mg is None:
        return Term("temperature", name, None, "K", "rectangular", divisor, needs=tr("the temperature coefficient"))
    sensitivity = float(formulas.temperature_sensitivity_mg_per_k(coefficient_per_k, load.load_mg))
    u_mg = None if range_k is None else formulas.temperature_u_mg(range_k, coefficient_per_k, load.load_mg)
    needs = tr("the temperature range")
    return _FormulaTerm("temperature", name, range_k, "K", "rectangular", divisor, sensitivity, needs=needs, u_mg=u_mg)


def small_weight_term(small: SmallWeight) -> Term:
    """A.1.2."""
    name = tr("Small weight m_s")
    if small.U_mg is not None:
        certified_u_mg = formulas.certified_weight_u_mg(small.U_mg)
        return _FormulaTerm("small-weight", name, small.U_mg, divisor=formulas.CERTIFICATE_K, u_mg=certified_u_mg)
    u_mg = None if small.mpe_mg is None else formulas.nominal_weight_u_mg(small.mpe_mg)
    divisor, needs = formulas.MPE_DIVISOR, tr("U or MPE of the small weight")
    return _FormulaTerm("small-weight", name, small.mpe_mg, "mg", "rectangular", divisor, needs=needs, u_mg=u_mg)


def loaded_resolution_term(inputs: Inputs, load: Load) -> Term:
    """A.1.3, where every reading is taken under load."""
    d_mg = load.d_mg
    if inputs.resolution == "single":
        u_mg = None if d_mg is None else formulas.single_resolution_u_mg(d_mg)
        return _resolution_term(d_mg, "rectangular", formulas.FULL_WIDTH_DIVISOR, u_mg)
    u_mg = None if d_mg is None else formulas.difference_resolution_u_mg(d_mg)
    return _resolution_term(d_mg, "triangular", formulas.DIFFERENCE_DIVISOR, u_mg)


def repeatability_resolution_term(inputs: Inputs, load: Load) -> Term:
    """A.1.3. Only repeatability is ever read against the empty pan."""
    instrument = inputs.instrument
    # A multi-range comparator stays in its range when it is unloaded; a multi-interval one changes its d.
    empty_d_mg = instrument.d_at(Fraction(0)) if instrument.multi_interval else load.d_mg
    if inputs.resolution == "empty-pan" and load.d_mg and empty_d_mg:
        interval_mg = formulas.empty_pan_interval_mg(empty_d_mg, load.d_mg)
        u_mg = formulas.empty_pan_resolution_u_mg(empty_d_mg, load.d_mg)
        return _resolution_term(interval_mg, "rectangular", formulas.FULL_WIDTH_DIVISOR, u_mg)
    return loaded_resolution_term(inputs, load)


def _resolution_term(interval_mg: Real | None, distribution: str, divisor: float, u_mg: float | None) -> Term:
    name, needs = tr("Resolution"), tr("the balance's d")
    return _FormulaTerm("resolution", name, interval_mg, "mg", distribution, divisor, needs=needs, u_mg=u_mg)
