"""The sheet of a design. On paper it is the report of each series."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.budget_table import budget_statement
from masslab.calc.evaluation.report import checks_table
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import (
    RESULTS,
    Block,
    Cell,
    Fields,
    Heading,
    Medium,
    Need,
    Pans,
    Paragraph,
    Slot,
    Table,
)
from masslab.calc.forms.rounding import fixed, mass_text, plain, significant, with_unit
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.formulas.mass import RHO_C
from masslab.calc.parts.form.setup import balance_pair, basis_pair, customer_pair
from masslab.calc.parts.form.weights import weight_box
from masslab.calc.parts.read.air import MEASURED, MOISTURE
from masslab.calc.parts.read.weights import has_size
from masslab.calc.parts.weights import keys_of, known_mass_mg, names_of
from masslab.calc.parts.working.outcome import star_of
from masslab.calc.procedures.design import report
from masslab.calc.procedures.design.compute import DesignResult, Found
from masslab.calc.procedures.design.layouts import Signs, side_of, signs_text
from masslab.calc.procedures.design.read import Measured, air_sheet, expansion_of
from masslab.calc.rules.materials import BASES
from masslab.calc.rules.sets import range_text

_SIDES = (1, -1, -1, 1)  # of the four readings; the last two have the sensitivity weight


def _asked(ws: Worksheet, measured: Measured) -> Need:
    """Once a series is being weighed, the sheet no longer stops at what was skipped."""
    return Need.OPTIONAL if ws.count(f"{measured.key}.readings") else Need.ASKED


def _weight_row(ws: Worksheet, measured: Measured, place: int, letter: str) -> list[Cell]:
    key, before = f"{measured.key}.weights.{place}", f"{measured.key}.weights.{place - 1}"
    parts, first_mg = measured.layout.parts, ws.number(f"{measured.key}.weights.0.nominal")
    usual = mass_text(first_mg * parts[place] / parts[0]) if first_mg and place < len(parts) else ""
    name, asked = ws.text(f"{key}.id") or ws.shown(f"{key}.nominal"), _asked(ws, measured)
    who = joined(dict.fromkeys([letter, name]), " ")
    by_density = f"{key}.volume" not in ws and f"{key}.material" not in ws
    density = weight_box(ws, f"{key}.density", who, Need.OPTIONAL if has_size(ws, key) else Need.REQUIRED)
    u_density = weight_box(ws, f"{key}.u_density", who, asked if by_density else Need.OPTIONAL)
    return [
        letter,
        replace(weight_box(ws, f"{key}.nominal", letter, Need.REQUIRED), default=usual),
        weight_box(ws, f"{key}.id", who, asked),
        replace(density, default=ws.text(f"{before}.density")),
        replace(u_density, default=ws.text(f"{before}.u_density")),
    ]


def _weights_table(ws: Worksheet, measured: Measured) -> Table:
    count = max(len(measured.weights), len(measured.layout.parts) or 2)
    rows = [_weight_row(ws, measured, place, letter) for place, letter in enumerate(report.letters_of(count))]
    if not measured.layout.parts and not measured.layout.rows:
        prompt = tr("Nominal value of a further weight")
        rows.append(["+", ws.slot(f"{measured.key}.weights.{count}.nominal", Need.ASKED, prompt=prompt), "", "", ""])
    return Table(["", tr("Nominal"), tr("Mark"), "ρ g/cm³", "u(ρ) g/cm³"], rows, "lrlrr")


def _details_table(ws: Worksheet, measured: Measured) -> Table:
    """What is seldom typed."""
    rows: list[list[Cell]] = []
    for letter, weight in zip(report.letters_of(len(measured.weights)), measured.weights, strict=True):
        boxes = [weight_box(ws, f"{weight.key}.{name}", weight.name) for name in ("volume", "u_volume", "material")]
        expansion = weight_box(ws, f"{weight.key}.expansion", weight.name)
        expansion = replace(expansion, shown=expansion.shown or f"({plain(expansion_of(ws, weight.key))})")
        rows.append([letter, *boxes, expansion, weight_box(ws, f"{weight.key}.height", weight.name)])
    return Table(["", "V cm³", "u(V) cm³", tr("Material"), "β 1/K", tr("Height mm")], rows, "lrrlrr")


def _accepted_pairs(ws: Worksheet, measured: Measured, basis: str) -> list[tuple[Words, Cell]]:
    pairs: list[tuple[Words, Cell]] = []
    for place, weight in enumerate(measured.weights):
        restrains = any(measured.layout.restraint[place : place + 1]) and not measured.linked
        prompt = tr("Accepted correction of {who}, in {basis}", who=weight.name, basis=BASES[basis])
        need = _asked(ws, measured) if any(measured.layout.check[place : place + 1]) else Need.OPTIONAL
        if restrains:
            prompt, need = tr("{prompt}: it is in the restraint", prompt=prompt), Need.REQUIRED
        if need is not Need.OPTIONAL or weight.accepted_mg is not None or any(measured.layout.check[place : place + 1]):
            box = ws.slot(f"{weight.key}.accepted", need, prompt=prompt)
            pairs.append((tr("Accepted: {who}", who=weight.name), box))
    return pairs


def _layout_pairs(ws: Worksheet, measured: Measured, basis: str) -> list[tuple[Words, Cell]]:
    key, layout, asked = measured.key, measured.layout, _asked(ws, measured)
    names, listed = ", ".join(weight.name for weight in measured.weights), bool(layout.parts)

    def signs(name: str, usual: Signs, need: Need, what: Words) -> tuple[Words, Cell]:
        prompt, text = tr("{what}: a sign (+ - 0) for each of {names}", what=what, names=names), signs_text(usual)
        return labelled(ws.slot(f"{key}.{name}", need, prompt=prompt, default=text, assumed=text))

    pairs = [
        signs(
            "restraint", layout.restraint, asked if listed else Need.REQUIRED, tr("The sum whose correction is known")
        ),
        signs("check", layout.check, asked, tr("Check standard")),
        *_accepted_pairs(ws, measured, basis),
    ]
    if not measured.linked:
        own = "" if key == "series.0" and not ws.table(key).keys() & {"restraint_u_a", "restraint_u_b"} else f"{key}."
        pairs += [ws.pair(f"{own}restraint_u_b", asked), ws.pair(f"{own}restraint_u_a", Need.OPTIONAL)]
    pairs += [ws.pair(f"{key}.sigma_within", asked), ws.pair(f"{key}.sigma_between", asked)]
    pairs.append(ws.pair(f"{key}.sigma_within_dof", Need.OPTIONAL))
    return [*pairs, signs("pass_down", (), asked, tr("What restrains a next series (Enter if there is none)"))]


def _scale_pairs(ws: Worksheet, measured: Measured) -> list[tuple[Words, Cell]]:
    key, weight = measured.key, measured.sensitivity
    prompt = tr("Vacuum mass of the sensitivity weight (Enter if each comparison is one direct reading)")
    pairs: list[tuple[Words, Cell]] = []
    if not measured.division_mg:
        by_fours = ws.count(f"{key}.readings.0.l") > 1 or ws.table(f"{key}.sensitivity")
        pairs.append(
            labelled(ws.slot(f"{key}.sensitivity.weight", Need.REQUIRED if by_fours else Need.ASKED, prompt=prompt))
        )
    if weight is None:
        return [*pairs, ws.pair(f"{key}.division")]
    pairs.append(ws.pair(f"{key}.sensitivity.volume", default=f"{significant(weight.mass_mg / RHO_C, 5)} cm3"))
    return [*pairs, *(ws.pair(f"{key}.sensitivity.{name}", Need.OPTIONAL) for name in ("u_weight", "expansion"))]


def _room_blocks(ws: Worksheet, found: Found) -> list[Block]:
    key, own = f"{found.measured.key}.air", air_sheet(ws, found.measured.key)
    moisture = next((name for name in MOISTURE if own.count(f"air.{name}")), "humidity")
    names = [name for name in MEASURED if name in ("temperature", "pressure", moisture) or own.count(f"air.{name}")]
    needed = "air.density" not in own and not own.flag("air.not_measured")

    def box(name: str, end: int) -> Slot:
        label, wanted = MEASURED[name].label, needed and name in ("temperature", "pressure", moisture)
        prompt = tr("{what} at the end", what=label) if end else tr("{what} at the start", what=label)
        need = (Need.REQUIRED, Need.ASKED)[end] if wanted else Need.OPTIONAL
        return ws.slot(f"{key}.{name}.{end}", need, prompt=prompt, turn=end)

    rows: list[list[Cell]] = [
        [when, *(box(x, end) for x in names)] for end, when in enumerate((tr("Start"), tr("End")))
    ]
    air = found.air
    needs = {
        "density": Need.OPTIONAL,
        "u_density": Need.OPTIONAL if air.room.u_instruments else _asked(ws, found.measured),
    }
    computed = {"density": fixed(air.density_mg_cm3, 4), "u_density": plain(air.u_density_mg_cm3, 5)}
    pairs: list[tuple[Words, Cell]] = [
        labelled(ws.slot(f"{key}.{name}", needs[name], assumed=with_unit(text, "mg/cm3")))
        for name, text in computed.items()
    ]
    pairs += [ws.pair(x, Need.OPTIONAL) for name in names if (x := f"{key}.{name}_correction") in ws]
    used = ", ".join(dict.fromkeys(each.name for each in air.room.instruments if each.name))
    pairs += [(tr("Room instrument"), used)] if used else []
    return [Table(["", *(MEASURED[name].label for name in names)], rows, "l" + "r" * len(names)), Fields(pairs)]


def _reading(ws: Worksheet, measured: Measured, row: int, place: int) -> Slot:
    signs, key = measured.layout.rows[row], f"{measured.key}.readings.{row}.l.{place}"
    plus, minus = (side_of(signs, measured.weights, sign) for sign in (1, -1))
    if measured.division_mg:
        load = symbols("{plus} − ({minus})", plus=names_of(plus), minus=names_of(minus))
        return ws.slot(
            key, prompt=tr("Comparison {row}/{rows}: {load}", row=row + 1, rows=len(measured.readings), load=load)
        )
    side = plus if _SIDES[place] > 0 else minus
    added_mg = measured.sensitivity.mass_mg if measured.sensitivity and place > 1 else Fraction(0)
    load = joined([names_of(side), *[tr("sensitivity weight")] * (place > 1)], " + ")
    prompt = tr("Comparison {row}/{rows}: {load}", row=row + 1, rows=len(measured.readings), load=load)
    load_mg, pans = (known_mass_mg(side) or 0) + added_mg, Pans(keys_of(side), added_mg=added_mg)
    return ws.slot(key, unit=ws.text("unit"), prompt=prompt, load_mg=load_mg, pans=pans)


def _rows_blocks(ws: Worksheet, measured: Measured) -> list[Block]:
    """A design of the lab's own is typed row by row."""
    key, count = f"{measured.key}.rows", len(measured.layout.rows)
    if measured.layout.parts:
        return []
    prompt = tr(
        "{what}: a sign (+ - 0) for each of {names}",
        what=tr("A comparison (Enter if there are no more)"),
        names=", ".join(weight.name for weight in measured.weights),
    )
    pairs: list[tuple[Words, Cell]] = [(str(i + 1), ws.slot(f"{key}.{i}", prompt=prompt)) for i in range(count)]
    pairs.append(("+", ws.slot(f"{key}.{count}", _asked(ws, measured) if count else Need.REQUIRED, prompt=prompt)))
    return [Fields(pairs, 3, medium=Medium.SHEET)]


def _readings_table(ws: Worksheet, measured: Measured) -> Table:
    rows: list[list[Cell]] = [
        [str(row + 1), signs_text(signs), *(_reading(ws, measured, row, place) for place in range(len(readings)))]
        for row, (signs, readings) in enumerate(zip(measured.layout.rows, measured.readings, strict=True))
    ]
    heads = ["I"] if measured.division_mg else ["+", "−", "− S", "+ S"]
    return Table(["", "".join(report.letters_of(len(measured.weights))), *heads], rows, "rl" + "r" * len(heads))


def _results(found: Found, basis: str) -> list[Block]:
    series = found.series
    if series is None:
        return []
    other, places = next(name for name in BASES if name != basis), report.places_of(series)
    texts = [fixed(found.correction_mg(place, other), places, signed=True) for place in range(len(series.names))]
    corrections = report.corrections_table(series, basis, [(f"K{star_of(other)} mg", texts)])
    lacking = dict.fromkeys(budget_statement(budget) for budget in series.budgets if budget.U is None)
    blocks = report.findings_blocks(series, corrections)
    return [blocks[0], *(Paragraph(words, medium=Medium.SHEET) for words in lacking), *blocks[1:]]


def _in_turn(blocks: Sequence[Block], first: int) -> list[Block]:
    """A series is asked to its end, the room's end values included, before the next begins."""

    def later(cell: Cell) -> Cell:
        return replace(cell, turn=cell.turn + first) if isinstance(cell, Slot) else cell

    def moved(block: Block) -> Block:
        if isinstance(block, Fields):
            return replace(block, pairs=[(label, later(cell)) for label, cell in block.pairs])
        return replace(block, rows=[list(map(later, row)) for row in block.rows]) if isinstance(block, Table) else block

    return list(map(moved, blocks)) if first else list(blocks)


def _series_form(ws: Worksheet, found: Found, basis: str) -> list[Block]:
    measured = found.measured
    need = Need.OPTIONAL if measured.weights or measured.layout.rows else Need.REQUIRED
    return [
        Fields([labelled(ws.slot(f"{measured.key}.design", need, assumed=measured.layout.name))]),
        _weights_table(ws, measured),
        *([_details_table(ws, measured)] if measured.weights else []),
        *_rows_blocks(ws, measured),
        Fields([*_layout_pairs(ws, measured, basis), *_scale_pairs(ws, measured)]),
        *_room_blocks(ws, found),
        *([_readings_table(ws, measured)] if measured.layout.rows else []),
    ]


def form(ws: Worksheet, result: DesignResult) -> list[Block]:
    basis, last = result.inputs.basis, result.found[-1]
    first = basis_pair(ws, basis)
    if not ws.count("series"):
        first = ws.pair("basis", Need.ASKED, default=basis)
    blocks: list[Block] = [Fields([first, balance_pair(ws), ws.pair("unit", Need.OPTIONAL), customer_pair(ws)])]
    for place, found in enumerate(result.found):
        blocks += [
            Heading(tr("Series {number}", number=place + 1)),
            *_in_turn(_series_form(ws, found, basis), 2 * place),
        ]
        if found.series and not result.problems:
            blocks += [RESULTS if found is last else Heading(tr("Corrections found")), *_results(found, basis)]
    if others := [check for check in result.checks if "-test" not in check.name]:
        blocks.append(checks_table(others))
    prompt, count = tr("The design of a further series (Enter if there is none)"), len(result.found)
    spare = ws.slot(
        f"series.{count}.design",
        Need.ASKED if last.measured.pass_down else Need.OPTIONAL,
        prompt=prompt,
        turn=2 * count,
    )
    return [*blocks, Fields([(tr("Further series"), spare)], medium=Medium.SHEET)]


def subject(ws: Worksheet) -> str:
    keys = (f"series.{i}.weights" for i in range(ws.count("series")))
    return range_text([mg for key in keys for j in range(ws.count(key)) if (mg := ws.number(f"{key}.{j}.nominal"))])
