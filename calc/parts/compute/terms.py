"""The standard uncertainty of each input of a weighing (OIML R 111-1, C.6), before any sensitivity."""

import math
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Term
from masslab.calc.forms.rounding import Real
from masslab.calc.forms.words import tr
from masslab.calc.formulas.statistics import mean, spread, standard_deviation
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS, sensitivity_relative_u
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.compute.beam import Beam
from masslab.calc.parts.read.balance import Balance
from masslab.calc.parts.read.sensitivity import Sensitivity
from masslab.calc.parts.weights import Weight

_ROOT_3 = HALF_WIDTH_DIVISORS["rectangular"]


def certificate_term(weight: Weight) -> Term:
    if weight.U_mg is not None and not weight.at_nominal:
        return Term("standard", tr("Standard"), weight.U_mg, divisor=float(weight.k))
    needs = tr("U or class of the standard")
    return Term("standard", tr("Standard"), weight.class_error_mg, "mg", "rectangular", _ROOT_3, needs=needs)


def instability_term(weight: Weight) -> Term:
    name, source = "instability", tr("Instability")
    if weight.instability_mg is None and (range_mg := spread(weight.history_mg)) is not None:
        return Term(name, source, range_mg / 2, "mg", "rectangular", _ROOT_3)
    # A class's tolerance already holds for the whole interval between verifications.
    u_mg = Fraction(0) if weight.instability_mg is None and weight.known_by_class else weight.instability_mg
    return Term(
        name, source, u_mg, needs=tr("the standard's history or instability"), assumed=weight.instability_assumed
    )


def whole_u_mg(weight: Weight) -> float | None:
    """Of a standard's certificate and instability together."""
    certified, drift = certificate_term(weight).contribution, instability_term(weight).contribution
    if certified is None or drift is None:
        return certified if weight.u_is_whole else None
    return math.hypot(certified, drift)


def volume_term(weight: Weight, *, of_standard: bool, usable: bool = True) -> Term:
    """A volume whose density lies within bounds is shown by its half-width."""
    term = Term("test-volume", tr("Test volume"), None, "cm3", needs=tr("u of the test weight's volume"))
    if of_standard:
        term = Term("standard-volume", tr("Standard volume"), None, "cm3", needs=tr("u of the standard's volume"))
    if weight.u_volume_cm3 is None or not usable:
        return term
    if weight.density_distribution == "rectangular":
        return replace(term, value=weight.u_volume_cm3 * _ROOT_3, distribution="rectangular", divisor=_ROOT_3)
    return replace(term, value=weight.u_volume_cm3, assumed=not weight.described)


def air_term(air: Air) -> Term:
    distribution, u = air.room.distribution, air.u_density_mg_cm3
    divisor = HALF_WIDTH_DIVISORS.get(distribution, 1.0)
    value, needs = None if u is None else u * divisor, tr("u of air density")
    return Term("air", tr("Air density"), value, "mg/cm3", distribution, divisor, needs=needs, assumed=air.room.assumed)


def resolution_term(d_mg: Fraction | None, sensitivity: float = 1.0) -> Term:
    """A difference of two indications, each rounded to d."""
    needs = tr("the balance's d")
    return Term("resolution", tr("Resolution"), d_mg, "mg", "triangular", math.sqrt(6), sensitivity, needs=needs)


def eccentricity_term(balance: Balance) -> Term:
    difference_mg, needs = balance.eccentricity_difference_mg, tr("the balance's eccentricity difference")
    return Term("eccentricity", tr("Eccentricity"), difference_mg and abs(difference_mg), divisor=2, needs=needs)


def sensitivity_term(
    weight_mg: Real | None, u_weight_mg: Real | None, change_mg: Real, u_change_mg: Real | None
) -> Term:
    """Relative: it multiplies what was read off the scale."""
    relative = None
    if weight_mg and u_weight_mg is not None and u_change_mg is not None:
        relative = sensitivity_relative_u(float(weight_mg), float(u_weight_mg), float(change_mg), float(u_change_mg))
    return Term(
        "sensitivity", tr("Sensitivity"), relative, "", needs=tr("u of the sensitivity weight and of its change")
    )


def sensitivity_test_term(test: Sensitivity, difference_s_mg: Real | None) -> Term:
    """A single change has no s of its own, and takes the balance's s of one difference."""
    if not test.changes_mg:
        return sensitivity_term(None, None, 1, None)
    s_mg = standard_deviation(test.changes_mg) if len(test.changes_mg) > 1 else difference_s_mg
    return sensitivity_term(test.weight_mg, test.u_weight_mg, mean(test.changes_mg), s_mg)


def beam_sensitivity_term(beam: Beam, balance: Balance) -> Term:
    """The one row with r calibrates the scale."""
    r_mg = beam.readings.sensitivity_weight_mg or 1
    return sensitivity_term(r_mg, beam.readings.u_sensitivity_weight_mg, r_mg, balance.difference_s_mg)


def small_weights_term(u_mg: Real | None) -> Term:
    return Term("small-weights", tr("Small weights"), u_mg, needs=tr("u of small weights"))
