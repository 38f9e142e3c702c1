"""The sheet of a circular weighing."""

from dataclasses import replace

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import (
    RESULTS,
    Block,
    Cell,
    Chart,
    Dot,
    Fields,
    Heading,
    Level,
    Need,
    Pans,
    Slot,
    Table,
)
from masslab.calc.forms.fields import hours_between
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.rounding import fixed, plain, significant
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.redundant.circular import CircularFit
from masslab.calc.parts.follow import follow_class
from masslab.calc.parts.form.air import air_form
from masslab.calc.parts.form.outcome import results_form, uncertainty_form
from masslab.calc.parts.form.setup import balance_pair, basis_pair, customer_pair, judging_pairs
from masslab.calc.parts.form.weights import sums_blocks, weights_table
from masslab.calc.parts.read.air import is_room_key
from masslab.calc.parts.read.pairings import written_side
from masslab.calc.parts.read.weights import subject_of
from masslab.calc.parts.weights import keys_of, known_mass_mg, nominal_sum
from masslab.calc.procedures.circular.compute import CircularResult
from masslab.calc.procedures.circular.read import MOST_GROUPS, ORDERS, Inputs

_LETTERS = "ABCDEFGH"
_CURVE = 60  # points with which the fit is drawn


def _setup(ws: Worksheet, inputs: Inputs) -> Fields:
    weighing, pairs = inputs.weighing, list[tuple[Words, Cell]]()
    if inputs.of_weights:
        pairs += [*judging_pairs(ws, weighing.judging, Need.OPTIONAL), basis_pair(ws, weighing.basis)]
    else:
        pairs.append(ws.pair("nominal", Need.ASKED))
    pairs += [balance_pair(ws, nominal_sum(weighing.tests) or inputs.nominal_mg), ws.pair("unit", default="g")]
    assumed: dict[str, Words] = {
        "cycles": str(inputs.cycles),
        "drift_order": ORDERS[1],
        "s_limit": "",
        "balance.repeatability": "",
    }
    assumed["drift_by"] = tr("time") if inputs.by_time else tr("reading")
    keys = (key for key in assumed if key != "balance.repeatability" or not inputs.of_weights)
    return Fields([*pairs, *(labelled(ws.slot(x, Need.OPTIONAL, assumed=assumed[x])) for x in keys), customer_pair(ws)])


def _groups_form(ws: Worksheet, inputs: Inputs) -> list[Block]:
    """A further group would give the readings already taken another meaning."""
    pairs: list[tuple[Words, Cell]] = []
    for place, marks in enumerate(inputs.groups[: len(_LETTERS)]):
        prompt = tr("Group {letter}: the marks of its weights, joined by +", letter=_LETTERS[place])
        pairs.append((_LETTERS[place], replace(ws.slot(f"groups.{place}.0", prompt=prompt), shown=marks)))
    if len(pairs) < MOST_GROUPS and not ws.count("readings"):
        prompt = tr("A further group (Enter if there is none)")
        pairs.append(("+", ws.slot(f"groups.{len(pairs)}.0", Need.ASKED, prompt=prompt)))
    return [Heading(tr("Groups")), Fields(pairs)]


def _reading(ws: Worksheet, inputs: Inputs, place: int) -> Slot:
    cycle, group = divmod(place, len(inputs.groups))
    side = (inputs.weighing.standards, inputs.weighing.tests)[group] if inputs.of_weights else ()
    prompt = tr(
        "Cycle {number}/{total}, reading {place}/{length}: {load}",
        number=cycle + 1,
        total=inputs.cycles,
        place=group + 1,
        length=len(inputs.groups),
        load=inputs.groups[group],
    )
    load_mg, pans = (known_mass_mg(side), Pans(keys_of(side))) if side else (inputs.nominal_mg, None)
    return ws.slot(f"readings.{place}", unit=ws.text("unit"), prompt=prompt, load_mg=load_mg, pans=pans)


def _readings_table(ws: Worksheet, result: CircularResult) -> Table:
    inputs, fit, rows = result.inputs, result.fit, list[list[Cell]]()
    for place in range(inputs.count):
        cycle, group = divmod(place, len(inputs.groups))
        row: list[Cell] = [
            "" if group else str(cycle + 1),
            _LETTERS[min(group, MOST_GROUPS)],
            _reading(ws, inputs, place),
        ]
        if inputs.by_time:
            row.append(ws.slot(f"times.{place}", turn=1))
        rows.append([*row, fixed(fit.residuals[place], result.places, signed=True) if fit else ""])
    head: list[Words] = [tr("Cycle"), tr("Group"), f"I {pretty_unit(ws.text('unit'))}", *["t min"] * inputs.by_time]
    return Table([*head, tr("Residual mg")], rows, "ll" + "r" * (len(head) - 1))


def _differences_table(result: CircularResult, fit: CircularFit) -> Table:
    groups = result.inputs.groups
    rows: list[list[Cell]] = [
        [groups[j], groups[(j + 1) % len(groups)], fixed(mg, result.places, signed=True), significant(s_mg, 2)]
        for j, (mg, s_mg) in enumerate(zip(fit.differences, result.sd_differences_mg, strict=True))
    ]
    return Table(["+", "−", "ΔI mg", "s mg"], rows, "llrr")


def _orders_table(result: CircularResult) -> Table:
    texts = (significant(fit.s, 3) if fit else "—" for fit in result.fits)
    cells = [f"[{text}]" if order == result.order else text for order, text in enumerate(texts)]
    return Table([tr("Drift"), *ORDERS], [["s mg", *cells]], "lrrrr")


def _charts(result: CircularResult, fit: CircularFit) -> list[Block]:
    times, step = result.inputs.times or (), len(result.inputs.groups)
    curve = [(x, fit.drift_at(x)) for x in (times[-1] * n / _CURVE for n in range(_CURVE + 1))]
    ticks = [(x, plain(x, 1) if result.inputs.by_time else str(round(x) + 1)) for x in times[::step]]
    residuals = [Dot(x, mg) for x, mg in zip(times, fit.residuals, strict=True)]
    drift = Chart(
        title=tr("The fitted drift, and the readings less their groups (mg)"),
        extent=(0.0, times[-1]),
        ticks=ticks[:: len(ticks) // 8 + 1],
        places=result.places,
        traces=[curve],
        dots=[Dot(x, fit.drift_at(x) + mg) for x, mg, _ in residuals],
    )
    return [drift, replace(drift, title=tr("Residual mg"), traces=(), dots=residuals, levels=[Level(0.0, "0")], rows=5)]


def form(ws: Worksheet, result: CircularResult) -> list[Block]:
    inputs, weighing, fit = result.inputs, result.weighing, None if result.problems else result.fit
    room = air_form(ws, result.air) if inputs.of_weights or any(map(is_room_key, ws.values)) else []
    readings: list[Block] = [Heading(tr("Cycles")), _readings_table(ws, result)]
    drift = [_orders_table(result), *_charts(result, fit)] if fit else []
    if not inputs.of_weights:
        found = [RESULTS, _differences_table(result, fit), *drift] if fit else []
        return [_setup(ws, inputs), *room, *_groups_form(ws, inputs), *readings, *found]
    return [
        _setup(ws, inputs),
        *room,
        Heading(tr("Test weights B and standards A")),
        weights_table(ws, weighing, letters="BA", spare=None),
        *sums_blocks(weighing, "BA"),
        *readings,
        *results_form(result),
        *drift,
        *uncertainty_form(ws, result.air, weighing.tests, weighing.standards, "balance.dof"),
    ]


def follow(ws: Worksheet, key: str) -> dict[str, str]:
    """A reading is timed by its entry. A group that is typed again replaces all its marks."""
    if key.startswith("groups.") and key.endswith(".0"):
        return {f"{key[:-2]}.{place}": "" for place in range(1, ws.count(key[:-2]))}
    if ws.text("drift_by") != "time" or not key.startswith(("readings.", "drift_by")):
        return follow_class(ws, key)
    times = {place: ws.time_of(f"readings.{place}") for place in range(ws.count("readings"))}
    return {
        f"times.{place}": plain(60 * hours_between(times[0], at), 3)
        for place, at in times.items()
        if at and times[0] and f"times.{place}" not in ws
    }


def subject(ws: Worksheet) -> str:
    groups = (" + ".join(written_side(ws, f"groups.{place}")) for place in range(ws.count("groups")))
    return subject_of(ws) or ", ".join(groups)
