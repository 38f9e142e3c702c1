"""Two checks of an equal-arm balance: the error from its unequal arms, and that from warming one of them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.comparison import resolution_term, sensitivity_term, small_weights_term
from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.procedure import COMMON, Procedure
from masslab.calc.evaluation.result import Result, step
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Medium, Need
from masslab.calc.forms.fields import Number, Quantity, Schema
from masslab.calc.forms.quantities import TEMPERATURE_CHANGE
from masslab.calc.forms.rounding import fixed, mass_text, plain, significant, with_unit
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.calc.parts import balance, beam, outcome
from masslab.calc.parts.beam import Beam, Loading, bracket
from masslab.calc.parts.beam_form import beam_form, indication_pairs
from masslab.calc.parts.judging import verdict_words

_SHARED: Schema = {
    **COMMON,
    **balance.SCHEMA,
    "load": Quantity(tr("Load Q on each pan"), unit="g", positive=True),
    "limit": Quantity(tr("Permitted error"), positive=True),
}
_ARMS: Schema = {
    **_SHARED,
    **beam.SCHEMA,
    **outcome.STYLE,
    "arm_length_mm": Number(tr("Arm length a, mm"), low="1", high="10000"),
    "arm_difference_mm": Number(tr("Known Δa, mm"), low="-10", high="10"),
}
_WARMING: Schema = {
    **_SHARED,
    "beam_mass": Quantity(tr("Mass R of the beam"), unit="g", positive=True),
    "expansion": Number(tr("Linear expansion α, 1/K"), low="0", high="0.0001"),
    "temperature_difference": Quantity(tr("Right arm warmer by"), TEMPERATURE_CHANGE, "K", low="-50 K", high="50 K"),
}
_HALF = Fraction(1, 2)
_ERROR = {1: _HALF, 2: _HALF, 0: Fraction(-1)}  # the weights' own difference cancels
_BRASS_PER_K = "0.000019"


@dataclass
class ErrorResult(Result):
    """`error_mg` is positive where the right pan seems the heavier."""

    error_mg: Fraction | None = None
    division_mg: Fraction | None = None

    @property
    def error_divisions(self) -> Fraction | None:
        return None if self.error_mg is None or not self.division_mg else self.error_mg / abs(self.division_mg)

    def figures(self) -> dict[str, object]:
        return {"error_mg": self.error_mg, "error_divisions": self.error_divisions, "verdict": self.verdict}

    def conclude(self, ws: Worksheet, symbol: str, error_text: str) -> None:
        if self.error_mg is None or self.problems:
            return
        parts: list[Words] = [f"{symbol} = {error_text} mg"]
        parts += [f"U = {budget.U_text} mg" for budget in self.budgets if budget.U_text]
        if limit_mg := ws.number("limit"):
            self.verdict = "pass" if abs(self.error_mg) <= limit_mg else "fail"
            parts += [tr("limit {band} mg", band=f"±{plain(limit_mg)}"), verdict_words(self.verdict)]
        self.headline = joined(parts, "  ")

    def pairs(self) -> list[tuple[Words, Cell]]:
        return [
            (tr("Error"), with_unit(significant(self.error_mg, 3, signed=True), "mg")),
            (tr("In divisions"), fixed(self.error_divisions, 2, signed=True)),
        ]


@dataclass
class ArmResult(ErrorResult):
    beam: Beam | None = None
    relative: Fraction | None = None  # Δa/a, the right arm less the left
    arm_difference_mm: Fraction | None = None
    weights_difference_mg: Fraction | None = None  # P2 − P1

    def figures(self) -> dict[str, object]:
        figures = super().figures() | (self.beam.figures() if self.beam else {})
        figures |= {"relative_arm_difference": self.relative, "arm_difference_mm": self.arm_difference_mm}
        U_mg = self.budgets[0].U if self.budgets else None
        return figures | {"weights_difference_mg": self.weights_difference_mg, "U_mg": U_mg}


def _arm_budget(ws: Worksheet, rows: Beam, error_mg: Fraction | None) -> Budget:
    """The rest points weigh ½, ½ and 1, which leaves 3/4 of the variance of one difference."""
    known, part, small_mg = balance.read_balance(ws), math.sqrt(3) / 2, rows.small_weights_mg(_ERROR)
    s_mg, r_mg = known.repeatability_mg, ws.number("sensitivity_weight") or 1
    scale_mg = None if error_mg is None else error_mg + small_mg
    needs_s = tr("the balance's known s")
    terms = [
        Term("process", tr("Process"), s_mg, sensitivity=part, dof=known.dof, needs=needs_s),
        resolution_term(known.d_mg, part),
        sensitivity_term(scale_mg, r_mg, ws.number("u_sensitivity_weight"), r_mg, s_mg),
        *([small_weights_term(ws.number("u_small_weights"))] if small_mg else []),
    ]
    return Budget(tr("Unequal-arm error"), terms, value=error_mg, style=outcome.style_of(ws))


def _measure_arms(ws: Worksheet, result: ArmResult) -> None:
    if "unit" in ws:
        result.problems.append(InputError(tr("this method needs a beam that is read in divisions"), "unit"))
    result.beam = rows = beam.read_beam(ws, 4, result)
    result.error_mg, result.division_mg = rows.combine_mg(_ERROR), rows.division_mg
    result.weights_difference_mg = rows.combine_mg({1: _HALF, 2: -_HALF})
    result.budgets.append(_arm_budget(ws, rows, result.error_mg))
    if result.error_mg is not None:
        empty, first, second = (bracket(point) for point in rows.rest_points[:3])
        numbers = f"(({first} + {second})/2 − {empty}) × ({significant(rows.division_mg, 6, signed=True)})"
        numbers += f" − {bracket(rows.small_weights_mg(_ERROR))} = {significant(result.error_mg, 4, signed=True)} mg"
        formula = "y = ((L_2 + L_3)/2 − L_1)·d − ((n_2 + n_3)/2 − n_1)"
        result.working.append(step(tr("Unequal-arm error"), formula, numbers, tr("handbook")))


def _evaluate_arms(ws: Worksheet) -> ArmResult:
    result = ArmResult()
    load_mg, length_mm, known_mm = map(ws.number, ("load", "arm_length_mm", "arm_difference_mm"))
    if known_mm is None:
        _measure_arms(ws, result)
        if result.error_mg is not None and load_mg:
            result.relative = result.error_mg / load_mg
            numbers = f"{significant(result.error_mg, 4)}/{plain(load_mg)} = {significant(result.relative, 3)}"
            result.working.append(step(tr("Arm difference"), "Δa/a = y/Q", numbers, tr("handbook")))
    elif ws.count("readings"):
        result.problems.append(InputError(tr("give a known Δa or readings, not both"), "arm_difference_mm"))
    elif load_mg and length_mm:
        result.relative, result.division_mg = known_mm / length_mm, ws.number("balance.d")
        result.error_mg = load_mg * result.relative
        numbers = f"{plain(load_mg)} × {bracket(known_mm, 9)}/{plain(length_mm)} = {significant(result.error_mg, 4)} mg"
        result.working.append(step(tr("Unequal-arm error"), "y = Q·Δa/a", numbers, tr("handbook")))
    if result.relative is not None and length_mm:
        result.arm_difference_mm = result.relative * length_mm
    stated = result.budgets[0].stated if result.budgets else None
    error_text = fixed(result.error_mg, stated[1], signed=True) if stated else ""
    result.conclude(ws, "y", error_text or significant(result.error_mg, 3, signed=True))
    return result


def _arms_form(ws: Worksheet, result: ArmResult) -> list[Block]:
    load_mg, rows, load = ws.number("load"), result.beam, mass_text(ws.number("load"))
    setup = [balance.balance_pair(ws), ws.pair("load", default=ws.text("balance.max")), ws.pair("limit", Need.ASKED)]
    setup += indication_pairs(ws, rows, two_pans=True) if rows else []
    setup.append(ws.pair("arm_length_mm", Need.OPTIONAL if rows else Need.REQUIRED))
    prompt = tr("Right arm less left in mm, if it is known: the error is then worked out without readings")
    setup.append(labelled(ws.slot("arm_difference_mm", Need.OPTIONAL, prompt=prompt)))
    loadings = [
        Loading("0", "0", tr("Both pans empty"), Fraction(0)),
        Loading("P1", "P2", tr("Two weights of {load}: P1 left, P2 right", load=load), load_mg, (1, 0)),
        Loading("P2", "P1", tr("Exchange them: P2 left, P1 right"), load_mg, (2, 0)),
        Loading("P2", "P1+r", tr("Add r to the right pan"), load_mg, (3, 2)),
    ]
    longer = "" if not result.relative else tr("right arm") if result.relative > 0 else tr("left arm")
    found = [*result.pairs(), ("Δa/a", significant(result.relative, 3, signed=True)), (tr("Longer arm"), longer)]
    found.append(("Δa", with_unit(significant(result.arm_difference_mm, 3, signed=True), "mm")))
    found.append((symbols("P2 − P1"), with_unit(significant(result.weights_difference_mg, 3, signed=True), "mg")))
    for_budget = ("balance.d", "balance.repeatability", "u_sensitivity_weight", "u_small_weights")
    return [
        Fields(setup),
        *(beam_form(ws, rows, loadings) if rows else []),
        RESULTS,
        Fields([*(rows.division_pairs if rows else ()), (tr("Verdict"), verdict_words(result.verdict))]),
        Fields(found),
        Heading(tr("For the uncertainty budget (optional)"), medium=Medium.SHEET),
        Fields([ws.pair(key, Need.OPTIONAL) for key in for_budget], medium=Medium.SHEET),
        Fields([ws.pair("note", Need.OPTIONAL)], 1),
    ]


def _follow_arms(ws: Worksheet, key: str) -> Mapping[str, str]:
    return beam.follow_readings(ws, key, [[0], [1], [2, 3]])


@dataclass
class WarmingResult(ErrorResult):
    allowed_k: Fraction | None = None  # the difference that would use up the permitted error

    def figures(self) -> dict[str, object]:
        return super().figures() | {"allowed_temperature_difference_k": self.allowed_k}


def _evaluate_warming(ws: Worksheet) -> WarmingResult:
    result = WarmingResult(division_mg=ws.number("balance.d"))
    beam_mg, load_mg, per_k, warmer_k = map(ws.number, ("beam_mass", "load", "expansion", "temperature_difference"))
    if beam_mg is None or load_mg is None or per_k is None or warmer_k is None:
        return result
    mg_per_k = (beam_mg / 4 + load_mg) * per_k  # each arm is half the beam, and acts at half its length
    result.error_mg = mg_per_k * warmer_k
    if mg_per_k and (limit_mg := ws.number("limit")):
        result.allowed_k = limit_mg / mg_per_k
    numbers = f"({plain(beam_mg)}/4 + {plain(load_mg)}) × {plain(per_k, 12)} × {bracket(warmer_k)}"
    numbers += f" = {significant(result.error_mg, 4)} mg"
    result.working.append(step(tr("Uneven warming"), "P = (R/4 + Q)·α·Δt", numbers, tr("handbook")))
    result.conclude(ws, "P", significant(result.error_mg, 3, signed=True))
    return result


def _warming_form(ws: Worksheet, result: WarmingResult) -> list[Block]:
    prompt = tr("Linear expansion of the beam in 1/K (Enter for brass)")
    setup = [balance.balance_pair(ws), ws.pair("beam_mass"), ws.pair("load", default=ws.text("balance.max"))]
    setup += [labelled(ws.slot("expansion", prompt=prompt, default=_BRASS_PER_K)), ws.pair("temperature_difference")]
    setup += [ws.pair("limit", Need.ASKED), ws.pair("balance.d", Need.OPTIONAL), ws.pair("note", Need.OPTIONAL)]
    allowed = (tr("Δt that uses up the permitted error"), with_unit(significant(result.allowed_k, 3), "K"))
    found = [*result.pairs(), allowed, (tr("Verdict"), verdict_words(result.verdict))]
    return [Fields(setup, 1), RESULTS, Fields(found, 1)]


def _subject(ws: Worksheet) -> str:
    return f"{ws.text('balance.name')} {mass_text(ws.number('load'))}".strip()


_ARMS_HELP = tr(
    "Measures the error that unequal arms give a direct weighing. Read the empty beam, then with two weights of "
    "the same nominal value, then with them exchanged, and last with r on the right pan. The weights' own "
    "difference cancels, so they need no corrections. A positive error means that the right arm is the longer."
)
_WARMING_HELP = tr(
    "Works out the mass P that the left pan needs when the right arm of the beam is warmer than the left one, "
    "from a lamp, a window or a hand."
)
PROCEDURES = (
    Procedure(
        "unequal-arm",
        _ARMS_HELP,
        _ARMS,
        _evaluate_arms,
        _arms_form,
        _subject,
        ("balance.", *beam.INDICATION),
        _follow_arms,
    ),
    Procedure("warming", _WARMING_HELP, _WARMING, _evaluate_warming, _warming_form, _subject),
)
