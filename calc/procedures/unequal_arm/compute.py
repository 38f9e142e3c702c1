"""The unequal-arm error, and the difference between the arms that goes with it."""

from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.words import tr
from masslab.calc.formulas.balances import arm_error_mg, measured_arm_error_mg, relative_arm_difference, scatter_ratio
from masslab.calc.formulas.substitution import single_transposition_mg
from masslab.calc.parts.compute.beam import Beam, RowFormula, beam_of
from masslab.calc.parts.compute.terms import beam_sensitivity_term, resolution_term, small_weights_term
from masslab.calc.procedures.balance_error import BeamErrorResult, balance_checks, is_within, supported_verdict
from masslab.calc.procedures.unequal_arm.read import Inputs

ARM_ERROR = RowFormula(measured_arm_error_mg, (0, 1, 2))
_P2_LESS_P1 = RowFormula(single_transposition_mg, (1, 2))


@dataclass(frozen=True, kw_only=True)
class ArmResult(BeamErrorResult):
    inputs: Inputs
    relative_difference: Fraction | None  # Δa/a, the right arm less the left
    beam: Beam | None = None  # where the error was measured

    @property
    def budget(self) -> Budget | None:
        """Only a measured error has one."""
        return self.budgets[0] if self.budgets else None

    @property
    def arm_difference_mm(self) -> Fraction | None:
        if self.relative_difference is None or not self.inputs.arm_length_mm:
            return None
        return self.relative_difference * self.inputs.arm_length_mm

    @property
    def weights_difference_mg(self) -> Fraction | None:
        return self.beam.difference_mg(_P2_LESS_P1) if self.beam else None

    def figures(self) -> dict[str, object]:
        figures = super().figures()
        if self.beam:
            figures |= self.beam.figures()
        return figures | {
            "relative_arm_difference": self.relative_difference,
            "arm_difference_mm": self.arm_difference_mm,
            "weights_difference_mg": self.weights_difference_mg,
            "U_mg": self.budget.U if self.budget else None,
        }


def compute(inputs: Inputs, remarks: Remarks) -> ArmResult:
    if inputs.readings is None:
        return _from_arm_lengths(inputs, remarks)
    return _from_rest_points(inputs, beam_of(inputs.readings, inputs.balance, remarks), remarks)


def _from_arm_lengths(inputs: Inputs, remarks: Remarks) -> ArmResult:
    relative = error_mg = None
    if inputs.known_difference_mm is not None and inputs.arm_length_mm and inputs.load_mg:
        relative = inputs.known_difference_mm / inputs.arm_length_mm
        error_mg = arm_error_mg(inputs.load_mg, relative)
    checks = balance_checks(inputs.balance, inputs.load_mg, inputs.date)
    return ArmResult(
        remarks=remarks,
        checks=checks,
        verdict=supported_verdict(is_within(error_mg, inputs.limit_mg), checks, remarks),
        error_mg=error_mg,
        division_mg=inputs.balance.d_mg,
        inputs=inputs,
        relative_difference=relative,
    )


def _from_rest_points(inputs: Inputs, beam: Beam, remarks: Remarks) -> ArmResult:
    error_mg = beam.difference_mg(ARM_ERROR)
    relative = None
    if error_mg is not None and inputs.load_mg:
        relative = relative_arm_difference(error_mg, inputs.load_mg)
    checks = balance_checks(inputs.balance, inputs.load_mg, inputs.date)
    return ArmResult(
        remarks=remarks,
        checks=checks,
        budgets=[_budget(inputs, beam, error_mg)],
        verdict=supported_verdict(is_within(error_mg, inputs.limit_mg), checks, remarks),
        error_mg=error_mg,
        division_mg=beam.division_mg,
        inputs=inputs,
        relative_difference=relative,
        beam=beam,
    )


def _budget(inputs: Inputs, beam: Beam, error_mg: Fraction | None) -> Budget:
    balance = inputs.balance
    ratio = scatter_ratio(ARM_ERROR.factors.values())  # the balance's s and d are those of one difference
    small_mg = ARM_ERROR.of(beam.small_mg)
    on_scale_mg = None if error_mg is None else error_mg + small_mg
    scale = beam_sensitivity_term(beam, balance)
    needs_s = tr("the balance's known s")
    terms = [
        Term("process", tr("Process"), balance.difference_s_mg, sensitivity=ratio, dof=balance.dof, needs=needs_s),
        resolution_term(balance.d_mg, ratio),
        replace(scale, value=None) if on_scale_mg is None else replace(scale, sensitivity=abs(float(on_scale_mg))),
    ]
    if small_mg:
        terms.append(small_weights_term(beam.readings.u_small_weights_mg))
    return Budget(tr("Unequal-arm error"), terms, value=error_mg, style=inputs.style)
