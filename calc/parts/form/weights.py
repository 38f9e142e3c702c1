"""The table of test and standard weights on a form."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Fields, Medium, Need, Slot, Table
from masslab.calc.forms.rounding import mass_text, plain, significant
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.read.weights import has_size
from masslab.calc.parts.weights import Weight, correction_sum, nominal_sum, volume_sum
from masslab.calc.rules.materials import BASES


def _volume_cells(ws: Worksheet, key: str, who: Words, weight: Weight | None) -> list[Cell]:
    known = has_size(ws, key)
    side, _, place = key.rpartition(".")
    derived = significant(weight.volume_cm3, 6) if weight else ""
    return [
        ws.slot(
            f"{key}.volume",
            Need.OPTIONAL if known else Need.ASKED,
            bare=True,
            assumed=f"({derived})" if derived else "",
            prompt=tr("Volume of {who} (Enter if it is not known)", who=who),
        ),
        ws.slot(f"{key}.density", Need.OPTIONAL, bare=True, prompt=tr("Density of {who}", who=who)),
        ws.slot(
            f"{key}.material",
            Need.OPTIONAL if known else Need.REQUIRED,
            default=ws.text(f"{side}.{int(place) - 1}.material"),
            prompt=tr("Material of {who}, or else its volume or density", who=who),
        ),
    ]


def weight_row(ws: Worksheet, key: str, letter: str, weight: Weight | None, need: Need) -> list[Cell]:
    """A test weight's row. With no `weight` it is the spare row that adds one."""
    who = tr("test weight {letter}", letter=letter)
    prompt = tr("Nominal value of {who}", who=who)
    if need is not Need.REQUIRED:
        prompt = tr("Nominal value of a further test weight (Enter if there is none)")
    row: list[Cell] = [letter if weight or need is Need.REQUIRED else "+"]
    row.append(ws.slot(f"{key}.nominal", need, prompt=prompt))
    if weight is None:
        return [*row, "", "", "", "", ""]
    mark = ws.slot(f"{key}.id", Need.ASKED, prompt=tr("Mark or serial number of {who}", who=who))
    return [*row, mark, *_volume_cells(ws, key, who, weight), ""]


def standard_row(
    ws: Worksheet, key: str, letter: str, weight: Weight | None, wanted_mg: Fraction | None, basis: str
) -> list[Cell]:
    """A standard's row, which starts with a pick from the register. `wanted_mg` is the nominal value still open."""
    who = tr("standard {letter}", letter=letter)
    prompt = tr("Nominal value of {who}: pick it from the register, or type it", who=who)
    default = mass_text(wanted_mg)
    nominal = ws.slot(f"{key}.nominal", prompt=prompt, default=default, register="standard", load_mg=wanted_mg)
    if weight is None:
        return [letter, nominal, "", "", "", "", ""]
    mark = ws.slot(f"{key}.id", Need.ASKED, prompt=tr("Mark or serial number of {who}", who=who))
    if weight.set_name:  # another mark is another weight, which the register knows
        mark = replace(mark, register="standard", load_mg=weight.nominal_mg)
    own_basis = basis if weight.at_nominal else weight.certified_basis
    correction = ws.slot(
        f"{key}.correction",
        Need.OPTIONAL if weight.at_nominal or ws.flag("comparison") else Need.REQUIRED,
        bare=True,
        assumed="(0)" if weight.at_nominal else "",
        prompt=tr("Correction of {who}, in {basis}", who=who, basis=BASES[own_basis]),
    )
    if own_basis != basis and correction.value:
        brief = tr("vac.") if own_basis == "vacuum" else tr("conv.")
        correction = replace(correction, shown=joined([correction.shown, brief], " "))
    return [letter, nominal, mark, *_volume_cells(ws, key, who, weight), correction]


def weights_head() -> list[Words]:
    head: list[Words] = ["", tr("Nominal"), tr("Mark"), symbols("V cm³"), symbols("ρ g/cm³")]
    return [*head, tr("Material"), symbols("K mg")]


def letter_of(letter: str, position: int, count: int) -> str:
    return f"{letter}{position + 1}" if count > 1 else letter


def standard_places(
    standards: Sequence[Weight], wanted_mg: Fraction | None
) -> Iterator[tuple[int, Weight | None, Fraction | None]]:
    """Each standard's place, and one more with no standard yet; with the nominal value still open at each."""
    for place, weight in enumerate([*standards, None]):
        yield place, weight, wanted_mg if wanted_mg and wanted_mg > 0 else None
        wanted_mg = wanted_mg - weight.nominal_mg if wanted_mg and weight and weight.nominal_mg else None


def _test_rows(ws: Worksheet, tests: Sequence[Weight], letter: str, spare: Need | None) -> list[list[Cell]]:
    rows = [weight_row(ws, w.key, letter_of(letter, i, len(tests)), w, Need.REQUIRED) for i, w in enumerate(tests)]
    if need := spare if tests else Need.REQUIRED:
        rows.append(weight_row(ws, f"test.{len(tests)}", letter, None, need))
    return rows


def weights_table(
    ws: Worksheet,
    weighing: Weighing,
    *,
    letters: str = "AB",
    spare: Need | None = Need.OPTIONAL,
    paired: bool = False,
    wanted_mg: Fraction | None = None,
) -> Table:
    """Both sides. Standards are asked for until they add up to `wanted_mg` or the test weights, or one for each."""
    tests, standards = weighing.tests, weighing.standards
    rows = _test_rows(ws, tests, letters[0], spare)
    for i, weight, open_mg in standard_places(standards, wanted_mg or nominal_sum(tests)):
        if paired:
            open_mg = tests[i].nominal_mg if i < len(tests) else None
        if weight or open_mg or i == 0:
            letter = letter_of(letters[1], i, len(tests) if paired else max(len(standards), i + 1))
            rows.append(standard_row(ws, f"standard.{i}", letter, weight, open_mg, weighing.basis))
    return Table(weights_head(), rows, "lrlrrlr")


def sums_blocks(weighing: Weighing, letters: str = "AB") -> list[Block]:
    """The forms' Σ rows, where a side is a group."""
    if len(weighing.tests) + len(weighing.standards) <= 2:
        return []
    sums = [
        [f"Σ{letter}", mass_text(nominal_sum(side)), plain(volume_sum(side), 6), plain(correction_sum(side), 6)]
        for letter, side in zip(letters, (weighing.tests, weighing.standards), strict=True)
    ]
    return [Table(["", tr("Nominal"), symbols("V cm³"), symbols("K mg")], sums, "lrrr", medium=Medium.PAPER)]


def _plain_cells(ws: Worksheet, weight: Weight, correction: Cell) -> list[Cell]:
    key = weight.key
    certified, picked = f"{key}.correction" in ws or f"{key}.U" in ws, f"{key}.set" in ws
    prompt = tr("Class of the standard, if it is used at its nominal value")
    return [
        ws.slot(f"{key}.class", Need.OPTIONAL if certified or picked else Need.ASKED, prompt=prompt),
        correction,
        ws.slot(f"{key}.U", Need.OPTIONAL if weight.at_nominal or picked else Need.ASKED, bare=True),
        ws.slot(f"{key}.volume", Need.OPTIONAL, bare=True),
    ]


def plain_standards_table(
    ws: Worksheet, standards: Sequence[Weight], wanted_mg: Fraction | None, *, corrected: bool = True
) -> Table:
    """For a method that works out no buoyancy. Rows are asked for until they add up to `wanted_mg`."""
    rows: list[list[Cell]] = []
    for i, weight, open_mg in standard_places(standards, wanted_mg):
        key = f"standard.{i}"
        row = standard_row(ws, key, letter_of("B", i, max(len(standards), i + 1)), weight, open_mg, "conventional")
        if weight:
            correction = row[-1] if corrected else ws.slot(f"{key}.correction", Need.OPTIONAL, bare=True)
            rows.append([*row[:3], *_plain_cells(ws, weight, correction)])
        elif open_mg or i == 0:
            rows.append(row)
    return Table(["", tr("Nominal"), tr("Mark"), tr("Class"), "K mg", "U mg", "V cm³"], rows, "lrllrrr")


def weight_box(ws: Worksheet, key: str, who: Words, need: Need = Need.OPTIONAL, *, turn: int = 0) -> Slot:
    """A box in a weight's row. Its column names its unit, except for a nominal value."""
    prompt = symbols("{what}: {who}", what=ws.kind(key).label, who=who)
    return ws.slot(key, need, bare=not key.endswith("nominal"), prompt=prompt, turn=turn)


def _role(weight: Weight) -> Words:
    return joined([tr("standard") if weight.key.startswith("standard") else tr("test"), weight.name], " ")


def heights_form(ws: Worksheet, weights: Sequence[Weight]) -> list[Block]:
    """A job's sheet has them from its intake and the registers, if at all."""
    if "test.*.height" not in ws.schema or ("job" in ws and all(each.height_mm is None for each in weights)):
        return []
    boxes = ((_role(weight), weight_box(ws, f"{weight.key}.height", weight.name)) for weight in weights)
    return [Fields([(tr("Centre of mass, mm: {who}", who=who), box) for who, box in boxes])]


def weights_uncertainty_form(ws: Worksheet, tests: Sequence[Weight], standards: Sequence[Weight]) -> Table:
    """What a budget needs to know of each weight; a register fills it in."""

    def boxes(weight: Weight, *names: str) -> list[Cell]:
        return [_role(weight), *(weight_box(ws, f"{weight.key}.{name}", weight.name) for name in names)]

    sizes = ("u_volume", "u_density", "density_half_width")
    rows = [[*boxes(weight, *sizes), "", "", ""] for weight in tests]
    rows += [boxes(weight, *sizes, "U", "instability", "class") for weight in standards]
    head: list[Words] = [tr("Weight"), "u(V) cm³", "u(ρ) g/cm³", "±ρ g/cm³", "U mg", tr("Instability u, mg")]
    return Table([*head, tr("Class")], rows, "lrrrrrl", medium=Medium.SHEET)
