"""An uncertainty budget that the user fills in, for any result that is a weighted sum of its inputs (JCGM 100)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.evaluation.budget import DISTRIBUTIONS, HALF_WIDTH_DIVISORS, Budget, Term, mean, standard_deviation
from masslab.calc.evaluation.budget_table import budget_blocks, budget_statement
from masslab.calc.evaluation.procedure import COMMON, Procedure
from masslab.calc.evaluation.result import Result, step
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Medium, Need, Table
from masslab.calc.forms.fields import Choice, Field, Number, Schema, fold, under
from masslab.calc.forms.keys import positions_in
from masslab.calc.forms.rounding import plain, significant
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.calc.parts import outcome
from masslab.calc.procedures.budget_templates import SOURCES, TEMPLATES, SourceName, template_values

_TYPE_A = "type-a"
_LARGEST = "1e15"
_ALIASES = dict.fromkeys(("uniform", "均匀", "矩形"), "rectangular") | dict.fromkeys(("arcsine", "反正弦"), "u-shaped")
_ALIASES |= {"gaussian": "normal", "正态": "normal", "三角": "triangular", "readings": _TYPE_A, "A类": _TYPE_A}


def _signed(label: Words) -> Number:
    return Number(label, low=f"-{_LARGEST}", high=_LARGEST)


_COMPONENT: Schema = {
    "name": SourceName(tr("Source")),
    "distribution": Choice(tr("Distribution"), {**DISTRIBUTIONS, _TYPE_A: tr("readings")}, _ALIASES),
    "value": Number(tr("Value"), low="0", high=_LARGEST),
    "unit": Field(tr("Unit")),
    "k": Number(tr("Coverage factor k"), low="0.1", high="1000"),
    "n": Number(tr("Readings averaged, n"), low="1", high="1000000", whole=True),
    "sensitivity": _signed(tr("Sensitivity c")),
    "dof": Number(tr("Degrees of freedom"), low="1"),
    "readings.*": _signed(tr("Reading")),
}
_CORRELATION: Schema = {
    "first": Field(tr("One source")),
    "second": Field(tr("The other source")),
    "r": Number(tr("Correlation coefficient r"), low="-1", high="1"),
}
SCHEMA: Schema = {
    **COMMON,
    **outcome.STYLE,
    "title": Field(tr("What is measured")),
    "unit": Field(tr("Unit of the result")),
    "template": Choice(tr("Template"), TEMPLATES),
    "estimate": _signed(tr("Measured value")),
    "coverage_factor": Number(tr("Fixed k"), low="1", high="1000"),
    **under("component.*", _COMPONENT),
    **under("correlation.*", _CORRELATION),
}
_READINGS_A_LINE = 4


@dataclass
class BudgetResult(Result):
    components: Sequence[str] = field(default_factory=list)  # the key of each term

    def figures(self) -> dict[str, object]:
        budget = self.budgets[0]
        figures = {key: getattr(budget, key) for key in ("unit", "u_c", "dof", "k", "U")}
        return figures | {"estimate": budget.value, "U_stated": budget.U_text or None}


def _entries(ws: Worksheet, list_key: str) -> list[str]:
    """The keys of a list's entries, without its gaps."""
    used = {positions_in(key)[0] for key in ws.values if key.startswith(f"{list_key}.")}
    return [f"{list_key}.{position}" for position in sorted(used)]


def _kind(ws: Worksheet, key: str) -> str:
    stated = ws.text(f"{key}.distribution", "normal")
    return _TYPE_A if stated == "normal" and ws.count(f"{key}.readings") else stated


def _unused_keys(ws: Worksheet, key: str) -> list[str]:
    """Values that mean nothing for this kind of component."""
    names = {_TYPE_A: ("value", "k", "dof"), "normal": ()}.get(_kind(ws, key), ("k", "n", "readings"))
    return [other for other in ws.values if other.startswith(f"{key}.") and other.split(".")[2] in names]


def _term(ws: Worksheet, key: str, result: Result) -> Term:
    kind, source, dof = _kind(ws, key), ws.shown(f"{key}.name"), float(ws.number(f"{key}.dof") or math.inf)
    for unused in _unused_keys(ws, key)[:1]:
        cause = tr("does not apply to “{kind}”", kind=_COMPONENT["distribution"].shown(kind))
        result.problems.append(InputError(cause, unused))
    value: Fraction | float | None = ws.number(f"{key}.value")
    divisor = HALF_WIDTH_DIVISORS.get(kind) or float(ws.number(f"{key}.k") or 1) * math.sqrt(ws.integer(f"{key}.n", 1))
    if kind == _TYPE_A:
        readings = ws.numbers(f"{key}.readings")
        kind, value, dof = "normal", standard_deviation(readings), max(1, len(readings) - 1)
        divisor = math.sqrt(ws.integer(f"{key}.n", len(readings) or 1))
        if value is not None:
            numbers = f"{significant(value, 4)} (N = {len(readings)}, x = {plain(mean(readings))})"
            result.working.append(step(source, "s = √(Σ(x_i − x)²/(N − 1))", numbers, "JCGM 100 4.2"))
    sensitivity, unit = ws.number(f"{key}.sensitivity"), ws.text(f"{key}.unit", ws.text("unit"))
    if sensitivity is None and unit != ws.text("unit"):
        value = None  # a unit of its own needs its c, which the form then asks for
    c = 1.0 if sensitivity is None else float(sensitivity)
    return Term(ws.text(f"{key}.name").removeprefix("@"), source, value, unit, kind, divisor, c, dof)


def _place_of(ws: Worksheet, key: str, components: Sequence[str], result: Result) -> int | None:
    """A correlation names a component, or gives the number of its row."""
    text = fold(ws.text(key))
    numbered = [place for place, each in enumerate(components) if str(positions_in(each)[0] + 1) == text]
    places = numbered or [place for place, each in enumerate(components) if fold(ws.text(f"{each}.name")) == text]
    if text and len(places) != 1:
        result.problems.append(
            InputError(tr("“{text}” is not the number or name of one source", text=ws.text(key)), key)
        )
    return places[0] if text and len(places) == 1 else None


def _correlations(ws: Worksheet, components: Sequence[str], result: Result) -> dict[tuple[int, int], Fraction]:
    found: dict[tuple[int, int], Fraction] = {}
    for key in (entries := _entries(ws, "correlation")):
        first, second = (_place_of(ws, f"{key}.{name}", components, result) for name in ("first", "second"))
        if first is None or second is None:
            continue
        pair, r = (min(first, second), max(first, second)), ws.number(f"{key}.r")
        if first == second or pair in found:
            cause = tr("given twice") if pair in found else tr("a correlation needs two different sources")
            result.problems.append(InputError(cause, f"{key}.second"))
        elif r is not None:
            found[pair] = r
    if not _can_coexist(found):
        cause = tr("no quantities can have these correlations together: is a pair missing?")
        result.problems.append(InputError(cause, f"{entries[-1]}.r"))
    return found


def _can_coexist(correlations: Mapping[tuple[int, int], Fraction]) -> bool:
    """Whether the correlation matrix is positive semidefinite, by exact elimination."""
    places = sorted({place for pair in correlations for place in pair})
    matrix = [[correlations.get((min(i, j), max(i, j)), Fraction(i == j)) for j in places] for i in places]
    while matrix:
        (pivot, *first), *rest = matrix
        if pivot < 0 or (pivot == 0 and any(first)):
            return False
        matrix = [[x - row[0] * y / (pivot or 1) for x, y in zip(row[1:], first, strict=True)] for row in rest]
    return True


def _evaluate(ws: Worksheet) -> BudgetResult:
    result = BudgetResult(components=_entries(ws, "component"))
    terms = [_term(ws, key, result) for key in result.components]
    correlations = {pair: float(r) for pair, r in _correlations(ws, result.components, result).items()}
    k, title = ws.number("coverage_factor"), ws.text("title") or tr("Result")
    budget = Budget(
        title, terms, ws.text("unit"), ws.number("estimate"), float(k) if k else None, correlations,
        outcome.style_of(ws), signed=False,
    )  # fmt: skip
    result.budgets.append(budget)
    if any(len(group) > 1 and math.isfinite(budget.group_dof(group)) for group in budget.groups):
        result.notes.append(tr("Correlated sources count as one, with the fewest of their degrees of freedom."))
    if budget.U is not None and not result.problems:
        result.headline = budget_statement(budget)
    return result


def _value_prompt(ws: Worksheet, key: str) -> Words:
    name, kind = ws.text(f"{key}.name"), _kind(ws, key)
    if name in SOURCES and SOURCES[name].values["distribution"] == kind:
        return SOURCES[name].prompt
    return tr("Standard uncertainty, or U with its k, or a known s") if kind == "normal" else tr("Half-width")


def _component_row(ws: Worksheet, key: str, turn: int) -> list[Cell]:
    kind, source, unit = _kind(ws, key), ws.shown(f"{key}.name"), ws.text(f"{key}.unit", ws.text("unit"))
    unused = _unused_keys(ws, key)

    def box(name: str, need: Need, what: Words = "", *, default: str = "", assumed: Words = "") -> Cell:
        prompt = joined([source, what or _COMPONENT[name].label], ": ") if source else what
        own_unit = unit if name == "value" else ""
        return ws.slot(f"{key}.{name}", need, prompt=prompt, unit=own_unit, default=default, assumed=assumed, turn=turn)

    def offered(name: str, applies: bool, cell: Cell) -> Cell:
        return cell if applies or f"{key}.{name}" in unused else ""

    measured, normal, begun = kind == _TYPE_A, kind == "normal", f"{key}.value" in ws or ws.count(f"{key}.readings")
    shown_kind = _COMPONENT["distribution"].shown(kind)
    k_prompt = tr("Coverage factor k (Enter if the value is not an expanded uncertainty)")
    return [
        str(positions_in(key)[0] + 1),
        box("name", Need.REQUIRED, tr("Name (Delete removes the source)")),
        box("distribution", Need.OPTIONAL if begun else Need.ASKED, default="normal", assumed=shown_kind),
        offered(
            "value", not measured, box("value", Need.OPTIONAL if measured else Need.REQUIRED, _value_prompt(ws, key))
        ),
        offered("k", normal, box("k", Need.OPTIONAL if f"{key}.n" in ws else Need.ASKED, k_prompt)),
        offered("n", normal or measured, box("n", Need.OPTIONAL)),
        box("unit", Need.OPTIONAL, tr("Unit, if it is not that of the result")),
        box("sensitivity", Need.OPTIONAL if unit == ws.text("unit") else Need.REQUIRED),
        offered("dof", not measured, box("dof", Need.OPTIONAL)),
    ]


def _readings_blocks(ws: Worksheet, key: str, turn: int) -> list[Block]:
    count, source, pairs = ws.count(f"{key}.readings"), ws.shown(f"{key}.name"), []
    least = 2 - len(ws.numbers(f"{key}.readings")) if _kind(ws, key) == _TYPE_A else 0
    for i in range(count + max(1, least)):
        need = Need.OPTIONAL if i < count else Need.REQUIRED if least > 0 else Need.ASKED
        prompt = tr("{source}: reading {number} (Enter after the last)", source=source, number=i + 1)
        unit = ws.text(f"{key}.unit", ws.text("unit"))
        pairs.append((str(i + 1), ws.slot(f"{key}.readings.{i}", need, prompt=prompt, unit=unit, turn=turn)))
    return [Heading(joined([source, tr("readings")], ": ")), Fields(pairs, _READINGS_A_LINE)]


def _correlations_table(ws: Worksheet, components: Sequence[str], turn: int) -> Table:
    rows: list[list[Cell]] = []
    names = {str(positions_in(key)[0] + 1): ws.shown(f"{key}.name") for key in components}
    prompt = tr("Number of a source that is correlated with another")
    for key in (*_entries(ws, "correlation"), spare := f"correlation.{ws.count('correlation')}"):
        need = Need.OPTIONAL if key == spare else Need.REQUIRED
        first = ws.slot(f"{key}.first", need, prompt=prompt, turn=turn)
        second, r = (ws.slot(f"{key}.{name}", need, turn=turn) for name in ("second", "r"))
        cells: list[Cell] = [first, names.get(first.value, ""), second, names.get(second.value, ""), r]
        rows.append([first, "", "", "", ""] if key == spare else cells)
    return Table([tr("One source"), "", tr("The other source"), "", "r"], rows, "llllr", medium=Medium.SHEET)


def _form(ws: Worksheet, result: BudgetResult) -> list[Block]:
    components, last = result.components, len(result.components) + 1
    setup = [ws.pair("title", Need.ASKED), ws.pair("unit", default="mg")]
    setup += [] if components and "template" not in ws else [ws.pair("template", Need.ASKED, default="none")]
    setup.append(ws.pair("estimate", Need.OPTIONAL))
    setup.append(labelled(ws.slot("coverage_factor", Need.OPTIONAL, prompt=tr("k, instead of 2 or Student's t"))))
    rows = [_component_row(ws, key, turn) for turn, key in enumerate(components, 1)]
    prompt = tr("Name of a further source (Enter if there is none)") if components else tr("Name of the first source")
    need = Need.ASKED if components else Need.REQUIRED
    rows.append(["+", ws.slot(f"component.{ws.count('component')}.name", need, prompt=prompt, turn=last), *[""] * 7])
    head: list[Words] = ["", tr("Source"), tr("Dist."), tr("Value"), "k", "n", tr("Unit"), "c", symbols("ν")]
    blocks: list[Block] = [Fields(setup), Heading(tr("Sources of uncertainty")), Table(head, rows, "rllrrrlrr")]
    for turn, key in enumerate(components, 1):
        if _kind(ws, key) == _TYPE_A or ws.count(f"{key}.readings"):
            blocks += _readings_blocks(ws, key, turn)
    blocks += [Heading(tr("Correlations"), medium=Medium.SHEET), _correlations_table(ws, components, last), RESULTS]
    if components and not result.problems:
        blocks += budget_blocks(result.budgets[0], Medium.SHEET)[1:]
    return [*blocks, Fields([ws.pair("note", Need.OPTIONAL)], 1)]


def _follow(ws: Worksheet, key: str) -> Mapping[str, str]:
    if key == "template":  # it replaces the sources only while none has been filled in
        names = [ws.text(f"{each}.name") for each in _entries(ws, "component")]
        if any(name not in SOURCES for name in names) or any(".value" in k or ".readings." in k for k in ws.values):
            return {}
        return {k: "" for k in ws.values if k.startswith("component.")} | template_values(ws.text("template"))
    entry, _, name = key.rpartition(".")
    if name in ("name", "first") and key not in ws:
        return {other: "" for other in ws.values if other.startswith(f"{entry}.")}
    return (
        {other: "" for other in _unused_keys(ws, entry) if other[-2:] in (".k", ".n")} if name == "distribution" else {}
    )


_HELP = tr(
    "A budget for anything else. Start from a template or an empty sheet, and give each source a distribution and "
    "a value: the half-width, or for a normal one its u, its U with k, or a known s with n. “readings” makes a "
    "type A source, whose n is their number unless you give another. The arrow keys reach c, the degrees of "
    "freedom and the correlations. Delete on a name removes that source."
)
PROCEDURES = (Procedure("budget", _HELP, SCHEMA, _evaluate, _form, lambda ws: ws.text("title"), follow=_follow),)
