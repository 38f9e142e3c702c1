"""The sheet of a capability record."""

from collections.abc import Sequence

from masslab.calc.evaluation.budget_table import short_number
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Medium, Need, Paragraph, Table
from masslab.calc.forms.rounding import mass_text, plain, significant, with_unit
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.compute.air import Air
from masslab.calc.parts.form.air import barometer_pairs
from masslab.calc.parts.form.sensitivity import sensitivity_form
from masslab.calc.parts.form.setup import balance_pair, class_pair, rules_pair
from masslab.calc.parts.read.members import members_of
from masslab.calc.parts.read.weights import has_size
from masslab.calc.procedures.capability.compute import PARTS, CapabilityResult, Point
from masslab.calc.procedures.capability.read import RoutineWeighing
from masslab.calc.procedures.capability.working import range_of_U
from masslab.calc.rules.rulebook import class_words
from masslab.calc.rules.sets import range_text

_COLUMNS = {
    "standard.U": "U_r mg",
    "standard.instability": "u_inst mg",
    "standard.volume": "V_r cm³",
    "standard.u_volume": "u(V_r)",
    "test.volume": "V_t cm³",
    "test.u_volume": "u(V_t)",
    "difference": "Δm mg",
}
_SIDES: dict[str, Words] = {"standard": tr("standard"), "test": tr("test weight")}


def form(ws: Worksheet, result: CapabilityResult) -> list[Block]:
    points = sorted(result.points, key=lambda point: -point.nominal_mg)
    blocks: list[Block] = [
        Fields(
            [*_scope_pairs(ws, result), *_weighing_pairs(ws, result), *_test_pairs(ws), *_air_pairs(ws, result.air)]
        ),
        Fields(barometer_pairs(ws, result.air) if ws.count("air.pressure") else []),
        *sensitivity_form(ws),
        Heading(tr("Standards r and test weights t")),
        _points_table(ws, points),
        _calibration_air(points),
        RESULTS,
    ]
    if not result.problems:
        blocks += [_summary_table(result, points), *_conclusion(result), *_still_missing(result)]
    return [*blocks, Fields([ws.pair("note", Need.OPTIONAL)], 1)]


def _scope_pairs(ws: Worksheet, result: CapabilityResult) -> list[tuple[Words, Cell]]:
    set_prompt = tr("Standard set from the register (Enter to type the standards' figures)")
    range_prompt = tr("Range and pattern, such as “500 g to 1 g, 5-2-2-1” or just 500-1")
    return [
        rules_pair(ws),
        class_pair(ws, result.inputs.judging),
        labelled(ws.slot("standard_set", Need.ASKED, register="standard-set", prompt=set_prompt)),
        labelled(ws.slot("range", Need.ASKED if result.points else Need.REQUIRED, unit="g", prompt=range_prompt)),
    ]


def _weighing_pairs(ws: Worksheet, result: CapabilityResult) -> list[tuple[Words, Cell]]:
    heaviest_mg = max((point.nominal_mg for point in result.points), default=None)
    pairs = [balance_pair(ws, heaviest_mg)]
    for key in ("balance.d", "balance.repeatability", "balance.eccentricity_difference"):
        from_register = "balance.ref" in ws and key in ws
        pairs.append(ws.pair(key, Need.OPTIONAL if from_register else Need.ASKED))
    pairs.append(ws.pair("cycle", Need.ASKED, default="ABA"))
    pairs.append(ws.pair("cycles", default=plain(result.inputs.least_cycles)))
    return pairs


def _test_pairs(ws: Worksheet) -> list[tuple[Words, Cell]]:
    sized = "test_density" in ws or any(key.startswith("point.") and ".test." in key for key in ws.values)
    return [
        ws.pair("test_material", Need.OPTIONAL if sized else Need.ASKED, default="stainless steel"),
        ws.pair("test_density", Need.OPTIONAL),
        ws.pair("u_test_density", Need.ASKED if "test_density" in ws else Need.OPTIONAL),
    ]


def _air_pairs(ws: Worksheet, air: Air) -> list[tuple[Words, Cell]]:
    density = with_unit(plain(air.density_mg_cm3, 4), "mg/cm3")
    u_density = with_unit(significant(air.u_density_mg_cm3, 2), "mg/cm3")
    need = Need.OPTIONAL if density else Need.REQUIRED
    prompt = tr("The room's usual air density")
    return [
        labelled(ws.slot("air.density", need, default="1.2", assumed=density, prompt=prompt)),
        labelled(ws.slot("air.u_density", Need.OPTIONAL if u_density else Need.ASKED, assumed=u_density)),
    ]


def _points_table(ws: Worksheet, points: Sequence[Point]) -> Table:
    rows = [_point_row(ws, point) for point in points]
    spare = ws.slot(f"point.{ws.count('point')}.nominal", Need.OPTIONAL, prompt=tr("Nominal value of a further weight"))
    rows.append([spare, *("" for _ in _COLUMNS)])
    head = [tr("Nominal"), *map(symbols, _COLUMNS.values())]
    return Table(head, rows, "r" * len(head))


def _point_row(ws: Worksheet, point: Point) -> list[Cell]:
    weighing = point.weighing
    asked = _asked_columns(ws, weighing)
    assumed = {}
    if len(weighing.standard.history_mg) > 1:
        assumed["standard.instability"] = f"({significant(point.u_mg('instability'), 2)})"
    row: list[Cell] = [ws.slot(f"{weighing.key}.nominal", Need.OPTIONAL)]
    for name in _COLUMNS:
        key = f"{weighing.key}.{name}"
        side = _SIDES.get(name.partition(".")[0], "")
        who = joined([side, mass_text(point.nominal_mg)], " ")
        prompt = symbols("{what}: {who}", what=ws.kind(key).label, who=who)
        need = Need.ASKED if name in asked else Need.OPTIONAL
        row.append(ws.slot(key, need, bare=True, prompt=prompt, assumed=assumed.get(name, "")))
    return row


def _asked_columns(ws: Worksheet, weighing: RoutineWeighing) -> set[str]:
    """Nothing is asked where the standard came from the register."""
    standard = weighing.standard
    if standard.set_name:
        return set()
    asked = {"standard.U"}
    if len(standard.history_mg) < 2:
        asked.add("standard.instability")
    if not has_size(ws, standard.key):
        asked.add("standard.volume")
    if standard.volume_given:
        asked.add("standard.u_volume")
    if weighing.test.volume_given:
        asked.add("test.u_volume")
    return asked


def _summary_table(result: CapabilityResult, points: Sequence[Point]) -> Table:
    head: list[Words] = ["mg", tr("Standard"), tr("Air buoyancy"), tr("Balance"), symbols("u_c"), "U", "MPE/3"]
    head += [tr("Best"), tr("Largest term")]
    return Table(head, [_summary_row(result, point) for point in points], "rrrrrrrll")


def _summary_row(result: CapabilityResult, point: Point) -> list[Cell]:
    budget = point.budget
    mark = " !" if point.capable(result.weight_class) is False else ""
    return [
        mass_text(point.nominal_mg),
        *(short_number(point.u_mg(*names), 2) for names in PARTS.values()),
        significant(budget.u_c, 2),
        budget.U_text + mark,
        significant(point.permitted_U_mg, 3),
        class_words(result.best_class([point]) or ""),
        budget.largest.source if budget.largest else "",
    ]


def _conclusion(result: CapabilityResult) -> list[Block]:
    limiting = result.limiting
    if limiting is None or limiting.budget.largest is None:
        return []
    limit = tr("{term} at {nominal}", term=limiting.budget.largest.source, nominal=mass_text(limiting.nominal_mg))
    pairs: list[tuple[Words, Cell]] = [
        (range_text([point.nominal_mg for point in result.points]), range_of_U(result)),
        (tr("Best class for the whole range"), _best_class_words(result)),
        (tr("Limited by"), limit),
    ]
    withheld = [Paragraph(result.withheld, True, medium=Medium.SHEET)] if result.withheld else []
    return [Fields(pairs, 1), *withheld]


def _calibration_air(points: Sequence[Point]) -> Fields:
    """It enters the buoyancy term, and comes from the register or the worksheet."""
    densities = (point.weighing.standard.calibration_air_mg_cm3 for point in points)
    unknown = tr("not recorded: 1.2 mg/cm³ is taken")
    texts = dict.fromkeys(with_unit(plain(density), "mg/cm3") or unknown for density in densities)
    return Fields([(tr("Air at the standards' calibration"), joined(texts, "; "))], 1, medium=Medium.PAPER)


def _best_class_words(result: CapabilityResult) -> Words:
    if not result.ladder:
        return ""
    best = result.best_class(result.points)
    return class_words(best) if best else tr("none")


def _still_missing(result: CapabilityResult) -> list[Block]:
    missing = dict.fromkeys(words for budget in result.budgets for words in budget.missing)
    if not missing:
        return []
    return [Paragraph(tr("No uncertainty yet. Missing: {inputs}", inputs=joined(missing, "; ")), medium=Medium.SHEET)]


def subject(ws: Worksheet) -> str:
    return f"{ws.text('class')} {range_text(list(members_of(ws, 'point').values()))}".strip()
