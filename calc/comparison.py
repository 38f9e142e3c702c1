"""One comparison of test weights with standards, by any method: its correction and its uncertainty budget."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.mass import RHO_0, buoyant_air_mg_cm3, rebased_correction_mg
from masslab.calc.parts.balance import Balance
from masslab.calc.parts.room import Air
from masslab.calc.parts.weights import Weight, correction_sum, names_of, nominal_sum, volume_sum
from masslab.calc.rounding import Real
from masslab.calc.uncertainty import Budget, Style, Term, known_sum
from masslab.calc.words import tr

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
        volume, air = self.volume_difference_cm3, self.buoyant_air_mg_cm3
        return None if volume is None or air is None else volume * air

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
            Term(
                "resolution",
                tr("Resolution"),
                self.balance.d_mg,
                "mg",
                "triangular",
                math.sqrt(6),
                needs=tr("the balance's d"),
            ),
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
        return Term("air", tr("Air density"), u_air, "mg/cm3", sensitivity=sensitivity, needs=tr("u of air density"))

    def volume_terms(self) -> list[Term]:
        air = self.buoyant_air_mg_cm3
        return [test_volume_term(self.tests, air), standard_volume_term(self.standards, air, self.basis)]

    def budget(self) -> Budget:
        terms = [*standard_terms(self.standards), *self.balance_terms(), self.air_term(), *self.volume_terms()]
        return Budget(names_of(self.tests), terms, value=self.correction_mg, style=self.style)

    def difference_budget(self) -> Budget:
        """What is independent from one comparison of a combination to the next."""
        title = f"{names_of(self.tests)} − ({names_of(self.standards)})"
        return Budget(title, [*self.balance_terms(), self.air_term()], value=self.difference_mg, style=self.style)


def _certified_u_mg(weight: Weight) -> float | None:
    if weight.U_mg is not None and not weight.at_nominal:
        return float(weight.U_mg / weight.k)
    return None if weight.class_error_mg is None else float(weight.class_error_mg) / _ROOT_3


def _instability_mg(weight: Weight) -> float | None:
    if weight.instability_mg is not None:
        return float(weight.instability_mg)
    if len(weight.history_mg) > 1:
        return float(max(weight.history_mg) - min(weight.history_mg)) / (2 * _ROOT_3)
    # A class's tolerance already holds for the whole interval between verifications.
    return 0.0 if weight.class_error_mg is not None and (weight.at_nominal or weight.U_mg is None) else None


def standard_terms(standards: Sequence[Weight]) -> list[Term]:
    """OIML R 111-1, C.6.2. Standards weighed together are fully correlated, so their uncertainties add linearly."""
    certified = [_certified_u_mg(weight) for weight in standards]
    drifts = [_instability_mg(weight) for weight in standards]
    needs_u, needs_drift = tr("U or class of the standard"), tr("the standard's history or instability")
    if not standards or None in certified or None in drifts or len(standards) == 1:
        weight = standards[0] if len(standards) == 1 else None
        if weight and weight.U_mg is not None and not weight.at_nominal:
            first = Term("standard", tr("Standard"), weight.U_mg, divisor=float(weight.k))
        elif weight:
            first = Term("standard", tr("Standard"), weight.class_error_mg, "mg", "rectangular", _ROOT_3, needs=needs_u)
        else:
            first = Term("standard", tr("Standard"), _float_sum(certified), needs=needs_u)
        return [
            first,
            Term("instability", tr("Instability"), _float_sum(drifts), "mg", "rectangular", needs=needs_drift),
        ]
    each = [math.hypot(u or 0.0, drift or 0.0) for u, drift in zip(certified, drifts, strict=True)]
    return [Term("standard", tr("Standards, correlated"), sum(each))]


def _float_sum(values: Sequence[float | None]) -> float | None:
    return None if not values or None in values else sum(value or 0.0 for value in values)


def test_volume_term(tests: Sequence[Weight], buoyant_air: Fraction | None) -> Term:
    u_volume = None if buoyant_air is None else known_sum([weight.u_volume_cm3 for weight in tests])
    sensitivity = 1.0 if buoyant_air is None else float(buoyant_air)
    needs = tr("u of the test weight's volume")
    return Term("test-volume", tr("Test volume"), u_volume, "cm3", sensitivity=sensitivity, needs=needs)


def standard_volume_term(standards: Sequence[Weight], buoyant_air: Fraction | None, basis: str) -> Term:
    """OIML R 111-1, C.6.3.1: the volume also entered the standard's own calibration, so the term may be negative.

    On the vacuum basis that covariance is large, and is claimed only where the calibration's air is stated.
    """
    u_volume = None if buoyant_air is None else known_sum([weight.u_volume_cm3 for weight in standards])
    stated = [weight.calibration_air_mg_cm3 for weight in standards]
    then = known_sum(stated)
    then = (RHO_0 if basis == "conventional" else Fraction(0)) if then is None else then / len(stated)
    factor = Fraction(1) if buoyant_air is None else buoyant_air * (buoyant_air - 2 * buoyant_air_mg_cm3(then, basis))
    return Term(
        "standard-volume",
        tr("Standard volume"),
        u_volume,
        "cm3",
        sensitivity=-math.sqrt(abs(factor)),
        needs=tr("u of the standard's volume"),
        subtracts=factor < 0,
    )


def sensitivity_term(
    difference_mg: Real | None, weight_mg: Real, u_weight_mg: Real | None, change_mg: Real, u_change_mg: Real | None
) -> Term:
    """OIML R 111-1, C.6.4.2, as a relative uncertainty of the difference."""
    relative = None
    if difference_mg is not None and u_weight_mg is not None and u_change_mg is not None:
        relative = math.hypot(u_weight_mg / weight_mg, u_change_mg / change_mg)
    sensitivity = 1.0 if difference_mg is None else abs(float(difference_mg))
    needs = tr("u of the sensitivity weight and of its change")
    return Term("sensitivity", tr("Sensitivity"), relative, "", sensitivity=sensitivity, needs=needs)


def small_weights_term(u_mg: Real | None) -> Term:
    return Term("small-weights", tr("Small weights"), u_mg, needs=tr("u of small weights"))
