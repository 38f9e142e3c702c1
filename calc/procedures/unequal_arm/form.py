"""The sheet of an unequal-arm check."""

from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Fields, Heading, Medium, Need
from masslab.calc.forms.rounding import mass_text, significant, with_unit
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.parts.compute.beam import Beam
from masslab.calc.parts.follow import follow_readings
from masslab.calc.parts.form.beam import Loading, beam_form, division_pairs, indication_pairs
from masslab.calc.parts.form.setup import balance_pair
from masslab.calc.procedures.balance_error import error_pairs
from masslab.calc.procedures.unequal_arm.compute import ArmResult
from masslab.calc.rules.judging import verdict_words

_FOR_BUDGET = ("balance.d", "balance.repeatability", "u_sensitivity_weight", "u_small_weights")
_SAME_LOADING = [[0], [1], [2, 3]]  # rows; the last only adds r


def form(ws: Worksheet, result: ArmResult) -> list[Block]:
    beam = result.beam
    blocks: list[Block] = [_setup(ws, beam)]
    if beam:
        blocks += beam_form(ws, beam, _loadings(result.inputs.load_mg))
    division = division_pairs(beam) if beam else []
    return [
        *blocks,
        RESULTS,
        Fields([*division, (tr("Verdict"), verdict_words(result.verdict))]),
        _found(result),
        Heading(tr("For the uncertainty budget (optional)"), medium=Medium.SHEET),
        Fields([ws.pair(key, Need.OPTIONAL) for key in _FOR_BUDGET], medium=Medium.SHEET),
        Fields([ws.pair("note", Need.OPTIONAL)], 1),
    ]


def _setup(ws: Worksheet, beam: Beam | None) -> Fields:
    pairs = [balance_pair(ws), ws.pair("load", default=ws.text("balance.max")), ws.pair("limit", Need.ASKED)]
    if beam:
        pairs += indication_pairs(ws, beam, two_pans=True)
    pairs.append(ws.pair("arm_length_mm", Need.OPTIONAL if beam else Need.REQUIRED))
    prompt = tr("Right arm less left in mm, if it is known: the error is then worked out without readings")
    pairs.append(labelled(ws.slot("arm_difference_mm", Need.OPTIONAL, prompt=prompt)))
    return Fields(pairs)


def _loadings(load_mg: Fraction | None) -> list[Loading]:
    return [
        Loading("0", "0", tr("Both pans empty"), Fraction(0)),
        Loading("P1", "P2", tr("Two weights of {load}: P1 left, P2 right", load=mass_text(load_mg)), load_mg, (1, 0)),
        Loading("P2", "P1", tr("Exchange them: P2 left, P1 right"), load_mg, (2, 0)),
        Loading("P2", "P1+r", tr("Add r to the right pan"), load_mg, (3, 2)),
    ]


def _found(result: ArmResult) -> Fields:
    pairs = [
        *error_pairs(result),
        ("Δa/a", significant(result.relative_difference, 3, signed=True)),
        (tr("Longer arm"), _longer_arm(result.relative_difference)),
        ("Δa", with_unit(significant(result.arm_difference_mm, 3, signed=True), "mm")),
        (symbols("P2 − P1"), with_unit(significant(result.weights_difference_mg, 3, signed=True), "mg")),
    ]
    return Fields(pairs)


def _longer_arm(relative_difference: Fraction | None) -> Words:
    if not relative_difference:
        return ""
    return tr("right arm") if relative_difference > 0 else tr("left arm")


def follow(ws: Worksheet, key: str) -> dict[str, str]:
    return follow_readings(ws, key, _SAME_LOADING)
