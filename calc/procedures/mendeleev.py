"""Mendeleev's method: the object goes on and standards come off, so the load and the sensitivity stay the same."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from masslab.calc.evaluation.procedure import Procedure
from masslab.calc.evaluation.result import Check, Result, step, within
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Need, Table
from masslab.calc.forms.fields import Quantity, Schema
from masslab.calc.forms.quantities import DENSITY
from masslab.calc.forms.rounding import actual_mass_text, mass_text, plain
from masslab.calc.forms.words import InputError, Words, joined, tr
from masslab.calc.parts import beam, beam_weighing, judging, outcome, room, weights
from masslab.calc.parts.beam import Loading
from masslab.calc.parts.beam_weighing import BeamResult
from masslab.calc.parts.load import check_sum
from masslab.calc.parts.weights import Weight
from masslab.calc.parts.weights_form import weights_form
from masslab.calc.rules.materials import BASES, vacuum_mass_mg

SCHEMA: Schema = {
    **beam_weighing.SCHEMA,
    "test.*.density": Quantity(tr("Density"), DENSITY, "g/cm3", low="0.05 g/cm3", high="25 g/cm3"),
    "load": Quantity(tr("Constant load"), unit="g", positive=True),
    "removed": Quantity(tr("Standards taken off"), unit="g", positive=True),
}
_FACTORS = {1: Fraction(1), 0: Fraction(-1)}
_METHOD = tr("Mendeleev method")


@dataclass
class MendeleevResult(BeamResult):
    """An object is compared as if its nominal value were that of the standards taken off."""

    is_weight: bool = False  # it has that nominal value itself, so it has a correction and can be judged
    own_nominal_mg: Fraction | None = None

    def mass_mg(self, basis: str) -> Fraction | None:
        correction_mg = self.outcomes[0].comparison.correction_on(basis) if self.outcomes else None
        return None if correction_mg is None else correction_mg + (weights.nominal_sum(self.standards) or 0)

    def figures(self) -> dict[str, object]:
        entry = self.outcomes[0].figures() if self.outcomes else {}
        for prefix, basis in (("", self.basis), ("vacuum_", "vacuum"), ("conventional_", "conventional")):
            mass_mg, nominal_mg = self.mass_mg(basis), self.own_nominal_mg
            entry[f"{prefix}mass_mg"] = mass_mg
            entry[f"{prefix}correction_mg"] = None if mass_mg is None or nominal_mg is None else mass_mg - nominal_mg
        return super().figures() | {"results": [entry | {"nominal_mg": self.own_nominal_mg}]}


def _read_object(ws: Worksheet, result: MendeleevResult, removed_mg: Fraction) -> Weight:
    """Its volume follows from its own mass, which for a light material is well above that of the standards."""
    rough = weights.read_weight(ws, "test.0", result.basis, None, result, nominal_mg=removed_mg)
    air, volume_cm3 = result.air.density_mg_cm3, weights.volume_sum(result.standards)
    indicated_mg = result.beam.combine_mg(_FACTORS) if result.beam else None
    mass_mg = beam_weighing.known_mass_mg(result.standards)
    if rough.volume_given or not (rough.volume_cm3 and air and volume_cm3 and mass_mg) or indicated_mg is None:
        return rough
    mass_mg = mass_mg if result.basis == "vacuum" else vacuum_mass_mg(mass_mg, volume_cm3)
    mass_mg = (mass_mg - air * volume_cm3 + indicated_mg) / (1 - air * rough.volume_cm3 / removed_mg)
    if mass_mg <= 0:
        result.problems.append(InputError(tr("gives the object no mass"), "readings.1.l.0"))
        return rough
    found = weights.read_weight(ws, "test.0", result.basis, None, Result(), nominal_mg=mass_mg)
    return replace(found, nominal_mg=removed_mg, volume_given=True)


def _check_loads(ws: Worksheet, result: MendeleevResult, removed_mg: Fraction | None) -> None:
    load_mg, max_mg = ws.number("load"), ws.number("balance.max")
    check_sum(ws, result.standards, "removed", result)
    if load_mg and load_mg < (removed_mg or 0):
        result.problems.append(InputError(tr("less than the standards taken off"), "load"))
    if load_mg and max_mg and load_mg > max_mg:
        rule = tr("Load within the balance's capacity")
        result.checks.append(within("capacity", "Max", rule, load_mg / 1000, "g", high=max_mg / 1000))


def _evaluate(ws: Worksheet) -> MendeleevResult:
    result = MendeleevResult(basis=ws.text("basis", "conventional"), own_nominal_mg=ws.number("test.0.nominal"))
    result.judging, result.air = judging.read_judging(ws, result), room.read_air(ws, result)
    result.standards = weights.read_weights(ws, "standard", result.basis, result.judging.rules, result)
    result.beam = beam.read_beam(ws, 3, result)
    if ws.count("test") > 1:
        result.problems.append(InputError(tr("this method takes one test weight"), "test.1.nominal"))
    removed_mg = weights.nominal_sum(result.standards)
    _check_loads(ws, result, removed_mg)
    result.is_weight = result.own_nominal_mg is not None and removed_mg in (None, result.own_nominal_mg)
    if result.is_weight or not removed_mg:
        result.tests = [weights.read_weight(ws, "test.0", result.basis, result.judging.rules, result)]
    else:
        found = _read_object(ws, result, removed_mg)
        result.tests = [replace(found, id=found.id or "Q")]
        if result.judging.weight_class:
            result.notes.append(tr("No verdict: the standards taken off do not make up a nominal value of the object."))
        result.judging = replace(result.judging, weight_class=None)
    if removed_mg:
        beam_weighing.add_beam_outcome(ws, result, (result.tests, result.standards), _FACTORS, _METHOD)
    mpe_mg = result.outcomes[0].verdict.mpe_mg if result.outcomes else None
    if result.is_weight:
        gap_mg = beam.plausible_gap_mg(removed_mg, mpe_mg) + 2 * max(map(abs, result.beam.small_mg))
        beam.doubt_strays(ws, ["readings.0.l.0", "readings.1.l.0"], gap_mg, result)
    if result.judging.weight_class and result.judging.weight_class.double_weighing:
        rule = tr("Double substitution or transposition")
        result.checks.append(Check("method", result.judging.clause("21"), rule, _METHOD, tr("table 4 or 5"), False))
    outcome.conclude(ws, result)
    if not result.is_weight and result.outcomes:
        _state_mass(result)
    return result


def _mass_text(result: MendeleevResult, basis: str) -> str:
    if result.problems or not result.outcomes:
        return ""
    first = result.outcomes[0]
    removed_mg = weights.nominal_sum(result.standards) or Fraction(0)
    return actual_mass_text(removed_mg, first.comparison.correction_on(basis), first.places)


def _state_mass(result: MendeleevResult) -> None:
    """An object has a mass where a weight has a correction."""
    first, mass_mg = result.outcomes[0], result.mass_mg(result.basis)
    budget = replace(first.budget, value=mass_mg, signed=False)
    result.outcomes, result.budgets = [replace(first, budget=budget)], [budget]
    if mass_mg is None or result.problems:
        return
    symbol, places = "Q" if result.basis == "vacuum" else "Q*", first.fine_places
    numbers = f"{plain(weights.nominal_sum(result.standards))} + {beam.bracket(first.comparison.correction_mg, places)}"
    numbers += f" = {plain(mass_mg, places)} mg"
    result.working.append(step(tr("Mass of the object"), f"{symbol} = ΣB + K{symbol[1:]}", numbers, _METHOD))
    parts = [f"{symbol} = {_mass_text(result, result.basis)}", *([f"U = {budget.U_text} mg"] if budget.U_text else [])]
    result.headline = joined(parts, "  ")


def _weights_blocks(ws: Worksheet, result: MendeleevResult) -> list[Block]:
    """The usual table, in which the object needs no nominal value."""
    wanted_mg = ws.number("removed") or weights.nominal_sum(result.standards) or result.own_nominal_mg
    table = weights_form(ws, result.tests, result.standards, result.basis, spare=None, wanted_mg=wanted_mg)[0]
    assert isinstance(table, Table)
    first = list(table.rows[0])
    need = Need.OPTIONAL if "removed" in ws else Need.ASKED
    first[1] = ws.slot("test.0.nominal", need, prompt=tr("Nominal value, if the object is a weight (Enter if not)"))
    if not result.is_weight and not weights.has_size(ws, "test.0"):
        prompt = tr("Density of the object (Enter if it is of one of the weights' materials)")
        first[4] = ws.slot("test.0.density", Need.ASKED, bare=True, prompt=prompt)
    removed = ws.slot(
        "removed",
        Need.OPTIONAL if result.standards else Need.REQUIRED,
        prompt=tr("Nominal sum of the standards that come off for the object"),
        default=mass_text(result.own_nominal_mg),
        assumed=mass_text(weights.nominal_sum(result.standards)),
    )
    return [
        Table(table.head[:-1], [first[:-1]], table.align[:-1]),
        Fields([labelled(removed)]),
        Table(table.head, table.rows[1:], table.align),
    ]


def _object_results(result: MendeleevResult) -> list[Block]:
    head: list[Words] = ["Δ mg", tr("Buoyancy mg"), BASES["vacuum"], BASES["conventional"], "U mg"]
    rows: list[list[Cell]] = [
        [each.fine(each.comparison.indicated_mg), each.fine(each.comparison.buoyancy_mg)]
        for each in (() if result.problems else result.outcomes)
    ]
    for row in rows:
        row += [_mass_text(result, "vacuum"), _mass_text(result, "conventional"), result.budgets[0].U_text]
    return [RESULTS, Table(head, rows, "rrrrr")]


def _form(ws: Worksheet, result: MendeleevResult) -> Sequence[Block]:
    load_mg, name, off = ws.number("load"), weights.names_of(result.tests), weights.names_of(result.standards)
    load_mg = load_mg or weights.nominal_sum(result.standards)
    loadings = [
        Loading("T", "P", tr("The full load of standards, balanced"), load_mg),
        Loading("T", "P−B+A", tr("Put on A ({on}), take off B ({off})", on=name, off=off), load_mg, (1, 0)),
        Loading("T", "P−B+A+r", tr("Leave it on, and add r"), load_mg, (2, 1)),
    ]
    setup = [labelled(ws.slot("load", Need.ASKED, prompt=tr("Nominal sum of all the standards on the pan at first")))]
    blocks = beam_weighing.beam_weighing_form(ws, result, _weights_blocks(ws, result), loadings, more_setup=setup)
    if not result.is_weight:
        start = blocks.index(RESULTS)
        blocks[start : start + len(outcome.results_form(ws, result))] = _object_results(result)
    return blocks


_HELP = tr(
    "Weighs a weight or any other object at a constant load. Balance a full pan of standards and read; put the "
    "object on, take off standards until the beam balances, and read again. List only the standards that came "
    "off. An object needs no nominal value: its mass is the result. A weight whose nominal value they make up "
    "gets a correction and a verdict."
)
_CARRIED = (*beam_weighing.CARRIED, "load")
PROCEDURES = (
    Procedure(
        "mendeleev",
        _HELP,
        SCHEMA,
        _evaluate,
        _form,
        weights.subject_of,
        _CARRIED,
        beam_weighing.follow_single_weighing,
        beam_weighing.PRESETS,
    ),
)
