"""The comparator's sheet, which is also its raw record (JJF 1326-2011, appendix C)."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from masslab.calc.evaluation.budget import known_sum
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Medium, Need, Paragraph, Table
from masslab.calc.forms.rounding import fixed, mass_text, plain, with_unit
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts import series_form
from masslab.calc.parts.series import Series
from masslab.calc.parts.series_form import Loading
from masslab.calc.procedures import comparator_plan as plan
from masslab.calc.procedures.comparator_certificate import DEFINITION, results_table
from masslab.calc.procedures.comparator_keys import (
    CENTRE,
    ECCENTRICITY,
    ONE_WEIGHT,
    POSITIONS,
    PREPARED,
    SMALL_WEIGHT,
)
from masslab.calc.procedures.comparator_loads import LEAST_CYCLES, Load, eccentricity_cycle
from masslab.calc.procedures.comparator_result import ComparatorResult, standard_keys

Pairs = list[tuple[Words, Cell]]
_LAST = 9  # the turn of what is asked after the readings


def _on_a_sheet(ws: Worksheet) -> Need:
    """A file is computed without such a value, and what depends on it is null."""
    return Need.REQUIRED if ws.record else Need.ASKED


def _intake(ws: Worksheet, result: ComparatorResult) -> list[Block]:
    def asked(key: str, prompt: Words = "", default: str = "") -> tuple[Words, Cell]:
        return labelled(ws.slot(key, Need.ASKED, prompt=prompt, default=default))

    prompt = tr("The comparator: pick it from the register, or type its name")
    pairs: Pairs = [
        labelled(ws.slot("customer", Need.ASKED, register="customer")),
        ws.pair("customer_address", Need.OPTIONAL),
        (tr("Comparator"), ws.slot("balance.name", Need.ASKED, prompt=prompt, register="balance")),
        *(asked(f"balance.{name}") for name in ("model", "serial", "maker")),
        *(ws.pair(f"balance.{name}", _on_a_sheet(ws)) for name in ("max", "d")),
        asked("balance.electronic_range", tr("Electronic weighing range (Enter if it is the whole of Max)")),
        (
            symbols("TK 1/K"),
            ws.slot(
                "balance.temperature_coefficient",
                Need.ASKED,
                prompt=tr("Temperature coefficient TK in 1/K, such as 1e-6; every U needs it"),
            ),
        ),
        asked("balance.pan", default="round"),
        asked("balance.pan_mounting", default="fixed"),
    ]
    electronic_mg, points = ws.number("balance.electronic_range"), ws.count("balance.counterweights")
    if points or (electronic_mg and electronic_mg < (result.instrument.max_mg or 0)):
        prompt = tr("A load at which the counterweights balance (Enter if there are no more)")
        pairs += [asked(f"balance.counterweights.{i}", prompt) for i in range(points + 1)]
    ranges: Pairs = []
    for key in (f"balance.ranges.{i}" for i in range(ws.count("balance.ranges") + 1)):
        used = f"{key}.max" in ws or f"{key}.d" in ws
        prompt = tr("Top of a lower range with a finer d (Enter if there are no more)")
        ranges.append(labelled(ws.slot(f"{key}.max", Need.REQUIRED if used else Need.ASKED, prompt=prompt)))
        ranges += [ws.pair(f"{key}.d")] if used else []
    ranges += [asked("balance.range_kind")] if ws.count("balance.ranges") else []
    number = Fields([(tr("Certificate number"), ws.text("issued"))], medium=Medium.PAPER)
    return [Fields([*pairs, *ranges]), number]


def _proposals(result: ComparatorResult) -> list[Block]:
    instrument = result.instrument
    if instrument.intervals is None or not instrument.test_loads:
        return []
    soak: Words = f"{plain(result.soak_h)} h"
    if (result.heaviest_mg or 0) > plan.HEAVIEST_SOAKED_MG:
        soak = tr("over {time} (table 3 ends at 10 kg)", time=soak)
    proposal = tr(
        "Proposed: test loads {loads}; small weight {small}; class {name} standards (Max/d = {n}); soak {soak}.",
        loads=", ".join(each.text for each in instrument.test_loads),
        small=", ".join(dict.fromkeys(map(mass_text, result.proposed_small_weights_mg))),
        name=instrument.standard_class,
        n=fixed(instrument.intervals, 0),
        soak=soak,
    )
    return [Paragraph(proposal, medium=Medium.SCREEN)]


def _standards(ws: Worksheet, result: ComparatorResult) -> Table:
    rows: list[list[Cell]] = []
    prompt = tr(
        "Set of standards, class {name} or better: pick or type it", name=result.instrument.standard_class or ""
    )
    for key in standard_keys(ws):
        row: list[Cell] = [ws.slot(f"{key}.set", Need.ASKED, prompt=prompt, register="standard-set")]
        row.append(ws.slot(f"{key}.class", Need.ASKED, options={name: name for name in plan.CLASSES}))
        rows.append([*row, *(ws.slot(f"{key}.{name}", Need.ASKED) for name in ("certificate", "due"))])
    prompt = tr("A further set of standards (Enter if there is none)") if rows else prompt
    need = Need.ASKED if rows or ws.from_file else Need.REQUIRED
    spare = ws.slot(f"standard.{ws.count('standard')}.set", need, prompt=prompt, register="standard-set")
    head: list[Words] = [tr("Standard set"), tr("Class"), tr("Certificate number"), tr("Valid until")]
    return Table(head, [*rows, [spare, "", "", ""]], "llll")


def _method(ws: Worksheet, result: ComparatorResult) -> Fields:
    """A kind of cycle is fixed by its first reading, to which another kind would give another meaning."""
    usual = ONE_WEIGHT[0] if result.instrument.counterweights_mg else "ABBA"
    cycle = ws.pair("cycle", default=usual)
    pairs: Pairs = [(cycle[0], ws.shown("cycle")) if result.begun and "cycle" in ws else cycle]
    need = Need.OPTIONAL if result.cycle in ONE_WEIGHT else Need.ASKED
    prompt, assumed = tr("What a repeatability cycle compares"), ws.kind("resolution").shown("difference")
    pairs.append(labelled(ws.slot("resolution", need, prompt=prompt, default="difference", assumed=assumed)))
    without_unit = not result.loads or any(f"{load.key}.unit" not in ws for load in result.loads)
    pairs.append(ws.pair("unit", Need.REQUIRED if without_unit else Need.OPTIONAL, default="g"))
    pairs.append(ws.pair("pace", Need.OPTIONAL))
    assumed = ws.kind("eccentricity_cycle").shown(eccentricity_cycle(ws))
    label, slot = labelled(ws.slot("eccentricity_cycle", Need.OPTIONAL, assumed=assumed))
    begun = any(series.begun for load in result.loads for series in load.eccentricity.values())
    pairs.append((label, assumed if begun else slot))
    need = Need.OPTIONAL if ws.text("balance.pan_mounting", "fixed") == "fixed" else Need.ASKED
    prompt = tr("Why eccentricity cannot be measured safely (Enter to measure it)")
    return Fields([*pairs, labelled(ws.slot("eccentricity_omitted", need, prompt=prompt))])


def _loads(ws: Worksheet, result: ComparatorResult) -> Table:
    rows: list[list[Cell]] = []
    loads, proposals = {load.key: load for load in result.loads}, result.instrument.test_loads
    for i in range(max(2, ws.count("load"))):
        key, proposal = f"load.{i}", proposals[i] if i < len(proposals) else None
        load, name = loads.get(key), symbols(f"P_{i + 1}")
        prompt: Words = joined([tr("Test load"), name], " ")
        if proposal:
            prompt = tr("{what}, near {near}: {load}", what=prompt, near=("Max/2", "Max")[i], load=proposal.text)
        need, default = (
            Need.REQUIRED if load or not (i or loads) else Need.ASKED,
            proposal.load_mg if proposal else None,
        )
        row: list[Cell] = [name, ws.slot(f"{key}.load", need, prompt=prompt, default=mass_text(default))]
        if load:
            row.append(ws.slot(f"{key}.d", Need.OPTIONAL, assumed=mass_text(load.d_mg, "mg")))
            row.append(ws.slot(f"{key}.unit", Need.OPTIONAL, assumed=ws.shown("unit")))
            for series, usual in ((load.repeatability, LEAST_CYCLES), (load.partial, 3)):
                begun, prompt = series.begun, joined([load.name, ws.kind(series.count_key).label], ": ")
                need, assumed = (Need.OPTIONAL, str(len(series.standing))) if begun else (Need.ASKED, "")
                row.append(ws.slot(series.count_key, need, prompt=prompt, default=str(usual), assumed=assumed))
        rows.append([*row, "", "", "", ""][:6])
    head: list[Words] = ["", tr("Test load"), "d", tr("Reading unit"), tr("Cycles"), tr("Cycles with m_s")]
    return Table(head, rows, "lrrlrr")


def _small_weight_row(ws: Worksheet, key: str, label: Words, d_mg: Fraction | None, need: Need) -> list[Cell]:
    proposed_mg, known = plan.proposed_small_weight_mg(d_mg), f"{key}.mass" in ws
    prompts = {
        "id": tr("Small weight, such as {mass}: pick it, or type its mark", mass=mass_text(proposed_mg)),
        "mass": tr("Conventional mass of the small weight, or else its nominal value"),
        "U": tr("U of that mass (Enter if the nominal value is used)"),
        "mpe": tr("MPE of the small weight, whose nominal value is used"),
    }
    stated = f"{key}.U" in ws or f"{key}.mpe" in ws
    needs = dict.fromkeys(("U", "mpe"), Need.ASKED if known and not stated else Need.OPTIONAL)
    needs |= {"id": Need.OPTIONAL if known else Need.ASKED, "mass": need}
    boxes = [
        ws.slot(f"{key}.{name}", needs.get(name, Need.OPTIONAL), prompt=prompts.get(name, "")) for name in SMALL_WEIGHT
    ]
    return [label, *boxes]


def _small_weights(ws: Worksheet, result: ComparatorResult) -> Table:
    """One for all loads, and one more for each load that is read with another d."""
    first_d_mg = result.loads[0].d_mg if result.loads else result.instrument.d_mg
    shared = not result.loads or any(load.small.key == "small_weight" and load.partial.cycles for load in result.loads)
    rows = [
        _small_weight_row(ws, "small_weight", symbols("m_s"), first_d_mg, _on_a_sheet(ws) if shared else Need.ASKED)
    ]
    for load in result.loads:
        if load.d_mg != first_d_mg or load.small.key != "small_weight":
            rows.append(_small_weight_row(ws, f"{load.key}.small_weight", load.name, load.d_mg, Need.ASKED))
    return Table(["", tr("Mark"), tr("Nominal"), tr("Mass used"), "U (k = 2)", "MPE"], rows, "llrrrr")


def _preparation(ws: Worksheet, result: ComparatorResult) -> list[Block]:
    pairs: Pairs = [
        ws.pair(f"preparation.{name}", Need.ASKED) for name in (*PREPARED, "moved", "powered", "switched_on")
    ]
    prompt = tr("How much warmer or colder than the comparator the standards arrived")
    pairs.append(labelled(ws.slot("soak.temperature_difference", Need.ASKED, prompt=prompt)))
    pairs.append(ws.pair("soak.uncertainty", Need.OPTIONAL))
    prompt = tr("Time that the standards stood by the comparator (at least {hours} h)", hours=plain(result.soak_h))
    pairs.append(labelled(ws.slot("soak.time", Need.ASKED, prompt=prompt if result.soak_h else "")))
    rows: list[list[Cell]] = []
    for name in ("temperature", "humidity"):
        key, stated = f"air.{name}", f"{name}_range" in ws
        what, need = ws.kind(f"{key}.0").label, _on_a_sheet(ws) if name == "temperature" and not stated else Need.ASKED
        start = ws.slot(f"{key}.0", need, prompt=tr("{what} at the start", what=what))
        need = need if start.value else Need.OPTIONAL
        end = ws.slot(f"{key}.1", need, prompt=tr("{what} at the end", what=what), turn=_LAST)
        assumed = with_unit(plain(result.temperature_range_k), "K") if name == "temperature" else ""
        prompt = tr("{what}: highest less lowest, if more than from start to end", what=what)
        rows.append([what, start, end, ws.slot(f"{name}_range", Need.OPTIONAL, prompt=prompt, assumed=assumed)])
    room = Table([tr("Room conditions"), tr("Start"), tr("End"), tr("Whole range")], rows, "lrrr")
    medium = Medium.ALL if any(key.startswith(("preparation.", "soak.")) for key in ws.values) else Medium.SHEET
    return [Heading(tr("Preparation"), medium=medium), Fields(pairs), room]


def _tables(ws: Worksheet, load: Load, series: Sequence[Series], rows: Sequence[Sequence[Cell]]) -> list[Block]:
    """On paper a difference is also given in scale intervals, as appendix C has it."""
    table = series_form.cycles_table(ws, series[0], rows)
    counted = [cycle.differences_mg if not cycle.rejection else () for each in series for cycle in each.cycles]
    intervals = [plain(found[0] / load.d_mg, 2, signed=True) if found and load.d_mg else "" for found in counted]
    at = len(series[0].pattern.loads) + 1
    head = [*table.head[:at], "ΔI/d", *table.head[at:]]
    wider = [[*row[:at], count, *row[at:]] for row, count in zip(table.rows, intervals, strict=True)]
    return [replace(table, medium=Medium.SCREEN), Table(head, wider, table.align + "r", medium=Medium.PDF)]


def _around(series: Series, reference: Loading, other: Loading) -> list[Loading]:
    return [reference, *[other] * (len(series.pattern.loads) - 2), reference]


def _stated(load: Load, item: str) -> Words:
    U_text = load.stated(item)[1]
    return symbols(f"U_{item} = {{U}} mg", U=U_text) if U_text else ""


def _summary(*parts: Words) -> Paragraph:
    return Paragraph(joined([part for part in parts if part], "   "))


def _repeatability(ws: Worksheet, load: Load, cycle: str) -> list[Block]:
    series, mass = load.repeatability, mass_text(load.load_mg)
    first, second = (Loading(tr("weight {letter} ({mass})", letter=x, mass=mass), load.load_mg) for x in "AB")
    if cycle in ONE_WEIGHT:
        first = second = Loading(tr("lift the weight ({mass}) and set it down again", mass=mass), load.load_mg)
    elif ws.text("resolution") == "empty-pan":
        first = Loading(tr("empty pan"), Fraction(0))
    rows = series_form.cycle_rows(ws, series, _around(series, first, second))
    blocks = [Heading(series.title), *_tables(ws, load, [series], rows)]
    if load.s_mg is not None:
        s = f"n = {load.n}   s = {fixed(load.s_mg, series.places + 1)} mg   h = {load.h}"
        blocks.append(_summary(s, symbols("h·s = {value} mg", value=load.stated("R")[0]), _stated(load, "R")))
    return blocks if rows else []


def _eccentricity(ws: Worksheet, load: Load) -> list[Block]:
    def placed(where: Words) -> Loading:
        return Loading(tr("{mass} at the {where}", mass=mass_text(load.load_mg), where=where), load.load_mg)

    rows = [
        row
        for name, series in load.eccentricity.items()
        for row in series_form.cycle_rows(
            ws, series, _around(series, placed(CENTRE), placed(POSITIONS[name])), POSITIONS[name]
        )
    ]
    blocks = [Heading(joined([load.name, ECCENTRICITY])), *_tables(ws, load, list(load.eccentricity.values()), rows)]
    if load.worst_position:
        worst = tr(
            "largest |ΔI| = {value} mg, {where}", value=load.stated("E")[0], where=POSITIONS[load.worst_position]
        )
        blocks.append(_summary(worst, _stated(load, "E")))
    return blocks if rows else []


def _partial(ws: Worksheet, load: Load) -> list[Block]:
    series, mass, small_mg = load.partial, mass_text(load.load_mg), load.small.mass_mg
    alone = Loading(tr("{mass} alone", mass=mass), load.load_mg)
    advice = tr("{mass} with the small weight {small}", mass=mass, small=mass_text(load.small.nominal_mg))
    rows = series_form.cycle_rows(
        ws, series, _around(series, alone, Loading(advice, known_sum([load.load_mg, small_mg])))
    )
    blocks = [Heading(series.title), *_tables(ws, load, [series], rows)]
    if load.partial_error_mg is not None:
        error = tr("mean ΔI − m_s = {value} mg", value=load.stated("S")[0])
        blocks.append(_summary(symbols("m_s = {mass}", mass=mass_text(small_mg, "mg")), error, _stated(load, "S")))
    return blocks if rows else []


def form(ws: Worksheet, result: ComparatorResult) -> Sequence[Block]:
    blocks = [*_intake(ws, result), Heading(tr("Standards and method")), *_proposals(result)]
    blocks += [_standards(ws, result), _method(ws, result), _loads(ws, result), _small_weights(ws, result)]
    blocks += _preparation(ws, result)
    for load in result.loads:
        blocks += [*_repeatability(ws, load, result.cycle), *_eccentricity(ws, load), *_partial(ws, load)]
    blocks += series_form.rejections_form(ws, result.series)
    blocks += (
        [RESULTS, results_table(ws, result), Paragraph(DEFINITION)] if result.budgets and not result.problems else []
    )
    return [*blocks, Fields([ws.pair("note", Need.OPTIONAL)], 1)]
