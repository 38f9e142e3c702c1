"""A test weight or a standard, as the procedures compute with it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import tr
from masslab.calc.formulas.mass import gravity_gradient_mg, rebased_correction_mg
from masslab.calc.rules.rulebook import WeightClass


@dataclass(frozen=True)
class Lever:
    """The arm ratio of a beam on which a standard counts several times."""

    ratio: Fraction
    u_ratio: Fraction | None


@dataclass(frozen=True, kw_only=True)
class Weight:
    key: str  # "test.0", to point at it in a message
    id: str
    nominal_mg: Fraction | None
    volume_cm3: Fraction | None
    volume_given: bool  # rather than worked out from a density
    described: bool  # its volume or density is its own, rather than its material's
    u_volume_cm3: Fraction | None
    density_distribution: str = ""  # where u(V) comes from a density, which is then what has this distribution
    stated_correction_mg: Fraction | None = None  # on `certified_basis`
    certified_basis: str = ""
    correction_mg: Fraction | None = None  # on the record's basis
    U_mg: Fraction | None = None
    k: Fraction = Fraction(2)
    u_is_whole: bool = False  # it was given as one standard uncertainty, with no instability beside it
    instability_mg: Fraction | None = None  # a standard uncertainty, stated instead of a history
    instability_assumed: bool = False
    history_mg: tuple[Fraction, ...] = ()
    weight_class: WeightClass | None = None
    class_error_mg: Fraction | None = None  # the accuracy of its grade, or the tolerance of its class
    at_nominal: bool = False  # known by its class alone
    calibration_air_mg_cm3: Fraction | None = None
    working_primary: bool = False
    set_name: str = ""
    due: str = ""
    height_mm: Fraction | None = None  # of its centre of mass, above the pan
    accepted_mg: Fraction | None = None  # the correction that a check standard is expected to show
    added_mg: Fraction = Fraction(0)  # small weights that go on the pan with it
    lever: Lever | None = None  # the other figures are then as the far end of the beam feels them

    @property
    def name(self) -> str:
        return self.id or mass_text(self.nominal_mg)

    @property
    def known_by_class(self) -> bool:
        return self.class_error_mg is not None and (self.at_nominal or self.U_mg is None)

    def rebased_mg(self, correction_mg: Fraction | None, basis: str, to: str) -> Fraction | None:
        """A correction of this weight on another basis; None without the volume that this needs."""
        if correction_mg is None or basis == to:
            return correction_mg
        if not self.nominal_mg or not self.volume_cm3:
            return None
        return rebased_correction_mg(
            correction_mg, self.nominal_mg, self.volume_cm3, basis, to, measured=self.volume_given
        )


def nominal_sum(weights: Sequence[Weight]) -> Fraction | None:
    return known_sum([weight.nominal_mg for weight in weights])


def volume_sum(weights: Sequence[Weight]) -> Fraction | None:
    return known_sum([weight.volume_cm3 for weight in weights])


def correction_sum(weights: Sequence[Weight]) -> Fraction | None:
    return known_sum([weight.correction_mg for weight in weights])


def known_mass_mg(side: Sequence[Weight]) -> Fraction | None:
    nominal_mg = nominal_sum(side)
    return None if nominal_mg is None else nominal_mg + sum(w.correction_mg or w.accepted_mg or 0 for w in side)


def gradient_mg(plus: Sequence[Weight], minus: Sequence[Weight]) -> Fraction | None:
    """What the heights of the centres of mass add to a difference. None unless every weight has one."""
    sides = [(sign, weight) for sign, side in ((1, plus), (-1, minus)) for weight in side]
    return known_sum(
        [
            None if w.height_mm is None or not w.nominal_mg else sign * gravity_gradient_mg(w.nominal_mg, w.height_mm)
            for sign, w in sides
        ]
    )


def note_lacking_heights(weights: Sequence[Weight], remarks: Remarks) -> None:
    lacking = [weight.name for weight in weights if weight.height_mm is None]
    if 0 < len(lacking) < len(weights):
        note = tr("The centres of mass are not corrected for: these have no height: {marks}", marks=", ".join(lacking))
        remarks.notes.append(note)


def keys_of(weights: Sequence[Weight]) -> list[str]:
    return [weight.key for weight in weights]


def names_of(weights: Sequence[Weight]) -> str:
    return " + ".join(weight.name for weight in weights)
