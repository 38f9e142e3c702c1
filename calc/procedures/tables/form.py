"""The sheets of tables 4 to 8."""

from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Need, Pans
from masslab.calc.forms.words import Words, joined, tr
from masslab.calc.parts.follow import follow_class, follow_readings
from masslab.calc.parts.form.beam import Loading, beam_weighing_form
from masslab.calc.parts.form.weights import sums_blocks, weights_table
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import keys_of, known_mass_mg, names_of, nominal_sum
from masslab.calc.procedures.tables.compute import TableResult
from masslab.calc.procedures.tables.digits import digits_form
from masslab.calc.procedures.tables.read import MOST_PAIRS, method_of

# The forms' column of differences: by table and row, the two rows whose rest points are compared there.
_AGAINST = {
    4: {1: (1, 0), 3: (2, 3), 4: (4, 3)},
    5: {1: (0, 1), 3: (3, 2), 4: (4, 3)},
    6: {1: (1, 0), 2: (2, 1)},
    7: {1: (0, 1), 2: (2, 1)},
}


def _loadings(result: TableResult) -> list[Loading]:
    method, tests, standards = result.method, result.weighing.tests, result.weighing.standards
    names: dict[str, Words] = {
        "A": tr("test A ({name})", name=names_of(tests)),
        "B": tr("standard B ({name})", name=names_of(standards)),
        "T": tr("tare T"),
    }
    loads_mg = {"A": nominal_sum(tests), "B": known_mass_mg(standards)}
    keys = {"A": keys_of(tests), "B": keys_of(standards), "T": []}
    loadings = []
    for row, (left, right) in enumerate(map(tuple, (*method.pans, method.pans[-1]))):
        letters, load = right, names[right]
        if row == len(method.pans):
            letters, load = f"{right}+r", joined([load, "r"], " + ")
        advice = tr("Left: {left}   Right: {right}", left=names[left], right=load)
        if result.beam.electronic:
            advice = tr("On the pan: {load}", load=load)
        against, pans = _AGAINST[method.table].get(row), Pans(keys[right], keys[left])
        loadings.append(Loading(left, letters, advice, loads_mg[right], against, pans))
    return loadings


def _continuous_loadings(weighing: Weighing) -> list[Loading]:
    tests, standards, pairs = weighing.tests, weighing.standards, max(1, len(weighing.tests))
    advice = tr("All the standards B on the right pan, against the tare")
    loadings = [Loading("T", "ΣB", advice, known_mass_mg(standards), None, Pans(keys_of(standards)))]
    for i in range(pairs):
        off, on = (side[i].name if i < len(side) else "" for side in (standards, tests))
        advice = tr("Take off B{number} ({off}), put on A{number} ({on})", number=i + 1, off=off, on=on)
        load = [*tests[: i + 1], *standards[i + 1 :]]
        loadings.append(
            Loading("T", f"B{i + 1}→A{i + 1}", advice, known_mass_mg(load), (i + 1, i), Pans(keys_of(load)))
        )
    advice = tr("Leave all the test weights on, and add r")
    return [*loadings, Loading("T", "ΣA+r", advice, nominal_sum(tests), (pairs + 1, pairs), Pans(keys_of(tests)))]


def form(ws: Worksheet, result: TableResult) -> list[Block]:
    return [*_weighing_form(ws, result), *digits_form(ws, result)]


def _weighing_form(ws: Worksheet, result: TableResult) -> list[Block]:
    weighing = result.weighing
    if not result.method.continuous:
        table = ws.kept(weights_table, weighing, spare=None if "job" in ws else Need.OPTIONAL)
        blocks = [table, *sums_blocks(weighing)]
        return beam_weighing_form(ws, result, blocks, _loadings(result), two_pans=result.method.transposes)
    # A pair added after the first reading would change what every row means.
    closed = ws.count("readings") or "job" in ws or len(weighing.tests) >= MOST_PAIRS
    table = ws.kept(weights_table, weighing, spare=None if closed else Need.ASKED, paired=True)
    return beam_weighing_form(ws, result, [table], _continuous_loadings(weighing))


def follow(ws: Worksheet, key: str) -> dict[str, str]:
    """On table 8 a small weight stays on for all the later rows."""
    method = method_of(ws)
    pans = (*method.pans, method.pans[-1])
    groups = [[row for row, other in enumerate(pans) if other == loading] for loading in dict.fromkeys(pans)]
    if method.continuous:
        groups = [list(range(ws.count("test") + 2))]
    return follow_readings(ws, key, groups) | follow_class(ws, key)
