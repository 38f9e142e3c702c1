"""The sheet of a weighing by Mendeleev's method."""

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Need, Table
from masslab.calc.forms.rounding import mass_text
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.form.beam import Loading, beam_weighing_form
from masslab.calc.parts.form.weights import weights_table
from masslab.calc.parts.read.weights import has_size
from masslab.calc.parts.weights import names_of, nominal_sum
from masslab.calc.procedures.mendeleev.compute import MendeleevResult
from masslab.calc.procedures.mendeleev.working import object_mass_text
from masslab.calc.rules.materials import BASES


def _weights_blocks(ws: Worksheet, result: MendeleevResult) -> list[Block]:
    """The usual table, in which the object needs no nominal value."""
    own_nominal_mg, removed_mg = result.inputs.own_nominal_mg, nominal_sum(result.weighing.standards)
    table = weights_table(
        ws, result.weighing, spare=None, wanted_mg=ws.number("removed") or removed_mg or own_nominal_mg
    )
    first = list(table.rows[0])
    need = Need.OPTIONAL if "removed" in ws else Need.ASKED
    first[1] = ws.slot("test.0.nominal", need, prompt=tr("Nominal value, if the object is a weight (Enter if not)"))
    if not result.inputs.is_weight and not has_size(ws, "test.0"):
        prompt = tr("Density of the object (Enter if it is of one of the weights' materials)")
        first[4] = ws.slot("test.0.density", Need.ASKED, bare=True, prompt=prompt)
    removed = ws.slot(
        "removed",
        Need.OPTIONAL if result.weighing.standards else Need.REQUIRED,
        prompt=tr("Nominal sum of the standards that come off for the object"),
        default=mass_text(own_nominal_mg),
        assumed=mass_text(removed_mg),
    )
    return [
        Table(table.head[:-1], [first[:-1]], table.align[:-1]),
        Fields([labelled(removed)]),
        Table(table.head, table.rows[1:], table.align),
    ]


def object_results(result: MendeleevResult) -> list[Block]:
    head: list[Words] = ["Δ mg", tr("Buoyancy mg"), BASES["vacuum"], BASES["conventional"], "U mg"]
    rows: list[list[Cell]] = [
        [
            outcome.fine(outcome.comparison.indicated_mg),
            outcome.fine(outcome.comparison.buoyancy_mg),
            object_mass_text(result, "vacuum"),
            object_mass_text(result, "conventional"),
            outcome.budget.U_text,
        ]
        for outcome in (() if result.problems else result.outcomes)
    ]
    return [RESULTS, Table(head, rows, "rrrrr")]


def form(ws: Worksheet, result: MendeleevResult) -> list[Block]:
    name, off = names_of(result.weighing.tests), names_of(result.weighing.standards)
    load_mg = result.inputs.load_mg or nominal_sum(result.weighing.standards)
    loadings = [
        Loading("T", "P", tr("The full load of standards, balanced"), load_mg),
        Loading("T", "P−B+A", tr("Put on A ({on}), take off B ({off})", on=name, off=off), load_mg, (1, 0)),
        Loading("T", "P−B+A+r", tr("Leave it on, and add r"), load_mg, (2, 1)),
    ]
    setup = [labelled(ws.slot("load", Need.ASKED, prompt=tr("Nominal sum of all the standards on the pan at first")))]
    results = [] if result.inputs.is_weight else object_results(result)
    return beam_weighing_form(ws, result, _weights_blocks(ws, result), loadings, more_setup=setup, results=results)
