"""The sheet of a weighing by cycles."""

from collections.abc import Sequence

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Drawing, Fields, Heading, Medium, Need, Pans
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.rounding import plain
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.form.air import air_form
from masslab.calc.parts.form.outcome import results_form, uncertainty_form
from masslab.calc.parts.form.sensitivity import sensitivity_form
from masslab.calc.parts.form.series import (
    Loading,
    cycle_rows,
    cycles_table,
    plot_lines,
    rejections_form,
    running_words,
    tall_table,
)
from masslab.calc.parts.form.setup import balance_pair, basis_pair, customer_pair, judging_pairs
from masslab.calc.parts.form.weights import letter_of, sums_blocks, weights_table
from masslab.calc.parts.read.weights import subject_of
from masslab.calc.parts.weights import Weight, keys_of, known_mass_mg, names_of, nominal_sum
from masslab.calc.procedures.cycles.compute import CyclesResult, added_mg
from masslab.calc.procedures.cycles.read import CYCLE, MOST_IN_A_CYCLE, SEVERAL, Inputs

_USUAL_CYCLES = 3  # offered where no class says how many


def _loading(name: Words, side: Sequence[Weight]) -> Loading:
    small_mg = added_mg(side)
    advice = joined([name, f"{plain(small_mg)} mg"], " + ") if small_mg else name
    return Loading(advice, known_sum([known_mass_mg(side), small_mg]), Pans(keys_of(side), added_mg=small_mg))


def _loadings(inputs: Inputs) -> list[Loading]:
    standards, pattern = inputs.weighing.standards, inputs.series.pattern
    standard = _loading(tr("standard A ({name})", name=names_of(standards)), standards)
    tests = [
        _loading(tr("test weight {letter} ({name})", letter=pattern.loads[place], name=names_of(group)), group)
        for group, places in zip(inputs.groups, pattern.compared, strict=True)
        for place in places
    ]
    if inputs.weighing.difference_only:
        standard = _loading(tr("side {letter} ({name})", letter="A", name=names_of(standards)), standards)
        side = _loading(tr("side {letter} ({name})", letter="B", name=names_of(inputs.groups[0])), inputs.groups[0])
        tests = [side] * len(tests) if len(inputs.groups) == 1 else tests
    return [standard, *tests, standard]


def _setup(ws: Worksheet, inputs: Inputs) -> Fields:
    begun, least, weighing = bool(ws.count("readings")), inputs.least_cycles, inputs.weighing
    pairs = judging_pairs(ws, weighing.judging, Need.OPTIONAL if "job" in ws else Need.ASKED)
    pairs += [balance_pair(ws, nominal_sum(inputs.groups[0])), ws.pair("unit", default="g")]
    # Another kind of cycle would give the readings already taken another meaning.
    pairs.append((CYCLE.label, ws.shown("cycle")) if begun and "cycle" in ws else ws.pair("cycle", default="ABBA"))
    need = Need.OPTIONAL if begun or "job" in ws else Need.ASKED
    assumed = str(len(inputs.series.standing)) if begun or least else ""
    pairs.append(labelled(ws.slot("cycles", need, default=str(least or _USUAL_CYCLES), assumed=assumed)))
    pairs += [ws.pair("interpolate_drift", Need.OPTIONAL)] if inputs.cycle == SEVERAL else []
    return Fields([*pairs, customer_pair(ws), basis_pair(ws, weighing.basis), ws.pair("pace", Need.OPTIONAL)])


def _spare_row(ws: Worksheet, inputs: Inputs) -> Need | None:
    """How a further test weight is asked for. In AB1…BnA it would change what the readings so far mean."""
    if "job" in ws:
        return None
    if inputs.cycle != SEVERAL:
        return Need.OPTIONAL
    return None if ws.count("readings") or len(inputs.weighing.tests) >= MOST_IN_A_CYCLE else Need.ASKED


def _weights_form(ws: Worksheet, inputs: Inputs) -> list[Block]:
    weighing = inputs.weighing
    added: list[tuple[Words, Cell]] = []
    for letter, side in (("B", weighing.tests), ("A", weighing.standards)):
        for i, weight in enumerate(side):
            who = letter_of(letter, i, len(side))
            prompt = tr("Actual mass of the small weights that go on the pan with {who}", who=who)
            added.append((tr("Added to {who}", who=who), ws.slot(f"{weight.key}.added", Need.OPTIONAL, prompt=prompt)))
    return [
        Heading(tr("Test weights B and standards A")),
        weights_table(
            ws, weighing, letters="BA", spare=_spare_row(ws, inputs), wanted_mg=nominal_sum(inputs.groups[0])
        ),
        *([] if inputs.cycle == SEVERAL else sums_blocks(weighing, "BA")),
        Fields(added),
    ]


def form(ws: Worksheet, result: CyclesResult) -> list[Block]:
    inputs, series, weighing = result.inputs, result.series, result.weighing
    if len(inputs.groups) > 1:
        table, plot = tall_table(ws, series, _loadings(inputs)), []
    else:
        table = cycles_table(ws, series, cycle_rows(ws, series, _loadings(inputs)))
        plot = plot_lines(series) if series.finished else []
    running = [(names_of(group), running_words(series, load)) for load, group in enumerate(inputs.groups)]
    return [
        _setup(ws, inputs),
        *air_form(ws, result.air),
        *_weights_form(ws, inputs),
        Heading(tr("Cycles")),
        table,
        Fields(running if series.accepted else [], 1),
        *rejections_form(ws, [series]),
        *results_form(result),
        *([Drawing(plot, medium=Medium.SCREEN)] if plot else []),
        *sensitivity_form(ws),
        *uncertainty_form(ws, result.air, weighing.tests, weighing.standards, "balance.dof", "u_small_weights"),
    ]


def subject(ws: Worksheet) -> str:
    names = subject_of(ws)
    return names.replace(" + ", ", ") if ws.text("cycle") == SEVERAL else names
