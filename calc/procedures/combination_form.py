"""The sheet of a combination whose differences are typed in. A job builds the same record from its weighings."""

from collections.abc import Mapping, Sequence

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Need, Table
from masslab.calc.forms.rounding import fixed, mass_text, significant
from masslab.calc.forms.words import Words, symbols, tr
from masslab.calc.parts import judging, pairings
from masslab.calc.parts.weights import Weight
from masslab.calc.procedures.combination import SCHEMA, CombinationResult, evaluate
from masslab.calc.rules.designs import regulation_design
from masslab.calc.rules.materials import BASES
from masslab.calc.rules.sets import range_text, set_members


def _box(ws: Worksheet, weight: Weight, name: str, need: Need) -> Cell:
    key = f"{weight.key}.{name}"
    return ws.slot(
        key, need, bare=name != "nominal", prompt=symbols("{what}: {who}", what=ws.kind(key).label, who=weight.name)
    )


def _spare(ws: Worksheet, list_key: str, prompt: Words, columns: int) -> list[Cell]:
    need = Need.OPTIONAL if "range" in ws or ws.count("comparison") else Need.ASKED
    slot = ws.slot(
        f"{list_key}.{ws.count(list_key)}.nominal", need if ws.count(list_key) else Need.REQUIRED, prompt=prompt
    )
    return [slot, *[""] * (columns - 1)]


def _weights_form(ws: Worksheet, result: CombinationResult) -> list[Block]:
    standards = [
        [
            _box(ws, w, "nominal", Need.REQUIRED),
            _box(ws, w, "id", Need.ASKED),
            _box(ws, w, "correction", Need.OPTIONAL if w.at_nominal else Need.REQUIRED),
            _box(ws, w, "u", Need.OPTIONAL if w.U_mg else Need.ASKED),
        ]
        for w in result.standards
    ]
    standards.append(_spare(ws, "standard", tr("Nominal value of a standard (Enter if there are no more)"), 4))
    tests = [
        [_box(ws, w, "nominal", Need.REQUIRED), _box(ws, w, "id", Need.ASKED)]
        + [_box(ws, w, name, Need.OPTIONAL) for name in ("borrowed", "accepted", "u_accepted")]
        for w in result.tests
    ]
    tests.append(_spare(ws, "test", tr("Nominal value of a further test weight (Enter if there is none)"), 5))
    return [
        Heading(tr("Standards")),
        Table([tr("Nominal"), tr("Mark"), "K mg", "u mg"], standards, "rlrr"),
        Heading(tr("Weights")),
        Table([tr("Nominal"), tr("Mark"), tr("Borrowed"), tr("Accepted K mg"), "u mg"], tests, "rllrr"),
    ]


def _comparisons_form(ws: Worksheet, result: CombinationResult) -> list[Block]:
    count, solution = ws.count("comparison"), result.solution
    rows: list[list[Cell]] = []
    for i in range(count):
        key, sides = f"comparison.{i}", pairings.pairing_slots(ws, f"comparison.{i}", Need.REQUIRED)
        prompt = tr(
            "Difference [{plus}] − [{minus}], corrected for buoyancy", plus=sides[0].shown, minus=sides[1].shown
        )
        u_need = (
            Need.ASKED if f"comparison.{i - 1}.u" in ws or not (i or "balance.repeatability" in ws) else Need.OPTIONAL
        )
        residual = fixed(solution.residuals_mg[i], result.fine_places, signed=True) if solution and solution.dof else ""
        boxes = [ws.slot(f"{key}.difference", bare=True, prompt=prompt), ws.slot(f"{key}.u", u_need, bare=True)]
        rows.append([str(i + 1), *sides, *boxes, residual])
    need = Need.REQUIRED if not count else Need.OPTIONAL if "range" in ws else Need.ASKED
    rows.append(["+", pairings.pairing_slots(ws, f"comparison.{count}", need)[0], "", "", "", ""])
    return [Heading(tr("Comparisons")), Table(["", "+", "−", "b mg", "u mg", tr("Residual mg")], rows, "lllrrr")]


def _form(ws: Worksheet, result: CombinationResult) -> Sequence[Block]:
    prompt = tr("Range and pattern for the regulation's scheme, such as 500-1 (Enter for a design of your own)")
    setup = [
        *judging.judging_pairs(ws, result.judging),
        labelled(ws.slot("basis", Need.OPTIONAL, assumed=BASES[result.basis])),
    ]
    setup.append(labelled(ws.slot("range", Need.OPTIONAL if ws.count("test") else Need.ASKED, unit="g", prompt=prompt)))
    setup += [
        ws.pair("balance.repeatability", Need.OPTIONAL),
        labelled(ws.slot("customer", Need.OPTIONAL, register="customer")),
    ]
    rows = [
        [
            each.weight.name,
            fixed(each.correction_mg, each.places, signed=True),
            significant(each.u_mg, 2),
            each.budget.U_text,
            each.verdict.band_text(each.places + 1),
            each.verdict.words,
        ]
        for each in (() if result.problems else result.solved)
    ]
    head: list[Words] = [
        tr("Weight"),
        "K mg" if result.basis == "vacuum" else "K* mg",
        "u mg",
        "U mg",
        tr("Limits mg"),
        tr("Verdict"),
    ]
    return [
        Fields(setup),
        *_weights_form(ws, result),
        *_comparisons_form(ws, result),
        RESULTS,
        Table(head, rows, "lrrrrl"),
    ]


def _follow(ws: Worksheet, key: str) -> Mapping[str, str]:
    """A range on an empty sheet writes out the regulation's scheme."""
    if key != "range" or "range" not in ws or ws.count("comparison"):
        return pairings.follow_pairing(ws, key)
    members, extra = dict(set_members(ws.text("range"))), ("S", "X", "X*")
    design = regulation_design(members, extra)
    values = {"standard.0.id": "S", "standard.0.nominal": mass_text(design.reference_mg)}
    for i, (mark, nominal_mg) in enumerate([*members.items(), *zip(extra[1:], design.borrowed_mg, strict=False)]):
        values |= {f"test.{i}.id": mark, f"test.{i}.nominal": mass_text(nominal_mg)}
        values[f"test.{i}.borrowed"] = "" if mark in members else "true"
    for i, pairing in enumerate(design.pairings):
        values |= pairings.pairing_values(f"comparison.{i}", pairing)
    return values


def _subject(ws: Worksheet) -> str:
    return range_text([nominal for i in range(ws.count("test")) if (nominal := ws.number(f"test.{i}.nominal"))])


_HELP = tr(
    "Solves a set from differences that are already corrected for buoyancy. A range writes out the scheme of "
    "clause 24, with S the standard and X a borrowed weight; or list your own weights and comparisons. With more "
    "comparisons than weights, the residuals are tested against the known s, and a weight with an accepted "
    "correction is tested as a check standard. A job does all this from its own weighings."
)
PROCEDURES = (
    Procedure("combination", _HELP, SCHEMA, evaluate, _form, _subject, ("rules",), _follow, {"rules": "jjg99-1990"}),
)
