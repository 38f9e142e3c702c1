"""A lab's calibration and measurement capability: the budget of a routine weighing at each nominal value."""

import math
from dataclasses import replace
from fractions import Fraction

from masslab.calc.comparison import Comparison, Process
from masslab.calc.evaluation.budget_table import short_number
from masslab.calc.evaluation.procedure import COMMON, Procedure
from masslab.calc.evaluation.result import Result, within
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Medium, Need, Paragraph, Table
from masslab.calc.forms.fields import Choice, Field, Number, Quantity, Schema, under
from masslab.calc.forms.rounding import mass_text, plain, significant, with_unit
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.calc.formulas.air import air_density_uncertainty
from masslab.calc.parts import balance, conditions, judging, outcome, room, sensitivity, weights
from masslab.calc.parts.judging import Judging
from masslab.calc.parts.set_members import heaviest_first, members_of
from masslab.calc.procedures.capability_points import follow_points
from masslab.calc.procedures.capability_result import PARTS, CapabilityResult, Point
from masslab.calc.rules.rulebook import WeightClass, class_words
from masslab.calc.rules.sets import SetRange, range_text

_CYCLES: dict[str, Words] = {"ABBA": "ABBA", "ABA": "ABA", "AB1BnA": "AB1…BnA"}
_OF_TESTS = {"test_material": "material", "test_density": "density", "u_test_density": "u_density"}
SCHEMA: Schema = {
    **COMMON,
    **outcome.STYLE,
    **{key: judging.SCHEMA[key] for key in ("rules", "class")},
    "standard_set": Field(tr("Standard set")),
    "range": SetRange(tr("Range and pattern")),
    "cycle": Choice(tr("Kind of cycle"), _CYCLES, {"AB1…BnA": "AB1BnA", "AB1...BnA": "AB1BnA"}),
    "cycles": Number(tr("Cycles averaged"), low="1", high="1000", whole=True),
    "test_material": replace(weights.MATERIAL, label=tr("Test weights' material")),
    "test_density": replace(weights.WEIGHT["density"], label=tr("Test weights' density")),
    "u_test_density": weights.WEIGHT["u_density"],
    **room.SCHEMA,
    **balance.SCHEMA,
    **sensitivity.SCHEMA,
    "point.*.nominal": weights.WEIGHT["nominal"],
    "point.*.difference": Quantity(tr("Usual difference")),
    **under("point.*.standard", weights.STANDARD),
    **under("point.*.test", weights.WEIGHT),
}


def _read_air(ws: Worksheet, result: Result) -> room.Air:
    """A typed density stands for the room's usual air, which the lab's own instruments will measure."""
    air = room.read_air(ws, result)
    u_t, u_p, u_rh = (ws.number(f"air.u_{name}") for name in ("temperature", "pressure", "humidity"))
    if air.u_density_mg_cm3 is not None or not air.density_mg_cm3 or u_t is None or u_p is None or u_rh is None:
        return air
    formula = ws.text("air.formula", "cipm-2007")
    u_density = air_density_uncertainty(float(air.density_mg_cm3), formula, float(u_t), float(u_p), float(u_rh))
    return replace(air, u_density_mg_cm3=u_density)


def _read_sides(ws: Worksheet, key: str, result: CapabilityResult) -> list[weights.Weight]:
    """The test weight and the standard. A test weight with no size of its own takes the worksheet's."""
    nominal_mg, values = ws.number(f"{key}.nominal"), dict(ws.values)
    if not weights.has_size(ws, f"{key}.test"):
        values = {f"{key}.test.{name}": ws.text(own) for own, name in _OF_TESTS.items() if own in ws} | values
    filled, sides = replace(ws, values=values), []
    for side in (f"{key}.test", f"{key}.standard"):
        if ws.number(f"{side}.nominal") not in (None, nominal_mg):
            result.problems.append(InputError(tr("differs from the point's nominal value"), f"{side}.nominal"))
        weight = weights.read_weight(filled, side, "conventional", result.judging.rules, result, nominal_mg=nominal_mg)
        # A budget needs no correction, so outside the register a U is enough to show that there is one.
        sides.append(replace(weight, at_nominal=False) if f"{side}.U" in ws and f"{side}.set" not in ws else weight)
    return sides


def _add_point(ws: Worksheet, key: str, scale: sensitivity.Sensitivity | None, result: CapabilityResult) -> None:
    nominal_mg, known = ws.number(f"{key}.nominal") or Fraction(0), balance.read_balance(ws)
    name, limit_mg = mass_text(nominal_mg), result.judging.limit_mg([nominal_mg])
    test, standard = _read_sides(ws, key, result)
    difference_mg = ws.number(f"{key}.difference") if f"{key}.difference" in ws else limit_mg
    process = Process(known.repeatability_mg if "cycles" in ws else None, ws.integer("cycles", 1), known.dof)
    terms = [scale.term(difference_mg, known.repeatability_mg)] if scale else []
    if terms and difference_mg is None:
        terms = [replace(terms[0], needs=tr("Usual difference"))]
    comparison = Comparison([test], [standard], "conventional", result.air, known, None, process, terms)
    budget = replace(comparison.budget(), title=name, style=outcome.style_of(ws))
    result.points.append(Point(nominal_mg, budget, bool(known.max_mg and nominal_mg > known.max_mg)))
    result.checks += conditions.equipment_checks(Judging(), [test], [], known, name)
    if limit_mg:
        rules, rule = result.judging.rules, tr("U is at most a third of the MPE")
        clause = result.judging.clause("5.2") if rules and rules.uses_uncertainty else "OIML R 111-1 5.2"
        result.checks.append(within("uncertainty", clause, rule, budget.U, "mg", high=limit_mg / 3, subject=name))
    elif named := result.judging.weight_class:
        cause = tr("{name} has no weight of {nominal}", name=class_words(named.name), nominal=name)
        result.problems.append(InputError(cause, f"{key}.nominal"))


def _least_cycles(ws: Worksheet, named: WeightClass | None) -> Fraction | None:
    return named.least_cycles.get(ws.text("cycle")) if named else None


def _evaluate(ws: Worksheet) -> CapabilityResult:
    result, keys = CapabilityResult(), members_of(ws, "point")
    result.judging, result.air = judging.read_judging(ws, result), _read_air(ws, result)
    scale, named = sensitivity.read_sensitivity(ws, result), result.judging.weight_class
    for key in keys:
        _add_point(ws, key, scale, result)
    for key in {".".join(key.split(".")[:2]) for key in ws.values if key.startswith("point.")} - keys.keys():
        result.problems.append(InputError(tr("missing"), f"{key}.nominal"))
    if least := _least_cycles(ws, named):
        rule, clause = tr("Cycles averaged"), result.judging.clause("C.3")
        result.checks.append(within("cycles", clause, rule, ws.number("cycles"), "", low=least))
    result.checks += conditions.validity_checks(ws, [f"{key}.standard" for key in keys])
    result.budgets = [point.budget for point in result.points]
    if named and not result.problems:
        words = {True: "pass", False: "fail", None: None}
        result.verdict = judging.overall([words[point.capable(named)] for point in result.points])
    if result.known and not result.problems:
        parts = [_range_of_U(result)]
        if named:
            able = tr("capable of {name}", name=class_words(named.name))
            parts.append(
                able if result.verdict == "pass" else tr("NOT capable of {name}", name=class_words(named.name))
            )
        result.headline = joined(parts, "  ")
    return result


def _range_of_U(result: CapabilityResult) -> Words:
    extremes = result.extremes()
    if extremes is None:
        return ""
    ks = sorted((budget.k_text for budget in result.budgets), key=float)
    factors = " … ".join(dict.fromkeys((ks[0], ks[-1])))
    return f"U = {' … '.join(dict.fromkeys(budget.U_text for budget in extremes))} mg (k = {factors})"


def _setup_pairs(ws: Worksheet, result: CapabilityResult) -> list[tuple[Words, Cell]]:
    nominals = [point.nominal_mg for point in result.points]
    range_prompt = tr("Range and pattern, such as “500 g to 1 g, 5-2-2-1” or just 500-1")
    set_prompt = tr("Standard set from the register (Enter to type the standards' figures)")
    sized = any(key.startswith("point.") and ".test." in key for key in ws.values) or "test_density" in ws
    picked, least = "balance.ref" in ws, _least_cycles(ws, result.judging.weight_class)
    computed = with_unit(significant(result.air.u_density_mg_cm3, 2), "mg/cm3")
    usual_air = with_unit(plain(result.air.density_mg_cm3, 4), "mg/cm3")
    return [
        judging.rules_pair(ws),
        judging.class_pair(ws, result.judging),
        labelled(ws.slot("standard_set", Need.ASKED, register="standard-set", prompt=set_prompt)),
        labelled(ws.slot("range", Need.ASKED if nominals else Need.REQUIRED, unit="g", prompt=range_prompt)),
        balance.balance_pair(ws, max(nominals, default=None)),
        *(ws.pair(f"balance.{name}", Need.OPTIONAL if picked and f"balance.{name}" in ws else Need.ASKED)
          for name in ("d", "repeatability", "eccentricity_difference")),
        ws.pair("cycle", Need.ASKED, default="ABA"),
        ws.pair("cycles", default=plain(least)),
        ws.pair("test_material", Need.OPTIONAL if sized else Need.ASKED, default="stainless steel"),
        ws.pair("test_density", Need.OPTIONAL),
        ws.pair("u_test_density", Need.ASKED if "test_density" in ws else Need.OPTIONAL),
        labelled(ws.slot("air.density", Need.OPTIONAL if usual_air else Need.REQUIRED, default="1.2",
                         assumed=usual_air, prompt=tr("The room's usual air density"))),
        labelled(ws.slot("air.u_density", Need.OPTIONAL if computed else Need.ASKED, assumed=computed)),
    ]  # fmt: skip


def _points_table(ws: Worksheet) -> Table:
    rows: list[list[Cell]] = []
    for key in heaviest_first(members_of(ws, "point")):
        row: list[Cell] = [ws.slot(f"{key}.nominal", Need.OPTIONAL)]
        typed = f"{key}.standard.set" not in ws
        history = ws.numbers(f"{key}.standard.history")
        drift = significant((max(history) - min(history)) / math.sqrt(12), 2) if len(history) > 1 else ""
        sized = weights.has_size(ws, f"{key}.standard")
        for name, asked, assumed in (
            ("standard.U", True, ""),
            ("standard.instability", not drift, f"({drift})" if drift else ""),
            ("standard.volume", not sized, ""),
            ("standard.u_volume", f"{key}.standard.volume" in ws, ""),
            ("test.volume", False, ""),
            ("test.u_volume", f"{key}.test.volume" in ws, ""),
            ("difference", False, ""),
        ):
            side = {"standard": tr("standard"), "test": tr("test weight")}.get(name.partition(".")[0], "")
            who = joined([side, mass_text(ws.number(f"{key}.nominal"))], " ")
            prompt = symbols("{what}: {who}", what=ws.kind(f"{key}.{name}").label, who=who)
            need = Need.ASKED if typed and asked else Need.OPTIONAL
            row.append(ws.slot(f"{key}.{name}", need, bare=True, prompt=prompt, assumed=assumed))
        rows.append(row)
    prompt = tr("Nominal value of a further weight")
    rows.append([ws.slot(f"point.{ws.count('point')}.nominal", Need.OPTIONAL, prompt=prompt), *[""] * 7])
    head = [symbols(text) for text in ("U_r mg", "u_inst mg", "V_r cm³", "u(V_r)", "V_t cm³", "u(V_t)", "Δm mg")]
    return Table([tr("Nominal"), *head], rows, "r" * 8)


def _summary_blocks(result: CapabilityResult) -> list[Block]:
    rows: list[list[Cell]] = []
    for point in sorted(result.points, key=lambda point: -point.nominal_mg):
        limit_mg, largest = result.judging.limit_mg([point.nominal_mg]), point.budget.largest
        mark = " !" if limit_mg and point.capable(result.judging.weight_class) is False else ""
        row: list[Cell] = [
            mass_text(point.nominal_mg),
            *(short_number(point.u_mg(*each), 2) for each in PARTS.values()),
        ]
        row += [significant(point.budget.u_c, 2), point.budget.U_text + mark, significant(limit_mg and limit_mg / 3, 3)]
        rows.append([*row, class_words(result.best_class([point]) or ""), largest.source if largest else ""])
    head: list[Words] = ["mg", tr("Standard"), tr("Air buoyancy"), tr("Balance"), symbols("u_c"), "U", "MPE/3"]
    blocks: list[Block] = [Table([*head, tr("Best"), tr("Largest term")], rows, "rrrrrrrll")]
    if (limiting := result.limiting) and limiting.budget.largest:
        best, where = result.best_class(result.points), mass_text(limiting.nominal_mg)
        pairs: list[tuple[Words, Cell]] = [
            (range_text([point.nominal_mg for point in result.points]), _range_of_U(result)),
            (tr("Best class for the whole range"), class_words(best) if best else tr("none") if result.ladder else ""),
            (tr("Limited by"), tr("{term} at {nominal}", term=limiting.budget.largest.source, nominal=where)),
        ]
        blocks.append(Fields(pairs, 1))
    if missing := list(dict.fromkeys(words for budget in result.budgets for words in budget.missing)):
        statement = tr("No uncertainty yet. Missing: {inputs}", inputs=joined(missing, "; "))
        blocks.append(Paragraph(statement, medium=Medium.SHEET))
    return blocks


def _form(ws: Worksheet, result: CapabilityResult) -> list[Block]:
    return [
        Fields(_setup_pairs(ws, result)),
        *sensitivity.sensitivity_form(ws),
        Heading(tr("Standards r and test weights t")),
        _points_table(ws),
        RESULTS,
        *([] if result.problems else _summary_blocks(result)),
        Fields([ws.pair("note", Need.OPTIONAL)], 1),
    ]


def _subject(ws: Worksheet) -> str:
    return f"{ws.text('class')} {range_text(list(members_of(ws, 'point').values()))}".strip()


_HELP = tr(
    "States what uncertainty the lab can offer. Pick a standard set, a range and a balance: the registers give a "
    "budget for each nominal value, and the budget key shows them. The lab is capable of a class where U is at "
    "most a third of its MPE; ! marks a point where it is not. Without a usual difference, the sensitivity term "
    "assumes the MPE."
)
_CARRIED = ("rules", "cycle", "air.density", "air.u_density")
PROCEDURES = (
    Procedure("capability", _HELP, SCHEMA, _evaluate, _form, _subject, _CARRIED, follow_points, {"rules": "oiml-r111"}),
)
