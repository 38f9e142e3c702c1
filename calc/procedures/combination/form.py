"""The sheet of a combination whose differences are typed in. A job builds the same record from its weighings."""

from collections.abc import Mapping

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Need, Table
from masslab.calc.forms.rounding import fixed, mass_text, plain, significant
from masslab.calc.forms.words import Words, tr
from masslab.calc.parts.compute.evidence import unmet
from masslab.calc.parts.follow import follow_pairing
from masslab.calc.parts.form.pairings import pairing_slots
from masslab.calc.parts.form.setup import basis_pair, customer_pair, judging_pairs
from masslab.calc.parts.form.weights import weight_box
from masslab.calc.parts.read.pairings import pairing_values
from masslab.calc.parts.weights import Weight
from masslab.calc.parts.working.outcome import star_of
from masslab.calc.procedures.combination.compute import CombinationResult
from masslab.calc.procedures.combination.read import Inputs, Twice
from masslab.calc.rules.designs import regulation_design
from masslab.calc.rules.sets import range_text, set_members


def _spare(ws: Worksheet, list_key: str, prompt: Words, columns: int) -> list[Cell]:
    need = Need.OPTIONAL if "range" in ws or ws.count("comparison") else Need.ASKED
    if not ws.count(list_key):
        need = Need.REQUIRED
    return [ws.slot(f"{list_key}.{ws.count(list_key)}.nominal", need, prompt=prompt), *[""] * (columns - 1)]


def _row(ws: Worksheet, weight: Weight, needs: Mapping[str, Need]) -> list[Cell]:
    needs = {"nominal": Need.REQUIRED, "id": Need.ASKED, **needs}
    return [weight_box(ws, f"{weight.key}.{name}", weight.name, need) for name, need in needs.items()]


def _weights_form(ws: Worksheet, inputs: Inputs) -> list[Block]:
    standards = []
    for weight in inputs.standards:
        correction, u = (
            Need.OPTIONAL if weight.at_nominal else Need.REQUIRED,
            Need.OPTIONAL if weight.U_mg else Need.ASKED,
        )
        standards.append(_row(ws, weight, {"correction": correction, "u": u}))
    standards.append(_spare(ws, "standard", tr("Nominal value of a standard (Enter if there are no more)"), 4))
    optional = dict.fromkeys(("borrowed", "accepted", "u_accepted"), Need.OPTIONAL)
    tests = [_row(ws, each.weight, optional) for each in inputs.unknowns]
    tests.append(_spare(ws, "test", tr("Nominal value of a further test weight (Enter if there is none)"), 5))
    return [
        Heading(tr("Standards")),
        Table([tr("Nominal"), tr("Mark"), "K mg", "u mg"], standards, "rlrr"),
        Heading(tr("Weights")),
        Table([tr("Nominal"), tr("Mark"), tr("Borrowed"), tr("Accepted K mg"), "u mg"], tests, "rllrr"),
    ]


def _comparison_row(ws: Worksheet, result: CombinationResult, i: int) -> list[Cell]:
    """A u is asked for as long as the row above has one, and at first if no s is known."""
    key, solution = f"comparison.{i}", result.solution
    plus, minus = pairing_slots(ws, key, Need.REQUIRED)
    prompt = tr("Difference [{plus}] − [{minus}], corrected for buoyancy", plus=plus.shown, minus=minus.shown)
    ask_u = f"comparison.{i - 1}.u" in ws if i else "balance.repeatability" not in ws
    return [
        str(i + 1),
        plus,
        minus,
        ws.slot(f"{key}.difference", bare=True, prompt=prompt),
        ws.slot(f"{key}.u", Need.ASKED if ask_u else Need.OPTIONAL, bare=True),
        fixed(solution.residuals_mg[i], result.fine_places, signed=True) if solution and solution.dof else "",
    ]


def _comparisons_form(ws: Worksheet, result: CombinationResult) -> list[Block]:
    rows = [_comparison_row(ws, result, i) for i in range(ws.count("comparison"))]
    settled = "range" in ws or any(each.twice for each in result.inputs.comparisons)
    further = Need.OPTIONAL if settled else Need.ASKED
    spare = pairing_slots(ws, f"comparison.{len(rows)}", further if rows else Need.REQUIRED)[0]
    head: list[Words] = ["", "+", "−", "b mg", "u mg", tr("Residual mg")]
    return [Heading(tr("Comparisons")), Table(head, [*rows, ["+", spare, "", "", "", ""]], "lllrrr")]


def _second_row(ws: Worksheet, number: int, key: str, twice: Twice) -> list[Cell]:
    prompt = tr("The second verifier's difference for comparison {number}", number=number)
    d_need = Need.OPTIONAL if twice.d_mg or number > 1 else Need.REQUIRED
    d_prompt = tr("Division of the balance, for this comparison and those after it")
    max_prompt = tr("Its capacity: on a balance of 2 g the two may differ by five divisions")
    return [
        str(number),
        ws.slot(f"{key}.d", d_need, prompt=d_prompt, assumed=mass_text(twice.d_mg, "mg")),
        ws.slot(f"{key}.max", Need.OPTIONAL, prompt=max_prompt, assumed=mass_text(twice.max_mg)),
        ws.shown(f"{key}.difference", "mg"),
        ws.slot(f"{key}.second", bare=True, prompt=prompt),
        plain(twice.mean_mg, signed=True),
    ]


def _second_form(ws: Worksheet, inputs: Inputs) -> list[Block]:
    """Naming a second verifier asks for that person's differences."""
    listed = enumerate(inputs.comparisons, 1)
    rows = [_second_row(ws, number, each.key, each.twice) for number, each in listed if each.twice]
    if "job" in ws or not inputs.comparisons:
        return []
    prompt = tr("Name of a second person who weighed every comparison; the means then count")
    who = ws.slot("second_verifier", Need.OPTIONAL, prompt=prompt, assumed=tr("not recorded") if rows else "")
    head: list[Words] = ["", "d", "Max", tr("First b mg"), tr("Second b mg"), tr("Mean b mg")]
    return [Fields([labelled(who)], 1), *([Table(head, rows, "lrrrrr")] if rows else [])]


def _results_table(result: CombinationResult) -> Table:
    rows = [
        [
            each.unknown.weight.name,
            fixed(each.correction_mg, each.places, signed=True),
            significant(each.u_mg, 2),
            each.budget.U_text,
            each.verdict.band_text(each.places + 1),
            "" if unmet(each.checks, strict=False) else each.verdict.words,
        ]
        for each in (() if result.problems else result.solved)
    ]
    head: list[Words] = [tr("Weight"), f"K{star_of(result.inputs.basis)} mg", "u mg", "U mg"]
    return Table([*head, tr("Limits mg"), tr("Verdict")], rows, "lrrrrl")


def form(ws: Worksheet, result: CombinationResult) -> list[Block]:
    prompt = tr("Range and pattern for the regulation's scheme, such as 500-1 (Enter for a design of your own)")
    setup = [
        *judging_pairs(ws, result.inputs.judging),
        basis_pair(ws, result.inputs.basis),
        labelled(ws.slot("range", Need.OPTIONAL if ws.count("test") else Need.ASKED, unit="g", prompt=prompt)),
        ws.pair("balance.repeatability", Need.OPTIONAL),
        customer_pair(ws),
    ]
    return [
        Fields(setup),
        *_weights_form(ws, result.inputs),
        *_comparisons_form(ws, result),
        *_second_form(ws, result.inputs),
        RESULTS,
        _results_table(result),
    ]


def follow(ws: Worksheet, key: str) -> Mapping[str, str]:
    """A range on an empty sheet writes out the regulation's scheme."""
    if key != "range" or "range" not in ws or ws.count("comparison"):
        return follow_pairing(ws, key)
    members, extra = dict(set_members(ws.text("range"))), ("S", "X", "X*")
    design = regulation_design(members, extra)
    values = {"standard.0.id": "S", "standard.0.nominal": mass_text(design.reference_mg)}
    for i, (mark, nominal_mg) in enumerate([*members.items(), *zip(extra[1:], design.borrowed_mg, strict=False)]):
        values |= {f"test.{i}.id": mark, f"test.{i}.nominal": mass_text(nominal_mg)}
        values[f"test.{i}.borrowed"] = "" if mark in members else "true"
    for i, pairing in enumerate(design.pairings):
        values |= pairing_values(f"comparison.{i}", pairing)
    return values


def subject(ws: Worksheet) -> str:
    return range_text([nominal for i in range(ws.count("test")) if (nominal := ws.number(f"test.{i}.nominal"))])
