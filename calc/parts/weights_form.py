"""The table of test and standard weights on a form."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Cell, Medium, Need, Table
from masslab.calc.forms.rounding import mass_text, plain, significant
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.weights import Weight, correction_sum, has_size, nominal_sum, volume_sum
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
    own_basis = ws.text(f"{key}.basis", basis)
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


def weights_form(
    ws: Worksheet,
    tests: Sequence[Weight],
    standards: Sequence[Weight],
    basis: str,
    *,
    letters: str = "AB",
    spare: Need | None = Need.OPTIONAL,
    paired: bool = False,
    wanted_mg: Fraction | None = None,
) -> list[Block]:
    """Both sides in one table. Standards are asked for until they add up to `wanted_mg`, or to the test weights."""
    rows = [weight_row(ws, w.key, letter_of(letters[0], i, len(tests)), w, Need.REQUIRED) for i, w in enumerate(tests)]
    if not tests or spare:
        need = spare if tests and spare else Need.REQUIRED
        rows.append(weight_row(ws, f"test.{len(tests)}", letters[0], None, need))
    open_mg = wanted_mg or nominal_sum(tests)
    for i in range(len(standards) + 1):
        weight = standards[i] if i < len(standards) else None
        if paired:
            open_mg = tests[i].nominal_mg if i < len(tests) else None
        if weight or i == 0 or (open_mg and open_mg > 0):
            letter = letter_of(letters[1], i, len(tests) if paired else max(len(standards), i + 1))
            rows.append(
                standard_row(ws, f"standard.{i}", letter, weight, open_mg if open_mg and open_mg > 0 else None, basis)
            )
        open_mg = open_mg - weight.nominal_mg if open_mg and weight and weight.nominal_mg else None
    blocks: list[Block] = [Table(weights_head(), rows, "lrlrrlr")]
    if not paired and len(tests) + len(standards) > 2:
        sums = [
            [f"Σ{letter}", mass_text(nominal_sum(side)), plain(volume_sum(side), 6), plain(correction_sum(side), 6)]
            for letter, side in zip(letters, (tests, standards), strict=True)
        ]
        blocks.append(Table(["", tr("Nominal"), symbols("V cm³"), symbols("K mg")], sums, "lrrr", medium=Medium.PAPER))
    return blocks


def _role(weight: Weight) -> Words:
    return joined([tr("standard") if weight.key.startswith("standard") else tr("test"), weight.name], " ")


def weights_uncertainty_form(ws: Worksheet, tests: Sequence[Weight], standards: Sequence[Weight]) -> Table:
    """What a budget needs to know of each weight; a register fills it in."""

    def box(weight: Weight, name: str) -> Cell:
        key = f"{weight.key}.{name}"
        prompt = symbols("{what}: {who}", what=ws.kind(key).label, who=weight.name)
        return ws.slot(key, Need.OPTIONAL, bare=True, prompt=prompt)

    sizes = ("u_volume", "u_density", "density_half_width")
    rows: list[list[Cell]] = [[_role(w), *(box(w, name) for name in sizes), "", "", ""] for w in tests]
    rows += [[_role(w), *(box(w, name) for name in (*sizes, "U", "instability", "class"))] for w in standards]
    head: list[Words] = [tr("Weight"), "u(V) cm³", "u(ρ) g/cm³", "±ρ g/cm³", "U mg", tr("Instability u, mg")]
    return Table([*head, tr("Class")], rows, "lrrrrrl", medium=Medium.SHEET)
