"""The error of a balance's indication at one load, Δm = I − m, with its repeatability pooled over earlier series."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from masslab.calc.comparison import resolution_term
from masslab.calc.evaluation import report
from masslab.calc.evaluation.budget import Budget, Term, known_sum, mean, standard_deviation
from masslab.calc.evaluation.procedure import COMMON, Evaluation, Procedure
from masslab.calc.evaluation.result import Result, step, within
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import (
    RESULTS,
    Block,
    Cell,
    Document,
    Fields,
    Heading,
    Medium,
    Need,
    Paragraph,
    Signatures,
    Slot,
    Table,
)
from masslab.calc.forms.fields import Choice, Flag, MassUnit, Number, Quantity, Reading, Schema, under
from masslab.calc.forms.quantities import pretty_unit
from masslab.calc.forms.rounding import fixed, mass_text, places_for, plain, significant, with_unit
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.calc.parts import balance, beam, conditions, judging, outcome, room, weights
from masslab.calc.parts.beam_weighing import known_mass_mg
from masslab.calc.parts.load import check_sum, plain_standards_table, read_plain_standards
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.rulebook import Rules

_ENTRIES: dict[str, Words] = {"indications": tr("indications I"), "readings": tr("errors I − m")}
_MOST_READINGS = 100
SCHEMA: Schema = {
    **COMMON,
    **outcome.STYLE,
    **balance.SCHEMA,
    "rules": judging.SCHEMA["rules"],
    "unit": MassUnit(tr("Reading unit")),
    "load": Quantity(tr("Test load"), unit="g", positive=True),
    "limit": Quantity(tr("Permitted error"), positive=True),
    "entry": Choice(tr("Readings are"), _ENTRIES, {"errors": "readings"}),
    "count": Number(tr("Readings in this series"), low="1", high=str(_MOST_READINGS), whole=True),
    "repeats": Number(tr("Routine readings n"), low="1", high=str(_MOST_READINGS), whole=True),
    "with_resolution": Flag(tr("Resolution in the budget")),
    "indications.*": Reading(tr("Indication")),
    "readings.*": Number(tr("Error I − m")),  # not a Reading: a balance sends indications, never errors
    "pooled.*": Number(tr("s of an earlier series"), low="0"),
    **{f"air.{name}.*": room.MEASURED[name] for name in ("temperature", "humidity")},
    **under("standard.*", weights.STANDARD),
}
_ROUTINE_READINGS = 6
_COLUMNS = 5
_SOURCE = tr("published examples")


@dataclass
class IndicationResult(Result):
    standards: Sequence[Weight] = ()
    errors_mg: Sequence[Fraction] = ()
    s_pooled_mg: float | None = None
    repeats: int = _ROUTINE_READINGS
    places: int = 3

    @property
    def mean_mg(self) -> Fraction | None:
        return mean(self.errors_mg) if self.errors_mg else None

    @property
    def s_mg(self) -> float | None:
        return standard_deviation(self.errors_mg)

    def figures(self) -> dict[str, object]:
        budget = self.budgets[0]
        return {
            "load_mg": weights.nominal_sum(self.standards),
            "errors_mg": list(self.errors_mg),
            "mean_mg": self.mean_mg,
            "s_mg": self.s_mg,
            "s_pooled_mg": self.s_pooled_mg,
            "repeats": self.repeats,
            "u_repeatability_mg": budget.terms[0].contribution,
            "u_standard_mg": budget.terms[1].contribution,
            "u_c_mg": budget.u_c,
            "k": budget.k,
            "U_mg": budget.U,
            "verdict": self.verdict,
        }


def _series(ws: Worksheet) -> str:
    """The list that holds the readings."""
    return next((name for name in _ENTRIES if ws.count(name)), ws.text("entry", "indications"))


def _read_errors_mg(ws: Worksheet, result: IndicationResult) -> list[Fraction]:
    series, unit_mg, load_mg = _series(ws), ws.unit_mg(), known_mass_mg(result.standards)
    if all(map(ws.count, _ENTRIES)):
        result.problems.append(InputError(tr("give indications or errors, not both"), "readings.0"))
    elif ws.text("entry", series) != series:
        result.problems.append(InputError(tr("the readings so far are {kind}", kind=_ENTRIES[series]), "entry"))
    if not unit_mg or not load_mg or (series == "indications" and weights.correction_sum(result.standards) is None):
        return []
    keys = [key for i in range(ws.count(series)) if (key := f"{series}.{i}") in ws]
    errors_mg = [(ws.number(key) or 0) * unit_mg - (load_mg if series == "indications" else 0) for key in keys]
    gap_mg = max(beam.plausible_gap_mg(load_mg, ws.number("limit")), 100 * (ws.number("balance.d") or Fraction(0)))
    beam.doubt_strays(ws, keys if series == "indications" else [], gap_mg, result)
    for key, error_mg in zip(keys, errors_mg, strict=True):
        if abs(error_mg) > max(gap_mg, load_mg / 10):
            result.doubts[key] = tr("an error of {mass}: wrong load or unit?", mass=mass_text(error_mg))
    return errors_mg


def _standard_u_mg(ws: Worksheet, weight: Weight, rules: Rules | None) -> Fraction | None:
    """U/k. Where only the class is known, U is the most that a verification allows: a third of the MPE."""
    if weight.U_mg is not None:
        return weight.U_mg / weight.k
    weight_class = weights.weight_class_of(ws, weight.key, rules)
    if weight_class is None or weight.class_error_mg is None:
        return None
    return weight.class_error_mg / (1 if weight_class.is_grade else 3) / 2


def _budget(ws: Worksheet, result: IndicationResult, rules: Rules | None) -> Budget:
    dof = math.inf if ws.numbers("pooled") else max(1, len(result.errors_mg) - 1)
    u_mg = known_sum([_standard_u_mg(ws, weight, rules) for weight in result.standards])
    U_mg, root_n, needs = (
        None if u_mg is None else 2 * u_mg,
        math.sqrt(result.repeats),
        tr("U or class of the standard"),
    )
    terms = [
        Term("repeatability", tr("Repeatability"), result.s_pooled_mg, divisor=root_n, dof=dof),
        Term("standard", tr("Standard"), U_mg, divisor=2, sensitivity=-1, needs=needs),
    ]
    resolution = resolution_term(ws.number("balance.d"))
    if ws.flag("with_resolution"):
        terms.append(resolution)
    elif result.s_pooled_mg is not None and resolution.variance > sum(term.variance for term in terms):
        result.notes.append(tr("The resolution would be the largest term, but it is not in the budget."))
    title = tr("Indication error at {load}", load=mass_text(weights.nominal_sum(result.standards)))
    return Budget(title, terms, value=result.mean_mg, fixed_k=2, style=outcome.style_of(ws))


def _evaluate(ws: Worksheet) -> IndicationResult:
    result = IndicationResult()
    rules = judging.read_judging(ws, result).rules
    result.standards = read_plain_standards(ws, rules, result)
    check_sum(ws, result.standards, "load", result)
    result.errors_mg = _read_errors_mg(ws, result)
    pooled_mg = [s * (ws.unit_mg() or 0) for s in ws.numbers("pooled")]
    result.s_pooled_mg = math.sqrt(mean([s * s for s in pooled_mg])) if pooled_mg else result.s_mg
    result.repeats = ws.integer("repeats", min(_ROUTINE_READINGS, len(result.errors_mg) or _ROUTINE_READINGS))
    result.budgets.append(budget := _budget(ws, result, rules))
    scatter_mg = result.s_pooled_mg or ws.number("balance.d")
    result.places = budget.stated[1] if budget.stated else max(0, places_for(scatter_mg, 2)) if scatter_mg else 4
    result.checks += conditions.equipment_checks(judging.Judging(), result.standards, (), balance.read_balance(ws))
    result.checks += conditions.validity_checks(ws, [weight.key for weight in result.standards])
    if _series(ws) == "indications" and any(weight.at_nominal for weight in result.standards):
        result.notes.append(tr("A standard is used at its nominal value: U does not cover its own deviation."))
    if result.mean_mg is None or result.problems or len(result.errors_mg) < _wanted_readings(ws):
        return result
    rule = tr("As many readings as the budget assumes")
    result.checks.append(within("repeats", "u = s/√n", rule, Fraction(len(result.errors_mg)), "", low=result.repeats))
    _add_working(result, len(pooled_mg))
    parts: list[Words] = [f"Δm = {_error_text(result)}", *([f"U = {budget.U_text} mg"] if budget.U_text else [])]
    if limit_mg := ws.number("limit"):
        result.verdict = "pass" if abs(result.mean_mg) <= limit_mg else "fail"
        parts += [tr("limit {band} mg", band=f"±{plain(limit_mg)}"), judging.verdict_words(result.verdict)]
    result.headline = joined(parts, "  ")
    return result


def _add_working(result: IndicationResult, earlier_series: int) -> None:
    count, places = len(result.errors_mg), max(0, result.places) + 2
    numbers = f"{plain(sum(result.errors_mg, Fraction(0)))}/{count} = {fixed(result.mean_mg, places, signed=True)} mg"
    result.working.append(step(tr("Indication error"), "Δm = Σ(I − m)/N", numbers, _SOURCE))
    if result.s_mg is not None:
        numbers = f"{significant(result.s_mg, 3)} mg (N = {count})"
        result.working.append(step(tr("Repeatability"), "s = √(Σ(I − m − Δm)²/(N − 1))", numbers, _SOURCE))
    if earlier_series:
        numbers = f"{significant(result.s_pooled_mg, 3)} mg (M = {earlier_series})"
        result.working.append(step(tr("Pooled s"), "s_p = √(Σs_i²/M)", numbers, _SOURCE))


def _wanted_readings(ws: Worksheet) -> int:
    return max(ws.integer("count", 0), ws.count(_series(ws)), 1 if ws.numbers("pooled") else 2)


def _error_text(result: IndicationResult) -> str:
    return with_unit(fixed(result.mean_mg, result.places, signed=True), "mg")


def _grid(slots: Sequence[Slot], unit: str) -> Table:
    """A list, five to a line."""
    rows: list[list[Cell]] = []
    for start in range(0, len(slots), _COLUMNS):
        line = slots[start : start + _COLUMNS]
        rows.append([f"{start + 1}–{start + _COLUMNS}", *line, *[""] * (_COLUMNS - len(line))])
    return Table([pretty_unit(unit), *map(str, range(1, _COLUMNS + 1))], rows, "l" + "r" * _COLUMNS)


def _readings_blocks(ws: Worksheet, result: IndicationResult) -> list[Block]:
    series, unit, count = _series(ws), ws.text("unit"), _wanted_readings(ws)
    load, load_mg, slots = weights.names_of(result.standards), known_mass_mg(result.standards), []
    for i in range(count):
        prompt = tr("Zero the balance and load {load}: {what} {number} of {count}",
                    load=load, what=ws.kind(f"{series}.0").label, number=i + 1, count=count)  # fmt: skip
        slots.append(ws.slot(f"{series}.{i}", unit=unit, prompt=prompt, load_mg=load_mg))
    prompt = tr("s of an earlier series on this type of balance (Enter if there is no more)")
    pooled = [ws.slot(f"pooled.{i}", Need.OPTIONAL, unit=unit) for i in range(ws.count("pooled"))]
    pooled.append(ws.slot(f"pooled.{len(pooled)}", Need.ASKED, unit=unit, prompt=prompt))
    return [
        Heading(joined([tr("This series"), _ENTRIES[series]], ": ")),
        _grid(slots, unit),
        Heading(tr("s of earlier series"), medium=Medium.ALL if ws.count("pooled") else Medium.SHEET),
        _grid(pooled, unit),
    ]


def _results_table(ws: Worksheet, result: IndicationResult) -> Table:
    head: list[Words] = [tr("Test load"), "Δm = I − m", "s mg", symbols("s_p mg"), "n", "U mg (k = 2)"]
    row: list[Cell] = [mass_text(weights.nominal_sum(result.standards)), _error_text(result)]
    row += [significant(result.s_mg, 3), significant(result.s_pooled_mg, 3), str(result.repeats)]
    row.append(result.budgets[0].U_text)
    if limit_mg := ws.number("limit"):
        head += [tr("Limits mg"), tr("Verdict")]
        row += [f"±{plain(limit_mg)}", judging.verdict_words(result.verdict)]
    return Table(head, [] if result.problems else [row], "r" * len(head))


def _instrument_pairs(ws: Worksheet) -> list[tuple[Words, Cell]]:
    need = Need.OPTIONAL if "balance.ref" in ws else Need.ASKED
    return [
        balance.balance_pair(ws),
        *(ws.pair(f"balance.{name}", need) for name in ("serial", "max", "d")),
        labelled(ws.slot("customer", Need.OPTIONAL, register="customer")),
        *(ws.pair(f"air.{name}.0", Need.OPTIONAL) for name in ("temperature", "humidity")),
    ]


def _form(ws: Worksheet, result: IndicationResult) -> list[Block]:
    series = _series(ws)
    setup = [*_instrument_pairs(ws), judging.rules_pair(ws), ws.pair("unit")]
    setup.append(labelled(ws.slot("entry", Need.OPTIONAL, assumed=_ENTRIES[series])))
    setup.append(labelled(ws.slot("count", Need.OPTIONAL, assumed=str(_wanted_readings(ws)))))
    setup.append(labelled(ws.slot("repeats", Need.OPTIONAL, assumed=str(result.repeats))))
    setup.append(labelled(ws.slot("with_resolution", Need.OPTIONAL, assumed=tr("no"))))
    setup.append(ws.pair("load", Need.OPTIONAL if result.standards else Need.REQUIRED, default=ws.text("balance.max")))
    setup.append(ws.pair("limit", Need.ASKED))
    return [
        Fields(setup),
        Heading(tr("Standard")),
        plain_standards_table(ws, result.standards, ws.number("load"), corrected=series == "indications"),
        *_readings_blocks(ws, result),
        RESULTS,
        _results_table(ws, result),
        Fields([ws.pair("note", Need.OPTIONAL)], 1),
    ]


def _report(ws: Worksheet, result: IndicationResult) -> Document:
    """For the balance's owner: the result and what it rests on, without the readings."""
    evaluation = Evaluation(PROCEDURES[0], ws)
    standards: list[list[Cell]] = [
        [weight.name, *(ws.shown(f"{weight.key}.{name}") for name in ("nominal", "set", "class", "certificate", "due"))]
        for weight in result.standards
    ]
    head: list[Words] = [
        weights.STANDARD[name].label for name in ("id", "nominal", "set", "class", "certificate", "due")
    ]
    unmet = [check for check in result.checks if check.passed is False]
    blocks: list[Block] = [
        Fields([*_instrument_pairs(ws), (tr("Date"), ws.text("date"))]),
        Heading(tr("Standard")),
        Table(head, standards, "lrllll"),
        RESULTS,
        _results_table(ws, result),
        Paragraph(tr("Δm is the mean of {count} readings: the indication less the conventional mass of the load.",
                     count=len(result.errors_mg))),
        *report.warning_blocks(evaluation),
        *([report.checks_table(unmet)] if unmet else []),
        *([] if result.problems else report.budget_blocks(result.budgets[0])),
        Fields([ws.pair("note", Need.OPTIONAL)], 1),
        Signatures([(tr("Measured by"), ws.text("operator")), (tr("Checked by"), "")]),
    ]  # fmt: skip
    title, number = tr("Report: indication error of a balance"), ws.record.id if ws.record else ""
    return Document(title, blocks, number, watermarks=report.watermarks_of(evaluation))


def _subject(ws: Worksheet) -> str:
    load_mg = known_sum([ws.number(f"standard.{i}.nominal") for i in range(ws.count("standard"))])
    return f"{ws.text('balance.name')} {mass_text(load_mg)}".strip()


_HELP = tr(
    "Finds a balance's error of indication at one load. Zero the balance, load the standard and read, once for "
    "each box. The repeatability is this series' s, or is pooled over the s of earlier series if you type those. "
    "To type errors I − m rather than indications, change “Readings are” before the first one. The next record "
    "keeps the balance, for another load."
)
PROCEDURES: tuple[Procedure[IndicationResult]] = (
    Procedure(
        "indication-error",
        _HELP,
        SCHEMA,
        _evaluate,
        _form,
        _subject,
        carried=("rules", "balance.", "unit", "entry", "count", "repeats", "with_resolution"),
        presets={"rules": "oiml-r111", "count": "10"},
        documents={tr("Report"): _report},
    ),
)
