"""The readings of one sheet, whatever its method, as lines of the raw record."""

from collections.abc import Sequence
from dataclasses import dataclass

from masslab.calc.evaluation.procedure import Evaluation
from masslab.calc.evaluation.report import key_words
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import fixed, significant
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.jobs.documents.figures import in_unit
from masslab.calc.parts.compute.beam import Beam
from masslab.calc.parts.compute.outcome import Outcome, WeighingResult
from masslab.calc.parts.series import Cycle
from masslab.calc.parts.weights import Weight, names_of
from masslab.calc.procedures.circular.compute import CircularResult
from masslab.calc.procedures.circular.read import ORDERS
from masslab.calc.procedures.cycles.compute import CyclesResult
from masslab.calc.procedures.go_no_go.compute import GoNoGoResult
from masslab.calc.procedures.ratio.compute import RatioResult
from masslab.calc.procedures.tables.compute import TableResult
from masslab.calc.procedures.volume.compute import VolumeResult


@dataclass(frozen=True)
class Box:
    """A column of a table of readings. Columns stand in the order of their `place`."""

    place: int
    head: Words
    align: str = "r"


Line = dict[Box, Words]
READINGS = 100  # the place of the first column of readings; those of their results follow from 200
DIFFERENCE = Box(200, in_unit("ΔI", "mg"))
_ADDED = Box(201, tr("Small weights"), "c")
_DIVISION = Box(202, in_unit("d", "mg"))
_FACTOR = Box(203, tr("Sensitivity factor"))


@dataclass(frozen=True)
class Weighed:
    """What went on the pan together, and the lines of its readings."""

    tests: Sequence[Weight]
    standards: Sequence[Weight]
    outcome: Outcome | None
    lines: list[Line]


def _outcome_of(result: WeighingResult, tests: Sequence[Weight]) -> Outcome | None:
    keys = [weight.key for weight in tests]
    own = (each for each in result.outcomes if [weight.key for weight in each.comparison.tests] == keys)
    return None if result.problems else next(own, None)


def _keys_in(cycle: Cycle, places: Sequence[int]) -> dict[str, Words]:
    """Of one load and its references, each with the head of its column."""
    keys = [cycle.keys[0], *(cycle.keys[place] for place in places), cycle.keys[-1]]
    heads = ["A_1", *(("B_1", "B_2") if places[1:] else ("B",)), "A_2"]
    return dict(zip(keys, map(symbols, heads), strict=True))


def reading_names(result: WeighingResult) -> dict[str, Words]:
    """By key, how the readings of cycles are found in their table."""
    if not isinstance(result, CyclesResult):
        return {}
    names: dict[str, Words] = {}
    for cycle in result.series.cycles:
        for tests, places in zip(result.inputs.groups, cycle.pattern.compared, strict=True):
            for key, head in _keys_in(cycle, places).items():
                own = f"({names_of(tests)})" if result.inputs.groups[1:] and key in cycle.keys[1:-1] else ""
                names[key] = joined(filter(None, [tr("cycle {number}", number=cycle.number), head, own]), " ")
    return names


def _cycles(ws: Worksheet, result: CyclesResult) -> list[Weighed]:
    """A line for each cycle. In AB1…BnA every weight's line has the two A that they share."""
    series, standards, found = result.series, result.weighing.standards, []
    for load, (tests, places) in enumerate(zip(result.inputs.groups, series.pattern.compared, strict=True)):
        lines: list[Line] = []
        for cycle in (cycle for cycle in series.cycles if cycle.begun):
            keys = _keys_in(cycle, places).items()
            line: Line = {Box(READINGS + i, head): ws.text(key) for i, (key, head) in enumerate(keys)}
            difference = series.text(cycle.differences_mg[load]) if cycle.differences_mg else ""
            lines.append(line | {DIFFERENCE: tr("rejected") if cycle.rejection else difference})
        sides = (("A", standards), ("B", tests))
        added = [f"{side} + {ws.shown(f'{w.key}.added')}" for side, weights in sides for w in weights if w.added_mg]
        factor = result.inputs.sensitivity.factor if result.inputs.sensitivity else None
        lines = lines or [{}]
        lines[0] |= {_ADDED: "; ".join(added), _FACTOR: fixed(factor, 5)}
        found.append(Weighed(tests, standards, _outcome_of(result, tests), lines))
    return found


def _circular(ws: Worksheet, result: CircularResult) -> list[Line]:
    """A line for each cycle."""
    inputs, fit, lines = result.inputs, result.fit, list[Line]()
    for start in range(0, ws.count("readings"), 2):
        lines.append({Box(READINGS + i, side): ws.text(f"readings.{start + i}") for i, side in enumerate("AB")})
        times = (ws.text(f"times.{start + i}") for i in (0, 1) if inputs.by_time)
        lines[-1][Box(READINGS + 2, in_unit("t", "min"))] = " / ".join(times)
    if fit:
        lines[0][DIFFERENCE] = fixed(fit.differences[1], result.places, signed=True)
        lines[0] |= {
            Box(204, tr("Drift"), "c"): ORDERS[result.order],
            Box(205, in_unit("s", "mg")): significant(fit.s, 2),
        }
    return lines


def _loading(ws: Worksheet, beam: Beam, row: int) -> tuple[Words, Words]:
    """Its readings; and below them the rest point that they give, and the small weights."""
    own, point = beam.readings.rows[row], beam.rest_points[row]
    below: list[Words] = [f"L = {fixed(point, beam.places + 1)}"] if point is not None and own.boxes > 1 else []
    if ws.number(f"{own.key}.left"):
        below.append(tr("+ {mass} left", mass=ws.shown(f"{own.key}.left")))
    if ws.number(f"{own.key}.right"):
        below.append(tr("+ {mass} right", mass=ws.shown(f"{own.key}.right")))
    return "  ".join(reading.text for reading in own.readings), joined(below, "\n") if below else ""


def _division(beam: Beam) -> Line:
    if beam.electronic:
        return {_FACTOR: fixed(beam.division, 5) if beam.has_sensitivity else ""}
    return {_DIVISION: significant(beam.division_mg, 4, signed=True)}


def _across(ws: Worksheet, beam: Beam, pans: Sequence[str]) -> list[Line]:
    """A column for each loading. The last one adds r to the one before."""
    first, second = _division(beam), dict[Box, Words]()
    for row, letters in enumerate((*pans, f"{pans[-1]}+r")):
        head = letters.rpartition(" | ")[2] if beam.electronic else letters
        box = Box(READINGS + row, head, "r" if beam.per_row == 1 else "c")
        first[box], second[box] = _loading(ws, beam, row)
    return [first, second] if any(second.values()) else [first]


def _continuous(ws: Worksheet, result: TableResult) -> list[Weighed]:
    """Table 8 runs downward: each pair has the loading that exchanged it, between those of all standards and of r."""
    beam, tests, standards = result.beam, result.weighing.tests, result.weighing.standards
    boxes = (
        Box(READINGS, tr("Pan"), "c"),
        Box(READINGS + 1, tr("Reading"), "c"),
        Box(READINGS + 2, tr("Rest point, and small weights"), "c"),
    )
    names = ["ΣB", *(f"B{i}→A{i}" for i in range(1, len(tests) + 1)), "ΣA+r"]
    rows = zip(names, range(len(beam.rest_points)), strict=False)
    first, *pairs, last = (dict(zip(boxes, (name, *_loading(ws, beam, row)), strict=True)) for name, row in rows)
    found = [Weighed((), (), None, [first])]
    for i, (test, line) in enumerate(zip(tests, pairs, strict=False)):
        found.append(Weighed([test], standards[i : i + 1], _outcome_of(result, [test]), [line]))
    return [*found, Weighed((), (), None, [last | _division(beam)])] if last[boxes[1]] else found


def _go_no_go(ws: Worksheet, result: GoNoGoResult) -> list[Line]:
    if result.beam:
        lines = _across(ws, result.beam, ("B", "A"))
        lines[0][DIFFERENCE] = significant(result.indicated_mg, 4, signed=True)
        return lines
    keys = ("lighter", "tolerance_weight", "reached")
    return [{Box(READINGS + place, ws.kind(key).label, "c"): ws.shown(key) for place, key in enumerate(keys)}]


def _volume(ws: Worksheet, result: VolumeResult) -> list[Line]:
    lines, found, water_mg_cm3 = _across(ws, result.beam, ("T | A", "T | (A)+B")), result.immersion, result.water_mg_cm3
    lines[0][Box(210, tr("Water temperature"), "c")] = ws.shown("water.temperature")
    lines[0][Box(211, in_unit(symbols("ρ_S"), "g/cm³"))] = fixed(water_mg_cm3 / 1000 if water_mg_cm3 else None, 6)
    if found and result.budget:
        lines[0][Box(212, in_unit(symbols("V_t"), "cm³"))] = fixed(found.volume_cm3, result.places)
        lines[0][Box(213, in_unit(symbols("V_20"), "cm³"))] = fixed(found.volume_20_cm3, result.places)
        lines[0][Box(214, in_unit("U", "cm³"))] = result.budget.U_text
    return lines


def weighed_on(sheet: Evaluation) -> list[Weighed]:
    ws, result = sheet.ws, sheet.result
    assert isinstance(result, WeighingResult)
    if isinstance(result, CyclesResult):
        return _cycles(ws, result)
    if isinstance(result, TableResult) and result.method.continuous:
        return _continuous(ws, result)
    if isinstance(result, TableResult):
        lines = _across(ws, result.beam, [" | ".join(pans) for pans in result.method.pans])
    elif isinstance(result, CircularResult):
        lines = _circular(ws, result)
    elif isinstance(result, RatioResult):
        lines = _across(ws, result.beam, ("0 | 0", "B | A"))
        lines[0][Box(204, tr("Arm ratio"))] = ws.text("actual_ratio") or ws.text("ratio")
    elif isinstance(result, VolumeResult):
        lines = _volume(ws, result)
    elif isinstance(result, GoNoGoResult):
        lines = _go_no_go(ws, result)
    else:  # a method with no form of its own here still loses no reading
        name, value = Box(READINGS, tr("Item"), "l"), Box(READINGS + 1, tr("Reading"))
        lines = [{name: key_words(ws.schema, each.key), value: ws.text(each.key)} for each in ws.first_readings]
    tests = result.weighing.tests
    return [Weighed(tests, result.weighing.standards, _outcome_of(result, tests), lines or [{}])]
