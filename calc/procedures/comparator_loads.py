"""One test load of a comparator: repeatability, eccentricity and partial indication error, with their budgets."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from statistics import median

from masslab.calc.comparison import resolution_term
from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.result import Result, Step, step
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.rounding import Real, fixed, mass_text, places_for, plain, significant
from masslab.calc.forms.words import InputError, Words, joined, symbols, tr
from masslab.calc.parts import beam, outcome
from masslab.calc.parts.series import Pattern, Series, doubt_outliers, pair_pattern, read_series
from masslab.calc.procedures import comparator_keys as keys
from masslab.calc.procedures.comparator_keys import CENTRE, ECCENTRICITY, PARTIAL, POSITIONS, REPEATABILITY, clause
from masslab.calc.procedures.comparator_plan import Instrument

LEAST_CYCLES = 6  # 7.2.3.1
SAFETY_FACTORS = {2: 7.0, 3: 2.3, 4: 1.7, 5: 1.4, 6: 1.3, 7: 1.3, 8: 1.2, 9: 1.2}  # table 5
_ROOT_12 = math.sqrt(12)


@dataclass(frozen=True)
class SmallWeight:
    key: str
    mass_mg: Fraction | None
    nominal_mg: Fraction | None
    term: Term


def read_small_weight(ws: Worksheet, key: str) -> SmallWeight:
    """A.1.2: its actual mass with U, or else its nominal value with the MPE."""
    mass_mg, nominal_mg, U_mg, mpe_mg = (ws.number(f"{key}.{name}") for name in ("mass", "nominal", "U", "mpe"))
    if mass_mg is None and U_mg is None and mpe_mg is not None:
        mass_mg = nominal_mg
    if mass_mg and not nominal_mg:
        rounded_mg = Fraction(fixed(mass_mg, places_for(mass_mg, 1)))
        nominal_mg = rounded_mg if abs(mass_mg - rounded_mg) <= max(Fraction(6, 100), rounded_mg / 100) else mass_mg
    name, needs = tr("Small weight m_s"), tr("U or MPE of the small weight")
    term = Term("small-weight", name, mpe_mg, "mg", "rectangular", math.sqrt(3), needs=needs)
    if U_mg is not None:
        term = Term("small-weight", name, U_mg, divisor=2)
    return SmallWeight(key, mass_mg, nominal_mg, term)


@dataclass(frozen=True)
class Load:
    key: str  # "load.0"
    name: Words  # "P_1 = 100 g"
    load_mg: Fraction | None
    d_mg: Fraction | None
    small: SmallWeight
    repeatability: Series
    eccentricity: Mapping[str, Series]
    partial: Series
    budgets: dict[str, Budget] = field(default_factory=dict)  # "R", "E" and "S", each once it has a result

    @property
    def series(self) -> list[Series]:
        return [self.repeatability, *self.eccentricity.values(), self.partial]

    @property
    def n(self) -> int:
        return len(self.repeatability.accepted)

    @cached_property
    def s_mg(self) -> float | None:
        """Eq. 5, or for a chain eq. 6."""
        s_mg = self.repeatability.s_mg()
        chained = self.repeatability.pattern.chained
        return s_mg * math.sqrt((3 * self.n - 1) / (2 * self.n)) if s_mg and chained else s_mg

    @property
    def h(self) -> float | None:
        return None if self.s_mg is None else SAFETY_FACTORS.get(self.n, 1.0)

    @property
    def repeatability_mg(self) -> float | None:
        return None if self.s_mg is None or self.h is None else self.h * self.s_mg

    @cached_property
    def off_centre_mg(self) -> dict[str, Fraction]:
        """7.2.4.2, for the positions that were read."""
        return {name: mean for name, series in self.eccentricity.items() if (mean := series.mean_mg()) is not None}

    @property
    def worst_position(self) -> str | None:
        return max(self.off_centre_mg, key=lambda name: abs(self.off_centre_mg[name]), default=None)

    @property
    def eccentricity_mg(self) -> Fraction | None:
        """5.2."""
        return abs(self.off_centre_mg[self.worst_position]) if self.worst_position else None

    @property
    def partial_error_mg(self) -> Fraction | None:
        """3.1.8 and 5.3. The form of appendix C has the opposite sign."""
        change_mg = self.partial.mean_mg()
        return None if change_mg is None or self.small.mass_mg is None else change_mg - self.small.mass_mg

    def stated(self, item: str) -> tuple[str, str]:
        """The result for "R", "E" or "S" and its U, in mg, as a certificate states them."""
        budget = self.budgets.get(item)
        if budget is None:
            return "", ""
        places = budget.stated[1] if budget.stated else self.repeatability.places
        # U may be mostly the room's temperature, and must not round what was measured away.
        finest = [self.d_mg, *([budget.value] if item == "R" else [])]
        places = max([places, *(places_for(value, 1) for value in finest if value)])
        return fixed(budget.value, max(places, 0), signed=item == "S"), budget.U_text

    def figures(self) -> dict[str, object]:
        return {
            "load_mg": self.load_mg,
            "d_mg": self.d_mg,
            "n": self.n,
            "differences_mg": self.repeatability.differences_mg(),
            "s_mg": self.s_mg,
            "h": self.h,
            "repeatability_mg": self.repeatability_mg,
            "off_centre_mg": {name: self.off_centre_mg.get(name) for name in POSITIONS},
            "eccentricity_mg": self.eccentricity_mg,
            "eccentricity_position": self.worst_position,
            "small_weight_mg": self.small.mass_mg,
            "partial_changes_mg": self.partial.differences_mg(),
            "partial_error_mg": self.partial_error_mg,
        } | {f"U_{item}_mg": self.budgets[item].U if item in self.budgets else None for item in "RES"}


def eccentricity_cycle(ws: Worksheet) -> str:
    """As stated; or else as the readings show; or else like the other cycles."""
    longest = max(
        (ws.count(f"load.{i}.eccentricity.{name}") for i in range(ws.count("load")) for name in POSITIONS), default=0
    )
    usual = "CPC" if ws.text("cycle") in keys.CHAINED else "CPPC"
    return ws.text("eccentricity_cycle") or {3: "CPC", 4: "CPPC"}.get(longest, usual)


def _repeatability_pattern(cycle: str) -> Pattern:
    chained = cycle in keys.CHAINED
    pattern = pair_pattern("A", "B", 3 if chained else 4, chained=chained)
    if cycle in keys.ONE_WEIGHT:
        return Pattern(("A1", "A2", "A3", "A4")[: len(pattern.loads)], pattern.compared, chained)
    return pattern


def read_load(ws: Worksheet, place: int, instrument: Instrument, result: Result) -> Load:
    key, cycle = f"load.{place}", ws.text("cycle", "ABBA")
    load_mg, unit = ws.number(f"{key}.load"), ws.text(f"{key}.unit") or ws.text("unit")
    name = symbols(f"P_{place + 1} = {{load}}", load=mass_text(load_mg))

    def series(item: str, title: Words, pattern: Pattern, wanted: int, count: str = "") -> Series:
        # A sheet asks for every planned cycle; a file is computed from those that it has.
        count_key = f"{key}.{count}" if count else ""
        wanted = ws.integer(count_key, wanted) if ws.record else 0
        title, nested = joined([name, title]), item == "partial"
        return read_series(
            ws, f"{key}.{item}", pattern, unit, wanted, result, title=title, count_key=count_key, nested=nested
        )

    off_centre, wanted = pair_pattern(CENTRE, tr("side"), len(eccentricity_cycle(ws))), "eccentricity_omitted" not in ws
    with_small = pair_pattern("A", symbols("A+m_s"), 3 if cycle in keys.CHAINED else 4)
    own_small = f"{key}.small_weight"
    load = Load(
        key,
        name,
        load_mg,
        ws.number(f"{key}.d") or instrument.d_at(load_mg),
        read_small_weight(ws, own_small if f"{own_small}.mass" in ws else "small_weight"),
        series("repeatability", REPEATABILITY, _repeatability_pattern(cycle), LEAST_CYCLES, "cycles"),
        {
            position: series(f"eccentricity.{position}", joined([ECCENTRICITY, words]), off_centre, int(wanted))
            for position, words in POSITIONS.items()
        },
        series("partial", PARTIAL, with_small, 1, "partial_cycles"),
    )
    _add_doubts(ws, load, result)
    return load


def _add_doubts(ws: Worksheet, load: Load, result: Result) -> None:
    unit_key = f"{load.key}.unit" if f"{load.key}.unit" in ws else "unit"
    gap_mg, small_mg = beam.plausible_gap_mg(load.load_mg, None), load.small.mass_mg
    for series in load.series:
        ends = [key for cycle in series.standing for key in (cycle.keys[0], cycle.keys[-1])]
        middles = [key for key in series.keys if key not in ends]
        unlike = series is load.partial or (series is load.repeatability and ws.text("resolution") == "empty-pan")
        for alike in (ends, middles) if unlike else (series.keys,):
            beam.doubt_strays(ws, alike, gap_mg, result, unit_key)
    short = "eccentricity_cycle" not in ws and eccentricity_cycle(ws) == "CPC" and ws.text("cycle") not in keys.CHAINED
    note = tr("Three readings for each position are taken as centre, position, centre.")
    if short and note not in result.notes:
        result.notes.append(note)
    differences = load.repeatability.differences_mg(0)
    if len(differences) > 2:  # the instrument's s is what is being measured, so their median scatter stands in for it
        scatter_mg = median(abs(each - median(differences)) for each in differences)
        doubt_outliers(load.repeatability, 4 * scatter_mg, 20 * (ws.number("balance.d") or Fraction(0)), result)
    if (
        small_mg
        and load.small.nominal_mg
        and abs(small_mg - load.small.nominal_mg) > load.small.nominal_mg / 20 + Fraction(1, 5)
    ):
        result.problems.append(InputError(tr("is far from its nominal value"), f"{load.small.key}.mass"))
    for cycle in load.partial.accepted:
        if small_mg and abs(cycle.differences_mg[0] / small_mg - 1) > Fraction(1, 20):
            result.doubts.setdefault(cycle.keys[1], tr("the indication did not change by the small weight"))


def _resolution_term(d_mg: Fraction | None, kind: str, empty_d_mg: Fraction | None) -> Term:
    """A.1.3."""
    name, needs = tr("Resolution"), tr("the balance's d")
    if kind == "empty-pan" and d_mg and empty_d_mg:
        return Term("resolution", name, math.hypot(d_mg, empty_d_mg), "mg", "rectangular", _ROOT_12)
    if kind == "single":
        return Term("resolution", name, d_mg, "mg", "rectangular", _ROOT_12, needs=needs)
    return resolution_term(d_mg)


def _temperature_term(ws: Worksheet, load_mg: Fraction | None, range_k: Fraction | None) -> Term:
    """A.1.1: the root of α_T·P², with α_T = (ΔT·TK)²/12."""
    coefficient, name = ws.number("balance.temperature_coefficient"), tr("Temperature")
    if coefficient is None or load_mg is None:
        return Term("temperature", name, None, "K", "rectangular", _ROOT_12, needs=tr("the temperature coefficient"))
    sensitivity, needs = float(coefficient * load_mg), tr("the temperature range")
    return Term("temperature", name, range_k, "K", "rectangular", _ROOT_12, sensitivity, needs=needs)


def add_budgets(ws: Worksheet, load: Load, instrument: Instrument, range_k: Fraction | None, result: Result) -> None:
    """Eq. A.1 to A.3. Only repeatability is ever read against the empty pan."""
    kind = ws.text("resolution")
    empty_d_mg = instrument.d_at(Fraction(0)) if instrument.multi_interval else load.d_mg
    temperature = _temperature_term(ws, load.load_mg, range_k)
    scatter = Term("repeatability", REPEATABILITY, load.repeatability_mg, needs=tr("two cycles of repeatability"))
    loaded = [scatter, temperature, _resolution_term(load.d_mg, kind, None)]
    items: dict[str, tuple[Words, Real | None, list[Term]]] = {
        "R": (REPEATABILITY, load.repeatability_mg, [temperature, _resolution_term(load.d_mg, kind, empty_d_mg)]),
        "E": (ECCENTRICITY, load.eccentricity_mg, loaded),
        "S": (PARTIAL, load.partial_error_mg, [*loaded, load.small.term]),
    }
    for item, (name, value, terms) in items.items():
        if value is not None:
            title = joined([symbols(f"U_{item}"), load.name, name])
            load.budgets[item] = Budget(title, terms, value=value, fixed_k=2, style=outcome.style_of(ws))
    result.budgets += load.budgets.values()
    result.working += _working(load)


_FORMULAS = {
    "R": ("U_R = 2√(α_T·P² + u_d²)", "A.2.1"),
    "E": ("U_E = 2√((h·s)² + α_T·P² + u_d²)", "A.2.2"),
    "S": ("U_S = 2√((h·s)² + α_T·P² + u_d² + α_s·m_s²)", "A.2.3"),
}


def _working(load: Load) -> list[Step]:
    steps, places, n = [], load.repeatability.places + 2, load.n

    def add(name: Words, formula: str, numbers: str, number: str) -> None:
        steps.append(step(joined([load.name, name]), formula, f"{numbers} mg", clause(number)))

    if load.s_mg is not None:
        chained, spread = load.repeatability.pattern.chained, significant(load.repeatability.s_mg(), 4)
        formula = f"s = √[{'(3n − 1)/(2n)·' * chained}Σ(ΔI_i − ΔI)²/(n − 1)]"
        numbers = f"√({3 * n - 1}/{2 * n}) × {spread} = " * chained + significant(load.s_mg, 4)
        add(tr("Standard deviation"), formula, numbers, "7.2.3.3")
        numbers = f"{load.h} × {significant(load.s_mg, 4)} = {significant(load.repeatability_mg, 4)}"
        add(REPEATABILITY, "u = h·s", numbers, "7.2.3.3")
    if load.eccentricity_mg is not None:
        each = ", ".join(f"|{plain(value, places, signed=True)}|" for value in load.off_centre_mg.values())
        add(ECCENTRICITY, "E = max|ΔI|", f"max({each}) = {plain(load.eccentricity_mg, places)}", "7.2.4.2")
    if load.partial_error_mg is not None:
        numbers = f"{plain(load.partial.mean_mg(), places)} − {plain(load.small.mass_mg)}"
        add(PARTIAL, "S = ΣΔI_i/n − m_s", f"{numbers} = {plain(load.partial_error_mg, places, signed=True)}", "3.1.8")
    for item, budget in load.budgets.items():
        if budget.U is not None:
            squares = " + ".join(f"{significant(term.contribution, 3)}²" for term in budget.terms)
            formula, number = _FORMULAS[item]
            add(tr("Expanded uncertainty U"), formula, f"2√({squares}) = {significant(budget.U, 4)}", number)
    return steps
