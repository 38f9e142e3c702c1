"""The sheet of a general budget. It is asked source by source: the boxes of one source share a `turn`."""

from collections.abc import Sequence

from masslab.calc.evaluation.budget_table import budget_blocks
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Medium, Need, Table
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.procedures.budget.compute import BudgetResult
from masslab.calc.procedures.budget.read import COMPONENT, KIND, TYPE_A, Component, entry_keys, unused_keys
from masslab.calc.procedures.budget.templates import SOURCES, template_values

_READINGS_A_LINE = 4
_LEAST_READINGS = 2  # for an s


def form(ws: Worksheet, result: BudgetResult) -> list[Block]:
    components = result.inputs.components
    last_turn = len(components) + 1
    blocks: list[Block] = [
        _setup(ws, components),
        Heading(tr("Sources of uncertainty")),
        _sources_table(ws, components, last_turn),
    ]
    for turn, component in enumerate(components, 1):
        if component.kind == TYPE_A or component.readings:
            blocks += _readings_blocks(ws, component, turn)
    blocks += [
        Heading(tr("Correlations"), medium=Medium.SHEET),
        _correlations_table(ws, components, last_turn),
        RESULTS,
    ]
    if components and not result.problems:
        blocks += budget_blocks(result.budget, Medium.SHEET)[1:]  # without its own heading
    return [*blocks, Fields([ws.pair("note", Need.OPTIONAL)], 1)]


def _setup(ws: Worksheet, components: Sequence[Component]) -> Fields:
    pairs = [ws.pair("title", Need.ASKED), ws.pair("unit", default="mg")]
    if "template" in ws or not components:
        pairs.append(ws.pair("template", Need.ASKED, default="none"))
    pairs.append(ws.pair("estimate", Need.OPTIONAL))
    pairs.append(labelled(ws.slot("coverage_factor", Need.OPTIONAL, prompt=tr("k, instead of 2 or Student's t"))))
    return Fields(pairs)


def _sources_table(ws: Worksheet, components: Sequence[Component], last_turn: int) -> Table:
    head: list[Words] = ["", tr("Source"), tr("Dist."), tr("Value"), "k", "n", tr("Unit"), "c", symbols("ν")]
    rows = [_source_row(ws, component, turn) for turn, component in enumerate(components, 1)]
    if components:
        need, prompt = Need.ASKED, tr("Name of a further source (Enter if there is none)")
    else:
        need, prompt = Need.REQUIRED, tr("Name of the first source")
    spare = ws.slot(f"component.{ws.count('component')}.name", need, prompt=prompt, turn=last_turn)
    rows.append(["+", spare, "", "", "", "", "", "", ""])
    return Table(head, rows, "rllrrrlrr")


def _source_row(ws: Worksheet, component: Component, turn: int) -> list[Cell]:
    key, kind = component.key, component.kind
    measured = kind == TYPE_A
    begun = component.value is not None or bool(component.readings)

    def box(
        name: str,
        need: Need,
        what: Words = "",
        *,
        applies: bool = True,
        unit: str = "",
        default: str = "",
        assumed: Words = "",
    ) -> Cell:
        """A box that does not apply stays for as long as it holds a value, so that this can be cleared."""
        if not applies and f"{key}.{name}" not in ws:
            return ""
        prompt = joined([component.source, what or COMPONENT[name].label], ": ") if component.source else what
        return ws.slot(f"{key}.{name}", need, prompt=prompt, unit=unit, default=default, assumed=assumed, turn=turn)

    value_need = Need.OPTIONAL if measured else Need.REQUIRED
    k_prompt = tr("Coverage factor k (Enter if the value is not an expanded uncertainty)")
    return [
        str(component.number),
        box("name", Need.REQUIRED, tr("Name (Delete removes the source)")),
        box("distribution", Need.OPTIONAL if begun else Need.ASKED, default="normal", assumed=KIND.shown(kind)),
        box("value", value_need, _value_prompt(component), applies=not measured, unit=component.unit),
        box("k", Need.OPTIONAL if component.averaged else Need.ASKED, k_prompt, applies=kind == "normal"),
        box("n", Need.OPTIONAL, applies=kind in ("normal", TYPE_A)),
        box("unit", Need.OPTIONAL, tr("Unit, if it is not that of the result")),
        box("sensitivity", Need.OPTIONAL if component.unit == ws.text("unit") else Need.REQUIRED),
        box("dof", Need.OPTIONAL, applies=not measured),
    ]


def _value_prompt(component: Component) -> Words:
    usual = SOURCES.get(component.name)
    if usual and usual.values["distribution"] == component.kind:
        return usual.prompt
    if component.kind == "normal":
        return tr("Standard uncertainty, or U with its k, or a known s")
    return tr("Half-width")


def _readings_blocks(ws: Worksheet, component: Component, turn: int) -> list[Block]:
    lacking = _LEAST_READINGS - len(component.readings) if component.kind == TYPE_A else 0
    needs = [Need.OPTIONAL] * ws.count(f"{component.key}.readings")
    needs += [Need.REQUIRED] * lacking if lacking > 0 else [Need.ASKED]
    pairs = []
    for i, need in enumerate(needs):
        prompt = tr("{source}: reading {number} (Enter after the last)", source=component.source, number=i + 1)
        slot = ws.slot(f"{component.key}.readings.{i}", need, prompt=prompt, unit=component.unit, turn=turn)
        pairs.append((str(i + 1), slot))
    return [Heading(joined([component.source, tr("readings")], ": ")), Fields(pairs, _READINGS_A_LINE)]


def _correlations_table(ws: Worksheet, components: Sequence[Component], turn: int) -> Table:
    names = {str(component.number): component.source for component in components}
    prompt = tr("Number of a source that is correlated with another")
    rows: list[list[Cell]] = []
    for key in entry_keys(ws, "correlation"):
        first = ws.slot(f"{key}.first", prompt=prompt, turn=turn)
        second = ws.slot(f"{key}.second", turn=turn)
        r = ws.slot(f"{key}.r", turn=turn)
        rows.append([first, names.get(first.value, ""), second, names.get(second.value, ""), r])
    spare = ws.slot(f"correlation.{ws.count('correlation')}.first", Need.OPTIONAL, prompt=prompt, turn=turn)
    rows.append([spare, "", "", "", ""])
    return Table([tr("One source"), "", tr("The other source"), "", "r"], rows, "llllr", medium=Medium.SHEET)


def follow(ws: Worksheet, key: str) -> dict[str, str]:
    if key == "template":
        return _follow_template(ws)
    entry, _, name = key.rpartition(".")
    if name in ("name", "first") and key not in ws:  # clearing its first box removes a row
        return {other: "" for other in ws.values if other.startswith(f"{entry}.")}
    if name == "distribution":
        return {other: "" for other in unused_keys(ws, entry, ws.values) if other.endswith((".k", ".n"))}
    return {}


def _follow_template(ws: Worksheet) -> dict[str, str]:
    """A template replaces the sources only while none has been named or filled in."""
    named = any(ws.text(f"{key}.name") not in SOURCES for key in entry_keys(ws, "component"))
    filled = any(".value" in key or ".readings." in key for key in ws.values)
    if named or filled:
        return {}
    return {key: "" for key in ws.values if key.startswith("component.")} | template_values(ws.text("template"))


def subject(ws: Worksheet) -> str:
    return ws.text("title")
