"""The measurement model of a comparison of weights: K = K_standard + Δ + (V_test − V_standard)·ρ.

An input that is still unknown gets a stand-in, so that the budget can say what is missing; no figure rests on one.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from masslab.calc.evaluation.budget import Budget, Style, Term
from masslab.calc.evaluation.model import Source, Vary, constant, first_order, linear, terms_of
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.words import tr
from masslab.calc.formulas.kinds import Varying
from masslab.calc.formulas.mass import RHO_C, buoyancy_mg, buoyant_air_mg_cm3, rebased_correction_mg
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.compute.indicated import Indicated
from masslab.calc.parts.compute.terms import air_term, certificate_term, instability_term, volume_term, whole_u_mg
from masslab.calc.parts.weights import Weight, correction_sum, gradient_mg, names_of, nominal_sum, volume_sum

_STAND_IN_AIR = Fraction(1)
VolumeOf = Callable[[Weight], Varying]


def varied_air(vary: Vary, air: Air, *, volumes_known: bool = True) -> Varying:
    """The instruments' and the formula's errors are the same on every sheet of a job."""
    term = air_term(air)
    if not volumes_known:
        term = replace(term, value=None, needs=tr("the volumes of both weights"))
    return vary(Source(term), air.density_mg_cm3 or _STAND_IN_AIR)


def varied_volume(vary: Vary, weight: Weight, *, of_standard: bool, air_known: bool = True) -> Varying:
    """The volumes of one side are fully correlated."""
    term = volume_term(weight, of_standard=of_standard, usable=air_known)
    source = Source(term, item=(weight.key, weight.name), from_density=bool(weight.density_distribution))
    return vary(source, weight.volume_cm3 or (weight.nominal_mg or Fraction(1)) / RHO_C)


def rebased(correction_mg: Varying, side: Sequence[Weight], volume_cm3: Varying, basis: str, to: str) -> Varying:
    if basis == to:
        return correction_mg
    nominal_mg, measured = constant(volume_cm3, nominal_sum(side) or Fraction(1)), any(w.volume_given for w in side)
    return rebased_correction_mg(correction_mg, nominal_mg, volume_cm3, basis, to, measured=measured)


def standard_correction(vary: Vary, weight: Weight, volume_cm3: Varying, basis: str, *, whole: bool) -> Varying:
    """On `basis`. Standards that are used together are fully correlated; `whole` joins each one's two terms first."""
    item, certified, u_mg = (weight.key, weight.set_name, weight.name), certificate_term(weight), whole_u_mg(weight)
    # Its volume also entered its own calibration, by the buoyant air of that day.
    slope = Fraction(0)
    if weight.calibration_air_mg_cm3 is not None and not weight.at_nominal:
        slope = buoyant_air_mg_cm3(weight.calibration_air_mg_cm3, weight.certified_basis)
    shared_mg = min(abs(float(slope * (weight.u_volume_cm3 or 0))), certified.contribution or math.inf)
    drift: Term | None = instability_term(weight)
    if whole and u_mg is not None:
        label = tr("Standards, correlated")
        certified, drift = Term("standard", label, u_mg, assumed=weight.instability_assumed), None
    elif weight.u_is_whole:
        drift = None
    stated_mg = vary(Source(certified, item, u_through_volume=shared_mg), weight.stated_correction_mg or Fraction(0))
    if drift:
        stated_mg += vary(Source(drift, item), Fraction(0))
    if slope and weight.volume_cm3:
        stated_mg += (volume_cm3 - weight.volume_cm3) * slope
    return rebased(stated_mg, [weight], volume_cm3, weight.certified_basis or basis, basis)


def total(values: Iterable[Varying], like: Varying) -> Varying:
    return sum(values, constant(like, Fraction(0)))


@dataclass(frozen=True, kw_only=True)
class Comparison:
    tests: Sequence[Weight]
    standards: Sequence[Weight]
    basis: str
    air: Air
    indicated: Indicated
    style: Style = field(default_factory=Style)

    def difference(self, vary: Vary, volume_of: VolumeOf) -> Varying:
        """a of JJG 99-1990, tables 4 to 8; Δm of OIML R 111-1, C.5."""
        air = varied_air(vary, self.air, volumes_known=self._volumes_known)
        test_cm3, standard_cm3 = (total(map(volume_of, side), air) for side in (self.tests, self.standards))
        difference_mg = self.indicated.model(vary) + buoyancy_mg(test_cm3, standard_cm3, air, self.basis)
        return difference_mg + self.gradient_mg if self.gradient_mg else difference_mg

    def correction(self, vary: Vary, basis: str) -> Varying:
        air_known, several = self.air.density_mg_cm3 is not None, len(self.standards) > 1
        volumes = {w.key: varied_volume(vary, w, of_standard=False, air_known=air_known) for w in self.tests}
        volumes |= {w.key: varied_volume(vary, w, of_standard=True, air_known=air_known) for w in self.standards}
        correction_mg = self.difference(vary, lambda weight: volumes[weight.key])
        for weight in self.standards:
            correction_mg += standard_correction(vary, weight, volumes[weight.key], self.basis, whole=several)
        if lever := self.standards[0].lever:
            term = Term("ratio", tr("Arm ratio"), lever.u_ratio, "", needs=tr("u of the ratio"))
            correction_mg += vary(Source(term), Fraction(0)) * ((nominal_sum(self.standards) or 0) / lever.ratio)
        correction_mg = with_unmeasured_air(vary, correction_mg, self.air, [*self.tests, *self.standards])
        test_cm3 = total((volumes[weight.key] for weight in self.tests), correction_mg)
        return rebased(correction_mg, self.tests, test_cm3, self.basis, basis)

    def varied_on(self, basis: str) -> Varying:
        """The correction to first order."""
        if basis not in self._first_order:
            self._first_order[basis] = self.correction(first_order, basis)
        return self._first_order[basis]

    @cached_property
    def _first_order(self) -> dict[str, Varying]:
        return {}

    @property
    def _volumes_known(self) -> bool:
        return volume_sum(self.tests) is not None and volume_sum(self.standards) is not None

    @property
    def indicated_mg(self) -> Fraction | None:
        return self.indicated.value_mg

    @property
    def buoyant_air_mg_cm3(self) -> Fraction | None:
        return None if self.air.density_mg_cm3 is None else buoyant_air_mg_cm3(self.air.density_mg_cm3, self.basis)

    @cached_property
    def buoyancy_mg(self) -> Fraction | None:
        test, standard, air = volume_sum(self.tests), volume_sum(self.standards), self.air.density_mg_cm3
        if test is None or standard is None or air is None:
            return None
        return buoyancy_mg(test, standard, air, self.basis)

    @cached_property
    def difference_mg(self) -> Fraction | None:
        return known_sum([self.indicated_mg, self.buoyancy_mg, self.gradient_mg or Fraction(0)])

    @cached_property
    def gradient_mg(self) -> Fraction | None:
        return gradient_mg(self.tests, self.standards)

    @property
    def correction_mg(self) -> Fraction | None:
        return self.correction_on(self.basis)

    def correction_on(self, basis: str) -> Fraction | None:
        if self.difference_mg is None or correction_sum(self.standards) is None or nominal_sum(self.tests) is None:
            return None
        return linear(self.varied_on(basis)).value

    def budget(self, basis: str) -> Budget:
        """Of the correction on that basis."""
        terms = terms_of(self.varied_on(basis))
        return Budget(names_of(self.tests), terms, value=self.correction_on(basis), style=self.style)

    def exact_volumes_difference(self, vary: Vary) -> Varying:
        """For a comparison of a combination, which brings in the volumes' uncertainties itself."""
        like = varied_air(vary, self.air)
        return self.difference(vary, lambda weight: constant(like, weight.volume_cm3 or Fraction(0)))

    def difference_budget(self) -> Budget:
        title, terms = (
            f"{names_of(self.tests)} − ({names_of(self.standards)})",
            terms_of(self.exact_volumes_difference(first_order)),
        )
        if not self._volumes_known:
            terms = [replace(term, sensitivity=1.0) if term.name == "air" else term for term in terms]
        return Budget(title, terms, value=self.difference_mg, style=self.style)


def with_unmeasured_air(vary: Vary, result_mg: Varying, air: Air, weights: Sequence[Weight]) -> Varying:
    """Air that is assumed is 1.2 mg/cm³, where the volumes drop out to first order. Their product with it does not."""
    if not air.room.not_measured or air.u_density_mg_cm3 is None:
        return result_mg
    u_cm3 = math.hypot(*(float(weight.u_volume_cm3 or 0) for weight in weights))
    term = Term("air-volume", tr("Air × volumes"), air.u_density_mg_cm3 * u_cm3, assumed=True)
    return result_mg + vary(Source(term), Fraction(0))
