"""A regulation as data. docs/rules.md describes each setting."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.forms.fields import Field, fold
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, Words, symbols, tr

DOCUMENTS = ("verification", "calibration")
COLUMNS = ("correction", "mass", "U", "k", "volume", "density", "conventional", "mpe", "verdict")
"""What a certificate's table can state of each weight."""
STANDINGS: Mapping[str, Words] = {
    "quoted": tr("quoted"),
    "second-hand": tr("second-hand"),
    "weak": tr("second-hand, weak"),
    "not-found": tr("not found"),
    "own": tr("the lab's own"),
}
GRAM_MG, KILOGRAM_MG = 1000, 1_000_000

Column = Mapping[Fraction, Fraction]
"""A limit for each nominal mass in mg."""

_GRADES = {"grade-1": tr("grade 1"), "grade-2": tr("grade 2")}
_CLASS_ALIASES = {"一等": "grade-1", "1等": "grade-1", "grade1": "grade-1", "二等": "grade-2", "2等": "grade-2"}
_CLASS_ALIASES |= {"grade2": "grade-2"}
_CLASS_ALIASES |= {f"{n}级": name for n, name in enumerate(("E1", "E2", "F1", "F2", "M1", "M2", "O"), 1)}


def stepped_limit(column: Column, nominal_mg: Fraction) -> Fraction | None:
    """From a table whose rows each hold from their nominal value upward."""
    rows = [row for row in column if row <= nominal_mg]
    return column[max(rows)] if rows else None


def class_words(name: str) -> Words:
    """A usual class is one of the program's words, so that it can be set with its subscript."""
    return _GRADES.get(name) or (symbols(name) if re.fullmatch(r"[EFM][0-9-]{1,3}", name) else name)


@dataclass(frozen=True)
class ClassName(Field):
    """A grade or class, however it is spelt: `e2`, `E₂`, `E2级`, `一等`. The rules say whether it exists."""

    def clean(self, text: str, unit: str = "") -> str:
        folded = fold(super().clean(text))
        if folded in _CLASS_ALIASES:
            return _CLASS_ALIASES[folded]
        if match := re.fullmatch(r"([efm][0-9]{1,2}|o)(?:等级|级|等)?", folded):
            return {"M12": "M1-2", "M23": "M2-3"}.get(match[1].upper(), match[1].upper())
        return text.strip()

    def shown(self, stored: str, unit: str = "") -> Words:
        return class_words(stored)


@dataclass(frozen=True)
class WeightClass:
    """A grade or class. A limit of None does not apply to it. A share is of its limit: see `limit_of`."""

    name: str
    basis: str = "conventional"

    # The verdict. Each bound is a share of the tolerance, below or above the nominal value.
    guard_band: bool = False  # the tolerance is narrowed by U, so that there is no verdict without one
    initial_low: Fraction = Fraction(1)
    initial_high: Fraction = Fraction(1)
    repaired_low: Fraction = Fraction(1)
    repaired_high: Fraction = Fraction(1)
    later_low: Fraction = Fraction(1)
    later_high: Fraction = Fraction(1)
    requested_low: Fraction | None = None  # of a first verification whose record sets `first_verification_band`
    requested_high: Fraction | None = None
    made_to: str = ""  # the class whose tolerance also binds a new weight
    sum_of_parts: bool = False  # gives an unlisted nominal value its tolerance
    stability_share: Fraction | None = None  # of the change since the last verification
    solid_may_exceed: bool = False  # in service, from 1 g up
    downgrade: bool = False  # after a repair
    polarisation_ut: Fraction | None = None

    # The equipment and the method
    largest_U_share: Fraction = Fraction(1, 3)
    equipment_share: Fraction | None = None  # of the standards' limit error, and of the balance's
    buoyancy_share: Fraction | None = None  # above which it must be corrected
    needs_primary: bool = False  # only a working primary standard is better
    serves_as_standard: bool = True
    double_weighing: bool = False
    combination: bool = False
    go_no_go: bool = False  # and ratio weighing, and a stamp in place of a certificate
    least_cycles: Mapping[str, Fraction] = field(default_factory=dict)
    infer_volume_up_to_g: Fraction | None = None

    # The room
    temperature_change_k: Fraction | None = None
    temperature_change_12h_k: Fraction | None = None
    temperature_low_c: Fraction | None = None
    temperature_high_c: Fraction | None = None
    humidity_low_percent: Fraction | None = None
    humidity_high_percent: Fraction | None = None
    humidity_change_percent: Fraction | None = None
    soak_h: Fraction | None = None
    wait_alcohol_h: Fraction | None = None  # after cleaning with it
    wait_water_h: Fraction | None = None

    # Repeats
    weigh_twice: bool = False
    weigh_standards_twice: bool = False  # weights that will be used as standards
    two_people: bool = False  # otherwise one person twice
    agreement_share: Fraction = Fraction(1, 2)
    each_within_tolerance: bool = False  # and not only their mean
    volumes_twice: bool = False  # by two people
    volume_agreement_share: Fraction = Fraction(4, 5)

    # The period and the certificate
    years: Fraction | None = None
    kilogram_set_years: Fraction | None = None
    longer_only_if_solid: bool = False
    columns: tuple[str, ...] = ("correction", "mass", "U", "k", "mpe", "verdict")
    plain_columns: tuple[str, ...] = ()  # of a certificate without corrections, where a customer may have one
    clauses: Mapping[str, str] = field(default_factory=dict)  # where they are not those of the whole

    tolerance_mg: Column = field(default_factory=dict)
    accuracy_mg: Column = field(default_factory=dict)
    volume_accuracy_cm3: Column = field(default_factory=dict)
    density_accuracy_g_cm3: Column = field(default_factory=dict)
    density_low_kg_m3: Column = field(default_factory=dict)
    density_high_kg_m3: Column = field(default_factory=dict)
    susceptibility: Column = field(default_factory=dict)

    @property
    def is_grade(self) -> bool:
        return bool(self.accuracy_mg)

    def tolerance_of(self, nominal_mg: Fraction, *, by_parts: bool = False) -> Fraction:
        """`by_parts` gives an unlisted nominal value the sum over the weights that make it up (JJG 99-2006)."""
        if nominal_mg in self.tolerance_mg:
            return self.tolerance_mg[nominal_mg]
        rest, total = nominal_mg, Fraction(0)
        for part in sorted(self.tolerance_mg, reverse=True) if by_parts or self.sum_of_parts else ():
            times, rest = divmod(rest, part)
            total += times * self.tolerance_mg[part]
        if rest:
            raise InputError(self.lacks(nominal_mg))
        return total

    def lacks(self, nominal_mg: Fraction) -> Words:
        return tr("{name} has no weight of {nominal}", name=class_words(self.name), nominal=mass_text(nominal_mg))

    def limit_of(self, nominal_mg: Fraction) -> Fraction | None:
        """What most rules take a fraction of: a grade's verification accuracy, or a class's tolerance."""
        if self.sum_of_parts and not self.is_grade:
            with suppress(InputError):
                return self.tolerance_of(nominal_mg)
        return (self.accuracy_mg or self.tolerance_mg).get(nominal_mg)


@dataclass(frozen=True)
class Confirmation:
    """Someone has held these very values against the lab's own copy of the regulation."""

    by: str
    on: str  # the day
    digest: str = ""  # of the values


@dataclass(frozen=True)
class Standing:
    """How well a value is known."""

    kind: str  # one of STANDINGS
    note: str = ""  # a clause, or the document that it comes from


@dataclass(frozen=True)
class Rules:
    name: str
    title: str  # its number
    source: str
    classes: Mapping[str, WeightClass]  # best first
    text: str  # the file, which a certificate keeps
    full_title: str = ""  # its name, which follows the number on a cover
    document: str = "verification"  # one of DOCUMENTS
    change_window_h: Fraction = Fraction(4)  # the time that `temperature_change_k` is allowed in
    usual_method: str = "cycles"
    air_formula: str = "cipm-2007"
    needs_confirmation: bool = False
    confirmation: Confirmation | None = None  # None also once a value has changed
    material_density_kg_m3: Mapping[str, Fraction] = field(default_factory=dict)  # where it is not the usual one
    clauses: Mapping[str, str] = field(default_factory=dict)
    terms: Mapping[str, str] = field(default_factory=dict)  # its own words for the program's
    standing: Mapping[str, Standing] = field(default_factory=dict)  # by `Place.name`, or a start of one, or "*"

    @property
    def is_calibration(self) -> bool:
        return self.document == "calibration"

    @property
    def awaits_confirmation(self) -> bool:
        return self.needs_confirmation and self.confirmation is None

    def weight_class(self, name: str) -> WeightClass:
        if name not in self.classes:
            known = ", ".join(self.classes)
            raise InputError(tr("{rules} has no class “{name}”: use {known}", rules=self.title, name=name, known=known))
        return self.classes[name]
