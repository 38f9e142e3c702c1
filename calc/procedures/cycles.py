"""Weighing by cycles on an electronic balance (OIML R 111-1, annex C). Here A is the standard, B the test weight."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from masslab.calc.comparison import Comparison, Process, small_weights_term
from masslab.calc.evaluation.budget import known_sum
from masslab.calc.evaluation.procedure import COMMON, Procedure
from masslab.calc.evaluation.result import Check, step, within
from masslab.calc.evaluation.worksheet import Worksheet, labelled
from masslab.calc.forms.document import Block, Cell, Drawing, Fields, Heading, Medium, Need
from masslab.calc.forms.fields import Choice, Flag, Number, Quantity, Reading, Schema
from masslab.calc.forms.rounding import plain, significant
from masslab.calc.forms.words import Words, joined, symbols, tr
from masslab.calc.parts import balance, beam, judging, outcome, room, sensitivity, series, series_form, weights
from masslab.calc.parts.beam import bracket
from masslab.calc.parts.beam_weighing import known_mass_mg, read_sides
from masslab.calc.parts.outcome import WeighingResult
from masslab.calc.parts.sensitivity import Sensitivity
from masslab.calc.parts.series import Pattern, Series
from masslab.calc.parts.series_form import Loading
from masslab.calc.parts.weights import Weight
from masslab.calc.parts.weights_form import letter_of, weights_form

SEVERAL = "AB1BnA"
MOST_IN_A_CYCLE = 5  # test weights in AB1…BnA
USUAL_CYCLES = 3  # offered where no class says how many
CYCLE = Choice(
    tr("Cycle"),
    {"ABBA": "ABBA", "ABA": "ABA", SEVERAL: symbols("AB1…BnA")},
    dict.fromkeys(("AB1...BnA", "AB1..BnA", "AB1......BnA", "AB1···BnA", "AB1⋯BnA", "AB1~BnA", "ABnA"), SEVERAL)
    | {"A1B1B2A2": "ABBA", "RTTR": "ABBA", "A1B1A2": "ABA", "A1BA2": "ABA", "RTR": "ABA"},
)
_ADDED = Quantity(tr("Added small weights"), low="0 mg")
SCHEMA: Schema = {
    **COMMON,
    **judging.SCHEMA,
    **outcome.SCHEMA,
    "cycle": CYCLE,
    "cycles": Number(tr("Number of cycles"), low="1", high="200", whole=True),
    "interpolate_drift": Flag(tr("Interpolate the drift")),
    **{key: beam.INDICATION[key] for key in ("unit", "u_small_weights")},
    "readings.*": Reading(tr("Reading")),
    **series.SCHEMA,
    **room.SCHEMA,
    **balance.SCHEMA,
    **sensitivity.SCHEMA,
    **weights.SCHEMA,
    "test.*.added": _ADDED,
    "standard.*.added": _ADDED,
}
_CLAUSE = "OIML R 111-1 C.4"


@dataclass
class CyclesResult(WeighingResult):
    cycle: str = ""
    series: Series | None = None
    sensitivity: Sensitivity | None = None
    loads: list[int] = field(default_factory=list)  # each outcome's place among the loads of a cycle
    rejected: list[dict[str, object]] = field(default_factory=list)

    def figures(self) -> dict[str, object]:
        taken = self.series
        assert taken is not None
        results = [
            each.figures()
            | {"differences_mg": taken.differences_mg(i), "mean_mg": taken.mean_mg(i), "s_mg": taken.s_mg(i)}
            for each, i in zip(self.outcomes, self.loads, strict=True)
        ]
        factor = self.sensitivity.factor if self.sensitivity else None
        own = {"cycle": self.cycle, "cycles": len(taken.accepted), "sensitivity_factor": factor}
        return super().figures() | own | {"rejected": self.rejected, "results": results}


def _groups(result: CyclesResult) -> list[Sequence[Weight]]:
    """The test weights that go on the pan together."""
    return [[test] for test in result.tests] if result.cycle == SEVERAL and result.tests else [result.tests]


def _pattern(ws: Worksheet, result: CyclesResult) -> Pattern:
    if result.cycle != SEVERAL:
        return series.pair_pattern("A", "B", len(result.cycle))
    places = range(1, len(_groups(result)) + 1)
    loads = ("A", *(f"B{place}" for place in places), "A")
    return Pattern(loads, tuple((place,) for place in places), interpolated=ws.flag("interpolate_drift"))


def _least_cycles(result: CyclesResult) -> int | None:
    """OIML R 111-1, table C.3."""
    weight_class = result.judging.weight_class
    least = weight_class.least_cycles.get(result.cycle) if weight_class else None
    return None if least is None else int(least)


def _added_mg(ws: Worksheet, side: Sequence[Weight]) -> Fraction:
    return sum((ws.number(f"{weight.key}.added") or Fraction(0) for weight in side), Fraction(0))


def _evaluate(ws: Worksheet) -> CyclesResult:
    result = CyclesResult(cycle=ws.text("cycle", "ABBA"), rejected=series.rejected_figures(ws))
    read_sides(ws, result, "conventional")
    # A sheet asks for every planned cycle; a file is computed from those that it has.
    wanted = ws.integer("cycles", _least_cycles(result) or 1) if ws.record else 1
    pattern, unit = _pattern(ws, result), ws.text("unit")
    result.series = taken = series.read_series(ws, "readings", pattern, unit, wanted, result, count_key="cycles")
    series.check_rejections(ws, [taken], result)
    result.sensitivity = sensitivity.read_sensitivity(ws, result)
    for load, tests in enumerate(_groups(result)):
        if weights.nominals_agree(tests, result.standards, result):
            _add_outcome(ws, result, taken, load, tests)
    _add_checks(result, taken)
    _add_doubts(ws, result, taken)
    outcome.conclude(ws, result)
    if not taken.finished:
        several = len(pattern.compared) > 1
        progress = f"n = {len(taken.accepted)}/{len(taken.standing)}" if several else series_form.running_words(taken)
        result.verdict, result.headline = None, progress if ws.count("readings") else ""
    return result


def _add_outcome(ws: Worksheet, result: CyclesResult, taken: Series, load: int, tests: Sequence[Weight]) -> None:
    known, scale, count = balance.read_balance(ws), result.sensitivity, len(taken.accepted)
    factor, mean_mg, s_mg = scale.factor if scale else Fraction(1), taken.mean_mg(load), taken.s_mg(load)
    scaled_mg = None if factor is None or mean_mg is None else mean_mg * factor
    added_mg = _added_mg(ws, result.standards), _added_mg(ws, tests)
    indicated_mg = known_sum([scaled_mg, added_mg[0], -added_mg[1]])
    terms = [scale.term(scaled_mg, known.repeatability_mg)] if scale else []
    terms += [small_weights_term(ws.number("u_small_weights"))] if any(added_mg) else []
    process = Process(known.repeatability_mg, max(count, 1), known.dof)
    if known.repeatability_mg is None and s_mg is not None:
        process = Process(s_mg * float(factor or 1), count, count - 1)
    if indicated_mg is not None:
        _add_working(result, taken, load, added_mg, indicated_mg)
    sides, style = (tests, result.standards), outcome.style_of(ws)
    comparison = Comparison(*sides, result.basis, result.air, known, indicated_mg, process, terms, style)
    outcome.add_outcome(ws, result, comparison, taken.places, "OIML R 111-1 C.5")
    result.loads.append(load)


def _add_working(
    result: CyclesResult, taken: Series, load: int, added_mg: tuple[Fraction, Fraction], indicated_mg: Fraction
) -> None:
    name, places = weights.names_of(_groups(result)[load]), taken.places + 2
    formula = "ΔI_i = (B_1 + B_2 − A_1 − A_2)/2" if result.cycle == "ABBA" else "ΔI_i = B − (A_1 + A_2)/2"
    if taken.pattern.interpolated:
        formula = f"ΔI_i = B − A_1 − (A_2 − A_1)·{taken.pattern.moment(taken.pattern.compared[load])}"
    each = ", ".join(plain(difference, places, signed=True) for difference in taken.differences_mg(load))
    result.working.append(step(tr("Differences: {name}", name=name), formula, f"{each} mg", _CLAUSE))
    if len(taken.accepted) > 1:
        formula, numbers = "s = √[Σ(ΔI_i − ΔI)²/(n − 1)]", f"{significant(taken.s_mg(load), 3)} mg"
        result.working.append(step(tr("Standard deviation"), formula, numbers, "OIML R 111-1 C.6.1"))
    total_mg = sum(taken.differences_mg(load), Fraction(0))
    formula, numbers = "Δ = ΣΔI_i/n", f"{bracket(total_mg, places)}/{len(taken.accepted)}"
    if result.sensitivity:
        formula, numbers = f"{formula}·f", f"{numbers} × {plain(result.sensitivity.factor)}"
    if any(added_mg):
        formula, numbers = f"{formula} + m_A − m_B", f"{numbers} + {plain(added_mg[0])} − {plain(added_mg[1])}"
    numbers += f" = {plain(indicated_mg, places, signed=True)} mg"
    result.working.append(step(tr("From the balance: {name}", name=name), formula, numbers, _CLAUSE))


def _add_checks(result: CyclesResult, taken: Series) -> None:
    rules, least = result.judging, _least_cycles(result)
    if least is not None:
        # Cycles that are still to be read are no fault yet.
        count = None if len(taken.accepted) < least <= len(taken.standing) else Fraction(len(taken.accepted))
        rule = tr("Number of cycles")
        result.checks.append(within("cycles", rules.clause("C.4.3"), rule, count, "", low=Fraction(least)))
    if result.cycle == SEVERAL:
        rule, count = tr("Test weights in one cycle"), Fraction(len(result.tests))
        result.checks.append(
            within("weights-in-cycle", f"{_CLAUSE}.2", rule, count, "", high=Fraction(MOST_IN_A_CYCLE))
        )
    if rules.weight_class and rules.weight_class.double_weighing:
        rule = tr("Double substitution or transposition")
        result.checks.append(Check("method", rules.clause("21"), rule, result.cycle, "ABBA", result.cycle == "ABBA"))


def _add_doubts(ws: Worksheet, result: CyclesResult, taken: Series) -> None:
    nominal_mg, known = weights.nominal_sum(_groups(result)[0]), balance.read_balance(ws)
    gap_mg = beam.plausible_gap_mg(nominal_mg, result.outcomes[0].verdict.mpe_mg if result.outcomes else None)
    beam.doubt_strays(
        ws, taken.keys, gap_mg + _added_mg(ws, [*result.tests, *result.standards]), result, nominal_mg=nominal_mg
    )
    if known.repeatability_mg:
        series.doubt_outliers(taken, known.repeatability_mg, known.d_mg or Fraction(0), result)
    if taken.accepted and not taken.pattern.interpolated:
        # Against the mean of its two A, only the middle of a cycle is free of drift.
        drift_mg = sum(cycle.drift_mg for cycle in taken.accepted) / Fraction(len(taken.accepted))
        left_mg = abs(drift_mg * (taken.pattern.moment(taken.pattern.compared[0]) - Fraction(1, 2)))
        U_mg = min((each.budget.U for each in result.outcomes if each.budget.U), default=None)
        if left_mg > (U_mg / 3 if U_mg else Fraction(10) ** (1 - taken.places)):
            note = tr(
                "The balance's drift leaves up to {mass} mg in these results; interpolating the drift removes it.",
                mass=significant(left_mg, 2),
            )
            result.notes.append(note)


def _loadings(ws: Worksheet, result: CyclesResult, pattern: Pattern) -> list[Loading]:
    def loading(name: Words, side: Sequence[Weight]) -> Loading:
        added_mg = _added_mg(ws, side)
        advice = joined([name, f"{plain(added_mg)} mg"], " + ") if added_mg else name
        return Loading(advice, known_sum([known_mass_mg(side), added_mg]))

    standard = loading(tr("standard A ({name})", name=weights.names_of(result.standards)), result.standards)
    tests = [
        loading(tr("test weight {letter} ({name})", letter=pattern.loads[place], name=weights.names_of(group)), group)
        for group, places in zip(_groups(result), pattern.compared, strict=True)
        for place in places
    ]
    return [standard, *tests, standard]


def _setup(ws: Worksheet, result: CyclesResult) -> Fields:
    begun, least = bool(ws.count("readings")), _least_cycles(result)
    pairs = [*judging.judging_pairs(ws, result.judging, Need.OPTIONAL if "job" in ws else Need.ASKED)]
    pairs += [balance.balance_pair(ws, weights.nominal_sum(_groups(result)[0])), ws.pair("unit", default="g")]
    # Another kind of cycle would give the readings already taken another meaning.
    pairs.append((CYCLE.label, ws.shown("cycle")) if begun and "cycle" in ws else ws.pair("cycle", default="ABBA"))
    need = Need.OPTIONAL if begun or "job" in ws else Need.ASKED
    assumed = str(len(result.series.standing)) if result.series and (begun or least) else ""
    pairs.append(labelled(ws.slot("cycles", need, default=str(least or USUAL_CYCLES), assumed=assumed)))
    pairs += [ws.pair("interpolate_drift", Need.OPTIONAL)] if result.cycle == SEVERAL else []
    return Fields([*pairs, *outcome.setup_pairs(ws, result), ws.pair("pace", Need.OPTIONAL)])


def _weights_form(ws: Worksheet, result: CyclesResult) -> list[Block]:
    spare = None if "job" in ws else Need.OPTIONAL
    if result.cycle == SEVERAL:
        spare = Need.ASKED if spare and not ws.count("readings") and len(result.tests) < MOST_IN_A_CYCLE else None
    wanted_mg = weights.nominal_sum(_groups(result)[0])
    table, *sums = weights_form(
        ws, result.tests, result.standards, result.basis, letters="BA", spare=spare, wanted_mg=wanted_mg
    )
    added: list[tuple[Words, Cell]] = []
    for letter, side in (("B", result.tests), ("A", result.standards)):
        for i, weight in enumerate(side):
            who = letter_of(letter, i, len(side))
            prompt = tr("Actual mass of the small weights that go on the pan with {who}", who=who)
            added.append((tr("Added to {who}", who=who), ws.slot(f"{weight.key}.added", Need.OPTIONAL, prompt=prompt)))
    heading = Heading(tr("Test weights B and standards A"))
    return [heading, table, *([] if result.cycle == SEVERAL else sums), Fields(added)]


def _form(ws: Worksheet, result: CyclesResult) -> Sequence[Block]:
    taken = result.series
    assert taken is not None
    loadings, groups = _loadings(ws, result, taken.pattern), _groups(result)
    if len(groups) > 1:
        table = series_form.tall_table(ws, taken, loadings)
    else:
        table = series_form.cycles_table(ws, taken, series_form.cycle_rows(ws, taken, loadings))
    running = [(weights.names_of(group), series_form.running_words(taken, i)) for i, group in enumerate(groups)]
    plot = series_form.plot_lines(taken) if taken.finished and len(groups) == 1 else []
    return [
        _setup(ws, result),
        *room.air_form(ws, result.air),
        *_weights_form(ws, result),
        Heading(tr("Cycles")),
        table,
        Fields(running if taken.accepted else [], 1),
        *series_form.rejections_form(ws, [taken]),
        *outcome.results_form(ws, result),
        *([Drawing(plot, medium=Medium.SCREEN)] if plot else []),
        *sensitivity.sensitivity_form(ws),
        *outcome.uncertainty_form(ws, result, "balance.dof", "u_small_weights"),
    ]


def _subject(ws: Worksheet) -> str:
    subject = weights.subject_of(ws)
    return subject.replace(" + ", ", ") if ws.text("cycle") == SEVERAL else subject


_HELP = tr(
    "Compares test weights B with standards A in cycles on an electronic balance. Load the pan as the line above "
    "the prompt says, and type or read the indication. In ABBA and ABA several test weights are one group; in "
    "AB1…BnA each has its own result. To take more or fewer cycles, change their number at the top. “Repeat a cycle” "
    "rejects the cycle at the cursor, or else the last one, and adds another; the rejected one stays on record. "
    "“Pace” gives a cue when the next reading is due."
)
_CARRIED = (
    *("rules", "class", "verification", "first_verification_band", "basis", "balance."),
    *("unit", "u_small_weights", "cycle", "interpolate_drift", "pace"),
)
_PRESETS = {"rules": "oiml-r111", "air.formula": "cipm-2007"}
PROCEDURES = (Procedure("cycles", _HELP, SCHEMA, _evaluate, _form, _subject, _CARRIED, outcome.follow_class, _PRESETS),)
