"""The corrections that tables 4 to 8 give."""

from dataclasses import dataclass, replace

from masslab.calc.evaluation.result import Remarks
from masslab.calc.forms.quantities import known_sum
from masslab.calc.forms.words import tr
from masslab.calc.formulas.substitution import (
    double_substitution_mg,
    double_transposition_mg,
    single_substitution_mg,
    single_transposition_mg,
)
from masslab.calc.parts.compute.air import air_of
from masslab.calc.parts.compute.beam import RowFormula, beam_of, doubt_repeats
from masslab.calc.parts.compute.beam_weighing import BeamResult, beam_outcome, doubt_beam_strays
from masslab.calc.parts.compute.conditions import capacity_check, double_weighing_check
from masslab.calc.parts.compute.doubts import plausible_gap_mg
from masslab.calc.parts.compute.outcome import nominals_agree, weighing_checks, weighing_conclusion
from masslab.calc.parts.compute.scatter import beam_scatter
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import nominal_sum
from masslab.calc.procedures.tables.read import Inputs, Method

_FORMULAS = {
    4: RowFormula(double_substitution_mg, (0, 1, 2, 3)),
    5: RowFormula(double_transposition_mg, (0, 1, 2, 3)),
    6: RowFormula(single_substitution_mg, (0, 1)),
    7: RowFormula(single_transposition_mg, (0, 1)),
}
_SAME_LOADING = [(1, 2), (0, 3)]  # the rows of tables 4 and 5


@dataclass(frozen=True, kw_only=True)
class TableResult(BeamResult):
    method: Method


def _comparisons(method: Method, weighing: Weighing) -> list[tuple[Weighing, RowFormula]]:
    """The two sides as wholes; or on table 8 each pair, from its row and the one before."""
    if not method.continuous:
        return [(weighing, _FORMULAS[method.table])]
    return [
        (replace(weighing, tests=[test], standards=[standard]), RowFormula(single_substitution_mg, (row, row + 1)))
        for row, (test, standard) in enumerate(zip(weighing.tests, weighing.standards, strict=False))
    ]


def compute(inputs: Inputs, remarks: Remarks) -> TableResult:
    method, weighing = inputs.method, inputs.weighing
    air, beam = air_of(weighing.room, remarks), beam_of(inputs.readings, weighing.balance, remarks)
    scatter = beam_scatter(beam, weighing.balance) if method.double else None
    outcomes, formulas = [], []
    for sides, formula in _comparisons(method, weighing):
        if nominals_agree(sides.tests, sides.standards, remarks):
            outcomes.append(beam_outcome(sides, air, beam, formula, remarks, scatter))
            formulas.append(formula)

    if method.double:
        doubt_repeats(beam, _SAME_LOADING, remarks)
    nominal_mg, mpe_mg = nominal_sum(weighing.tests), known_sum([each.verdict.mpe_mg for each in outcomes])
    doubt_beam_strays(beam, len(method.pans), plausible_gap_mg(nominal_mg, mpe_mg), remarks, nominal_mg=nominal_mg)

    used = tr("table {table}", table=method.table)
    allowed = double_weighing_check(weighing.judging, used, tr("table 4 or 5"), double=method.double)
    if method.continuous and len(weighing.tests) > 1:  # all of them are on the pan at once
        allowed += capacity_check(nominal_mg, weighing.balance)
    checks = weighing_checks(weighing, air, outcomes, allowed)
    verdict, withheld = weighing_conclusion(weighing, outcomes, checks, remarks)
    return TableResult(
        remarks=remarks,
        checks=checks,
        budgets=[outcome.budget for outcome in outcomes],
        verdict=verdict,
        withheld=withheld,
        weighing=weighing,
        air=air,
        outcomes=outcomes,
        beam=beam,
        formulas=formulas,
        method=method,
    )
