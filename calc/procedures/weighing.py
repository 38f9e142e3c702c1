"""JJG 99-1990, clause 22, tables 4 to 8: substitution and transposition."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.budget import known_sum
from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.result import Check
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.document import Block, Need
from masslab.calc.forms.words import InputError, Phrase, Words, joined, tr
from masslab.calc.parts import beam, outcome, weights
from masslab.calc.parts.beam import Loading
from masslab.calc.parts.beam_weighing import (
    CARRIED,
    PRESETS,
    SCHEMA,
    BeamResult,
    add_beam_outcome,
    beam_weighing_form,
    known_mass_mg,
    read_sides,
)
from masslab.calc.parts.weights_form import weights_form

MOST_PAIRS = 12  # on table 8


@dataclass(frozen=True)
class Method:
    table: int
    pans: tuple[str, ...]  # left and right in each row, before the last row adds r
    factors: Mapping[int, Fraction]  # Δ = Σ factor·y, by row
    against: Mapping[int, tuple[int, int]]  # the form's column of differences

    @property
    def double(self) -> bool:
        return len(self.pans) == 4

    @property
    def transposes(self) -> bool:
        return "AB" in self.pans


def _factors(divisor: int, signs: Mapping[int, int]) -> dict[int, Fraction]:
    return {row: Fraction(sign, divisor) for row, sign in signs.items()}


METHODS = {
    "double-substitution": Method(
        4, ("TB", "TA", "TA", "TB"), _factors(2, {1: 1, 0: -1, 2: 1, 3: -1}), {1: (1, 0), 3: (2, 3), 4: (4, 3)}
    ),
    "double-transposition": Method(
        5, ("BA", "AB", "AB", "BA"), _factors(4, {0: 1, 1: -1, 3: 1, 2: -1}), {1: (0, 1), 3: (3, 2), 4: (4, 3)}
    ),
    "single-substitution": Method(6, ("TB", "TA"), _factors(1, {1: 1, 0: -1}), {1: (1, 0), 2: (2, 1)}),
    "single-transposition": Method(7, ("BA", "AB"), _factors(2, {0: 1, 1: -1}), {1: (0, 1), 2: (2, 1)}),
}
CONTINUOUS = "continuous-substitution"


def _clause(table: int) -> Phrase:
    return tr("JJG 99-1990 table {table}", table=table)


def _evaluate(ws: Worksheet) -> BeamResult:
    method, result = METHODS[ws.procedure], BeamResult()
    read_sides(ws, result, "vacuum" if method.double and ws.text("class") not in ("E1", "E2") else "conventional")
    if method.transposes and "unit" in ws:
        cause = tr("transposition needs a two-pan balance read in divisions; a unit marks an electronic one")
        result.problems.append(InputError(cause, "unit"))
    result.beam = beam.read_beam(ws, len(method.pans) + 1, result)
    if weights.nominals_agree(result.tests, result.standards, result):
        sides, differences = (result.tests, result.standards), 2 if method.double else 1
        add_beam_outcome(ws, result, sides, method.factors, _clause(method.table), differences=differences)
    beam.doubt_repeats(result.beam, [(1, 2), (0, 3)] if method.double else [], result)
    _finish(ws, result, len(method.pans), method.table)
    return result


def _evaluate_continuous(ws: Worksheet) -> BeamResult:
    result = BeamResult()
    read_sides(ws, result, "conventional")
    pairs = max(1, len(result.tests))
    if pairs > MOST_PAIRS:
        cause = tr("table 8 holds at most {limit} pairs", limit=MOST_PAIRS)
        result.problems.append(InputError(cause, f"test.{MOST_PAIRS}.nominal"))
    if len(result.standards) > pairs:
        cause = tr("there are more standards than test weights")
        result.problems.append(InputError(cause, f"standard.{pairs}.nominal"))
    result.beam = beam.read_beam(ws, pairs + 2, result)
    for i, (test, standard) in enumerate(zip(result.tests, result.standards, strict=False)):
        if weights.nominals_agree([test], [standard], result):
            add_beam_outcome(ws, result, ([test], [standard]), _factors(1, {i + 1: 1, i: -1}), _clause(8))
    _finish(ws, result, pairs + 1, 8)
    return result


def _finish(ws: Worksheet, result: BeamResult, rows: int, table: int) -> None:
    assert result.beam is not None
    mpe_mg = known_sum([each.verdict.mpe_mg for each in result.outcomes])
    gap_mg = beam.plausible_gap_mg(weights.nominal_sum(result.tests), mpe_mg) + 2 * max(map(abs, result.beam.small_mg))
    beam.doubt_strays(
        ws, [f"readings.{row}.l.0" for row in range(rows)], gap_mg, result, nominal_mg=weights.nominal_sum(result.tests)
    )
    weight_class = result.judging.weight_class
    if weight_class and weight_class.double_weighing:
        rule, used = tr("Double substitution or transposition"), tr("table {table}", table=table)
        result.checks.append(Check("method", result.judging.clause("21"), rule, used, tr("table 4 or 5"), table <= 5))
    outcome.conclude(ws, result)


def _loadings(method: Method, result: BeamResult) -> list[Loading]:
    names: dict[str, Words] = {
        "A": tr("test A ({name})", name=weights.names_of(result.tests)),
        "B": tr("standard B ({name})", name=weights.names_of(result.standards)),
        "T": tr("tare T"),
    }
    loads_mg = {"A": weights.nominal_sum(result.tests), "B": known_mass_mg(result.standards)}
    electronic, loadings = result.beam is not None and result.beam.electronic, []
    for row, (left, right) in enumerate(map(tuple, (*method.pans, method.pans[-1]))):
        with_r = row == len(method.pans)
        load = joined([names[right], "r"], " + ") if with_r else names[right]
        advice = tr("On the pan: {load}", load=load)
        if not electronic:
            advice = tr("Left: {left}   Right: {right}", left=names[left], right=load)
        loadings.append(Loading(left, right + "+r" * with_r, advice, loads_mg[right], method.against.get(row)))
    return loadings


def _continuous_loadings(result: BeamResult) -> list[Loading]:
    tests, standards, pairs = result.tests, result.standards, max(1, len(result.tests))
    loadings = [
        Loading("T", "ΣB", tr("All the standards B on the right pan, against the tare"), known_mass_mg(standards))
    ]
    for i in range(pairs):
        off, on = (side[i].name if i < len(side) else "" for side in (standards, tests))
        advice = tr("Take off B{number} ({off}), put on A{number} ({on})", number=i + 1, off=off, on=on)
        load_mg = known_mass_mg([*tests[: i + 1], *standards[i + 1 :]])
        loadings.append(Loading("T", f"B{i + 1}→A{i + 1}", advice, load_mg, (i + 1, i)))
    advice = tr("Leave all the test weights on, and add r")
    return [*loadings, Loading("T", "ΣA+r", advice, weights.nominal_sum(tests), (pairs + 1, pairs))]


def _form(ws: Worksheet, result: BeamResult) -> Sequence[Block]:
    method = METHODS[ws.procedure]
    blocks = weights_form(
        ws, result.tests, result.standards, result.basis, spare=None if "job" in ws else Need.OPTIONAL
    )
    return beam_weighing_form(ws, result, blocks, _loadings(method, result), two_pans=method.transposes)


def _continuous_form(ws: Worksheet, result: BeamResult) -> Sequence[Block]:
    # A pair added after the first reading would change what every row means.
    spare = None if ws.count("readings") or "job" in ws or len(result.tests) >= MOST_PAIRS else Need.ASKED
    blocks = weights_form(ws, result.tests, result.standards, result.basis, spare=spare, paired=True)
    return beam_weighing_form(ws, result, blocks, _continuous_loadings(result))


def _follow(ws: Worksheet, key: str) -> Mapping[str, str]:
    groups = [list(range(ws.count("test") + 2))]
    if ws.procedure in METHODS:
        pans = (*METHODS[ws.procedure].pans, METHODS[ws.procedure].pans[-1])
        groups = [[row for row, other in enumerate(pans) if other == loading] for loading in dict.fromkeys(pans)]
    return beam.follow_readings(ws, key, groups) | outcome.follow_class(ws, key)


_HELP = tr(
    "Compares test weights A with standards B. Load the pans as the line above the prompt says, and type what the "
    "balance shows. If the beam needs a small weight, move right to the +left or +right box of that row and type "
    "its actual mass; it is copied to the later rows with the same loading. Every sign follows from the last row, "
    "with the sensitivity weight r. The row marked + adds a test weight; more standards are asked for until the "
    "nominal sums agree."
)
PROCEDURES = tuple(
    Procedure(name, _HELP, SCHEMA, evaluate, form, weights.subject_of, CARRIED, _follow, PRESETS)
    for name, evaluate, form in (
        *((name, _evaluate, _form) for name in METHODS),
        (CONTINUOUS, _evaluate_continuous, _continuous_form),
    )
)
