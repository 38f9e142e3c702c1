"""The sheet of an indication error."""

from collections.abc import Sequence

from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import RESULTS, Block, Cell, Fields, Heading, Medium, Need, Slot, Table
from masslab.calc.forms.quantities import known_sum, pretty_unit
from masslab.calc.forms.rounding import mass_text, plain, significant
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts.form.setup import balance_pair, customer_pair, rules_pair
from masslab.calc.parts.form.weights import plain_standards_table
from masslab.calc.parts.weights import known_mass_mg, names_of
from masslab.calc.procedures.indication_error.compute import IndicationResult
from masslab.calc.procedures.indication_error.conditions import STATES, USUAL_LIMITS
from masslab.calc.procedures.indication_error.read import ENTRIES, U_AT_NOMINAL, Inputs
from masslab.calc.procedures.indication_error.working import error_text
from masslab.calc.rules.judging import verdict_words

_COLUMNS = 5


def form(ws: Worksheet, result: IndicationResult) -> list[Block]:
    inputs = result.inputs
    return [
        _setup(ws, result),
        Heading(tr("Standard")),
        plain_standards_table(ws, inputs.standards, ws.number("load"), corrected=inputs.are_indications),
        Heading(joined([tr("This series"), ENTRIES[inputs.entry]], ": ")),
        _readings_table(ws, inputs),
        Heading(tr("s of earlier series"), medium=Medium.ALL if inputs.earlier_s_mg else Medium.SHEET),
        _earlier_series_table(ws),
        RESULTS,
        results_table(result),
        Fields([ws.pair("note", Need.OPTIONAL)], 1),
        *division_form(ws, result),
        Heading(tr("Limits of the room and the division"), medium=Medium.SHEET),
        Fields([_limit_pair(ws, key) for key in USUAL_LIMITS], medium=Medium.SHEET),
    ]


def _limit_pair(ws: Worksheet, key: str) -> tuple[Words, Cell]:
    return labelled(ws.slot(key, Need.OPTIONAL, assumed=USUAL_LIMITS[key]))


def _recorded(ws: Worksheet, key: str) -> tuple[Words, Cell]:
    return labelled(ws.slot(key, Need.OPTIONAL, assumed=tr("not recorded")))


def division_form(ws: Worksheet, result: IndicationResult) -> list[Block]:
    """Optional, until any part of it is given."""
    heading, conditions = Heading(tr("Test of the scale's division")), result.inputs.conditions
    prompt = tr("Mass of a small weight that moves the scale over its range, such as 10 mg")
    if not conditions.moved_divisions:
        slot = ws.slot("division.weight", Need.OPTIONAL, prompt=prompt, assumed=tr("not recorded"))
        return [heading, Fields([labelled(slot)], 1)]
    rows: list[list[Cell]] = [
        [STATES[state], ws.slot(f"division.{state}"), plain(error, 2, signed=True)]
        for state, error in conditions.division_errors(result.inputs.balance.d_mg).items()
    ]
    table = Table(["", tr("Divisions moved"), tr("Error, divisions")], rows, "lrr")
    return [heading, Fields([labelled(ws.slot("division.weight", prompt=prompt))], 1), table]


def instrument_pairs(ws: Worksheet) -> list[tuple[Words, Cell]]:
    need = Need.OPTIONAL if "balance.ref" in ws else Need.ASKED
    return [
        balance_pair(ws),
        *(ws.pair(f"balance.{name}", need) for name in ("serial", "max")),
        ws.pair("balance.d", Need.REQUIRED if ws.table("division") else need),
        customer_pair(ws),
        *(_recorded(ws, key) for key in ("air.temperature.0", "air.humidity.0", "temperature_change", "verification")),
    ]


def _setup(ws: Worksheet, result: IndicationResult) -> Fields:
    inputs = result.inputs
    prompt = tr("u of a weight used at its nominal value. MPE/6 does not cover the weight's own deviation")
    pairs = [
        *instrument_pairs(ws),
        rules_pair(ws),
        ws.pair("unit"),
        labelled(ws.slot("entry", Need.OPTIONAL, assumed=ENTRIES[inputs.entry])),
        labelled(ws.slot("count", Need.OPTIONAL, assumed=str(inputs.wanted_readings))),
        labelled(ws.slot("repeats", Need.OPTIONAL, assumed=str(result.repeats))),
        labelled(ws.slot("with_resolution", Need.OPTIONAL, assumed=tr("no"))),
        labelled(ws.slot("u_at_nominal", Need.OPTIONAL, prompt=prompt, assumed=U_AT_NOMINAL[inputs.u_at_nominal])),
        ws.pair("load", Need.OPTIONAL if inputs.standards else Need.REQUIRED, default=ws.text("balance.max")),
        ws.pair("limit", Need.ASKED),
    ]
    return Fields(pairs)


def _readings_table(ws: Worksheet, inputs: Inputs) -> Table:
    unit = ws.text("unit")
    load_mg = known_mass_mg(inputs.standards)
    slots = []
    for i in range(inputs.wanted_readings):
        key = f"{inputs.entry}.{i}"
        prompt = tr(
            "Zero the balance and load {load}: {what} {number} of {count}",
            load=names_of(inputs.standards),
            what=ws.kind(key).label,
            number=i + 1,
            count=inputs.wanted_readings,
        )
        slots.append(ws.slot(key, unit=unit, prompt=prompt, load_mg=load_mg))
    return _grid(slots, unit)


def _earlier_series_table(ws: Worksheet) -> Table:
    unit = ws.text("unit")
    slots = [ws.slot(f"pooled.{i}", Need.OPTIONAL, unit=unit) for i in range(ws.count("pooled"))]
    prompt = tr("s of an earlier series on this type of balance (Enter if there is no more)")
    slots.append(ws.slot(f"pooled.{len(slots)}", Need.ASKED, unit=unit, prompt=prompt))
    return _grid(slots, unit)


def _grid(slots: Sequence[Slot], unit: str) -> Table:
    """A list, five to a line."""
    rows: list[list[Cell]] = []
    for start in range(0, len(slots), _COLUMNS):
        line = slots[start : start + _COLUMNS]
        blanks = [""] * (_COLUMNS - len(line))
        rows.append([f"{start + 1}–{start + _COLUMNS}", *line, *blanks])
    return Table([pretty_unit(unit), *map(str, range(1, _COLUMNS + 1))], rows, "l" + "r" * _COLUMNS)


def results_table(result: IndicationResult) -> Table:
    head: list[Words] = [tr("Test load"), "Δm = I − m", "s mg", symbols("s_p mg"), "n", "U mg (k = 2)"]
    row: list[Cell] = [
        mass_text(result.load_mg),
        error_text(result),
        significant(result.s_mg, 3),
        significant(result.s_pooled_mg, 3),
        str(result.repeats),
        result.budget.U_text,
    ]
    if limit_mg := result.inputs.limit_mg:
        head += [tr("Limits mg"), tr("Verdict")]
        row += [f"±{plain(limit_mg)}", verdict_words(result.verdict)]
    return Table(head, [] if result.problems else [row], "r" * len(head))


def subject(ws: Worksheet) -> str:
    load_mg = known_sum([ws.number(f"standard.{i}.nominal") for i in range(ws.count("standard"))])
    return f"{ws.text('balance.name')} {mass_text(load_mg)}".strip()
