"""The sheet of a ratio weighing."""

from fractions import Fraction

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Need, Pans
from masslab.calc.forms.words import joined, tr
from masslab.calc.parts.form.beam import Loading, beam_weighing_form
from masslab.calc.parts.form.weights import sums_blocks, weights_table
from masslab.calc.parts.read.weighing import Weighing
from masslab.calc.parts.weights import keys_of, names_of, nominal_sum
from masslab.calc.procedures.ratio.compute import RatioResult


def _loadings(weighing: Weighing) -> list[Loading]:
    test = tr("test A ({name})", name=names_of(weighing.tests))
    standard = tr("standard B ({name})", name=names_of(weighing.standards))
    loadings = [Loading("0", "0", tr("Pan (left) and platform (right) empty"), Fraction(0), None, Pans())]
    loaded = Pans(keys_of(weighing.tests), keys_of(weighing.standards))
    for row, (letter, load) in enumerate((("A", test), ("A+r", joined([test, "r"], " + "))), 1):
        advice = tr("Pan (left): {left}   Platform (right): {right}", left=standard, right=load)
        loadings.append(Loading("B", letter, advice, nominal_sum(weighing.tests), (row, row - 1), loaded))
    return loadings


def form(ws: Worksheet, result: RatioResult) -> list[Block]:
    weighing = result.weighing
    test_mg, ratio = nominal_sum(weighing.tests), result.inputs.nominal_ratio
    wanted_mg = test_mg / ratio if test_mg and ratio else None
    table = weights_table(ws, weighing, spare=None if "job" in ws else Need.OPTIONAL, wanted_mg=wanted_mg)
    prompt = tr("Nominal ratio n: 1 kg on the pan balances n kg on the platform")
    setup = [
        labelled(ws.slot("ratio", prompt=prompt)),
        labelled(ws.slot("actual_ratio", Need.OPTIONAL, assumed=ws.text("ratio"))),
        ws.pair("u_ratio", Need.OPTIONAL),
    ]
    blocks = [table, *sums_blocks(weighing)]
    return beam_weighing_form(ws, result, blocks, _loadings(weighing), two_pans=True, more_setup=setup)
