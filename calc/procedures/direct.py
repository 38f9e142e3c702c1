"""Direct weighing (the handbook's example 4): the object on one pan, standards on the other, and the arms' error."""

from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Fields, Heading, Need, Pans, Table
from masslab.calc.forms.fields import Number, Quantity, Schema
from masslab.calc.forms.rounding import mass_text, plain, significant, with_unit
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.balances import direct_ratio
from masslab.calc.parts.compute.air import air_of
from masslab.calc.parts.compute.beam import SECOND_LESS_FIRST, beam_of
from masslab.calc.parts.compute.outcome import Outcome, weighing_checks
from masslab.calc.parts.follow import follow_single_weighing
from masslab.calc.parts.form.air import air_form
from masslab.calc.parts.form.beam import Loading, beam_form, division_pairs, indication_pairs
from masslab.calc.parts.form.outcome import uncertainty_form
from masslab.calc.parts.form.setup import balance_pair, basis_pair, customer_pair, rules_pair
from masslab.calc.parts.form.weights import weights_table
from masslab.calc.parts.read.beam import INDICATION, read_readings, refuse_unit
from masslab.calc.parts.read.judging import read_judging
from masslab.calc.parts.read.weighing import PRESETS, read_weighing, refuse_second_test_weight
from masslab.calc.parts.read.weights import check_sum, has_size, read_weight, read_weights, subject_of
from masslab.calc.parts.weights import Lever, keys_of, known_mass_mg, names_of, nominal_sum
from masslab.calc.parts.working.beam import beam_weighing_steps
from masslab.calc.procedures.mendeleev import read as mendeleev
from masslab.calc.procedures.mendeleev.compute import MendeleevResult, object_outcome
from masslab.calc.procedures.mendeleev.form import object_results
from masslab.calc.procedures.mendeleev.working import headline, object_steps
from masslab.calc.procedures.ratio.compute import as_on_platform, levered

_METHOD = tr("Direct weighing")
_NOT_USED = ("class", "verification", "first_verification_band", "comparison", "job", "removed")
_SCHEMA: Schema = {
    **{key: kind for key, kind in mendeleev.SCHEMA.items() if key not in _NOT_USED},
    "load": Quantity(tr("Standards on the pan"), unit="g", positive=True),
    "relative_arm_difference": Number(tr("Arms' Δa/a"), low="-0.01", high="0.01"),
    "u_relative_arm_difference": Number(tr("u of Δa/a"), low="0", high="0.01"),
}


@dataclass(frozen=True, kw_only=True)
class Inputs(mendeleev.Inputs):
    relative_difference: Fraction | None  # Δa/a, the right arm less the left
    u_relative_difference: Fraction | None

    @property
    def ratio(self) -> Fraction:
        return direct_ratio(self.relative_difference or Fraction(0))


@dataclass(frozen=True, kw_only=True)
class DirectResult(MendeleevResult):
    inputs: Inputs

    @property
    def arm_correction_mg(self) -> Fraction | None:
        standards_mg = known_mass_mg(self.weighing.standards)
        if standards_mg is None or self.inputs.relative_difference is None:
            return None
        return standards_mg * (self.inputs.ratio - 1)

    def figures(self) -> dict[str, object]:
        return super().figures() | {"arm_correction_mg": self.arm_correction_mg}


def _read(ws: Worksheet, remarks: Remarks) -> Inputs:
    """The object is read as if its nominal value were that of the standards."""
    judging, basis = read_judging(ws, remarks), ws.text("basis", "conventional")
    standards = read_weights(ws, "standard", basis, judging.rules, remarks)
    refuse_unit(ws, remarks)
    refuse_second_test_weight(ws, remarks)
    check_sum(standards, ws.number("load"), remarks)
    if "test.0.nominal" in ws:
        remarks.refuse("test.0.nominal", tr("a direct weighing gives a mass, and no correction: leave this out"))
    body = read_weight(ws, "test.0", basis, judging.rules, remarks, nominal_mg=nominal_sum(standards))
    tests = [replace(body, id=body.id or "Q")]
    return Inputs(
        weighing=read_weighing(ws, judging, basis, remarks, tests=tests, standards=standards),
        readings=read_readings(ws, 3, remarks),
        load_mg=nominal_sum(standards),
        own_nominal_mg=None,
        is_weight=False,
        relative_difference=ws.number("relative_arm_difference"),
        u_relative_difference=ws.number("u_relative_arm_difference"),
    )


def _compute(inputs: Inputs, remarks: Remarks) -> DirectResult:
    weighing, outcomes = inputs.weighing, []
    air = air_of(weighing.room, remarks)
    beam = beam_of(as_on_platform(inputs.readings, inputs.ratio), weighing.balance, remarks)
    if inputs.load_mg:
        lever = Lever(inputs.ratio, inputs.u_relative_difference)
        felt = [replace(levered(weight, Fraction(1), lever), id=weight.id) for weight in weighing.standards]
        outcomes.append(_with_arms_named(object_outcome(replace(weighing, standards=felt), air, beam, remarks)))
    if inputs.relative_difference is None and beam.has_sensitivity:
        remarks.notes.append(tr("Δa/a is not recorded, so the whole error of unequal arms is in this result."))
    return DirectResult(
        remarks=remarks,
        checks=weighing_checks(weighing, air, outcomes, []),
        budgets=[outcome.budget for outcome in outcomes],
        weighing=weighing,
        air=air,
        outcomes=outcomes,
        beam=beam,
        formulas=[SECOND_LESS_FIRST for _ in outcomes],
        inputs=inputs,
    )


def _with_arms_named(outcome: Outcome) -> Outcome:
    """A budget that lacks the ratio's u asks for it by the name of this sheet's box."""
    terms = [replace(term, needs=tr("u of Δa/a")) if term.name == "ratio" else term for term in outcome.budget.terms]
    return replace(outcome, budget=replace(outcome.budget, terms=terms))


def _working(result: DirectResult) -> list[Step]:
    steps = []
    if result.arm_correction_mg is not None:
        standards_mg, relative = known_mass_mg(result.weighing.standards), result.inputs.relative_difference
        numbers = f"{plain(standards_mg, 6)} × (1/(1 + {bracket(relative, 12)}) − 1)"
        numbers += f" = {significant(result.arm_correction_mg, 4, signed=True)} mg"
        formula = "K_std − K_B = m_B·(1/(1 + Δa/a) − 1)"
        steps.append(step(tr("Correction for the arms"), formula, numbers, tr("handbook")))
    return [*beam_weighing_steps(result, _METHOD, steps), *object_steps(result, _METHOD)]


def _arm_pairs(ws: Worksheet) -> list[tuple[Words, Cell]]:
    prompt = tr("Δa/a from an unequal-arm check: the right arm less the left (Enter if it is not known)")
    u_prompt = tr("u (k = 1) of Δa/a, or of the arms' equality. There is no U without it")
    return [
        labelled(ws.slot("relative_arm_difference", Need.ASKED, prompt=prompt, assumed=tr("not recorded"))),
        labelled(ws.slot("u_relative_arm_difference", Need.ASKED, prompt=u_prompt, assumed=tr("not recorded"))),
    ]


def _weights_blocks(ws: Worksheet, result: DirectResult) -> list[Block]:
    load_mg = result.inputs.load_mg
    table = weights_table(ws, result.weighing, spare=None, wanted_mg=ws.number("load") or load_mg)
    letter, _, mark, volume, density, material, _ = table.rows[0]
    if not has_size(ws, "test.0"):
        prompt = tr("Density of the object (Enter if it is of one of the weights' materials)")
        density = ws.slot("test.0.density", Need.ASKED, bare=True, prompt=prompt)
    need = Need.OPTIONAL if result.weighing.standards else Need.REQUIRED
    prompt = tr("Nominal sum of the standards that balance the object")
    return [
        Heading(tr("Object A and standards B")),
        Table(["", *table.head[2:-1]], [[letter, mark, volume, density, material]], "llrrl"),
        Fields([labelled(ws.slot("load", need, prompt=prompt, assumed=mass_text(load_mg)))]),
        Table(table.head, table.rows[1:], table.align),
    ]


def _loadings(result: DirectResult) -> list[Loading]:
    weighing, load_mg = result.weighing, result.inputs.load_mg
    advice = tr("Left: {left}   Right: {right}", left=names_of(weighing.standards), right=names_of(weighing.tests))
    pans = Pans(keys_of(weighing.tests), keys_of(weighing.standards))
    return [
        Loading("0", "0", tr("Both pans empty"), Fraction(0), None, Pans()),
        Loading("B", "A", advice, load_mg, (1, 0), pans),
        Loading("B", "A+r", tr("Add r to the right pan"), load_mg, (2, 1), pans),
    ]


def _form(ws: Worksheet, result: DirectResult) -> list[Block]:
    weighing, beam = result.weighing, result.beam
    setup = [balance_pair(ws), *indication_pairs(ws, beam, two_pans=True), *_arm_pairs(ws)]
    arms = with_unit(significant(result.arm_correction_mg, 3, signed=True), "mg")
    return [
        Fields([*setup, rules_pair(ws), customer_pair(ws), basis_pair(ws, weighing.basis)]),
        *air_form(ws, result.air),
        *_weights_blocks(ws, result),
        *beam_form(ws, beam, _loadings(result)),
        Fields([*division_pairs(beam), (tr("Correction for the arms"), arms)]),
        *object_results(result),
        *uncertainty_form(
            ws, result.air, weighing.tests, weighing.standards, "u_sensitivity_weight", "u_small_weights"
        ),
    ]


_HELP = tr(
    "Weighs an object on a two-pan balance against standards on the other pan. Read the empty beam, then with the "
    "standards left and the object right, and then with r on the right. Nothing cancels the error of unequal arms: "
    "give Δa/a from an unequal-arm check to correct it. It gives no verdict: a weight needs substitution or "
    "transposition."
)
PROCEDURES = (
    Procedure(
        name="direct",
        help=_HELP,
        schema=_SCHEMA,
        read=_read,
        compute=_compute,
        form=_form,
        headline=headline,
        working=_working,
        subject=subject_of,
        presets=PRESETS,
        carried=("rules", "basis", "balance.", *INDICATION),
        follow=follow_single_weighing,
    ),
)
