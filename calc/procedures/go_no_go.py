"""JJG 99-1990, clause 23: a verdict from a tolerance weight, with no figure for the correction."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.result import Check, step
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Need, Table
from masslab.calc.forms.fields import Choice, Flag, Quantity, Schema
from masslab.calc.forms.rounding import places_for, plain, with_unit
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.calc.parts import balance, beam, beam_weighing, conditions, judging, outcome, room, weights
from masslab.calc.parts.judging import Verdict, verdict_words
from masslab.calc.parts.load import plain_standards_table, read_plain_standards
from masslab.calc.parts.outcome import WeighingResult

_SIDES: dict[str, Words] = {
    "neither": tr("neither: balanced"),
    "test": tr("the test weight's pan"),
    "tare": tr("the tare's pan"),
}
SCHEMA: Schema = {
    **beam_weighing.SCHEMA,
    "lighter": Choice(tr("Lighter side"), _SIDES),
    "tolerance_weight": Quantity(tr("Tolerance weight"), positive=True),
    "reached": Flag(tr("Balance reached")),
}


@dataclass
class GoNoGoResult(WeighingResult):
    band: Verdict = field(default_factory=Verdict)
    allowed_mg: dict[str, Fraction] = field(default_factory=dict)  # the tolerance weight, by the pan that it goes on
    lighter: str = ""
    indicated_mg: Fraction | None = None  # on an electronic balance

    def figures(self) -> dict[str, object]:
        entry = {
            "id": " + ".join(weight.id for weight in self.tests),
            "nominal_mg": weights.nominal_sum(self.tests),
            "mpe_mg": self.band.mpe_mg,
            "lower_limit_mg": self.band.low_mg,
            "upper_limit_mg": self.band.high_mg,
            "test_side_tolerance_weight_mg": self.allowed_mg.get("test"),
            "tare_side_tolerance_weight_mg": self.allowed_mg.get("tare"),
            "lighter": self.lighter or None,
            "indicated_difference_mg": self.indicated_mg,
            "verdict": self.verdict,
        }
        return super().figures() | {"results": [entry]}


def _made_up_mg(allowed_mg: Fraction) -> Fraction:
    """A third of a tolerance cannot be put on a pan: three digits, rounded down, can."""
    scale = Fraction(10) ** places_for(allowed_mg, 3)
    return math.floor(allowed_mg * scale) / scale


def _tolerance_text(result: GoNoGoResult, side: str) -> str:
    return with_unit(plain(_made_up_mg(result.allowed_mg[side])), "mg") if side in result.allowed_mg else ""


def _find_tolerance_weights(result: GoNoGoResult) -> None:
    """The standards' own correction moves both bounds."""
    nominals = [weight.nominal_mg for weight in result.tests if weight.nominal_mg]
    try:
        result.band = band = result.judging.judge(nominals, None, None)
    except InputError as error:
        result.problems.append(InputError(error.cause, "test.0.nominal"))
        return
    correction_mg = weights.correction_sum(result.standards)
    if band.low_mg is None or band.high_mg is None or correction_mg is None:
        return
    if not band.low_mg < correction_mg < band.high_mg:
        cause = tr("the standard's own correction uses up the tolerance: choose a better standard")
        result.problems.append(InputError(cause, "standard.0.correction"))
        return
    result.allowed_mg = {"test": correction_mg - band.low_mg, "tare": band.high_mg - correction_mg}
    for side, formula, first, second in (
        ("test", "w = K_B − K_min", correction_mg, band.low_mg),
        ("tare", "w = K_max − K_B", band.high_mg, correction_mg),
    ):
        numbers = f"{beam.bracket(first, 4)} − {beam.bracket(second, 4)} = {plain(first - second, 4)} mg"
        name = tr("Tolerance weight for {side}", side=_SIDES[side])
        result.working.append(step(name, formula, numbers, result.judging.clause("23")))


def _passes_on_beam(ws: Worksheet, result: GoNoGoResult) -> bool | None:
    """Too heavy a tolerance weight cannot pass a weight, and too light a one cannot fail it."""
    result.lighter = side = ws.text("lighter")
    if side == "neither" and result.allowed_mg:
        return True
    if side not in result.allowed_mg or "reached" not in ws:
        return None
    allowed_mg, wanted = result.allowed_mg[side], _tolerance_text(result, side)
    used_mg = ws.number("tolerance_weight") or allowed_mg
    if ws.flag("reached") and used_mg > allowed_mg:
        cause = tr("too heavy to pass the weight: try again with {mass}", mass=wanted)
    elif not ws.flag("reached") and used_mg < _made_up_mg(allowed_mg):
        cause = tr("too light to fail the weight: try again with {mass}", mass=wanted)
    else:
        return ws.flag("reached")
    result.problems.append(InputError(cause, "tolerance_weight"))
    return None


def _passes_by_indication(ws: Worksheet, result: GoNoGoResult) -> bool | None:
    """An electronic balance shows the difference, so no tolerance weight has to go on."""
    rows = beam.read_beam(ws, 3, result)
    result.indicated_mg = difference_mg = rows.combine_mg({1: Fraction(1), 0: Fraction(-1)})
    gap_mg = beam.plausible_gap_mg(weights.nominal_sum(result.tests), result.band.mpe_mg)
    beam.doubt_strays(
        ws, ["readings.0.l.0", "readings.1.l.0"], gap_mg, result, nominal_mg=weights.nominal_sum(result.tests)
    )
    if difference_mg is None or not result.allowed_mg:
        return None
    result.lighter = "test" if difference_mg < 0 else "tare" if difference_mg else "neither"
    return -result.allowed_mg["test"] <= difference_mg <= result.allowed_mg["tare"]


def _evaluate(ws: Worksheet) -> GoNoGoResult:
    result = GoNoGoResult()
    result.judging, result.air = judging.read_judging(ws, result), room.read_air(ws, result)
    result.tests = weights.read_weights(ws, "test", result.basis, result.judging.rules, result)
    result.standards = read_plain_standards(ws, result.judging.rules, result)
    if result.judging.rules and result.judging.rules.uses_uncertainty:
        result.problems.append(InputError(tr("these rules need a U, which a go/no-go check cannot give"), "rules"))
    if ws.text("basis", result.basis) != result.basis:
        result.problems.append(InputError(tr("a go/no-go check is on conventional mass"), "basis"))
    if len(result.tests) > 1:
        result.problems.append(InputError(tr("this method takes one test weight"), "test.1.nominal"))
    if weights.nominals_agree(result.tests, result.standards, result):
        _find_tolerance_weights(result)
    passed = _passes_by_indication(ws, result) if "unit" in ws else _passes_on_beam(ws, result)
    name = weights.names_of(result.tests)
    result.checks += class_check(result, "23", tr("Go/no-go is for M1 and lower classes"))
    result.checks += conditions.equipment_checks(
        result.judging, result.tests, result.standards, balance.read_balance(ws), name
    )
    outcome.conclude(ws, result)
    if passed is not None and not result.problems:
        result.verdict = "pass" if passed else "fail"
        limits = tr("limit {band} mg", band=result.band.band_text(2))
        result.headline = joined([weights.subject_of(ws), limits, verdict_words(result.verdict)], "  ")
    return result


def class_check(result: WeighingResult, clause: str, rule: Words) -> list[Check]:
    """Whether the class may be verified by one of the coarse methods."""
    rules, weight_class = result.judging.rules, result.judging.weight_class
    if not rules or not weight_class or rules.uses_uncertainty:
        return []
    allowed = ", ".join(name for name, each in rules.classes.items() if each.go_no_go)
    used = judging.SCHEMA["class"].shown(weight_class.name)
    return [Check("method", result.judging.clause(clause), rule, used, allowed, weight_class.go_no_go)]


def _observations(ws: Worksheet, result: GoNoGoResult) -> list[tuple[Words, Cell]]:
    test = tr("test A ({name})", name=weights.names_of(result.tests))
    standard = tr("standard B ({name})", name=weights.names_of(result.standards))
    if "unit" in ws:
        loads = ((standard, beam_weighing.known_mass_mg(result.standards)), (test, weights.nominal_sum(result.tests)))
        unit = ws.text("unit")
        return [
            (load, ws.slot(f"readings.{i}.l.0", unit=unit, prompt=tr("On the pan: {load}", load=load), load_mg=load_mg))
            for i, (load, load_mg) in enumerate(loads)
        ]
    prompt = tr("Tare {standard}, then put {test} in its place. Which side is lighter?", standard=standard, test=test)
    pairs: list[tuple[Words, Cell]] = [labelled(ws.slot("lighter", prompt=prompt))]
    if result.lighter in ("test", "tare"):
        wanted = _tolerance_text(result, result.lighter)
        prompt = tr("Add {mass} to {side}. Does the beam reach or cross balance?",
                    mass=ws.shown("tolerance_weight") or wanted, side=_SIDES[result.lighter])  # fmt: skip
        pairs.append(labelled(ws.slot("tolerance_weight", Need.OPTIONAL, assumed=wanted)))
        pairs.append(labelled(ws.slot("reached", prompt=prompt)))
    return pairs


def _form(ws: Worksheet, result: GoNoGoResult) -> list[Block]:
    setup = judging.judging_pairs(ws, result.judging, Need.REQUIRED)
    setup.append(balance.balance_pair(ws, weights.nominal_sum(result.tests)))
    prompt = tr("Unit that an electronic balance shows (Enter for a mechanical balance)")
    need = Need.OPTIONAL if "lighter" in ws or "per_row" in ws else Need.ASKED
    setup.append(labelled(ws.slot("unit", need, prompt=prompt, assumed=tr("divisions"))))
    setup.append(labelled(ws.slot("customer", Need.OPTIONAL, register="customer")))
    setup += [ws.pair("balance.repeatability", Need.OPTIONAL), ws.pair("air.humidity.0", Need.OPTIONAL)]
    head: list[Words] = [tr("Limits mg"), tr("If A is light, add to A"), tr("If A is heavy, add to T"), tr("Verdict")]
    row: list[Cell] = [result.band.band_text(2), *(_tolerance_text(result, side) for side in ("test", "tare"))]
    row.append(verdict_words(result.verdict))
    if "unit" in ws:
        head[1:3], row[1:3] = [symbols("A − B mg")], [plain(result.indicated_mg, 6, signed=True)]
    return [
        Fields(setup),
        Heading(tr("Test weights A and standards B")),
        Fields([(tr("Test weight A"), ws.slot("test.0.nominal")), ws.pair("test.0.id", Need.ASKED)]),
        plain_standards_table(ws, result.standards, weights.nominal_sum(result.tests)),
        Heading(tr("Readings")),
        Fields(_observations(ws, result), 1),
        RESULTS,
        Table(head, [row], "r" * (len(head) - 1) + "l"),
        Fields([ws.pair("note", Need.OPTIONAL)], 1),
    ]


def _follow(ws: Worksheet, key: str) -> dict[str, str]:
    """What was seen with a tolerance weight says nothing of another weight, or of the other pan."""
    if key == "reached" and key in ws and "tolerance_weight" not in ws:  # so that a later change cannot alter it
        return {"tolerance_weight": _tolerance_text(_evaluate(ws), ws.text("lighter"))}
    if key == "lighter":
        return {stale: "" for stale in ("tolerance_weight", "reached") if stale in ws}
    return {"reached": ""} if key == "tolerance_weight" and "reached" in ws else {}


_HELP = tr(
    "For classes M1 and lower. Balance the standard against a tare, put the test weight in its place, and add the "
    "tolerance weight to the lighter side: the weight passes if the beam reaches or crosses balance. The tolerance "
    "weight shown allows for the standard's own correction. An electronic balance needs only the two readings."
)
_CARRIED = ("rules", "class", "verification", "balance.", "unit")
PROCEDURES = (
    Procedure(
        "go-no-go", _HELP, SCHEMA, _evaluate, _form, weights.subject_of, _CARRIED, _follow, {"rules": "jjg99-1990"}
    ),
)
