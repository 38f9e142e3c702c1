"""One comparison of test weights with standards, by any method: its correction and its uncertainty budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget, Style, Term
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.rounding import Real
from masslab.calc.forms.words import tr
from masslab.calc.formulas.mass import RHO_0, buoyancy_mg, buoyant_air_mg_cm3, rebased_correction_mg
from masslab.calc.formulas.statistics import mean, standard_deviation
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS, sensitivity_relative_u
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.compute.beam import Beam
from masslab.calc.parts.read.balance import Balance
from masslab.calc.parts.read.sensitivity import Sensitivity
from masslab.calc.parts.weights import Weight, correction_sum, names_of, nominal_sum, volume_sum

_ROOT_3 = math.sqrt(3)


@dataclass(frozen=True)
class Process:
    """The scatter of one difference, and how many of them were averaged."""

    s_mg: Real | None
    count: int = 1
    dof: float = math.inf


@dataclass(frozen=True)
class Comparison:
    tests: Sequence[Weight]
    standards: Sequence[Weight]
    basis: str
    air: Air
    balance: Balance
    indicated_mg: Fraction | None  # test less standard, from the balance and any small weights
    process: Process
    other_terms: Sequence[Term] = ()  # sensitivity and small weights, where there are any
    style: Style = field(default_factory=Style)

    @property
    def volume_difference_cm3(self) -> Fraction | None:
        test, standard = volume_sum(self.tests), volume_sum(self.standards)
        return None if test is None or standard is None else test - standard

    @property
    def buoyant_air_mg_cm3(self) -> Fraction | None:
        return None if self.air.density_mg_cm3 is None else buoyant_air_mg_cm3(self.air.density_mg_cm3, self.basis)

    @property
    def buoyancy_mg(self) -> Fraction | None:
        test, standard, air = volume_sum(self.tests), volume_sum(self.standards), self.air.density_mg_cm3
        if test is None or standard is None or air is None:
            return None
        return buoyancy_mg(test, standard, air, self.basis)

    @property
    def difference_mg(self) -> Fraction | None:
        """a of JJG 99-1990, tables 4 to 8; Δm of OIML R 111-1, C.5."""
        return known_sum([self.indicated_mg, self.buoyancy_mg])

    @property
    def correction_mg(self) -> Fraction | None:
        return known_sum([correction_sum(self.standards), self.difference_mg])

    def correction_on(self, basis: str) -> Fraction | None:
        correction, nominal, volume = self.correction_mg, nominal_sum(self.tests), volume_sum(self.tests)
        if correction is None or nominal is None or volume is None:
            return None
        measured = any(weight.volume_given for weight in self.tests)
        return rebased_correction_mg(correction, nominal, volume, self.basis, basis, measured=measured)

    def balance_terms(self) -> list[Term]:
        """OIML R 111-1, C.6.1 and C.6.4."""
        s_mg, count, dof = self.process.s_mg, self.process.count, self.process.dof
        eccentricity = self.balance.eccentricity_difference_mg
        return [
            Term("process", tr("Process"), s_mg, divisor=math.sqrt(count), dof=dof, needs=tr("the balance's known s")),
            resolution_term(self.balance.d_mg),
            Term(
                "eccentricity",
                tr("Eccentricity"),
                None if eccentricity is None else abs(eccentricity),
                divisor=2,
                needs=tr("the balance's eccentricity difference"),
            ),
            *self.other_terms,
        ]

    def air_term(self) -> Term:
        volume = self.volume_difference_cm3
        u_air = None if volume is None else self.air.u_density_mg_cm3
        sensitivity = 1.0 if volume is None else float(volume)
        divisor = HALF_WIDTH_DIVISORS.get(self.air.room.distribution, 1.0)
        value, needs = None if u_air is None else u_air * divisor, tr("u of air density")
        needs = tr("the volumes of both weights") if volume is None else needs
        return Term(
            "air", tr("Air density"), value, "mg/cm3", self.air.room.distribution, divisor, sensitivity, needs=needs
        )

    def volume_terms(self) -> list[Term]:
        air = self.buoyant_air_mg_cm3
        test, standard = test_volume_term(self.tests, air), standard_volume_term(self.standards, air, self.basis)
        return [_as_stated(test, self.tests), _as_stated(standard, self.standards)]

    def budget(self) -> Budget:
        terms = [*standard_terms(self.standards), *self.balance_terms(), self.air_term(), *self.volume_terms()]
        return Budget(names_of(self.tests), terms, value=self.correction_mg, style=self.style)

    def difference_budget(self) -> Budget:
        """What is independent from one comparison of a combination to the next."""
        title = f"{names_of(self.tests)} − ({names_of(self.standards)})"
        return Budget(title, [*self.balance_terms(), self.air_term()], value=self.difference_mg, style=self.style)


def _certificate_term(weight: Weight) -> Term:
    if weight.U_mg is not None and not weight.at_nominal:
        return Term("standard", tr("Standard"), weight.U_mg, divisor=float(weight.k))
    needs = tr("U or class of the standard")
    return Term("standard", tr("Standard"), weight.class_error_mg, "mg", "rectangular", _ROOT_3, needs=needs)


def _instability_term(weight: Weight) -> Term:
    name, source = "instability", tr("Instability")
    if weight.instability_mg is None and len(weight.history_mg) > 1:
        return Term(name, source, (max(weight.history_mg) - min(weight.history_mg)) / 2, "mg", "rectangular", _ROOT_3)
    # A class's tolerance already holds for the whole interval between verifications.
    by_class = weight.class_error_mg is not None and (weight.at_nominal or weight.U_mg is None)
    u_mg = Fraction(0) if weight.instability_mg is None and by_class else weight.instability_mg
    return Term(name, source, u_mg, needs=tr("the standard's history or instability"))


def standard_terms(standards: Sequence[Weight]) -> list[Term]:
    """OIML R 111-1, C.6.2. Standards weighed together are fully correlated, so their uncertainties add linearly."""
    pairs = [(_certificate_term(weight), _instability_term(weight)) for weight in standards]
    if not pairs:
        return [Term("standard", tr("Standard"), None, needs=tr("U or class of the standard"))]
    unknown = {term.name: term for pair in pairs for term in pair if term.value is None}
    if len(pairs) == 1 or unknown:
        terms = list(pairs[0] if len(pairs) == 1 else unknown.values())
    else:
        u_mg = sum(math.sqrt(certified.variance + drift.variance) for certified, drift in pairs)
        terms = [Term("standard", tr("Standards, correlated"), u_mg)]
    if lever := standards[0].lever:
        own_mg = float((nominal_sum(standards) or 0) / lever.ratio)
        terms.append(Term("ratio", tr("Arm ratio"), lever.u_ratio, "", sensitivity=own_mg, needs=tr("u of the ratio")))
    return terms


def _as_stated(term: Term, side: Sequence[Weight]) -> Term:
    """A volume whose density lies within bounds is shown by its half-width."""
    if term.value is None or any(weight.density_distribution != "rectangular" for weight in side):
        return term
    return replace(term, value=term.value * _ROOT_3, distribution="rectangular", divisor=_ROOT_3)


def test_volume_term(tests: Sequence[Weight], buoyant_air: Fraction | None) -> Term:
    u_volume = None if buoyant_air is None else known_sum([weight.u_volume_cm3 for weight in tests])
    sensitivity = 1.0 if buoyant_air is None else float(buoyant_air)
    needs = tr("u of the test weight's volume")
    return Term("test-volume", tr("Test volume"), u_volume, "cm3", sensitivity=sensitivity, needs=needs)


def volume_slopes(standards: Sequence[Weight], basis: str) -> tuple[Fraction, Fraction]:
    """How the standards' correction moves with their volume, in mg/cm³: through their calibration, and in all.

    The first is the buoyant air of that day. On the vacuum basis it makes a large covariance, which is claimed
    only where that air is stated. The second adds the conversion of a conventional correction to a vacuum one.
    """
    shares = [weight.u_volume_cm3 or Fraction(0) for weight in standards]
    inherited = converted = Fraction(0)
    for weight, share in zip(standards, shares, strict=True) if sum(shares) else ():
        own_basis = "conventional" if weight.certified_basis == "conventional" else basis
        if weight.calibration_air_mg_cm3 is not None and not weight.at_nominal:
            inherited += buoyant_air_mg_cm3(weight.calibration_air_mg_cm3, own_basis) * share / sum(shares)
        if own_basis != basis:
            converted += RHO_0 * share / sum(shares)
    return inherited, inherited + converted


def standard_volume_term(standards: Sequence[Weight], buoyant_air: Fraction | None, basis: str) -> Term:
    """OIML R 111-1, C.6.3.1: the volume also entered the standard's own calibration, so the term may be negative."""
    u_volume = None if buoyant_air is None else known_sum([weight.u_volume_cm3 for weight in standards])
    inherited, slope = volume_slopes(standards, basis)
    certified_mg = sum(_certificate_term(weight).contribution or 0.0 for weight in standards)
    # No more can be taken back out of the certificate's uncertainty than is in it.
    shared = min(abs(float(inherited)), certified_mg / u_volume if u_volume and certified_mg else math.inf)
    factor = 1.0 if buoyant_air is None else float(buoyant_air - slope) ** 2 - shared**2
    return Term(
        "standard-volume",
        tr("Standard volume"),
        u_volume,
        "cm3",
        sensitivity=math.copysign(math.sqrt(abs(factor)), slope - (buoyant_air or 0)),
        needs=tr("u of the standard's volume"),
        subtracts=factor < 0,
    )


def sensitivity_term(
    difference_mg: Real | None, weight_mg: Real, u_weight_mg: Real | None, change_mg: Real, u_change_mg: Real | None
) -> Term:
    """OIML R 111-1, C.6.4.2, as a relative uncertainty of the difference."""
    relative = None
    if difference_mg is not None and u_weight_mg is not None and u_change_mg is not None:
        relative = sensitivity_relative_u(float(weight_mg), float(u_weight_mg), float(change_mg), float(u_change_mg))
    sensitivity = 1.0 if difference_mg is None else abs(float(difference_mg))
    needs = tr("u of the sensitivity weight and of its change")
    return Term("sensitivity", tr("Sensitivity"), relative, "", sensitivity=sensitivity, needs=needs)


def sensitivity_test_term(test: Sensitivity, difference_mg: Real | None, known_s_mg: Real | None) -> Term:
    """A single change has no s of its own, and takes the balance's known s."""
    if not test.weight_mg or not test.changes_mg:
        return sensitivity_term(None, 1, None, 1, None)
    s_mg = standard_deviation(test.changes_mg) if len(test.changes_mg) > 1 else known_s_mg
    return sensitivity_term(difference_mg, test.weight_mg, test.u_weight_mg, mean(test.changes_mg), s_mg)


def beam_sensitivity_term(beam: Beam, on_scale_mg: Fraction | None, balance: Balance) -> Term:
    """For the part of a difference that was read off the scale, which the one row with r calibrates."""
    r_mg = beam.readings.sensitivity_weight_mg or 1
    return sensitivity_term(on_scale_mg, r_mg, beam.readings.u_sensitivity_weight_mg, r_mg, balance.repeatability_mg)


def resolution_term(d_mg: Fraction | None, sensitivity: float = 1.0) -> Term:
    """OIML R 111-1, C.6.4: a difference of two indications, each rounded to d."""
    needs = tr("the balance's d")
    return Term("resolution", tr("Resolution"), d_mg, "mg", "triangular", math.sqrt(6), sensitivity, needs=needs)


def small_weights_term(u_mg: Real | None) -> Term:
    return Term("small-weights", tr("Small weights"), u_mg, needs=tr("u of small weights"))
