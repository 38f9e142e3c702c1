"""A regulation's limits, by grade or class."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.forms.fields import Field, fold
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import InputError, Words, tr

DECISIONS = ("jjg99-1990", "oiml-r111")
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
    return _GRADES.get(name, name)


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
    """A grade or class. A limit of None does not apply to it."""

    name: str
    basis: str = "conventional"
    made_to: str = ""  # the class whose tolerance also binds a new weight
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
    double_weighing: bool = False
    combination: bool = False
    go_no_go: bool = False  # and ratio weighing, and a stamp in place of a certificate
    two_people: bool = False  # when used as a standard; otherwise one person twice
    kilogram_set_years: Fraction | None = None
    infer_volume_up_to_g: Fraction | None = None
    polarisation_ut: Fraction | None = None
    least_cycles: Mapping[str, Fraction] = field(default_factory=dict)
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
        for part in sorted(self.tolerance_mg, reverse=True) if by_parts else ():
            times, rest = divmod(rest, part)
            total += times * self.tolerance_mg[part]
        if rest:
            raise InputError(self.lacks(nominal_mg))
        return total

    def lacks(self, nominal_mg: Fraction) -> Words:
        return tr("{name} has no weight of {nominal}", name=class_words(self.name), nominal=mass_text(nominal_mg))

    def limit_of(self, nominal_mg: Fraction) -> Fraction | None:
        """What most rules take a fraction of: a grade's verification accuracy, or a class's tolerance."""
        return (self.accuracy_mg or self.tolerance_mg).get(nominal_mg)


@dataclass(frozen=True)
class Rules:
    name: str
    title: str
    source: str
    decision: str  # whose way of judging applies: one of DECISIONS
    classes: Mapping[str, WeightClass]  # best first
    text: str  # the file, which a certificate keeps
    change_window_h: Fraction = Fraction(4)  # the time that `temperature_change_k` is allowed in

    @property
    def uses_uncertainty(self) -> bool:
        return self.decision == "oiml-r111"

    def weight_class(self, name: str) -> WeightClass:
        if name not in self.classes:
            known = ", ".join(self.classes)
            raise InputError(tr("{rules} has no class “{name}”: use {known}", rules=self.title, name=name, known=known))
        return self.classes[name]
