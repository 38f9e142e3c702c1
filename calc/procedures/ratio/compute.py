"""A ratio weighing, as a single substitution against the standards that the platform feels."""

from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.rounding import mass_text, plain
from masslab.calc.forms.words import tr
from masslab.calc.formulas.substitution import levered_correction_mg
from masslab.calc.parts.compute.air import air_of
from masslab.calc.parts.compute.beam import SECOND_LESS_FIRST, beam_of
from masslab.calc.parts.compute.beam_weighing import BeamResult, beam_outcome
from masslab.calc.parts.compute.conditions import coarse_method_check
from masslab.calc.parts.compute.outcome import weighing_checks, weighing_conclusion
from masslab.calc.parts.read.beam import Readings
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import Lever, Weight, nominal_sum
from masslab.calc.procedures.ratio.read import Inputs


@dataclass(frozen=True, kw_only=True)
class RatioResult(BeamResult):
    inputs: Inputs

    def figures(self) -> dict[str, object]:
        return super().figures() | {"ratio": self.inputs.ratio}


def compute(inputs: Inputs, remarks: Remarks) -> RatioResult:
    weighing = inputs.weighing
    air = air_of(weighing.room, remarks)
    beam = beam_of(as_on_platform(inputs.readings, inputs.ratio or Fraction(1)), weighing.balance, remarks)
    outcomes = []
    if inputs.ratio and inputs.nominal_ratio and _balances(weighing, inputs.nominal_ratio, remarks):
        lever = Lever(inputs.ratio, inputs.u_ratio)
        felt = [levered(weight, inputs.nominal_ratio, lever) for weight in weighing.standards]
        outcomes.append(beam_outcome(replace(weighing, standards=felt), air, beam, SECOND_LESS_FIRST, remarks))
    allowed = coarse_method_check(weighing.judging, "method", tr("Ratio weighing is for M1 and lower classes"))
    checks = weighing_checks(weighing, air, outcomes, allowed)
    verdict, withheld = weighing_conclusion(weighing, outcomes, checks, remarks)
    return RatioResult(
        remarks=remarks,
        checks=checks,
        budgets=[outcome.budget for outcome in outcomes],
        verdict=verdict,
        withheld=withheld,
        weighing=weighing,
        air=air,
        outcomes=outcomes,
        beam=beam,
        formulas=[SECOND_LESS_FIRST for _ in outcomes],
        inputs=inputs,
    )


def as_on_platform(readings: Readings, ratio: Fraction) -> Readings:
    """Small weights beside the standards count n times too."""
    return replace(readings, rows=tuple(replace(row, left_mg=row.left_mg * ratio) for row in readings.rows))


def _balances(weighing: Weighing, nominal_ratio: Fraction, remarks: Remarks) -> bool:
    test_mg, standard_mg = nominal_sum(weighing.tests), nominal_sum(weighing.standards)
    if not test_mg or not standard_mg:
        return False
    if standard_mg * nominal_ratio == test_mg:
        return True
    cause = tr(
        "{test} at a ratio of {ratio} needs {wanted} of standards, not {given}",
        test=mass_text(test_mg),
        ratio=plain(nominal_ratio),
        wanted=mass_text(test_mg / nominal_ratio),
        given=mass_text(standard_mg),
    )
    remarks.refuse(f"{weighing.standards[-1].key}.nominal", cause)
    return False


def levered(weight: Weight, nominal_ratio: Fraction, lever: Lever) -> Weight:
    """The weight that would balance the beam from the platform's side."""

    def times(value: Fraction | None) -> Fraction | None:
        return None if value is None else value * lever.ratio

    def felt(correction_mg: Fraction | None) -> Fraction | None:
        return (
            None
            if correction_mg is None
            else levered_correction_mg(nominal_mg, correction_mg, nominal_ratio, lever.ratio)
        )

    nominal_mg = weight.nominal_mg or Fraction(0)
    return replace(
        weight,
        id=f"{plain(nominal_ratio)} × {weight.name}",
        nominal_mg=nominal_mg * nominal_ratio,
        correction_mg=felt(weight.correction_mg),
        stated_correction_mg=felt(weight.stated_correction_mg),
        volume_cm3=times(weight.volume_cm3),
        u_volume_cm3=times(weight.u_volume_cm3),
        U_mg=times(weight.U_mg),
        instability_mg=times(weight.instability_mg),
        history_mg=tuple(value * lever.ratio for value in weight.history_mg),
        class_error_mg=times(weight.class_error_mg),
        lever=lever,
    )
