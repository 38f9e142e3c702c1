"""JJG 99-1990, clause 24: a set's corrections from comparisons of groups, with the tests that redundancy allows."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from masslab.calc.comparison import standard_terms, standard_volume_term, test_volume_term
from masslab.calc.evaluation.budget import Budget, Term
from masslab.calc.evaluation.procedure import COMMON
from masslab.calc.evaluation.result import Result, Step, step, within
from masslab.calc.evaluation.worksheet import Worksheet
from masslab.calc.forms.fields import Flag, Quantity, Schema, under
from masslab.calc.forms.rounding import fixed, places_for, places_of, plain
from masslab.calc.forms.words import InputError, joined, tr
from masslab.calc.formulas.distributions import f_quantile, t_quantile
from masslab.calc.formulas.least_squares import Known, Observation, Solution, left_open, solve
from masslab.calc.parts import balance, judging, outcome, pairings, room, weights
from masslab.calc.parts.beam import bracket
from masslab.calc.parts.judging import Judging, Verdict, overall
from masslab.calc.parts.weights import Weight
from masslab.calc.rules.designs import Pairing
from masslab.calc.rules.materials import buoyant_air_mg_cm3, rebased_correction_mg
from masslab.calc.rules.sets import SetRange

SCHEMA: Schema = {
    **COMMON,
    **judging.SCHEMA,
    **outcome.STYLE,
    **balance.SCHEMA,
    **weights.SCHEMA,
    **pairings.SCHEMA,
    "job": outcome.SCHEMA["job"],
    "range": SetRange(tr("Range and pattern")),
    "air.density": room.SCHEMA["air.density"],
    "test.*.borrowed": Flag(tr("Borrowed")),
    "test.*.accepted": Quantity(tr("Accepted correction of a check standard")),
    "test.*.u_accepted": Quantity(tr("u of the accepted correction"), low="0 mg"),
    **under(
        "comparison.*",
        {"difference": Quantity(tr("Difference")), "u": Quantity(tr("u of the difference"), positive=True)},
    ),
}
_CONFIDENCE = 0.95
_OUTLYING = 3.0  # standard deviations of a residual


@dataclass(frozen=True)
class Solved:
    weight: Weight
    correction_mg: Fraction
    u_mg: float | None
    budget: Budget
    verdict: Verdict
    places: int
    limit_error_mg: float | None  # the standards' limit error, as far as it reaches this weight


@dataclass
class CombinationResult(Result):
    judging: Judging = field(default_factory=Judging)
    basis: str = "conventional"
    tests: Sequence[Weight] = ()
    standards: Sequence[Weight] = ()
    solution: Solution | None = None
    solved: list[Solved] = field(default_factory=list)
    closures_mg: list[Fraction] = field(default_factory=list)
    outlier: int | None = None
    fine_places: int = 4

    def figures(self) -> dict[str, object]:
        solution = self.solution
        results = [
            {"id": each.weight.name, "nominal_mg": each.weight.nominal_mg, "correction_mg": each.correction_mg}
            | {"u_mg": each.u_mg, "k": each.budget.k, "U_mg": each.budget.U}
            | {"mpe_mg": each.verdict.mpe_mg, "verdict": each.verdict.word}
            for each in self.solved
        ]
        keys = ("covariance_mg2", "residuals_mg", "dof", "s_mg", "variance_ratio")
        statistics = {key: getattr(solution, key, None) for key in keys}
        return {
            "basis": self.basis,
            "results": results,
            **statistics,
            "closures_mg": self.closures_mg,
            "outlier": self.outlier,
        }


def evaluate(ws: Worksheet) -> CombinationResult:
    result = CombinationResult()
    result.judging = judging.read_judging(ws, result)
    result.basis = ws.text(
        "basis", result.judging.weight_class.basis if result.judging.weight_class else "conventional"
    )
    result.tests = weights.read_weights(ws, "test", result.basis, result.judging.rules, result)
    result.standards = weights.read_weights(ws, "standard", result.basis, result.judging.rules, result)
    nominals: dict[str, Fraction | None] = {}
    for weight in (*result.standards, *result.tests):
        if weight.name in nominals and weight.name:
            result.problems.append(
                InputError(tr("two weights are marked “{mark}”", mark=weight.name), f"{weight.key}.id")
            )
        nominals[weight.name] = weight.nominal_mg
    keys = [f"comparison.{i}" for i in range(ws.count("comparison"))]
    design = [pairings.read_pairing(ws, key, nominals, result) for key in keys]
    differences = [ws.number(f"{key}.difference") for key in keys]
    if result.problems or not (design and result.tests and result.standards) or None in (*design, *differences):
        return result
    if None in nominals.values() or weights.correction_sum(result.standards) is None:
        return result
    known_s = ws.number("balance.repeatability")
    observations = [
        Observation(pairing, difference, float(ws.number(f"{key}.u") or known_s or 0) or None)
        for key, pairing, difference in zip(keys, design, differences, strict=True)
        if pairing and difference is not None
    ]
    unknowns = [weight.name for weight in result.tests]
    if still_open := left_open([observation.pairing for observation in observations], unknowns):
        cause = tr("the comparisons leave these weights open: {marks}", marks=", ".join(still_open))
        result.problems.append(InputError(cause, f"comparison.{len(keys)}.plus.0"))
        return result
    result.fine_places = 1 + max(places_of(plain(difference, 6)) for difference in differences)
    _solve(ws, result, observations, unknowns)
    return result


def _standard_terms(ws: Worksheet, weight: Weight) -> list[Term]:
    """A standard's `u` is its whole standard uncertainty, instability included."""
    stated_whole = f"{weight.key}.u" in ws and weight.instability_mg is None and len(weight.history_mg) < 2
    return standard_terms([weight])[: 1 if stated_whole else None]


def _solve(
    ws: Worksheet, result: CombinationResult, observations: Sequence[Observation], unknowns: Sequence[str]
) -> None:
    standards = {
        weight.name: Known(
            weight.correction_mg or Fraction(0),
            math.hypot(*(term.contribution or 0.0 for term in _standard_terms(ws, weight))) or None,
        )
        for weight in result.standards
    }
    result.solution = solution = solve(observations, unknowns, standards)
    for place, weight in enumerate(result.tests):
        u_mg = None if solution.covariance_mg2 is None else math.sqrt(solution.covariance_mg2[place][place])
        result.solved.append(_judged(ws, result, solution, weight, u_mg))
    own = [each for each in result.solved if not ws.flag(f"{each.weight.key}.borrowed")]
    result.budgets += [each.budget for each in own]
    result.verdict = overall([each.verdict.word for each in own])
    result.headline = joined([tr("{count} weights", count=len(own)), judging.verdict_words(result.verdict)], "  ")
    formula = "K = (X'WX)^-1·X'W·b, W = diag(1/u²)"
    numbers = tr(
        "{n} comparisons, {p} unknowns, {dof} degrees of freedom",
        n=len(observations),
        p=len(unknowns),
        dof=solution.dof,
    )
    result.working.append(Step(tr("Least squares"), formula, numbers, "JJG 99-1990 24"))
    _check_closure(result, solution, observations, standards)
    _test_residuals(ws, result, solution)
    _test_check_standards(ws, result)


def _budget(ws: Worksheet, result: CombinationResult, solution: Solution, weight: Weight) -> Budget:
    shares, terms = solution.shares[weight.name], []
    for standard in result.standards:
        terms += [replace(term, sensitivity=shares[standard.name]) for term in _standard_terms(ws, standard)]
    # Standards calibrated together are correlated.
    certified = [place for place, term in enumerate(terms) if term.name == "standard"]
    correlations = {(i, j): 1.0 for i in certified for j in certified if i < j}
    u_mg = None if solution.u_weighings_mg is None else solution.u_weighings_mg[weight.name]
    dof = math.inf if solution.variance_ratio is not None or not solution.dof else solution.dof
    terms.append(Term("comparisons", tr("Comparisons"), u_mg, dof=dof, needs=tr("u of each comparison")))
    if air := ws.number("air.density"):  # a volume's error is the same in every comparison, so it is added once
        buoyant = buoyant_air_mg_cm3(air, result.basis)
        terms.append(test_volume_term([weight], buoyant))
        for standard in result.standards:
            term = standard_volume_term([standard], buoyant, result.basis)
            terms.append(replace(term, sensitivity=term.sensitivity * shares[standard.name]))
    correction_mg = solution.corrections_mg[weight.name]
    return Budget(weight.name, terms, value=correction_mg, correlations=correlations, style=outcome.style_of(ws))


def _judged(ws: Worksheet, result: CombinationResult, solution: Solution, weight: Weight, u_mg: float | None) -> Solved:
    rules, budget, verdict = result.judging, _budget(ws, result, solution, weight), Verdict()
    correction_mg = solution.corrections_mg[weight.name]
    errors = [(solution.shares[weight.name][standard.name], standard.limit_error_mg) for standard in result.standards]
    error_mg = None if any(error is None for _, error in errors) else sum(abs(c) * float(e or 0) for c, e in errors)
    if rules.weight_class and weight.nominal_mg and not ws.flag(f"{weight.key}.borrowed"):
        judged_mg, basis = correction_mg if rules.weight_class.basis == result.basis else None, rules.weight_class.basis
        if weight.volume_cm3:
            volume, given = weight.volume_cm3, weight.volume_given
            judged_mg = rebased_correction_mg(
                correction_mg, weight.nominal_mg, volume, result.basis, basis, measured=given
            )
        try:
            verdict = rules.judge([weight.nominal_mg], judged_mg, budget.U)
        except InputError as error:
            result.problems.append(InputError(error.cause, f"{weight.key}.nominal"))
        result.checks += rules.uncertainty_check(verdict, budget.U, weight.name)
        limit_mg = rules.limit_mg([weight.nominal_mg])
        if limit_mg and rules.rules and not rules.rules.uses_uncertainty:
            rule = tr("Limit error of the standards")
            result.checks.append(
                within("standards", rules.clause("16"), rule, error_mg, "mg", high=limit_mg / 3, subject=weight.name)
            )
    places = budget.stated[1] if budget.stated else rules.places([weight.nominal_mg])
    places = verdict.telling_places(correction_mg, result.fine_places if places is None else places)
    return Solved(weight, correction_mg, u_mg, budget, verdict, places, error_mg)


def _check_closure(
    result: CombinationResult, solution: Solution, observations: Sequence[Observation], standards: Mapping[str, Known]
) -> None:
    """Eq. 7: each decade's weights and b add up to the weight above them, within 3 in the last digit."""
    corrections = {name: known.correction_mg for name, known in standards.items()} | dict(solution.corrections_mg)
    nominals = {weight.name: weight.nominal_mg or Fraction(0) for weight in (*result.standards, *result.tests)}
    places = result.fine_places

    def heads_decade(pairing: Pairing) -> bool:
        return len(pairing.plus) == 1 and plain(nominals[pairing.plus[0]]).strip("0.") == "1"

    for observation in (each for each in observations if heads_decade(each.pairing)):
        (head,), parts = observation.pairing.plus, observation.pairing.minus
        total = sum((round(corrections[name], places) for name in parts), observation.difference_mg)
        result.closures_mg.append(total - round(corrections[head], places))
        formula = " + ".join(f"K[{name}]" for name in parts) + f" + b = K[{head}]"
        numbers = " + ".join(
            bracket(mg, places) for mg in (*(corrections[name] for name in parts), observation.difference_mg)
        )
        numbers += f" = {plain(total, places)}; K[{head}] = {plain(corrections[head], places)} mg"
        result.working.append(Step(tr("Closure"), formula, numbers, "JJG 99-1990 24.1.1 (7)"))
    if result.closures_mg and not solution.dof:
        terms = max(len(each.pairing.minus) for each in observations)  # each may be off by half a digit
        worst, allowed = max(map(abs, result.closures_mg)), Fraction(max(3, terms // 2 + 1), 10**places)
        result.checks.append(within("closure", "JJG 99-1990 24.1.1 (7)", tr("Closure"), worst, "mg", high=allowed))


def _test_residuals(ws: Worksheet, result: CombinationResult, solution: Solution) -> None:
    if not solution.dof:
        return
    limit = f_quantile(_CONFIDENCE, solution.dof, balance.read_balance(ws).dof)
    check = within("f-test", "F, 95 %", tr("Residuals agree with the known s"), solution.variance_ratio, "", high=limit)
    result.checks.append(check)
    numbers = f"{fixed(solution.s_mg, max(0, places_for(solution.s_mg or 1, 2)))} mg"
    result.working.append(step(tr("Scatter of the residuals"), "s = √(Σr²/ν)", numbers, f"ν = {solution.dof}"))
    sizes = [abs(size or 0.0) for size in solution.normalised]
    worst = max(sizes)
    if solution.variance_ratio is None:
        # The suspect inflated s itself: judge it against the others alone, allowing for having picked the worst.
        rest = solution.dof - worst**2
        critical = t_quantile(1 - (1 - _CONFIDENCE) / len(sizes), solution.dof - 1) if solution.dof > 1 else math.inf
        suspect = solution.dof > 1 and worst**2 * (solution.dof - 1) > critical**2 * rest
    else:
        suspect = worst > _OUTLYING or not check.passed
    suspects = [place for place, size in enumerate(sizes) if suspect and math.isclose(size, worst, rel_tol=1e-6)]
    result.outlier = suspects[0] if len(suspects) == 1 else None
    for place in suspects:
        doubt = (
            tr("this comparison disagrees with the others")
            if len(suspects) == 1
            else tr("one of the marked comparisons is wrong")
        )
        result.doubts[f"comparison.{place}.difference"] = doubt


def _test_check_standards(ws: Worksheet, result: CombinationResult) -> None:
    for each in result.solved:
        accepted_mg = ws.number(f"{each.weight.key}.accepted")
        if accepted_mg is None:
            continue
        u_mg = math.hypot(each.budget.u_c or each.u_mg or 0.0, ws.number(f"{each.weight.key}.u_accepted") or 0)
        t = None if each.u_mg is None or not u_mg else abs(float(each.correction_mg - accepted_mg)) / u_mg
        limit = t_quantile(_CONFIDENCE, each.budget.dof or min(term.dof for term in each.budget.terms))
        rule = tr("Check standard agrees with its accepted value")
        result.checks.append(within("t-test", "t, 95 %", rule, t, "", high=limit, subject=each.weight.name))
