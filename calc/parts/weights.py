"""Test and standard weights: a worksheet's `[[test]]` and `[[standard]]`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import known_sum
from masslab.calc.evaluation.result import Result
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Date, Field, Number, Quantity, Schema, under
from masslab.calc.forms.keys import pattern_of
from masslab.calc.forms.quantities import DENSITY, VOLUME
from masslab.calc.forms.rounding import exact, mass_text, significant
from masslab.calc.forms.words import InputError, tr
from masslab.calc.parts.room import ONE_SPREAD, air_density_field
from masslab.calc.rules.materials import BASES, MATERIAL_ALIASES, MATERIALS, rebased_correction_mg
from masslab.calc.rules.rulebook import ClassName, Rules, WeightClass, class_words

BASIS = Choice(tr("Basis"), BASES)
MATERIAL = Choice(tr("Material"), {name: material.name for name, material in MATERIALS.items()}, MATERIAL_ALIASES)
_DENSITIES = Quantity(tr("Density"), DENSITY, "g/cm3", low="1 g/cm3", high="25 g/cm3")

WEIGHT: Schema = {
    "id": Field(tr("Mark")),
    "nominal": Quantity(tr("Nominal"), unit="g", positive=True),
    "volume": Quantity(tr("Volume"), VOLUME, "cm3", positive=True),
    "u_volume": Quantity(tr("u of volume"), VOLUME, "cm3", low="0 cm3"),
    "density": _DENSITIES,
    "u_density": Quantity(tr("u of density"), DENSITY, "g/cm3", low="0 g/cm3"),
    "density_half_width": Quantity(tr("Half-width of density"), DENSITY, "g/cm3", low="0 g/cm3"),
    "material": MATERIAL,
}
CERTIFIED: Schema = {
    "correction": Quantity(tr("Correction")),
    "basis": BASIS,
    "U": Quantity(tr("Expanded uncertainty U"), low="0 mg"),
    "k": Number(tr("Coverage factor k"), positive=True),
    "u": Quantity(tr("Standard uncertainty u"), low="0 mg"),
    "history.*": Quantity(tr("Earlier correction")),
    "instability": Quantity(tr("u of instability"), low="0 mg"),
    "calibration_air_density": air_density_field(tr("Air density at its calibration")),
    "class": ClassName(tr("Grade or class")),
    "set": Field(tr("Standard set")),
    "certificate": Field(tr("Certificate number")),
    "due": Date(tr("Valid until")),
}
STANDARD: Schema = {**WEIGHT, **CERTIFIED}
SCHEMA: Schema = {"basis": BASIS, **under("test.*", WEIGHT), **under("standard.*", STANDARD)}


@dataclass(frozen=True)
class Lever:
    """The arm ratio of a beam on which a standard counts several times."""

    ratio: Fraction
    u_ratio: Fraction | None


@dataclass(frozen=True)
class Weight:
    key: str  # "test.0"
    id: str
    nominal_mg: Fraction | None
    volume_cm3: Fraction | None
    volume_given: bool  # rather than worked out from a density
    u_volume_cm3: Fraction | None
    correction_mg: Fraction | None = None  # on the record's basis
    U_mg: Fraction | None = None
    k: Fraction = Fraction(2)
    instability_mg: Fraction | None = None  # a standard uncertainty, stated instead of a history
    history_mg: tuple[Fraction, ...] = ()
    class_error_mg: Fraction | None = None  # the accuracy of its grade, or the tolerance of its class
    at_nominal: bool = False  # known by its class alone
    calibration_air_mg_cm3: Fraction | None = None
    certified_basis: str = ""  # that of its correction before any conversion
    density_distribution: str = ""  # where u(V) comes from a density, which is then what has this distribution
    lever: Lever | None = None  # the other figures are then as the far end of the beam feels them

    @property
    def name(self) -> str:
        return self.id or mass_text(self.nominal_mg)

    @property
    def limit_error_mg(self) -> Fraction | None:
        """For JJG 99-1990, clause 16."""
        return self.class_error_mg if self.U_mg is None or self.at_nominal else self.U_mg


def has_size(ws: Worksheet, key: str) -> bool:
    """Whether the weight's volume is given, or follows from its density or material."""
    return any(f"{key}.{name}" in ws for name in ("volume", "density", "material"))


def _relative_u_density(ws: Worksheet, key: str, density: Fraction, result: Result) -> tuple[Fraction | None, str]:
    """With the name of its distribution. A material's default density brings its own u."""
    u, half_width = ws.number(f"{key}.u_density"), ws.number(f"{key}.density_half_width")
    name, reach = ("u_density", 6 * u) if u is not None else ("density_half_width", half_width or 0)
    material = MATERIALS.get(ws.text(f"{key}.material"))
    if u is not None and half_width is not None:
        result.problems.append(InputError(ONE_SPREAD, f"{key}.density_half_width"))
    elif reach >= density:
        result.problems.append(InputError(tr("so wide that the density could be zero"), f"{key}.{name}"))
    elif u is not None:
        return u / density, "normal"
    elif half_width is not None:
        return exact(half_width / density / math.sqrt(3)), "rectangular"
    elif material and f"{key}.volume" not in ws and f"{key}.density" not in ws:
        return material.u_density_mg_cm3 / density, "normal"
    return None, ""


def read_weight(
    ws: Worksheet, key: str, basis: str, rules: Rules | None, result: Result, *, nominal_mg: Fraction | None = None
) -> Weight:
    """A volume outranks a density, and a density a material. `nominal_mg` is for a weight whose key has none."""

    def number(name: str) -> Fraction | None:
        return ws.number(f"{key}.{name}")

    volume, density, u_volume = map(number, ("volume", "density", "u_volume"))
    nominal, material = nominal_mg or number("nominal"), MATERIALS.get(ws.text(f"{key}.material"))
    given, distribution = volume is not None, ""
    if nominal and volume and not _possible_density(ws, key, nominal / volume):
        cause = tr("gives an impossible density of {value} g/cm³", value=significant(nominal / volume / 1000, 3))
        result.problems.append(InputError(cause, f"{key}.volume"))
    elif nominal and not volume and density:
        volume = nominal / density
    elif nominal and not volume and material:
        volume = nominal / material.density_mg_cm3
    if nominal and volume and u_volume is None:
        relative, distribution = _relative_u_density(ws, key, nominal / volume, result)
        u_volume = None if relative is None else volume * relative

    correction, own_class = number("correction"), weight_class_of(ws, key, rules)
    class_error = own_class.limit_of(nominal) if own_class and nominal else None
    if own_class and nominal and class_error is None and correction is None and number("U") is None:
        cause = tr("{name} has no weight of {nominal}", name=class_words(own_class.name), nominal=mass_text(nominal))
        result.problems.append(InputError(cause, f"{key}.nominal"))
    own_basis = ws.text(f"{key}.basis", basis)
    at_nominal = correction is None and own_class is not None and not own_class.is_grade and class_error is not None
    if at_nominal:
        correction, own_basis = Fraction(0), "conventional"
    if correction is not None and own_basis != basis:
        correction = (
            rebased_correction_mg(correction, nominal, volume, own_basis, basis, measured=given)
            if nominal and volume
            else None
        )
    u = number("u")
    U, k = (number("U"), number("k") or Fraction(2)) if u is None else (2 * u, Fraction(2))
    return Weight(
        key, ws.text(f"{key}.id"), nominal, volume, given, u_volume, correction, U, k, number("instability"),
        tuple(ws.numbers(f"{key}.history")), class_error, at_nominal, number("calibration_air_density"), own_basis,
        distribution,
    )  # fmt: skip


def _possible_density(ws: Worksheet, key: str, density_mg_cm3: Fraction) -> bool:
    """Within the bounds that this worksheet sets for a typed density."""
    kind = ws.schema.get(pattern_of(f"{key}.density"))
    kind = kind if isinstance(kind, Quantity) else _DENSITIES
    return kind.number(kind.low) <= density_mg_cm3 <= kind.number(kind.high)


def weight_class_of(ws: Worksheet, key: str, rules: Rules | None) -> WeightClass | None:
    """Under the record's rules, or else under the first rules that have a class of that name."""
    name = ws.text(f"{key}.class")
    if not name:
        return None
    books = (rules,) if rules and name in rules.classes else ws.rulebooks.values()
    return next((book.classes[name] for book in books if name in book.classes), None)


def read_weights(ws: Worksheet, list_key: str, basis: str, rules: Rules | None, result: Result) -> list[Weight]:
    return [read_weight(ws, f"{list_key}.{i}", basis, rules, result) for i in range(ws.count(list_key))]


def nominal_sum(weights: Sequence[Weight]) -> Fraction | None:
    return known_sum([weight.nominal_mg for weight in weights])


def volume_sum(weights: Sequence[Weight]) -> Fraction | None:
    return known_sum([weight.volume_cm3 for weight in weights])


def correction_sum(weights: Sequence[Weight]) -> Fraction | None:
    return known_sum([weight.correction_mg for weight in weights])


def names_of(weights: Sequence[Weight]) -> str:
    return " + ".join(weight.name for weight in weights)


def nominals_agree(tests: Sequence[Weight], standards: Sequence[Weight], result: Result) -> bool:
    """False also while either sum is unknown."""
    test_mg, standard_mg = nominal_sum(tests), nominal_sum(standards)
    if test_mg is not None and standard_mg is not None and test_mg != standard_mg:
        cause = tr(
            "the nominal sums differ: {standard} of standards against {test} under test",
            standard=mass_text(standard_mg),
            test=mass_text(test_mg),
        )
        result.problems.append(InputError(cause, f"{standards[-1].key}.nominal"))
    return test_mg is not None and test_mg == standard_mg


def subject_of(ws: Worksheet) -> str:
    """`200 g A7 + 100 g`, for lists."""
    names = []
    for i in range(ws.count("test")):
        nominal, mark = mass_text(ws.number(f"test.{i}.nominal")), ws.text(f"test.{i}.id")
        names.append(mark if nominal and mark.startswith(nominal) else f"{nominal} {mark}".strip())
    return " + ".join(names)
