"""JJG 99-1990, clause 21: weighing on a ratio beam, where the standard counts n times."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.result import step
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Need
from masslab.calc.forms.fields import Number, Quantity, Schema
from masslab.calc.forms.rounding import mass_text, plain
from masslab.calc.forms.words import InputError, joined, tr
from masslab.calc.parts import beam, beam_weighing, outcome, weights
from masslab.calc.parts.beam import Loading
from masslab.calc.parts.beam_weighing import BeamResult
from masslab.calc.parts.weights import Lever, Weight
from masslab.calc.parts.weights_form import weights_form
from masslab.calc.procedures.go_no_go import class_check

SCHEMA: Schema = {
    **beam_weighing.SCHEMA,
    "ratio": Number(tr("Nominal ratio n"), low="1", high="100000"),
    "actual_ratio": Number(tr("Actual ratio"), low="0.9", high="110000"),
    "readings.*.left": Quantity(tr("Small weights, left pan"), low="0 mg", high="1 t"),
    "u_ratio": Number(tr("u of the ratio"), low="0", high="1000"),
}
_ROWS = 3
_CLAUSE = "JJG 99-1990 21"
_FURTHEST_RATIO = Fraction(1, 100)  # no beam in use is further than this from its nominal ratio


@dataclass
class RatioResult(BeamResult):
    ratio: Fraction | None = None  # the actual one, where it is known

    def figures(self) -> dict[str, object]:
        return super().figures() | {"ratio": self.ratio}


def _levered(weight: Weight, nominal_ratio: Fraction, lever: Lever) -> Weight:
    """The weight that would balance the beam from the platform's side."""

    def times(value: Fraction | None) -> Fraction | None:
        return None if value is None else value * lever.ratio

    nominal_mg, correction_mg = weight.nominal_mg or Fraction(0), times(weight.correction_mg)
    return replace(
        weight,
        id=f"{plain(nominal_ratio)} × {weight.name}",
        nominal_mg=nominal_mg * nominal_ratio,
        correction_mg=None if correction_mg is None else correction_mg + nominal_mg * (lever.ratio - nominal_ratio),
        volume_cm3=times(weight.volume_cm3),
        u_volume_cm3=times(weight.u_volume_cm3),
        U_mg=times(weight.U_mg),
        instability_mg=times(weight.instability_mg),
        history_mg=tuple(value * lever.ratio for value in weight.history_mg),
        class_error_mg=times(weight.class_error_mg),
        lever=lever,
    )


def _as_on_platform(ws: Worksheet, ratio: Fraction) -> Worksheet:
    """Small weights beside the standards count n times too."""
    keys = [key for row in range(_ROWS) if (key := f"readings.{row}.left") in ws]
    levered = {key: f"{plain((ws.number(key) or 0) * ratio, 12)} mg" for key in keys}
    return replace(ws, values={**ws.values, **levered})


def _evaluate(ws: Worksheet) -> RatioResult:
    result, nominal_ratio = RatioResult(), ws.number("ratio")
    beam_weighing.read_sides(ws, result, "conventional")
    if "unit" in ws:
        result.problems.append(InputError(tr("this method needs a beam that is read in divisions"), "unit"))
    result.ratio = ratio = ws.number("actual_ratio") or nominal_ratio
    result.beam = beam.read_beam(_as_on_platform(ws, ratio or Fraction(1)), _ROWS, result)
    if ratio and nominal_ratio and abs(ratio / nominal_ratio - 1) > _FURTHEST_RATIO:
        result.problems.append(InputError(tr("more than 1 % from the nominal ratio"), "actual_ratio"))
    test_mg, standard_mg = weights.nominal_sum(result.tests), weights.nominal_sum(result.standards)
    if ratio and nominal_ratio and test_mg and standard_mg:
        if standard_mg * nominal_ratio == test_mg:
            _compare(ws, result, nominal_ratio, Lever(ratio, ws.number("u_ratio")))
        else:
            cause = tr(
                "{test} at a ratio of {ratio} needs {wanted} of standards, not {given}",
                test=mass_text(test_mg),
                ratio=plain(nominal_ratio),
                wanted=mass_text(test_mg / nominal_ratio),
                given=mass_text(standard_mg),
            )
            result.problems.append(InputError(cause, f"{result.standards[-1].key}.nominal"))
    result.checks += class_check(result, "21", tr("Ratio weighing is for M1 and lower classes"))
    outcome.conclude(ws, result)
    return result


def _compare(ws: Worksheet, result: RatioResult, nominal_ratio: Fraction, lever: Lever) -> None:
    standards = [_levered(weight, nominal_ratio, lever) for weight in result.standards]
    if (correction_mg := weights.correction_sum(standards)) is not None:
        own_mg, nominal_mg = beam_weighing.known_mass_mg(result.standards), weights.nominal_sum(standards)
        numbers = f"{plain(lever.ratio)} × {plain(own_mg, 6)} − {plain(nominal_mg)} = {plain(correction_mg, 6)} mg"
        result.working.append(step(tr("The standards through the beam"), "K_std = n·m_B − m_0", numbers, _CLAUSE))
    beam_weighing.add_beam_outcome(ws, result, (result.tests, standards), {1: Fraction(1), 0: Fraction(-1)}, _CLAUSE)


def _form(ws: Worksheet, result: RatioResult) -> Sequence[Block]:
    test_mg, ratio = weights.nominal_sum(result.tests), ws.number("ratio")
    wanted_mg = test_mg / ratio if test_mg and ratio else None
    spare = None if "job" in ws else Need.OPTIONAL
    blocks = weights_form(ws, result.tests, result.standards, result.basis, spare=spare, wanted_mg=wanted_mg)
    test = tr("test A ({name})", name=weights.names_of(result.tests))
    standard = tr("standard B ({name})", name=weights.names_of(result.standards))
    loadings = [Loading("0", "0", tr("Pan (left) and platform (right) empty"), Fraction(0))]
    for letter, load in (("A", test), ("A+r", joined([test, "r"], " + "))):
        advice = tr("Pan (left): {left}   Platform (right): {right}", left=standard, right=load)
        loadings.append(Loading("B", letter, advice, test_mg, (len(loadings), len(loadings) - 1)))
    prompt = tr("Nominal ratio n: 1 kg on the pan balances n kg on the platform")
    setup = [
        labelled(ws.slot("ratio", prompt=prompt)),
        labelled(ws.slot("actual_ratio", Need.OPTIONAL, assumed=ws.text("ratio"))),
        ws.pair("u_ratio", Need.OPTIONAL),
    ]
    return beam_weighing.beam_weighing_form(ws, result, blocks, loadings, two_pans=True, more_setup=setup)


_HELP = tr(
    "For heavy weights of class M1 and lower, on a beam with unequal arms. The standards go on the pan (left), "
    "where they count n times, and the test weight on the platform (right). Read the empty beam, the loaded beam, "
    "and then with r on the platform. Type small weights at their own mass. An error of the ratio goes fully into "
    "the result: give the actual ratio and its u."
)
_CARRIED = (*beam_weighing.CARRIED, "ratio", "actual_ratio", "u_ratio")
PROCEDURES = (
    Procedure(
        "ratio",
        _HELP,
        SCHEMA,
        _evaluate,
        _form,
        weights.subject_of,
        _CARRIED,
        beam_weighing.follow_single_weighing,
        beam_weighing.PRESETS,
    ),
)
