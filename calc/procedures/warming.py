"""The error of an equal-arm balance when one of its arms is warmer than the other."""

from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.result import Remarks
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Fields, Need
from masslab.calc.forms.fields import Number, Quantity, Schema
from masslab.calc.forms.quantities import TEMPERATURE_CHANGE
from masslab.calc.forms.rounding import plain, significant, with_unit
from masslab.calc.forms.steps import Step, bracket, step
from masslab.calc.forms.words import Words, tr
from masslab.calc.formulas.balances import allowed_warming_k, warming_error_mg
from masslab.calc.parts.form.setup import balance_pair
from masslab.calc.parts.read.balance import Balance, read_balance
from masslab.calc.procedures.balance_error import (
    BEAM_CHECK_SCHEMA,
    BeamErrorResult,
    balance_and_load,
    balance_checks,
    error_headline,
    error_pairs,
    is_within,
    supported_verdict,
)
from masslab.calc.rules.judging import verdict_words

_SCHEMA: Schema = {
    **BEAM_CHECK_SCHEMA,
    "beam_mass": Quantity(tr("Mass R of the beam"), unit="g", positive=True),
    "expansion": Number(tr("Linear expansion α, 1/K"), low="0", high="0.0001"),
    "temperature_difference": Quantity(tr("Right arm warmer by"), TEMPERATURE_CHANGE, "K", low="-50 K", high="50 K"),
}
_BRASS_PER_K = "0.000019"


@dataclass(frozen=True, kw_only=True)
class Inputs:
    beam_mg: Fraction | None
    load_mg: Fraction | None
    expansion_per_k: Fraction | None
    warmer_k: Fraction | None  # the right arm less the left
    limit_mg: Fraction | None
    balance: Balance
    date: str


@dataclass(frozen=True, kw_only=True)
class WarmingResult(BeamErrorResult):
    inputs: Inputs
    allowed_k: Fraction | None  # the difference that would use up the permitted error

    def figures(self) -> dict[str, object]:
        return super().figures() | {"allowed_temperature_difference_k": self.allowed_k}


def _read(ws: Worksheet, remarks: Remarks) -> Inputs:
    return Inputs(
        beam_mg=ws.number("beam_mass"),
        load_mg=ws.number("load"),
        expansion_per_k=ws.number("expansion"),
        warmer_k=ws.number("temperature_difference"),
        limit_mg=ws.number("limit"),
        balance=read_balance(ws),
        date=ws.text("date"),
    )


def _compute(inputs: Inputs, remarks: Remarks) -> WarmingResult:
    error_mg = allowed_k = None
    if inputs.beam_mg and inputs.load_mg and inputs.expansion_per_k is not None and inputs.warmer_k is not None:
        error_mg = warming_error_mg(inputs.beam_mg, inputs.load_mg, inputs.expansion_per_k, inputs.warmer_k)
        if inputs.expansion_per_k and inputs.limit_mg:
            allowed_k = allowed_warming_k(inputs.beam_mg, inputs.load_mg, inputs.expansion_per_k, inputs.limit_mg)
    checks = balance_checks(inputs.balance, inputs.load_mg, inputs.date)
    return WarmingResult(
        remarks=remarks,
        checks=checks,
        verdict=supported_verdict(is_within(error_mg, inputs.limit_mg), checks, remarks),
        error_mg=error_mg,
        division_mg=inputs.balance.d_mg,
        inputs=inputs,
        allowed_k=allowed_k,
    )


def _headline(result: WarmingResult) -> Words:
    if result.error_mg is None:
        return ""
    statement = f"P = {significant(result.error_mg, 3, signed=True)} mg"
    return error_headline(statement, "", result.inputs.limit_mg, result.verdict)


def _working(result: WarmingResult) -> list[Step]:
    if result.error_mg is None:
        return []
    inputs = result.inputs
    numbers = f"({plain(inputs.beam_mg)}/4 + {plain(inputs.load_mg)}) × {plain(inputs.expansion_per_k, 12)}"
    numbers += f" × {bracket(inputs.warmer_k)} = {significant(result.error_mg, 4)} mg"
    return [step(tr("Uneven warming"), "P = (R/4 + Q)·α·Δt", numbers, tr("handbook"))]


def _form(ws: Worksheet, result: WarmingResult) -> list[Block]:
    prompt = tr("Linear expansion of the beam in 1/K (Enter for brass)")
    setup = [
        balance_pair(ws),
        ws.pair("beam_mass"),
        ws.pair("load", default=ws.text("balance.max")),
        labelled(ws.slot("expansion", prompt=prompt, default=_BRASS_PER_K)),
        ws.pair("temperature_difference"),
        ws.pair("limit", Need.ASKED),
        ws.pair("balance.d", Need.OPTIONAL),
        ws.pair("note", Need.OPTIONAL),
    ]
    found = [
        *error_pairs(result),
        (tr("Δt that uses up the permitted error"), with_unit(significant(result.allowed_k, 3), "K")),
        (tr("Verdict"), verdict_words(result.verdict)),
    ]
    return [Fields(setup, 1), RESULTS, Fields(found, 1)]


_HELP = tr(
    "Works out the mass P that the left pan needs when the right arm of the beam is warmer than the left one, "
    "from a lamp, a window or a hand."
)
PROCEDURES = (
    Procedure(
        name="warming",
        help=_HELP,
        schema=_SCHEMA,
        read=_read,
        compute=_compute,
        form=_form,
        headline=_headline,
        working=_working,
        subject=balance_and_load,
    ),
)
