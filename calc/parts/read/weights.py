"""Test and standard weights: a worksheet's `[[test]]` and `[[standard]]`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Choice, Date, Field, Flag, Number, Quantity, Schema, under
from masslab.calc.forms.keys import pattern_of, positions_in
from masslab.calc.forms.quantities import DENSITY, LENGTH, VOLUME
from masslab.calc.forms.rounding import exact, mass_text, significant
from masslab.calc.forms.words import tr
from masslab.calc.formulas.uncertainty import HALF_WIDTH_DIVISORS
from masslab.calc.parts.read.air import ONE_SPREAD, air_density_field
from masslab.calc.parts.weights import Weight, nominal_sum
from masslab.calc.rules.materials import BASES, MATERIAL_ALIASES, MATERIALS, Material
from masslab.calc.rules.rulebook import ClassName, Rules, WeightClass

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
    "height": Quantity(tr("Height of the centre of mass"), LENGTH, "mm", low="0 mm", high="5 m"),
}
ACCEPTED = Quantity(tr("Accepted correction of a check standard"))
CERTIFIED: Schema = {
    "correction": Quantity(tr("Correction")),
    "basis": BASIS,
    "U": Quantity(tr("Expanded uncertainty U"), low="0 mg"),
    "k": Number(tr("Coverage factor k"), positive=True),
    "u": Quantity(tr("Standard uncertainty u"), low="0 mg"),
    "history.*": Quantity(tr("Earlier correction")),
    "instability": Quantity(tr("u of instability"), low="0 mg"),
    "instability_assumed": Flag(tr("The instability is assumed")),
    "working_primary": Flag(tr("Working primary standard")),
    "calibration_air_density": air_density_field(tr("Air density at its calibration")),
    "class": ClassName(tr("Grade or class")),
    "set": Field(tr("Standard set")),
    "certificate": Field(tr("Certificate number")),
    "certified_by": Field(tr("Calibrated by")),
    "due": Date(tr("Valid until")),
}
STANDARD: Schema = {**WEIGHT, **CERTIFIED}
SCHEMA: Schema = {"basis": BASIS, **under("test.*", WEIGHT), **under("standard.*", STANDARD)}


_OF_ONE_BASIS = ("volume", "indication-error", "capability")  # whose worksheets cannot name one


def material_of(ws: Worksheet, key: str) -> Material | None:
    """With the rules' own density, in a job that was taken in to follow them."""
    name = ws.text(f"{key}.material")
    if ws.text("materials") == "rules":
        rules = ws.rules
        if rules and name in rules.material_density_kg_m3:
            return replace(MATERIALS[name], density_mg_cm3=rules.material_density_kg_m3[name])
    return MATERIALS.get(name)


def has_size(ws: Worksheet, key: str) -> bool:
    """Whether the weight's volume is given, or follows from its density or material."""
    return any(f"{key}.{name}" in ws for name in ("volume", "density", "material"))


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


def _volume_cm3(ws: Worksheet, key: str, nominal_mg: Fraction | None, remarks: Remarks) -> Fraction | None:
    """A volume outranks a density, and a density a material."""
    volume, material = ws.number(f"{key}.volume"), material_of(ws, key)
    if not nominal_mg:
        return volume
    if volume is None:
        density = ws.number(f"{key}.density") or (material.density_mg_cm3 if material else None)
        return nominal_mg / density if density else None
    if not _possible_density(ws, key, nominal_mg / volume):
        cause = tr("gives an impossible density of {value} g/cm³", value=significant(nominal_mg / volume / 1000, 3))
        remarks.refuse(f"{key}.volume", cause)
    return volume


def _relative_u_density(ws: Worksheet, key: str, density: Fraction, remarks: Remarks) -> tuple[Fraction | None, str]:
    """With the name of its distribution. A material's default density brings its own u."""
    u, half_width = ws.number(f"{key}.u_density"), ws.number(f"{key}.density_half_width")
    name, reach = ("u_density", 6 * u) if u is not None else ("density_half_width", half_width or 0)
    material = material_of(ws, key)
    if u is not None and half_width is not None:
        remarks.refuse(f"{key}.density_half_width", ONE_SPREAD)
    elif reach >= density:
        remarks.refuse(f"{key}.{name}", tr("so wide that the density could be zero"))
    elif u is not None:
        return u / density, "normal"
    elif half_width is not None:
        return exact(half_width / density / HALF_WIDTH_DIVISORS["rectangular"]), "rectangular"
    elif material and f"{key}.volume" not in ws and f"{key}.density" not in ws:
        return material.u_density_mg_cm3 / density, "normal"
    return None, ""


def _read_body(ws: Worksheet, key: str, nominal_mg: Fraction | None, remarks: Remarks) -> Weight:
    volume, u_volume, distribution = _volume_cm3(ws, key, nominal_mg, remarks), ws.number(f"{key}.u_volume"), ""
    if nominal_mg and volume and u_volume is None:
        relative, distribution = _relative_u_density(ws, key, nominal_mg / volume, remarks)
        u_volume = None if relative is None else volume * relative
    return Weight(
        key=key,
        id=ws.text(f"{key}.id"),
        nominal_mg=nominal_mg,
        volume_cm3=volume,
        volume_given=f"{key}.volume" in ws,
        described=f"{key}.volume" in ws or f"{key}.density" in ws,
        u_volume_cm3=u_volume,
        density_distribution=distribution,
        height_mm=ws.number(f"{key}.height"),
        accepted_mg=ws.number(f"{key}.accepted"),
        added_mg=ws.number(f"{key}.added") or Fraction(0),
    )


def read_weight(
    ws: Worksheet, key: str, basis: str, rules: Rules | None, remarks: Remarks, *, nominal_mg: Fraction | None = None
) -> Weight:
    """`nominal_mg` is for a weight whose key has none."""
    body = _read_body(ws, key, nominal_mg or ws.number(f"{key}.nominal"), remarks)
    own_class, class_error_mg, at_nominal = weight_class_of(ws, key, rules), None, False
    correction_mg, own_basis = ws.number(f"{key}.correction"), ws.text(f"{key}.basis", basis)
    if own_class and f"{key}.basis" not in ws and "basis" not in ws and ws.procedure not in _OF_ONE_BASIS:
        own_basis = own_class.basis
    if own_class and body.nominal_mg:
        class_error_mg = own_class.limit_of(body.nominal_mg)
        at_nominal = correction_mg is None and class_error_mg is not None and not own_class.is_grade
        if class_error_mg is None and correction_mg is None and f"{key}.U" not in ws:
            remarks.refuse(f"{key}.nominal", own_class.lacks(body.nominal_mg))
    if at_nominal:
        correction_mg, own_basis = Fraction(0), "conventional"
    U_mg, k = ws.number(f"{key}.U"), ws.number(f"{key}.k") or Fraction(2)
    if (u_mg := ws.number(f"{key}.u")) is not None:
        U_mg, k = 2 * u_mg, Fraction(2)
    instability_mg, history_mg = ws.number(f"{key}.instability"), tuple(ws.numbers(f"{key}.history"))
    return replace(
        body,
        stated_correction_mg=correction_mg,
        certified_basis=own_basis,
        correction_mg=body.rebased_mg(correction_mg, own_basis, basis),
        U_mg=U_mg,
        k=k,
        u_is_whole=u_mg is not None and instability_mg is None and len(history_mg) < 2,
        instability_mg=instability_mg,
        instability_assumed=ws.flag(f"{key}.instability_assumed"),
        history_mg=history_mg,
        working_primary=ws.flag(f"{key}.working_primary"),
        weight_class=own_class,
        class_error_mg=class_error_mg,
        at_nominal=at_nominal,
        calibration_air_mg_cm3=ws.number(f"{key}.calibration_air_density"),
        set_name=ws.text(f"{key}.set"),
        due=ws.text(f"{key}.due"),
    )


def read_weights(ws: Worksheet, list_key: str, basis: str, rules: Rules | None, remarks: Remarks) -> tuple[Weight, ...]:
    return tuple(read_weight(ws, f"{list_key}.{i}", basis, rules, remarks) for i in range(ws.count(list_key)))


def read_plain_standards(ws: Worksheet, rules: Rules | None, remarks: Remarks) -> tuple[Weight, ...]:
    """For a method that works out no buoyancy: a volume is needed only to convert a vacuum correction."""
    standards = read_weights(ws, "standard", "conventional", rules, remarks)
    for weight in standards:
        if weight.nominal_mg and weight.correction_mg is None and weight.stated_correction_mg is not None:
            remarks.refuse(f"{weight.key}.volume", tr("needed to convert a vacuum correction"))
    return standards


def weights_from(
    values: Mapping[str, str], list_key: str, basis: str, rulebooks: Mapping[str, Rules]
) -> tuple[Weight, ...]:
    """The weights that these values would put on a sheet."""
    ws = Worksheet("", SCHEMA, {key: value for key, value in values.items() if value}, rulebooks)
    places = sorted({positions_in(key)[0] for key in ws.values if key.startswith(f"{list_key}.")})
    return tuple(read_weight(ws, f"{list_key}.{place}", basis, None, Remarks()) for place in places)


def check_sum(standards: Sequence[Weight], stated_mg: Fraction | None, remarks: Remarks) -> None:
    """The standards must make up the nominal mass that the worksheet states, if it states one."""
    given_mg = nominal_sum(standards)
    if given_mg and stated_mg and given_mg != stated_mg:
        cause = tr("the standards add up to {given}, not {sum}", given=mass_text(given_mg), sum=mass_text(stated_mg))
        remarks.refuse(f"{standards[-1].key}.nominal", cause)


def subject_of(ws: Worksheet) -> str:
    """`200 g A7 + 100 g`, for lists."""
    names = []
    for i in range(ws.count("test")):
        nominal, mark = mass_text(ws.number(f"test.{i}.nominal")), ws.text(f"test.{i}.id")
        names.append(mark if nominal and mark.startswith(nominal) else f"{nominal} {mark}".strip())
    return " + ".join(names)
